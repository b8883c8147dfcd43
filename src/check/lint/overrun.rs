//! Whether an index overruns whenever its loop runs at all.

use petgraph::visit::EdgeRef;
use rustc_hash::FxHashSet;

use super::sieve::{Probe, Probes};
use crate::arith::Set;
use crate::cfg::{Function, NodeId};
use crate::check::splice::Splice;
use crate::check::{Finding, Site};

/// False if the site is in no loop, or a probe has run the loop and survived.
pub fn is_possible(function: &Function, site: &Site, probes: &Probes) -> bool {
    let Some(starts) = body_starts(function, site) else { return false };
    let survives = |probe: &Probe| {
        probe.end.is_some_and(|end| end != site.node)
            && starts.iter().any(|&start| probe.visits(start) > 0)
    };
    !probes.iter().any(survives)
}

pub fn is_proved(Finding { subject, site, fails, .. }: &Finding) -> bool {
    let Some(starts) = body_starts(subject.function, site) else { return false };
    let mut splice = Splice::new(subject.function);
    let entered = splice.fault();
    for start in starts {
        splice.detach(start);
        splice.join(start, entered);
    }
    let never_entered = splice.of(subject).avoid_end(entered).holds;
    let (settled, budget) = (never_entered.union(fails), subject.budget());
    let asked = Set::of_condition(&subject.assumption, &budget)
        .and_then(|assumed| assumed.intersection(&subject.domain(), &budget));
    asked.and_then(|asked| asked.is_within(&settled, &budget)) == Ok(true)
}

/// The nodes at which a turn of the site's loop has got past the header, or to the site.
fn body_starts(function: &Function, site: &Site) -> Option<Vec<NodeId>> {
    let head = site.enclosing_loop(function)?;
    let (header, body) = (function.loop_at(head)?.header, function.loop_body(head));
    let (mut starts, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![head]);
    while let Some(node) = pending.pop() {
        let edges = || function.graph.edges(node);
        if edges().any(|edge| !header.contains(edge.weight().span) || edge.target() == site.node) {
            starts.push(node);
        } else {
            let next = edges().map(|edge| edge.target()).filter(|next| *next != head);
            pending.extend(next.filter(|next| body.contains(next) && seen.insert(*next)));
        }
    }
    Some(starts)
}

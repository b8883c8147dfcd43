//! Whether a site is unavoidable: in some call, or once its statement has begun.

use petgraph::Direction::Incoming;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashSet;

use super::splice::Splice;
use super::{Site, Subject};
use crate::cfg::{Action, Function, NodeId};

/// A cheap necessary condition for a sure failure at the target. It is false if, however the tests
/// turn out, the guesses can steer a run to where the target is out of reach.
pub fn may_be_forced(function: &Function, target: NodeId) -> bool {
    let graph = &function.graph;
    let distances = function.distances_to(&[target]);
    // For each node, how many more of its edges must be known to lead to safety.
    let mut missing = vec![0_usize; graph.node_count()];
    let mut safe = Vec::new();
    for node in graph.node_indices() {
        let guesses = graph.edges(node).any(|it| matches!(it.weight().action, Action::Guess(_)));
        if distances[node.index()] < usize::MAX {
            missing[node.index()] = if guesses { 1 } else { graph.edges(node).count().max(1) };
        } else {
            safe.push(node);
        }
    }
    while let Some(node) = safe.pop() {
        for before in graph.neighbors_directed(node, Incoming) {
            let count = &mut missing[before.index()];
            safe.extend((*count == 1).then_some(before));
            *count = count.saturating_sub(1);
        }
    }
    missing[function.entry.index()] > 0
}

/// Whether it is proved that every run which begins the statement of the site fails there.
pub fn is_never_passed(subject: &Subject, site: &Site) -> bool {
    let (graph, target) = (&subject.function.graph, site.node);
    let line = subject.files.main().line(site.span.start);
    // A later statement on the way is in a `finally` clause, which the fault passes through.
    let begins = |node: NodeId| graph[node].line.is_some_and(|own| own <= line);
    let (mut on_the_way, mut pending) = (FxHashSet::from_iter([target]), vec![target]);
    while let Some(node) = pending.pop() {
        if !begins(node) || node == target {
            pending.extend(
                graph.neighbors_directed(node, Incoming).filter(|it| on_the_way.insert(*it)),
            );
        }
    }
    let mut splice = Splice::new(subject.function);
    let passed = splice.fault();
    let is_exit = |from: NodeId, to: NodeId| {
        on_the_way.contains(&from) && (!on_the_way.contains(&to) || begins(to))
    };
    for edge in graph.edge_references().filter(|it| is_exit(it.source(), it.target())) {
        splice.redirect(edge.id(), passed);
    }
    subject.is_everything(&splice.of(subject).avoid_end(passed).holds)
}

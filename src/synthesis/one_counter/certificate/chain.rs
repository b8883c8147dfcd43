//! Joins segments at the equality tests, and lists their certificates only as far as it must.
//!
//! A shortest run passes a cutpoint twice only to close its cycle. Each chain of cutpoints is tried
//! with the certificates listed so far. If those give no run, and an over-approximation of the
//! unlisted ones does not rule the chain out, one of its segments is listed further.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::ending::ending;
use super::flow::SegmentFlow;
use super::paths::PathTable;
use super::segment::{Enumerator, Segments, may_hold};
use crate::arith::divisibility::{Fresh, PadFormula, solve};
use crate::arith::{Budgeted, Linear, Valuation};
use crate::synthesis::one_counter::machine::Cutpoint;

/// The certificates of the segments of a run, and a point that satisfies them all.
pub struct Certificate {
    pub flows: Vec<Rc<SegmentFlow>>,
    pub point: Valuation,
}

pub fn find_certificate(
    table: &PathTable,
    domain: &PadFormula,
    fresh: Fresh,
) -> Budgeted<Option<Certificate>> {
    let enumerator = Enumerator { table, domain, fresh };
    let (segments, endings) = Default::default();
    let mut search = ChainSearch { enumerator, segments, endings, depth: 0, is_cut_short: true };
    while std::mem::take(&mut search.is_cut_short) {
        if let Some(run) = search.try_chains()? {
            return Ok(Some(run));
        }
        search.depth += 1;
    }
    Ok(None)
}

/// A segment. Its start is in one of the two copies of the graph, which says whether it has to
/// pass an accepting vertex.
#[derive(Clone)]
struct ChainLink {
    from: Cutpoint,
    to: Cutpoint,
}

struct ChainSearch<'a> {
    enumerator: Enumerator<'a>,
    segments: BTreeMap<Cutpoint, Segments>,
    endings: BTreeMap<Cutpoint, Rc<SegmentFlow>>,
    /// How many cycles and plateaus a certificate may have in this round of iterative deepening.
    depth: usize,
    /// Whether this round left a segment unlisted because of `depth`, so that another is needed.
    is_cut_short: bool,
}

impl ChainSearch<'_> {
    fn try_chains(&mut self) -> Budgeted<Option<Certificate>> {
        let table = self.enumerator.table;
        let mut chains = vec![vec![(table.graph.initial, Linear::default())]];
        while let Some(cutpoints) = chains.pop() {
            let plain =
                |cutpoint: &Cutpoint| (table.after_accepting(cutpoint.0), cutpoint.1.clone());
            let link = |pair: &[Cutpoint]| ChainLink { from: plain(&pair[0]), to: pair[1].clone() };
            let links: Vec<ChainLink> = cutpoints.windows(2).map(link).collect();
            if !may_hold(&self.over_approximation(&links, None)?, table.budget)? {
                continue;
            }
            let (last, earlier) =
                cutpoints.split_last().expect("a chain starts at the initial cutpoint");
            if let Some(start) = earlier.iter().position(|cutpoint| cutpoint == last) {
                match self.try_cycle(&links, &cutpoints, start)? {
                    Some(run) => return Ok(Some(run)),
                    None => continue,
                }
            }
            let ending = self.ending(plain(last))?;
            if let Some(run) = self.try_links(&links, Some(&ending))? {
                return Ok(Some(run));
            }
            for next in self.segments_from(&plain(last))?.bounds.keys().rev() {
                table.budget.spend(4 * cutpoints.len())?;
                chains.push(cutpoints.iter().chain([next]).cloned().collect());
            }
        }
        Ok(None)
    }

    /// Tries a chain that returns to the cutpoint at `start`, and passes an accepting vertex on the
    /// way.
    fn try_cycle(
        &mut self,
        links: &[ChainLink],
        cutpoints: &[Cutpoint],
        start: usize,
    ) -> Budgeted<Option<Certificate>> {
        let vertices = &self.enumerator.table.graph.vertices;
        if cutpoints[start..].iter().any(|(vertex, _)| vertices[*vertex].is_accepting) {
            return self.try_links(links, None);
        }
        for accepting in start..links.len() {
            let mut links = links.to_vec();
            links[accepting].from = cutpoints[accepting].clone();
            if let Some(run) = self.try_links(&links, None)? {
                return Ok(Some(run));
            }
        }
        Ok(None)
    }

    fn try_links(
        &mut self,
        links: &[ChainLink],
        ending: Option<&Rc<SegmentFlow>>,
    ) -> Budgeted<Option<Certificate>> {
        let budget = self.enumerator.table.budget;
        while may_hold(&self.over_approximation(links, ending)?, budget)? {
            if let Some(run) = self.run_so_far(links, ending)? {
                return Ok(Some(run));
            }
            let open = links.iter().filter(|link| !self.segments[&link.from].is_complete());
            let Some(link) = open.min_by_key(|link| self.segments[&link.from].depth) else { break };
            let segments = self.segments.get_mut(&link.from).expect("it was just looked at");
            if segments.depth >= self.depth {
                self.is_cut_short = true;
                break;
            }
            self.enumerator.deepen(segments)?;
        }
        Ok(None)
    }

    fn run_so_far(
        &self,
        links: &[ChainLink],
        ending: Option<&Rc<SegmentFlow>>,
    ) -> Budgeted<Option<Certificate>> {
        let choices: Vec<&[Rc<SegmentFlow>]> = links
            .iter()
            .map(|link| self.flows(link))
            .chain(ending.map(std::slice::from_ref))
            .collect();
        let parts =
            choices.iter().map(|flows| any_of(flows)).chain([self.enumerator.domain.clone()]);
        let Some(point) = solve(&PadFormula::And(parts.collect()), self.enumerator.table.budget)?
        else {
            return Ok(None);
        };
        let holding = |flows: &&[Rc<SegmentFlow>]| {
            flows.iter().find(|flow| flow.formula().holds_at(&point)).cloned()
        };
        Ok(Some(Certificate { flows: choices.iter().filter_map(holding).collect(), point }))
    }

    /// An over-approximation of the valuations at which the links and the ending can all be run.
    fn over_approximation(
        &mut self,
        links: &[ChainLink],
        ending: Option<&Rc<SegmentFlow>>,
    ) -> Budgeted<PadFormula> {
        let mut parts = vec![self.enumerator.domain.clone()];
        parts.extend(ending.map(|flow| flow.formula()));
        for link in links {
            let segments = self.segments_from(&link.from)?;
            parts.push(match segments.bounds.get(&link.to) {
                Some(bound) if !segments.is_complete() => bound.clone(),
                _ => any_of(self.flows(link)),
            });
        }
        Ok(PadFormula::And(parts))
    }

    fn flows(&self, link: &ChainLink) -> &[Rc<SegmentFlow>] {
        self.segments[&link.from].found.get(&link.to).map_or(&[], Vec::as_slice)
    }

    fn segments_from(&mut self, cutpoint: &Cutpoint) -> Budgeted<&Segments> {
        if !self.segments.contains_key(cutpoint) {
            self.segments.insert(cutpoint.clone(), self.enumerator.start(cutpoint.clone())?);
        }
        Ok(&self.segments[cutpoint])
    }

    fn ending(&mut self, cutpoint: Cutpoint) -> Budgeted<Rc<SegmentFlow>> {
        if !self.endings.contains_key(&cutpoint) {
            let conditions = vec![ending(self.enumerator.table, &cutpoint)?];
            self.endings.insert(
                cutpoint.clone(),
                Rc::new(SegmentFlow { conditions, ..SegmentFlow::default() }),
            );
        }
        Ok(Rc::clone(&self.endings[&cutpoint]))
    }
}

fn any_of(flows: &[Rc<SegmentFlow>]) -> PadFormula {
    PadFormula::Or(flows.iter().map(|flow| flow.formula()).collect())
}

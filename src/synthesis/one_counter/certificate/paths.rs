//! The simple paths and cycles of a graph, and what its components add modulo their cycles.
//! Each is worked out when it is first needed.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use super::graph::{VertexId, WeightedGraph};
use crate::arith::divisibility::{Lattice, PadFormula};
use crate::arith::{Budget, Budgeted, Linear};
use crate::synthesis::components::Components;

/// The simple paths, or cycles, that share their ends and their weight.
pub struct PathClass {
    pub to: VertexId,
    pub weight: Linear,
    /// For each path, the values that the counter must have reached at its start.
    needs: Vec<Vec<Linear>>,
}

impl PathClass {
    pub fn enabled(&self, level: &Linear) -> PadFormula {
        let met = |needs: &Vec<Linear>| {
            PadFormula::And(
                needs.iter().map(|need| PadFormula::at_least_zero(level - need)).collect(),
            )
        };
        PadFormula::Or(self.needs.iter().map(met).collect())
    }
}

/// Paths to a vertex, with the lower bounds left aside. Their weights are `offset` plus multiples of
/// the gcd of the `moduli`, which are the weights of the cycles that they can meet.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Crossing {
    pub to: VertexId,
    pub offset: Linear,
    pub moduli: Lattice,
}

#[derive(Default)]
struct VertexMemo {
    paths: OnceCell<Vec<PathClass>>,
    cycles: OnceCell<Vec<PathClass>>,
    crossings: OnceCell<Vec<Crossing>>,
}

pub struct PathTable<'a> {
    /// See [`WeightedGraph::remembering_acceptance`].
    pub graph: WeightedGraph,
    pub budget: &'a Budget,
    pub components: Components,
    pub leads_to_test: Vec<bool>,
    memos: Vec<VertexMemo>,
}

impl<'a> PathTable<'a> {
    pub fn new(graph: &WeightedGraph, budget: &'a Budget) -> Budgeted<PathTable<'a>> {
        budget.spend(graph.vertices.iter().map(|vertex| 16 * (1 + vertex.steps.len())).sum())?;
        let graph = graph.remembering_acceptance();
        let components = graph.components();
        let leads_to_test = graph.leading_to(|vertex| !vertex.tests.is_empty(), false);
        let memos = graph.vertices.iter().map(|_| VertexMemo::default()).collect();
        Ok(PathTable { graph, budget, components, leads_to_test, memos })
    }

    /// The copy of a vertex in which a run need not look for an accepting vertex any more.
    pub fn after_accepting(&self, vertex: VertexId) -> VertexId {
        vertex + self.graph.vertices.len() / 2
    }

    /// The simple paths from a vertex, the empty one included.
    pub fn paths(&self, from: VertexId) -> Budgeted<&[PathClass]> {
        remembered(&self.memos[from].paths, || self.walk(from, false))
    }

    pub fn cycles(&self, at: VertexId) -> Budgeted<&[PathClass]> {
        remembered(&self.memos[at].cycles, || self.walk(at, true))
    }

    pub fn crossings(&self, from: VertexId) -> Budgeted<&[Crossing]> {
        remembered(&self.memos[from].crossings, || self.cross(from))
    }

    /// Whether a sum can be positive, as far as its form tells.
    pub fn may_be_positive(&self, sum: &Linear) -> bool {
        !self.graph.is_natural(&-sum)
    }

    /// Says that a cycle which raises the counter can be taken from `level`.
    pub fn can_rise(&self, at: VertexId, level: &Linear) -> Budgeted<PadFormula> {
        self.any_cycle(at, |cycle| (cycle.weight.clone(), level.clone()))
    }

    /// Says that a cycle which lowers the counter can end at `level`.
    pub fn can_have_fallen(&self, at: VertexId, level: &Linear) -> Budgeted<PadFormula> {
        self.any_cycle(at, |cycle| (-&cycle.weight, level - &cycle.weight))
    }

    /// Says that for some cycle the first sum is positive, and the second is a level to start from.
    pub fn any_cycle(
        &self,
        at: VertexId,
        sums: impl Fn(&PathClass) -> (Linear, Linear),
    ) -> Budgeted<PadFormula> {
        let ways = self.cycles(at)?.iter().filter_map(|cycle| {
            let (change, start) = sums(cycle);
            let way =
                || PadFormula::And(vec![PadFormula::positive(&change), cycle.enabled(&start)]);
            self.may_be_positive(&change).then(way)
        });
        let any = PadFormula::Or(ways.collect());
        self.budget.spend(any.cost() + self.cycles(at)?.len())?;
        Ok(any)
    }

    /// The simple paths from `start`, or the simple cycles through it, by depth-first search.
    fn walk(&self, start: VertexId, wants_cycles: bool) -> Budgeted<Vec<PathClass>> {
        let vertices = &self.graph.vertices;
        let mut found: BTreeMap<(VertexId, Linear), Vec<Vec<Linear>>> = BTreeMap::new();
        if !wants_cycles {
            found.insert((start, Linear::default()), vec![Vec::new()]);
        }
        let mut on_path = BTreeSet::from([start]);
        let mut path = vec![(start, Linear::default(), Vec::new(), vertices[start].steps.iter())];
        while let Some((at, weight, needs, steps)) = path.last_mut() {
            let Some((to, step)) = steps.next() else {
                on_path.remove(at);
                path.pop();
                continue;
            };
            self.budget.spend(16 + 8 * needs.len())?;
            let weight = &*weight + step;
            let needs = self.with_need(needs, &vertices[*to].floor - &weight, start);
            let is_wanted = if wants_cycles { *to == start } else { !on_path.contains(to) };
            if is_wanted {
                self.add_way(found.entry((*to, weight.clone())).or_default(), &needs)?;
            }
            let can_return = self.components.join(*to, start);
            if (can_return || !wants_cycles) && on_path.insert(*to) {
                path.push((*to, weight, needs, vertices[*to].steps.iter()));
            }
        }
        Ok(found.into_iter().map(|((to, weight), needs)| PathClass { to, weight, needs }).collect())
    }

    fn with_need(&self, needs: &[Linear], need: Linear, start: VertexId) -> Vec<Linear> {
        let covers = |high: &Linear, low: &Linear| self.graph.is_natural(&(high - low));
        let floor = &self.graph.vertices[start].floor;
        if needs.iter().chain([floor]).any(|known| covers(known, &need)) {
            return needs.to_vec();
        }
        let rest = needs.iter().filter(|known| !covers(&need, known));
        rest.chain([&need]).cloned().collect()
    }

    /// Adds the lower bounds of one more path, and keeps only the weakest sets of bounds.
    fn add_way(&self, ways: &mut Vec<Vec<Linear>>, new: &[Linear]) -> Budgeted<()> {
        self.budget.spend(ways.iter().map(|way| 2 * way.len() * new.len() + 1).sum())?;
        let is_easier = |easy: &[Linear], hard: &[Linear]| {
            easy.iter().all(|low| hard.iter().any(|high| self.graph.is_natural(&(high - low))))
        };
        if !ways.iter().any(|old| is_easier(old, new)) {
            ways.retain(|old| !is_easier(new, old));
            ways.push(new.to_vec());
        }
        Ok(())
    }

    fn cross(&self, from: VertexId) -> Budgeted<Vec<Crossing>> {
        let mut found = BTreeSet::new();
        let mut entries =
            vec![Crossing { to: from, offset: Linear::default(), moduli: Lattice::default() }];
        while let Some(Crossing { to: entry, offset, mut moduli }) = entries.pop() {
            // A spanning tree of the component gives each vertex an offset; other edges close cycles.
            let (mut offsets, mut pending) = (BTreeMap::from([(entry, offset)]), vec![entry]);
            let mut exits = Vec::new();
            while let Some(at) = pending.pop() {
                for (to, step) in &self.graph.vertices[at].steps {
                    self.budget.spend(8)?;
                    let offset = &offsets[&at] + step;
                    if !self.components.join(*to, entry) {
                        exits.push((*to, offset));
                    } else if let Some(known) = offsets.get(to) {
                        moduli.insert(offset - known, self.budget)?;
                    } else {
                        offsets.insert(*to, offset);
                        pending.push(*to);
                    }
                }
            }
            let crossing = |(to, offset): (VertexId, Linear)| {
                self.budget.spend(32)?;
                Ok(Crossing {
                    to,
                    offset: moduli.reduce(&offset, self.budget)?,
                    moduli: moduli.clone(),
                })
            };
            let known = found.len();
            found.extend(offsets.into_iter().map(crossing).collect::<Budgeted<Vec<_>>>()?);
            if found.len() > known {
                entries.extend(exits.into_iter().map(crossing).collect::<Budgeted<Vec<_>>>()?);
            }
        }
        Ok(found.into_iter().collect())
    }
}

fn remembered<T>(
    memo: &OnceCell<Vec<T>>,
    find: impl FnOnce() -> Budgeted<Vec<T>>,
) -> Budgeted<&[T]> {
    match memo.get() {
        Some(known) => Ok(known),
        None => find().map(|found| memo.get_or_init(|| found).as_slice()),
    }
}

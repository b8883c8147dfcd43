//! Finds a run of any automaton by breadth-first search over single configurations. It may miss
//! one.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::run::fold::Piece;
use super::run::replay::Interpreter;
use super::run::{Firing, Lasso, Trace};
use crate::arith::{Budget, Budgeted, Int, Var};
use crate::automaton::{Product, StateId};
use crate::cfg::Action;
use crate::synthesis::components::Components;

/// How far back, and at how many earlier visits, to look for the start of a cycle that shifts the
/// values.
const LOOK_BACK: usize = 256;
const EARLIER_VISITS: usize = 8;

/// A path on which a value grows this long, as by squaring, is not followed.
const MAX_BITS: u64 = 1 << 17;

/// A state, and the values of the parameters and variables.
type Configuration = (StateId, Vec<Int>);

struct VisitedConfiguration {
    configuration: Configuration,
    source: Option<(usize, Firing)>,
    successors: Vec<(usize, Firing)>,
}

struct ExplicitSearch<'a> {
    product: &'a Product,
    budget: &'a Budget,
    nodes: Vec<VisitedConfiguration>,
}

pub fn search(product: &Product, valuation: &[Int], budget: &Budget) -> Budgeted<Option<Lasso>> {
    let automaton = &product.automaton;
    let mut leaving = vec![Vec::new(); automaton.states.len()];
    for (index, transition) in automaton.transitions.iter().enumerate() {
        leaving[transition.from].push(index);
    }
    let start =
        (automaton.initial, [valuation, &vec![Int::ZERO; automaton.variables.len()]].concat());
    let mut known = FxHashMap::from_iter([(start.clone(), 0)]);
    let nodes =
        vec![VisitedConfiguration { configuration: start, source: None, successors: Vec::new() }];
    let mut search = ExplicitSearch { product, budget, nodes };
    let mut current = 0;
    while current < search.nodes.len() {
        for &transition in &leaving[search.nodes[current].configuration.0] {
            for (firing, configuration) in search.outcomes(current, transition)? {
                if let Some(lasso) = search.drifting_lasso(current, &firing)? {
                    return Ok(Some(lasso));
                }
                let next = *known.entry(configuration).or_insert_with_key(|configuration| {
                    let (configuration, source) =
                        (configuration.clone(), Some((current, firing.clone())));
                    search.nodes.push(VisitedConfiguration {
                        configuration,
                        source,
                        successors: Vec::new(),
                    });
                    search.nodes.len() - 1
                });
                search.nodes[current].successors.push((next, firing));
            }
        }
        current += 1;
        if (current.is_power_of_two() || current == search.nodes.len())
            && let Some(lasso) = search.returning_lasso()
        {
            return Ok(Some(lasso));
        }
    }
    Ok(None)
}

impl ExplicitSearch<'_> {
    fn outcomes(&self, node: usize, transition: usize) -> Budgeted<Vec<(Firing, Configuration)>> {
        let taken = &self.product.automaton.transitions[transition];
        let values = self.nodes[node].configuration.1.clone();
        let mut outcomes = vec![(Firing { transition, chosen: Vec::new() }, (taken.to, values))];
        self.budget.spend(4)?;
        for action in &taken.actions {
            for (firing, (state, values)) in std::mem::take(&mut outcomes) {
                self.budget.spend(values.iter().map(|value| 1 + value.words()).sum())?;
                let value_of = |var: Var| values[var.index()].clone();
                let (var, options) = match action {
                    Action::Test(comparison) if !comparison.holds_at(&value_of) => continue,
                    Action::Test(_) | Action::Skip | Action::Guess(_) => {
                        outcomes.push((firing, (state, values)));
                        continue;
                    }
                    Action::Assign(var, sum) => (var, vec![sum.evaluate(&value_of)]),
                    Action::Forget { var, at_least, .. } => {
                        let least = at_least.as_ref().map(|bound| bound.evaluate(&value_of));
                        (
                            var,
                            likely_values(
                                &values[..self.product.automaton.parameters.len()],
                                least,
                            ),
                        )
                    }
                };
                for value in options.into_iter().filter(|value| value.bits() <= MAX_BITS) {
                    let (mut firing, mut values) = (firing.clone(), values.clone());
                    firing
                        .chosen
                        .extend(matches!(action, Action::Forget { .. }).then(|| value.clone()));
                    values[var.index()] = value;
                    outcomes.push((firing, (state, values)));
                }
            }
        }
        Ok(outcomes)
    }

    /// The steps that led to a node, last first, each with the node that it left.
    fn ancestry(&self, node: usize) -> impl Iterator<Item = &(usize, Firing)> {
        let source = |node: usize| self.nodes[node].source.as_ref();
        std::iter::successors(source(node), move |(parent, _)| source(*parent))
    }

    fn lasso(&self, anchor: usize, cycle: Trace) -> Lasso {
        Lasso { stem: forwards(self.ancestry(anchor).map(|(_, firing)| firing)), cycle }
    }

    /// A lasso whose cycle ends with `last`, taken from `node` into an accepting state.
    fn drifting_lasso(&self, node: usize, last: &Firing) -> Budgeted<Option<Lasso>> {
        let state = self.product.automaton.transitions[last.transition].to;
        if !self.product.accepting[state] {
            return Ok(None);
        }
        let last = (node, last.clone());
        let moves: Vec<_> =
            [&last].into_iter().chain(self.ancestry(node)).take(LOOK_BACK).collect();
        self.budget.spend(moves.len() / 8)?;
        let values = self.nodes[node].configuration.1.iter();
        let words = 1 + values.map(Int::words).sum::<usize>();
        let visits =
            (0..moves.len()).filter(|&back| self.nodes[moves[back].0].configuration.0 == state);
        for back in visits.take(EARLIER_VISITS) {
            self.budget.spend(4 * (back + 1) * words)?;
            let (anchor, cycle) =
                (moves[back].0, forwards(moves[..=back].iter().map(|(_, firing)| firing)));
            let interpreter =
                Interpreter::at(self.product, state, &self.nodes[anchor].configuration.1);
            if interpreter.accepts_for_ever(&cycle) {
                return Ok(Some(self.lasso(anchor, cycle)));
            }
        }
        Ok(None)
    }

    /// A lasso whose cycle returns to the very same accepting configuration.
    fn returning_lasso(&self) -> Option<Lasso> {
        let successors = |node: usize| self.nodes[node].successors.iter();
        let edges =
            (0..self.nodes.len()).flat_map(|from| successors(from).map(move |s| (from, s.0)));
        let components = Components::new(self.nodes.len(), edges);
        let anchor = (0..self.nodes.len()).find(|&node| {
            self.product.accepting[self.nodes[node].configuration.0]
                && successors(node).any(|&(next, _)| components.join(node, next))
        })?;
        let mut came_from: FxHashMap<usize, (usize, &Firing)> = FxHashMap::default();
        let mut pending = VecDeque::from([anchor]);
        while !came_from.contains_key(&anchor) {
            let node = pending.pop_front()?;
            for (next, firing) in successors(node) {
                came_from.entry(*next).or_insert_with(|| {
                    pending.push_back(*next);
                    (node, firing)
                });
            }
        }
        let earlier = |&(node, _): &(usize, &Firing)| (node != anchor).then(|| came_from[&node]);
        let backwards = std::iter::successors(Some(came_from[&anchor]), earlier);
        Some(self.lasso(anchor, forwards(backwards.map(|(_, firing)| firing))))
    }
}

fn forwards<'a>(backwards: impl Iterator<Item = &'a Firing>) -> Trace {
    let mut pieces: Vec<_> = backwards.cloned().map(Piece::Once).collect();
    pieces.reverse();
    pieces
}

/// What to try for a forgotten value: the neighbours of zero, of its bound and of each parameter.
fn likely_values(parameters: &[Int], least: Option<Int>) -> Vec<Int> {
    let centres = least.iter().chain(parameters).cloned().chain([Int::ZERO]);
    let mut values: Vec<Int> = centres.flat_map(|c| [-1, 0, 1].map(|d| &c + Int::new(d))).collect();
    values.retain(|value| least.as_ref().is_none_or(|least| value >= least));
    values.sort_by_key(|value| (value.abs(), value.is_negative()));
    values.dedup();
    values
}

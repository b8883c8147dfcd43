//! Which configurations can be reached, as sets over the parameters and the variables.
//!
//! Components are taken in order. In each, a search learns cycles and takes all their turns at
//! once. If that comes to no end, widening closes what is left, and the result is only bounded.

mod learn;
mod search;
mod self_loops;
mod widen;

use super::accelerate::{Translation, step_of};
use super::bounds::Bounds;
use super::moves::Move;
use super::system::{Component, System, components};
use crate::arith::{Budget, Linear};
use crate::automaton::StateId;
use search::Search;

/// How long a search goes on before it widens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Patience {
    Brief,
    Steady,
    Dogged,
}

/// The steps that a search may take for each cell that it is allowed to find.
const STEPS_PER_CELL: u64 = 6_000;

pub struct Exploration {
    /// For each state.
    pub reached: Vec<Bounds>,
    /// The cycles that were learned on the way.
    pub translations: Vec<Translation>,
    /// The states of the first component whose configurations are not known exactly.
    pub inexact: Vec<StateId>,
}

pub fn explore(
    system: &System,
    moves: &[&Move],
    starts: Vec<(StateId, Bounds)>,
    patience: Patience,
    budget: &Budget,
) -> Exploration {
    let components = components(moves, starts.iter().map(|(state, _)| *state));
    let mut reached = vec![Bounds::default(); system.live.len()];
    let (mut translations, mut inexact) = (Vec::new(), Vec::new());
    for (state, start) in starts {
        reached[state].include(start);
    }
    for component in &components {
        if component.states.iter().all(|&state| reached[state].is_empty()) {
            continue;
        }
        for &state in &component.states {
            reached[state] = std::mem::take(&mut reached[state]).tidied(budget);
        }
        if !component.inner.is_empty() {
            translations.extend(saturate(system, component, &mut reached, patience, budget));
            if inexact.is_empty() && component.states.iter().any(|&s| !reached[s].is_exact()) {
                inexact.clone_from(&component.states);
            }
        }
        for exit in &component.exits {
            let image = system.image(exit, &reached[exit.from], budget);
            reached[exit.to].include(image);
        }
    }
    Exploration { reached, translations, inexact }
}

/// Grows what has entered the component until no inner move leads out of it.
fn saturate(
    system: &System,
    component: &Component,
    reached: &mut [Bounds],
    patience: Patience,
    budget: &Budget,
) -> Vec<Translation> {
    let entries: Vec<(StateId, Bounds)> = component
        .states
        .iter()
        .map(|&state| (state, std::mem::take(&mut reached[state])))
        .collect();
    let mut search = Search::new(system, &component.inner, &entries);
    let entered: usize = entries.iter().map(|(_, entry)| entry.cells().count()).sum();
    let most_cells = most_cells(system, component, patience) + 4 * entered;
    let steps = (most_cells as u64 * STEPS_PER_CELL).min(budget.left() / 2);
    let is_closed = budget.limited(steps, |part| search.run(most_cells, part)) == Ok(true)
        || budget.limited(steps.min(budget.left() / 2), |part| {
            widen::close(&mut search, component, &entries, part).is_ok()
        });
    for (state, cell, is_sure) in search.cells() {
        if is_sure || is_closed {
            reached[state].push(cell.clone(), is_sure);
        }
    }
    if !is_closed {
        widen::keep_invariants(system, component, &entries, reached);
    }
    search.translations
}

/// Constant steps nearly always come to an end, and scaling nearly never does. It is still
/// unrolled for a while if a counter runs beside it, as that may soon pass a constant.
fn most_cells(system: &System, component: &Component, patience: Patience) -> usize {
    let (mut scales, mut counts, mut is_symbolic) = (false, false, false);
    for step in &component.inner {
        is_symbolic |= !step.guard.is_presburger();
        for &var in step.changed.iter().filter(|var| system.live[step.from].contains(var)) {
            match step_of(step, var) {
                Some(sum) => {
                    *if sum.as_constant().is_some() { &mut counts } else { &mut is_symbolic } = true
                }
                None => scales |= is_scaled(step, &var.into()),
            }
        }
    }
    let is_one_counter = component.states.iter().all(|&state| system.live[state].len() <= 1);
    let limits = match (scales, is_symbolic) {
        (true, _) if counts => [16, 150, 150],
        (true, _) => [10, 20, 20],
        (false, true) => [30, 120, 500],
        (false, false) if is_one_counter => [1500, 4000, 10_000],
        (false, false) => [300, 2000, 6000],
    };
    limits[patience as usize]
}

/// Whether the next value and the present one stand in a ratio other than 1 or -1.
fn is_scaled(step: &Move, value: &Linear) -> bool {
    let next = step.after(value);
    let (Some(now), Some(next)) = (value.as_term(), next.as_term()) else { return false };
    step.guard.constraints().iter().filter(|c| c.divisor().is_none()).any(|constraint| {
        let (before, after) = (constraint.sum.factor_of(now), constraint.sum.factor_of(next));
        let is_nested = now.as_var().is_some_and(|var| constraint.nests(var));
        !after.is_zero() && (is_nested || !before.is_zero() && before.abs() != after.abs())
    })
}

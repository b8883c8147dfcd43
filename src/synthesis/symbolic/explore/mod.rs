//! Which configurations can be reached, as sets over the parameters and the variables.
//!
//! Components are taken in order. In each, a search learns cycles and takes all their turns at
//! once. If that comes to no end, widening or an invariant bounds what is left.

mod invariant;
mod learn;
mod limits;
mod search;
mod self_loops;
mod widen;

use super::accelerate::Translation;
use super::bounds::{Bounds, coarsened};
use super::moves::Move;
use super::system::{Component, TransitionSystem, components};
use crate::arith::{Budget, Budgeted, Cell, Set, schedule};
use crate::automaton::StateId;
use invariant::Invariant;
use limits::Limits;
use search::{Reachability, SearchItem};

/// How a loop is summarised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Cycles that add fixed amounts are accelerated, and others unrolled. Widening ends that.
    Acceleration(Effort),
    /// A short search that also accelerates cycles with polynomial closed forms.
    ClosedForms,
    /// A very short search, and inductive invariants. Termination is then argued from those.
    Invariants,
}

/// How long a search goes on before it widens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    Low,
    Medium,
    High,
}

/// More cells than this share one invariant.
const MAX_ENTRIES: usize = 12;

#[derive(Default)]
pub struct Exploration {
    /// For each state.
    pub reached: Vec<Bounds>,
    /// The cycles that were learned on the way.
    pub translations: Vec<Translation>,
    /// For the components that have invariants.
    pub narrowed: Vec<Narrowed>,
    /// The states of the first component whose configurations are not known exactly.
    pub inexact: Vec<StateId>,
    /// More effort would only unroll that component further.
    pub is_effort_futile: bool,
}

/// The moves of a component, narrowed by its invariants.
pub struct Narrowed {
    pub states: Vec<StateId>,
    /// A run that stays in the component takes, after its first move, only those of one case.
    pub cases: Vec<Vec<Move>>,
}

pub fn explore(
    system: &TransitionSystem,
    moves: &[&Move],
    starts: Vec<(StateId, Bounds)>,
    method: Method,
    budget: &Budget,
) -> Exploration {
    // Running out of steps here is noticed by the work that follows.
    budget.spend(moves.len() + system.live.len() / 8).ok();
    let components = components(moves, starts.iter().map(|(state, _)| *state));
    let reached = vec![Bounds::default(); system.live.len()];
    let mut found = Exploration { reached, ..Exploration::default() };
    for (state, start) in starts {
        found.reached[state].include(start);
    }
    for component in &components {
        if component.states.iter().all(|&state| found.reached[state].is_empty()) {
            continue;
        }
        for &state in &component.states {
            found.reached[state] = std::mem::take(&mut found.reached[state]).tidied(budget);
        }
        if !component.inner.is_empty() {
            found.saturate(system, component, method, budget);
        }
        for exit in &component.exits {
            let image = system.image(exit, &found.reached[exit.from], budget);
            found.reached[exit.to].include(image);
        }
    }
    found
}

impl Exploration {
    /// Grows what has entered the component until no inner move leads out of it.
    fn saturate(
        &mut self,
        system: &TransitionSystem,
        component: &Component,
        method: Method,
        budget: &Budget,
    ) {
        let take = |&state: &StateId| (state, std::mem::take(&mut self.reached[state]));
        let entries: Vec<(StateId, Bounds)> = component.states.iter().map(take).collect();
        let limits = Limits::of(system, component, &entries, method);
        let mut search = Reachability::new(system, &component.inner, &entries, method);
        let share = schedule::FIXPOINT.at_most(limits.steps);
        let mut is_closed = budget.part(share, |part| search.run(&limits, part)) == Ok(true);
        let mut inferred = None;
        if method == Method::Invariants {
            let infer = |part: &Budget| invariants(system, component, &entries, part);
            inferred = budget.part(schedule::INVARIANTS, infer).ok();
        } else if !is_closed {
            let widen = |part: &Budget| widen::close(&mut search, component, &entries, part);
            is_closed = budget.part(share, widen).is_ok();
        }
        // Beside an invariant, a long non-linear cell would only clutter the regions.
        let is_plain =
            |item: &SearchItem| inferred.is_none() || item.depth <= 1 || item.cell.is_presburger();
        for item in search.found().filter(|item| is_closed || item.is_sure && is_plain(item)) {
            self.reached[item.state].push(item.cell.clone(), item.is_sure);
        }
        match &inferred {
            _ if is_closed => {}
            Some(inferred) => {
                for (state, entry) in &entries {
                    self.reached[*state].maybe.extend(entry.maybe.clone());
                }
                for (state, cell) in inferred.iter().flat_map(|invariant| &invariant.cells) {
                    self.reached[*state].maybe.push(cell.clone());
                }
            }
            None => widen::havoc(system, component, &entries, &mut self.reached),
        }
        self.narrowed.extend(inferred.map(|inferred| Narrowed {
            states: component.states.clone(),
            cases: inferred.into_iter().map(|invariant| invariant.moves).collect(),
        }));
        self.translations.append(&mut search.translations);
        if self.inexact.is_empty() && component.states.iter().any(|&s| !self.reached[s].is_exact())
        {
            self.inexact.clone_from(&component.states);
            self.is_effort_futile = limits.is_effort_futile;
        }
    }
}

/// One for each cell in which runs enter.
fn invariants(
    system: &TransitionSystem,
    component: &Component,
    entries: &[(StateId, Bounds)],
    budget: &Budget,
) -> Budgeted<Vec<Invariant>> {
    let candidates = invariant::candidates(system, component, budget)?;
    let mut found = Vec::new();
    for (state, entry) in entries {
        let wide: Vec<&Cell> = entry.maybe.cells().iter().collect();
        let mut cells: Set = entry.maybe.clone();
        for cell in entry.sure.cells() {
            if wide.is_empty() || !cell.is_covered_by(&wide, budget)? {
                cells.push(cell.clone());
            }
        }
        for cell in if cells.cells().len() > MAX_ENTRIES { coarsened(cells) } else { cells } {
            found.push(invariant::infer(system, component, (*state, &cell), &candidates, budget)?);
        }
    }
    Ok(found)
}

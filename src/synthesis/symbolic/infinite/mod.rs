//! For which valuations some run takes accepting moves infinitely often.
//!
//! Cheap arguments come first, and each leaves fewer valuations open for the next: ranking
//! functions, cycles that plainly go on for ever, and then a search for lassos. Where there are
//! invariants, ranking functions are synthesised, and recurrent sets stand in for lassos.

mod lasso;
mod ranking;
mod recurrent;

use rustc_hash::FxHashSet;

use super::accelerate::Translation;
use super::bounds::{Bounds, coarsened};
use super::explore::{Exploration, Method};
use super::motion::Motion;
use super::moves::{Moment, Move};
use super::system::{Component, TransitionSystem, components};
use crate::arith::{Budget, Cell, Set, schedule};
use crate::automaton::StateId;
use lasso::{Lassos, may_be_unbounded, sole_counter};
use ranking::{unranked, unranked_by_guards};
use recurrent::recurrent;

/// Cutting what is reached into more parts than this costs more than it saves.
const MAX_CUTS: usize = 8;

pub struct Infinite<'a> {
    pub system: &'a TransitionSystem,
    pub exploration: &'a Exploration,
    pub method: Method,
}

/// Whether the guards alone show that no run takes accepting moves infinitely often.
pub fn is_ranked(
    system: &TransitionSystem,
    accepting: &impl Fn(&Move) -> bool,
    budget: &Budget,
) -> bool {
    components(&system.moves.iter().collect::<Vec<_>>(), []).iter().all(|component| {
        let marked = |&step: &&Move| Move { is_accepting: accepting(step), ..step.clone() };
        !component.inner.iter().any(|step| accepting(step))
            || unranked_by_guards(system, component.inner.iter().map(marked).collect(), budget)
                .is_empty()
    })
}

impl Infinite<'_> {
    /// The result is true of the valuations in `asked`, and may be anything elsewhere.
    pub fn runs(&self, accepting: &impl Fn(&Move) -> bool, asked: &Set, budget: &Budget) -> Bounds {
        let moves = self.reachable_moves(accepting);
        let mut found = Bounds::default();
        let mut suspects = Vec::new();
        for component in components(&moves.iter().collect::<Vec<_>>(), []) {
            if let Some(cases) = self.cases(&component, accepting) {
                found.include(self.by_invariants(&component, cases, budget));
                continue;
            }
            let suspect = self.unranked(&component, budget);
            if !suspect.is_empty() {
                found.sure.extend(self.endless_cycles(&component, accepting, budget));
                suspects.push((component, suspect));
            }
        }
        for (component, suspect) in suspects {
            let open = budget
                .part(schedule::NARROWING, |part| suspect.intersection(asked, part))
                .unwrap_or(suspect);
            let lassos = budget.part(schedule::INFINITE_RUNS, |part| {
                self.lassos(&component, open, &found.sure, part)
            });
            found.include(lassos);
        }
        found.tidied(budget)
    }

    /// As [`is_ranked`], for the moves that are reached.
    pub fn is_ranked(&self, accepting: &impl Fn(&Move) -> bool, budget: &Budget) -> bool {
        let moves = self.reachable_moves(accepting);
        components(&moves.iter().collect::<Vec<_>>(), [])
            .iter()
            .all(|component| self.unranked_moves(component, budget).is_empty())
    }

    fn reachable_moves(&self, accepting: &impl Fn(&Move) -> bool) -> Vec<Move> {
        let reachable = self.system.moves.iter().filter(|step| !self.reached(step).is_empty());
        reachable.map(|step| Move { is_accepting: accepting(step), ..step.clone() }).collect()
    }

    fn unranked_moves(&self, component: &Component, budget: &Budget) -> Vec<Move> {
        if !component.inner.iter().any(|step| step.is_accepting) {
            return Vec::new();
        }
        unranked_by_guards(
            self.system,
            component.inner.iter().map(|&step| step.clone()).collect(),
            budget,
        )
    }

    fn reached(&self, step: &Move) -> &Bounds {
        &self.exploration.reached[step.from]
    }

    /// The valuations at which no ranking function was found for the component.
    fn unranked(&self, component: &Component, budget: &Budget) -> Set {
        let mut pieces = Vec::new();
        for step in budget.part(schedule::RANKING, |part| self.unranked_moves(component, part)) {
            let guard = Set::from(step.guard.clone());
            let guards = budget.part(schedule::NARROWING, |part| {
                self.reached(&step).possible().intersection(&guard, part)
            });
            pieces.extend(
                guards.unwrap_or(guard).into_iter().map(|guard| Move { guard, ..step.clone() }),
            );
        }
        let left =
            budget.part(schedule::RANKING, |part| unranked_by_guards(self.system, pieces, part));
        self.accepting_valuations(left, budget)
    }

    /// An over-approximation of the valuations at which one of the accepting moves can be taken.
    fn accepting_valuations(&self, moves: Vec<Move>, budget: &Budget) -> Set {
        let guards = moves.into_iter().filter(|step| step.is_accepting).map(|step| step.guard);
        self.system.valuations(&Bounds::at_most(guards.collect()), budget).maybe
    }

    /// The moves of the component under each of its invariants, if it has them.
    fn cases(
        &self,
        component: &Component,
        accepting: &impl Fn(&Move) -> bool,
    ) -> Option<Vec<Vec<Move>>> {
        let is_inside = |state| component.states.contains(state);
        let narrowed =
            self.exploration.narrowed.iter().find(|it| it.states.iter().any(is_inside))?;
        let own = |moves: &'_ Vec<Move>| {
            let inner = moves
                .iter()
                .filter(|step| [step.from, step.to].iter().all(|it| component.states.contains(it)));
            inner.map(|step| Move { is_accepting: accepting(step), ..step.clone() }).collect()
        };
        Some(narrowed.cases.iter().map(own).collect())
    }

    fn by_invariants(
        &self,
        component: &Component,
        cases: Vec<Vec<Move>>,
        budget: &Budget,
    ) -> Bounds {
        let (system, mut found) = (self.system, Bounds::default());
        if budget.part(schedule::RANKING, |part| self.unranked_moves(component, part)).is_empty() {
            return found;
        }
        for moves in cases {
            let moves = budget.part(schedule::RANKING, |it| unranked_by_guards(system, moves, it));
            let left = budget.part(schedule::SYNTHESIS, |it| unranked(system, moves.clone(), it));
            if left.is_empty() {
                continue;
            }
            found.maybe.extend(self.accepting_valuations(left, budget));
            let mut entered = Set::default();
            for (state, cell) in
                budget.part(schedule::SYNTHESIS, |it| recurrent(system, &moves, it))
            {
                entered.extend(self.exploration.reached[state].within(&cell).sure);
            }
            let valuations = |part: &Budget| system.valuations(&Bounds::exactly(entered), part);
            found.sure.extend(budget.part(schedule::NARROWING, valuations).sure);
        }
        found
    }

    /// The valuations at which a self-loop or a learned cycle can go on for ever.
    fn endless_cycles(
        &self,
        component: &Component,
        accepting: &impl Fn(&Move) -> bool,
        budget: &Budget,
    ) -> Set {
        let self_loops = component.inner.iter().filter(|step| step.from == step.to);
        let own: Vec<Translation> = self_loops.filter_map(|step| Translation::of(step)).collect();
        let states: FxHashSet<StateId> = component.states.iter().copied().collect();
        let mut cells = Set::default();
        for translation in own.iter().chain(&self.exploration.translations) {
            let cycle = &translation.cycle;
            if states.contains(&cycle.from)
                && accepting(cycle)
                && let Some(endless) = translation.endless()
            {
                cells.extend(self.reached(cycle).within(&endless).sure);
            }
        }
        budget.part(schedule::NARROWING, |part| {
            self.system.valuations(&Bounds::exactly(cells), part).sure
        })
    }

    /// Settles the `open` valuations, except those that are `known` to have such a run.
    fn lassos(&self, component: &Component, open: Set, known: &Set, budget: &Budget) -> Bounds {
        let lassos = Lassos { system: self.system, method: self.method };
        let is_bounded_only = |&state: &usize| !self.exploration.reached[state].is_exact();
        if component.states.iter().any(is_bounded_only)
            && matches!(Motion::of(self.system, component), Motion::Scaled | Motion::Polynomial)
        {
            return Bounds::at_most(open);
        }
        let counter = sole_counter(self.system, &component.inner);
        let directions = counter.into_iter().flat_map(|counter| [(counter, 1), (counter, -1)]);
        let (mut found, mut open) = (Bounds::default(), without(open, known, budget));
        for pump in directions.map(Some).chain([None]) {
            if open.is_empty() {
                return found;
            }
            let reached = self.reached_within(component, &open, budget);
            let more = budget.part(schedule::INFINITE_RUNS, |part| match pump {
                Some((counter, way)) => {
                    lassos.pumping(&component.inner, counter, way, &reached, part)
                }
                None => lassos.recurring(&component.inner, &reached, part),
            });
            open = without(open, &more.sure, budget);
            found.include(more);
        }
        if counter.is_none() {
            found.maybe.extend(self.unbounded(component, budget));
        }
        let narrowed =
            budget.part(schedule::SET_OPERATION, |part| found.maybe.intersection(&open, part));
        Bounds { maybe: narrowed.unwrap_or(open), ..found }
    }

    /// What is reached in the component, cut down to the valuations if they are simple to state.
    fn reached_within(&self, component: &Component, open: &Set, budget: &Budget) -> Vec<Bounds> {
        let relaxed = open.cells().iter().map(|cell| cell.filtered(|c| c.is_plain()));
        let relaxed = budget.part(schedule::TIDYING, |part| relaxed.collect::<Set>().tidied(part));
        let relaxed = if relaxed.cells().len() > MAX_CUTS { coarsened(relaxed) } else { relaxed };
        let mut reached = vec![Bounds::default(); self.system.live.len()];
        for &state in &component.states {
            for cell in relaxed.cells() {
                reached[state].include(self.exploration.reached[state].within(cell));
            }
            reached[state] = std::mem::take(&mut reached[state]).tidied(budget);
        }
        reached
    }

    /// The valuations at which infinitely many configurations may be reached, which a run needs if
    /// it never repeats one.
    fn unbounded(&self, component: &Component, budget: &Budget) -> Set {
        let mut maybe = Set::default();
        for step in component.inner.iter().filter(|step| step.is_accepting) {
            let is_unbounded = |cell: &Cell| may_be_unbounded(self.system, step.from, cell, budget);
            let guard = step.guard.filtered(|c| !c.any_var(&|var| !Moment::Now.has(var)));
            maybe.extend(
                self.reached(step).within(&guard).possible().into_iter().filter(is_unbounded),
            );
        }
        self.system.valuations(&Bounds::at_most(maybe), budget).maybe
    }
}

/// An over-approximation of the difference: all of `set` if the budget ends.
fn without(set: Set, other: &Set, budget: &Budget) -> Set {
    budget
        .part(schedule::NARROWING, |part| set.minus(other, part).map(|rest| rest.tidied(part)))
        .unwrap_or(set)
}

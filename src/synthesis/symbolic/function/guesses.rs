//! Finds out when an answer is inexact because of guesses, so that no stronger method would help.

use super::Goal;
use super::attempt::{Attempt, Found, FunctionModel};
use crate::arith::{Budget, Set, schedule};
use crate::automaton::Refined;
use crate::cfg::{Action, Unknown, UnknownKind};
use crate::synthesis::regions::{Regions, rest_of};
use crate::synthesis::symbolic::explore::{Effort, Method};
use crate::synthesis::symbolic::moves::Basis;
use crate::text::span::Span;

/// What the runs of a model that guesses are known to do.
#[derive(Default)]
pub struct Guesses {
    /// The valuations at which some run goes wrong, and those at which some run ends well.
    pub violable: Set,
    survivable: Set,
    /// The least faithful move that such runs may take.
    basis: Basis,
    /// Some run goes wrong at every open valuation, so no method could add to `holds`.
    pub is_holds_maximal: bool,
}

impl Guesses {
    /// Records what an attempt found, if its runs may guess.
    pub fn note(&mut self, found: &Found) {
        if found.basis != Basis::Determined {
            self.violable.extend(found.violable.clone());
            self.survivable.extend(found.survivable.clone());
            self.basis = self.basis.max(found.basis);
        }
    }

    /// Whether every open valuation has a run of each kind, so that neither region can grow.
    pub fn are_regions_maximal(
        &mut self,
        regions: &Regions,
        domain: &Set,
        budget: &Budget,
    ) -> bool {
        let covers_open = |set: &Set| {
            let known = regions.holds.union(&regions.fails).union(set);
            budget.part(schedule::SHORTCUT, |part| domain.is_within(&known, part)) == Ok(true)
        };
        self.is_holds_maximal = self.is_holds_maximal || covers_open(&self.violable);
        self.is_holds_maximal && covers_open(&self.survivable)
    }

    /// Whether, at every open valuation, some run goes wrong with no guess but real choices.
    pub fn complete(
        &self,
        model: &FunctionModel,
        regions: &Regions,
        domain: &Set,
        budget: &Budget,
    ) -> bool {
        let is_faithful = self.basis <= Basis::Choice;
        if !is_faithful && !model.can_fail_by_choices() {
            return false;
        }
        let known = regions.holds.union(&regions.fails);
        let Ok(open) = budget.part(schedule::NARROWING, |part| rest_of(domain, &known, part))
        else {
            return false;
        };
        let covers_open = |set: &Set| {
            budget.part(schedule::SET_OPERATION, |part| open.is_within(set, part)) == Ok(true)
        };
        let by_choices = |method| {
            let attempt = Attempt { model, domain: &open, method };
            covers_open(&budget.part(schedule::COMPLETENESS, |it| attempt.violable_by_choices(it)))
        };
        covers_open(&self.violable)
            && (is_faithful
                || by_choices(Method::Acceleration(Effort::Low))
                || !model.loops.is_empty() && by_choices(Method::Invariants))
    }
}

/// Lets a run go on past a check that it has failed. It has failed all the same, so `holds` stays
/// true; but a loop is no longer cut in pieces by the values that the check rules out.
pub fn without_checks(refined: &Refined, goal: &Goal) -> Refined {
    let mut relaxed = refined.clone();
    let automaton = &mut relaxed.automaton;
    let is_fault =
        |state: usize| refined.origin[state].is_some_and(|node| goal.faults.contains(&node));
    let checks: Vec<usize> =
        automaton.transitions.iter().filter(|t| is_fault(t.to)).map(|t| t.from).collect();
    for transition in
        automaton.transitions.iter_mut().filter(|t| checks.contains(&t.from) && !is_fault(t.to))
    {
        if let [Action::Test(_)] = transition.actions.as_slice() {
            let why = Unknown { kind: UnknownKind::Untracked, span: Span::default() };
            transition.actions = vec![Action::Guess(why)];
        }
    }
    relaxed
}

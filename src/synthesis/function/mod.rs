//! For which arguments a function avoids some faults and leaves some loops, or has a property.

mod attempt;
mod culprits;

use super::explore::Patience;

use super::regions::{Gap, Regions, domain};
use super::temporal::synthesise;
use crate::arith::{Budget, Cell, Condition, Set};
use crate::automaton::{Refined, Tracking, refine, refine_lines};
use crate::cfg::{Action, Function, NodeId, Unknown, UnknownKind};
use crate::ltl::Formula;
use crate::span::Span;
use attempt::{Attempt, Found};

pub struct Problem<'a> {
    pub function: &'a Function,
    pub tracking: Tracking,
    pub assumption: Condition,
}

/// What must not happen.
#[derive(Clone, Debug, Default)]
pub struct Goal {
    /// Ends that no run may reach.
    pub faults: Vec<NodeId>,
    /// Heads of loops that every run must leave.
    pub loops: Vec<NodeId>,
}

#[derive(Clone, Debug)]
pub struct Solution {
    pub regions: Regions,
    /// The names of the loop counters that were tracked, the chief one first.
    pub counters: Vec<String>,
    /// Not empty where `regions.fails` is not, unless the budget ended or the property is temporal.
    pub culprits: Vec<Culprit>,
}

/// A fault or a loop head of the goal, with the valuations at which calls go wrong there.
#[derive(Clone, Debug)]
pub struct Culprit {
    pub node: NodeId,
    pub fails: Set,
    /// If not, each of these calls is still sure to go wrong, but perhaps at another place.
    pub is_sure: bool,
}

impl Problem<'_> {
    /// Tries one way after another until the answer is exact, or inexact for a lasting reason.
    pub fn avoid(&self, goal: &Goal, budget: &Budget) -> Solution {
        let targets = [goal.faults.as_slice(), &goal.loops].concat();
        let refined = refine(self.function, &self.tracking, &targets);
        let counters = refined.counters(self.function);
        let mut solution =
            Solution { regions: Regions::undecided(Gap::Budget), counters, culprits: Vec::new() };
        let Ok(domain) = domain(&self.function.parameters, &self.assumption, budget) else {
            return solution;
        };
        let attempt = |refined: &Refined, patience, eighths: u64| {
            let attempt =
                Attempt { function: self.function, refined, goal, domain: &domain, patience };
            let found = budget.limited(budget.left() / 8 * eighths, |part| attempt.run(part));
            found.unwrap_or(Found {
                regions: Regions::undecided(Gap::Budget),
                culprits: Vec::new(),
                is_hopeless: false,
            })
        };
        let Found { regions, culprits, is_hopeless } = attempt(&refined, Patience::Brief, 2);
        (solution.regions, solution.culprits) = (regions, culprits);
        if solution.regions.is_cut_short() && !goal.faults.is_empty() {
            let relaxed = attempt(&without_checks(&refined, goal), Patience::Brief, 1).regions;
            // Guesses among parametric steps defeat any patience, and `holds` may be complete now.
            let is_final = !relaxed.is_cut_short()
                && goal.loops.is_empty()
                && !relaxed.holds.cells().iter().all(Cell::is_presburger);
            let gap =
                refined.first_unknown().filter(|_| is_final).map_or(Gap::Budget, Gap::Unknown);
            let regions = Regions { holds: relaxed.holds, ..Regions::undecided(gap) };
            solution.absorb(regions, Vec::new(), &domain, budget);
        }
        for (patience, eighths) in [(Patience::Steady, 6), (Patience::Dogged, 4)] {
            if solution.regions.is_cut_short() && !is_hopeless {
                let Found { regions, culprits, .. } = attempt(&refined, patience, eighths);
                solution.absorb(regions, culprits, &domain, budget);
            }
        }
        if solution.regions.is_cut_short()
            && self.tracking == Tracking::Everything
            && refined.automaton.variables.len() > 1
            && let Some(counter) = solution.counters.first()
        {
            let coarse = refine(self.function, &Tracking::Only(counter.clone()), &targets);
            let Found { regions, culprits, .. } = attempt(&coarse, Patience::Brief, 4);
            let gap = regions.gap.as_ref().and(solution.regions.gap.clone());
            solution.absorb(Regions { gap, ..regions }, culprits, &domain, budget);
        }
        solution.regions = solution.regions.settled(budget);
        solution
    }

    /// `holds` is where every run satisfies the formula, and `fails` where none does.
    pub fn satisfy(&self, formula: &Formula, budget: &Budget) -> Solution {
        let mut refined = refine_lines(self.function, &self.tracking);
        refined.automaton.assumption = self.assumption.clone();
        let mut regions = budget.share(2, |part| synthesise(&refined.automaton, formula, part));
        if let Some(unknown) = refined.first_unknown() {
            let opposite =
                budget.share(2, |part| synthesise(&refined.automaton, &formula.negated(), part));
            regions.fails = opposite.holds;
            regions.gap = regions.gap.or(opposite.gap).or(Some(Gap::Unknown(unknown)));
            if let Ok(domain) = domain(&self.function.parameters, &self.assumption, budget) {
                regions.close_gap(&domain, budget);
            }
        }
        Solution { regions, counters: refined.counters(self.function), culprits: Vec::new() }
    }
}

impl Solution {
    fn absorb(&mut self, regions: Regions, culprits: Vec<Culprit>, domain: &Set, budget: &Budget) {
        if regions.gap.is_none() {
            (self.regions, self.culprits) = (regions, culprits);
            return;
        }
        self.regions.absorb(regions, domain, budget);
        for new in culprits {
            match self
                .culprits
                .iter_mut()
                .find(|old| (old.node, old.is_sure) == (new.node, new.is_sure))
            {
                Some(old) => {
                    old.fails = budget.share(8, |part| old.fails.union(&new.fails).tidied(part))
                }
                None => self.culprits.push(new),
            }
        }
        if self.culprits.iter().any(|culprit| culprit.is_sure) {
            self.culprits.retain(|culprit| culprit.is_sure);
        }
    }
}

/// Lets a run go on past a check that it has failed. It has failed all the same, so `holds` stays
/// true; but a loop is no longer cut in pieces by the values that the check rules out.
fn without_checks(refined: &Refined, goal: &Goal) -> Refined {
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

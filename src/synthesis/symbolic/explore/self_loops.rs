//! Replaces self-loops by all their turns before a search starts, and puts them in an order.
//!
//! If `b` then `a` can always be done as `a` then `b`, the search need not try `a` after `b`.
//! That ends searches, such as for sums of two parameters, in which no inclusion can be proved.

use super::search::{Reachability, RuleKind, SearchRule};
use crate::arith::{Budget, Budgeted, Constraint, SMALL_MODULUS, Set};
use crate::synthesis::symbolic::accelerate::Translation;
use crate::synthesis::symbolic::closed_form::PhaseSummary;
use crate::synthesis::symbolic::moves::Move;

/// More self-loops than this are not compared in pairs.
const MAX_ORDERED: usize = 8;

impl Reachability<'_> {
    pub fn accelerate_self_loops(&mut self, budget: &Budget) -> Budgeted<()> {
        let (mut singles, mut loops) = (Vec::new(), Vec::new());
        for SearchRule { step, .. } in &self.rules {
            let mut phases = Vec::new();
            if step.from == step.to {
                phases = self.phases(step, budget)?;
                if let Some(translation) = Translation::of(step).filter(|_| phases.is_empty()) {
                    let whole = |closure| PhaseSummary { turn: step.clone(), closure };
                    phases.extend(translation.closure(budget)?.map(whole));
                }
            }
            if !phases.is_empty() && phases.iter().all(|phase| phase.closure.is_complete) {
                loops.extend(phases.into_iter().map(|phase| (phase.turn, phase.closure.moves)));
            } else {
                singles.push(SearchRule::new(step.clone(), RuleKind::Single));
            }
        }
        loops.retain(|(_, turns)| !turns.is_empty());
        let divisors =
            loops.iter().flat_map(|(_, turns)| turns).flat_map(|t| t.guard.constraints());
        let mut divisors = divisors.filter_map(Constraint::divisor);
        let is_hard = divisors.any(|d| d.as_constant().is_none_or(|d| *d > SMALL_MODULUS.into()));
        let mut swaps = Vec::new();
        if is_hard && loops.len() <= MAX_ORDERED {
            for (b, (later, _)) in loops.iter().enumerate() {
                for (a, (earlier, _)) in loops.iter().enumerate() {
                    if a != b && later.from == earlier.from && can_swap(later, earlier, budget)? {
                        swaps.push((b, a));
                    }
                }
            }
        }
        let mut order: Vec<usize> = (0..loops.len()).collect();
        order.sort_by_key(|&index| swaps.iter().filter(|(b, _)| *b == index).count());
        self.rules = singles;
        for (rank, &a) in order.iter().enumerate() {
            for step in std::mem::take(&mut loops[a].1) {
                let after =
                    (rank..order.len()).filter(|&r| r == rank || swaps.contains(&(order[r], a)));
                self.needless.extend(after.map(|later| (later, self.rules.len())));
                self.rules.push(SearchRule::new(step, RuleKind::Turns(rank)));
            }
        }
        Ok(())
    }
}

/// Whether all that `first` then `second` do, they also do the other way round.
fn can_swap(first: &Move, second: &Move, budget: &Budget) -> Budgeted<bool> {
    let relation = |moves: Vec<Move>| moves.into_iter().map(|step| step.guard).collect::<Set>();
    let (forward, is_all) = first.then(second, budget)?;
    let (backward, _) = second.then(first, budget)?;
    Ok(is_all && relation(forward).is_within(&relation(backward), budget)?)
}

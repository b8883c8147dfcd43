//! Learns the cycles that a search keeps going round.

use super::search::{ItemId, MoveId, Reachability, RuleKind, SearchRule};
use crate::arith::{Budget, Budgeted, Constraint, Int, Linear, Rounding, Var};
use crate::synthesis::symbolic::accelerate::Translation;
use crate::synthesis::symbolic::moves::{Moment, Move};

const LONGEST_CYCLE: usize = 48;
/// Composing moves may split them. Only this many cases are followed.
const MAX_CASES: usize = 6;

impl Reachability<'_> {
    /// If the path to the item ends with the same cycle twice, takes all further turns of it.
    /// Waiting for the second turn spares composing the many cycles that never come again.
    pub fn learn_from(&mut self, id: ItemId, budget: &Budget) -> Budgeted<()> {
        let back =
            std::iter::successors(self.items[id].origin, |(item, _)| self.items[*item].origin);
        let (earlier, path): (Vec<ItemId>, Vec<MoveId>) = back.take(2 * LONGEST_CYCLE).unzip();
        budget.spend(path.len())?;
        let state = self.items[id].state;
        let is_twice = |n: usize| path.get(n..2 * n) == Some(&path[..n]);
        let returns = (1..=path.len()).filter(|&n| self.items[earlier[n - 1]].state == state);
        let first = returns.take(LONGEST_CYCLE).find(|&n| self.keeps_residues(&path[..n]));
        for length in (1..=path.len()).filter(|&n| is_twice(n) || Some(n) == first) {
            let cycle: Vec<MoveId> = path[..length].iter().rev().copied().collect();
            if self.tried.contains(&cycle) {
                continue;
            }
            let known = self.rules.len();
            self.learn(cycle, earlier[length - 1], budget)?;
            for rule in known..self.rules.len() {
                if is_twice(length) {
                    self.apply(rule, earlier[2 * length - 1], budget)?;
                }
                self.apply(rule, earlier[length - 1], budget)?;
            }
            if self.rules.len() > known {
                break;
            }
        }
        Ok(())
    }

    /// Whether the moves add constants, which in sum keep every congruence in their guards.
    /// Such a cycle is likely to come again, so it is learned at first sight.
    fn keeps_residues(&self, cycle: &[MoveId]) -> bool {
        let rules = || cycle.iter().map(|&rule| &self.rules[rule]);
        let total = |var: Var| {
            let own =
                |rule: &SearchRule| rule.shift.as_ref().map_or(Int::ZERO, |shift| shift.get(var));
            rules().fold(Int::ZERO, |sum, rule| sum + own(rule))
        };
        let is_kept = |constraint: &Constraint| {
            constraint.divisor().and_then(Linear::as_constant).is_none_or(|modulus| {
                modulus.divides(&(constraint.sum.evaluate(&total) - constraint.sum.constant()))
            })
        };
        rules().all(|rule| rule.shift.is_some())
            && rules().flat_map(|rule| rule.step.guard.constraints()).all(is_kept)
    }

    /// The last turn of the cycle started at the item `start`.
    fn learn(&mut self, cycle: Vec<MoveId>, start: ItemId, budget: &Budget) -> Budgeted<()> {
        let mut is_settled = true;
        let learned = |step| SearchRule::new(step, RuleKind::Learned);
        for whole in self.composed(&cycle, budget)? {
            let phases = self.phases(&whole, budget)?;
            if !phases.is_empty() {
                let turns = phases.into_iter().flat_map(|phase| phase.closure.moves);
                self.rules.extend(turns.map(learned));
                continue;
            }
            let translation = match Translation::of(&whole) {
                Some(translation) => Some(translation),
                None => Translation::near(&whole, &self.items[start].cell, budget)?,
            };
            let Some(translation) = translation else { continue };
            let is_same = |old: &Translation| {
                old.cycle.from == whole.from
                    && (&old.guard, &old.steps) == (&translation.guard, &translation.steps)
            };
            if self.translations.iter().any(is_same) {
                continue;
            }
            if let Some(closure) = translation.closure(budget)? {
                // From another start the same cycle may add other amounts.
                is_settled &= translation.is_whole;
                self.rules.extend(closure.moves.into_iter().map(learned));
                self.translations.push(translation);
            }
        }
        if is_settled {
            self.tried.insert(cycle);
        }
        Ok(())
    }

    /// The cycle as single moves that change only what is live where it starts.
    fn composed(&self, cycle: &[MoveId], budget: &Budget) -> Budgeted<Vec<Move>> {
        let mut cases = vec![self.rules[cycle[0]].step.clone()];
        for &rule in &cycle[1..] {
            let mut longer = Vec::new();
            for case in &cases {
                longer.extend(case.then(&self.rules[rule].step, budget)?.0);
            }
            longer.truncate(MAX_CASES);
            cases = longer;
        }
        let mut trimmed = Vec::new();
        for mut case in cases {
            let is_dead = |var| self.system.is_dead(case.to, Moment::Now.of(var));
            case.changed.retain(|&var| !is_dead(var));
            for guard in
                std::mem::take(&mut case.guard).project(&is_dead, Rounding::Inward, budget)?.cells
            {
                let guard = guard.simplified(budget)?;
                trimmed.extend(guard.map(|guard| Move {
                    guard,
                    changed: case.changed.clone(),
                    ..case
                }));
            }
        }
        Ok(trimmed)
    }
}

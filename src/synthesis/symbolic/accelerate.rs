//! Any number of turns of a cycle that adds the same amounts each time, as one move.

use super::moves::{Moment, Move, solved_difference};
use crate::arith::{Budget, Budgeted, Cell, Constraint, Int, Kind, Linear, Rounding, Term, Var};

/// The turns of a cycle that add exactly `steps` to the variables.
#[derive(Clone, Debug)]
pub struct Translation {
    pub cycle: Move,
    /// Where such a turn can start.
    pub guard: Cell,
    /// Of the variables that move. No step mentions one of them.
    pub steps: Vec<(Var, Linear)>,
    /// Every turn of the cycle is such a turn.
    pub is_whole: bool,
}

/// One or more turns of a translation.
pub struct Closure {
    pub moves: Vec<Move>,
    /// The moves reach all that the cycle does, so that they can stand in for it.
    pub is_complete: bool,
}

/// Where turns can follow each other.
struct Repeating {
    guard: Cell,
    /// The inequalities that change from turn to turn, and by how much.
    drifting: Vec<(Constraint, Linear)>,
    /// The guard has every configuration in which turns can follow each other.
    is_all: bool,
}

/// How a sum changes in one turn, provided that the conditions hold.
#[derive(Default)]
struct Drifts {
    /// On the steps alone.
    conditions: Vec<Constraint>,
    /// That no remainder wraps round: these must hold in every turn, like the guard.
    ranges: Vec<(Constraint, Linear)>,
}

/// What the move adds to `var`, where its guard says so in terms of what it does not change.
pub fn step_of(step: &Move, var: Var) -> Option<Linear> {
    if !step.changes(var) {
        return Some(Linear::default());
    }
    solved_difference(&step.guard, var).filter(|sum| !sum.any_var(&|other| step.changes(other)))
}

impl Translation {
    /// The cycle as a translation, if its guard alone makes it one.
    pub fn of(cycle: &Move) -> Option<Translation> {
        let steps = cycle.changed.iter().map(|&var| Some((var, step_of(cycle, var)?)));
        Some(Translation::by(cycle, steps.collect::<Option<_>>()?, true))
    }

    /// The translation that the cycle makes from some configuration in `context`.
    pub fn near(cycle: &Move, context: &Cell, budget: &Budget) -> Budgeted<Option<Translation>> {
        let Some(turn) = context.and(&cycle.guard).simplified(budget)? else { return Ok(None) };
        let solved =
            |&var: &Var| (var, step_of(cycle, var).or_else(|| solved_difference(&turn, var)));
        let solved: Vec<(Var, Option<Linear>)> = cycle.changed.iter().map(solved).collect();
        let is_still = |step: &Option<Linear>| step.as_ref().is_some_and(Linear::is_zero);
        let moves = |var: Var| solved.iter().any(|(own, step)| *own == var && !is_still(step));
        let step = |(var, step): &(Var, Option<Linear>)| {
            let steady = step.clone().filter(|s| !s.any_var(&|v| moves(v) || !Moment::Now.has(v)));
            let sampled = || {
                let point = turn.known_point()?;
                Some((point.get(Moment::Next.of(*var)) - point.get(*var)).into())
            };
            Some((*var, steady.or_else(sampled)?))
        };
        let steps: Option<_> = solved.iter().map(step).collect();
        Ok(steps.map(|steps| Translation::by(cycle, steps, false)))
    }

    fn by(cycle: &Move, mut steps: Vec<(Var, Linear)>, is_whole: bool) -> Translation {
        let guard = cycle.guard.substitute(&|next| {
            let (var, step) = steps.iter().find(|(var, _)| Moment::Next.of(*var) == next)?;
            Some(Linear::from(*var) + step)
        });
        steps.retain(|(_, step)| !step.is_zero());
        Translation { cycle: cycle.clone(), guard, steps, is_whole }
    }

    fn step(&self, var: Var) -> Option<&Linear> {
        self.steps.iter().find(|(own, _)| *own == var).map(|(_, step)| step)
    }

    fn drift(&self, sum: &Linear, drifts: &mut Drifts) -> Option<Linear> {
        let mut total = Linear::default();
        for (term, factor) in sum.terms() {
            if term.any_var(&|var| self.step(var).is_some()) {
                total = total.add_scaled(factor, &self.drift_of_term(term, drifts)?);
            }
        }
        Some(total)
    }

    fn drift_of_term(&self, term: &Term, drifts: &mut Drifts) -> Option<Linear> {
        if let Some(var) = term.as_var() {
            return self.step(var).cloned();
        }
        let (dividend, divisor) = term.as_remainder().filter(|(_, d)| self.is_steady(d))?;
        let mut drift = self.drift(dividend, drifts)?.modulo(divisor);
        match (drift.as_constant(), divisor.as_constant()) {
            (Some(step), Some(modulus)) => drift = step.mod_nearest(modulus).into(),
            (None, Some(_)) => {
                drifts.conditions.push(Constraint::divides(divisor.clone(), drift));
                return Some(Linear::default());
            }
            _ => {}
        }
        if !drift.is_zero() {
            let value = Linear::from(term.clone());
            drifts.ranges.push((Constraint::positive(&(divisor - &value)), -&drift));
            drifts.ranges.push((Constraint::at_least_zero(value), drift.clone()));
        }
        Some(drift)
    }

    fn is_steady(&self, sum: &Linear) -> bool {
        !sum.any_var(&|var| self.step(var).is_some())
    }

    fn repeating(&self) -> Option<Repeating> {
        let (mut drifts, mut drifting) = (Drifts::default(), Vec::new());
        for constraint in self.guard.constraints() {
            let drift = self.drift(&constraint.sum, &mut drifts)?;
            match &constraint.kind {
                Kind::MultipleOf(divisor) if !self.is_steady(divisor) => return None,
                Kind::MultipleOf(divisor) if drift.is_multiple_of(divisor) => {}
                _ if drift.is_zero() => {}
                Kind::AtLeastZero => drifting.push((constraint.clone(), drift)),
                _ => drifts.conditions.push(constraint.with_sum(drift)),
            }
        }
        let is_all = drifts.conditions.is_empty() && drifts.ranges.is_empty();
        drifting.extend(drifts.ranges);
        Some(Repeating { guard: self.guard.clone().with_all(drifts.conditions), drifting, is_all })
    }

    /// Configurations from which the turns can go on for ever.
    pub fn endless(&self) -> Option<Cell> {
        let Repeating { guard, drifting, .. } = self.repeating()?;
        Some(
            guard.with_all(drifting.into_iter().map(|(_, drift)| Constraint::at_least_zero(drift))),
        )
    }

    /// `None` if no two turns can follow each other, or the guard changes in a way that is not linear.
    pub fn closure(&self, budget: &Budget) -> Budgeted<Option<Closure>> {
        let Some(Repeating { guard, drifting, is_all }) = self.repeating() else { return Ok(None) };
        let shifted = guard.substitute(&|var| Some(Linear::from(var) + self.step(var)?));
        if guard.and(&shifted).is_empty(budget)? {
            return Ok(None);
        }
        let mut closure = Closure { moves: Vec::new(), is_complete: self.is_whole && is_all };
        let unit = self.steps.iter().find(|(_, step)| step.as_constant().is_none());
        let Some((_, step)) = unit else {
            if !self.steps.is_empty() {
                self.add_turns(&guard, &drifting, &1.into(), &mut closure, budget)?;
            }
            return Ok(Some(closure));
        };
        let content = step.whole_content();
        let unit = step.map_numbers(|number| number.div_floor(&content));
        for unit in [unit.clone(), -&unit] {
            let guard = guard.clone().with(Constraint::positive(&unit));
            self.add_turns(&guard, &drifting, &unit, &mut closure, budget)?;
        }
        let mut stalled = self.clone();
        stalled.steps.retain(|(_, step)| !step.is_multiple_of(&unit));
        stalled.guard.add(Constraint::zero(unit));
        if !stalled.steps.is_empty() && !stalled.guard.is_empty(budget)? {
            let rest = stalled.closure(budget)?;
            closure.is_complete &= rest.as_ref().is_some_and(|rest| rest.is_complete);
            closure.moves.extend(rest.into_iter().flat_map(|rest| rest.moves));
        }
        Ok(Some(closure))
    }

    /// Adds the moves for any number of turns. The guard is required in the first turn and the
    /// last: it is convex, so it then holds in all.
    fn add_turns(
        &self,
        guard: &Cell,
        drifting: &[(Constraint, Linear)],
        unit: &Linear,
        closure: &mut Closure,
        budget: &Budget,
    ) -> Budgeted<()> {
        if guard.is_empty(budget)? {
            return Ok(());
        }
        // The number of turns times the unit, which stays linear where the unit is not constant.
        let travel = Linear::from(Moment::Midway.of(Var(0)));
        let total = |step: &Linear| match unit.terms().last() {
            Some((term, factor)) if step.is_multiple_of(unit) => {
                travel.scaled(&step.factor_of(term).div_floor(factor))
            }
            _ => travel.quotient(unit).times(step),
        };
        // If no turn changes the guard, zero turns are allowed too, which saves a case.
        let beyond_least = if drifting.is_empty() { travel.clone() } else { &travel - unit };
        let mut relation = guard.clone().with(Constraint::at_least_zero(beyond_least));
        relation.add(Constraint::divides(unit.clone(), travel.clone()));
        for (constraint, drift) in drifting {
            relation.add(constraint.with_sum(&constraint.sum + total(drift) - drift));
        }
        for (var, step) in &self.steps {
            let moved = Linear::from(Moment::Next.of(*var)) - Linear::from(*var);
            relation.add(Constraint::zero(moved.add_scaled(&Int::new(-1), &total(step))));
        }
        let projection =
            relation.project(&|var| Moment::Midway.has(var), Rounding::Inward, budget)?;
        closure.is_complete &= projection.is_exact;
        let changed: Vec<Var> = self.steps.iter().map(|(var, _)| *var).collect();
        for cell in projection.cells {
            let guard = cell.simplified(budget)?;
            let changed = changed.clone();
            closure.moves.extend(guard.map(|guard| Move { guard, changed, ..self.cycle }));
        }
        Ok(())
    }
}

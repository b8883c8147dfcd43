//! Any number of turns of a cycle whose variables are polynomials in that number, as one move.
//!
//! If taking differences from turn to turn comes to zero, Newton's formula gives the value after
//! `k` turns: `f + C(k, 1) * Δf + C(k, 2) * Δ²f + ...`. A guard need not be monotone in `k`, so the
//! cycle is split into phases, in each of which every difference of a guard keeps its sign.

use super::accelerate::Closure;
use super::moves::{Moment, Move};
use crate::arith::{Budget, Budgeted, Cell, Constraint, Int, Kind, Linear, Rounding, Var};

const MAX_DEGREE: usize = 4;
const MAX_PHASES: usize = 8;

/// The turns of the cycle that lie in one phase.
pub struct PhaseSummary {
    pub turn: Move,
    pub closure: Closure,
}

/// A sum, and its differences for as long as they are not zero.
type Differences = Vec<Linear>;

/// The guard of a phase. Each inequality is monotone over its turns.
#[derive(Clone, Default)]
struct Monotone {
    /// What holds in the first turn.
    first: Cell,
    /// The sums that fall, and so must be at least zero in the last turn too.
    falling: Vec<Differences>,
}

/// The phases make up the cycle. There are none if it has no closed form.
pub fn phases(cycle: &Move, budget: &Budget) -> Budgeted<Vec<PhaseSummary>> {
    budget.spend(16 * cycle.guard.constraints().len())?;
    let Some((values, guards)) = recurrences(cycle) else { return Ok(Vec::new()) };
    let mut phases = Vec::new();
    for guard in guards {
        if guard.first.is_empty(budget)? {
            continue;
        }
        let Some(relation) = after_turns(&values, &guard) else { return Ok(Vec::new()) };
        let projection = relation.project(&|v| Moment::Midway.has(v), Rounding::Inward, budget)?;
        let mut closure = Closure { moves: Vec::new(), is_complete: projection.is_exact };
        for cell in projection.cells {
            closure.moves.extend(cell.reduced(budget)?.nonempty(budget)?.map(|it| cycle.with(it)));
        }
        phases.push(PhaseSummary { turn: cycle.with(cycle.guard.and(&guard.first)), closure });
    }
    Ok(phases)
}

/// How each variable gets its value.
enum Recurrence {
    /// It grows by its differences.
    Accumulated(Differences),
    /// Each turn sets it to this sum of other variables.
    Copied(Differences),
}

type Recurrences = Vec<(Var, Recurrence)>;

fn recurrences(cycle: &Move) -> Option<(Recurrences, Vec<Monotone>)> {
    let mut values = Vec::new();
    for &var in &cycle.changed {
        let accumulated = differences(cycle, var.into()).map(Recurrence::Accumulated);
        let copied = || differences(cycle, cycle.value_after(&var.into())?).map(Recurrence::Copied);
        values.push((var, accumulated.or_else(copied)?));
    }
    let guard = cycle.guard.substitute(&|var| {
        Moment::Next.has(var).then(|| cycle.value_after(&Moment::Now.of(var).into()))?
    });
    let mut cases = vec![Monotone { first: guard.clone(), falling: Vec::new() }];
    for constraint in guard.constraints() {
        if !constraint.any_var(&|var| cycle.changes(var)) {
            continue;
        }
        let sums = differences(cycle, constraint.sum.clone())?;
        match &constraint.kind {
            Kind::AtLeastZero => {
                cases = cases.into_iter().flat_map(|case| by_trend(case, sums.clone())).collect();
            }
            Kind::MultipleOf(by) if by.any_var(&|var| cycle.changes(var)) => return None,
            Kind::MultipleOf(by) if sums[1..].iter().all(|sum| sum.is_multiple_of(by)) => {}
            _ if sums.len() == 1 => {}
            _ => return None,
        }
        if cases.len() > MAX_PHASES {
            return None;
        }
    }
    Some((values, cases))
}

fn differences(cycle: &Move, sum: Linear) -> Option<Differences> {
    let mut sums = vec![sum.expanded()?];
    while sums.len() <= MAX_DEGREE + 1 {
        match cycle.drift(sums.last()?)? {
            drift if drift.is_zero() => return Some(sums),
            drift => sums.push(drift),
        }
    }
    None
}

/// The phases in which the first of the sums is at least zero, and is monotone.
fn by_trend(mut case: Monotone, sums: Differences) -> Vec<Monotone> {
    case.first.add(Constraint::at_least_zero(sums[0].clone()));
    match sums.as_slice() {
        _ if case.first.is_void() => Vec::new(),
        [_] => vec![case],
        [_, step] if step.as_constant().is_some_and(Int::is_positive) => vec![case],
        [_, _] => {
            case.falling.push(sums);
            vec![case]
        }
        _ => {
            let mut cases = by_trend(case.clone(), sums[1..].to_vec());
            let mut against: Differences = sums[1..].iter().map(|sum| -sum).collect();
            against[0] = against[0].plus(-1);
            case.falling.push(sums);
            cases.extend(by_trend(case, against));
            cases
        }
    }
}

/// One or more turns, whose number is a [`Moment::Midway`] variable.
fn after_turns(values: &[(Var, Recurrence)], guard: &Monotone) -> Option<Cell> {
    let turns = Linear::from(Moment::Midway.of(Var(0)));
    let before_last = turns.plus(-1);
    let mut relation = guard.first.clone().with(Constraint::positive(&turns));
    for sums in &guard.falling {
        relation.add(Constraint::at_least_zero(newton(sums, &before_last)?.0));
    }
    for (var, value) in values {
        let (multiple, scale) = match value {
            Recurrence::Accumulated(sums) => newton(sums, &turns)?,
            Recurrence::Copied(sums) => newton(sums, &before_last)?,
        };
        relation.add(Constraint::zero(multiple.add_scaled(&-scale, &Moment::Next.of(*var).into())));
    }
    Some(relation)
}

/// The value after so many turns times a factorial, which makes its factors whole, and that factorial.
fn newton(sums: &[Linear], turns: &Linear) -> Option<(Linear, Int)> {
    let (mut total, mut scale) = (sums[0].clone(), Int::ONE);
    let mut falling_power = Linear::from(1);
    for (order, sum) in (1..).zip(&sums[1..]) {
        falling_power = falling_power.times_expanded(&turns.plus(1 - order))?;
        scale = scale * Int::new(order);
        total = total.scaled(&order.into()) + falling_power.times_expanded(sum)?;
    }
    Some((total, scale))
}

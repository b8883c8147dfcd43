//! Brings a variable out of the terms that hold it, so that it can be removed.

use super::{Task, progression};
use crate::arith::{Budget, Budgeted, Cell, Constraint, Int, Linear, Operator, Term, Var};

/// A remainder by at most this is split into its values at once.
const SPLIT_AT_ONCE: i64 = 4;

pub(super) fn eliminate(task: &Task, var: Var, budget: &Budget) -> Budgeted<Option<Vec<Task>>> {
    let cell = &task.cell;
    let cases = |cells: Vec<Cell>| Ok(Some(cells.into_iter().map(|c| task.with_cell(c)).collect()));
    let holders = holders(cell, var);
    let quotient = holders.iter().find(|t| t.is_presburger() && t.as_remainder().is_none());
    if let Some(term) = quotient {
        return Ok(name_quotient(task.clone(), var, term).map(|task| vec![task]));
    }
    let constant = |term: &Term| term.as_remainder()?.1.as_constant().cloned();
    let smallest = holders.iter().filter_map(constant).min().and_then(|modulus| modulus.to_i64());
    let split = |limit| cell.clone().split_remainders(limit, &|sum| sum.mentions(var), budget);
    if smallest.is_some_and(|modulus| modulus <= SPLIT_AT_ONCE) {
        return cases(split(SPLIT_AT_ONCE)?);
    }
    if let Some(cells) = progression::by_window(cell, var, budget)? {
        return cases(cells);
    }
    let divisors =
        || cell.constraints().iter().filter(|c| c.mentions(var)).filter_map(|c| c.divisor());
    let is_simple = |term: &Term| {
        term.as_remainder().is_some_and(|(dividend, divisor)| {
            !divisor.mentions(var) && !dividend.without(&Term::Var(var)).mentions(var)
        })
    };
    if holders.iter().all(is_simple) && !divisors().any(|divisor| divisor.mentions(var)) {
        if let Some(cells) = relate_remainders(cell, var, &holders) {
            return cases(cells);
        }
        let is_alone = holders.len() == 1
            && !cell.constraints().iter().any(|c| c.divisor().is_some() && c.nests(var))
            && (smallest.is_none() || divisors().next().is_none());
        if is_alone && let Some(task) = name_remainder(task.clone(), var, &holders[0]) {
            return Ok(Some(vec![task]));
        }
    }
    match smallest {
        Some(modulus) => cases(split(modulus)?),
        None => Ok(None),
    }
}

/// The terms that have `var` among their operands, inner ones first.
fn holders(cell: &Cell, var: Var) -> Vec<Term> {
    let mut holders: Vec<Term> = Vec::new();
    for constraint in cell.constraints() {
        constraint.each_term(&mut |term| {
            if term.operands().iter().any(|sum| sum.mentions(var)) && !holders.contains(term) {
                holders.push(term.clone());
            }
        });
    }
    holders
}

fn name_quotient(mut task: Task, var: Var, term: &Term) -> Option<Task> {
    let Term::Apply(Operator::Quotient, operands) = term else { return None };
    let quotient = Linear::from(task.fresh_var()?);
    let remainder = &operands[0] - quotient.times(&operands[1]);
    let within =
        [Constraint::positive(&(&operands[1] - &remainder)), Constraint::at_least_zero(remainder)];
    task.cell =
        task.cell.replace(&|other| (other == term).then(|| quotient.clone())).with_all(within);
    task.urgent.push(var);
    Some(task)
}

/// Writes the dividend as a multiple plus a remainder. Only the multiple is then in a congruence.
fn name_remainder(mut task: Task, var: Var, term: &Term) -> Option<Task> {
    let (dividend, divisor) = term.as_remainder()?;
    let (multiple, remainder) = (task.fresh_var()?, task.fresh_var()?);
    let value = Linear::from(remainder);
    task.cell = task.cell.replace(&|other| (other == term).then(|| value.clone())).with_all([
        Constraint::zero(dividend - &value - Linear::from(multiple)),
        Constraint::divides(divisor.clone(), multiple.into()),
        Constraint::positive(&(divisor - &value)),
        Constraint::at_least_zero(value.clone()),
    ]);
    task.urgent.extend([multiple, remainder, var]);
    Some(task)
}

/// Writes one remainder by way of another with the same divisor: it has wrapped once or not at all.
fn relate_remainders(cell: &Cell, var: Var, holders: &[Term]) -> Option<Vec<Cell>> {
    let (first, others) = holders.split_first()?;
    let (dividend, divisor) = first.as_remainder()?;
    others.iter().find_map(|term| {
        let (own, _) = term.as_remainder().filter(|(_, own)| *own == divisor)?;
        let offset = |sign: &Int| own.add_scaled(&-sign, dividend);
        let sign = [1, -1].map(Int::new).into_iter().find(|sign| !offset(sign).mentions(var))?;
        let unwrapped = offset(&sign).remainder(divisor).add_scaled(&sign, &first.clone().into());
        let wrapped = unwrapped.add_scaled(&-&sign, divisor);
        let case = |value: Linear| {
            let within = [
                Constraint::positive(&(divisor - &value)),
                Constraint::at_least_zero(value.clone()),
            ];
            cell.replace(&|other| (other == term).then(|| value.clone())).with_all(within)
        };
        Some(vec![case(unwrapped), case(wrapped)])
    })
}

//! Products, quotients by a variable, and bitwise `and`. No procedure decides these, so a cell is
//! relaxed to linear facts about such terms, and split into cases that give more facts.

mod lemmas;
mod polynomial;
#[cfg(test)]
mod tests;

use super::solve::{Feasibility, solve_relaxed};
use super::{Budget, Budgeted, Cell, Constraint, Linear, Operator, Term, schedule};
use lemmas::Lemmas;
pub(super) use polynomial::constant_residue;

/// How many splits by sign may be stacked.
const MAX_SPLITS: usize = 3;

impl Term {
    /// Whether the solver knows of it only through lemmas.
    pub fn is_nonlinear(&self) -> bool {
        match self {
            Term::Apply(Operator::Product | Operator::BitAnd, _) => true,
            Term::Apply(Operator::Quotient, _) => !self.is_presburger(),
            _ => false,
        }
    }
}

impl Constraint {
    /// Whether it has a [non-linear](Term::is_nonlinear) term at any depth.
    pub fn is_nonlinear(&self) -> bool {
        let mut found = false;
        if !self.is_plain() {
            self.each_term(&mut |term| found |= term.is_nonlinear());
        }
        found
    }
}

impl Cell {
    /// Its equations and inequalities, with more that hold in it and say something of its terms.
    /// `None` if these show it to be empty.
    pub fn linearised(&self, budget: &Budget) -> Budgeted<Option<Vec<Constraint>>> {
        Ok(Lemmas::of(self.constraints(), budget)?.map(|lemmas| lemmas.facts))
    }
}

/// Solves constraints that their plain relaxation has left open, with lemmas and splits by sign.
pub(super) fn solve(constraints: &[Constraint], budget: &Budget) -> Budgeted<Feasibility> {
    let cell = Cell::of(constraints.iter().cloned());
    let verdict = budget.part(schedule::NONLINEAR_CELL, |part| by_cases(cell, 0, part));
    Ok(match verdict {
        Ok(Feasibility::Point(point)) if !constraints.iter().all(|c| c.holds_at(&point)) => {
            Feasibility::Unknown
        }
        verdict => verdict.unwrap_or(Feasibility::Unknown),
    })
}

fn by_cases(mut cell: Cell, splits: usize, budget: &Budget) -> Budgeted<Feasibility> {
    if splits == 0 {
        // An equation that the linear part only implies can be substituted once it is stated.
        let linear = cell.filtered(|c| !c.is_nonlinear()).nonempty(budget)?;
        let Some(linear) = linear else { return Ok(Feasibility::Empty) };
        cell = cell.and(&linear.with_hidden_equations(budget)?);
    }
    let cell = cell.reduced(budget)?;
    if cell.is_void() {
        return Ok(Feasibility::Empty);
    }
    if !cell.constraints().iter().any(Constraint::is_nonlinear) {
        return solve_relaxed(cell.constraints(), &[], budget);
    }
    let Some(lemmas) = Lemmas::of(cell.constraints(), budget)? else {
        return Ok(Feasibility::Empty);
    };
    let verdict = solve_relaxed(cell.constraints(), lemmas.on_operands(), budget)?;
    let (Feasibility::Unknown, Some(pivot), true) = (&verdict, lemmas.pivot, splits < MAX_SPLITS)
    else {
        return Ok(verdict);
    };
    let mut verdict = Feasibility::Empty;
    for sign in Constraint::signs(&pivot) {
        match by_cases(cell.clone().with(sign), splits + 1, budget)? {
            Feasibility::Empty => {}
            Feasibility::Unknown => verdict = Feasibility::Unknown,
            point => return Ok(point),
        }
    }
    Ok(verdict)
}

impl Constraint {
    /// The sum is positive, is negative, or is zero.
    pub fn signs(sum: &Linear) -> [Constraint; 3] {
        [Constraint::positive(sum), Constraint::negative(sum), Constraint::zero(sum.clone())]
    }
}

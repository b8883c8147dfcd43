//! Asks the complete procedure for divisibility about cells that the quick solver left open.

use super::divisibility::{self, Fresh, PadFormula};
use super::{Budget, Cell, Condition, Constraint, Linear, Operator, Set, Term, Var, schedule};

/// The most that one cell may cost. Those that the engine makes are small.
const STEPS_PER_CELL: u64 = 200_000;

impl Set {
    /// The same points. Cells that are proved empty go, and the others get a point if one is found.
    pub fn settled(self, budget: &Budget) -> Set {
        let settle = |cell: Cell| {
            let cell = cell.clone().nonempty(budget).unwrap_or(Some(cell))?;
            if cell.known_point().is_some() {
                return Some(cell);
            }
            let formula = encoded(&cell);
            let share = schedule::SETTLING.at_most(STEPS_PER_CELL);
            match budget.part(share, |part| divisibility::solve(&formula, part)) {
                Ok(point) => point.map(|point| cell.with_hint(point)),
                Err(_) => Some(cell),
            }
        };
        self.into_iter().filter_map(settle).collect()
    }

    /// Without the cells that lie within one with a `gcd` or an `any`. The quick solver cannot
    /// show that.
    pub fn pruned(self, budget: &Budget) -> Set {
        if self.cells().iter().all(|cell| provable_parts(cell).is_empty()) {
            return self;
        }
        self.without_covered(|cell, others| {
            others.iter().flat_map(|other| provable_parts(other)).any(|part| {
                let rest = cell.minus(&part, budget).map(Set::from_iter);
                rest.is_ok_and(|rest| rest.settled(budget).is_empty())
            })
        })
    }
}

/// Parts of the cell that the complete procedure can state: all of one with a `gcd`, and of one
/// with an `any` the parts where its first or its last turn is a witness.
fn provable_parts(cell: &Cell) -> Vec<Cell> {
    for constraint in cell.constraints().iter().filter(|c| !c.is_plain()) {
        if constraint.divisor().is_none()
            && let Some(Term::Apply(Operator::Meets, operands)) = constraint.sum.plus(1).as_term()
            && let [step, target, modulus, limit] = operands.as_slice()
        {
            let rest = cell
                .filtered(|other| other != constraint)
                .with(Constraint::at_least_zero(limit.clone()));
            let hit = |travel: Linear| {
                rest.clone().with(Constraint::divides(modulus.clone(), target - travel))
            };
            return [0.into(), limit - limit.remainder(step)].map(hit).into();
        }
        let mut has_gcd = false;
        constraint.each_term(&mut |term| has_gcd |= matches!(term, Term::Apply(Operator::Gcd, _)));
        if has_gcd {
            return vec![cell.clone()];
        }
    }
    Vec::new()
}

/// The constraints that arithmetic with divisibility can state. Products are left out, so a
/// solution has still to be checked.
fn encoded(cell: &Cell) -> PadFormula {
    let mut fresh = Fresh::starting_at(cell.vars().last().map_or(Var(0), |last| Var(last.0 + 1)));
    let state = |constraint: &Constraint| match constraint.divisor() {
        Some(divisor) if divisor.is_plain() && constraint.sum.is_plain() => {
            Some(PadFormula::Divides(divisor.clone(), constraint.sum.clone()))
        }
        _ => {
            PadFormula::from_condition(&Condition::Compare(constraint.to_comparison()), &mut fresh)
        }
    };
    PadFormula::And(cell.constraints().iter().filter_map(state).collect())
}

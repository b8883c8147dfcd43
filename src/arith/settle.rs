//! Asks the complete procedure for divisibility about cells that the quick solver left open.

use super::divisibility::{self, Formula, Fresh};
use super::{Budget, Cell, Condition, Constraint, Operator, Set, Term, Var};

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
            let steps = STEPS_PER_CELL.min(budget.left() / 2);
            match budget.limited(steps, |part| divisibility::solve(&formula, part)) {
                Ok(point) => point.map(|point| cell.with_hint(point)),
                Err(_) => Some(cell),
            }
        };
        self.into_iter().filter_map(settle).collect()
    }

    /// Without the cells that lie within one with a `gcd`, which the quick solver cannot show.
    pub fn pruned(self, budget: &Budget) -> Set {
        let has_gcd = |cell: &Cell| {
            let mut found = false;
            for constraint in cell.constraints() {
                constraint
                    .each_term(&mut |term| found |= matches!(term, Term::Apply(Operator::Gcd, _)));
            }
            found
        };
        if !self.cells().iter().any(has_gcd) {
            return self;
        }
        self.without_covered(|cell, others| {
            others.iter().filter(|other| has_gcd(other)).any(|other| {
                let rest = cell.minus(other, budget).map(Set::from_iter);
                rest.is_ok_and(|rest| rest.settled(budget).is_empty())
            })
        })
    }
}

/// The constraints that arithmetic with divisibility can state. Products are left out, so a
/// solution has still to be checked.
fn encoded(cell: &Cell) -> Formula {
    let mut fresh = Fresh::starting_at(cell.vars().last().map_or(Var(0), |last| Var(last.0 + 1)));
    let state = |constraint: &Constraint| match constraint.divisor() {
        Some(divisor) if divisor.is_plain() && constraint.sum.is_plain() => {
            Some(Formula::Divides(divisor.clone(), constraint.sum.clone()))
        }
        _ => Formula::from_condition(&Condition::Compare(constraint.to_comparison()), &mut fresh),
    };
    Formula::And(cell.constraints().iter().filter_map(state).collect())
}

//! The part of a system that lies in Presburger arithmetic.

use super::lattice::primitive_part;
use super::system::System;
use crate::arith::{Budget, Budgeted, Cell, Constraint, Int, Linear, Valuation};

/// A point that meets the system's linear constraints, those with a constant divisor, and some more
/// `bounds`. Of a symbolic divisor only its constant factor counts.
pub fn sample(system: &System, bounds: &[Linear], budget: &Budget) -> Budgeted<Option<Valuation>> {
    let count = system.bounds.len() + system.signed.len();
    budget.spend(2 * system.cost() + count * count / 8)?;
    let bounds = system.bounds.iter().chain(bounds).cloned().map(Constraint::at_least_zero);
    let mut cell = Cell::of(bounds.chain(system.equations.iter().cloned().map(Constraint::zero)));
    for atom in &system.signed {
        let (modulus, _) = primitive_part(&atom.divisor);
        if atom.holds && modulus > Int::ONE {
            cell.add(Constraint::divides(modulus.into(), atom.dividend.clone()));
        } else if !atom.holds && !atom.is_symbolic() {
            cell.add(Constraint::positive(&atom.dividend.remainder(&atom.divisor)));
        }
    }
    let point = |cell: Cell| cell.known_point().cloned().expect("Presburger cells are decided");
    Ok(cell.nonempty(budget)?.map(point))
}

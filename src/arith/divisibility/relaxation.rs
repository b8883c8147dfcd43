//! The part of a system that lies in Presburger arithmetic.

use super::cost;
use super::formula::variables_of;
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
    let price = step_price(&cell);
    let allowed = budget.left() / price;
    let part = Budget::new(allowed);
    let found = cell.nonempty(&part);
    budget.spend(((allowed - part.left()) * price) as usize)?;
    Ok(found?.map(point))
}

/// What one step on a constraint of this cell costs. Cells are priced for few, short numbers.
fn step_price(cell: &Cell) -> u64 {
    let sums = cell.constraints().iter().map(|constraint| &constraint.sum);
    let longest = sums.clone().flat_map(Linear::terms).map(|(_, factor)| cost::of_number(factor));
    let width = if cell.constraints().len() < 8 { 0 } else { variables_of(sums).len() };
    let longest = longest.max().unwrap_or(1);
    // Long numbers grow further as variables are eliminated.
    ((1 + width.saturating_sub(6) / 2) * longest.saturating_mul(1 + longest / 200)) as u64
}

//! A formula with one alternative for each cell.

use super::atom::Atom;
use super::formula::{Formula, Junction};
use super::scope::Scope;
use crate::arith::Cell;

/// The cells as they are. This takes no search, and so no budget.
pub fn transcribe(cells: &[Cell], scope: &Scope) -> Formula<Atom> {
    let conjunction = |cell: &Cell| {
        let own = cell.constraints().iter().filter(|c| !scope.domain.constraints().contains(c));
        let mut atoms: Vec<Atom> = own.map(Atom::of).collect();
        atoms.sort_by_cached_key(|atom| (scope.stage(&atom.test), atom.test.clone()));
        Formula::join(Junction::And, atoms.into_iter().map(Formula::Leaf))
    };
    Formula::join(Junction::Or, cells.iter().map(conjunction))
}

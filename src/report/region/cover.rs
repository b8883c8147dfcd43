//! Formulas with one alternative for each cell, for when the search for a better one gives up.

use super::atom::{Atom, Test};
use super::formula::{Formula, Junction};
use super::scope::Scope;
use crate::arith::{Budget, Budgeted, Cell, Constraint};

/// The cells as they are. This takes no search, and so no budget.
pub fn transcribe(cells: &[Cell], scope: &Scope) -> Formula<Atom> {
    let mut alternatives: Vec<(Vec<Atom>, Option<Test>)> = Vec::new();
    for cell in cells {
        let own = cell.constraints().iter().filter(|c| !scope.domain.constraints().contains(c));
        let mut atoms: Vec<Atom> = own.map(Atom::of).collect();
        let is_listing = |atom: &Atom| matches!(atom.test, Test::Among(..));
        atoms.sort_by_cached_key(|atom| (scope.stage(&atom.test), atom.test.clone()));
        let last = atoms.pop_if(|atom| is_listing(atom)).map(|atom| atom.test);
        alternatives.push((atoms, last));
    }
    alternatives.sort_by(|a, b| (a.0.len(), a).cmp(&(b.0.len(), b)));
    // Cells that differ only in the value of their last form become one `in (...)`.
    alternatives.dedup_by(|next, kept| match (&mut kept.1, &mut next.1) {
        (Some(Test::Among(form, values)), Some(Test::Among(same, more)))
            if form == same && kept.0 == next.0 =>
        {
            values.append(more);
            values.dedup();
            true
        }
        _ => false,
    });
    let conjunction = |(atoms, last): (Vec<Atom>, Option<Test>)| {
        let last = last.map(|test| Atom { test, is_negated: false });
        Formula::join(Junction::And, atoms.into_iter().chain(last).map(Formula::Leaf))
    };
    Formula::join(Junction::Or, alternatives.into_iter().map(conjunction))
}

/// Drops the constraints that are not needed to keep off `others`, and the cells that then lie in
/// another. Where the budget ends, the cells are still the same set.
pub fn grow(
    cells: &mut Vec<Cell>,
    others: &[Cell],
    scope: &Scope,
    budget: &Budget,
) -> Budgeted<()> {
    cells.sort_by_key(|cell| cell.constraints().len());
    let mut index = 0;
    while index < cells.len() {
        let grown = grown(&cells[index], others, scope, budget)?;
        cells[index] = grown.clone();
        for other in (0..cells.len()).rev() {
            if other != index && cells[other].is_within(&grown, budget)? {
                cells.remove(other);
                index -= usize::from(other < index);
            }
        }
        index += 1;
    }
    Ok(())
}

fn grown(cell: &Cell, others: &[Cell], scope: &Scope, budget: &Budget) -> Budgeted<Cell> {
    let mut grown = cell.clone();
    let is_fixed = |c: &Constraint| scope.domain.constraints().contains(c) || scope.is_none_test(c);
    'constraints: for constraint in cell.constraints().iter().rev().filter(|c| !is_fixed(c)) {
        let wider = grown.filtered(|own| own != constraint).and(&scope.domain);
        for other in others {
            if !other.and(&wider).is_empty(budget)? {
                continue 'constraints;
            }
        }
        grown = wider;
    }
    Ok(grown)
}

//! Writes cells as they are, with common atoms factored out. This takes no search, and so no
//! budget.

use std::collections::{BTreeMap, BTreeSet};

use super::atom::{Atom, Predicate, modulus};
use super::formula::{BoolExpr, Junction};
use super::scope::ParameterScope;
use crate::arith::{Cell, Int, Linear};

/// Cases within cases are hard to follow past this depth.
const MAX_CASE_DEPTH: usize = 2;
/// Each case takes a pass over the alternatives that are left.
const MAX_CASES: usize = 24;

/// Atoms that all hold, each after its guards. No alternative guards another.
type Alternative = Vec<Atom>;

pub fn transcribe(cells: &[Cell], scope: &ParameterScope) -> BoolExpr<Atom> {
    let alternative = |cell: &Cell| {
        let own = cell.constraints().iter().filter(|c| !scope.domain.constraints().contains(c));
        let mut atoms: Alternative = own.map(Atom::of).collect();
        atoms.sort_by_cached_key(|atom| (scope.stage(&atom.test), atom.test.clone()));
        atoms
    };
    let mut alternatives: Vec<Alternative> = cells.iter().map(alternative).collect();
    let forms: BTreeSet<Linear> =
        alternatives.iter().flatten().filter_map(listed).cloned().collect();
    for form in forms.iter().rev() {
        alternatives = gathered(alternatives, form, scope);
    }
    alternatives.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    let ways = (0..=MAX_CASE_DEPTH).map(|depth| in_cases(alternatives.clone(), depth, scope));
    ways.reduce(|flatter, deeper| scope.shorter(flatter, deeper)).expect("one way has no cases")
}

/// The form whose values the atom lists.
fn listed(atom: &Atom) -> Option<&Linear> {
    match &atom.test {
        Predicate::Among(form, _) => Some(form),
        _ => None,
    }
}

/// Alternatives that differ only in the value of `form` become one, with an `in (...)`.
fn gathered(
    alternatives: Vec<Alternative>,
    form: &Linear,
    scope: &ParameterScope,
) -> Vec<Alternative> {
    let mut groups: BTreeMap<(Alternative, usize), BTreeSet<Int>> = BTreeMap::new();
    let mut result = Vec::new();
    for mut atoms in alternatives {
        let Some(index) = atoms.iter().position(|atom| listed(atom) == Some(form)) else {
            result.push(atoms);
            continue;
        };
        if let Predicate::Among(_, values) = atoms.remove(index).test {
            groups.entry((atoms, index)).or_default().extend(values);
        }
    }
    for ((mut atoms, index), values) in groups {
        let has_every_residue = modulus(form) == Some(&Int::new(values.len() as i64));
        let test = Predicate::Among(form.clone(), Vec::from_iter(values));
        if !has_every_residue || !scope.hazards(&test).is_empty() {
            atoms.insert(index, Atom { test, is_negated: false });
        }
        result.push(atoms);
    }
    result
}

/// Turns `a and b or a and c` into `a and (b or c)`, at most `depth` times within itself.
fn in_cases(
    alternatives: Vec<Alternative>,
    depth: usize,
    scope: &ParameterScope,
) -> BoolExpr<Atom> {
    let mut cases: Vec<(Atom, Vec<Alternative>)> = Vec::new();
    let mut rest = alternatives;
    while depth > 0
        && cases.len() < MAX_CASES
        && let Some(shared) = commonest(&rest, scope)
    {
        let shares = |atoms: &mut Alternative| openers(atoms, scope).any(|atom| *atom == shared);
        let mut inner: Vec<Alternative> = rest.extract_if(.., shares).collect();
        inner.iter_mut().for_each(|atoms| atoms.retain(|atom| *atom != shared));
        cases.push((shared, inner));
    }
    let plain = rest.into_iter().map(|atoms| all(atoms, None));
    let cases = cases
        .into_iter()
        .map(|(shared, inner)| all(vec![shared], Some(in_cases(inner, depth - 1, scope))));
    BoolExpr::join(Junction::Or, plain.chain(cases))
}

fn all(atoms: Alternative, last: Option<BoolExpr<Atom>>) -> BoolExpr<Atom> {
    BoolExpr::join(Junction::And, atoms.into_iter().map(BoolExpr::Leaf).chain(last))
}

/// The atoms that may be evaluated first, since they need no guard that is still among the rest.
fn openers<'a>(atoms: &'a [Atom], scope: &'a ParameterScope) -> impl Iterator<Item = &'a Atom> {
    let (first, others) = atoms.split_at(atoms.len().min(1));
    first.iter().chain(others.iter().filter(|atom| scope.hazards(&atom.test).is_empty()))
}

/// The opener that most alternatives have, if that is more than one.
fn commonest(alternatives: &[Alternative], scope: &ParameterScope) -> Option<Atom> {
    let mut counts: BTreeMap<&Atom, usize> = BTreeMap::new();
    for atom in alternatives.iter().flat_map(|atoms| openers(atoms, scope)) {
        *counts.entry(atom).or_default() += 1;
    }
    let (atom, count) = counts.into_iter().max_by_key(|&(_, count)| count)?;
    (count > 1).then(|| atom.clone())
}

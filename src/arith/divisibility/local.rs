//! Solves divisibilities in the `p`-adic integers, with no divisor zero.
//!
//! There `f | g` says that `p` is in `g` at least as often as in `f`. The search starts by hoping
//! that `p` is in no divisor. Where the divisors cannot all avoid it, one of them takes one more
//! factor `p`, and so must its dividend: two linear congruences, solved by substitution.

use std::collections::{BTreeMap, BTreeSet};

use super::cost;
use super::formula::variables_of;
use super::system::{Divisibility, substitute};
use crate::arith::{Budget, Budgeted, Int, Linear, Term, Valuation, Var};

/// Every point that agrees with `point` modulo `modulus`, a power of `prime`, is a solution.
#[derive(Clone)]
pub struct Residue {
    pub prime: Int,
    pub modulus: Int,
    pub point: Valuation,
}

pub fn solve(atoms: Vec<Divisibility>, prime: &Int, budget: &Budget) -> Budgeted<Option<Residue>> {
    let variables = variables_of(atoms.iter().flat_map(Divisibility::sums));
    let deepest = depth_limit(&atoms, variables.len(), prime);
    let origin = variables.into_iter().map(|var| (var, var.into())).collect();
    let mut pending = vec![Coset { depths: vec![0; atoms.len()], atoms, origin }];
    let mut seen = BTreeSet::new();
    while let Some(coset) = pending.pop() {
        budget.spend(2 * coset.cost())?;
        let reduce = |atom: &Divisibility| atom.divisor.map_numbers(|n| n.mod_floor(prime));
        let divisors: Vec<Linear> = coset.atoms.iter().map(reduce).collect();
        let culprits = match avoid(&divisors, prime, budget)? {
            Ok(point) => return Ok(Some(coset.residue(&point, prime))),
            Err(culprits) => culprits,
        };
        for culprit in culprits {
            budget.spend(coset.cost())?;
            let mut deeper = coset.clone();
            deeper.depths[culprit] += 1;
            if u64::from(deeper.depths[culprit]) <= deepest
                && seen.insert(deeper.depths.clone())
                && deeper.divide(culprit, prime, budget)?
            {
                pending.push(deeper);
            }
        }
    }
    Ok(None)
}

/// How often, at most, `prime` is in a divisor of the simplest solution.
///
/// Sort the divisors by that count. A gap wider than the count in any minor of the system can be
/// narrowed, by moving away from a nearby point where all the sums above the gap vanish. A minor
/// is at most the product of the lengths of its rows.
fn depth_limit(atoms: &[Divisibility], variables: usize, prime: &Int) -> u64 {
    let length =
        |sum: &Linear| sum.terms().iter().fold(sum.constant().abs(), |l, (_, f)| l + f.abs());
    let mut bits: Vec<u64> =
        atoms.iter().flat_map(Divisibility::sums).map(|s| length(s).bits()).collect();
    bits.sort_unstable();
    let minor_bits: u64 = bits.iter().rev().take(variables + 1).sum();
    atoms.len() as u64 * (minor_bits / (prime.bits() - 1) + 1)
}

/// The points at which each divisibility has both sides divisible by `p` to its depth.
#[derive(Clone)]
struct Coset {
    depths: Vec<u32>,
    /// In the coordinates of the coset, and with those powers divided out.
    atoms: Vec<Divisibility>,
    /// The original variables in the coordinates of the coset.
    origin: Vec<(Var, Linear)>,
}

impl Coset {
    fn cost(&self) -> usize {
        let origin = self.origin.iter().map(|(_, sum)| sum);
        1 + cost::of_sums(self.atoms.iter().flat_map(Divisibility::sums).chain(origin))
    }

    /// Takes a factor `prime` out of both sides of one divisibility, if some point allows it.
    fn divide(&mut self, index: usize, prime: &Int, budget: &Budget) -> Budgeted<bool> {
        for side in 0..2 {
            let sum = self.atoms[index].sums()[side].map_numbers(|n| n.mod_floor(prime));
            if sum.is_zero() {
                continue;
            }
            let Some((var, root)) = root(&sum, prime, budget)? else { return Ok(false) };
            let image = root.add_scaled(prime, &var.into());
            let atoms = self.atoms.iter_mut().flat_map(|a| [&mut a.divisor, &mut a.dividend]);
            let mut sums = atoms.chain(self.origin.iter_mut().map(|(_, sum)| sum));
            sums.try_for_each(|sum| substitute(sum, var, &image, budget))?;
        }
        let Divisibility { divisor, dividend, .. } = &mut self.atoms[index];
        for sum in [divisor, dividend] {
            *sum = sum.map_numbers(|number| number.div_floor(prime));
        }
        Ok(true)
    }

    fn residue(&self, point: &Valuation, prime: &Int) -> Residue {
        let modulus = prime.pow(self.depths.iter().max().map_or(0, |depth| depth + 1));
        let point = self.origin.iter().map(|(var, sum)| (*var, point.of(sum))).collect();
        Residue { prime: prime.clone(), modulus, point }
    }
}

/// The last variable of a reduced sum, and the value modulo `prime` that makes the sum vanish.
fn root(sum: &Linear, prime: &Int, budget: &Budget) -> Budgeted<Option<(Var, Linear)>> {
    let Some((term @ Term::Var(var), factor)) = sum.terms().last() else { return Ok(None) };
    budget.spend(cost::of_bezout(factor, prime) + cost::of_sum(sum))?;
    let (_, inverse, _) = factor.bezout(prime);
    Ok(Some((*var, sum.without(term).map_numbers(|n| (-n * &inverse).mod_nearest(prime)))))
}

/// A point where none of the reduced sums vanishes, or else a few of them that leave no such point.
fn avoid(sums: &[Linear], prime: &Int, budget: &Budget) -> Budgeted<Result<Valuation, Vec<usize>>> {
    if let Some(forced) = sums.iter().position(Linear::is_zero) {
        return Ok(Err(vec![forced]));
    }
    let among = |chosen: &[usize]| point_off(chosen.iter().map(|&i| &sums[i]), prime, budget);
    let mut culprits: Vec<usize> = (0..sums.len()).collect();
    if let Some(point) = among(&culprits)? {
        return Ok(Ok(point));
    }
    for place in (0..culprits.len()).rev() {
        let culprit = culprits.remove(place);
        if among(&culprits)?.is_some() {
            culprits.insert(place, culprit);
        }
    }
    Ok(Err(culprits))
}

/// Searches variable by variable. It never backtracks if `prime` exceeds the number of sums.
fn point_off<'a>(
    sums: impl Iterator<Item = &'a Linear>,
    prime: &Int,
    budget: &Budget,
) -> Budgeted<Option<Valuation>> {
    let mut by_last: BTreeMap<Var, Vec<&Linear>> = BTreeMap::new();
    for sum in sums {
        budget.spend(cost::of_sum(sum))?;
        sum.each_var(&mut |var| _ = by_last.entry(var).or_default());
        if let Some((Term::Var(last), _)) = sum.terms().last() {
            by_last.entry(*last).or_default().push(sum);
        }
    }
    let levels: Vec<_> = by_last.into_iter().collect();
    let (mut point, mut level) = (Valuation::default(), 0);
    while let Some((var, sums)) = levels.get(level) {
        budget.spend(1 + cost::of_sums(sums.iter().copied()))?;
        if point.get(*var) == *prime {
            point.set(*var, Int::ZERO);
            let Some(previous) = level.checked_sub(1) else { return Ok(None) };
            level = previous;
        } else if sums.iter().all(|sum| !prime.divides(&point.of(sum))) {
            level += 1;
            continue;
        }
        let var = levels[level].0;
        point.set(var, point.get(var) + Int::ONE);
    }
    Ok(Some(point))
}

//! Builds a solution of an increasing system by the Chinese remainder theorem.
//!
//! Such a system has a solution if it has one in the `p`-adic integers for every prime `p`, and
//! all but a few primes do no harm when the values are in general position. Those few are not
//! listed beforehand: a prime is solved for when it first makes two congruences clash.

use super::decide::Answer;
use super::lattice::primitive_part;
use super::local::{self, Residue};
use super::order::{DivisorModule, Layer};
use super::system::{Divisibility, System};
use super::{cost, primes};
use crate::arith::{Budget, Budgeted, Int, Linear, Valuation};

/// A negated divisibility whose divisor must divide `multiplier` times its dividend, so that only
/// a prime of `multiplier` can make it hold. Any other holds in general position.
pub struct Tie<'a> {
    atom: &'a Divisibility,
    multiplier: Int,
}

/// The ties of a system, or `None` if a divisibility that it denies follows from the others.
pub fn ties<'a>(
    system: &'a System,
    modules: &[DivisorModule],
    budget: &Budget,
) -> Budgeted<Option<Vec<Tie<'a>>>> {
    let mut ties = Vec::new();
    for atom in system.signed.iter().filter(|atom| !atom.holds) {
        budget.spend(modules.len() + cost::of_sum(&atom.divisor))?;
        let (content, divisor) = primitive_part(&atom.divisor);
        let multiplier = match modules.iter().find(|module| module.divisor == divisor) {
            Some(module) => module.multiples.multiplier(&atom.dividend, budget)?,
            None => Some(Int::ONE),
        };
        ties.extend(multiplier.map(|multiplier| Tie { atom, multiplier: multiplier * content }));
    }
    Ok(ties.iter().all(|tie| !tie.multiplier.is_one()).then_some(ties))
}

/// A solution of the system, which is increasing in the order of the `layers`.
pub fn build(system: &System, layers: &[Layer], ties: &[Tie], budget: &Budget) -> Answer {
    let builder = WitnessBuilder { system, layers, budget };
    if let Ok(point) = builder.attempt(&[], &mut Spread::default())?
        && system.holds_at(&point, budget)?
    {
        return Ok(Some(point));
    }
    let Some(mut residues) = builder.untie(ties)? else { return Ok(None) };
    let mut spread = Spread::default();
    loop {
        match builder.attempt(&residues, &mut spread)? {
            Ok(point) if system.holds_at(&point, budget)? => return Ok(Some(point)),
            Ok(_) => spread.widen(),
            Err(clash) => {
                let prime = primes::some_factor(&clash, budget)?;
                let Some(residue) = builder.solve_at(&prime, &[])? else { return Ok(None) };
                residues.push(residue);
                spread.widen();
            }
        }
    }
}

/// A repeatable source of offsets, which puts the values in general position as it widens.
#[derive(Default)]
struct Spread {
    state: u64,
    width: u64,
}

impl Spread {
    fn widen(&mut self) {
        self.width += 1 + self.width / 2;
        self.width = self.width.min(1 << 31);
    }

    fn next(&mut self) -> Int {
        // Knuth's linear congruential generator, whose high bits are the good ones.
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        Int::new(((self.state >> 32) % (self.width + 1)) as i64)
    }
}

struct WitnessBuilder<'a> {
    system: &'a System,
    layers: &'a [Layer],
    budget: &'a Budget,
}

/// Primes that are to show why a divisibility fails.
type Reasons<'a> = Vec<(Int, &'a Divisibility)>;

impl WitnessBuilder<'_> {
    /// Finds a prime for each tie, and residues that suit all the ties that share a prime.
    fn untie(&self, ties: &[Tie]) -> Budgeted<Option<Vec<Residue>>> {
        let mut pending: Vec<(Reasons, Vec<Residue>)> = vec![Default::default()];
        while let Some((reasons, residues)) = pending.pop() {
            let Some(tie) = ties.get(reasons.len()) else { return Ok(Some(residues)) };
            for prime in primes::factors(&tie.multiplier, self.budget)?.into_keys().rev() {
                self.budget.spend((1 + residues.len()) * self.system.cost())?;
                let mut reasons = reasons.clone();
                reasons.push((prime.clone(), tie.atom));
                if let Some(residue) = self.solve_at(&prime, &reasons)? {
                    let others = residues.iter().filter(|other| other.prime != prime).cloned();
                    pending.push((reasons, others.chain([residue]).collect()));
                }
            }
        }
        Ok(None)
    }

    fn solve_at(&self, prime: &Int, reasons: &[(Int, &Divisibility)]) -> Budgeted<Option<Residue>> {
        let denied = reasons.iter().filter(|(own, _)| own == prime);
        // The prime is more often in `f` than in `g` just when `p * g` divides `f` locally.
        let denied =
            denied.map(|(_, a)| Divisibility::new(a.dividend.scaled(prime), a.divisor.clone()));
        let asserted = self.system.signed.iter().filter(|atom| atom.holds).cloned();
        local::solve(asserted.chain(denied).collect(), prime, self.budget)
    }

    /// Gives each variable in turn a value that meets its bounds and congruences. Where there is
    /// none, gives a number whose primes are to blame.
    fn attempt(
        &self,
        residues: &[Residue],
        spread: &mut Spread,
    ) -> Budgeted<Result<Valuation, Int>> {
        let residues = self.in_last_coordinates(residues)?;
        let mut point = Valuation::default();
        for layer in self.layers.iter().rev() {
            let mut class = ResidueClass { member: Int::ZERO, modulus: Int::ONE };
            let local = residues.iter().map(|residue| {
                let offset = Linear::from(layer.var).plus(-residue.point.get(layer.var));
                Divisibility::new(residue.modulus.clone().into(), offset)
            });
            for atom in local.chain(layer.congruences.iter().cloned()) {
                self.budget.spend(point.cost_of(&atom.divisor) + point.cost_of(&atom.dividend))?;
                let factor = atom.dividend.coefficient(layer.var) * &layer.direction;
                let (modulus, rest) = (point.of(&atom.divisor), point.of(&atom.dividend));
                if let Some(clash) = class.restrict(&modulus, &factor, &rest, self.budget)? {
                    return Ok(Err(clash));
                }
            }
            let mut least = Int::ZERO;
            for bound in &layer.bounds {
                self.budget.spend(point.cost_of(bound))?;
                least = least.max((-point.of(bound)).div_ceil(&bound.coefficient(layer.var).abs()));
            }
            let first = (class.member - &least).mod_floor(&class.modulus) + least;
            point.set(layer.var, (first + class.modulus * spread.next()) * &layer.direction);
            for shear in layer.shears.iter().rev() {
                self.budget.spend(point.cost_of(&shear.offset))?;
                point.set(shear.var, point.get(shear.var) + point.of(&shear.offset));
            }
        }
        Ok(Ok(point))
    }

    fn in_last_coordinates(&self, residues: &[Residue]) -> Budgeted<Vec<Residue>> {
        self.budget.spend((1 + residues.len()) * self.layers.len())?;
        let mut residues = residues.to_vec();
        for Residue { point, .. } in &mut residues {
            for shear in self.layers.iter().flat_map(|layer| &layer.shears) {
                self.budget.spend(point.cost_of(&shear.offset))?;
                point.set(shear.var, point.get(shear.var) - point.of(&shear.offset));
            }
        }
        Ok(residues)
    }
}

/// A residue class.
struct ResidueClass {
    member: Int,
    modulus: Int,
}

impl ResidueClass {
    /// Keeps the `x` for which `modulus | factor * x + rest`. If there is none, gives a number
    /// whose primes are to blame.
    fn restrict(
        &mut self,
        modulus: &Int,
        factor: &Int,
        rest: &Int,
        budget: &Budget,
    ) -> Budgeted<Option<Int>> {
        budget.spend(2 * (cost::of_number(&self.modulus) + cost::of_number(modulus)))?;
        let step = (factor * &self.modulus).mod_floor(modulus);
        let gap = (-(factor * &self.member + rest)).mod_floor(modulus);
        budget.spend(cost::of_bezout(&step, modulus))?;
        let (gcd, inverse, _) = step.bezout(modulus);
        if !gcd.divides(&gap) {
            return Ok(Some(gcd.div_floor(&gcd.gcd(&gap))));
        }
        let period = modulus.div_floor(&gcd);
        self.member += &(&self.modulus * (gap.div_floor(&gcd) * inverse).mod_floor(&period));
        self.modulus = &self.modulus * period;
        Ok(None)
    }
}

//! The predicates that a short formula for a region may use: those of its cells, and variants of
//! them.

use super::atom::{Atom, Predicate, modulus};
use super::sides::Sides;
use crate::arith::{Cell, Constraint, Int, Kind, Linear, Term};
use crate::text::spelling::upright;

/// The most values that one `in (...)` chooses from, and so the largest period that is listed.
pub const MAX_VALUES: usize = 64;
/// Between two bounds that are at most this far apart, each value may be named.
const NARROW: i64 = 3;

#[derive(Default)]
pub struct Vocabulary {
    /// Each stands for `form >= bound`.
    bounds: Vec<(Linear, Int)>,
    /// Each is a sum and a small modulus.
    periods: Vec<(Linear, i64)>,
    others: Vec<Predicate>,
}

impl Vocabulary {
    pub fn of(sides: &Sides) -> Vocabulary {
        let mut constraints: Vec<&Constraint> =
            sides.cells().flat_map(|c| c.constraints()).collect();
        constraints.sort_unstable();
        constraints.dedup();
        let mut vocabulary = Vocabulary::default();
        for constraint in constraints {
            vocabulary.add(Atom::of(constraint).test);
        }
        for constraint in sides.cells().flat_map(tightened) {
            vocabulary.add(Atom::of(&constraint).test);
        }
        vocabulary
    }

    pub fn bounds(&self) -> &[(Linear, Int)] {
        &self.bounds
    }

    pub fn add(&mut self, test: Predicate) {
        test.sums().for_each(|sum| self.add_periods(sum));
        match test {
            Predicate::AtLeast(form, bound) => self.add_bound(form, bound),
            Predicate::Among(form, _) if listed_period(&form).is_some() => {}
            Predicate::Among(form, values) => {
                let ends = values.into_iter().flat_map(|value| [&value + Int::ONE, value]);
                self.bounds.extend(ends.map(|bound| (form.clone(), bound)));
            }
            Predicate::Multiple(sum, divisor) => {
                // The guard `divisor != 0`.
                let guard = upright(&divisor);
                self.add(Predicate::Among(guard.with_constant(Int::ZERO), vec![-guard.constant()]));
                if sum.as_constant().is_none() {
                    self.others.push(Predicate::SameSign(sum.clone(), divisor.clone()));
                }
                self.others.push(Predicate::Multiple(sum, divisor));
            }
            Predicate::SameSign(..) => self.others.push(test),
        }
    }

    fn add_periods(&mut self, sum: &Linear) {
        sum.each_term(&mut |term| {
            if let Some((dividend, _)) = term.as_remainder()
                && let Some(period) = listed_period(&term.clone().into())
            {
                self.periods.push((upright(&dividend.with_constant(Int::ZERO)), period));
            }
        });
    }

    fn add_bound(&mut self, form: Linear, bound: Int) {
        if let Some((term, factor)) = form.terms().last()
            && let Some((sum, divisor)) = term.as_remainder().filter(|_| factor.is_one())
        {
            self.add_views(sum, divisor, &(-form.without(term)).plus(bound.clone()));
        }
        self.bounds.push((form, bound));
    }

    /// Adds the equivalents of `sum % divisor >= least` that count from either end of that range of
    /// remainders.
    fn add_views(&mut self, sum: &Linear, divisor: &Linear, least: &Linear) {
        if divisor.as_constant().is_none() && *least == 1.into() {
            self.add(Predicate::multiple(sum, divisor));
        }
        let (rest, shifted) = (divisor - least, sum - least);
        let mirrored = |sum: &Linear| (-sum).plus(-1);
        for (sum, bound) in [(mirrored(&shifted), least), (mirrored(sum), &rest), (shifted, &rest)]
        {
            let form = sum.remainder(divisor);
            let dividend =
                form.as_term().and_then(Term::as_remainder).map(|(dividend, _)| dividend);
            if dividend.is_some_and(|dividend| dividend.constant().is_zero())
                && let Some(bound) = bound.as_constant()
            {
                self.bounds.push((form, bound.clone()));
            }
        }
    }

    /// Tests on one form stand together. An `Among` lists all the values to choose from.
    pub fn into_tests(mut self) -> Vec<Predicate> {
        let mut tests = self.residues();
        self.bounds.sort_unstable();
        self.bounds.dedup();
        for bounds in self.bounds.chunk_by(|a, b| a.0 == b.0) {
            let form = &bounds[0].0;
            tests.extend(
                bounds.iter().map(|(_, bound)| Predicate::AtLeast(form.clone(), bound.clone())),
            );
            if listed_period(form).is_none() {
                let values: Vec<Int> =
                    bounds.windows(2).flat_map(|b| narrow(&b[0].1, &b[1].1)).collect();
                tests.extend(
                    values.chunks(MAX_VALUES).map(|v| Predicate::Among(form.clone(), v.to_vec())),
                );
            }
        }
        tests.append(&mut self.others);
        tests.sort_unstable_by(|a, b| (a.sums().next(), a).cmp(&(b.sums().next(), b)));
        tests.dedup();
        tests
    }

    /// For each sum, its remainders by the moduli that occur, by their lcm, and by their divisors.
    fn residues(&mut self) -> Vec<Predicate> {
        self.periods.sort_unstable();
        self.periods.dedup();
        let mut tests = Vec::new();
        for periods in self.periods.chunk_by(|a, b| a.0 == b.0) {
            let common =
                periods.iter().fold(Int::ONE, |lcm, (_, period)| lcm.lcm(&(*period).into()));
            for period in (2..=MAX_VALUES as i64).filter(|&p| Int::new(p).divides(&common)) {
                let sum = upright(&periods[0].0.modulo(&period.into()));
                let form = sum.remainder(&period.into());
                if listed_period(&form) == Some(period) {
                    tests.push(Predicate::Among(form, (0..period).map(Int::new).collect()));
                }
            }
        }
        tests
    }
}

/// The bounds of a cell that its congruences move, such as `n >= 0` for `n >= -4 and n % 5 == 0`.
fn tightened(cell: &Cell) -> Vec<Constraint> {
    let mut moved = Vec::new();
    for congruence in cell.constraints().iter().filter(|c| c.is_plain()) {
        let Some(modulus) = congruence.divisor() else { continue };
        for bound in cell.constraints().iter().filter(|c| c.kind == Kind::AtLeastZero) {
            let views = [&bound.sum - &congruence.sum, &bound.sum + &congruence.sum];
            let least = views.iter().find_map(|view| view.modulo(modulus).as_constant().cloned());
            moved.extend(least.map(|least| bound.with_sum(bound.sum.plus(-least))));
        }
    }
    moved
}

/// The modulus, if the form is a remainder whose values are few enough to list.
pub fn listed_period(form: &Linear) -> Option<i64> {
    modulus(form)?.to_i64().filter(|&period| period <= MAX_VALUES as i64)
}

/// The values from `low` up to just below `high`, if they are few.
fn narrow(low: &Int, high: &Int) -> impl Iterator<Item = Int> {
    let width = (high - low).to_i64().filter(|&width| width <= NARROW).unwrap_or(0);
    (0..width).map(move |offset| low + Int::new(offset))
}

//! The integer combinations of some sums. Whatever divides the sums divides all of those.

use super::cost;
use crate::arith::{Budget, Budgeted, Int, Linear, Term};

/// A basis in echelon form, sorted by leading term. A constant row comes first.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lattice {
    rows: Vec<Linear>,
}

impl Lattice {
    pub fn spanned_by(
        sums: impl IntoIterator<Item = Linear>,
        budget: &Budget,
    ) -> Budgeted<Lattice> {
        let mut lattice = Lattice::default();
        sums.into_iter().try_for_each(|sum| lattice.insert(sum, budget))?;
        Ok(lattice)
    }

    pub fn rows(&self) -> &[Linear] {
        &self.rows
    }

    /// The least positive constant among the members.
    pub fn constant(&self) -> Option<&Int> {
        self.rows.first()?.as_constant()
    }

    pub fn insert(&mut self, mut sum: Linear, budget: &Budget) -> Budgeted<()> {
        loop {
            sum = self.reduce(&sum, budget)?;
            if sum.is_zero() {
                return Ok(());
            }
            match self.place_of(&sum) {
                Ok(place) => sum = combine(&mut self.rows[place], &sum, lead(&sum).0, budget)?,
                Err(place) => {
                    self.rows.insert(place, if lead(&sum).1.is_negative() { -sum } else { sum });
                    return Ok(());
                }
            }
        }
    }

    /// A short sum that differs from `sum` by a member.
    pub fn reduce(&self, sum: &Linear, budget: &Budget) -> Budgeted<Linear> {
        let mut sum = sum.clone();
        for row in self.rows.iter().rev() {
            budget.spend(cost::of_sum(row) + cost::of_sum(&sum))?;
            let (term, factor) = lead(row);
            sum = sum.add_scaled(&-nearest_quotient(&entry(&sum, term), factor), row);
        }
        Ok(sum)
    }

    /// The least positive `k` for which `k * sum` is a member.
    pub fn multiplier(&self, sum: &Linear, budget: &Budget) -> Budgeted<Option<Int>> {
        let (mut sum, mut multiplier) = (sum.clone(), Int::ONE);
        while !sum.is_zero() {
            budget.spend(2 * cost::of_sum(&sum))?;
            let Ok(place) = self.place_of(&sum) else { return Ok(None) };
            let row = &self.rows[place];
            let (a, b) = (lead(row).1, lead(&sum).1);
            let gcd = a.gcd(b);
            let scale = a.div_floor(&gcd);
            sum = sum.scaled(&scale).add_scaled(&-b.div_floor(&gcd), row);
            multiplier = multiplier * scale;
        }
        Ok(Some(multiplier))
    }

    fn place_of(&self, sum: &Linear) -> Result<usize, usize> {
        self.rows.binary_search_by(|row| lead(row).0.cmp(&lead(sum).0))
    }
}

/// The last term and its coefficient, or else the constant.
fn lead(sum: &Linear) -> (Option<&Term>, &Int) {
    sum.terms().last().map_or((None, sum.constant()), |(term, factor)| (Some(term), factor))
}

fn entry(sum: &Linear, term: Option<&Term>) -> Int {
    term.map_or_else(|| sum.constant().clone(), |term| sum.factor_of(term))
}

/// Changes two sums, which both have `term`, into two that span the same. The one that is returned
/// lacks `term`.
pub fn combine(
    pivot: &mut Linear,
    other: &Linear,
    term: Option<&Term>,
    budget: &Budget,
) -> Budgeted<Linear> {
    let (a, b) = (entry(pivot, term), entry(other, term));
    budget.spend(cost::of_bezout(&a, &b) + 2 * cost::of_sums([pivot, other]))?;
    let (gcd, u, v) = a.bezout(&b);
    let rest = other.scaled(&a.div_floor(&gcd)).add_scaled(&-b.div_floor(&gcd), pivot);
    *pivot = pivot.scaled(&u).add_scaled(&v, other);
    Ok(rest)
}

/// The gcd of all the numbers of a sum, and the sum divided by it.
pub fn primitive_part(sum: &Linear) -> (Int, Linear) {
    let gcd = sum.whole_content();
    let part = if gcd <= Int::ONE { sum.clone() } else { sum.map_numbers(|n| n.div_floor(&gcd)) };
    (gcd, part)
}

/// `number / divisor`, rounded to the nearest integer.
pub fn nearest_quotient(number: &Int, divisor: &Int) -> Int {
    (number - number.mod_nearest(&divisor.abs())).div_floor(divisor)
}

/// The sum with the shortest coefficients that leaves the same remainder by `divisor`.
pub fn shortened(sum: &Linear, divisor: &Linear) -> Linear {
    if divisor.as_constant().is_some() {
        return sum.modulo(divisor);
    }
    let along = |sum: &Linear| {
        let products = divisor.terms().iter().map(|(term, factor)| factor * sum.factor_of(term));
        products.fold(Int::ZERO, |total, product| total + product)
    };
    sum.add_scaled(&-nearest_quotient(&along(sum), &along(divisor)), divisor)
}

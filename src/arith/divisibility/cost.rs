//! What arithmetic costs in steps, so that a budget bounds the time however long the numbers get.

use crate::arith::{Int, Linear};

/// The steps of a product, a quotient or a gcd with this number.
pub fn of_number(number: &Int) -> usize {
    match number.words() {
        0 => 1,
        words => words.saturating_mul(words + 16),
    }
}

/// The steps of finding Bézout's coefficients.
pub fn of_bezout(a: &Int, b: &Int) -> usize {
    let rounds = a.bits().min(b.bits()) as usize / 2 + 1;
    let words = a.words().max(b.words());
    rounds * if words == 0 { 1 } else { 12 + words / 4 }
}

/// The steps of one pass over a sum.
pub fn of_sum(sum: &Linear) -> usize {
    of_number(sum.constant()) + sum.terms().iter().map(|(_, f)| of_number(f)).sum::<usize>()
}

pub fn of_sums<'a>(sums: impl IntoIterator<Item = &'a Linear>) -> usize {
    sums.into_iter().map(of_sum).sum()
}

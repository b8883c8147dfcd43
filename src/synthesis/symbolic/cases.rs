//! Splits a path into cases in each of which it is linear, or moves its variables one way.

use super::moves::Moment;
use crate::arith::{Cell, Constraint, Int, Linear, Operator, Term, Var};

/// The most cases that tests of the signs of products may make of one path.
const MAX_CASES: usize = 16;

pub fn by_sign(sum: &Linear) -> [Cell; 3] {
    Constraint::signs(sum).map(|sign| Cell::of([sign]))
}

/// A test of nothing but the sign of a product becomes tests of the signs of its factors.
pub fn without_signs_of_products(guard: Cell, is_wanted: &impl Fn(&Linear) -> bool) -> Vec<Cell> {
    let mut cases = vec![guard.clone()];
    for test in guard.constraints().iter().filter(|c| c.divisor().is_none() && is_wanted(&c.sum)) {
        let [(term, factor)] = test.sum.terms() else { continue };
        let constant = test.sum.constant();
        let is_sign = constant.is_zero() || *constant == Int::new(-1) && test.halves().len() == 1;
        let Some((a, b)) = term.as_product().filter(|_| is_sign && cases.len() <= MAX_CASES) else {
            continue;
        };
        let signed = |sum| by_sign(sum).into_iter().zip([1, -1, 0]);
        let mut allowed = Vec::new();
        for ((first, p), (second, q)) in
            signed(a).flat_map(|x| signed(b).map(move |y| (x.clone(), y)))
        {
            let at_sign = test.with_sum((factor * Int::new(p * q) + constant).into());
            allowed.extend((!Cell::of([at_sign]).is_void()).then(|| first.and(&second)));
        }
        let rest: Vec<Cell> = cases.iter().map(|case| case.filtered(|c| c != test)).collect();
        cases = split(&rest, &allowed);
    }
    cases
}

pub fn split(cases: &[Cell], by: &[Cell]) -> Vec<Cell> {
    let parts = cases.iter().flat_map(|case| by.iter().map(|part| case.and(part)));
    parts.filter(|part| !part.is_void()).collect()
}

/// What the value multiplies or divides a changing sum by, if the path leaves that alone.
pub fn steady_factor<'a>(value: &'a Linear, values: &[(Var, Linear)]) -> Option<&'a Linear> {
    let changes = |sum: &Linear| values.iter().any(|(var, _)| sum.mentions(*var));
    let is_steady = |sum: &&Linear| !changes(sum) && !sum.any_var(&|var| !Moment::Now.has(var));
    value.terms().iter().filter(|(term, _)| term.is_nonlinear()).find_map(|(term, _)| match term {
        Term::Apply(Operator::Product, of) if of.iter().any(changes) => of.iter().find(is_steady),
        Term::Apply(Operator::Quotient, of) if changes(&of[0]) => Some(&of[1]).filter(is_steady),
        _ => None,
    })
}

/// A factor of -1, 0 or 1 leaves a move linear, and any other makes it grow or shrink.
pub fn by_magnitude(factor: &Linear) -> Vec<Cell> {
    let small = (-1..=1).map(|value| Constraint::zero(factor.plus(-value)));
    let large = [Constraint::positive(&factor.plus(-1)), Constraint::negative(&factor.plus(1))];
    small.chain(large).map(|case| Cell::of([case])).collect()
}

/// A ring's index, `(i + step) % size`, moves by a fixed amount where it wraps round at most once.
/// Any other value is one case.
pub fn ring_cases(var: Var, value: &Linear) -> Vec<(Vec<Constraint>, Linear)> {
    let is_ring = |(sum, size): &(&Linear, &Linear)| {
        let step = *sum - Linear::from(var);
        !step.is_zero() && !step.mentions(var) && !size.mentions(var)
    };
    let Some((sum, size)) = value.as_term().and_then(Term::as_remainder).filter(is_ring) else {
        return vec![(Vec::new(), value.clone())];
    };
    let lap = |laps: i64| sum.add_scaled(&(-laps).into(), size);
    let within = |laps| {
        (
            vec![Constraint::at_least_zero(lap(laps)), Constraint::negative(&lap(laps + 1))],
            lap(laps),
        )
    };
    let beyond = [Constraint::negative(&lap(-1)), Constraint::at_least_zero(lap(2))];
    (-1..=1).map(within).chain(beyond.map(|far| (vec![far], value.clone()))).collect()
}

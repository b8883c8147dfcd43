//! Products multiplied out, so that equal polynomials are equal sums.

use std::sync::Arc;

use crate::arith::{Int, Linear, Operator, Term, Var};

/// A polynomial with more monomials than this, or of a higher degree, is left as it is.
const MAX_MONOMIALS: usize = 48;
const MAX_DEGREE: usize = 6;
/// The most points at which a polynomial is tried to find that its remainder is constant.
const MAX_POINTS: usize = 256;

impl Term {
    pub fn as_product(&self) -> Option<(&Linear, &Linear)> {
        match self {
            Term::Apply(Operator::Product, operands) => Some((&operands[0], &operands[1])),
            _ => None,
        }
    }

    /// The factors of a monomial.
    fn factors(&self) -> Vec<Term> {
        match self.as_product().and_then(|(a, b)| a.as_term().zip(b.as_term())) {
            Some((a, b)) => [a.factors(), b.factors()].concat(),
            None => vec![self.clone()],
        }
    }
}

/// The product of two monomials, with its factors in order.
fn monomial(a: &Term, b: &Term) -> Option<Term> {
    let mut factors = [a.factors(), b.factors()].concat();
    factors.sort();
    let multiply = |rest: Term, factor: Term| {
        let mut operands = vec![Linear::from(factor), Linear::from(rest)];
        operands.sort();
        Term::Apply(Operator::Product, Arc::new(operands))
    };
    (factors.len() <= MAX_DEGREE).then(|| factors.into_iter().reduce(multiply))?
}

impl Linear {
    /// The same value as a sum of monomials, unless that is too large. Any term but a product
    /// counts as a variable.
    pub fn expanded(&self) -> Option<Linear> {
        let mut total = Linear::from(self.constant().clone());
        for (term, factor) in self.terms() {
            let value = match term.as_product() {
                Some((a, b)) => a.expanded()?.times_expanded(&b.expanded()?)?,
                None => term.clone().into(),
            };
            total = total.add_scaled(factor, &value);
        }
        Some(total)
    }

    /// The product of two sums of monomials.
    pub fn times_expanded(&self, other: &Linear) -> Option<Linear> {
        if self.terms().len() * other.terms().len() > MAX_MONOMIALS {
            return None;
        }
        let mut total = other.scaled(self.constant());
        for (a, first) in self.terms() {
            total = total.add_scaled(&(first * other.constant()), &a.clone().into());
            for (b, second) in other.terms() {
                total = total.add_scaled(&(first * second), &monomial(a, b)?.into());
            }
        }
        Some(total)
    }

    /// The degree, if it is built of variables, sums and products alone.
    pub fn degree(&self) -> Option<usize> {
        let of_term = |term: &Term| match term.as_product() {
            Some((a, b)) => Some(a.degree()? + b.degree()?),
            None => term.as_var().map(|_| 1),
        };
        self.terms().iter().try_fold(0, |most, (term, _)| Some(most.max(of_term(term)?)))
    }
}

/// The remainder of a polynomial, if it is the same everywhere, as that of `n * n + n` by 2 is.
/// The values on a grid as wide as the degree give all others as sums with integer factors.
pub(in crate::arith) fn constant_residue(sum: &Linear, modulus: &Int) -> Option<Int> {
    let width = 1 + sum.degree().filter(|&degree| degree > 1)?;
    let mut vars: Vec<Var> = Vec::new();
    sum.each_var(&mut |var| vars.extend((!vars.contains(&var)).then_some(var)));
    let count = width.checked_pow(vars.len() as u32).filter(|&count| count <= MAX_POINTS)?;
    let residue = |point: usize| {
        let place = |var: Var| vars.iter().position(|&own| own == var).unwrap_or_default() as u32;
        sum.evaluate(&|var| Int::new((point / width.pow(place(var)) % width) as i64))
            .mod_floor(modulus)
    };
    let first = residue(0);
    (1..count).all(|point| residue(point) == first).then_some(first)
}

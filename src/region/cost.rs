//! How long a condition reads, which the search for a formula minimises.

use super::atom::Predicate;
use super::vocabulary::listed_period;
use crate::arith::{Int, Linear, Operator, Term};

/// About the number of characters in a condition, counting every name as a short one.
pub type Cost = u32;
/// The cost of a comparison of one parameter with a constant, and of the `and` before it.
pub const LEAST_COST: Cost = 14;
/// The cost of a parameter, with the operator beside it.
const NAME: Cost = 4;

pub fn cost(test: &Predicate) -> Cost {
    let length = test.sums().map(length).sum::<Cost>();
    // The small extras settle ties in favour of the plainer test.
    let extra = match test {
        Predicate::AtLeast(form, _) if let Some(period) = listed_period(form) => {
            // A few residues read better as a list than as a bound.
            if period <= 6 { 3 * NAME } else { 2 }
        }
        Predicate::AtLeast(form, bound) if form.terms().len() > 1 => match bound.to_i64() {
            Some(0 | 1) => 0,
            _ => 3,
        },
        Predicate::AtLeast(..) => 0,
        Predicate::Among(form, _) => 1 + listed_period(form).map_or(0, |period| period.ilog2() / 2),
        Predicate::Multiple(..) => 0,
        Predicate::SameSign(..) => 6,
    };
    LEAST_COST - NAME + length + extra
}

fn length(sum: &Linear) -> Cost {
    let of_term = |(term, factor): &(Term, Int)| {
        let own = match term {
            Term::Var(_) => NAME,
            Term::Apply(Operator::Meets, _) => 10 * NAME,
            Term::Apply(..) => 1,
        };
        let operands: Cost = term.operands().iter().map(length).sum();
        own + operands + if factor.is_unit() { 0 } else { NAME }
    };
    let is_signed = sum.terms().iter().all(|(_, factor)| factor.is_negative());
    let constant = if sum.constant().is_zero() { 2 * Cost::from(is_signed) } else { NAME };
    sum.terms().iter().map(of_term).sum::<Cost>() + constant
}

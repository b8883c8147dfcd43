//! The smallest conditions that a region is written with.

use crate::arith::{Cell, Constraint, Int, Kind, Linear, Valuation};
use crate::text::spelling::{leads_negative, upright};

/// A form is a sum without a constant, whose last factor is positive.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Predicate {
    /// `form >= bound`
    AtLeast(Linear, Int),
    /// `form in values`, which are sorted.
    Among(Linear, Vec<Int>),
    /// `sum % divisor == 0`, for a divisor of either sign that is not a constant.
    Multiple(Linear, Linear),
    /// `a * b > 0`
    SameSign(Linear, Linear),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Atom {
    pub test: Predicate,
    pub is_negated: bool,
}

/// The modulus, if the form is a remainder by a constant.
pub fn modulus(form: &Linear) -> Option<&Int> {
    form.as_term()?.as_remainder()?.1.as_constant()
}

impl Predicate {
    /// Signs make no difference to divisibility, so `-k` is written `k`.
    pub fn multiple(sum: &Linear, divisor: &Linear) -> Predicate {
        let is_negative = divisor.terms().iter().all(|(_, factor)| factor.is_negative());
        let is_flipped = is_negative && !divisor.constant().is_positive();
        Predicate::Multiple(upright(sum), if is_flipped { -divisor } else { divisor.clone() })
    }

    pub fn sums(&self) -> impl Iterator<Item = &Linear> {
        let (first, second) = match self {
            Predicate::AtLeast(form, _) | Predicate::Among(form, _) => (form, None),
            Predicate::Multiple(a, b) | Predicate::SameSign(a, b) => (a, Some(b)),
        };
        std::iter::once(first).chain(second)
    }

    /// Whether it compares a single term with constants.
    pub fn is_on_one_term(&self) -> bool {
        self.sums().map(|sum| sum.terms().len()).sum::<usize>() == 1
    }

    /// If it holds at a point where it has a meaning: the place of the value in an `Among`, else 0.
    pub fn member_at(&self, point: &Valuation) -> Option<usize> {
        let value = |sum: &Linear| point.of(sum);
        let holds = match self {
            Predicate::AtLeast(form, bound) => value(form) >= *bound,
            Predicate::Among(form, values) => return values.binary_search(&value(form)).ok(),
            Predicate::Multiple(sum, divisor) => value(divisor).divides(&value(sum)),
            Predicate::SameSign(a, b) => value(a).signum() * value(b).signum() > 0,
        };
        holds.then_some(0)
    }
}

impl Atom {
    /// What a constraint in normal form says, where it has a meaning.
    pub fn of(constraint: &Constraint) -> Atom {
        let (form, value) = (constraint.sum.with_constant(Int::ZERO), -constraint.sum.constant());
        let test = match &constraint.kind {
            Kind::AtLeastZero if leads_negative(&form) => {
                return Atom {
                    test: Predicate::AtLeast(-form, Int::ONE - value),
                    is_negated: true,
                };
            }
            Kind::AtLeastZero => Predicate::AtLeast(form, value),
            Kind::Zero => Predicate::Among(form, vec![value]),
            Kind::MultipleOf(divisor) => match divisor.as_constant() {
                Some(by) => Predicate::Among(form.remainder(divisor), vec![value.mod_floor(by)]),
                None => Predicate::multiple(&constraint.sum, divisor),
            },
        };
        Atom { test, is_negated: false }
    }

    pub fn negated(&self) -> Atom {
        Atom { test: self.test.clone(), is_negated: !self.is_negated }
    }

    /// Cells that together have the points where it evaluates to `outcome`.
    pub fn cases(&self, outcome: bool) -> Vec<Cell> {
        let holds = outcome != self.is_negated;
        let (positive, negative) = (Constraint::positive, Constraint::negative);
        match &self.test {
            Predicate::AtLeast(form, bound) => {
                let excess = form.plus(-bound);
                vec![Cell::of([if holds {
                    Constraint::at_least_zero(excess)
                } else {
                    negative(&excess)
                }])]
            }
            Predicate::Among(form, values) if holds => {
                values.iter().map(|value| Cell::of([Constraint::zero(form.plus(-value))])).collect()
            }
            Predicate::Among(form, values) => gaps(form, values),
            Predicate::Multiple(sum, divisor) => {
                let case = |by: Linear| match holds {
                    true => Cell::of([positive(&by), Constraint::divides(by, sum.clone())]),
                    false => Cell::of([positive(&by), positive(&sum.remainder(&by))]),
                };
                vec![case(divisor.clone()), case(-divisor)]
            }
            Predicate::SameSign(a, b) if holds => {
                vec![Cell::of([a, b].map(positive)), Cell::of([a, b].map(negative))]
            }
            Predicate::SameSign(a, b) => [[a.clone(), -b], [-a, b.clone()]]
                .map(|sums| Cell::of(sums.map(Constraint::at_least_zero)))
                .into(),
        }
    }
}

/// The stretches of `form` before, between and after the values.
fn gaps(form: &Linear, values: &[Int]) -> Vec<Cell> {
    let above = values.iter().map(|value| Some(Constraint::positive(&form.plus(-value))));
    let below = values.iter().map(|value| Some(Constraint::negative(&form.plus(-value))));
    let ends = std::iter::once(None).chain(above).zip(below.chain([None]));
    ends.map(|(low, high)| Cell::of(low.into_iter().chain(high))).filter(|c| !c.is_void()).collect()
}

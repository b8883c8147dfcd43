//! One inequality, equation or divisibility.

use std::fmt;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::{Comparison, Int, Linear, Relation, Term, Valuation, Var};

/// It is false wherever one of its terms has no meaning, as with a divisor below 1.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Constraint {
    pub kind: Kind,
    pub sum: Linear,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Zero,
    AtLeastZero,
    MultipleOf(Arc<Linear>),
}

impl Constraint {
    pub fn zero(sum: Linear) -> Constraint {
        Constraint { kind: Kind::Zero, sum }
    }

    pub fn at_least_zero(sum: Linear) -> Constraint {
        Constraint { kind: Kind::AtLeastZero, sum }
    }

    pub fn positive(sum: &Linear) -> Constraint {
        Constraint::at_least_zero(sum.plus(-1))
    }

    pub fn negative(sum: &Linear) -> Constraint {
        Constraint::positive(&-sum)
    }

    pub fn divides(divisor: Linear, sum: Linear) -> Constraint {
        Constraint { kind: Kind::MultipleOf(Arc::new(divisor)), sum }
    }

    pub fn divisor(&self) -> Option<&Linear> {
        match &self.kind {
            Kind::MultipleOf(divisor) => Some(divisor),
            _ => None,
        }
    }

    /// Whether it is linear, or a divisibility of a linear sum by a constant.
    pub fn is_plain(&self) -> bool {
        self.sum.is_plain() && self.divisor().is_none_or(|d| d.as_constant().is_some())
    }

    /// Whether it lies in Presburger arithmetic, where every question is decided.
    pub fn is_presburger(&self) -> bool {
        let mut linear = self.divisor().is_none_or(|d| d.as_constant().is_some());
        if !self.sum.is_plain() {
            self.sum.each_term(&mut |term| linear &= term.is_presburger());
        }
        linear
    }

    pub fn any_var(&self, test: &impl Fn(Var) -> bool) -> bool {
        self.sum.any_var(test) || self.divisor().is_some_and(|d| d.any_var(test))
    }

    pub fn mentions(&self, var: Var) -> bool {
        self.any_var(&|other| other == var)
    }

    /// Whether `var` occurs in a divisor, or among the operands of a term.
    pub fn nests(&self, var: Var) -> bool {
        let inside = |(term, _): &(Term, Int)| term.operands().iter().any(|o| o.mentions(var));
        self.sum.terms().iter().any(inside) || self.divisor().is_some_and(|d| d.mentions(var))
    }

    pub fn each_term(&self, visit: &mut impl FnMut(&Term)) {
        self.sum.each_term(visit);
        if let Some(divisor) = self.divisor() {
            divisor.each_term(visit);
        }
    }

    /// The sums that must be at least 1 for the constraint to have a meaning.
    pub fn requirements(&self) -> Vec<Linear> {
        let mut required = Vec::new();
        if !self.is_presburger() {
            required.extend(self.divisor().cloned());
            self.each_term(&mut |term| {
                if let Term::Apply(operator, operands) = term {
                    let positive = operator.positive_operands().iter();
                    required.extend(positive.map(|&index| operands[index].clone()));
                }
            });
            required.retain(|sum| !sum.as_constant().is_some_and(Int::is_positive));
        }
        required
    }

    /// Constraints that together hold just where this one does not.
    pub fn negation(&self) -> SmallVec<[Constraint; 2]> {
        let mut cases = match &self.kind {
            Kind::AtLeastZero => smallvec![Constraint::negative(&self.sum)],
            Kind::Zero => {
                smallvec![Constraint::negative(&self.sum), Constraint::positive(&self.sum)]
            }
            Kind::MultipleOf(d) => smallvec![Constraint::positive(&self.sum.remainder(d))],
        };
        let meaningless = self.requirements().into_iter().map(|d| Constraint::at_least_zero(-d));
        SmallVec::extend(&mut cases, meaningless);
        cases
    }

    /// An equation as two inequalities; anything else as it is.
    pub fn halves(&self) -> SmallVec<[Constraint; 2]> {
        match self.kind {
            Kind::Zero => [self.sum.clone(), -&self.sum].map(Constraint::at_least_zero).into(),
            _ => smallvec![self.clone()],
        }
    }

    /// The same constraint, with both sides multiplied by a positive number.
    pub fn scaled(&self, factor: &Int) -> Constraint {
        match self.divisor() {
            Some(divisor) => Constraint::divides(divisor.scaled(factor), self.sum.scaled(factor)),
            None => self.with_sum(self.sum.scaled(factor)),
        }
    }

    pub fn with_sum(&self, sum: Linear) -> Constraint {
        Constraint { kind: self.kind.clone(), sum }
    }

    /// See [`Linear::replaced`].
    pub fn replaced(&self, image: &impl Fn(&Term) -> Option<Linear>) -> Option<Constraint> {
        match (self.divisor().and_then(|d| d.replaced(image)), self.sum.replaced(image)) {
            (None, sum) => sum.map(|sum| self.with_sum(sum)),
            (Some(d), sum) => Some(Constraint::divides(d, sum.unwrap_or_else(|| self.sum.clone()))),
        }
    }

    pub fn to_comparison(&self) -> Comparison {
        let (sum, relation) = match &self.kind {
            Kind::Zero => (self.sum.clone(), Relation::Zero),
            Kind::AtLeastZero => (self.sum.clone(), Relation::AtLeastZero),
            Kind::MultipleOf(divisor) => (self.sum.remainder(divisor), Relation::Zero),
        };
        Comparison { sum, relation }
    }

    pub fn holds_at(&self, point: &Valuation) -> bool {
        let value = point.of(&self.sum);
        let holds = match &self.kind {
            Kind::Zero => value.is_zero(),
            Kind::AtLeastZero => !value.is_negative(),
            Kind::MultipleOf(divisor) => {
                let divisor = point.of(divisor);
                divisor.is_positive() && divisor.divides(&value)
            }
        };
        holds
            && (self.is_plain()
                || self.requirements().iter().all(|sum| point.of(sum).is_positive()))
    }
}

impl Linear {
    /// The sums that must be at least 1 for this one to have a meaning.
    pub fn requirements(&self) -> Vec<Linear> {
        Constraint::zero(self.clone()).requirements()
    }
}

impl fmt::Debug for Constraint {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Zero => write!(out, "{:?} == 0", self.sum),
            Kind::AtLeastZero => write!(out, "{:?} >= 0", self.sum),
            Kind::MultipleOf(divisor) => write!(out, "{divisor:?} | {:?}", self.sum),
        }
    }
}

//! Comparisons, and Boolean combinations of them, as programs and users state them.

use super::{Int, Linear, Var};

/// How a sum compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    AtLeastZero,
    Zero,
    NonZero,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub sum: Linear,
    pub relation: Relation,
}

impl Comparison {
    /// `left >= right`
    pub fn at_least(left: &Linear, right: &Linear) -> Comparison {
        Comparison { sum: left - right, relation: Relation::AtLeastZero }
    }

    /// `left < right`
    pub fn less(left: &Linear, right: &Linear) -> Comparison {
        Comparison::at_least(left, right).negated()
    }

    /// `left == right`
    pub fn equal(left: &Linear, right: &Linear) -> Comparison {
        Comparison { sum: left - right, relation: Relation::Zero }
    }

    pub fn negated(&self) -> Comparison {
        let (sum, relation) = match self.relation {
            Relation::AtLeastZero => ((-&self.sum).plus(-1), Relation::AtLeastZero),
            Relation::Zero => (self.sum.clone(), Relation::NonZero),
            Relation::NonZero => (self.sum.clone(), Relation::Zero),
        };
        Comparison { sum, relation }
    }

    pub fn holds_at(&self, value_of: &impl Fn(Var) -> Int) -> bool {
        let value = self.sum.evaluate(value_of);
        match self.relation {
            Relation::AtLeastZero => !value.is_negative(),
            Relation::Zero => value.is_zero(),
            Relation::NonZero => !value.is_zero(),
        }
    }

    /// The outcome, if no variable has a say in it.
    pub fn decided(&self) -> Option<bool> {
        self.sum.as_constant().map(|_| self.holds_at(&|_| Int::ZERO))
    }
}

/// A formula in negation normal form. `All` of nothing is true; `Any` of nothing is false.
///
/// A comparison is false where a divisor in it is below 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    Compare(Comparison),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    pub const TRUE: Condition = Condition::All(Vec::new());

    /// The opposite, wherever every divisor is at least 1.
    pub fn negated(&self) -> Condition {
        let each = |parts: &[Condition]| parts.iter().map(Condition::negated).collect();
        match self {
            Condition::Compare(comparison) => Condition::Compare(comparison.negated()),
            Condition::All(parts) => Condition::Any(each(parts)),
            Condition::Any(parts) => Condition::All(each(parts)),
        }
    }
}

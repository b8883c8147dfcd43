//! Quantifier-free formulas with divisibility.

use std::collections::BTreeSet;

use super::cost;
use crate::arith::{Budget, Budgeted, Comparison, Int, Linear, Relation, Valuation, Var};

/// A formula over the integers. Its sums must be plain: variables only, no other terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula {
    Compare(Comparison),
    /// The first divides the second. Zero divides only zero.
    Divides(Linear, Linear),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
}

impl Formula {
    pub const TRUE: Formula = Formula::And(Vec::new());
    pub const FALSE: Formula = Formula::Or(Vec::new());

    pub fn at_least_zero(sum: Linear) -> Formula {
        Formula::Compare(Comparison { sum, relation: Relation::AtLeastZero })
    }

    pub fn positive(sum: &Linear) -> Formula {
        Formula::at_least_zero(sum.plus(-1))
    }

    pub fn zero(sum: Linear) -> Formula {
        Formula::Compare(Comparison { sum, relation: Relation::Zero })
    }

    pub fn negated(self) -> Formula {
        Formula::Not(Box::new(self))
    }

    /// Replaces, all at once, each variable for which `image` gives a value.
    pub fn substitute(&self, image: &impl Fn(Var) -> Option<Linear>) -> Formula {
        let each = |parts: &[Formula]| parts.iter().map(|part| part.substitute(image)).collect();
        match self {
            Formula::Compare(Comparison { sum, relation }) => {
                Formula::Compare(Comparison { sum: sum.substitute(image), relation: *relation })
            }
            Formula::Divides(f, g) => Formula::Divides(f.substitute(image), g.substitute(image)),
            Formula::Not(inner) => inner.substitute(image).negated(),
            Formula::And(parts) => Formula::And(each(parts)),
            Formula::Or(parts) => Formula::Or(each(parts)),
        }
    }

    pub fn holds_at(&self, point: &Valuation) -> bool {
        match self {
            Formula::Compare(comparison) => comparison.holds_at(&|var| point.get(var)),
            Formula::Divides(divisor, dividend) => point.of(divisor).divides(&point.of(dividend)),
            Formula::Not(inner) => !inner.holds_at(point),
            Formula::And(parts) => parts.iter().all(|part| part.holds_at(point)),
            Formula::Or(parts) => parts.iter().any(|part| part.holds_at(point)),
        }
    }

    /// As [`Formula::holds_at`], paying for the work.
    pub fn check(&self, point: &Valuation, budget: &Budget) -> Budgeted<bool> {
        let mut steps = 1;
        self.each_sum(&mut |sum| steps += point.cost_of(sum));
        budget.spend(steps)?;
        Ok(self.holds_at(point))
    }

    pub fn each_sum(&self, visit: &mut impl FnMut(&Linear)) {
        match self {
            Formula::Compare(comparison) => visit(&comparison.sum),
            Formula::Divides(divisor, dividend) => [divisor, dividend].into_iter().for_each(visit),
            Formula::Not(inner) => inner.each_sum(visit),
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter().for_each(|part| part.each_sum(visit));
            }
        }
    }

    pub fn variables(&self) -> BTreeSet<Var> {
        let mut variables = BTreeSet::new();
        self.each_sum(&mut |sum| variables.extend(variables_of([sum])));
        variables
    }

    /// The steps of one pass over the formula.
    pub fn cost(&self) -> usize {
        let mut steps = 1;
        self.each_sum(&mut |sum| steps += cost::of_sum(sum));
        steps
    }

    /// The formula, or its negation if `holds` is false, with `Not` only around `Divides` and with
    /// each `!=` as a choice between `<` and `>`.
    pub(super) fn normal_form(&self, holds: bool) -> Formula {
        let each = |parts: &[Formula]| parts.iter().map(|part| part.normal_form(holds)).collect();
        match self {
            Formula::Compare(test) => match if holds { test.clone() } else { test.negated() } {
                Comparison { sum, relation: Relation::NonZero } => {
                    Formula::Or(vec![Formula::positive(&sum), Formula::positive(&-sum)])
                }
                test => Formula::Compare(test),
            },
            Formula::Divides(..) if holds => self.clone(),
            Formula::Divides(..) => self.clone().negated(),
            Formula::Not(inner) => inner.normal_form(!holds),
            Formula::And(parts) | Formula::Or(parts) => {
                let all = matches!(self, Formula::And(_)) == holds;
                if all { Formula::And(each(parts)) } else { Formula::Or(each(parts)) }
            }
        }
    }
}

impl Valuation {
    /// The value of a sum.
    pub fn of(&self, sum: &Linear) -> Int {
        sum.evaluate(&|var| self.get(var))
    }

    /// The steps of finding that value.
    pub(super) fn cost_of(&self, sum: &Linear) -> usize {
        let mut steps = cost::of_sum(sum);
        sum.each_var(&mut |var| steps += cost::of_number(&self.get(var)) - 1);
        steps
    }
}

pub(super) fn variables_of<'a>(sums: impl IntoIterator<Item = &'a Linear>) -> BTreeSet<Var> {
    let terms = sums.into_iter().flat_map(Linear::terms);
    terms.filter_map(|(term, _)| term.as_var()).collect()
}

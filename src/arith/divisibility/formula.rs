//! Quantifier-free formulas with divisibility.

use std::collections::BTreeSet;

use super::cost;
use crate::arith::{Budget, Budgeted, Comparison, Linear, Relation, Valuation, Var};

/// A formula over the integers. Its sums must be plain: variables only, no other terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PadFormula {
    Compare(Comparison),
    /// The first divides the second. Zero divides only zero.
    Divides(Linear, Linear),
    Not(Box<PadFormula>),
    And(Vec<PadFormula>),
    Or(Vec<PadFormula>),
}

impl PadFormula {
    pub const TRUE: PadFormula = PadFormula::And(Vec::new());
    pub const FALSE: PadFormula = PadFormula::Or(Vec::new());

    pub fn at_least_zero(sum: Linear) -> PadFormula {
        PadFormula::Compare(Comparison { sum, relation: Relation::AtLeastZero })
    }

    pub fn positive(sum: &Linear) -> PadFormula {
        PadFormula::at_least_zero(sum.plus(-1))
    }

    pub fn zero(sum: Linear) -> PadFormula {
        PadFormula::Compare(Comparison { sum, relation: Relation::Zero })
    }

    pub fn negated(self) -> PadFormula {
        PadFormula::Not(Box::new(self))
    }

    /// Replaces, all at once, each variable for which `image` gives a value.
    pub fn substitute(&self, image: &impl Fn(Var) -> Option<Linear>) -> PadFormula {
        let each = |parts: &[PadFormula]| parts.iter().map(|part| part.substitute(image)).collect();
        match self {
            PadFormula::Compare(Comparison { sum, relation }) => {
                PadFormula::Compare(Comparison { sum: sum.substitute(image), relation: *relation })
            }
            PadFormula::Divides(f, g) => {
                PadFormula::Divides(f.substitute(image), g.substitute(image))
            }
            PadFormula::Not(inner) => inner.substitute(image).negated(),
            PadFormula::And(parts) => PadFormula::And(each(parts)),
            PadFormula::Or(parts) => PadFormula::Or(each(parts)),
        }
    }

    pub fn holds_at(&self, point: &Valuation) -> bool {
        match self {
            PadFormula::Compare(comparison) => comparison.holds_at(&|var| point.get(var)),
            PadFormula::Divides(divisor, dividend) => {
                point.of(divisor).divides(&point.of(dividend))
            }
            PadFormula::Not(inner) => !inner.holds_at(point),
            PadFormula::And(parts) => parts.iter().all(|part| part.holds_at(point)),
            PadFormula::Or(parts) => parts.iter().any(|part| part.holds_at(point)),
        }
    }

    /// As [`PadFormula::holds_at`], paying for the work.
    pub fn check(&self, point: &Valuation, budget: &Budget) -> Budgeted<bool> {
        let mut steps = 1;
        self.each_sum(&mut |sum| steps += point.cost_of(sum));
        budget.spend(steps)?;
        Ok(self.holds_at(point))
    }

    pub fn each_sum(&self, visit: &mut impl FnMut(&Linear)) {
        match self {
            PadFormula::Compare(comparison) => visit(&comparison.sum),
            PadFormula::Divides(divisor, dividend) => {
                [divisor, dividend].into_iter().for_each(visit)
            }
            PadFormula::Not(inner) => inner.each_sum(visit),
            PadFormula::And(parts) | PadFormula::Or(parts) => {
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
    pub(super) fn normal_form(&self, holds: bool) -> PadFormula {
        let each =
            |parts: &[PadFormula]| parts.iter().map(|part| part.normal_form(holds)).collect();
        match self {
            PadFormula::Compare(test) => match if holds { test.clone() } else { test.negated() } {
                Comparison { sum, relation: Relation::NonZero } => {
                    PadFormula::Or(vec![PadFormula::positive(&sum), PadFormula::positive(&-sum)])
                }
                test => PadFormula::Compare(test),
            },
            PadFormula::Divides(..) if holds => self.clone(),
            PadFormula::Divides(..) => self.clone().negated(),
            PadFormula::Not(inner) => inner.normal_form(!holds),
            PadFormula::And(parts) | PadFormula::Or(parts) => {
                let all = matches!(self, PadFormula::And(_)) == holds;
                if all { PadFormula::And(each(parts)) } else { PadFormula::Or(each(parts)) }
            }
        }
    }
}

impl Valuation {
    /// The steps of evaluating a sum here.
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

//! Farkas' lemma: a sum is at least zero throughout a polyhedron just if it is a combination of
//! the polyhedron's constraints, plus a constant that is not negative. That turns a question about
//! all points into linear constraints on the unknown factors of the sum.

use std::collections::BTreeMap;

use super::LinearProgram;
use crate::arith::{Budget, Budgeted, Constraint, Int, Kind, Linear, Term, Valuation, Var};

/// A sum whose factors are still to be found by a [`LinearProgram`].
#[derive(Clone, Default)]
pub struct Template {
    /// Each is a sum of the program's unknowns, times a sum of variables.
    parts: Vec<(Linear, Linear)>,
}

impl Template {
    /// Any affine function of the variables.
    pub fn over(vars: &[Var], program: &mut LinearProgram) -> Template {
        let sums = vars.iter().map(|&var| Linear::from(var)).chain([1.into()]);
        Template { parts: sums.map(|sum| (program.free(), sum)).collect() }
    }

    /// The same function of other values.
    pub fn map(&self, change: impl Fn(&Linear) -> Linear) -> Template {
        Template { parts: self.parts.iter().map(|(by, sum)| (by.clone(), change(sum))).collect() }
    }

    pub fn plus(mut self, other: &Template) -> Template {
        self.parts.extend(other.parts.iter().cloned());
        self
    }

    /// The sum that it is at a point of the program.
    pub fn at(&self, point: &Valuation) -> Linear {
        let add = |total: Linear, (factor, sum): &(Linear, Linear)| {
            total.add_scaled(&point.of(factor), sum)
        };
        self.parts.iter().fold(Linear::default(), add)
    }

    /// Requires it to be at least `least` wherever the premises hold. Each of their terms counts as
    /// a rational variable, and divisibilities are passed over.
    pub fn require_at_least(
        mut self,
        least: i64,
        premises: &[Constraint],
        program: &mut LinearProgram,
        budget: &Budget,
    ) -> Budgeted<()> {
        for premise in premises {
            let multiplier = match premise.kind {
                Kind::Zero => program.free(),
                Kind::AtLeastZero => program.nonnegative(),
                Kind::MultipleOf(_) => continue,
            };
            self.parts.push((-multiplier, premise.sum.clone()));
        }
        budget.spend(self.parts.len())?;
        let mut factors: BTreeMap<&Term, Linear> = BTreeMap::new();
        let mut constant = Linear::from(Int::new(-least));
        for (unknown, sum) in &self.parts {
            constant = constant.add_scaled(sum.constant(), unknown);
            for (term, factor) in sum.terms() {
                let total = factors.entry(term).or_default();
                *total = total.add_scaled(factor, unknown);
            }
        }
        for factor in factors.into_values().rev() {
            program.require_zero(factor, budget)?;
        }
        program.require_at_least_zero(&constant, budget)
    }
}

//! Writes a region that has no short list of cells, with an `any(...)` for what it searches.

use super::RegionPrinter;
use super::atom::{Atom, Predicate};
use super::expression::PythonSpeller;
use super::formula::{BoolExpr, Junction};
use super::scope::ParameterScope;
use super::spell::truth;
use crate::arith::{Budget, Constraint, Description, Exists, Linear, Range, Set, Var, schedule};
use crate::text::spelling::Spell;

impl RegionPrinter {
    /// The texts of the two regions: the domain without the described set, and the domain within
    /// it.
    pub fn print_described(
        &self,
        it: &Description,
        domain: &Set,
        budget: &Budget,
    ) -> (String, String) {
        let domain = self
            .texts(&budget.part(schedule::DOMAIN_FORMULA, |part| self.formula(domain, None, part)));
        let inside = self.described(it, budget);
        let outside = match &inside {
            BoolExpr::Leaf(call) if matches!(it, Description::Exists(_)) => format!("not {call}"),
            _ => format!("not ({})", joined(&inside)),
        };
        let within = |part| joined(&BoolExpr::join(Junction::And, [domain.clone(), part]));
        (within(BoolExpr::Leaf(outside)), within(inside))
    }

    fn described(&self, description: &Description, budget: &Budget) -> BoolExpr<String> {
        let each = |parts: &[Description]| {
            Vec::from_iter(parts.iter().map(|it| self.described(it, budget)))
        };
        match description {
            Description::Set(set) => self.texts(&self.formula(set, None, budget)),
            Description::Exists(exists) => BoolExpr::Leaf(self.scope.search(exists)),
            Description::All(parts) => BoolExpr::join(Junction::And, each(parts)),
            Description::Any(parts) => BoolExpr::join(Junction::Or, each(parts)),
        }
    }

    /// No leaf of the result has an `or` outside brackets.
    fn texts(&self, formula: &BoolExpr<Atom>) -> BoolExpr<String> {
        match formula {
            BoolExpr::Join(Junction::Or, parts) => {
                BoolExpr::join(Junction::Or, parts.iter().map(|it| self.texts(it)))
            }
            BoolExpr::Join(_, parts) if parts.is_empty() => BoolExpr::constant(true),
            _ => BoolExpr::Leaf(self.scope.spell(formula)),
        }
    }
}

fn joined(formula: &BoolExpr<String>) -> String {
    let (junction, parts) = match formula {
        BoolExpr::Leaf(text) => return text.clone(),
        BoolExpr::Join(junction, parts) => (*junction, parts),
    };
    let text = |part: &BoolExpr<String>| match part {
        BoolExpr::Join(Junction::Or, _) => format!("({})", joined(part)),
        _ => joined(part),
    };
    let texts: Vec<String> = parts.iter().map(text).collect();
    match junction {
        _ if texts.is_empty() => truth(junction.neutral()),
        Junction::And => texts.join(" and "),
        Junction::Or => texts.join(" or "),
    }
}

impl ParameterScope {
    /// The `any(...)` that searches the ranges of an existential.
    fn search(&self, Exists { ranges, tests }: &Exists) -> String {
        let (scope, first) = self.with_counters(ranges.len());
        let counter = |var: Var| {
            let index = ranges.iter().position(|range| range.var == var)?;
            Some(Linear::from(Var(first.0 + index as u32)))
        };
        let atom = |test: &Constraint| {
            let sum = test.sum.substitute(&counter);
            BoolExpr::Leaf(match test.divisor() {
                Some(divisor) => Atom {
                    test: Predicate::Multiple(parameters_upright(sum), divisor.clone()),
                    is_negated: false,
                },
                None => Atom::of(&test.with_sum(sum)),
            })
        };
        let body = scope.spell(&BoolExpr::join(Junction::And, tests.iter().map(atom)));
        let mut speller = PythonSpeller::new(&scope);
        let clause = |(index, range): (usize, &Range)| {
            let name = speller.sum(&Var(first.0 + index as u32).into()).to_string();
            let last =
                speller.binary(&range.room.substitute(&counter), "//", &range.step.clone().into());
            speller.clause(&name, last)
        };
        let clauses: Vec<String> = ranges.iter().enumerate().map(clause).collect();
        speller.any(&body, &clauses.join(" "))
    }
}

/// The sum or its opposite, whichever starts with a positive factor.
fn parameters_upright(sum: Linear) -> Linear {
    if sum.terms().first().is_some_and(|(_, factor)| factor.is_negative()) { -sum } else { sum }
}

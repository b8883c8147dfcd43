//! Turns conditions with remainders, quotients and gcds into formulas, by naming those terms.

use std::collections::BTreeMap;

use super::formula::PadFormula;
use crate::arith::{Comparison, Condition, Linear, Operator, Term, Var};

impl PadFormula {
    /// A formula that some values of `fresh` variables satisfy just where the condition holds.
    /// `None` if it multiplies variables, as a quotient by a variable does too.
    pub fn from_condition(condition: &Condition, fresh: &mut Fresh) -> Option<PadFormula> {
        Lifter { fresh, names: BTreeMap::new() }.condition(condition)
    }
}

/// A supply of variables that nothing else uses.
#[derive(Clone, Debug)]
pub struct Fresh(u32);

impl Fresh {
    pub fn starting_at(first: Var) -> Fresh {
        Fresh(first.0)
    }

    pub fn var(&mut self) -> Var {
        self.0 += 1;
        Var(self.0 - 1)
    }
}

struct Lifter<'a> {
    fresh: &'a mut Fresh,
    /// The variable for each term, and its definition.
    names: BTreeMap<Term, (Var, PadFormula)>,
}

impl Lifter<'_> {
    fn condition(&mut self, condition: &Condition) -> Option<PadFormula> {
        let mut each =
            |parts: &[Condition]| parts.iter().map(|p| self.condition(p)).collect::<Option<_>>();
        match condition {
            Condition::All(parts) => each(parts).map(PadFormula::And),
            Condition::Any(parts) => each(parts).map(PadFormula::Or),
            Condition::Compare(test) => {
                let mut parts = Vec::new();
                let sum = self.sum(&test.sum, &mut parts)?;
                parts.push(PadFormula::Compare(Comparison { sum, relation: test.relation }));
                Some(PadFormula::And(parts))
            }
        }
    }

    fn sum(&mut self, sum: &Linear, definitions: &mut Vec<PadFormula>) -> Option<Linear> {
        sum.terms().iter().try_fold(
            sum.constant().clone().into(),
            |total: Linear, (term, factor)| {
                Some(total.add_scaled(factor, &self.term(term, definitions)?.into()))
            },
        )
    }

    fn term(&mut self, term: &Term, definitions: &mut Vec<PadFormula>) -> Option<Var> {
        let Term::Apply(operator, operands) = term else { return term.as_var() };
        if !self.names.contains_key(term) {
            let (var, mut parts) = (self.fresh.var(), Vec::new());
            let (a, b) = (self.sum(&operands[0], &mut parts)?, self.sum(&operands[1], &mut parts)?);
            parts.extend(self.definition(*operator, &var.into(), a, b)?);
            self.names.insert(term.clone(), (var, PadFormula::And(parts)));
        }
        let (var, definition) = &self.names[term];
        definitions.push(definition.clone());
        Some(*var)
    }

    fn definition(
        &mut self,
        operator: Operator,
        value: &Linear,
        a: Linear,
        b: Linear,
    ) -> Option<Vec<PadFormula>> {
        let below_b = |rest: Linear| {
            vec![PadFormula::positive(&(&b - &rest)), PadFormula::at_least_zero(rest)]
        };
        match operator {
            Operator::Remainder => Some(
                [below_b(value.clone()), vec![PadFormula::Divides(b.clone(), a - value)]].concat(),
            ),
            Operator::Quotient => Some(below_b(a - value.scaled(b.as_constant()?))),
            Operator::Gcd => {
                let mut parts: Vec<_> = [value, &a, &b].map(PadFormula::positive).into();
                parts.extend(
                    [&a, &b].map(|operand| PadFormula::Divides(value.clone(), operand.clone())),
                );
                parts.push(PadFormula::gcd_divides(&[a, b], value, self.fresh));
                Some(parts)
            }
            Operator::Product | Operator::Meets | Operator::BitAnd => None,
        }
    }
}

impl PadFormula {
    /// Says that the gcd of the `moduli` divides `sum`, which is then a sum of their multiples.
    pub fn gcd_divides(moduli: &[Linear], sum: &Linear, fresh: &mut Fresh) -> PadFormula {
        let Some((last, others)) = moduli.split_last() else {
            return PadFormula::zero(sum.clone());
        };
        let (mut parts, mut rest) = (Vec::new(), sum.clone());
        for modulus in others {
            let multiple = Linear::from(fresh.var());
            rest = rest - &multiple;
            parts.push(PadFormula::Divides(modulus.clone(), multiple));
        }
        parts.push(PadFormula::Divides(last.clone(), rest));
        PadFormula::And(parts)
    }
}

//! Reads the sums and conditions of a `.oca` file.

use super::scope::Declarations;
use super::syntax::{Pair, Rule, next, parts, trimmed_span};
use crate::arith::{Condition, Int, Linear};
use crate::text::grammar::{MAX_NESTING, check_numbers, compare, too_deep};
use crate::text::span::{Mistake, Span};

const MAX_NUMBER_BITS: u64 = 1 << 16;

pub struct Expressions<'a> {
    scope: &'a mut Declarations,
    /// The divisors met that are not constants, inner ones first.
    pub divisors: Vec<Linear>,
}

impl<'a> Expressions<'a> {
    pub fn new(scope: &'a mut Declarations) -> Expressions<'a> {
        Expressions { scope, divisors: Vec::new() }
    }

    pub fn condition(&mut self, pair: Pair) -> Result<Condition, Mistake> {
        let pair = innermost(pair);
        let (rule, span) = (pair.as_rule(), trimmed_span(&pair));
        match rule {
            Rule::boolean if pair.as_str() == "True" => Ok(Condition::TRUE),
            Rule::boolean => Ok(Condition::Any(Vec::new())),
            Rule::expression | Rule::conjunction => {
                let operands = parts(pair).step_by(2).map(|operand| self.condition(operand));
                let join = if rule == Rule::expression { Condition::Any } else { Condition::All };
                Ok(join(operands.collect::<Result<_, _>>()?))
            }
            Rule::negation => {
                let (signs, operand) = signs_and_operand(pair);
                let inner = self.condition(operand)?;
                Ok(if signs.len() % 2 == 1 { inner.negated() } else { inner })
            }
            Rule::chain => self.chain(pair),
            _ => Err(Mistake::new(span, "expected a comparison, but this is a number")
                .with_help("compare it, as in `x >= 1`")),
        }
    }

    fn chain(&mut self, pair: Pair) -> Result<Condition, Mistake> {
        let mut inner = parts(pair);
        let mut left = self.sum(next(&mut inner))?;
        let mut links = Vec::new();
        while let Some(relation) = inner.next() {
            let right = self.sum(next(&mut inner))?;
            links.push(Condition::Compare(compare(&left, relation.as_str(), &right)));
            left = right;
        }
        Ok(if links.len() == 1 { links.remove(0) } else { Condition::All(links) })
    }

    pub fn sum(&mut self, pair: Pair) -> Result<Linear, Mistake> {
        let pair = innermost(pair);
        let span = trimmed_span(&pair);
        let value = match pair.as_rule() {
            Rule::number => {
                let digits = pair.as_str().replace('_', "");
                digits.parse::<Int>().expect("the grammar allows only digits").into()
            }
            Rule::quantity => self.scope.resolve(pair)?.into(),
            Rule::bits | Rule::sum | Rule::product => self.operations(pair, span)?,
            Rule::call => self.call(pair, span)?,
            Rule::factor => {
                let (signs, operand) = signs_and_operand(pair);
                let minuses = signs.iter().filter(|sign| sign.as_rule() == Rule::minus).count();
                let inner = self.sum(operand)?;
                if minuses % 2 == 1 { -inner } else { inner }
            }
            _ => return Err(Mistake::new(span, "expected a number, but this is a condition")),
        };
        within_limits(value, span)
    }

    fn operations(&mut self, pair: Pair, span: Span) -> Result<Linear, Mistake> {
        let mut inner = parts(pair);
        let mut value = self.sum(next(&mut inner))?;
        while let Some(operator) = inner.next() {
            let operand = next(&mut inner);
            value = match operator.as_rule() {
                Rule::plus => value + self.sum(operand)?,
                Rule::minus => value - self.sum(operand)?,
                Rule::ampersand => within_limits(value.bit_and(&self.sum(operand)?), span)?,
                Rule::times => within_limits(value.times(&self.sum(operand)?), span)?,
                Rule::quotient => within_limits(value.quotient(&self.divisor(operand)?), span)?,
                _ => within_limits(value.remainder(&self.divisor(operand)?), span)?,
            };
        }
        Ok(value)
    }

    fn call(&mut self, pair: Pair, span: Span) -> Result<Linear, Mistake> {
        let mut inner = parts(pair);
        let function = next(&mut inner).as_str();
        match (function, inner.collect::<Vec<_>>().as_slice()) {
            ("gcd", [a, b]) => Ok(self.divisor(a.clone())?.gcd(&self.divisor(b.clone())?)),
            ("meets", [step, target, modulus, limit]) => Ok(self.divisor(step.clone())?.meets(
                &self.sum(target.clone())?,
                &self.divisor(modulus.clone())?,
                &self.sum(limit.clone())?,
            )),
            ("gcd", _) => Err(Mistake::new(span, "`gcd` takes two numbers")),
            _ => Err(Mistake::new(span, "`meets` takes four numbers")),
        }
    }

    fn divisor(&mut self, pair: Pair) -> Result<Linear, Mistake> {
        let span = trimmed_span(&pair);
        let divisor = self.sum(pair)?;
        match divisor.as_constant() {
            Some(value) if value.is_positive() => {}
            Some(_) => return Err(Mistake::new(span, "a divisor must be at least 1")),
            None => self.divisors.push(divisor.clone()),
        }
        Ok(divisor)
    }
}

/// Skips the levels of precedence, and the brackets, that hold one operand and no operator.
fn innermost(mut pair: Pair) -> Pair {
    while pair.as_rule() != Rule::quantity {
        let mut inner = parts(pair.clone());
        match (inner.next(), inner.next()) {
            (Some(only), None) => pair = only,
            _ => break,
        }
    }
    pair
}

fn signs_and_operand(pair: Pair) -> (Vec<Pair>, Pair) {
    let mut signs: Vec<Pair> = parts(pair).collect();
    let operand = signs.pop().expect("the grammar requires an operand");
    (signs, operand)
}

fn within_limits(value: Linear, span: Span) -> Result<Linear, Mistake> {
    if value.depth() > MAX_NESTING {
        return Err(too_deep(span));
    }
    check_numbers(value, MAX_NUMBER_BITS, span)
}

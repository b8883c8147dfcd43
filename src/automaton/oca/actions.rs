//! Reads the actions of one transition.

use super::expression::Expressions;
use super::scope::Declarations;
use super::syntax::{Pair, Rule, next, parts, trimmed_span};
use super::{CAUSES, cause_name};
use crate::arith::{Comparison, Condition, Linear, Var};
use crate::automaton::class::CounterOperation;
use crate::cfg::{Action, ParameterKind, Unknown};
use crate::text::grammar::{compare, span_of};
use crate::text::span::{Mistake, Span};
use crate::text::wording::unknown_name;

/// `offset` is where the transition's line starts in the file.
pub fn read_actions<'a>(
    pairs: impl Iterator<Item = Pair<'a>>,
    scope: &mut Declarations,
    offset: usize,
) -> Result<Vec<Action>, Mistake> {
    let mut reader = ActionReader { scope, offset, actions: Vec::new() };
    for pair in pairs {
        reader.action(pair)?;
    }
    Ok(reader.actions)
}

struct ActionReader<'a> {
    scope: &'a mut Declarations,
    offset: usize,
    actions: Vec<Action>,
}

impl ActionReader<'_> {
    fn action(&mut self, pair: Pair) -> Result<(), Mistake> {
        let span = trimmed_span(&pair);
        let mut inner = parts(pair.clone()).peekable();
        let action = match pair.as_rule() {
            Rule::skip => Action::Skip,
            Rule::guess => Action::Guess(self.unknown(inner.next(), span)?),
            Rule::forget => {
                let var = self.variable(next(&mut inner))?;
                let bound = inner.next_if(|part| part.as_rule() == Rule::at_least);
                let at_least = bound.map(|_| self.sum(next(&mut inner))).transpose()?;
                Action::Forget { var, at_least, why: self.unknown(inner.next(), span)? }
            }
            Rule::assignment => {
                let var = self.variable(next(&mut inner))?;
                let (operator, value) = (next(&mut inner), self.sum(next(&mut inner))?);
                match operator.as_str() {
                    "+=" => Action::Assign(var, Linear::from(var) + value),
                    "-=" => Action::Assign(var, Linear::from(var) - value),
                    _ => Action::Assign(var, value),
                }
            }
            Rule::short_test => {
                let counter = self.scope.counter(span)?.into();
                let (relation, bound) = (next(&mut inner), self.sum(next(&mut inner))?);
                Action::Test(compare(&counter, relation.as_str(), &bound))
            }
            Rule::step => return self.step(next(&mut inner), next(&mut inner), span),
            _ => return self.tests(pair, span),
        };
        self.actions.push(action);
        Ok(())
    }

    fn step(&mut self, sign: Pair, size: Pair, span: Span) -> Result<(), Mistake> {
        let step = self.sum(size)?;
        if step.is_zero() {
            return Ok(());
        }
        let may_be_negative =
            |var| self.scope.parameter(var).is_none_or(|p| p.kind == ParameterKind::Integer);
        if step.any_var(&may_be_negative) {
            return Err(Mistake::new(span, "this step may be negative, so it has no short form")
                .with_help("name the counter, as in `c += n; c >= 0`"));
        }
        let operation = match sign.as_rule() {
            Rule::plus => CounterOperation::Add(step),
            _ => CounterOperation::Subtract(step),
        };
        self.actions.extend(operation.actions(self.scope.counter(span)?));
        Ok(())
    }

    fn tests(&mut self, pair: Pair, span: Span) -> Result<(), Mistake> {
        let mut pending = vec![self.guarded(|expressions| expressions.condition(pair))?];
        while let Some(condition) = pending.pop() {
            match condition {
                Condition::Compare(comparison) => self.actions.push(Action::Test(comparison)),
                Condition::All(parts) => pending.extend(parts.into_iter().rev()),
                Condition::Any(_) => {
                    return Err(Mistake::new(
                        span,
                        "a test is a comparison, or several that all hold",
                    )
                    .with_help("write one transition for each alternative"));
                }
            }
        }
        Ok(())
    }

    fn sum(&mut self, pair: Pair) -> Result<Linear, Mistake> {
        self.guarded(|expressions| expressions.sum(pair))
    }

    /// Reads an expression, and blocks the transition where one of its divisors is below 1.
    fn guarded<T>(
        &mut self,
        read: impl FnOnce(&mut Expressions) -> Result<T, Mistake>,
    ) -> Result<T, Mistake> {
        let mut expressions = Expressions::new(self.scope);
        let value = read(&mut expressions)?;
        for divisor in expressions.divisors {
            let guard = Action::Test(Comparison::at_least(&divisor, &1.into()));
            let keeps_divisor =
                |action: &&Action| action.written().is_none_or(|var| !divisor.mentions(var));
            if !self.actions.iter().rev().take_while(keeps_divisor).any(|done| *done == guard) {
                self.actions.push(guard);
            }
        }
        Ok(value)
    }

    fn variable(&mut self, quantity: Pair) -> Result<Var, Mistake> {
        let span = trimmed_span(&quantity);
        let var = self.scope.resolve(quantity)?;
        match self.scope.parameter(var) {
            None => Ok(var),
            Some(_) => Err(Mistake::new(span, "a parameter never changes")
                .with_help("compare it with `==`, or copy it to a variable")),
        }
    }

    fn unknown(&self, cause: Option<Pair>, span: Span) -> Result<Unknown, Mistake> {
        let span = span.shifted(self.offset);
        let Some(cause) = cause else { return Ok(Unknown { kind: CAUSES[0], span }) };
        match CAUSES.into_iter().find(|&kind| cause_name(kind) == cause.as_str()) {
            Some(kind) => Ok(Unknown { kind, span }),
            None => {
                Err(unknown_name(span_of(&cause), "cause", cause.as_str(), &CAUSES.map(cause_name)))
            }
        }
    }
}

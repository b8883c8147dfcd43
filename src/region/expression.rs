//! Spells terms as Python that CPython can parse, whatever names the parameters hide.

use super::scope::ParameterScope;
use crate::arith::{Int, Linear, Var};
use crate::cfg::ParameterKind;
use crate::text::spelling::{Expression, Spell};

/// CPython 3.8 parses about 90 brackets deep, and conditions need some of those.
const MAX_HEIGHT: usize = 48;
/// CPython refuses a decimal literal of more than 4,300 digits.
const MAX_DECIMAL_BITS: u64 = 14_000;
/// Past this size nobody counts digits, so a number near a power is written as one.
const MAX_PLAIN_BITS: u64 = 128;
/// A number is near a power if their difference has fewer bits than this.
const NEAR_BITS: u64 = 32;

fn decimal(value: &Int) -> Expression {
    Expression::primary(value.to_string(), 0)
}

fn near_power(value: &Int) -> Option<Expression> {
    [10, 2].into_iter().find_map(|base: i32| {
        let most = ((value.bits() as f64) / f64::from(base).log2()) as u32;
        let offset = |exponent| (exponent, value - Int::new(base.into()).pow(exponent));
        let (exponent, offset) =
            [most - 1, most].map(offset).into_iter().find(|o| o.1.bits() < NEAR_BITS)?;
        let (power, distance) = (Expression::power(base, exponent), decimal(&offset.abs()));
        Some(match offset.signum() {
            0 => power,
            1 => power.binary("+", distance),
            _ => power.binary("-", distance),
        })
    })
}

/// Spells the expressions of one comparison.
pub struct PythonSpeller<'a> {
    scope: &'a ParameterScope,
    /// Assignments to temporaries, which stand for the parts that would nest too deep.
    steps: Vec<String>,
}

impl<'a> PythonSpeller<'a> {
    pub fn new(scope: &'a ParameterScope) -> PythonSpeller<'a> {
        PythonSpeller { scope, steps: Vec::new() }
    }

    /// Whether what was spelled so far stands by itself.
    pub fn is_self_contained(&self) -> bool {
        self.steps.is_empty()
    }

    /// The `for` of a generator in which `name` runs from 0 to `last`.
    pub fn clause(&self, name: &str, last: Expression) -> String {
        let range =
            if self.scope.hides("range") { "__import__('builtins').range" } else { "range" };
        format!("for {name} in {range}({})", last.binary("+", decimal(&Int::ONE)))
    }

    pub fn any(&self, test: &str, clauses: &str) -> String {
        match self.scope.hides("any") {
            true => format!("(True in ({test} {clauses}))"),
            false => format!("any({test} {clauses})"),
        }
    }

    /// The text, after the assignments that it needs.
    pub fn finish(self, text: String) -> String {
        if self.steps.is_empty() {
            text
        } else {
            format!("[{}, {text}][-1]", self.steps.join(", "))
        }
    }
}

impl Spell for PythonSpeller<'_> {
    fn natural(&self, value: &Int) -> Expression {
        if value.bits() <= MAX_PLAIN_BITS {
            return decimal(value);
        }
        near_power(value).unwrap_or_else(|| match value.bits() {
            ..=MAX_DECIMAL_BITS => decimal(value),
            _ => Expression::primary(format!("{:#x}", value.to_big()), 0),
        })
    }

    fn shallow(&mut self, expression: Expression) -> Expression {
        if expression.height < MAX_HEIGHT {
            return expression;
        }
        let name = self.scope.unused(&format!("_t{}", self.steps.len()));
        self.steps.push(format!("({name} := {expression})"));
        Expression::primary(name, 0)
    }

    fn variable(&self, var: Var) -> String {
        let parameter = self.scope.parameter(var);
        let subject = &parameter.subject;
        match parameter.kind {
            ParameterKind::Length if self.scope.hides("len") => format!("{subject}.__len__()"),
            ParameterKind::Truth => format!("(1 if {subject} else 0)"),
            ParameterKind::IsNone => format!("({})", parameter.name()),
            _ => parameter.name(),
        }
    }

    fn gcd(&mut self, a: &Linear, b: &Linear) -> Expression {
        let (a, b) = (self.sum(a), self.sum(b));
        let call = |name| Expression::call(name, &[a.clone(), b.clone()]);
        match (self.scope.hides("gcd"), self.scope.hides("lcm")) {
            (false, _) => call("gcd"),
            (true, false) => a.clone().binary("*", b.clone()).binary("//", call("lcm")),
            (true, true) => call("__import__('math').gcd"),
        }
    }

    fn meets(&mut self, step: &Linear, target: &Linear, by: &Linear, limit: &Linear) -> Expression {
        let turn = self.scope.unused("k");
        let stride = Expression::primary(turn.clone(), 0).binary("*", self.sum(step));
        let left = self.sum(target).binary("-", stride).binary("%", self.sum(by));
        let last = self.binary(limit, "//", step);
        let height = 3 + left.height.max(last.height + 1);
        Expression::primary(self.any(&format!("{left} == 0"), &self.clause(&turn, last)), height)
    }
}

//! Spells sums and terms as Python.

use std::fmt;

use super::scope::Scope;
use crate::arith::{Int, Linear, Operator, Term, Var};
use crate::cfg::ParameterKind;

/// CPython 3.8 parses about 90 brackets deep, and conditions need some of those.
const MOST_HEIGHT: usize = 48;
/// CPython refuses a decimal literal of more than 4,300 digits.
const MOST_DECIMAL_BITS: u64 = 14_000;
/// Past this size nobody counts digits, so a number near a power is written as one.
const MOST_PLAIN_BITS: u64 = 128;

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Sum,
    Product,
    Signed,
    Primary,
}

#[derive(Clone)]
pub struct Expression {
    text: String,
    level: Level,
    height: usize,
}

impl Expression {
    fn primary(text: String) -> Expression {
        Expression { text, level: Level::Primary, height: 0 }
    }

    fn at(self, level: Level) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text }
    }

    fn binary(self, symbol: &str, right: Expression) -> Expression {
        let height = 1 + self.height.max(right.height);
        let (level, left_level, right_level) = match symbol {
            "+" | "-" => (Level::Sum, Level::Sum, Level::Product),
            _ => (Level::Product, Level::Signed, Level::Signed),
        };
        let mut text = self.at(left_level);
        text.extend([" ", symbol, " ", &right.at(right_level)]);
        Expression { text, level, height }
    }

    fn opposite(self) -> Expression {
        let height = self.height + 1;
        Expression { text: format!("-{}", self.at(Level::Primary)), level: Level::Signed, height }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

pub fn number(value: &Int) -> Expression {
    if value.is_negative() {
        return number(&-value).opposite();
    }
    if value.bits() <= MOST_PLAIN_BITS {
        return Expression::primary(value.to_string());
    }
    near_power(value).unwrap_or_else(|| match value.bits() {
        ..=MOST_DECIMAL_BITS => Expression::primary(value.to_string()),
        _ => Expression::primary(format!("{:#x}", value.to_big())),
    })
}

fn near_power(value: &Int) -> Option<Expression> {
    [10, 2].into_iter().find_map(|base: i32| {
        let most = ((value.bits() as f64) / f64::from(base).log2()) as u32;
        let offset = |exponent| (exponent, value - Int::new(base.into()).pow(exponent));
        let (exponent, offset) =
            [most - 1, most].map(offset).into_iter().find(|o| o.1.bits() < 32)?;
        let power =
            Expression { text: format!("{base}**{exponent}"), level: Level::Signed, height: 1 };
        Some(match offset.signum() {
            0 => power,
            1 => power.binary("+", number(&offset)),
            _ => power.binary("-", number(&-offset)),
        })
    })
}

/// Spells the expressions of one comparison.
pub struct Speller<'a> {
    scope: &'a Scope,
    /// Assignments to temporaries, which stand for the parts that would nest too deep.
    steps: Vec<String>,
}

impl<'a> Speller<'a> {
    pub fn new(scope: &'a Scope) -> Speller<'a> {
        Speller { scope, steps: Vec::new() }
    }

    /// Whether what was spelled so far stands by itself.
    pub fn is_self_contained(&self) -> bool {
        self.steps.is_empty()
    }

    /// The text, after the assignments that it needs.
    pub fn finish(self, text: String) -> String {
        if self.steps.is_empty() {
            text
        } else {
            format!("[{}, {text}][-1]", self.steps.join(", "))
        }
    }

    fn shallow(&mut self, expression: Expression) -> Expression {
        if expression.height < MOST_HEIGHT {
            return expression;
        }
        let name = self.scope.unused(&format!("_t{}", self.steps.len()));
        self.steps.push(format!("({name} := {expression})"));
        Expression::primary(name)
    }

    /// What is added comes before what is subtracted.
    pub fn sum(&mut self, sum: &Linear) -> Expression {
        let terms = |sign| sum.terms().iter().filter(move |(_, factor)| factor.signum() == sign);
        let constant = sum.constant();
        let constant_leads = terms(1).next().is_none() && constant.is_positive();
        let mut total = constant_leads.then(|| number(constant));
        for (term, factor) in terms(1).chain(terms(-1)) {
            let next = match total {
                None => self.scaled(factor, term),
                Some(total) => total.binary(sign(factor), self.scaled(&factor.abs(), term)),
            };
            total = Some(self.shallow(next));
        }
        match total {
            None => number(constant),
            Some(total) if constant_leads || constant.is_zero() => total,
            Some(total) => total.binary(sign(constant), number(&constant.abs())),
        }
    }

    pub fn binary(&mut self, left: &Linear, symbol: &str, right: &Linear) -> Expression {
        self.sum(left).binary(symbol, self.sum(right))
    }

    fn scaled(&mut self, factor: &Int, term: &Term) -> Expression {
        match factor.to_i64() {
            Some(1) => self.term(term),
            Some(-1) => self.term(term).opposite(),
            _ => number(factor).binary("*", self.term(term)),
        }
    }

    fn term(&mut self, term: &Term) -> Expression {
        match term {
            Term::Var(var) => Expression::primary(self.value(*var)),
            Term::Apply(Operator::Remainder, of) => self.binary(&of[0], "%", &of[1]),
            Term::Apply(Operator::Quotient, of) => self.binary(&of[0], "//", &of[1]),
            Term::Apply(Operator::Product, of) => self.binary(&of[0], "*", &of[1]),
            Term::Apply(Operator::Gcd, of) => self.gcd(&of[0], &of[1]),
            Term::Apply(Operator::Meets, of) => self.meets(&of[0], &of[1], &of[2], &of[3]),
        }
    }

    fn value(&self, var: Var) -> String {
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
        let height = 1 + a.height.max(b.height);
        let call = |name| Expression { height, ..Expression::primary(format!("{name}({a}, {b})")) };
        match (self.scope.hides("gcd"), self.scope.hides("lcm")) {
            (false, _) => call("gcd"),
            (true, false) => a.clone().binary("*", b.clone()).binary("//", call("lcm")),
            (true, true) => call("__import__('math').gcd"),
        }
    }

    fn meets(&mut self, step: &Linear, target: &Linear, by: &Linear, limit: &Linear) -> Expression {
        let turn = self.scope.unused("k");
        let stride = Expression::primary(turn.clone()).binary("*", self.sum(step));
        let left = self.sum(target).binary("-", stride).binary("%", self.sum(by));
        let count = self.binary(limit, "//", step).binary("+", number(&Int::ONE));
        let range =
            if self.scope.hides("range") { "__import__('builtins').range" } else { "range" };
        let hits = format!("({left} == 0 for {turn} in {range}({count}))");
        let text = if self.scope.hides("any") {
            format!("(True in {hits})")
        } else {
            format!("any{hits}")
        };
        Expression { height: 3 + left.height.max(count.height), ..Expression::primary(text) }
    }
}

fn sign(number: &Int) -> &'static str {
    if number.is_negative() { "-" } else { "+" }
}

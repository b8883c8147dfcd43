//! Reads a user's condition on the parameters.

use super::integers::{self, at_least, non_zero};
use super::syntax::{self, Comparator, Expr, ExprKind, Literal, Operator, StmtKind};
use crate::arith::{Comparison, Condition, Linear, Var};
use crate::cfg::{Parameter, ParameterKind};
use crate::text::span::{FileId, Mistake, Span};

/// Each `abs`, `min`, `max` and variable divisor doubles the cases.
const CASE_LIMIT: usize = 256;
const UNKNOWN_NAME: &str = "is not a parameter";

/// An integer expression: in each case, the comparisons that select it and the value there.
type Cases = Vec<(Vec<Comparison>, Linear)>;

/// Reads `text`, in which `parameters[i]` is `Var(i)`. Spans are offsets into `text`.
pub fn condition(text: &str, parameters: &[Parameter]) -> Result<Condition, Mistake> {
    Translator { text, parameters }.truth(&expression(text)?, true)
}

/// Whether [`condition`] failed only because this function has no such parameter.
pub fn is_unknown_name(mistake: &Mistake) -> bool {
    mistake.message.ends_with(UNKNOWN_NAME)
}

pub(super) fn expression(text: &str) -> Result<Expr, Mistake> {
    // Leading spaces become line breaks, which keeps the offsets and is no unexpected indent.
    let indent = text.len() - text.trim_start_matches([' ', '\t']).len();
    let mut parsed = syntax::parse(
        &("\n".repeat(indent) + &text[indent..].replace('\n', " ")),
        FileId::default(),
    );
    if let Some(mistake) = parsed.mistakes.drain(..).next() {
        return Err(mistake);
    }
    match parsed.body.pop().map(|statement| statement.kind) {
        Some(StmtKind::Expr(expr)) if parsed.body.is_empty() => Ok(expr),
        _ => Err(Mistake::new(Span::new(0, text.len()), "expected one condition")
            .with_help("write it as in Python, such as `n >= 0 and size == 8`")),
    }
}

fn joined(is_all: bool, parts: Vec<Condition>) -> Condition {
    match <[_; 1]>::try_from(parts) {
        Ok([only]) => only,
        Err(parts) if is_all => Condition::All(parts),
        Err(parts) => Condition::Any(parts),
    }
}

struct Translator<'a> {
    text: &'a str,
    parameters: &'a [Parameter],
}

impl Translator<'_> {
    /// Where the truth of `expr` is `wanted`.
    fn truth(&self, expr: &Expr, wanted: bool) -> Result<Condition, Mistake> {
        Ok(match &expr.kind {
            ExprKind::Not(inner) => self.truth(inner, !wanted)?,
            ExprKind::And(a, b) | ExprKind::Or(a, b) => {
                let is_all = matches!(expr.kind, ExprKind::And(..)) == wanted;
                joined(is_all, vec![self.truth(a, wanted)?, self.truth(b, wanted)?])
            }
            ExprKind::Compare(first, rest) => {
                let lefts = [&**first].into_iter().chain(rest.iter().map(|(_, right)| right));
                let links = lefts.zip(rest).map(|(a, (how, b))| self.link(a, *how, b, wanted));
                joined(wanted, links.collect::<Result<_, _>>()?)
            }
            _ => {
                let sized = [ParameterKind::Truth, ParameterKind::Length];
                let cases = self.parameter(expr, &sized).or_else(|_| self.integer(expr))?;
                where_non_zero(cases, wanted)
            }
        })
    }

    fn link(
        &self,
        a: &Expr,
        how: Comparator,
        b: &Expr,
        wanted: bool,
    ) -> Result<Condition, Mistake> {
        let is_among = (how == Comparator::In) == wanted;
        match (how, &b.kind) {
            (Comparator::Is | Comparator::IsNot, ExprKind::Literal(Literal::None)) => {
                let cases = self.parameter(a, &[ParameterKind::IsNone])?;
                Ok(where_non_zero(cases, (how == Comparator::Is) == wanted))
            }
            (Comparator::In | Comparator::NotIn, ExprKind::Display(_, items)) => {
                let each = items.iter().map(|item| self.link(a, Comparator::Equal, item, is_among));
                Ok(joined(!is_among, each.collect::<Result<_, _>>()?))
            }
            (Comparator::In | Comparator::NotIn, ExprKind::Call(callee, bounds))
                if callee.last_name() == Some("range") && matches!(bounds.len(), 1 | 2) =>
            {
                let zero = Expr::new(b.span, ExprKind::Literal(Literal::Int(0.into())));
                let start = if bounds.len() == 2 { &bounds[0].value } else { &zero };
                let above = self.link(a, Comparator::AtLeast, start, is_among)?;
                let below =
                    self.link(a, Comparator::Less, &bounds[bounds.len() - 1].value, is_among)?;
                Ok(joined(is_among, vec![above, below]))
            }
            _ => {
                let mut cases = vec![];
                for (mut tests, left, right) in self.pairs(self.integer(a)?, b)? {
                    let test = integers::comparison(how, &left, &right);
                    let test = test.ok_or_else(|| self.unsupported(b))?;
                    tests.push(if wanted { test } else { test.negated() });
                    cases.push(joined(true, tests.into_iter().map(Condition::Compare).collect()));
                }
                Ok(joined(false, cases))
            }
        }
    }

    fn pairs(
        &self,
        left: Cases,
        right: &Expr,
    ) -> Result<Vec<(Vec<Comparison>, Linear, Linear)>, Mistake> {
        let others = self.integer(right)?;
        if left.len() * others.len() > CASE_LIMIT {
            return Err(Mistake::new(right.span, format!("this has more than {CASE_LIMIT} cases")));
        }
        let pairs = left.iter().flat_map(|own| others.iter().map(move |other| (own, other)));
        Ok(pairs.map(|(a, b)| ([&a.0[..], &b.0].concat(), a.1.clone(), b.1.clone())).collect())
    }

    fn integer(&self, expr: &Expr) -> Result<Cases, Mistake> {
        use ParameterKind::{Integer, Natural, Truth};
        match &expr.kind {
            ExprKind::Literal(Literal::Int(value)) => Ok(vec![(vec![], value.clone().into())]),
            ExprKind::Literal(Literal::Bool(value)) => Ok(vec![(vec![], i64::from(*value).into())]),
            ExprKind::Name(_) | ExprKind::Attribute(..) => {
                self.parameter(expr, &[Integer, Natural, Truth])
            }
            ExprKind::Unary(sign, inner) => {
                let signed = |(tests, value)| (tests, integers::unary(*sign, &value));
                Ok(self.integer(inner)?.into_iter().map(signed).collect())
            }
            ExprKind::Binary(operator, a, b) => self.binary(expr, *operator, a, b),
            ExprKind::Call(callee, arguments) => {
                let arguments = syntax::positional(arguments).unwrap_or_default();
                match (callee.name().map(|name| &**name), &arguments[..]) {
                    (Some("len"), [inner]) => self.parameter(inner, &[ParameterKind::Length]),
                    (Some("abs"), [inner]) => {
                        let cases = self.pairs(vec![(vec![], 0.into())], inner)?.into_iter();
                        Ok(cases.flat_map(|(tests, _, a)| extreme(true, tests, -&a, a)).collect())
                    }
                    (Some(name @ ("min" | "max")), [first, rest @ ..]) if !rest.is_empty() => {
                        rest.iter().try_fold(self.integer(first)?, |best, next| {
                            let pairs = self.pairs(best, next)?.into_iter();
                            Ok(pairs
                                .flat_map(|(t, a, b)| extreme(name == "max", t, a, b))
                                .collect())
                        })
                    }
                    _ => Err(self.unsupported(expr)),
                }
            }
            _ => Err(self.unsupported(expr)),
        }
    }

    fn binary(
        &self,
        whole: &Expr,
        operator: Operator,
        a: &Expr,
        b: &Expr,
    ) -> Result<Cases, Mistake> {
        let mut cases = vec![];
        for (tests, left, right) in self.pairs(self.integer(a)?, b)? {
            if let Some(value) = integers::binary(operator, &left, &right) {
                cases.push((tests, value));
            } else if !matches!(operator, Operator::Modulo | Operator::FloorDivide) {
                return Err(self.unsupported(whole));
            } else if right.is_zero() && tests.is_empty() {
                return Err(Mistake::new(whole.span, "this divides by zero"));
            } else {
                for (is_positive, size) in [(true, right.clone()), (false, -&right)] {
                    let value = integers::divided(operator, &left, &right, is_positive);
                    cases.push(([&tests[..], &[at_least(&size, 1)]].concat(), value));
                }
            }
        }
        Ok(cases)
    }

    fn parameter(&self, expr: &Expr, kinds: &[ParameterKind]) -> Result<Cases, Mistake> {
        let subject = path(expr).ok_or_else(|| self.unsupported(expr))?;
        let fits = |it: &Parameter| it.subject == subject && kinds.contains(&it.kind);
        if let Some(index) = self.parameters.iter().position(fits) {
            return Ok(vec![(vec![], Var(index as u32).into())]);
        }
        let asked = Parameter { subject, kind: kinds[0] }.name();
        let known: Vec<_> = self.parameters.iter().map(|it| format!("`{}`", it.name())).collect();
        let help = match known.is_empty() {
            true => "the function has no parameters".into(),
            false => format!("the parameters are {}", known.join(", ")),
        };
        Err(Mistake::new(expr.span, format!("`{asked}` {UNKNOWN_NAME}")).with_help(help))
    }

    fn unsupported(&self, expr: &Expr) -> Mistake {
        let message = format!("`{}` cannot be used in a condition", expr.span.text(self.text));
        Mistake::new(expr.span, message).with_help(
            "use integers, parameters, + - * // %, len, abs, min, max, comparisons, and, or, not",
        )
    }
}

fn path(expr: &Expr) -> Option<String> {
    match &expr.kind {
        ExprKind::Name(name) => Some(name.to_string()),
        ExprKind::Attribute(owner, name) => Some(format!("{}.{name}", path(owner)?)),
        _ => None,
    }
}

fn extreme(
    is_max: bool,
    tests: Vec<Comparison>,
    a: Linear,
    b: Linear,
) -> [(Vec<Comparison>, Linear); 2] {
    let first = if is_max { Comparison::at_least(&a, &b) } else { Comparison::at_least(&b, &a) };
    [([&tests[..], &[first.negated()]].concat(), b), ([tests, vec![first]].concat(), a)]
}

fn where_non_zero(cases: Cases, wanted: bool) -> Condition {
    let case = |(mut tests, value): (Vec<Comparison>, Linear)| {
        tests.push(if wanted { non_zero(&value) } else { non_zero(&value).negated() });
        joined(true, tests.into_iter().map(Condition::Compare).collect())
    };
    joined(false, cases.into_iter().map(case).collect())
}

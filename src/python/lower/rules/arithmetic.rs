//! Arithmetic operators, and the check of divisors.

use crate::arith::Linear;
use crate::cfg::{Operation, UnknownKind};
use crate::python::infer::{Kind, Sequence};
use crate::python::integers::{self, at_least, non_zero};
use crate::python::lower::Lowerer;
use crate::python::lower::value::Detail;
use crate::python::lower::value::Value;
use crate::python::syntax::{Expr, ExprKind, Operator, Sign};
use crate::text::span::Span;

/// Whoever writes `/ 0` after something that is not known to be a number, such as a symbol,
/// may well get a result.
pub fn may_allow_zero(dividend: &Value, divisor: &Expr) -> bool {
    !dividend.kind.is_number() && divisor.as_int().is_some_and(|it| it.is_zero())
}

/// `add` in `__add__`.
pub fn operator_name(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "add",
        Operator::Subtract => "sub",
        Operator::Multiply => "mul",
        Operator::Divide => "truediv",
        Operator::FloorDivide => "floordiv",
        Operator::Modulo => "mod",
        Operator::Power => "pow",
        Operator::ShiftLeft => "lshift",
        Operator::ShiftRight => "rshift",
        Operator::BitAnd => "and",
        Operator::BitOr => "or",
        Operator::BitXor => "xor",
        Operator::Matrix => "matmul",
    }
}

/// The integer that a number is, or that a float was made of.
fn whole_number(value: &Value) -> Option<&Linear> {
    match &value.detail {
        Detail::Ratio(parts) if parts[1] == 1.into() => Some(&parts[0]),
        _ => value.integer(),
    }
}

impl Lowerer<'_, '_> {
    pub fn unary(&mut self, sign: Sign, operand: &Expr, span: Span) -> Value {
        let value = self.value(operand);
        let value = self.present(value, "TypeError", span);
        match value.integer() {
            Some(number) => Value::int(integers::unary(sign, number)),
            None if value.kind == Kind::Float && sign != Sign::Invert => {
                Value { detail: Detail::Nothing, ..value }
            }
            None => {
                self.may_run_special(&value, &["__neg__", "__pos__", "__invert__"], span);
                self.check_operands(&value, &Value::int(0), span);
                Value::object()
            }
        }
    }

    /// An operation that has no model is applied to `a` and `b`.
    pub fn check_operands(&mut self, a: &Value, b: &Value, span: Span) {
        let clashes = |a: &Value, b: &Value| a.kind.is_built_in_sequence() && b.kind.is_number();
        let are_sequences = a.kind.is_built_in_sequence() && b.kind.is_built_in_sequence();
        if clashes(a, b)
            || clashes(b, a)
            || are_sequences
                && a.kind != b.kind
                && ![a.kind, b.kind].contains(&Kind::Sized(Sequence::Any))
        {
            self.may_throw("TypeError", span);
        } else {
            self.may_raise(span);
        }
    }

    /// `operand` is the expression that gave `right`.
    pub fn binary(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
        operand: &Expr,
        span: Span,
    ) -> Value {
        use Operator::*;
        let left = self.present(left, "TypeError", span);
        for (operand, side) in
            [(&left, ""), (&right, "r")].into_iter().filter(|it| it.0.kind.is_mutable())
        {
            self.may_run_special(
                operand,
                &[&format!("__{side}{}__", operator_name(operator))],
                span,
            );
        }
        if operator == Modulo && left.kind.is_built_in_sequence() {
            self.may_run_special(&right, &["__str__", "__repr__"], span);
            self.may_raise(span);
            return Value::of(left.kind);
        }
        let may_format = operator == Modulo && !left.kind.is_number();
        let right = if may_format { right } else { self.present(right, "TypeError", span) };
        if matches!(operator, Divide | FloorDivide | Modulo) {
            let is_certain = !may_format && !may_allow_zero(&left, operand);
            self.check_divisor(&right, is_certain, operand, span);
        }
        if let (Divide, Some(a), Some(b)) = (operator, whole_number(&left), whole_number(&right)) {
            return Value {
                detail: Detail::Ratio(Box::new([a.clone(), b.clone()])),
                ..Value::of(Kind::Float)
            };
        }
        if let Some((a, b)) = left.integer().zip(right.integer()) {
            return self.integer_operation(operator, a, b, operand, span);
        }
        if operator == Power {
            self.check_power(&left, &right, operand, span);
        }
        match (operator, left.kind, right.kind) {
            (Add, Kind::Sized(a), Kind::Sized(b)) if a.is_built_in() && b.is_built_in() => {
                self.concatenate(a, b, left.length().zip(right.length()).map(|(a, b)| a + b), span)
            }
            (Multiply, Kind::Sized(it), _) if it.is_built_in() => self.repeat(&left, &right, span),
            (Multiply, _, Kind::Sized(it)) if it.is_built_in() => self.repeat(&right, &left, span),
            (Add | Subtract | Multiply | Divide | FloorDivide | Modulo | Power, a, b)
                if a.is_number() && b.is_number() =>
            {
                self.may_raise(span);
                Value::of(Kind::Float)
            }
            (_, a, b) => {
                let is_known = |kind: Kind| kind.is_number() || kind.is_built_in_sequence();
                if is_known(a) && is_known(b) {
                    self.may_throw("TypeError", span);
                } else {
                    self.may_raise(span);
                }
                let is_lost = |kind: Kind| kind.is_built_in_sequence() || kind == Kind::Mixed;
                Value {
                    kind: if is_lost(a) || is_lost(b) { Kind::Mixed } else { Kind::Unknown },
                    ..Value::object()
                }
            }
        }
    }

    /// `is_certain` is false where the dividend may allow a zero, as a format string does.
    pub fn check_divisor(&mut self, divisor: &Value, is_certain: bool, operand: &Expr, span: Span) {
        self.notes.examined |= Operation::Divide.into();
        let zero = match &divisor.number {
            Some(number) if divisor.kind.is_number() => {
                let zero = self.fork(non_zero(number), span);
                if is_certain {
                    zero
                } else {
                    let mut failing = None;
                    let formatted =
                        self.on_flow(zero, |it| failing = it.guess(UnknownKind::Value, span));
                    self.rejoin([formatted], span);
                    failing
                }
            }
            Some(truth) if divisor.kind == Kind::Truthy => {
                let is_true = self.fork(non_zero(truth).negated(), span);
                self.speculate(Operation::Divide, span, Some(operand));
                return self.rejoin([is_true], span);
            }
            _ if divisor.kind.is_sized() => None,
            _ if is_certain || divisor.kind == Kind::Float => {
                self.guess(UnknownKind::Value, operand.span)
            }
            _ => return self.speculate(Operation::Divide, span, Some(operand)),
        };
        self.fault(zero, Operation::Divide, span, Some(operand));
    }

    /// Zero has no negative power. One of the operands is no integer.
    fn check_power(&mut self, base: &Value, exponent: &Value, operand: &Expr, span: Span) {
        if matches!(operand.kind, ExprKind::Literal(_))
            || base.kind.is_sized()
            || exponent.kind.is_sized()
        {
            return;
        }
        let mut safe = vec![];
        if let Some(exponent) = exponent.integer() {
            safe.push(self.fork(at_least(exponent, 0).negated(), span));
        }
        if let Some(base) = base.number.as_ref().filter(|_| base.kind.is_number()) {
            safe.push(self.fork(non_zero(base).negated(), span));
        }
        self.speculate(Operation::Power, span, Some(operand));
        self.rejoin(safe, span);
    }

    /// A divisor has been checked.
    pub fn integer_operation(
        &mut self,
        operator: Operator,
        a: &Linear,
        b: &Linear,
        operand: &Expr,
        span: Span,
    ) -> Value {
        use Operator::*;
        if let Some(result) = integers::binary(operator, a, b) {
            return Value::int(result);
        }
        let is_natural = |sum: &Linear| sum.as_constant().is_some_and(|it| !it.is_negative());
        let least = match operator {
            FloorDivide | Modulo => {
                let [above, below] =
                    [true, false].map(|sign| integers::divided(operator, a, b, sign));
                return Value::int(self.graph.pick(at_least(b, 1), above, below, span));
            }
            Power if !is_natural(b) => {
                let negative = self.fork(at_least(b, 0), span);
                let negative = self.on_flow(negative, |it| {
                    let zero = it.fork(non_zero(a), span);
                    it.fault(zero, Operation::Power, span, Some(operand));
                });
                self.rejoin([negative], span);
                return Value::of(Kind::Float);
            }
            ShiftLeft | ShiftRight => {
                let negative = self.fork(at_least(b, 0), span);
                self.throw_error(negative, "ValueError");
                let grows = operator == ShiftLeft && !a.is_zero();
                is_natural(a).then_some(i64::from(grows))
            }
            BitAnd => (is_natural(a) || is_natural(b)).then_some(0),
            Matrix => {
                self.raise_error("TypeError");
                None
            }
            _ => None,
        };
        Value::int(self.graph.some_integer(least, span))
    }

    fn concatenate(
        &mut self,
        a: Sequence,
        b: Sequence,
        length: Option<Linear>,
        span: Span,
    ) -> Value {
        let is_vague = a == Sequence::Any || b == Sequence::Any;
        if a == Sequence::Range || a != b && !is_vague {
            self.may_throw("TypeError", span);
        }
        Value::sized(
            if a == b || b == Sequence::Str {
                b
            } else if a == Sequence::Str {
                a
            } else {
                Sequence::Any
            },
            length,
        )
    }

    fn repeat(&mut self, sequence: &Value, count: &Value, span: Span) -> Value {
        let Some(count) = count.integer() else {
            self.check_operands(sequence, count, span);
            return Value::of(sequence.kind);
        };
        let length =
            sequence.length().map(|it| it.times(&self.graph.larger(count.clone(), 0.into(), span)));
        Value { number: length, ..Value::of(sequence.kind) }
    }
}

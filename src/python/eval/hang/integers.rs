//! Operators on abstract values. Each result covers all that the operands stand for.

use crate::python::eval::machine::{Eval, Machine, VAGUE};
use crate::python::eval::memory::{Builtin, Direction, Value};
use crate::python::syntax::{Comparator, Operator};

const SOME_INT: Value = Value::Vague(Builtin::Int);
/// Stands for no bound. The sum or product of two words cannot come near it.
const INFINITY: i128 = 1 << 126;

/// The start and the slope of an integer that is known exactly in each round.
fn start_and_slope(value: Value) -> Option<(i128, i128)> {
    match value {
        Value::Bool(truth) => Some((truth.into(), 0)),
        Value::Int(number) => Some((number.into(), 0)),
        Value::Affine { start, slope } => Some((start.into(), slope.into())),
        _ => None,
    }
}

pub fn affine(start: i128, slope: i128) -> Value {
    match (i64::try_from(start), i32::try_from(slope)) {
        (Ok(start), Ok(0)) => Value::Int(start),
        (Ok(start), Ok(slope)) => Value::Affine { start, slope },
        _ => SOME_INT,
    }
}

/// The least and the greatest integer that a value may be.
fn interval(value: Value) -> Option<(i128, i128)> {
    match (value, start_and_slope(value)) {
        (_, Some((start, slope))) => Some((
            if slope < 0 { -INFINITY } else { start },
            if slope > 0 { INFINITY } else { start },
        )),
        (Value::Beyond(bound, Direction::Up), _) => Some((bound.into(), INFINITY)),
        (Value::Beyond(bound, Direction::Down), _) => Some((-INFINITY, bound.into())),
        (SOME_INT | Value::Big(_), _) => Some((-INFINITY, INFINITY)),
        _ => None,
    }
}

/// A value that covers the integers between two bounds.
fn between(low: i128, high: i128) -> Value {
    match (i64::try_from(low), i64::try_from(high)) {
        (Ok(low), Ok(high)) if low == high => Value::Int(low),
        (Ok(low), _) => Value::Beyond(low, Direction::Up),
        (_, Ok(high)) => Value::Beyond(high, Direction::Down),
        _ if low > 0 => Value::Beyond(i64::MAX, Direction::Up),
        _ if high < 0 => Value::Beyond(i64::MIN, Direction::Down),
        _ => SOME_INT,
    }
}

fn integer_result(operator: Operator, left: Value, right: Value) -> Option<Value> {
    use Operator::*;
    let lines = start_and_slope(left).zip(start_and_slope(right));
    let exact = lines.and_then(|((a, s), (b, t))| match operator {
        Add => Some(affine(a + b, s + t)),
        Subtract => Some(affine(a - b, s - t)),
        Multiply if s == 0 || t == 0 => Some(affine(a * b, a * t + s * b)),
        FloorDivide if t == 0 && b > 0 && s % b == 0 => Some(affine(a.div_euclid(b), s / b)),
        Modulo if t == 0 && b > 0 && s % b == 0 => Some(affine(a.rem_euclid(b), 0)),
        _ => None,
    });
    let ((a, b), (c, d)) = (interval(left)?, interval(right)?);
    let corners = |combine: fn(i128, i128) -> i128| {
        let all = [combine(a, c), combine(a, d), combine(b, c), combine(b, d)];
        between(
            all.into_iter().fold(i128::MAX, i128::min),
            all.into_iter().fold(i128::MIN, i128::max),
        )
    };
    exact.or_else(|| match operator {
        Add => Some(corners(i128::saturating_add)),
        Subtract => Some(corners(i128::saturating_sub)),
        Multiply => Some(corners(i128::saturating_mul)),
        FloorDivide if c == d && c > 0 => {
            Some(corners(|a, b| if a.abs() == INFINITY { a } else { a.div_euclid(b) }))
        }
        Modulo if a >= 0 && c > b => Some(left),
        Modulo if c > 0 => Some(between(0, INFINITY)),
        FloorDivide | Modulo if c > 0 || d < 0 => Some(SOME_INT),
        Divide if c > 0 || d < 0 => Some(Value::Vague(Builtin::Float)),
        ShiftLeft if c >= 0 && a >= 0 => Some(between(a, INFINITY)),
        ShiftLeft | ShiftRight | Power if c >= 0 => Some(SOME_INT),
        BitAnd | BitOr | BitXor => Some(SOME_INT),
        _ => None,
    })
}

/// The widening of an integer that was `old` at the start of a round and is `new` at its end, and
/// whether `old` covered it already.
pub fn widen_integer(old: Value, new: Value) -> Option<(Value, bool)> {
    let ((least, most), (low, high)) = (interval(old)?, interval(new)?);
    Some(match (old, start_and_slope(old).zip(start_and_slope(new))) {
        (Value::Bool(_), _) => return None,
        _ if matches!(new, Value::Bool(_)) => return None,
        (_, Some(((start, slope), next))) if next == (start + slope, slope) => (new, true),
        (_, Some(((start, 0), (next, 0)))) => (affine(next, next - start), false),
        (SOME_INT, _) => (SOME_INT, true),
        (Value::Beyond(..), _) if least <= low && high <= most => (old, true),
        (Value::Affine { .. } | Value::Int(_), _) if least <= low && high == INFINITY => {
            (between(low, high), false)
        }
        (Value::Affine { .. } | Value::Int(_), _) if high <= most && low == -INFINITY => {
            (between(low, high), false)
        }
        _ => (SOME_INT, false),
    })
}

impl Machine<'_> {
    pub fn abstract_binary(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Eval<Value> {
        use Operator::*;
        if let Some(result) = integer_result(operator, left, right) {
            return Ok(result);
        }
        let is_number = |kind| matches!(kind, Builtin::Int | Builtin::Bool | Builtin::Float);
        let is_nonzero = self.number(right).is_some_and(|it| !it.is_zero());
        match (operator, left.builtin_type().ok_or(VAGUE)?, right.builtin_type().ok_or(VAGUE)?) {
            (Add, a @ (Builtin::Str | Builtin::Bytes | Builtin::Tuple), b) if a == b => {
                Ok(Value::Vague(a))
            }
            (Multiply, kind @ (Builtin::Str | Builtin::Bytes), Builtin::Int)
            | (Multiply, Builtin::Int, kind @ (Builtin::Str | Builtin::Bytes)) => {
                Ok(Value::Vague(kind))
            }
            (Add | Subtract | Multiply, a, b) if is_number(a) && is_number(b) => {
                Ok(Value::Vague(Builtin::Float))
            }
            (Divide | FloorDivide | Modulo, a, _) if is_number(a) && is_nonzero => {
                Ok(Value::Vague(Builtin::Float))
            }
            _ => Err(VAGUE),
        }
    }

    pub fn abstract_compare(
        &mut self,
        comparator: Comparator,
        left: Value,
        right: Value,
    ) -> Eval<bool> {
        use Comparator::*;
        let whole = |value| match value {
            Value::Float(number) if number.fract() == 0.0 && number.abs() < f64::from(i32::MAX) => {
                Value::Int(number as i64)
            }
            _ => value,
        };
        let is_foreign = |it: Value| {
            matches!(it, Value::None | Value::Str(_) | Value::Bytes(_) | Value::Tuple(_))
        };
        if matches!(comparator, Equal | NotEqual) && interval(left).is_some() && is_foreign(right) {
            return Ok(comparator == NotEqual);
        }
        let difference =
            integer_result(Operator::Subtract, whole(left), whole(right)).ok_or(VAGUE)?;
        let (low, high) = interval(difference).ok_or(VAGUE)?;
        let skips_zero = start_and_slope(difference)
            .is_some_and(|(start, slope)| slope != 0 && start % slope != 0);
        let (is_sure, is_impossible) = match comparator {
            Less | AtLeast => (high < 0, low >= 0),
            AtMost | Greater => (high <= 0, low > 0),
            _ => (low == 0 && high == 0, low > 0 || high < 0 || skips_zero),
        };
        if !is_sure && !is_impossible {
            return Err(VAGUE);
        }
        self.prover.round().into_iter().for_each(|round| round.diverges = true);
        Ok(is_sure != matches!(comparator, AtLeast | Greater | NotEqual))
    }

    pub fn abstract_truth(&mut self, value: Value) -> Eval<bool> {
        self.abstract_compare(Comparator::NotEqual, value, Value::Int(0))
    }
}

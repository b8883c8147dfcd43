//! Arithmetic on integers and floats.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use crate::arith::Int;
use crate::cfg::Operation;
use crate::python::eval::machine::{Eval, Machine, unsupported};
use crate::python::eval::memory::{Builtin, Value};
use crate::python::syntax::Operator;

/// Multiplying two numbers of this size costs one step.
const BITS_PER_STEP: u64 = 256;
/// CPython refuses to read or write a decimal integer with more digits.
pub const MAX_DIGITS: usize = 4300;

#[derive(Clone)]
pub enum Number {
    Int(Int),
    Float(f64),
}

impl Number {
    /// The comparison is exact, however large the integer.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(a), Number::Int(b)) => Some(a.cmp(b)),
            (Number::Float(a), Number::Float(b)) => a.partial_cmp(b),
            (Number::Float(_), Number::Int(_)) => other.compare(self).map(Ordering::reverse),
            (Number::Int(a), Number::Float(b)) => match float_to_int(*b) {
                Some(whole) => Some(a.cmp(&whole).then(0.0.partial_cmp(&b.fract())?)),
                None => 0.0.partial_cmp(b),
            },
        }
    }

    pub fn is_zero(&self) -> bool {
        self.compare(&Number::Int(Int::ZERO)) == Some(Ordering::Equal)
    }
}

/// `None` if it is too large.
pub fn big_to_float(number: &Int) -> Option<f64> {
    let rounded = number.to_i64().map(|it| it as f64).or_else(|| number.to_big().to_f64());
    rounded.filter(|it| it.is_finite())
}

/// Rounds towards zero. `None` for an infinity or a NaN.
pub fn float_to_int(number: f64) -> Option<Int> {
    number.to_i64().map(Int::new).or_else(|| BigInt::from_f64(number).map(Int::from))
}

/// The common case. `None` where the result needs more care.
#[inline]
pub fn word_arithmetic(operator: Operator, a: i64, b: i64) -> Option<i64> {
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::BitAnd => Some(a & b),
        Operator::BitOr => Some(a | b),
        Operator::BitXor => Some(a ^ b),
        Operator::ShiftRight if b >= 0 => Some(a >> b.min(63)),
        Operator::ShiftLeft if (0..63).contains(&b) => a.checked_mul(1 << b),
        _ => None,
    }
}

/// The quotient and the remainder, as CPython rounds them.
fn float_divmod(a: f64, b: f64) -> (f64, f64) {
    let mut remainder = a % b;
    let mut quotient = (a - remainder) / b;
    if remainder == 0.0 {
        remainder = 0.0_f64.copysign(b);
    } else if (b < 0.0) != (remainder < 0.0) {
        (remainder, quotient) = (remainder + b, quotient - 1.0);
    }
    let floor = quotient.floor();
    let nearest = if quotient - floor > 0.5 { floor + 1.0 } else { floor };
    (if quotient == 0.0 { 0.0_f64.copysign(a / b) } else { nearest }, remainder)
}

/// The float nearest to the quotient. `None` near the ends of the range of floats.
fn true_quotient(a: &Int, b: &Int) -> Option<f64> {
    if a.bits().max(b.bits()) <= f64::MANTISSA_DIGITS.into() {
        return Some(big_to_float(a)? / big_to_float(b)?);
    }
    // The quotient is scaled to about 62 bits, the last of which records any remainder.
    let scale =
        i32::try_from(62 + b.bits() as i64 - a.bits() as i64).ok().filter(|it| it.abs() < 900)?;
    let (top, bottom) = (a.to_big().abs() << scale.max(0), b.to_big().abs() << (-scale).max(0));
    let (quotient, remainder) = top.div_rem(&bottom);
    let size = (quotient.to_u64()? | u64::from(!remainder.is_zero())) as f64 * 2.0_f64.powi(-scale);
    Some(if a.is_negative() == b.is_negative() { size } else { -size })
}

impl Machine<'_> {
    /// `None` if the operator does not take these kinds of number.
    pub(super) fn arithmetic(
        &mut self,
        operator: Operator,
        a: &Number,
        b: &Number,
    ) -> Eval<Option<Value>> {
        if matches!(operator, Operator::Divide | Operator::FloorDivide | Operator::Modulo) {
            self.reach();
            if b.is_zero() {
                return self.fault(Builtin::ZeroDivisionError, Operation::Divide);
            }
        }
        match (a, b) {
            _ if operator == Operator::Matrix => Ok(None),
            (Number::Int(a), Number::Int(b)) if operator != Operator::Power || !b.is_negative() => {
                self.int_arithmetic(operator, a, b).map(Some)
            }
            _ => {
                let (a, b) = (self.as_float(a)?, self.as_float(b)?);
                Ok(self.float_arithmetic(operator, a, b)?.map(Value::Float))
            }
        }
    }

    /// Charges for a product or a quotient of numbers with so many bits.
    pub fn charge_bits(&mut self, a: u64, b: u64) -> Eval<()> {
        self.charge(((a / BITS_PER_STEP + 1).saturating_mul(b / BITS_PER_STEP + 1) - 1) as usize)
    }

    fn int_arithmetic(&mut self, operator: Operator, a: &Int, b: &Int) -> Eval<Value> {
        use Operator::*;
        let is_quadratic = matches!(operator, Multiply | Divide | FloorDivide | Modulo);
        self.charge_bits(a.bits(), if is_quadratic { b.bits() } else { 0 })?;
        let count = b.to_i64().map_or(u64::MAX, |it| it as u64);
        let result = match operator {
            Add => a + b,
            Subtract => a - b,
            Multiply => a * b,
            Divide => {
                return true_quotient(a, b)
                    .map_or(unsupported("so extreme a quotient"), |it| Ok(Value::Float(it)));
            }
            FloorDivide => a.div_floor(b),
            Modulo => a.mod_floor(b),
            Power if a.bits() <= 1 => {
                a.pow(if b.is_zero() { 0 } else { 2 + u32::from(b.to_big().is_odd()) })
            }
            Power => {
                let bits = a.bits().saturating_mul(count);
                self.charge_bits(bits, bits / 4)?;
                a.pow(count.try_into().or(unsupported("so large a power"))?)
            }
            ShiftLeft | ShiftRight if b.is_negative() => return self.raise(Builtin::ValueError),
            ShiftLeft => {
                self.charge_bits(count, 0)?;
                (a.to_big() << count).into()
            }
            ShiftRight => (a.to_big() >> count.min(a.bits())).into(),
            BitAnd => (a.to_big() & b.to_big()).into(),
            BitOr => (a.to_big() | b.to_big()).into(),
            BitXor => (a.to_big() ^ b.to_big()).into(),
            Matrix => unreachable!("numbers have no matrix product"),
        };
        self.integer(result)
    }

    fn float_arithmetic(&mut self, operator: Operator, a: f64, b: f64) -> Eval<Option<f64>> {
        Ok(Some(match operator {
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Multiply => a * b,
            Operator::Divide => a / b,
            Operator::FloorDivide => float_divmod(a, b).0,
            Operator::Modulo => float_divmod(a, b).1,
            Operator::Power => {
                self.reach();
                let (result, are_finite) = (a.powf(b), a.is_finite() && b.is_finite());
                match result {
                    _ if a == 0.0 && b < 0.0 && are_finite => {
                        return self.fault(Builtin::ZeroDivisionError, Operation::Power);
                    }
                    _ if result.is_nan() && are_finite => return unsupported("complex numbers"),
                    _ if result.is_infinite() && are_finite => {
                        return self.raise(Builtin::OverflowError);
                    }
                    _ => result,
                }
            }
            _ => return Ok(None),
        }))
    }
}

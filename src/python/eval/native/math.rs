//! The functions of `math` that need more than Python. The model of the module has the others.

use super::Arguments;
use super::numbers::whole;
use crate::arith::Int;
use crate::cfg::Operation;
use crate::python::eval::Need;
use crate::python::eval::machine::{Eval, Machine, unsupported};
use crate::python::eval::memory::{Builtin, Value};
use crate::python::eval::ops::{Number, big_to_float};

/// As in CPython, a new NaN is a `ValueError`, and a new infinity is an error of class `overflow`.
fn checked(m: &mut Machine, arguments: &[f64], result: f64, overflow: Builtin) -> Eval<Value> {
    match result {
        _ if result.is_nan() && !arguments.iter().any(|it| it.is_nan()) => {
            m.raise(Builtin::ValueError)
        }
        _ if result.is_infinite() && arguments.iter().all(|it| it.is_finite()) => m.raise(overflow),
        _ => Ok(Value::Float(result)),
    }
}

/// A function that is infinite only at a pole.
pub fn real(m: &mut Machine, [x, ..]: Arguments, function: fn(f64) -> f64) -> Eval<Value> {
    let x = m.float(x)?;
    checked(m, &[x], function(x), Builtin::ValueError)
}

/// A function that can overflow.
pub fn growing(m: &mut Machine, [x, ..]: Arguments, function: fn(f64) -> f64) -> Eval<Value> {
    let x = m.float(x)?;
    checked(m, &[x], function(x), Builtin::OverflowError)
}

pub fn of_two(
    m: &mut Machine,
    [x, y, ..]: Arguments,
    function: fn(f64, f64) -> f64,
) -> Eval<Value> {
    let (x, y) = (m.float(x)?, m.float(y)?);
    checked(
        m,
        &[x, y],
        function(x, y),
        if x == 0.0 { Builtin::ValueError } else { Builtin::OverflowError },
    )
}

pub fn test(m: &mut Machine, [x, ..]: Arguments, function: fn(f64) -> bool) -> Eval<Value> {
    Ok(Value::Bool(function(m.float(x)?)))
}

/// `floor`, `ceil` and `trunc`, each with its special method.
pub fn rounded(
    m: &mut Machine,
    [x, ..]: Arguments,
    method: &str,
    function: fn(f64) -> f64,
) -> Eval<Value> {
    let x = m.shape(x, Need::Number)?;
    match (m.invoke(x, method, &[])?, m.number(x)) {
        (Some(result), _) => Ok(result),
        (_, Some(Number::Int(number))) => m.integer(number),
        _ => m.float(x).and_then(|it| whole(m, function(it))),
    }
}

pub fn logarithm_of(m: &mut Machine, [x, ..]: Arguments, function: fn(f64) -> f64) -> Eval<Value> {
    logarithm(m, x, function).map(Value::Float)
}

fn logarithm(m: &mut Machine, x: Value, function: fn(f64) -> f64) -> Eval<f64> {
    if let Some(Number::Int(number)) = m.number(x)
        && number.is_positive()
        && big_to_float(&number).is_none()
    {
        return unsupported("the logarithm of so large a number");
    }
    let x = m.float(x)?;
    if x <= 0.0 { m.raise(Builtin::ValueError) } else { Ok(function(x)) }
}

pub fn log(m: &mut Machine, [x, base, ..]: Arguments) -> Eval<Value> {
    let top = logarithm(m, x, f64::ln)?;
    if base == Value::Unbound {
        return Ok(Value::Float(top));
    }
    m.reach();
    match logarithm(m, base, f64::ln)? {
        0.0 => m.fault(Builtin::ZeroDivisionError, Operation::Divide),
        bottom => Ok(Value::Float(top / bottom)),
    }
}

pub fn isqrt(m: &mut Machine, [x, ..]: Arguments) -> Eval<Value> {
    let number = m.int(x)?;
    m.charge_bits(number.bits(), number.bits())?;
    if number.is_negative() {
        m.raise(Builtin::ValueError)
    } else {
        m.integer(number.to_big().sqrt().into())
    }
}

/// `gcd` and `lcm`, each with its neutral element.
pub fn folded(
    m: &mut Machine,
    [numbers, ..]: Arguments,
    neutral: Int,
    function: fn(&Int, &Int) -> Int,
) -> Eval<Value> {
    let mut result = neutral;
    for number in m.collect(numbers)? {
        let number = m.int(number)?;
        let bits = number.bits().max(result.bits());
        m.charge_bits(bits * 16, bits)?;
        result = function(&result, &number);
    }
    m.integer(result)
}

pub fn frexp(m: &mut Machine, [x, ..]: Arguments) -> Eval<Value> {
    let (mut fraction, mut exponent) = (m.float(x)?, 0);
    while fraction != 0.0 && fraction.is_finite() && !(0.5..1.0).contains(&fraction.abs()) {
        m.charge(1)?;
        (fraction, exponent) = if fraction.abs() < 0.5 {
            (fraction * 2.0, exponent - 1)
        } else {
            (fraction / 2.0, exponent + 1)
        };
    }
    m.tuple([Value::Float(fraction), Value::Int(exponent)])
}

pub fn ldexp(m: &mut Machine, [x, exponent, ..]: Arguments) -> Eval<Value> {
    let (x, exponent @ -1000..=1000) = (m.float(x)?, m.small(exponent)?) else {
        return unsupported("so large an exponent");
    };
    checked(m, &[x], x * 2.0_f64.powi(exponent as i32), Builtin::OverflowError)
}

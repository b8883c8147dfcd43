//! The built-in functions and the methods of numbers.

use num_bigint::{BigInt, Sign};
use num_traits::{Signed, Zero};

use super::Arguments;
use super::letters::is_space;
use crate::arith::Int;
use crate::python::eval::Need;
use crate::python::eval::machine::{Eval, Machine, VAGUE, unsupported};
use crate::python::eval::memory::{Builtin, Value, decoded};
use crate::python::eval::ops::{MAX_DIGITS, Number, float_to_int};
use crate::python::syntax::{Comparator, Operator};

/// The text of a number without its spaces and underscores. `None` if an underscore is misplaced.
fn numeral(m: &mut Machine, value: Value, is_digit: fn(&u8) -> bool) -> Eval<Option<String>> {
    let (units, is_str) = (m.units_like(value, value)?, m.is_str(value));
    if is_str
        && units
            .iter()
            .filter_map(|&it| char::from_u32(it))
            .any(|it| !it.is_ascii() && it.is_numeric())
    {
        return unsupported("digits outside ASCII");
    }
    let text = decoded(&units).to_ascii_lowercase();
    let bytes =
        text.trim_matches(|it: char| is_space(it.into(), is_str && !it.is_ascii())).as_bytes();
    let is_placed =
        |at: usize| at > 0 && is_digit(&bytes[at - 1]) && bytes.get(at + 1).is_some_and(is_digit);
    let is_valid = (0..bytes.len()).all(|at| bytes[at] != b'_' || is_placed(at));
    Ok(is_valid.then(|| String::from_utf8_lossy(bytes).replace('_', "")))
}

fn parse_int(text: &str, base: u32) -> Option<BigInt> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let prefixed = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find_map(|(prefix, radix)| {
        unsigned
            .strip_prefix(prefix)
            .filter(|_| base == 0 || base == radix)
            .map(|digits| (digits, radix))
    });
    let (digits, radix) = prefixed.unwrap_or((unsigned, if base == 0 { 10 } else { base }));
    let is_valid = digits.bytes().all(|it| it.is_ascii_alphanumeric())
        && (radix.is_power_of_two() || digits.len() <= MAX_DIGITS);
    let size = BigInt::parse_bytes(digits.as_bytes(), radix).filter(|_| is_valid)?;
    let is_old_octal =
        base == 0 && prefixed.is_none() && digits.starts_with('0') && !size.is_zero();
    (!is_old_octal).then(|| if text.starts_with('-') { -size } else { size })
}

pub fn int(m: &mut Machine, [value, base, ..]: Arguments) -> Eval<Value> {
    let value = m.shape(
        value.or(Value::Int(0)),
        if base == Value::Unbound { Need::Integer } else { Need::Text },
    )?;
    if let Some(result) = m.invoke(value, "__int__", &[])? {
        return m.int(result).and_then(|it| m.integer(it));
    }
    if m.plain(value).is_text() {
        let base @ (0 | 2..=36) = m.small_or(base, 10)? else {
            return m.raise(Builtin::ValueError);
        };
        let text = numeral(m, value, u8::is_ascii_alphanumeric)?;
        let bits = text.as_ref().map_or(0, |it| it.len() as u64 * 4);
        m.charge_bits(bits, bits)?;
        return match text.and_then(|it| parse_int(&it, base as u32)) {
            Some(number) => m.integer(number.into()),
            None => m.raise(Builtin::ValueError),
        };
    }
    match m.plain(value) {
        _ if base != Value::Unbound => m.mismatch(&[value]),
        Value::Float(number) => whole(m, number),
        Value::Affine { .. } | Value::Beyond(..) | Value::Vague(Builtin::Int) => Ok(value),
        _ => m.int(value).and_then(|it| m.integer(it)),
    }
}

/// Rounds towards zero.
pub fn whole(m: &mut Machine, number: f64) -> Eval<Value> {
    match float_to_int(number) {
        Some(number) => m.integer(number),
        None => m.raise(if number.is_nan() { Builtin::ValueError } else { Builtin::OverflowError }),
    }
}

pub fn float(m: &mut Machine, [value, ..]: Arguments) -> Eval<Value> {
    if !m.plain(value).is_text() {
        return m.float(value.or(Value::Int(0))).map(Value::Float);
    }
    let parsed = numeral(m, value, u8::is_ascii_digit)?.and_then(|text| text.parse().ok());
    parsed.map_or_else(|| m.raise(Builtin::ValueError), |it| Ok(Value::Float(it)))
}

pub fn abs(m: &mut Machine, [value, ..]: Arguments) -> Eval<Value> {
    let value = m.shape(value, Need::Number)?;
    match (m.invoke(value, "__abs__", &[])?, m.number(value)) {
        (Some(result), _) => Ok(result),
        (_, Some(Number::Int(number))) => m.integer(number.abs()),
        (_, Some(Number::Float(number))) => Ok(Value::Float(number.abs())),
        _ if value.is_abstract() && m.holds(Comparator::AtLeast, value, Value::Int(0))? => {
            Ok(value)
        }
        _ if value.is_abstract() => m.binary(Operator::Subtract, Value::Int(0), value),
        _ => m.mismatch(&[value]),
    }
}

pub fn divmod(m: &mut Machine, [a, b, ..]: Arguments) -> Eval<Value> {
    if let Some(result) = m.try_special(a, "__divmod__", b)? {
        return Ok(result);
    }
    if let Some(result) = m.try_special(b, "__rdivmod__", a)? {
        return Ok(result);
    }
    let (a, b) = (m.shape(m.plain(a), Need::Integer)?, m.shape(m.plain(b), Need::Integer)?);
    if [a, b].iter().any(|&it| m.number(it).is_none() && !it.is_abstract()) {
        return m.mismatch(&[a, b]);
    }
    let parts = [m.binary(Operator::FloorDivide, a, b)?, m.binary(Operator::Modulo, a, b)?];
    m.tuple(parts)
}

pub fn pow(m: &mut Machine, [base, exponent, modulus, ..]: Arguments) -> Eval<Value> {
    let Some(modulus) = modulus.given() else { return m.binary(Operator::Power, base, exponent) };
    if [base, exponent, modulus].iter().any(|it| matches!(it, Value::Instance(_))) {
        return unsupported("a modular power of objects");
    }
    let (base, exponent, modulus) = (m.int(base)?, m.int(exponent)?, m.int(modulus)?);
    m.charge_bits(modulus.bits().saturating_mul(exponent.bits()), modulus.bits())?;
    let (modulus, base) = (modulus.to_big(), base.to_big());
    let base = match exponent.is_negative() {
        _ if modulus.is_zero() => None,
        true => base.modinv(&modulus),
        false => Some(base),
    };
    match base {
        Some(base) => m.integer(base.modpow(&exponent.abs().to_big(), &modulus).into()),
        None => m.raise(Builtin::ValueError),
    }
}

pub fn round(m: &mut Machine, [value, digits, ..]: Arguments) -> Eval<Value> {
    let (value, digits) = (m.shape(value, Need::Number)?, digits.given());
    if let Some(result) = m.invoke(value, "__round__", digits.as_slice())? {
        return Ok(result);
    }
    match (m.number(value), digits.map(|it| m.small(it)).transpose()?) {
        (Some(Number::Int(number)), None | Some(0..)) => m.integer(number),
        (Some(Number::Int(number)), Some(digits @ -300..0)) => {
            let unit = Int::new(10).pow(-digits as u32);
            let (quotient, twice) =
                (number.div_floor(&unit), number.mod_floor(&unit) * Int::new(2));
            let is_up = twice > unit || twice == unit && !Int::new(2).divides(&quotient);
            m.integer((quotient + Int::new(is_up.into())) * unit)
        }
        (Some(Number::Float(number)), None) => whole(m, number.round_ties_even()),
        (Some(Number::Float(number)), Some(digits @ 0..300)) => {
            format!("{number:.*}", digits as usize).parse().map(Value::Float).or(Err(VAGUE))
        }
        (Some(_), _) => unsupported("rounding to these digits"),
        (None, _) => m.mismatch(&[value]),
    }
}

/// `bin`, `oct` and `hex`.
pub fn in_base<const LETTER: char>(m: &mut Machine, [value, ..]: Arguments) -> Eval<Value> {
    let number = m.int(value).and_then(|it| m.integer(it))?;
    let format = m.string(&format!("#{LETTER}"))?;
    m.builtin_format(number, format)
}

pub fn bit_length(m: &mut Machine, [value, ..]: Arguments) -> Eval<Value> {
    Ok(Value::Int(m.int(value)?.bits() as i64))
}

pub fn bit_count(m: &mut Machine, [value, ..]: Arguments) -> Eval<Value> {
    Ok(Value::Int(m.int(value)?.to_big().magnitude().count_ones() as i64))
}

pub fn conjugate(m: &mut Machine, [value, ..]: Arguments) -> Eval<Value> {
    m.unary(crate::python::syntax::Sign::Plus, m.plain(value))
}

pub fn is_integer(m: &mut Machine, [value, ..]: Arguments) -> Eval<Value> {
    Ok(Value::Bool(m.float(value)?.fract() == 0.0))
}

pub fn as_integer_ratio(m: &mut Machine, [value, ..]: Arguments) -> Eval<Value> {
    let Value::Float(mut number) = m.plain(value) else {
        return m.tuple([m.plain(value), Value::Int(1)]);
    };
    let mut doublings = 0;
    while number.is_finite() && number.fract() != 0.0 {
        (number, doublings) = (number * 2.0, doublings + 1);
    }
    let parts = [whole(m, number)?, m.integer(Int::new(2).pow(doublings))?];
    m.tuple(parts)
}

fn is_little(m: &mut Machine, order: Value) -> Eval<bool> {
    match (order != Value::Unbound).then(|| m.rust_string(order)).transpose()?.as_deref() {
        None | Some("big") => Ok(false),
        Some("little") => Ok(true),
        _ => m.raise(Builtin::ValueError),
    }
}

pub fn from_bytes(m: &mut Machine, [class, source, order, signed, ..]: Arguments) -> Eval<Value> {
    let source = m.shape(source, Need::Bytes)?;
    let mut bytes =
        m.collect(source)?.into_iter().map(|it| Ok(m.byte(it)? as u8)).collect::<Eval<Vec<_>>>()?;
    if m.is_str(source) {
        return m.raise(Builtin::TypeError);
    }
    if is_little(m, order)? {
        bytes.reverse();
    }
    let number = if m.truth(signed)? {
        BigInt::from_signed_bytes_be(&bytes)
    } else {
        BigInt::from_bytes_be(Sign::Plus, &bytes)
    };
    let number = m.integer(number.into())?;
    m.call(class, &[number])
}

pub fn to_bytes(m: &mut Machine, [value, length, order, signed, ..]: Arguments) -> Eval<Value> {
    let (number, is_signed) = (m.int(value)?.to_big(), m.truth(signed)?);
    let Ok(length) = usize::try_from(m.small_or(length, 1)?) else {
        return m.raise(Builtin::ValueError);
    };
    m.charge_units(length)?;
    let least = if is_signed { number.to_signed_bytes_le() } else { number.to_bytes_le().1 };
    if least.len() > length && !number.is_zero() || number.is_negative() && !is_signed {
        return if length == 0 { Err(VAGUE) } else { m.raise(Builtin::OverflowError) };
    }
    let mut units: Vec<u32> = least.into_iter().map(u32::from).collect();
    units.resize(length, if number.is_negative() { 0xff } else { 0 });
    if !is_little(m, order)? {
        units.reverse();
    }
    m.bytes(units)
}

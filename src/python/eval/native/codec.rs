//! Making `str`, `bytes` and `bytearray`, and going between them.

use super::Arguments;
use crate::python::eval::Need;
use crate::python::eval::machine::{Eval, Machine, VAGUE, unsupported};
use crate::python::eval::memory::{Builtin, Value, encoded};

/// The first code point that the encoding does not hold in one byte. `None` stands for UTF-8.
fn limit(m: &mut Machine, encoding: Value) -> Eval<Option<u32>> {
    if encoding == Value::Unbound {
        return Ok(None);
    }
    match &*m.rust_string(encoding)?.to_lowercase().replace(['-', '_'], "") {
        "utf8" => Ok(None),
        "ascii" | "usascii" => Ok(Some(0x80)),
        "latin1" | "iso88591" => Ok(Some(0x100)),
        _ => unsupported("this encoding"),
    }
}

/// What stands for something that cannot be converted.
fn substitute(
    m: &mut Machine,
    errors: Value,
    replacement: char,
    class: Builtin,
) -> Eval<Option<u32>> {
    match (errors != Value::Unbound).then(|| m.rust_string(errors)).transpose()?.as_deref() {
        None | Some("strict") => m.raise(class),
        Some("ignore") => Ok(None),
        Some("replace") => Ok(Some(replacement.into())),
        _ => unsupported("this handler of errors"),
    }
}

pub fn encode(m: &mut Machine, [text, encoding, errors, ..]: Arguments) -> Eval<Value> {
    if text == Value::SOME_STR {
        return Ok(Value::Vague(Builtin::Bytes));
    }
    let (limit, mut bytes) = (limit(m, encoding)?, Vec::new());
    for &unit in m.chars(text)?.iter() {
        match (limit, char::from_u32(unit)) {
            (Some(limit), _) if unit < limit => bytes.push(unit),
            (None, Some(letter)) => {
                bytes.extend(letter.encode_utf8(&mut [0; 4]).bytes().map(u32::from))
            }
            _ => bytes.extend(substitute(m, errors, '?', Builtin::UnicodeEncodeError)?),
        }
    }
    m.bytes(bytes)
}

pub fn decode(m: &mut Machine, [source, encoding, errors, ..]: Arguments) -> Eval<Value> {
    let (octets, mut units) = (m.octets(source)?, Vec::new());
    let invalid = |m: &mut Machine| {
        substitute(m, errors, char::REPLACEMENT_CHARACTER, Builtin::UnicodeDecodeError)
    };
    if let Some(limit) = limit(m, encoding)? {
        for &byte in octets.iter() {
            units.extend(if byte < limit { Some(byte) } else { invalid(m)? });
        }
        return m.str(units);
    }
    for chunk in octets.iter().map(|&it| it as u8).collect::<Vec<_>>().utf8_chunks() {
        units.extend(encoded(chunk.valid()));
        units.extend(if chunk.invalid().is_empty() { None } else { invalid(m)? });
    }
    m.str(units)
}

pub fn str(m: &mut Machine, arguments @ [value, encoding, errors, ..]: Arguments) -> Eval<Value> {
    match (value, encoding.or(errors)) {
        (Value::Unbound, _) => m.string(""),
        (_, Value::Unbound) => m.str_of(value),
        _ => decode(m, arguments),
    }
}

pub fn bytes(m: &mut Machine, arguments @ [source, encoding, ..]: Arguments) -> Eval<Value> {
    if encoding != Value::Unbound {
        return encode(m, arguments);
    }
    let source = m.shape(source.or(Value::Int(0)), Need::Bytes)?;
    let source = m.invoke(source, "__bytes__", &[])?.unwrap_or(source);
    let units = match m.plain(source) {
        Value::Str(_) => return m.raise(Builtin::TypeError),
        Value::Bytes(_) | Value::ByteArray(_) => m.octets(source)?.to_vec(),
        _ if m.number(source).is_some() => {
            let Ok(count) = usize::try_from(m.small(source)?) else {
                return m.raise(Builtin::ValueError);
            };
            m.charge_units(count).map(|()| vec![0; count])?
        }
        _ => m.collect(source)?.into_iter().map(|it| m.byte(it)).collect::<Eval<_>>()?,
    };
    m.bytes(units)
}

pub fn bytearray(m: &mut Machine, arguments: Arguments) -> Eval<Value> {
    bytes(m, arguments)?.id().map(Value::ByteArray).ok_or(VAGUE)
}

pub fn chr(m: &mut Machine, [code, ..]: Arguments) -> Eval<Value> {
    match m.small(code)? {
        code @ 0..=0x10ffff => m.str(vec![code as u32]),
        code if i32::try_from(code).is_ok() => m.raise(Builtin::ValueError),
        _ => Err(VAGUE),
    }
}

pub fn ord(m: &mut Machine, [text, ..]: Arguments) -> Eval<Value> {
    let text = m.shape(text, Need::Text)?;
    match m.units_like(text, text)?[..] {
        [unit] => Ok(Value::Int(unit.into())),
        _ => m.raise(Builtin::TypeError),
    }
}

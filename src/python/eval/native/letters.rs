//! Classes and cases of characters. Beyond ASCII, Rust's tables and CPython's agree only in part.

use super::Arguments;
use crate::python::eval::machine::{Eval, Machine, unsupported};
use crate::python::eval::memory::{Text, Value};
use crate::python::eval::ops::is_printable;

pub fn is_space(unit: u32, is_str: bool) -> bool {
    let is_wide =
        || matches!(unit, 0x1c..=0x1f) || char::from_u32(unit).is_some_and(char::is_whitespace);
    matches!(unit, 9..=13 | 32) || is_str && is_wide()
}

/// The letters beyond ASCII that have a case and map one to one: Latin-1, Greek and Cyrillic.
fn is_plain_letter(letter: char) -> bool {
    matches!(letter, 'À'..='Ö' | 'Ø'..='Þ' | 'à'..='ö' | 'ø'..='þ' | 'Α'..='Ρ' | 'Τ'..='Ω' | 'α'..='ρ' | 'σ'..='ω' | 'А'..='я')
}

/// Each character, with a byte beyond ASCII as one of no class.
fn letters(m: &mut Machine, text: Value) -> Eval<(Text, Vec<char>)> {
    let (units, is_str) = (m.units_like(text, text)?, m.is_str(text));
    m.charge_values(units.len())?;
    let letter = |&unit: &u32| match char::from_u32(unit) {
        Some(letter) if letter.is_ascii() => Ok(letter),
        _ if !is_str => Ok('\0'),
        Some(letter) if is_plain_letter(letter) || matches!(letter, '\u{4e00}'..='\u{9fa5}') => {
            Ok(letter)
        }
        Some(letter) if letter.is_whitespace() || matches!(letter, '\u{2010}'..='\u{2027}') => {
            Ok(letter)
        }
        _ => unsupported("the class of this character"),
    };
    let letters = units.iter().map(letter).collect::<Eval<_>>()?;
    Ok((units, letters))
}

/// Whether the text is not empty and all of it passes.
pub fn consists_of(
    m: &mut Machine,
    [text, ..]: Arguments,
    passes: fn(char) -> bool,
) -> Eval<Value> {
    let (_, letters) = letters(m, text)?;
    Ok(Value::Bool(!letters.is_empty() && letters.into_iter().all(passes)))
}

pub fn isspace(m: &mut Machine, [text, ..]: Arguments) -> Eval<Value> {
    let (units, is_str) = (m.units_like(text, text)?, m.is_str(text));
    Ok(Value::Bool(!units.is_empty() && units.iter().all(|&it| is_space(it, is_str))))
}

pub fn isascii(m: &mut Machine, [text, ..]: Arguments) -> Eval<Value> {
    Ok(Value::Bool(m.units_like(text, text)?.iter().all(|&it| it < 0x80)))
}

pub fn isprintable(m: &mut Machine, [text, ..]: Arguments) -> Eval<Value> {
    Ok(Value::Bool(m.chars(text)?.iter().all(|&it| is_printable(it))))
}

pub fn isidentifier(m: &mut Machine, [text, ..]: Arguments) -> Eval<Value> {
    let (_, letters) = letters(m, text)?;
    let starts_well = letters.first().is_some_and(|it| !it.is_numeric());
    Ok(Value::Bool(starts_well && letters.iter().all(|&it| it == '_' || it.is_alphanumeric())))
}

/// `isupper` and `islower`.
pub fn has_case<const UPPER: bool>(m: &mut Machine, [text, ..]: Arguments) -> Eval<Value> {
    let (_, letters) = letters(m, text)?;
    let has = |is_upper| {
        letters.iter().any(|it| if is_upper { it.is_uppercase() } else { it.is_lowercase() })
    };
    Ok(Value::Bool(has(UPPER) && !has(!UPPER)))
}

/// `is_upper` gets each letter with the character before it.
pub fn recased(
    m: &mut Machine,
    [text, ..]: Arguments,
    is_upper: fn(char, Option<char>) -> bool,
) -> Eval<Value> {
    if let Value::Vague(_) = text {
        return Ok(text);
    }
    let (units, letters) = letters(m, text)?;
    let recase = |(at, &letter): (usize, &char)| {
        let before = at.checked_sub(1).map(|it| letters[it]);
        let changed = if is_upper(letter, before) {
            letter.to_uppercase().next()
        } else {
            letter.to_lowercase().next()
        };
        changed.filter(|_| letter != '\0').map_or(units[at], u32::from)
    };
    m.text_like(text, letters.iter().enumerate().map(recase).collect::<Vec<_>>())
}

pub fn is_cased(letter: char) -> bool {
    letter.is_uppercase() || letter.is_lowercase()
}

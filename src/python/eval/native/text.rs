//! Cutting, joining and padding `str`, `bytes` and `bytearray`.

use std::iter::repeat_n;

use super::Arguments;
use super::letters::is_space;
use crate::python::eval::machine::{Eval, Machine};
use crate::python::eval::memory::{Builtin, Value};

const TAB: u32 = '\t' as u32;
const LF: u32 = '\n' as u32;
const CR: u32 = '\r' as u32;
const SPACE: u32 = ' ' as u32;

fn list_of(m: &mut Machine, model: Value, parts: Vec<Vec<u32>>) -> Eval<Value> {
    let parts = parts.into_iter().map(|it| m.text_like(model, it)).collect::<Eval<_>>()?;
    m.list(parts)
}

pub fn split<const BACKWARDS: bool>(
    m: &mut Machine,
    [text, separator, limit, ..]: Arguments,
) -> Eval<Value> {
    let (whole, limit) = (m.units_like(text, text)?, m.small_or(limit, -1)?);
    let Some(separator) = separator.given() else {
        let words = words(&whole, limit, BACKWARDS, m.is_str(text));
        return list_of(m, text, words);
    };
    m.note_search(text, separator);
    let part = m.units_like(text, separator)?;
    if part.is_empty() {
        return m.raise(Builtin::ValueError);
    }
    let (mut parts, mut from) = (Vec::new(), 0);
    for at in m.occurrences(&whole, &part, limit, BACKWARDS)?.into_iter().chain([whole.len()]) {
        parts.push(whole[from..at].to_vec());
        from = at + part.len();
    }
    list_of(m, text, parts)
}

fn words(whole: &[u32], limit: i64, is_backwards: bool, is_str: bool) -> Vec<Vec<u32>> {
    let turned = |units: &[u32]| {
        if is_backwards { units.iter().rev().copied().collect() } else { units.to_vec() }
    };
    let (whole, mut words): (Vec<u32>, _) = (turned(whole), Vec::new());
    let mut rest = &whole[..];
    while let Some(start) = rest.iter().position(|&it| !is_space(it, is_str)) {
        rest = &rest[start..];
        let end = rest
            .iter()
            .position(|&it| is_space(it, is_str))
            .filter(|_| words.len() as i64 != limit);
        let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
        words.push(turned(word));
        rest = after;
    }
    if is_backwards {
        words.reverse();
    }
    words
}

pub fn splitlines(m: &mut Machine, [text, keep, ..]: Arguments) -> Eval<Value> {
    let (whole, keeps_ends, is_str) = (m.units_like(text, text)?, m.truth(keep)?, m.is_str(text));
    let is_break = |&it: &u32| {
        matches!(it, LF | CR)
            || is_str && matches!(it, 0x0b | 0x0c | 0x1c..=0x1e | 0x85 | 0x2028 | 0x2029)
    };
    let (mut lines, mut rest) = (Vec::new(), &whole[..]);
    while !rest.is_empty() {
        let end = rest.iter().position(is_break).unwrap_or(rest.len());
        let next = rest.len().min(end + if rest[end..].starts_with(&[CR, LF]) { 2 } else { 1 });
        lines.push(rest[..if keeps_ends { next } else { end }].to_vec());
        rest = &rest[next..];
    }
    list_of(m, text, lines)
}

pub fn strip<const LEFT: bool, const RIGHT: bool>(
    m: &mut Machine,
    [text, among, ..]: Arguments,
) -> Eval<Value> {
    if let Value::Vague(_) = text {
        return Ok(text);
    }
    let (whole, is_str) = (m.units_like(text, text)?, m.is_str(text));
    let among = among.given().map(|it| m.units_like(text, it)).transpose()?;
    m.charge_values(whole.len() * among.as_ref().map_or(0, |it| it.len()) / 16)?;
    let is_kept = |unit: &u32| {
        !among.as_ref().map_or_else(|| is_space(*unit, is_str), |it| it.contains(unit))
    };
    let start = if LEFT { whole.iter().position(is_kept).unwrap_or(whole.len()) } else { 0 };
    let end =
        if RIGHT { whole.iter().rposition(is_kept).map_or(0, |it| it + 1) } else { whole.len() };
    m.text_like(text, whole.get(start..end).unwrap_or_default().to_vec())
}

/// The order of a set, or a part that is not known, makes the result vague.
pub fn join(m: &mut Machine, [separator, source, ..]: Arguments) -> Eval<Value> {
    let (between, mut joined) = (m.units_like(separator, separator)?, Vec::new());
    let unknown = Value::Vague(if m.is_str(separator) { Builtin::Str } else { Builtin::Bytes });
    // While a module loads, any order will do: it mostly joins a set to make a regex class.
    let mut is_known = !m.is_unordered(source) || m.is_loading();
    for (position, part) in m.members(source)?.into_iter().enumerate() {
        if part == unknown || matches!(m.shaped(part), Value::Opaque(_)) {
            is_known = false;
            continue;
        }
        m.charge_units(between.len())?;
        joined.extend(
            between.iter().filter(|_| position > 0).chain(&*m.units_like(separator, part)?),
        );
    }
    if is_known { m.text_like(separator, joined) } else { Ok(unknown) }
}

/// `ljust`, `rjust` and `center`. `before` says how much of the room goes on the left, given the width.
pub fn padded(
    m: &mut Machine,
    [text, width, fill, ..]: Arguments,
    before: fn(usize, usize) -> usize,
) -> Eval<Value> {
    let (whole, width) = (m.units_like(text, text)?, m.small(width)?.max(0) as usize);
    let fill = match (fill != Value::Unbound).then(|| m.units_like(text, fill)).transpose()? {
        Some(fill) if fill.len() == 1 => fill[0],
        Some(_) => return m.raise(Builtin::TypeError),
        None => ' '.into(),
    };
    m.charge_units(width)?;
    let room = width.saturating_sub(whole.len());
    let (left, right) =
        (repeat_n(fill, before(room, width)), repeat_n(fill, room - before(room, width)));
    m.text_like(text, left.chain(whole.iter().copied()).chain(right).collect::<Vec<_>>())
}

pub fn zfill(m: &mut Machine, [text, width, ..]: Arguments) -> Eval<Value> {
    let (whole, width) = (m.units_like(text, text)?, m.small(width)?.max(0) as usize);
    m.charge_units(width)?;
    let is_signed = whole.first().is_some_and(|it| ['+', '-'].map(u32::from).contains(it));
    let (sign, digits) = whole.split_at(is_signed.into());
    m.text_like(text, [sign, &vec!['0'.into(); width.saturating_sub(whole.len())], digits].concat())
}

pub fn expandtabs(m: &mut Machine, [text, size, ..]: Arguments) -> Eval<Value> {
    let (whole, size) = (m.units_like(text, text)?, m.small_or(size, 8)?.max(0) as usize);
    let (mut result, mut column) = (Vec::new(), 0);
    for &unit in whole.iter() {
        let (unit, count) =
            if unit == TAB { (SPACE, size - column % size.max(1)) } else { (unit, 1) };
        m.charge_values(count)?;
        result.extend(repeat_n(unit, count));
        column = if matches!(unit, LF | CR) { 0 } else { column + count };
    }
    m.text_like(text, result)
}

pub fn format(m: &mut Machine, [template, positional, named, ..]: Arguments) -> Eval<Value> {
    let (positional, named) =
        (m.collect(positional)?, if named == Value::Unbound { m.empty_dict()? } else { named });
    m.format_template(template, &positional, named)
}

pub fn format_map(m: &mut Machine, [template, named, ..]: Arguments) -> Eval<Value> {
    m.format_template(template, &[], named)
}

/// A method that the model of the built-ins has as a function.
pub fn modelled(m: &mut Machine, arguments: Arguments, name: &str) -> Eval<Value> {
    let given: Vec<_> = arguments.into_iter().take_while(|it| *it != Value::Unbound).collect();
    m.call_helper(name, &given)
}

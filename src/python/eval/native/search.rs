//! Looking for one text in another.

use super::Arguments;
use crate::python::eval::machine::{Eval, Machine};
use crate::python::eval::memory::{Builtin, Text, Value};

/// A long search is charged as it goes, after so many comparisons, so that the budget can end it.
const UNCHARGED_WORK: usize = 1 << 12;

impl Machine<'_> {
    /// What is looked for in a text. In bytes it may be one byte's number.
    pub fn needle(&mut self, text: Value, wanted: Value) -> Eval<Text> {
        if !self.is_str(text) && self.number(wanted).is_some() {
            return Ok(vec![self.byte(wanted)?].into());
        }
        self.units_like(text, wanted)
    }

    pub fn find_units(
        &mut self,
        whole: &[u32],
        part: &[u32],
        is_backwards: bool,
    ) -> Eval<Option<usize>> {
        let Some(last) = whole.len().checked_sub(part.len()) else { return Ok(None) };
        let mut work = 0;
        for offset in 0..=last {
            let at = if is_backwards { last - offset } else { offset };
            let matched = whole[at..].iter().zip(part).take_while(|(a, b)| a == b).count();
            work += 1 + matched;
            if matched == part.len() {
                return self.charge_units(work).map(|()| Some(at));
            }
            if work > UNCHARGED_WORK {
                self.charge_units(std::mem::take(&mut work))?;
            }
        }
        Ok(None)
    }

    /// Where the part lies, from the left or from the right, without overlaps, at most so often.
    pub fn occurrences(
        &mut self,
        whole: &[u32],
        part: &[u32],
        limit: i64,
        is_backwards: bool,
    ) -> Eval<Vec<usize>> {
        let (mut found, mut start, mut end) = (Vec::new(), 0, whole.len());
        while start <= end && found.len() as i64 != limit {
            let Some(offset) = self.find_units(&whole[start..end], part, is_backwards)? else {
                break;
            };
            self.charge(1)?;
            found.push(start + offset);
            if is_backwards { end = offset } else { start += offset + part.len().max(1) }
        }
        found.sort_unstable();
        Ok(found)
    }

    /// The bounds of a search. The start may lie past the end.
    pub fn window(&mut self, start: Value, stop: Value, length: usize) -> Eval<(usize, usize)> {
        let within =
            |bound: i64| (if bound < 0 { bound + length as i64 } else { bound }).max(0) as usize;
        let start = self.bound(start, length as i64)?.map_or(0, within);
        Ok((start, self.bound(stop, length as i64)?.map_or(length, within).min(length)))
    }
}

pub fn find<const BACKWARDS: bool>(
    m: &mut Machine,
    [text, wanted, start, stop, ..]: Arguments,
) -> Eval<Value> {
    m.note_search(text, wanted);
    let (whole, part) = (m.units_like(text, text)?, m.needle(text, wanted)?);
    let (start, stop) = m.window(start, stop, whole.len())?;
    let found = whole.get(start..stop).map(|it| m.find_units(it, &part, BACKWARDS)).transpose()?;
    Ok(found.flatten().map_or(Value::Int(-1), |offset| Value::count(start + offset)))
}

pub fn index<const BACKWARDS: bool>(m: &mut Machine, arguments: Arguments) -> Eval<Value> {
    match find::<BACKWARDS>(m, arguments)? {
        Value::Int(-1) => m.raise(Builtin::ValueError),
        position => Ok(position),
    }
}

pub fn count(m: &mut Machine, [text, wanted, start, stop, ..]: Arguments) -> Eval<Value> {
    m.note_search(text, wanted);
    let (whole, part) = (m.units_like(text, text)?, m.needle(text, wanted)?);
    let (start, stop) = m.window(start, stop, whole.len())?;
    let found = whole.get(start..stop).map(|it| m.occurrences(it, &part, -1, false)).transpose()?;
    Ok(Value::count(found.map_or(0, |it| it.len())))
}

/// `startswith` and `endswith`.
pub fn has_end<const LAST: bool>(
    m: &mut Machine,
    [text, wanted, start, stop, ..]: Arguments,
) -> Eval<Value> {
    m.note_search(text, wanted);
    let whole = m.units_like(text, text)?;
    let (start, stop) = m.window(start, stop, whole.len())?;
    for end in if let Value::Tuple(id) = m.plain(wanted) {
        m.heap.tuple(id).to_vec()
    } else {
        vec![wanted]
    } {
        let end = m.units_like(text, end)?;
        if whole
            .get(start..stop)
            .is_some_and(|it| if LAST { it.ends_with(&end) } else { it.starts_with(&end) })
        {
            return Ok(Value::Bool(true));
        }
    }
    Ok(Value::Bool(false))
}

/// `removeprefix` and `removesuffix`.
pub fn remove_end<const LAST: bool>(m: &mut Machine, [text, end, ..]: Arguments) -> Eval<Value> {
    m.note_search(text, end);
    let (whole, end) = (m.units_like(text, text)?, m.units_like(text, end)?);
    let rest = if LAST { whole.strip_suffix(&end[..]) } else { whole.strip_prefix(&end[..]) };
    m.text_like(text, rest.unwrap_or(&whole).to_vec())
}

pub fn replace(m: &mut Machine, [text, old, new, limit, ..]: Arguments) -> Eval<Value> {
    m.note_search(text, old);
    let (whole, old, new) =
        (m.units_like(text, text)?, m.units_like(text, old)?, m.units_like(text, new)?);
    let limit = m.small_or(limit, -1)?;
    let (found, mut result, mut from) = (m.occurrences(&whole, &old, limit, false)?, Vec::new(), 0);
    m.charge_units(found.len() * new.len())?;
    for at in found {
        result.extend(whole[from..at].iter().chain(&*new));
        from = at + old.len();
    }
    result.extend(&whole[from..]);
    m.text_like(text, result)
}

pub fn partition<const BACKWARDS: bool>(
    m: &mut Machine,
    [text, separator, ..]: Arguments,
) -> Eval<Value> {
    m.note_search(text, separator);
    let (whole, part) = (m.units_like(text, text)?, m.units_like(text, separator)?);
    let parts: [&[u32]; 3] = match m.find_units(&whole, &part, BACKWARDS)? {
        _ if part.is_empty() => return m.raise(Builtin::ValueError),
        Some(at) => [&whole[..at], &part, &whole[at + part.len()..]],
        None if BACKWARDS => [&[], &[], &whole],
        None => [&whole, &[], &[]],
    };
    let parts =
        parts.into_iter().map(|it| m.text_like(text, it.to_vec())).collect::<Eval<Vec<_>>>()?;
    m.tuple(parts)
}

//! `%` on strings, and `str.format`.

use super::format::{Specification, take, take_number};
use super::{Number, float_to_int};
use crate::python::eval::machine::{Eval, Machine, VAGUE, unsupported};
use crate::python::eval::memory::{Builtin, Value, decoded, encoded};
use crate::python::syntax::Conversion;

/// The arguments of `str.format`.
struct Fields<'f> {
    positional: &'f [Value],
    named: Value,
    /// The next automatic number.
    next: usize,
}

impl Machine<'_> {
    /// A template is handled as a Rust string, which cannot hold a surrogate.
    fn template(&mut self, template: Value) -> Eval<String> {
        let units = self.units_like(template, template)?;
        let text = decoded(&units);
        if text.chars().map(u32::from).eq(units.iter().copied()) {
            Ok(text)
        } else {
            unsupported("a surrogate in a format")
        }
    }

    pub(super) fn percent(&mut self, template: Value, operand: Value) -> Eval<Value> {
        let (text, is_str) = (self.template(template)?, self.is_str(template));
        let arguments = match self.plain(operand) {
            Value::Tuple(id) => self.heap.tuple(id).to_vec(),
            Value::Opaque(_) => {
                return Ok(Value::Vague(if is_str { Builtin::Str } else { Builtin::Bytes }));
            }
            Value::Vague(Builtin::Object | Builtin::Tuple) => return Err(VAGUE),
            _ => vec![operand],
        };
        let (mut arguments, mut parts, mut rest) = (arguments.into_iter(), Vec::new(), &text[..]);
        while let Some((before, after)) = rest.split_once('%') {
            parts.push(self.string(before)?);
            rest = after;
            parts.push(self.directive(&mut rest, operand, &mut arguments, is_str)?);
        }
        parts.push(self.string(rest)?);
        let is_mapping =
            matches!(self.plain(operand), Value::Dict(_) | Value::List(_) | Value::Instance(_));
        match self.concatenate(&parts)? {
            _ if arguments.next().is_some() && !is_mapping => self.raise(Builtin::TypeError),
            Value::Str(id) if !is_str => Ok(Value::Bytes(id)),
            _ if !is_str => Ok(Value::Vague(Builtin::Bytes)),
            result => Ok(result),
        }
    }

    /// What follows one `%`.
    fn directive(
        &mut self,
        rest: &mut &str,
        mapping: Value,
        arguments: &mut dyn Iterator<Item = Value>,
        is_str: bool,
    ) -> Eval<Value> {
        if take(rest, "%").is_some() {
            return self.string("%");
        }
        let mut named = None;
        if let Some((name, after)) =
            rest.strip_prefix('(').and_then(|it| it.split_once(')')).filter(|_| is_str)
        {
            let key = self.string(name)?;
            (named, *rest) = (Some(self.item(mapping, key)?), after);
        }
        let mut specification = Specification::default();
        while let Some(flag) = take(rest, "-+ #0") {
            match flag {
                '-' => specification.align = Some('<'),
                '#' => specification.is_alternate = true,
                '0' => specification.is_zero_padded = true,
                _ => specification.sign = specification.sign.max(Some(flag)),
            }
        }
        specification.is_zero_padded &= specification.align.is_none();
        let mut next =
            |it: &mut Self| arguments.next().map_or_else(|| it.raise(Builtin::TypeError), Ok);
        let mut count = |it: &mut Self, rest: &mut &str| match take(rest, "*") {
            Some(_) => next(it)
                .and_then(|count| it.small(count))?
                .try_into()
                .or(unsupported("this format")),
            None => Ok(take_number(rest).unwrap_or(0)),
        };
        specification.width = count(self, rest)?;
        specification.precision = take(rest, ".").map(|_| count(self, rest)).transpose()?;
        take(rest, "hlL");
        specification.kind = take(rest, if is_str { "srcadiuxXoeEfFgG" } else { "sbdiuxXoeEfFgG" });
        self.charge_units(specification.width.max(specification.precision.unwrap_or(0)))?;
        let value = named.map_or_else(|| next(self), Ok)?;
        self.converted(value, specification, is_str)
    }

    fn converted(
        &mut self,
        value: Value,
        mut specification: Specification,
        is_str: bool,
    ) -> Eval<Value> {
        let Some(kind) = specification.kind else { return unsupported("this format") };
        let text = match kind {
            's' | 'b' if !is_str => self.octets(value).and_then(|it| self.str(it))?,
            's' => self.str_of(value)?,
            'r' => self.repr(value)?,
            'a' => self.ascii(value)?,
            'c' if self.is_str(value) && self.chars(value)?.len() == 1 => self.plain(value),
            'c' => self.call_helper("chr", &[value])?,
            _ if matches!(self.shaped(value), Value::Opaque(_) | Value::Address(_)) => {
                Value::SOME_STR
            }
            _ if value.is_abstract() && value.builtin_type() == Some(Builtin::Int) => {
                Value::SOME_STR
            }
            'd' | 'i' | 'u' | 'x' | 'X' | 'o' => {
                let is_decimal = "diu".contains(kind);
                let number = match self.number(value) {
                    Some(Number::Float(number)) if is_decimal => {
                        float_to_int(number).map_or(unsupported("this format"), Ok)?
                    }
                    None if matches!(value, Value::Instance(_)) => {
                        return unsupported("this format");
                    }
                    _ => self.int(value)?,
                };
                self.charge_bits(number.bits(), number.bits())?;
                specification.kind = specification.kind.filter(|_| !is_decimal);
                let units = specification.integer(&number, specification.precision.unwrap_or(0));
                return units.map_or(unsupported("this format"), |it| self.str(it));
            }
            _ if value == Value::Vague(Builtin::Float) => Value::SOME_STR,
            _ => {
                return specification
                    .float(self.float(value)?)
                    .map_or(unsupported("this format"), |it| self.str(it));
            }
        };
        let Value::Str(id) = text else { return Ok(Value::SOME_STR) };
        let units = self.heap.text(id);
        let kept = &units[..units.len().min(specification.precision.unwrap_or(usize::MAX))];
        self.str(Specification { is_zero_padded: false, ..specification }.pad("", kept, '>'))
    }

    /// `named` is a mapping.
    pub fn format_template(
        &mut self,
        template: Value,
        positional: &[Value],
        named: Value,
    ) -> Eval<Value> {
        let text = self.template(template)?;
        self.fill_in(&text, &mut Fields { positional, named, next: 0 })
    }

    fn fill_in(&mut self, mut rest: &str, fields: &mut Fields) -> Eval<Value> {
        let mut parts = Vec::new();
        while let Some(at) = rest.find(['{', '}']) {
            let is_doubled = rest.as_bytes().get(at + 1) == Some(&rest.as_bytes()[at]);
            parts.push(self.str(encoded(&rest[..at + usize::from(is_doubled)]))?);
            rest = &rest[at..];
            if is_doubled {
                rest = &rest[2..];
                continue;
            }
            let mut depth = 0;
            let end = rest.bytes().position(|byte| {
                depth += i32::from(byte == b'{') - i32::from(byte == b'}');
                depth <= 0
            });
            let Some(end @ 1..) = end else { return self.raise(Builtin::ValueError) };
            parts.push(self.nested(|it| it.field(&rest[1..end], fields))?);
            rest = &rest[end + 1..];
        }
        parts.push(self.string(rest)?);
        self.concatenate(&parts)
    }

    fn field(&mut self, field: &str, fields: &mut Fields) -> Eval<Value> {
        let (head, specification) = field.split_once(':').unwrap_or((field, ""));
        let (path, conversion) = match head.split_once('!') {
            None => (head, None),
            Some((path, "s")) => (path, Some(Conversion::Str)),
            Some((path, "r")) => (path, Some(Conversion::Repr)),
            Some((path, "a")) => (path, Some(Conversion::Ascii)),
            Some(_) => return unsupported("this format"),
        };
        let name_end = |text: &str| text.find(['.', '[']).unwrap_or(text.len());
        let (name, mut path) = path.split_at(name_end(path));
        let number = if name.is_empty() { Some(fields.next) } else { name.parse().ok() };
        fields.next += usize::from(name.is_empty());
        let mut value = match number.map(|it| fields.positional.get(it)) {
            Some(Some(value)) => *value,
            Some(None) => return self.raise(Builtin::IndexError),
            None => self.string(name).and_then(|key| self.item(fields.named, key))?,
        };
        while !path.is_empty() {
            if let Some(after) = path.strip_prefix('.') {
                let name = self.symbol(&after[..name_end(after)]);
                (value, path) = (self.attribute(value, name)?, &after[name_end(after)..]);
            } else if let Some((key, after)) =
                path.strip_prefix('[').and_then(|it| it.split_once(']'))
            {
                let key =
                    key.parse().map_or_else(|_| self.string(key), |it| Ok(Value::count(it)))?;
                (value, path) = (self.item(value, key)?, after);
            } else {
                return unsupported("this format");
            }
        }
        let specification = self.fill_in(specification, fields)?;
        self.format_field(value, conversion, specification)
    }
}

//! `str` and `repr`. A text that is not known exactly, such as one with an address, is vague.

use super::{MAX_DIGITS, Number};
use crate::arith::Int;
use crate::python::eval::Cause;
use crate::python::eval::machine::{Eval, Machine, Stop};
use crate::python::eval::memory::{Builtin, Value, View, encoded};

/// The shortest digits that read back as the same float, laid out as CPython does.
pub fn float_repr(number: f64) -> String {
    if !number.is_finite() {
        return number.to_string().to_lowercase();
    }
    let scientific = format!("{number:e}");
    let (digits, exponent) = scientific.split_once('e').expect("the format has an exponent");
    match exponent.parse::<i32>().expect("the exponent is a number") {
        -4..16 if number.fract() == 0.0 => format!("{number}.0"),
        -4..16 => number.to_string(),
        exponent => format!("{digits}e{exponent:+03}"),
    }
}

pub fn is_printable(unit: u32) -> bool {
    // After another character, Rust escapes what Unicode does not call printable, as CPython does.
    let is_plain = |it: char| {
        it.is_ascii_graphic() || String::from_iter([' ', it]).escape_debug().count() == 2
    };
    char::from_u32(unit).is_some_and(is_plain)
}

/// A literal for the text, without any prefix.
pub fn quoted(units: &[u32], is_ascii: bool) -> Vec<u32> {
    let has = |quote: char| units.contains(&quote.into());
    let quote = u32::from(if has('\'') && !has('"') { '"' } else { '\'' });
    let mut out = vec![quote];
    for &unit in units {
        match char::from_u32(unit) {
            Some('\n') => out.extend(encoded("\\n")),
            Some('\r') => out.extend(encoded("\\r")),
            Some('\t') => out.extend(encoded("\\t")),
            _ if unit == quote || unit == u32::from('\\') => out.extend([u32::from('\\'), unit]),
            _ if (unit < 0x7f || !is_ascii) && is_printable(unit) => out.push(unit),
            _ => out.extend(escaped(unit)),
        }
    }
    out.push(quote);
    out
}

fn escaped(unit: u32) -> Vec<u32> {
    encoded(&match unit {
        ..0x100 => format!("\\x{unit:02x}"),
        0x100..0x10000 => format!("\\u{unit:04x}"),
        _ => format!("\\U{unit:08x}"),
    })
}

impl Machine<'_> {
    /// Joins strings, any of which may be vague.
    pub fn concatenate(&mut self, parts: &[Value]) -> Eval<Value> {
        let mut units = Vec::new();
        for &part in parts {
            if part == Value::SOME_STR {
                return Ok(Value::SOME_STR);
            }
            units.extend_from_slice(&self.chars(part)?);
        }
        self.str(units)
    }

    fn checked_text(&mut self, result: Value) -> Eval<Value> {
        match self.shaped(result) {
            Value::Opaque(_) => Ok(Value::SOME_STR),
            _ if self.is_str(result) => Ok(self.plain(result)),
            _ => self.mismatch(&[result]),
        }
    }

    pub fn str_of(&mut self, value: Value) -> Eval<Value> {
        match self.invoke(value, "__str__", &[])? {
            Some(result) => self.checked_text(result),
            None => self.builtin_str(value),
        }
    }

    pub fn builtin_str(&mut self, value: Value) -> Eval<Value> {
        let Some(arguments) = self.exception_arguments(value)? else {
            return if self.is_str(value) { Ok(self.plain(value)) } else { self.repr(value) };
        };
        let layout = self.class_of(value).map(|it| self.heap.class(it).layout);
        match arguments[..] {
            [] => self.string(""),
            [key] if layout == Some(Builtin::KeyError) && key != Value::SOME_STR => self.repr(key),
            [message] => self.nested(|it| it.str_of(message)),
            _ => Ok(Value::SOME_STR),
        }
    }

    fn exception_arguments(&mut self, value: Value) -> Eval<Option<Vec<Value>>> {
        let Value::Instance(id) = value else { return Ok(None) };
        if !self.heap.class(self.heap.instance(id).class).layout.is_exception() {
            return Ok(None);
        }
        let name = self.symbol("args");
        self.attribute(value, name).and_then(|it| self.collect(it)).map(Some)
    }

    pub fn repr(&mut self, value: Value) -> Eval<Value> {
        match self.invoke(value, "__repr__", &[])? {
            Some(result) => self.checked_text(result),
            None => self.nested(|it| it.builtin_repr(value)),
        }
    }

    pub fn ascii(&mut self, value: Value) -> Eval<Value> {
        let Value::Str(id) = self.repr(value)? else { return Ok(Value::SOME_STR) };
        let units = self
            .heap
            .text(id)
            .iter()
            .flat_map(|&it| if it < 0x80 { vec![it] } else { escaped(it) });
        self.str(units.collect::<Vec<_>>())
    }

    pub fn builtin_repr(&mut self, value: Value) -> Eval<Value> {
        let class =
            self.class_of(value).map(|it| self.heap.class(it).name.clone()).unwrap_or_default();
        if let Some(arguments) = self.exception_arguments(value)? {
            return self.listing(&format!("{class}("), &arguments, ")");
        }
        let plain = self.plain(value);
        let text = match plain {
            Value::None => "None".to_owned(),
            Value::Ellipsis => "Ellipsis".to_owned(),
            Value::NotImplemented => "NotImplemented".to_owned(),
            Value::Bool(truth) => (if truth { "True" } else { "False" }).to_owned(),
            Value::Float(number) => float_repr(number),
            _ if let Some(Number::Int(number)) = self.number(plain) => self.digits(&number)?,
            Value::Str(id) => return self.str(quoted(self.heap.text(id), false)),
            _ if plain.id().is_some_and(|id| self.has_unknown_items(id)) => {
                return Ok(Value::SOME_STR);
            }
            Value::Bytes(id) => {
                return self.str([encoded("b"), quoted(self.heap.text(id), true)].concat());
            }
            Value::ByteArray(id) if !self.units(id)?.contains(&'\''.into()) => {
                return self.str(
                    [encoded(&format!("{class}(b")), quoted(&self.units(id)?, true), encoded(")")]
                        .concat(),
                );
            }
            Value::Range(id) => match self.heap.range(id) {
                range if range.step == 1 => format!("range({}, {})", range.start, range.stop),
                range => format!("range({}, {}, {})", range.start, range.stop, range.step),
            },
            Value::Class(id) if Builtin::of(id).is_some_and(|it| it != Builtin::Iterator) => {
                format!("<class '{}'>", self.heap.class(id).name)
            }
            Value::Vague(Builtin::Object) => return Err(Stop::Unknown(Cause::Vague)),
            _ => return self.container_repr(plain, &class),
        };
        self.string(&text)
    }

    pub fn digits(&mut self, number: &Int) -> Eval<String> {
        self.charge_bits(number.bits(), number.bits())?;
        let text = number.to_string();
        if text.trim_start_matches('-').len() > MAX_DIGITS {
            self.raise(Builtin::ValueError)
        } else {
            Ok(text)
        }
    }

    fn container_repr(&mut self, value: Value, class: &str) -> Eval<Value> {
        let (open, close) = match value {
            Value::List(_) => ("[".to_owned(), "]"),
            Value::Tuple(id) => {
                ("(".to_owned(), if self.heap.tuple(id).len() == 1 { ",)" } else { ")" })
            }
            Value::Slice(id) => {
                return self
                    .collect(Value::Tuple(id))
                    .and_then(|it| self.listing("slice(", &it, ")"));
            }
            Value::View(..) => (format!("{class}(["), "])"),
            Value::Set(_) | Value::FrozenSet(_) if self.is_unordered(value) => {
                return Ok(Value::SOME_STR);
            }
            Value::Set(id) | Value::FrozenSet(id) if self.table(id)?.len() == 0 => {
                (format!("{class}("), ")")
            }
            Value::Set(_) if class == "set" => ("{".to_owned(), "}"),
            Value::Set(_) | Value::FrozenSet(_) => (format!("{class}({{"), "})"),
            Value::Dict(id) => {
                let mut parts = Vec::new();
                for pair in self.collect(Value::View(View::Items, id))? {
                    let pair = self.collect(pair)?;
                    parts.push(self.separated("", &pair, ": ", "", Self::repr)?);
                }
                return self.separated("{", &parts, ", ", "}", |_, part| Ok(part));
            }
            _ => return Ok(Value::SOME_STR),
        };
        let items = self.collect(value)?;
        self.listing(&open, &items, close)
    }

    fn listing(&mut self, open: &str, items: &[Value], close: &str) -> Eval<Value> {
        self.separated(open, items, ", ", close, Self::repr)
    }

    fn separated(
        &mut self,
        open: &str,
        items: &[Value],
        between: &str,
        close: &str,
        show: fn(&mut Self, Value) -> Eval<Value>,
    ) -> Eval<Value> {
        let (mut parts, between) = (vec![self.string(open)?], self.string(between)?);
        for (position, &item) in items.iter().enumerate() {
            parts.extend((position > 0).then_some(between));
            parts.push(show(self, item)?);
        }
        parts.push(self.string(close)?);
        self.concatenate(&parts)
    }
}

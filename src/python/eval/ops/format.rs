//! The format specification mini-language.

use std::iter::repeat_n;

use super::{Number, float_repr};
use crate::arith::Int;
use crate::python::eval::machine::{Eval, Machine, VAGUE, unsupported};
use crate::python::eval::memory::{Builtin, Value, encoded};
use crate::python::syntax::Conversion;

/// Rust's own formatting takes no greater precision.
const MAX_PRECISION: usize = 1000;

#[derive(Clone, Copy, Default)]
pub struct Specification {
    pub fill: Option<char>,
    pub align: Option<char>,
    pub sign: Option<char>,
    pub is_alternate: bool,
    pub is_zero_padded: bool,
    pub width: usize,
    pub grouping: Option<char>,
    pub precision: Option<usize>,
    pub kind: Option<char>,
}

/// Takes one of these characters from the front.
pub fn take(rest: &mut &str, among: &str) -> Option<char> {
    let first = rest.chars().next().filter(|it| among.contains(*it))?;
    *rest = &rest[first.len_utf8()..];
    Some(first)
}

pub fn take_number(rest: &mut &str) -> Option<usize> {
    let (digits, after) =
        rest.split_at(rest.find(|it: char| !it.is_ascii_digit()).unwrap_or(rest.len()));
    *rest = after;
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
}

impl Specification {
    fn parse(mut rest: &str) -> Option<Specification> {
        const ALIGNMENTS: &str = "<>=^";
        let mut chars = rest.chars();
        let fill = chars.next().filter(|_| chars.next().is_some_and(|it| ALIGNMENTS.contains(it)));
        rest = &rest[fill.map_or(0, char::len_utf8)..];
        let rest = &mut rest;
        let parsed = Specification {
            fill,
            align: take(rest, ALIGNMENTS),
            sign: take(rest, "+- "),
            is_alternate: take(rest, "#").is_some(),
            is_zero_padded: take(rest, "0").is_some(),
            width: take_number(rest).unwrap_or(0),
            grouping: take(rest, ",_"),
            precision: if take(rest, ".").is_some() { Some(take_number(rest)?) } else { None },
            kind: take(rest, "bcdeEfFgGosxX%"),
        };
        rest.is_empty().then_some(parsed)
    }

    pub fn pad(&self, prefix: &str, body: &[u32], default: char) -> Vec<u32> {
        let fill = self.fill.unwrap_or(if self.is_zero_padded { '0' } else { ' ' });
        let padding = |count| repeat_n(u32::from(fill), count).collect::<Vec<_>>();
        let room = self.width.saturating_sub(prefix.len() + body.len());
        let (before, inside, after) = match self.align.unwrap_or(default) {
            '<' => (0, 0, room),
            '^' => (room / 2, 0, room - room / 2),
            '=' => (0, room, 0),
            _ => (room, 0, 0),
        };
        [padding(before), encoded(prefix), padding(inside), body.to_vec(), padding(after)].concat()
    }

    fn pad_number(&self, is_negative: bool, prefix: &str, digits: &str) -> Option<Vec<u32>> {
        let sign = if is_negative { Some('-') } else { self.sign.filter(|it| *it != '-') };
        let mut digits = digits.to_owned();
        if let Some(separator) = self.grouping {
            if self.is_zero_padded || self.fill == Some('0') {
                return None;
            }
            let is_decimal = !matches!(self.kind, Some('b' | 'o' | 'x' | 'X'));
            let whole =
                digits.find(|it: char| is_decimal && !it.is_ascii_digit()).unwrap_or(digits.len());
            let size = if is_decimal { 3 } else { 4 };
            (1..whole)
                .rev()
                .filter(|it| (whole - it) % size == 0)
                .for_each(|it| digits.insert(it, separator));
        }
        let prefix = sign.into_iter().chain(prefix.chars()).collect::<String>();
        Some(self.pad(&prefix, &encoded(&digits), if self.is_zero_padded { '=' } else { '>' }))
    }

    /// `least` is the least number of digits.
    pub fn integer(&self, number: &Int, least: usize) -> Option<Vec<u32>> {
        let (radix, prefix) = match self.kind {
            None | Some('d') => (10, ""),
            Some('b') => (2, "0b"),
            Some('o') => (8, "0o"),
            Some('x') => (16, "0x"),
            Some('X') => (16, "0X"),
            _ => return None,
        };
        let digits = number.abs().to_big().to_str_radix(radix);
        let digits = if self.kind == Some('X') { digits.to_uppercase() } else { digits };
        let digits = "0".repeat(least.saturating_sub(digits.len())) + &digits;
        self.pad_number(number.is_negative(), if self.is_alternate { prefix } else { "" }, &digits)
    }

    pub fn float(&self, number: f64) -> Option<Vec<u32>> {
        let (size, precision) = (number.abs(), self.precision.unwrap_or(6));
        let digits = match self.kind.map(|it| it.to_ascii_lowercase()) {
            _ if self.is_alternate || precision > MAX_PRECISION => return None,
            Some('%') if (size * 100.0).is_finite() => format!("{:.precision$}%", size * 100.0),
            None | Some('e' | 'f' | 'g') if !size.is_finite() => float_repr(size),
            Some('f') => format!("{size:.precision$}"),
            Some('e') => {
                let (mantissa, exponent) = scientific(size, precision);
                format!("{mantissa}e{exponent:+03}")
            }
            Some('g') => general(size, precision.max(1), false),
            None if self.precision.is_some() => general(size, precision.max(1), true),
            None => float_repr(size),
            _ => return None,
        };
        let is_upper = self.kind.is_some_and(char::is_uppercase);
        let is_negative = number.is_sign_negative() && !number.is_nan();
        self.pad_number(is_negative, "", &if is_upper { digits.to_uppercase() } else { digits })
    }
}

fn scientific(size: f64, precision: usize) -> (String, i32) {
    let text = format!("{size:.precision$e}");
    let (mantissa, exponent) = text.split_once('e').expect("the format has an exponent");
    (mantissa.to_owned(), exponent.parse().expect("the exponent is a number"))
}

/// With `keeps_point`, a whole number ends in `.0`, and so takes an exponent one digit sooner.
fn general(size: f64, digits: usize, keeps_point: bool) -> String {
    let trimmed = |text: &str| {
        (if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text })
            .to_owned()
    };
    let (mantissa, exponent) = scientific(size, digits - 1);
    if exponent < -4 || exponent >= digits as i32 - i32::from(keeps_point) {
        return format!("{}e{exponent:+03}", trimmed(&mantissa));
    }
    let fixed = trimmed(&format!("{size:.*}", (digits as i32 - 1 - exponent) as usize));
    if keeps_point && !fixed.contains('.') { fixed + ".0" } else { fixed }
}

impl Machine<'_> {
    pub fn format_field(
        &mut self,
        value: Value,
        conversion: Option<Conversion>,
        specification: Value,
    ) -> Eval<Value> {
        let value = match conversion {
            None => self.shaped(value),
            Some(Conversion::Str) => self.str_of(value)?,
            Some(Conversion::Repr) => self.repr(value)?,
            Some(Conversion::Ascii) => self.ascii(value)?,
        };
        match self.invoke(value, "__format__", &[specification])? {
            Some(result) => self.concatenate(&[result]),
            None => self.builtin_format(value, specification),
        }
    }

    pub fn builtin_format(&mut self, value: Value, specification: Value) -> Eval<Value> {
        let written = self.rust_string(specification)?;
        if written.is_empty() {
            return self.str_of(value);
        }
        let Some(parsed) = Specification::parse(&written) else {
            return unsupported("this format");
        };
        self.charge_units(parsed.width)?;
        let units = match (self.plain(value), self.number(value)) {
            (Value::Vague(Builtin::Object), _) => return Err(VAGUE),
            (plain, _)
                if plain.is_abstract() || matches!(plain, Value::Opaque(_) | Value::Address(_)) =>
            {
                return Ok(Value::SOME_STR);
            }
            (Value::Str(id), _) => {
                let text = self.heap.text(id);
                let is_plain = parsed.sign.or(parsed.grouping).is_none()
                    && !parsed.is_alternate
                    && parsed.align != Some('=');
                let kept = &text[..text.len().min(parsed.precision.unwrap_or(usize::MAX))];
                (is_plain && matches!(parsed.kind, None | Some('s')))
                    .then(|| parsed.pad("", kept, '<'))
            }
            (_, Some(Number::Int(number)))
                if !parsed.kind.is_some_and(|it| "eEfFgG%".contains(it)) =>
            {
                self.charge_bits(number.bits(), number.bits())?;
                parsed.integer(&number, 0).filter(|_| parsed.precision.is_none())
            }
            (_, Some(number)) => parsed.float(self.as_float(&number)?),
            _ => return self.mismatch(&[value]),
        };
        units.map_or(unsupported("this format"), |units| self.str(units))
    }
}

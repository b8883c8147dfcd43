//! The values of number and string literals.

use std::sync::Arc;

use num_bigint::BigInt;

use super::string::{Flavour, Prefix};
use crate::arith::Int;

/// CPython refuses a longer decimal literal, which would be slow to convert.
const DIGIT_LIMIT: usize = 4300;

/// A number has no sign: `-1` is an operator and a literal. Adjacent strings are joined.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    None,
    Ellipsis,
    Bool(bool),
    Int(Int),
    Float(f64),
    Imaginary(f64),
    Str(Text),
    Bytes(Arc<[u8]>),
}

/// The value of a `str`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Text {
    Unicode(Arc<str>),
    /// The code points of a text with a surrogate, such as `"\ud800"`, which Rust's `str` cannot hold.
    WithSurrogates(Arc<[u32]>),
}

impl Literal {
    /// What `len` gives, for a `str` or `bytes`.
    pub fn length(&self) -> Option<usize> {
        match self {
            Literal::Str(text) => Some(text.length()),
            Literal::Bytes(bytes) => Some(bytes.len()),
            _ => None,
        }
    }
}

impl Text {
    pub fn of_code_points(points: &[u32]) -> Text {
        match points.iter().map(|&point| char::from_u32(point)).collect::<Option<String>>() {
            Some(text) => Text::Unicode(text.into()),
            None => Text::WithSurrogates(points.into()),
        }
    }

    pub fn as_str(&self) -> Option<&str> {
        match self {
            Text::Unicode(text) => Some(text),
            Text::WithSurrogates(_) => None,
        }
    }

    /// What `len` gives.
    pub fn length(&self) -> usize {
        match self {
            Text::Unicode(text) => text.chars().count(),
            Text::WithSurrogates(points) => points.len(),
        }
    }
}

pub fn number(written: &str) -> Result<Literal, &'static str> {
    const MALFORMED: &str = "this is no number";
    if let Ok(small @ 1..) = written.parse::<i64>()
        && !written.starts_with('0')
    {
        return Ok(Literal::Int(small.into()));
    }
    let digits = written.replace('_', "").to_ascii_lowercase();
    let (radix, digits) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0o", rest)) => (8, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (10, &digits[..]),
    };
    if let Some(factor) = digits.strip_suffix('j') {
        return factor.parse().map(Literal::Imaginary).or(Err(MALFORMED));
    }
    if radix == 10 && digits.contains(['.', 'e']) {
        return digits.parse().map(Literal::Float).or(Err(MALFORMED));
    }
    match i64::from_str_radix(digits, radix) {
        Ok(1..) if radix == 10 && digits.starts_with('0') => {
            Err("an octal number begins with `0o`")
        }
        Ok(small) => Ok(Literal::Int(small.into())),
        Err(_) if radix == 10 && digits.len() > DIGIT_LIMIT => {
            Err("Python reads no decimal number this long")
        }
        Err(_) => match BigInt::parse_bytes(digits.as_bytes(), radix) {
            Some(big) => Ok(Literal::Int(big.into())),
            None => Err(MALFORMED),
        },
    }
}

/// Adds the code points that a text between quotes and fields stands for. A mistake has its offset.
pub fn unescape(
    written: &str,
    prefix: Prefix,
    points: &mut Vec<u32>,
) -> Result<(), (usize, &'static str)> {
    let is_bytes = prefix.flavour == Flavour::Bytes;
    let mut letters = written.chars();
    while let Some(letter) = letters.next() {
        let rest = letters.as_str();
        let offset = written.len() - rest.len() - letter.len_utf8();
        match letter {
            '\\' if !prefix.is_raw => {
                let (point, length) = escape(rest, is_bytes).map_err(|why| (offset, why))?;
                points.extend(point);
                letters = rest[length..].chars();
            }
            '{' | '}' if prefix.has_fields() && letters.next() != Some(letter) => {
                return Err((offset, "a brace that belongs to no field must be doubled"));
            }
            _ if is_bytes && !letter.is_ascii() => {
                return Err((offset, "bytes can be written only in ASCII"));
            }
            _ => points.push(letter.into()),
        }
    }
    Ok(())
}

/// What a backslash before `rest` stands for, and how many bytes of `rest` belong to it.
fn escape(rest: &str, is_bytes: bool) -> Result<(Option<u32>, usize), &'static str> {
    let hexadecimal = |count: usize| {
        let digits = rest.get(1..=count).filter(|it| it.bytes().all(|it| it.is_ascii_hexdigit()));
        match digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()) {
            Some(point) if point <= char::MAX.into() => Ok((Some(point), count + 1)),
            Some(_) => Err("this escape is past the end of Unicode"),
            None => Err("this escape has too few hexadecimal digits"),
        }
    };
    let letter = match rest.bytes().next() {
        Some(b'\n') => return Ok((None, 1)),
        Some(same @ (b'\\' | b'\'' | b'"')) => same,
        Some(b'a') => 0x07,
        Some(b'b') => 0x08,
        Some(b'f') => 0x0c,
        Some(b'n') => b'\n',
        Some(b'r') => b'\r',
        Some(b't') => b'\t',
        Some(b'v') => 0x0b,
        Some(b'0'..=b'7') => {
            let length = rest.bytes().take(3).take_while(|it| matches!(it, b'0'..=b'7')).count();
            return Ok((u32::from_str_radix(&rest[..length], 8).ok(), length));
        }
        Some(b'x') => return hexadecimal(2),
        Some(b'u') if !is_bytes => return hexadecimal(4),
        Some(b'U') if !is_bytes => return hexadecimal(8),
        Some(b'N') if !is_bytes => {
            let braced = rest.strip_prefix("N{").and_then(|it| it.split_once('}'));
            let (name, after) = braced.ok_or("`\\N` needs a name in braces")?;
            // The crate overflows on a name that starts with a hyphen.
            let letter = Some(name).filter(|it| !it.starts_with('-'));
            let letter =
                letter.and_then(unicode_names2::character).ok_or("no character has this name")?;
            return Ok((Some(letter.into()), rest.len() - after.len()));
        }
        // Before anything else the backslash stays.
        _ => return Ok((Some('\\'.into()), 0)),
    };
    Ok((Some(letter.into()), 1))
}

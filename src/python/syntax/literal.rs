//! The values of number and string literals.

use num_bigint::BigInt;

use super::ast::Literal;

/// Longer digit strings are slow to convert, and CPython refuses them in decimal too.
const DIGIT_LIMIT: usize = 4300;
const WORD_LIMIT: usize = 64;

/// `None` for a number that is malformed or too long.
pub fn number(written: &str) -> Option<Literal> {
    let digits = written.replace('_', "").to_ascii_lowercase();
    let (radix, digits) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0o", rest)) => (8, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (10, &digits[..]),
    };
    if radix == 10 && digits.contains(['.', 'e', 'j']) {
        let value: f64 = digits.trim_end_matches('j').parse().ok()?;
        return Some(Literal::Float { is_zero: value == 0.0 });
    }
    match i64::from_str_radix(digits, radix) {
        Ok(small) => Some(Literal::Int(small.into())),
        Err(_) if digits.len() > DIGIT_LIMIT => None,
        Err(_) => BigInt::parse_bytes(digits.as_bytes(), radix).map(|big| Literal::Int(big.into())),
    }
}

/// The value of adjacent strings, each with its prefix and quotes. `None` if one is an f-string.
pub fn text<'a>(pieces: impl Iterator<Item = &'a str>) -> Option<Literal> {
    let (mut is_bytes, mut length, mut word) = (false, 0, Some(String::new()));
    for piece in pieces {
        let (prefix, quoted) = piece.split_at(piece.find(['"', '\''])?);
        if prefix.contains(['f', 'F']) {
            return None;
        }
        is_bytes = prefix.contains(['b', 'B']);
        let quote = if quoted.starts_with("\"\"\"") || quoted.starts_with("'''") { 3 } else { 1 };
        let content = quoted.get(quote..quoted.len().checked_sub(quote)?)?;
        let is_verbatim = prefix.contains(['r', 'R']) || !content.contains('\\');
        length += if is_verbatim { content.chars().count() } else { unescaped(content, is_bytes) };
        let is_word = is_verbatim && !is_bytes && length <= WORD_LIMIT;
        word = word.filter(|_| is_word).map(|word| word + content);
    }
    Some(Literal::Text { is_bytes, length, word: word.map(Into::into) })
}

/// The length of `content` once its escapes are read.
fn unescaped(content: &str, is_bytes: bool) -> usize {
    let (mut letters, mut length) = (content.chars().peekable(), 0);
    while let Some(letter) = letters.next() {
        length += 1;
        if letter != '\\' {
            continue;
        }
        match letters.next() {
            Some('\n') => length -= 1,
            Some('\\' | '\'' | '"' | 'a' | 'b' | 'f' | 'n' | 'r' | 't' | 'v') | None => {}
            Some('0'..='7') => (0..2).for_each(|_| _ = letters.next_if(|it| it.is_digit(8))),
            Some('x') => _ = letters.nth(1),
            Some('u') if !is_bytes => _ = letters.nth(3),
            Some('U') if !is_bytes => _ = letters.nth(7),
            Some('N') if !is_bytes => _ = letters.find(|&it| it == '}'),
            Some(_) => length += 1,
        }
    }
    length
}

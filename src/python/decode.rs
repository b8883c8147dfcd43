//! From the bytes of a file to its text, as PEP 263 reads them, with every line ending in `\n`.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::text::span::{Mistake, Span};

/// Python's names for Latin-1, without their hyphens. `encoding_rs` would read it as Windows-1252.
const LATIN_1: [&str; 11] = [
    "latin1",
    "latin",
    "l1",
    "isolatin1",
    "csisolatin1",
    "iso88591",
    "iso8859",
    "8859",
    "isoir100",
    "cp819",
    "ibm819",
];

/// A file that cannot be read, with as much of its text as the mistake needs for its place.
#[derive(Debug)]
pub struct Unreadable {
    pub text: String,
    pub mistake: Mistake,
}

impl Unreadable {
    pub fn as_a_whole(message: impl Into<String>) -> Unreadable {
        Unreadable { text: String::new(), mistake: Mistake::new(Span::default(), message) }
    }

    pub fn with_help(self, help: impl Into<String>) -> Unreadable {
        Unreadable { mistake: self.mistake.with_help(help), ..self }
    }
}

pub fn decode(bytes: Vec<u8>) -> Result<String, Unreadable> {
    let text = match bytes.as_slice() {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            let refusal = Unreadable::as_a_whole("the file is in UTF-32, which Python refuses");
            return Err(refusal.with_help("save it as UTF-8"));
        }
        [0xFF, 0xFE, rest @ ..] => transcode(UTF_16LE, rest)?,
        [0xFE, 0xFF, rest @ ..] => transcode(UTF_16BE, rest)?,
        [0xEF, 0xBB, 0xBF, rest @ ..] => transcode(UTF_8, rest)?,
        _ if bytes.contains(&0) => return Err(null_bytes(&bytes)),
        _ => match declared_encoding(&bytes) {
            Some(name) => decode_as_declared(&bytes, name)?,
            None => String::from_utf8(bytes).or_else(|error| transcode(UTF_8, error.as_bytes()))?,
        },
    };
    if text.contains('\0') {
        return Err(null_bytes(text.as_bytes()));
    }
    Ok(unify_line_ends(text))
}

/// Turns `\r\n` and a bare `\r` into `\n`, which leaves every line and column as it was.
pub fn unify_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn null_bytes(bytes: &[u8]) -> Unreadable {
    let half_is_null = |side: usize| {
        bytes.len() >= 4 && bytes.chunks_exact(2).take(8).all(|p| p[side] == 0 && p[1 - side] != 0)
    };
    if half_is_null(0) || half_is_null(1) {
        let message = "the file seems to be UTF-16 without a byte-order mark";
        return Unreadable::as_a_whole(message).with_help("save it as UTF-8");
    }
    let offset = bytes.iter().position(|&byte| byte == 0).unwrap_or_default();
    Unreadable::as_a_whole(format!("this is a binary file: it has a null byte at offset {offset}"))
}

/// The name in a coding comment on the first line, or on the second if the first holds no code.
fn declared_encoding(bytes: &[u8]) -> Option<Span> {
    let mut start = 0;
    for _ in 0..2 {
        let rest = bytes.get(start..)?;
        let line = rest.split(|byte| b"\r\n".contains(byte)).next()?;
        if line.trim_ascii_start().first().is_some_and(|&first| first != b'#') {
            return None;
        }
        if let Some(name) = (0..line.len()).find_map(|at| name_after_coding(line, at)) {
            return Some(Span::new(start + name.start, start + name.end));
        }
        start += line.len() + if rest[line.len()..].starts_with(b"\r\n") { 2 } else { 1 };
    }
    None
}

fn name_after_coding(line: &[u8], at: usize) -> Option<Span> {
    let [b':' | b'=', rest @ ..] = line[at..].strip_prefix(b"coding")? else { return None };
    let rest = rest.trim_ascii_start();
    let length =
        rest.iter().take_while(|b| b.is_ascii_alphanumeric() || b"-_.".contains(b)).count();
    let start = line.len() - rest.len();
    (length > 0).then(|| Span::new(start, start + length))
}

fn decode_as_declared(bytes: &[u8], span: Span) -> Result<String, Unreadable> {
    let written = String::from_utf8_lossy(&bytes[span.start..span.end]);
    let name = written.to_lowercase().replace(['_', '.'], "-");
    let name = ["-unix", "-dos", "-mac", "-sig"].iter().fold(&*name, |n, s| n.trim_end_matches(s));
    // Python's tokenizer takes any suffix after these.
    let is_stem = |stem: &&str| name.strip_prefix(stem).is_some_and(|rest| rest.starts_with('-'));
    let name =
        ["utf-8", "latin-1", "iso-8859-1", "iso-latin-1"].into_iter().find(is_stem).unwrap_or(name);
    let is_latin_1 = LATIN_1.contains(&&*name.replace('-', ""));
    // A code page that we lack still agrees with ASCII, or its name could not have been read.
    let is_code_page = ["cp", "mac", "ibm"].iter().any(|start| name.starts_with(start))
        || name.bytes().all(|byte| byte.is_ascii_digit());
    if is_latin_1 || is_code_page && bytes.is_ascii() {
        return Ok(bytes.iter().copied().map(char::from).collect());
    }
    if let Some(encoding) = encoding_named(name) {
        return transcode(encoding, bytes);
    }
    let start = lossy(&bytes[..span.start]).len();
    let message = format!("the file declares the encoding `{written}`, which ocfind cannot read");
    let mistake = Mistake::new(Span::new(start, start + written.len()), message);
    Err(Unreadable { text: lossy(bytes), mistake }.with_help("save it as UTF-8, and declare that"))
}

fn lossy(bytes: &[u8]) -> String {
    unify_line_ends(String::from_utf8_lossy(bytes).into_owned())
}

/// Python's names of codecs, where the WHATWG labels that `encoding_rs` knows differ.
fn encoding_named(name: &str) -> Option<&'static Encoding> {
    let joined = name.replace('-', "");
    let label = match joined.trim_start_matches("cp").trim_start_matches("ms") {
        "u8" | "utf" | "65001" | "utf8ucs2" | "utf8ucs4" => "utf-8",
        "646" | "us" | "iso646us" | "367" | "csascii" | "isoir6" => "ascii",
        "ansix341968" | "ansix341986" | "iso646irv1991" => "ascii",
        "elot928" => "iso-8859-7",
        "932" | "kanji" | "shiftjis" | "csshiftjis" | "xmacjapanese" => "shift_jis",
        "936" | "euccn" | "eucgb2312cn" | "gb231280" | "gb23121980" | "xmacsimpchinese" => "gbk",
        "gb180302000" => "gb18030",
        "949" | "uhc" | "euckr" | "ksc5601" | "ksc56011987" | "ksx1001" | "xmackorean" => "euc-kr",
        "950" | "big5tw" | "big5hkscs" | "hkscs" | "xmactradchinese" => "big5",
        "874" | "thai" | "tis620" | "tis6200" | "tis62025290" | "tis62025291" | "isoir166" => {
            "windows-874"
        }
        "ujis" | "eucjp" => "euc-jp",
        "iso2022jp" => "iso-2022-jp",
        "macroman" => "macintosh",
        "maccyrillic" => "x-mac-cyrillic",
        "latin7" | "l7" => "iso-8859-13",
        "latin8" | "l8" | "isoceltic" | "isoir199" => "iso-8859-14",
        "latin9" => "iso-8859-15",
        "latin10" | "l10" | "isoir226" => "iso-8859-16",
        _ => name,
    };
    // `iso8859_16`, `iso_8859_2_1987`, `1252`
    let part = name.trim_start_matches("iso").trim_start_matches('-').strip_prefix("8859-");
    let part = part.and_then(|part| part.split('-').next()).unwrap_or_default();
    let labels = [label, &joined, &format!("iso-8859-{part}"), &format!("windows-{name}")];
    let find = |label: &&str| Encoding::for_label_no_replacement(label.as_bytes());
    let encoding = labels.iter().find_map(find)?;
    // The declaration was read as ASCII, so the file is not in UTF-16, whatever it says.
    (encoding != UTF_16LE && encoding != UTF_16BE).then_some(encoding)
}

fn transcode(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, Unreadable> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or_default());
    let (result, read) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    let DecoderResult::Malformed(length, after) = result else { return Ok(text) };
    let byte = bytes[read.saturating_sub(usize::from(length + after))];
    let start = unify_line_ends(text).len();
    let span = Span::new(start, start + char::REPLACEMENT_CHARACTER.len_utf8());
    let message = format!("the byte 0x{byte:02x} is not valid {}", encoding.name());
    let help = "save the file as UTF-8, or name its encoding on line 1: `# coding: latin-1`";
    let text = unify_line_ends(encoding.decode_without_bom_handling(bytes).0.into_owned());
    Err(Unreadable { text, mistake: Mistake::new(span, message).with_help(help) })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(bytes: &[u8]) -> String {
        decode(bytes.to_vec()).unwrap()
    }

    fn refusal(bytes: &[u8]) -> (String, String) {
        let Unreadable { text, mistake } = decode(bytes.to_vec()).unwrap_err();
        (mistake.message, mistake.span.text(&text).to_owned())
    }

    #[test]
    fn marks_and_line_ends_make_no_difference() {
        let clean = "é = 1\nb = '😀'\n";
        let units = || "\u{feff}é = 1\r\nb = '😀'\r\n".encode_utf16();
        assert_eq!(text("\u{feff}é = 1\r\nb = '😀'\r".as_bytes()), clean);
        assert_eq!(text(&units().flat_map(u16::to_le_bytes).collect::<Vec<_>>()), clean);
        assert_eq!(text(&units().flat_map(u16::to_be_bytes).collect::<Vec<_>>()), clean);
    }

    #[test]
    fn coding_lines_are_followed() {
        let cases: [(&str, &[u8], &str); 15] = [
            ("# coding: iso-latin-1", b"\xe9\x80", "é\u{80}"),
            ("# coding: latin-1-anything", b"\x80", "\u{80}"),
            ("# coding: 1252", b"\x80", "€"),
            ("# coding: latin7", b"\xe0", "ą"),
            ("# coding: iso8859_16", b"\xba", "ș"),
            ("# coding: iso_8859_2_1987", b"\xb1", "ą"),
            ("# -*- coding: latin-1 -*-", b"\xe9\x80", "é\u{80}"),
            ("# coding: ISO-8859-1-unix", b"\xe9", "é"),
            ("#!/bin/python\r\n# vim: set fileencoding=cp1252 :", b"\x80", "€"),
            ("\r# coding=shift_jis", b"\x95\x5c", "表"),
            ("# coding: gbk", b"\xd6\xd0", "中"),
            ("# coding: koi8_r", b"\xc1", "а"),
            ("# coding: iso8859_15", b"\xa4", "€"),
            ("# coding: utf_8_sig", "é".as_bytes(), "é"),
            ("# coding: cp437", b"x", "x"),
        ];
        for (head, bytes, expected) in cases {
            let decoded = text(&[head.as_bytes(), b"\n", bytes].concat());
            assert_eq!(decoded.lines().last(), Some(expected), "{head}");
        }
    }

    #[test]
    fn a_coding_line_after_code_or_on_the_third_line_is_a_comment() {
        assert!(text("x = 1\n# coding: latin-1\né".as_bytes()).ends_with('é'));
        assert!(text("#\n#\n# coding: latin-1\né".as_bytes()).ends_with('é'));
    }

    #[test]
    fn refusals_name_the_cause_and_the_place() {
        let stray = ("the byte 0xe9 is not valid UTF-8".to_owned(), "\u{fffd}".to_owned());
        assert_eq!(refusal(b"a\r\nb\r\ncaf\xe9 = 1"), stray);
        assert_eq!(refusal(b"# \xff\r\n# coding: utf-7\n").1, "utf-7");
        assert_eq!(refusal(b"# coding: utf-16\n").1, "utf-16");
        assert!(refusal(b"\x7fELF\x02\0\0\0").0.contains("binary"));
        assert!(refusal(b"d\0e\0f\0 \0").0.contains("UTF-16"));
        assert!(refusal(b"\xff\xfe\0\0d\0\0\0").0.contains("UTF-32"));
    }
}

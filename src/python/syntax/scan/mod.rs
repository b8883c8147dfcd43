//! A pass over the text that finds comments and logical lines, and makes a plainer copy of it.
//!
//! tree-sitter-python stumbles over line breaks in brackets, some strings, type parameters and
//! soft keywords. The copy has none of these, and every token of it keeps its byte offset, so
//! names and literals are still read from the original. Comments are blank in it.

mod brackets;
mod strings;

use brackets::Bracket;
use rustc_hash::FxHashMap;

use super::string::Prefix;
use crate::text::span::{FileId, Mistake, Span};

/// CPython's own limits.
const INDENT_LIMIT: usize = 100;
const BRACKET_LIMIT: usize = 200;
const TAB_WIDTH: usize = 8;

#[derive(Default)]
pub struct Scanned {
    pub file: FileId,
    pub plain: Vec<u8>,
    pub comments: Vec<Span>,
    /// The offsets of the stars that are blank in the plain copy.
    pub hidden_stars: Vec<usize>,
    /// What is left out of the shape of its statement, in order: type parameters with their
    /// brackets, all but the first piece of a long row, and the comma in `except A,:`.
    gaps: Vec<Span>,
    /// The later pieces of each long row, by the end of its closing bracket.
    pieces: FxHashMap<usize, Vec<Span>>,
    pub lines: Vec<LogicalLine>,
    pub mistakes: Vec<Mistake>,
}

#[derive(Clone, Copy)]
pub struct LogicalLine {
    /// The offset of its first token.
    pub start: usize,
    pub indent: usize,
}

struct Scanner<'a> {
    text: &'a [u8],
    at: usize,
    open: Vec<Bracket>,
    indents: Vec<usize>,
    /// The last token outside strings and comments.
    last: &'a [u8],
    /// The logical line has a colon outside brackets.
    has_colon: bool,
    /// The logical line has an `import`.
    imports: bool,
    out: Scanned,
}

pub fn scan(text: &str, file: FileId) -> Scanned {
    let text = text.as_bytes();
    let out = Scanned { file, plain: text.to_vec(), ..Scanned::default() };
    let mut scanner = Scanner {
        text,
        at: 0,
        open: vec![],
        indents: vec![0],
        last: b"",
        has_colon: false,
        imports: false,
        out,
    };
    while scanner.at < text.len() {
        scanner.logical_line();
    }
    scanner.out.gaps.sort_unstable();
    scanner.out
}

impl Scanned {
    fn place(&self, start: usize, end: usize) -> Span {
        Span { file: self.file, start, end }
    }

    /// The first gap that begins past `offset`.
    pub fn gap_after(&self, offset: usize) -> Option<Span> {
        self.gaps.get(self.gaps.partition_point(|gap| gap.start <= offset)).copied()
    }

    /// The type parameters, with their brackets, of the name that ends at `end`.
    pub fn type_parameters_after(&self, end: usize) -> Option<Span> {
        let gap = self.gap_after(end.checked_sub(1)?)?;
        self.plain[end..gap.start].iter().all(|&it| it == b' ').then_some(gap)
    }

    /// The pieces that were cut from the row whose closing bracket ends at `end`.
    pub fn pieces_before(&self, end: usize) -> &[Span] {
        self.pieces.get(&end).map_or(&[], Vec::as_slice)
    }

    /// From the first token of a logical line to its last.
    pub fn span(&self, line: usize) -> Span {
        let next = self.lines.get(line + 1).map_or(self.plain.len(), |next| next.start);
        let rest = self.plain[self.lines[line].start..next].trim_ascii_start();
        self.place(next - rest.len(), next - rest.len() + rest.trim_ascii_end().len())
    }

    /// The plain copy from the first token of a logical line on.
    pub fn code(&self, line: usize) -> &[u8] {
        self.plain[self.lines[line].start..].trim_ascii_start()
    }
}

pub fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte >= 0x80
}

pub fn first_word(code: &[u8]) -> &[u8] {
    code.split(|&byte| !is_word(byte)).next().unwrap_or_default()
}

pub fn is_definition(code: &[u8]) -> bool {
    [&b"def "[..], b"class ", b"async def "].iter().any(|start| code.starts_with(start))
}

/// Whether a word is neither a number nor a keyword that an expression may follow.
fn is_name(word: &[u8]) -> bool {
    let keywords = "assert await del lambda not raise return yield True False None";
    word.first().is_some_and(|first| !first.is_ascii_digit())
        && !keywords.split(' ').any(|keyword| keyword.as_bytes() == word)
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    fn peek(&self) -> Option<u8> {
        self.text.get(self.at).copied()
    }

    /// The text from the next token or comment on, or from the end of the logical line.
    fn after_spaces(&self) -> &'a [u8] {
        let mut rest = self.rest();
        loop {
            rest = match rest {
                [b' ' | b'\t' | b'\x0c', after @ ..] | [b'\\', b'\n', after @ ..] => after,
                [b'\n', after @ ..] if !self.open.is_empty() => after,
                _ => return rest,
            }
        }
    }

    fn overwrite(&mut self, count: usize, filler: u8) {
        let end = (self.at + count).min(self.text.len());
        self.out.plain[self.at..end].fill(filler);
        self.at = end;
    }

    fn complain(&mut self, at: usize, message: impl Into<String>) {
        // The span takes in the continuation bytes of a UTF-8 character.
        let width = self.text[at..].iter().skip(1).take_while(|&&byte| byte >> 6 == 2).count();
        let end = (at + 1 + width).min(self.text.len());
        self.out.mistakes.push(Mistake::new(self.out.place(at, end), message));
    }

    fn refuse_the_rest(&mut self, what: &str, limit: usize) {
        self.complain(self.at, format!("{what} nest more than {limit} deep"));
        self.open.clear();
        // The rest of the text becomes the statement `0`, so the parser adds no error of its own.
        self.at = self.out.lines.last().map_or(0, |line| line.start);
        self.out.gaps.retain(|gap| gap.start < self.at);
        self.overwrite(1, b'0');
        self.overwrite(self.text.len(), b' ');
    }

    fn logical_line(&mut self) {
        let mut indent = 0;
        loop {
            match self.peek() {
                Some(b' ') => indent += 1,
                Some(b'\t') => indent += TAB_WIDTH - indent % TAB_WIDTH,
                Some(b'\n' | b'\x0c') => indent = 0,
                Some(b'#') => {
                    self.comment();
                    continue;
                }
                Some(b'\\')
                    if self.rest().starts_with(b"\\\n")
                        && (indent == 0 || self.joins_nothing()) =>
                {
                    self.overwrite(1, b' ');
                    continue;
                }
                Some(_) => break,
                None => return,
            }
            self.at += 1;
        }
        self.indent_to(indent);
        self.out.lines.push(LogicalLine { start: self.at, indent });
        if self.indents.len() > INDENT_LIMIT + 1 {
            self.refuse_the_rest("blocks", INDENT_LIMIT);
        }
        (self.last, self.has_colon, self.imports) = (b"", false, false);
        while self.peek().is_some_and(|byte| byte != b'\n' || self.continues()) {
            self.token();
        }
        if let Some(&Bracket { offset: bracket, .. }) = self.open.last() {
            self.complain(bracket, format!("`{}` is never closed", self.text[bracket] as char));
            self.open.clear();
        }
    }

    /// Whether the backslash here is followed by a blank line.
    fn joins_nothing(&self) -> bool {
        self.rest()[2..].iter().find(|byte| !matches!(byte, b' ' | b'\t')) == Some(&b'\n')
    }

    /// Whether the logical line goes on past this line break. No expression holds a `def`.
    fn continues(&self) -> bool {
        let next = &self.rest()[1..];
        let next = &next[next.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..];
        !self.open.is_empty() && !is_definition(next)
    }

    fn indent_to(&mut self, indent: usize) {
        let current = self.indents.last().copied().unwrap_or(0);
        if indent > current {
            if self.last != b":" && self.out.mistakes.is_empty() && !self.lacks_its_colon() {
                self.complain(self.at, "unexpected indent");
            }
            self.indents.push(indent);
            return;
        }
        self.indents.retain(|&level| level <= indent);
        if self.indents.last() != Some(&indent) {
            self.complain(self.at, "this indentation matches no outer block");
            self.indents.push(indent);
        }
    }

    /// Whether the last line is a header with no colon, of which the parser will complain.
    fn lacks_its_colon(&self) -> bool {
        let headers = "if elif else for while try except finally with def class async";
        !self.has_colon && headers.split(' ').any(|header| header.as_bytes() == self.line_keyword())
    }

    fn comment(&mut self) {
        let length = self.rest().iter().take_while(|&&byte| byte != b'\n').count();
        self.out.comments.push(self.out.place(self.at, self.at + length));
        self.overwrite(length, b' ');
    }

    fn token(&mut self) {
        let start = self.at;
        match self.text[start] {
            b' ' | b'\t' | b'\x0c' | b'\n' => return self.overwrite(1, b' '),
            b'\\' if self.rest().starts_with(b"\\\n") => return self.overwrite(2, b' '),
            b'#' => return self.comment(),
            b'"' | b'\'' => self.string(0, Prefix::PLAIN),
            b'(' | b'[' | b'{' if self.open.len() >= BRACKET_LIMIT => {
                self.refuse_the_rest("brackets", BRACKET_LIMIT);
            }
            b'(' | b'[' | b'{' => self.open_bracket(),
            b')' | b']' | b'}' => self.close_bracket(),
            b'*' => self.star(),
            byte if is_word(byte) => self.word(),
            _ => self.at += 1,
        }
        self.last = &self.text[start..self.at];
        if self.last == b"," && self.ends_exception_classes() {
            self.out.gaps.push(self.out.place(start, self.at));
        }
        match (self.open.last_mut(), self.last) {
            (None, b":") => self.has_colon = true,
            (None, b"import") => self.imports = true,
            (Some(bracket), token) => bracket.note(token, self.at),
            _ => {}
        }
    }

    /// The grammar allows no comma before the colon of `except A, B,:`.
    fn ends_exception_classes(&self) -> bool {
        self.open.is_empty()
            && !self.has_colon
            && self.after_spaces().starts_with(b":")
            && self.line_keyword() == b"except"
    }

    /// The first word of the logical line.
    fn line_keyword(&self) -> &'a [u8] {
        first_word(self.out.lines.last().map_or(&[], |line| &self.text[line.start..]))
    }

    /// In a target, in a subscript and outside brackets, the grammar can star only a name. So any
    /// other star is hidden from it.
    fn star(&mut self) {
        let star = self.at;
        self.at += 1;
        let is_annotation = self.last == b":" && !self.open.is_empty();
        let is_prefix = matches!(self.last, [] | [b',' | b'=' | b'[' | b'(' | b'{' | b':' | b';'])
            || matches!(self.last, b"in" | b"for" | b"return" | b"yield")
            || self
                .out
                .lines
                .last()
                .is_some_and(|line| self.text[line.start..star].trim_ascii() == b"match");
        let operand = self.after_spaces();
        let (word, after) = operand.split_at(first_word(operand).len());
        let is_on_name = is_name(word) && !matches!(after, [b'"' | b'\'', ..]);
        let has_operand =
            !word.is_empty() || after.first().is_some_and(|it| b"([{-+~.\"'".contains(it));
        let needs_brackets = matches!(word, b"lambda" | b"not") && self.open.is_empty();
        if has_operand && !needs_brackets && (is_annotation || is_prefix && !is_on_name) {
            self.out.plain[star] = b' ';
            self.out.hidden_stars.push(star);
        }
    }

    fn word(&mut self) {
        let start = self.at;
        self.at += first_word(self.rest()).len();
        let word = &self.text[start..self.at];
        if matches!(self.peek(), Some(b'"' | b'\''))
            && let Some(prefix) = Prefix::of(word)
        {
            return self.string(word.len(), prefix);
        }
        let next = self.after_spaces().first().copied().unwrap_or(b'\n');
        // In a type the grammar takes `name[` for a generic type, which allows no slice
        // and nothing after it. It takes digits for an expression.
        if next == b'[' && matches!(self.last, b":" | b">" | b"|" | b"=" | b"*") && is_name(word) {
            return self.out.plain[start..self.at].fill(b'1');
        }
        let is_ordinary = match word {
            b"print" | b"exec" => true,
            // In a pattern the grammar takes every other `_` for the wildcard.
            b"_" => b"=(".contains(&next) || self.last == b".",
            b"type" => !is_word(next) || !matches!(self.last, b"" | b";" | b":"),
            b"match" => {
                let is_subject = !b".=,:".contains(&next)
                    || self.after_spaces().starts_with(b"...")
                    || next == b'.' && self.after_spaces().get(1).is_some_and(u8::is_ascii_digit);
                !self.last.is_empty() || !is_subject
            }
            _ => false,
        };
        if is_ordinary {
            self.out.plain[start] = b'x';
        } else if next == b'[' && matches!(self.last, b"def" | b"class" | b"type") {
            let is_keyword = matches!(word, b"in" | b"or" | b"and" | b"if" | b"else" | b"is");
            if !is_keyword && word != b"not" && self.open.is_empty() {
                self.type_parameters();
            }
        }
    }
}

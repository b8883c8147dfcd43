//! Reads a text one statement at a time, gathers its syntax errors, and holds what converting needs.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::ast::*;
use super::kinds::Kind;
use super::scan::{LogicalLine, Scanned, scan};
use super::shape::{Lines, Shape};
use super::tree::{Node, Statement};
use crate::text::span::{FileId, Mistake, Span};

/// How deeply expressions may nest. Each operator of a long sum is one level.
pub const NESTING_LIMIT: usize = 3000;

/// How long the shape of a statement may be. The parser needs some 200 bytes for each of its bytes.
const SHAPE_LIMIT: usize = 2_000_000;

pub struct Parsed {
    pub body: Block,
    pub contents: Contents,
    pub comments: Vec<Span>,
    /// In source order, and at most one to a logical line.
    pub mistakes: Vec<Mistake>,
    lines: Vec<LogicalLine>,
}

pub(super) struct Reader<'a> {
    pub text: &'a str,
    pub source: &'a Scanned,
    names: FxHashMap<&'a str, Name>,
    /// The blocks of the present statement that are still to be read.
    unread: VecDeque<(Span, Lines)>,
    pub depth: usize,
    /// The last `as`, which the grammar hangs anywhere inside an expression: where the code before
    /// it ends, and its target.
    pub alias: Option<(usize, Expr)>,
    pub contents: Contents,
    pub mistakes: Vec<Mistake>,
}

/// Every span of the result is in `file`.
pub fn parse(text: &str, file: FileId) -> Parsed {
    let source = scan(text, file);
    let (names, unread, depth, alias, contents) = Default::default();
    let mistakes = source.mistakes.clone();
    let mut reader =
        Reader { text, source: &source, names, unread, depth, alias, contents, mistakes };
    let mut body = Block::new();
    reader.read_lines(0..source.lines.len(), &mut body);
    let Reader { contents, mut mistakes, .. } = reader;
    let Scanned { comments, lines, .. } = source;
    // The scanner's mistakes come first, and say more than the parser's on the same line.
    let line_of = |it: &Mistake| lines.partition_point(|line| line.start <= it.span.start);
    mistakes.sort_by_key(line_of);
    mistakes.dedup_by_key(|it| line_of(it));
    Parsed { body, contents, comments, mistakes, lines }
}

impl Parsed {
    /// Whether the compound statement at `span` is all there and free of errors. Its true extent
    /// is told by indentation, since an error can cut a node short.
    pub fn is_intact(&self, span: Span) -> bool {
        if self.mistakes.is_empty() {
            return true;
        }
        let first = self.lines.partition_point(|line| line.start < span.start);
        let Some((header, rest)) = self.lines[first..].split_first() else { return false };
        let inner = rest.iter().take_while(|line| line.indent > header.indent).count();
        let end = rest.get(inner).map_or(usize::MAX, |line| line.start);
        let next = self.mistakes.partition_point(|mistake| mistake.span.start < span.start);
        rest[..inner].last().is_none_or(|line| line.start < span.end)
            && span.end <= end
            && self.mistakes.get(next).is_none_or(|mistake| mistake.span.start >= end)
    }
}

impl<'a> Reader<'a> {
    fn read_lines(&mut self, mut lines: Lines, block: &mut Block) {
        let outer = std::mem::take(&mut self.unread);
        while !lines.is_empty() {
            let shape = Shape::take(self.source, &mut lines);
            let mut statement = self.parse_shape(shape);
            self.unread = std::mem::take(&mut statement.shape.blocks).into();
            self.read_statements(statement.root(), block);
            for (span, lines) in std::mem::take(&mut self.unread) {
                block.extend(self.salvage(lines).map(|kind| Stmt { span, kind }));
            }
        }
        self.unread = outer;
    }

    fn parse_shape(&mut self, mut shape: Shape) -> Statement {
        if shape.text.len() > SHAPE_LIMIT {
            let first = shape.span(0..1);
            let message =
                format!("this statement is past the limit of {SHAPE_LIMIT} tokens and spaces");
            self.complain(first, message);
            shape = Shape::around(self.source, "pass", Span { end: first.start, ..first }, "");
        }
        let statement = Statement::parse(shape);
        statement.errors().for_each(|(span, message)| self.complain(span, message));
        statement
    }

    /// Parses code that was left out of its statement, between two texts that make it a statement.
    pub fn parse_apart(&mut self, before: &str, code: Span, after: &str) -> Statement {
        self.parse_shape(Shape::around(self.source, before, code, after))
    }

    /// The block under a broken header may hold more errors, and functions that have none.
    fn salvage(&mut self, lines: Lines) -> Option<StmtKind> {
        let span = self.source.span(lines.start - 1);
        let mut body = Block::new();
        self.read_lines(lines, &mut body);
        let mut words = span.text(self.text).split(|it: char| !it.is_alphanumeric() && it != '_');
        match (words.next()?, words.next()) {
            ("def" | "async", _) => None,
            ("class", name) => {
                let name = Expr::new(span, ExprKind::Name(name?.into()));
                let (decorators, type_parameters, arguments) = Default::default();
                let class = ClassDef { name, decorators, type_parameters, arguments, body };
                Some(StmtKind::Class(Arc::new(class)))
            }
            _ => Some(StmtKind::If(vec![], body)),
        }
    }

    fn read_statements(&mut self, parent: Node, block: &mut Block) {
        for node in parent.parts() {
            let span = node.span();
            if parent.kind() == Kind::Block
                && let Ok(index) = self.unread.binary_search_by_key(&span, |(own, _)| *own)
                && let Some((_, lines)) = self.unread.remove(index)
            {
                self.read_lines(lines, block);
            } else if let Some(kind) = self.statement(node) {
                let start = self.star_of(node).unwrap_or(span.start);
                block.push(Stmt { span: Span { start, ..span }, kind });
            } else if !parent.has_error() {
                self.complain(span, "invalid syntax");
            }
            self.refuse_stray_alias();
        }
    }

    /// The grammar allows `as` after any expression.
    pub fn refuse_stray_alias(&mut self) {
        if let Some((end, target)) = self.alias.take() {
            self.complain(Span { start: end, ..target.span }, "`as` cannot stand here");
        }
    }

    pub fn block(&mut self, node: Node) -> Block {
        self.refuse_stray_alias();
        let mut block = Block::new();
        self.read_statements(node, &mut block);
        if node.parts().is_empty() && !node.has_error() {
            let colon = self.source.plain[..node.start()].trim_ascii_end().len();
            self.complain(Span::new(colon - 1, colon), "an indented block must follow");
        }
        block.shrink_to_fit();
        block
    }

    pub fn text(&self, node: Node) -> &'a str {
        node.span().text(self.text)
    }

    /// The keywords and punctuation between two offsets.
    pub fn between(&self, start: usize, end: usize) -> &'a [u8] {
        self.source.plain.get(start..end).unwrap_or_default().trim_ascii()
    }

    pub fn starts_with(&self, node: Node, prefix: &str) -> bool {
        self.text(node).starts_with(prefix)
    }

    /// The offset of the star that the node begins with. The grammar may hang it on the first name
    /// inside the node, or the scanner may have hidden it.
    pub fn star_of(&self, node: Node) -> Option<usize> {
        let (start, stars) = (node.start(), &self.source.hidden_stars);
        if self.source.plain.get(start) == Some(&b'*') {
            return Some(start);
        }
        let hidden = *stars[..stars.partition_point(|&star| star < start)].last()?;
        self.source.plain[hidden..start].iter().rev().all(|&it| it == b' ').then_some(hidden)
    }

    /// Whether so many more levels stay within the limit. If not, that is noted.
    pub fn may_nest(&mut self, levels: usize, node: Node) -> bool {
        let fits = self.depth + levels <= NESTING_LIMIT;
        if !fits {
            self.contents.too_deep.get_or_insert(node.span());
        }
        fits
    }

    pub fn name(&mut self, node: Node) -> Name {
        let written = self.text(node);
        let normalise = || match written.is_ascii() {
            true => written.into(),
            false => written.nfkc().collect::<String>().into(),
        };
        self.names.entry(written).or_insert_with(normalise).clone()
    }

    /// Stands for a node of a form that Python does not have, which may be known to be broken.
    pub fn invalid(&mut self, node: Node) -> Expr {
        if !node.is_in_broken_statement() {
            self.complain(node.span(), "invalid syntax");
        }
        Expr::new(node.span(), ExprKind::Invalid)
    }

    pub fn refuse<T>(&mut self, span: Span, message: &str) -> Option<T> {
        self.complain(span, message);
        None
    }

    pub fn complain(&mut self, span: Span, message: impl Into<String>) {
        let span = span.in_file(self.source.file);
        // What the scanner has found inside is the cause.
        let causes = &self.source.mistakes;
        let next = causes.partition_point(|cause| cause.span.start < span.start);
        if causes.get(next).is_some_and(|cause| span.contains(cause.span)) {
            return;
        }
        // One line of it is enough to show, and recovery may end inside a character.
        let start = self.text.floor_char_boundary(span.start);
        let end = self.text.ceil_char_boundary(span.end);
        let line = Span::new(start, end).text(self.text).lines().next().unwrap_or_default();
        self.mistakes.push(Mistake::new(Span { start, end: start + line.len(), ..span }, message));
    }
}

//! Runs tree-sitter, gathers syntax errors, and holds what converting its tree needs.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tree_sitter::{Node, Parser, Point, Range, Tree, TreeCursor};
use unicode_normalization::UnicodeNormalization;

use super::ast::{Block, Contents, Expr, Name};
use super::kinds::language;
use super::scan::{LogicalLine, Scanned, scan};
use crate::span::{Mistake, Span};

/// How deeply expressions may nest. Each operator of a long sum is one level.
pub const NESTING_LIMIT: usize = 3000;

pub struct Parsed {
    pub body: Block,
    pub contents: Contents,
    pub comments: Vec<Span>,
    /// In source order, and at most one to a logical line.
    pub mistakes: Vec<Mistake>,
    lines: Vec<LogicalLine>,
}

pub(super) type Nodes<'t> = SmallVec<[Node<'t>; 4]>;

pub(super) struct Reader<'a, 't> {
    text: &'a str,
    plain: &'a [u8],
    cursor: TreeCursor<'t>,
    names: FxHashMap<&'a str, Name>,
    pub depth: usize,
    /// The target of the last `as`, which the grammar hangs anywhere inside an expression.
    pub alias: Option<Expr>,
    pub contents: &'a mut Contents,
    pub mistakes: &'a mut Vec<Mistake>,
}

pub fn parse(text: &str) -> Parsed {
    let Scanned { plain, comments, lines, mut mistakes } = scan(text);
    let (mut body, mut contents) = (Block::new(), Contents::default());
    for tree in trees(&plain, &lines) {
        let root = tree.root_node();
        let mut reader = Reader {
            text,
            plain: &plain,
            cursor: root.walk(),
            names: FxHashMap::default(),
            depth: 0,
            alias: None,
            contents: &mut contents,
            mistakes: &mut mistakes,
        };
        reader.note_errors(root);
        body.extend(reader.statements(root));
    }
    // The scanner's mistakes come first, and say more than the parser's on the same line.
    let line_of = |it: &mut Mistake| lines.partition_point(|line| line.start <= it.span.start);
    mistakes.sort_by_key(|it| lines.partition_point(|line| line.start <= it.span.start));
    mistakes.dedup_by_key(line_of);
    Parsed { body, contents, comments, mistakes, lines }
}

/// One tree, or where there are errors one for each top-level definition, so that none spreads.
fn trees(plain: &[u8], lines: &[LogicalLine]) -> Vec<Tree> {
    let mut parser = Parser::new();
    parser.set_language(&language()).expect("the grammar suits the linked tree-sitter");
    let whole = parser.parse(plain, None);
    if whole.as_ref().is_some_and(|tree| !tree.root_node().has_error()) {
        return whole.into_iter().collect();
    }
    let (mut cuts, mut previous) = (vec![0], &b""[..]);
    let defines = |line: &[u8]| {
        [&b"def "[..], b"class ", b"async def ", b"@"].iter().any(|it| line.starts_with(it))
    };
    for line in lines.iter().filter(|line| line.indent == 0) {
        let own = &plain[line.start..];
        if !previous.starts_with(b"@") && (defines(own) || defines(previous)) {
            cuts.push(line.start);
        }
        previous = own;
    }
    cuts.push(plain.len());
    cuts.dedup();
    let piece = |cut: &[usize]| {
        let (start_point, end_point) = (Point::new(0, 0), Point::new(cut[1] - cut[0], 0));
        let range = Range { start_byte: cut[0], end_byte: cut[1], start_point, end_point };
        parser.set_included_ranges(&[range]).ok()?;
        parser.parse(plain, None)
    };
    cuts.windows(2).filter_map(piece).collect()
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

pub(super) fn span_of(node: Node) -> Span {
    Span::new(node.start_byte(), node.end_byte())
}

impl<'a, 't> Reader<'a, 't> {
    pub fn text(&self, node: Node) -> &'a str {
        span_of(node).text(self.text)
    }

    /// The keywords and punctuation between two offsets.
    pub fn between(&self, start: usize, end: usize) -> &'a [u8] {
        self.plain.get(start..end).unwrap_or_default().trim_ascii()
    }

    pub fn starts_with(&self, node: Node, prefix: &str) -> bool {
        self.text(node).starts_with(prefix)
    }

    /// The children that are more than keywords or punctuation.
    pub fn parts(&mut self, node: Node<'t>) -> Nodes<'t> {
        self.children(node, |child| child.is_named())
    }

    pub fn children(&mut self, node: Node<'t>, keep: impl Fn(&Node) -> bool) -> Nodes<'t> {
        node.children(&mut self.cursor).filter(keep).collect()
    }

    pub fn name(&mut self, node: Node) -> Name {
        let written = self.text(node);
        let normalise = || match written.is_ascii() {
            true => written.into(),
            false => written.nfkc().collect::<String>().into(),
        };
        self.names.entry(written).or_insert_with(normalise).clone()
    }

    pub fn complain(&mut self, span: Span, message: impl Into<String>) {
        // One line of it is enough to show, and recovery may end inside a character.
        let start = self.text.floor_char_boundary(span.start);
        let end = self.text.ceil_char_boundary(span.end);
        let line = Span::new(start, end).text(self.text).lines().next().unwrap_or_default();
        self.mistakes.push(Mistake::new(Span::new(start, start + line.len()), message));
    }

    fn note_errors(&mut self, root: Node<'t>) {
        let mut pending = vec![root];
        while let Some(node) = pending.pop().filter(Node::has_error) {
            let inner = self.children(node, |child| child.has_error());
            if node.is_missing() {
                let what =
                    if node.is_named() { "an expression" } else { &format!("`{}`", node.kind()) };
                self.complain(span_of(node), format!("{what} is missing here"));
            } else if inner.is_empty() {
                let culprit = self.culprit(node);
                self.complain(span_of(culprit), "invalid syntax");
            }
            pending.extend(inner.into_iter().rev());
        }
    }

    /// An error node may begin with whole statements that are in order.
    fn culprit(&mut self, error: Node<'t>) -> Node<'t> {
        let is_whole =
            |it: &Node| it.kind().ends_with("_statement") || it.kind().ends_with("_definition");
        let children = self.children(error, |_| true);
        match children.first() {
            Some(first) if is_whole(first) => {
                children.iter().copied().find(|child| !is_whole(child)).unwrap_or(error)
            }
            _ => error,
        }
    }
}

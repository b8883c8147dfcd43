//! Runs tree-sitter on the shape of a statement, and keeps the tree for the next of that shape.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::{Arc, LazyLock, RwLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tree_sitter::Parser;

use super::kinds::{Kind, kind_of, language};
use super::shape::Shape;
use crate::text::span::Span;

/// A longer shape is unlikely to come again.
const MAX_CACHED_LENGTH: usize = 200;
/// The most trees that are kept. Past it they are all dropped.
const MAX_CACHED_TREES: usize = 20_000;

/// The trees by their shapes. It only saves time, and changes no result.
static CACHE: LazyLock<RwLock<ByShape>> = LazyLock::new(Default::default);

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new(parser());
}

type ByShape = FxHashMap<Box<[u8]>, Arc<Tree>>;

/// A copy of tree-sitter's tree that is quick to walk. Its ranges are in the text of a shape.
struct Tree {
    /// The root comes first, and the children of each are in a row.
    entries: Vec<Entry>,
    errors: Vec<(Range<usize>, String)>,
}

struct Entry {
    kind: Kind,
    is_named: bool,
    has_error: bool,
    bytes: Range<u32>,
    children: Range<u32>,
}

/// One statement of the source, with the tree of its shape.
pub struct Statement {
    pub shape: Shape,
    tree: Arc<Tree>,
}

#[derive(Clone, Copy)]
pub struct Node<'t> {
    statement: &'t Statement,
    entry: &'t Entry,
}

pub type Nodes<'t> = SmallVec<[Node<'t>; 4]>;

fn parser() -> Parser {
    let mut parser = Parser::new();
    parser.set_language(&language()).expect("the grammar suits the linked tree-sitter");
    parser
}

impl Tree {
    fn of_shape(text: &[u8]) -> Arc<Tree> {
        if let Some(known) = CACHE.read().ok().and_then(|kept| kept.get(text).cloned()) {
            return known;
        }
        let parsed = PARSER.with_borrow_mut(|parser| parser.parse(text, None));
        let tree = Arc::new(Tree::of(parsed.expect("nothing cancels the parser").root_node()));
        if text.len() <= MAX_CACHED_LENGTH
            && let Ok(mut kept) = CACHE.write()
        {
            if kept.len() >= MAX_CACHED_TREES {
                kept.clear();
            }
            kept.insert(text.into(), tree.clone());
        }
        tree
    }

    fn of(root: tree_sitter::Node) -> Tree {
        let mut nodes = Vec::with_capacity(root.descendant_count());
        let (mut entries, mut errors) = (Vec::with_capacity(nodes.capacity()), vec![]);
        let mut cursor = root.walk();
        nodes.push(root);
        while let Some(&node) = nodes.get(entries.len()) {
            let first = nodes.len();
            if node.child_count() > 0 {
                nodes.extend(node.children(&mut cursor));
            }
            if node.has_error() {
                errors.extend(error_at(node, &nodes[first..]));
            }
            entries.push(Entry {
                kind: kind_of(node),
                is_named: node.is_named(),
                has_error: node.has_error(),
                bytes: node.start_byte() as u32..node.end_byte() as u32,
                children: first as u32..nodes.len() as u32,
            });
        }
        errors.sort_by_key(|(range, _): &(Range<usize>, _)| range.start);
        Tree { entries, errors }
    }
}

/// What is wrong with a node that has an error, unless that lies deeper.
fn error_at(
    node: tree_sitter::Node,
    children: &[tree_sitter::Node],
) -> Option<(Range<usize>, String)> {
    if node.is_missing() {
        let what = if node.is_named() { "an expression" } else { &format!("`{}`", node.kind()) };
        return Some((node.byte_range(), format!("{what} is missing here")));
    }
    // An error node may begin with whole statements that are in order.
    let is_whole = |it: &&tree_sitter::Node| {
        it.kind().ends_with("_statement") || it.kind().ends_with("_definition")
    };
    let whole = children.iter().take_while(is_whole).count();
    let culprit = children.get(whole).filter(|_| whole > 0).unwrap_or(&node);
    let is_innermost = !children.iter().any(tree_sitter::Node::has_error);
    is_innermost.then(|| (culprit.byte_range(), "invalid syntax".to_owned()))
}

impl Statement {
    pub fn parse(shape: Shape) -> Statement {
        Statement { tree: Tree::of_shape(&shape.text), shape }
    }

    pub fn root(&self) -> Node<'_> {
        Node { statement: self, entry: &self.tree.entries[0] }
    }

    pub fn errors(&self) -> impl Iterator<Item = (Span, &str)> {
        self.tree.errors.iter().map(|(range, message)| (self.shape.span(range.clone()), &**message))
    }
}

impl<'t> Node<'t> {
    pub fn kind(self) -> Kind {
        self.entry.kind
    }

    pub fn is_named(self) -> bool {
        self.entry.is_named
    }

    pub fn has_error(self) -> bool {
        self.entry.has_error
    }

    pub fn is_in_broken_statement(self) -> bool {
        !self.statement.tree.errors.is_empty()
    }

    /// Its place in the source.
    pub fn span(self) -> Span {
        let Range { start, end } = self.entry.bytes;
        self.statement.shape.span(start as usize..end as usize)
    }

    pub fn start(self) -> usize {
        self.span().start
    }

    pub fn end(self) -> usize {
        self.span().end
    }

    pub fn children(self) -> impl Iterator<Item = Node<'t>> {
        let Range { start, end } = self.entry.children;
        let entries = &self.statement.tree.entries[start as usize..end as usize];
        entries.iter().map(move |entry| Node { entry, ..self })
    }

    /// The children that are more than keywords or punctuation.
    pub fn parts(self) -> Nodes<'t> {
        self.children().filter(|child| child.is_named()).collect()
    }
}

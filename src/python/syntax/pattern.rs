//! Converts the patterns of `match`.

use tree_sitter::Node;

use super::ast::*;
use super::kinds::{Kind, kind_of};
use super::reader::{Reader, span_of};

impl<'t> Reader<'_, 't> {
    pub fn case(&mut self, node: Node<'t>) -> Option<Case> {
        let mut parts = self.parts(node);
        let body = parts.pop()?;
        let guard = parts.last().copied().filter(|&last| kind_of(last) == Kind::IfClause);
        let written = &parts[..parts.len() - usize::from(guard.is_some())];
        let pattern = self.grouped(written, body.start_byte());
        let guard = guard.and_then(|it| self.parts(it).pop()).map(|test| self.expression(test));
        Some(Case { span: span_of(node), pattern, guard, body: self.block(body) })
    }

    /// One pattern, or a sequence of them if there is a comma.
    fn grouped(&mut self, nodes: &[Node<'t>], end: usize) -> Pattern {
        match nodes {
            &[only] if !self.has_comma(only, end) => self.pattern(only),
            _ => Pattern::Sequence(self.patterns(nodes)),
        }
    }

    fn patterns(&mut self, nodes: &[Node<'t>]) -> Vec<Pattern> {
        nodes.iter().map(|&node| self.pattern(node)).collect()
    }

    /// The patterns directly inside a node. A minus sign and `_` are bare tokens there.
    fn alternatives(&mut self, node: Node<'t>) -> Vec<Pattern> {
        let (mut found, mut is_negated) = (vec![], false);
        for child in self.children(node, |_| true) {
            match self.text(child) {
                "_" => found.push(Pattern::Wildcard),
                "-" => is_negated = true,
                _ if std::mem::take(&mut is_negated) => {
                    let value = ExprKind::Unary(Sign::Minus, Box::new(self.expression(child)));
                    found.push(Pattern::Value(Expr::new(span_of(child), value)));
                }
                _ if child.is_named() => found.push(self.pattern(child)),
                _ => {}
            }
        }
        found
    }

    fn pattern(&mut self, node: Node<'t>) -> Pattern {
        let parts = self.parts(node);
        match (kind_of(node), &parts[..]) {
            (Kind::CasePattern, _) => {
                self.alternatives(node).pop().unwrap_or(Pattern::Opaque(vec![]))
            }
            (Kind::UnionPattern, _) => Pattern::Either(self.alternatives(node)),
            (Kind::AsPattern, &[inner, name]) => {
                Pattern::Named(Box::new(self.pattern(inner)), self.expression(name))
            }
            (Kind::DottedName, &[name]) if self.text(name) == "_" => Pattern::Wildcard,
            (Kind::DottedName, &[name]) => self.capture(name),
            (Kind::SplatPattern, names) => {
                Pattern::Opaque(names.iter().map(|&name| self.capture(name)).collect())
            }
            (Kind::TuplePattern, inner) => self.grouped(inner, node.end_byte()),
            (Kind::ListPattern, inner) => Pattern::Sequence(self.patterns(inner)),
            (Kind::ClassPattern | Kind::KeywordPattern, [_, inner @ ..]) => {
                Pattern::Opaque(self.patterns(inner))
            }
            (Kind::DictPattern, inner) => Pattern::Opaque(self.patterns(inner)),
            (Kind::Integer | Kind::Float | Kind::True | Kind::False | Kind::None, _)
            | (Kind::String | Kind::ConcatenatedString, _) => Pattern::Value(self.expression(node)),
            _ => Pattern::Opaque(vec![]),
        }
    }

    fn capture(&mut self, name: Node<'t>) -> Pattern {
        Pattern::Named(Box::new(Pattern::Wildcard), self.expression(name))
    }
}

//! Converts the patterns of `match`.

use super::ast::*;
use super::kinds::Kind;
use super::reader::Reader;
use super::tree::Node;

impl Reader<'_> {
    pub fn case(&mut self, node: Node) -> Option<Case> {
        let mut parts = node.parts();
        let body = parts.pop()?;
        let guard = parts.last().copied().filter(|&last| last.kind() == Kind::IfClause);
        let written = &parts[..parts.len() - usize::from(guard.is_some())];
        let pattern = self.grouped(written, body.start());
        let guard = guard.and_then(|it| it.parts().pop()).map(|test| self.expression(test));
        Some(Case { span: node.span(), pattern, guard, body: self.block(body) })
    }

    /// One pattern, or a sequence of them if there is a comma.
    fn grouped(&mut self, nodes: &[Node], end: usize) -> Pattern {
        match nodes {
            &[only] if !self.has_comma(only, end) => self.pattern(only),
            _ => Pattern::Sequence(self.patterns(nodes)),
        }
    }

    fn patterns(&mut self, nodes: &[Node]) -> Vec<Pattern> {
        nodes.iter().map(|&node| self.pattern(node)).collect()
    }

    /// The patterns directly inside a node. A minus sign and `_` are bare tokens there.
    fn alternatives(&mut self, node: Node) -> Vec<Pattern> {
        let (mut found, mut is_negated) = (vec![], false);
        for child in node.children() {
            match self.text(child) {
                "_" => found.push(Pattern::Wildcard),
                "-" => is_negated = true,
                _ if std::mem::take(&mut is_negated) => {
                    let value = ExprKind::Unary(Sign::Minus, Box::new(self.expression(child)));
                    found.push(Pattern::Value(Expr::new(child.span(), value)));
                }
                _ if child.is_named() => found.push(self.pattern(child)),
                _ => {}
            }
        }
        found
    }

    fn pattern(&mut self, node: Node) -> Pattern {
        let parts = node.parts();
        match (node.kind(), &parts[..]) {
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
            (Kind::TuplePattern, inner) => self.grouped(inner, node.end()),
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

    fn capture(&mut self, name: Node) -> Pattern {
        Pattern::Named(Box::new(Pattern::Wildcard), self.expression(name))
    }
}

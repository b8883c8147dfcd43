//! Converts statements.

use super::ast::*;
use super::kinds::Kind;
use super::reader::Reader;
use super::tree::Node;
use crate::text::span::Span;

impl Reader<'_> {
    fn optional(&mut self, node: Option<&Node>) -> Option<Expr> {
        node.map(|&node| self.item(node))
    }

    pub fn statement(&mut self, node: Node) -> Option<StmtKind> {
        let parts = node.parts();
        Some(match (node.kind(), &parts[..]) {
            (Kind::ExpressionStatement, &[only]) if !self.has_comma(only, node.end()) => {
                self.simple(only)?
            }
            (Kind::ExpressionStatement, items) => {
                StmtKind::Expr(self.one_or_tuple(items, node.end())?)
            }
            (Kind::PassStatement, _) => StmtKind::Pass,
            (Kind::BreakStatement, _) => StmtKind::Break,
            (Kind::ContinueStatement, _) => StmtKind::Continue,
            (Kind::ReturnStatement, value) => StmtKind::Return(self.optional(value.first())),
            (Kind::DeleteStatement, &[targets]) if targets.kind() == Kind::ExpressionList => {
                StmtKind::Delete(
                    targets.parts().into_iter().map(|it| self.expression(it)).collect(),
                )
            }
            (Kind::DeleteStatement, &[target]) => StmtKind::Delete(vec![self.expression(target)]),
            (Kind::AssertStatement, [test, message @ ..]) if message.len() < 2 => StmtKind::Assert(
                self.expression(*test),
                self.optional(message.first()).map(Box::new),
            ),
            (Kind::RaiseStatement, _) => {
                let exception = self.optional(parts.first());
                StmtKind::Raise { exception, cause: self.optional(parts.get(1)).map(Box::new) }
            }
            (Kind::IfStatement, &[test, body, ref rest @ ..]) => {
                let mut branches = vec![self.branch(node, test, body)];
                for &clause in rest.iter().filter(|&&it| it.kind() == Kind::ElifClause) {
                    let [test, body] = clause.parts()[..] else { return None };
                    branches.push(self.branch(clause, test, body));
                }
                StmtKind::If(branches, self.clause(rest, Kind::ElseClause))
            }
            (Kind::WhileStatement, &[test, body, ref rest @ ..]) => StmtKind::While(
                Box::new(self.branch(node, test, body)),
                self.clause(rest, Kind::ElseClause),
            ),
            (Kind::ForStatement, &[target, iterable, body, ref rest @ ..]) => {
                let header = Box::new(self.for_header(node, target, iterable));
                StmtKind::For(header, self.block(body), self.clause(rest, Kind::ElseClause))
            }
            (Kind::TryStatement, [body, rest @ ..]) => self.try_statement(node, *body, rest)?,
            (Kind::WithStatement, &[clause, body]) => StmtKind::With {
                items: self.managers(clause),
                body: self.block(body),
                is_async: self.starts_with(node, "async"),
            },
            (Kind::MatchStatement, [subjects @ .., body]) => {
                let subject = self.one_or_tuple(subjects, body.start())?;
                let clauses = body.children().filter(|it| it.kind() == Kind::CaseClause);
                StmtKind::Match(subject, clauses.map(|it| self.case(it)).collect())
            }
            (Kind::FunctionDefinition | Kind::ClassDefinition, _) => {
                self.definition(node, vec![])?
            }
            (Kind::DecoratedDefinition, [decorators @ .., definition]) => {
                let value = |&node: &Node| node.parts().pop().map(|it| self.expression(it));
                let decorators = decorators.iter().filter_map(value).collect();
                self.definition(*definition, decorators)?
            }
            (Kind::ImportStatement, names) => StmtKind::Import(self.aliases(names)?),
            (Kind::FutureImportStatement, names) => {
                let module = ModulePath { level: 0, names: vec!["__future__".into()] };
                StmtKind::ImportFrom(module, self.aliases(names)?)
            }
            (Kind::ImportFromStatement, &[module, star]) if star.kind() == Kind::WildcardImport => {
                StmtKind::ImportAll(self.module_path(module))
            }
            (Kind::ImportFromStatement, [module, names @ ..]) => {
                let aliases =
                    self.aliases(names).filter(|it| it.iter().all(|it| it.path.len() == 1));
                StmtKind::ImportFrom(self.module_path(*module), aliases?)
            }
            (Kind::GlobalStatement, names) => StmtKind::Global(self.names(names)),
            (Kind::NonlocalStatement, names) => StmtKind::Nonlocal(self.names(names)),
            (Kind::TypeAliasStatement, &[name, value]) => self.type_alias(name, value)?,
            _ => return None,
        })
    }

    fn names(&mut self, nodes: &[Node]) -> Vec<Name> {
        nodes.iter().map(|&node| self.name(node)).collect()
    }

    /// An assignment or a bare expression.
    fn simple(&mut self, mut node: Node) -> Option<StmtKind> {
        if node.kind() == Kind::AugmentedAssignment {
            let [target, value] = node.parts()[..] else { return None };
            let operator = self.operator(target, value);
            return Some(StmtKind::Augment(
                self.expression(target),
                operator,
                Box::new(self.item(value)),
            ));
        }
        let (mut targets, mut annotation) = (vec![], None);
        while node.kind() == Kind::Assignment {
            let parts = node.parts();
            targets.push(self.item(*parts.first()?));
            let written = parts.iter().find(|it| it.kind() == Kind::Type);
            annotation = written.map(|&it| Box::new(self.annotation(it)));
            node = *parts[1..].last()?;
        }
        let value = (node.kind() != Kind::Type).then(|| self.item(node));
        targets.shrink_to_fit();
        Some(match targets.is_empty() {
            true => StmtKind::Expr(value?),
            false => StmtKind::Assign { targets, annotation, value },
        })
    }

    fn branch(&mut self, whole: Node, test: Node, body: Node) -> Branch {
        let header = whole.span().to(test.span());
        Branch { header, test: self.expression(test), body: self.block(body) }
    }

    /// The body of the `else` or `finally` among `clauses`.
    fn clause(&mut self, clauses: &[Node], kind: Kind) -> Block {
        let clause = clauses.iter().find(|&&clause| clause.kind() == kind);
        let body = clause.and_then(|&clause| clause.parts().pop());
        body.map(|body| self.block(body)).unwrap_or_default()
    }

    fn aliased(&mut self, mut node: Node) -> (Expr, Option<Expr>) {
        // In `with (a as b):` the brackets belong to the statement.
        if node.kind() == Kind::ParenthesizedExpression
            && let [inner] = node.parts()[..]
            && inner.kind() == Kind::AsPattern
        {
            node = inner;
        }
        (self.expression(node), self.alias.take().map(|(_, target)| target))
    }

    fn try_statement(&mut self, whole: Node, body: Node, rest: &[Node]) -> Option<StmtKind> {
        if rest.is_empty() && !whole.is_in_broken_statement() {
            self.complain(whole.span(), "this `try` has no `except` and no `finally`");
        }
        let mut parts = Try { body: self.block(body), ..Try::default() };
        for &clause in rest.iter().filter(|&&it| it.kind() == Kind::ExceptClause) {
            let inner = clause.parts();
            let (body, header) = inner.split_last()?;
            parts.is_grouped |= self.between(clause.start(), inner[0].start()).ends_with(b"*")
                || self.starts_with(inner[0], "*");
            let (class, alias) = match *header {
                [] => (None, None),
                [first, ..] if self.has_comma(first, body.start()) => {
                    (Some(self.exception_classes(header, body.start())?), None)
                }
                [class, ref rest @ ..] => {
                    let (class, alias) = self.aliased(class);
                    (Some(class), alias.or_else(|| self.optional(rest.first())))
                }
            };
            let span = Span { end: body.start(), ..clause.span() };
            parts.handlers.push(Handler { span, class, alias, body: self.block(*body) });
        }
        parts.otherwise = self.clause(rest, Kind::ElseClause);
        parts.finally = self.clause(rest, Kind::FinallyClause);
        Some(StmtKind::Try(Box::new(parts)))
    }

    /// The tuple in `except A, B:`.
    fn exception_classes(&mut self, nodes: &[Node], end: usize) -> Option<Expr> {
        let tuple = self.one_or_tuple(nodes, end)?;
        if self.alias.take().is_some() {
            self.complain(tuple.span, "several exception classes need parentheses before `as`");
        }
        Some(tuple)
    }

    fn managers(&mut self, clause: Node) -> Vec<(Expr, Option<Expr>)> {
        let mut values: Vec<_> = clause.parts().iter().flat_map(|&it| it.parts()).collect();
        if let [only] = values[..]
            && only.kind() == Kind::Tuple
            && only.parts().iter().all(|&it| self.star_of(it).is_none())
            && !only.parts().is_empty()
        {
            values = only.parts().into_vec();
        }
        values.into_iter().map(|value| self.aliased(value)).collect()
    }

    fn module_path(&mut self, node: Node) -> ModulePath {
        let mut children = node.children();
        let dotted = match node.kind() {
            Kind::DottedName => Some(node),
            _ => children.find(|it| it.kind() == Kind::DottedName),
        };
        let dots = self.between(node.start(), dotted.map_or(node.end(), Node::start));
        let level = dots.iter().filter(|&&it| it == b'.').count();
        ModulePath { level, names: dotted.map_or(vec![], |it| self.names(&it.parts())) }
    }

    fn aliases(&mut self, nodes: &[Node]) -> Option<Vec<Alias>> {
        let alias = |&node: &Node| {
            let (path, renamed) = match (node.kind(), &node.parts()[..]) {
                (Kind::AliasedImport, &[path, name]) => (path.parts(), Some(name)),
                _ => (node.parts(), None),
            };
            let target = self.expression(renamed.or(path.first().copied())?);
            Some(Alias { path: self.names(&path), target, is_renamed: renamed.is_some() })
        };
        nodes.iter().map(alias).collect()
    }
}

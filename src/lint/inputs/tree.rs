//! A trial as a syntax tree. Most trials are never shown, and parsing their text would take longer
//! than running them.

use super::term::Term;
use super::trial::{Step, Trial};
use crate::python::syntax::{self, *};
use crate::text::span::{FileId, Span};

impl Trial {
    /// What [`Trial::source`] says, with a statement for each step.
    pub fn statements(&self) -> Block {
        let statement = |Step { binds, term }: &Step| {
            let value = match binds {
                Some(name) => {
                    let target = node(ExprKind::Name(name.clone()));
                    node(ExprKind::Walrus(Box::new(target), Box::new(term.expression())))
                }
                None => term.expression(),
            };
            Stmt { span: Span::default(), kind: StmtKind::Expr(value) }
        };
        self.inlined().iter().map(statement).collect()
    }
}

impl Term {
    fn expression(&self) -> Expr {
        let display = |container, items: &[Term]| {
            ExprKind::Display(container, items.iter().map(Term::expression).collect())
        };
        node(match self {
            Term::None => ExprKind::Literal(Literal::None),
            Term::Opaque => ExprKind::Literal(Literal::Ellipsis),
            Term::Bool(truth) => ExprKind::Literal(Literal::Bool(*truth)),
            Term::Int(number) => ExprKind::Literal(Literal::Int((*number).into())),
            Term::Float(number) => ExprKind::Literal(Literal::Float(*number)),
            Term::Str(text) => ExprKind::Literal(Literal::Str(Text::Unicode(text[..].into()))),
            Term::Bytes(bytes) => ExprKind::Literal(Literal::Bytes(bytes[..].into())),
            Term::List(items) => display(Container::List, items),
            Term::Tuple(items) => display(Container::Tuple, items),
            Term::Set(items) if items.is_empty() => return parsed(&self.to_string()),
            Term::Set(items) => display(Container::Set, items),
            Term::Dict(items) => {
                let item = |(key, value): &(Term, Term)| DictItem {
                    key: Some(key.expression()),
                    value: value.expression(),
                };
                ExprKind::Dict(items.iter().map(item).collect())
            }
            Term::Variable(name) => ExprKind::Name(name.clone()),
            Term::Source(text)
                if text.chars().all(|it| it.is_ascii_alphanumeric() || it == '_') =>
            {
                ExprKind::Name(text.clone())
            }
            Term::Source(text) => return parsed(text),
            Term::Attribute(owner, name) => {
                ExprKind::Attribute(Box::new(owner.expression()), name.clone())
            }
            Term::Call(call) => {
                let arguments = call.arguments.iter().map(|it| Argument {
                    kind: it
                        .keyword()
                        .cloned()
                        .map_or(ArgumentKind::Positional, ArgumentKind::Keyword),
                    value: it.value.expression(),
                });
                ExprKind::Call(Box::new(call.callee.expression()), arguments.collect())
            }
        })
    }
}

fn node(kind: ExprKind) -> Expr {
    Expr::new(Span::default(), kind)
}

fn parsed(source: &str) -> Expr {
    let Parsed { mut body, mistakes, .. } = syntax::parse(source, FileId::default());
    match body.pop().map(|it| it.kind) {
        Some(StmtKind::Expr(value)) if mistakes.is_empty() => value,
        _ => node(ExprKind::Invalid),
    }
}

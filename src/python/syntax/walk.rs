//! Visiting the parts of expressions, patterns and statements.

use super::ast::*;

/// A direct part of a statement that belongs to the statement's own scope.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    Read(&'a Expr),
    /// What is bound or deleted.
    Target(&'a Expr),
    Block(&'a [Stmt]),
}

impl Expr {
    pub fn each_child<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        use ExprKind::*;
        match &self.kind {
            Name(_) | Literal(_) | Yield(None) => {}
            Attribute(only, _) | Unary(_, only) | Not(only) | Starred(only) => visit(only),
            Yield(Some(only)) | Await(only) => visit(only),
            Subscript(a, b) | Binary(_, a, b) | And(a, b) | Or(a, b) | Walrus(a, b) => {
                visit(a);
                visit(b);
            }
            Format(items) | Display(_, items) | Opaque(items) => items.iter().for_each(visit),
            Slice(bounds) => bounds.iter().flatten().for_each(visit),
            Conditional(parts) => parts.iter().for_each(visit),
            Call(callee, arguments) => {
                visit(callee);
                arguments.iter().for_each(|actual| visit(&actual.value));
            }
            Compare(first, rest) => {
                visit(first);
                rest.iter().for_each(|(_, operand)| visit(operand));
            }
            Lambda(arguments, body) => {
                arguments.iter().flat_map(|argument| &argument.default).for_each(&mut *visit);
                visit(body);
            }
            Comprehension(inner) => {
                for Clause { header, filters } in &inner.clauses {
                    visit(&header.iterable);
                    visit(&header.target);
                    filters.iter().for_each(&mut *visit);
                }
                inner.element.iter().for_each(visit);
            }
        }
    }

    /// Visits this expression and all inside it, outermost first.
    pub fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        self.each_child(&mut |child| child.each(visit));
    }

    /// Visits the names, attributes and subscripts that a target assigns.
    pub fn each_target<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match &self.kind {
            ExprKind::Display(..) | ExprKind::Starred(_) => {
                self.each_child(&mut |child| child.each_target(visit));
            }
            _ => visit(self),
        }
    }
}

impl Pattern {
    pub fn each_part<'a>(&'a self, visit: &mut dyn FnMut(Part<'a>)) {
        match self {
            Pattern::Wildcard => {}
            Pattern::Value(value) => visit(Part::Read(value)),
            Pattern::Named(inner, name) => {
                inner.each_part(visit);
                visit(Part::Target(name));
            }
            Pattern::Either(inner) | Pattern::Sequence(inner) | Pattern::Opaque(inner) => {
                inner.iter().for_each(|pattern| pattern.each_part(visit));
            }
        }
    }
}

impl Stmt {
    /// The bodies of functions and classes are other scopes, and are left out.
    pub fn each_part<'a>(&'a self, visit: &mut dyn FnMut(Part<'a>)) {
        use Part::{Block, Read, Target};
        use StmtKind::*;
        match &self.kind {
            Break | Continue | Pass | ImportAll | Global(_) | Nonlocal(_) => {}
            Expr(value) => visit(Read(value)),
            Assign { targets, value, .. } => {
                value.iter().map(Read).chain(targets.iter().map(Target)).for_each(visit);
            }
            Augment(target, _, value) => [Read(value), Target(target)].into_iter().for_each(visit),
            Delete(target) => visit(Target(target)),
            Assert(test, message) => [test].into_iter().chain(message).map(Read).for_each(visit),
            Return(value) => value.iter().map(Read).for_each(visit),
            Raise { exception, cause } => exception.iter().chain(cause).map(Read).for_each(visit),
            If(branches, otherwise) => {
                let parts = branches.iter().flat_map(|it| [Read(&it.test), Block(&it.body)]);
                parts.chain([Block(otherwise)]).for_each(visit);
            }
            While(Branch { test, body, .. }, otherwise) => {
                [Read(test), Block(body), Block(otherwise)].into_iter().for_each(visit);
            }
            For(header, body, otherwise) => {
                [Read(&header.iterable), Target(&header.target), Block(body), Block(otherwise)]
                    .into_iter()
                    .for_each(visit);
            }
            Try(parts) => {
                visit(Block(&parts.body));
                for Handler { class, alias, body, .. } in &parts.handlers {
                    let header = class.iter().map(Read).chain(alias.iter().map(Target));
                    header.chain([Block(body)]).for_each(&mut *visit);
                }
                visit(Block(&parts.otherwise));
                visit(Block(&parts.finally));
            }
            With { items, body, .. } => {
                for (manager, alias) in items {
                    visit(Read(manager));
                    alias.iter().map(Target).for_each(&mut *visit);
                }
                visit(Block(body));
            }
            Match(subject, cases) => {
                visit(Read(subject));
                for Case { pattern, guard, body, .. } in cases {
                    pattern.each_part(visit);
                    guard.iter().map(Read).chain([Block(body)]).for_each(&mut *visit);
                }
            }
            Function(function) => {
                let defaults = function.arguments.iter().flat_map(|argument| &argument.default);
                let read = function.decorators.iter().chain(defaults).map(Read);
                read.chain([Target(&function.name)]).for_each(visit);
            }
            Class(class) => {
                let bases = class.bases.iter().map(|base| &base.value);
                let read = class.decorators.iter().chain(bases).map(Read);
                read.chain([Target(&class.name)]).for_each(visit);
            }
            Import(names) => names.iter().map(|(name, _)| Target(name)).for_each(visit),
        }
    }

    /// The body of a function or class.
    pub fn inner_scope(&self) -> Option<&[Stmt]> {
        match &self.kind {
            StmtKind::Function(function) => Some(&function.body),
            StmtKind::Class(class) => Some(&class.body),
            _ => None,
        }
    }
}

/// Visits the statements of one scope, at any depth, in source order.
pub fn each_statement<'a>(block: &'a [Stmt], visit: &mut dyn FnMut(&'a Stmt)) {
    for statement in block {
        visit(statement);
        statement.each_part(&mut |part| {
            if let Part::Block(inner) = part {
                each_statement(inner, visit);
            }
        });
    }
}

//! Which variable a name refers to.

use rustc_hash::FxHashSet;

use super::{Compiler, Op, ScopeKind, Variable};
use crate::python::eval::memory::Value;
use crate::python::syntax::{
    Container, Effects, Expr, ExprKind, Parameter, Part, Stmt, StmtKind, each_statement,
};
use crate::text::span::Span;

pub type Names<'a> = FxHashSet<&'a str>;

#[derive(Clone, Copy)]
pub enum Body<'a> {
    Block(&'a [Stmt]),
    Expression(&'a Expr),
}

/// Visits the names that the statements bind in their own scope, once for each binding.
pub fn bound_names<'a>(block: &'a [Stmt], visit: &mut dyn FnMut(&'a str)) {
    each_statement(block, &mut |statement| {
        statement.each_part(&mut |part| match part {
            Part::Target(target) => target.each_target(&mut |it| match it.name() {
                Some(name) => visit(name),
                None => walrus_targets(it, visit),
            }),
            Part::Read(value) => walrus_targets(value, visit),
            Part::Block(_) => {}
        });
    });
}

fn walrus_targets<'a>(expr: &'a Expr, visit: &mut dyn FnMut(&'a str)) {
    match &expr.kind {
        _ if expr.effects < Effects::Rebinds => return,
        ExprKind::Lambda(_) => return,
        ExprKind::Walrus(target, _) => target.name().into_iter().for_each(|name| visit(name)),
        _ => {}
    }
    expr.each_child(&mut |child| walrus_targets(child, visit));
}

/// Visits every name in the statements. Those in the bodies of functions count only if `is_deep`.
pub fn mentioned_names<'a>(block: &'a [Stmt], is_deep: bool, visit: &mut dyn FnMut(&'a str)) {
    each_statement(block, &mut |statement| {
        statement.each_part(&mut |part| {
            if let Part::Read(expr) | Part::Target(expr) = part {
                expr.each(&mut |it| it.name().into_iter().for_each(|name| visit(name)));
            }
        });
        if let Some(inner) = statement.inner_scope()
            && (is_deep || matches!(statement.kind, StmtKind::Class(_)))
        {
            mentioned_names(inner, is_deep, visit);
        }
    });
}

/// Adds the names in lambdas and generator expressions, which run in frames of their own.
pub fn add_captured<'a>(expr: &'a Expr, names: &mut Names<'a>) {
    let is_scope = match &expr.kind {
        ExprKind::Comprehension(inner) => inner.container == Container::Generator,
        kind => matches!(kind, ExprKind::Lambda(_)),
    };
    if is_scope {
        expr.each(&mut |it| names.extend(it.name().map(|name| &**name)));
    } else {
        expr.each_child(&mut |child| add_captured(child, names));
    }
}

impl<'a> Compiler<'a> {
    /// Gives slots to the parameters and the other variables of the open scope.
    pub(super) fn declare(&mut self, parameters: &'a [Parameter], body: Body<'a>) {
        let (mut bound, mut captured) = (Vec::new(), Names::default());
        let (mut globals, mut nonlocals) = (Names::default(), Names::default());
        // No inner scope sees the names of a class, which spares a walk through all its methods.
        let is_class = self.scope().kind == ScopeKind::Class;
        match body {
            Body::Expression(expr) => {
                walrus_targets(expr, &mut |name| bound.push(name));
                add_captured(expr, &mut captured);
            }
            Body::Block(block) => {
                bound_names(block, &mut |name| bound.push(name));
                each_statement(block, &mut |statement| {
                    match &statement.kind {
                        StmtKind::Global(names) => globals.extend(names.iter().map(|it| &**it)),
                        StmtKind::Nonlocal(names) => nonlocals.extend(names.iter().map(|it| &**it)),
                        _ => {}
                    }
                    let inner = statement.inner_scope().filter(|_| !is_class).unwrap_or_default();
                    mentioned_names(inner, true, &mut |name| captured.extend([name]));
                    statement.each_part(&mut |part| {
                        if let Part::Read(expr) | Part::Target(expr) = part {
                            add_captured(expr, &mut captured);
                        }
                    });
                });
            }
        }
        bound.retain(|name| !globals.contains(name) && !nonlocals.contains(name));
        let declared = parameters.iter().map(|it| (self.symbol(&it.name), it.kind)).collect();
        let scope = self.scope();
        scope.globals = globals;
        if is_class {
            scope.members.extend(bound);
            return;
        }
        scope.code.parameters = declared;
        scope.first_parameter = parameters.first().map(|it| &*it.name);
        let names = parameters.iter().map(|it| &*it.name).chain(bound);
        for (position, name) in names.enumerate() {
            if position < parameters.len() || !scope.variables.contains_key(name) {
                let slot = scope.new_slot();
                let is_cell = captured.contains(name);
                scope.code.cells.extend(is_cell.then_some(slot));
                let variable = if is_cell { Variable::Cell(slot) } else { Variable::Local(slot) };
                scope.variables.insert(name, variable);
            }
        }
    }

    /// The variable that the scope at `depth` knows by this name. `None` means a global.
    fn variable(&mut self, depth: usize, name: &'a str) -> Option<Variable> {
        let scope = &self.scopes[depth];
        let temporary = scope.temporaries.iter().rev().find(|it| it.0 == name).map(|it| &it.1);
        if let Some(variable) = temporary.or_else(|| scope.variables.get(name)) {
            return Some(*variable);
        }
        if depth == 0 || scope.globals.contains(name) {
            return None;
        }
        let (Variable::Cell(outer) | Variable::Free(outer)) = self.variable(depth - 1, name)?
        else {
            unreachable!("a name in an inner scope makes its variable a cell")
        };
        let scope = &mut self.scopes[depth];
        let slot = scope.new_slot();
        scope.captures.push(outer);
        scope.code.free.push(slot);
        scope.variables.insert(name, Variable::Free(slot));
        Some(Variable::Free(slot))
    }

    fn is_member(&mut self, name: &str) -> bool {
        let scope = self.scope();
        scope.temporaries.is_empty() && scope.members.contains(name)
    }

    pub(super) fn is_global(&mut self, name: &'a str) -> bool {
        !self.is_member(name) && self.variable(self.scopes.len() - 1, name).is_none()
    }

    pub(super) fn load(&mut self, name: &'a str, span: Span) {
        let (symbol, end) = (self.symbol(name), self.label());
        if self.is_member(name) {
            self.emit_all([Op::IfMember(symbol, end), Op::Global(symbol)], span);
            return self.place(end);
        }
        let is_script = self.scope().kind == ScopeKind::Script;
        match self.variable(self.scopes.len() - 1, name) {
            Some(Variable::Local(slot) | Variable::Cell(slot)) if is_script => {
                self.emit_all([Op::IfBound(slot, end), Op::Global(symbol)], span);
            }
            Some(Variable::Local(slot)) => self.emit(Op::Local(slot), span),
            Some(Variable::Cell(slot)) => self.emit(Op::Cell { slot, is_own: true }, span),
            Some(Variable::Free(slot)) => self.emit(Op::Cell { slot, is_own: false }, span),
            None if name == "__class__" => self.emit(Op::OwnClass, span),
            None => self.emit(Op::Global(symbol), span),
        }
        self.place(end);
    }

    pub(super) fn store(&mut self, name: &'a str, span: Span) {
        let op = if self.is_member(name) {
            Op::SetMember(self.symbol(name))
        } else {
            match self.variable(self.scopes.len() - 1, name) {
                Some(Variable::Local(slot)) => Op::SetLocal(slot),
                Some(Variable::Cell(slot) | Variable::Free(slot)) => Op::SetCell(slot),
                None => Op::SetGlobal(self.symbol(name)),
            }
        };
        self.emit(op, span);
    }

    pub(super) fn unbind(&mut self, name: &'a str, span: Span) {
        self.emit(Op::Push(Value::Unbound), span);
        self.store(name, span);
    }
}

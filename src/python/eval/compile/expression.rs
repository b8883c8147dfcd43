//! Expressions, tests and targets.

use super::{Author, Compiler, Constant, Label, Op, appended};
use crate::python::eval::memory::{Symbol, Value, encoded};
use crate::python::syntax::{
    Argument, ArgumentKind, Comparator, Container, Expr, ExprKind, Literal, Sign, StringPart, Text,
};
use crate::text::span::Span;

impl<'a> Compiler<'a> {
    pub(super) fn expression(&mut self, expr: &'a Expr) {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Name(name) => self.load(name, span),
            ExprKind::Literal(literal) => self.literal(literal, span),
            ExprKind::FString(parts) => self.joined(parts, span),
            ExprKind::Attribute(owner, name) => {
                self.expression(owner);
                let symbol = self.symbol(name);
                self.emit(Op::Attribute(symbol), span);
            }
            ExprKind::Subscript(owner, index) => self.applied(Op::Item, &[owner, index], span),
            ExprKind::Slice(bounds) => {
                bounds.iter().for_each(|bound| self.optional(bound.as_ref(), span));
                self.emit(Op::Slice, span);
            }
            ExprKind::Call(callee, arguments) => self.call(callee, arguments, span),
            ExprKind::Unary(sign, operand) => match &operand.kind {
                ExprKind::Literal(Literal::Int(number)) if *sign == Sign::Minus => {
                    self.literal(&Literal::Int(-number), span);
                }
                _ => self.applied(Op::Unary(*sign), &[operand], span),
            },
            ExprKind::Not(operand) => self.applied(Op::Not, &[operand], span),
            ExprKind::Binary(operator, a, b) => self.applied(Op::Binary(*operator), &[a, b], span),
            ExprKind::And(first, second) | ExprKind::Or(first, second) => {
                let (end, decisive) = (self.label(), matches!(expr.kind, ExprKind::Or(..)));
                self.expression(first);
                self.emit_all([Op::Copy(0), Op::JumpIf(decisive, end), Op::Pop], first.span);
                self.expression(second);
                self.place(end);
            }
            ExprKind::Compare(first, rest) => self.comparison(first, rest),
            ExprKind::Conditional(parts) => {
                let (otherwise, end) = (self.label(), self.label());
                self.jump_if(false, &parts[0], otherwise);
                self.applied(Op::Jump(end), &[&parts[1]], span);
                self.place(otherwise);
                self.expression(&parts[2]);
                self.place(end);
            }
            ExprKind::Walrus(target, value) => {
                self.applied(Op::Copy(0), &[value], span);
                self.assign(target);
            }
            ExprKind::Lambda(lambda) => self.lambda(lambda),
            ExprKind::Display(container, items) => self.display(*container, items, span),
            ExprKind::Dict(items) => {
                self.emit(Op::Build(Container::Dict, 0), span);
                for item in items {
                    match &item.key {
                        Some(key) => {
                            self.applied(Op::Add(Container::Dict), &[key, &item.value], span)
                        }
                        None => self.applied(Op::Extend, &[&item.value], span),
                    }
                }
            }
            ExprKind::Comprehension(inner) => self.comprehension(expr, inner),
            ExprKind::Yield(value) => {
                self.optional(value.as_deref(), span);
                self.emit(Op::Yield, span);
            }
            ExprKind::YieldFrom(source) => {
                self.applied(Op::Iterate, &[source], span);
                let (iterator, head, end) = (self.stash(span), self.label(), self.label());
                self.emit(Op::Push(Value::None), span);
                self.place(head);
                self.emit_all([Op::Delegate(iterator, end), Op::Yield, Op::Jump(head)], span);
                self.place(end);
            }
            ExprKind::Await(awaited) => self.applied(Op::Await, &[awaited], span),
            ExprKind::TString(_) => self.emit(Op::Unsupported(&"template strings"), span),
            ExprKind::Starred(_) | ExprKind::Invalid => {
                self.emit(Op::Unsupported(&"a reading of this code"), span);
            }
        }
    }

    pub(super) fn applied(&mut self, op: Op, operands: &[&'a Expr], span: Span) {
        operands.iter().for_each(|operand| self.expression(operand));
        self.emit(op, span);
    }

    pub(super) fn optional(&mut self, expr: Option<&'a Expr>, span: Span) {
        match expr {
            Some(expr) => self.expression(expr),
            None => self.emit(Op::Push(Value::None), span),
        }
    }

    pub(super) fn literal(&mut self, literal: &Literal, span: Span) {
        let value = match literal {
            Literal::None => Value::None,
            Literal::Ellipsis => Value::Ellipsis,
            Literal::Bool(truth) => Value::Bool(*truth),
            Literal::Float(number) => Value::Float(*number),
            Literal::Int(number) => match number.to_i64() {
                Some(small) => Value::Int(small),
                None => return self.constant(Constant::Big(number.clone()), span),
            },
            Literal::Imaginary(_) => return self.emit(Op::Unsupported(&"complex numbers"), span),
            Literal::Str(text) => return self.text(text, span),
            Literal::Bytes(bytes) => {
                let units: Vec<u32> = bytes.iter().map(|&byte| byte.into()).collect();
                return self.constant(Constant::Bytes(units.into()), span);
            }
        };
        self.emit(Op::Push(value), span);
    }

    fn text(&mut self, text: &Text, span: Span) {
        let units = match text {
            Text::Unicode(text) => encoded(text),
            Text::WithSurrogates(points) => points.to_vec(),
        };
        self.constant(Constant::Str(units.into()), span);
    }

    fn joined(&mut self, parts: &'a [StringPart], span: Span) {
        for part in parts {
            match part {
                StringPart::Text(text) => self.text(text, span),
                StringPart::Field(field) => {
                    self.expression(&field.value);
                    self.joined(&field.format_spec, span);
                    self.emit(Op::Format(field.conversion), field.value.span);
                }
            }
        }
        self.emit(Op::Join(parts.len() as u32), span);
    }

    fn comparison(&mut self, first: &'a Expr, rest: &'a [(Comparator, Expr)]) {
        let (failed, end) = (self.label(), self.label());
        let mut left = first.span;
        self.expression(first);
        for (position, (comparator, right)) in rest.iter().enumerate() {
            let span = left.to(right.span);
            self.expression(right);
            if position + 1 == rest.len() {
                self.emit(Op::Compare(*comparator), span);
            } else {
                self.emit_all([Op::Copy(0), Op::Sink(2), Op::Compare(*comparator)], span);
                self.emit_all([Op::Copy(0), Op::JumpIf(false, failed), Op::Pop], span);
            }
            left = right.span;
        }
        if rest.len() > 1 {
            self.emit(Op::Jump(end), left);
            self.place(failed);
            self.emit_all([Op::Sink(1), Op::Pop], left);
            self.place(end);
        }
    }

    /// Jumps if the truth of the test is `truth`.
    pub(super) fn jump_if(&mut self, truth: bool, test: &'a Expr, label: Label) {
        match &test.kind {
            ExprKind::Not(inner) => self.jump_if(!truth, inner, label),
            ExprKind::And(first, second) | ExprKind::Or(first, second) => {
                let (decisive, past) = (matches!(test.kind, ExprKind::Or(..)), self.label());
                self.jump_if(decisive, first, if decisive == truth { label } else { past });
                self.jump_if(truth, second, label);
                self.place(past);
            }
            _ => self.applied(Op::JumpIf(truth, label), &[test], test.span),
        }
    }

    fn display(&mut self, container: Container, items: &'a [Expr], span: Span) {
        let plain = items.iter().take_while(|item| !item.is_starred()).count();
        let is_grown_tuple = container == Container::Tuple && plain < items.len();
        let grown = if is_grown_tuple { Container::List } else { container };
        items[..plain].iter().for_each(|item| self.expression(item));
        self.emit(Op::Build(grown, plain as u32), span);
        for item in &items[plain..] {
            match &item.kind {
                ExprKind::Starred(inner) => self.applied(Op::Extend, &[inner], span),
                _ => self.applied(Op::Add(grown), &[item], span),
            }
        }
        if is_grown_tuple {
            self.emit(Op::ListToTuple, span);
        }
    }

    fn call(&mut self, callee: &'a Expr, arguments: &'a [Argument], span: Span) {
        if arguments.is_empty()
            && callee.name().is_some_and(|name| &**name == "super" && self.is_global(name))
            && let Some(receiver) = self.scope().first_parameter
        {
            self.load(receiver, span);
            return self.emit(Op::Super, span);
        }
        self.expression(callee);
        self.arguments(0, arguments, span);
    }

    /// Makes a call whose callee and `earlier` positional arguments are on the stack.
    pub(super) fn arguments(&mut self, earlier: u32, arguments: &'a [Argument], span: Span) {
        if !arguments.iter().any(Argument::is_unpacked) {
            let mut names = Vec::new();
            for argument in arguments {
                let name = argument.keyword().map(|name| self.symbols.intern(name));
                self.argument(&argument.value, name);
                names.extend(name);
            }
            let lists = &mut self.scope().code.keywords;
            let keywords = (!names.is_empty()).then(|| appended(lists, names));
            return self.emit(Op::Call { count: earlier + arguments.len() as u32, keywords }, span);
        }
        self.emit(Op::Build(Container::List, earlier), span);
        for Argument { kind, value } in arguments {
            match kind {
                ArgumentKind::Positional => self.applied(Op::Add(Container::List), &[value], span),
                ArgumentKind::Starred => self.applied(Op::Extend, &[value], span),
                _ => {}
            }
        }
        // The keywords are gathered as pairs, so that the call can notice one that comes twice.
        self.emit(Op::Build(Container::List, 0), span);
        for Argument { kind, value } in arguments {
            match kind {
                ArgumentKind::Keyword(name) => {
                    self.string(name, span);
                    self.applied(Op::Build(Container::Tuple, 2), &[value], span);
                    self.emit(Op::Add(Container::List), span);
                }
                ArgumentKind::DoubleStarred => {
                    self.emit(Op::Build(Container::Dict, 0), span);
                    self.applied(Op::Extend, &[value], span);
                    let items = Op::Attribute(self.symbols.intern("items"));
                    let call = Op::Call { count: 0, keywords: None };
                    self.emit_all([items, call, Op::Extend], span);
                }
                _ => {}
            }
        }
        self.emit(Op::CallSpread, span);
    }

    fn argument(&mut self, value: &'a Expr, keyword: Option<Symbol>) {
        match value.kind {
            ExprKind::Literal(Literal::Ellipsis) if self.author == Author::Witness => {
                self.emit(Op::Given(keyword), value.span);
            }
            _ => self.expression(value),
        }
    }

    /// Pops the top operand into the target.
    pub(super) fn assign(&mut self, target: &'a Expr) {
        let span = target.span;
        match &target.kind {
            ExprKind::Name(name) => self.store(name, span),
            ExprKind::Attribute(owner, name) => {
                let symbol = self.symbol(name);
                self.applied(Op::SetAttribute(symbol), &[owner], span);
            }
            ExprKind::Subscript(owner, index) => self.applied(Op::SetItem, &[owner, index], span),
            ExprKind::Starred(inner) => self.assign(inner),
            ExprKind::Display(_, items) => {
                let star = items.iter().position(Expr::is_starred).map(|it| it as u32);
                self.emit(Op::Unpack { count: items.len() as u32, star }, span);
                items.iter().for_each(|item| self.assign(item));
            }
            _ => self.emit(Op::Unsupported(&"a reading of this code"), span),
        }
    }

    pub(super) fn delete(&mut self, target: &'a Expr) {
        let span = target.span;
        match &target.kind {
            ExprKind::Name(name) => {
                // Reading a local faults if it is unbound. Reading a global could load a module.
                if !self.is_global(name) {
                    self.applied(Op::Pop, &[target], span);
                }
                self.unbind(name, span);
            }
            ExprKind::Attribute(owner, name) => {
                let symbol = self.symbol(name);
                self.applied(Op::DeleteAttribute(symbol), &[owner], span);
            }
            ExprKind::Subscript(owner, index) => {
                self.applied(Op::DeleteItem, &[owner, index], span)
            }
            ExprKind::Display(_, items) => items.iter().for_each(|item| self.delete(item)),
            _ => self.emit(Op::Unsupported(&"a reading of this code"), span),
        }
    }
}

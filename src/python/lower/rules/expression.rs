//! Evaluating expressions.

use super::comprehension::Demand;
use crate::arith::Linear;
use crate::cfg::UnknownKind;
use crate::python::infer::{Kind, Sequence};
use crate::python::integers::at_least;
use crate::python::lower::Lowerer;
use crate::python::lower::heap::Object;
use crate::python::lower::value::Detail;
use crate::python::lower::value::Value;

use crate::python::syntax::*;
use crate::text::span::Span;

impl Lowerer<'_, '_> {
    pub fn value(&mut self, expr: &Expr) -> Value {
        let value = self.code_value(expr);
        if !matches!(self.heap.object(value.object), Some(Object::Function(_) | Object::Lambda(..)))
        {
            return value;
        }
        self.lose_track(&value, expr.span);
        Value { object: None, ..value }
    }

    /// As [`Lowerer::value`], for a use that keeps track of a function, and so sees its calls.
    pub fn code_value(&mut self, expr: &Expr) -> Value {
        let span = expr.span;
        if !self.is_reached() {
            return Value::unknown();
        }
        match &expr.kind {
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::Name(_) => {
                let value = self.name_value(expr);
                if value.kind == Kind::Unknown {
                    self.use_object(expr, &value);
                }
                value
            }
            ExprKind::Attribute(owner, name) => self.attribute(expr, owner, name),
            ExprKind::Subscript(owner, key) => self.subscript(expr, owner, key, true),
            ExprKind::Call(callee, arguments) => {
                let result = self.call(callee, arguments, span);
                self.whole(result)
            }
            ExprKind::Unary(sign, operand) => self.unary(*sign, operand, span),
            ExprKind::Binary(operator, left, right) => {
                let mut first = self.value(left);
                let second =
                    self.preserving(&mut first, right.effects, span, |it| match left.kind {
                        ExprKind::Display(Container::List, _)
                            if *operator == Operator::Multiply =>
                        {
                            it.index_value(right)
                        }
                        _ => it.value(right),
                    });
                self.binary(*operator, first, second, right, span)
            }
            ExprKind::Compare(first, rest) => self.comparison_value(first, rest, span),
            ExprKind::Not(_) => {
                let other = self.test(expr);
                self.truth_value(other, span)
            }
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                let (calls, first) = (self.context.calls_made, self.value(left));
                let mut decided = self.truth(&first, calls, left.span);
                let mut first = first;
                if matches!(expr.kind, ExprKind::Or(..)) {
                    decided = self.switch(decided);
                    first.none = Some(Linear::default());
                }
                let second = self.value(right);
                self.merge(second, decided, first, span)
            }
            ExprKind::Conditional(parts) => {
                let other = self.test(&parts[0]);
                let (first, mut second) = (self.value(&parts[1]), Value::unknown());
                let other = self.on_flow(other, |it| second = it.value(&parts[2]));
                self.merge(first, other, second, span)
            }
            ExprKind::Walrus(target, value) => {
                self.assignment(std::slice::from_ref(target), None, value, span);
                self.value(target)
            }
            ExprKind::Lambda(lambda) => {
                defaults(&lambda.parameters).for_each(|it| self.evaluate_escaping(it));
                // The variables of a comprehension or of another lambda are in sight only now.
                if self.frame().def.is_none() || !self.frame().inner_scopes.is_empty() {
                    self.lambda_runs_later_in_scope(lambda, span);
                    return Value::object();
                }
                self.object_value(Object::Lambda(lambda.clone(), self.frame().namespace))
            }
            ExprKind::FString(_) => {
                expr.each_child(&mut |field| {
                    let value = self.coarse_value(field);
                    self.may_run_special(&value, &["__format__", "__str__", "__repr__"], span);
                });
                self.may_raise(span);
                Value::sized(Sequence::Str, None)
            }
            ExprKind::TString(_) => {
                expr.each_child(&mut |field| self.evaluate_escaping(field));
                self.may_raise(span);
                Value::counted(Kind::Truthy, 1)
            }
            ExprKind::Display(container, items) => self.display(*container, items),
            ExprKind::Dict(items) => self.dict(items),
            ExprKind::Starred(inner) => self.unpacked(inner, span),
            ExprKind::Comprehension(inner) if inner.container == Container::Generator => {
                self.comprehension(inner, Demand::Later, span);
                Value::object()
            }
            ExprKind::Comprehension(inner) => self.comprehension(inner, Demand::All, span),
            ExprKind::Yield(_) | ExprKind::YieldFrom(_) | ExprKind::Await(_) => self.suspend(expr),
            ExprKind::Slice(_) | ExprKind::Invalid => {
                expr.each_child(&mut |child| self.evaluate_escaping(child));
                Value::object()
            }
        }
    }

    /// As [`Lowerer::value`], but spends no steps on working out a result that nothing depends on.
    pub fn coarse_value(&mut self, expr: &Expr) -> Value {
        match &expr.kind {
            ExprKind::Subscript(owner, key) => self.subscript(expr, owner, key, false),
            _ => self.value(expr),
        }
    }

    /// A name that may hold an object of the project is used as a whole.
    fn use_object(&mut self, name: &Expr, value: &Value) {
        let module = self.frame().namespace.module;
        if self.heap.has_attributes(value) && self.inference.attributes(module).has_impure_operators
        {
            self.havoc_receiver(value, name.span);
        }
    }

    /// Evaluates something that code which is not followed will have.
    pub fn evaluate_escaping(&mut self, expr: &Expr) {
        let value = self.coarse_value(expr);
        self.give_away(&value, expr.span);
    }

    /// The value goes into a container, or to code that is not followed.
    pub fn give_away(&mut self, value: &Value, span: Span) {
        self.heap.escape(value);
        self.may_be_called(value, span);
    }

    /// Evaluates in order, keeping each value true while the later ones are evaluated.
    pub fn operands(
        &mut self,
        exprs: &[&Expr],
        mut evaluate: impl FnMut(&mut Self, &Expr) -> Value,
    ) -> Vec<Value> {
        let mut values = Vec::with_capacity(exprs.len());
        let last_with = |effects| exprs.iter().rposition(|expr| expr.effects >= effects);
        let (calls, rebinds) = (last_with(Effects::Calls), last_with(Effects::Rebinds));
        for (index, expr) in exprs.iter().enumerate() {
            let mut value = evaluate(self, expr);
            let later = match Some(index) {
                index if index < rebinds => Effects::Rebinds,
                index if index < calls => Effects::Calls,
                _ => Effects::None,
            };
            let held = self.hold(&mut value, later, expr.span);
            values.push((value, held));
        }
        values
            .into_iter()
            .map(|(mut value, held)| {
                self.release(&mut value, held);
                value
            })
            .collect()
    }

    pub fn literal(&mut self, literal: &Literal) -> Value {
        match literal {
            Literal::Int(value) => Value::int(value.clone()),
            Literal::Bool(value) => Value::bool(*value),
            Literal::None => Value::none(),
            Literal::Ellipsis => Value::object(),
            Literal::Float(value) if value.fract() == 0.0 && (1.0..1e15).contains(value) => {
                let detail = Detail::Ratio(Box::new([(*value as i64).into(), 1.into()]));
                Value { detail, ..Value::counted(Kind::Float, 1) }
            }
            Literal::Float(value) | Literal::Imaginary(value) => {
                Value::counted(Kind::Float, i64::from(*value != 0.0))
            }
            Literal::Bytes(bytes) => {
                Value::sized(Sequence::Bytes, Some((bytes.len() as i64).into()))
            }
            Literal::Str(text) => {
                let symbol =
                    text.as_str().filter(|_| self.frames[0].practices.compares_text).map(|text| {
                        let next = self.facts.symbols.len();
                        (*self.facts.symbols.entry(text.into()).or_insert(next) as i64).into()
                    });
                Value { symbol, ..Value::sized(Sequence::Str, Some((text.length() as i64).into())) }
            }
        }
    }

    /// Raises `class` where the value is `None`, and returns it as it is elsewhere.
    pub fn present(&mut self, value: Value, class: &str, span: Span) -> Value {
        let Some(none) = &value.none else { return value };
        let absent = self.fork(at_least(none, 1).negated(), span);
        self.throw_error(absent, class);
        Value { none: Some(Linear::default()), ..value }
    }

    fn display(&mut self, container: Container, items: &[Expr]) -> Value {
        let mut length = Some(Linear::default());
        for item in items {
            let value = self.coarse_value(item);
            self.give_away(&value, item.span);
            let count = if item.is_starred() { value.number } else { Some(1.into()) };
            let count = count.map(|count| self.snapshot(count, Effects::Rebinds, item.span));
            length = length.zip(count).map(|(length, count)| length + count);
        }
        container_value(container, length)
    }

    fn dict(&mut self, items: &[DictItem]) -> Value {
        let mut length = Some(Linear::default());
        for DictItem { key, value } in items {
            let count = match key {
                Some(key) => {
                    let key = self.coarse_value(key);
                    self.may_run_special(&key, &["__hash__", "__eq__"], value.span);
                    self.heap.escape(&key);
                    self.evaluate_escaping(value);
                    Some(1.into())
                }
                None => self.unpacked(value, value.span).number,
            };
            let count = count.map(|count| self.snapshot(count, Effects::Rebinds, value.span));
            length = length.zip(count).map(|(length, count)| length + count);
        }
        container_value(Container::Dict, length)
    }

    /// Evaluates `*inner` or `**inner`. The result's number is that of the items.
    fn unpacked(&mut self, inner: &Expr, span: Span) -> Value {
        let items = self.consumed(inner);
        self.consume(&items, span);
        Value { number: items.length().cloned(), ..Value::unknown() }
    }

    /// `yield` or `await`.
    fn suspend(&mut self, expr: &Expr) -> Value {
        expr.each_child(&mut |operand| {
            let value = self.coarse_value(operand);
            self.give_away(&value, operand.span);
            match expr.kind {
                ExprKind::YieldFrom(_) => self.may_iterate(&value, operand.span),
                ExprKind::Await(_) => self.may_run_special(&value, &["__await__"], operand.span),
                _ => {}
            }
        });
        self.let_others_run(expr.span);
        self.context.calls_made += 1;
        if matches!(expr.kind, ExprKind::Yield(_) | ExprKind::YieldFrom(_)) {
            self.context.yields_made += 1;
            let closed = self.guess(UnknownKind::Exception, expr.span);
            self.throw_error(closed, "GeneratorExit");
        }
        self.may_raise(expr.span);
        Value::unknown()
    }

    /// The caller runs, and may change what it passed.
    pub fn let_others_run(&mut self, span: Span) {
        self.heap.escape_all(|place| place.is_given);
        self.heap.havoc_escaped(span);
    }
}

/// A new container that was given `count` items.
pub fn container_value(container: Container, count: Option<Linear>) -> Value {
    match container {
        Container::Tuple => Value::sized(Sequence::Tuple, count),
        Container::List => Value::sized(Sequence::List, count),
        Container::Set | Container::Dict => {
            Value::sized(Sequence::Collection, count.filter(Linear::is_zero))
        }
        Container::Generator => Value::object(),
    }
}

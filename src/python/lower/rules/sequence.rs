//! Subscripts and slices, and the check of indices.

use super::call::Actual;
use crate::arith::{Comparison, Linear};
use crate::cfg::{Operation, UnknownKind};
use crate::python::infer::is_generic;
use crate::python::infer::{Kind, Sequence};
use crate::python::integers::{at_least, non_zero};
use crate::python::library::Model;
use crate::python::lower::Lowerer;
use crate::python::lower::value::Value;
use crate::python::project::Referent;
use crate::python::syntax::{Argument, Effects, Expr, ExprKind};
use crate::text::span::Span;

/// The start, the stop and the step of a slice. One that is left out is `None`.
type Bounds = [Value; 3];

impl Lowerer<'_, '_> {
    /// The length of a sized value, which may be unknown.
    pub fn length(&mut self, value: &Value, span: Span) -> Linear {
        value.length().cloned().unwrap_or_else(|| self.graph.some_integer(Some(0), span))
    }

    /// With `is_measured` false, the length of a slice is not worked out.
    pub fn subscript(
        &mut self,
        whole: &Expr,
        owner: &Expr,
        key: &Expr,
        is_measured: bool,
    ) -> Value {
        let span = whole.span;
        let ExprKind::Slice(bounds) = &key.kind else {
            return self.indexed(whole, owner, key).2;
        };
        let mut sequence = if is_measured { self.value(owner) } else { self.coarse_value(owner) };
        let bounds =
            self.preserving(&mut sequence, key.effects, span, |it| it.bounds(bounds, span));
        let sequence = self.present(sequence, "TypeError", span);
        self.may_run_special(&sequence, &["__getitem__"], span);
        match sequence.kind {
            Kind::Sized(kind) if kind.is_built_in() || kind == Sequence::Presumed => {
                let length = sequence.length().filter(|_| is_measured && kind.is_built_in());
                Value::sized(
                    kind,
                    length.and_then(|length| self.slice_length(length, &bounds, span)),
                )
            }
            kind => {
                self.check_operands(&sequence, &Value::sized(Sequence::Any, None), span);
                Value {
                    kind: if kind == Kind::Mixed { kind } else { Kind::Unknown },
                    ..Value::object()
                }
            }
        }
    }

    /// An item of a sequence of this kind.
    pub fn element(&mut self, kind: Kind, span: Span) -> Value {
        match kind {
            Kind::Sized(Sequence::Str) => Value::sized(Sequence::Str, Some(1.into())),
            Kind::Sized(Sequence::Bytes) => Value::int(self.graph.some_integer(Some(0), span)),
            Kind::Sized(Sequence::Range) => Value::int(self.graph.some_integer(None, span)),
            _ => Value::unknown(),
        }
    }

    /// Evaluates `owner[key]`. Returns the container, the index and the item.
    pub fn indexed(&mut self, whole: &Expr, owner: &Expr, key: &Expr) -> (Value, Value, Value) {
        let (container, index) = self.container_and_index(whole, owner, key);
        let sequence = container.value.clone();
        let item =
            self.call_special(container, "__getitem__", std::slice::from_ref(&index), whole.span);
        let item = item.unwrap_or_else(|| {
            self.may_run_special(&sequence, &["__missing__"], whole.span);
            self.check_subscript(&sequence, &index, whole, key);
            self.element(sequence.kind, whole.span)
        });
        (sequence, index, item)
    }

    fn container_and_index(&mut self, whole: &Expr, owner: &Expr, key: &Expr) -> (Actual, Value) {
        let mut container = self.receiver(owner, Self::container);
        let index =
            self.preserving(&mut container.value, key.effects, whole.span, |it| it.value(key));
        container.value = self.present(container.value, "TypeError", whole.span);
        (container, index)
    }

    fn check_subscript(&mut self, sequence: &Value, index: &Value, whole: &Expr, key: &Expr) {
        let ExprKind::Subscript(owner, _) = &whole.kind else { return };
        let is_keyed = || match self.referent(owner) {
            Referent::External(name) => {
                is_generic(&name) || self.model(owner) == Some(Model::Keyed)
            }
            referent => matches!(referent, Referent::Class(_)),
        };
        if sequence.kind == Kind::Unknown && is_keyed() {
            return self.may_raise(whole.span);
        }
        self.check_index(sequence, index.clone(), Operation::Subscript, Some(key), whole.span);
        if sequence.kind == Kind::Sized(Sequence::Collection) {
            // A `defaultdict` grows when it is read.
            self.heap.havoc_collections(sequence, whole.span);
        }
    }

    pub fn check_index(
        &mut self,
        sequence: &Value,
        index: Value,
        operation: Operation,
        key: Option<&Expr>,
        span: Span,
    ) {
        let is_certain = sequence.kind.is_built_in_sequence();
        if !is_certain {
            self.check_operands(sequence, &Value::sized(Sequence::Any, None), span);
        }
        let index = if is_certain { self.present(index, "TypeError", span) } else { index };
        let is_presumed = sequence.kind == Kind::Sized(Sequence::Presumed);
        let outside = match index.integer() {
            Some(index) if is_certain || is_presumed => {
                let length = self.length(sequence, span);
                let sign = index.as_constant().map(|it| it.is_negative());
                let tests = [
                    (true, Comparison::less(index, &length)),
                    (false, at_least(&(index + &length), 0)),
                ];
                let needed = tests
                    .into_iter()
                    .filter(|(is_idle_if_negative, _)| sign != Some(*is_idle_if_negative));
                let others: Vec<_> = needed.map(|(_, test)| self.fork(test, span)).collect();
                let mut outside = self.join(others, span);
                if is_presumed {
                    let found = self
                        .on_flow(outside.take(), |it| outside = it.guess(UnknownKind::Value, span));
                    self.rejoin([found], span);
                }
                outside
            }
            None if is_certain && index.kind.is_sized() => {
                return self.may_throw("TypeError", span);
            }
            None if is_certain && index.kind == Kind::Float => {
                self.may_throw("TypeError", span);
                self.guess(UnknownKind::Value, span)
            }
            _ if is_certain || sequence.kind == Kind::Mixed && !index.kind.is_sized() => {
                self.may_raise(span);
                self.guess(UnknownKind::Value, span)
            }
            _ if sequence.kind == Kind::Sized(Sequence::Collection)
                || index.kind == Kind::Sized(Sequence::Str) =>
            {
                None
            }
            _ => return self.speculate(operation, span, key),
        };
        self.fault(outside, operation, span, key);
    }

    /// A `pop` that is not followed may fail all the same, if its receiver may be a list.
    pub fn check_pop(&mut self, receiver: &Value, arguments: &[Argument], span: Span) {
        match arguments {
            [] => self.check_index(receiver, Value::int(0), Operation::Pop, None, span),
            [key]
                if !key.value.is_text_literal()
                    && receiver.kind != Kind::Sized(Sequence::Collection) =>
            {
                self.speculate(Operation::Pop, span, Some(&key.value));
            }
            _ => {}
        }
    }

    fn bounds(&mut self, written: &[Option<Expr>; 3], span: Span) -> Bounds {
        let exprs: Vec<_> = written.iter().flatten().collect();
        let mut values = self.operands(&exprs, Self::value).into_iter();
        let bounds = written
            .each_ref()
            .map(|it| it.as_ref().and_then(|_| values.next()).unwrap_or_else(Value::none));
        match (bounds[2].integer(), &bounds[2].none) {
            _ if bounds[2].kind == Kind::Nothing => {}
            (Some(step), Some(none)) => {
                let absent = self.fork(at_least(none, 1).negated(), span);
                let zero = self.fork(non_zero(step), span);
                self.fault(zero, Operation::Step, span, written[2].as_ref());
                self.rejoin([absent], span);
            }
            _ => self.speculate(Operation::Step, span, written[2].as_ref()),
        }
        if bounds.iter().any(|it| !it.kind.is_integer() && it.kind != Kind::Nothing) {
            self.may_raise(span);
        }
        bounds
    }

    /// Where a bound of a forward slice falls. `absent` is where a missing one does.
    fn clamp(
        &mut self,
        bound: &Value,
        absent: Linear,
        length: &Linear,
        span: Span,
    ) -> Option<Linear> {
        if bound.kind == Kind::Nothing {
            return Some(absent);
        }
        let (index, none) = (bound.integer()?, bound.none.as_ref()?);
        if index.is_zero() && none.is_zero() {
            return Some(index.clone());
        }
        let var = self.graph.variable(None);
        let cases = [
            (at_least(none, 1), absent),
            (Comparison::at_least(index, length), length.clone()),
            (at_least(index, 0), index.clone()),
            (at_least(&(index + length), 0), index + length),
        ];
        let is_negative = index.as_constant().is_some_and(|it| it.is_negative());
        let mut ends = vec![];
        for (case, (test, place)) in cases.into_iter().enumerate() {
            let other =
                if is_negative && case == 1 { self.decide(false) } else { self.fork(test, span) };
            self.graph.assign(var, place, span);
            ends.push(self.switch(other));
        }
        self.graph.assign(var, 0.into(), span);
        self.rejoin(ends, span);
        Some(var.into())
    }

    fn slice_length(
        &mut self,
        length: &Linear,
        [start, stop, step]: &Bounds,
        span: Span,
    ) -> Option<Linear> {
        let is_whole = start.kind == Kind::Nothing && stop.kind == Kind::Nothing;
        let step = match step.kind {
            Kind::Nothing => 1.into(),
            _ => step.integer().filter(|_| step.is_present())?.as_constant()?.clone(),
        };
        if step.is_negative() && !is_whole {
            return None;
        }
        let from = self.clamp(start, 0.into(), length, span)?;
        let to = self.clamp(stop, length.clone(), length, span)?;
        let is_ordered = from.is_zero() || stop.kind == Kind::Nothing;
        let width =
            if is_ordered { to - from } else { self.graph.larger(to - from, 0.into(), span) };
        Some(width.plus(step.abs()).plus(-1).quotient(&step.abs().into()))
    }

    /// `owner[key] = value`, or with no value `del owner[key]`.
    pub fn set_item(&mut self, whole: &Expr, owner: &Expr, key: &Expr, value: Option<Value>) {
        let span = whole.span;
        let place = self.place(owner).filter(|_| key.effects < Effects::Rebinds);
        let is_assigned = value.is_some();
        let (sequence, length) = match &key.kind {
            ExprKind::Slice(bounds) => {
                let mut sequence = self.value(owner);
                let bounds =
                    self.preserving(&mut sequence, key.effects, span, |it| it.bounds(bounds, span));
                let sequence = self.present(sequence, "TypeError", span);
                self.may_run_special(&sequence, &["__setitem__", "__delitem__"], span);
                value.iter().for_each(|value| self.consume(value, span));
                let added = value.map_or(Some(0.into()), |it| {
                    it.length().cloned().filter(|_| key.effects == Effects::None)
                });
                let is_plain =
                    sequence.kind.is_built_in_sequence() && bounds[2].kind == Kind::Nothing;
                let old = sequence.length().filter(|_| is_plain);
                let removed = old.and_then(|old| self.slice_length(old, &bounds, span));
                if !is_plain && sequence.kind.is_built_in_sequence() && is_assigned {
                    // An extended slice takes only as many items as it has.
                    self.may_throw("ValueError", span);
                } else if !is_plain {
                    self.may_raise(span);
                }
                let length = old
                    .zip(removed)
                    .zip(added)
                    .map(|((old, removed), added)| old - removed + added);
                (sequence, Some(length))
            }
            _ => {
                let (container, index) = self.container_and_index(whole, owner, key);
                let (sequence, method) = (
                    container.value.clone(),
                    if is_assigned { "__setitem__" } else { "__delitem__" },
                );
                let operands: Vec<_> = [index.clone()].into_iter().chain(value).collect();
                if self.call_special(container, method, &operands, span).is_some() {
                    return;
                }
                self.check_subscript(&sequence, &index, whole, key);
                self.heap.escape(&index);
                let old = sequence
                    .length()
                    .filter(|_| sequence.kind.is_built_in_sequence() && index.kind.is_integer());
                let may_be_slice =
                    index.kind == Kind::Unknown && self.frame().practices.makes_slices;
                let length = (!is_assigned || may_be_slice).then(|| old.map(|old| old.plus(-1)));
                (sequence, length)
            }
        };
        if !sequence.kind.is_mutable() {
            return self.raise_error("TypeError");
        }
        match length {
            Some(length) => self.resize(place, &sequence, length, span),
            None if sequence.kind.is_built_in_sequence() => {}
            None => self.heap.havoc_collections(&sequence, span),
        }
        self.havoc_receiver(&sequence, span);
        // The items of an object's dictionary are its attributes.
        if !sequence.kind.is_built_in_sequence() && self.frame().practices.takes_dictionaries {
            self.heap.havoc_escaped(span);
        }
    }
}

//! The methods of built-in sequences and integers.

use crate::arith::Linear;
use crate::cfg::{Operation, Supposed, Supposition};
use crate::python::infer::{Kind, Sequence};
use crate::python::integers::at_least;
use crate::python::library::Method;
use crate::python::lower::Lowerer;
use crate::python::lower::value::Detail;
use crate::python::lower::value::Value;
use crate::python::syntax::*;
use crate::text::span::Span;

fn starts_with_text(arguments: &[Argument]) -> bool {
    arguments
        .first()
        .is_some_and(|it| it.kind == ArgumentKind::Positional && it.value.is_text_literal())
}

impl Lowerer<'_, '_> {
    /// What a method of an unknown object gives, if it is that of a string which cuts it.
    pub fn presumed_result(
        &mut self,
        method: Method,
        callee: &Expr,
        arguments: &[Argument],
        span: Span,
    ) -> Option<Value> {
        let least = match method {
            Method::Split if starts_with_text(arguments) => {
                self.notes
                    .suppositions
                    .push(Supposition { what: Supposed::SplitsText, span: callee.span });
                1
            }
            Method::Split if positional(arguments).is_none_or(|it| it.is_empty()) => 0,
            Method::SplitLines | Method::Strip => 0,
            _ => return None,
        };
        Some(Value::sized(Sequence::Presumed, Some(self.graph.some_integer(Some(least), span))))
    }

    /// Calls a method of `receiver`, which is the value of `owner`. Returns `None`, with no
    /// argument evaluated, if the method has no model for it.
    pub fn method(
        &mut self,
        owner: &Expr,
        receiver: Value,
        method: Method,
        arguments: &[Argument],
        span: Span,
    ) -> Option<Value> {
        match (receiver.kind, method) {
            (Kind::Int | Kind::Bool, Method::BitCount) => {
                Some(Value::int(self.graph.some_integer(Some(0), span)))
            }
            (Kind::Sized(Sequence::Collection), Method::View | Method::Items) => {
                self.passed_all(arguments).iter().for_each(|value| self.heap.escape(value));
                self.may_raise(span);
                let detail = if method == Method::Items { Detail::Pairs } else { Detail::Nothing };
                Some(Value { detail, ..Value::unknown() })
            }
            (Kind::Sized(kind), _) if kind.is_built_in() && method.is_query() => {
                Some(self.query(kind, receiver, method, arguments, span))
            }
            (Kind::Sized(Sequence::List | Sequence::Any), Method::Reorder) => {
                Some(self.pure_call(arguments, Value::none(), span))
            }
            (Kind::Sized(Sequence::List | Sequence::Any), _) => {
                self.list_method(owner, receiver, method, arguments, span)
            }
            (Kind::Sized(kind), _) if kind.is_built_in() && method.may_resize() => {
                self.raise_error("AttributeError");
                Some(Value::unknown())
            }
            _ => None,
        }
    }

    fn list_method(
        &mut self,
        owner: &Expr,
        mut receiver: Value,
        method: Method,
        arguments: &[Argument],
        span: Span,
    ) -> Option<Value> {
        let given = positional(arguments)?;
        let evaluate: fn(&mut Self, &Expr) -> Value = match (method, given.len()) {
            (Method::Append | Method::Remove, 1) | (Method::Insert, 2) => Self::coarse_value,
            (Method::Pop, 0 | 1) | (Method::Clear, 0) => Self::value,
            (Method::Extend, 1) if self.feeds_itself(owner, given[0]) => Self::value,
            (Method::Extend, 1) => Self::consumed,
            _ => return None,
        };
        // The arguments may change the sequence, so its length is read after them.
        let place = self.place(owner);
        let rebindings = |it: &Self| place.map(|place| it.heap.places[place].history.rebound);
        let before = rebindings(self);
        let effects = given.iter().map(|it| it.effects).max().filter(|_| place.is_none());
        let values = self.preserving(&mut receiver, effects.unwrap_or(Effects::None), span, |it| {
            let values = it.operands(&given, evaluate);
            values
                .iter()
                .filter(|_| method == Method::Extend)
                .for_each(|items| it.consume(items, span));
            values
        });
        let place = place.filter(|_| before == rebindings(self));
        if let Some(place) = place {
            receiver = self.load(place, span);
        }
        let (length, result) = self.edit(&receiver, method, &values, given.first().copied(), span);
        self.resize(place, &receiver, length, span);
        Some(result)
    }

    /// The new length, and the result.
    fn edit(
        &mut self,
        list: &Value,
        method: Method,
        values: &[Value],
        first: Option<&Expr>,
        span: Span,
    ) -> (Option<Linear>, Value) {
        let changed_by = |change: i64| list.length().map(|length| length.plus(change));
        let length = match (method, values) {
            (Method::Clear, _) => Some(0.into()),
            (Method::Pop, _) => {
                let index = values.first().cloned().unwrap_or_else(|| Value::int(0));
                self.check_index(list, index, Operation::Pop, first, span);
                self.context.calls_made += 1;
                return (changed_by(-1), Value::unknown());
            }
            (Method::Remove, _) => {
                let empty = list.length().and_then(|length| self.fork(at_least(length, 1), span));
                self.throw_error(empty, "ValueError");
                self.may_raise(span);
                changed_by(-1)
            }
            (Method::Extend, [items]) => list.length().zip(items.length()).map(|(a, b)| a + b),
            _ => {
                values.iter().for_each(|value| self.give_away(value, span));
                changed_by(1)
            }
        };
        (length, Value::none())
    }

    /// A method that changes nothing.
    fn query(
        &mut self,
        kind: Sequence,
        mut receiver: Value,
        method: Method,
        arguments: &[Argument],
        span: Span,
    ) -> Value {
        let effects = arguments.iter().map(|it| it.value.effects).max().unwrap_or(Effects::None);
        self.preserving(&mut receiver, effects, span, |it| {
            match (method, positional(arguments).as_deref()) {
                (Method::Copy, Some([])) => {}
                (Method::Join, Some([items])) => {
                    let items = it.consumed(items);
                    it.consume(&items, span);
                    it.may_raise(span);
                }
                _ => _ = it.pure_call(arguments, Value::none(), span),
            }
        });
        let length = receiver.length();
        let mut between = |least: i64, most: Option<Linear>| {
            let some = self.graph.some_integer(Some(least), span);
            most.map_or(some.clone(), |most| self.graph.smaller(some, most, span))
        };
        match method {
            Method::Copy => Value::sized(kind, length.cloned()),
            Method::Count => Value::int(between(0, None)),
            Method::Find => Value::int(between(-1, None)),
            Method::Split | Method::SplitLines if arguments.is_empty() => {
                Value::sized(Sequence::List, Some(between(0, length.cloned())))
            }
            Method::Split => Value::sized(
                Sequence::List,
                Some(between(i64::from(starts_with_text(arguments)), None)),
            ),
            Method::SplitLines => Value::sized(Sequence::List, None),
            Method::Partition => Value::sized(Sequence::Tuple, Some(3.into())),
            Method::Encode => Value::sized(Sequence::Bytes, None),
            Method::Decode => Value::sized(Sequence::Str, None),
            Method::Join | Method::Strip | Method::Transform => Value::sized(kind, None),
            _ => Value::of(Kind::Truthy),
        }
    }
}

//! The functions of the library that have a model.

use super::arithmetic::may_allow_zero;
use super::classes::Class;
use super::comprehension::Demand;
use crate::arith::Linear;
use crate::cfg::{Operation, UnknownKind};
use crate::python::infer::{Kind, Sequence};
use crate::python::integers::{at_least, non_zero};
use crate::python::library::{Method, Model};
use crate::python::lower::Lowerer;
use crate::python::lower::heap::Object;
use crate::python::lower::value::{Item, Value};
use crate::python::syntax::*;
use crate::text::span::Span;

/// The special methods that the library's pure functions may run on their arguments.
const CONVERSIONS: &[&str] = &["__str__", "__repr__", "__format__"];
const PURE_HOOKS: &[&str] =
    &["__str__", "__repr__", "__format__", "__hash__", "__float__", "__index__", "__deepcopy__"];

impl Lowerer<'_, '_> {
    /// `None`, with nothing evaluated, if the model does not cover such arguments.
    pub fn library_call(
        &mut self,
        model: Model,
        callee: &Expr,
        arguments: &[Argument],
        span: Span,
    ) -> Option<Item> {
        use Model::*;
        self.note_endless(model, arguments, span);
        let plain = positional(arguments);
        Some(Item::from(match (model, plain.as_deref()) {
            (Len, Some([inner])) => self.len(inner, span),
            (Abs | Int | Float | Round | Floor | Ceil, Some([inner])) => {
                self.converted(model, inner, span)
            }
            (Bool, Some([inner])) => {
                let other = self.test(inner);
                self.truth_value(other, span)
            }
            (Min | Max, Some(operands @ [_, _, ..])) => self.extreme(model == Max, operands, span),
            (Divmod, Some([a, b])) => return Some(self.divmod(a, b, span)),
            (Pow, Some([a, b])) => {
                let [base, exponent] = self.operands(&[a, b], Self::value).try_into().ok()?;
                self.binary(Operator::Power, base, exponent, b, span)
            }
            (Pow, Some(operands @ [_, _, _])) => self.modular_power(operands, span),
            (Chr, Some([inner])) => {
                self.within_domain(inner, 0, span);
                Value::sized(Sequence::Str, Some(1.into()))
            }
            (Isqrt | Factorial, Some([inner])) => {
                self.within_domain(inner, 0, span);
                Value::int(self.graph.some_integer(Some(i64::from(model == Factorial)), span))
            }
            (Sqrt | Log, Some([inner])) => {
                self.within_domain(inner, i64::from(model == Log), span);
                Value::object()
            }
            // The logarithm to base 1 divides by zero.
            (Log, Some([_, base])) if base.as_int().is_none_or(|it| it.is_one()) => {
                self.pure_call(arguments, Value::none(), span);
                self.speculate(Operation::Divide, span, Some(base));
                Value::object()
            }
            (Range, Some(bounds @ ([_] | [_, _] | [_, _, _]))) => {
                let range = self.range(bounds, span);
                Value::sized(Sequence::Range, Some(self.range_length(&range, span)))
            }
            (Any | All, Some([inner])) if let Some(generator) = inner.as_generator() => {
                self.comprehension(generator, Demand::Until(model == Any), inner.span)
            }
            (HeapPop, Some([heap])) => self.heap_operation(heap, Method::Pop, &[], span),
            (HeapPush, Some([heap, _])) => {
                self.heap_operation(heap, Method::Append, &arguments[1..], span)
            }
            (Choice, Some([items])) => self.choice(items, span),
            (RandRange, Some(bounds @ ([_] | [_, _] | [_, _, _])))
            | (RandInt, Some(bounds @ [_, _])) => {
                self.random_integer(bounds, model == RandInt, span)
            }
            (Type, Some([inner])) => {
                let value = self.owner(inner);
                let class = self.heap.class_of(value.object);
                class.map_or_else(Value::object, |(class, is_exact)| {
                    self.object_value(Object::Class { class, is_exact })
                })
            }
            _ if model.consumes() => self.consumer(model, arguments, span),
            _ => self.general_call(model, callee, arguments, span)?,
        }))
    }

    /// A call whose model holds whatever its arguments.
    fn general_call(
        &mut self,
        model: Model,
        callee: &Expr,
        arguments: &[Argument],
        span: Span,
    ) -> Option<Value> {
        use Model::*;
        let result = match model {
            _ if model.is_lazy()
                && arguments.iter().any(|it| it.value.as_generator().is_some()) =>
            {
                arguments.iter().for_each(|argument| self.evaluate_escaping(&argument.value));
                self.may_raise(span);
                return Some(Value::object());
            }
            Fold | Super | Reflect | Exit | Abort | Next | HeapPop | HeapPush => {
                return Some(self.with_effects(model, callee, arguments, span));
            }
            Count | Cycle | Repeat | Iter | Map | Lazy | Manager | Suppress | Keyed => return None,
            IsInstance => {
                return Some(self.pure_call(
                    self.without_classes(arguments),
                    Value::unknown(),
                    span,
                ));
            }
            Print => Value::none(),
            Text | Digits | Chr => Value::sized(Sequence::Str, None),
            Float | SomeFloat => Value::of(Kind::Float),
            Enumerate | Zip | Reversed | Range | Slice | Logger => Value::object(),
            _ => Value::unknown(),
        };
        if matches!(model, Print | Pure) {
            self.suppose_returns(callee);
        }
        let hooks = match model {
            Print | Text => CONVERSIONS,
            Pure => PURE_HOOKS,
            Reversed => &["__reversed__", "__len__", "__getitem__"],
            Enumerate | Zip => &["__iter__", "__next__", "__getitem__"],
            _ => &[],
        };
        self.pure_call_running(arguments, hooks, span);
        self.context.calls_made +=
            usize::from(matches!(model, SomeFloat | Choice | RandRange | RandInt));
        match model {
            Range => self.speculate(Operation::Step, span, None),
            Choice | RandRange | RandInt => self.speculate(Operation::Empty, span, None),
            Divmod => self.speculate(Operation::Divide, span, None),
            Pow => self.speculate(Operation::Power, span, None),
            _ => {}
        }
        Some(match model {
            Ord => Value::int(self.graph.some_integer(Some(0), span)),
            Int => Value::int(self.graph.some_integer(None, span)),
            _ => result,
        })
    }

    /// An unknown call that is known to do something besides.
    fn with_effects(
        &mut self,
        model: Model,
        callee: &Expr,
        arguments: &[Argument],
        span: Span,
    ) -> Value {
        let values = self.passed_all(arguments);
        match model {
            Model::Super => {
                let receiver = self.frame().def.and_then(|def| def.parameters().first());
                let place = receiver.and_then(|it| self.frame().locals.get(&it.name)).copied();
                place.into_iter().for_each(|place| self.heap.escape_place(place));
            }
            Model::Reflect => self.heap.escape_all(|_| true),
            Model::Next => {
                values.iter().take(1).for_each(|it| self.may_run_special(it, &["__next__"], span))
            }
            Model::Fold if arguments.len() < 3 => self.speculate(Operation::Empty, span, None),
            Model::HeapPop => self.speculate(Operation::Pop, span, None),
            _ => {}
        }
        let result = self.external_call(&values, span);
        match model {
            Model::Exit => self.raise_error("SystemExit"),
            Model::Abort => self.end_process(span),
            Model::Super => {}
            _ => self.suppose_returns(callee),
        }
        result
    }

    fn len(&mut self, inner: &Expr, span: Span) -> Value {
        let mut operand = self.receiver(inner, Self::measured);
        operand.value = self.present(operand.value, "TypeError", span);
        let value = operand.value.clone();
        if let Some(result) = self.call_special(operand, "__len__", &[], span) {
            let Some(length) = result.integer().filter(|_| result.is_present()) else {
                return Value::int(self.graph.some_integer(Some(0), span));
            };
            let negative = self.fork(at_least(length, 0), span);
            self.throw_error(negative, "ValueError");
            return Value::int(length.clone());
        }
        if !value.kind.is_sized() {
            self.check_operands(&value, &Value::sized(Sequence::Any, None), span);
        }
        let unknown = || self.graph.unknown_integer(Some(0), value.unknown_kind(), span);
        Value::int(value.length().cloned().unwrap_or_else(unknown))
    }

    fn modular_power(&mut self, operands: &[&Expr], span: Span) -> Value {
        let values = self.operands(operands, Self::value);
        if let Some(modulus) = values[2].integer().filter(|_| values[2].is_present()) {
            let zero = self.fork(non_zero(modulus), span);
            self.throw_error(zero, "ValueError");
        }
        self.may_raise(span);
        match values.iter().all(|it| it.kind.is_integer() && it.is_present()) {
            true => Value::int(self.graph.some_integer(None, span)),
            false => Value::object(),
        }
    }

    /// It does to the length what this method of a list does.
    fn heap_operation(
        &mut self,
        heap: &Expr,
        method: Method,
        items: &[Argument],
        span: Span,
    ) -> Value {
        let receiver = self.value(heap);
        if let Some(result) = self.method(heap, receiver.clone(), method, items, span) {
            return result;
        }
        if method == Method::Pop {
            self.check_pop(&receiver, &[], span);
        }
        let mut values = self.passed_all(items);
        values.push(receiver);
        self.external_call(&values, span)
    }

    fn choice(&mut self, items: &Expr, span: Span) -> Value {
        let value = self.value(items);
        let value = self.present(value, "TypeError", span);
        self.check_not_empty(
            value.length(),
            Class::BuiltIn("IndexError".into()),
            Some(items),
            span,
        );
        if !value.kind.is_built_in_sequence() {
            self.may_raise(span);
        }
        self.context.calls_made += 1;
        self.element(value.kind, span)
    }

    /// Any integer of the range may be drawn.
    fn random_integer(&mut self, bounds: &[&Expr], is_inclusive: bool, span: Span) -> Value {
        let class = Class::BuiltIn("ValueError".into());
        self.context.calls_made += 1;
        let (start, stop) = match &self.integers(bounds)[..] {
            [stop] => (Linear::default(), stop.clone()),
            [start, stop] => (start.clone(), stop.plus(i64::from(is_inclusive))),
            _ => {
                self.check_not_empty(None, class, None, span);
                return Value::int(self.graph.some_integer(None, span));
            }
        };
        self.check_not_empty(Some(&(&stop - &start)), class, None, span);
        let drawn = start + self.graph.unknown_integer(Some(0), UnknownKind::Call, span);
        Value::int(self.graph.smaller(drawn, stop.plus(-1), span))
    }

    /// `count` is the number of items to choose from, where that is known.
    pub fn check_not_empty(
        &mut self,
        count: Option<&Linear>,
        class: Class,
        items: Option<&Expr>,
        span: Span,
    ) {
        let Some(count) = count else {
            return self.speculate_as(class, Operation::Empty, span, items);
        };
        let empty = self.fork(at_least(count, 1), span);
        self.fault_as(empty, class, Operation::Empty, span, items);
    }

    /// Evaluates the argument of a function that refuses an integer below `least`.
    fn within_domain(&mut self, argument: &Expr, least: i64, span: Span) {
        let value = self.coarse_value(argument);
        let value = self.present(value, "TypeError", span);
        let below = value.integer().and_then(|it| self.fork(at_least(it, least), span));
        self.throw_error(below, "ValueError");
        self.may_raise(span);
    }

    fn extreme(&mut self, is_max: bool, operands: &[&Expr], span: Span) -> Value {
        let values = self.operands(operands, Self::value);
        let values: Vec<_> =
            values.into_iter().map(|it| self.present(it, "TypeError", span)).collect();
        let numbers: Option<Vec<_>> = values.iter().map(|value| value.integer().cloned()).collect();
        let choose = |a, b| {
            if is_max { self.graph.larger(a, b, span) } else { self.graph.smaller(a, b, span) }
        };
        if let Some(best) = numbers.and_then(|it| it.into_iter().reduce(choose)) {
            return Value::int(best);
        }
        for value in &values {
            self.may_run_special(value, &["__lt__", "__gt__"], span);
            self.heap.escape(value);
        }
        self.may_raise(span);
        if values.iter().all(|it| it.kind.is_number()) {
            Value::of(Kind::Float)
        } else {
            Value::object()
        }
    }

    /// The quotient and the remainder.
    fn divmod(&mut self, dividend: &Expr, divisor: &Expr, span: Span) -> Item {
        let values = self.operands(&[dividend, divisor], Self::value);
        let [a, b] = [0, 1].map(|index| self.present(values[index].clone(), "TypeError", span));
        self.may_run_special(&a, &["__divmod__"], span);
        self.may_run_special(&b, &["__rdivmod__"], span);
        self.check_divisor(&b, !may_allow_zero(&a, divisor), divisor, span);
        let part = |operator| match a.integer().zip(b.integer()) {
            Some((a, b)) => Item::from(self.integer_operation(operator, a, b, divisor, span)),
            None => {
                self.may_raise(span);
                Item::from(Value::object())
            }
        };
        Item::Tuple([Operator::FloorDivide, Operator::Modulo].map(part).into())
    }
}

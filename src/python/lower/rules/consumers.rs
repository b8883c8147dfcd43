//! Going through all the items of something at once, as `list`, `sum` and `max` do.

use super::classes::Class;
use super::comprehension::Demand;
use crate::cfg::Hazards;
use crate::python::infer::{Kind, Sequence};
use crate::python::integers::at_least;
use crate::python::library::Model;
use crate::python::lower::Lowerer;
use crate::python::lower::value::Value;
use crate::python::syntax::*;
use crate::text::span::Span;

impl Lowerer<'_, '_> {
    /// Evaluates something that is about to be gone through to its end.
    pub fn consumed(&mut self, iterable: &Expr) -> Value {
        let value = match iterable.as_generator() {
            Some(generator) => self.comprehension(generator, Demand::All, iterable.span),
            None => self.counted_items(iterable),
        };
        if self.may_be_endless(iterable, &value) {
            self.may_go_wrong(Hazards::HANG, iterable.span);
        }
        self.present(value, "TypeError", iterable.span)
    }

    /// Something goes through all the items of `value`, which may run a generator.
    pub fn consume(&mut self, value: &Value, span: Span) {
        if value.kind.is_number() || value.kind == Kind::Nothing {
            self.may_throw("TypeError", span);
        } else if !value.kind.is_sized() {
            self.havoc_receiver(value, span);
            self.heap.havoc_escaped(span);
            self.may_iterate(value, span);
            self.may_raise(span);
        }
    }

    pub fn may_iterate(&mut self, value: &Value, span: Span) {
        self.may_run_special(value, &["__iter__", "__next__", "__aiter__", "__anext__"], span);
        // `__iter__` may hand over to an instance of any other class.
        if self
            .special_code(value, "__iter__")
            .iter()
            .any(|it| it.syntax().is_some_and(|it| !it.is_lazy()))
        {
            self.may_run(Some(&self.namesakes(&Value::unknown(), &"__next__".into())), span);
        }
    }

    /// A function that goes through its first argument.
    pub fn consumer(&mut self, model: Model, arguments: &[Argument], span: Span) -> Value {
        use Model::*;
        let first =
            arguments.first().filter(|it| it.kind == ArgumentKind::Positional).map(|it| &it.value);
        let rest = &arguments[usize::from(first.is_some())..];
        let mut items = match first {
            // These stop at the first item that decides.
            Some(first) if matches!(model, Any | All) => self.coarse_value(first),
            Some(first) => self.consumed(first),
            None => Value::sized(Sequence::Tuple, rest.is_empty().then(|| 0.into())),
        };
        if let Some(count) = items.integer().filter(|_| matches!(model, Bytes | ByteArray)).cloned()
        {
            let negative = self.fork(at_least(&count, 0), span);
            self.throw_error(negative, "ValueError");
            items = Value::sized(Sequence::Bytes, Some(count));
        }
        let has_one_source = rest.iter().all(|it| it.keyword().is_some());
        let effects = if rest.is_empty() { Effects::None } else { Effects::Rebinds };
        self.preserving(&mut items, effects, span, |it| match model {
            Sorted => _ = it.pure_call(rest, Value::none(), span),
            List | Tuple | Deque if rest.is_empty() => {}
            _ => {
                it.passed_all(rest).iter().for_each(|value| it.heap.escape(value));
                if rest.iter().any(|argument| argument.keyword().is_some()) {
                    it.heap.havoc_escaped(span);
                }
                it.may_raise(span);
            }
        });
        self.consume(&items, span);
        self.may_combine_items(model, rest, span);
        let length = items.length().cloned();
        let has_default = rest.iter().any(|it| it.keyword().is_some_and(|it| &**it == "default"));
        let has_several =
            arguments.iter().filter(|it| it.kind == ArgumentKind::Positional).count() > 1;
        if model == Statistic || matches!(model, Min | Max) && !has_default && !has_several {
            let class = match model {
                Statistic => Class::Foreign("statistics.StatisticsError".into()),
                _ => Class::BuiltIn("ValueError".into()),
            };
            self.check_not_empty(length.as_ref().filter(|_| has_one_source), class, first, span);
        }
        match model {
            List | Sorted => Value::sized(Sequence::List, length),
            Tuple => Value::sized(Sequence::Tuple, length),
            Deque | ByteArray if rest.is_empty() => Value::sized(Sequence::Any, length),
            Bytes => Value::sized(Sequence::Bytes, length.filter(|_| rest.is_empty())),
            Collection => Value::sized(
                Sequence::Collection,
                length.filter(|it| it.is_zero() && rest.is_empty()),
            ),
            Min | Max => {
                if !rest.is_empty() {
                    self.heap.escape(&items);
                }
                Value::unknown()
            }
            _ => Value::object(),
        }
    }

    /// The items are of no known class, so they may be instances of any that the module knows.
    fn may_combine_items(&mut self, model: Model, options: &[Argument], span: Span) {
        let has_key = options.iter().any(|it| it.keyword().is_some_and(|it| &**it == "key"));
        let methods: &[&str] = match model {
            Model::Sorted | Model::Min | Model::Max if !has_key => &["__lt__", "__gt__"],
            Model::Reduce => &["__add__", "__radd__"],
            _ => &[],
        };
        for &name in methods {
            self.may_run(Some(&self.namesakes(&Value::unknown(), &name.into())), span);
        }
    }

    /// The columns that `zip(*rows)` gives, if the source shows how wide the rows are.
    /// `None`, with nothing evaluated, for any other call.
    pub fn transposed(
        &mut self,
        callee: &Expr,
        arguments: &[Argument],
        span: Span,
    ) -> Option<Value> {
        let [Argument { kind: ArgumentKind::Starred, value: rows }] = arguments else {
            return None;
        };
        let ExprKind::Comprehension(inner) = &rows.kind else { return None };
        let [row] = &inner.element[..] else { return None };
        let width = row.items().filter(|_| self.model(callee) == Some(Model::Zip))?.len() as i64;
        let count = self.consumed(rows).length().cloned();
        let columns =
            count.map(|count| self.graph.pick(at_least(&count, 1), width.into(), 0.into(), span));
        Some(Value::sized(Sequence::Iterable, columns))
    }
}

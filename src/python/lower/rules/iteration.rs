//! What a `for` goes through: ranges, sequences, `enumerate`, `zip` and `reversed`.

use super::comprehension::Demand;
use super::range::Range;
use crate::arith::{Comparison, Linear, Var};
use crate::cfg::{Hazards, UnknownKind};
use crate::python::infer::{Clue, Constant, Kind, Sequence};
use crate::python::integers::at_least;
use crate::python::library::Model;
use crate::python::lower::flow::Flow;
use crate::python::lower::heap::History;
use crate::python::lower::heap::PlaceId;
use crate::python::lower::value::Item;
use crate::python::lower::value::{Detail, Value};
use crate::python::lower::{Lowerer, Purpose};
use crate::python::syntax::*;
use crate::text::span::Span;

/// The most items of a display that a loop tells apart.
const ITEM_LIMIT: usize = 8;

pub enum Source {
    /// With no stop, it is `itertools.count`.
    Range {
        position: Var,
        stop: Option<Linear>,
        step: Linear,
    },
    /// A sequence whose length stays as it is.
    Fixed {
        length: Linear,
        kind: Kind,
    },
    /// A short display or constant.
    Items(Vec<Value>),
    /// A sequence that the body may change. A reversed one has the length that it had at first.
    Live {
        place: PlaceId,
        span: Span,
        history: History,
        reversed_from: Option<Linear>,
    },
    Enumerate {
        start: Linear,
        inner: Box<Source>,
    },
    Zip {
        inner: Vec<Source>,
        is_strict: bool,
    },
    Unknown {
        span: Span,
        is_finite: bool,
        runs_code: bool,
        kind: Kind,
    },
    /// The items of a mapping.
    Pairs(Box<Source>),
    Endless,
}

impl Source {
    /// Whether it needs a count of the turns so far.
    pub fn counts_turns(&self) -> bool {
        match self {
            Source::Fixed { .. }
            | Source::Items(_)
            | Source::Live { .. }
            | Source::Enumerate { .. } => true,
            Source::Zip { inner, .. } => inner.iter().any(Source::counts_turns),
            _ => false,
        }
    }
}

impl Lowerer<'_, '_> {
    /// The value of something that is gone through, as a sequence if its items can be counted.
    pub fn counted_items(&mut self, iterable: &Expr) -> Value {
        if let ExprKind::Call(callee, arguments) = &iterable.kind
            && let Some([inner]) = positional(arguments).as_deref()
            && matches!(self.model(callee), Some(Model::Reversed | Model::Enumerate))
        {
            let inner = self.consumed(inner);
            self.consume(&inner, iterable.span);
            return Value::sized(Sequence::Tuple, inner.length().cloned());
        }
        self.value(iterable)
    }

    fn counting(
        &mut self,
        start: Linear,
        stop: Option<Linear>,
        step: Linear,
        target: Option<&Expr>,
        span: Span,
    ) -> Source {
        let position =
            self.graph.variable(target.and_then(Expr::name).map(|name| name.to_string()));
        self.graph.assign(position, start, span);
        let stop = stop.map(|stop| self.snapshot(stop, Effects::Rebinds, span));
        Source::Range { position, stop, step: self.snapshot(step, Effects::Rebinds, span) }
    }

    /// Evaluates an iterable. `target` is what its items are assigned to, which names the position.
    pub fn source(&mut self, iterable: &Expr, target: Option<&Expr>) -> Source {
        let span = iterable.span;
        if let Some(Range { start, stop, step }) = self.range_call(iterable) {
            return self.counting(start, Some(stop), step, target, span);
        }
        let ExprKind::Call(callee, arguments) = &iterable.kind else {
            return self.plain_source(iterable, false);
        };
        let part = |index: usize| target.and_then(Expr::items).and_then(|items| items.get(index));
        let given: Vec<_> = arguments.iter().map(|argument| &argument.value).collect();
        let keywords: Vec<_> =
            arguments.iter().filter_map(|it| it.keyword().map(|name| &**name)).collect();
        let model = self.model(callee).filter(|_| !arguments.iter().any(Argument::is_unpacked));
        match (model, &given[..], &keywords[..]) {
            (Some(Model::Reversed), [inner], []) => match self.range_call(inner) {
                Some(range) => {
                    let Range { start, stop, step } = self.reversed(range, span);
                    self.counting(start, Some(stop), step, target, span)
                }
                None => self.plain_source(inner, true),
            },
            (Some(Model::Enumerate), [inner], [])
            | (Some(Model::Enumerate), [inner, _], [] | ["start"]) => {
                let inner = Box::new(self.source(inner, part(1)));
                let start = self.integers(&given[1..]).pop().unwrap_or_default();
                Source::Enumerate { start: self.snapshot(start, Effects::Rebinds, span), inner }
            }
            (Some(Model::Zip), [_, ..], []) | (Some(Model::Zip), [_, _, ..], ["strict"]) => {
                let (iterables, strict) = given.split_at(given.len() - keywords.len());
                let inner = iterables
                    .iter()
                    .enumerate()
                    .map(|(at, it)| self.source(it, part(at)))
                    .collect();
                strict.iter().for_each(|flag| _ = self.coarse_value(flag));
                Source::Zip { inner, is_strict: !strict.is_empty() }
            }
            (Some(Model::Count), [] | [_] | [_, _], []) => {
                let values = self.operands(&given, Self::value);
                let number = |at: usize| {
                    values.get(at).map_or(Some((at as i64).into()), |it| it.integer().cloned())
                };
                match number(0).zip(number(1)) {
                    Some((start, step)) => self.counting(start, None, step, target, span),
                    None => Source::Endless,
                }
            }
            (Some(Model::Count), ..) | (Some(Model::Repeat), [_], []) => {
                given.iter().for_each(|it| self.evaluate_escaping(it));
                Source::Endless
            }
            (Some(Model::Cycle), ..) | (Some(Model::Iter), [_, _], []) => {
                given.iter().for_each(|it| self.evaluate_escaping(it));
                self.external_call(&[], span);
                Source::Unknown { span, is_finite: false, runs_code: true, kind: Kind::Unknown }
            }
            _ => self.plain_source(iterable, false),
        }
    }

    /// Notes a call of the library that makes an iterator with no end. Nothing follows where that goes.
    pub fn note_endless(&mut self, model: Model, arguments: &[Argument], span: Span) {
        if model.is_endless(arguments.len()) {
            self.facts.has_grown |= !std::mem::replace(&mut self.facts.has_endless_iterator, true);
            if self.options.purpose == Purpose::Summary {
                self.may_go_wrong(Hazards::HANG, span);
            }
        }
    }

    /// Whether `value`, which `expr` gave, may be an iterator with no end.
    pub fn may_be_endless(&self, expr: &Expr, value: &Value) -> bool {
        // Nothing says that an iterator of the project's own ever stops.
        let has = |method| !self.special_code(value, method).is_empty();
        let is_made_outside = || matches!(self.maker_of(expr), Some(Model::Count | Model::Cycle));
        let hands_over =
            self.special_code(value, "__iter__").iter().any(|it| !it.contents().yields)
                && !self.namesakes(&Value::unknown(), &"__next__".into()).is_empty();
        has("__next__")
            || has("__anext__")
            || hands_over
            || has("__getitem__") && !has("__iter__")
            || !value.kind.is_sized() && (self.facts.has_endless_iterator || is_made_outside())
    }

    fn plain_source(&mut self, iterable: &Expr, is_reversed: bool) -> Source {
        let span = iterable.span;
        if let Some(mut items) = self.ordered_items(iterable) {
            for item in &mut items {
                self.hold(item, Effects::Rebinds, span);
                if item.kind.is_mutable() {
                    self.heap.escape(item);
                    *item = Value { none: item.none.take(), ..Value::unknown() };
                }
            }
            if is_reversed {
                items.reverse();
            }
            return Source::Items(items);
        }
        let value = match iterable.as_generator() {
            Some(generator) => {
                self.comprehension(generator, Demand::Later, span);
                Value::object()
            }
            None => self.value(iterable),
        };
        let value = self.present(value, "TypeError", span);
        let (kind, place) = (value.kind, self.place(iterable));
        let unknown = |is_finite, runs_code| Source::Unknown { span, is_finite, runs_code, kind };
        let Kind::Sized(sequence) = kind else {
            if kind.is_number() {
                self.may_throw("TypeError", span);
            }
            self.havoc_receiver(&value, span);
            self.may_iterate(&value, span);
            let evidence = place.and_then(|it| self.heap.places[it].evidence);
            let may_grow = evidence.is_some_and(|it| it.clues.has(Clue::Mutated));
            let is_open = may_grow || self.may_be_endless(iterable, &value);
            let source = unknown(!is_open, true);
            return if matches!(value.detail, Detail::Pairs) {
                Source::Pairs(Box::new(source))
            } else {
                source
            };
        };
        let is_private = value.home.is_none() && !value.has_escaped;
        match (value.number, place) {
            (Some(length), _) if !sequence.is_mutable() || is_private => {
                Source::Fixed { length: self.snapshot(length, Effects::Rebinds, span), kind }
            }
            (None, _) if !sequence.is_mutable() || is_private => unknown(true, false),
            (Some(length), Some(place))
                if !self.facts.detached.contains(&(self.frame().id, span)) =>
            {
                let reversed_from =
                    is_reversed.then(|| self.snapshot(length, Effects::Rebinds, span));
                Source::Live {
                    place,
                    span,
                    history: self.heap.places[place].history,
                    reversed_from,
                }
            }
            _ => unknown(is_reversed || !sequence.is_built_in(), false),
        }
    }

    /// Takes the next item. The flows where there is none are added to `ends`.
    pub fn advance(
        &mut self,
        source: &Source,
        turns: &Linear,
        ends: &mut Vec<Option<Flow>>,
        span: Span,
    ) -> Item {
        Item::from(match source {
            Source::Range { position, stop, step } => {
                if let Some(stop) = stop {
                    let left = stop - Linear::from(*position);
                    ends.push(
                        self.by_sign(step, span, |sign| vec![at_least(&left.scaled(sign), 1)]),
                    );
                }
                Value::int(*position)
            }
            Source::Fixed { length, kind } => {
                ends.push(self.fork(Comparison::less(turns, length), span));
                self.element(*kind, span)
            }
            Source::Items(items) => {
                ends.push(self.fork(Comparison::less(turns, &(items.len() as i64).into()), span));
                self.nth(items, turns.clone(), span)
            }
            Source::Live { place, reversed_from, .. } => {
                let calls = self.context.calls_made;
                let sequence = self.read(*place);
                self.context.calls_made = calls;
                let (length, mut index) = (self.length(&sequence, span), turns.clone());
                if let Some(first) = reversed_from {
                    ends.push(self.fork(Comparison::less(turns, first), span));
                    index = (first - turns).plus(-1);
                }
                ends.push(self.fork(Comparison::less(&index, &length), span));
                Value::unknown()
            }
            Source::Enumerate { start, inner } => {
                let item = self.advance(inner, turns, ends, span);
                return Item::Tuple(vec![Item::from(Value::int(start + turns)), item]);
            }
            Source::Pairs(inner) => {
                self.advance(inner, turns, ends, span);
                return Item::Tuple(vec![Value::unknown().into(); 2]);
            }
            Source::Zip { inner, is_strict } => {
                let mut own = vec![];
                let items =
                    inner.iter().map(|it| self.advance(it, turns, &mut own, span)).collect();
                let end = self.join(own, span);
                ends.push(self.on_flow(end, |it| {
                    is_strict.then(|| it.may_throw("ValueError", span)).unwrap_or(())
                }));
                return Item::Tuple(items);
            }
            Source::Unknown { span, runs_code, kind, .. } => {
                if *runs_code {
                    self.heap.havoc_escaped(*span);
                    self.may_raise(*span);
                }
                ends.push(self.guess(UnknownKind::Iteration, *span));
                self.element(*kind, *span)
            }
            Source::Endless => Value::unknown(),
        })
    }

    /// The item at `index`, which is in range.
    fn nth(&mut self, items: &[Value], index: Linear, span: Span) -> Value {
        if items.len() <= 1
            || !items.iter().all(|item| item.kind.is_counted() || item.kind == Kind::Nothing)
        {
            return if let [only] = items { only.clone() } else { Value::unknown() };
        }
        let (front, back) = items.split_at(items.len() / 2);
        let rest = index.plus(-(front.len() as i64));
        let other = self.fork(at_least(&rest, 0).negated(), span);
        let (first, mut second) = (self.nth(front, index, span), Value::unknown());
        let other = self.on_flow(other, |it| second = it.nth(back, rest, span));
        self.merge(first, other, second, span)
    }

    /// The items of a short tuple or list. Nothing is evaluated if it is neither.
    fn ordered_items(&mut self, iterable: &Expr) -> Option<Vec<Value>> {
        let is_ordered = match self.constant_named(iterable) {
            Some(Constant::Table { container, length, .. }) => {
                container != Container::Set && length <= ITEM_LIMIT
            }
            _ => iterable.items().is_some_and(|items| items.len() <= ITEM_LIMIT),
        };
        is_ordered.then(|| self.choices(iterable)).flatten()
    }

    /// Moves the positions of ranges on, once the item has been assigned.
    pub fn step_on(&mut self, source: &Source, span: Span) {
        match source {
            Source::Range { position, step, .. } => {
                self.graph.assign(*position, Linear::from(*position) + step, span);
            }
            Source::Enumerate { inner, .. } => self.step_on(inner, span),
            Source::Zip { inner, .. } => inner.iter().for_each(|it| self.step_on(it, span)),
            _ => {}
        }
    }

    /// Whether the source has an end, given what the loop's body has done.
    pub fn is_finite(&mut self, source: &Source) -> bool {
        match source {
            Source::Range { stop, .. } => stop.is_some(),
            Source::Fixed { .. } | Source::Items(_) => true,
            Source::Live { place, span, history, reversed_from } => {
                let now = self.heap.places[*place].history;
                if now.rebound != history.rebound {
                    self.facts.has_grown |= self.facts.detached.insert((self.frame().id, *span));
                }
                let is_opaque = self.heap.places[*place].evidence.is_some_and(|it| {
                    it.kind() == Kind::Sized(Sequence::Collection)
                        || it.kind() == Kind::Sized(Sequence::Iterable)
                            && !it.shared.has(Clue::Mutated)
                });
                now.grown == history.grown || reversed_from.is_some() || is_opaque
            }
            Source::Enumerate { inner, .. } | Source::Pairs(inner) => self.is_finite(inner),
            // Each is asked, since asking notes a sequence that was assigned again.
            Source::Zip { inner, .. } => inner.iter().filter(|it| self.is_finite(it)).count() > 0,
            Source::Unknown { is_finite, .. } => *is_finite,
            Source::Endless => false,
        }
    }
}

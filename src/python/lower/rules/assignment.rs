//! Assigning to names, attributes, subscripts and tuples of them, and deleting.

use crate::arith::Comparison;
use crate::cfg::Operation;
use crate::python::infer::{Clue, Hint, Kind, Sequence};
use crate::python::lower::Lowerer;
use crate::python::lower::heap::Slot;
use crate::python::lower::value::{Item, Value};
use crate::python::syntax::*;
use crate::text::span::Span;

impl Item {
    fn each(&self, visit: &mut impl FnMut(&Value)) {
        match self {
            Item::One(value) => visit(value),
            Item::Tuple(items) => items.iter().for_each(|item| item.each(visit)),
        }
    }

    fn forget_shared_lengths(&mut self) {
        match self {
            Item::One(value) if value.home.is_some() => value.number = None,
            Item::One(_) => {}
            Item::Tuple(items) => items.iter_mut().for_each(Item::forget_shared_lengths),
        }
    }
}

/// Whether a slice is assigned, which may resize a list, before some other target.
fn resizes_midway(targets: &[Expr]) -> bool {
    let mut all = vec![];
    targets.iter().for_each(|target| target.each_target(&mut |it| all.push(it)));
    all.pop();
    all.iter().any(|it| matches!(&it.kind, ExprKind::Subscript(_, key) if key.is_slice()))
}

impl Lowerer<'_, '_> {
    pub fn assignment(
        &mut self,
        targets: &[Expr],
        annotation: Option<&Expr>,
        value: &Expr,
        span: Span,
    ) {
        let calls = self.context.calls_made;
        let rows = self.row_length(targets, value);
        let mut item = match targets {
            [target]
                if self.keeps_track(target)
                    && (value.last_name().is_some() || value.as_lambda().is_some()) =>
            {
                Item::from(self.code_value(value))
            }
            [target] if target.items().is_some() => self.items_of(value, target),
            [target] if !self.wants_length(target) => Item::from(self.coarse_value(value)),
            _ => Item::from(self.value(value)),
        };
        if !matches!(targets, [target] if self.keeps_track(target)) {
            item.each(&mut |part| self.may_be_called(part, span));
        }
        if let (Item::One(value), Some(annotation)) = (&mut item, annotation) {
            self.take_as_annotated(value, annotation, span);
        }
        if let ([target], Item::One(result)) = (targets, &mut item) {
            self.presume_sequence(target, result, value);
            self.name_length(result, value);
        }
        let is_simple =
            matches!(targets, [only] if only.effects == Effects::None && only.items().is_none());
        if !is_simple {
            self.fix_item(&mut item, targets.len() > 1 || targets[0].items().is_none(), span);
        }
        let is_fresh = calls != self.context.calls_made && value.effects != Effects::None;
        if resizes_midway(targets) {
            item.forget_shared_lengths();
        }
        for target in targets {
            self.unpack(target, item.clone(), span);
            match (&mut item, self.place(target)) {
                (Item::One(value), Some(place)) => {
                    value.home = value.home.or(value.kind.is_mutable().then_some(place));
                }
                (Item::One(value), None) => value.has_escaped |= target.items().is_none(),
                _ => {}
            }
            if is_fresh && self.frame().practices.has_while_loop {
                target.each_target(&mut |it| self.mark_fresh(it));
            }
        }
        rows.into_iter().for_each(|(table, length)| self.set_rows(table, length, span));
    }

    /// Whether every call through this name can be seen: it is a local with one value, which no
    /// code with a later time to run reads.
    fn keeps_track(&self, target: &Expr) -> bool {
        let (frame, place) = (self.frame(), self.place(target));
        frame.def.is_some_and(|def| target.name().is_some_and(|it| !def.scope().is_rebound(it)))
            && place
                .is_some_and(|it| frame.owned.contains(&it) && !self.heap.places[it].is_captured)
    }

    pub fn mark_fresh(&mut self, target: &Expr) {
        if let Some(place) = self.place(target) {
            self.heap.set_slot(place, Slot { freshness: 2, ..self.heap.slot(place) });
        }
    }

    pub fn wants_length(&self, target: &Expr) -> bool {
        self.place(target)
            .is_some_and(|it| self.heap.places[it].evidence.is_none_or(|it| it.is_sized()))
    }

    /// `n: int = f()`
    fn take_as_annotated(&mut self, value: &mut Value, annotation: &Expr, span: Span) {
        let is_integer =
            || self.inference.annotation(self.frame().namespace, annotation) == Hint::of(Kind::Int);
        if value.kind == Kind::Unknown && is_integer() {
            *value = Value::int(self.graph.unknown_integer(None, value.unknown_kind(), span));
        }
    }

    /// An unknown value that is measured has a length, which stays until it is passed on, or
    /// until what it came from is.
    fn presume_sequence(&mut self, target: &Expr, value: &mut Value, source: &Expr) {
        let Some(place) =
            self.place(target).filter(|_| value.kind == Kind::Unknown && value.object.is_none())
        else {
            return;
        };
        let about = &self.heap.places[place];
        let evidence = about.evidence.filter(|_| about.owner.is_none());
        if evidence.is_some_and(|it| it.is_used_as_sequence()) {
            let may_be_none =
                evidence.is_some_and(|it| it.shared.any(&[Clue::TestedForNone, Clue::Tested]));
            let none =
                if may_be_none { self.graph.some_integer(Some(0), source.span) } else { 0.into() };
            *value = Value {
                home: value.home,
                none: Some(none),
                detail: std::mem::take(&mut value.detail),
                has_escaped: !matches!(source.kind, ExprKind::Call(..) | ExprKind::Await(_))
                    && self.names_something_shared(source),
                ..Value::sized(Sequence::Presumed, None)
            };
            source.each(&mut |inner| {
                if let Some(origin) =
                    self.place(inner).filter(|&it| self.heap.slot(it).kind.is_mutable())
                {
                    self.heap.alias(place, origin);
                    if matches!(source.kind, ExprKind::Subscript(..)) {
                        self.heap.note_item(place, origin);
                    }
                }
            });
        }
    }

    /// Whether `source` reads a global, or an object that other code has been given.
    fn names_something_shared(&self, source: &Expr) -> bool {
        let mut found = false;
        source.each(&mut |inner| {
            found |= inner.name().is_some()
                && self.place(inner).is_none_or(|it| self.heap.slot(it).has_escaped)
        });
        found
    }

    /// Evaluates what is unpacked into `target`, item by item where its form shows them.
    fn items_of(&mut self, value: &Expr, target: &Expr) -> Item {
        if let ExprKind::Call(callee, arguments) = &value.kind {
            return match self.transposed(callee, arguments, value.span) {
                Some(columns) => columns.into(),
                None => self.call(callee, arguments, value.span),
            };
        }
        match value.items().zip(target.items()) {
            Some((values, targets)) if values.len() == targets.len() => {
                let values = self.operands(&values.iter().collect::<Vec<_>>(), Self::value);
                Item::Tuple(values.into_iter().map(Item::from).collect())
            }
            _ => Item::from(self.value(value)),
        }
    }

    /// Copies what the assignment itself could change before it is used.
    fn fix_item(&mut self, item: &mut Item, is_reused: bool, span: Span) {
        match item {
            Item::One(value) if is_reused => {
                for sum in value.sums() {
                    *sum = self.snapshot(std::mem::take(sum), Effects::Rebinds, span);
                }
            }
            Item::One(_) => {}
            Item::Tuple(items) => items.iter_mut().for_each(|it| self.fix_item(it, true, span)),
        }
    }

    pub fn unpack(&mut self, target: &Expr, item: Item, span: Span) {
        match (target.items(), item) {
            (_, Item::One(value)) => self.store(target, *value, span),
            (Some(targets), Item::Tuple(items)) if targets.len() == items.len() => {
                targets
                    .iter()
                    .zip(items)
                    .for_each(|(target, item)| self.unpack(target, item, span));
            }
            (_, tuple) => {
                let value = self.whole(tuple);
                self.store(target, value, span);
            }
        }
    }

    pub fn store(&mut self, target: &Expr, value: Value, span: Span) {
        match (&target.kind, self.place(target)) {
            (ExprKind::Attribute(owner, _), _) => {
                let mut value = value;
                let object = self.preserving(&mut value, owner.effects, span, |it| {
                    it.receiver(owner, Self::owner)
                });
                self.set_attribute(target, object, value, span);
            }
            (_, Some(place)) => {
                if self.frame().inner_scopes.last().is_some_and(|scope| scope.is_class) {
                    self.heap.escape(&value);
                }
                self.write(place, value, span);
            }
            (ExprKind::Subscript(owner, key), _) => {
                self.heap.escape(&value);
                self.set_item(target, owner, key, Some(value));
            }
            (ExprKind::Display(_, targets), _) => self.spread(targets, value, target.span),
            (ExprKind::Starred(inner), _) => {
                self.store(inner, Value::sized(Sequence::List, None), span)
            }
            _ => self.heap.escape(&value),
        }
    }

    /// Unpacks a value whose items are unknown.
    fn spread(&mut self, targets: &[Expr], value: Value, span: Span) {
        let value = self.present(value, "TypeError", span);
        let needed = (targets.iter().filter(|it| !it.is_starred()).count() as i64).into();
        let has_rest = targets.iter().any(Expr::is_starred);
        let rest =
            value.length().map(|length| self.snapshot(length - &needed, Effects::Rebinds, span));
        match value.length() {
            Some(length) => {
                let fits = if has_rest { Comparison::at_least } else { Comparison::equal };
                let misfit = self.fork(fits(length, &needed), span);
                self.fault(misfit, Operation::Unpack, span, None);
            }
            None => {
                self.consume(&value, span);
                self.speculate(Operation::Unpack, span, None);
            }
        }
        for target in targets {
            match &target.kind {
                ExprKind::Starred(inner) => {
                    self.store(inner, Value::sized(Sequence::List, rest.clone()), span)
                }
                _ => self.store(target, Value::unknown(), span),
            }
        }
    }

    pub fn delete(&mut self, target: &Expr) {
        let span = target.span;
        match (&target.kind, self.place(target)) {
            (ExprKind::Name(_), Some(place)) => {
                self.require_bound(place, span);
                self.heap.unbind(place);
            }
            (ExprKind::Subscript(owner, key), _) => self.set_item(target, owner, key, None),
            _ => self.store(target, Value::unknown(), span),
        }
    }
}

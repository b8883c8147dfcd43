//! Conditions. Each function here goes on where its condition is true, and returns the flow
//! where it is false.

use crate::arith::{Comparison, Linear};
use crate::cfg::UnknownKind;
use crate::python::infer::{Constant, Kind, Sequence};
use crate::python::integers::{self, at_least, non_zero};
use crate::python::library::Model;
use crate::python::lower::Lowerer;
use crate::python::lower::flow::Flow;
use crate::python::lower::heap::Place;
use crate::python::lower::value::Detail;
use crate::python::lower::value::Value;
use crate::python::project::Referent;
use crate::python::syntax::*;
use crate::text::span::Span;

/// A longer display is searched by a guess.
const CHOICE_LIMIT: usize = 64;

/// A test that is being lowered.
#[derive(Clone, Copy)]
pub struct TestSite {
    pub span: Span,
    /// The count of calls before its operands were evaluated.
    pub calls: usize,
}

impl Lowerer<'_, '_> {
    pub fn test(&mut self, expr: &Expr) -> Option<Flow> {
        let (span, calls) = (expr.span, self.context.calls_made);
        match &expr.kind {
            ExprKind::Not(inner) => {
                let other = self.test(inner);
                self.switch(other)
            }
            ExprKind::And(left, right) => {
                let others = [self.test(left), self.test(right)];
                self.join(others, span)
            }
            ExprKind::Or(left, right) => {
                let other = self.test(left);
                let first = self.switch(other);
                let other = self.test(right);
                self.rejoin([first], span);
                other
            }
            ExprKind::Compare(first, rest) => {
                let left = self.compared(first, &rest[0].1);
                self.chain(left, rest, TestSite { span, calls })
            }
            ExprKind::Call(callee, arguments) if self.model(callee) == Some(Model::IsInstance) => {
                self.class_test(arguments, TestSite { span, calls })
            }
            _ => {
                let value = self.value(expr);
                self.truth(&value, calls, span)
            }
        }
    }

    pub fn unknown_outcome(&mut self, site: TestSite) -> Option<Flow> {
        let is_call = self.context.calls_made != site.calls;
        self.guess(if is_call { UnknownKind::Polled } else { UnknownKind::Value }, site.span)
    }

    pub fn truth(&mut self, value: &Value, calls: usize, span: Span) -> Option<Flow> {
        let absent =
            value.none.as_ref().and_then(|none| self.fork(at_least(none, 1).negated(), span));
        let other = match &value.number {
            Some(_) if value.kind == Kind::Sized(Sequence::Iterable) => {
                self.unknown_outcome(TestSite { span, calls })
            }
            Some(number) if matches!(value.kind, Kind::Int | Kind::Truthy | Kind::Float) => {
                self.fork(non_zero(number), span)
            }
            Some(number) => self.fork(at_least(number, 1), span),
            None if matches!(value.detail, Detail::Choice) => self.guess(UnknownKind::Call, span),
            None => {
                self.may_run_special(value, &["__bool__", "__len__"], span);
                self.unknown_outcome(TestSite { span, calls })
            }
        };
        self.join([absent, other], span)
    }

    /// An operand of a comparison. Its length matters only beside an empty sequence.
    fn compared(&mut self, operand: &Expr, other: &Expr) -> Value {
        if other.is_empty_sequence() { self.value(operand) } else { self.coarse_value(operand) }
    }

    /// A comparison whose result is kept. Of unknown objects, that need not be a `bool`.
    pub fn comparison_value(
        &mut self,
        first: &Expr,
        rest: &[(Comparator, Expr)],
        span: Span,
    ) -> Value {
        let site = TestSite { span, calls: self.context.calls_made };
        let mut left = self.compared(first, &rest[0].1);
        let other = match rest {
            [(how, right)] if !matches!(how, Comparator::In | Comparator::NotIn) => {
                let right =
                    self.preserving(&mut left, right.effects, span, |it| it.coarse_value(right));
                let is_identity = matches!(how, Comparator::Is | Comparator::IsNot);
                if !is_identity && [left.kind, right.kind].contains(&Kind::Unknown) {
                    self.may_run_comparison(&left, &right, span);
                    self.may_raise(span);
                    return Value::object();
                }
                self.compare(&left, *how, &right, site)
            }
            _ => self.chain(left, rest, site),
        };
        self.truth_value(other, span)
    }

    fn chain(
        &mut self,
        mut left: Value,
        rest: &[(Comparator, Expr)],
        site: TestSite,
    ) -> Option<Flow> {
        let mut others = vec![];
        for (index, (how, right)) in rest.iter().enumerate() {
            if matches!(how, Comparator::In | Comparator::NotIn) {
                let other = self.membership(left, right, site);
                others.push(if *how == Comparator::In { other } else { self.switch(other) });
                left = Value::unknown();
                continue;
            }
            let value = self.preserving(&mut left, right.effects, right.span, |it| match index {
                0 if rest.len() == 1 => it.coarse_value(right),
                _ => it.value(right),
            });
            others.push(self.compare(&left, *how, &value, site));
            left = value;
        }
        self.join(others, site.span)
    }

    pub fn compare(
        &mut self,
        a: &Value,
        how: Comparator,
        b: &Value,
        site: TestSite,
    ) -> Option<Flow> {
        let span = site.span;
        match how {
            Comparator::Equal | Comparator::Is => self.equal(a, b, how == Comparator::Is, site),
            Comparator::NotEqual | Comparator::IsNot => {
                let other = self.equal(a, b, how == Comparator::IsNot, site);
                self.switch(other)
            }
            _ => {
                let a = self.present(a.clone(), "TypeError", span);
                let b = self.present(b.clone(), "TypeError", span);
                let sums = a.integer().zip(b.integer());
                if let Some(test) = sums.and_then(|(a, b)| integers::comparison(how, a, b)) {
                    return self.fork(test, span);
                }
                self.check_operands(&a, &b, span);
                self.unknown_comparison(&a, &b, site)
            }
        }
    }

    /// An unknown call may return what makes a comparison go either way.
    fn unknown_comparison(&mut self, a: &Value, b: &Value, site: TestSite) -> Option<Flow> {
        self.may_run_comparison(a, b, site.span);
        match [a, b].iter().any(|it| matches!(it.detail, Detail::Choice)) {
            true => self.guess(UnknownKind::Call, site.span),
            false => self.unknown_outcome(site),
        }
    }

    fn may_run_comparison(&mut self, a: &Value, b: &Value, span: Span) {
        let methods = ["__eq__", "__ne__", "__lt__", "__le__", "__gt__", "__ge__"];
        [a, b].into_iter().for_each(|operand| self.may_run_special(operand, &methods, span));
    }

    fn is_none(&mut self, value: &Value, site: TestSite) -> Option<Flow> {
        match &value.none {
            Some(none) => self.fork(at_least(none, 1), site.span),
            None => self.unknown_outcome(site),
        }
    }

    fn equal(&mut self, a: &Value, b: &Value, is_identity: bool, site: TestSite) -> Option<Flow> {
        let span = site.span;
        for (a, b) in [(a, b), (b, a)] {
            if a.kind == Kind::Nothing {
                return self.is_none(b, site);
            }
        }
        for (a, b) in [(a, b), (b, a)] {
            if a.none.as_ref().is_some_and(|none| !none.is_zero()) {
                let present = self.is_none(a, site);
                let other = self.is_none(b, site);
                let both_none = self.switch(present);
                let a = Value { none: Some(Linear::default()), ..a.clone() };
                let unequal = self.equal(&a, b, is_identity, site);
                self.rejoin([both_none], span);
                return self.join([other, unequal], span);
            }
        }
        let is_text = a.kind == Kind::Sized(Sequence::Str) && a.kind == b.kind;
        let are_sequences = a.kind.is_built_in_sequence() && b.kind.is_built_in_sequence();
        let identities = a.integer().zip(b.integer()).or(a.symbol.as_ref().zip(b.symbol.as_ref()));
        let (test, is_enough) = match (identities, a.length().zip(b.length())) {
            (Some((x, y)), _) => {
                let are_bools = a.kind == Kind::Bool && b.kind == Kind::Bool;
                (Comparison::equal(x, y), !is_identity || are_bools)
            }
            (_, Some((x, y))) if are_sequences && (x.is_zero() || y.is_zero()) => {
                let are_lists = a.kind == Kind::Sized(Sequence::List) && a.kind == b.kind;
                (Comparison::equal(x, y), !is_identity && (is_text || are_lists))
            }
            _ => {
                if !is_identity && [a.kind, b.kind].contains(&Kind::Unknown) {
                    self.may_raise(span);
                }
                return if is_identity {
                    self.unknown_outcome(site)
                } else {
                    self.unknown_comparison(a, b, site)
                };
            }
        };
        let differing = self.fork(test, span);
        let other = if is_enough { None } else { self.unknown_outcome(site) };
        self.join([differing, other], span)
    }

    fn membership(&mut self, mut item: Value, container: &Expr, site: TestSite) -> Option<Flow> {
        let span = site.span;
        let is_followed =
            item.integer().is_some() || item.symbol.is_some() || item.kind == Kind::Nothing;
        let effects = container.effects;
        if is_followed
            && let Some(choices) =
                self.preserving(&mut item, effects, span, |it| it.choices(container))
        {
            let mut found = vec![];
            for choice in choices {
                let other = self.equal(&item, &choice, false, site);
                found.push(self.switch(other));
            }
            let found = self.join(found, span);
            return self.switch(found);
        }
        if item.kind.is_integer()
            && item.is_present()
            && let Some(range) =
                self.preserving(&mut item, effects, span, |it| it.range_call(container))
            && let Some(number) = item.integer()
        {
            return self.in_range(number, &range, span);
        }
        let container = self.value(container);
        let container = self.present(container, "TypeError", span);
        if container.kind.is_number() {
            self.may_throw("TypeError", span);
        } else if !container.kind.is_built_in_sequence() {
            // It may be an iterator, which runs code of this function.
            let is_captured = |place: &Place| place.is_captured;
            let may_run =
                self.heap.places.iter().any(is_captured) || self.frame().practices.maps_lazily;
            self.may_run_special(&container, &["__contains__", "__iter__", "__getitem__"], span);
            if may_run && !container.kind.is_sized() {
                self.heap.havoc_escaped(span);
            }
            self.may_raise(span);
        }
        self.may_run_special(&item, &["__eq__", "__hash__"], span);
        let holds_items = matches!(container.kind, Kind::Sized(Sequence::List | Sequence::Tuple));
        let empty = container
            .length()
            .filter(|_| holds_items)
            .and_then(|it| self.fork(at_least(it, 1), span));
        let other = self.unknown_outcome(site);
        self.join([empty, other], span)
    }

    /// The items of a short display or constant. Nothing is evaluated if it is neither.
    pub fn choices(&mut self, container: &Expr) -> Option<Vec<Value>> {
        match &container.kind {
            ExprKind::Display(Container::Tuple | Container::List | Container::Set, items)
                if items.len() <= CHOICE_LIMIT && !items.iter().any(Expr::is_starred) =>
            {
                Some(self.operands(&items.iter().collect::<Vec<_>>(), Self::value))
            }
            _ => match self.constant_named(container)? {
                Constant::Table { items: Some(items), .. } => {
                    Some(items.iter().map(|it| self.literal(it)).collect())
                }
                _ => None,
            },
        }
    }

    /// The arguments of `isinstance`, without a tuple of classes, which it only looks at.
    pub fn without_classes<'e>(&self, arguments: &'e [Argument]) -> &'e [Argument] {
        let is_class =
            |it: &Expr| matches!(self.referent(it), Referent::Class(_) | Referent::External(_));
        match arguments {
            [_, classes] if classes.value.items().is_some_and(|all| all.iter().all(is_class)) => {
                &arguments[..1]
            }
            _ => arguments,
        }
    }

    fn class_test(&mut self, arguments: &[Argument], site: TestSite) -> Option<Flow> {
        let values: Vec<_> = self.passed_all(self.without_classes(arguments));
        if let ([value, ..], [_, Argument { value: classes, kind: ArgumentKind::Positional }]) =
            (&values[..], arguments)
        {
            let own = match value.kind {
                Kind::Int | Kind::Bool => "int",
                Kind::Sized(Sequence::Str) => "str",
                _ => return self.unknown_outcome(site),
            };
            let classes = classes.items().unwrap_or(std::slice::from_ref(classes));
            if let [_] = classes
                .iter()
                .filter(|class| self.referent(class).external() == Some(own))
                .collect::<Vec<_>>()[..]
                && (classes.len() == 1 || value.is_present())
            {
                let present = self.is_none(value, site);
                return self.switch(present);
            }
        }
        self.unknown_outcome(site)
    }
}

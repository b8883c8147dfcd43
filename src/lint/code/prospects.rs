//! What a search of a function could find at best, which decides how much it gets.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Assignment, Code, Flow, Place, Source, integer, is_constant, is_order, is_private};
use crate::python::project::Def;
use crate::python::syntax::*;
use crate::text::span::Span;

/// The longest chain of private callees whose prospects count for their caller.
const CALL_LIMIT: usize = 3;
/// The most public functions through which one private function is searched.
const CALLER_LIMIT: usize = 3;
/// The last names of calls that fail on nothing or on a step of zero.
const DEMANDING: &[&str] = &[
    "choice",
    "divmod",
    "fmean",
    "heappop",
    "max",
    "mean",
    "median",
    "min",
    "pop",
    "popleft",
    "randint",
    "randrange",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prospect {
    /// It has no operation that could fail.
    Nothing,
    /// Notes and errors, which a few runs show.
    Requirements,
    /// Warnings too.
    Slips,
}

impl<'p> Code<'p> {
    pub fn prospect(&self, def: Def<'p>) -> Prospect {
        self.prospects.get(def.name_span(), || self.own_prospect(&self.flow(def)))
    }

    /// Whether it is among the first public callers of a private function in which a slip may lie.
    pub fn is_way_in(&self, def: Def<'p>) -> bool {
        let ways_in = self.ways_in.get_or_init(|| {
            let mut callers: FxHashMap<Span, usize> = FxHashMap::default();
            let mut is_wanted = |callee: Def| {
                let count = callers.entry(callee.name_span()).or_default();
                *count += 1;
                *count <= CALLER_LIMIT
            };
            let public = def.module.defs().filter(|it| !is_private(*it));
            let wanted = public.filter(|it| {
                self.private_callees(*it).into_iter().filter(|it| is_wanted(*it)).count() > 0
            });
            wanted.map(Def::name_span).collect()
        });
        ways_in.contains(&def.name_span())
    }

    /// The private and inner functions that it reaches, and in which a slip may lie.
    fn private_callees(&self, def: Def<'p>) -> Vec<Def<'p>> {
        let mut found = vec![def];
        let mut start = 0;
        for _ in 0..CALL_LIMIT {
            for caller in std::mem::replace(&mut start, found.len())..found.len() {
                for &callee in self.local_callees(found[caller]).iter() {
                    if is_private(callee) && !found.contains(&callee) {
                        found.push(callee);
                    }
                }
            }
        }
        found.into_iter().skip(1).filter(|it| self.prospect(*it) == Prospect::Slips).collect()
    }

    /// The functions of its own file that it calls or returns.
    fn local_callees(&self, def: Def<'p>) -> Rc<[Def<'p>]> {
        self.callees.get(def.name_span(), || {
            let flow = self.flow(def);
            let called = flow.calls().map(|(_, callee, _)| callee).chain(flow.returned());
            let mut found: Vec<_> =
                called.filter_map(|it| Some(self.local_callee(def, it)?.def)).collect();
            found.dedup();
            found.into()
        })
    }

    /// Whether it calls itself, or calls a function that calls it.
    fn is_recursive(&self, def: Def<'p>) -> bool {
        self.local_callees(def).iter().any(|&it| it == def || self.local_callees(it).contains(&def))
    }

    fn own_prospect(&self, flow: &Flow<'p>) -> Prospect {
        if self.is_recursive(flow.def) {
            return Prospect::Slips;
        }
        let may_read_unbound = flow.may_read_unbound();
        let of_statement = |statement: &&'p Stmt| match &statement.kind {
            StmtKind::While(..) => Prospect::Slips,
            StmtKind::Continue if may_read_unbound => Prospect::Slips,
            StmtKind::Assert(test, _) if self.is_of_own_numbers(flow, test) => {
                Prospect::Requirements
            }
            StmtKind::Assign { targets, value: Some(value), .. }
                if targets[0].items().is_some() && value.items().is_none() =>
            {
                self.of_fixed_need(flow, value, targets[0].items().map_or(0, <[Expr]>::len) as i64)
            }
            _ => Prospect::Nothing,
        };
        let of_expression = |expr: &&'p Expr| self.of_expression(flow, expr);
        let all = flow
            .statements
            .iter()
            .map(of_statement)
            .chain(flow.expressions.iter().map(of_expression));
        let mut best = if may_read_unbound { Prospect::Requirements } else { Prospect::Nothing };
        for prospect in all {
            best = best.max(prospect);
            if best == Prospect::Slips {
                break;
            }
        }
        best
    }

    fn of_expression(&self, flow: &Flow<'p>, expr: &'p Expr) -> Prospect {
        match &expr.kind {
            ExprKind::Subscript(owner, index) => match &index.kind {
                ExprKind::Slice(bounds) => {
                    bounds[2].as_ref().map_or(Prospect::Nothing, |it| of_divisor(flow, it))
                }
                _ if let Some(at) = integer(index) => {
                    self.of_fixed_need(flow, owner, at.saturating_add(1).max(-at))
                }
                ExprKind::Literal(_) | ExprKind::FString(_) | ExprKind::Display(..) => {
                    Prospect::Nothing
                }
                _ if self.is_own_index(flow, owner, index) => Prospect::Nothing,
                _ if self.may_be_position(flow, index) => Prospect::Slips,
                _ if Place::of(owner).is_some_and(|it| flow.is_parameter(&it)) => {
                    Prospect::Requirements
                }
                _ => Prospect::Nothing,
            },
            ExprKind::Binary(Operator::Modulo, left, right)
                if matches!(left.kind, ExprKind::Literal(Literal::Str(_) | Literal::Bytes(_)))
                    || right.items().is_some() =>
            {
                Prospect::Nothing
            }
            ExprKind::Binary(operator, _, right) if operator.divides() => of_divisor(flow, right),
            ExprKind::Call(callee, arguments) => {
                match (callee.last_name(), &arguments[..], &callee.kind) {
                    (Some("range"), [_, _, step], _) => of_divisor(flow, &step.value),
                    (Some("pop" | "popleft"), _, ExprKind::Attribute(owner, _))
                        if Place::of(owner)
                            .is_some_and(|it| self.is_counted_out(flow, &it, expr.span)) =>
                    {
                        Prospect::Slips
                    }
                    (Some("pop" | "popleft"), _, ExprKind::Attribute(owner, _)) => {
                        self.of_fixed_need(flow, owner, 1)
                    }
                    (Some("max" | "min"), [_, _, ..], _) => Prospect::Nothing,
                    (Some(name), [first, ..], _) if DEMANDING.contains(&name) => {
                        self.of_fixed_need(flow, &first.value, 1)
                    }
                    _ => Prospect::Nothing,
                }
            }
            _ => Prospect::Nothing,
        }
    }

    /// For an operation that needs a sequence to have at least `need` items.
    fn of_fixed_need(&self, flow: &Flow<'p>, sequence: &'p Expr, need: i64) -> Prospect {
        let Some(place) = Place::of(sequence) else { return Prospect::Requirements };
        // The lengths on each side of `len(xs) > 1` are 1 and 2, and 2 falls short of a need of 3.
        let is_tested = |expr: &&Expr| match &expr.kind {
            ExprKind::Compare(first, rest) if is_order(rest[0].0) => {
                let (comparator, second) = &rest[0];
                let is_of = |side| {
                    self.measured(flow.def, side).and_then(Place::of).as_ref() == Some(&place)
                };
                let is_above = matches!(comparator, Comparator::Greater | Comparator::AtMost);
                let upper = match (integer(first), integer(second)) {
                    (_, Some(bound)) if is_of(first) => bound.saturating_add(is_above.into()),
                    (Some(bound), _) if is_of(second) => bound.saturating_add((!is_above).into()),
                    _ => return false,
                };
                upper == need - 1
            }
            _ => false,
        };
        if flow.expressions.iter().any(is_tested) || self.is_consumed(flow, &place) {
            Prospect::Slips
        } else {
            Prospect::Requirements
        }
    }

    /// Whether the place lies in a `for` whose number of turns comes from the sequence's own length.
    pub fn is_counted_out(&self, flow: &Flow<'p>, sequence: &Place, span: Span) -> bool {
        flow.statements_around(span).any(|statement| match &statement.kind {
            StmtKind::For(header, ..) => {
                let origins = self.origins(flow.def, &header.iterable);
                !origins.has_data
                    && origins.parameters.is_empty()
                    && origins.lengths == [sequence.clone()]
            }
            _ => false,
        })
    }

    /// Whether the function takes a sequence apart from one end, as in `text = text[1:]`.
    pub fn is_consumed(&self, flow: &Flow<'p>, place: &Place) -> bool {
        flow.assignments(place).iter().any(|assignment| match assignment.source {
            Source::Value(Expr { kind: ExprKind::Subscript(owner, index), .. }) => {
                index.is_slice() && Place::of(owner).as_ref() == Some(place)
            }
            Source::Item(Expr { kind: ExprKind::Call(_, arguments), .. }, None) => {
                arguments.iter().any(|it| Place::of(&it.value).as_ref() == Some(place))
            }
            _ => false,
        })
    }

    /// `xs[i]`, where only `range(len(xs))` or `enumerate(xs)` gives `i`, and `xs` is left alone.
    fn is_own_index(&self, flow: &Flow<'p>, sequence: &'p Expr, index: &'p Expr) -> bool {
        let Some((sequence, index)) = Place::of(sequence).zip(Place::of(index)) else {
            return false;
        };
        let runs_over = |assignment: &Assignment<'p>| match assignment.source {
            Source::Item(Expr { kind: ExprKind::Call(callee, arguments), .. }, position)
                if let [only] = &arguments[..] =>
            {
                let (name, whole) = match position {
                    None => ("range", self.measured(flow.def, &only.value)),
                    Some(_) => ("enumerate", Some(&only.value).filter(|_| position == Some(0))),
                };
                whole.and_then(Place::of).as_ref() == Some(&sequence)
                    && self.is_builtin(flow.def, callee, name)
            }
            _ => false,
        };
        let counters = flow.assignments(&index);
        !counters.is_empty() && counters.iter().all(runs_over) && !flow.may_shorten()
    }

    /// Whether a test is about numbers that the function itself works out.
    fn is_of_own_numbers(&self, flow: &Flow<'p>, test: &'p Expr) -> bool {
        let mut is_own = test.effects == Effects::None;
        test.each(&mut |part| {
            if is_own && part.last_name().is_some() {
                let origins = self.origins(flow.def, part);
                is_own =
                    !origins.has_data && (origins.has_counter || origins.parameters.is_empty());
            }
        });
        is_own
    }

    /// Whether it passes a counter, or a number that it has tested, to a callee that checks it.
    pub fn may_call_badly(&self, flow: &Flow<'p>) -> bool {
        let is_bounded = |argument: &Argument| {
            Place::of(&argument.value).is_some_and(|place| {
                let is_test = |it: &&Expr| {
                    matches!(&it.kind, ExprKind::Compare(first, rest) if is_order(rest[0].0) && integer(&rest[0].1).is_some() && Place::of(first).as_ref() == Some(&place))
                };
                let is_range = |it: &Assignment| {
                    matches!(it.source, Source::Item(Expr { kind: ExprKind::Call(_, bounds), .. }, None) if !bounds.is_empty() && bounds.iter().all(|it| is_constant(&it.value)))
                };
                flow.assignments(&place).iter().any(is_range) || (flow.is_parameter(&place) && flow.expressions.iter().any(is_test))
            })
        };
        let is_check = |statement: &Stmt| match &statement.kind {
            StmtKind::If(branches, _) => {
                matches!(branches[0].body[..], [Stmt { kind: StmtKind::Raise { .. }, .. }])
            }
            kind => matches!(kind, StmtKind::Assert(..)),
        };
        flow.calls().any(|(_, callee, arguments)| {
            callee.name().is_some()
                && self
                    .local_callee(flow.def, callee)
                    .is_some_and(|it| it.def.body().iter().any(is_check))
                && arguments.iter().any(is_bounded)
        })
    }

    /// Most subscripts by a name look up a key.
    fn may_be_position(&self, flow: &Flow<'p>, index: &'p Expr) -> bool {
        let is_count = |expr: &Expr| match &expr.kind {
            ExprKind::Call(callee, _) => matches!(
                callee.last_name(),
                Some(
                    "bisect_left"
                        | "bisect_right"
                        | "bisect"
                        | "enumerate"
                        | "find"
                        | "index"
                        | "len"
                        | "range"
                        | "reversed"
                )
            ),
            ExprKind::Binary(_, left, _) => {
                !matches!(left.kind, ExprKind::Literal(Literal::Str(_)))
            }
            _ => integer(expr).is_some(),
        };
        let Some(place) = Place::of(index) else { return is_count(index) };
        let is_compared = |expr: &&Expr| match &expr.kind {
            ExprKind::Compare(first, rest) if is_order(rest[0].0) => rest
                .iter()
                .map(|it| &it.1)
                .chain([&**first])
                .any(|it| Place::of(it).as_ref() == Some(&place)),
            _ => false,
        };
        let is_it = |expr: &Expr| Place::of(expr).as_ref() == Some(&place);
        let is_length = |expr: &&Expr| match &expr.kind {
            ExprKind::Binary(Operator::Multiply, items, count) => {
                items.items().is_some() && is_it(count)
            }
            ExprKind::Call(callee, bounds) if callee.last_name() == Some("range") => {
                bounds.iter().any(|it| is_it(&it.value))
            }
            _ => false,
        };
        self.assignments(flow.def, &place).iter().any(|(_, it)| match it.source {
            Source::Step(..) => true,
            Source::Value(value) | Source::Item(value, _) => is_count(value),
            Source::Stored(_) => false,
        }) || flow.expressions.iter().any(|it| is_compared(it) || is_length(it))
    }
}

fn of_divisor(flow: &Flow, divisor: &Expr) -> Prospect {
    let is_computed = |expr: &Expr| matches!(expr.kind, ExprKind::Binary(..) | ExprKind::Call(..));
    match Place::of(divisor) {
        _ if integer(divisor) == Some(0) => Prospect::Requirements,
        _ if is_constant(divisor) => Prospect::Nothing,
        Some(place) if flow.is_parameter(&place) && flow.assignments(&place).is_empty() => {
            let is_compared = |it: &&Expr| {
                matches!(it.kind, ExprKind::Compare(..)) && Place::all_in(it).contains(&place)
            };
            if flow.expressions.iter().any(is_compared) {
                Prospect::Slips
            } else {
                Prospect::Requirements
            }
        }
        Some(_) => Prospect::Slips,
        None if is_computed(divisor) => Prospect::Slips,
        None => Prospect::Requirements,
    }
}

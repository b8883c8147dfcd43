//! The grounds for a warning about a bound: a test that falls short, a declared size, a table.

use super::site::{Site, order_tests};
use crate::cfg::Operation;
use crate::lint::code::{Assignment, Place, Source, integer, is_constant};
use crate::lint::search::Failure;
use crate::python::eval::{Comparison, Datum, Operands};
use crate::python::project::Def;
use crate::python::syntax::*;
use crate::text::span::Span;

/// An overrun of a shorter sequence is a special case, and no slip.
const LEAST_LENGTH: usize = 2;

/// The test on the way here whose own boundary is the value that fails.
pub fn short_test(site: &Site, failure: &Failure) -> Option<Span> {
    // A test of one row's length speaks for all rows of a table.
    if failure.trial.is_ragged() {
        return None;
    }
    let links = site.guards().into_iter().flat_map(order_tests);
    let falls_short = |&(test, left, comparator, right): &(&Expr, _, Comparator, _)| {
        let is_of_link = |it: &&Comparison| it.is_last && test.span.contains(it.span);
        let mut made = failure.run.comparisons.iter().filter(is_of_link);
        made.any(|made| {
            is_at_boundary(made, comparator)
                && (is_about_fault(site, failure, (left, &made.left), right)
                    || is_about_fault(site, failure, (right, &made.right), left))
        })
    };
    links.into_iter().rev().find(falls_short).map(|(test, ..)| test.span)
}

/// Whether the outcome would be the other one if a side were one off.
fn is_at_boundary(made: &Comparison, comparator: Comparator) -> bool {
    let Some((left, right)) = whole(&made.left).zip(whole(&made.right)) else { return false };
    let slack = if matches!(comparator, Comparator::Less | Comparator::AtLeast) { -1 } else { 1 };
    left == right || left.checked_sub(right) == Some(slack)
}

fn whole(datum: &Datum) -> Option<i64> {
    match datum {
        Datum::Int(number) => number.to_i64(),
        Datum::Float(number) if *number == 0.0 => Some(0),
        _ => None,
    }
}

/// Whether `tested`, with its value, is the divisor, the sequence's length or the index.
fn is_about_fault<'p>(
    site: &Site<'_, 'p>,
    failure: &Failure,
    (tested, value): (&'p Expr, &Datum),
    bound: &'p Expr,
) -> bool {
    let (value, text) =
        (whole(value), |expr: &Expr| site.code.text(expr.span).trim_matches(['(', ')']));
    if matches!(failure.operation, Some(Operation::Divide | Operation::Step)) {
        return value == Some(0)
            && site.operand.is_some_and(|it| text(it) == text(tested))
            && is_constant(bound);
    }
    let length = match failure.fault().map(|it| &it.operands) {
        Some(Operands::Index { index, length, .. }) => {
            let is_next =
                index.to_i64().is_some_and(|it| it == *length as i64 || it == -1 - *length as i64);
            if !is_next {
                return false;
            }
            *length
        }
        Some(Operands::Unpack { wanted, found }) if found + 1 == *wanted => *found,
        Some(Operands::None) => 0,
        _ => return false,
    };
    let Some((sequence, container)) = site.subject.zip(site.container()) else { return false };
    match site
        .operand
        .filter(|it| integer(it).is_none() && failure.operation != Some(Operation::Empty))
    {
        None => {
            value == Some(length as i64)
                && is_constant(bound)
                && measured(site, tested).is_some_and(|it| text(it) == text(sequence))
        }
        Some(index) => {
            let (of_index, of_bound) = (site.origins(index), site.origins(bound));
            let is_bounded = of_bound.lengths.contains(&container)
                || (of_bound.is_constant()
                    && is_fixed(site, &container)
                    && integer(bound) != Some(0));
            is_bounded
                && length > 0
                && Place::all_in(tested).iter().any(|it| of_index.places.contains(it))
        }
    }
}

/// `xs` in `len(xs)`, or in the only value of a variable.
fn measured<'p>(site: &Site<'_, 'p>, expr: &'p Expr) -> Option<&'p Expr> {
    match Place::of(expr).map(|place| site.flow.assignments(&place)) {
        Some([only]) if let Source::Value(value) = only.source => {
            site.code.measured(site.def, value)
        }
        _ => site.code.measured(site.def, expr),
    }
}

/// Whether it is a table that the code itself writes out, and that never grows.
fn is_fixed(site: &Site, container: &Place) -> bool {
    let is_table = |value: &Expr| match &value.kind {
        ExprKind::Binary(Operator::Multiply, ..) => is_constant(value),
        ExprKind::Literal(_) => true,
        _ => value.items().is_some_and(|items| !items.is_empty()),
    };
    let assignments = site.code.assignments(site.def, container);
    let mut values = assignments.iter().map(|(_, it)| it.source);
    match site.subject.filter(|it| Place::of(it).is_some()) {
        None => false,
        Some(_) if site.flow.is_parameter(container) => false,
        Some(table) if assignments.is_empty() => {
            site.code.constant(site.def, table).is_some_and(|(_, it)| is_table(it))
        }
        Some(_) => {
            assignments.len() == 1
                && values.all(|it| matches!(it, Source::Value(value) if is_table(value)))
        }
    }
}

/// Whether a counter that nothing bounds runs past the end of a table of the code's own.
pub fn overruns_table(site: &Site, failure: &Failure) -> bool {
    let Some((index, container)) = site.operand.zip(site.container()) else { return false };
    let origins = site.origins(index);
    let is_given =
        |place: &Place| failure.trial.calls().iter().any(|it| it.argument(&place.root).is_some());
    let is_free = origins.has_counter
        && !origins.has_data
        && origins.lengths.is_empty()
        && !origins.parameters.iter().any(is_given);
    is_free
        && failure.is_ordinary()
        && (is_fixed(site, &container) || never_wraps(site, index, &container))
}

/// A ring: the constructor makes the slots, and the methods only ever advance the index.
fn never_wraps(site: &Site, index: &Expr, container: &Place) -> bool {
    let Some((cursor, (_, class))) = Place::of(index).zip(site.code.receiver(site.def)) else {
        return false;
    };
    let only_advances =
        site.code.assignments(site.def, &cursor).iter().all(|(def, it)| match it.source {
            Source::Step(operator, _) => operator == Operator::Add,
            _ => site.code.constructor(class) == Some(*def),
        });
    let is_allocated = site.code.assignments(site.def, container).iter().any(|(_, it)| {
        matches!(
            it.source,
            Source::Value(Expr { kind: ExprKind::Binary(Operator::Multiply, ..), .. })
        )
    });
    // A guard on another count shows that the author means the slots to be used again.
    let guards = site.guards();
    let is_guarded =
        !guards.is_empty() && guards.iter().all(|it| !Place::all_in(it).contains(&cursor));
    cursor.attribute.is_some() && only_advances && is_allocated && is_guarded
}

/// The bound of a `while` that reads data up to a size which was only declared.
pub fn declared_size<'p>(site: &Site<'_, 'p>, failure: &Failure) -> Option<Span> {
    let (index, container) = site.operand.zip(site.container())?;
    let Some(Operands::Index { kind, .. }) = failure.fault().map(|it| &it.operands) else {
        return None;
    };
    let is_measured = |expr: &&Expr| {
        site.code.measured(site.def, expr).and_then(Place::under).as_ref() == Some(&container)
    };
    if failure.has_choices()
        || site.flow.expressions.iter().any(is_measured)
        || !site.code.is_given(site.def, &container)
    {
        return None;
    }
    let cursors = Place::all_in(index);
    let is_declared = |bound: &&'p Expr| {
        let origins = site.origins(bound);
        let is_scaled = origins.places.iter().flat_map(|it| site.flow.assignments(it)).any(|it| {
            matches!(
                it.source,
                Source::Value(Expr {
                    kind: ExprKind::Binary(Operator::Multiply | Operator::ShiftLeft, ..),
                    ..
                })
            )
        });
        let is_of_arguments = !origins.parameters.is_empty() && is_scaled;
        origins.lengths.is_empty()
            && !origins.has_position
            && (is_of_arguments || (origins.has_data && kind.starts_with("byte")))
    };
    let tests =
        site.flow.whiles_around(site.span).flat_map(|(_, header)| order_tests(&header.test));
    let mut bounds = tests.filter(|(_, left, comparator, _)| {
        matches!(comparator, Comparator::Less | Comparator::AtMost)
            && Place::all_in(left).iter().any(|it| cursors.contains(it))
    });
    bounds.find(|(.., bound)| is_declared(bound)).map(|(.., bound)| bound.span)
}

/// Whether the index is the code's own work, so that an overrun is no fault of the data.
pub fn may_be_slip(site: &Site, failure: &Failure) -> bool {
    let Some(container) = site.container() else { return false };
    match site.operand.filter(|it| integer(it).is_none()) {
        Some(index) => {
            let origins = site.origins(index);
            let is_foreign = !origins.parameters.is_empty() || !origins.lengths.is_empty();
            let is_related = !is_foreign
                || origins.lengths.contains(&container)
                || follows_sizes(site, &container);
            let is_own = origins.lengths.contains(&container);
            let is_moved_here = |it: &Place| {
                site.flow.assignments(it).iter().any(|it| matches!(it.source, Source::Step(..)))
            };
            // Another method has moved the cursor, and it is for the caller to stop in time.
            let is_left_over =
                Place::of(index).is_some_and(|it| it.attribute.is_some() && !is_moved_here(&it));
            // `if axis < 0: axis += ndim` leaves the index the caller's.
            let is_normalised = Place::of(index)
                .is_some_and(|it| site.flow.is_parameter(&it) && is_moved_here(&it))
                && site.flow.loops().all(|it| !it.span.contains(site.span));
            // A cursor that starts far past the end, or a default that was too short, is a requirement.
            let is_at_end =
                is_foreign || origins.has_position || failure.overrun().is_none_or(|it| it <= 1);
            let is_default = failure.trial.formal(&container.root).is_some_and(|it| it.is_optional)
                && failure.trial.calls().iter().all(|it| it.argument(&container.root).is_none())
                && !failure.trial.calls().iter().all(|it| it.arguments.is_empty());
            let is_fixed_need =
                !(is_foreign || origins.has_position || origins.places.iter().any(is_moved_here));
            let is_callers = [
                origins.has_data,
                !is_at_end,
                is_default && !is_own,
                is_left_over,
                is_normalised,
                is_fixed_need && site.code.is_given(site.def, &container),
            ]
            .contains(&true);
            let is_convincing = (is_own && origins.has_counter) || !failure.has_choices();
            let is_ordinary = failure.length().is_none_or(|it| it >= LEAST_LENGTH)
                || (failure.length() == Some(1) && counts_own_items(site));
            !is_callers && is_convincing && !origins.is_constant() && is_related && is_ordinary
        }
        None if failure.operation == Some(Operation::Pop) => {
            !failure.has_choices() && site.code.is_counted_out(&site.flow, &container, site.span)
        }
        // A function that tests for the end of what it consumes has missed a place.
        None => {
            let is_tested = |statement: &&Stmt| match &statement.kind {
                StmtKind::If(branches, _) => {
                    branches.iter().any(|it| tests_for_end(site, &it.test, &container))
                }
                StmtKind::While(header, _) => tests_for_end(site, &header.test, &container),
                _ => false,
            };
            failure.operation == Some(Operation::Subscript)
                && site.subject.is_some_and(|it| Place::of(it).is_some())
                && site.code.is_consumed(&site.flow, &container)
                && site.flow.statements.iter().any(is_tested)
        }
    }
}

/// Whether the index is a counter that only the sequence's own length bounds.
pub fn counts_own_items(site: &Site) -> bool {
    site.operand.zip(site.subject.and_then(Place::of)).is_some_and(|(index, sequence)| {
        let origins = site.origins(index);
        let is_plain =
            origins.has_counter && !origins.has_position && origins.parameters.is_empty();
        is_plain
            && origins.lengths == [sequence]
            && site.flow.whiles_around(site.span).next().is_none()
    })
}

/// Whether the sizes of the arguments settle the length. If contents or an object's history do,
/// the length is a size of its own, and an index from elsewhere is a requirement on it.
fn follows_sizes(site: &Site, container: &Place) -> bool {
    let is_append = |it: &Assignment| site.flow.expression_at(it.span).is_some();
    let grows = site.flow.assignments(container).iter().any(is_append);
    let is_sized = |(def, assignment): &(Def, Assignment)| match assignment.source {
        Source::Value(value) => match &value.kind {
            ExprKind::Comprehension(inner) => inner.clauses.iter().all(|it| it.filters.is_empty()),
            ExprKind::Call(callee, _) => matches!(
                callee.last_name(),
                Some(
                    "bytearray"
                        | "copy"
                        | "deepcopy"
                        | "list"
                        | "lower"
                        | "sorted"
                        | "tuple"
                        | "upper"
                )
            ),
            ExprKind::Display(..) => container.attribute.is_none() && *def == site.def && grows,
            ExprKind::Attribute(..) => false,
            _ => true,
        },
        Source::Item(rows, _) => Place::of(rows).is_some(),
        _ => true,
    };
    let assignments = site.code.assignments(site.def, container);
    let owner = site.def.namespace().owner_of(&container.root).unwrap_or(site.def);
    (site.code.flow(owner).is_parameter(container) || !assignments.is_empty())
        && assignments.iter().all(is_sized)
}

fn tests_for_end(site: &Site, test: &Expr, container: &Place) -> bool {
    match &test.kind {
        ExprKind::Not(inner) | ExprKind::Compare(inner, _) if test.span != inner.span => {
            let inner =
                site.code
                    .measured(site.def, inner)
                    .or(matches!(test.kind, ExprKind::Not(_)).then_some(inner));
            inner.is_some_and(|it| tests_for_end(site, it, container))
        }
        ExprKind::And(left, right) | ExprKind::Or(left, right) => {
            [left, right].iter().any(|it| tests_for_end(site, it, container))
        }
        _ => Place::of(test).as_ref() == Some(container),
    }
}

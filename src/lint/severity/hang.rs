//! Tells a hang from a loop that is meant to go on: a server, a wait, an endless generator.

use super::site::{Site, order_tests};
use crate::lint::code::{Assignment, Flow, Place, Source, integer, is_constant, own_name};
use crate::lint::inputs::Term;
use crate::lint::search::Failure;
use crate::python::eval::{Hang, HangKind, Proof};
use crate::python::syntax::*;

/// The last names of calls that let another thread or process get on.
const WAITING: &[&str] = &["acquire", "join", "poll", "select", "sleep", "wait"];

/// Those of calls that give nothing, for ever, at the end of their data.
const READING: &[&str] = &["read", "readline", "recv"];

/// Whether the author means the loop to go on until something else happens.
pub fn is_meant(site: &Site, failure: &Failure) -> bool {
    // The attribute that `__getattr__` misses is one that subclasses supply.
    if own_name(site.def).is_some_and(|name| &**name == "__getattr__") {
        return true;
    }
    let StmtKind::While(header, _) = &site.statement.kind else {
        return failure.hang().is_some_and(|hang| {
            hang.kind == HangKind::Loop && (hang.yields || !hang.unfollowed.is_empty())
        });
    };
    if failure.hang().is_some_and(|hang| hang.kind == HangKind::Recursion) {
        return false;
    }
    let (flow, tests) = (&*site.flow, exit_tests(&site.flow, site.statement));
    let compares = tests.iter().any(|test| !order_tests(test).is_empty());
    let places: Vec<Place> = tests.iter().flat_map(|test| Place::all_in(test)).collect();
    let in_loop = |place: &Place| {
        flow.assignments(place).iter().filter(|it| site.statement.span.contains(it.span))
    };
    let is_assigned = places.iter().any(|place| in_loop(place).next().is_some());
    // `while True: ...; if once: break` goes on by the caller's choice.
    let is_flag = |test: &&Expr| match &test.kind {
        ExprKind::Not(inner) => Place::of(inner).is_some(),
        ExprKind::Compare(_, rest) => matches!(rest[0].0, Comparator::Is | Comparator::IsNot),
        _ => Place::of(test).is_some(),
    };
    if failure.hang().is_some_and(|hang| has_lost_its_exit(site, hang)) {
        return false;
    }
    if is_constant(&header.test) && tests.iter().all(is_flag) && !is_assigned {
        return true;
    }
    let Some(hang) = failure.hang() else {
        return flow.expressions.iter().any(|it| {
            site.statement.span.contains(it.span)
                && matches!(
                    it.kind,
                    ExprKind::Yield(_) | ExprKind::YieldFrom(_) | ExprKind::Await(_)
                )
        });
    };
    if hang.yields && failure.is_example {
        return false;
    }
    if !hang.has_way_out
        || (hang.yields && (hang.proof == Proof::Diverges || !(compares || is_assigned)))
    {
        return true;
    }
    // While a generator is suspended, others may change the attributes that it tests.
    if hang.yields && !is_assigned && places.iter().any(|it| it.attribute.is_some()) {
        return true;
    }
    // A future yields itself until its scheduler has completed it.
    let receiver = site.code.receiver(site.def).map(|(name, _)| name);
    let yields_itself = |it: &&Expr| matches!(&it.kind, ExprKind::Yield(Some(value)) if value.name().is_some() && value.name() == receiver);
    if hang.yields && flow.expressions.iter().any(yields_itself) {
        return true;
    }
    // `while count is None or i < count: yield` is endless on request.
    if hang.yields && matches!(header.test.kind, ExprKind::Or(..)) {
        return true;
    }
    let is_cursor = |place: &Place| {
        let starts_at_number =
            |it: &Assignment| matches!(it.source, Source::Value(value) if integer(value).is_some());
        in_loop(place).any(|it| matches!(it.source, Source::Step(..)))
            || (place.attribute.is_none()
                && compares
                && flow.assignments(place).iter().any(starts_at_number))
    };
    let is_own_local = |place: &Place| place.attribute.is_none() && in_loop(place).next().is_some();
    let is_idle =
        header.body.iter().all(|it| matches!(it.kind, StmtKind::Pass | StmtKind::Continue))
            && places.iter().any(|it| {
                it.attribute.is_some() || site.def.namespace().owner_of(&it.root) != Some(site.def)
            })
            && !compares;
    if hang.unfollowed.is_empty() {
        return is_idle;
    }
    let is_stepped = |place: &Place| in_loop(place).any(|it| matches!(it.source, Source::Step(..)));
    match (calls_any(site, hang, WAITING), places.iter().any(is_cursor)) {
        // A loop that waits is at fault only if it tests a count that it never steps.
        (true, has_cursor) => !has_cursor || places.iter().any(is_stepped),
        (false, has_cursor) => !has_cursor && !places.iter().any(is_own_local),
    }
}

/// A loop with no way out is no server if it only computes, and the function has more to do.
fn has_lost_its_exit(site: &Site, hang: &Hang) -> bool {
    let (flow, span) = (&site.flow, site.statement.span);
    let is_in_try = flow.statements_around(span).any(|it| matches!(it.kind, StmtKind::Try(_)));
    let is_followed = |block: &[Stmt]| {
        block.iter().position(|it| it.span == span).is_some_and(|at| at + 1 < block.len())
    };
    let mut has_sequel = is_followed(site.def.body());
    for outer in flow.statements_around(span) {
        outer.each_part(&mut |part| {
            has_sequel |= matches!(part, Part::Block(block) if is_followed(block))
        });
    }
    let promises_result = site.def.syntax().and_then(|it| it.returns.as_ref()).is_some_and(|it| {
        !matches!(it.last_name(), Some("NoReturn" | "Never"))
            && !matches!(it.kind, ExprKind::Literal(_))
    });
    let waits = |it: &&Expr| span.contains(it.span) && matches!(it.kind, ExprKind::Await(_));
    !(hang.has_way_out || hang.yields || is_in_try || flow.expressions.iter().any(waits))
        && hang.unfollowed.is_empty()
        && (has_sequel || promises_result)
}

/// Whether each round makes an unknown call with one of these last names.
fn calls_any(site: &Site, hang: &Hang, names: &[&str]) -> bool {
    callees(site, hang).any(|callee| callee.last_name().is_some_and(|it| names.contains(&it)))
}

/// Those of the calls that each round makes, and that are not followed.
fn callees<'p>(site: &Site<'_, 'p>, hang: &Hang) -> impl Iterator<Item = &'p Expr> {
    hang.unfollowed.iter().filter_map(|&span| {
        match &site.code.flow_around(span)?.expression_at(span)?.kind {
            ExprKind::Call(callee, _) => Some(&**callee),
            _ => None,
        }
    })
}

/// The loop's own test, and those of the branches in it that hold a way out.
pub fn exit_tests<'p>(flow: &Flow<'p>, repeated: &'p Stmt) -> Vec<&'p Expr> {
    let inside = || flow.statements.iter().filter(|it| repeated.span.contains(it.span));
    let is_exit = |it: &&&Stmt| {
        matches!(it.kind, StmtKind::Break | StmtKind::Return(_) | StmtKind::Raise { .. })
    };
    let exits: Vec<_> = inside().filter(is_exit).map(|it| it.span).collect();
    let mut tests = Vec::new();
    for statement in inside() {
        match &statement.kind {
            StmtKind::While(header, _) if statement.span == repeated.span => {
                tests.push(&header.test)
            }
            StmtKind::If(branches, _) if exits.iter().any(|it| statement.span.contains(*it)) => {
                tests.extend(branches.iter().map(|it| &it.test));
            }
            _ => {}
        }
    }
    tests.retain(|test| !is_constant(test));
    tests
}

/// Whether a hang is worth a warning. Python ends a recursion on a negative argument at once, and
/// says why. Unknown values may be blamed only beside ordinary arguments, for a loop on a counter
/// or at the end of some data.
pub fn counts(site: &Site, failure: &Failure) -> bool {
    let (mut has_negative, mut meets_unknowns) = (false, !failure.run.suppositions.is_empty());
    failure.trial.each_term(&mut |term| {
        meets_unknowns |= *term == Term::Opaque;
        has_negative |=
            matches!(term, Term::Int(..0)) || matches!(term, Term::Float(it) if *it < 0.0);
    });
    if failure.hang().is_some_and(|it| it.kind == HangKind::Recursion) {
        return !has_negative && !meets_unknowns;
    }
    // A function of the project that could not be run may well refuse what the loop gives it.
    let is_own = |callee: &Expr| {
        callee.name().is_some()
            && site.code.project.resolve(site.def.namespace(), callee).is_project_code()
    };
    if failure.hang().is_some_and(|hang| callees(site, hang).any(is_own)) {
        return false;
    }
    if failure.trial.spoils_default() || failure.trial.guesses_negative_item() {
        return false;
    }
    let is_counter = |side: &Expr| {
        side.name().and(Place::of(side)).is_some_and(|it| !site.flow.assignments(&it).is_empty())
    };
    let mut links = exit_tests(&site.flow, site.statement).into_iter().flat_map(order_tests);
    let is_at_end = failure.hang().is_some_and(|hang| calls_any(site, hang, READING));
    let places: Vec<Place> =
        exit_tests(&site.flow, site.statement).into_iter().flat_map(Place::all_in).collect();
    let is_given_number = |place: &Place| {
        site.flow.is_parameter(place)
            && matches!(failure.trial.argument(&place.root), Some(Term::Int(_)))
            && site
                .flow
                .assignments(place)
                .iter()
                .all(|it| matches!(it.source, Source::Step(_, step) if is_constant(step)))
    };
    let is_on_counter = links.any(|(_, left, _, right)| is_counter(left) || is_counter(right))
        || !places.is_empty() && places.iter().all(is_given_number);
    // A flag or an object that the loop replaces may come from an unknown, as in `node = node.next`.
    let is_replaced = |place: &Place| {
        let mut in_loop =
            site.flow.assignments(place).iter().filter(|it| site.statement.span.contains(it.span));
        let may_be_unknown = |value: &Expr| match &value.kind {
            ExprKind::Subscript(owner, _) => {
                Place::of(owner).is_none_or(|it| !site.code.is_consumed(&site.flow, &it))
            }
            _ => true,
        };
        in_loop.any(|it| matches!(it.source, Source::Value(value) if may_be_unknown(value)))
            && !site.code.is_consumed(&site.flow, place)
    };
    match failure.has_choices() {
        true => failure.is_ordinary() && (is_on_counter || is_at_end),
        false => !meets_unknowns || is_on_counter || is_at_end || !places.iter().any(is_replaced),
    }
}

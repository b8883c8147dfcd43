//! Calls whose constant arguments are sure to make the callee go wrong.

use super::code::{Code, Flow, is_constant};
use super::inputs::{Term, Trial};
use super::search::{Failure, Runner};
use super::severity::{self, Site};
use crate::arith::Budget;
use crate::cfg::Operation;
use crate::check::Check;
use crate::python::syntax::*;
use crate::text::span::Span;

/// A longer constant is data for the callee to work on, and costs many steps.
const LONGEST_ARGUMENT: usize = 40;

/// A call, with the failure of that call alone.
pub struct SureCall {
    pub span: Span,
    pub failure: Failure,
}

/// Each call is run with its constants, and with opaque values for its other arguments. A run that
/// supposes nothing of those speaks for all that they could be.
pub fn sure_calls<'p>(
    code: &Code<'p>,
    runner: &Runner<'p>,
    flow: &Flow<'p>,
    budget: &Budget,
) -> Vec<SureCall> {
    let failure_of = |source: String| {
        let run = runner.run_without_choices(&source, budget);
        Failure::of(&Trial::of(Term::Source(source.into())), run).ok()
    };
    let judge = |(call, callee, arguments): (&'p Expr, &'p Expr, &'p [Argument])| {
        let written = |keeps: fn(&Expr) -> bool| {
            let argument = |it: &Argument| {
                let value = if keeps(&it.value) { code.text(it.value.span) } else { "..." };
                it.keyword().map_or(value.to_owned(), |name| format!("{name}={value}"))
            };
            format!(
                "{}({})",
                code.text(callee.span),
                arguments.iter().map(argument).collect::<Vec<_>>().join(", ")
            )
        };
        let failure = is_candidate(code, flow, callee, arguments)
            .then(|| failure_of(written(is_short_constant)))??;
        let is_sure = !severity::asserts_falsehood(arguments, &failure) && !failure.run.reads_shared_state
            && failure.operation != Some(Operation::RaiseNotImplemented)
            // A refusal may turn on what was supposed, or on a class that is only modelled.
            && !(matches!(failure.check, Check::Assert | Check::Raise)
                && (!failure.run.suppositions.is_empty() || failure.fault().is_some_and(|it| it.exception == "TypeError")))
            && (failure.check == Check::Termination || !may_be_caught(flow, call.span))
            && !severity::is_expected(code, call.span)
            && !severity::is_meant_unless_raise(&Site::of(code, &failure)?, &failure)
            // A callee that fails whatever it is given is meant to, or has an error of its own.
            && !failure_of(written(|it| matches!(it.kind, ExprKind::Literal(Literal::Bool(_) | Literal::None)))).is_some_and(|it| it.is_at(&failure));
        is_sure.then_some(SureCall { span: call.span, failure })
    };
    flow.calls().filter_map(judge).collect()
}

fn is_short_constant(expr: &Expr) -> bool {
    expr.span.end - expr.span.start <= LONGEST_ARGUMENT && is_constant(expr)
}

/// Numbers and empty values are what callees most often refuse. Other constants are not worth
/// reading another file for.
fn is_candidate<'p>(
    code: &Code<'p>,
    flow: &Flow<'p>,
    callee: &'p Expr,
    arguments: &[Argument],
) -> bool {
    let constants = || arguments.iter().map(|it| &it.value).filter(|it| is_short_constant(it));
    let is_bound = |expr: &Expr| match &expr.kind {
        ExprKind::Literal(Literal::Int(_) | Literal::Float(_)) | ExprKind::Unary(..) => true,
        _ => expr.is_empty_sequence(),
    };
    let is_data = |expr: &Expr| {
        !matches!(
            expr.kind,
            ExprKind::Literal(Literal::Bool(_) | Literal::None | Literal::Ellipsis)
        )
    };
    let mut root = callee;
    while let ExprKind::Attribute(owner, _) = &root.kind {
        root = owner;
    }
    let is_global = |name: &Name| {
        flow.def.module.scope().binds(name) && flow.def.namespace().owner_of(name).is_none()
    };
    constants().any(is_data)
        && !arguments.iter().any(Argument::is_unpacked)
        && root.name().is_some_and(is_global)
        && if constants().any(is_bound) {
            code.callee(flow.def, callee)
        } else {
            code.local_callee(flow.def, callee)
        }
        .is_some()
}

/// Whether a handler or a context manager may catch what the code raises, or it runs only later.
pub fn may_be_caught(flow: &Flow, span: Span) -> bool {
    let catches = |statement: &Stmt| match &statement.kind {
        StmtKind::Try(parts) => {
            !parts.handlers.is_empty() && parts.body.iter().any(|it| it.span.contains(span))
        }
        kind => matches!(kind, StmtKind::With { .. }),
    };
    let is_deferred = |expr: &&Expr| {
        expr.span.contains(span)
            && (matches!(expr.kind, ExprKind::Lambda(_)) || expr.as_generator().is_some())
    };
    flow.statements_around(span).any(catches) || flow.expressions.iter().any(is_deferred)
}

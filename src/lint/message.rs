//! Puts a graded failure into words.

use super::code::Code;
use super::prover::Explanation;
use super::search::Failure;
use super::severity::{Graded, Reason, Site};
use crate::check::diagnostic::{Diagnostic, Label, Witness};
use crate::check::subject::quote;
use crate::check::{Ground, Quoted, Wording};
use crate::python::eval::{Comparison, Datum, Hang, HangKind, Operands, Proof, Verdict};
use crate::python::project::Def;
use crate::text::span::Span;

/// More suppositions than this are summed up.
const SUPPOSITION_LIMIT: usize = 6;

/// `entry` is the function that the witness calls.
pub fn diagnostic<'p>(
    code: &Code<'p>,
    entry: Def<'p>,
    graded: &Graded,
    explanation: Explanation,
) -> Diagnostic {
    let Graded { failure, reason } = graded;
    let Wording { claim, label, advice } = wording(code, failure);
    let Explanation { condition, requirement, guard, mut labels, cause } = explanation;
    let claim_with_condition = match &condition {
        Some(condition) => format!("{claim} when {condition}"),
        None => claim.clone(),
    };
    let (span, message, help) = match *reason {
        Reason::SureCall(call) => {
            let verb = if failure.operation.is_none() { "hang" } else { "fail" };
            let callee = code.def_around(failure.span).map_or("", |def| &def.definition.name);
            labels = vec![
                Label { span: call, text: format!("leads to `{callee}`") },
                Label { span: failure.span, text: claim_with_condition },
            ];
            let help = requirement.map(|it| format!("pass arguments for which `{it}`"));
            (call, format!("{} is sure to {verb}", quote(code.text(call))), help)
        }
        _ => {
            let opening = match reason {
                Reason::EveryCall if entry.definition.is_top_level() => claim,
                Reason::EveryCall => format!("in every call, {claim}"),
                Reason::Warning(Ground::WheneverReached, _) => {
                    format!("{claim} whenever it is reached")
                }
                _ if condition.is_some() => {
                    claim_with_condition + keeping_defaults(failure, ", as")
                }
                Reason::Warning(Ground::Example, _) => {
                    format!("{claim} in an example of the docstring")
                }
                Reason::Warning(Ground::Slip, _) => format!("{claim} for some input of every size"),
                _ if keeping_defaults(failure, "").is_empty() => {
                    format!("{claim} for some arguments")
                }
                _ => claim + keeping_defaults(failure, ""),
            };
            let detail = cause.or_else(|| detail(code, failure)).map(|it| format!(": {it}"));
            labels.extend(ground_label(*reason));
            labels.extend(call_label(entry, failure));
            labels.retain(|it| it.span != failure.span);
            labels.push(Label { span: failure.span, text: label.to_owned() });
            let help = match requirement.filter(|_| guard.is_some()) {
                Some(it) => format!("{advice}, or start the function with `assert {it}`"),
                None => advice.to_owned(),
            };
            (failure.span, opening + &detail.unwrap_or_default(), Some(help))
        }
    };
    Diagnostic {
        function: code.def_around(span).map(|def| def.definition.name.clone()),
        labels,
        help,
        guard: guard.filter(|_| span == failure.span),
        witness: Some(witness(entry, failure)),
        ..Diagnostic::new(span, reason.severity(), failure.check.name(), message)
    }
}

fn wording(code: &Code, failure: &Failure) -> Wording {
    let operand = Site::of(code, failure).and_then(|site| site.operand);
    (failure.check.rule().wording)(&Quoted {
        operation: failure.operation,
        is_recursion: failure.hang().is_some_and(|it| it.kind == HangKind::Recursion),
        code: quote(code.text(failure.span)),
        operand: operand.map(|it| quote(code.text(it.span))),
    })
}

/// The words for a hang whose witness gives no parameter another value than its default.
fn keeping_defaults(failure: &Failure, lead: &str) -> &'static str {
    match (failure.operation.is_none() && failure.trial.keeps_defaults(), lead.is_empty()) {
        (false, _) => "",
        (true, true) => " with the default arguments",
        (true, false) => ", as with the default arguments",
    }
}

/// What the run saw at the place.
fn detail(code: &Code, failure: &Failure) -> Option<String> {
    Some(match &failure.run.verdict {
        Verdict::Raised(fault) => match &fault.operands {
            Operands::Index { index, length, .. } => format!("index {index} at length {length}"),
            Operands::Unpack { wanted, found } if found < wanted => {
                format!("{found} for {wanted} targets")
            }
            _ => return None,
        },
        Verdict::Hangs(hang) if let Some(test) = stuck_test(failure, hang) => {
            let Comparison { span, left, right, .. } = test;
            format!("{} comes back to comparing {left} with {right}", quote(code.text(*span)))
        }
        Verdict::Hangs(hang) => match (hang.kind, hang.proof) {
            (HangKind::Loop, Proof::SameState) => "it comes back to the same state",
            (HangKind::Recursion, Proof::SameState) => "it calls itself with the same arguments",
            (_, Proof::Diverges) => "it moves away from every test that would end it",
        }
        .to_owned(),
        _ => return None,
    })
}

/// The last comparison of numbers in the header of a loop that comes back to the same state.
fn stuck_test<'f>(failure: &'f Failure, hang: &Hang) -> Option<&'f Comparison> {
    let is_of_numbers =
        |it: &Comparison| matches!((&it.left, &it.right), (Datum::Int(_), Datum::Int(_)));
    let is_such = |it: &&Comparison| it.is_last && hang.span.contains(it.span) && is_of_numbers(it);
    let repeats = (hang.kind, hang.proof) == (HangKind::Loop, Proof::SameState);
    failure.run.comparisons.iter().find(is_such).filter(|_| repeats)
}

fn ground_label(reason: Reason) -> Option<Label> {
    let Reason::Warning(ground, Some(span)) = reason else { return None };
    let text = match ground {
        Ground::ShortTest => "this test lets the faulty value through",
        Ground::DeclaredSize => "this bound is never compared with the length",
        Ground::OrdinaryCount => "this is 0 for an ordinary count",
        Ground::SkippedBinding => "every turn may skip the binding here",
        _ => return None,
    };
    Some(Label { span, text: text.to_owned() })
}

/// The entry's call that leads to a fault in another function.
fn call_label(entry: Def, failure: &Failure) -> Option<Label> {
    let is_inside = |span: &Span| entry.definition.span.contains(*span);
    let span =
        failure.stack.iter().copied().find(is_inside).filter(|_| !is_inside(&failure.span))?;
    Some(Label { span, text: "reached from here".to_owned() })
}

fn witness(entry: Def, failure: &Failure) -> Witness {
    let mut suppositions: Vec<_> = failure.run.suppositions.iter().collect();
    suppositions.sort_by_key(|it| !it.is_choice);
    let mut supposing: Vec<String> = Vec::new();
    for supposition in suppositions {
        if supposing.len() >= SUPPOSITION_LIMIT && !supposition.is_choice {
            supposing.push("the other calls that are not followed return".to_owned());
            break;
        }
        if !supposing.contains(&supposition.text) {
            supposing.push(supposition.text.clone());
        }
    }
    if failure.trial.lacks_object {
        supposing.push("the first `...` is an object of the class".to_owned());
    }
    if let Verdict::Unknown(reason) = &failure.run.verdict {
        supposing.push(format!("the proof stands in for the run, since {reason}"));
    }
    let is_notebook =
        entry.module.path().and_then(|it| it.extension()).is_some_and(|it| it == "ipynb");
    if is_notebook && entry.definition.is_top_level() {
        supposing.push("the cells run in order, as one script".to_owned());
    }
    let call = failure.trial.source();
    // Reading an attribute of an opaque value is no supposition of the run, but `Ellipsis` has none.
    if supposing.is_empty() && call.contains("...") {
        supposing.push("`...` has the attributes that the code reads".to_owned());
    }
    Witness { call, supposing }
}

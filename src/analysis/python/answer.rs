//! The answer for a function: its signature, its counters, and why it is not exact.

use crate::analysis::answer::{Standing, answer};
use crate::analysis::outcome::{Answer, Reason};
use crate::arith::Condition;
use crate::automaton::Tracking;
use crate::cfg::{NodeId, Supposed, Supposition, Unknown, UnknownKind};
use crate::check::Subject;
use crate::check::subject::quote;
use crate::synthesis::{Gap, Solution};
use indexmap::IndexSet;

/// `phrases` stand before `holds` and before `fails`.
pub fn of_function(subject: &Subject, solution: &Solution, phrases: (String, String)) -> Answer {
    let Subject { function, assumption, budget, .. } = subject;
    let standing =
        Standing { is_assumed: *assumption != Condition::TRUE, is_complete: solution.is_complete };
    Answer {
        name: function.name.clone(),
        span: function.name_span,
        signature: signature(subject),
        counter: Some(solution.counters.join(", ")).filter(|names| !names.is_empty()),
        supposing: suppositions(subject),
        reason: solution.regions.gap.as_ref().map(|gap| reason(subject, gap, solution.is_unrolled)),
        holds_phrase: phrases.0,
        fails_phrase: phrases.1,
        ..answer(&function.parameters, &solution.regions, standing, budget)
    }
}

/// Each once, in the order of the code.
fn suppositions(subject: &Subject) -> Vec<String> {
    let call = |span| quote(&format!("{}()", subject.files.text(span)));
    let sentence = |Supposition { what, span }: &Supposition| match what {
        Supposed::Returns => format!("{} returns", call(*span)),
        Supposed::SplitsText => format!("{} splits a string", call(*span)),
        Supposed::NotOverridden(method) => format!("{} is not overridden", quote(method)),
        Supposed::OverrideReturns(method) => {
            format!("an override of {} from outside the project returns", quote(method))
        }
    };
    let all: IndexSet<String> = subject.function.suppositions.iter().map(sentence).collect();
    all.into_iter().collect()
}

fn signature(subject: &Subject) -> String {
    let function = subject.function;
    if subject.is_top_level() {
        return function.name.clone();
    }
    let formals: Vec<&str> = function.formals.iter().map(|formal| formal.name.as_str()).collect();
    format!("{}({})", function.name, formals.join(", "))
}

fn reason(subject: &Subject, gap: &Gap, is_unrolled: bool) -> Reason {
    let named = |head: Option<NodeId>| {
        let header = head.and_then(|head| subject.function.loop_at(head)).map(|it| it.header);
        (header.map_or("a loop".to_owned(), |header| subject.quote(header)), header)
    };
    let (text, span) = match gap {
        Gap::Budget => ("budget spent".to_owned(), None),
        Gap::Unknown(unknown) => (dependence(subject, unknown), Some(unknown.span)),
        Gap::NoSummary(head) => {
            let (name, header) = named(*head);
            let caveat =
                if is_unrolled { ", so a bound may only mark how far it was unrolled" } else { "" };
            (format!("{name} has no exact summary{caveat}"), header)
        }
        Gap::NoRanking(head) => {
            let (name, header) = named(Some(*head));
            (format!("{name} is proved neither to end nor to go on for ever"), header)
        }
        Gap::Nonlinear => {
            ("a product or a quotient of variables has no exact condition".to_owned(), None)
        }
    };
    Reason { text, span }
}

fn dependence(subject: &Subject, unknown: &Unknown) -> String {
    let code = subject.quote(unknown.span);
    match (unknown.kind, &subject.tracking) {
        _ if unknown.span == subject.function.name_span => {
            "depends on a value that is not a parameter".to_owned()
        }
        (UnknownKind::Call | UnknownKind::Polled | UnknownKind::Value, _) => {
            format!("depends on {code}")
        }
        (UnknownKind::Unfollowed, _) => format!("{code} is not followed"),
        (UnknownKind::Iteration, _) => format!("depends on the number of items in {code}"),
        (UnknownKind::Exception, _) => format!("depends on whether {code} raises"),
        (UnknownKind::Changed, _) => format!("depends on what {code} changes"),
        (UnknownKind::Untracked, Tracking::Nothing) => {
            format!("the bare graph cannot tell the outcome of {code}")
        }
        (UnknownKind::Untracked, Tracking::Only(counter)) => {
            format!("{code} reads an untracked variable: only `{counter}` is tracked")
        }
        (UnknownKind::Untracked, Tracking::Everything) => {
            format!("{code} reads an untracked variable")
        }
    }
}

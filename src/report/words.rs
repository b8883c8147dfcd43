//! The words that several formats share.

use super::Source;
use crate::analysis::{Answer, AutomatonFacts, Severity, Valuation, Value};
pub use crate::wording::{is_unsafe, printable};

pub fn severity(severity: Severity) -> &'static str {
    match severity {
        Severity::Note => "note",
        Severity::Warning => "warning",
        Severity::Error => "error",
    }
}

/// `x = 0, len(xs) = 2`
pub fn valuation(valuation: &Valuation) -> String {
    let binding = |(name, value): &(String, Value)| match (name.strip_suffix(" is None"), value) {
        (Some(_), Value::Boolean(true)) => name.clone(),
        (Some(subject), Value::Boolean(false)) => format!("{subject} is not None"),
        (_, Value::Boolean(truth)) => format!("{name} = {}", if *truth { "True" } else { "False" }),
        (_, Value::Integer(integer)) => format!("{name} = {integer}"),
    };
    valuation.iter().map(binding).collect::<Vec<_>>().join(", ")
}

/// Why the answer is not exact, with the line at fault.
pub fn reason(source: &Source, answer: &Answer) -> Option<String> {
    let reason = answer.reason.as_ref()?;
    Some(match reason.span {
        Some(span) => format!("{} ({})", reason.text, source.position(span.start).in_words()),
        None => reason.text.clone(),
    })
}

pub fn inexactness(source: &Source, answer: &Answer) -> Option<String> {
    let with_reason = |reason| format!("not exact: {reason}");
    (!answer.exact).then(|| reason(source, answer).map_or("not exact".to_owned(), with_reason))
}

pub fn existence(facts: &AutomatonFacts) -> &'static str {
    match facts.valuation_exists {
        Some(true) => "a valuation exists for which the property holds",
        Some(false) => "no valuation exists for which the property holds",
        None => "undecided whether a valuation exists for which the property holds",
    }
}

pub fn signature(answer: &Answer) -> String {
    if answer.signature.is_empty() {
        format!("{}({})", answer.name, answer.parameters.join(", "))
    } else {
        answer.signature.clone()
    }
}

pub fn truth(truth: Option<bool>) -> &'static str {
    truth.map_or("undecided", |truth| if truth { "true" } else { "false" })
}

/// `1 file`, `2 files`
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

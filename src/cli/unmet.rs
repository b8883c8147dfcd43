//! Options that only all the inputs together can show to be mistaken.

use crate::analysis::{Counter, Emit, Failure, Outcome, Request, Scope};
use crate::report::Report;
use crate::span::{Mistake, Span};
use crate::wording::suggestion;

/// How many names a message lists.
const LISTED: usize = 12;

/// A file that lacks the names in `--assume` is left out, as a function is, if another has them.
pub fn excuse_assumption(reports: &mut [Report]) {
    if reports.iter().any(|report| report.outcome.seen.assumed_names) {
        let is_unfit =
            |failure: &Failure| matches!(failure, Failure::Option { flag: "--assume", .. });
        reports.iter_mut().for_each(|report| report.outcome.failures.retain(|it| !is_unfit(it)));
    }
}

/// Nothing is said if an input failed, since it may have had what the option asks for.
pub fn option(request: &Request, reports: &[Report]) -> Option<Failure> {
    let outcomes = || reports.iter().map(|report| &report.outcome);
    if outcomes().any(|outcome| !outcome.failures.is_empty()) {
        return emission(request, reports).filter(|_| outcomes().any(|o| !o.emitted.is_empty()));
    }
    let seen = |names: fn(&Outcome) -> &Vec<String>| {
        outcomes().flat_map(names).map(String::as_str).collect::<Vec<_>>()
    };
    let function = match &request.scope {
        Scope::Named(name) => unknown("--function", "function", name, seen(|o| &o.seen.functions)),
        _ => None,
    };
    let counter = match &request.counter {
        Counter::Named(name) => unknown("--counter", "counter", name, seen(|o| &o.seen.counters)),
        _ => None,
    };
    function.or(counter).or_else(|| emission(request, reports))
}

fn unknown(flag: &'static str, noun: &str, name: &str, known: Vec<&str>) -> Option<Failure> {
    if known.contains(&name) {
        return None;
    }
    let all = || (!known.is_empty()).then(|| format!("the {noun}s are {}", list(known.clone())));
    let help = suggestion(name, known.iter().copied()).or_else(all);
    Some(failure(flag, format!("there is no {noun} `{name}`"), help))
}

/// Only DOT can hold several graphs in one file.
fn emission(request: &Request, reports: &[Report]) -> Option<Failure> {
    let emitted = reports.iter().flat_map(|report| &report.outcome.emitted);
    let names: Vec<&str> = emitted.map(|emitted| emitted.name.as_str()).collect();
    let (message, help) = match (request.emit?, names.len()) {
        (_, 0) => ("there is no automaton to print".to_owned(), None),
        (_, 1) | (Emit::Dot, _) => return None,
        (_, several) => (
            format!("there are {several} automata, and the format holds one"),
            Some(format!("name one file, and one function with `--function`: {}", list(names))),
        ),
    };
    Some(failure("--emit", message, help))
}

fn list(mut names: Vec<&str>) -> String {
    names.sort_unstable();
    names.dedup();
    if names.len() > LISTED {
        names.splice(LISTED.., ["…"]);
    }
    names.join(", ")
}

fn failure(flag: &'static str, message: String, help: Option<String>) -> Failure {
    let mistake = Mistake { span: Span::default(), message, help };
    Failure::Option { flag, text: String::new(), mistake }
}

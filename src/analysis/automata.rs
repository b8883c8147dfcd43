//! Answers a request about an automaton.

use super::answer::answer;
use super::{Failure, Outcome, Question, Request};
use crate::arith::{Budget, Condition};
use crate::automaton::oca;
use crate::ltl::Formula;
use crate::python;
use crate::span::Mistake;
use crate::synthesis::synthesise;

pub fn analyse(text: &str, request: &Request) -> Outcome {
    solve(text, request).unwrap_or_else(|mistake| Failure::Input(mistake).into())
}

fn solve(text: &str, request: &Request) -> Result<Outcome, Mistake> {
    let mut automaton = oca::read(text)?;
    let formula = match &request.question {
        Question::Lint => return Ok(Outcome::default()),
        Question::Safety { names, .. } => Formula::safety(&names.join(",")),
        Question::Reach(labels) => Formula::reach(labels),
        Question::Buchi(labels) => Formula::buchi(labels),
        Question::CoBuchi(labels) => Formula::cobuchi(labels),
        Question::Ltl(text) => Formula::parse(text),
    }?;
    if let Some(text) = &request.assume {
        let assumed = python::condition(text, &automaton.parameters)?;
        automaton.assumption = Condition::All(vec![automaton.assumption, assumed]);
    }
    let regions = synthesise(&automaton, &formula, &Budget::new(request.budget));
    let answer = answer(&automaton.parameters, &regions, automaton.assumption != Condition::TRUE);
    Ok(Outcome { answers: vec![answer], ..Outcome::default() })
}

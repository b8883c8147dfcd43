//! Answers a request about an automaton.

use super::{Failure, Outcome, Request};
use crate::span::{Mistake, Span};

pub fn analyse(_text: &str, _request: &Request) -> Outcome {
    Failure::Input(Mistake::new(Span::default(), "this build cannot analyse an automaton")).into()
}

//! Answers a request about a file of sentences.

use super::{Failure, Outcome, Request};
use crate::span::{Mistake, Span};

pub fn analyse(_text: &str, _request: &Request) -> Outcome {
    Failure::Input(Mistake::new(Span::default(), "this build cannot analyse a file of sentences"))
        .into()
}

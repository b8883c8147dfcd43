//! `.pad` files: sentences of Presburger arithmetic with divisibility, one on each line.

mod parse;
mod syntax;
#[cfg(test)]
mod tests;
mod truth;

use crate::arith::{Budget, Int};
use crate::span::{Mistake, Span};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Verdict {
    /// `None` if the budget ran out.
    pub truth: Option<bool>,
    /// The outer variables of a true `exists` or a false `forall`.
    pub witness: Option<Vec<(String, Int)>>,
}

/// The places of the sentences in a text, without their comments and the space around them.
pub fn sentences(text: &str) -> impl Iterator<Item = Span> {
    let mut offset = 0;
    text.split_inclusive('\n').filter_map(move |line| {
        let code = line.split('#').next().unwrap_or_default().trim_end();
        let span = Span::new(offset + code.len() - code.trim_start().len(), offset + code.len());
        offset += line.len();
        (!code.is_empty()).then_some(span)
    })
}

/// Decides the sentence at `span` within a budget of `steps`.
pub fn decide(text: &str, span: Span, steps: u64) -> Result<Verdict, Mistake> {
    let sentence = parse::sentence(span.text(text));
    let verdict = sentence.and_then(|sentence| truth::verdict(&sentence, &Budget::new(steps)));
    verdict.map_err(|mistake| {
        let span = Span::new(span.start + mistake.span.start, span.start + mistake.span.end);
        Mistake { span, ..mistake }
    })
}

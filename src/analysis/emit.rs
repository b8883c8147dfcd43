//! Prints an automaton, or the formula for its violating runs, in place of an answer.

use super::Emit;
use super::automata::no_property;
use crate::automaton::{Automaton, draw, oca};
use crate::ltl::Formula;
use crate::span::{Mistake, Span};

/// Only `Emit::Smt2` needs the property and the budget.
pub fn text(
    format: Emit,
    name: &str,
    automaton: &Automaton,
    property: Option<&Formula>,
    budget: u64,
) -> Result<String, Mistake> {
    let refusal = |message: String| Mistake::new(Span::default(), message);
    match format {
        Emit::Oca => Ok(oca::write(automaton)),
        Emit::Dot => Ok(draw::dot(name, automaton)),
        Emit::Svg => draw::svg(automaton).map_err(|error| refusal(error.to_string())),
        Emit::Smt2 => {
            let _ = (property, budget);
            Err(no_property())
        }
    }
}

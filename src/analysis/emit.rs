//! Prints an automaton, or the formula for its violating runs, in place of an answer.

use super::property::no_property;
use crate::analysis::request::Emit;
use crate::arith::divisibility::{self, Fresh};
use crate::arith::{Budget, Spent, schedule};
use crate::automaton::{Automaton, draw, oca, product};
use crate::ltl::Formula;
use crate::synthesis::certificate::{Certifier, region_script};
use crate::synthesis::regions_of;
use crate::text::span::Mistake;

/// Only `Emit::Smt2` needs the property and the budget. A mistake is about the whole automaton.
pub fn text(
    format: Emit,
    name: &str,
    automaton: &Automaton,
    property: Option<&Formula>,
    budget: &Budget,
) -> Result<String, Mistake> {
    match format {
        Emit::Oca => Ok(oca::write(automaton)),
        Emit::Dot => Ok(draw::dot(name, automaton)),
        Emit::Svg => draw::svg(automaton).map_err(|error| Mistake::of_whole(error.to_string())),
        Emit::Smt2 => smt2(automaton, property.ok_or_else(no_property)?, budget),
    }
}

/// Certificates exist for the paper's automata alone. For any other, the formula is the region.
fn smt2(automaton: &Automaton, property: &Formula, budget: &Budget) -> Result<String, Mistake> {
    let spent = |Spent| Mistake::of_whole("the formula is too large").with_help("raise `--budget`");
    let violations = product(automaton, &property.negated(), budget).map_err(spent)?;
    if let Some(certifier) = Certifier::of(&violations) {
        return certifier.smt2(budget).map_err(spent);
    }
    let unwritten = |cause: &str| {
        Mistake::of_whole(format!(
            "there is no formula: this automaton is not a SOCAP, and {cause}"
        ))
    };
    let regions = regions_of(automaton, property, budget);
    if regions.gap.is_some() {
        return Err(unwritten("its runs could not be summed up within the budget"));
    }
    let mut fresh = Fresh::starting_at(automaton.counter());
    let region =
        divisibility::PadFormula::from_condition(&regions.fails.to_condition(), &mut fresh)
            .ok_or_else(|| unwritten("its region needs more than sums and divisibility"))?;
    let script = budget
        .reserved(schedule::WORDING, |part| region_script(&automaton.parameters, &region, part));
    Ok(format!("; Not a SOCAP: this is the solved region.\n{}", script.map_err(spent)?))
}

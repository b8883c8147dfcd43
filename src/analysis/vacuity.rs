//! Finds where a property holds only because no run is infinite. That is seldom what was meant.

use super::answer::MAX_INEXACT_CHARS;
use crate::arith::{Budget, schedule};
use crate::automaton::Automaton;
use crate::ltl::Formula;
use crate::region::RegionPrinter;
use crate::synthesis::{Decision, decide};
use crate::text::wording::cite;

/// Valuations at which the automaton has no infinite run, if it has been shown to have any such.
pub fn no_infinite_run(automaton: &Automaton, budget: &Budget) -> Option<String> {
    let mut automaton = automaton.clone();
    automaton.states.iter_mut().for_each(|state| state.is_transient = false);
    // Every infinite run violates `false`.
    let decision = budget.part(schedule::VACUITY, |part| decide(&automaton, &Formula::FALSE, part));
    let printer = RegionPrinter::new(&automaton.parameters);
    let region = budget.reserved(schedule::WORDING, |part| match &decision {
        Decision::Listed(regions) => {
            Some(printer.print_within(&regions.holds, MAX_INEXACT_CHARS, part).text)
        }
        Decision::Described(it) => {
            it.example.as_ref().map(|_| printer.print_described(&it.fails, &it.domain, part).0)
        }
    });
    region.filter(|region| region != "False")
}

/// What to tell a person about the `region` without infinite runs, given where the property holds.
pub fn remark(region: &str, holds: &str) -> String {
    match region == holds {
        true => "it holds only because no run is infinite".to_owned(),
        false if region.chars().count() > MAX_INEXACT_CHARS => {
            "for some valuations it holds only because no run is infinite".to_owned()
        }
        false => format!("when `{region}`, it holds only because no run is infinite"),
    }
}

/// A remark on the first state that the formula names and that has no transition.
pub fn dead_end(automaton: &Automaton, formula: &Formula) -> Option<String> {
    let mut has_transition = vec![false; automaton.states.len()];
    automaton.transitions.iter().for_each(|transition| has_transition[transition.from] = true);
    let labels = formula.labels();
    let is_named = |name: &String| labels.iter().any(|(label, _)| label == name);
    let (state, _) = automaton.states.iter().zip(has_transition).find(|(state, goes_on)| {
        !goes_on && (is_named(&state.name) || state.labels.iter().any(is_named))
    })?;
    Some(format!(
        "no run through {} counts, as it has no transition: give it a loop",
        cite(&state.name)
    ))
}

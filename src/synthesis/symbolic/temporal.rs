//! The paper's synthesis problems: for which valuations every infinite run satisfies a formula.

use super::bounds::Bounds;
use super::contract::contract;
use super::explore::{Effort, Method, explore};
use super::infinite::Infinite;
use super::moves::Move;
use crate::arith::{Budget, Budgeted, Set, schedule};
use crate::automaton::{Automaton, Product, product};
use crate::ltl::Formula;
use crate::synthesis::regions::{Gap, Regions, domain, plain_part, rest_of};

/// An open region with more cells than this would cost a later attempt more than it saves.
const MAX_OPEN_CELLS: usize = 6;

/// `holds` is where no infinite run violates the formula, and `fails` where some does.
pub fn synthesise(automaton: &Automaton, formula: &Formula, budget: &Budget) -> Regions {
    let work = || {
        let violations =
            budget.part(schedule::PRODUCT, |part| product(automaton, &formula.negated(), part))?;
        accepted(
            &violations,
            &domain(&automaton.parameters, &automaton.assumption, budget)?,
            budget,
        )
    };
    work().unwrap_or(Regions::undecided(Gap::Budget))
}

/// `fails` is where the product has an accepting run, and `holds` where it has none.
pub fn accepted(product: &Product, domain: &Set, budget: &Budget) -> Budgeted<Regions> {
    let system = contract(&product.automaton, &[], &|state| product.accepting[state], budget)?;
    let moves: Vec<&Move> = system.moves.iter().collect();
    let attempt = |asked: &Set, method, budget: &Budget| {
        let exploration = budget.part(schedule::EXPLORATION_OF_PRODUCT, |part| {
            explore(&system, &moves, system.start(asked), method, part)
        });
        let infinite = Infinite { system: &system, exploration: &exploration, method };
        let mut runs = budget.part(schedule::INFINITE_RUNS, |part| {
            infinite.runs(&|step| step.is_accepting, asked, part)
        });
        if !system.is_exact {
            runs = Bounds::at_most(runs.possible());
        }
        let holds = rest_of(asked, &runs.possible(), budget);
        let gap = if holds.is_ok() { Gap::NoSummary(None) } else { Gap::Budget };
        let gap = (!runs.is_exact() || holds.is_err()).then_some(gap);
        Regions { holds: holds.unwrap_or_default(), fails: runs.sure, gap }
    };
    // Invariants help where there are several variables, and go first where some loop is no
    // translation. A method that is listed twice runs again on the valuations that are still open.
    let [low, medium, high] = [Effort::Low, Effort::Medium, Effort::High].map(Method::Acceleration);
    let invariants = Method::Invariants;
    let methods: &[Method] = if !system.motions().iter().all(|motion| motion.is_translation()) {
        &[invariants, invariants, low, low, medium, high]
    } else if system.live.iter().any(|live| live.len() > 1) {
        &[low, low, invariants, medium, high]
    } else {
        &[low, low, medium, high]
    };
    let mut regions = budget.part(schedule::BRIEF_ATTEMPT, |it| attempt(domain, methods[0], it));
    regions.close_gap(domain, budget);
    for (&earlier, &method) in methods.iter().zip(&methods[1..]) {
        if !regions.is_cut_short() {
            break;
        }
        let open = budget.part(schedule::SHORTCUT, |part| open_valuations(&regions, domain, part));
        let open = open.ok().filter(|open| open.cells().len() <= MAX_OPEN_CELLS);
        if open.is_none() && method == earlier {
            continue;
        }
        let more = budget.part(schedule::FURTHER_ATTEMPT, |part| {
            attempt(open.as_ref().unwrap_or(domain), method, part)
        });
        regions.absorb(more, domain, budget);
    }
    Ok(regions.settled(budget))
}

/// A simple set that holds all that is not yet settled.
fn open_valuations(regions: &Regions, domain: &Set, budget: &Budget) -> Budgeted<Set> {
    rest_of(domain, &plain_part(&regions.holds.union(&regions.fails)), budget)
}

//! Lipshitz's procedure for one conjunction.
//!
//! Once every divisor is positive, either the variables have an order in which the system is
//! *increasing*, and then only a few primes can stand in the way of a solution; or some quotient
//! is bounded, and each of its values takes a variable away.

use super::order::{DivisorModule, Order, order};
use super::system::{Divisibility, System};
use super::{primes, quotients, relaxation, witness};
use crate::arith::{Budget, Budgeted, Linear, Valuation, schedule};

/// A solution, or `None` if there is none.
pub type Answer = Budgeted<Option<Valuation>>;

pub fn decide(mut system: System, budget: &Budget) -> Answer {
    let Some(trail) = system.simplify(budget)? else { return Ok(None) };
    let found = decide_simplified(system, budget)?;
    found.map(|point| trail.undo(point, budget)).transpose()
}

/// The first solution of any of the cases.
fn decide_any(cases: impl IntoIterator<Item = System>, budget: &Budget) -> Answer {
    cases.into_iter().find_map(|case| decide(case, budget).transpose()).transpose()
}

fn decide_simplified(system: System, budget: &Budget) -> Answer {
    let Some(guess) = relaxation::sample(&system, &[], budget)? else { return Ok(None) };
    if system.holds_at(&guess, budget)? {
        return Ok(Some(guess));
    }
    if !system.unsigned.is_empty() {
        return decide_any(split_signs(system, budget)?, budget);
    }
    let mut projected = system.clone();
    if projected.project(budget)? {
        let Some(point) = decide(projected, budget)? else { return Ok(None) };
        return pin_divisors(&system, &point, budget);
    }
    decide_signed(&system, &guess, budget)
}

fn decide_signed(system: &System, guess: &Valuation, budget: &Budget) -> Answer {
    let modules = DivisorModule::all_of(system, budget)?;
    let Some(ties) = witness::ties(system, &modules, budget)? else { return Ok(None) };
    let constants = modules.iter().filter_map(|m| Some((m.multiples.constant()?, &m.divisor)));
    // A constant that resists factoring is left to the bounded quotients below.
    if let Some((constant, divisor)) = constants.min()
        && let Ok(values) =
            budget.part(schedule::FACTORING, |budget| primes::divisors(constant, budget))
    {
        let cases = values.iter().map(|value| system.with_equation(divisor.plus(-value)));
        return decide_any(cases, budget);
    }
    match order(system, &modules, budget)? {
        Order::Increasing(layers) => witness::build(system, &layers, &ties, budget),
        Order::Stuck(ratios) => match pin_divisors(system, guess, budget)? {
            Some(point) => Ok(Some(point)),
            None => quotients::branch(system, ratios, budget),
        },
    }
}

/// Cases in which more divisors are known to be positive or zero.
fn split_signs(mut system: System, budget: &Budget) -> Budgeted<Vec<System>> {
    while let Some(divisor) = system.unsigned.first().map(|atom| atom.divisor.clone()) {
        if divisor.is_zero() {
            let sum = system.unsigned.remove(0).dividend;
            return Ok([sum.plus(-1), (-sum).plus(-1)].map(|b| with_bound(&system, b)).into());
        }
        budget.spend(system.cost())?;
        let can_be_less = relaxation::sample(&system, &[-&divisor], budget)?.is_some();
        if can_be_less {
            let [positive, negative] = [divisor.clone(), -&divisor].map(|d| signed(&system, d));
            return Ok(vec![positive, system.with_equation(divisor), negative]);
        }
        system = signed(&system, divisor);
    }
    Ok(vec![system])
}

fn with_bound(system: &System, bound: Linear) -> System {
    let mut system = system.clone();
    system.bounds.push(bound);
    system
}

/// The case in which `positive`, which is a divisor or its negative, is positive.
fn signed(system: &System, positive: Linear) -> System {
    let mut system = with_bound(system, positive.plus(-1));
    let negative = -&positive;
    let is_it = |atom: &mut Divisibility| atom.divisor == positive || atom.divisor == negative;
    let atoms = system.unsigned.extract_if(.., is_it);
    system.signed.extend(atoms.map(|atom| Divisibility { divisor: positive.clone(), ..atom }));
    system
}

/// A solution whose divisors are as at `point`, which makes the problem linear.
fn pin_divisors(system: &System, point: &Valuation, budget: &Budget) -> Answer {
    let mut pinned = system.clone();
    let divisors = system.signed.iter().map(|atom| &atom.divisor);
    pinned.equations.extend(divisors.map(|divisor| divisor.plus(-point.of(divisor))));
    decide(pinned, budget)
}

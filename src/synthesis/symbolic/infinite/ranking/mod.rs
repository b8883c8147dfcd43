//! Rules out infinite runs with ranking functions.
//!
//! Moves are split into groups that can all follow each other. A move that lowers a bounded
//! function, which no other in its group raises, is taken only finitely often. It is dropped, and
//! the rest is grouped again: that builds a lexicographic ranking. Where no function is found, the
//! run is cut into phases, and only its last phase needs a ranking.

mod guards;
mod phases;
mod templates;

use crate::arith::{Budget, Budgeted};
use crate::synthesis::symbolic::moves::Move;
use crate::synthesis::symbolic::system::TransitionSystem;
pub use guards::unranked as unranked_by_guards;

/// How many times a run may be cut into phases.
const MAX_PHASES: usize = 3;

/// The moves, perhaps narrowed, that a run might take for ever while it accepts infinitely often.
pub fn unranked(system: &TransitionSystem, moves: Vec<Move>, budget: &Budget) -> Vec<Move> {
    survivors(system, moves, MAX_PHASES, budget)
}

fn survivors(
    system: &TransitionSystem,
    moves: Vec<Move>,
    phases: usize,
    budget: &Budget,
) -> Vec<Move> {
    let of_group = |group: Vec<Move>| match smaller(system, &group, phases, budget) {
        Ok(Some(left)) => left,
        _ => group,
    };
    guards::unranked_groups(system, moves, budget).into_iter().flat_map(of_group).collect()
}

/// The survivors of one group, unless no argument applies to it.
fn smaller(
    system: &TransitionSystem,
    group: &[Move],
    phases: usize,
    budget: &Budget,
) -> Budgeted<Option<Vec<Move>>> {
    if let Some(rest) = templates::without_ranked(system, group, budget)? {
        return Ok(Some(survivors(system, rest, phases, budget)));
    }
    if phases == 0 {
        return Ok(None);
    }
    let of_phase = |phase| survivors(system, phase, phases - 1, budget);
    let split = phases::split(system, group, budget)?;
    Ok(split.map(|both| both.into_iter().flat_map(of_phase).collect()))
}

//! Recurrent sets (Gupta and others, 2008): configurations from each of which some move leads back
//! into the set, so that a run can stay in it for ever.

use super::ranking::unranked_by_guards;
use crate::arith::{Budget, Budgeted, Cell, Constraint, Kind, Rounding, Set, schedule};
use crate::automaton::StateId;
use crate::synthesis::symbolic::moves::{Moment, Move};
use crate::synthesis::symbolic::system::TransitionSystem;

/// How many times a set is cut down to what can stay in it, in the hope that it settles.
const MAX_ROUNDS: usize = 4;
/// A set with more cells than this is unlikely to settle.
const MAX_CELLS: usize = 16;
const LONGEST_CYCLE: usize = 4;
const MAX_CYCLES: usize = 12;
/// How many times the guard of one cycle is strengthened.
const MAX_STRENGTHENINGS: usize = 4;

type Configurations = Vec<(StateId, Cell)>;

/// From each of these some run takes accepting moves infinitely often.
pub fn recurrent(system: &TransitionSystem, moves: &[Move], budget: &Budget) -> Configurations {
    let part = schedule::ONE_RECURRENT_SET;
    if let Ok(Some(all)) = budget.part(part, |part| greatest(system, moves, part)) {
        return all;
    }
    let mut found = Vec::new();
    for cycle in budget.part(part, |part| cycles(moves, part)).unwrap_or_default() {
        let cell = budget.part(part, |part| closed(&cycle, MAX_STRENGTHENINGS, part));
        found.extend(cell.ok().flatten().map(|cell| (cycle.from, cell)));
    }
    found
}

/// Where the move can start and meet the `relation`, or some of that.
fn sources(relation: Cell, budget: &Budget) -> Budgeted<Vec<Cell>> {
    let Some(relation) = relation.nonempty(budget)? else { return Ok(Vec::new()) };
    let cells = relation.project(&|var| Moment::Next.has(var), Rounding::Inward, budget)?.cells;
    cells.into_iter().filter_map(|cell| cell.simplified(budget).transpose()).collect()
}

/// The greatest fixpoint of "can move into the set", if a few rounds come to it.
fn greatest(
    system: &TransitionSystem,
    moves: &[Move],
    budget: &Budget,
) -> Budgeted<Option<Configurations>> {
    let rejecting = moves.iter().filter(|step| !step.is_accepting);
    let rejecting = rejecting.map(|step| Move { is_accepting: true, ..step.clone() }).collect();
    if !unranked_by_guards(system, rejecting, budget).is_empty() {
        return Ok(None);
    }
    let mut states: Vec<StateId> = moves.iter().map(|step| step.from).collect();
    states.sort_unstable();
    states.dedup();
    let mut sets = vec![Set::everything(); states.len()];
    for _ in 0..=MAX_ROUNDS {
        let mut is_settled = true;
        for index in (0..states.len()).rev() {
            let mut staying = Set::default();
            for step in moves.iter().filter(|step| step.from == states[index]) {
                let targets = states.binary_search(&step.to).map_or(&[][..], |to| sets[to].cells());
                for target in targets {
                    let arrives = target.constraints().iter().map(|c| step.claim_after(c));
                    staying.extend(sources(step.guard.clone().with_all(arrives), budget)?);
                }
            }
            if !sets[index].is_within(&staying, budget)? {
                is_settled = false;
                sets[index] = staying.tidied(budget);
            }
            if sets[index].cells().len() > MAX_CELLS {
                return Ok(None);
            }
        }
        if is_settled {
            let each = |(state, set): (StateId, Set)| set.into_iter().map(move |it| (state, it));
            return Ok(Some(states.into_iter().zip(sets).flat_map(each).collect()));
        }
    }
    Ok(None)
}

/// The shortest cycles that start with an accepting move and take no move twice, as single moves.
fn cycles(moves: &[Move], budget: &Budget) -> Budgeted<Vec<Move>> {
    let starts = moves.iter().enumerate().filter(|(_, step)| step.is_accepting);
    let mut paths: Vec<(Vec<usize>, Move)> =
        starts.map(|(at, it)| (vec![at], it.clone())).collect();
    let mut cycles = Vec::new();
    while !paths.is_empty() && cycles.len() < MAX_CYCLES {
        let mut longer = Vec::new();
        for (taken, path) in paths {
            for (index, step) in moves.iter().enumerate().filter(|(_, it)| it.from == path.to) {
                // A cycle is found from the first of its accepting moves.
                let is_new = !taken.contains(&index) && (index > taken[0] || !step.is_accepting);
                if is_new && taken.len() < LONGEST_CYCLE && longer.len() < MAX_CYCLES {
                    let taken = [taken.as_slice(), &[index]].concat();
                    longer.extend(
                        path.then(step, budget)?.0.into_iter().map(|it| (taken.clone(), it)),
                    );
                }
            }
            cycles.extend((path.from == path.to).then_some(path));
        }
        paths = longer;
    }
    cycles.truncate(MAX_CYCLES);
    Ok(cycles)
}

/// A cell in which the cycle can start, and from which it can lead back. Where a turn may break a
/// constraint, the cycle is narrowed to the turns that do not lower its sum, or else that keep it.
fn closed(cycle: &Move, strengthenings: usize, budget: &Budget) -> Budgeted<Option<Cell>> {
    let Some(cell) = sources(cycle.guard.clone(), budget)?.into_iter().next() else {
        return Ok(None);
    };
    let turn = cycle.guard.and(&cell);
    let mut broken = Vec::new();
    for constraint in cell.constraints().iter().flat_map(Constraint::halves) {
        if !turn.implies(&cycle.claim_after(&constraint), budget)? {
            broken.push(constraint);
        }
    }
    if broken.is_empty() {
        return Ok(Some(cell));
    }
    let keeps = |constraint: &Constraint| cycle.claim_after(constraint);
    let never_lowers = |constraint: &Constraint| match constraint.kind {
        Kind::AtLeastZero => constraint.with_sum(cycle.after(&constraint.sum) - &constraint.sum),
        _ => keeps(constraint),
    };
    let ways: [&dyn Fn(&Constraint) -> Constraint; 2] = [&never_lowers, &keeps];
    for way in ways.into_iter().filter(|_| strengthenings > 0) {
        let narrower = cycle.with(turn.clone().with_all(broken.iter().map(way)));
        if let Some(cell) = closed(&narrower, strengthenings - 1, budget)? {
            return Ok(Some(cell));
        }
    }
    Ok(None)
}

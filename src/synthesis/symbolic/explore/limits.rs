//! The limits of the search in one component, by how its variables move.

use super::{Effort, Method};
use crate::arith::{Cell, Constraint, Kind, Var};
use crate::automaton::StateId;
use crate::synthesis::symbolic::accelerate::step_of;
use crate::synthesis::symbolic::bounds::Bounds;
use crate::synthesis::symbolic::motion::Motion;
use crate::synthesis::symbolic::moves::Move;
use crate::synthesis::symbolic::system::{Component, TransitionSystem};

/// The steps that a search may take for each cell that it is allowed to find.
const STEPS_PER_CELL: u64 = 6_000;
/// Single points are cheap, so this many of them do not count as cells.
const FREE_POINTS: usize = 130;
/// With the method of invariants, the search unrolls only so many turns of a loop that is no
/// translation.
const FIRST_TURNS: usize = 2;
/// The cells of a search that is not meant to unroll.
const FEW_CELLS: usize = 24;
/// The further cells that a search is allowed for each cell in which runs enter.
const CELLS_PER_ENTRY: usize = 4;

pub struct Limits {
    pub cells: usize,
    pub free_points: usize,
    /// The most moves from an entry.
    pub depth: usize,
    pub steps: u64,
    /// More effort would only unroll the loop further.
    pub is_effort_futile: bool,
}

impl Limits {
    pub fn of(
        system: &TransitionSystem,
        component: &Component,
        entries: &[(StateId, Bounds)],
        method: Method,
    ) -> Limits {
        let is_one_counter = component.states.iter().all(|&state| system.live[state].len() <= 1);
        let motion = Motion::of(system, component);
        // The cells that it may find at low, medium and high effort.
        let by_effort = match motion {
            Motion::Constant if is_one_counter => [1500, 4000, 10_000],
            Motion::Constant => [300, 2000, 6000],
            Motion::Parametric => [20, 120, 500],
            Motion::Coupled if has_constant_bound(component, entries) => [20, 120, 500],
            Motion::Coupled => [20, 120, 120],
            Motion::Polynomial if has_constant_bound(component, entries) => [300, 2000, 6000],
            Motion::Polynomial | Motion::Scaled => [12; 3],
            Motion::ScaledAndCounted => [16, 150, 150],
        };
        let (own, free_points) = match method {
            Method::Acceleration(effort) => (by_effort[effort as usize], FREE_POINTS),
            Method::ClosedForms | Method::Invariants => (FEW_CELLS, 0),
        };
        let is_shallow = method == Method::Invariants && !motion.is_translation();
        let depth = if is_shallow { FIRST_TURNS * component.states.len() } else { usize::MAX };
        let entered: usize = entries.iter().map(|(_, entry)| entry.cells().count()).sum();
        let cells = own + CELLS_PER_ENTRY * entered;
        let is_effort_futile = matches!(method, Method::Acceleration(_))
            && own == by_effort[Effort::High as usize]
            && !motion.is_translation();
        Limits { cells, free_points, depth, steps: cells as u64 * STEPS_PER_CELL, is_effort_futile }
    }
}

/// Whether constants are likely to bound the number of turns. Some test then reads only variables
/// that start at constants, and either these count by constants or all that changes starts at a
/// constant.
fn has_constant_bound(component: &Component, entries: &[(StateId, Bounds)]) -> bool {
    let cells = || entries.iter().flat_map(|(_, entry)| entry.cells());
    let starts_fixed = |var: Var| cells().all(|(cell, _)| is_fixed(cell, var));
    let is_concrete = component.changed().into_iter().all(starts_fixed);
    let bounds_turns = |step: &Move, test: &Constraint| {
        let counts = |var| step_of(step, var).is_some_and(|it| it.as_constant().is_some());
        test.kind == Kind::AtLeastZero
            && test.any_var(&|var| step.changes(var))
            && !test.any_var(&|var| !starts_fixed(var) || !is_concrete && !counts(var))
            && step
                .drift(&test.sum)
                .is_some_and(|drift| !drift.as_constant().is_some_and(|it| it.is_positive()))
    };
    component.inner.iter().any(|step| step.tests().any(|test| bounds_turns(step, test)))
}

/// Whether an equation gives the variable one value.
pub fn is_fixed(cell: &Cell, var: Var) -> bool {
    let mut equations = cell.constraints().iter().filter(|c| c.kind == Kind::Zero);
    equations.any(|c| c.sum.terms().len() == 1 && c.mentions(var))
}

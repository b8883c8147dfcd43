//! When a set of levels meets a target, as a condition on the parameters.

use super::levels::{Levels, PLATEAU, turns};
use super::targets::Target;
use crate::arith::{Budget, Budgeted, Cell, Constraint, Description, Linear, Range};
use crate::arith::{Int, Rounding, Set, Spent, Term, Var};

/// A closed form is kept if it is found in so many steps, and has so few cells.
const PROJECTION_STEPS: u64 = 6_000;
const MAX_CELLS: usize = 3;

/// A set of levels from which the value of the target has been subtracted. See
/// [`miss`](Self::miss).
pub struct MeetingCondition(Levels);

impl MeetingCondition {
    pub fn new(levels: &Levels, target: &Target) -> Option<MeetingCondition> {
        let Levels { level, guards } = levels.clone().guarded(target.conditions.iter().cloned())?;
        Some(MeetingCondition(Levels { level: level - &target.value, guards }))
    }

    /// How far the counter is from the target. It must be zero.
    pub fn miss(&self) -> &Linear {
        &self.0.level
    }

    pub fn has_parameters(&self) -> bool {
        self.0.guards.iter().chain([&self.0.level]).any(|sum| sum.any_var(&|var| var < PLATEAU))
    }

    /// The number of cycles that it turns.
    pub fn width(&self) -> usize {
        turns(&self.0.level).count()
    }

    /// Whether it is known to hold wherever `other` does.
    pub fn includes(&self, other: &MeetingCondition, budget: &Budget) -> Budgeted<bool> {
        self.0.includes(&other.0, budget)
    }

    /// The condition as constraints on the parameters and the turns.
    pub fn cell(&self) -> Cell {
        self.0.cell().with(Constraint::zero(self.0.level.clone()))
    }

    pub fn description(&self, budget: &Budget) -> Budgeted<Description> {
        let closed = budget.limited(PROJECTION_STEPS, |part| {
            let shadow = self.cell().project(&|var| var >= PLATEAU, Rounding::Inward, part)?;
            let is_short = shadow.is_exact && shadow.cells.len() <= MAX_CELLS;
            is_short.then(|| Set::from_iter(shadow.cells).tidied(part)).ok_or(Spent)
        });
        budget.spend(self.0.cost())?;
        closed.map(Description::Set).or_else(|Spent| self.searched().ok_or(Spent))
    }

    /// The condition as an existential over bounded ranges of turns. The equation determines the
    /// turns of one cycle. Those of a falling cycle are bounded by the start, and those of a rising
    /// one by the target.
    fn searched(&self) -> Option<Description> {
        let miss = self.miss();
        let order =
            |(var, period): &(Var, &Int)| (*var != PLATEAU, period.is_negative(), period.abs());
        let Some((solved, period)) = turns(miss).min_by_key(order) else {
            return Some(Description::Set(self.cell().into()));
        };
        let count = (solved != PLATEAU).then(|| Linear::from(solved).scaled(&period.abs()));
        let without_solved =
            |guard: &Linear| guard.add_scaled(&-guard.coefficient(solved).div_floor(period), miss);
        let bare = Levels { level: Linear::default(), guards: Vec::new() };
        let guards = bare.guarded(self.0.guards.iter().chain(&count).map(without_solved));
        let Some(Levels { mut guards, .. }) = guards else {
            return Some(Description::any([]));
        };
        if let Some(idle) = guards.iter().find_map(without_room) {
            let narrower = self.0.without(|var, _| var == idle);
            return narrower
                .map_or(Some(Description::any([])), |it| MeetingCondition(it).searched());
        }
        let outside = guards.extract_if(.., |guard| turns(guard).next().is_none());
        let outside = Cell::of(outside.map(Constraint::at_least_zero));
        let open = turns(miss).map(|(var, _)| var).filter(|&var| var != solved);
        let ranges = ranges(open.collect(), &mut guards)?;
        let rest = miss.without(&Term::Var(solved));
        let tests = guards.into_iter().map(Constraint::at_least_zero);
        let tests = tests.chain([Constraint::divides(period.abs().into(), rest)]).collect();
        let exists = Description::exists(ranges, tests);
        Some(Description::all([Description::Set(outside.into()), exists]))
    }
}

/// A cycle of which the guard allows no turn.
fn without_room(guard: &Linear) -> Option<Var> {
    let is_falling = |(_, period): (Var, &Int)| period.is_negative();
    let is_cap = turns(guard).filter(|turn| is_falling(*turn)).count() == guard.terms().len();
    turns(guard)
        .find(|(_, period)| is_cap && (guard.constant() + *period).is_negative())
        .map(|it| it.0)
}

/// A range for each of the turns, bounded by those before it. Guards that the ranges state are taken.
fn ranges(mut open: Vec<Var>, guards: &mut Vec<Linear>) -> Option<Vec<Range>> {
    let mut ranges = Vec::new();
    while !open.is_empty() {
        let caps = |guard: &&Linear| open.iter().all(|&var| !guard.coefficient(var).is_positive());
        let first_in = |guard: &Linear| {
            let capped = open.iter().filter(|&&var| guard.mentions(var));
            capped.min_by_key(|&&var| guard.coefficient(var)).map(|&var| (var, guard.clone()))
        };
        let (var, guard) = guards.iter().filter(caps).find_map(first_in)?;
        let room = guard.substitute(&|other| open.contains(&other).then(Linear::default));
        open.retain(|&other| other != var);
        if !guard.any_var(&|other| open.contains(&other)) {
            guards.retain(|own| *own != guard);
        }
        ranges.push(Range { var, step: -guard.coefficient(var), room });
    }
    Some(ranges)
}

//! Guesses quadratic equations from sample runs: Karr's method with monomials for variables.
//! Like any other candidate, a guess counts only once it is proved inductive.

use super::hull::AffineHull;
use crate::arith::{Budget, Budgeted, Cell, Constraint, Int, Kind, Linear, Valuation, Var};
use crate::automaton::StateId;
use crate::synthesis::symbolic::moves::{Moment, Move};
use crate::synthesis::symbolic::system::{Component, TransitionSystem};

const RUNS: usize = 24;
const MOVES_PER_STATE: usize = 8;
/// A run starts with each variable at one of `VALUES` numbers from `LEAST_VALUE` up, if the entry
/// allows.
const LEAST_VALUE: i64 = -3;
const VALUES: u64 = 23;
/// A run is dropped once a value has more bits, as they would slow the elimination.
const MAX_BITS: u64 = 12;
/// The most independent variables, and the most equations that enough points would leave.
const MAX_VARIABLES: usize = 8;
const MAX_EQUATIONS: usize = 6;

/// Whether some test equates products. Quadratic equations are seldom of use elsewhere.
pub fn are_wanted(system: &TransitionSystem) -> bool {
    let mut tests = system.moves.iter().flat_map(Move::tests);
    tests.any(|test| test.kind == Kind::Zero && test.sum.degree().is_some_and(|it| it > 1))
}

pub fn guess(
    system: &TransitionSystem,
    component: &Component,
    (start, entry): (StateId, &Cell),
    vars: &[Var],
    budget: &Budget,
) -> Budgeted<Vec<Constraint>> {
    let (mut random, mut samples) = (Random(1), Vec::new());
    for _ in 0..RUNS {
        let mut at = some_point(entry, vars, &mut random, budget)?.map(|point| (start, point));
        for _ in 0..MOVES_PER_STATE * component.states.len() {
            let Some((state, point)) = at else { break };
            at = successor(component, state, &point, &mut random, budget)?;
            samples.push((state, point));
        }
    }
    let mut equations = Vec::new();
    for &state in &component.states {
        let points: Vec<_> = samples.iter().filter(|it| it.0 == state).map(|it| &it.1).collect();
        let live = vars.iter().filter(|&&var| !system.is_dead(state, var));
        let mut terms: Vec<Linear> = live.map(|&var| var.into()).collect();
        let linear = hull(&terms, &points, budget)?;
        terms.retain(|term| !linear.determines(term));
        if terms.len() > MAX_VARIABLES {
            continue;
        }
        let pairs = (0..terms.len()).flat_map(|a| (0..=a).map(move |b| (a, b)));
        terms.extend(pairs.map(|(a, b)| terms[a].times(&terms[b])).collect::<Vec<_>>());
        let found: Vec<Constraint> = hull(&terms, &points, budget)?.equations().collect();
        if found.len() <= MAX_EQUATIONS {
            equations.extend(found);
        }
    }
    Ok(equations)
}

fn hull(terms: &[Linear], points: &[&Valuation], budget: &Budget) -> Budgeted<AffineHull> {
    let mut hull = points.first().map(|first| AffineHull::of(terms, first)).unwrap_or_default();
    for point in points {
        budget.spend(hull.size())?;
        hull.include(point);
    }
    Ok(hull)
}

/// A fixed sequence of numbers that looks random, so that every machine takes the same runs.
struct Random(u64);

impl Random {
    fn below(&mut self, count: u64) -> u64 {
        // Knuth's linear congruential generator, whose high bits are the good ones.
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) % count
    }
}

fn some_point(
    cell: &Cell,
    vars: &[Var],
    random: &mut Random,
    budget: &Budget,
) -> Budgeted<Option<Valuation>> {
    let mut cell = cell.clone();
    for &var in vars {
        let value = LEAST_VALUE + random.below(VALUES) as i64;
        let fixed = cell.clone().with(Constraint::zero(Linear::from(var).plus(-value)));
        cell = fixed.nonempty(budget)?.unwrap_or(cell);
    }
    Ok(cell.known_point().cloned())
}

fn successor(
    component: &Component,
    state: StateId,
    point: &Valuation,
    random: &mut Random,
    budget: &Budget,
) -> Budgeted<Option<(StateId, Valuation)>> {
    let mut steps: Vec<&Move> =
        component.inner.iter().copied().filter(|it| it.from == state).collect();
    budget.spend(4 * steps.len())?;
    steps.retain(|step| step.tests().all(|test| test.holds_at(point)));
    if steps.is_empty() {
        return Ok(None);
    }
    let step = steps[random.below(steps.len() as u64) as usize];
    let outcome = step.guard.substitute(&|var| Moment::Now.has(var).then(|| point.get(var).into()));
    let outcome = outcome.nonempty(budget)?;
    let Some(next) = outcome.as_ref().and_then(Cell::known_point) else { return Ok(None) };
    let mut after = point.clone();
    step.changed.iter().for_each(|&var| after.set(var, next.get(Moment::Next.of(var))));
    let is_small = after.iter().map(|(_, value)| value).all(|value| Int::bits(value) <= MAX_BITS);
    Ok(is_small.then_some((step.to, after)))
}

//! Finds a short formula by counterexample-guided synthesis: fit one to sample points, then prove
//! it right, or add the points where it is wrong and fit again. The result hardly depends on how
//! the region was cut into cells.

use super::atom::{Atom, Predicate};
use super::cost::Cost;
use super::fit::{FitStrategy, Fitter};
use super::formula::BoolExpr;
use super::line;
use super::mask::Mask;
use super::sides::{Sides, Validity};
use super::table::SampleTable;
use super::vocabulary::Vocabulary;
use crate::arith::{Budget, Budgeted, Int, Valuation, Var};

/// How deep `and` and `or` may nest. Every second level takes brackets, which CPython limits.
const MAX_HEIGHT: usize = 48;
/// How many cells of each side give a point to the first sample.
const SEEDS: usize = 16;
/// Once there is an answer, each wider search for a shorter one gets this many steps.
const IMPROVEMENT_STEPS: u64 = 12_000;
/// The searches for a shorter answer, each with the fewest atoms that make it worth trying.
const IMPROVEMENTS: [(FitStrategy, usize); 3] = [
    (FitStrategy::Discrepancies(1), 2),
    (FitStrategy::CaseSplit, 5),
    (FitStrategy::Discrepancies(2), 4),
];

/// The shortest formula that was proved right within the budget.
pub fn learn(sides: &Sides, budget: &Budget) -> Option<BoolExpr<Atom>> {
    let mut learner = Learner::new(sides, budget).ok()?;
    let (mut best, mut cost) =
        learner.next(Cost::MAX, FitStrategy::Discrepancies(0), budget).ok()??;
    for (strategy, atoms) in IMPROVEMENTS {
        if best.leaves().len() >= atoms
            && may_shrink(&best)
            && let Ok(Some(shorter)) =
                budget.limited(IMPROVEMENT_STEPS, |part| learner.next(cost, strategy, part))
        {
            (best, cost) = shorter;
        }
    }
    Some(best)
}

/// Whether a shorter formula is likely. The first search finds any formula of one atom, and a flat
/// list of up to three comparisons is seldom improved.
fn may_shrink(formula: &BoolExpr<Atom>) -> bool {
    let atoms = formula.leaves();
    let is_list =
        |atom: &&Atom| matches!(&atom.test, Predicate::Among(_, values) if values.len() > 1);
    formula.height() > 1 || atoms.len() > 3 || atoms.len() > 1 && atoms.iter().any(is_list)
}

struct Learner<'a> {
    sides: &'a Sides<'a>,
    table: SampleTable,
    /// The parameters that the vocabulary speaks of.
    vars: Vec<Var>,
}

impl<'a> Learner<'a> {
    fn new(sides: &'a Sides, budget: &Budget) -> Budgeted<Learner<'a>> {
        budget.spend(sides.cells().map(|cell| 4 * cell.constraints().len()).sum())?;
        let mut vocabulary = Vocabulary::of(sides);
        let representatives = line::representatives(sides, &mut vocabulary, budget)?;
        let tests = vocabulary.into_tests();
        let mut vars = Vec::new();
        tests
            .iter()
            .flat_map(|test| test.sums())
            .for_each(|sum| sum.each_var(&mut |v| vars.push(v)));
        vars.sort_unstable();
        vars.dedup();
        let mut learner = Learner { sides, table: SampleTable::new(tests, sides.scope), vars };
        for (point, is_inside) in representatives.iter().flatten() {
            learner.table.add(point, *is_inside, budget)?;
        }
        if representatives.is_none() {
            let cells = [&sides.inside, &sides.outside].map(|cells| cells.iter().take(SEEDS));
            for point in cells.into_iter().flatten().filter_map(|cell| cell.known_point()) {
                learner.sample(point, budget)?;
            }
        }
        Ok(learner)
    }

    /// A right formula that costs less than `limit`, and its cost.
    fn next(
        &mut self,
        limit: Cost,
        strategy: FitStrategy,
        budget: &Budget,
    ) -> Budgeted<Option<(BoolExpr<Atom>, Cost)>> {
        loop {
            let fitter = Fitter { table: &self.table, scope: self.sides.scope, budget };
            let fit = fitter.best(limit, strategy)?.filter(|fit| fit.height() <= MAX_HEIGHT);
            let Some(fit) = fit else { return Ok(None) };
            let formula = fit.map(&|literal| self.table.atom(literal));
            let counterexamples = match self.sides.verify(&formula, budget)? {
                Validity::Valid => return Ok(Some((formula, fit.cost()))),
                Validity::Refuted(points) => points,
                Validity::Undecided => return Ok(None),
            };
            let room = self.table.room();
            counterexamples.iter().try_for_each(|point| self.sample(point, budget))?;
            if self.table.room() == room {
                return Ok(None);
            }
        }
    }

    /// Adds a point, and its neighbours on the other side, which show where the border runs.
    fn sample(&mut self, point: &Valuation, budget: &Budget) -> Budgeted<()> {
        let point: Valuation = self.vars.iter().map(|&var| (var, point.get(var))).collect();
        let is_inside = self.sides.contains(&point);
        if !self.table.add(&point, is_inside, budget)? {
            return Ok(());
        }
        for (&var, step) in self.vars.iter().flat_map(|var| [(var, -1), (var, 1)]) {
            if self.table.room() < Mask::CAPACITY / 2 {
                break;
            }
            budget.spend(2 + self.sides.inside.len())?;
            let mut near = point.clone();
            near.set(var, point.get(var) + Int::new(step));
            if self.sides.scope.domain.contains(&near) && self.sides.contains(&near) != is_inside {
                self.table.add(&near, !is_inside, budget)?;
            }
        }
        Ok(())
    }
}

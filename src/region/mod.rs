//! Writes a set of parameter values as the short Python expression that a person would write.

mod abridge;
mod atom;
mod cost;
mod cover;
mod described;
mod expression;
mod fit;
mod formula;
mod learn;
mod line;
mod mask;
mod scope;
mod sides;
mod spell;
mod table;
#[cfg(test)]
mod tests;
mod transcribe;
mod vocabulary;

use self::atom::Atom;
use self::formula::BoolExpr;
use self::scope::ParameterScope;
use self::sides::Sides;
use self::transcribe::transcribe;
use crate::arith::{Budget, Budgeted, Cell, Set, schedule};
use crate::cfg::Parameter;

/// What each stage of shortening a region may take, however much of the budget is left.
const STEPS: u64 = 60_000;
const STEPS_PER_CELL: u64 = 500;
/// A region of more characters than this gets a second search, with `RETRY_FACTOR` times the steps.
const LONG: usize = 400;
const RETRY_FACTOR: u64 = 4;
/// A formula with more atoms than this may be longer than the cells themselves.
const FEW_ATOMS: usize = 5;

/// Parameter `i` is `Var(i)`, and no other variable may occur in what is printed.
pub struct RegionPrinter {
    scope: ParameterScope,
}

impl RegionPrinter {
    pub fn new(parameters: &[Parameter]) -> RegionPrinter {
        RegionPrinter { scope: ParameterScope::new(parameters) }
    }

    /// An expression that is true just on the set, within the domain of the parameters, and that
    /// raises nowhere. `complement` is the rest of that domain, if it is known.
    pub fn print(&self, set: &Set, complement: Option<&Set>, budget: &Budget) -> String {
        self.scope.spell(&self.formula(set, complement, budget))
    }

    /// Two sets that are each other's complement in the domain of the parameters.
    pub fn print_complements(&self, holds: &Set, fails: &Set, budget: &Budget) -> (String, String) {
        let formula = self.formula(holds, Some(fails), budget);
        (self.scope.spell(&formula), self.scope.spell(&formula.negated(&Atom::negated)))
    }

    fn formula(&self, set: &Set, complement: Option<&Set>, budget: &Budget) -> BoolExpr<Atom> {
        if set.is_empty() || complement.is_some_and(Set::is_empty) {
            return BoolExpr::constant(!set.is_empty());
        }
        let cells = set.cells().len() + complement.map_or(0, |rest| rest.cells().len());
        let steps = STEPS + STEPS_PER_CELL * cells as u64;
        let quick = self.search(set, complement, steps, schedule::TIDYING.of(steps), budget);
        if self.scope.spell(&quick).len() <= LONG {
            return quick;
        }
        let steps = schedule::SHORTER_FORMULA.at_most(RETRY_FACTOR * steps).of(budget.left());
        let thorough = self.search(set, complement, steps, steps, budget);
        self.scope.shorter(quick, thorough)
    }

    /// The shortest of a learned formula and of the covers of either side. Each cover gets
    /// `cover_steps`.
    fn search(
        &self,
        set: &Set,
        complement: Option<&Set>,
        steps: u64,
        cover_steps: u64,
        budget: &Budget,
    ) -> BoolExpr<Atom> {
        let scope = &self.scope;
        let cover = |mut cells: Vec<Cell>, others: Option<&[Cell]>| {
            // If the budget ends, the cells still cover the same set.
            budget.limited(cover_steps, |part| cover::grow(&mut cells, others, scope, part)).ok();
            let grown = transcribe(&cells, scope);
            let tidy = budget
                .limited(cover_steps, |part| cover::tidied(&Set::from_iter(cells), scope, part));
            scope.shorter(grown, transcribe(&tidy, scope))
        };
        let Ok(sides) = budget.limited(steps, |part| self.sides(set, complement, part)) else {
            return cover(budget.limited(steps, |part| cover::tidied(set, scope, part)), None);
        };
        let learned = budget.limited(steps, |part| learn::learn(&sides, part));
        if let Some(learned) = &learned
            && learned.leaves().len() <= FEW_ATOMS
        {
            return learned.clone();
        }
        let direct = cover(sides.inside.clone(), Some(&sides.outside));
        let negated = cover(sides.outside, Some(&sides.inside)).negated(&Atom::negated);
        let cells = scope.shorter(direct, negated);
        learned.into_iter().fold(cells, |cells, learned| scope.shorter(learned, cells))
    }

    fn sides(&self, set: &Set, complement: Option<&Set>, budget: &Budget) -> Budgeted<Sides<'_>> {
        let nonempty = |set: &Set| -> Budgeted<Vec<Cell>> {
            let cells = self.scope.guarded(set).into_iter();
            cells.filter_map(|cell| cell.nonempty(budget).transpose()).collect()
        };
        let inside = nonempty(set)?;
        let outside = match complement {
            Some(complement) => nonempty(complement)?,
            None => nonempty(&Set::from(self.scope.domain.clone()).minus(set, budget)?)?,
        };
        Ok(Sides { scope: &self.scope, inside, outside })
    }
}

//! Keeps the text of a region within a length, by printing only its plainest cells.

use super::RegionPrinter;
use super::atom::Atom;
use super::formula::BoolExpr;
use super::transcribe::transcribe;
use crate::arith::{Budget, Cell, Kind, Set, Var, schedule};

/// So many of the plainest cells are tried.
const MAX_CANDIDATES: usize = 64;
/// An equation makes a cell cover less, so each counts as this many more characters.
const EQUATION_PENALTY: usize = 20;

pub struct Printed {
    pub text: String,
    /// True just where `text` is false.
    pub negation: String,
    /// The set that `text` denotes, if that is less than was given.
    pub subset: Option<Set>,
}

impl RegionPrinter {
    /// As [`print`](Printer::print), but if that takes more than `most_chars` characters, a subset
    /// that does not. The subset is empty only if not even one valuation can be written so briefly.
    pub fn print_within(&self, set: &Set, most_chars: usize, budget: &Budget) -> Printed {
        let whole = self.formula(set, None, budget);
        if self.length(&whole) <= most_chars {
            return self.printed(&whole, None);
        }
        let cells = budget.part(schedule::TIDYING_RESULT, |part| set.clone().tidied(part));
        let mut subset = self.plainest(&cells, most_chars, budget);
        if subset.is_empty() {
            subset = self.plainest(&self.one_valuation(&cells, budget), most_chars, budget);
        }
        let shortest =
            self.scope.shorter(self.transcribed(&subset), self.formula(&subset, None, budget));
        // `shorter` counts bytes, of which a character can take several.
        let fitting = Some(shortest).filter(|formula| self.length(formula) <= most_chars);
        self.printed(&fitting.unwrap_or_else(|| self.transcribed(&subset)), Some(subset))
    }

    /// Takes cells greedily, the plainest first, while their text fits.
    fn plainest(&self, set: &Set, most_chars: usize, budget: &Budget) -> Set {
        let mut cells = set.cells().to_vec();
        cells.sort_by_cached_key(|cell| {
            let equations = cell.constraints().iter().filter(|it| it.kind == Kind::Zero).count();
            self.length(&self.transcribed(&cell.clone().into())) + EQUATION_PENALTY * equations
        });
        let mut subset = Set::default();
        for cell in cells.into_iter().take(MAX_CANDIDATES) {
            let wider = subset.union(&cell.clone().into());
            if self.length(&self.transcribed(&wider)) <= most_chars
                && budget.part(schedule::SHORTCUT, |part| cell.is_empty(part)) != Ok(true)
            {
                subset = wider;
            }
        }
        subset
    }

    /// A small member of the set. The parameters that do not matter to its cell stay free.
    fn one_valuation(&self, set: &Set, budget: &Budget) -> Set {
        let vars: Vec<Var> = self.scope.vars().collect();
        let Some(point) = set.small_point(&vars, budget) else { return Set::default() };
        let pinned = |cell: &Cell| {
            let own = cell.filtered(|it| !self.scope.domain.constraints().contains(it));
            let matters = |var: &&Var| own.constraints().iter().any(|it| it.mentions(**var));
            Cell::only(&Vec::from_iter(vars.iter().filter(matters).copied()), &point)
        };
        let around = set.cells().iter().filter(|cell| cell.contains(&point));
        around.map(|cell| pinned(cell).and(&self.scope.domain)).collect()
    }

    fn transcribed(&self, set: &Set) -> BoolExpr<Atom> {
        transcribe(&self.scope.guarded(set), &self.scope)
    }

    fn length(&self, formula: &BoolExpr<Atom>) -> usize {
        self.scope.spell(formula).chars().count()
    }

    fn printed(&self, formula: &BoolExpr<Atom>, subset: Option<Set>) -> Printed {
        let negation = self.scope.spell(&formula.negated(&Atom::negated));
        Printed { text: self.scope.spell(formula), negation, subset }
    }
}

//! A set that may be known only by an under-approximation and an over-approximation.

use crate::arith::{Budget, Budgeted, Cell, Rounding, Set, Var, schedule};

/// A coarsened set keeps up to so many cells apart.
const MAX_COARSE_CELLS: usize = 4;
/// The most that merging may cost for each cell. It only saves later work.
const TIDYING_STEPS: u64 = 8_000;

/// The true set contains `sure`, and lies within `sure` and `maybe` together.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    pub sure: Set,
    pub maybe: Set,
}

impl Bounds {
    pub fn exactly(sure: Set) -> Bounds {
        Bounds { sure, maybe: Set::default() }
    }

    pub fn at_most(maybe: Set) -> Bounds {
        Bounds { sure: Set::default(), maybe }
    }

    pub fn is_exact(&self) -> bool {
        self.maybe.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        self.sure.is_empty() && self.maybe.is_empty()
    }

    pub fn possible(&self) -> Set {
        self.sure.union(&self.maybe)
    }

    /// Each cell, and whether it is sure.
    pub fn cells(&self) -> impl Iterator<Item = (&Cell, bool)> {
        let sure = self.sure.cells().iter().map(|cell| (cell, true));
        sure.chain(self.maybe.cells().iter().map(|cell| (cell, false)))
    }

    pub fn push(&mut self, cell: Cell, is_sure: bool) {
        if is_sure { self.sure.push(cell) } else { self.maybe.push(cell) }
    }

    pub fn include(&mut self, other: Bounds) {
        self.sure.extend(other.sure);
        self.maybe.extend(other.maybe);
    }

    /// The part in `cell`. Some of its cells may be empty.
    pub fn within(&self, cell: &Cell) -> Bounds {
        let cut = |set: &Set| set.cells().iter().map(|own| own.and(cell)).collect();
        Bounds { sure: cut(&self.sure), maybe: cut(&self.maybe) }
    }

    /// The image under a relation, which `image` works out for one cell. It cannot fail: where the
    /// budget ends, all that is known is what a cell says of the variables that are `fixed`.
    pub fn map(
        &self,
        fixed: &impl Fn(Var) -> bool,
        budget: &Budget,
        image: impl Fn(&Cell, &Budget) -> Budgeted<Bounds>,
    ) -> Bounds {
        let (mut result, mut unfinished) = (Bounds::default(), Set::default());
        for (cell, is_sure) in self.cells() {
            match budget.part(schedule::SET_OPERATION, |part| image(cell, part)) {
                Ok(found) if is_sure => result.include(found),
                Ok(found) if found.is_exact() => result.maybe.extend(found.sure),
                Ok(found) => result.maybe.extend(found.maybe),
                Err(_) => unfinished.push(cell.filtered(|c| !c.any_var(&|var| !fixed(var)))),
            }
        }
        result.maybe.extend(coarsened(unfinished));
        result
    }

    /// The cell without the quantified variables. If that is not exact, `maybe` alone covers it.
    pub fn projection(
        cell: Cell,
        is_quantified: &impl Fn(Var) -> bool,
        budget: &Budget,
    ) -> Budgeted<Bounds> {
        let spare = (!cell.is_presburger()).then(|| cell.clone());
        let outer = cell.project(is_quantified, Rounding::Outward, budget)?;
        let mut cells = Set::default();
        for cell in outer.cells {
            cells.extend(cell.without_small_remainders(budget)?);
        }
        if outer.is_exact {
            return Ok(Bounds::exactly(cells));
        }
        let inner =
            spare.map(|cell| cell.project(is_quantified, Rounding::Inward, budget)).transpose()?;
        Ok(Bounds { sure: inner.into_iter().flat_map(|inner| inner.cells).collect(), maybe: cells })
    }

    pub fn tidied(self, budget: &Budget) -> Bounds {
        let steps = (self.cells().count() as u64 * TIDYING_STEPS)
            .min(schedule::TIDYING_RESULT.of(budget.left()));
        let sure = budget.limited(steps, |part| self.sure.tidied(part));
        let maybe = budget.limited(steps, |part| {
            let cover: Vec<&Cell> = sure.cells().iter().collect();
            let adds = |cell: &Cell| cell.is_covered_by(&cover, part) != Ok(true);
            self.maybe.tidied(part).into_iter().filter(adds).collect()
        });
        Bounds { sure, maybe }
    }
}

/// An over-approximation with few cells. It is for where a budget has run out, as nothing then
/// limits the work that many cells would cause.
pub fn coarsened(set: Set) -> Set {
    if set.cells().len() <= MAX_COARSE_CELLS { set } else { set.envelope().into_iter().collect() }
}

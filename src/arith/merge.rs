//! Describes a set with fewer cells.

use super::{Budget, Budgeted, Cell, Constraint, Int, Kind, Set, Valuation, Var};

impl Set {
    /// The same points, with each pair of cells that one cell describes made one.
    /// Where the budget ends, the remaining cells stay as they are.
    pub fn merged(self, budget: &Budget) -> Set {
        if self.cells().len() < 2 {
            return self;
        }
        let mut done: Vec<Cell> = Vec::new();
        for mut cell in self {
            let mut index = done.len();
            while index > 0 && budget.left() > 0 {
                index -= 1;
                if let Ok(Some(both)) = done[index].joined(&cell, budget) {
                    done.remove(index);
                    cell = both;
                    index = done.len();
                }
            }
            done.push(cell);
        }
        done.into_iter().collect()
    }

    /// Each cell simplified, and then merged. Where the budget ends, the rest stays as it is.
    pub fn tidied(self, budget: &Budget) -> Set {
        if budget.left() == 0 {
            return self;
        }
        let simplify = |cell: Cell| cell.clone().simplified(budget).unwrap_or(Some(cell));
        let merged = self.into_iter().filter_map(simplify).collect::<Set>().merged(budget);
        merged.without_covered(|cell, others| cell.is_covered_by(others, budget) == Ok(true))
    }

    /// Drops cells, those with the most constraints first, that the remaining ones cover.
    pub(super) fn without_covered(self, is_covered: impl Fn(&Cell, &[&Cell]) -> bool) -> Set {
        let mut kept = self.largest_first();
        for index in (0..kept.len()).rev() {
            let cell = kept.remove(index);
            if !is_covered(cell, &kept) {
                kept.insert(index, cell);
            }
        }
        if kept.len() == self.cells().len() { self } else { kept.into_iter().cloned().collect() }
    }
}

impl Cell {
    /// The union, if some of the constraints of the two describe it.
    pub fn joined(&self, other: &Cell, budget: &Budget) -> Budgeted<Option<Cell>> {
        budget.spend(2)?;
        if self.is_off_lattice(other) && other.is_off_lattice(self) {
            return Ok(None);
        }
        budget.spend(self.constraints().len() + other.constraints().len())?;
        let candidates = self.hull_candidates(other).into_iter().chain(other.hull_candidates(self));
        let candidates: Vec<(Constraint, &Cell)> = candidates.collect();
        // The hull has every point that meets all the candidates. If one of those is in neither
        // cell, the hull is not their union.
        let is_in_neither = |point: &Valuation| {
            candidates.iter().all(|(constraint, _)| constraint.holds_at(point))
                && !self.contains(point)
                && !other.contains(point)
        };
        if self.probes(other).any(|point| is_in_neither(&point)) {
            return Ok(None);
        }
        let smallest = Cell::of(candidates.iter().map(|(constraint, _)| constraint.clone()));
        if !smallest.is_within_pair(self, other, budget)? {
            return Ok(None);
        }
        let (mut hull, mut is_smallest) = (Cell::default(), true);
        for (constraint, rival) in candidates {
            if rival.implies(&constraint, budget)? {
                hull.add(constraint);
            } else {
                is_smallest = false;
            }
        }
        if is_smallest || hull.is_within_pair(self, other, budget)? {
            return hull.simplified(budget);
        }
        Ok(None)
    }

    /// Whether a point of `other` is outside a residue class of this cell. Two classes fill the
    /// gap between them only if the modulus is 2.
    fn is_off_lattice(&self, other: &Cell) -> bool {
        let is_sparse = |c: &&Constraint| c.divisor().is_some_and(|d| *d != 2.into());
        let mut classes = self.constraints().iter().filter(is_sparse);
        classes.any(|class| other.known_point().is_some_and(|point| !class.holds_at(point)))
    }

    /// Points that are likely to be in the hull of two cells and in neither.
    fn probes<'a>(&'a self, other: &'a Cell) -> impl Iterator<Item = Valuation> {
        self.known_point().zip(other.known_point()).into_iter().flat_map(|(a, b)| {
            let middle =
                |(var, value): &(Var, Int)| (*var, (value + b.get(*var)).div_floor(&2.into()));
            let towards = [(a, b), (b, a)].into_iter().flat_map(|(own, far)| {
                own.iter().map(move |(var, _)| {
                    let mut moved = own.clone();
                    moved.set(*var, far.get(*var));
                    moved
                })
            });
            std::iter::once(a.iter().map(middle).collect()).chain(towards)
        })
    }

    fn is_within_pair(&self, a: &Cell, b: &Cell, budget: &Budget) -> Budgeted<bool> {
        for case in a.constraints().iter().flat_map(Constraint::negation) {
            if let Some(outside) = self.clone().with(case).nonempty(budget)?
                && !outside.is_within(b, budget)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Constraints that hold here and may hold in `rival` too.
    fn hull_candidates<'a>(&self, rival: &'a Cell) -> Vec<(Constraint, &'a Cell)> {
        let point = rival.known_point();
        let mut candidates = Vec::new();
        for constraint in self.constraints().iter().flat_map(Constraint::halves) {
            if point.is_none_or(|point| constraint.holds_at(point)) {
                candidates.push((constraint, rival));
            } else if constraint.kind == Kind::AtLeastZero {
                // The other cell may lie just one step beyond this bound.
                let relaxed = constraint.with_sum(constraint.sum.plus(1));
                if point.is_some_and(|point| relaxed.holds_at(point)) {
                    candidates.push((relaxed, rival));
                }
            }
        }
        candidates
    }
}

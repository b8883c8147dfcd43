//! A union of cells.

use super::{Budget, Budgeted, Cell, Comparison, Condition, Constraint, Relation, Valuation};

/// A new cell is compared with so many of the latest, so that a large set is built in linear time.
const RECENT_CELLS: usize = 32;

/// The default has no points.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Set {
    cells: Vec<Cell>,
}

impl Set {
    pub fn everything() -> Set {
        Cell::default().into()
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// Whether it has no cell. Operations drop the cells that they prove empty.
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    pub fn contains(&self, point: &Valuation) -> bool {
        self.cells.iter().any(|cell| cell.contains(point))
    }

    pub fn push(&mut self, cell: Cell) {
        if !cell.is_void() && !self.cells.iter().rev().take(RECENT_CELLS).any(|own| *own == cell) {
            self.cells.push(cell);
        }
    }

    pub fn union(&self, other: &Set) -> Set {
        self.cells.iter().chain(&other.cells).cloned().collect()
    }

    pub fn intersection(&self, other: &Set, budget: &Budget) -> Budgeted<Set> {
        let mut common = Set::default();
        for (a, b) in self.cells.iter().flat_map(|a| other.cells.iter().map(move |b| (a, b))) {
            common.extend(a.and(b).nonempty(budget)?);
        }
        Ok(common)
    }

    pub fn minus(&self, other: &Set, budget: &Budget) -> Budgeted<Set> {
        let mut rest = self.cells.clone();
        for cell in other.largest_first() {
            let mut pieces = Vec::new();
            for piece in &rest {
                pieces.extend(piece.minus(cell, budget)?);
            }
            rest = pieces;
        }
        Ok(Set { cells: rest })
    }

    /// Cells with few constraints tend to be large, and to cut others into few pieces.
    pub(super) fn largest_first(&self) -> Vec<&Cell> {
        let mut cells: Vec<&Cell> = self.cells.iter().collect();
        cells.sort_by_key(|cell| cell.constraints().len());
        cells
    }

    /// Whether it is proved to lie within `other`.
    pub fn is_within(&self, other: &Set, budget: &Budget) -> Budgeted<bool> {
        let cover = other.largest_first();
        for cell in &self.cells {
            if let Some(cell) = cell.clone().nonempty(budget)?
                && !cell.is_covered_by(&cover, budget)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// One cell that holds them all, found with no search: the constraints that they share.
    pub fn envelope(&self) -> Option<Cell> {
        let (first, others) = self.cells.split_first()?;
        Some(first.filtered(|own| others.iter().all(|cell| cell.constraints().contains(own))))
    }

    pub fn of_comparison(comparison: &Comparison) -> Set {
        let sum = &comparison.sum;
        let cases = match comparison.relation {
            Relation::AtLeastZero => vec![Constraint::at_least_zero(sum.clone())],
            Relation::Zero => vec![Constraint::zero(sum.clone())],
            Relation::NonZero => vec![Constraint::negative(sum), Constraint::positive(sum)],
        };
        cases.into_iter().map(|case| Cell::of([case])).collect()
    }

    pub fn of_condition(condition: &Condition, budget: &Budget) -> Budgeted<Set> {
        match condition {
            Condition::Compare(comparison) => Ok(Set::of_comparison(comparison)),
            Condition::All(parts) => parts.iter().try_fold(Set::everything(), |set, part| {
                set.intersection(&Set::of_condition(part, budget)?, budget)
            }),
            Condition::Any(parts) => parts.iter().try_fold(Set::default(), |set, part| {
                Ok(set.union(&Set::of_condition(part, budget)?))
            }),
        }
    }

    pub fn to_condition(&self) -> Condition {
        let compare = |constraint: &Constraint| Condition::Compare(constraint.to_comparison());
        let all = |cell: &Cell| Condition::All(cell.constraints().iter().map(compare).collect());
        Condition::Any(self.cells.iter().map(all).collect())
    }
}

impl Cell {
    /// Whether it is proved to lie in the union of `cover`. It is quickest with a known point.
    pub fn is_covered_by(&self, cover: &[&Cell], budget: &Budget) -> Budgeted<bool> {
        budget.spend(1 + cover.len())?;
        if self.known_point().is_some_and(|point| !cover.iter().any(|cell| cell.contains(point))) {
            return Ok(false);
        }
        let mut pending = vec![(self.clone(), cover.to_vec())];
        while let Some((piece, mut cover)) = pending.pop() {
            budget.spend(cover.len())?;
            let next = match piece.known_point() {
                Some(point) => cover.iter().position(|cell| cell.contains(point)),
                None => (!cover.is_empty()).then_some(0),
            };
            let Some(index) = next else { return Ok(false) };
            let rest = piece.minus(cover.remove(index), budget)?;
            let is_bare = |piece: &Cell| {
                piece.known_point().is_some_and(|p| !cover.iter().any(|cell| cell.contains(p)))
            };
            if rest.iter().any(is_bare) {
                return Ok(false);
            }
            pending.extend(rest.into_iter().map(|piece| (piece, cover.clone())));
        }
        Ok(true)
    }
}

impl From<Cell> for Set {
    fn from(cell: Cell) -> Set {
        [cell].into_iter().collect()
    }
}

impl Extend<Cell> for Set {
    fn extend<I: IntoIterator<Item = Cell>>(&mut self, cells: I) {
        cells.into_iter().for_each(|cell| self.push(cell));
    }
}

impl FromIterator<Cell> for Set {
    fn from_iter<I: IntoIterator<Item = Cell>>(cells: I) -> Set {
        let mut set = Set::default();
        set.extend(cells);
        set
    }
}

impl IntoIterator for Set {
    type Item = Cell;
    type IntoIter = std::vec::IntoIter<Cell>;

    fn into_iter(self) -> Self::IntoIter {
        self.cells.into_iter()
    }
}

//! Linear programs over the rationals, by the simplex method with Bland's rule. All numbers share
//! one denominator, so the arithmetic is exact and on integers.

use super::Row;
use crate::arith::{Budget, Budgeted, Int};

/// Each row gives one quantity in terms of those in the columns, which are at zero. The quantities
/// are numbered: first the sums that must be at least zero, then the unknowns, which are free.
#[derive(Clone)]
pub struct Simplex {
    rows: Vec<(usize, Row)>,
    /// The quantity in each column. The first has the constants.
    columns: Vec<usize>,
    denominator: Int,
    bounded: usize,
}

impl Simplex {
    /// `None` if some direction changes none of the sums.
    pub fn new(sums: &[Row], width: usize, budget: &Budget) -> Budgeted<Option<Simplex>> {
        let (rows, bounded) = (sums.iter().cloned().enumerate().collect(), sums.len());
        let columns = (bounded..bounded + width).collect();
        let mut tableau = Simplex { rows, columns, denominator: Int::ONE, bounded };
        for column in 1..width {
            let uses = |(own, row): &(usize, Row)| *own < bounded && !row[column].is_zero();
            let Some(row) = tableau.rows.iter().position(uses) else { return Ok(None) };
            tableau.pivot(row, column, budget)?;
        }
        Ok(Some(tableau))
    }

    /// The quantity that is the unknown in this column of the sums.
    pub fn unknown(&self, column: usize) -> usize {
        self.bounded + column
    }

    /// Moves to a point at which every sum is at least zero, if there is one.
    pub fn is_feasible(&mut self, budget: &Budget) -> Budgeted<bool> {
        loop {
            let broken = self.bounds().filter(|(_, _, row)| row[0].is_negative());
            let Some((_, index, row)) = broken.min_by_key(|(own, ..)| *own) else {
                return Ok(true);
            };
            let Some(column) = self.first_column(|column| row[column].is_positive()) else {
                return Ok(false);
            };
            self.pivot(index, column, budget)?;
        }
    }

    /// The least and the greatest integer in the range of a quantity, where it has an end.
    pub fn range(&mut self, quantity: usize, budget: &Budget) -> Budgeted<[Option<Int>; 2]> {
        let least = self.most(quantity, &Int::new(-1), budget)?.map(|most| -most);
        Ok([least, self.most(quantity, &Int::ONE, budget)?])
    }

    /// The greatest value of `sign * quantity`, rounded down. The point must be feasible.
    fn most(&mut self, quantity: usize, sign: &Int, budget: &Budget) -> Budgeted<Option<Int>> {
        loop {
            let goal: Row = self.row_of(quantity).iter().map(|number| number * sign).collect();
            let Some(column) = self.first_column(|column| goal[column].is_positive()) else {
                return Ok(Some(goal[0].div_floor(&self.denominator)));
            };
            let blocking = self.bounds().filter(|(_, _, row)| row[column].is_negative());
            let nearest = blocking.min_by(|(first, _, a), (second, _, b)| {
                (&b[0] * &a[column]).cmp(&(&a[0] * &b[column])).then(first.cmp(second))
            });
            let Some((_, index, _)) = nearest else { return Ok(None) };
            self.pivot(index, column, budget)?;
        }
    }

    /// Gives an unknown a value from its range, for good.
    pub fn fix(&mut self, unknown: usize, value: &Int, budget: &Budget) -> Budgeted<()> {
        let Some(index) = self.rows.iter().position(|(own, _)| *own == unknown) else {
            return Ok(());
        };
        self.rows[index].1[0] -= &(value * &self.denominator);
        if let Some(column) = self.first_column(|column| !self.rows[index].1[column].is_zero()) {
            self.pivot(index, column, budget)?;
            self.columns.remove(column);
            self.rows.iter_mut().for_each(|(_, row)| drop(row.remove(column)));
        }
        Ok(())
    }

    fn row_of(&self, quantity: usize) -> Row {
        let unit =
            |own: &usize| if *own == quantity { self.denominator.clone() } else { Int::ZERO };
        let row = self.rows.iter().find(|(own, _)| *own == quantity).map(|(_, row)| row.clone());
        row.unwrap_or_else(|| self.columns.iter().map(unit).collect())
    }

    /// The rows that must be at least zero, each with its quantity and its place.
    fn bounds(&self) -> impl Iterator<Item = (usize, usize, &Row)> {
        let rows = self.rows.iter().enumerate().map(|(index, (own, row))| (*own, index, row));
        rows.filter(|(own, ..)| *own < self.bounded)
    }

    fn first_column(&self, is_wanted: impl Fn(usize) -> bool) -> Option<usize> {
        (1..self.columns.len())
            .filter(|&column| is_wanted(column))
            .min_by_key(|&it| self.columns[it])
    }

    /// Trades the quantity of a row for that of a column.
    fn pivot(&mut self, index: usize, column: usize, budget: &Budget) -> Budgeted<()> {
        let pivot = self.rows[index].1[column].clone();
        let words = (pivot.bits() + self.denominator.bits()) as usize / 56;
        budget.spend(self.rows.len() * self.columns.len() * (1 + 6 * words) / 2)?;
        let (size, against) = (pivot.abs(), Int::new(-pivot.signum()));
        let mut solved: Row = self.rows[index].1.iter().map(|number| number * &against).collect();
        solved[column] = -&self.denominator * against;
        for (_, row) in &mut self.rows {
            let factor = std::mem::take(&mut row[column]);
            for (own, by) in row.iter_mut().zip(&solved) {
                *own = (&*own * &size + &factor * by).div_floor(&self.denominator);
            }
        }
        self.rows[index].1 = solved;
        std::mem::swap(&mut self.rows[index].0, &mut self.columns[column]);
        self.denominator = size;
        Ok(())
    }
}

//! Finds an integer solution of linear equations and inequalities: Pugh's Omega test.

mod branch;
mod reduction;
mod simplex;
mod splinters;
#[cfg(test)]
mod tests;

use smallvec::SmallVec;

use crate::arith::{Budget, Budgeted, Int};
use branch::Branched;

/// Branch and bound goes first from so many unknowns on, if they have large factors or more than
/// `MANY_ROWS` inequalities.
const MANY_UNKNOWNS: usize = 4;
const MANY_ROWS: usize = 48;

/// The constant, then a coefficient for each unknown. A solution has 1 in the first place.
pub(super) type Row = SmallVec<[Int; 8]>;

#[derive(Clone, Default)]
pub(super) struct LinearSystem {
    pub width: usize,
    pub zero: Vec<Row>,
    pub at_least_zero: Vec<Row>,
    /// Branch and bound has been tried without result, and is not tried again.
    pub has_branched: bool,
}

pub(super) fn dot(row: &Row, point: &Row) -> Int {
    let products = row.iter().zip(point).filter(|(a, _)| !a.is_zero());
    products.fold(Int::ZERO, |sum, (a, b)| sum + a * b)
}

/// `a * left + b * right`
pub(super) fn combine(a: &Int, left: &Row, b: &Int, right: &Row) -> Row {
    left.iter().zip(right).map(|(x, y)| a * x + b * y).collect()
}

/// How to get the value of an unknown back, once the later ones are known.
enum Undo {
    Value(usize, Row),
    Between(usize, Vec<Row>),
}

impl LinearSystem {
    pub fn solve(mut self, budget: &Budget) -> Budgeted<Option<Row>> {
        let mut undos = Vec::new();
        let solution = loop {
            budget.spend(1 + self.at_least_zero.len() + self.zero.len())?;
            if let Some(equation) = self.zero.pop() {
                if !self.use_equation(equation, &mut undos) {
                    return Ok(None);
                }
                continue;
            }
            if !self.tighten(budget)? {
                return Ok(None);
            }
            if !self.zero.is_empty() {
                continue;
            }
            let Some((column, is_exact)) = self.best_column() else {
                let mut origin: Row = smallvec::smallvec![Int::ZERO; self.width];
                origin[0] = Int::ONE;
                break Some(origin);
            };
            if self.is_too_wide(column, is_exact)
                && let Branched::Settled(solution) = self.branch(budget)?
            {
                break solution;
            }
            if !is_exact
                && self.has_large_factors(column)
                && self.shorten_columns(&mut undos, budget)?
            {
                continue;
            }
            let bounds = self.at_least_zero.extract_if(.., |row| !row[column].is_zero()).collect();
            if !is_exact {
                break self.solve_inexact(column, bounds, budget)?;
            }
            self.add_shadow(column, &bounds, false, budget)?;
            undos.push(Undo::Between(column, bounds));
        };
        Ok(solution.map(|mut point| {
            for undo in undos.iter().rev() {
                match undo {
                    Undo::Value(column, row) => point[*column] = dot(row, &point),
                    Undo::Between(column, bounds) => drop(lift(&mut point, *column, bounds)),
                }
            }
            point
        }))
    }

    /// Whether the unknowns are many, and removing the `best` of them would add to the work.
    fn is_too_wide(&self, best: usize, is_exact: bool) -> bool {
        let count =
            |sign| self.at_least_zero.iter().filter(|row| row[best].signum() == sign).count();
        if self.width <= MANY_UNKNOWNS || is_exact && count(1).min(count(-1)) <= 1 {
            return false;
        }
        let unknowns = self.unknowns();
        unknowns.len() >= MANY_UNKNOWNS
            && (unknowns.iter().any(|&column| self.has_large_factors(column))
                || self.at_least_zero.len() > MANY_ROWS
                || !is_exact && unknowns.len() > MANY_UNKNOWNS)
    }

    /// The columns that are in use.
    fn unknowns(&self) -> Vec<usize> {
        let is_used = |&column: &usize| self.at_least_zero.iter().any(|row| !row[column].is_zero());
        (1..self.width).filter(is_used).collect()
    }

    /// Solves the equation for an unknown, or takes one step of Euclid's algorithm on it.
    fn use_equation(&mut self, mut equation: Row, undos: &mut Vec<Undo>) -> bool {
        let content = content(&equation);
        if !content.divides(&equation[0]) {
            return false;
        }
        let nonzero = (1..self.width).filter(|&column| !equation[column].is_zero());
        let Some(column) = nonzero.rev().min_by_key(|&column| equation[column].abs()) else {
            return true;
        };
        let pivot = equation[column].clone();
        let nearest = |number: &Int| (number.mod_nearest(&pivot.abs()) - number).div_floor(&pivot);
        let mut change: Row = equation.iter().map(nearest).collect();
        if pivot.abs() != content {
            change[column] = Int::ZERO;
            self.zero.push(std::mem::take(&mut equation));
        }
        self.change_unknown(column, change, undos);
        true
    }

    /// The old unknown is the new one plus `change`.
    fn change_unknown(&mut self, column: usize, mut change: Row, undos: &mut Vec<Undo>) {
        for row in self.zero.iter_mut().chain(&mut self.at_least_zero) {
            let factor = row[column].clone();
            if !factor.is_zero() {
                let changes = row.iter_mut().zip(&change).filter(|(_, by)| !by.is_zero());
                changes.for_each(|(own, by)| *own += &(&factor * by));
            }
        }
        change[column] += &Int::ONE;
        undos.push(Undo::Value(column, change));
    }

    /// Rounds each inequality, keeps the best of parallel ones, and finds those that are equations.
    fn tighten(&mut self, budget: &Budget) -> Budgeted<bool> {
        budget.spend(self.at_least_zero.len().pow(2) / 16)?;
        let mut kept: Vec<Row> = Vec::with_capacity(self.at_least_zero.len());
        'rows: for mut row in self.at_least_zero.drain(..) {
            let content = content(&row);
            if content.is_zero() {
                if row[0].is_negative() {
                    return Ok(false);
                }
                continue;
            }
            if !content.is_one() {
                row.iter_mut().for_each(|number| *number = number.div_floor(&content));
            }
            let mut parallel = None;
            for (index, old) in kept.iter().enumerate() {
                if old[1..] == row[1..] {
                    if old[0] <= row[0] {
                        continue 'rows;
                    }
                    parallel = Some(index);
                } else if old[1..].iter().zip(&row[1..]).all(|(a, b)| (a + b).is_zero()) {
                    match (&old[0] + &row[0]).signum() {
                        -1 => return Ok(false),
                        0 => self.zero.push(row.clone()),
                        _ => {}
                    }
                }
            }
            match parallel {
                Some(index) => kept[index] = row,
                None => kept.push(row),
            }
        }
        self.at_least_zero = kept;
        Ok(true)
    }

    /// The unknown to remove next, and whether its real shadow has only true solutions.
    fn best_column(&self) -> Option<(usize, bool)> {
        let cost = |column: usize| {
            let (mut counts, mut largest) = ([0usize; 2], [0; 2]);
            for factor in self.at_least_zero.iter().map(|row| &row[column]).filter(|f| !f.is_zero())
            {
                let side = usize::from(factor.is_negative());
                counts[side] += 1;
                largest[side] = largest[side].max(factor.bits() - 1);
            }
            (counts != [0, 0]).then(|| (largest[0].min(largest[1]), counts[0] * counts[1], column))
        };
        (1..self.width).filter_map(cost).min().map(|(bits, _, column)| (column, bits == 0))
    }

    /// Pairs each lower bound with each upper one. The dark shadow asks for room for an integer.
    fn add_shadow(
        &mut self,
        column: usize,
        bounds: &[Row],
        is_dark: bool,
        budget: &Budget,
    ) -> Budgeted<()> {
        for lower in bounds.iter().filter(|row| row[column].is_positive()) {
            budget.spend(bounds.len())?;
            for upper in bounds.iter().filter(|row| row[column].is_negative()) {
                let (a, b) = (&lower[column], -&upper[column]);
                let mut row = combine(&b, lower, a, upper);
                if is_dark {
                    row[0] -= &((a - Int::ONE) * (b - Int::ONE));
                }
                self.at_least_zero.push(row);
            }
        }
        Ok(())
    }

    fn solve_inexact(
        mut self,
        column: usize,
        bounds: Vec<Row>,
        budget: &Budget,
    ) -> Budgeted<Option<Row>> {
        for is_dark in [false, true] {
            let mut shadow = self.clone();
            shadow.add_shadow(column, &bounds, is_dark, budget)?;
            let mut point = shadow.solve(budget)?;
            if point.as_mut().map_or(!is_dark, |point| lift(point, column, &bounds)) {
                return Ok(point);
            }
        }
        self.at_least_zero.extend(bounds.iter().cloned());
        let splinters = self.splinters(column, &bounds, budget)?;
        if splinters::are_many(&splinters)
            && let Branched::Settled(solution) = self.branch(budget)?
        {
            return Ok(solution);
        }
        for (row, last) in splinters {
            let mut slack = Int::ZERO;
            while slack <= last {
                let mut splinter = self.clone();
                splinter.zero.push(row.clone());
                splinter.zero[0][0] -= &slack;
                if let Some(point) = splinter.solve(budget)? {
                    return Ok(Some(point));
                }
                slack += &Int::ONE;
            }
        }
        Ok(None)
    }
}

fn content(row: &Row) -> Int {
    let mut gcd = Int::ZERO;
    for factor in row[1..].iter().filter(|factor| !factor.is_zero()) {
        if factor.is_unit() {
            return Int::ONE;
        }
        gcd = gcd.gcd(factor);
    }
    gcd
}

/// Gives the unknown the value nearest to zero that its bounds allow, if there is one.
fn lift(point: &mut Row, column: usize, bounds: &[Row]) -> bool {
    point[column] = Int::ZERO;
    let (mut least, mut most): (Option<Int>, Option<Int>) = (None, None);
    for row in bounds {
        let limit = dot(row, point).div_floor(&row[column].abs());
        if row[column].is_positive() {
            least = least.max(Some(-limit));
        } else if most.as_ref().is_none_or(|most| limit < *most) {
            most = Some(limit);
        }
    }
    let value = most.iter().fold(Int::ZERO, |value, most| value.min(most.clone()));
    point[column] = least.into_iter().fold(value, Int::max);
    most.is_none_or(|most| point[column] <= most)
}

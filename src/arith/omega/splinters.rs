//! The cases that are left when no unknown can be removed exactly, and how to keep them few.

use super::{LinearSystem, Row, Undo};
use crate::arith::{Budget, Budgeted, Int};

/// Up to this many cases are tried without looking for a better way to split.
const FEW: i64 = 32;

/// Pairs of a row and a limit. At each solution outside the dark shadow, some row is between zero
/// and its limit.
type Splinters = Vec<(Row, Int)>;

fn count(splinters: &Splinters) -> Int {
    splinters.iter().fold(Int::ZERO, |sum, (_, last)| sum + last + Int::ONE)
}

pub(super) fn are_many(splinters: &Splinters) -> bool {
    count(splinters) > FEW.into()
}

impl LinearSystem {
    /// The fewest cases that hold all solutions outside the dark shadow of `column`.
    pub(super) fn splinters(
        &self,
        column: usize,
        bounds: &[Row],
        budget: &Budget,
    ) -> Budgeted<Splinters> {
        let near_side = |sign: i64| {
            let (own, other): (Vec<_>, Vec<_>) =
                bounds.iter().partition(|row| row[column].signum() == sign);
            let most = other.iter().map(|row| row[column].abs()).max().unwrap_or(Int::ONE);
            let last = |a: Int| (&a * &most - &a - &most).div_floor(&most);
            own.into_iter().map(|row| (row.clone(), last(row[column].abs()))).collect()
        };
        let mut choices: Vec<Splinters> = vec![near_side(1), near_side(-1)];
        choices.extend(self.strips());
        if choices.iter().all(are_many) {
            for column in 1..self.width {
                choices.extend(self.real_range(column, budget)?);
            }
        }
        Ok(choices.into_iter().min_by_key(count).unwrap_or_default())
    }

    /// Each pair of opposite inequalities.
    fn strips(&self) -> impl Iterator<Item = Splinters> {
        self.at_least_zero.iter().enumerate().flat_map(|(index, row)| {
            let is_opposite =
                |other: &&Row| row[1..].iter().zip(&other[1..]).all(|(a, b)| (a + b).is_zero());
            let opposites = self.at_least_zero[..index].iter().filter(is_opposite);
            opposites.map(|other| vec![(row.clone(), &row[0] + &other[0])])
        })
    }

    /// The values of one unknown in the real shadow of all the others, if they are bounded.
    fn real_range(&self, kept: usize, budget: &Budget) -> Budgeted<Option<Splinters>> {
        let mut shadow = self.clone();
        for column in (1..self.width).filter(|&column| column != kept) {
            let bounds: Vec<Row> =
                shadow.at_least_zero.extract_if(.., |row| !row[column].is_zero()).collect();
            shadow.add_shadow(column, &bounds, false, budget)?;
            if !shadow.tighten(budget)? {
                return Ok(Some(Vec::new()));
            }
        }
        Ok(shadow.strips().next())
    }

    pub(super) fn has_large_factors(&self, column: usize) -> bool {
        self.at_least_zero.iter().any(|row| row[column].abs() > FEW.into())
    }

    /// Takes columns from each other while that shortens them, as Gauss reduces a lattice. A body
    /// with no integer point is then thin along some unknown. Says whether anything changed.
    pub(super) fn shorten_columns(
        &mut self,
        undos: &mut Vec<Undo>,
        budget: &Budget,
    ) -> Budgeted<bool> {
        let known = undos.len();
        for (long, short) in
            (1..self.width).flat_map(|a| (1..self.width).map(move |b| (a, b))).collect::<Vec<_>>()
        {
            budget.spend(self.at_least_zero.len())?;
            let dot = |a: usize| {
                self.at_least_zero.iter().fold(Int::ZERO, |sum, row| sum + &row[a] * &row[short])
            };
            let (overlap, length) = (dot(long), dot(short));
            if long != short && (&overlap + &overlap).abs() > length {
                let mut change: Row = smallvec::smallvec![Int::ZERO; self.width];
                change[long] = (overlap.mod_nearest(&length) - overlap).div_floor(&length);
                self.change_unknown(short, change, undos);
            }
        }
        Ok(undos.len() > known)
    }
}

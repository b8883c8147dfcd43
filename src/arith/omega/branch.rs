//! Branch and bound on a reduced basis, for many unknowns with large factors.
//!
//! Removing such unknowns one by one multiplies the inequalities. But a body with no integer point
//! is thin in some direction, and after lattice reduction that direction is the last unknown. This
//! is Lenstra's method, as Aardal, Hurkens and Lenstra apply it to knapsacks.

use super::reduction::{Vector, reduce};
use super::simplex::Simplex;
use super::{LinearSystem, Row};
use crate::arith::{Budget, Budgeted, Int};

/// An unbounded body is searched within so many boxes, each with the square of the last width.
const BOXES: usize = 3;

pub(super) enum Branched {
    /// A solution, if there is one.
    Settled(Option<Row>),
    /// The body is unbounded, and no solution is near.
    Unsettled,
}

impl LinearSystem {
    /// Tries branch and bound, once. The system must have no equations left.
    pub(super) fn branch(&mut self, budget: &Budget) -> Budgeted<Branched> {
        if std::mem::replace(&mut self.has_branched, true) {
            return Ok(Branched::Unsettled);
        }
        let columns = [vec![0], self.unknowns()].concat();
        let narrow = |row: &Row| columns.iter().map(|&column| row[column].clone()).collect();
        let sums: Vec<Row> = self.at_least_zero.iter().map(narrow).collect();
        let Some(mut tableau) = Simplex::new(&sums, columns.len(), budget)? else {
            return Ok(Branched::Unsettled);
        };
        if !tableau.is_feasible(budget)? {
            return Ok(Branched::Settled(None));
        }
        let ranges = ranges(&mut tableau, sums.len(), budget)?;
        let factors = sums.iter().flat_map(|row| &row[1..]).map(Int::abs);
        let mut reach =
            factors.chain(ranges.iter().flatten().flatten().cloned()).fold(Int::new(2), Int::max);
        for _ in 0..BOXES {
            let lid = |(row, [least, _]): (&Row, &[Option<Int>; 2])| {
                let mut lid: Row = row.iter().map(|number| -number).collect();
                lid[0] += &(least.clone().unwrap_or_default() + &reach);
                lid
            };
            let open = sums.iter().zip(&ranges).filter(|(_, [_, most])| most.is_none());
            let boxed: Vec<Row> = sums.iter().cloned().chain(open.map(lid)).collect();
            if let Some(values) = solve_bounded(&boxed, columns.len(), budget)? {
                let mut point: Row = smallvec::smallvec![Int::ZERO; self.width];
                columns.iter().zip(values).for_each(|(&column, value)| point[column] = value);
                return Ok(Branched::Settled(Some(point)));
            }
            if boxed.len() == sums.len() {
                return Ok(Branched::Settled(None));
            }
            reach = &reach * &reach;
        }
        Ok(Branched::Unsettled)
    }
}

fn ranges(tableau: &mut Simplex, count: usize, budget: &Budget) -> Budgeted<Vec<[Option<Int>; 2]>> {
    (0..count).map(|sum| tableau.range(sum, budget)).collect()
}

fn feasible(sums: &[Row], width: usize, budget: &Budget) -> Budgeted<Option<Simplex>> {
    let mut tableau =
        Simplex::new(sums, width, budget)?.expect("a bounded body has no free direction");
    Ok(tableau.is_feasible(budget)?.then_some(tableau))
}

/// An integer point at which no sum is negative. Every sum must be bounded, and no direction may
/// leave them all unchanged.
fn solve_bounded(sums: &[Row], width: usize, budget: &Budget) -> Budgeted<Option<Vec<Int>>> {
    let Some(mut tableau) = feasible(sums, width, budget)? else { return Ok(None) };
    let extent = |[least, most]: [Option<Int>; 2]| {
        (most.unwrap_or_default() - least.unwrap_or_default()).max(Int::ZERO) + Int::ONE
    };
    let extents: Vec<Int> =
        ranges(&mut tableau, sums.len(), budget)?.into_iter().map(extent).collect();
    // With these weights the body is about as wide in each sum.
    let scale = extents.iter().fold(Int::ONE, |most, it| most.max(it.clone())) * Int::new(4);
    let weights: Vec<Int> = extents.iter().map(|extent| scale.div_floor(extent)).collect();
    let vector = |column: usize| -> Vector {
        let unit = (0..width).map(|place| Int::new(i64::from(place == column)));
        sums.iter().map(|row| row[column].clone()).chain(unit).collect()
    };
    let mut basis: Vec<Vector> = (0..width).map(vector).collect();
    reduce(&mut basis[1..], &weights, budget)?;
    let row = |place: usize| -> Row { basis.iter().map(|vector| vector[place].clone()).collect() };
    let reduced: Vec<Row> = (0..sums.len()).map(row).collect();
    let Some(tableau) = feasible(&reduced, width, budget)? else { return Ok(None) };
    let mut values: Row = smallvec::smallvec![Int::ONE; width];
    let original = |values: &Row| {
        (0..width).map(|place| super::dot(&row(sums.len() + place), values)).collect()
    };
    Ok(descend(tableau, width - 1, &mut values, budget)?.then(|| original(&values)))
}

/// Tries the values of the unknown in `column`, from the middle of its range outwards.
fn descend(
    mut tableau: Simplex,
    column: usize,
    values: &mut Row,
    budget: &Budget,
) -> Budgeted<bool> {
    if column == 0 {
        return Ok(true);
    }
    let unknown = tableau.unknown(column);
    let [least, most] =
        tableau.range(unknown, budget)?.map(|end| end.expect("the body is bounded"));
    let (mut value, mut leap) = ((&least + &most).div_floor(&Int::new(2)), Int::ONE);
    while (&least..=&most).contains(&&value) {
        let mut slice = tableau.clone();
        budget.spend(4 * column)?;
        slice.fix(unknown, &value, budget)?;
        values[column] = value.clone();
        if slice.is_feasible(budget)? && descend(slice, column - 1, values, budget)? {
            return Ok(true);
        }
        value += &leap;
        leap = -(&leap + Int::new(leap.signum()));
    }
    Ok(false)
}

//! Holds branch and bound against a table of sums, and against the Omega test alone.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{LinearSystem, Row, dot};
use crate::arith::{Budget, Int};

fn row(numbers: impl IntoIterator<Item = i64>) -> Row {
    numbers.into_iter().map(Int::new).collect()
}

fn unit(column: usize, width: usize) -> Row {
    row((0..width).map(|place| i64::from(place == column)))
}

/// Whether there is a solution. One that is found has to be right.
fn is_solved(system: &LinearSystem) -> bool {
    let Some(point) = system.clone().solve(&Budget::new(50_000_000)).unwrap() else { return false };
    assert!(system.zero.iter().all(|row| dot(row, &point).is_zero()));
    assert!(system.at_least_zero.iter().all(|row| !dot(row, &point).is_negative()));
    true
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), ..ProptestConfig::with_cases(200) })]

    #[test]
    fn knapsacks_agree_with_a_table_of_sums(coins in vec(500..1500_usize, 5..9), total in 0..9000_usize) {
        let mut is_paid = vec![true];
        for sum in 1..=total {
            is_paid.push(coins.iter().any(|&coin| coin <= sum && is_paid[sum - coin]));
        }
        let width = 1 + coins.len();
        let zero = vec![row([-(total as i64)].into_iter().chain(coins.iter().map(|&coin| coin as i64)))];
        let at_least_zero = (1..width).map(|column| unit(column, width)).collect();
        let system = LinearSystem { width, zero, at_least_zero, has_branched: false };
        prop_assert_eq!(is_solved(&system), is_paid[total]);
    }

    #[test]
    fn branching_agrees_with_elimination(rows in vec((-60..90_i64, vec(-40..40_i64, 4)), 5..7)) {
        let at_least_zero = rows.into_iter().map(|(constant, rest)| row([constant].into_iter().chain(rest))).collect();
        let system = LinearSystem { width: 5, at_least_zero, ..LinearSystem::default() };
        let without_branching = LinearSystem { has_branched: true, ..system.clone() };
        prop_assert_eq!(is_solved(&system), is_solved(&without_branching));
    }
}

//! Both procedures against brute force.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Fresh, PadFormula, bil, solve};
use crate::arith::{Budget, Comparison, Condition, Int, Linear, Spent, Valuation, Var};

fn sum_of(numbers: &[i64]) -> Linear {
    let terms = numbers[1..].iter().zip((0..).map(Var));
    terms.fold(numbers[0].into(), |sum, (&factor, var)| sum.add_scaled(&factor.into(), &var.into()))
}

fn sums(variables: usize) -> impl Strategy<Value = Linear> {
    let factor = prop_oneof![3 => Just(0), 2 => Just(1), 2 => -3..=4i64];
    (-6..=6i64, vec(factor, variables)).prop_map(|(c, rest)| sum_of(&[vec![c], rest].concat()))
}

fn formulas() -> impl Strategy<Value = PadFormula> {
    let divides = || (sums(3), sums(3)).prop_map(|(f, g)| PadFormula::Divides(f, g));
    let literal = || {
        prop_oneof![
            6 => divides(),
            2 => divides().prop_map(PadFormula::negated),
            3 => sums(3).prop_map(PadFormula::at_least_zero),
            1 => sums(3).prop_map(|sum| PadFormula::zero(sum).negated()),
        ]
    };
    let part = prop_oneof![6 => literal(), 1 => vec(literal(), 2).prop_map(PadFormula::Or)];
    vec(part, 2..7).prop_map(PadFormula::And)
}

fn grid(variables: u32, values: std::ops::Range<i64>) -> Vec<Valuation> {
    (0..variables).map(Var).fold(vec![Valuation::default()], |points, var| {
        let with = |point: &Valuation, value: i64| {
            point.iter().cloned().chain([(var, Int::new(value))]).collect::<Valuation>()
        };
        points.iter().flat_map(|point| values.clone().map(move |v| with(point, v))).collect()
    })
}

fn config(cases: u32) -> ProptestConfig {
    let (rng_seed, failure_persistence) = (RngSeed::Fixed(7), None);
    ProptestConfig { cases, rng_seed, failure_persistence, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn finds_a_solution_whenever_a_small_one_exists(formula in formulas()) {
        match solve(&formula, &Budget::new(20_000_000)).expect("the budget suffices") {
            Some(point) => prop_assert!(formula.holds_at(&point)),
            None => prop_assert_eq!(grid(3, -8..9).into_iter().find(|p| formula.holds_at(p)), None),
        }
    }

    #[test]
    fn a_small_budget_never_changes_an_answer(formula in formulas(), steps in 0..3000u64) {
        let full = solve(&formula, &Budget::new(20_000_000)).map(|found| found.is_some());
        let cut = solve(&formula, &Budget::new(steps)).map(|found| found.is_some());
        prop_assert!(cut == full || cut == Err(Spent));
    }

    #[test]
    fn named_terms_keep_their_values(a in 1..30i64, b in 1..30i64, guess in 0..8i64) {
        let (x, y) = (Linear::from(Var(0)), Linear::from(Var(1)));
        let term = x.remainder(&y).quotient(&2.into()) + x.gcd(&y);
        let test = Comparison::equal(&term, &guess.into());
        let value = |var: Var| Int::new([a, b][var.index()]);
        let condition = Condition::Compare(test.clone());
        let mut fresh = Fresh::starting_at(Var(2));
        let lifted = PadFormula::from_condition(&condition, &mut fresh).unwrap();
        let [x_is_a, y_is_b] = [x.plus(-a), y.plus(-b)].map(PadFormula::zero);
        let pinned = PadFormula::And(vec![lifted, x_is_a, y_is_b]);
        prop_assert_eq!(solve(&pinned, &Budget::new(1_000_000)).unwrap().is_some(), test.holds_at(&value));
    }

    /// Each divisor divides 12 at `x = 1`, so that the two inner variables matter only modulo 12.
    #[test]
    fn removing_existentials_keeps_the_meaning(
        disjuncts in vec(vec((prop::sample::select(vec![2, 3, 4, 6, 12]), 0..3i64, sums(3)), 1..5), 1..3),
    ) {
        let atom = |(value, slope, dividend): &(i64, i64, Linear)| {
            PadFormula::Divides(sum_of(&[value - slope, 0, 0, *slope]), dividend.clone())
        };
        let conjunction = |atoms: &Vec<_>| PadFormula::And(atoms.iter().map(atom).collect());
        let body = PadFormula::Or(disjuncts.iter().map(conjunction).collect());
        let (domain, budget) = (PadFormula::zero(sum_of(&[-1, 0, 0, 1])), Budget::new(20_000_000));
        let inner = BTreeSet::from([Var(0), Var(1)]);
        let refutation = bil::refutation(&body, &inner, &domain, &mut Fresh::starting_at(Var(3)), &budget).unwrap().unwrap();
        let solvable = grid(2, 0..12).into_iter().any(|mut point| {
            point.set(Var(2), Int::ONE);
            body.holds_at(&point)
        });
        prop_assert_eq!(solve(&refutation, &budget).unwrap().is_none(), solvable);
    }
}

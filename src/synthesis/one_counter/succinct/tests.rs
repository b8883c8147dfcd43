//! Holds regions and runs against a walk through the configurations, and against each other.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Coverage, Succinct};
use crate::arith::{Budget, Cell, Constraint, Description, Int, Linear, PointSearch, Set, Var};
use crate::synthesis::one_counter::machine::Machine;
use crate::synthesis::one_counter::run::replay;
use crate::synthesis::one_counter::run::tests::{PAPERS, problems, recurs, violations};

const STEPS: u64 = 20_000_000;

const SMALL: [&str; 18] = [
    "+0",
    "+4",
    "+6",
    "+7",
    "+9",
    "+11",
    "-3",
    "-5",
    "-8",
    "-10",
    "=0",
    "=23",
    "=x",
    "=y",
    ">=x",
    ">=y",
    ">=17",
    "+2; =x; -7",
];
const RISING: [&str; 11] = ["+5", "+7", "+8", "+9", "+11", "+13", "-1", ">=20", ">=y", "=x", "=40"];
const LARGE: [&str; 12] = [
    "+743306",
    "+382825",
    "+425344",
    "+1000003",
    "-715561",
    "-607422",
    "=0",
    "=x",
    "=y",
    ">=x",
    "=596449656",
    ">=87654321",
];

fn has_point(region: &Description, values: &[Int]) -> bool {
    let pin = |(var, value): (Var, &Int)| Constraint::zero(Linear::from(var).plus(-value));
    let only = Set::from(Cell::of((0..).map(Var).zip(values).map(pin)));
    let within = PointSearch::new(&only, values.len()).unwrap();
    let is_inside = within.point_inside(region, &Budget::new(STEPS)).unwrap().is_some();
    assert_eq!(
        within.point_outside(region, &|_| true, &Budget::new(STEPS)).unwrap().is_none(),
        is_inside
    );
    is_inside
}

/// Whether there is a run at the values. One that is found has to pass the replay.
fn has_run(text: &str, property: &str, values: &[Int]) -> bool {
    let (_, product) = violations(text, property);
    let run = Succinct::new(&Machine::at(&product, values).unwrap())
        .unwrap()
        .run(&Budget::new(STEPS))
        .unwrap();
    run.map(|run| assert!(replay::accepts(&product, values, &run))).is_some()
}

fn region(text: &str, property: &str) -> Description {
    let (_, product) = violations(text, property);
    Succinct::new(&Machine::of(&product).unwrap())
        .unwrap()
        .accepting(Coverage::Complete, &Budget::new(STEPS))
        .unwrap()
        .region
}

fn reaches_bad(lines: &str) -> bool {
    has_run(&format!("initial q0 / bad -> bad / {lines}"), "G !bad", &[])
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(11), ..ProptestConfig::with_cases(300) })]

    #[test]
    fn finds_the_runs_that_exploration_does((text, property, values) in problems([&PAPERS[..], &SMALL].concat())) {
        let values = values.map(Int::new);
        prop_assert!(has_run(&text, property, &values) || !recurs(&violations(&text, property).1, &values));
    }

    #[test]
    fn the_region_has_the_valuations_with_a_run(
        (text, property, _) in prop_oneof![problems(SMALL.to_vec()), problems(RISING.to_vec())],
        points in prop::collection::vec([0..60_i64, 0..60_i64], 6),
    ) {
        let (region, (_, product)) = (region(&text, property), violations(&text, property));
        for values in points.into_iter().map(|point| point.map(Int::new)) {
            let is_inside = has_point(&region, &values);
            prop_assert_eq!(is_inside, has_run(&text, property, &values), "at {:?}", values);
            prop_assert!(is_inside || !recurs(&product, &values), "at {:?}", values);
        }
    }

    #[test]
    fn large_constants_have_their_runs((text, property, _) in problems(LARGE.to_vec()), x in 0..1_i64 << 31) {
        let values = [x, x / 3].map(Int::new);
        prop_assert_eq!(has_point(&region(&text, property), &values), has_run(&text, property, &values));
    }
}

#[test]
fn finds_the_largest_amount_that_coins_cannot_pay() {
    let coins = [12223, 12224, 36674, 61119, 85569].map(|coin| format!("q0 -> q0: +{coin}"));
    let pays = |amount: u32| reaches_bad(&format!("{} / q0 -> bad: ={amount}", coins.join(" / ")));
    assert!(!pays(89_643_481) && pays(89_643_482));
}

#[test]
fn subset_sum_meets_in_the_middle() {
    // Each number is 1 more than a multiple of 32, so a sum says how many it has.
    let numbers: Vec<u64> = (1..=24_u64).map(|n| n.pow(7) % 999_983 * 32_000 + 1).collect();
    let choice =
        |(n, number): (usize, &u64)| format!("q{n} -> q{0} / q{n} -> q{0}: +{number}", n + 1);
    let choices = numbers.iter().enumerate().map(choice).collect::<Vec<_>>().join(" / ");
    let total: u64 = numbers.iter().step_by(2).sum();
    assert!(reaches_bad(&format!("{choices} / q24 -> bad: ={total}")));
    assert!(!reaches_bad(&format!("{choices} / q24 -> bad: ={}", total + 13)));
}

#[test]
fn a_test_is_not_pulled_back_round_a_cycle() {
    assert!(reaches_bad("q0 -> q1: +700 / q1 -> q2: -3 / q2 -> q1: -4 / q2 -> bad: =4"));
    assert!(reaches_bad("q0 -> q1: +700 / q1 -> q2: -3 / q2 -> q1: -4 / q1 -> bad: =7"));
}

#[test]
fn knows_only_the_papers_operations_with_constant_steps() {
    for operation in ["+x", "<=x", "c -= 1", "c != 3", "c = 0"] {
        let (_, product) =
            violations(&format!("parameters x / initial q / q -> q: {operation}"), "false");
        assert!(Machine::of(&product).as_ref().and_then(Succinct::new).is_none(), "{operation}");
    }
}

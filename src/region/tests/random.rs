//! Random sets print as themselves, whatever the budget.

use std::ops::Range;

use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::testing::seeded;

const SIGNATURES: [(&str, &[&str]); 5] = [
    ("n", &["n", "n", "-n", "2 * n"]),
    ("len(n)", &["n"]),
    ("n, k", &["n", "k", "n", "k", "-k", "n - k", "n + k", "2 * n - k"]),
    ("n, nat(k), bool(p)", &["n", "k", "p", "n - k", "k + p"]),
    ("n, k, k is None", &["n", "k", "n - k", "k is None", "k is None"]),
];

fn comparison(sums: &'static [&'static str]) -> impl Strategy<Value = String> {
    let relation = select(vec!["<=", "<=", ">=", ">=", "==", "!="]);
    let parts = (0..24, select(sums), select(sums), 2..7, relation, -4..7i32);
    parts.prop_map(|(shape, a, b, modulus, relation, value)| match shape {
        0..4 => format!("({a}) % {modulus} {relation} {}", value.rem_euclid(modulus)),
        4 => format!("({a} + {value}) % 100 {relation} 3"),
        5 => format!("({a}) // {modulus} {relation} {b}"),
        6 => format!("{b} >= 1 and ({a} + {value}) % ({b}) {relation} 0"),
        7 => format!("{b} >= 1 and ({a} + 1) % ({b}) {relation} {value}"),
        8 => format!("{a} >= 1 and {b} >= 0 and gcd({a}, {b} + {modulus}) {relation} 2"),
        9 => format!("{a} >= 1 and meets({a}, {b}, {modulus}, {b} + 3) {relation} 1"),
        10 => format!("({a}) * ({b}) {relation} {value}"),
        _ => format!("{a} {relation} {value}"),
    })
}

/// A list of parameters, and a condition on them with so many alternatives.
fn problem(cells: Range<usize>) -> impl Strategy<Value = (&'static str, String)> {
    select(&SIGNATURES[..]).prop_flat_map(move |(list, sums)| {
        let cell = prop::collection::vec(comparison(sums), 1..4).prop_map(|all| all.join(" and "));
        prop::collection::vec(cell, cells.clone()).prop_map(move |cells| (list, cells.join(" or ")))
    })
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn both_regions_are_exact_and_never_raise((list, text) in problem(1..4)) {
        let parameters = parameters(list);
        prop_assume!(print_both(&set(&text, &parameters), &parameters, &ample()).is_some());
    }

    #[test]
    fn a_short_budget_costs_only_brevity((list, text) in problem(1..4), scale in 0..14u32) {
        let parameters = parameters(list);
        let (set, steps) = (set(&text, &parameters), 2u64.pow(scale) - 1u64);
        let alone = RegionPrinter::new(&parameters).print(&set, None, &Budget::new(steps));
        assert_denotes(&alone, true, &set, &parameters);
        prop_assume!(print_both(&set, &parameters, &Budget::new(steps)).is_some());
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn an_abridged_region_is_a_short_subset((list, text) in problem(1..12), most in 5..120usize) {
        let parameters = parameters(list);
        let set = set(&text, &parameters);
        let printer = RegionPrinter::new(&parameters);
        let printed = printer.print_within(&set, most, &Budget::new(100_000));
        prop_assert!(printed.text.chars().count() <= most, "{}", printed.text);
        let shown = printed.subset.as_ref().unwrap_or(&set);
        assert_denotes(&printed.text, true, shown, &parameters);
        assert_denotes(&printed.negation, false, shown, &parameters);
        for point in grid(&parameters) {
            prop_assert!(set.contains(&point) || !shown.contains(&point), "{point:?}");
        }
    }

    /// These are too many cells to learn a formula for, so they are grown, gathered and put in cases.
    #[test]
    fn many_cells_print_as_themselves((list, text) in problem(8..16), scale in 0..17u32) {
        let parameters = parameters(list);
        let (set, budget) = (set(&text, &parameters), Budget::new(2u64.pow(scale) - 1u64));
        let text = RegionPrinter::new(&parameters).print(&set, None, &budget);
        assert_denotes(&text, true, &set, &parameters);
    }
}

//! Holds each operation on sets against brute force on small integers.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

const VARS: [Var; 3] = [Var(0), Var(1), Var(2)];
/// The last variable is the one that is projected, and cells keep it within this of zero.
const REACH: i64 = 14;

fn plain_sum() -> impl Strategy<Value = Linear> {
    let factor = || prop::sample::select(vec![0, 0, 0, 1, 1, -1, -1, 2, -3]);
    ([factor(), factor(), factor()], -6i64..7).prop_map(|(factors, constant)| {
        let add = |sum: Linear, (var, f): (Var, i64)| sum.add_scaled(&f.into(), &var.into());
        VARS.into_iter().zip(factors).fold(constant.into(), add)
    })
}

fn divisor(is_symbolic: bool) -> impl Strategy<Value = Linear> {
    let mut divisors: Vec<Linear> = [2, 3, 4, 6, 7].map(Linear::from).into();
    if is_symbolic {
        let (a, b) = (Linear::from(VARS[0]), Linear::from(VARS[1]));
        divisors.extend([a.clone(), a.clone(), a.plus(1), a.scaled(&2.into()), b.clone(), b]);
    }
    prop::sample::select(divisors)
}

/// A constraint, and the same as a plain predicate that no rewriting has touched.
#[derive(Clone, Debug)]
struct Atom {
    shape: u8,
    sum: Linear,
    other: Linear,
    divisor: Linear,
}

impl Atom {
    fn constraints(&self) -> Vec<Constraint> {
        let Atom { sum, other, divisor, .. } = self;
        let main = match self.shape {
            0..=3 => return vec![Constraint::at_least_zero(sum.clone())],
            4 => return vec![Constraint::zero(sum.clone())],
            5 | 6 => Constraint::divides(divisor.clone(), sum.clone()),
            7 => Constraint::at_least_zero(sum.remainder(divisor) + other),
            8 => Constraint::at_least_zero(other - sum.remainder(divisor)),
            9 => Constraint::zero(sum.remainder(divisor) - other),
            10 => Constraint::divides(3.into(), sum.quotient(divisor)),
            _ => Constraint::at_least_zero(sum.quotient(divisor) - other),
        };
        vec![Constraint::positive(divisor), main]
    }

    fn holds(&self, point: [i64; 3]) -> bool {
        let value = |sum: &Linear| sum.evaluate(&|var| point[var.index()].into()).to_i64().unwrap();
        let (sum, other, divisor) = (value(&self.sum), value(&self.other), value(&self.divisor));
        match self.shape {
            0..=3 => sum >= 0,
            4 => sum == 0,
            _ if divisor < 1 => false,
            5 | 6 => sum % divisor == 0,
            7 => sum.rem_euclid(divisor) + other >= 0,
            8 => other >= sum.rem_euclid(divisor),
            9 => sum.rem_euclid(divisor) == other,
            10 => sum.div_euclid(divisor) % 3 == 0,
            _ => sum.div_euclid(divisor) >= other,
        }
    }
}

fn atoms(is_symbolic: bool) -> impl Strategy<Value = Vec<Atom>> {
    let atom = (0u8..12, plain_sum(), plain_sum(), divisor(is_symbolic));
    let atom = atom.prop_map(|(shape, sum, other, divisor)| Atom { shape, sum, other, divisor });
    prop::collection::vec(atom, 1..4)
}

fn any_atoms() -> impl Strategy<Value = Vec<Atom>> {
    any::<bool>().prop_flat_map(atoms)
}

fn cell(atoms: &[Atom]) -> Cell {
    Cell::of(atoms.iter().flat_map(Atom::constraints))
}

fn holds(atoms: &[Atom], point: [i64; 3]) -> bool {
    atoms.iter().all(|atom| atom.holds(point))
}

fn grid() -> impl Iterator<Item = ([i64; 3], Valuation)> {
    let axis = || -3..=5;
    let points = axis().flat_map(move |a| axis().flat_map(move |b| axis().map(move |c| [a, b, c])));
    points.map(|point| (point, VARS.into_iter().zip(point.map(Int::new)).collect()))
}

fn budget() -> Budget {
    Budget::new(1_000_000)
}

/// A few random cases are too hard for a quick test. Proptest fails if many are rejected.
impl From<Spent> for TestCaseError {
    fn from(_: Spent) -> TestCaseError {
        TestCaseError::reject("the budget ran out")
    }
}

fn config() -> Config {
    let config = Config::default();
    let max_global_rejects = config.cases / 20;
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_global_rejects, ..config }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn simplifying_keeps_the_points(atoms in any_atoms()) {
        let simple = cell(&atoms).simplified(&budget())?;
        for (point, valuation) in grid() {
            prop_assert_eq!(simple.as_ref().is_some_and(|c| c.contains(&valuation)), holds(&atoms, point));
        }
    }

    #[test]
    fn a_linear_cell_is_empty_or_has_a_point(atoms in atoms(false)) {
        let set: Set = cell(&atoms).nonempty(&budget())?.into_iter().collect();
        match set.small_point(&VARS, &budget()) {
            Some(point) => prop_assert!(holds(&atoms, VARS.map(|v| point.get(v).to_i64().unwrap()))),
            None => prop_assert!(set.is_empty() && !grid().any(|(point, _)| holds(&atoms, point))),
        }
    }

    #[test]
    fn boolean_operations_agree_with_membership(a in any_atoms(), b in any_atoms(), c in any_atoms()) {
        let either = Set::from(cell(&a)).union(&cell(&b).into());
        let rest = Set::from(cell(&c)).minus(&either, &budget())?;
        let common = either.intersection(&cell(&c).into(), &budget())?;
        let whole = rest.union(&common).tidied(&Budget::new(200_000));
        let is_within = Set::from(cell(&c)).is_within(&either, &budget())?;
        for (point, valuation) in grid() {
            let (in_either, in_c) = (holds(&a, point) || holds(&b, point), holds(&c, point));
            prop_assert_eq!(rest.contains(&valuation), in_c && !in_either);
            prop_assert_eq!(common.contains(&valuation), in_c && in_either);
            prop_assert_eq!(whole.contains(&valuation), in_c);
            prop_assert!(!is_within || !in_c || in_either);
        }
    }

    #[test]
    fn projection_agrees_with_search(atoms in any_atoms(), is_inward: bool) {
        let last = Linear::from(VARS[2]);
        let bounded = cell(&atoms).with_all([last.plus(REACH), (-last).plus(REACH)].map(Constraint::at_least_zero));
        let rounding = if is_inward { Rounding::Inward } else { Rounding::Outward };
        let is_presburger = bounded.is_presburger();
        let projection = bounded.project(&|var| var == VARS[2], rounding, &budget())?;
        prop_assert!(projection.is_exact || !is_presburger);
        let shadow: Set = projection.cells.into_iter().collect();
        prop_assert!(shadow.cells().iter().all(|cell| cell.vars().iter().all(|&var| var < VARS[2])));
        for ([a, b, _], valuation) in grid().filter(|(point, _)| point[2] == 0) {
            let is_true = (-REACH..=REACH).any(|c| holds(&atoms, [a, b, c]));
            let may_err = !projection.is_exact && is_true == is_inward;
            prop_assert!(may_err || shadow.contains(&valuation) == is_true, "at {a}, {b}: {shadow:?}");
        }
    }
}

#[test]
fn a_variable_with_very_many_bounds_is_rounded_away() {
    let x = Linear::from(Var(0));
    let bounds = (1..=60).map(|index| {
        let gap = &x - Linear::from(Var(index));
        Constraint::at_least_zero(if index % 2 == 0 { gap } else { -gap })
    });
    let cell = Cell::of(bounds);
    let shadow =
        |rounding| cell.clone().project(&|var| var == Var(0), rounding, &budget()).unwrap();
    let (outer, inner) = (shadow(Rounding::Outward), shadow(Rounding::Inward));
    assert!(!outer.is_exact && !inner.is_exact);
    assert_eq!((outer.cells, inner.cells), (vec![Cell::default()], Vec::new()));
}

#[test]
fn two_unbounded_progressions_meet_by_their_gcd() {
    let [a, b, x] = VARS.map(Linear::from);
    let cell = Cell::of([
        Constraint::divides(a.clone(), x.clone()),
        Constraint::divides(b.clone(), x.plus(1)),
    ]);
    let projection = cell.project(&|var| var == VARS[2], Rounding::Outward, &budget()).unwrap();
    assert_eq!(projection.cells, [Cell::of([Constraint::zero(a.gcd(&b).plus(-1))])]);
}

#[test]
fn three_large_coins_are_counted_out_quickly() {
    let coins = [1_000_003, 1_000_033, 1_700_021].map(Int::new);
    let can_pay = |amount: i64| {
        let add = |sum: Linear, (var, coin): (Var, &Int)| sum.add_scaled(coin, &var.into());
        let total = VARS.into_iter().zip(&coins).fold((-amount).into(), add);
        let counts = VARS.map(|var| Constraint::at_least_zero(var.into()));
        !Cell::of(counts).with(Constraint::zero(total)).is_empty(&Budget::new(50_000)).unwrap()
    };
    assert!(can_pay(400 * 1_000_003 + 300 * 1_000_033 + 200 * 1_700_021));
    // No counts of the last two coins leave a multiple of the first.
    assert!(!can_pay(1_234_567_891));
}

#[test]
fn a_spent_budget_ends_an_operation() {
    let wide = Cell::of([Constraint::at_least_zero(Linear::from(VARS[0]).plus(-5))]);
    assert_eq!(wide.simplified(&Budget::new(1)), Err(Spent));
}

//! A conjunction of constraints, and the rewriting that keeps it simple.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;

use super::cost;
use super::formula::variables_of;
use super::lattice::{nearest_quotient, primitive_part, shortened};
use crate::arith::{Budget, Budgeted, Int, Linear, Term, Valuation, Var};

/// `divisor | dividend`, or its negation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Divisibility {
    pub divisor: Linear,
    pub dividend: Linear,
    pub holds: bool,
}

impl Divisibility {
    pub fn new(divisor: Linear, dividend: Linear) -> Divisibility {
        Divisibility { divisor, dividend, holds: true }
    }

    pub fn sums(&self) -> [&Linear; 2] {
        [&self.divisor, &self.dividend]
    }

    pub fn is_symbolic(&self) -> bool {
        self.divisor.as_constant().is_none()
    }

    /// The simplest form, or else the truth value, given that the divisor is positive.
    fn simplified(self) -> Result<Divisibility, bool> {
        let dividend = shortened(&self.dividend, &self.divisor);
        let (of_divisor, divisor) = primitive_part(&self.divisor);
        let (of_dividend, dividend) = primitive_part(&dividend);
        if dividend.is_zero() || divisor == dividend || divisor == -&dividend {
            return Err(of_divisor.divides(&of_dividend) == self.holds);
        }
        let common = of_divisor.gcd(&of_dividend);
        let divisor = divisor.scaled(&of_divisor.div_floor(&common));
        Ok(Divisibility {
            divisor,
            dividend: dividend.scaled(&of_dividend.div_floor(&common)),
            ..self
        })
    }
}

#[derive(Clone, Debug, Default)]
pub struct System {
    /// Each is at least zero.
    pub bounds: Vec<Linear>,
    /// Each is zero.
    pub equations: Vec<Linear>,
    /// Those whose divisor the bounds keep positive.
    pub signed: Vec<Divisibility>,
    /// Those whose divisor may have any sign.
    pub unsigned: Vec<Divisibility>,
}

/// The substitutions that were made in a system, in order.
#[derive(Default)]
pub struct Trail(Vec<(Var, Linear)>);

impl Trail {
    /// Turns a solution of the rewritten system into one of the system as it was.
    pub fn undo(&self, mut point: Valuation, budget: &Budget) -> Budgeted<Valuation> {
        for (var, image) in self.0.iter().rev() {
            budget.spend(point.cost_of(image))?;
            point.set(*var, point.of(image));
        }
        Ok(point)
    }
}

impl System {
    pub fn divisibilities(&self) -> impl Iterator<Item = &Divisibility> {
        self.signed.iter().chain(&self.unsigned)
    }

    fn sums(&self) -> impl Iterator<Item = &Linear> {
        let linear = self.bounds.iter().chain(&self.equations);
        linear.chain(self.divisibilities().flat_map(Divisibility::sums))
    }

    pub fn variables(&self) -> BTreeSet<Var> {
        variables_of(self.sums())
    }

    /// The steps of one pass over the system.
    pub fn cost(&self) -> usize {
        1 + cost::of_sums(self.sums())
    }

    pub fn with_equation(&self, sum: Linear) -> System {
        let mut system = self.clone();
        system.equations.push(sum);
        system
    }

    pub fn holds_at(&self, point: &Valuation, budget: &Budget) -> Budgeted<bool> {
        budget.spend(self.sums().map(|sum| point.cost_of(sum)).sum())?;
        let divides = |d: &Divisibility| point.of(&d.divisor).divides(&point.of(&d.dividend));
        Ok(self.divisibilities().all(|atom| divides(atom) == atom.holds)
            && self.bounds.iter().all(|sum| !point.of(sum).is_negative())
            && self.equations.iter().all(|sum| point.of(sum).is_zero()))
    }

    /// Solves the equations and drops what is trivial. `None` is a contradiction.
    pub fn simplify(&mut self, budget: &Budget) -> Budgeted<Option<Trail>> {
        let mut trail = Trail::default();
        loop {
            while let Some(equation) = self.equations.pop() {
                if !self.solve(equation, &mut trail, budget)? {
                    return Ok(None);
                }
            }
            budget.spend(3 * self.cost())?;
            if !self.simplify_bounds() || !self.simplify_divisibilities() {
                return Ok(None);
            }
            if self.equations.is_empty() {
                return Ok(Some(trail));
            }
        }
    }

    /// Euclid's algorithm on the coefficients, until one is a unit and its variable can go.
    fn solve(&mut self, equation: Linear, trail: &mut Trail, budget: &Budget) -> Budgeted<bool> {
        budget.spend(cost::of_sum(&equation))?;
        if !equation.content().divides(equation.constant()) {
            return Ok(false);
        }
        let (_, mut equation) = primitive_part(&equation);
        while let Some((term, factor)) = equation.terms().iter().rev().min_by_key(|(_, f)| f.abs())
        {
            let var = term.as_var().expect("the sums of a formula are plain");
            let shift = equation.without(term).map_numbers(|n| nearest_quotient(n, factor));
            let image = if factor.is_unit() { -shift } else { Linear::from(var) - shift };
            self.substitute(var, &image, budget)?;
            substitute(&mut equation, var, &image, budget)?;
            trail.0.push((var, image));
        }
        Ok(true)
    }

    fn substitute(&mut self, var: Var, image: &Linear, budget: &Budget) -> Budgeted<()> {
        let atoms = self.signed.iter_mut().chain(&mut self.unsigned);
        let sums = atoms.flat_map(|atom| [&mut atom.divisor, &mut atom.dividend]);
        let mut sums = sums.chain(&mut self.bounds).chain(&mut self.equations);
        sums.try_for_each(|sum| substitute(sum, var, image, budget))
    }

    /// Keeps the tightest of parallel bounds, and notes where two opposite ones meet.
    fn simplify_bounds(&mut self) -> bool {
        let mut tightest: BTreeMap<Linear, Int> = BTreeMap::new();
        for bound in take(&mut self.bounds) {
            let content = bound.content();
            if content.is_zero() && bound.constant().is_negative() {
                return false;
            } else if !content.is_zero() {
                let bound = bound.map_numbers(|number| number.div_floor(&content));
                let slack = bound.constant();
                let known = tightest.entry(bound.with_constant(Int::ZERO)).or_insert(slack.clone());
                *known = slack.min(known).clone();
            }
        }
        for (direction, slack) in &tightest {
            match tightest.get(&-direction).map(|opposite| (opposite + slack).signum()) {
                Some(-1) => return false,
                Some(0) => self.equations.push(direction.plus(slack.clone())),
                _ => self.bounds.push(direction.plus(slack.clone())),
            }
        }
        true
    }

    fn simplify_divisibilities(&mut self) -> bool {
        for mut atom in take(&mut self.unsigned) {
            match atom.divisor.as_constant().map(Int::abs) {
                Some(zero) if zero.is_zero() && atom.holds => self.equations.push(atom.dividend),
                Some(modulus) if modulus.is_positive() => {
                    atom.divisor = modulus.into();
                    self.signed.push(atom);
                }
                _ if atom.dividend.is_multiple_of(&atom.divisor) && !atom.holds => return false,
                _ if atom.dividend.is_multiple_of(&atom.divisor) => {}
                _ => self.unsigned.push(atom),
            }
        }
        for atom in take(&mut self.signed) {
            match atom.simplified() {
                Ok(atom) => self.signed.push(atom),
                Err(true) => {}
                Err(false) => return false,
            }
        }
        self.signed.sort();
        self.signed.dedup();
        true
    }

    /// Projects away variables that only bounds mention, where that is exact and adds no bound.
    /// Says whether any went.
    pub fn project(&mut self, budget: &Budget) -> Budgeted<bool> {
        budget.spend(self.cost())?;
        let kept = variables_of(self.divisibilities().flat_map(Divisibility::sums));
        let mut has_projected = false;
        for &var in self.variables().difference(&kept) {
            budget.spend(self.bounds.len())?;
            let side =
                |sign| self.bounds.iter().filter(move |b| b.coefficient(var).signum() == sign);
            let (lower, upper): (Vec<_>, Vec<_>) = (side(1).collect(), side(-1).collect());
            let are_units = |side: &[&Linear]| side.iter().all(|b| b.coefficient(var).is_unit());
            let grows = lower.len() * upper.len() > lower.len() + upper.len();
            if grows || !(are_units(&lower) || are_units(&upper)) {
                continue;
            }
            budget.spend(2 * cost::of_sums(lower.iter().chain(&upper).copied()))?;
            let pairs = lower.iter().flat_map(|low| upper.iter().map(move |up| (low, up)));
            let combined: Vec<Linear> = pairs
                .map(|(low, up)| {
                    up.scaled(&low.coefficient(var)) - low.scaled(&up.coefficient(var))
                })
                .collect();
            self.bounds.retain(|bound| !bound.mentions(var));
            self.bounds.extend(combined);
            has_projected = true;
        }
        Ok(has_projected)
    }
}

/// Replaces `var` in `sum` by `image`, which may mention it.
pub fn substitute(sum: &mut Linear, var: Var, image: &Linear, budget: &Budget) -> Budgeted<()> {
    let factor = sum.coefficient(var);
    if factor.is_zero() {
        return budget.spend(1);
    }
    budget.spend(cost::of_sum(sum) + cost::of_sum(image))?;
    *sum = sum.without(&Term::Var(var)).add_scaled(&factor, image);
    Ok(())
}

//! Looks for an order of the variables in which a system is increasing.
//!
//! In such an order each bound is met by making its last variable large enough, and no divisor has
//! to divide anything of its own rank or below. The literature first maps the bounds onto the
//! natural numbers and then tries every order. Here the order is found greedily, from the top. A
//! divisor is *constrained* if it must divide more than its own multiples. The last variable is any
//! direction in which no bound falls and no constrained divisor changes. Where there is none, those
//! divisors bound everything else, and so one of their quotients is bounded.

use std::collections::BTreeSet;

use super::formula::variables_of;
use super::lattice::{Lattice, combine, nearest_quotient, primitive_part, shortened};
use super::system::{Divisibility, System, substitute};
use super::{cost, relaxation};
use crate::arith::{Budget, Budgeted, Int, Linear, Term, Valuation, Var};

/// A divisor without its constant factor, and the sums that it must divide.
pub struct DivisorModule {
    pub divisor: Linear,
    pub multiples: Lattice,
}

impl DivisorModule {
    pub fn all_of(system: &System, budget: &Budget) -> Budgeted<Vec<DivisorModule>> {
        let symbolic = system.signed.iter().filter(|atom| atom.is_symbolic());
        let divisors: BTreeSet<Linear> =
            symbolic.clone().map(|atom| primitive_part(&atom.divisor).1).collect();
        let rules: Vec<&Divisibility> = symbolic.filter(|atom| atom.holds).collect();
        divisors
            .into_iter()
            .map(|divisor| DivisorModule::close(divisor, rules.clone(), budget))
            .collect()
    }

    /// Applies transitivity: what divides `k * f` divides `k * g`, given `f | g`.
    fn close(
        divisor: Linear,
        mut rules: Vec<&Divisibility>,
        budget: &Budget,
    ) -> Budgeted<DivisorModule> {
        let mut multiples = Lattice::spanned_by([divisor.clone()], budget)?;
        let mut next = 0;
        while let Some(rule) = rules.get(next) {
            next += 1;
            if let Some(multiplier) = multiples.multiplier(&rule.divisor, budget)? {
                multiples.insert(rule.dividend.scaled(&multiplier), budget)?;
                rules.swap_remove(next - 1);
                next = 0;
            }
        }
        Ok(DivisorModule { divisor, multiples })
    }
}

pub enum Order {
    /// The variables from the last to the first.
    Increasing(Vec<Layer>),
    /// In every solution one of these has a bounded quotient.
    Stuck(Vec<Divisibility>),
}

/// A variable, and the constraints in which it is the last.
pub struct Layer {
    /// The change of coordinates that leads here from the layer above.
    pub shears: Vec<Shear>,
    pub var: Var,
    /// 1 if the variable may grow without end, -1 if it may fall.
    pub direction: Int,
    pub bounds: Vec<Linear>,
    /// Their divisors mention only earlier variables.
    pub congruences: Vec<Divisibility>,
}

/// The old `var` is the new `var` plus `offset`, which does not mention it.
pub struct Shear {
    pub var: Var,
    pub offset: Linear,
}

pub fn order(system: &System, modules: &[DivisorModule], budget: &Budget) -> Budgeted<Order> {
    budget.spend(2 * system.cost())?;
    let constrained = modules.iter().filter(|module| module.multiples.rows().len() > 1);
    let mut rest = Unordered {
        variables: system.variables(),
        bounds: system.bounds.clone(),
        congruences: system.signed.iter().filter(|atom| atom.holds).cloned().collect(),
        constrained: constrained
            .map(|m| (m.divisor.clone(), m.multiples.rows().to_vec()))
            .collect(),
    };
    let mut layers = Vec::new();
    while !rest.variables.is_empty() {
        match rest.free_direction(budget)? {
            Some(direction) => layers.push(rest.peel(direction, budget)?),
            None => return rest.ratios(&layers, budget).map(Order::Stuck),
        }
    }
    Ok(Order::Increasing(layers))
}

/// The variables that have no place yet, and the constraints on them alone.
struct Unordered {
    variables: BTreeSet<Var>,
    bounds: Vec<Linear>,
    congruences: Vec<Divisibility>,
    /// The divisors that must divide more than their own multiples, each with a basis of the sums
    /// that it divides.
    constrained: Vec<(Linear, Vec<Linear>)>,
}

impl Unordered {
    fn free_direction(&self, budget: &Budget) -> Budgeted<Option<Valuation>> {
        for &var in self.variables.iter().rev() {
            budget.spend(self.bounds.len() + self.constrained.len() + 1)?;
            let allows =
                |sign: &i64| self.bounds.iter().all(|b| b.coefficient(var).signum() != -sign);
            if !self.constrained.iter().any(|(divisor, _)| divisor.mentions(var))
                && let Some(sign) = [1, -1].into_iter().find(allows)
            {
                return Ok(Some([(var, Int::new(sign))].into_iter().collect()));
            }
        }
        let slope = |sum: &Linear| sum.with_constant(Int::ZERO);
        let mut cone = System {
            bounds: self.bounds.iter().map(slope).collect(),
            equations: self.constrained.iter().map(|(divisor, _)| slope(divisor)).collect(),
            ..System::default()
        };
        let rise = cone.bounds.iter().fold(Linear::from(-1), |sum, bound| sum + bound);
        if let Some(direction) = relaxation::sample(&cone, &[rise], budget)? {
            return Ok(Some(direction));
        }
        // What is left of the cone is a subspace, on which every bound is constant.
        cone.equations.append(&mut cone.bounds);
        let along = |&var: &Var| relaxation::sample(&cone, &[Linear::from(var).plus(-1)], budget);
        self.variables.iter().find_map(|var| along(var).transpose()).transpose()
    }

    /// Makes `direction` an axis, by Euclid's algorithm on its entries, and takes that axis away.
    fn peel(&mut self, direction: Valuation, budget: &Budget) -> Budgeted<Layer> {
        let mut entries: Vec<_> = self.variables.iter().map(|&v| (v, direction.get(v))).collect();
        let mut shears = Vec::new();
        loop {
            budget.spend(entries.iter().map(|(_, entry)| cost::of_number(entry)).sum())?;
            entries.retain(|(_, entry)| !entry.is_zero());
            entries.sort_by_key(|(_, entry)| entry.abs());
            let [(least, step), (var, entry), ..] = &mut entries[..] else { break };
            let times = nearest_quotient(entry, step);
            *entry -= &(&times * &*step);
            let shear = Shear { var: *var, offset: Linear::from(*least).scaled(&times) };
            self.apply(&shear, budget)?;
            shears.push(shear);
        }
        let (var, direction) = (entries[0].0, Int::new(entries[0].1.signum()));
        self.variables.remove(&var);
        let bounds = self.bounds.extract_if(.., |bound| bound.mentions(var)).collect();
        let mut congruences: Vec<_> =
            self.congruences.extract_if(.., |atom| atom.dividend.mentions(var)).collect();
        for (divisor, rows) in &mut self.constrained {
            let row = take_row(rows, var, budget)?;
            congruences.extend(row.map(|row| Divisibility::new(divisor.clone(), row)));
        }
        self.constrained.retain(|(_, rows)| rows.len() > 1);
        Ok(Layer { shears, var, direction, bounds, congruences })
    }

    fn apply(&mut self, shear: &Shear, budget: &Budget) -> Budgeted<()> {
        let image = Linear::from(shear.var) + &shear.offset;
        let atoms = self.congruences.iter_mut().flat_map(|a| [&mut a.divisor, &mut a.dividend]);
        let modules =
            self.constrained.iter_mut().flat_map(|(own, rows)| rows.iter_mut().chain([own]));
        let mut sums = atoms.chain(modules).chain(&mut self.bounds);
        sums.try_for_each(|sum| substitute(sum, shear.var, &image, budget))
    }

    /// The quotients to branch on, in the system's own coordinates. A bound counts as a multiple
    /// of 1, so that a narrow range can be tried value by value.
    fn ratios(self, layers: &[Layer], budget: &Budget) -> Budgeted<Vec<Divisibility>> {
        let in_divisors = variables_of(self.constrained.iter().map(|(divisor, _)| divisor));
        let matters =
            |b: &Linear| self.constrained.is_empty() || !b.any_var(&|v| !in_divisors.contains(&v));
        let ranges = self.bounds.into_iter().filter(matters);
        let mut ratios: Vec<_> = ranges.map(|bound| Divisibility::new(1.into(), bound)).collect();
        for (divisor, rows) in &self.constrained {
            ratios.extend(rows.iter().map(|row| Divisibility::new(divisor.clone(), row.clone())));
        }
        for shear in layers.iter().flat_map(|layer| &layer.shears).rev() {
            let image = Linear::from(shear.var) - &shear.offset;
            let mut sums = ratios.iter_mut().flat_map(|r| [&mut r.divisor, &mut r.dividend]);
            sums.try_for_each(|sum| substitute(sum, shear.var, &image, budget))?;
        }
        for ratio in ratios.iter_mut().filter(|ratio| ratio.is_symbolic()) {
            let short = shortened(&ratio.dividend, &ratio.divisor);
            ratio.dividend = short.clone().max(-short);
        }
        ratios
            .retain(|ratio| !ratio.dividend.is_multiple_of(&ratio.divisor) || !ratio.is_symbolic());
        ratios.sort();
        ratios.dedup();
        Ok(ratios)
    }
}

/// Changes a basis so that at most one row mentions `var`, and takes that row out.
fn take_row(rows: &mut Vec<Linear>, var: Var, budget: &Budget) -> Budgeted<Option<Linear>> {
    budget.spend(rows.len())?;
    let Some(place) = rows.iter().position(|row| row.mentions(var)) else { return Ok(None) };
    let mut pivot = rows.remove(place);
    for row in rows.iter_mut().filter(|row| row.mentions(var)) {
        *row = combine(&mut pivot, row, Some(&Term::Var(var)), budget)?;
    }
    Ok(Some(pivot))
}

//! The Bozga-Iosif-Lechner fragment: `forall x exists y`, where each `y` is only ever divided.
//!
//! As in section 2 of Pérez and Raha's paper, the generalised Chinese remainder theorem removes
//! each `y` and leaves conditions `gcd(f1, ..., fn) | g`. Such a condition fails just where some
//! `d` divides every `f` but not `g`. Unlike the paper, each disjunct gets a `d` of its own: no
//! single `d` need refute them all.

use std::collections::BTreeSet;

use super::formula::PadFormula;
use super::lattice::Lattice;
use super::{Fresh, cost, solve};
use crate::arith::{Budget, Budgeted, Int, Linear, Relation, Term, Var};

/// An atom that puts a sentence outside the fragment, and the existential variable in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breach {
    pub rule: Restriction,
    pub atom: PadFormula,
    pub var: Var,
}

/// What the fragment requires.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Restriction {
    /// An existential variable is in no comparison.
    NotCompared,
    /// An existential variable is in no divisor.
    NotDividing,
    /// An existential variable is in no negated divisibility.
    NotNegated,
    /// Whatever divides an existential variable is positive in its disjunct.
    PositiveDivisor,
}

/// A formula that has a solution just at those values of the other variables, within `domain`, for
/// which no natural numbers `inner` satisfy `body`. It has some `fresh` variables too.
pub fn refutation(
    body: &PadFormula,
    inner: &BTreeSet<Var>,
    domain: &PadFormula,
    fresh: &mut Fresh,
    budget: &Budget,
) -> Budgeted<Result<PadFormula, Breach>> {
    let expansion = Expansion { inner, budget };
    if let Some(breach) = expansion.misplaced(body, true) {
        return Ok(Err(breach));
    }
    budget.spend(body.cost() + domain.cost())?;
    let mut refuted = vec![domain.clone()];
    for disjunct in expansion.disjuncts(body, true)? {
        if let Some(breach) = expansion.unguarded(&disjunct, domain)? {
            return Ok(Err(breach));
        }
        let common = fresh.var();
        let mut ways = vec![PadFormula::And(disjunct.conditions).negated()];
        let congruences = eliminate(&disjunct.divisibilities, inner, budget)?;
        ways.extend(congruences.iter().map(|congruence| congruence.refuted_by(common)));
        refuted.push(PadFormula::Or(ways));
    }
    Ok(Ok(PadFormula::And(refuted)))
}

#[derive(Clone, Default)]
struct Disjunct {
    /// Formulas with no existential variable.
    conditions: Vec<PadFormula>,
    divisibilities: Vec<(Linear, Linear)>,
}

impl Disjunct {
    fn cost(&self) -> usize {
        let sums = self.divisibilities.iter().flat_map(|(divisor, dividend)| [divisor, dividend]);
        1 + cost::of_sums(sums) + self.conditions.iter().map(PadFormula::cost).sum::<usize>()
    }

    fn and(&self, other: &Disjunct) -> Disjunct {
        Disjunct {
            conditions: [&self.conditions[..], &other.conditions].concat(),
            divisibilities: [&self.divisibilities[..], &other.divisibilities].concat(),
        }
    }
}

struct Expansion<'a> {
    inner: &'a BTreeSet<Var>,
    budget: &'a Budget,
}

impl Expansion<'_> {
    fn inner_in(&self, sum: &Linear) -> Option<Var> {
        sum.terms()
            .iter()
            .filter_map(|(term, _)| term.as_var())
            .find(|var| self.inner.contains(var))
    }

    /// The first atom that has an existential variable where none may be.
    fn misplaced(&self, formula: &PadFormula, holds: bool) -> Option<Breach> {
        let breach =
            |rule, sum| Some(Breach { rule, var: self.inner_in(sum)?, atom: formula.clone() });
        match formula {
            PadFormula::Compare(test) => {
                let test = if holds { test.clone() } else { test.negated() };
                let is_inner = |term: &Term| term.any_var(&|var| self.inner.contains(&var));
                // The fragment itself says `y >= 0`.
                let is_given = test.relation == Relation::AtLeastZero
                    && !test.sum.constant().is_negative()
                    && test
                        .sum
                        .terms()
                        .iter()
                        .all(|(t, factor)| is_inner(t) && factor.is_positive());
                let var = self.inner_in(&test.sum).filter(|_| !is_given)?;
                Some(Breach { rule: Restriction::NotCompared, atom: formula.clone(), var })
            }
            PadFormula::Divides(divisor, dividend) => breach(Restriction::NotDividing, divisor)
                .or_else(|| breach(Restriction::NotNegated, dividend).filter(|_| !holds)),
            PadFormula::Not(inner) => self.misplaced(inner, !holds),
            PadFormula::And(parts) | PadFormula::Or(parts) => {
                parts.iter().find_map(|part| self.misplaced(part, holds))
            }
        }
    }

    /// The disjunctive normal form, in which a part with no existential variable stays whole.
    fn disjuncts(&self, formula: &PadFormula, holds: bool) -> Budgeted<Vec<Disjunct>> {
        self.budget.spend(formula.cost())?;
        let mut only = Disjunct::default();
        match formula {
            _ if formula.variables().is_disjoint(self.inner) => {
                only.conditions.push(formula.normal_form(holds));
            }
            PadFormula::Compare(_) => {}
            PadFormula::Divides(f, g) => only.divisibilities.push((f.clone(), g.clone())),
            PadFormula::Not(inner) => return self.disjuncts(inner, !holds),
            PadFormula::And(parts) | PadFormula::Or(parts) => {
                let is_conjunction = matches!(formula, PadFormula::And(_)) == holds;
                let mut all = if is_conjunction { vec![only] } else { Vec::new() };
                for part in parts {
                    let more = self.disjuncts(part, holds)?;
                    if is_conjunction { all = self.product(&all, &more)? } else { all.extend(more) }
                }
                return Ok(all);
            }
        }
        Ok(vec![only])
    }

    fn product(&self, left: &[Disjunct], right: &[Disjunct]) -> Budgeted<Vec<Disjunct>> {
        let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
        pairs
            .map(|(a, b)| self.budget.spend(8 * (a.cost() + b.cost())).map(|()| a.and(b)))
            .collect()
    }

    /// The first divisibility whose divisor may be zero or less where its disjunct applies.
    fn unguarded(&self, disjunct: &Disjunct, domain: &PadFormula) -> Budgeted<Option<Breach>> {
        for (divisor, dividend) in &disjunct.divisibilities {
            let mut parts = vec![PadFormula::at_least_zero(-divisor), domain.clone()];
            parts.extend_from_slice(&disjunct.conditions);
            if let Some(var) = self.inner_in(dividend)
                && solve(&PadFormula::And(parts), self.budget)?.is_some()
            {
                let atom = PadFormula::Divides(divisor.clone(), dividend.clone());
                return Ok(Some(Breach { rule: Restriction::PositiveDivisor, atom, var }));
            }
        }
        Ok(None)
    }
}

/// The gcd of the `moduli`, which is not zero, divides `sum`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Congruence {
    moduli: Lattice,
    sum: Linear,
}

impl Congruence {
    fn new(moduli: Vec<Linear>, sum: &Linear, budget: &Budget) -> Budgeted<Congruence> {
        budget.spend(64 + 16 * cost::of_sums(moduli.iter().chain([sum])))?;
        let moduli = Lattice::spanned_by(moduli, budget)?;
        let sum = moduli.reduce(sum, budget)?;
        Ok(Congruence { moduli, sum: sum.clone().max(-sum) })
    }

    fn is_trivial(&self) -> bool {
        self.sum.is_zero() || self.moduli.constant().is_some_and(Int::is_one)
    }

    /// The condition under which this one alone has a solution for `var`.
    fn solvable(&self, var: Var, budget: &Budget) -> Budgeted<Congruence> {
        let moduli = [self.moduli.rows(), &[self.sum.coefficient(var).into()]].concat();
        Congruence::new(moduli, &self.sum.without(&Term::Var(var)), budget)
    }

    /// The condition under which two that have solutions for `var` share one.
    fn compatible(&self, other: &Congruence, var: Var, budget: &Budget) -> Budgeted<Congruence> {
        let (a, b) = (self.sum.coefficient(var), other.sum.coefficient(var));
        let (a, b) = (a.div_floor(&a.gcd(&b)), b.div_floor(&a.gcd(&b)));
        let own = self.moduli.rows().iter().map(|modulus| modulus.scaled(&b));
        let moduli = own.chain(other.moduli.rows().iter().map(|modulus| modulus.scaled(&a)));
        Congruence::new(moduli.collect(), &(self.sum.scaled(&b) - other.sum.scaled(&a)), budget)
    }

    fn refuted_by(&self, common: Var) -> PadFormula {
        let misses = |divisor: Linear| PadFormula::Divides(divisor, self.sum.clone()).negated();
        if let [modulus] = self.moduli.rows() {
            return misses(modulus.clone());
        }
        let divides = |modulus: &Linear| PadFormula::Divides(common.into(), modulus.clone());
        let rest =
            [PadFormula::at_least_zero(Linear::from(common).plus(-2)), misses(common.into())];
        PadFormula::And(self.moduli.rows().iter().map(divides).chain(rest).collect())
    }
}

/// The conditions under which the divisibilities have a solution for `inner`. The solutions are
/// periodic, so there is then one in the natural numbers too.
fn eliminate(
    divisibilities: &[(Linear, Linear)],
    inner: &BTreeSet<Var>,
    budget: &Budget,
) -> Budgeted<BTreeSet<Congruence>> {
    let start = |(f, g): &(Linear, Linear)| Congruence::new(vec![f.clone()], g, budget);
    let mut all = divisibilities.iter().map(start).collect::<Budgeted<BTreeSet<_>>>()?;
    for &var in inner {
        budget.spend(1 + all.len())?;
        let with: Vec<_> = all.extract_if(.., |each| each.sum.mentions(var)).collect();
        for (index, one) in with.iter().enumerate() {
            all.insert(one.solvable(var, budget)?);
            for other in &with[..index] {
                all.insert(one.compatible(other, var, budget)?);
            }
        }
        all.retain(|congruence| !congruence.is_trivial());
    }
    Ok(all)
}

//! Linear facts about the terms of a cell, from the ranges that the cell gives their operands.
//!
//! Inner terms come first, so that their facts bound the operands of outer ones. For products
//! these are McCormick's inequalities, and then the products of pairs of the cell's constraints.

use crate::arith::solve::state_facts;
use crate::arith::{
    Budget, Budgeted, Constraint, Int, Kind, Linear, LinearProgram, Operator, Term, Var,
};

/// More inequalities than this are not multiplied in pairs.
const MAX_MULTIPLIED: usize = 8;
/// An operand with at most so many values is split into them.
const FEW_VALUES: i64 = 16;

#[derive(Default)]
pub(super) struct Lemmas {
    /// The cell's own equations and inequalities, and then all that was derived.
    pub facts: Vec<Constraint>,
    /// The facts that follow from the ranges of operands.
    from_ranges: std::ops::Range<usize>,
    /// A sum whose sign, if it were known, would give more facts.
    pub pivot: Option<Linear>,
    /// The facts, with an unknown for each term.
    program: LinearProgram,
    unknowns: Vec<(Term, Linear)>,
}

/// A sum with its least and its greatest value, where it has one.
struct Operand<'a> {
    sum: &'a Linear,
    least: Option<Int>,
    most: Option<Int>,
}

impl Operand<'_> {
    fn is_natural(&self) -> bool {
        self.least.as_ref().is_some_and(|least| !least.is_negative())
    }

    fn is_negative(&self) -> bool {
        self.most.as_ref().is_some_and(Int::is_negative)
    }

    /// Each end, with the side on which the values lie.
    fn ends(&self) -> impl Iterator<Item = (&Int, i64)> {
        self.least.iter().map(|end| (end, 1)).chain(self.most.iter().map(|end| (end, -1)))
    }

    /// A sum to split on: the operand if its sign is open, the middle of a short range, or the
    /// value 1, at which a factor or a divisor changes nothing.
    fn pivot(&self) -> Option<Linear> {
        let is_positive = self.least.as_ref().is_some_and(Int::is_positive);
        match (&self.least, &self.most) {
            _ if self.sum.as_constant().is_some() => None,
            _ if !is_positive && !self.is_negative() => Some(self.sum.clone()),
            (Some(least), Some(most)) if most - least <= FEW_VALUES.into() => {
                Some(self.sum.plus(-(least + most).div_floor(&2.into())))
            }
            (Some(least), _) if least.is_one() => Some(self.sum.plus(-1)),
            _ => None,
        }
    }
}

impl Lemmas {
    /// `None` if the constraints and the facts have no rational solution.
    pub fn of(constraints: &[Constraint], budget: &Budget) -> Budgeted<Option<Lemmas>> {
        let mut lemmas = Lemmas::default();
        let mut terms: Vec<Term> = Vec::new();
        for constraint in constraints {
            constraint.each_term(&mut |term| note(term, &mut terms));
        }
        let mut facts = constraints.to_vec();
        terms.iter().for_each(|term| state_facts(term, &mut facts));
        lemmas.add_all(facts, budget)?;
        let first = lemmas.facts.len();
        for term in terms.clone().into_iter().filter(|term| term.as_product().is_some()) {
            let value = Linear::from(term);
            if let Some(expanded) = value.expanded().filter(|expanded| *expanded != value) {
                expanded.each_term(&mut |term| note(term, &mut terms));
                lemmas.add_all([Constraint::zero(value - expanded)], budget)?;
            }
        }
        for term in &terms {
            if !lemmas.program.is_feasible(budget)? {
                return Ok(None);
            }
            lemmas.add_facts_of(term, budget)?;
        }
        lemmas.from_ranges = first..lemmas.facts.len();
        lemmas.add_all(products_of_pairs(constraints, &terms), budget)?;
        Ok(lemmas.program.is_feasible(budget)?.then_some(lemmas))
    }

    /// The derived facts that are few enough for the solver on integers.
    pub fn on_operands(&self) -> &[Constraint] {
        &self.facts[self.from_ranges.clone()]
    }

    fn add_all(
        &mut self,
        facts: impl IntoIterator<Item = Constraint>,
        budget: &Budget,
    ) -> Budgeted<()> {
        for fact in facts {
            budget.spend(2 + fact.sum.size())?;
            if fact.divisor().is_some() || self.facts.contains(&fact) {
                continue;
            }
            let sum = self.in_unknowns(&fact.sum);
            match fact.kind {
                Kind::Zero => self.program.require_zero(sum, budget)?,
                _ => self.program.require_at_least_zero(&sum, budget)?,
            }
            self.facts.push(fact);
        }
        Ok(())
    }

    fn in_unknowns(&mut self, sum: &Linear) -> Linear {
        let mut total = Linear::from(sum.constant().clone());
        for (term, factor) in sum.terms() {
            let index =
                self.unknowns.iter().position(|(own, _)| own == term).unwrap_or_else(|| {
                    self.unknowns.push((term.clone(), self.program.free()));
                    self.unknowns.len() - 1
                });
            total = total.add_scaled(factor, &self.unknowns[index].1);
        }
        total
    }

    fn range<'a>(&mut self, sum: &'a Linear, budget: &Budget) -> Budgeted<Operand<'a>> {
        let unknown = self.in_unknowns(sum);
        let least = self.program.least(&unknown, budget)?;
        Ok(Operand { sum, least, most: self.program.least(&-unknown, budget)?.map(|end| -end) })
    }

    fn add_facts_of(&mut self, term: &Term, budget: &Budget) -> Budgeted<()> {
        let Term::Apply(operator, operands) = term else { return Ok(()) };
        let facts_of = match operator {
            Operator::Product => of_product,
            Operator::Quotient if term.is_nonlinear() => of_quotient,
            Operator::Remainder => of_remainder,
            Operator::BitAnd => of_bit_and,
            _ => return Ok(()),
        };
        let (a, b) = (self.range(&operands[0], budget)?, self.range(&operands[1], budget)?);
        if term.is_nonlinear() && self.pivot.is_none() {
            self.pivot = a.pivot().or_else(|| b.pivot());
        }
        let facts = facts_of(&term.clone().into(), &a, &b);
        self.add_all(facts.into_iter().map(Constraint::at_least_zero), budget)
    }
}

fn note(term: &Term, terms: &mut Vec<Term>) {
    if term.as_var().is_none() && !terms.contains(term) {
        terms.push(term.clone());
    }
}

// Each of the next four gives sums that are at least zero.

fn of_product(value: &Linear, a: &Operand, b: &Operand) -> Vec<Linear> {
    // (a - p) * (b - q)
    let around = |p: &Int, q: &Int| value.add_scaled(&-q, a.sum).add_scaled(&-p, b.sum).plus(p * q);
    let mut facts = Vec::new();
    for (p, side) in a.ends() {
        facts.extend(b.ends().map(|(q, other)| around(p, q).scaled(&(side * other).into())));
        if a.sum == b.sum {
            // No integer lies between `p` and its neighbour.
            facts.push(around(p, &(p + Int::new(side))));
        }
    }
    if a.sum == b.sum && a.ends().next().is_none() {
        facts.extend([1, -1].map(|neighbour| around(&Int::ZERO, &neighbour.into())));
    }
    facts
}

fn of_quotient(value: &Linear, dividend: &Operand, divisor: &Operand) -> Vec<Linear> {
    let mut facts = Vec::new();
    if !dividend.is_natural() && !dividend.is_negative() {
        return facts;
    }
    let sign = if dividend.is_natural() { 1 } else { -1 };
    facts.push(if sign > 0 { value.clone() } else { (-value).plus(-1) });
    // The quotient lies between those by the ends of the divisor's range.
    for (end, side) in divisor.ends().filter(|(end, _)| end.is_positive()) {
        let rest = dividend.sum.add_scaled(&-end, value);
        facts.push(if side == sign { rest } else { (-rest).plus(end - Int::ONE) });
    }
    facts
}

fn of_remainder(value: &Linear, dividend: &Operand, _: &Operand) -> Vec<Linear> {
    dividend.is_natural().then(|| dividend.sum - value).into_iter().collect()
}

/// `(a & b) + (a | b)` is `a + b`, and `a | b` is negative just if an operand is.
fn of_bit_and(value: &Linear, a: &Operand, b: &Operand) -> Vec<Linear> {
    let mut facts = Vec::new();
    for (own, other) in [(a, b), (b, a)] {
        if own.is_natural() {
            facts.extend([value.clone(), own.sum - value]);
        } else if other.is_negative() {
            facts.push(own.sum - value);
        }
    }
    if a.is_negative() || b.is_negative() {
        facts.push((value - a.sum - b.sum).plus(-1));
    }
    facts
}

/// What the linear constraints on the variables of products give when multiplied with each other,
/// and the squares of the sums and differences of two such variables.
fn products_of_pairs(constraints: &[Constraint], terms: &[Term]) -> Vec<Constraint> {
    let mut vars: Vec<Var> = Vec::new();
    for (a, b) in terms.iter().filter_map(Term::as_product) {
        vars.extend(a.terms().iter().chain(b.terms()).filter_map(|(term, _)| term.as_var()));
    }
    vars.sort_unstable();
    vars.dedup();
    let is_factor = |c: &&Constraint| {
        c.divisor().is_none() && c.sum.is_plain() && !c.any_var(&|var| !vars.contains(&var))
    };
    let factors = constraints.iter().filter(is_factor).take(MAX_MULTIPLIED);
    let (equations, factors): (Vec<_>, Vec<_>) = factors.partition(|c| c.kind == Kind::Zero);
    let factors: Vec<&Linear> = factors.into_iter().map(|factor| &factor.sum).collect();
    let mut products = Vec::new();
    for (index, &a) in factors.iter().enumerate() {
        for &b in factors[index..].iter().filter(|b| a.terms().len() + b.terms().len() > 2) {
            products.extend(a.times_expanded(&if a == b { b.plus(-1) } else { b.clone() }));
        }
    }
    for (a, b) in terms.iter().filter_map(Term::as_product).filter(|(a, b)| a != b) {
        let has_square = |of: &Linear| terms.iter().any(|term| term.as_product() == Some((of, of)));
        if a.is_plain() && b.is_plain() && has_square(a) && has_square(b) {
            products.extend([a + b, a - b].iter().filter_map(|sum| sum.times_expanded(sum)));
        }
    }
    let multiples = equations.iter().flat_map(|equation| {
        vars.iter().filter_map(|&var| equation.sum.times_expanded(&var.into()))
    });
    products
        .into_iter()
        .map(Constraint::at_least_zero)
        .chain(multiples.map(Constraint::zero))
        .collect()
}

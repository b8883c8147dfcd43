//! Whether constraints have a solution. Complete for Presburger arithmetic; beyond it, each
//! non-linear term is first a free unknown within its range, and cuts then bring it to its value.

use std::sync::Arc;

use super::nonlinear;
use super::omega::{LinearSystem, Row, combine, dot};
use super::{
    Budget, Budgeted, Cell, Constraint, Int, Kind, Linear, Operator, Term, Valuation, schedule,
};

#[derive(Clone, Debug)]
pub(super) enum Feasibility {
    Empty,
    Point(Arc<Valuation>),
    Unknown,
}

/// How many cuts may be stacked before the search gives up.
const CUT_DEPTH: usize = 5;

pub(super) fn solve(constraints: &[Constraint], budget: &Budget) -> Budgeted<Feasibility> {
    if let Some(verdict) = budget.memo().get(constraints) {
        return Ok(verdict);
    }
    let is_short_of_steps =
        schedule::NONLINEAR_CELL.of(budget.left()) < schedule::NONLINEAR_CELL.of(u64::MAX);
    let verdict = match solve_relaxed(constraints, &[], budget)? {
        Feasibility::Unknown if constraints.iter().any(Constraint::is_nonlinear) => {
            nonlinear::solve(constraints, budget)?
        }
        verdict => verdict,
    };
    // With more steps left, the same question may yet be settled.
    if !(is_short_of_steps && matches!(verdict, Feasibility::Unknown)) {
        budget.memo().insert(constraints, verdict.clone());
    }
    Ok(verdict)
}

/// Solves the linear relaxation, strengthened by `lemmas` that follow from the constraints.
pub(super) fn solve_relaxed(
    constraints: &[Constraint],
    lemmas: &[Constraint],
    budget: &Budget,
) -> Budgeted<Feasibility> {
    let relaxed = Relaxation::new(constraints, lemmas);
    budget.at_price(step_price(constraints, relaxed.terms.len()), |budget| {
        budget.spend(relaxed.system.width + constraints.len() + relaxed.multiples.len())?;
        if !constraints.iter().all(Constraint::is_presburger) {
            return relaxed.search(relaxed.system.clone(), constraints, 0, budget);
        }
        let solution = relaxed.system.solve(budget)?;
        Ok(solution.map_or(Feasibility::Empty, |row| {
            Feasibility::Point(point(&relaxed.terms, &row).into())
        }))
    })
}

/// How many steps of the budget one step of the solver costs. It is 1 for a few short numbers, and
/// more for long ones or many unknowns, as numbers grow while unknowns are removed.
fn step_price(constraints: &[Constraint], unknowns: usize) -> u64 {
    let factors = constraints.iter().flat_map(|constraint| constraint.sum.terms());
    let words = factors.map(|(_, factor)| factor.words()).max().unwrap_or(0) as u64;
    let product = words.saturating_mul(words + 16).max(1);
    let width = if constraints.len() < 8 { 0 } else { unknowns as u64 };
    (1 + width.saturating_sub(6) / 2) * product.saturating_mul(1 + product / 200)
}

fn point(terms: &[Term], solution: &Row) -> Valuation {
    let values = terms.iter().zip(&solution[1..]);
    values.filter_map(|(term, value)| Some((term.as_var()?, value.clone()))).collect()
}

/// The constraints as a linear system, with an unknown for each term.
struct Relaxation {
    /// The meaning of the first columns. The rest are quotients by constants.
    terms: Vec<Term>,
    system: LinearSystem,
    /// What the system leaves out: each first row is a multiple of the second, which is positive.
    multiples: Vec<(Row, Row)>,
}

impl Relaxation {
    fn new(constraints: &[Constraint], lemmas: &[Constraint]) -> Relaxation {
        let mut terms: Vec<Term> = Vec::new();
        for constraint in constraints.iter().chain(lemmas) {
            constraint.each_term(&mut |term| {
                if !terms.contains(term) {
                    terms.push(term.clone());
                }
            });
        }
        let mut facts = lemmas.to_vec();
        for term in terms.iter().filter(|term| term.as_var().is_none()) {
            state_facts(term, &mut facts);
        }
        let all = || constraints.iter().chain(&facts);
        let quotients = all().filter_map(|c| c.divisor()).filter(|d| !d.whole_content().is_one());
        let width = 1 + terms.len() + quotients.count();
        let system = LinearSystem { width, ..LinearSystem::default() };
        let mut relaxed = Relaxation { terms, system, multiples: Vec::new() };
        let mut spare = relaxed.terms.len();
        for constraint in all() {
            let mut row = relaxed.row(&constraint.sum);
            match &constraint.kind {
                Kind::Zero => relaxed.system.zero.push(row),
                Kind::AtLeastZero => relaxed.system.at_least_zero.push(row),
                Kind::MultipleOf(divisor) => {
                    let content = divisor.whole_content();
                    if divisor.as_constant().is_none() {
                        relaxed.multiples.push((row.clone(), relaxed.row(divisor)));
                    }
                    if !content.is_one() {
                        spare += 1;
                        row[spare] = content;
                        relaxed.system.zero.push(row);
                    }
                }
            }
        }
        relaxed.add_differences();
        relaxed
    }

    fn row(&self, sum: &Linear) -> Row {
        let mut row: Row = smallvec::smallvec![Int::ZERO; self.system.width];
        row[0] = sum.constant().clone();
        for (term, factor) in sum.terms() {
            if let Some(index) = self.terms.iter().position(|own| own == term) {
                row[index + 1] = factor.clone();
            }
        }
        row
    }

    /// Adds the sum and the difference of each two multiples of one divisor. These are often
    /// bounded where neither multiple is, and so give better cuts.
    fn add_differences(&mut self) {
        let content = |row: &Row| row.iter().fold(Int::ZERO, |gcd, number| gcd.gcd(number));
        let divided = |row: &Row, by: &Int| row.iter().map(|n| n.div_floor(by)).collect::<Row>();
        for second in 0..self.multiples.len() {
            for first in 0..second {
                let ((a, d), (b, e)) = (&self.multiples[first], &self.multiples[second]);
                let primitive = divided(d, &content(d));
                if primitive == divided(e, &content(e)) {
                    let common = content(d).gcd(&content(e));
                    let divisor: Row = primitive.iter().map(|number| number * &common).collect();
                    let mixed = [1, -1].map(|sign| combine(&Int::ONE, a, &Int::new(sign), b));
                    self.multiples.extend(mixed.map(|row| (row, divisor.clone())));
                }
            }
        }
    }

    fn search(
        &self,
        system: LinearSystem,
        constraints: &[Constraint],
        depth: usize,
        budget: &Budget,
    ) -> Budgeted<Feasibility> {
        let Some(solution) = system.clone().solve(budget)? else { return Ok(Feasibility::Empty) };
        let near = point(&self.terms, &solution);
        budget.spend(constraints.len() + self.multiples.len())?;
        if constraints.iter().all(|constraint| constraint.holds_at(&near)) {
            return Ok(Feasibility::Point(near.into()));
        }
        let cut = self.best_cut(&solution).filter(|_| depth < CUT_DEPTH);
        if (depth == 0 || cut.is_none())
            && let Some(found) = with_pinned_divisors(constraints, near, budget)?
        {
            return Ok(Feasibility::Point(found.into()));
        }
        let Some(sides) = cut else { return Ok(Feasibility::Unknown) };
        for side in sides {
            let mut narrowed = system.clone();
            narrowed.at_least_zero.push(side);
            match self.search(narrowed, constraints, depth + 1, budget)? {
                Feasibility::Empty => {}
                settled => return Ok(settled),
            }
        }
        Ok(Feasibility::Empty)
    }

    /// A multiple of `d` is at most `q * d` or at least `(q + 1) * d`; this solution is neither.
    fn best_cut(&self, solution: &Row) -> Option<[Row; 2]> {
        let broken = self.multiples.iter().filter_map(|(multiple, divisor)| {
            let (value, by) = (dot(multiple, solution), dot(divisor, solution));
            (by.is_positive() && !by.divides(&value))
                .then(|| (value.div_floor(&by), multiple, divisor))
        });
        let (quotient, multiple, divisor) = broken.min_by_key(|(quotient, multiple, _)| {
            let unknowns = multiple[1..].iter().filter(|factor| !factor.is_zero()).count();
            ((quotient + quotient + Int::ONE).abs(), unknowns)
        })?;
        let below = combine(&Int::new(-1), multiple, &quotient, divisor);
        let above = combine(&Int::ONE, multiple, &-(&quotient + Int::ONE), divisor);
        Some(if quotient.is_negative() { [above, below] } else { [below, above] })
    }
}

/// What is known of a term by its operator alone. No fact has a term that the term itself lacks.
pub(super) fn state_facts(term: &Term, facts: &mut Vec<Constraint>) {
    let Term::Apply(operator, operands) = term else { return };
    let value = Linear::from(term.clone());
    let mut between = |low: Linear, sum: &Linear, high: &Linear| {
        facts.extend([sum - low, high - sum].map(Constraint::at_least_zero));
    };
    match operator {
        Operator::Remainder => {
            between(0.into(), &value, &operands[1].plus(-1));
            facts.push(Constraint::divides(operands[1].clone(), &operands[0] - value));
        }
        Operator::Quotient => {
            if let Some(divisor) = operands[1].as_constant() {
                let remainder = &operands[0] - value.scaled(divisor);
                between(0.into(), &remainder, &operands[1].plus(-1));
            }
        }
        Operator::Gcd => {
            for operand in operands.iter() {
                facts.extend([value.plus(-1), operand - &value].map(Constraint::at_least_zero));
                facts.push(Constraint::divides(value.clone(), operand.clone()));
            }
        }
        Operator::Meets => between(0.into(), &value, &1.into()),
        Operator::Product if operands[0] == operands[1] => {
            facts.extend(
                [&value - &operands[0], &value + &operands[0]].map(Constraint::at_least_zero),
            );
        }
        Operator::Product | Operator::BitAnd => {}
    }
}

/// Fixes, at their values in `near`, the variables that make the constraints non-linear.
fn with_pinned_divisors(
    constraints: &[Constraint],
    near: Valuation,
    budget: &Budget,
) -> Budgeted<Option<Valuation>> {
    let mut pinned = Vec::new();
    for constraint in constraints {
        let mut pin = |sum: &Linear| sum.each_var(&mut |var| pinned.push(var));
        constraint.divisor().into_iter().for_each(&mut pin);
        constraint.each_term(&mut |term| match term {
            Term::Apply(Operator::Gcd | Operator::Meets | Operator::BitAnd, all) => {
                all.iter().for_each(&mut pin)
            }
            _ => term.operands().iter().skip(1).for_each(&mut pin),
        });
    }
    budget.spend(4 * constraints.len())?;
    let value =
        |term: &Term| term.as_var().filter(|v| pinned.contains(v)).map(|v| near.get(v).into());
    let rest =
        Cell::of(constraints.iter().map(|c| c.replaced(&value).unwrap_or_else(|| c.clone())));
    if rest.is_void() || !rest.is_presburger() {
        return Ok(None);
    }
    let Feasibility::Point(found) = solve(rest.constraints(), budget)? else { return Ok(None) };
    let mut found = Arc::unwrap_or_clone(found);
    pinned.iter().for_each(|&var| found.set(var, near.get(var)));
    Ok(constraints.iter().all(|constraint| constraint.holds_at(&found)).then_some(found))
}

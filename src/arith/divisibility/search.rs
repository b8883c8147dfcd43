//! Takes a formula apart into conjunctions, opening only the disjunctions that a model breaks.

use super::decide::decide;
use super::formula::PadFormula;
use super::system::{Divisibility, System};
use crate::arith::{Budget, Budgeted, Int, Linear, Relation, Spent, Valuation, Var};

/// The steps that a conjunction gets before the others have had their turn.
const FIRST_TURN: u64 = 100_000;

/// A valuation over the integers that satisfies the formula, or `None` if there is none.
pub fn solve(formula: &PadFormula, budget: &Budget) -> Budgeted<Option<Valuation>> {
    budget.spend(formula.cost())?;
    let normal = formula.normal_form(true);
    let mut root = Case::default();
    root.assume(&normal);
    let (mut open, mut turn) = (vec![root], FIRST_TURN);
    while !open.is_empty() {
        let mut postponed = Vec::new();
        while let Some(case) = open.pop() {
            let is_last = open.is_empty() && postponed.is_empty() && case.choices.is_empty();
            let steps = if is_last { budget.left() } else { turn };
            match case.examine(steps, budget)? {
                CaseOutcome::Model(point) => {
                    assert!(formula.holds_at(&point), "a witness failed its check");
                    return Ok(Some(point));
                }
                CaseOutcome::Cases(cases) => open.extend(cases.into_iter().rev()),
                CaseOutcome::Hard if is_last => return Err(Spent),
                CaseOutcome::Hard => postponed.push(case),
            }
        }
        (open, turn) = (postponed, turn.saturating_mul(4));
    }
    Ok(None)
}

/// As [`solve`], with a little more work to make the sum of some `naturals` as small as can be.
pub fn solve_small(
    formula: &PadFormula,
    naturals: &[Var],
    budget: &Budget,
) -> Budgeted<Option<Valuation>> {
    let Some(mut best) = solve(formula, budget)? else { return Ok(None) };
    let size = naturals.iter().fold(Linear::default(), |sum, &var| sum + Linear::from(var));
    budget.limited(FIRST_TURN, |budget| {
        let mut least = Int::ZERO;
        while least < best.of(&size) {
            let halfway = (&least + best.of(&size)).div_floor(&Int::new(2));
            let limit = halfway.min(&least + &least + Int::new(4));
            let within = PadFormula::at_least_zero((-&size).plus(limit.clone()));
            match solve(&PadFormula::And(vec![formula.clone(), within]), budget) {
                Ok(Some(point)) => best = point,
                Ok(None) => least = limit + Int::ONE,
                Err(Spent) => break,
            }
        }
    });
    Ok(Some(best))
}

/// A conjunction of literals, and of disjunctions that are still closed.
#[derive(Clone, Default)]
struct Case<'a> {
    literals: Vec<&'a PadFormula>,
    choices: Vec<&'a [PadFormula]>,
}

enum CaseOutcome<'a> {
    Model(Valuation),
    Cases(Vec<Case<'a>>),
    /// Its steps ran out, and it has no disjunction left to split on.
    Hard,
}

impl<'a> Case<'a> {
    fn assume(&mut self, formula: &'a PadFormula) {
        match formula {
            PadFormula::And(parts) => parts.iter().for_each(|part| self.assume(part)),
            PadFormula::Or(parts) if parts.len() == 1 => self.assume(&parts[0]),
            PadFormula::Or(parts) => self.choices.push(parts),
            literal => self.literals.push(literal),
        }
    }

    fn examine(&self, steps: u64, budget: &Budget) -> Budgeted<CaseOutcome<'a>> {
        budget.spend(self.literals.iter().map(|literal| literal.cost()).sum())?;
        let choice = match budget.limited(steps, |turn| decide(self.system(), turn)) {
            Ok(None) => return Ok(CaseOutcome::Cases(Vec::new())),
            Ok(Some(point)) => match self.narrowest_broken(&point, budget)? {
                Some(choice) => choice,
                None => return Ok(CaseOutcome::Model(point)),
            },
            Err(Spent) if self.choices.is_empty() => return Ok(CaseOutcome::Hard),
            Err(Spent) => 0,
        };
        self.open(choice, budget).map(CaseOutcome::Cases)
    }

    fn narrowest_broken(&self, point: &Valuation, budget: &Budget) -> Budgeted<Option<usize>> {
        let mut narrowest: Option<usize> = None;
        'choices: for (index, parts) in self.choices.iter().enumerate() {
            if narrowest.is_some_and(|best| self.choices[best].len() <= parts.len()) {
                continue;
            }
            for part in *parts {
                if part.check(point, budget)? {
                    continue 'choices;
                }
            }
            narrowest = Some(index);
        }
        Ok(narrowest)
    }

    fn open(&self, choice: usize, budget: &Budget) -> Budgeted<Vec<Case<'a>>> {
        let mut rest = self.clone();
        let parts = rest.choices.remove(choice);
        let with = |part: &'a PadFormula| {
            budget.spend(part.cost() + rest.literals.len() + rest.choices.len())?;
            let mut case = rest.clone();
            case.assume(part);
            Ok(case)
        };
        parts.iter().map(with).collect()
    }

    fn system(&self) -> System {
        let mut system = System::default();
        for literal in &self.literals {
            let (atom, holds) = match literal {
                PadFormula::Not(atom) => (&**atom, false),
                atom => (*atom, true),
            };
            match atom {
                PadFormula::Compare(test) if test.relation == Relation::Zero => {
                    system.equations.push(test.sum.clone());
                }
                PadFormula::Compare(test) => system.bounds.push(test.sum.clone()),
                PadFormula::Divides(divisor, dividend) => {
                    let (divisor, dividend) = (divisor.clone(), dividend.clone());
                    system.unsigned.push(Divisibility { divisor, dividend, holds });
                }
                _ => unreachable!("a literal of the normal form is an atom or its negation"),
            }
        }
        system
    }
}

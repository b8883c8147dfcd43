//! Asks the complete procedure for divisibility about cells that the quick solver left open.

use super::divisibility::{self, Formula};
use super::{Budget, Cell, Kind, Linear, Operator, Set, Term, Var};

/// The most that one cell may cost. Those that the engine makes are small.
const STEPS_PER_CELL: u64 = 200_000;

impl Set {
    /// The same points. Cells that are proved empty go, and the others get a point if one is found.
    pub fn settled(self, budget: &Budget) -> Set {
        let settle = |cell: Cell| {
            let cell = cell.clone().nonempty(budget).unwrap_or(Some(cell))?;
            if cell.known_point().is_some() {
                return Some(cell);
            }
            let formula = Encoding::of(&cell);
            let steps = STEPS_PER_CELL.min(budget.left() / 2);
            match budget.limited(steps, |part| divisibility::solve(&formula, part)) {
                Ok(point) => point.map(|point| cell.with_hint(point)),
                Err(_) => Some(cell),
            }
        };
        self.into_iter().filter_map(settle).collect()
    }

    /// Without the cells that lie within one with a `gcd`, which the quick solver cannot show.
    pub fn pruned(self, budget: &Budget) -> Set {
        let has_gcd = |cell: &Cell| {
            let mut found = false;
            for constraint in cell.constraints() {
                constraint
                    .each_term(&mut |term| found |= matches!(term, Term::Apply(Operator::Gcd, _)));
            }
            found
        };
        if !self.cells().iter().any(has_gcd) {
            return self;
        }
        self.without_covered(|cell, others| {
            others.iter().filter(|other| has_gcd(other)).any(|other| {
                let rest = cell.minus(other, budget).map(Set::from_iter);
                rest.is_ok_and(|rest| rest.settled(budget).is_empty())
            })
        })
    }
}

/// Gives each term a variable. Products are left free, so a solution has still to be checked.
struct Encoding {
    names: Vec<(Term, Var)>,
    next: Var,
    facts: Vec<Formula>,
}

impl Encoding {
    fn of(cell: &Cell) -> Formula {
        let next = cell.vars().last().map_or(Var(0), |last| Var(last.0 + 1));
        let mut encoding = Encoding { names: Vec::new(), next, facts: Vec::new() };
        for constraint in cell.constraints() {
            constraint.each_term(&mut |term| encoding.name(term));
            let sum = encoding.plain(&constraint.sum);
            encoding.facts.push(match &constraint.kind {
                Kind::Zero => Formula::zero(sum),
                Kind::AtLeastZero => Formula::at_least_zero(sum),
                Kind::MultipleOf(divisor) => Formula::Divides(encoding.plain(divisor), sum),
            });
        }
        Formula::And(encoding.facts)
    }

    fn fresh(&mut self) -> Var {
        self.next.0 += 1;
        self.next
    }

    fn plain(&self, sum: &Linear) -> Linear {
        sum.replace(&|term| {
            self.names.iter().find(|(own, _)| own == term).map(|(_, v)| (*v).into())
        })
    }

    fn name(&mut self, term: &Term) {
        let Term::Apply(operator, operands) = term else { return };
        if self.names.iter().any(|(own, _)| own == term) {
            return;
        }
        let operands: Vec<Linear> = operands.iter().map(|operand| self.plain(operand)).collect();
        let name = self.fresh();
        let (value, helper) = (Linear::from(name), Linear::from(self.fresh()));
        let divides = |divisor: &Linear, sum: Linear| Formula::Divides(divisor.clone(), sum);
        let below = |sum: Linear, end: &Linear| {
            vec![Formula::positive(&(end - &sum)), Formula::at_least_zero(sum)]
        };
        self.facts.extend(match (operator, operands.as_slice()) {
            (Operator::Remainder, [t, d]) => {
                [vec![divides(d, t - &value)], below(value, d)].concat()
            }
            (Operator::Quotient, [t, d]) if term.is_presburger() => below(t - value.times(d), d),
            (Operator::Gcd, [a, b]) => vec![
                Formula::positive(&value),
                divides(&value, a.clone()),
                divides(&value, b.clone()),
                divides(a, helper.clone()),
                divides(b, helper + &value),
            ],
            (Operator::Meets, [a, t, b, limit]) => {
                let hit = vec![divides(a, helper.clone()), divides(b, t - &helper)];
                let hit = [hit, below(helper, &limit.plus(1)), vec![Formula::zero(value.plus(-1))]];
                vec![Formula::Or(vec![Formula::zero(value), Formula::And(hit.concat())])]
            }
            _ => Vec::new(),
        });
        self.names.push((term.clone(), name));
    }
}

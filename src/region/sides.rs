//! A region and its complement, and the proof that a formula tells them apart.

use super::atom::Atom;
use super::formula::{Formula, Junction};
use super::scope::Scope;
use crate::arith::{Budget, Budgeted, Cell, Valuation};

/// So many mistakes teach enough for one round.
const MISTAKES_PER_ROUND: usize = 6;

/// The two sides have no point in common, and fill the domain.
pub struct Sides<'a> {
    pub scope: &'a Scope,
    pub inside: Vec<Cell>,
    pub outside: Vec<Cell>,
}

pub enum Verdict {
    Right,
    /// It gives the wrong answer or raises at each of these points.
    Wrong(Vec<Valuation>),
    /// Beyond Presburger arithmetic there may be neither a proof nor a point.
    Undecided,
}

impl Sides<'_> {
    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.inside.iter().chain(&self.outside)
    }

    pub fn contains(&self, point: &Valuation) -> bool {
        self.inside.iter().any(|cell| cell.contains(point))
    }

    pub fn judge(&self, formula: &Formula<Atom>, budget: &Budget) -> Budgeted<Verdict> {
        let everything = std::slice::from_ref(&self.scope.domain);
        let duties = [
            (everything, self.raising(formula), &[][..]),
            (&self.inside, giving(formula, false), &self.outside),
            (&self.outside, giving(formula, true), &self.inside),
        ];
        let (mut mistakes, mut is_proved) = (Vec::new(), true);
        for (cells, goal, opposite) in &duties {
            let mut hunt = Hunt { opposite: opposite.iter().collect(), budget, is_proved };
            for cell in cells.iter() {
                if mistakes.len() < MISTAKES_PER_ROUND {
                    mistakes.extend(hunt.find(cell.clone(), goal, Vec::new())?);
                }
            }
            is_proved = hunt.is_proved;
        }
        Ok(match (mistakes.is_empty(), is_proved) {
            (false, _) => Verdict::Wrong(mistakes),
            (true, true) => Verdict::Right,
            (true, false) => Verdict::Undecided,
        })
    }

    /// Where evaluation comes to an atom that has no value.
    fn raising(&self, formula: &Formula<Atom>) -> Formula<Cell> {
        match formula {
            Formula::Leaf(atom) => {
                any_of(self.scope.hazards(&atom.test).into_iter().map(|hazard| Cell::of([hazard])))
            }
            Formula::Join(junction, parts) => {
                let never = Formula::constant(false);
                let ways =
                    parts.iter().enumerate().map(|(index, part)| (index, self.raising(part)));
                let ways = ways.filter(|(_, raises)| *raises != never).map(|(index, raises)| {
                    let passed = parts[..index].iter().map(|part| giving(part, junction.neutral()));
                    Formula::join(Junction::And, passed.chain([raises]))
                });
                Formula::join(Junction::Or, ways)
            }
        }
    }
}

fn any_of(cells: impl IntoIterator<Item = Cell>) -> Formula<Cell> {
    Formula::join(Junction::Or, cells.into_iter().map(Formula::Leaf))
}

/// Where the formula evaluates to `outcome`, provided that it does not raise.
fn giving(formula: &Formula<Atom>, outcome: bool) -> Formula<Cell> {
    match formula {
        Formula::Leaf(atom) => any_of(atom.cases(outcome)),
        Formula::Join(junction, parts) => {
            let junction = if outcome { *junction } else { junction.dual() };
            Formula::join(junction, parts.iter().map(|part| giving(part, outcome)))
        }
    }
}

fn contains(goal: &Formula<Cell>, point: &Valuation) -> bool {
    match goal {
        Formula::Leaf(cell) => cell.contains(point),
        Formula::Join(Junction::And, parts) => parts.iter().all(|part| contains(part, point)),
        Formula::Join(Junction::Or, parts) => parts.iter().any(|part| contains(part, point)),
    }
}

/// A search for a point of one side that meets a goal.
struct Hunt<'a> {
    /// The other side. What lies in it too is empty, even where the solver cannot see that.
    opposite: Vec<&'a Cell>,
    budget: &'a Budget,
    /// Whether every piece without a point was proved empty.
    is_proved: bool,
}

impl Hunt<'_> {
    /// A point of `cell` that meets `goal` and each of `choices`, which are alternatives.
    fn find<'g>(
        &mut self,
        mut cell: Cell,
        goal: &'g Formula<Cell>,
        mut choices: Vec<&'g [Formula<Cell>]>,
    ) -> Budgeted<Option<Valuation>> {
        let mut conjuncts = vec![goal];
        while let Some(conjunct) = conjuncts.pop() {
            self.budget.spend(2)?;
            match conjunct {
                Formula::Leaf(other) => cell = cell.and(other),
                Formula::Join(Junction::And, parts) => conjuncts.extend(parts),
                Formula::Join(Junction::Or, parts) if parts.is_empty() => return Ok(None),
                Formula::Join(Junction::Or, parts) => choices.push(parts),
            }
            if cell.is_void() {
                return Ok(None);
            }
        }
        let Some(cell) = cell.nonempty(self.budget)? else { return Ok(None) };
        let point = cell.known_point();
        self.budget.spend(choices.iter().map(|choice| choice.len()).sum())?;
        let is_open = |&index: &usize| {
            point.is_none_or(|point| !choices[index].iter().any(|part| contains(part, point)))
        };
        let Some(open) = (0..choices.len()).filter(is_open).min_by_key(|&i| choices[i].len())
        else {
            if point.is_none() && self.is_proved {
                self.is_proved = self.is_refuted(&cell)?;
            }
            return Ok(point.cloned());
        };
        for alternative in choices.swap_remove(open) {
            if let Some(point) = self.find(cell.clone(), alternative, choices.clone())? {
                return Ok(Some(point));
            }
        }
        Ok(None)
    }

    fn is_refuted(&self, cell: &Cell) -> Budgeted<bool> {
        Ok(cell.clone().reduced(self.budget)?.is_empty(self.budget)?
            || cell.is_covered_by(&self.opposite, self.budget)?)
    }
}

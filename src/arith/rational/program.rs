//! A sparse linear program that grows by one constraint at a time. It is solved by the simplex
//! method with Bland's rule, on equations with integer factors, so the arithmetic is exact.

use crate::arith::{Budget, Budgeted, Int, Linear, Valuation, Var};

/// Stands for the sum that is being minimised.
const OBJECTIVE: Var = Var(u32::MAX);

#[derive(Clone, Default)]
pub struct LinearProgram {
    /// Whether each unknown may have any sign. The others are at least zero.
    is_free: Vec<bool>,
    /// The free unknowns that were solved for. Each row may have those of later rows.
    solved: Vec<Equation>,
    /// These have no free unknown, and no basic one but their own.
    rows: Vec<Equation>,
    is_contradictory: bool,
}

/// An equation `sum == 0`, in which the basic unknown has a positive factor.
#[derive(Clone)]
struct Equation {
    basic: Var,
    sum: Linear,
}

impl Equation {
    fn new(basic: Var, sum: Linear) -> Equation {
        Equation { basic, sum: if sum.coefficient(basic).is_negative() { -sum } else { sum } }
    }

    /// Removes the basic unknown from another equation, whose factors keep their signs.
    fn eliminate_from(&self, other: &mut Linear, budget: &Budget) -> Budgeted<()> {
        let factor = other.coefficient(self.basic);
        if factor.is_zero() {
            return Ok(());
        }
        let own = self.sum.coefficient(self.basic);
        let words = (own.bits() + factor.bits()) as usize / 56;
        budget.spend((4 + other.terms().len() + self.sum.terms().len()) * (1 + 6 * words) / 4)?;
        if !own.is_one() {
            *other = other.scaled(&own);
        }
        *other = other.add_scaled(&-factor, &self.sum);
        let content = other.whole_content();
        if content > Int::ONE {
            *other = other.map_numbers(|number| number.div_floor(&content));
        }
        Ok(())
    }
}

fn unknowns(sum: &Linear) -> impl DoubleEndedIterator<Item = (Var, &Int)> {
    sum.terms().iter().filter_map(|(term, factor)| Some((term.as_var()?, factor)))
}

impl LinearProgram {
    /// A new unknown of any sign.
    pub fn free(&mut self) -> Linear {
        self.unknown(true)
    }

    /// A new unknown that is at least zero.
    pub fn nonnegative(&mut self) -> Linear {
        self.unknown(false)
    }

    fn unknown(&mut self, is_free: bool) -> Linear {
        self.is_free.push(is_free);
        Var(self.is_free.len() as u32 - 1).into()
    }

    /// About the steps that a copy takes.
    pub fn size(&self) -> usize {
        self.solved.len() + self.rows.len()
    }

    pub fn require_at_least_zero(&mut self, sum: &Linear, budget: &Budget) -> Budgeted<()> {
        let slack = self.nonnegative();
        self.require_zero(sum - slack, budget)
    }

    pub fn require_zero(&mut self, sum: Linear, budget: &Budget) -> Budgeted<()> {
        let sum = self.without_basics(sum, budget)?;
        let last = unknowns(&sum).next_back().map(|(var, _)| var);
        match (self.last_free(&sum), last) {
            (Some(free), _) => self.solved.push(Equation::new(free, sum)),
            (None, Some(last)) => self.enter(Equation::new(last, sum), budget)?,
            (None, None) => self.is_contradictory |= !sum.is_zero(),
        }
        Ok(())
    }

    fn last_free(&self, sum: &Linear) -> Option<Var> {
        unknowns(sum).map(|(var, _)| var).rfind(|var| self.is_free.get(var.index()) == Some(&true))
    }

    fn without_basics(&self, mut sum: Linear, budget: &Budget) -> Budgeted<Linear> {
        budget.spend(1 + (self.solved.len() + self.rows.len()) / 8)?;
        for row in self.solved.iter().chain(&self.rows) {
            row.eliminate_from(&mut sum, budget)?;
        }
        Ok(sum)
    }

    fn enter(&mut self, row: Equation, budget: &Budget) -> Budgeted<()> {
        budget.spend(1 + self.rows.len() / 4)?;
        for other in &mut self.rows {
            row.eliminate_from(&mut other.sum, budget)?;
        }
        self.rows.push(row);
        Ok(())
    }

    fn pivot(&mut self, index: usize, entering: Var, budget: &Budget) -> Budgeted<()> {
        let row = self.rows.swap_remove(index);
        self.enter(Equation::new(entering, row.sum), budget)
    }

    /// Moves to a point that meets every constraint, if there is one.
    pub fn is_feasible(&mut self, budget: &Budget) -> Budgeted<bool> {
        while !self.is_contradictory {
            let broken =
                self.rows.iter().enumerate().filter(|(_, r)| r.sum.constant().is_positive());
            let Some((index, row)) = broken.min_by_key(|(_, row)| row.basic) else {
                return Ok(true);
            };
            let raising = unknowns(&row.sum).find(|(_, factor)| factor.is_negative());
            match raising.map(|(var, _)| var) {
                Some(entering) => self.pivot(index, entering, budget)?,
                None => self.is_contradictory = true,
            }
        }
        Ok(false)
    }

    /// The least value of the sum, rounded up, if it has one. The point must be feasible.
    pub fn least(&mut self, sum: &Linear, budget: &Budget) -> Budgeted<Option<Int>> {
        let mut goal = self.without_basics(Linear::from(OBJECTIVE) - sum, budget)?;
        if self.last_free(&goal).is_some() {
            return Ok(None);
        }
        loop {
            let lowering = unknowns(&goal).find(|(var, by)| *var != OBJECTIVE && by.is_positive());
            let Some((entering, _)) = lowering else {
                return Ok(Some((-goal.constant()).div_ceil(&goal.coefficient(OBJECTIVE))));
            };
            let rate = |row: &Equation| row.sum.coefficient(entering);
            let blocking = self.rows.iter().enumerate().filter(|(_, row)| rate(row).is_positive());
            let nearest = blocking.min_by(|(_, a), (_, b)| {
                let order = (b.sum.constant() * rate(a)).cmp(&(a.sum.constant() * rate(b)));
                order.then(a.basic.cmp(&b.basic))
            });
            let Some((index, _)) = nearest else { return Ok(None) };
            self.pivot(index, entering, budget)?;
            goal = self.without_basics(goal, budget)?;
        }
    }

    /// The present point, times a positive number that makes it whole.
    pub fn scaled_point(&self, budget: &Budget) -> Budgeted<Valuation> {
        let (mut values, mut scale) = (vec![Int::ZERO; self.is_free.len()], Int::ONE);
        for Equation { basic, sum } in self.rows.iter().chain(self.solved.iter().rev()) {
            budget.spend(1 + sum.terms().len() / 2)?;
            let add =
                |total: Int, (var, factor): (Var, &Int)| total + factor * &values[var.index()];
            let rest = unknowns(sum).fold(sum.constant() * &scale, add);
            let common = rest.gcd(&sum.coefficient(*basic));
            let missing = sum.coefficient(*basic).div_floor(&common);
            if !missing.is_one() {
                budget.spend(values.len() / 4)?;
                values.iter_mut().for_each(|value| *value = &*value * &missing);
                scale = scale * missing;
            }
            values[basic.index()] = -rest.div_floor(&common);
        }
        Ok((0..).map(Var).zip(values).filter(|(_, value)| !value.is_zero()).collect())
    }
}

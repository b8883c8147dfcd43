//! Removes existential variables from a cell: Cooper's method, with remainders as terms so that
//! no case is split on the size of a divisor.

mod extremes;
mod nested;
mod progression;

use super::{Budget, Budgeted, Cell, Constraint, Int, Kind, Linear, Operator, Term, Var};

/// Whether to over-approximate or to under-approximate a projection that the terms cannot express.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Outward,
    Inward,
}

#[derive(Debug)]
pub struct Projection {
    /// Not simplified, and some may be empty.
    pub cells: Vec<Cell>,
    pub is_exact: bool,
}

/// Variables from here up are made by projection, and none outlives it.
const FIRST_FRESH: u32 = 1 << 30;
/// Removing a variable may make new ones. Past this many, the projection is rounded.
const MAX_FRESH: u32 = 12;
/// A cell with more constraints than this is simplified before the next variable goes.
const CROWDED: usize = 12;

/// A constraint with more nested terms is rounded away, as `x * x % p` doubles at each turn.
const MAX_TERMS: usize = 40;
/// Each pair of a lower and an upper bound leaves a constraint, so a cell can square its size at
/// each variable. One with more pairs than this is rounded away.
const MAX_PAIRS: usize = 512;

/// A cell on its way to being projected.
#[derive(Clone)]
struct Task {
    cell: Cell,
    /// Variables that must go before any other, the last first.
    urgent: Vec<Var>,
    fresh: u32,
}

impl Task {
    fn with_cell(&self, cell: Cell) -> Task {
        Task { cell, urgent: self.urgent.clone(), fresh: self.fresh }
    }

    fn fresh_var(&mut self) -> Option<Var> {
        self.fresh += 1;
        (self.fresh <= MAX_FRESH).then_some(Var(FIRST_FRESH + self.fresh))
    }
}

impl Cell {
    /// The points that some values of the quantified variables complete to a point of this cell.
    pub fn project(
        self,
        is_quantified: &impl Fn(Var) -> bool,
        rounding: Rounding,
        budget: &Budget,
    ) -> Budgeted<Projection> {
        let is_eliminated = |var: Var| var.0 >= FIRST_FRESH || is_quantified(var);
        let mut projection = Projection { cells: Vec::new(), is_exact: true };
        let mut tasks = vec![Task { cell: self, urgent: Vec::new(), fresh: 0 }];
        while let Some(mut task) = tasks.pop() {
            budget.spend(1 + 2 * task.cell.constraints().len())?;
            if task.cell.is_void() {
                continue;
            }
            let is_overgrown = |c: &Constraint| {
                !c.is_plain() && c.sum.size() + c.divisor().map_or(0, Linear::size) > MAX_TERMS
            };
            if task.cell.constraints().iter().any(is_overgrown) {
                projection.is_exact = false;
                if rounding == Rounding::Outward {
                    tasks.push(task.with_cell(task.cell.filtered(|c| !is_overgrown(c))));
                }
                continue;
            }
            task.urgent.retain(|&var| task.cell.mentions(var));
            let cheapest = || {
                let vars = task.cell.vars().into_iter().filter(|&var| is_eliminated(var));
                vars.min_by_key(|&var| difficulty(&task.cell, var))
            };
            let Some(var) = task.urgent.last().copied().or_else(cheapest) else {
                projection.cells.push(task.cell);
                continue;
            };
            if let Some(cell) = by_equation(&task.cell, var) {
                tasks.push(Task { cell, ..task });
                continue;
            }
            let is_easy = |c: &Constraint| c.is_plain() || !c.mentions(var);
            let constraints = task.cell.constraints();
            if task.urgent.is_empty()
                && (constraints.len() > CROWDED || !constraints.iter().all(is_easy))
            {
                let Some(cell) = task.cell.clone().simplified(budget)? else { continue };
                task.cell = cell;
            }
            if pairs_of_bounds(&task.cell, var) > MAX_PAIRS {
                projection.is_exact = false;
                if rounding == Rounding::Outward {
                    tasks.push(task.with_cell(task.cell.filtered(|c| !c.mentions(var))));
                }
                continue;
            }
            match eliminate(&task, var, &is_eliminated, budget)? {
                Some(cases) => tasks.extend(cases),
                None => {
                    if let Some(cell) = extremes::eliminate(&task.cell, var, budget)? {
                        tasks.push(task.with_cell(cell));
                        continue;
                    }
                    projection.is_exact = false;
                    let cells = rounded(&task.cell, var, rounding, budget)?;
                    tasks.extend(cells.into_iter().map(|cell| task.with_cell(cell)));
                }
            }
        }
        Ok(projection)
    }
}

/// Cases that are nearer to being free of `var`, or `None` if no rule applies.
fn eliminate(
    task: &Task,
    var: Var,
    is_eliminated: &impl Fn(Var) -> bool,
    budget: &Budget,
) -> Budgeted<Option<Vec<Task>>> {
    let cell = &task.cell;
    let cells = if let Some(cell) = by_equation(cell, var) {
        Some(vec![cell])
    } else if cell.constraints().iter().any(|constraint| constraint.nests(var)) {
        return nested::eliminate(task, var, budget);
    } else {
        progression::eliminate(cell, var, is_eliminated, budget)?
    };
    Ok(cells.map(|cells| cells.into_iter().map(|cell| task.with_cell(cell)).collect()))
}

fn defining_equation(cell: &Cell, var: Var) -> Option<&Constraint> {
    let equations = cell.constraints().iter().take_while(|c| c.kind == Kind::Zero);
    let defining = equations.filter(|c| !c.sum.coefficient(var).is_zero() && !c.nests(var));
    defining.min_by_key(|c| (c.sum.coefficient(var).abs(), c.sum.terms().len()))
}

/// Orders variables by the work of removing them. Those that an equation defines come first. The
/// weights are heuristic: worst is a use inside a term, then one under a symbolic divisor.
fn difficulty(cell: &Cell, var: Var) -> (usize, usize) {
    if let Some(equation) = defining_equation(cell, var) {
        return (usize::from(!equation.sum.coefficient(var).is_unit()), 0);
    }
    let hardness = |constraint: &Constraint| match constraint.divisor() {
        _ if constraint.nests(var) => 64,
        Some(divisor) if divisor.as_constant().is_some() => 2,
        Some(_) => 8,
        None => usize::from(!constraint.sum.coefficient(var).is_unit()),
    };
    let uses = cell.constraints().iter().filter(|c| c.mentions(var));
    (2 + uses.map(hardness).sum::<usize>(), pairs_of_bounds(cell, var))
}

fn pairs_of_bounds(cell: &Cell, var: Var) -> usize {
    let (mut lower, mut upper) = (0, 0);
    for bound in cell.constraints().iter().filter(|c| c.kind == Kind::AtLeastZero) {
        let factor = bound.sum.coefficient(var);
        if !factor.is_zero() && !bound.nests(var) {
            *if factor.is_positive() { &mut lower } else { &mut upper } += 1;
        }
    }
    lower * upper
}

fn by_equation(cell: &Cell, var: Var) -> Option<Cell> {
    let equation = &defining_equation(cell, var)?.sum;
    let factor = equation.coefficient(var);
    let multiple = equation.without(&Term::Var(var)).scaled(&Int::new(-factor.signum()));
    Some(with_multiple_fixed(cell, var, &factor.abs(), &multiple))
}

/// The cell where `factor * var == multiple`, without `var`.
fn with_multiple_fixed(cell: &Cell, var: Var, factor: &Int, multiple: &Linear) -> Cell {
    if factor.is_one() {
        return cell.assign(var, multiple);
    }
    let term = Term::Var(var);
    let scaled = cell.rewritten(|constraint| {
        let own = Some(constraint.sum.coefficient(var)).filter(|own| !own.is_zero())?;
        let common = own.gcd(factor);
        let whole = constraint.scaled(&factor.div_floor(&common));
        Some(whole.with_sum(whole.sum.without(&term).add_scaled(&own.div_floor(&common), multiple)))
    });
    let factor = Linear::from(factor.clone());
    scaled
        .assign(var, &multiple.quotient(&factor))
        .with(Constraint::divides(factor, multiple.clone()))
}

/// Cells with fewer hard uses of `var`, whose union has more points than the cell, or fewer.
fn rounded(cell: &Cell, var: Var, rounding: Rounding, budget: &Budget) -> Budgeted<Vec<Cell>> {
    if rounding == Rounding::Inward {
        let values = progression::likely_values(cell, var);
        return Ok(values.iter().map(|value| cell.assign(var, value)).collect());
    }
    let (nesting, direct): (Vec<_>, Vec<_>) =
        cell.constraints().iter().filter(|c| c.mentions(var)).partition(|c| c.nests(var));
    if !nesting.is_empty() {
        let weaker = nesting.into_iter().flat_map(consequences).filter(|c| !c.nests(var));
        let weaker = weaker.chain(extremes::consequences(cell, var, budget)?);
        return Ok(vec![cell.filtered(|constraint| !constraint.nests(var)).with_all(weaker)]);
    }
    let hardest = direct.into_iter().rfind(|constraint| constraint.divisor().is_some());
    Ok(vec![cell.filtered(|c| hardest.map_or(!c.mentions(var), |hardest| c != hardest))])
}

/// What follows from a constraint and has one term fewer.
fn consequences(constraint: &Constraint) -> Vec<Constraint> {
    let Some((term, factor)) = constraint.sum.terms().last() else { return Vec::new() };
    let rest = constraint.sum.without(term);
    match term {
        _ if constraint.kind != Kind::AtLeastZero => Vec::new(),
        Term::Apply(Operator::Remainder, operands) if factor.is_positive() => {
            vec![constraint.with_sum(rest.add_scaled(factor, &operands[1].plus(-1)))]
        }
        Term::Apply(Operator::Remainder, _) => vec![constraint.with_sum(rest)],
        Term::Apply(Operator::Meets, operands) if factor.is_one() && rest == (-1).into() => vec![
            Constraint::divides(operands[0].gcd(&operands[2]), operands[1].clone()),
            Constraint::at_least_zero(operands[3].clone()),
        ],
        _ => Vec::new(),
    }
}

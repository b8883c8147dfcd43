//! Finds a point inside a description and one outside it, and drops its needless parts.

use std::collections::{BTreeSet, VecDeque};

use super::{Description, Exists, outside};
use crate::arith::divisibility::{Fresh, PadFormula, solve, solve_small};
use crate::arith::{
    Budget, Budgeted, Cell, Constraint, Int, Kind, Linear, Rounding, Set, Spent, schedule,
};
use crate::arith::{Valuation, Var};

/// The steps that may go into showing that a part is needless, or into a wider piece.
const PRUNING_STEPS: u64 = 30_000;
/// The steps that may go into a smaller point than one that is known.
const SHRINKING_STEPS: u64 = 200_000;
/// The first so many proposals are the smallest open points. After that, every other one is sought
/// near a boundary.
const SMALL_ROUNDS: usize = 4;
/// After an unwanted point, proposals are sought at this many times its values.
const LEAP: Int = Int::new(1000);

/// Searches a domain for points. All its variables are natural numbers.
pub struct PointSearch {
    vars: Vec<Var>,
    domain: PadFormula,
    fresh: Fresh,
}

impl PointSearch {
    /// `None` if the domain multiplies variables. Its variables are the first `count`.
    pub fn new(domain: &Set, count: usize) -> Option<PointSearch> {
        let mut fresh = Fresh::starting_at(Var(count as u32));
        let domain = PadFormula::from_condition(&domain.to_condition(), &mut fresh)?;
        Some(PointSearch { vars: (0..).map(Var).take(count).collect(), domain, fresh })
    }

    /// The description without the parts that add no point of the domain to `known`.
    pub fn beyond(&self, description: Description, known: &Set, budget: &Budget) -> Description {
        let mut fresh = self.fresh.clone();
        let context = [self.domain.clone(), outside(known, &mut fresh)];
        pruned(description, &context, &mut fresh, budget)
    }

    /// A small point of the description, or `None` if it has none.
    pub fn point_inside(&self, it: &Description, budget: &Budget) -> Budgeted<Option<Valuation>> {
        let origin: Valuation = self.vars.iter().map(|&var| (var, Int::ZERO)).collect();
        if self.domain.holds_at(&origin)
            && budget
                .part(schedule::FIRST_POINT, |part| it.piece_at(&origin, part))
                .is_ok_and(|it| it.is_some())
        {
            return Ok(Some(origin));
        }
        let search = |it: &Description, part: &Budget| {
            let formula = it.formula(&mut self.fresh.clone());
            self.small_point(&[self.domain.clone(), formula], &self.vars, part)
        };
        // Many ranges make the whole search hard, and most points that it finds are large.
        let Ok(Some(easy)) = budget.part(schedule::EASY_POINT, |part| search(&it.at_start(), part))
        else {
            return search(it, budget);
        };
        let other = budget.limited(SHRINKING_STEPS, |part| search(it, part)).ok().flatten();
        let size = |point: &Valuation| point.iter().fold(Int::ZERO, |sum, (_, value)| sum + value);
        Ok([easy].into_iter().chain(other).min_by_key(size))
    }

    /// A point that the description lacks and that `is_wanted`, or `None` if there is none. Each
    /// proposal that it has rules out a piece of it. There are finitely many pieces, so this comes to
    /// an end if every point is wanted.
    pub fn point_outside(
        &self,
        it: &Description,
        is_wanted: &impl Fn(&Valuation) -> bool,
        budget: &Budget,
    ) -> Budgeted<Option<Valuation>> {
        let (mut open, mut fresh) = (vec![self.domain.clone()], self.fresh.clone());
        let mut boundaries = VecDeque::from_iter(it.boundaries());
        for round in 0.. {
            let boundary = boundaries.pop_front_if(|_| round >= SMALL_ROUNDS && round % 2 == 0);
            let near = boundary
                .as_ref()
                .and_then(|boundary| self.point_near(boundary, &open, fresh.var(), budget));
            let proposal = match near {
                Some(point) => Some(point),
                None => self.small_point(&open, &self.vars, budget)?,
            };
            let Some(point) = proposal else { break };
            let piece = match it.piece_at(&point, budget)? {
                Some(piece) => {
                    boundaries.extend(boundary);
                    piece
                }
                None if is_wanted(&point) => return Ok(Some(point)),
                None => {
                    // Its neighbours may be no better, so later proposals go much further.
                    let further =
                        |&var: &Var| Linear::from(var).plus(-(point.get(var) + Int::ONE) * LEAP);
                    boundaries.extend(
                        self.vars.iter().filter(|_| round == 0 || boundary.is_some()).map(further),
                    );
                    Cell::only(&self.vars, &point)
                }
            };
            open.push(outside(&piece.into(), &mut fresh));
        }
        Ok(None)
    }

    /// A point at which `boundary` is -1, or as little above as can be.
    fn point_near(
        &self,
        boundary: &Linear,
        open: &[PadFormula],
        depth: Var,
        budget: &Budget,
    ) -> Option<Valuation> {
        let depth_is = [
            PadFormula::zero(boundary.plus(1) - Linear::from(depth)),
            PadFormula::at_least_zero(depth.into()),
        ];
        budget
            .part(schedule::DEEP_POINT, |part| {
                self.small_point(&[open, &depth_is].concat(), &[depth], part)
            })
            .ok()?
    }

    fn small_point(
        &self,
        parts: &[PadFormula],
        small: &[Var],
        budget: &Budget,
    ) -> Budgeted<Option<Valuation>> {
        let point = solve_small(&PadFormula::And(parts.to_vec()), small, budget)?;
        Ok(point.map(|point| self.vars.iter().map(|&var| (var, point.get(var))).collect()))
    }
}

fn pruned(
    description: Description,
    context: &[PadFormula],
    fresh: &mut Fresh,
    budget: &Budget,
) -> Description {
    if budget.left() == 0 {
        return description;
    }
    let whole = PadFormula::And([context, &[description.formula(fresh)]].concat());
    if budget.limited(PRUNING_STEPS, |part| solve(&whole, part)) == Ok(None) {
        return Description::Set(Set::default());
    }
    match description {
        Description::Any(parts) => {
            Description::any(parts.into_iter().map(|part| pruned(part, context, fresh, budget)))
        }
        Description::All(mut parts) => {
            for index in 0..parts.len() {
                let part = std::mem::replace(&mut parts[index], Description::all([]));
                let others = Description::All(parts.clone()).formula(fresh);
                parts[index] = pruned(part, &[context, &[others]].concat(), fresh, budget);
            }
            Description::all(parts)
        }
        leaf => leaf,
    }
}

impl Description {
    /// The points that it has with every bound variable at zero.
    fn at_start(&self) -> Description {
        match self {
            Description::Set(_) => self.clone(),
            Description::All(parts) => Description::all(parts.iter().map(Self::at_start)),
            Description::Any(parts) => Description::any(parts.iter().map(Self::at_start)),
            Description::Exists(exists) => {
                let cell = exists.cell().substitute(&|var| exists.binds(var).then(Linear::default));
                Description::Set(cell.into())
            }
        }
    }

    /// Sums that an `Exists` keeps at zero or above. Near zero it has few choices, and many gaps.
    fn boundaries(&self) -> BTreeSet<Linear> {
        match self {
            Description::Set(_) => BTreeSet::new(),
            Description::All(parts) | Description::Any(parts) => {
                parts.iter().flat_map(Self::boundaries).collect()
            }
            Description::Exists(exists) => {
                let bounds = exists
                    .tests
                    .iter()
                    .filter(|test| test.divisor().is_none())
                    .map(|test| &test.sum);
                let at_start =
                    |sum: &Linear| sum.substitute(&|var| exists.binds(var).then(Linear::default));
                let boundaries =
                    exists.ranges.iter().map(|range| &range.room).chain(bounds).map(at_start);
                boundaries.filter(|boundary| boundary.as_constant().is_none()).collect()
            }
        }
    }

    /// A cell that has the point and lies in the description, or `None` if the point does not.
    fn piece_at(&self, point: &Valuation, budget: &Budget) -> Budgeted<Option<Cell>> {
        match self {
            Description::Set(set) => {
                budget.spend(self.cost())?;
                Ok(set.largest_first().into_iter().find(|cell| cell.contains(point)).cloned())
            }
            Description::Exists(exists) => exists.piece_at(point, budget),
            Description::Any(parts) => {
                parts.iter().find_map(|part| part.piece_at(point, budget).transpose()).transpose()
            }
            Description::All(parts) => {
                let pieces = parts.iter().map(|part| part.piece_at(point, budget).transpose());
                let pieces: Option<Budgeted<Vec<Cell>>> = pieces.collect();
                let common = |all: Vec<Cell>| all.iter().fold(Cell::default(), |a, b| a.and(b));
                Ok(pieces.transpose()?.map(common))
            }
        }
    }
}

impl Exists {
    /// Ties the variables to their values in one solution, until the rest can be projected away.
    fn piece_at(&self, point: &Valuation, budget: &Budget) -> Budgeted<Option<Cell>> {
        let mut cell = self.cell();
        let here = cell.substitute(&|var| (!self.binds(var)).then(|| point.get(var).into()));
        let Some(here) = here.nonempty(budget)? else { return Ok(None) };
        let turns = here.known_point().ok_or(Spent)?;
        let own = self.ranges.iter().map(|range| (range.var, turns.get(range.var)));
        let solution: Valuation = point.iter().cloned().chain(own).collect();
        let mut ranges = Vec::from_iter(&self.ranges);
        ranges.sort_by_key(|range| solution.get(range.var) * &range.step);
        for (index, range) in ranges.iter().enumerate() {
            if index + 1 == ranges.len()
                && let Ok(piece) =
                    budget.limited(PRUNING_STEPS, |it| shadow(&cell, range.var, point, it))
            {
                return Ok(Some(piece));
            }
            cell = shadow(
                &cell.clone().with(tie(&cell, range.var, &solution)),
                range.var,
                &solution,
                budget,
            )?;
        }
        Ok(Some(cell))
    }
}

/// The cell that has the point, among those of a projection.
fn shadow(cell: &Cell, var: Var, point: &Valuation, budget: &Budget) -> Budgeted<Cell> {
    let cells = cell.clone().project(&|other| other == var, Rounding::Inward, budget)?.cells;
    cells.into_iter().find(|cell| cell.contains(point)).ok_or(Spent)
}

/// One of finitely many equations for `var`, which some solution with the same other values has.
/// As in Cooper's method, it is just above its highest lower bound, in the same residue classes.
fn tie(cell: &Cell, var: Var, solution: &Valuation) -> Constraint {
    let uses = || cell.constraints().iter().filter(|constraint| constraint.mentions(var));
    if let Some(equation) = uses().find(|constraint| constraint.kind == Kind::Zero) {
        return equation.clone();
    }
    let period =
        uses().filter_map(Constraint::divisor).fold(Int::ONE, |all, it| all.lcm(it.constant()));
    let room = |bound: &&Constraint| solution.of(&bound.sum).div_floor(&bound.sum.coefficient(var));
    let lower =
        uses().filter(|it| it.kind == Kind::AtLeastZero && it.sum.coefficient(var).is_positive());
    match lower.min_by_key(room).filter(|_| solution.get(var) >= period) {
        Some(bound) => {
            let slack = solution.of(&bound.sum).mod_floor(&(period * bound.sum.coefficient(var)));
            Constraint::zero(bound.sum.plus(-slack))
        }
        None => Constraint::zero(Linear::from(var).plus(-solution.get(var))),
    }
}

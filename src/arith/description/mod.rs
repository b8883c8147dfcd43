//! Sets that have no short list of cells, such as the sums of three large numbers. They keep the
//! variables that projection would remove.

mod hull;
mod points;

pub use points::PointSearch;

use super::divisibility::{Fresh, PadFormula};
use super::{Budget, Budgeted, Cell, Constraint, Int, Linear, Set, Var};
use crate::arith::schedule;

/// All of it is within Presburger arithmetic. `All` of nothing is everything.
#[derive(Clone, Debug, PartialEq)]
pub enum Description {
    Set(Set),
    Exists(Exists),
    All(Vec<Description>),
    Any(Vec<Description>),
}

/// The points at which some values in the ranges pass the tests.
#[derive(Clone, Debug, PartialEq)]
pub struct Exists {
    /// Each may mention the variables of those before it.
    pub ranges: Vec<Range>,
    pub tests: Vec<Constraint>,
}

/// `0 <= var` and `step * var <= room`, where the step is positive.
#[derive(Clone, Debug, PartialEq)]
pub struct Range {
    pub var: Var,
    pub step: Int,
    pub room: Linear,
}

impl Exists {
    fn binds(&self, var: Var) -> bool {
        self.ranges.iter().any(|range| range.var == var)
    }

    fn cell(&self) -> Cell {
        let ends = |Range { var, step, room }: &Range| {
            [Linear::from(*var), room.add_scaled(&-step, &(*var).into())]
                .map(Constraint::at_least_zero)
        };
        Cell::of(self.ranges.iter().flat_map(ends).chain(self.tests.iter().cloned()))
    }
}

impl Description {
    pub fn exists(ranges: Vec<Range>, tests: Vec<Constraint>) -> Description {
        match ranges.is_empty() {
            true => Description::Set(Cell::of(tests).into()),
            false => Description::Exists(Exists { ranges, tests }),
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Description>) -> Description {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                _ if part.is_nothing() => return part,
                _ if part.is_everything() || flat.contains(&part) => {}
                Description::All(inner) => flat.extend(inner),
                _ => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Description::All(flat) }
    }

    /// The sets among the parts become one, which stands first.
    pub fn any(parts: impl IntoIterator<Item = Description>) -> Description {
        let (mut set, mut others) = (Set::default(), Vec::new());
        let mut pending = Vec::from_iter(parts);
        pending.reverse();
        while let Some(part) = pending.pop() {
            match part {
                _ if part.is_everything() => return part,
                Description::Set(own) => set.extend(own),
                Description::Any(inner) => pending.extend(inner.into_iter().rev()),
                _ => others.push(part),
            }
        }
        if !set.is_empty() || others.is_empty() {
            others.insert(0, Description::Set(set));
        }
        if others.len() == 1 { others.remove(0) } else { Description::Any(others) }
    }

    /// Whether it is syntactically everything, with no search.
    pub fn is_everything(&self) -> bool {
        match self {
            Description::Set(set) => set.cells().iter().any(|cell| cell.constraints().is_empty()),
            Description::All(parts) => parts.is_empty(),
            _ => false,
        }
    }

    /// Whether it is syntactically empty, with no search.
    pub fn is_nothing(&self) -> bool {
        matches!(self, Description::Set(set) if set.is_empty())
    }

    /// The steps of one pass over it.
    pub fn cost(&self) -> usize {
        match self {
            Description::Set(set) => set.cells().iter().map(|it| 1 + it.constraints().len()).sum(),
            Description::Exists(exists) => exists.ranges.len() + exists.tests.len(),
            Description::All(parts) | Description::Any(parts) => parts.iter().map(Self::cost).sum(),
        }
    }

    /// The points that it has without the help of an `Exists`.
    pub fn listed(&self, budget: &Budget) -> Budgeted<Set> {
        match self {
            Description::Set(set) => Ok(set.clone()),
            Description::Exists(_) => Ok(Set::default()),
            Description::All(parts) => parts.iter().try_fold(Set::everything(), |common, part| {
                let common = common.intersection(&part.listed(budget)?, budget)?;
                Ok(budget.part(schedule::TIDYING, |part| common.tidied(part)))
            }),
            Description::Any(parts) => {
                let sets = parts.iter().map(|part| part.listed(budget));
                Ok(sets.collect::<Budgeted<Vec<Set>>>()?.into_iter().flatten().collect())
            }
        }
    }

    /// A formula that some values of `fresh` variables satisfy just at its points.
    fn formula(&self, fresh: &mut Fresh) -> PadFormula {
        let mut each =
            |parts: &[Description]| parts.iter().map(|part| part.formula(fresh)).collect();
        match self {
            Description::All(parts) => PadFormula::And(each(parts)),
            Description::Any(parts) => {
                let bounds = self.lower_bounds().map(PadFormula::at_least_zero);
                PadFormula::And(bounds.chain([PadFormula::Or(each(parts))]).collect())
            }
            Description::Set(set) => inside(set, fresh),
            Description::Exists(exists) => {
                let names: Vec<_> = exists.ranges.iter().map(|it| (it.var, fresh.var())).collect();
                let name = |var| names.iter().find(|(own, _)| *own == var).map_or(var, |it| it.1);
                inside(&exists.cell().rename(&name).into(), fresh)
            }
        }
    }
}

fn inside(set: &Set, fresh: &mut Fresh) -> PadFormula {
    PadFormula::from_condition(&set.to_condition(), fresh).expect("Presburger sets have a formula")
}

fn outside(set: &Set, fresh: &mut Fresh) -> PadFormula {
    let condition = set.to_condition().negated();
    PadFormula::from_condition(&condition, fresh).expect("Presburger sets have a formula")
}

//! The outcome of each test of the vocabulary at each sample point.

use super::atom::{Atom, Predicate};
use super::cost::{Cost, cost};
use super::mask::Mask;
use super::scope::ParameterScope;
use super::vocabulary::listed_period;
use crate::arith::{Budget, Budgeted, Constraint, Valuation};

struct PredicateRow {
    test: Predicate,
    hazards: Vec<Constraint>,
    /// Where it has an outcome.
    defined: Mask,
    /// Where it holds: one mask for each value of an `Among`, else just one.
    members: Vec<Mask>,
    cost: Cost,
    /// Whether the members are all the residues of a modulus.
    is_periodic: bool,
}

/// An atom, as a row of the table and a choice of its members.
#[derive(Clone, Copy)]
pub struct SampledAtom {
    pub row: usize,
    members: u64,
    is_negated: bool,
    /// The samples at which it is true, and those at which it is false. At the others it raises.
    pub yes: Mask,
    pub no: Mask,
    pub cost: Cost,
}

impl SampledAtom {
    pub fn negated(&self) -> SampledAtom {
        SampledAtom { is_negated: !self.is_negated, yes: self.no, no: self.yes, ..*self }
    }
}

pub struct SampleTable {
    rows: Vec<PredicateRow>,
    points: Vec<Valuation>,
    pub inside: Mask,
    pub outside: Mask,
    /// The steps that one pass over the masks takes.
    pub steps: usize,
}

impl SampleTable {
    pub fn new(tests: Vec<Predicate>, scope: &ParameterScope) -> SampleTable {
        let row = |test: Predicate| {
            let (count, is_periodic) = match &test {
                Predicate::Among(form, values) => (values.len(), listed_period(form).is_some()),
                _ => (1, false),
            };
            let (hazards, cost) = (scope.hazards(&test), cost(&test));
            let members = vec![Mask::default(); count];
            PredicateRow { test, hazards, defined: Mask::default(), members, cost, is_periodic }
        };
        let rows: Vec<PredicateRow> = tests.into_iter().map(row).collect();
        let steps = 1 + rows.iter().map(|row| 2 + row.members.len()).sum::<usize>() / 12;
        SampleTable {
            rows,
            points: Vec::new(),
            inside: Mask::default(),
            outside: Mask::default(),
            steps,
        }
    }

    /// How many more points the sample can take.
    pub fn room(&self) -> usize {
        Mask::CAPACITY - self.points.len()
    }

    /// Whether the point is new, and there was room for it.
    pub fn add(&mut self, point: &Valuation, is_inside: bool, budget: &Budget) -> Budgeted<bool> {
        budget.spend(1 + self.rows.len() / 3 + self.points.len() / 16)?;
        if self.room() == 0 || self.points.contains(point) {
            return Ok(false);
        }
        let index = self.points.len();
        if is_inside { &mut self.inside } else { &mut self.outside }.insert(index);
        for row in &mut self.rows {
            budget.spend(row.hazards.len())?;
            if !row.hazards.iter().any(|hazard| hazard.holds_at(point)) {
                row.defined.insert(index);
                if let Some(member) = row.test.member_at(point) {
                    row.members[member].insert(index);
                }
            }
        }
        self.points.push(point.clone());
        Ok(true)
    }

    pub fn test(&self, literal: &SampledAtom) -> &Predicate {
        &self.rows[literal.row].test
    }

    pub fn atom(&self, literal: &SampledAtom) -> Atom {
        let test = match self.test(literal) {
            Predicate::Among(form, values) => {
                let chosen =
                    values.iter().enumerate().filter(|(i, _)| literal.members >> i & 1 == 1);
                Predicate::Among(form.clone(), chosen.map(|(_, value)| value.clone()).collect())
            }
            test => test.clone(),
        };
        Atom { test, is_negated: literal.is_negated }
    }

    /// The literal on the members of a row that pass `choose`, unless that is none.
    fn literal(&self, index: usize, choose: impl Fn(usize, Mask) -> bool) -> Option<SampledAtom> {
        let row = &self.rows[index];
        let (mut members, mut yes) = (0u64, Mask::default());
        for (member, &mask) in row.members.iter().enumerate() {
            if choose(member, mask) {
                members |= 1 << member;
                yes = yes | mask;
            }
        }
        let more = members.count_ones().checked_sub(1)?;
        // Three values in a row should cost more than the chain `1 <= n <= 3`.
        let listing = match row.is_periodic {
            true => 4 * more.min((row.members.len() as u32).saturating_sub(more + 2)),
            false => 7 * more,
        };
        let cost = row.cost + listing;
        Some(SampledAtom {
            row: index,
            members,
            is_negated: false,
            yes,
            no: row.defined - yes,
            cost,
        })
    }

    /// A bound moved outward for as long as it stays false throughout `unwanted`.
    pub fn widened(&self, mut literal: SampledAtom, unwanted: Mask) -> SampledAtom {
        let Predicate::AtLeast(form, _) = self.test(&literal) else { return literal };
        let step = if literal.is_negated { 1 } else { -1 };
        let mut index = literal.row.wrapping_add_signed(step);
        while self
            .rows
            .get(index)
            .is_some_and(|row| matches!(&row.test, Predicate::AtLeast(own, _) if own == form))
        {
            let next = self.literal(index, |_, _| true);
            let next = next.map(|next| if literal.is_negated { next.negated() } else { next });
            let is_right =
                |next: &SampledAtom| !next.yes.meets(unwanted) && next.cost <= literal.cost;
            literal = next.filter(is_right).unwrap_or(literal);
            index = index.wrapping_add_signed(step);
        }
        literal
    }

    fn safe_rows(&self, reached: Mask) -> impl Iterator<Item = usize> {
        (0..self.rows.len()).filter(move |&index| reached.is_within(self.rows[index].defined))
    }

    /// Each test on one value, followed by its opposite, that raises nowhere in `reached` and splits it.
    pub fn splitters(&self, reached: Mask) -> Vec<SampledAtom> {
        let mut literals = Vec::new();
        for index in self.safe_rows(reached) {
            for (member, &mask) in self.rows[index].members.iter().enumerate() {
                if reached.meets(mask) && !reached.is_within(mask) {
                    let literal = self.literal(index, |own, _| own == member);
                    literals.extend(literal.into_iter().flat_map(|own| [own, own.negated()]));
                }
            }
        }
        literals
    }

    /// Visits the literals that are true somewhere in `wanted`, false throughout `unwanted`, and
    /// raise nowhere in `reached`.
    pub fn each_decider(
        &self,
        wanted: Mask,
        unwanted: Mask,
        reached: Mask,
        mut visit: impl FnMut(SampledAtom),
    ) {
        for index in self.safe_rows(reached) {
            let named = self.literal(index, |_, mask| mask.meets(wanted) && !mask.meets(unwanted));
            named.into_iter().for_each(&mut visit);
            if let Some(others) = self.literal(index, |_, mask| mask.meets(unwanted))
                && !others.no.meets(unwanted)
                && others.no.meets(wanted)
            {
                visit(others.negated());
            }
        }
    }
}

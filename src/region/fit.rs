//! Searches for a short formula that is right at every sample point.
//!
//! A test that is true only inside gives `test or ...`, and one that is true only outside gives
//! `not test and ...`. The rest has to be right only where it is still evaluated.

use std::cmp::Reverse;

use super::atom::Predicate;
use super::cost::{Cost, LEAST_COST};
use super::formula::{BoolExpr, Junction};
use super::mask::Mask;
use super::scope::ParameterScope;
use super::table::{SampleTable, SampledAtom};
use crate::arith::{Budget, Budgeted};

/// How many first tests are compared at a point where the search may take a discrepancy.
const WIDTH: usize = 3;

#[derive(Clone, Copy)]
pub enum FitStrategy {
    /// Limited discrepancy search: takes the most promising test, except at most so many times on a
    /// path.
    Discrepancies(usize),
    /// Starts with two cases, one on each side of a bound.
    CaseSplit,
}

pub type Hypothesis = BoolExpr<SampledAtom>;
/// A literal that is true only inside, before `or`, or only outside, to be negated before `and`.
type Opening = (Junction, SampledAtom);

/// The samples at which a part of a formula must be true, and must be false.
#[derive(Clone, Copy)]
struct Specification {
    yes: Mask,
    no: Mask,
    /// Where it is evaluated, and so must not raise. This includes the other two.
    reached: Mask,
}

impl Specification {
    /// For `and`, the specification of the negated formula. By this duality the search handles only
    /// `or`.
    fn dual_for(self, junction: Junction) -> Specification {
        if junction == Junction::Or {
            self
        } else {
            Specification { yes: self.no, no: self.yes, ..self }
        }
    }

    fn within(self, mask: Mask) -> Specification {
        Specification { yes: self.yes & mask, no: self.no & mask, reached: self.reached & mask }
    }

    fn without(self, mask: Mask) -> Specification {
        self.within(self.reached - mask)
    }

    /// The part of `yes` that lies in the mask, in thousandths.
    fn share(self, mask: Mask) -> u32 {
        1000 * (self.yes & mask).count() / self.yes.count()
    }
}

impl Hypothesis {
    pub fn cost(&self) -> Cost {
        match self {
            BoolExpr::Leaf(literal) => literal.cost,
            BoolExpr::Join(junction, parts) => {
                // A compound part needs brackets only under `and`, and so costs more there.
                let brackets = if *junction == Junction::And { 3 } else { 1 };
                parts
                    .iter()
                    .map(|part| part.cost() + brackets * Cost::from(part.is_compound()))
                    .sum()
            }
        }
    }

    /// The samples at which it has this outcome, in any order of evaluation that does not raise.
    fn giving(&self, outcome: bool, all: Mask) -> Mask {
        match self {
            BoolExpr::Leaf(literal) => {
                if outcome {
                    literal.yes
                } else {
                    literal.no
                }
            }
            BoolExpr::Join(junction, parts) => {
                let masks = parts.iter().map(|part| part.giving(outcome, all));
                match junction.neutral() == outcome {
                    true => masks.fold(all, |a, b| a & b),
                    false => masks.fold(Mask::default(), |a, b| a | b),
                }
            }
        }
    }

    fn is_safe(&self, reached: Mask) -> bool {
        match self {
            BoolExpr::Leaf(literal) => reached.is_within(literal.yes | literal.no),
            BoolExpr::Join(junction, parts) => are_safe(*junction, parts, reached),
        }
    }

    fn dual_for(self, junction: Junction) -> Hypothesis {
        if junction == Junction::Or { self } else { self.negated(&SampledAtom::negated) }
    }
}

fn are_safe(junction: Junction, parts: &[Hypothesis], mut reached: Mask) -> bool {
    parts.iter().all(|part| {
        let before = reached;
        reached = reached & part.giving(junction.neutral(), reached);
        part.is_safe(before)
    })
}

pub struct Fitter<'a> {
    pub table: &'a SampleTable,
    pub scope: &'a ParameterScope,
    pub budget: &'a Budget,
}

impl Fitter<'_> {
    /// A formula that costs less than `limit`.
    pub fn best(&self, limit: Cost, strategy: FitStrategy) -> Budgeted<Option<Hypothesis>> {
        let (yes, no) = (self.table.inside, self.table.outside);
        let spec = Specification { yes, no, reached: yes | no };
        // Trimming may yet bring a longer formula under the limit.
        let slack = if limit > 3 * LEAST_COST { 2 * LEAST_COST } else { 0 };
        let fit = match strategy {
            FitStrategy::Discrepancies(discrepancies) => {
                self.fit(spec, limit.saturating_add(slack), discrepancies)?
            }
            FitStrategy::CaseSplit => self.case_split(spec, limit.saturating_add(slack))?,
        };
        let Some(fit) = fit else { return Ok(None) };
        let fit = self.trimmed(fit, spec)?;
        // Trimming depends on the order of the parts, so it is repeated in the final order.
        let fit = self.trimmed(self.arranged(fit, spec.reached), spec)?;
        Ok((fit.cost() < limit).then(|| self.arranged(fit, spec.reached)))
    }

    /// The best formula `bound and ... or not bound and ...`.
    fn case_split(&self, spec: Specification, mut limit: Cost) -> Budgeted<Option<Hypothesis>> {
        let mut best = None;
        for low in self.table.splitters(spec.reached).into_iter().step_by(2) {
            if !matches!(self.table.test(&low), Predicate::AtLeast(..)) {
                continue;
            }
            let half = |literal: SampledAtom, limit: Cost| {
                let rest =
                    self.fit(spec.within(literal.yes), limit.saturating_sub(literal.cost), 0)?;
                Ok(rest.map(|rest| BoolExpr::join(Junction::And, [BoolExpr::Leaf(literal), rest])))
            };
            let Some(above) = half(low, limit.saturating_sub(2 * LEAST_COST))? else { continue };
            let Some(below) = half(low.negated(), limit.saturating_sub(above.cost()))? else {
                continue;
            };
            let whole = BoolExpr::join(Junction::Or, [below, above]);
            if whole.cost() < limit {
                limit = whole.cost();
                best = Some(whole);
            }
        }
        Ok(best)
    }

    fn fit(
        &self,
        spec: Specification,
        mut limit: Cost,
        discrepancies: usize,
    ) -> Budgeted<Option<Hypothesis>> {
        if spec.yes.is_empty() || spec.no.is_empty() {
            return Ok(Some(BoolExpr::constant(!spec.yes.is_empty())));
        }
        if limit <= LEAST_COST {
            return Ok(None);
        }
        let (mut best, openings) = self.openings(spec, limit)?;
        let width = if discrepancies == 0 { 1 } else { WIDTH };
        for rank in 0..=width {
            limit = best.as_ref().map_or(limit, Hypothesis::cost);
            let opening = match openings.get(rank).filter(|_| rank < width) {
                Some(&(junction, literal)) => Some((junction, BoolExpr::Leaf(literal))),
                None if rank == width && (discrepancies > 0 || openings.is_empty()) => {
                    self.compound_opening(spec, limit, discrepancies.saturating_sub(1))?
                }
                None => None,
            };
            let Some((junction, first)) = opening else { continue };
            let rest = spec.without(first.giving(true, spec.reached));
            let discrepancies =
                if rank == 0 || openings.is_empty() { discrepancies } else { discrepancies - 1 };
            if let Some(rest) = self.fit(rest, limit.saturating_sub(first.cost()), discrepancies)? {
                let whole = BoolExpr::join(junction, [first.dual_for(junction), rest]);
                if whole.cost() < limit {
                    best = Some(whole);
                }
            }
        }
        Ok(best)
    }

    /// The cheapest literal that meets the whole specification, and the literals that settle a part
    /// of it, best first.
    fn openings(
        &self,
        spec: Specification,
        limit: Cost,
    ) -> Budgeted<(Option<Hypothesis>, Vec<Opening>)> {
        self.budget.spend(4 + 2 * self.table.steps)?;
        let (mut whole, mut limit, mut partial) = (None, limit, Vec::new());
        for junction in [Junction::Or, Junction::And] {
            let spec = spec.dual_for(junction);
            self.table.each_decider(spec.yes, spec.no, spec.reached, |literal| {
                if !spec.yes.is_within(literal.yes) {
                    if literal.cost + LEAST_COST < limit {
                        partial.push((
                            100 * spec.share(literal.yes) / literal.cost,
                            junction,
                            literal,
                        ));
                    }
                } else if literal.cost < limit {
                    limit = literal.cost;
                    whole = Some(BoolExpr::Leaf(literal).dual_for(junction));
                }
            });
        }
        self.budget.spend(partial.len())?;
        partial.sort_by_key(|(worth, ..)| Reverse(*worth));
        let mut openings: Vec<Opening> = Vec::new();
        for (_, junction, literal) in partial {
            let settled = literal.yes & (spec.yes | spec.no);
            let outdoes = |(_, own): &(_, SampledAtom)| {
                own.cost <= literal.cost && settled.is_within(own.yes)
            };
            if openings.len() < WIDTH && !openings.iter().any(outdoes) {
                openings.push((junction, literal));
            }
        }
        Ok((whole, openings))
    }

    /// A part `test and (...)` that is true only on one side, and covers as many samples of that
    /// side as a greedy choice finds.
    fn compound_opening(
        &self,
        spec: Specification,
        limit: Cost,
        discrepancies: usize,
    ) -> Budgeted<Option<(Junction, Hypothesis)>> {
        if limit <= 3 * LEAST_COST {
            return Ok(None);
        }
        let splitters = self.table.splitters(spec.reached);
        self.budget.spend(2 * splitters.len() * self.table.steps)?;
        let mut options = Vec::new();
        for junction in [Junction::Or, Junction::And] {
            let spec = spec.dual_for(junction);
            for literal in splitters.iter().filter(|literal| literal.yes.meets(spec.yes)) {
                let mut inner = spec.within(literal.yes);
                let (mut settled, mut most) = (Mask::default(), 0);
                self.table.each_decider(inner.yes, inner.no, inner.reached, |second| {
                    settled = settled | second.yes;
                    most = most.max(
                        100 * spec.share(inner.yes & second.yes) / (literal.cost + second.cost),
                    );
                });
                let purity = spec.share(literal.yes) * (spec.no - literal.yes).count();
                if !settled.is_empty() {
                    inner.yes = inner.yes & settled;
                }
                options.push((
                    (most, spec.share(settled & inner.yes), purity),
                    junction,
                    literal,
                    inner,
                ));
            }
        }
        let best = options.into_iter().min_by_key(|(worth, ..)| Reverse(*worth));
        let Some((_, junction, &literal, inner)) = best else { return Ok(None) };
        let rest =
            self.fit(inner, limit.saturating_sub(literal.cost + LEAST_COST), discrepancies)?;
        Ok(rest
            .map(|rest| (junction, BoolExpr::join(Junction::And, [BoolExpr::Leaf(literal), rest]))))
    }

    /// Fits each part again to the samples that the other parts leave unsettled, and drops it if
    /// there are none.
    fn trimmed(&self, fit: Hypothesis, spec: Specification) -> Budgeted<Hypothesis> {
        let BoolExpr::Join(junction, mut parts) = fit else { return Ok(fit) };
        let (decisive, mut reached) = (!junction.neutral(), spec.reached);
        for part in &mut parts {
            // Bounds are widened, so that `n < 0 or n % 2 == 0` becomes `n <= 0 or n % 2 == 0`,
            // whose bound is where the pattern changes.
            if let BoolExpr::Leaf(literal) = part {
                *literal = match junction {
                    Junction::Or => self.table.widened(*literal, spec.no),
                    Junction::And => self.table.widened(literal.negated(), spec.yes).negated(),
                };
            }
        }
        for index in 0..parts.len() {
            self.budget.spend(parts.len())?;
            let old = std::mem::replace(&mut parts[index], BoolExpr::constant(!decisive));
            let settled = parts
                .iter()
                .fold(Mask::default(), |mask, part| mask | part.giving(decisive, reached));
            let own = spec.within(reached).dual_for(junction);
            let own = Specification { yes: own.yes - settled, ..own }.dual_for(junction);
            let fresh = match own.dual_for(junction).yes.is_empty() {
                true => Some(BoolExpr::constant(!decisive)),
                false => self.fit(own, old.cost(), 0)?,
            };
            parts[index] = self.trimmed(fresh.unwrap_or_else(|| old.clone()), own)?;
            if !are_safe(junction, &parts[index..], reached) {
                parts[index] = old;
            }
            reached = reached & parts[index].giving(!decisive, reached);
        }
        Ok(BoolExpr::join(junction, parts))
    }

    /// Puts simple parts first and the rest by parameter, as far as guards allow.
    fn arranged(&self, fit: Hypothesis, mut reached: Mask) -> Hypothesis {
        let BoolExpr::Join(junction, mut parts) = fit else { return fit };
        parts.sort_by_cached_key(|part| {
            let leaves = part.leaves();
            let stage = |literal: &&SampledAtom| self.scope.stage(self.table.test(literal));
            let is_single = |literal: &&SampledAtom| self.table.test(literal).is_on_one_term();
            let first = leaves.iter().map(|literal| (!is_single(literal), literal.row)).min();
            (leaves.iter().map(stage).max(), leaves.len(), first)
        });
        let mut arranged = Vec::new();
        while !parts.is_empty() {
            let part = parts.remove(parts.iter().position(|p| p.is_safe(reached)).unwrap_or(0));
            let passed = reached & part.giving(junction.neutral(), reached);
            arranged.push(self.arranged(part, reached));
            reached = passed;
        }
        BoolExpr::Join(junction, arranged)
    }
}

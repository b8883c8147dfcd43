//! Lists the certificates of the segments that start at one cutpoint, those with few cycles first.
//!
//! Between two equality tests a higher counter blocks nothing. So a falling cycle can be put off
//! until the last one of its weight, and a rising cycle brought forward to the first. Where a
//! rising cycle comes before a falling one, the two can lift all that lies between above every
//! bound, and only a congruence is left: the plateau. Hence finitely many shapes cover all runs:
//! falling cycles of different weights, at most one plateau, then rising cycles of different
//! weights, with simple paths between them.

use std::collections::BTreeMap;
use std::mem::take;
use std::rc::Rc;

use super::flow::{Gain, SegmentFlow};
use super::graph::VertexId;
use super::paths::{PathClass, PathTable};
use crate::arith::divisibility::{Fresh, PadFormula, solve};
use crate::arith::{Budget, Budgeted, Linear};
use crate::synthesis::one_counter::machine::Cutpoint;

/// The steps for trying to refute a formula. Keeping one that has no solution only costs time.
const PRUNING_STEPS: u64 = 20_000;

/// False only if a short search proves that the formula has no solution.
pub fn may_hold(formula: &PadFormula, budget: &Budget) -> Budgeted<bool> {
    budget.spend(formula.cost())?;
    Ok(budget.limited(PRUNING_STEPS, |budget| solve(formula, budget)) != Ok(None))
}

pub struct Segments {
    /// The certificates so far, by the cutpoint at which they end.
    pub found: BTreeMap<Cutpoint, Vec<Rc<SegmentFlow>>>,
    /// For each cutpoint at which a segment may end, a necessary condition for reaching it.
    pub bounds: BTreeMap<Cutpoint, PadFormula>,
    /// How many cycles and plateaus the certificates so far may have.
    pub depth: usize,
    /// The prefixes of the certificates that are not yet listed, each up to the vertex of its next
    /// cycle.
    frontier: Vec<FlowPrefix>,
}

/// Lists the certificates of segments.
pub struct Enumerator<'a> {
    pub table: &'a PathTable<'a>,
    /// The valuations that matter.
    pub domain: &'a PadFormula,
    pub fresh: Fresh,
}

#[derive(Clone)]
struct FlowPrefix {
    flow: SegmentFlow,
    vertex: VertexId,
    level: Linear,
    /// Whether the falling part is over.
    is_rising: bool,
    /// The sizes of the cycles that this part has repeated.
    sizes: Vec<Linear>,
    /// The component of the last falling cycle, or the one in which the plateau ended. A plateau
    /// does the work of the cycles in the components at its two ends.
    component: Option<usize>,
}

impl Segments {
    pub fn is_complete(&self) -> bool {
        self.frontier.is_empty()
    }
}

impl Enumerator<'_> {
    pub fn start(&mut self, (vertex, level): Cutpoint) -> Budgeted<Segments> {
        let mut ways: BTreeMap<Cutpoint, Vec<PadFormula>> = BTreeMap::new();
        for crossing in self.table.crossings(vertex)? {
            for cutpoint in &self.table.graph.vertices[crossing.to].tests {
                let gap = &cutpoint.1 - &level - &crossing.offset;
                let way = PadFormula::gcd_divides(crossing.moduli.rows(), &gap, &mut self.fresh);
                self.table.budget.spend(4 * way.cost())?;
                ways.entry(cutpoint.clone()).or_default().push(way);
            }
        }
        let bounds =
            ways.into_iter().map(|(cutpoint, ways)| (cutpoint, PadFormula::Or(ways))).collect();
        let mut segments =
            Segments { found: BTreeMap::new(), bounds, depth: 0, frontier: Vec::new() };
        let (flow, sizes) = (SegmentFlow::default(), Vec::new());
        let empty = FlowPrefix { flow, vertex, level, is_rising: false, sizes, component: None };
        self.follow_paths(&empty, &mut segments)?;
        Ok(segments)
    }

    /// Adds the certificates that have one more cycle or plateau.
    pub fn deepen(&mut self, segments: &mut Segments) -> Budgeted<()> {
        segments.depth += 1;
        for prefix in take(&mut segments.frontier) {
            let mut longer = self.plateaus(&prefix)?;
            for cycle in self.table.cycles(prefix.vertex)? {
                longer.extend(self.fall(&prefix, cycle));
                longer.extend(self.rise(&prefix, cycle));
            }
            for prefix in longer {
                if self.is_possible(&prefix.flow)? {
                    self.follow_paths(&prefix, segments)?;
                }
            }
        }
        Ok(())
    }

    fn is_possible(&self, flow: &SegmentFlow) -> Budgeted<bool> {
        may_hold(&PadFormula::And(vec![self.domain.clone(), flow.formula()]), self.table.budget)
    }

    fn follow_paths(&self, prefix: &FlowPrefix, segments: &mut Segments) -> Budgeted<()> {
        let (table, cost) = (self.table, 4 * prefix.flow.formula().cost());
        for path in table.paths(prefix.vertex)?.iter().filter(|path| table.leads_to_test[path.to]) {
            table.budget.spend(16 + cost)?;
            let mut next = FlowPrefix {
                vertex: path.to,
                level: &prefix.level + &path.weight,
                ..prefix.clone()
            };
            next.flow.conditions.push(path.enabled(&prefix.level));
            for cutpoint in &table.graph.vertices[path.to].tests {
                let flow = SegmentFlow { miss: &next.level - &cutpoint.1, ..next.flow.clone() };
                if self.is_possible(&flow)? {
                    segments.found.entry(cutpoint.clone()).or_default().push(Rc::new(flow));
                }
            }
            if !table.cycles(path.to)?.is_empty() {
                segments.frontier.push(next);
            }
        }
        Ok(())
    }

    /// Type 1. The last turn is the lowest, so it alone has to be checked.
    fn fall(&mut self, prefix: &FlowPrefix, cycle: &PathClass) -> Option<FlowPrefix> {
        let size = -&cycle.weight;
        let replaces = |earlier: &Linear| earlier.is_multiple_of(&size);
        if prefix.is_rising
            || !self.table.may_be_positive(&size)
            || prefix.sizes.iter().any(replaces)
        {
            return None;
        }
        let mut next = self.gaining(prefix, std::slice::from_ref(&size));
        let last_start = &next.level + &size;
        let once_or_more = PadFormula::at_least_zero(&prefix.level - &last_start);
        next.flow.conditions.extend([
            PadFormula::positive(&size),
            once_or_more,
            cycle.enabled(&last_start),
        ]);
        next.sizes.push(size);
        Some(FlowPrefix { component: Some(self.table.components.of[prefix.vertex]), ..next })
    }

    /// Type 2. The first turn is the lowest.
    fn rise(&mut self, prefix: &FlowPrefix, cycle: &PathClass) -> Option<FlowPrefix> {
        let size = &cycle.weight;
        let is_needless = prefix.is_rising
            && (self.is_in_last_component(prefix)
                || prefix.sizes.iter().any(|earlier| size.is_multiple_of(earlier)));
        if is_needless || !self.table.may_be_positive(size) {
            return None;
        }
        let mut next = self.gaining(prefix, std::slice::from_ref(size));
        let once_or_more = PadFormula::at_least_zero(&next.level - &prefix.level - size);
        next.flow.conditions.extend([
            PadFormula::positive(size),
            once_or_more,
            cycle.enabled(&prefix.level),
        ]);
        if !prefix.is_rising {
            next = FlowPrefix { is_rising: true, sizes: Vec::new(), component: None, ..next };
        }
        next.sizes.push(size.clone());
        Some(next)
    }

    /// Type 3.
    fn plateaus(&mut self, prefix: &FlowPrefix) -> Budgeted<Vec<FlowPrefix>> {
        let (table, mut plateaus) = (self.table, Vec::new());
        if prefix.is_rising || self.is_in_last_component(prefix) {
            return Ok(plateaus);
        }
        let can_rise = table.can_rise(prefix.vertex, &prefix.level)?;
        if can_rise == PadFormula::FALSE {
            return Ok(plateaus);
        }
        let cost = 4 * (prefix.flow.formula().cost() + can_rise.cost());
        for crossing in table.crossings(prefix.vertex)?.iter().filter(|c| table.leads_to_test[c.to])
        {
            table.budget.spend(16 + cost)?;
            let FlowPrefix { mut flow, level, .. } = self.gaining(prefix, crossing.moduli.rows());
            let (vertex, level) = (crossing.to, level + &crossing.offset);
            flow.conditions.extend([can_rise.clone(), table.can_have_fallen(vertex, &level)?]);
            let component = Some(table.components.of[vertex]);
            plateaus.push(FlowPrefix {
                flow,
                vertex,
                level,
                is_rising: true,
                sizes: Vec::new(),
                component,
            });
        }
        Ok(plateaus)
    }

    fn is_in_last_component(&self, prefix: &FlowPrefix) -> bool {
        prefix.component == Some(self.table.components.of[prefix.vertex])
    }

    fn gaining(&mut self, prefix: &FlowPrefix, moduli: &[Linear]) -> FlowPrefix {
        let (gain, mut next) = (Gain::new(moduli, &mut self.fresh), prefix.clone());
        next.level = &next.level + Linear::from(gain.var);
        next.flow.gains.push(gain);
        next
    }
}

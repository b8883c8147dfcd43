//! The hops from a cutpoint: which cutpoints one segment leads to, and at which valuations.

use std::collections::BTreeMap;

use super::Coverage;
use super::condition::MeetingCondition;
use super::network::Network;
use super::path::TracePoint;
use super::segment::{LevelsId, Segment};
use super::targets::{Target, Targets};
use super::window::Windows;
use crate::arith::{Budget, Budgeted, Cell, Description, Spent, schedule};
use crate::synthesis::one_counter::machine::Cutpoint;
use crate::synthesis::one_counter::run::{Trace, once};

/// How many items a segment may have in its first round. Each further round doubles that, up to
/// `PARTIAL_ITEMS` in a partial search.
const FIRST_ROUND: usize = 40;
const PARTIAL_ITEMS: usize = 160;
/// The steps that each condition gets in the first round, so that a hard one delays no easy one.
const FIRST_ALLOWANCE: u64 = 200_000;
/// Each condition of a hop is tested for subsumption by at most so many others.
const MAX_COMPARED: usize = 64;

/// A segment and the test at its end.
pub struct Hop {
    pub to: Cutpoint,
    /// The valuations at which it can be run.
    pub region: Description,
    /// A way to run it, if the network has no parameters.
    pub path: Trace,
}

pub struct Hops<'a> {
    network: &'a Network,
    targets: Targets<'a>,
    windows: Windows,
    coverage: Coverage,
    /// Whether every segment so far was explored to its fixpoint.
    pub is_complete: bool,
}

/// The hops that can be run at every valuation, by their cutpoints.
type UnconditionalHops = BTreeMap<Cutpoint, Hop>;

struct TargetMeeting<'a> {
    item: LevelsId,
    target: &'a Target<'a>,
    condition: MeetingCondition,
}

impl<'a> Hops<'a> {
    pub fn new(network: &'a Network, coverage: Coverage, budget: &Budget) -> Budgeted<Hops<'a>> {
        let targets = Targets::new(network, budget)?;
        let windows = Windows::new(network, &targets, &|_| true, budget)?;
        Ok(Hops { network, targets, windows, coverage, is_complete: true })
    }

    pub fn from(&mut self, cutpoint: &Cutpoint, budget: &Budget) -> Budgeted<Vec<Hop>> {
        let mut unconditional = UnconditionalHops::new();
        let segment = self.explore(cutpoint, &mut unconditional, budget)?;
        self.is_complete &= segment.is_complete();
        let mut hops = Vec::new();
        for (to, meetings) in self.meetings(&segment, 0, &unconditional, budget)? {
            let (conditional, mut open): (Vec<_>, Vec<_>) =
                meetings.into_iter().partition(|it| it.condition.has_parameters());
            let mut allowance = FIRST_ALLOWANCE;
            while !open.is_empty() && !unconditional.contains_key(to) {
                open = self.try_each(&segment, open, allowance, &mut unconditional, budget)?;
                allowance = allowance.saturating_mul(4);
            }
            if !unconditional.contains_key(to) {
                let parts = conditional.iter().map(|meeting| meeting.condition.description(budget));
                let region = Description::any(parts.collect::<Budgeted<Vec<_>>>()?);
                hops.push(Hop { to: to.clone(), region, path: Vec::new() });
            }
        }
        Ok(unconditional.into_values().chain(hops).filter(|hop| !hop.region.is_nothing()).collect())
    }

    /// Explores the segment in rounds. Once a cutpoint is known to be reached at every valuation,
    /// later rounds prune the levels that lead only to it.
    fn explore(
        &self,
        cutpoint: &Cutpoint,
        unconditional: &mut UnconditionalHops,
        budget: &Budget,
    ) -> Budgeted<Segment<'a>> {
        let (mut segment, mut narrower) = (Segment::default().restarted(cutpoint, budget)?, None);
        let (mut most_items, mut seen, mut known_cycles) = (FIRST_ROUND, 0, 0);
        loop {
            let windows = narrower.as_ref().unwrap_or(&self.windows);
            segment.advance(self.network, &self.targets, windows, most_items, budget)?;
            if segment.is_complete()
                || self.coverage == Coverage::Partial && most_items >= PARTIAL_ITEMS
            {
                return Ok(segment);
            }
            let reached = unconditional.len();
            for mut meetings in self.meetings(&segment, seen, unconditional, budget)?.into_values()
            {
                meetings.retain(|meeting| !meeting.condition.has_parameters());
                budget
                    .part(schedule::SHORTCUT, |part| {
                        self.try_each(&segment, meetings, FIRST_ALLOWANCE, unconditional, part)
                    })
                    .ok();
            }
            if unconditional.len() > reached {
                let is_open = |target: &Target| !unconditional.contains_key(&target.test.to);
                narrower = Some(Windows::new(self.network, &self.targets, &is_open, budget)?);
            }
            // Earlier items were not accelerated by the new cycles, so the search starts again.
            if segment.cycle_count() > known_cycles {
                known_cycles = segment.cycle_count();
                segment = segment.restarted(cutpoint, budget)?;
            }
            (most_items, seen) = (2 * most_items, segment.next_id());
        }
    }

    /// The ways in which the items from `first` on may meet a target, grouped by the cutpoint that
    /// follows. Cutpoints with an unconditional hop are left out.
    fn meetings(
        &self,
        segment: &Segment,
        first: LevelsId,
        unconditional: &UnconditionalHops,
        budget: &Budget,
    ) -> Budgeted<BTreeMap<&Cutpoint, Vec<TargetMeeting<'_>>>> {
        let mut meetings: BTreeMap<&Cutpoint, Vec<TargetMeeting>> = BTreeMap::new();
        for (id, item) in segment.items(first) {
            for target in self.targets.met_by(item.state, &item.levels.level) {
                budget.spend(4 * item.levels.cost())?;
                let condition = MeetingCondition::new(&item.levels, target)
                    .filter(|_| !unconditional.contains_key(&target.test.to));
                let meeting =
                    condition.map(|condition| TargetMeeting { item: id, target, condition });
                meetings.entry(&target.test.to).or_default().extend(meeting);
            }
        }
        Ok(meetings.into_iter().map(|(to, all)| (to, widest(all, budget))).collect())
    }

    /// Solves the meetings for one cutpoint until one has a solution, and records its hop. Returns
    /// those that the `allowance` left undecided.
    fn try_each<'m>(
        &self,
        segment: &Segment,
        meetings: Vec<TargetMeeting<'m>>,
        allowance: u64,
        unconditional: &mut UnconditionalHops,
        budget: &Budget,
    ) -> Budgeted<Vec<TargetMeeting<'m>>> {
        let mut open = Vec::new();
        for meeting in meetings {
            budget.spend(1)?;
            match budget.limited(allowance, |part| meeting.condition.cell().nonempty(part)) {
                Ok(None) => {}
                Ok(Some(met)) => {
                    let hop = self.unconditional_hop(segment, &meeting, &met, budget)?;
                    unconditional.insert(hop.to.clone(), hop);
                    break;
                }
                Err(Spent) => open.push(meeting),
            }
        }
        Ok(open)
    }

    fn unconditional_hop(
        &self,
        segment: &Segment,
        meeting: &TargetMeeting,
        met: &Cell,
        budget: &Budget,
    ) -> Budgeted<Hop> {
        let TargetMeeting { item, target, condition } = meeting;
        let mut path = Vec::new();
        if !self.network.has_parameters {
            let end = TracePoint::new(
                target.value.constant().clone(),
                condition.miss(),
                met.known_point().ok_or(Spent)?,
            );
            path = end.path(segment.moves_to(*item), budget)?;
            path.extend(once(self.targets.path(target)));
        }
        Ok(Hop { to: target.test.to.clone(), region: Description::all([]), path })
    }
}

/// The meetings that no other subsumes, those with few cycles first.
fn widest<'a>(meetings: Vec<TargetMeeting<'a>>, budget: &Budget) -> Vec<TargetMeeting<'a>> {
    let (mut wide, mut kept): (Vec<_>, Vec<_>) =
        meetings.into_iter().partition(|it| it.condition.width() > 0);
    let is_needless = |own: &TargetMeeting, others: &[TargetMeeting]| {
        let mut compared = others.iter().take(MAX_COMPARED);
        compared.any(|other| other.condition.includes(&own.condition, budget) == Ok(true))
    };
    for index in (0..wide.len()).rev() {
        let own = wide.remove(index);
        if !is_needless(&own, &wide) {
            wide.insert(index, own);
        }
    }
    kept.retain(|point| !is_needless(point, &wide));
    kept.extend(wide);
    kept.sort_by_key(|meeting| meeting.condition.width());
    kept
}

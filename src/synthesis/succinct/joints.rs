//! Joins segments at the equality tests, which fix the counter.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

use super::link::Link;
use super::network::{Joint, Network};
use super::segment::{ItemId, Segment};
use super::targets::{Target, Targets};
use super::{Stretch, once};
use crate::arith::{Budget, Budgeted, Description, Spent};

/// The steps that a link gets before the others have had their turn.
const FIRST_TURN: u64 = 200_000;
/// So many links of one hop are compared in pairs.
const MOST_COMPARED: usize = 64;

/// A segment and the test at its end.
pub struct Hop {
    pub to: Joint,
    /// The valuations at which it can be run.
    pub region: Description,
    /// A way to run it, if the network has no parameters.
    pub path: Vec<Stretch>,
}

struct Meeting<'a> {
    item: ItemId,
    target: &'a Target<'a>,
    link: Link,
}

pub struct Joints<'a> {
    network: &'a Network,
    targets: Targets<'a>,
    hops: BTreeMap<Joint, Rc<[Rc<Hop>]>>,
}

/// Lists the chains of hops from one joint, but for those that ask for more than an earlier one.
pub struct Chains {
    pending: VecDeque<(Joint, Vec<Rc<Hop>>)>,
    /// The chain given last, whose hops are worked out only if another is asked for.
    last: Option<(Joint, Vec<Rc<Hop>>)>,
    /// For each joint, the hops with a condition in each chain to it.
    asked: BTreeMap<Joint, Vec<BTreeSet<*const Hop>>>,
}

impl<'a> Joints<'a> {
    pub fn new(network: &'a Network, budget: &Budget) -> Budgeted<Joints<'a>> {
        Ok(Joints { network, targets: Targets::new(network, budget)?, hops: BTreeMap::new() })
    }

    fn hops_from(&mut self, joint: &Joint, budget: &Budget) -> Budgeted<Rc<[Rc<Hop>]>> {
        if !self.hops.contains_key(joint) {
            let segment = Segment::explore(self.network, &self.targets, joint, budget)?;
            let mut meetings: BTreeMap<&Joint, Vec<Meeting>> = BTreeMap::new();
            for (id, item) in segment.items() {
                for target in self.targets.met_by(item.state, &item.levels.level) {
                    budget.spend(4 * item.levels.cost())?;
                    let link = Link::new(&item.levels, target).map(|link| Meeting {
                        item: id,
                        target,
                        link,
                    });
                    meetings.entry(&target.test.to).or_default().extend(link);
                }
            }
            let mut hops = Vec::new();
            for (to, links) in meetings {
                hops.extend(self.hop(&segment, to, links, budget)?.map(Rc::new));
            }
            self.hops.insert(joint.clone(), hops.into());
        }
        Ok(self.hops[joint].clone())
    }

    fn hop(
        &self,
        segment: &Segment,
        to: &Joint,
        meetings: Vec<Meeting>,
        budget: &Budget,
    ) -> Budgeted<Option<Hop>> {
        let (conditional, mut open): (Vec<_>, Vec<_>) =
            widest(meetings, budget)?.into_iter().partition(|it| it.link.has_parameters());
        let mut turn = FIRST_TURN;
        while !open.is_empty() {
            for meeting in std::mem::take(&mut open) {
                match budget.limited(turn, |part| meeting.link.cell().is_empty(part)) {
                    Ok(true) => {}
                    Ok(false) => return self.sure_hop(segment, &meeting, budget).map(Some),
                    Err(Spent) => open.push(meeting),
                }
                budget.spend(1)?;
            }
            turn = turn.saturating_mul(4);
        }
        let parts = conditional.iter().map(|meeting| meeting.link.description(budget));
        let region = Description::any(parts.collect::<Budgeted<Vec<_>>>()?);
        Ok((!region.is_nothing()).then(|| Hop { to: to.clone(), region, path: Vec::new() }))
    }

    fn sure_hop(&self, segment: &Segment, meeting: &Meeting, budget: &Budget) -> Budgeted<Hop> {
        let Meeting { item, target, .. } = meeting;
        let mut path = Vec::new();
        if !self.network.has_parameters {
            path = segment.path(*item, target.value.constant().clone(), budget)?;
            path.push(once(self.targets.path(target)));
        }
        Ok(Hop { to: target.test.to.clone(), region: Description::all([]), path })
    }
}

/// Without those that another makes needless.
fn widest<'a>(meetings: Vec<Meeting<'a>>, budget: &Budget) -> Budgeted<Vec<Meeting<'a>>> {
    let (mut wide, points): (Vec<_>, Vec<_>) =
        meetings.into_iter().partition(|it| it.link.has_turns());
    let is_needless = |own: &Meeting, others: &[Meeting]| {
        others.iter().any(|other| other.link.includes(&own.link, budget) == Ok(true))
    };
    for index in (0..wide.len().min(MOST_COMPARED)).rev() {
        let own = wide.remove(index);
        if !is_needless(&own, &wide[..wide.len().min(MOST_COMPARED)]) {
            wide.insert(index, own);
        }
    }
    let first = &wide[..wide.len().min(MOST_COMPARED)];
    let points: Vec<_> = points.into_iter().filter(|point| !is_needless(point, first)).collect();
    budget.spend(1)?;
    Ok(points.into_iter().chain(wide).collect())
}

impl Chains {
    pub fn from(start: Joint) -> Chains {
        Chains { pending: [(start, Vec::new())].into(), last: None, asked: BTreeMap::new() }
    }

    /// A joint and a chain to it. Short chains come first.
    pub fn next(
        &mut self,
        joints: &mut Joints,
        budget: &Budget,
    ) -> Budgeted<Option<(Joint, Vec<Rc<Hop>>)>> {
        if let Some((joint, chain)) = self.last.take() {
            for hop in joints.hops_from(&joint, budget)?.iter() {
                budget.spend(8 + chain.len())?;
                self.pending
                    .push_back((hop.to.clone(), [&chain, std::slice::from_ref(hop)].concat()));
            }
        }
        while let Some((joint, chain)) = self.pending.pop_front() {
            let conditional = chain.iter().filter(|hop| !hop.region.is_everything());
            let own: BTreeSet<_> = conditional.map(Rc::as_ptr).collect();
            let earlier = self.asked.entry(joint.clone()).or_default();
            budget.spend(chain.len() + earlier.len())?;
            if !earlier.iter().any(|asked| asked.is_subset(&own)) {
                earlier.push(own);
                self.last = Some((joint, chain));
                break;
            }
        }
        Ok(self.last.clone())
    }
}

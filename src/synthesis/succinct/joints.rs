//! Joins segments at the equality tests, which fix the counter.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

use super::levels::PLATEAU;
use super::link::Link;
use super::network::{Joint, Network};
use super::segment::{ItemId, Segment};
use super::targets::{Target, Targets};
use super::{Stretch, once};
use crate::arith::{Budget, Budgeted, Description, Spent};

/// The steps that a link gets before the others have had their turn.
const FIRST_TURN: u64 = 20_000;

/// A segment and the test at its end.
pub struct Hop {
    pub to: Joint,
    /// The valuations at which it can be run.
    pub region: Description,
    /// A way to run it, if the network has no parameters.
    pub path: Vec<Stretch>,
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
            let mut meetings: BTreeMap<&Joint, Vec<(ItemId, &Target, Link)>> = BTreeMap::new();
            for (id, item) in segment.items() {
                for target in self.targets.met_by(item.state, &item.levels.level) {
                    budget.spend(4 * item.levels.cost())?;
                    let link = Link::new(&item.levels, target).map(|link| (id, target, link));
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
        mut links: Vec<(ItemId, &Target, Link)>,
        budget: &Budget,
    ) -> Budgeted<Option<Hop>> {
        let (mut parts, mut turn) = (Vec::new(), FIRST_TURN);
        while !links.is_empty() {
            for (id, target, link) in std::mem::take(&mut links) {
                let cell = link.cell();
                if cell.vars().first().is_some_and(|var| *var < PLATEAU) {
                    if !segment.is_covered(id, budget)? {
                        parts.push(link.description(budget)?);
                    }
                    continue;
                }
                match budget.limited(turn, |part| cell.is_empty(part)) {
                    Ok(true) => {}
                    Ok(false) => return self.sure_hop(segment, id, target, budget).map(Some),
                    Err(Spent) => links.push((id, target, link)),
                }
                budget.spend(1)?;
            }
            turn = turn.saturating_mul(4);
        }
        let region = Description::any(parts);
        Ok((!region.is_nothing()).then(|| Hop { to: to.clone(), region, path: Vec::new() }))
    }

    fn sure_hop(
        &self,
        segment: &Segment,
        id: ItemId,
        target: &Target,
        budget: &Budget,
    ) -> Budgeted<Hop> {
        let mut path = Vec::new();
        if !self.network.has_parameters {
            path = segment.path(id, target.value.constant().clone(), budget)?;
            path.push(once(self.targets.path(target)));
        }
        Ok(Hop { to: target.test.to.clone(), region: Description::all([]), path })
    }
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

//! Joins segments at the equality tests, which fix the counter.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

use super::Coverage;
use super::hops::{Hop, Hops};
use super::network::Network;
use crate::arith::{Budget, Budgeted};
use crate::synthesis::one_counter::machine::Cutpoint;

/// The hops of each cutpoint, worked out when they are first needed.
pub struct HopCache<'a> {
    hops: Hops<'a>,
    known: BTreeMap<Cutpoint, Vec<Rc<Hop>>>,
}

/// Lists the chains of hops from one cutpoint, breadth first. A chain is skipped if an earlier one
/// has the same end and a subset of its conditional hops.
pub struct Chains {
    pending: VecDeque<(Cutpoint, Vec<Rc<Hop>>)>,
    /// The chain given last. Its hops are worked out only when the next chain is asked for.
    last: Option<(Cutpoint, Vec<Rc<Hop>>)>,
    /// For each cutpoint, the hops with a condition in each chain to it.
    conditional_hops: BTreeMap<Cutpoint, Vec<BTreeSet<*const Hop>>>,
}

impl<'a> HopCache<'a> {
    pub fn new(
        network: &'a Network,
        coverage: Coverage,
        budget: &Budget,
    ) -> Budgeted<HopCache<'a>> {
        Ok(HopCache { hops: Hops::new(network, coverage, budget)?, known: BTreeMap::new() })
    }

    pub fn is_complete(&self) -> bool {
        self.hops.is_complete
    }

    fn hops_from(&mut self, cutpoint: &Cutpoint, budget: &Budget) -> Budgeted<&[Rc<Hop>]> {
        if !self.known.contains_key(cutpoint) {
            let hops = self.hops.from(cutpoint, budget)?;
            self.known.insert(cutpoint.clone(), hops.into_iter().map(Rc::new).collect());
        }
        Ok(&self.known[cutpoint])
    }
}

impl Chains {
    pub fn from(start: Cutpoint) -> Chains {
        Chains {
            pending: [(start, Vec::new())].into(),
            last: None,
            conditional_hops: BTreeMap::new(),
        }
    }

    /// A cutpoint and a chain to it. Short chains come first.
    pub fn next(
        &mut self,
        cache: &mut HopCache,
        budget: &Budget,
    ) -> Budgeted<Option<(Cutpoint, Vec<Rc<Hop>>)>> {
        if let Some((cutpoint, chain)) = self.last.take() {
            for hop in cache.hops_from(&cutpoint, budget)? {
                budget.spend(8 + chain.len())?;
                self.pending
                    .push_back((hop.to.clone(), [&chain, std::slice::from_ref(hop)].concat()));
            }
        }
        while let Some((cutpoint, chain)) = self.pending.pop_front() {
            let conditional = chain.iter().filter(|hop| !hop.region.is_everything());
            let own: BTreeSet<_> = conditional.map(Rc::as_ptr).collect();
            let earlier = self.conditional_hops.entry(cutpoint.clone()).or_default();
            budget.spend(chain.len() + earlier.len())?;
            if !earlier.iter().any(|other| other.is_subset(&own)) {
                earlier.push(own);
                self.last = Some((cutpoint, chain));
                break;
            }
        }
        Ok(self.last.clone())
    }
}

//! Decides the automata whose steps are constants of any size: OCA and OCAPT.
//!
//! An equality test fixes the counter, so a run is a chain of [`segment`]s between [`joints`]. An
//! accepted one comes back to a joint, or has an [`ending`] with no test. What a segment reaches is
//! a few sets of [`levels`], and whether one meets a test is a small integer program, its [`link`].
//! The parameters never meet a factor, so all of this stays within Presburger arithmetic.

mod ending;
mod inclusion;
mod joints;
mod levels;
mod link;
mod network;
mod segment;
mod targets;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::arith::{Budget, Budgeted, Cell, Constraint, Description, Int, Linear};
use crate::automaton::Product;
use ending::{Ending, Endings};
use joints::{Chains, Hop, Joints};
use network::{Joint, Network, copy};

/// Transitions of the product, and how often they are run in a row.
#[derive(Clone)]
pub struct Stretch {
    pub transitions: Vec<usize>,
    pub times: Int,
}

pub struct Lasso {
    pub stem: Vec<Stretch>,
    pub cycle: Vec<Stretch>,
}

fn once(transitions: impl IntoIterator<Item = usize>) -> Stretch {
    Stretch { transitions: transitions.into_iter().collect(), times: Int::ONE }
}

pub struct Succinct {
    initial: Joint,
    network: Network,
    laps: Network,
}

impl Succinct {
    /// `None` unless the product is an OCA or an OCAPT.
    pub fn new(product: &Product) -> Option<Succinct> {
        Succinct::at(product, &[])
    }

    /// The product with a value for each parameter, which makes an OCA of a SOCAP too.
    pub fn at(product: &Product, values: &[Int]) -> Option<Succinct> {
        let network = Network::new(product, values)?;
        let initial = (product.automaton.initial, Linear::default());
        Some(Succinct { initial, laps: network.laps(), network })
    }

    /// The natural valuations at which there is an accepted run.
    pub fn accepting(&self, budget: &Budget) -> Budgeted<Description> {
        let mut search = Search::new(self, budget)?;
        let mut ways: BTreeMap<Joint, (Vec<Description>, Description)> = BTreeMap::new();
        while let Some((joint, stem)) = search.stems.next(&mut search.joints, budget)? {
            if !ways.contains_key(&joint) {
                ways.insert(joint.clone(), (Vec::new(), search.goes_on_from(&joint, budget)?));
            }
            let (stems, rest) = ways.get_mut(&joint).expect("it was just put there");
            let stem = region_of(&stem, budget)?;
            if stem.is_everything() && rest.is_everything() {
                return Ok(stem);
            }
            stems.push(stem);
        }
        let way = |(stems, rest)| Description::all([Description::any(stems), rest]);
        Ok(Description::any(ways.into_values().map(way)))
    }

    /// An accepted run, or `None` if there is none. Every parameter must have a value.
    pub fn run(&self, budget: &Budget) -> Budgeted<Option<Lasso>> {
        let spelled = |chain: &[Rc<Hop>]| chain.iter().flat_map(|hop| hop.path.clone()).collect();
        let mut search = Search::new(self, budget)?;
        while let Some((joint, chain)) = search.stems.next(&mut search.joints, budget)? {
            let stem: Vec<Stretch> = spelled(&chain);
            if let Some(rest) = search.endings.from(&joint, budget)?.first().map(Ending::lasso) {
                return Ok(Some(Lasso { stem: [stem, rest.stem].concat(), cycle: rest.cycle }));
            }
            if let Some(cycle) = search.cycles_at(&joint, budget)?.first() {
                return Ok(Some(Lasso { stem, cycle: spelled(cycle) }));
            }
        }
        Ok(None)
    }
}

struct Search<'a> {
    stems: Chains,
    joints: Joints<'a>,
    laps: Joints<'a>,
    endings: Endings<'a>,
    /// The joints of the laps. A cycle can end at no other.
    lap_ends: BTreeSet<&'a Joint>,
}

impl<'a> Search<'a> {
    fn new(automaton: &'a Succinct, budget: &Budget) -> Budgeted<Search<'a>> {
        let tests = automaton.laps.tests.iter().flatten();
        Ok(Search {
            stems: Chains::from(automaton.initial.clone()),
            joints: Joints::new(&automaton.network, budget)?,
            laps: Joints::new(&automaton.laps, budget)?,
            endings: Endings::new(&automaton.network, budget)?,
            lap_ends: tests.map(|test| &test.to).collect(),
        })
    }

    /// The valuations at which an accepted run goes on from a joint, and either passes no other or
    /// comes back to it.
    fn goes_on_from(&mut self, joint: &Joint, budget: &Budget) -> Budgeted<Description> {
        let cell = |it: Ending| Cell::of(it.conditions.into_iter().map(Constraint::at_least_zero));
        let ended =
            Description::Set(self.endings.from(joint, budget)?.into_iter().map(cell).collect());
        if ended.is_everything() {
            return Ok(ended);
        }
        let cycles = self.cycles_at(joint, budget)?;
        let cycles = cycles.iter().map(|cycle| region_of(cycle, budget));
        Ok(Description::any(cycles.chain([Ok(ended)]).collect::<Budgeted<Vec<_>>>()?))
    }

    /// The chains from a joint back to it that pass an accepting state.
    fn cycles_at(
        &mut self,
        (state, level): &Joint,
        budget: &Budget,
    ) -> Budgeted<Vec<Vec<Rc<Hop>>>> {
        let [start, end] = [false, true].map(|is_past| (copy(*state, is_past), level.clone()));
        let (mut chains, mut cycles) = (Chains::from(start), Vec::new());
        while self.lap_ends.contains(&end)
            && let Some((joint, chain)) = chains.next(&mut self.laps, budget)?
        {
            if joint == end && chain.iter().all(|hop| hop.region.is_everything()) {
                return Ok(vec![chain]);
            }
            cycles.extend((joint == end).then_some(chain));
        }
        Ok(cycles)
    }
}

fn region_of(chain: &[Rc<Hop>], budget: &Budget) -> Budgeted<Description> {
    budget.spend(chain.iter().map(|hop| hop.region.cost()).sum())?;
    Ok(Description::all(chain.iter().map(|hop| hop.region.clone())))
}

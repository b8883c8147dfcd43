//! All that steps reach from one joint, as a few sets of levels for each state.
//!
//! The search ends when no step leads out of the sets. Turning each cycle that it closes is only a
//! short cut to that, so the answer is true whichever cycles it finds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::levels::{Levels, PLATEAU, turns};
use super::network::{Effect, Joint, Network, Step};
use super::targets::Targets;
use super::{Stretch, once};
use crate::arith::{Budget, Budgeted, Constraint, Int, Linear, Spent, Var};
use crate::automaton::StateId;

/// What it costs to keep one set.
const ITEM_STEPS: usize = 24;

pub type ItemId = usize;

pub struct Item<'a> {
    pub state: StateId,
    pub levels: Levels,
    origin: Option<(ItemId, Move<'a>)>,
    /// A later item has all its values.
    is_retired: bool,
}

enum Move<'a> {
    Step(&'a Step),
    Turns(Rc<[&'a Step]>),
}

#[derive(Default)]
pub struct Segment<'a> {
    items: Vec<Item<'a>>,
    /// The items of each state that have turns, and are not retired.
    wide: FxHashMap<StateId, Vec<ItemId>>,
    /// The others. There can be very many, so they are found by their level.
    points: FxHashMap<(StateId, Linear), Vec<ItemId>>,
    /// The widest goes first, as it may make the others needless; of equals, the oldest.
    queue: BinaryHeap<(bool, usize, Reverse<ItemId>)>,
}

impl<'a> Segment<'a> {
    pub fn explore(
        network: &Network,
        targets: &Targets<'a>,
        (state, level): &Joint,
        budget: &Budget,
    ) -> Budgeted<Segment<'a>> {
        let mut segment = Segment::default();
        segment.offer(*state, Levels::at(level), None, budget)?;
        while let Some((.., Reverse(id))) = segment.queue.pop() {
            for &step in &targets.steps[segment.items[id].state] {
                if segment.items[id].is_retired {
                    break;
                }
                let levels = segment.items[id].levels.after(&step.effect);
                if let Some(new) =
                    segment.offer(step.to, levels, Some((id, Move::Step(step))), budget)?
                {
                    segment.turn_closed_cycle(new, network, budget)?;
                }
            }
        }
        Ok(segment)
    }

    /// The items that together have all that is reached.
    pub fn items(&self) -> impl Iterator<Item = (ItemId, &Item<'a>)> {
        self.items.iter().enumerate().filter(|(_, item)| !item.is_retired)
    }

    /// Adds the set, unless one before it has all its values.
    fn offer(
        &mut self,
        state: StateId,
        levels: Option<Levels>,
        origin: Option<(ItemId, Move<'a>)>,
        budget: &Budget,
    ) -> Budgeted<Option<ItemId>> {
        let Some(levels) = levels else { return Ok(None) };
        budget.spend(ITEM_STEPS + levels.cost())?;
        let (id, width) = (self.items.len(), turns(&levels.level).count());
        let key = (state, levels.level.clone());
        let earlier = self.wide.get(&state).into_iter().chain(self.points.get(&key)).flatten();
        for &old in earlier {
            if self.items[old].levels.includes(&levels, budget)? {
                return Ok(None);
            }
        }
        let peers = match width {
            0 => self.points.entry(key).or_default(),
            _ => self.wide.entry(state).or_default(),
        };
        let parent = origin.as_ref().map(|(parent, _)| parent);
        let parent = parent.filter(|&&old| self.items[old].state == state);
        for &old in peers.iter().chain(parent) {
            self.items[old].is_retired |= levels.includes(&self.items[old].levels, budget)?;
        }
        peers.retain(|&old| !self.items[old].is_retired);
        peers.push(id);
        self.queue.push((levels.level.mentions(PLATEAU), width, Reverse(id)));
        self.items.push(Item { state, levels, origin, is_retired: false });
        Ok(Some(id))
    }

    /// If the path to an item has been at its state before, turns that cycle from both visits.
    fn turn_closed_cycle(
        &mut self,
        last: ItemId,
        network: &Network,
        budget: &Budget,
    ) -> Budgeted<()> {
        let Some((first, cycle)) = self.closed_cycle(last, network, budget)? else { return Ok(()) };
        let effect = Effect::of_path(&cycle);
        for id in [first, last] {
            let Item { state, levels, .. } = &self.items[id];
            self.offer(
                *state,
                levels.turned(&effect),
                Some((id, Move::Turns(cycle.clone()))),
                budget,
            )?;
        }
        Ok(())
    }

    /// The earlier item, and the cycle from it without the cycles inside that.
    fn closed_cycle(
        &self,
        last: ItemId,
        network: &Network,
        budget: &Budget,
    ) -> Budgeted<Option<(ItemId, Rc<[&'a Step]>)>> {
        let mut backwards: Vec<&Step> = Vec::new();
        for (before, taken) in self.ancestry(last) {
            let Move::Step(step) = taken else { continue };
            if !network.is_on_cycle(step) {
                break;
            }
            budget.spend(1 + backwards.len() / 8)?;
            backwards.push(step);
            if step.from == self.items[last].state {
                return Ok(Some((*before, backwards.into_iter().rev().collect())));
            }
            if let Some(inner) = backwards.iter().position(|later| later.to == step.from) {
                backwards.truncate(inner);
            }
        }
        Ok(None)
    }

    /// The moves that led to an item, last first, each with the item that it left.
    fn ancestry(&self, id: ItemId) -> impl Iterator<Item = &(ItemId, Move<'a>)> {
        let origin = |id: ItemId| self.items[id].origin.as_ref();
        std::iter::successors(origin(id), move |(parent, _)| origin(*parent))
    }

    /// A path from the joint to one of the values of an item. The network has no parameters.
    pub fn path(&self, id: ItemId, mut value: Int, budget: &Budget) -> Budgeted<Vec<Stretch>> {
        let mut backwards = Vec::new();
        for (before, taken) in self.ancestry(id) {
            match taken {
                Move::Step(step) => {
                    value -= &step.effect.gain;
                    backwards.push(once([step.transition]));
                }
                Move::Turns(cycle) => {
                    let effect = Effect::of_path(cycle);
                    let times = turns_to(&self.items[*before].levels, &effect, &value, budget)?;
                    value -= &(&times * &effect.gain);
                    backwards.push(Stretch { times, ..once(cycle.iter().map(|it| it.transition)) });
                }
            }
        }
        backwards.reverse();
        Ok(backwards)
    }
}

/// A number of turns of the cycle that take one of the levels to `end`.
fn turns_to(levels: &Levels, cycle: &Effect, end: &Int, budget: &Budget) -> Budgeted<Int> {
    // With no parameters, the first variable is free.
    let count = Var(0);
    let start =
        if cycle.gain.is_positive() { levels.enabling(cycle) } else { Some(levels.clone()) };
    let start = start.ok_or(Spent)?;
    let arrival = start.level.add_scaled(&cycle.gain, &count.into()).plus(-end);
    let cell =
        start.cell().with_all([Constraint::zero(arrival), Constraint::at_least_zero(count.into())]);
    let solved = cell.nonempty(budget)?;
    solved.and_then(|cell| Some(cell.known_point()?.get(count))).ok_or(Spent)
}

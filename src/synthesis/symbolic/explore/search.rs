//! A breadth-first search over cells, within one component.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Method;
use super::limits::{Limits, is_fixed};
use crate::arith::{Budget, Budgeted, Cell, Valuation, Var};
use crate::automaton::StateId;
use crate::synthesis::symbolic::accelerate::{Translation, step_of};
use crate::synthesis::symbolic::bounds::Bounds;
use crate::synthesis::symbolic::closed_form::{PhaseSummary, phases};
use crate::synthesis::symbolic::moves::Move;
use crate::synthesis::symbolic::system::TransitionSystem;

pub type ItemId = usize;
pub type MoveId = usize;

pub struct SearchItem {
    pub state: StateId,
    pub cell: Cell,
    pub is_sure: bool,
    /// What it was reached from, and by which move.
    pub origin: Option<(ItemId, MoveId)>,
    /// It holds nothing but successors of its origin by that move.
    pub is_tight: bool,
    /// Its successors have been added, or a later item subsumes it.
    pub is_done: bool,
    /// The number of moves from an entry.
    pub depth: usize,
}

pub struct SearchRule {
    pub step: Move,
    pub kind: RuleKind,
    /// What it adds to each variable, if that is always the same number.
    pub shift: Option<Valuation>,
}

impl SearchRule {
    pub fn new(step: Move, kind: RuleKind) -> SearchRule {
        let added = |&var: &Var| Some((var, step_of(&step, var)?.as_constant()?.clone()));
        SearchRule { shift: step.changed.iter().map(added).collect(), step, kind }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RuleKind {
    /// A move of the system.
    Single,
    /// One or more turns of the self-loop with this rank, which it stands in for.
    Turns(usize),
    /// A short cut that the search could do without.
    Learned,
}

pub struct Reachability<'a> {
    pub system: &'a TransitionSystem,
    pub method: Method,
    pub rules: Vec<SearchRule>,
    pub items: Vec<SearchItem>,
    pub translations: Vec<Translation>,
    /// The cycles from which nothing more can be learned.
    pub tried: FxHashSet<Vec<MoveId>>,
    /// Pairs of a rank and a move that need not follow the turns of that rank.
    pub needless: FxHashSet<(usize, MoveId)>,
    /// For each state, the items that no later one subsumes.
    current: FxHashMap<StateId, Vec<ItemId>>,
    queue: VecDeque<ItemId>,
    /// For each state, the rules that start there, among the first `indexed`.
    rules_from: FxHashMap<StateId, Vec<MoveId>>,
    indexed: usize,
}

impl<'a> Reachability<'a> {
    pub fn new(
        system: &'a TransitionSystem,
        moves: &[&Move],
        entries: &[(StateId, Bounds)],
        method: Method,
    ) -> Reachability<'a> {
        let single = |&step: &&Move| SearchRule::new(step.clone(), RuleKind::Single);
        let mut search = Reachability {
            system,
            method,
            rules: moves.iter().map(single).collect(),
            items: Vec::new(),
            translations: Vec::new(),
            tried: FxHashSet::default(),
            needless: FxHashSet::default(),
            current: FxHashMap::default(),
            queue: VecDeque::new(),
            rules_from: FxHashMap::default(),
            indexed: 0,
        };
        for (state, entry) in entries {
            for (cell, is_sure) in entry.cells() {
                let id = search.push(SearchItem::new(*state, cell.clone(), is_sure));
                search.queue.push_back(id);
            }
        }
        search
    }

    /// Whether the search came to its end within the limits.
    pub fn run(&mut self, limits: &Limits, budget: &Budget) -> Budgeted<bool> {
        self.accelerate_self_loops(budget)?;
        let mut points = 0;
        while let Some(id) = self.queue.pop_front() {
            if self.items[id].is_done {
                continue;
            }
            if self.items[id].depth >= limits.depth {
                return Ok(false);
            }
            points += usize::from(points < limits.free_points && self.is_point(id));
            if self.items.len() > limits.cells + points {
                return Ok(false);
            }
            self.learn_from(id, budget)?;
            self.expand(id, budget)?;
        }
        Ok(true)
    }

    /// The phases of a cycle, if the method looks for closed forms. A translation is left to its own
    /// closure, unless that would have to divide by one step to count the turns of another.
    pub fn phases(&self, cycle: &Move, budget: &Budget) -> Budgeted<Vec<PhaseSummary>> {
        let is_mixed = |translation: Translation| {
            let steps = || translation.steps.iter().map(|(_, step)| step.as_constant());
            steps().any(|step| step.is_some()) && steps().any(|step| step.is_none())
        };
        let applies =
            self.method == Method::ClosedForms && Translation::of(cycle).is_none_or(is_mixed);
        if applies { phases(cycle, budget) } else { Ok(Vec::new()) }
    }

    /// Whether every variable has one value, as in a loop that doubles a constant.
    fn is_point(&self, id: ItemId) -> bool {
        let SearchItem { state, cell, .. } = &self.items[id];
        self.system.live[*state].iter().all(|&var| is_fixed(cell, var))
    }

    fn expand(&mut self, id: ItemId, budget: &Budget) -> Budgeted<()> {
        if self.items[id].is_done {
            return Ok(());
        }
        let SearchItem { state, origin, is_tight, .. } = self.items[id];
        let last = origin.map(|(_, rule)| rule).filter(|_| is_tight);
        for (rule, SearchRule { step, .. }) in self.rules.iter().enumerate().skip(self.indexed) {
            self.rules_from.entry(step.from).or_default().push(rule);
        }
        self.indexed = self.rules.len();
        // Short cuts stand last and go first, so that what they reach covers the single steps.
        for rule in self.rules_from.get(&state).cloned().unwrap_or_default().into_iter().rev() {
            let is_needless = last.is_some_and(|last| match self.rules[last].kind {
                RuleKind::Turns(rank) => self.needless.contains(&(rank, rule)),
                kind => kind == RuleKind::Learned && last == rule,
            });
            if !is_needless {
                self.apply(rule, id, budget)?;
            }
        }
        self.items[id].is_done = true;
        Ok(())
    }

    pub fn apply(&mut self, rule: MoveId, id: ItemId, budget: &Budget) -> Budgeted<()> {
        let step = &self.rules[rule].step;
        let state = step.to;
        let image =
            step.image(&self.items[id].cell, &|var| self.system.is_dead(state, var), budget)?;
        let is_from_sure = self.items[id].is_sure;
        for (cell, is_tight) in image.cells() {
            let is_sure = is_from_sure && is_tight;
            if !is_sure && is_tight && !image.is_exact()
                || self.covers(state, cell, is_sure, budget)?
            {
                continue;
            }
            let Some(cell) = cell.clone().simplified(budget)? else { continue };
            let origin = Some((id, rule));
            let item = SearchItem {
                origin,
                is_tight,
                depth: self.items[id].depth + 1,
                ..SearchItem::new(state, cell, is_sure)
            };
            let new = self.add(item, budget)?;
            self.queue.push_back(new);
        }
        Ok(())
    }

    /// Only sure items can cover a sure one.
    pub fn covers(
        &self,
        state: StateId,
        cell: &Cell,
        is_sure: bool,
        budget: &Budget,
    ) -> Budgeted<bool> {
        let items = self.current.get(&state).into_iter().flatten().rev().map(|&id| &self.items[id]);
        let cover: Vec<&Cell> =
            items.filter(|item| item.is_sure || !is_sure).map(|i| &i.cell).collect();
        cell.is_covered_by(&cover, budget)
    }

    /// Adds an item, and retires those that it subsumes.
    pub fn add(&mut self, item: SearchItem, budget: &Budget) -> Budgeted<ItemId> {
        let mut held = Vec::new();
        for &old in self.current.get(&item.state).into_iter().flatten() {
            let SearchItem { cell, is_sure, .. } = &self.items[old];
            if (item.is_sure || !is_sure) && cell.is_within(&item.cell, budget)? {
                held.push(old);
            }
        }
        held.iter().for_each(|&old| self.items[old].is_done = true);
        self.current.entry(item.state).or_default().retain(|old| !held.contains(old));
        Ok(self.push(item))
    }

    fn push(&mut self, item: SearchItem) -> ItemId {
        self.current.entry(item.state).or_default().push(self.items.len());
        self.items.push(item);
        self.items.len() - 1
    }

    /// The items that no later one subsumes, oldest first.
    pub fn found(&self) -> impl Iterator<Item = &SearchItem> {
        let mut ids: Vec<ItemId> = self.current.values().flatten().copied().collect();
        ids.sort_unstable();
        ids.into_iter().map(|id| &self.items[id])
    }
}

impl SearchItem {
    pub fn new(state: StateId, cell: Cell, is_sure: bool) -> SearchItem {
        SearchItem { state, cell, is_sure, origin: None, is_tight: false, is_done: false, depth: 0 }
    }
}

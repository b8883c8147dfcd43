//! A generalised Büchi automaton for a formula, built only for the letters that it is given.
//!
//! This follows Couvreur, *On-the-fly Verification of Linear Temporal Logic*. A state is a set
//! of obligations. A run is accepted if it puts off no `U` for ever.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Formula;
use super::normal::{Node, NodeId, Nodes};
use crate::arith::{Budget, Budgeted};

/// The formulas that the rest of the word must satisfy.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Obligations(BTreeSet<NodeId>);

/// An `a U b` whose `b` is still to come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Promise(NodeId);

/// One way to meet obligations at a letter.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Choice {
    pub next: Obligations,
    pub put_off: BTreeSet<Promise>,
}

impl Choice {
    fn size(&self) -> usize {
        self.next.0.len() + self.put_off.len()
    }

    fn asks_no_more_than(&self, other: &Choice) -> bool {
        self.next.0.is_subset(&other.next.0) && self.put_off.is_subset(&other.put_off)
    }

    fn and(&self, other: &Choice) -> Choice {
        let next = Obligations(&self.next.0 | &other.next.0);
        Choice { next, put_off: &self.put_off | &other.put_off }
    }
}

/// Which of the formula's labels a state has, as an index into `Tableau::letters`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Letter(usize);

pub struct Tableau<'a> {
    nodes: Rc<Nodes>,
    root: NodeId,
    letters: Vec<Vec<bool>>,
    known: FxHashMap<(NodeId, Letter), Rc<[Choice]>>,
    budget: &'a Budget,
}

impl<'a> Tableau<'a> {
    pub fn new(formula: &Formula, budget: &'a Budget) -> Tableau<'a> {
        let (nodes, root) = Nodes::of(formula);
        let known = FxHashMap::default();
        Tableau { nodes: Rc::new(nodes), root, letters: Vec::new(), known, budget }
    }

    pub fn initial(&self) -> Obligations {
        self.owing(self.root).next
    }

    pub fn letter(&mut self, has_label: impl Fn(&String) -> bool) -> Budgeted<Letter> {
        self.budget.spend(self.nodes.labels.len() + self.letters.len())?;
        let letter: Vec<bool> = self.nodes.labels.iter().map(has_label).collect();
        Ok(Letter(self.letters.iter().position(|known| *known == letter).unwrap_or_else(|| {
            self.letters.push(letter);
            self.letters.len() - 1
        })))
    }

    /// The ways to go on, sorted, without any that asks more than another.
    pub fn choices(&mut self, owed: &Obligations, letter: Letter) -> Budgeted<Vec<Choice>> {
        self.meet_all(owed.0.iter().copied(), letter, Choice::default())
    }

    /// The choice that leaves `id` to the next letter. What `id` is sure to ask for there is listed
    /// beside it, so that `G F a` and `G F a & F a` are one state.
    fn owing(&self, id: NodeId) -> Choice {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![id]);
        while let Some(id) = pending.pop() {
            match self.nodes.get(id) {
                _ if !seen.insert(id) => {}
                Node::All(parts) => pending.extend(parts),
                Node::Release(_, hold) => pending.push(*hold),
                _ => {}
            }
        }
        seen.retain(|&id| !matches!(self.nodes.get(id), Node::All(_)));
        Choice { next: Obligations(seen), put_off: BTreeSet::new() }
    }

    fn meet_all(
        &mut self,
        ids: impl IntoIterator<Item = NodeId>,
        letter: Letter,
        base: Choice,
    ) -> Budgeted<Vec<Choice>> {
        let mut choices = vec![base];
        for id in ids {
            let mut combined = Vec::new();
            for right in self.meet(id, letter)?.iter() {
                for left in &choices {
                    self.budget.spend(1 + left.size() + right.size())?;
                    combined.push(left.and(right));
                }
            }
            choices = self.weakest(combined)?;
        }
        Ok(choices)
    }

    fn meet(&mut self, id: NodeId, letter: Letter) -> Budgeted<Rc<[Choice]>> {
        if let Some(choices) = self.known.get(&(id, letter)) {
            return Ok(choices.clone());
        }
        let now = Choice::default;
        let choices = match *Rc::clone(&self.nodes).get(id) {
            Node::Literal(label, wanted) => {
                Vec::from_iter((self.letters[letter.0][label] == wanted).then(now))
            }
            Node::All(ref parts) => self.meet_all(parts.iter().copied(), letter, now())?,
            Node::Any(ref parts) => {
                let each = parts.iter().map(|&part| self.meet(part, letter));
                each.collect::<Budgeted<Vec<_>>>()?.concat()
            }
            Node::Next(inner) => vec![self.owing(inner)],
            Node::Until(hold, goal) => {
                let later = Choice { put_off: [Promise(id)].into(), ..self.owing(id) };
                [self.meet(goal, letter)?.to_vec(), self.meet_all([hold], letter, later)?].concat()
            }
            Node::Release(end, hold) => {
                let released = self.meet_all([end, hold], letter, now())?;
                [released, self.meet_all([hold], letter, self.owing(id))?].concat()
            }
        };
        let choices: Rc<[Choice]> = self.weakest(choices)?.into();
        self.known.insert((id, letter), choices.clone());
        Ok(choices)
    }

    fn weakest(&self, mut choices: Vec<Choice>) -> Budgeted<Vec<Choice>> {
        choices.sort_by_key(Choice::size);
        let mut kept: Vec<Choice> = Vec::new();
        for choice in choices {
            self.budget.spend(1 + kept.len())?;
            if !kept.iter().any(|other| other.asks_no_more_than(&choice)) {
                kept.push(choice);
            }
        }
        kept.sort();
        Ok(kept)
    }
}

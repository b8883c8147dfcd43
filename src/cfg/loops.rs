//! The loops of a function.

use petgraph::Direction::Incoming;
use petgraph::visit::{DfsPostOrder, EdgeRef, Walker};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Action, Function, Loop, NodeId, NodeKind, UnknownKind};

type Body = FxHashSet<NodeId>;

impl Function {
    pub fn loop_at(&self, node: NodeId) -> Option<&Loop> {
        match &self.graph[node].kind {
            NodeKind::LoopHead(found) => Some(found),
            _ => None,
        }
    }

    /// The heads of the loops that might not end.
    pub fn open_loops(&self) -> impl Iterator<Item = NodeId> {
        self.graph.node_indices().filter(|&node| self.loop_at(node).is_some_and(|l| !l.is_finite))
    }

    /// The head, and the nodes from which a run can come back to it without leaving the loop.
    pub fn loop_body(&self, head: NodeId) -> Body {
        self.body_by(head, &self.finishing_ranks())
    }

    /// The body of each loop, by its head.
    pub fn loop_bodies(&self) -> FxHashMap<NodeId, Body> {
        let ranks = self.finishing_ranks();
        let heads = self.graph.node_indices().filter(|&node| self.loop_at(node).is_some());
        heads.map(|head| (head, self.body_by(head, &ranks))).collect()
    }

    /// The postorder of a depth-first search, in which a loop's body comes before its head.
    fn finishing_ranks(&self) -> Vec<usize> {
        let mut ranks = vec![usize::MAX; self.graph.node_count()];
        let finished = DfsPostOrder::new(&self.graph, self.entry).iter(&self.graph);
        finished.enumerate().for_each(|(rank, node)| ranks[node.index()] = rank);
        ranks
    }

    fn body_by(&self, head: NodeId, ranks: &[usize]) -> Body {
        let (mut body, mut pending) = (Body::from_iter([head]), vec![head]);
        while let Some(node) = pending.pop() {
            let before = self.graph.neighbors_directed(node, Incoming);
            pending.extend(
                before.filter(|n| ranks[n.index()] < ranks[head.index()] && body.insert(*n)),
            );
        }
        body
    }

    /// Whether every turn of the loop asks an unknown call whether to leave it.
    pub fn is_polling(&self, head: NodeId, body: &Body) -> bool {
        let may_leave = |node: NodeId| {
            self.graph.edges(node).any(|edge| {
                let action = &edge.weight().action;
                matches!(action, Action::Guess(why) if matches!(why.kind, UnknownKind::Call | UnknownKind::Polled))
                    && !body.contains(&edge.target())
            })
        };
        self.every_turn_passes(head, body, may_leave)
    }

    /// Whether every path from the head back to it passes a node that `is_such`.
    pub fn every_turn_passes(
        &self,
        head: NodeId,
        body: &Body,
        is_such: impl Fn(NodeId) -> bool,
    ) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![head]);
        while let Some(node) = pending.pop() {
            if !is_such(node) {
                pending.extend(
                    self.graph.neighbors(node).filter(|n| body.contains(n) && seen.insert(*n)),
                );
            }
        }
        !seen.contains(&head)
    }
}

//! Formulas in negation normal form, simplified, with equal subformulas shared.
//!
//! The rules for eventual and universal formulas are those of Etessami and Holzmann,
//! *Optimizing Büchi Automata*.

use rustc_hash::FxHashMap;

use super::Formula;

pub type NodeId = usize;

pub const TRUE: NodeId = 0;
pub const FALSE: NodeId = 1;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The label with this index is present, or is absent.
    Literal(usize, bool),
    All(Vec<NodeId>),
    Any(Vec<NodeId>),
    Next(NodeId),
    Until(NodeId, NodeId),
    Release(NodeId, NodeId),
}

#[derive(Clone, Copy)]
struct Shape {
    /// If it holds later, it holds now.
    is_eventual: bool,
    /// If it holds now, it holds for ever.
    is_universal: bool,
}

pub struct Nodes {
    pub labels: Vec<String>,
    nodes: Vec<(Node, Shape)>,
    ids: FxHashMap<Node, NodeId>,
}

impl Nodes {
    /// The nodes of `formula`, and its root among them.
    pub fn of(formula: &Formula) -> (Nodes, NodeId) {
        let mut nodes = Nodes { labels: Vec::new(), nodes: Vec::new(), ids: FxHashMap::default() };
        nodes.intern(Node::All(Vec::new()));
        nodes.intern(Node::Any(Vec::new()));
        let (root, _) = nodes.add(formula);
        (nodes, root)
    }

    pub fn get(&self, id: NodeId) -> &Node {
        &self.nodes[id].0
    }

    /// The formula and its negation. Making both at once keeps nested `<->` linear.
    fn add(&mut self, formula: &Formula) -> (NodeId, NodeId) {
        let (yes, no): (Vec<_>, Vec<_>) = formula.operands().iter().map(|f| self.add(f)).unzip();
        match formula {
            Formula::Label(name, _) => {
                let index =
                    self.labels.iter().position(|known| known == name).unwrap_or_else(|| {
                        self.labels.push(name.clone());
                        self.labels.len() - 1
                    });
                (self.intern(Node::Literal(index, true)), self.intern(Node::Literal(index, false)))
            }
            Formula::Not(_) => (no[0], yes[0]),
            Formula::All(_) => (self.all(yes), self.any(no)),
            Formula::Any(_) => (self.any(yes), self.all(no)),
            Formula::Iff(..) => {
                let same = vec![self.all(yes.clone()), self.all(no.clone())];
                let different = vec![self.all(vec![yes[0], no[1]]), self.all(vec![no[0], yes[1]])];
                (self.any(same), self.any(different))
            }
            Formula::Next(_) => (self.next(yes[0]), self.next(no[0])),
            Formula::Until(..) => (self.until(yes[0], yes[1]), self.release(no[0], no[1])),
            Formula::Release(..) => (self.release(yes[0], yes[1]), self.until(no[0], no[1])),
        }
    }

    fn all(&mut self, parts: Vec<NodeId>) -> NodeId {
        let mut parts = self.flatten(parts, TRUE);
        // F G a & F G b == F (G a & G b), and likewise for any universal operands.
        let goals = self.take_goals(&mut parts, |shape| shape.is_universal);
        if !goals.is_empty() {
            let goal = self.all(goals);
            parts.push(self.until(TRUE, goal));
        }
        self.join(parts, FALSE, Node::All)
    }

    fn any(&mut self, parts: Vec<NodeId>) -> NodeId {
        let mut parts = self.flatten(parts, FALSE);
        // F a | F b == F (a | b)
        let goals = self.take_goals(&mut parts, |_| true);
        if !goals.is_empty() {
            let goal = self.any(goals);
            parts.push(self.until(TRUE, goal));
        }
        self.join(parts, TRUE, Node::Any)
    }

    /// Opens the parts that have the same connective as the constant `neutral`.
    fn flatten(&self, parts: Vec<NodeId>, neutral: NodeId) -> Vec<NodeId> {
        let open = |part| match (self.get(part), neutral) {
            (Node::All(inner), TRUE) | (Node::Any(inner), FALSE) => inner.clone(),
            _ => vec![part],
        };
        parts.into_iter().flat_map(open).collect()
    }

    /// Removes each `F goal` whose goal passes `test`, if there are several, and gives the goals.
    fn take_goals(&self, parts: &mut Vec<NodeId>, test: fn(Shape) -> bool) -> Vec<NodeId> {
        let goal_of = |part: &NodeId| match *self.get(*part) {
            Node::Until(TRUE, goal) if test(self.nodes[goal].1) => Some(goal),
            _ => None,
        };
        let goals: Vec<NodeId> = parts.iter().filter_map(goal_of).collect();
        if goals.len() < 2 {
            return Vec::new();
        }
        parts.retain(|part| goal_of(part).is_none());
        goals
    }

    fn join(
        &mut self,
        mut parts: Vec<NodeId>,
        absorbing: NodeId,
        connective: fn(Vec<NodeId>) -> Node,
    ) -> NodeId {
        parts.sort_unstable();
        parts.dedup();
        // A label and its negation are made together, so they are neighbours.
        let clash = parts.windows(2).any(|pair| {
            matches!((self.get(pair[0]), self.get(pair[1])), (Node::Literal(a, _), Node::Literal(b, _)) if a == b)
        });
        match parts[..] {
            _ if clash || parts.contains(&absorbing) => absorbing,
            [only] => only,
            _ => self.intern(connective(parts)),
        }
    }

    fn next(&mut self, inner: NodeId) -> NodeId {
        let shape = self.nodes[inner].1;
        if shape.is_eventual && shape.is_universal { inner } else { self.intern(Node::Next(inner)) }
    }

    fn until(&mut self, hold: NodeId, goal: NodeId) -> NodeId {
        match *self.get(goal) {
            _ if hold == FALSE || hold == goal || self.nodes[goal].1.is_eventual => goal,
            Node::Until(_, inner) if hold == TRUE => self.until(TRUE, inner),
            _ => self.intern(Node::Until(hold, goal)),
        }
    }

    fn release(&mut self, end: NodeId, hold: NodeId) -> NodeId {
        match *self.get(hold) {
            _ if end == TRUE || end == hold || self.nodes[hold].1.is_universal => hold,
            Node::Release(_, inner) if end == FALSE => self.release(FALSE, inner),
            _ => self.intern(Node::Release(end, hold)),
        }
    }

    fn intern(&mut self, node: Node) -> NodeId {
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let shape = |id: &NodeId| self.nodes[*id].1;
        let (is_eventual, is_universal) = match &node {
            Node::Literal(..) => (false, false),
            Node::All(parts) | Node::Any(parts) => (
                parts.iter().all(|part| shape(part).is_eventual),
                parts.iter().all(|part| shape(part).is_universal),
            ),
            Node::Next(inner) => (shape(inner).is_eventual, shape(inner).is_universal),
            Node::Until(hold, goal) => (*hold == TRUE, *hold == TRUE && shape(goal).is_universal),
            Node::Release(end, hold) => (*end == FALSE && shape(hold).is_eventual, *end == FALSE),
        };
        self.ids.insert(node.clone(), self.nodes.len());
        self.nodes.push((node, Shape { is_eventual, is_universal }));
        self.nodes.len() - 1
    }
}

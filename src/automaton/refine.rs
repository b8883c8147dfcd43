//! Refines a control-flow graph into an automaton that tracks some of its variables.

use petgraph::Direction::Outgoing;
use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Automaton, State, StateId, Transition};
use crate::arith::{Budget, Condition, Linear, Var};
use crate::cfg::{self, Action, Edge, Fate, Function, Graph, NodeId, Unknown, UnknownKind};

/// Which variables an automaton follows. Steps that read any other become unknown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tracking {
    Everything,
    /// Not even the parameters: the bare graph.
    Nothing,
    /// The variables of this name, the parameters, and intermediate results.
    Only(String),
}

/// The automaton of a function. Its ends have no transitions and its states no names:
/// [`refine_lines`](super::refine_lines) adds both.
#[derive(Clone)]
pub struct Refined {
    pub automaton: Automaton,
    /// The node of each state. `None` stands for all that can reach no target.
    pub origin: Vec<Option<NodeId>>,
    /// The function's number for each of the automaton's `variables`.
    pub sources: Vec<Var>,
    numbers: FxHashMap<Option<NodeId>, StateId>,
}

/// Keeps only what has a say in whether, and in which order, the `targets` are reached.
/// If the budget ends, it keeps more than that, which is still right.
pub fn refine(
    function: &Function,
    tracking: &Tracking,
    targets: &[NodeId],
    budget: &Budget,
) -> Refined {
    budget.spend(function.graph.edge_count()).ok();
    let is_target: FxHashSet<NodeId> = targets.iter().copied().collect();
    let graph = tracked(function, tracking);
    let fates = cfg::slice(&graph, function.entry, targets, budget);
    let resolve = |mut node: NodeId| loop {
        match fates[node.index()] {
            Fate::Kept => return Some(node),
            Fate::SkipsTo(next) => node = next,
            Fate::Done => return None,
        }
    };
    let mut origin = vec![resolve(function.entry)];
    let mut numbers = FxHashMap::from_iter([(origin[0], 0)]);
    let mut transitions = Vec::new();
    let mut states = Vec::new();
    while let Some(&node) = origin.get(states.len()) {
        let mut edges: Vec<_> = node.into_iter().flat_map(|node| graph.edges(node)).collect();
        edges.sort_by_key(EdgeRef::id);
        for edge in &edges {
            let next = resolve(edge.target());
            let to = *numbers.entry(next).or_insert_with(|| {
                origin.push(next);
                origin.len() - 1
            });
            let actions = [edge.weight().action.clone()].into_iter().filter(|a| *a != Action::Skip);
            transitions.push(Transition { from: states.len(), to, actions: actions.collect() });
        }
        let may_stay = node.and_then(|node| function.loop_at(node)).is_some_and(|l| !l.is_finite);
        let is_silent = !edges.is_empty() && !node.is_some_and(|node| is_target.contains(&node));
        states.push(State {
            is_silent,
            is_transient: !edges.is_empty() && !may_stay,
            ..State::default()
        });
    }
    let parameters = function.parameters.clone();
    let (variables, assumption) = (Vec::new(), Condition::TRUE);
    let mut automaton =
        Automaton { parameters, variables, assumption, states, initial: 0, transitions };
    drop_dead_writes(&mut automaton, budget);
    let sources = renumber(&mut automaton, function);
    Refined { automaton, origin, sources, numbers }
}

/// The graph with fixed values inlined, and with an unknown for each step that reads a variable
/// which is not tracked.
fn tracked(function: &Function, tracking: &Tracking) -> Graph {
    let mut graph = cfg::inlined(function);
    for node in graph.node_indices() {
        if let (Some(only), 1) = (graph.first_edge(node, Outgoing), graph.neighbors(node).count())
            && matches!(graph[only].action, Action::Guess(_))
        {
            graph[only].action = Action::Skip;
        }
    }
    let is_hidden = |var: Var| match (tracking, function.variable(var)) {
        (Tracking::Nothing, _) => true,
        (Tracking::Only(counter), Some(variable)) => {
            variable.name.as_ref().is_some_and(|n| n != counter)
        }
        _ => false,
    };
    for Edge { action, span } in
        graph.edge_weights_mut().filter(|_| *tracking != Tracking::Everything)
    {
        let mut reads_hidden = false;
        action.each_read(&mut |var| reads_hidden |= is_hidden(var));
        let why = Unknown { kind: UnknownKind::Untracked, span: *span };
        match action.written() {
            Some(var) if is_hidden(var) => *action = Action::Skip,
            Some(var) if reads_hidden => *action = Action::Forget { var, at_least: None, why },
            None if reads_hidden => *action = Action::Guess(why),
            _ => {}
        }
    }
    graph
}

/// Removes the writes that nothing reads. Slicing leaves some, as it keeps every target whole.
fn drop_dead_writes(automaton: &mut Automaton, budget: &Budget) {
    loop {
        budget.spend(automaton.transitions.len()).ok();
        let live = automaton.live_variables();
        let mut is_settled = true;
        for Transition { to, actions, .. } in &mut automaton.transitions {
            let count = actions.len();
            actions.retain(|action| action.written().is_none_or(|var| live[*to].contains(&var)));
            is_settled &= actions.len() == count;
        }
        if is_settled {
            return;
        }
    }
}

/// Numbers the variables that are left in one row, and names them.
fn renumber(automaton: &mut Automaton, function: &Function) -> Vec<Var> {
    let mut sources = Vec::new();
    for action in automaton.transitions.iter().flat_map(|transition| &transition.actions) {
        action.each_read(&mut |var| sources.extend(function.variable(var).map(|_| var)));
    }
    sources.sort_unstable();
    sources.dedup();
    let first = function.parameters.len();
    let number =
        |var: Var| sources.binary_search(&var).map_or(var, |index| Var((first + index) as u32));
    for action in automaton.transitions.iter_mut().flat_map(|transition| &mut transition.actions) {
        *action = action.map_sums(&|sum| sum.substitute(&|var| Some(Linear::from(number(var)))));
        if let Action::Assign(var, _) | Action::Forget { var, .. } = action {
            *var = number(*var);
        }
    }
    let name = |&var: &Var| function.variable(var).and_then(|v| v.name.clone()).unwrap_or_default();
    automaton.variables = sources.iter().map(name).collect();
    sources
}

impl Refined {
    pub fn state_of(&self, node: NodeId) -> Option<StateId> {
        self.numbers.get(&Some(node)).copied()
    }

    /// The first thing, in the order of the source, that the automaton does not follow. One that
    /// decides directly whether a run ends in a target comes before all others.
    pub fn first_unknown(&self) -> Option<Unknown> {
        let transitions = &self.automaton.transitions;
        let going_on: FxHashSet<StateId> = transitions.iter().map(|step| step.from).collect();
        let unknowns = transitions.iter().flat_map(|step| {
            let is_final = self.origin[step.to].is_some() && !going_on.contains(&step.to);
            step.actions.iter().filter_map(Action::unknown).map(move |why| (!is_final, why))
        });
        unknowns.min_by_key(|(is_remote, why)| (*is_remote, why.span)).map(|(_, why)| why.clone())
    }
}

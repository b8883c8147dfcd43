//! Cheap proofs that a site cannot be a finding, which spare nearly all of the solving.

use std::cell::OnceCell;

use petgraph::Direction::Incoming;
use petgraph::visit::{Dfs, Reversed};

use crate::arith::{Int, Valuation, Var};
use crate::cfg::{Action, Function, NodeId, Parameter, ParameterKind};
use crate::check::Site;
use crate::check::run::Run;

/// The integers and the lengths of the first parameter of each probe, and how later ones differ.
const SAMPLES: [(i64, i64, i64); 4] = [(2, 6, 0), (1, 4, 1), (4, 4, 0), (0, 1, 0)];
/// How far a probe is followed, beyond once through the graph.
const STEPS: usize = 1_000;

/// A few runs with plain arguments. Each refutes what is claimed of all runs and is not so in it.
pub struct Probes<'a> {
    function: &'a Function,
    made: [OnceCell<Probe>; SAMPLES.len()],
}

pub struct Probe {
    /// `None` if it was given up.
    pub end: Option<NodeId>,
    /// How often it came to each node.
    visits: Vec<usize>,
    /// For each of the function's calls, the values of all variables when it was first made.
    pub at_calls: Vec<Option<Vec<Int>>>,
}

impl<'a> Probes<'a> {
    pub fn of(function: &'a Function) -> Probes<'a> {
        Probes { function, made: Default::default() }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Probe> {
        let made = self.made.iter().zip(SAMPLES).zip(0..);
        made.map(|((probe, sample), seed)| {
            probe.get_or_init(|| Probe::new(self.function, &arguments(self.function, sample), seed))
        })
    }

    /// Whether it may be that every call goes wrong at the site.
    pub fn all_stop_at(&self, site: &Site) -> bool {
        self.iter().all(|probe| probe.may_stop_at(site))
    }
}

fn arguments(function: &Function, (integer, length, stride): (i64, i64, i64)) -> Valuation {
    let value = |(parameter, index): (&Parameter, u32)| {
        let value = match parameter.kind {
            ParameterKind::Integer | ParameterKind::Natural => integer + stride * i64::from(index),
            ParameterKind::Length => length + stride * i64::from(index),
            ParameterKind::Truth => integer % 2,
            ParameterKind::IsNone => i64::from(integer == 0),
        };
        (Var(index), Int::new(value))
    };
    function.parameters.iter().zip(0..).map(value).collect()
}

impl Probe {
    pub fn new(function: &Function, arguments: &Valuation, seed: u64) -> Probe {
        let mut run = Run::new(function, arguments, seed);
        let mut visits = vec![0; function.graph.node_count()];
        let mut at_calls = vec![None; function.calls.len()];
        for _ in 0..STEPS + visits.len() {
            visits[run.node.index()] += 1;
            if visits[run.node.index()] == 1
                && let Some(call) = function.calls.iter().position(|call| call.node == run.node)
            {
                at_calls[call] = Some(run.values().to_vec());
            }
            if !run.step() {
                break;
            }
        }
        let end = function.graph.neighbors(run.node).next().is_none().then_some(run.node);
        Probe { end, visits, at_calls }
    }

    /// Whether it went wrong at the site, or was given up where it still might have.
    pub fn may_stop_at(&self, site: &Site) -> bool {
        self.end.is_none_or(|end| end == site.node)
    }

    /// Whether it went wrong at the fault, or was given up in the loop.
    pub fn points_at(&self, site: &Site) -> bool {
        self.end.map_or(site.fault.is_none() && self.visits(site.node) > 1, |end| end == site.node)
    }

    pub fn visits(&self, node: NodeId) -> usize {
        self.visits.get(node.index()).copied().unwrap_or(0)
    }
}

/// False if, whatever the tests say, some outcome of the guesses leads a run to where it can no
/// longer come to the target. No call is then sure to end there, or to come back to it for ever.
pub fn may_be_forced(function: &Function, target: NodeId) -> bool {
    let graph = &function.graph;
    let mut leading = Dfs::new(Reversed(graph), target);
    while leading.next(Reversed(graph)).is_some() {}
    // For each node, how many more of its edges must be known to lead to safety.
    let mut missing = vec![0_usize; graph.node_count()];
    let mut safe = Vec::new();
    for node in graph.node_indices() {
        let guesses = graph.edges(node).any(|it| matches!(it.weight().action, Action::Guess(_)));
        if leading.discovered[node.index()] {
            missing[node.index()] = if guesses { 1 } else { graph.edges(node).count().max(1) };
        } else {
            safe.push(node);
        }
    }
    while let Some(node) = safe.pop() {
        for before in graph.neighbors_directed(node, Incoming) {
            let count = &mut missing[before.index()];
            safe.extend((*count == 1).then_some(before));
            *count = count.saturating_sub(1);
        }
    }
    missing[function.entry.index()] > 0
}

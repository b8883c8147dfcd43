//! A function's automaton with names and labels, for temporal properties and for people to see.

use rustc_hash::FxHashMap;

use super::{Automaton, Refined, Tracking, Transition, refine};
use crate::arith::Budget;
use crate::cfg::{End, Function, NodeId, NodeKind, Parameter};

/// The label of every end of a call.
pub const EXIT: &str = "exit";

/// An automaton with a state for every line, labelled `line12`, in which ends loop for ever.
pub fn refine_lines(function: &Function, tracking: &Tracking, budget: &Budget) -> Refined {
    let is_shown = |node: &NodeId| {
        let node = &function.graph[*node];
        node.line.is_some() || matches!(node.kind, NodeKind::End(_))
    };
    let targets: Vec<NodeId> = function.graph.node_indices().filter(is_shown).collect();
    let mut refined = refine(function, tracking, &targets, budget);
    label_states(&mut refined, function);
    name_variables(&mut refined.automaton);
    refined
}

/// Makes names unique by a number from the second use on.
#[derive(Default)]
struct UniqueNames(FxHashMap<String, usize>);

impl UniqueNames {
    fn fresh(&mut self, stem: &str) -> String {
        let count = self.0.entry(stem.to_owned()).or_default();
        *count += 1;
        match *count {
            1 => stem.to_owned(),
            count => self.fresh(&format!("{stem}_{count}")),
        }
    }
}

fn label_states(refined: &mut Refined, function: &Function) {
    let Automaton { states, transitions, .. } = &mut refined.automaton;
    // The line in which each state lies. Each state but the first has a predecessor with a lower
    // number, so one pass is enough.
    let mut lines = vec![None; states.len()];
    for transition in transitions.iter().filter(|transition| transition.from < transition.to) {
        let own = refined.origin[transition.from].and_then(|node| function.graph[node].line);
        lines[transition.to] = lines[transition.to].or(own).or(lines[transition.from]);
    }
    let mut names = UniqueNames::default();
    let mut order: Vec<usize> = (0..states.len()).collect();
    order.sort_by_key(|&id| states[id].is_silent);
    for id in order {
        let node = refined.origin[id].map(|node| &function.graph[node]);
        let line = node.and_then(|node| node.line).or(lines[id]).map(line_label);
        let state = &mut states[id];
        let (stem, labels) = match node.map(|node| &node.kind) {
            Some(NodeKind::End(End::Fault(fault))) => {
                let check = fault.operation.label();
                let stem = format!("{}_{}", check.replace('-', "_"), line.unwrap_or_default());
                (stem, vec![EXIT.to_owned(), check.to_owned()])
            }
            Some(NodeKind::End(_)) | None => (EXIT.to_owned(), vec![EXIT.to_owned()]),
            _ if state.is_silent => (line.unwrap_or_else(|| "start".to_owned()), Vec::new()),
            _ => (line.clone().unwrap_or_default(), line.into_iter().collect()),
        };
        if labels.first().is_some_and(|label| label == EXIT) {
            transitions.push(Transition { from: id, to: id, actions: Vec::new() });
        }
        state.name = names.fresh(&stem);
        state.labels = labels.into_iter().filter(|label| *label != state.name).collect();
    }
}

/// Names the intermediate results. Other names may repeat, and are told apart when written.
fn name_variables(automaton: &mut Automaton) {
    let taken = automaton.parameters.iter().map(Parameter::name).chain(automaton.variables.clone());
    let mut names = UniqueNames(taken.map(|name| (name, 1)).collect());
    for name in automaton.variables.iter_mut().filter(|name| name.is_empty()) {
        *name = names.fresh("t");
    }
}

/// The label of the statements that start on a line.
pub fn line_label(line: usize) -> String {
    format!("line{line}")
}

//! Finds ranking functions by Farkas' lemma, and checks each with the solver on integers.
//!
//! A nested ranking function (Leike and Heizmann, 2014) is `f1, ..., fn` with `f1' <= f1` and
//! `fi' <= fi + f(i-1)` on every edge. On a ranked edge each falls by 1 more, and `fn >= 0`. If such
//! edges came for ever, `f1` would fall without end, then `f2`, and so on to `fn`. With `n = 1` this
//! is a linear ranking function. For one path it is as strong as any multiphase one (Ben-Amram and
//! Genaim, 2017).

use crate::arith::{
    Budget, Budgeted, Cell, Constraint, Linear, LinearProgram, Template, Var, schedule,
};
use crate::automaton::StateId;
use crate::synthesis::symbolic::moves::{Moment, Move};
use crate::synthesis::symbolic::system::TransitionSystem;

const MAX_DEPTH: usize = 4;
/// The most moves for which nested functions are sought, piecewise ones, and any at all.
const MAX_NESTED: usize = 6;
const MAX_PIECES: usize = 10;
const MAX_MOVES: usize = 40;

/// Each node has its own functions.
struct TemplateGraph<'a> {
    /// The variables that the functions of each node may read.
    nodes: Vec<Vec<Var>>,
    edges: Vec<TemplateEdge<'a>>,
}

struct TemplateEdge<'a> {
    source: usize,
    target: usize,
    /// The place of its move in the group.
    index: usize,
    step: &'a Move,
    relation: Cell,
    /// The relation as a polyhedron.
    premises: Vec<Constraint>,
}

/// The group without some moves that are proved to be taken only finitely often.
pub fn without_ranked(
    system: &TransitionSystem,
    group: &[Move],
    budget: &Budget,
) -> Budgeted<Option<Vec<Move>>> {
    if group.len() > MAX_MOVES {
        return Ok(None);
    }
    let search = |graph: &TemplateGraph, depth| {
        let found = budget.part(schedule::ONE_TEMPLATE, |part| graph.ranked(group, depth, part));
        found.unwrap_or_default()
    };
    let by_state = TemplateGraph::by_state(system, group, budget)?;
    let mut ranked = search(&by_state, 1);
    if ranked.is_empty() && (2..=MAX_PIECES).contains(&group.len()) {
        ranked = search(&TemplateGraph::by_move(system, group, budget)?, 1);
    }
    let changed = group.iter().map(|step| step.changed.len()).max().unwrap_or_default();
    for depth in 2..=MAX_DEPTH.min(changed + 1) {
        if ranked.is_empty() && changed > 1 && group.len() <= MAX_NESTED {
            ranked = search(&by_state, depth);
        }
    }
    let rest = group.iter().enumerate().filter(|(index, _)| !ranked.contains(index));
    Ok((!ranked.is_empty()).then(|| rest.map(|(_, step)| step.clone()).collect()))
}

/// The variables of the group that have a value at the state.
fn readable(system: &TransitionSystem, group: &[Move], state: StateId) -> Vec<Var> {
    let all = group.iter().flat_map(|step| step.guard.vars()).map(|var| Moment::Now.of(var));
    let mut vars: Vec<Var> = all.filter(|&var| !system.is_dead(state, var)).collect();
    vars.sort_unstable();
    vars.dedup();
    vars
}

impl<'a> TemplateGraph<'a> {
    fn by_state(
        system: &TransitionSystem,
        group: &'a [Move],
        budget: &Budget,
    ) -> Budgeted<TemplateGraph<'a>> {
        let mut states: Vec<StateId> = group.iter().flat_map(|step| [step.from, step.to]).collect();
        states.sort_unstable();
        states.dedup();
        let nodes = states.iter().map(|&state| readable(system, group, state)).collect();
        let mut graph = TemplateGraph { nodes, edges: Vec::new() };
        for (index, step) in group.iter().enumerate() {
            let ends = [step.from, step.to].map(|end| states.partition_point(|&own| own < end));
            graph.add_edge(ends, index, step, step.guard.clone(), budget)?;
        }
        Ok(graph)
    }

    /// The function depends on the move that comes next, so it is piecewise, like `min(x, y)`.
    fn by_move(
        system: &TransitionSystem,
        group: &'a [Move],
        budget: &Budget,
    ) -> Budgeted<TemplateGraph<'a>> {
        let nodes = group.iter().map(|step| readable(system, group, step.from)).collect();
        let mut graph = TemplateGraph { nodes, edges: Vec::new() };
        for (index, step) in group.iter().enumerate() {
            for (target, next) in group.iter().enumerate().filter(|(_, it)| it.from == step.to) {
                let enabled = next.tests().map(|test| step.claim_after(test));
                let relation = step.guard.clone().with_all(enabled);
                graph.add_edge([index, target], index, step, relation, budget)?;
            }
        }
        Ok(graph)
    }

    fn add_edge(
        &mut self,
        [source, target]: [usize; 2],
        index: usize,
        step: &'a Move,
        relation: Cell,
        budget: &Budget,
    ) -> Budgeted<()> {
        if let Some(relation) = relation.simplified(budget)?
            && let Some(premises) = relation.linearised(budget)?
        {
            self.edges.push(TemplateEdge { source, target, index, step, relation, premises });
        }
        Ok(())
    }

    /// The moves that one nested function of this depth ranks.
    fn ranked(&self, group: &[Move], depth: usize, budget: &Budget) -> Budgeted<Vec<usize>> {
        let mut weak = LinearProgram::default();
        let mut templates = |vars: &Vec<Var>| -> Vec<Template> {
            (0..depth).map(|_| Template::over(vars, &mut weak)).collect()
        };
        let templates: Vec<Vec<Template>> = self.nodes.iter().map(&mut templates).collect();
        for edge in &self.edges {
            for fall in edge.falls(&templates) {
                fall.require_at_least(0, &edge.premises, &mut weak, budget)?;
            }
        }
        for index in 0..group.len() {
            budget.spend(weak.size())?;
            let mut program = weak.clone();
            for edge in self.edges.iter().filter(|edge| edge.index == index) {
                for fall in edge.falls(&templates) {
                    fall.require_at_least(1, &edge.premises, &mut program, budget)?;
                }
                let last = templates[edge.source][depth - 1].clone();
                last.require_at_least(0, &edge.premises, &mut program, budget)?;
            }
            if program.is_feasible(budget)? {
                let point = program.scaled_point(budget)?;
                let at_point = |own: &Vec<Template>| own.iter().map(|it| it.at(&point)).collect();
                let functions: Vec<Vec<Linear>> = templates.iter().map(at_point).collect();
                let ranked = self.checked(&functions, group.len(), budget)?;
                if !ranked.is_empty() {
                    return Ok(ranked);
                }
            }
        }
        Ok(Vec::new())
    }

    /// The moves that the functions rank, by the definition and with no linear program.
    fn checked(
        &self,
        functions: &[Vec<Linear>],
        count: usize,
        budget: &Budget,
    ) -> Budgeted<Vec<usize>> {
        let mut ranked: Vec<usize> = (0..count).collect();
        for TemplateEdge { source, target, index, step, relation, .. } in &self.edges {
            let is_natural = |sum| relation.implies(&Constraint::at_least_zero(sum), budget);
            let (mut earlier, mut is_strict) = (Linear::default(), true);
            for (before, after) in functions[*source].iter().zip(&functions[*target]) {
                let fall = before + earlier - step.after(after);
                is_strict = is_strict && is_natural(fall.plus(-1))?;
                if !is_strict && !is_natural(fall)? {
                    return Ok(Vec::new());
                }
                earlier = before.clone();
            }
            if !is_strict || !is_natural(earlier)? {
                ranked.retain(|own| own != index);
            }
        }
        Ok(ranked)
    }
}

impl TemplateEdge<'_> {
    /// `fi + f(i-1) - fi'`, for each `i`.
    fn falls(&self, templates: &[Vec<Template>]) -> Vec<Template> {
        let (before, after) = (&templates[self.source], &templates[self.target]);
        let fall = |level: usize| {
            let own = after[level].map(|sum| -self.step.after(sum)).plus(&before[level]);
            before[..level].last().into_iter().fold(own, Template::plus)
        };
        (0..before.len()).map(fall).collect()
    }
}

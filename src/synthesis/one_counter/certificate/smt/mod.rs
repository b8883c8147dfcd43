//! The whole formula, in polynomial size, for other solvers.
//!
//! A shortest run leaves each cutpoint only once, so each has one segment, whose end the solver
//! chooses. Ranks keep the chain of segments from closing a cycle before the goal.

mod configuration;
mod flows;
mod text;

use std::collections::{BTreeMap, BTreeSet};

use self::configuration::SmtConfiguration;
use self::flows::ComponentFlows;
use self::text::{Script, all, any};
use super::graph::WeightedGraph;
use crate::arith::divisibility::PadFormula;
use crate::arith::{Budget, Budgeted, Linear, Var};
use crate::cfg::Parameter;
use crate::synthesis::components::Components;
use crate::synthesis::one_counter::machine::Cutpoint;

pub fn script(
    graph: &WeightedGraph,
    parameters: &[Parameter],
    domain: &PadFormula,
    budget: &Budget,
) -> Budgeted<String> {
    let goal = "visits an accepting state infinitely often";
    let mut script = opening(goal, parameters, domain, budget)?;
    ChainEncoding::new(graph, &mut script)?.write(&mut script)?;
    script.line("(check-sat)")?;
    Ok(script.text)
}

/// The script for an automaton that has no certificates, from the `region` in which some run
/// violates the property.
pub fn region_script(
    parameters: &[Parameter],
    region: &PadFormula,
    budget: &Budget,
) -> Budgeted<String> {
    let mut script = opening("violates the property", parameters, region, budget)?;
    script.line("(check-sat)")?;
    Ok(script.text)
}

/// Declares the parameters, and asserts a formula about them.
fn opening<'a>(
    goal: &str,
    parameters: &[Parameter],
    formula: &PadFormula,
    budget: &'a Budget,
) -> Budgeted<Script<'a>> {
    let mut script = Script::new(parameters, budget);
    script.line(&format!("; Satisfiable just at the parameters for which some run {goal}."))?;
    script.line("(set-logic QF_UFNIA)")?;
    let mut variables = formula.variables();
    variables.extend((0..).map(Var).take(parameters.len()));
    for var in variables {
        script.declare(&script.variable(var), "Int")?;
    }
    script.assert(&script.formula(formula))?;
    Ok(script)
}

struct ChainEncoding<'a> {
    graph: &'a WeightedGraph,
    /// A cutpoint's rank is positive if the run passes it, and falls towards the goal.
    ranks: BTreeMap<Cutpoint, String>,
    goal: SmtConfiguration,
    components: Components,
}

impl<'a> ChainEncoding<'a> {
    fn new(graph: &'a WeightedGraph, script: &mut Script) -> Budgeted<ChainEncoding<'a>> {
        let start = (graph.initial, Linear::default());
        let mut ranks = BTreeMap::new();
        for cutpoint in graph.vertices.iter().flat_map(|vertex| &vertex.tests).chain([&start]) {
            if !ranks.contains_key(cutpoint) {
                ranks.insert(cutpoint.clone(), script.constant("rank", "Int")?);
            }
        }
        script.assert(&format!("(> {} 0)", ranks[&start]))?;
        let accepting: Vec<_> =
            (0..graph.vertices.len()).filter(|&id| graph.vertices[id].is_accepting).collect();
        Ok(ChainEncoding {
            graph,
            ranks,
            goal: SmtConfiguration::among(graph, &accepting, script)?,
            components: graph.components(),
        })
    }

    fn write(&self, script: &mut Script) -> Budgeted<()> {
        for ((vertex, level), rank) in &self.ranks {
            script.line(&format!("; The segment that is run if {rank} is positive."))?;
            let start = SmtConfiguration::at(*vertex, script.sum(level));
            let (segment, end) = self.segment(&start, script)?;
            let next = any([end.same_as(&self.goal), self.passes_test(&end, Some(rank), script)]);
            script.assert(&format!("(=> (> {rank} 0) {})", all([segment, next])))?;
        }
        self.write_return(script)
    }

    /// The cycle of the lasso: back to the goal through a test, or with no test and a counter that
    /// is no lower.
    fn write_return(&self, script: &mut Script) -> Budgeted<()> {
        script.line("; The way back to the accepting state.")?;
        let start = SmtConfiguration::among(
            self.graph,
            &self.graph.stepped_from(self.goal.vertices()),
            script,
        )?;
        let step = any(self
            .goal
            .steps(self.graph)
            .map(|(from, to, weight)| self.goal.steps_to(from, weight, &start, to, script)));
        let (segment, end) = self.segment(&start, script)?;
        let pumps =
            all([end.same_vertex(&self.goal), format!("(>= {} {})", end.level, self.goal.level)]);
        let by_steps = all([step, segment, any([pumps, self.passes_test(&end, None, script)])]);
        script.assert(&any([by_steps, self.passes_test(&self.goal, None, script)]))
    }

    /// A formula that says that steps lead from `start` to the returned configuration. They pass
    /// through each component at most once.
    fn segment(
        &self,
        start: &SmtConfiguration,
        script: &mut Script,
    ) -> Budgeted<(String, SmtConfiguration)> {
        let vertices = self.graph.stepped_from(start.vertices());
        let end = SmtConfiguration::among(self.graph, &vertices, script)?;
        let mut visits = BTreeMap::new();
        for index in
            vertices.iter().map(|&vertex| self.components.of[vertex]).collect::<BTreeSet<_>>()
        {
            let entry =
                SmtConfiguration::among(self.graph, &self.components.members[index], script)?;
            visits.insert(index, (script.constant("visited", "Bool")?, entry));
        }
        for (&index, (is_visited, entry)) in &visits {
            let (within, exit) = ComponentFlows::new(self.graph, &self.components.members[index])
                .run(entry, script)?;
            let bridges =
                exit.steps(self.graph).filter(|(_, to, _)| self.components.of[*to] != index);
            let onward = any(bridges.map(|(from, to, weight)| {
                let (is_visited, entry) = &visits[&self.components.of[to]];
                all([is_visited.clone(), exit.steps_to(from, weight, entry, to, script)])
            }));
            script.assert(&format!(
                "(=> {is_visited} {})",
                all([within, any([exit.same_as(&end), onward])])
            ))?;
        }
        let firsts: BTreeSet<usize> =
            start.vertices().map(|vertex| self.components.of[vertex]).collect();
        let enters = |index| all([visits[index].0.clone(), visits[index].1.same_as(start)]);
        Ok((any(firsts.iter().map(enters)), end))
    }

    /// Says that a test leads from `configuration` to a cutpoint of the run, with a rank below the given one.
    fn passes_test(
        &self,
        configuration: &SmtConfiguration,
        below: Option<&str>,
        script: &Script,
    ) -> String {
        let tests = configuration.vertices().flat_map(|vertex| {
            self.graph.vertices[vertex].tests.iter().map(move |cutpoint| (vertex, cutpoint))
        });
        any(tests.map(|(vertex, cutpoint)| {
            let is_equal = format!("(= {} {})", configuration.level, script.sum(&cutpoint.1));
            let limit = below.map(|rank| format!(" {rank}")).unwrap_or_default();
            all([
                configuration.is_at(vertex),
                is_equal,
                format!("(< 0 {}{limit})", self.ranks[cutpoint]),
            ])
        }))
    }
}

//! Says that a run meets its goal with no further equality test.
//!
//! Then the higher the counter the better. A falling cycle is of no use, and after a rising one
//! every path is open. So the condition is linear.

use std::collections::BTreeSet;

use super::graph::VertexId;
use super::paths::PathTable;
use crate::arith::Budgeted;
use crate::arith::divisibility::PadFormula;
use crate::synthesis::one_counter::machine::Cutpoint;

pub fn ending(table: &PathTable, (start, level): &Cutpoint) -> Budgeted<PadFormula> {
    let mut ways = Vec::new();
    for path in table.paths(*start)? {
        let (at, arrival) = (path.to, level + &path.weight);
        let mut then = Vec::new();
        if table.graph.vertices[at].is_accepting {
            then.push(table.any_cycle(at, |cycle| (cycle.weight.plus(1), arrival.clone()))?);
        }
        let can_rise = table.can_rise(at, &arrival)?;
        if can_rise != PadFormula::FALSE {
            then.push(PadFormula::And(vec![can_rise, from_high_enough(table, at)?]));
        }
        let way = PadFormula::And(vec![path.enabled(level), PadFormula::Or(then.clone())]);
        table.budget.spend(4 * way.cost())?;
        ways.extend((!then.is_empty()).then_some(way));
    }
    Ok(PadFormula::Or(ways))
}

/// Says that the goal can be met from a vertex with a counter that is as high as need be.
fn from_high_enough(table: &PathTable, start: VertexId) -> Budgeted<PadFormula> {
    let vertices = table.graph.stepped_from([start]);
    table.budget.spend(4 * vertices.len())?;
    let is_accepting = |vertex: &VertexId| table.graph.vertices[*vertex].is_accepting;
    let components: BTreeSet<usize> = vertices
        .into_iter()
        .filter(is_accepting)
        .map(|vertex| table.components.of[vertex])
        .collect();

    // Some cycle in an accepting component must repeat for ever. A rising one may lie anywhere in
    // it, as its gain pays for detours. One of weight zero must pass an accepting vertex itself.
    let mut margins = BTreeSet::new();
    for vertex in components.into_iter().flat_map(|component| &table.components.members[component])
    {
        let cycles = table.cycles(*vertex)?;
        table.budget.spend(1 + 4 * cycles.len())?;
        margins
            .extend(cycles.iter().map(|cycle| cycle.weight.plus(i64::from(is_accepting(vertex)))));
    }
    Ok(PadFormula::Or(
        margins.iter().filter(|m| table.may_be_positive(m)).map(PadFormula::positive).collect(),
    ))
}

//! Labels the places at which a loop's counter starts and steps.

use petgraph::Direction::Incoming;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashSet;

use super::Site;
use crate::cfg::{Edge, Function, NodeId};
use crate::check::diagnostic::Label;
use crate::text::span::Span;

/// The most starts, and the most steps, that are labelled.
const MAX_LABELS: usize = 2;

/// The labels for the nearest loop that changes one of the `counters`.
pub fn labels(function: &Function, site: &Site, counters: &[String]) -> Vec<Label> {
    let of_loop = |head| counters.iter().find_map(|name| labels_of(function, head, name));
    let mut labels = site.loops_before(function).into_iter().find_map(of_loop).unwrap_or_default();
    // An argument starts at the function's name.
    labels.retain(|label| label.span != site.span && label.span != function.name_span);
    labels
}

fn labels_of(function: &Function, head: NodeId, name: &str) -> Option<Vec<Label>> {
    let writes = |edge: &Edge| {
        let variable = edge.action.written().and_then(|var| function.variable(var));
        variable.is_some_and(|variable| variable.name.as_deref() == Some(name))
    };
    let body = function.loop_body(head);
    let inside = body.iter().flat_map(|&node| function.graph.edges(node)).map(|it| it.weight());
    let steps = first_few(inside.filter(|edge| writes(edge)).map(|edge| edge.span).collect());
    let (mut starts, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![head]);
    while let Some(node) = pending.pop() {
        for edge in function.graph.edges_directed(node, Incoming) {
            match edge.source() {
                source if body.contains(&source) => {}
                _ if writes(edge.weight()) => starts.push(edge.weight().span),
                source => pending.extend(seen.insert(source).then_some(source)),
            }
        }
    }
    // A `for` starts its counter in a part of its header, and steps it in the whole.
    let header = function.loop_at(head)?.header;
    let narrowed = |span: Span| if header.contains(span) { header } else { span };
    let starts = first_few(starts.into_iter().map(narrowed).collect());
    let label = |span: Span, verb| Label { span, text: format!("`{name}` {verb} here") };
    let only_starts = starts.iter().filter(|span| !steps.contains(span));
    let verb = |span| if starts.contains(span) { "starts and steps" } else { "steps" };
    let labels = only_starts.map(|&span| label(span, "starts"));
    let labels = labels.chain(steps.iter().map(|span| label(*span, verb(span))));
    (!steps.is_empty()).then(|| labels.collect())
}

fn first_few(mut spans: Vec<Span>) -> Vec<Span> {
    spans.sort_unstable();
    spans.dedup();
    spans.truncate(MAX_LABELS);
    spans
}

//! Places boxes in rows, and routes arrows between them, with layout-rs.
//!
//! Its own ranking takes exponential time on branches in a row, so the rows are assigned here, and
//! it only orders and spaces them.

use layout::core::base::Orientation;
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use layout::topo::placer::Placer;
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::{DfsEvent, depth_first_search};

/// The most boxes that are placed: one for each node, and one for each row that an arrow crosses.
const MAX_BOXES: usize = 2000;

/// The most of them in one row.
const MAX_ROW: usize = 40;
/// The free space around a node, a label and a bend, across and down.
const NODE_GAP: Point = Point { x: 30., y: 24. };
const LABEL_GAP: Point = Point { x: 14., y: 4. };
const BEND_GAP: Point = Point { x: 24., y: 10. };

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("this automaton is too large to draw as SVG; use `--emit dot` with Graphviz")]
pub struct TooLarge;

/// The room that a node takes, and how far right of the middle of it the arrows aim.
pub struct Room {
    pub size: Point,
    pub offset: f64,
}

/// An arrow between two different nodes, and the size of its label.
pub struct Connector {
    pub from: usize,
    pub to: usize,
    pub label: Option<Point>,
}

pub struct Places {
    pub nodes: Vec<Point>,
    /// The points of each link from one centre to the other. Its label is on the second.
    pub routes: Vec<Vec<Point>>,
}

pub fn place(rooms: &[Room], links: &[Connector]) -> Result<Places, TooLarge> {
    if rooms.len() > MAX_BOXES {
        return Err(TooLarge);
    }
    let rows = rows(rooms.len(), links);
    let crossed = |link: &Connector| rows[link.from].abs_diff(rows[link.to]) - 1;
    if rooms.len() + links.iter().map(crossed).sum::<usize>() > MAX_BOXES {
        return Err(TooLarge);
    }
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    graph.dag.set_validate(false);
    let mut add = |element| graph.add_node(element);
    let nodes: Vec<_> = rooms.iter().map(|room| add(element(room, NODE_GAP))).collect();
    let mut routes = Vec::new();
    for link in links {
        let label = link.label.map(|size| element(&Room { size, offset: 0. }, LABEL_GAP));
        let between = label.into_iter().chain(std::iter::repeat_with(bend)).take(crossed(link));
        let route = [nodes[link.from]].into_iter().chain(between.map(&mut add));
        routes.push(route.chain([nodes[link.to]]).collect::<Vec<_>>());
    }
    for (link, route) in links.iter().zip(&routes) {
        let upper = usize::from(rows[link.from] > rows[link.to]);
        route.windows(2).for_each(|pair| graph.dag.add_edge(pair[upper], pair[1 - upper]));
    }
    graph.dag.recompute_node_ranks();
    if graph.dag.ranks().iter().any(|row| row.len() > MAX_ROW) {
        return Err(TooLarge);
    }
    graph.split_long_edges(false);
    Placer::new(&mut graph).layout(false);
    let centres = |handles: &Vec<_>| handles.iter().map(|&h| graph.pos(h).center()).collect();
    Ok(Places { nodes: centres(&nodes), routes: routes.iter().map(centres).collect() })
}

/// The row of each node. Links go down unless they close a cycle, and leave a row free for a label
/// or a way back.
fn rows(count: usize, links: &[Connector]) -> Vec<usize> {
    let graph = DiGraphMap::<usize, ()>::from_edges(links.iter().map(|link| (link.from, link.to)));
    let mut finished = vec![0; count];
    depth_first_search(&graph, graph.nodes(), |event| {
        if let DfsEvent::Finish(node, time) = event {
            finished[node] = time.0;
        }
    });
    let downwards = |link: &Connector| match finished[link.from] > finished[link.to] {
        true => (link.from, link.to, 1 + usize::from(link.label.is_some())),
        false => (link.to, link.from, 2),
    };
    let mut drops: Vec<(usize, usize, usize)> = links.iter().map(downwards).collect();
    drops.sort_by_key(|&(upper, ..)| std::cmp::Reverse(finished[upper]));
    let mut rows = vec![0; count];
    for (upper, lower, least) in drops {
        rows[lower] = rows[lower].max(rows[upper] + least);
    }
    rows
}

fn element(room: &Room, gap: Point) -> Element {
    let shape = ShapeKind::new_box("");
    let pos = Position::new(Point::zero(), room.size, Point::new(room.offset, 0.), gap);
    Element {
        pos,
        ..Element::create(shape, StyleAttr::simple(), Orientation::TopToBottom, room.size)
    }
}

fn bend() -> Element {
    element(&Room { size: Point::splat(1.), offset: 0. }, BEND_GAP)
}

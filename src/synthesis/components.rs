//! Strongly connected components of a graph whose nodes are numbered from zero.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

pub struct Components {
    /// The nodes of each component. One comes after all those that it leads to.
    pub members: Vec<Vec<usize>>,
    /// The component of each node.
    pub of: Vec<usize>,
}

impl Components {
    pub fn new(count: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Components {
        let mut graph = DiGraph::<(), (), usize>::from_edges(edges);
        while graph.node_count() < count {
            graph.add_node(());
        }
        let indices = |nodes: Vec<_>| nodes.into_iter().map(petgraph::graph::NodeIndex::index);
        let members: Vec<Vec<usize>> =
            kosaraju_scc(&graph).into_iter().map(|nodes| indices(nodes).collect()).collect();
        let mut of = vec![0; count];
        for (number, nodes) in members.iter().enumerate() {
            nodes.iter().for_each(|&node| of[node] = number);
        }
        Components { members, of }
    }

    /// Whether an edge between the two nodes lies on a cycle.
    pub fn join(&self, from: usize, to: usize) -> bool {
        self.of[from] == self.of[to]
    }
}

//! That the nodes know their cut nodes, bridges and blocks. It uses no low points: each link outside
//! the DFS tree closes a cycle, and the tree links on one cycle are merged into one block.

use serde_json::json;
use spanlab_proto::Graph;
use spanlab_proto::model::NodeOutput;

use super::dfs::DfsTree;
use super::{
    Demand, Fields, Forest, Kind, Problem, Subject, Violations, by_neighbor, find_leader, node_name,
};
use spanlab_formats::topology::Topology;
use spanlab_formats::words::{count, list};

pub(super) struct Blocks;

impl Problem for Blocks {
    fn tree_name(&self, demand: Demand) -> &'static str {
        DfsTree.tree_name(demand)
    }

    fn check(&self, subject: &Subject, forest: &Forest, found: &mut Violations) {
        DfsTree.check(subject, forest, found);
        // The check needs a whole DFS tree.
        if found.total() == found.count(Kind::NotFirst) {
            check_blocks(subject, forest, found);
        }
    }

    fn describe(&self, topology: &Topology, outputs: &[NodeOutput]) -> String {
        let weak = WeakPoints::of(&topology.graph, outputs);
        let name = |node| node_name(topology, node);
        let nodes = weak.nodes.into_iter().map(name).collect();
        let links = weak.links.into_iter().map(|ends| ends.map(name).join(" - ")).collect();
        splitters(nodes, "node", "cut node") + &splitters(links, "link", "bridge")
    }

    fn report_fields(&self, graph: &Graph, outputs: &[NodeOutput]) -> Fields {
        let weak = WeakPoints::of(graph, outputs);
        let nodes: Vec<_> = weak.nodes.into_iter().map(|node| graph.id(node)).collect();
        let links: Vec<_> = weak.links.into_iter().map(|ends| ends.map(|end| graph.id(end))).collect();
        Fields::from_iter([("cut_nodes".into(), json!(nodes)), ("bridges".into(), json!(links))])
    }

    fn node_fields(&self, graph: &Graph, node: usize, output: &NodeOutput) -> Fields {
        let Some(blocks) = &output.values().blocks else { return Fields::new() };
        by_neighbor("blocks", graph, node, &blocks.names, |name| json!(name))
    }
}

/// The single nodes and links whose loss would split the network, as the nodes see it.
#[derive(Default)]
pub struct WeakPoints {
    pub nodes: Vec<usize>,
    /// Each once, by its smaller end and then in that node's order.
    pub links: Vec<[usize; 2]>,
}

impl WeakPoints {
    pub fn of(graph: &Graph, outputs: &[NodeOutput]) -> WeakPoints {
        let mut weak = WeakPoints::default();
        for (node, output) in outputs.iter().enumerate() {
            let Some(blocks) = &output.values().blocks else { continue };
            if blocks.is_cut_node {
                weak.nodes.push(node);
            }
            let others = blocks.bridges.iter().map(|&port| graph.neighbor(node, port));
            weak.links.extend(others.filter(|&other| node < other).map(|other| [node, other]));
        }
        weak
    }
}

fn splitters(found: Vec<String>, thing: &str, term: &str) -> String {
    if found.is_empty() {
        return format!("No single {thing} would split this network.\n");
    }
    let number = count(found.len(), term);
    format!(
        "Losing any one {thing} of these would split this network ({number}):\n  {}\n",
        list(found, "\n  ")
    )
}

fn check_blocks(subject: &Subject, forest: &Forest, found: &mut Violations) {
    // A tree link is known by its lower end, and a block by its highest tree link.
    let mut leader: Vec<_> = subject.nodes().collect();
    let mut on_cycle = vec![false; leader.len()];
    for low in forest.nodes() {
        let is_backward = |&high: &usize| forest.depth(high) + 1 < forest.depth(low);
        for high in subject.neighbors(low).filter(is_backward) {
            let mut top = find_leader(&mut leader, low);
            while let Some(above) =
                subject.fathers[top].filter(|&above| forest.depth(above) > forest.depth(high))
            {
                leader[top] = above;
                top = find_leader(&mut leader, above);
            }
            on_cycle[top] = true;
        }
    }
    for node in forest.nodes() {
        let id = subject.id(node);
        let Some(own) = subject.outputs.and_then(|outputs| outputs[node].values().blocks.as_ref()) else {
            found.at_node(node).add(Kind::NoBlocks, format_args!("node {id} knows nothing of its blocks"));
            continue;
        };
        let mut first = None;
        let mut is_cut_node = false;
        for (port, other) in (0..).zip(subject.graph.neighbors(node)) {
            let block =
                find_leader(&mut leader, if forest.depth(other) > forest.depth(node) { other } else { node });
            is_cut_node |= *first.get_or_insert(block) != block;
            let other = subject.id(other);
            let name = subject.id(block);
            if own.names[port as usize].as_ref() != Some(name) {
                found.at_node(node).add(
                    Kind::WrongBlock,
                    format_args!("node {id} does not put its link to {other} in block {name}"),
                );
            }
            if own.bridges.binary_search(&port).is_ok() == on_cycle[block] {
                found.at_node(node).add(
                    Kind::WrongBridge,
                    format_args!("node {id} is wrong about whether its link to {other} is a bridge"),
                );
            }
        }
        if own.is_cut_node != is_cut_node {
            found
                .at_node(node)
                .add(Kind::WrongCutNode, format_args!("node {id} is wrong about whether it is a cut node"));
        }
    }
}

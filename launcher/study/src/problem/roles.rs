//! That a tree is the one that bridges build: the cheapest paths to the least id, by Dijkstra's
//! algorithm, with the right role at every port.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use spanlab_proto::model::NodeOutput;
use spanlab_proto::{Graph, Port, PortRole};

use super::{Demand, Fields, Forest, Kind, Problem, Subject, Violations, by_neighbor, node_name};
use spanlab_formats::topology::Topology;
use spanlab_formats::words::{count, list};

pub(super) struct PortRoles;

impl Problem for PortRoles {
    fn tree_name(&self, _: Demand) -> &'static str {
        "the tree of cheapest paths"
    }

    fn check(&self, subject: &Subject, forest: &Forest, found: &mut Violations) {
        // Costs have a meaning only in a whole tree.
        if found.total() == 0 {
            check_roles(subject, forest, found);
        }
    }

    fn describe(&self, topology: &Topology, outputs: &[NodeOutput]) -> String {
        let mut blocked = Vec::new();
        for (node, output) in outputs.iter().enumerate() {
            let roles = output.values().roles.iter().flatten();
            for (other, role) in topology.graph.neighbors(node).zip(roles) {
                if *role == Some(PortRole::Blocked) {
                    blocked.push(format!("{} to {}", node_name(topology, node), node_name(topology, other)));
                }
            }
        }
        if blocked.is_empty() {
            return "No port is blocked.\n".into();
        }
        format!("{}:\n  {}\n", count(blocked.len(), "blocked port"), list(&blocked, "\n  "))
    }

    fn node_fields(&self, graph: &Graph, node: usize, output: &NodeOutput) -> Fields {
        let Some(roles) = &output.values().roles else { return Fields::new() };
        by_neighbor("edges", graph, node, roles, |role| role.name().into())
    }
}

/// The links that are up: each one's port, neighbor and cost.
fn links(subject: &Subject, node: usize) -> impl Iterator<Item = (Port, usize, u64)> {
    let graph = subject.graph;
    let up = graph.ports(node).filter(move |&port| subject.damage.is_link_up(graph, node, port));
    up.map(move |port| (port, graph.neighbor(node, port), graph.weight(graph.link(node, port)) as u64))
}

/// By node: its cost to its root, and that root.
fn cheapest(subject: &Subject, roots: &[usize]) -> Vec<Option<(u64, usize)>> {
    let mut best = vec![None; subject.graph.node_count()];
    let mut heap: BinaryHeap<_> = roots.iter().map(|&root| Reverse((0, root, root))).collect();
    while let Some(Reverse((cost, node, root))) = heap.pop() {
        if best[node].is_none() {
            best[node] = Some((cost, root));
            heap.extend(links(subject, node).map(|(_, other, link)| Reverse((cost + link, other, root))));
        }
    }
    best
}

fn check_roles(subject: &Subject, forest: &Forest, found: &mut Violations) {
    let best = cheapest(subject, &forest.roots);
    let cost = |node: usize| best[node].map_or(0, |(cost, _)| cost);
    for node in forest.nodes() {
        let id = subject.id(node);
        if let Some(root) = best[node].map(|(_, root)| subject.id(root)).filter(|&root| root > id) {
            found
                .add(Kind::WrongRoot, format_args!("the root is {root}, but node {id} has a smaller id"))
                .at_node(node);
        }
        let ways =
            links(subject, node).map(|(_, other, link)| (cost(other) + link, subject.id(other), other));
        let father = ways.min().map(|(.., other)| other).filter(|_| forest.depth(node) > 0);
        if let Some(father) = father.filter(|&father| subject.fathers[node] != Some(father)) {
            let way = subject.id(father);
            let total = cost(node);
            found
                .add(
                    Kind::NotCheapest,
                    format_args!("the root port of node {id} should lead to {way}, at a cost of {total}"),
                )
                .at_link(node, father);
        }
        let roles = subject.outputs.and_then(|outputs| outputs[node].values().roles.as_ref());
        for (port, other, _) in links(subject, node) {
            let right = if father == Some(other) {
                PortRole::Root
            } else if (cost(node), id) < (cost(other), subject.id(other)) {
                PortRole::Designated
            } else {
                PortRole::Blocked
            };
            let role = roles.and_then(|roles| *roles.get(port as usize)?);
            if role != Some(right) {
                let neighbor = subject.id(other);
                let role = role.map_or("nothing", PortRole::name);
                found
                    .add(
                        Kind::WrongMark,
                        format_args!(
                            "node {id} calls its port to {neighbor} {role}, but it is {}",
                            right.name()
                        ),
                    )
                    .at_link(node, other);
            }
        }
    }
}

//! That a tree is a DFS tree: every link joins a node to one of its ancestors.

use super::{Demand, Forest, Kind, Problem, Subject, Violations};

pub(super) struct DfsTree;

impl Problem for DfsTree {
    fn tree_name(&self, demand: Demand) -> &'static str {
        if demand == Demand::Exact { "the first DFS tree" } else { "a DFS tree" }
    }

    fn check(&self, subject: &Subject, forest: &Forest, found: &mut Violations) {
        check_links(subject, forest, found);
        // Only a DFS tree can be the first one.
        if subject.demand == Demand::Exact && subject.outputs.is_some() && found.total() == 0 {
            check_first(subject, forest, found);
        }
    }
}

fn check_links(subject: &Subject, forest: &Forest, found: &mut Violations) {
    for node in forest.nodes() {
        for other in subject.neighbors(node).filter(|&other| node < other && forest.spans(other)) {
            if !forest.is_ancestor(node, other) && !forest.is_ancestor(other, node) {
                let a = subject.id(node);
                let b = subject.id(other);
                found.at_link(node, other).add(
                    Kind::CrossEdge,
                    format_args!(
                        "the link {a} - {b} is a cross edge: neither end is an ancestor of the other"
                    ),
                );
            }
        }
    }
}

/// Searches sequentially, in port order, and stops at the first difference.
fn check_first(subject: &Subject, forest: &Forest, found: &mut Violations) {
    let graph = subject.graph;
    let mut visited = vec![false; graph.node_count()];
    for &root in &forest.roots {
        visited[root] = true;
        let mut stack = vec![(root, graph.ports(root))];
        while let Some((node, untried)) = stack.last_mut() {
            let node = *node;
            let is_new = |&port: &u32| {
                !visited[graph.neighbor(node, port)] && subject.damage.is_link_up(graph, node, port)
            };
            let Some(child) = untried.find(is_new).map(|port| graph.neighbor(node, port)) else {
                stack.pop();
                continue;
            };
            if subject.fathers[child] != Some(node) {
                found.at_node(child).at_link(child, node);
                let child = subject.id(child);
                let node = subject.id(node);
                found.add(
                    Kind::NotFirst,
                    format_args!("this is not the first DFS tree, where node {child} has father {node}"),
                );
                return;
            }
            visited[child] = true;
            stack.push((child, graph.ports(child)));
        }
    }
}

//! Collin and Dolev's DFS-marked graph: the first DFS tree, and each link's kind at both of its ends.

use serde_json::json;
use spanlab_proto::model::NodeOutput;
use spanlab_proto::{EdgeKind, Graph, Port};

use super::dfs::DfsTree;
use super::{Demand, Fields, Forest, Kind, Problem, Subject, Violations, by_neighbor};

pub(super) struct MarkedDfs;

impl Problem for MarkedDfs {
    fn tree_name(&self, demand: Demand) -> &'static str {
        DfsTree.tree_name(demand)
    }

    fn check(&self, subject: &Subject, forest: &Forest, found: &mut Violations) {
        DfsTree.check(subject, forest, found);
        // The kinds have a meaning only in a whole DFS tree.
        if found.total() == found.count(Kind::NotFirst) {
            check_marks(subject, forest, found);
        }
    }

    fn node_fields(&self, graph: &Graph, node: usize, output: &NodeOutput) -> Fields {
        let Some(edges) = &output.values().edges else { return Fields::new() };
        by_neighbor("edges", graph, node, edges, |kind| json!(kind))
    }
}

fn check_marks(subject: &Subject, forest: &Forest, found: &mut Violations) {
    let word =
        |kind: Option<EdgeKind>| kind.map_or("unmarked".into(), |kind| format!("{kind:?}").to_lowercase());
    for (node, output) in subject.outputs() {
        let marks = output.values().edges.as_deref().unwrap_or_default();
        for port in subject.graph.ports(node) {
            let mark = marks.get(port as usize).copied().flatten();
            let right = right_kind(subject, forest, node, port);
            if mark != right {
                let other = subject.graph.neighbor(node, port);
                let [id, other_id] = [node, other].map(|end| subject.id(end));
                found.at_node(node).at_link(node, other).add(
                    Kind::WrongMark,
                    format_args!(
                        "node {id} calls its edge to {other_id} {}, but it is {}",
                        word(mark),
                        word(right)
                    ),
                );
            }
        }
    }
}

fn right_kind(subject: &Subject, forest: &Forest, node: usize, port: Port) -> Option<EdgeKind> {
    let other = subject.graph.neighbor(node, port);
    if !forest.spans(node) || !subject.damage.is_link_up(subject.graph, node, port) {
        None
    } else if subject.fathers[node] == Some(other) {
        Some(EdgeKind::Incoming)
    } else if subject.fathers[other] == Some(node) {
        Some(EdgeKind::Outgoing)
    } else if forest.is_ancestor(other, node) {
        Some(EdgeKind::Backward)
    } else {
        Some(EdgeKind::Forward)
    }
}

//! A tree that was read from a file. It may name nodes that do not exist, and if it is a list of
//! edges, those must first be hung from the root.

use std::collections::VecDeque;

use spanlab_proto::model::Problem;
use spanlab_proto::{Graph, TreeKind};

use super::{Demand, Kind, Subject, Verdict, Violations, path_between, verify};
use spanlab_formats::pointers::{Answer, Flaw, Tree};
use spanlab_formats::words::list;

/// Returns each node's father beside the verdict.
pub fn verify_answer(graph: &Graph, answer: &Answer, kind: TreeKind) -> (Vec<Option<usize>>, Verdict) {
    let mut found = Violations::default();
    for flaw in &answer.flaws {
        match *flaw {
            Flaw::UnknownNode(ref name) => {
                found.add(Kind::UnknownNode, format_args!("the topology has no node {name:?}"))
            }
            Flaw::UnknownFather(node, ref name) => found
                .add(
                    Kind::UnknownFather,
                    format_args!("node {} has father {name:?}, which is not in the topology", graph.id(node)),
                )
                .at_node(node),
            Flaw::WrongWeight { link, given } => {
                let ([a, b], weight) = (graph.links()[link].map(|end| end as usize), graph.weight(link));
                let id_a = graph.id(a);
                let id_b = graph.id(b);
                found
                    .add(
                        Kind::WrongWeight,
                        format_args!("the link {id_a} - {id_b} weighs {weight}, not {given}"),
                    )
                    .at_link(a, b)
            }
        };
    }
    let fathers = match &answer.tree {
        Tree::Fathers(fathers) => fathers.clone(),
        Tree::Edges(edges) => hang(graph, edges, answer.root, &mut found),
    };
    // Which edge of a cycle was left out is our choice, so the rest cannot be blamed for its kind.
    let kind = if found.count(Kind::Cycle) > 0 { TreeKind::Any } else { kind };
    let mut verdict = verify(&Subject {
        graph,
        damage: &answer.damage,
        root: Some(answer.root),
        problem: Problem::Tree(kind),
        demand: Demand::AnyOfKind,
        fathers: &fathers,
        outputs: None,
    });
    verdict.kinds.extend(found.kinds());
    let (violations, culprits) = found.finish();
    verdict.violations.splice(..0, violations);
    verdict.culprits.merge(culprits);
    (fathers, verdict)
}

/// Points each edge toward the root, by breadth-first search. A piece that the root does not reach
/// hangs from its own first node, which is then found to be missing from the tree.
fn hang(graph: &Graph, edges: &[[usize; 2]], root: usize, found: &mut Violations) -> Vec<Option<usize>> {
    let n = graph.node_count();
    let given =
        Graph::new(graph.ids().to_vec(), edges.iter().map(|ends| ends.map(|end| end as u32)).collect());
    let mut fathers = vec![None; n];
    let mut depth = vec![0; n];
    let mut queue = VecDeque::new();
    let mut is_met = vec![false; n];
    for top in [root].into_iter().chain(0..n) {
        if is_met[top] {
            continue;
        }
        is_met[top] = true;
        queue.push_back(top);
        while let Some(node) = queue.pop_front() {
            for other in given.neighbors(node) {
                if !is_met[other] {
                    is_met[other] = true;
                    fathers[other] = Some(node);
                    depth[other] = depth[node] + 1;
                    queue.push_back(other);
                }
            }
        }
    }
    for &[a, b] in edges.iter().filter(|&&[a, b]| fathers[a] != Some(b) && fathers[b] != Some(a)) {
        let mut cycle = if found.has_room_for(Kind::Cycle) {
            path_between(&fathers, |node| depth[node], a, b)
        } else {
            vec![b]
        };
        cycle.push(a);
        let ids = list(cycle.iter().map(|&node| graph.id(node)), " - ");
        found.add(Kind::Cycle, format_args!("the edges form a cycle: {ids}"));
        for ends in cycle.windows(2) {
            found.at_link(ends[0], ends[1]);
        }
        if graph.port_to(a, b).is_none() {
            let a = graph.id(a);
            let b = graph.id(b);
            found.add(Kind::NoLink, format_args!("the edge {a} - {b} is listed, but no link joins its ends"));
        }
    }
    fathers
}

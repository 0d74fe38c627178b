//! That the nodes know their strongly connected components. It uses Kosaraju's two searches, and no
//! low numbers.

use std::collections::{HashMap, VecDeque};

use spanlab_proto::{Facts, Figure, Graph, Output};

use super::{Forest, Kind, Subject, Violations};

const NONE: usize = usize::MAX;

/// The neighbors that an arc leads to or, `backward`, comes from.
fn arcs(graph: &Graph, node: usize, backward: bool) -> impl Iterator<Item = usize> {
    let follows = move |&port: &u32| {
        let direction = graph.direction(node, port);
        if backward { direction.reversed() } else { direction }.leads_out()
    };
    graph.ports(node).filter(follows).map(move |port| graph.neighbor(node, port))
}

/// By node: one member of its component, the same for all of them.
fn components(graph: &Graph) -> Vec<usize> {
    let (mut finished, mut is_met) = (Vec::new(), vec![false; graph.node_count()]);
    for start in 0..graph.node_count() {
        let mut stack = Vec::new();
        stack.extend(
            (!std::mem::replace(&mut is_met[start], true)).then(|| (start, arcs(graph, start, false))),
        );
        while let Some((node, rest)) = stack.last_mut() {
            match rest.find(|&other| !std::mem::replace(&mut is_met[other], true)) {
                Some(other) => stack.push((other, arcs(graph, other, false))),
                None => {
                    finished.push(*node);
                    stack.pop();
                }
            }
        }
    }
    let mut member = vec![NONE; graph.node_count()];
    for &start in finished.iter().rev() {
        let mut stack = vec![start];
        while let Some(node) = stack.pop() {
            if member[node] == NONE {
                member[node] = start;
                stack.extend(arcs(graph, node, true));
            }
        }
    }
    member
}

pub(super) fn check(subject: &Subject, forest: &Forest, found: &mut Violations) {
    let Some(outputs) = subject.outputs else { return };
    let member = components(subject.graph);
    let numbers: HashMap<_, _> = forest.nodes().map(|node| (subject.id(node).as_str(), node)).collect();
    for node in forest.nodes() {
        let (id, named) = (subject.id(node), outputs[node].component());
        let what = match named.and_then(|name| numbers.get(name)) {
            None => format!("node {id} does not name its strong component after a node of the tree"),
            Some(&head) if member[head] != member[node] => format!(
                "node {id} is in the component of {}, but one of the two cannot reach the other",
                subject.id(head)
            ),
            Some(_) if outputs[member[node]].component() != named => format!(
                "nodes {id} and {} can reach each other, but name different components",
                subject.id(member[node])
            ),
            Some(_) => continue,
        };
        found.add(Kind::WrongComponent, format_args!("{what}")).at_node(node);
    }
}

/// Adds what the exact costs of a directed search depend on.
pub(super) fn measure(subject: &Subject, forest: &Forest, facts: &mut Facts) {
    let (member, mut depths) = (components(subject.graph), HashMap::new());
    for node in forest.nodes() {
        let depth = u64::from(forest.depth(node));
        let (top, bottom) = depths.entry(member[node]).or_insert((depth, depth));
        (*top, *bottom) = (depth.min(*top), depth.max(*bottom));
    }
    let is_discovered =
        |&node: &usize| arcs(subject.graph, node, true).any(|other| subject.fathers[node] == Some(other));
    facts.set(Figure::Searches, facts.n - forest.nodes().filter(is_discovered).count() as u64);
    facts.set(Figure::Components, depths.len() as u64);
    facts.set(Figure::ComponentHeights, depths.values().map(|(top, bottom)| bottom - top).sum());
}

/// A shortest directed cycle through the first node that lies on one, by the components that the nodes
/// name. Its first node is also its last.
pub(crate) fn directed_cycle(graph: &Graph, outputs: &[Output]) -> Option<Vec<usize>> {
    let onward = |node: usize| {
        let own = outputs[node].component();
        arcs(graph, node, false).filter(move |&other| own.is_some() && outputs[other].component() == own)
    };
    let start = (0..graph.node_count()).find(|&node| onward(node).next().is_some())?;
    let (mut reached_from, mut queue) = (vec![NONE; graph.node_count()], VecDeque::from([start]));
    while reached_from[start] == NONE {
        let node = queue.pop_front()?;
        for other in onward(node) {
            if reached_from[other] == NONE {
                reached_from[other] = node;
                queue.push_back(other);
            }
        }
    }
    let back =
        std::iter::successors(Some(reached_from[start]), |&node| (node != start).then(|| reached_from[node]));
    let mut cycle: Vec<_> = [start].into_iter().chain(back).collect();
    cycle.reverse();
    Some(cycle)
}

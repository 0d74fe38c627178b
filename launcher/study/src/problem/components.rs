//! That the nodes know their strongly connected components. It uses Kosaraju's two searches, and no
//! low numbers.

use std::collections::{HashMap, VecDeque};

use indexmap::IndexMap;
use serde_json::json;
use spanlab_proto::model::{Facts, NodeOutput};
use spanlab_proto::{Graph, Id};

use super::{Demand, Fields, Forest, Kind, Problem, Subject, Violations, node_name};
use spanlab_formats::topology::Topology;
use spanlab_formats::words::{count, list, printable};

const NONE: usize = usize::MAX;

pub(super) struct StrongComponents;

impl Problem for StrongComponents {
    fn tree_name(&self, _: Demand) -> &'static str {
        "a spanning tree"
    }

    fn check(&self, subject: &Subject, forest: &Forest, found: &mut Violations) {
        // A component is named after a node of the tree.
        if found.total() == 0 {
            check_components(subject, forest, found);
        }
    }

    fn measure(&self, subject: &Subject, forest: &Forest, facts: &mut Facts) {
        measure(subject, forest, facts);
    }

    fn describe(&self, topology: &Topology, outputs: &[NodeOutput]) -> String {
        let names =
            |nodes: &[usize], between| list(nodes.iter().map(|&node| node_name(topology, node)), between);
        let mut members = IndexMap::<_, Vec<_>>::new();
        for (node, output) in outputs.iter().enumerate() {
            if let Some(head) = component(output) {
                members.entry(head).or_default().push(node);
            }
        }
        let lines = members
            .iter()
            .map(|(head, nodes)| format!("{}: {}", printable(head.as_str()), names(nodes, ", ")));
        let deadlock = match directed_cycle(&topology.graph, outputs) {
            Some(cycle) => {
                format!(
                    "If an arc means \"waits for\", this directed cycle is a deadlock:\n  {}",
                    names(&cycle, " → ")
                )
            }
            None => {
                "There is no directed cycle, so if an arc means \"waits for\", there is no deadlock.".into()
            }
        };
        format!("{}:\n  {}\n{deadlock}\n", count(members.len(), "strong component"), list(lines, "\n  "))
    }

    fn report_fields(&self, graph: &Graph, outputs: &[NodeOutput]) -> Fields {
        let ids = |cycle: Vec<usize>| cycle.into_iter().map(|node| graph.id(node)).collect::<Vec<_>>();
        Fields::from_iter([("cycle".into(), json!(directed_cycle(graph, outputs).map(ids)))])
    }

    fn node_fields(&self, _: &Graph, _: usize, output: &NodeOutput) -> Fields {
        Fields::from_iter([("component".into(), json!(component(output)))])
    }
}

fn component(output: &NodeOutput) -> Option<&Id> {
    output.values().component.as_ref()
}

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
    let mut finished = Vec::new();
    let mut is_met = vec![false; graph.node_count()];
    for start in 0..graph.node_count() {
        let mut stack = Vec::new();
        if !is_met[start] {
            is_met[start] = true;
            stack.push((start, arcs(graph, start, false)));
        }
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

fn check_components(subject: &Subject, forest: &Forest, found: &mut Violations) {
    let Some(outputs) = subject.outputs else { return };
    let member = components(subject.graph);
    let numbers: HashMap<_, _> = forest.nodes().map(|node| (subject.id(node), node)).collect();
    for node in forest.nodes() {
        let id = subject.id(node);
        let named = component(&outputs[node]);
        let what = match named.and_then(|name| numbers.get(name)) {
            None => format!("node {id} does not name its strong component after a node of the tree"),
            Some(&head) if member[head] != member[node] => format!(
                "node {id} is in the component of {}, but one of the two cannot reach the other",
                subject.id(head)
            ),
            Some(_) if component(&outputs[member[node]]) != named => format!(
                "nodes {id} and {} can reach each other, but name different components",
                subject.id(member[node])
            ),
            Some(_) => continue,
        };
        found.add(Kind::WrongComponent, format_args!("{what}")).at_node(node);
    }
}

/// Adds what the exact costs of a directed search depend on.
fn measure(subject: &Subject, forest: &Forest, facts: &mut Facts) {
    let member = components(subject.graph);
    let mut depths = HashMap::new();
    for node in forest.nodes() {
        let depth = u64::from(forest.depth(node));
        let (top, bottom) = depths.entry(member[node]).or_insert((depth, depth));
        (*top, *bottom) = (depth.min(*top), depth.max(*bottom));
    }
    let is_discovered =
        |&node: &usize| arcs(subject.graph, node, true).any(|other| subject.fathers[node] == Some(other));
    facts.searches = facts.n - forest.nodes().filter(is_discovered).count() as u64;
    facts.components = depths.len() as u64;
    facts.component_heights = depths.values().map(|(top, bottom)| bottom - top).sum();
}

/// A shortest directed cycle through the first node that lies on one, by the components that the nodes
/// name. Its first node is also its last.
fn directed_cycle(graph: &Graph, outputs: &[NodeOutput]) -> Option<Vec<usize>> {
    let onward = |node: usize| {
        let own = component(&outputs[node]);
        arcs(graph, node, false).filter(move |&other| own.is_some() && component(&outputs[other]) == own)
    };
    let start = (0..graph.node_count()).find(|&node| onward(node).next().is_some())?;
    let mut reached_from = vec![NONE; graph.node_count()];
    let mut queue = VecDeque::from([start]);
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

//! That the pointers form a tree over real links, spanning exactly the root's component.

use super::{Kind, Subject, Violations};
use spanlab_formats::words::list;

const OUTSIDE: u32 = u32::MAX;

/// A tree that was found to span its root's component, or one such tree per component.
pub struct Forest {
    pub roots: Vec<usize>,
    /// The spanned nodes, each before its descendants, and children in their father's port order.
    pub preorder: Vec<u32>,
    /// By node: its place in `preorder`, the size of its subtree, its depth in the tree, and its
    /// distance from the root in the graph.
    place: Vec<u32>,
    size: Vec<u32>,
    depth: Vec<u32>,
    distance: Vec<u32>,
}

impl Forest {
    /// The spanned nodes, in the graph's order.
    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.place.len()).filter(|&node| self.spans(node))
    }

    pub fn spans(&self, node: usize) -> bool {
        self.place[node] != OUTSIDE
    }

    /// Whether `low` is `high` or lies below it.
    pub fn is_ancestor(&self, high: usize, low: usize) -> bool {
        self.place[low].wrapping_sub(self.place[high]) < self.size[high]
    }

    pub fn subtree_size(&self, node: usize) -> usize {
        self.size[node] as usize
    }

    pub fn depth(&self, node: usize) -> u32 {
        self.depth[node]
    }

    pub fn distance(&self, node: usize) -> u32 {
        self.distance[node]
    }

    pub fn height(&self) -> u32 {
        self.nodes().map(|node| self.depth(node)).max().unwrap_or(0)
    }

    /// The nodes with no child, a root excepted.
    pub fn leaves(&self) -> usize {
        self.nodes().filter(|&node| self.size[node] == 1 && self.depth[node] > 0).count()
    }
}

/// Returns what hangs from the roots over real links. That is the whole tree if there is no violation.
pub(super) fn check(subject: &Subject, found: &mut Violations) -> Forest {
    let (roots, distance) = reach(subject, found);
    for node in subject.nodes() {
        check_pointer(subject, node, distance[node], found);
    }
    let forest = descend(subject, roots, distance);
    if subject.nodes().any(|node| !forest.spans(node) && subject.fathers[node].is_some()) {
        check_cycles(subject, &forest, found);
    }
    forest
}

/// The roots, and each node's distance from its root by breadth-first search.
fn reach(subject: &Subject, found: &mut Violations) -> (Vec<usize>, Vec<u32>) {
    let mut roots = Vec::new();
    let mut distance = vec![OUTSIDE; subject.graph.node_count()];
    let is_root = |&node: &usize| subject.root.map_or(subject.fathers[node].is_none(), |root| root == node);
    let mut queue = std::collections::VecDeque::new();
    for root in subject.nodes().filter(is_root).filter(|&node| !subject.damage.is_down(node)) {
        // A second root in one component is then reported as a node with no father.
        if distance[root] != OUTSIDE {
            continue;
        }
        roots.push(root);
        distance[root] = 0;
        queue.push_back(root);
        while let Some(node) = queue.pop_front() {
            for other in subject.neighbors(node) {
                if distance[other] == OUTSIDE {
                    distance[other] = distance[node] + 1;
                    queue.push_back(other);
                }
            }
        }
    }
    let is_stranded = |&node: &usize| distance[node] == OUTSIDE && !subject.damage.is_down(node);
    if let (None, Some(node)) = (subject.root, subject.nodes().find(is_stranded)) {
        found.add(Kind::NoRoot, format_args!("the component of node {} has no root", subject.id(node)));
    }
    (roots, distance)
}

fn check_pointer(subject: &Subject, node: usize, distance: u32, found: &mut Violations) {
    let id = subject.id(node);
    let in_tree = subject.outputs.map(|outputs| outputs[node].in_tree);
    let father = subject.fathers[node];
    let (kind, what) = match (distance, father) {
        (OUTSIDE, None) if in_tree != Some(true) => return,
        (OUTSIDE, _) => {
            (Kind::CutOff, format!("node {id} is cut off from the root, but claims a place in the tree"))
        }
        (0, Some(father)) => {
            (Kind::RootHasFather, format!("the root {id} has a father, {}", subject.id(father)))
        }
        (1.., None) => (
            Kind::Missing,
            format!("node {id} is missing from the tree: the root can reach it, but it has no father"),
        ),
        (_, Some(father)) if !subject.neighbors(node).any(|other| other == father) => {
            (Kind::NoLink, format!("node {id} has father {}, but no link joins them", subject.id(father)))
        }
        _ if in_tree == Some(false) => {
            (Kind::Unaware, format!("node {id} does not know that it is in the tree"))
        }
        _ => return,
    };
    found.add(kind, format_args!("{what}")).at_node(node);
    if let Some(father) = father.filter(|_| kind != Kind::Unaware) {
        found.at_link(node, father);
    }
}

/// Walks down from the roots, over links that are up.
fn descend(subject: &Subject, roots: Vec<usize>, distance: Vec<u32>) -> Forest {
    let n = subject.graph.node_count();
    let mut place = vec![OUTSIDE; n];
    let mut size = vec![1; n];
    let mut depth = vec![0; n];
    let mut preorder = Vec::with_capacity(n);
    let mut stack = roots.iter().rev().copied().collect::<Vec<_>>();
    while let Some(node) = stack.pop() {
        place[node] = preorder.len() as u32;
        preorder.push(node as u32);
        let first = stack.len();
        // A root that has a father would lead round and round.
        let is_child = |&other: &usize| subject.fathers[other] == Some(node) && distance[other] > 0;
        for child in subject.neighbors(node).filter(is_child) {
            depth[child] = depth[node] + 1;
            stack.push(child);
        }
        stack[first..].reverse();
    }
    for node in preorder.iter().rev().map(|&node| node as usize) {
        if let Some(father) = subject.fathers[node].filter(|_| depth[node] > 0) {
            size[father] += size[node];
        }
    }
    Forest { roots, preorder, place, size, depth, distance }
}

/// Walks up from each node outside the tree, and stops where any walk has been. A walk that meets
/// itself has found a cycle. A root's father and a node that is its own are named elsewhere.
fn check_cycles(subject: &Subject, forest: &Forest, found: &mut Violations) {
    let father = |node: usize| subject.fathers[node].filter(|&up| up != node && !forest.spans(up));
    let upward = |from| std::iter::successors(Some(from), |&node| father(node));
    let mut walked_from = vec![None; subject.graph.node_count()];
    for start in subject.nodes().filter(|&node| !forest.spans(node)) {
        let mut next = Some(start);
        while let Some(node) = next.filter(|&node| walked_from[node].is_none()) {
            walked_from[node] = Some(start);
            next = father(node);
        }
        let Some(first) = next.filter(|&node| walked_from[node] == Some(start)) else { continue };
        let rest = upward(first).skip(1).take_while(|&node| node != first);
        let cycle: Vec<_> = [first].into_iter().chain(rest).chain([first]).collect();
        let ids = list(cycle.iter().map(|&node| subject.id(node)), " → ");
        found.add(Kind::Cycle, format_args!("the father pointers form a cycle: {ids}"));
        for ends in cycle.windows(2) {
            found.at_node(ends[0]).at_link(ends[0], ends[1]);
        }
    }
}

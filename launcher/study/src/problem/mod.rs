//! The problems that an algorithm may solve, one in each file. A problem checks a result and describes it.
//!
//! The checks share no code with the algorithms, use no recursion, and name the node or link at fault.
//! `forest` checks that the father pointers span what they must. A problem then checks as much of the tree
//! as hangs from the root, so that one violation hides no other.

mod any;
mod bfs;
mod blocks;
mod components;
mod dfs;
mod forest;
mod marks;
mod minimum;
mod printed;
mod roles;
#[cfg(test)]
mod tests;
mod violations;

pub use blocks::WeakPoints;
pub use forest::Forest;
pub use printed::verify_answer;
use serde_json::{Map, Value};
use spanlab_proto::model::{self, Facts, NodeOutput, TreeKind};
use spanlab_proto::{ALGORITHMS, Damage, Graph, Id};
pub use violations::{Culprits, Kind, Violations};

use spanlab_formats::topology::Topology;
use spanlab_formats::words::printable;

/// Further fields of an object in the JSON report.
pub type Fields = Map<String, Value>;

pub trait Problem: Sync {
    /// What to call a right tree, as in "the father pointers form a BFS tree".
    fn tree_name(&self, demand: Demand) -> &'static str;

    /// Adds what is wrong, beyond what `found` already holds against the father pointers.
    fn check(&self, subject: &Subject, forest: &Forest, found: &mut Violations);

    /// Adds the facts that only this problem's formulas use.
    fn measure(&self, _subject: &Subject, _forest: &Forest, _facts: &mut Facts) {}

    /// What the nodes found besides the tree, as lines for people.
    fn describe(&self, _topology: &Topology, _outputs: &[NodeOutput]) -> String {
        String::new()
    }

    /// The same for programs.
    fn report_fields(&self, _graph: &Graph, _outputs: &[NodeOutput]) -> Fields {
        Fields::new()
    }

    /// What one node found.
    fn node_fields(&self, _graph: &Graph, _node: usize, _output: &NodeOutput) -> Fields {
        Fields::new()
    }
}

const fn find(problem: model::Problem) -> Option<&'static dyn Problem> {
    Some(match problem {
        model::Problem::Tree(TreeKind::Dfs) => &dfs::DfsTree,
        model::Problem::Tree(TreeKind::Bfs) => &bfs::BfsTree,
        model::Problem::Tree(TreeKind::Minimum) => &minimum::MinimumTree,
        model::Problem::Tree(TreeKind::Any) => &any::AnyTree,
        model::Problem::MarkedDfs => &marks::MarkedDfs,
        model::Problem::Blocks => &blocks::Blocks,
        model::Problem::PortRoles => &roles::PortRoles,
        model::Problem::StrongComponents => &components::StrongComponents,
        _ => return None,
    })
}

// That enum may grow, so the match cannot be complete. This fails the build in its place.
const _: () = {
    let mut at = 0;
    while at < ALGORITHMS.len() {
        assert!(find(ALGORITHMS[at].about().problem).is_some(), "an algorithm's problem has no check");
        at += 1;
    }
};

/// The check and the words for a problem that an algorithm names.
pub fn of(problem: model::Problem) -> &'static dyn Problem {
    find(problem).expect("every algorithm's problem has a check")
}

/// A claimed result, and what it is meant to be.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub graph: &'a Graph,
    pub damage: &'a Damage,
    /// `None` if each component elects its own.
    pub root: Option<usize>,
    pub problem: model::Problem,
    pub demand: Demand,
    /// By node.
    pub fathers: &'a [Option<usize>],
    /// By node: the rest of what the nodes of a run said. All that they know must be right.
    pub outputs: Option<&'a [NodeOutput]>,
}

pub struct Verdict {
    /// Empty if the result is right.
    pub violations: Vec<String>,
    /// Each way in which it is not.
    pub kinds: Vec<Kind>,
    /// The tree, if the pointers form one, even of the wrong kind.
    pub forest: Option<Forest>,
    pub culprits: Culprits,
}

/// Which trees of a kind are right.
#[derive(Clone, Copy, PartialEq)]
pub enum Demand {
    /// Only what our own algorithms promise: ids break ties in a minimum tree, a run's DFS tree is the
    /// first, and each node of a run's BFS tree knows its layer.
    Exact,
    /// Any DFS tree, and any tree of least weight. A node need not give its layer.
    AnyOfKind,
}

impl Subject<'_> {
    fn nodes(&self) -> std::ops::Range<usize> {
        0..self.graph.node_count()
    }

    fn id(&self, node: usize) -> &Id {
        self.graph.id(node)
    }

    pub fn neighbors(&self, node: usize) -> impl Iterator<Item = usize> {
        self.damage.neighbors(self.graph, node)
    }

    /// Each node's output, in a run.
    fn outputs(&self) -> impl Iterator<Item = (usize, &NodeOutput)> {
        self.outputs.unwrap_or_default().iter().enumerate()
    }
}

pub fn verify(subject: &Subject) -> Verdict {
    let mut found = Violations::default();
    check_bound(subject, &mut found);
    let known = found.total();
    let forest = forest::check(subject, &mut found);
    let is_whole = found.total() == known;
    of(subject.problem).check(subject, &forest, &mut found);
    if let Some(outputs) = subject.outputs {
        check_children(subject, outputs, &mut found);
    }
    let kinds = found.kinds();
    let (violations, culprits) = found.finish();
    Verdict { violations, kinds, forest: is_whole.then_some(forest), culprits }
}

fn check_bound(subject: &Subject, found: &mut Violations) {
    let overflow =
        subject.outputs().find_map(|(node, output)| Some((node, output.values().bound_too_small?)));
    let Some((node, bound)) = overflow else { return };
    let id = subject.id(node);
    let n = subject.graph.node_count();
    found.at_node(node).add(
        Kind::BoundTooSmall,
        format_args!("the bound N = {bound} is too small: node {id} lies deeper. N = {n} is always enough"),
    );
}

fn check_children(subject: &Subject, outputs: &[NodeOutput], found: &mut Violations) {
    let graph = subject.graph;
    let mut is_listed = vec![false; graph.node_count()];
    for (node, output) in outputs.iter().enumerate() {
        for child in output.children.iter().flatten().map(|&port| graph.neighbor(node, port)) {
            if subject.fathers[child] != Some(node) || std::mem::replace(&mut is_listed[child], true) {
                let id = graph.id(node);
                let child = graph.id(child);
                found
                    .add(Kind::WrongChild, format_args!("node {id} wrongly lists {child} as a child"))
                    .at_node(node);
            }
        }
    }
    for (child, father) in subject.fathers.iter().enumerate().filter(|&(child, _)| !is_listed[child]) {
        if let Some(father) =
            father.filter(|&father| outputs.get(father).is_some_and(|own| own.children.is_some()))
        {
            let id = graph.id(father);
            let child = graph.id(child);
            found
                .add(Kind::UnlistedChild, format_args!("node {id} does not list its child {child}"))
                .at_node(father);
        }
    }
}

/// A node's id, with its label if that says more.
pub fn node_name(topology: &Topology, node: usize) -> String {
    let id = topology.graph.id(node);
    match topology.label(node).filter(|&label| label != id.as_str()) {
        Some(label) => format!("{id} ({})", printable(label)),
        None => id.to_string(),
    }
}

/// One field, which has for each neighbor what the node holds of that port.
fn by_neighbor<T>(
    name: &str,
    graph: &Graph,
    node: usize,
    by_port: &[Option<T>],
    show: fn(&T) -> Value,
) -> Fields {
    let mut values = Fields::new();
    for (other, value) in graph.neighbors(node).zip(by_port) {
        if let Some(value) = value {
            values.insert(graph.id(other).to_string(), show(value));
        }
    }
    Fields::from_iter([(name.into(), values.into())])
}

/// The nodes from `a` to `b`, which lie in one tree.
fn path_between(
    fathers: &[Option<usize>],
    depth: impl Fn(usize) -> u32,
    mut a: usize,
    mut b: usize,
) -> Vec<usize> {
    let mut up = Vec::new();
    let mut down = Vec::new();
    while a != b {
        let (lower, side) = if depth(a) >= depth(b) { (&mut a, &mut up) } else { (&mut b, &mut down) };
        side.push(*lower);
        *lower = fathers[*lower].expect("only the root has no father, and no node is above it");
    }
    up.into_iter().chain([a]).chain(down.into_iter().rev()).collect()
}

/// The find of a union-find, with path halving.
fn find_leader(leader: &mut [usize], mut member: usize) -> usize {
    while leader[member] != member {
        leader[member] = leader[leader[member]];
        member = leader[member];
    }
    member
}

//! Checks gathered father pointers against the graph. It shares no code with the algorithms, uses
//! no recursion, and names the node or link at fault.
//!
//! `forest` checks that the pointers span what they must; the others check each kind of tree, on as
//! much of it as hangs from the root, so that one violation hides no other.

mod answer;
mod bfs;
mod blocks;
mod breach;
mod claims;
mod components;
mod dfs;
mod forest;
mod minimum;
mod roles;
mod run;
#[cfg(test)]
mod tests;
mod violations;

pub(crate) use answer::verify_answer;
pub(crate) use breach::{Breach, Symptom};
pub(crate) use claims::{Costs, Measures, relation_name};
pub(crate) use components::directed_cycle;
pub(crate) use forest::Forest;
pub(crate) use run::{Ending, Evidence, Judgement, Specification, Timeline};
use spanlab_proto::{Damage, Detail, Goal, Graph, Id, Output, TreeKind};
pub(crate) use violations::Culprits;
use violations::{Kind, Violations};

/// A claimed tree, and what it is meant to be.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) damage: &'a Damage,
    /// `None` if each component elects its own.
    pub(crate) root: Option<usize>,
    pub(crate) kind: TreeKind,
    /// By node.
    pub(crate) fathers: &'a [Option<usize>],
    /// By node: the rest of what the nodes of a run said. All that they know must be right.
    pub(crate) outputs: Option<&'a [Output]>,
}

pub(crate) struct Verdict {
    /// Empty if the tree is valid.
    pub(crate) violations: Vec<String>,
    /// Each way in which it is not.
    kinds: Vec<Kind>,
    /// The tree, if the pointers form one, even of the wrong kind.
    pub(crate) forest: Option<Forest>,
    pub(crate) culprits: Culprits,
}

/// Whether only the tree that our own algorithms promise will do.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Demand {
    Exact,
    AnyOfKind,
}

impl Subject<'_> {
    fn nodes(&self) -> std::ops::Range<usize> {
        0..self.graph.node_count()
    }

    fn id(&self, node: usize) -> &Id {
        self.graph.id(node)
    }

    fn neighbors(&self, node: usize) -> impl Iterator<Item = usize> {
        self.damage.neighbors(self.graph, node)
    }

    /// Each node's detail, in a run.
    fn details(&self) -> impl Iterator<Item = (usize, &Detail)> {
        let outputs = self.outputs.unwrap_or_default().iter().enumerate();
        outputs.filter_map(|(node, output)| Some((node, output.detail.as_deref()?)))
    }
}

/// Holds a tree to what [`TreeKind`] promises: ids break ties in a minimum tree, a run's DFS tree is
/// the first, and each node of a run's BFS tree knows its layer.
#[cfg(test)]
pub(crate) fn verify(subject: &Subject) -> Verdict {
    judge(subject, Demand::Exact, Goal::Tree)
}

/// For someone else's program: any DFS tree will do, and any tree of least weight. A node need not
/// give its layer, but all that it does give must be right.
pub(crate) fn verify_any(subject: &Subject) -> Verdict {
    judge(subject, Demand::AnyOfKind, Goal::Tree)
}

fn judge(subject: &Subject, demand: Demand, goal: Goal) -> Verdict {
    let mut found = Violations::default();
    if let Some((node, Detail::BoundTooSmall(bound))) =
        subject.details().find(|(_, detail)| matches!(detail, Detail::BoundTooSmall(_)))
    {
        let (id, n) = (subject.id(node), subject.graph.node_count());
        found.at_node(node).add(
            Kind::BoundTooSmall,
            format_args!(
                "the bound N = {bound} is too small: node {id} lies deeper. N = {n} is always enough"
            ),
        );
    }
    let known = found.total();
    let forest = forest::check(subject, &mut found);
    let is_whole = found.total() == known;
    match subject.kind {
        TreeKind::Dfs => dfs::check(subject, &forest, demand, &mut found),
        TreeKind::Bfs => bfs::check(subject, &forest, demand, &mut found),
        // A part of a tree cannot show which links belong in the whole, only which are too heavy.
        TreeKind::Minimum if !is_whole => minimum::check(subject, &forest, Demand::AnyOfKind, &mut found),
        TreeKind::Minimum => minimum::check(subject, &forest, demand, &mut found),
        TreeKind::Any => {}
    }
    match goal {
        _ if found.total() > 0 => {}
        Goal::PortRoles => roles::check(subject, &forest, &mut found),
        Goal::StrongComponents => components::check(subject, &forest, &mut found),
        _ => {}
    }
    if let Some(outputs) = subject.outputs {
        check_children(subject, outputs, &mut found);
    }
    let kinds = found.kinds();
    let (violations, culprits) = found.finish();
    Verdict { violations, kinds, forest: is_whole.then_some(forest), culprits }
}

fn check_children(subject: &Subject, outputs: &[Output], found: &mut Violations) {
    let (graph, mut is_listed) = (subject.graph, vec![false; subject.graph.node_count()]);
    for (node, output) in outputs.iter().enumerate() {
        for child in output.children.iter().flatten().map(|&port| graph.neighbor(node, port)) {
            if subject.fathers[child] != Some(node) || std::mem::replace(&mut is_listed[child], true) {
                let (id, child) = (graph.id(node), graph.id(child));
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
            let (id, child) = (graph.id(father), graph.id(child));
            found
                .add(Kind::UnlistedChild, format_args!("node {id} does not list its child {child}"))
                .at_node(father);
        }
    }
}

/// The nodes from `a` to `b`, which lie in one tree.
fn path_between(
    fathers: &[Option<usize>],
    depth: impl Fn(usize) -> u32,
    mut a: usize,
    mut b: usize,
) -> Vec<usize> {
    let (mut up, mut down) = (Vec::new(), Vec::new());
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

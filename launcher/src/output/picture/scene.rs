//! What a still picture shows, whatever its format.

use spanlab_proto::{Damage, TreeKind};

use crate::input::topology::Topology;
use crate::terminal::words::{count, list};
use spanlab_study::job::Job;
use spanlab_study::outcome::Outcome;
use spanlab_study::problem::Culprits;
use spanlab_study::problem::WeakPoints;
use spanlab_study::report::check::Checked;
use spanlab_study::report::text;

pub(super) struct Scene<'a> {
    pub(super) topology: &'a Topology,
    pub(super) title: String,
    pub(super) captions: Vec<String>,
    pub(super) shows_weights: bool,
    /// `None` for a topology that has not been run.
    pub(super) tree: Option<Tree<'a>>,
    weak: WeakPoints,
}

/// The father pointers, right or wrong.
pub(super) struct Tree<'a> {
    /// By node.
    fathers: &'a [Option<usize>],
    is_root: Vec<bool>,
    damage: &'a Damage,
    culprits: &'a Culprits,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum NodeLook {
    Root,
    InTree,
    Outside,
    Down,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum LinkLook {
    /// Which of its two ends is the father.
    Tree(usize),
    Spare,
    /// It is cut, or one end is down.
    Down,
}

fn weak_captions(weak: &WeakPoints, topology: &Topology) -> [String; 2] {
    let unique = topology.unique_labels();
    let name = |node: usize| match topology.label(node) {
        Some(label) if unique.contains_key(label) => label.to_owned(),
        Some(label) => format!("{} ({label})", topology.graph.id(node)),
        None => topology.graph.id(node).to_string(),
    };
    let caption = |thing: &str, names: Vec<String>| match names.len() {
        0 => format!("No single {thing} would split the network."),
        1 => format!("Losing this {thing} would split the network: {}.", names[0]),
        _ => format!("Losing any one of these {thing}s would split the network: {}.", list(names, "; ")),
    };
    [
        caption("node", weak.nodes.iter().map(|&node| name(node)).collect()),
        caption("link", weak.links.iter().map(|ends| ends.map(name).join(" – ")).collect()),
    ]
}

/// Weights would only mislead beside a tree that takes no notice of them.
pub(crate) fn shows_weights(job: &Job) -> bool {
    job.topology.graph.is_weighted() && job.algorithm.is_weighted()
}

fn size(topology: &Topology) -> String {
    format!("{}, {}", count(topology.graph.node_count(), "node"), count(topology.graph.links().len(), "link"))
}

impl<'a> Scene<'a> {
    pub(super) fn bare(topology: &'a Topology) -> Self {
        Scene {
            topology,
            title: topology.name.clone(),
            captions: vec![size(topology)],
            shows_weights: topology.graph.is_weighted(),
            tree: None,
            weak: WeakPoints::default(),
        }
    }

    pub(super) fn of(outcome: &'a Outcome) -> Self {
        let job = outcome.job;
        let topology = &outcome.job.topology;
        let phase = outcome.last();
        let faults = outcome.phases.iter().filter_map(|phase| phase.cause(&topology.graph));
        let cost = match list(faults, ", ") {
            faults if faults.is_empty() => format!(", {}", count(phase.gathered.messages.total(), "message")),
            faults => format!("; after {faults}"),
        };
        let mut captions = vec![format!("{}{cost}.", size(topology))];
        captions.extend(text::verdict(outcome, phase).lines().map(|line| line.trim().to_owned()));
        let weak = outcome.weak_points();
        captions.extend(weak.iter().flat_map(|weak| weak_captions(weak, topology)));
        Scene {
            topology,
            title: format!("{} on {}", job.entry.full_name(), topology.name),
            captions,
            shows_weights: shows_weights(job),
            tree: Some(Tree {
                fathers: &phase.fathers,
                is_root: phase
                    .gathered
                    .outputs
                    .iter()
                    .map(|own| own.in_tree && own.father.is_none())
                    .collect(),
                damage: phase.damage(),
                culprits: &phase.verdict.culprits,
            }),
            weak: weak.unwrap_or_default(),
        }
    }

    pub(super) fn of_check(checked: &'a Checked, file: &str) -> Self {
        let topology = checked.topology;
        let answer = checked.answer;
        Scene {
            topology,
            title: format!("{file} as {} of {}", checked.tree_name(), topology.name),
            captions: checked.text().lines().map(|line| line.trim().to_owned()).collect(),
            shows_weights: topology.graph.is_weighted() && checked.kind == TreeKind::Minimum,
            tree: Some(Tree {
                fathers: &checked.fathers,
                is_root: (0..checked.fathers.len()).map(|node| node == answer.root).collect(),
                damage: &answer.damage,
                culprits: &checked.verdict.culprits,
            }),
            weak: WeakPoints::default(),
        }
    }

    pub(super) fn node(&self, node: usize) -> NodeLook {
        match &self.tree {
            None if node == self.topology.root => NodeLook::Root,
            Some(tree) if tree.damage.is_down(node) => NodeLook::Down,
            Some(tree) if tree.is_root[node] => NodeLook::Root,
            Some(tree) if tree.fathers[node].is_none() => NodeLook::Outside,
            _ => NodeLook::InTree,
        }
    }

    pub(super) fn ends(&self, link: usize) -> [usize; 2] {
        self.topology.graph.links()[link].map(|end| end as usize)
    }

    pub(super) fn link(&self, link: usize) -> LinkLook {
        let (Some(tree), [a, b]) = (&self.tree, self.ends(link)) else { return LinkLook::Spare };
        match tree.damage {
            _ if self.points_at(b, a) => LinkLook::Tree(0),
            _ if self.points_at(a, b) => LinkLook::Tree(1),
            damage if damage.is_cut(link) || damage.is_down(a) || damage.is_down(b) => LinkLook::Down,
            _ => LinkLook::Spare,
        }
    }

    pub(super) fn points_at(&self, node: usize, father: usize) -> bool {
        self.tree.as_ref().is_some_and(|tree| tree.fathers[node] == Some(father))
    }

    pub(super) fn is_wrong_node(&self, node: usize) -> bool {
        self.tree.as_ref().is_some_and(|tree| tree.culprits.nodes.binary_search(&node).is_ok())
    }

    pub(super) fn is_wrong_link(&self, link: usize) -> bool {
        let [a, b] = self.ends(link);
        self.tree
            .as_ref()
            .is_some_and(|tree| tree.culprits.links.binary_search(&[a.min(b), a.max(b)]).is_ok())
    }

    /// The pairs of nodes that the tree joins, and the graph does not.
    pub(super) fn false_links(&self) -> impl Iterator<Item = [usize; 2]> {
        let pairs = self.tree.iter().flat_map(|tree| tree.culprits.links.iter().copied());
        pairs.filter(|&[a, b]| self.topology.graph.port_to(a, b).is_none())
    }

    pub(super) fn is_cut_node(&self, node: usize) -> bool {
        self.weak.nodes.binary_search(&node).is_ok()
    }

    pub(super) fn is_bridge(&self, link: usize) -> bool {
        let [a, b] = self.ends(link);
        self.weak.links.binary_search(&[a.min(b), a.max(b)]).is_ok()
    }
}

/// Replaces what no XML document may hold, and what would break a line.
pub(super) fn legible(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

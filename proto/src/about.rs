//! What is said about an algorithm: its paper, its kind of tree and its claims.

use serde::{Deserialize, Serialize};

use crate::Tally;

/// An algorithm's entry in `launcher algorithms`.
#[derive(Clone, Copy, Debug)]
pub struct About {
    /// Its name in configs and on the command line.
    pub name: &'static str,
    /// Authors, title and year.
    pub paper: &'static str,
    /// What the verifier must find.
    pub tree: TreeKind,
    /// The bound on messages, for people.
    pub messages: &'static str,
    /// The bound on time, for people.
    pub time: &'static str,
    /// Whether it recovers from any state and never terminates.
    pub stabilizing: bool,
    /// Whether each component elects its own root.
    pub elects_root: bool,
    /// Whether it also finds the cut nodes, bridges and blocks.
    pub finds_blocks: bool,
    /// How many strip depths a user may give.
    pub strip_levels: usize,
    /// Holds the paper's formulas against a run.
    pub claims: fn(&Facts) -> Vec<Claim>,
}

impl About {
    /// The common case, to be completed with `..About::ONE_SHOT`.
    pub(crate) const ONE_SHOT: About = About {
        name: "",
        paper: "",
        tree: TreeKind::Any,
        messages: "",
        time: "",
        stabilizing: false,
        elects_root: false,
        finds_blocks: false,
        strip_levels: 0,
        claims: |_| Vec::new(),
    };
}

/// The kind of spanning tree that an algorithm promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TreeKind {
    /// The first DFS tree: the one that trying neighbors in port order gives.
    Dfs,
    /// A tree of shortest paths, with each node's layer.
    Bfs,
    /// The minimum spanning tree, with links ordered by (weight, smaller id, larger id).
    #[serde(rename = "mst", alias = "minimum")]
    Minimum,
    /// Any spanning tree.
    Any,
}

/// What was measured of a run, and of the root's component.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// Nodes.
    pub n: u64,
    /// Links.
    pub m: u64,
    /// ℓ: the tree's leaves, the root excepted.
    pub leaves: u64,
    /// n1: nodes of degree one, the root excepted.
    pub ends: u64,
    /// d: the distance from the root to the farthest node.
    pub depth: u64,
    /// Δ: the largest degree.
    pub max_degree: u64,
    /// The messages sent.
    pub messages: Tally,
    /// The time taken, if every message took one unit.
    pub unit_time: Option<u64>,
    /// The nodes' counters, combined, and the [`Figure`]s that are known.
    pub counters: Vec<(String, u64)>,
}

/// A quantity that only some formulas use, or that only some runs measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Figure {
    /// The time in the papers' measure: the longest that the same order of deliveries can take if no
    /// delay exceeds one unit.
    Rounds,
    /// N, if the run began with a fault or in a given state. It is absent after a clean start.
    RecoveryBound,
    /// 1 if nodes read each other's registers directly.
    SharedRegisters,
    /// The parameter of synchronizer γ.
    K,
    /// P: the last pulse of a synchronous BFS. It is 2d, or 2d + 1 if a link lies inside layer d.
    LastPulse,
    /// The sum over all nodes of the degree times the layer.
    DegreesByLayer,
    /// s: how many searches a directed DFS began.
    Searches,
    /// c: the strong components.
    Components,
    /// H: the sum of the heights of their subtrees.
    ComponentHeights,
    /// The bytes of the longest id.
    LongestId,
    /// The bytes of the largest message.
    LargestMessage,
    /// The bytes of the largest register, once the network has settled.
    LargestRegister,
}

impl Figure {
    fn name(self) -> &'static str {
        match self {
            Figure::Rounds => "(rounds)",
            Figure::RecoveryBound => "(N)",
            Figure::SharedRegisters => "(shared)",
            Figure::K => "(k)",
            Figure::LastPulse => "(P)",
            Figure::DegreesByLayer => "(degrees by layer)",
            Figure::Searches => "(s)",
            Figure::Components => "(c)",
            Figure::ComponentHeights => "(H)",
            Figure::LongestId => "(id)",
            Figure::LargestMessage => "(message)",
            Figure::LargestRegister => "(register)",
        }
    }
}

/// How a measurement must stand to its formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// Equal to it.
    Exactly,
    /// No more.
    AtMost,
    /// No less.
    AtLeast,
    /// No more, but the paper gives only an order of growth and the constant is ours.
    /// Exceeding it is shown, and fails no run.
    Order,
}

/// One formula of a paper, beside what a run measured.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    /// What is counted. A run's total is called `messages`, and its time `time units` under unit
    /// delays and `rounds` under any others.
    pub what: &'static str,
    /// How the two numbers must compare.
    pub relation: Relation,
    /// The formula, for people.
    pub formula: &'static str,
    /// Its value for this graph.
    pub expected: u64,
    /// The run's value.
    pub measured: u64,
}

impl Claim {
    /// Whether the run bears the claim out.
    pub fn holds(&self) -> bool {
        match self.relation {
            Relation::Exactly => self.measured == self.expected,
            Relation::AtMost | Relation::Order => self.measured <= self.expected,
            Relation::AtLeast => self.measured >= self.expected,
        }
    }
}

impl Facts {
    /// A claim about all messages.
    pub(crate) fn messages(&self, relation: Relation, formula: &'static str, expected: u64) -> Option<Claim> {
        Some(Claim { what: "messages", relation, formula, expected, measured: self.messages.total() })
    }

    /// A claim about time that is made only for unit delays.
    pub(crate) fn unit_time(
        &self,
        relation: Relation,
        formula: &'static str,
        expected: u64,
    ) -> Option<Claim> {
        self.unit_time.map(|measured| Claim { what: "time units", relation, formula, expected, measured })
    }

    /// A claim about time that holds for any delays of up to one unit. Shorter ones may beat an exact formula.
    pub(crate) fn time(&self, relation: Relation, formula: &'static str, expected: u64) -> Option<Claim> {
        let weaker = if relation == Relation::Exactly { Relation::AtMost } else { relation };
        self.unit_time(relation, formula, expected)
            .or_else(|| self.claim(Figure::Rounds, "rounds", weaker, formula, expected))
    }

    /// A claim about the size of messages.
    pub(crate) fn message_bytes(
        &self,
        relation: Relation,
        formula: &'static str,
        expected: u64,
    ) -> Option<Claim> {
        self.claim(Figure::LargestMessage, "largest message, bytes", relation, formula, expected)
    }

    /// A claim about a figure, if the run measured it.
    pub(crate) fn claim(
        &self,
        figure: Figure,
        what: &'static str,
        relation: Relation,
        formula: &'static str,
        expected: u64,
    ) -> Option<Claim> {
        self.figure(figure).map(|measured| Claim { what, relation, formula, expected, measured })
    }

    /// The messages of these kinds together.
    pub(crate) fn sent(&self, kinds: &[&str]) -> u64 {
        kinds.iter().map(|kind| self.messages.of(kind)).sum()
    }

    /// The counter of this name, if there is one. Of two, the later counts.
    pub(crate) fn counter(&self, name: &str) -> Option<u64> {
        self.counters.iter().rfind(|(known, _)| known == name).map(|&(_, value)| value)
    }

    /// Its value, if it is known.
    pub(crate) fn figure(&self, figure: Figure) -> Option<u64> {
        self.counter(figure.name())
    }

    /// Makes a figure known.
    pub fn set(&mut self, figure: Figure, value: u64) {
        self.counters.push((figure.name().into(), value));
    }
}

/// The claims that apply to this run.
pub(crate) fn claims<const N: usize>(all: [Option<Claim>; N]) -> Vec<Claim> {
    all.into_iter().flatten().collect()
}

//! A paper's formulas, and the facts of a run that they are held against.

use crate::{Options, Tally};

/// What was measured of a run, and of the root's component.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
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
    /// P: the last pulse of a synchronous BFS. It is 2d, or 2d + 1 if a link lies inside layer d.
    pub last_pulse: u64,
    /// The sum over all nodes of the degree times the layer.
    pub degrees_by_layer: u64,
    /// The bytes of the longest id.
    pub longest_id: u64,

    /// s: how many searches a directed DFS began.
    pub searches: u64,
    /// c: the strong components.
    pub components: u64,
    /// H: the sum of the heights of their subtrees.
    pub component_heights: u64,

    /// The messages sent.
    pub messages: Tally,
    /// The nodes' counters, combined.
    pub counters: Vec<(String, u64)>,
    /// N, if the run began with a fault or in a given state. `None` after a clean start.
    pub recovery_bound: Option<u64>,

    /// The time taken, if every message took one unit.
    pub unit_time: Option<u64>,
    /// The time in the papers' measure. Only the simulator knows this, and the next two.
    pub rounds: Option<u64>,
    /// The bytes of the largest message.
    pub largest_message: Option<u64>,
    /// The bytes of the largest register, once the network has settled.
    pub largest_register: Option<u64>,

    /// The variant of the algorithm. Its entry fills this in.
    pub(crate) options: Options,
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
    /// What is counted, as reports name it. Three of those names are constants of this type.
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
    /// All the messages of a run.
    pub const MESSAGES: &str = "messages";
    /// Its time, if every message took one unit.
    pub const TIME_UNITS: &str = "time units";
    /// Its time in the papers' measure, under any other delays.
    pub const ROUNDS: &str = "rounds";
    /// The counters that other claims need. This claim is made only to fail, when one is missing.
    pub(crate) const COUNTERS: &str = "counters reported";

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
        claim(Claim::MESSAGES, relation, formula, expected, Some(self.messages.total()))
    }

    /// A claim about time that is made only for unit delays.
    pub(crate) fn unit_time(
        &self,
        relation: Relation,
        formula: &'static str,
        expected: u64,
    ) -> Option<Claim> {
        claim(Claim::TIME_UNITS, relation, formula, expected, self.unit_time)
    }

    /// A claim about time that holds for any delays of up to one unit. Shorter ones may beat an exact formula.
    pub(crate) fn time(&self, relation: Relation, formula: &'static str, expected: u64) -> Option<Claim> {
        if self.unit_time.is_some() {
            return self.unit_time(relation, formula, expected);
        }
        let weaker = if relation == Relation::Exactly { Relation::AtMost } else { relation };
        claim(Claim::ROUNDS, weaker, formula, expected, self.rounds)
    }

    /// A claim about the size of messages.
    pub(crate) fn message_bytes(
        &self,
        relation: Relation,
        formula: &'static str,
        expected: u64,
    ) -> Option<Claim> {
        claim("largest message, bytes", relation, formula, expected, self.largest_message)
    }

    /// A claim about the size of registers.
    pub(crate) fn register_bytes(
        &self,
        relation: Relation,
        formula: &'static str,
        expected: u64,
    ) -> Option<Claim> {
        claim("largest register, bytes", relation, formula, expected, self.largest_register)
    }

    /// The messages of these kinds together.
    pub(crate) fn sent(&self, kinds: &[&str]) -> u64 {
        kinds.iter().map(|kind| self.messages.of(kind)).sum()
    }

    /// The counter of this name, if some node reported it.
    pub(crate) fn counter(&self, name: &str) -> Option<u64> {
        self.counters.iter().find(|(known, _)| known == name).map(|&(_, value)| value)
    }
}

/// `None` if this run could not measure it.
fn claim(
    what: &'static str,
    relation: Relation,
    formula: &'static str,
    expected: u64,
    measured: Option<u64>,
) -> Option<Claim> {
    Some(Claim { what, relation, formula, expected, measured: measured? })
}

/// The claims that apply to this run.
pub(crate) fn claims<const N: usize>(all: [Option<Claim>; N]) -> Vec<Claim> {
    all.into_iter().flatten().collect()
}

/// For claims that need the nodes' counters. If one of those is missing, a claim fails in their place.
pub(crate) fn counted(claims: Option<Vec<Claim>>) -> Vec<Claim> {
    let missing = Claim {
        what: Claim::COUNTERS,
        relation: Relation::Exactly,
        formula: "all",
        expected: 1,
        measured: 0,
    };
    claims.unwrap_or_else(|| vec![missing])
}

//! The quantities that the papers' formulas are written in.

use spanlab_proto::model::{Facts, NodeOutput};
use spanlab_proto::simulator::Simulator;
use spanlab_proto::{Relation, Tally};

use crate::problem::{Forest, Subject};

/// What only the simulator can measure of a phase.
#[derive(Clone, Copy, Debug)]
pub struct Measures {
    /// Its clock.
    pub time_units: f64,
    has_unit_delays: bool,
    /// The time in the papers' measure. It leaves out any wait with nothing in flight.
    pub rounds: u64,
    /// In bytes; 0 if there is none.
    pub largest_message: u64,
    pub largest_register: u64,
}

impl Measures {
    /// Of a network that has just come to rest.
    pub fn of(simulation: &Simulator, time_units: f64) -> Measures {
        let history = simulation.history();
        Measures {
            time_units,
            has_unit_delays: history.has_unit_delays,
            rounds: history.rounds,
            largest_message: history.largest_message as u64,
            largest_register: simulation.largest_register() as u64,
        }
    }
}

/// What a phase took.
#[derive(Clone, Copy)]
pub struct Costs<'a> {
    pub messages: &'a Tally,
    pub measures: Option<Measures>,
    /// N, unless the phase began in the clean state.
    pub recovery_bound: Option<u32>,
}

impl Costs<'_> {
    /// As if the delays could have been any, so that only the claims for any delays apply.
    pub fn under_any_delays(self) -> Self {
        let measures = self.measures.map(|measures| Measures { has_unit_delays: false, ..measures });
        Costs { measures, ..self }
    }
}

/// As the JSON report and a failed claim put it.
pub fn relation_name(relation: Relation) -> &'static str {
    match relation {
        Relation::Exactly => "exactly",
        Relation::AtMost => "at most",
        Relation::AtLeast => "at least",
        Relation::Order => "order",
    }
}

/// Measures a verified tree and its graph, and sets the run's costs beside them.
pub(super) fn measure(subject: &Subject, forest: &Forest, costs: Costs) -> Facts {
    let degree = |node| subject.neighbors(node).count() as u64;
    let layer = |node| u64::from(forest.distance(node));
    let mut facts = Facts::default();
    facts.leaves = forest.leaves() as u64;
    facts.messages = costs.messages.clone();
    facts.counters = NodeOutput::counters(subject.outputs.unwrap_or_default());
    let mut degrees = 0;
    for node in forest.nodes() {
        let degree = degree(node);
        degrees += degree;
        facts.n += 1;
        if degree == 1 && forest.depth(node) > 0 {
            facts.ends += 1;
        }
        facts.depth = facts.depth.max(layer(node));
        facts.max_degree = facts.max_degree.max(degree);
        facts.degrees_by_layer += degree * layer(node);
        facts.longest_id = facts.longest_id.max(subject.graph.id(node).as_str().len() as u64);
    }
    facts.m = degrees / 2;
    let is_last = |node| layer(node) == facts.depth;
    let has_peers = forest.nodes().any(|node| is_last(node) && subject.neighbors(node).any(is_last));
    facts.last_pulse = 2 * facts.depth + u64::from(has_peers);
    if let Some(bound) = costs.recovery_bound {
        facts.recovery_bound = Some(bound.into());
        // The nodes that are cut off take their time too.
        facts.max_degree = (0..subject.graph.node_count()).map(degree).max().unwrap_or(0);
    }
    if let Some(measures) = costs.measures {
        // After a fault the clock also counts the wait for a refresh, which is no part of the algorithm.
        if measures.has_unit_delays && costs.recovery_bound.is_none() {
            facts.unit_time = Some(measures.rounds);
        }
        facts.rounds = Some(measures.rounds);
        facts.largest_message = Some(measures.largest_message);
        facts.largest_register = Some(measures.largest_register);
    }
    facts
}

//! The quantities that the papers' formulas are written in.

use spanlab_proto::sim::Observed;
use spanlab_proto::{Facts, Figure, Output, Relation, Tally};

use super::{Forest, Subject};

/// What only the simulator can measure of a phase.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measures {
    /// Its clock.
    pub(crate) time_units: f64,
    has_unit_delays: bool,
    /// The time in the papers' measure. It leaves out any wait with nothing in flight.
    pub(crate) rounds: u64,
    /// In bytes; 0 if there is none.
    pub(crate) largest_message: u64,
    pub(crate) largest_register: u64,
}

impl Measures {
    /// Of a network that has just come to rest.
    pub(crate) fn of(simulation: &dyn Observed, time_units: f64) -> Measures {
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
pub(crate) struct Costs<'a> {
    pub(crate) messages: &'a Tally,
    pub(crate) measures: Option<Measures>,
    /// N, unless the phase began in the clean state.
    pub(crate) recovery_bound: Option<u32>,
}

impl Costs<'_> {
    /// As if the delays could have been any, so that only the claims for any delays apply.
    pub(crate) fn under_any_delays(self) -> Self {
        let measures = self.measures.map(|measures| Measures { has_unit_delays: false, ..measures });
        Costs { measures, ..self }
    }
}

/// As the JSON report and a failed claim put it.
pub(crate) fn relation_name(relation: Relation) -> &'static str {
    match relation {
        Relation::Exactly => "exactly",
        Relation::AtMost => "at most",
        Relation::AtLeast => "at least",
        Relation::Order => "order",
    }
}

/// Measures a verified tree and its graph, and sets the run's costs beside them.
pub(super) fn facts(subject: &Subject, forest: &Forest, costs: Costs) -> Facts {
    let mut facts = Facts {
        leaves: forest.leaves() as u64,
        messages: costs.messages.clone(),
        counters: Output::counters(subject.outputs.unwrap_or_default()),
        ..Facts::default()
    };
    let (mut degrees_by_layer, mut longest_id, mut last_pulse) = (0, 0, 0);
    for node in forest.nodes() {
        let (degree, layer) = (subject.neighbors(node).count() as u64, u64::from(forest.distance(node)));
        facts.n += 1;
        facts.m += degree;
        facts.ends += u64::from(degree == 1 && forest.depth(node) > 0);
        facts.depth = facts.depth.max(layer);
        facts.max_degree = facts.max_degree.max(degree);
        degrees_by_layer += degree * layer;
        longest_id = longest_id.max(subject.id(node).as_str().len() as u64);
    }
    for node in forest.nodes().filter(|&node| u64::from(forest.distance(node)) == facts.depth) {
        let has_peer = subject.neighbors(node).any(|other| forest.distance(other) == forest.distance(node));
        last_pulse = last_pulse.max(2 * facts.depth + u64::from(has_peer));
    }
    facts.m /= 2;
    facts.set(Figure::DegreesByLayer, degrees_by_layer);
    facts.set(Figure::LastPulse, last_pulse);
    facts.set(Figure::LongestId, longest_id);
    if let Some(bound) = costs.recovery_bound {
        facts.set(Figure::RecoveryBound, bound.into());
        // The nodes that are cut off take their time too.
        facts.max_degree =
            subject.nodes().map(|node| subject.neighbors(node).count() as u64).max().unwrap_or(0);
    }
    if let Some(measures) = costs.measures {
        // After a fault the clock also counts the wait for a refresh, which is no part of the algorithm.
        facts.unit_time =
            (measures.has_unit_delays && costs.recovery_bound.is_none()).then_some(measures.rounds);
        facts.set(Figure::Rounds, measures.rounds);
        facts.set(Figure::LargestMessage, measures.largest_message);
        facts.set(Figure::LargestRegister, measures.largest_register);
    }
    facts
}

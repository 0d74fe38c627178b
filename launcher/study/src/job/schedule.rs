//! What decides a simulated run, and how reports name it.

use serde::Serialize;
use spanlab_proto::simulator::Setup;
use spanlab_proto::{Graph, Id};

/// With the graph and the algorithm, this repeats a run.
#[derive(Clone, Debug, Default)]
pub struct Simulated {
    /// Its root and its constants are the job's to fill in.
    pub setup: Setup,
    /// Nodes that do not begin clean, with their registers as the user spelled them.
    pub registers: Vec<(usize, String)>,
}

/// As reports, traces and pages name a simulated run.
#[derive(Serialize)]
pub struct Named<'g> {
    pub schedule: &'static str,
    pub seed: u64,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unordered: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub delays: Vec<(&'g Id, &'g Id, f64)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub registers: Vec<(&'g Id, String)>,
}

impl Simulated {
    pub fn named<'g>(&self, graph: &'g Graph) -> Named<'g> {
        let Simulated { setup, registers } = self;
        let delay = |&(link, units): &(usize, f64)| {
            let [a, b] = graph.links()[link].map(|end| graph.id(end as usize));
            (a, b, units)
        };
        let delays = setup.delays.iter().map(delay).collect();
        Named {
            schedule: setup.schedule.name(),
            seed: setup.seed,
            unordered: setup.unordered,
            delays,
            registers: registers.iter().map(|(node, text)| (graph.id(*node), text.clone())).collect(),
        }
    }
}

impl Named<'_> {
    /// As further keys of a JSON object.
    pub fn add_to(&self, object: &mut serde_json::Value) {
        if let (Some(object), serde_json::Value::Object(keys)) =
            (object.as_object_mut(), serde_json::json!(self))
        {
            object.extend(keys);
        }
    }
}

/// `schedule pct, seed 7, unordered`.
impl std::fmt::Display for Named<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "schedule {}, seed {}{}",
            self.schedule,
            self.seed,
            if self.unordered { ", unordered" } else { "" }
        )?;
        self.delays.iter().try_for_each(|(a, b, units)| write!(f, ", delay {a} {b} {units}"))?;
        self.registers.iter().try_for_each(|(node, path)| write!(f, ", register {node} {path}"))
    }
}

//! The JSON report. Other programs read it, so a field may be added but never changed or removed.

use serde::ser::SerializeSeq;
use serde::{Serialize, Serializer};
use spanlab_proto::model::NodeOutput;
use spanlab_proto::{Claim, Damage, Graph, Id, Tally};

use crate::job::{Named, options};
use crate::judge::{Measures, relation_name};
use crate::monitor::Monitor;
use crate::outcome::{Outcome, Playback, Record};
use crate::problem::{self, Fields, Problem};
use spanlab_formats::words::next_of;

const FORMAT: u32 = 1;

#[derive(Serialize)]
pub struct Report<'a> {
    format: u32,
    algorithm: &'static str,
    #[serde(skip_serializing_if = "String::is_empty")]
    options: String,
    backend: &'static str,
    #[serde(flatten)]
    schedule: Option<Named<'a>>,
    root: &'a Id,
    #[serde(skip_serializing_if = "Option::is_none")]
    roots: Option<Vec<&'a Id>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    interrupted: bool,
    valid: bool,
    violations: Vec<String>,
    nodes: Nodes<'a>,
    messages: Messages,
    time_units: Option<serde_json::Number>,
    #[serde(flatten)]
    measures: Option<MeasuresRow>,
    claims: Vec<ClaimRow>,
    seconds: Seconds,
    #[serde(skip_serializing_if = "Option::is_none")]
    counters: Option<Map<String, u64>>,
    #[serde(flatten)]
    findings: Fields,
    #[serde(skip_serializing_if = "Option::is_none")]
    phases: Option<Phases<'a>>,
}

#[derive(Serialize)]
struct PhaseRow<'a> {
    fault: Option<String>,
    valid: bool,
    violations: &'a [String],
    nodes: Nodes<'a>,
    changed: Vec<&'a Id>,
    messages: Messages,
    time_units: Option<serde_json::Number>,
    #[serde(flatten)]
    measures: Option<MeasuresRow>,
    claims: Vec<ClaimRow>,
    seconds: Seconds,
}

#[derive(Serialize)]
struct MeasuresRow {
    rounds: u64,
    largest_message_bytes: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    largest_register_bytes: Option<u64>,
}

impl MeasuresRow {
    /// Of these phases together.
    fn of(phases: &[Record]) -> Option<MeasuresRow> {
        let all: Vec<Measures> = phases.iter().map(|phase| phase.measures).collect::<Option<_>>()?;
        Some(MeasuresRow {
            rounds: all.iter().map(|phase| phase.rounds).sum(),
            largest_message_bytes: all.iter().map(|phase| phase.largest_message).max()?,
            largest_register_bytes: all
                .iter()
                .map(|phase| phase.largest_register)
                .max()
                .filter(|&bytes| bytes > 0),
        })
    }
}

#[derive(Serialize)]
struct NodeRow<'a> {
    id: &'a Id,
    state: &'static str,
    father: Option<&'a Id>,
    children: Option<Vec<&'a Id>>,
    layer: Option<u32>,
    neighbors: Vec<&'a Id>,
    pid: Option<u32>,
    #[serde(flatten)]
    findings: Fields,
}

#[derive(Serialize)]
struct Messages {
    total: u64,
    by_kind: Map<String, u64>,
}

#[derive(Serialize)]
pub struct ClaimRow {
    what: &'static str,
    relation: &'static str,
    formula: &'static str,
    expected: u64,
    measured: u64,
    holds: bool,
}

#[derive(Serialize)]
struct Seconds {
    setup: f64,
    algorithm: f64,
    total: f64,
}

/// Pairs as an object, in their order.
struct Map<K, V>(Vec<(K, V)>);

impl<K: Serialize, V: Serialize> Serialize for Map<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

/// Written row by row, since there may be millions.
#[derive(Clone, Copy)]
struct Nodes<'a> {
    problem: &'static dyn Problem,
    graph: &'a Graph,
    outputs: &'a [NodeOutput],
    pids: &'a [Option<u32>],
    damage: &'a Damage,
}

impl Serialize for Nodes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq((0..self.graph.node_count()).map(|node| NodeRow::of(*self, node)))
    }
}

/// Written phase by phase, since the nodes of all would not fit in memory.
struct Phases<'a> {
    outcome: &'a Outcome<'a>,
    monitor: Option<&'a dyn Monitor>,
}

impl Serialize for Phases<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let outcome = self.outcome;
        let graph = &outcome.job.topology.graph;
        let stage = self.monitor.map(Monitor::stage);
        let mut rows = serializer.serialize_seq(None)?;
        let mut playback = Playback::of(outcome);
        let mut done = 0;
        while let Some(record) = playback.advance() {
            if let Some(stage) = &stage {
                stage.show(&next_of("reporting phase", done, outcome.phases.len()));
            }
            let Playback { outputs, pids, damage, .. } = &playback;
            let (messages, time_units, seconds) = costs(std::slice::from_ref(record));
            rows.serialize_element(&PhaseRow {
                fault: record.cause(graph),
                valid: record.is_valid(),
                violations: &record.violations,
                nodes: Nodes {
                    problem: problem::of(outcome.job.entry.about().problem),
                    graph,
                    outputs,
                    pids,
                    damage,
                },
                changed: record.new_fathers().map(|(node, _)| graph.id(node)).collect(),
                messages,
                time_units,
                measures: MeasuresRow::of(std::slice::from_ref(record)),
                claims: record.claims.iter().map(ClaimRow::of).collect(),
                seconds,
            })?;
            done += 1;
        }
        rows.end()
    }
}

impl<'a> NodeRow<'a> {
    fn of(Nodes { problem, graph, outputs, pids, damage }: Nodes<'a>, node: usize) -> Self {
        let NodeOutput { in_tree, father, children, layer, .. } = &outputs[node];
        let behind = |&port: &u32| graph.id(graph.neighbor(node, port));
        NodeRow {
            id: graph.id(node),
            state: if damage.is_down(node) {
                "down"
            } else if *in_tree {
                "in-tree"
            } else {
                "unreached"
            },
            father: father.as_ref().map(behind),
            children: children.as_ref().map(|children| children.iter().map(behind).collect()),
            layer: *layer,
            neighbors: damage.neighbors(graph, node).map(|other| graph.id(other)).collect(),
            pid: pids.get(node).copied().flatten(),
            findings: problem.node_fields(graph, node, &outputs[node]),
        }
    }
}

impl ClaimRow {
    pub fn of(claim: &Claim) -> ClaimRow {
        let Claim { what, relation, formula, expected, measured } = *claim;
        ClaimRow {
            what,
            relation: relation_name(relation),
            formula,
            expected,
            measured,
            holds: claim.holds(),
        }
    }
}

/// The costs of these phases, added up.
fn costs(phases: &[Record]) -> (Messages, Option<serde_json::Number>, Seconds) {
    let mut tally = Tally::default();
    for phase in phases {
        tally.add(&phase.messages);
    }
    let mut by_kind: Vec<_> = tally.by_kind().map(|(kind, count)| (kind.to_owned(), count)).collect();
    by_kind.sort();
    let time: Option<f64> = phases.iter().map(|phase| Some(phase.measures?.time_units)).sum();
    let number = |time: f64| {
        if time.fract() == 0.0 { Some((time as u64).into()) } else { serde_json::Number::from_f64(time) }
    };
    let seconds = |part: fn(&Record) -> std::time::Duration| {
        phases.iter().map(part).sum::<std::time::Duration>().as_micros() as f64 / 1e6
    };
    (
        Messages { total: tally.total(), by_kind: Map(by_kind) },
        time.and_then(number),
        Seconds {
            setup: seconds(|phase| phase.setup),
            algorithm: seconds(|phase| phase.algorithm),
            total: seconds(|phase| phase.total),
        },
    )
}

impl<'a> Report<'a> {
    /// A monitor is told how far the writing has come.
    pub fn of(outcome: &'a Outcome, monitor: Option<&'a dyn Monitor>) -> Self {
        let graph = &outcome.job.topology.graph;
        let about = outcome.job.entry.about();
        let last = outcome.last();
        let violations = outcome.phases.iter().flat_map(|phase| {
            let after = phase.cause(graph).map(|cause| format!("after {cause}: "));
            let after = after.unwrap_or_default();
            phase.violations.iter().map(move |violation| format!("{after}{violation}"))
        });
        let roots = last.verdict.forest.iter().flat_map(|forest| &forest.roots).map(|&root| graph.id(root));
        let (messages, time_units, seconds) = costs(&outcome.phases);
        let problem = problem::of(about.problem);
        Report {
            format: FORMAT,
            algorithm: about.name,
            options: options(outcome.job.entry),
            measures: MeasuresRow::of(&outcome.phases),
            backend: outcome.backend,
            schedule: outcome.job.schedule(),
            root: graph.id(outcome.root()),
            roots: (!about.model.knows_root).then(|| roots.collect()),
            interrupted: outcome.is_interrupted,
            valid: outcome.is_valid(),
            violations: violations.collect(),
            nodes: Nodes {
                problem,
                graph,
                outputs: &last.gathered.outputs,
                pids: &last.gathered.pids,
                damage: last.damage(),
            },
            messages,
            time_units,
            claims: outcome.claims().iter().map(ClaimRow::of).collect(),
            seconds,
            counters: Some(NodeOutput::counters(&last.gathered.outputs))
                .filter(|all| !all.is_empty())
                .map(Map),
            findings: problem.report_fields(graph, &last.gathered.outputs),
            phases: (outcome.phases.len() > 1 || outcome.is_interrupted)
                .then_some(Phases { outcome, monitor }),
        }
    }
}

//! The JSON report. Other programs read it, so a field may be added but never changed or removed.

use std::io::{IsTerminal, stdout};

use serde::ser::SerializeSeq;
use serde::{Serialize, Serializer};
use spanlab_proto::{Claim, Damage, Detail, EdgeKind, Goal, Graph, Id, Output, PortRole, Tally};

use crate::job::{Named, options};
use crate::session::{Outcome, Playback, Record};
use crate::terminal::progress::Progress;
use crate::terminal::words::next_of;
use crate::verify::{Measures, directed_cycle, relation_name};

const FORMAT: u32 = 1;

#[derive(Serialize)]
pub(super) struct Report<'a> {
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
    #[serde(skip_serializing_if = "Option::is_none")]
    cut_nodes: Option<Vec<&'a Id>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bridges: Option<Vec<[&'a Id; 2]>>,
    /// Null if the graph has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    cycle: Option<Option<Vec<&'a Id>>>,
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

/// What a node calls one of its links.
#[derive(Serialize)]
#[serde(untagged)]
enum Mark {
    Kind(EdgeKind),
    Role(&'static str),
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
    #[serde(skip_serializing_if = "Option::is_none")]
    edges: Option<Map<&'a Id, Mark>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    blocks: Option<Map<&'a Id, &'a Id>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    component: Option<Option<&'a str>>,
}

#[derive(Serialize)]
struct Messages {
    total: u64,
    by_kind: Map<String, u64>,
}

#[derive(Serialize)]
pub(crate) struct ClaimRow {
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
    goal: Goal,
    graph: &'a Graph,
    outputs: &'a [Output],
    pids: &'a [Option<u32>],
    damage: &'a Damage,
}

impl Serialize for Nodes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq((0..self.graph.node_count()).map(|node| NodeRow::of(*self, node)))
    }
}

/// Written phase by phase, since the nodes of all would not fit in memory.
struct Phases<'a>(&'a Outcome<'a>);

impl Serialize for Phases<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (graph, total) = (&self.0.job.topology.graph, self.0.phases.len());
        let (mut rows, mut playback, mut done) = (serializer.serialize_seq(None)?, Playback::of(self.0), 0);
        // On a terminal, the report is its own sign of life.
        let mut progress = (!stdout().is_terminal()).then(|| Progress::new(false));
        while let Some(record) = playback.advance() {
            progress.iter_mut().for_each(|progress| progress.show(&next_of("reporting phase", done, total)));
            let Playback { outputs, pids, damage, .. } = &playback;
            let (messages, time_units, seconds) = costs(std::slice::from_ref(record));
            rows.serialize_element(&PhaseRow {
                fault: record.cause(graph),
                valid: record.is_valid(),
                violations: &record.violations,
                nodes: Nodes { goal: self.0.job.entry.traits().goal, graph, outputs, pids, damage },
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

fn by_neighbor<'a, T, V>(
    graph: &'a Graph,
    node: usize,
    by_port: &'a [Option<T>],
    show: impl Fn(&'a T) -> V,
) -> Map<&'a Id, V> {
    let pairs = graph.neighbors(node).zip(by_port);
    Map(pairs.filter_map(|(other, value)| Some((graph.id(other), show(value.as_ref()?)))).collect())
}

impl<'a> NodeRow<'a> {
    fn of(Nodes { goal, graph, outputs, pids, damage }: Nodes<'a>, node: usize) -> Self {
        let Output { in_tree, father, children, layer, detail } = &outputs[node];
        let behind = |&port: &u32| graph.id(graph.neighbor(node, port));
        let mark = |&kind: &EdgeKind| match goal {
            Goal::PortRoles => Mark::Role(PortRole::of(kind).name()),
            _ => Mark::Kind(kind),
        };
        let (edges, blocks) = match detail.as_deref() {
            Some(Detail::Edges(kinds)) => (Some(by_neighbor(graph, node, kinds, mark)), None),
            Some(Detail::Blocks(blocks)) => {
                (None, Some(by_neighbor(graph, node, &blocks.names, |name| name)))
            }
            _ => (None, None),
        };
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
            edges,
            blocks,
            component: (goal == Goal::StrongComponents).then(|| outputs[node].component()),
        }
    }
}

impl ClaimRow {
    pub(crate) fn of(claim: &Claim) -> ClaimRow {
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
    phases.iter().for_each(|phase| tally.add(&phase.messages));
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
    pub(super) fn of(outcome: &'a Outcome) -> Self {
        let (graph, about, last) = (&outcome.job.topology.graph, &outcome.job.entry.about, outcome.last());
        let violations = outcome.phases.iter().flat_map(|phase| {
            let after = phase.cause(graph).map(|cause| format!("after {cause}: "));
            let after = after.unwrap_or_default();
            phase.violations.iter().map(move |violation| format!("{after}{violation}"))
        });
        let roots = last.verdict.forest.iter().flat_map(|forest| &forest.roots).map(|&root| graph.id(root));
        let (messages, time_units, seconds) = costs(&outcome.phases);
        let goal = outcome.job.entry.traits().goal;
        let cycle = || directed_cycle(graph, &last.gathered.outputs);
        Report {
            format: FORMAT,
            algorithm: about.name,
            options: options(outcome.job.entry),
            measures: MeasuresRow::of(&outcome.phases),
            cycle: (goal == Goal::StrongComponents)
                .then(|| cycle().map(|nodes| nodes.into_iter().map(|node| graph.id(node)).collect())),
            backend: outcome.backend,
            schedule: outcome.job.schedule(),
            root: graph.id(outcome.root()),
            roots: about.elects_root.then(|| roots.collect()),
            interrupted: outcome.is_interrupted,
            valid: outcome.is_valid(),
            violations: violations.collect(),
            nodes: Nodes {
                goal,
                graph,
                outputs: &last.gathered.outputs,
                pids: &last.gathered.pids,
                damage: last.damage(),
            },
            messages,
            time_units,
            claims: outcome.claims().iter().map(ClaimRow::of).collect(),
            seconds,
            counters: Some(Output::counters(&last.gathered.outputs)).filter(|all| !all.is_empty()).map(Map),
            cut_nodes: about.finds_blocks.then(|| last.cut_nodes().map(|node| graph.id(node)).collect()),
            bridges: about
                .finds_blocks
                .then(|| last.bridges(graph).map(|ends| ends.map(|end| graph.id(end))).collect()),
            phases: (outcome.phases.len() > 1 || outcome.is_interrupted).then_some(Phases(outcome)),
        }
    }
}

//! The trace as JSON, one event a line. Users store it and the page reads it, so a field may be
//! added but never changed or removed.

use serde::Serialize;
use serde_json::{Value, json};
use spanlab_proto::program::PRINTED;
use spanlab_proto::trace::{Cause, NodeView};
use spanlab_proto::{Fault, Graph, Id};

use super::json::ClaimRow;
use super::{text, with_options};
use crate::events::{Event, Notes, RunStep};
use crate::fault;
use crate::job::Job;
use crate::outcome::Outcome;

const FORMAT: u32 = 1;

#[derive(Serialize)]
struct StepLine<'a> {
    event: &'static str,
    node: &'a Id,
    time: f64,
    cause: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    received: Option<Received<'a>>,
    sent: Vec<Sent<'a>>,
    #[serde(flatten)]
    notes: &'a Notes,
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<State<'a>>,
}

#[derive(Serialize)]
struct Received<'a> {
    message: Option<u64>,
    from: &'a Id,
    kind: Option<&'a str>,
}

#[derive(Serialize)]
struct Sent<'a> {
    message: u64,
    to: &'a Id,
    kind: &'a str,
    fields: &'a str,
}

#[derive(Serialize)]
struct State<'a> {
    in_tree: bool,
    father: Option<&'a Id>,
    variables: Vec<(&'a str, &'a str)>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    regions: &'a [String],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    links: Vec<(&'a Id, &'a str)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    layer: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tag: Option<&'a str>,
}

/// The first line.
pub fn header(job: &Job, backend: &str) -> Value {
    let topology = &job.topology;
    let graph = &job.topology.graph;
    let node = |node| json!({"id": graph.id(node), "label": topology.label(node)});
    let link = |ends: &[u32; 2]| json!(ends.map(|end| graph.id(end as usize)));
    let guide = job.entry.guide();
    let mut header = json!({
        "event": "run",
        "format": FORMAT,
        "algorithm": job.entry.name(),
        "backend": backend,
        "topology": topology.name,
        "root": job.entry.model().knows_root.then(|| graph.id(topology.root)),
        "nodes": (0..graph.node_count()).map(node).collect::<Value>(),
        "links": graph.links().iter().map(link).collect::<Value>(),
        "guide": {
            "idea": guide.idea,
            "rules": guide.all(|guide| guide.rules).collect::<Vec<_>>(),
            "messages": guide.all(|guide| guide.messages).collect::<Vec<_>>(),
            "terms": guide.all(|guide| guide.terms).collect::<Vec<_>>(),
            "links": guide.all(|guide| guide.links).collect::<Vec<_>>(),
        },
    });
    job.schedule().inspect(|named| named.add_to(&mut header));
    with_options(header, job.entry)
}

pub fn line(event: &Event, outcome: &Outcome) -> String {
    let graph = &outcome.job.topology.graph;
    match event {
        Event::Step(action) => serde_json::to_string(&step(action, graph)).expect("a step is plain data"),
        Event::Fault(fault) => fault_line(*fault, graph).to_string(),
        Event::Rest => rest(outcome).to_string(),
        Event::Gap => json!({"event": "gap"}).to_string(),
    }
}

fn step<'a>(action: &'a RunStep, graph: &'a Graph) -> StepLine<'a> {
    let RunStep { node, step, notes, received, first_message, changed } = action;
    let behind = |port| graph.id(graph.neighbor(*node, port));
    let (cause, from) = match step.cause {
        Cause::Start => ("start", None),
        Cause::Receive { port, .. } => ("receive", Some(behind(port))),
        Cause::Compute => ("compute", None),
        Cause::Scramble => ("scramble", None),
    };
    let (message, kind) = received.as_ref().map(|(number, kind)| (*number, kind.as_str())).unzip();
    let sent = (*first_message..).zip(&step.sends);
    StepLine {
        event: "step",
        node: graph.id(*node),
        time: step.time,
        cause,
        received: from.map(|from| Received { message, from, kind }),
        sent: sent
            .map(|(message, sent)| Sent {
                message,
                to: behind(sent.port),
                kind: &sent.kind,
                fields: &sent.fields,
            })
            .collect(),
        notes,
        state: changed.then(|| state(&step.view, *node, graph)),
    }
}

fn state<'a>(view: &'a NodeView, node: usize, graph: &'a Graph) -> State<'a> {
    let behind = |port| graph.id(graph.neighbor(node, port));
    let named =
        view.variables.iter().chain(&view.copies).map(|(name, value)| (name.as_str(), value.as_str()));
    // The format has the printed lines among the variables.
    let printed = view.printed.iter().map(|line| (PRINTED, line.as_str()));
    let links = view.links.iter().filter(|(port, _)| graph.ports(node).contains(port));
    State {
        in_tree: view.in_tree,
        father: view.father.map(behind),
        variables: named.chain(printed).collect(),
        regions: &view.regions,
        links: links.map(|(port, mark)| (behind(*port), mark.as_str())).collect(),
        layer: view.layer,
        tag: view.tag.as_deref(),
    }
}

fn fault_line(fault: Fault, graph: &Graph) -> Value {
    let (verb, nodes) = match fault {
        Fault::Kill(node) => ("kill", vec![node]),
        Fault::Restart(node) => ("restart", vec![node]),
        Fault::Cut(a, b) => ("cut", vec![a, b]),
        Fault::Heal(a, b) => ("heal", vec![a, b]),
        Fault::Corrupt(node) => ("corrupt", vec![node]),
        Fault::CorruptAll => ("corrupt", Vec::new()),
    };
    let nodes: Vec<_> = nodes.into_iter().map(|node| graph.id(node)).collect();
    json!({"event": "fault", "fault": fault::describe(fault, graph), "verb": verb, "nodes": nodes})
}

/// It stands alone, so that a reader who lacks the steps still has the result.
fn rest(outcome: &Outcome) -> Value {
    let graph = &outcome.job.topology.graph;
    let phase = outcome.last();
    let gathered = &phase.gathered;
    let nodes = 0..graph.node_count();
    let ids =
        |nodes: &mut dyn Iterator<Item = usize>| nodes.map(|node| json!(graph.id(node))).collect::<Value>();
    let tree = nodes.clone().filter(|&node| gathered.outputs[node].in_tree || phase.fathers[node].is_some());
    let tree = tree.map(|node| json!([graph.id(node), phase.fathers[node].map(|father| graph.id(father))]));
    let cut = graph.links().iter().enumerate().filter(|&(link, _)| phase.damage().is_cut(link));
    let mut line = json!({
        "event": "rest",
        "valid": phase.is_valid(),
        "verdict": text::verdict(outcome, phase),
        "tree": tree.collect::<Value>(),
        "down": ids(&mut nodes.filter(|&node| phase.damage().is_down(node))),
        "cut": cut.map(|(_, ends)| ids(&mut ends.iter().map(|&end| end as usize))).collect::<Value>(),
        "messages": gathered.messages.by_kind().collect::<Value>(),
        "time_units": gathered.measures.map(|measures| measures.time_units),
        "seconds": gathered.algorithm.as_secs_f64(),
        "claims": phase.claims.iter().map(ClaimRow::of).collect::<Vec<_>>(),
    });
    if let Some(weak) = outcome.weak_points() {
        line["cut_nodes"] = ids(&mut weak.nodes.iter().copied());
        line["bridges"] = weak.links.iter().map(|ends| ids(&mut ends.iter().copied())).collect();
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::Algorithm;
    use spanlab_formats::topology::Generator;

    #[test]
    fn the_header_gives_the_options_if_there_are_any() {
        for (name, options) in [("gamma-bfs --k 3", Some(json!("--k 3"))), ("gamma-bfs", None)] {
            let topology = Generator::parse("path:2").unwrap().generate(0);
            let job = Job::new(topology, &Algorithm::of(spanlab_proto::find(name).unwrap()));
            let header = header(&job, "sim");
            assert_eq!(
                (&header["algorithm"], header.get("options")),
                (&json!("gamma-bfs"), options.as_ref())
            );
        }
    }
}

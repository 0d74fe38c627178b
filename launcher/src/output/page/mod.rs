//! The pages, whose own files are in `launcher/page`. They read the lines of the JSON trace.

mod document;
mod feed;
pub(crate) mod play;
mod recording;
pub(crate) mod server;

use std::ops::RangeInclusive;
use std::rc::Rc;

use anyhow::Result;
use document::{MANY_RUNS, ONE_RUN};
use indexmap::IndexSet;

use recording::Recording;
use serde_json::{Value, json};
use spanlab_proto::ALGORITHMS;
use spanlab_proto::guide::SYMBOLS;

use super::picture::{Drawing, shows_weights};
use crate::cluster::Backend;
use crate::terminal::target::Target;
use spanlab_study::events::{Event, Sink};
use spanlab_study::job::Job;
use spanlab_study::outcome::Outcome;
use spanlab_study::report::trace;

/// How many runs fit side by side.
pub(crate) const SIDE_BY_SIDE: RangeInclusive<usize> = 2..=3;

/// All that a page knows of a run before its first event.
fn setting(job: &Job, backend: &str, drawing: &Drawing, failure: Option<&str>) -> Value {
    let about = job.entry.about();
    let graph = &job.topology.graph;
    // A kind's place in this list decides its symbol, whatever the algorithm.
    let kinds = ALGORITHMS.iter().flat_map(|entry| entry.guide().all(|guide| guide.messages));
    json!({
        "run": trace::header(job, backend),
        "variant": job.entry.full_name(),
        "drawing": drawing,
        "weights": shows_weights(job)
            .then(|| (0..graph.links().len()).map(|link| graph.weight(link)).collect::<Vec<_>>()),
        "schedule": job.schedule().map(|named| named.to_string()),
        "has_delays": job.simulated.as_ref().is_some_and(|simulated| simulated.setup.schedule.has_delays()),
        "failure": failure,
        "paper": about.paper,
        "stabilizing": about.model.takes_faults(),
        "kinds": kinds.map(|&(kind, _)| kind).collect::<IndexSet<_>>(),
        "symbols": SYMBOLS,
        "ports": job.entry.guide().numbers_links.then(|| {
            (0..graph.node_count()).map(|node| graph.neighbors(node).collect()).collect::<Vec<Vec<_>>>()
        }),
    })
}

/// Without `events` the page asks its server for them.
fn data(setting: &Value, events: Option<&[String]>) -> String {
    let events = events.map_or("null".into(), |events| format!("[{}]", events.join(",\n")));
    format!(r#"{{"setting":{setting},"events":{events}}}"#)
}

fn html(setting: &Value, events: Option<&[String]>) -> String {
    ONE_RUN.with_data(&data(setting, events))
}

/// The page of `compare --html`, for simulated jobs on one topology.
pub(crate) fn side_by_side(jobs: &[Job], drawing: &Drawing) -> Result<String> {
    let run = |job| {
        let (events, failure) = Recording::of(job)?;
        Ok(data(&setting(job, Backend::Sim.name(), drawing, failure.as_deref()), Some(&events)))
    };
    let runs = jobs.iter().map(run).collect::<Result<Vec<_>>>()?;
    Ok(MANY_RUNS.with_data(&format!("[{}]", runs.join(","))))
}

/// The page of `--html`.
pub(super) struct Replay {
    target: Target,
    drawing: Rc<Drawing>,
    recording: Recording,
}

impl Replay {
    pub(super) fn new(target: Target, drawing: Rc<Drawing>) -> Replay {
        Replay { target, drawing, recording: Recording::default() }
    }
}

impl Sink for Replay {
    fn wants_steps(&self) -> bool {
        self.recording.wants_steps()
    }

    fn hear(&mut self, event: &Event, outcome: &Outcome) {
        self.recording.hear(event, outcome);
    }

    fn finish(self: Box<Self>, outcome: &Outcome) -> Result<()> {
        let setting = setting(outcome.job, outcome.backend, &self.drawing, outcome.failure.as_deref());
        self.target.write(html(&setting, Some(&self.recording.take(outcome))).as_bytes())
    }
}

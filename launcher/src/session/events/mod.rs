//! What happened in a run, as one sequence of events in causal order.
//!
//! The nodes, or the simulator, record their own steps. `merge` orders them, the [`Recorder`] pairs
//! each receipt with its message, and every [`Sink`] hears the result. Nothing is simulated afresh.

mod merge;
mod notes;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, VecDeque};

use anyhow::Result;
use spanlab_proto::guide::Guide;
use spanlab_proto::trace::{Cause, State, Step};
use spanlab_proto::{Fault, Graph, Port};

use super::Outcome;
use crate::backend::Cluster;
use crate::terminal::exit;
use crate::terminal::interrupt::Deferral;
use crate::terminal::progress::Progress;
use merge::Merge;
pub(crate) use notes::{Notes, Shown};

/// The kind of message that a self-stabilizing node sends for ever, whether or not there is news.
const REFRESH: &str = "REFRESH";

pub(crate) enum Event<'a> {
    Step(&'a Action),
    Fault(Fault),
    /// The cluster came to rest, in the outcome's last phase.
    Rest,
    /// Steps are missing from here on.
    Gap,
}

/// A step, with its messages numbered across the whole run.
pub(crate) struct Action {
    pub(crate) node: usize,
    /// Its time counts from the run's first step.
    pub(crate) step: Step,
    pub(crate) notes: Notes,
    /// The number and kind of the message received, if its sending was recorded.
    pub(crate) received: Option<(u64, String)>,
    /// The number of the first message sent. The others follow it.
    pub(crate) first_message: u64,
    /// Whether the state differs from the node's last.
    pub(crate) changed: bool,
}

/// A file or a page that is made from a run.
pub(crate) trait Sink {
    /// The nodes record only while some sink wants them to.
    fn wants_steps(&self) -> bool {
        false
    }

    fn hear(&mut self, _event: &Event, _outcome: &Outcome) {}

    /// The run is over. If it failed or was interrupted, the outcome may have no phase.
    fn finish(self: Box<Self>, _outcome: &Outcome) -> Result<()> {
        Ok(())
    }
}

struct InFlight {
    sent_in: u64,
    number: u64,
    kind: String,
}

pub(super) struct Recorder<'j> {
    graph: &'j Graph,
    sinks: Vec<Box<dyn Sink + 'j>>,
    is_unordered: bool,
    is_on: bool,
    is_at_rest: bool,
    merge: Merge<'j>,
    /// By sender and port, oldest first.
    in_flight: HashMap<(usize, Port), VecDeque<InFlight>>,
    messages: u64,
    states: HashMap<usize, State>,
    first_time: Option<f64>,
    /// So that Ctrl-C leaves time to write the files.
    _deferral: Deferral,
}

impl<'j> Recorder<'j> {
    pub(crate) fn new(graph: &'j Graph, is_unordered: bool, sinks: Vec<Box<dyn Sink + 'j>>) -> Self {
        Recorder {
            graph,
            is_unordered,
            sinks,
            is_on: false,
            is_at_rest: false,
            merge: Merge::new(graph),
            in_flight: HashMap::new(),
            messages: 0,
            states: HashMap::new(),
            first_time: None,
            _deferral: Deferral::new(),
        }
    }

    /// Passes on the steps that the cluster has taken since the last call.
    pub(crate) fn collect(&mut self, cluster: &mut dyn Cluster, outcome: &Outcome) -> Result<()> {
        if self.is_on {
            let taken = cluster.take_steps()?;
            for (node, step) in self.merge.add(taken.steps) {
                let overtakes = taken.overtakings.get(&step.stamp).copied().unwrap_or(0);
                if let Some(action) = self.pair(node, step, overtakes, outcome.job.entry.guide()) {
                    self.tell(&Event::Step(&action), outcome);
                }
            }
            if taken.overflowed {
                self.tell(&Event::Gap, outcome);
            }
        }
        self.switch(cluster)
    }

    /// Turns the cluster's recording on or off, as the sinks want it.
    pub(crate) fn switch(&mut self, cluster: &mut dyn Cluster) -> Result<()> {
        let wanted = self.sinks.iter().any(|sink| sink.wants_steps());
        if wanted == std::mem::replace(&mut self.is_on, wanted) {
            return Ok(());
        }
        (self.merge, self.in_flight, self.states) = (Merge::new(self.graph), HashMap::new(), HashMap::new());
        cluster.set_recording(wanted)
    }

    pub(crate) fn tell(&mut self, event: &Event, outcome: &Outcome) {
        if let Event::Fault(Fault::Kill(node) | Fault::Restart(node)) = event {
            self.merge.forget(*node);
            self.states.remove(node);
        }
        match event {
            Event::Fault(_) => self.is_at_rest = false,
            Event::Rest => self.is_at_rest = true,
            Event::Step(_) | Event::Gap => {}
        }
        self.sinks.iter_mut().for_each(|sink| sink.hear(event, outcome));
    }

    /// Finishes every sink, even if one fails.
    pub(crate) fn finish(self, outcome: &Outcome) -> Result<()> {
        let _progress = Progress::doing("saving the run");
        self.sinks.into_iter().map(|sink| sink.finish(outcome)).fold(Ok(()), exit::both)
    }

    /// `None` for the refreshes of a cluster at rest, which go on for as long as it stays up.
    fn pair(&mut self, node: usize, mut step: Step, overtakes: usize, guide: &Guide) -> Option<Action> {
        let notes = Notes::take(&mut step.state, guide);
        let received = match step.cause {
            Cause::Receive { port, sent_in } => {
                self.arrive(self.graph.far_end(node, port), sent_in, overtakes)
            }
            _ => None,
        };
        let changed = self.states.get(&node) != Some(&step.state);
        let is_idle = match step.cause {
            Cause::Receive { .. } => received.is_none() && step.sends.is_empty(),
            Cause::Compute => self.is_at_rest && step.sends.iter().all(|sent| sent.kind == REFRESH),
            Cause::Start | Cause::Scramble => false,
        };
        if changed {
            self.states.insert(node, step.state.clone());
        } else if is_idle {
            return None;
        }
        let first_message = self.messages;
        for sent in &step.sends {
            let message = InFlight { sent_in: step.stamp, number: self.messages, kind: sent.kind.clone() };
            self.in_flight.entry((node, sent.port)).or_default().push_back(message);
            self.messages += 1;
        }
        step.time = ((step.time - *self.first_time.get_or_insert(step.time)) * 1e6).round() / 1e6;
        Some(Action { node, step, notes, received, first_message, changed })
    }

    /// On a FIFO link, whatever was sent earlier and has not arrived was lost.
    fn arrive(&mut self, sender: (usize, Port), sent_in: u64, overtakes: usize) -> Option<(u64, String)> {
        let queue = self.in_flight.get_mut(&sender)?;
        if !self.is_unordered {
            queue.drain(..queue.partition_point(|message| message.sent_in < sent_in));
        }
        queue.get(overtakes).filter(|message| message.sent_in == sent_in)?;
        queue.remove(overtakes).map(|message| (message.number, message.kind))
    }
}

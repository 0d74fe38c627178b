//! What happened in a run, as one sequence of events in causal order.
//!
//! The nodes, or the simulator, record their own steps. `merge` orders them, the [`Sequencer`] pairs
//! each receipt with its message, and every [`Sink`] hears the result. Nothing is simulated afresh.

mod merge;
mod notes;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, VecDeque};

use anyhow::Result;
use spanlab_proto::guide::{Guide, REFRESH};
use spanlab_proto::trace::{Cause, NodeView, TracedStep};
use spanlab_proto::{Fault, Graph, Port};

use crate::outcome::Outcome;
use merge::Merge;
pub use notes::Notes;

pub enum Event<'a> {
    Step(&'a RunStep),
    Fault(Fault),
    /// The cluster came to rest, in the outcome's last phase.
    Rest,
    /// Steps are missing from here on.
    Gap,
}

/// A step, with its messages numbered across the whole run.
pub struct RunStep {
    pub node: usize,
    /// Its time counts from the run's first step.
    pub step: TracedStep,
    pub notes: Notes,
    /// The number and kind of the message received, if its sending was recorded.
    pub received: Option<(u64, String)>,
    /// The number of the first message sent. The others follow it.
    pub first_message: u64,
    /// Whether the state differs from the node's last.
    pub changed: bool,
}

/// A file or a page that is made from a run.
pub trait Sink {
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

/// Turns the steps that the nodes recorded into those of one run.
pub struct Sequencer<'g> {
    graph: &'g Graph,
    guide: &'static Guide,
    is_unordered: bool,
    is_at_rest: bool,
    merge: Merge<'g>,
    /// By sender and port, oldest first.
    in_flight: HashMap<(usize, Port), VecDeque<InFlight>>,
    messages: u64,
    states: HashMap<usize, NodeView>,
    first_time: Option<f64>,
}

impl<'g> Sequencer<'g> {
    pub fn new(graph: &'g Graph, guide: &'static Guide, is_unordered: bool) -> Self {
        Sequencer {
            graph,
            guide,
            is_unordered,
            is_at_rest: false,
            merge: Merge::new(graph),
            in_flight: HashMap::new(),
            messages: 0,
            states: HashMap::new(),
            first_time: None,
        }
    }

    /// Takes the steps of one round of asking every node, and passes on those whose causes are all known.
    pub fn add(&mut self, steps: Vec<(usize, TracedStep)>, mut pass_on: impl FnMut(&RunStep)) {
        for (node, step) in self.merge.add(steps) {
            if let Some(action) = self.pair(node, step) {
                pass_on(&action);
            }
        }
    }

    /// For when the nodes begin or stop recording, so that steps may be missing.
    pub fn forget_steps(&mut self) {
        self.merge = Merge::new(self.graph);
        self.in_flight.clear();
        self.states.clear();
    }

    /// Takes note of an event that is not a step.
    pub fn hear(&mut self, event: &Event) {
        if let Event::Fault(Fault::Kill(node) | Fault::Restart(node)) = event {
            self.merge.forget(*node);
            self.states.remove(node);
        }
        match event {
            Event::Fault(_) => self.is_at_rest = false,
            Event::Rest => self.is_at_rest = true,
            Event::Step(_) | Event::Gap => {}
        }
    }

    /// `None` for the refreshes of a cluster at rest, which go on for as long as it stays up.
    fn pair(&mut self, node: usize, mut step: TracedStep) -> Option<RunStep> {
        let notes = Notes::take(&mut step, self.guide);
        let received = match step.cause {
            Cause::Receive { port, sent_in } => {
                self.arrive(self.graph.far_end(node, port), sent_in, step.overtakes)
            }
            _ => None,
        };
        let changed = self.states.get(&node) != Some(&step.view);
        let is_idle = match step.cause {
            Cause::Receive { .. } => received.is_none() && step.sends.is_empty(),
            Cause::Compute => self.is_at_rest && step.sends.iter().all(|sent| sent.kind == REFRESH),
            Cause::Start | Cause::Scramble => false,
        };
        if changed {
            self.states.insert(node, step.view.clone());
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
        Some(RunStep { node, step, notes, received, first_message, changed })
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

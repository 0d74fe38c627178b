//! Any algorithm as a table of numbered states and messages, so that the search is written once.

use super::Set;
use crate::algorithm::{Algorithm, Outbox};
use crate::factory::Factory;
use crate::sim::{Setup, Severity, Stuck};
use crate::{Graph, Output, Port};

/// A message by its number, with the port that it leaves or arrives by.
pub(crate) type OnPort = (Port, u32);

/// One step of one node.
pub(crate) struct Transition {
    pub(super) state: u32,
    pub(super) sends: Vec<OnPort>,
}

/// All that can be seen of a node from outside.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Observation {
    pub(super) output: Output,
    /// Whether it has ever announced the end. As in the simulator, it cannot take that back.
    pub(super) has_terminated: bool,
}

pub(crate) trait Automaton {
    /// A node's first state.
    fn boot(
        &mut self,
        factory: &mut Factory,
        graph: &Graph,
        setup: &Setup,
        node: usize,
    ) -> Result<u32, Stuck>;

    /// The step on a message or, without one, on the root's start.
    fn step(&mut self, state: u32, message: Option<OnPort>) -> Result<Transition, Stuck>;

    fn observe(&self, state: u32) -> Observation;
}

pub(crate) struct Numbered<A: Algorithm> {
    /// Each with whether its node has ever terminated.
    states: Set<(A, bool)>,
    messages: Set<A::Message>,
}

impl<A: Algorithm> Default for Numbered<A> {
    fn default() -> Self {
        Numbered { states: Set::default(), messages: Set::default() }
    }
}

impl<A: Algorithm> Numbered<A> {
    fn number(&mut self, state: A, has_terminated: bool) -> Result<u32, Stuck> {
        if let Some(stuck) = state.take_failure() {
            return Err(stuck);
        }
        let (number, _) = self.states.insert_full((state, has_terminated));
        Ok(number as u32)
    }
}

impl<A: Algorithm> Automaton for Numbered<A> {
    fn boot(
        &mut self,
        factory: &mut Factory,
        graph: &Graph,
        setup: &Setup,
        node: usize,
    ) -> Result<u32, Stuck> {
        self.number(factory.boot(graph, setup, node), false)
    }

    fn step(&mut self, state: u32, message: Option<OnPort>) -> Result<Transition, Stuck> {
        let (mut state, had_terminated) = self.states[state as usize].clone();
        let mut out = Outbox::new();
        if let Some((port, message)) = message {
            let message = self.messages[message as usize].clone();
            let stepped = state.on_message(port, message, &mut out);
            stepped.map_err(|why| Stuck::new(Severity::Error, why.to_string()))?;
        } else {
            state.on_start(&mut out);
        }
        let mut sends = Vec::new();
        for (port, message) in out.drain() {
            let (number, _) = self.messages.insert_full(message);
            sends.push((port, number as u32));
        }
        let has_terminated = had_terminated || state.has_terminated();
        Ok(Transition { state: self.number(state, has_terminated)?, sends })
    }

    fn observe(&self, state: u32) -> Observation {
        let (state, has_terminated) = &self.states[state as usize];
        Observation { output: state.output(), has_terminated: *has_terminated }
    }
}

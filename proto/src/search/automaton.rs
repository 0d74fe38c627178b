//! Any algorithm as a table of numbered states and messages, so that the search is written once.

use super::Set;
use crate::Graph;
use crate::factory::{self, Factory};
use crate::model::{Event, Machine, NodeOutput, Outbox, Port};
use crate::simulator::Setup;
use crate::stuck::Stuck;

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
    pub(super) output: NodeOutput,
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

pub(crate) struct Numbered<M: Machine> {
    /// Each with whether its node has ever terminated.
    states: Set<(M, bool)>,
    messages: Set<M::Message>,
}

impl<M: Machine> Default for Numbered<M> {
    fn default() -> Self {
        Numbered { states: Set::default(), messages: Set::default() }
    }
}

impl<M: Machine> Numbered<M> {
    fn number(&mut self, state: M, has_terminated: bool) -> u32 {
        let (number, _) = self.states.insert_full((state, has_terminated));
        number as u32
    }
}

impl<M: Machine> Automaton for Numbered<M> {
    fn boot(
        &mut self,
        factory: &mut Factory,
        graph: &Graph,
        setup: &Setup,
        node: usize,
    ) -> Result<u32, Stuck> {
        let mut state = factory.make_in(graph, node, setup.root, &setup.parameters);
        factory::init(&mut state)?;
        Ok(self.number(state, false))
    }

    fn step(&mut self, state: u32, message: Option<OnPort>) -> Result<Transition, Stuck> {
        let (mut state, had_terminated) = self.states[state as usize].clone();
        let event = match message {
            Some((port, message)) => Event::Message(port, self.messages[message as usize].clone()),
            None => Event::Start,
        };
        let mut out = Outbox::new();
        state.step(event, &mut out)?;
        let mut sends = Vec::new();
        for (port, message) in out.drain() {
            let (number, _) = self.messages.insert_full(message);
            sends.push((port, number as u32));
        }
        let has_terminated = had_terminated || state.has_terminated();
        Ok(Transition { state: self.number(state, has_terminated), sends })
    }

    fn observe(&self, state: u32) -> Observation {
        let (state, has_terminated) = &self.states[state as usize];
        Observation { output: state.output(), has_terminated: *has_terminated }
    }
}

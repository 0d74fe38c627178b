//! A *local state* is a node's state together with the messages on their way to it.
//!
//! Each is numbered, and its steps are worked out once, however many worlds it is part of.
//!
//! On an unordered link, equal messages are delivered oldest first. The receiver cannot tell them apart,
//! so that loses no state and no count of messages. It loses no longest time either: if a run delivers
//! two equal messages crosswise within one unit each, it does so too with their arrivals exchanged.

use std::rc::Rc;

use super::automaton::{Automaton, Observation, OnPort, Transition};
use super::{Map, Set};
use crate::Port;
use crate::stuck::Stuck;

/// What a table entry is taken to cost, beyond the size of its parts.
pub(super) const ENTRY_BYTES: usize = 64;

/// What one state of an algorithm is taken to cost.
const STATE_BYTES: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Waiting {
    port: Port,
    message: u32,
    /// Whether it was sent in the present round.
    is_new: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct LocalState {
    state: u32,
    /// By port, and then oldest first or, if links are unordered, by number.
    inbox: Vec<Waiting>,
}

/// One delivery to a node.
#[derive(Clone)]
pub(super) struct Receipt {
    pub(super) message: OnPort,
    /// The local state that it leads to.
    pub(super) next: u32,
    pub(super) step: Rc<Transition>,
}

/// Deliveries to one node, of which the last fails.
pub(super) struct Failing {
    pub(super) deliveries: Vec<OnPort>,
    pub(super) stuck: Stuck,
}

pub(super) struct Locals {
    pub(super) automaton: Box<dyn Automaton>,
    unordered: bool,
    locals: Set<LocalState>,
    transitions: Map<(u32, Option<OnPort>), Rc<Transition>>,
    arrivals: Map<(u32, Waiting), u32>,
    pub(super) observations: Set<Observation>,
    /// By state of the algorithm: its place in `observations`.
    observed: Vec<u32>,
    pub(super) bytes: usize,
}

impl Locals {
    pub(super) fn new(automaton: Box<dyn Automaton>, unordered: bool) -> Locals {
        Locals {
            automaton,
            unordered,
            locals: Set::default(),
            transitions: Map::default(),
            arrivals: Map::default(),
            observations: Set::default(),
            observed: Vec::new(),
            bytes: 0,
        }
    }

    fn number(&mut self, local: LocalState) -> u32 {
        while self.observed.len() <= local.state as usize {
            let observation = self.automaton.observe(self.observed.len() as u32);
            let (place, _) = self.observations.insert_full(observation);
            self.observed.push(place as u32);
            self.bytes += STATE_BYTES;
        }
        let bytes = ENTRY_BYTES + size_of_val(&local.inbox[..]);
        let (number, is_new) = self.locals.insert_full(local);
        if is_new {
            self.bytes += bytes;
        }
        number as u32
    }

    pub(super) fn with_empty_inbox(&mut self, state: u32) -> u32 {
        self.number(LocalState { state, inbox: Vec::new() })
    }

    pub(super) fn has_empty_inbox(&self, local: u32) -> bool {
        self.locals[local as usize].inbox.is_empty()
    }

    /// Its place in `observations`.
    pub(super) fn observation(&self, local: u32) -> u32 {
        self.observed[self.locals[local as usize].state as usize]
    }

    pub(super) fn has_terminated(&self, local: u32) -> bool {
        self.observations[self.observation(local) as usize].has_terminated
    }

    pub(super) fn transition(
        &mut self,
        state: u32,
        message: Option<OnPort>,
    ) -> Result<Rc<Transition>, Stuck> {
        if let Some(known) = self.transitions.get(&(state, message)) {
            return Ok(known.clone());
        }
        let step = Rc::new(self.automaton.step(state, message)?);
        self.transitions.insert((state, message), step.clone());
        self.bytes += 2 * ENTRY_BYTES + size_of_val(&step.sends[..]);
        Ok(step)
    }

    /// A step that has been taken. `None` for one that failed.
    pub(super) fn known_transition(&self, state: u32, message: Option<OnPort>) -> Option<&Transition> {
        self.transitions.get(&(state, message)).map(Rc::as_ref)
    }

    /// The same local state, with one more message on its way.
    pub(super) fn with_arrival(&mut self, local: u32, (port, message): OnPort, is_new: bool) -> u32 {
        let waiting = Waiting { port, message, is_new };
        if let Some(&known) = self.arrivals.get(&(local, waiting)) {
            return known;
        }
        let mut next = self.locals[local as usize].clone();
        let place = if self.unordered {
            next.inbox.partition_point(|ahead| *ahead <= waiting)
        } else {
            next.inbox.partition_point(|ahead| ahead.port <= port)
        };
        next.inbox.insert(place, waiting);
        let next = self.number(next);
        self.arrivals.insert((local, waiting), next);
        self.bytes += ENTRY_BYTES / 2;
        next
    }

    pub(super) fn has_old_message(&self, local: u32) -> bool {
        self.locals[local as usize].inbox.iter().any(|waiting| !waiting.is_new)
    }

    /// The same local state, at the start of the next round.
    pub(super) fn aged(&mut self, local: u32) -> u32 {
        let mut next = self.locals[local as usize].clone();
        for waiting in &mut next.inbox {
            waiting.is_new = false;
        }
        self.number(next)
    }

    /// Each delivery that can come next. It stops at one that fails, since a hang costs a whole time-out.
    pub(super) fn receipts(&mut self, local: u32) -> Result<Vec<Receipt>, Failing> {
        let LocalState { state, inbox } = self.locals[local as usize].clone();
        let mut receipts = Vec::new();
        for (place, waiting) in inbox.iter().enumerate() {
            if place > 0 && self.must_follow(*waiting, inbox[place - 1]) {
                continue;
            }
            let message = (waiting.port, waiting.message);
            let step = self.transition(state, Some(message));
            let step = step.map_err(|stuck| Failing { deliveries: vec![message], stuck })?;
            let rest = [&inbox[..place], &inbox[place + 1..]].concat();
            let next = self.number(LocalState { state: step.state, inbox: rest });
            receipts.push(Receipt { message, next, step });
        }
        Ok(receipts)
    }

    fn must_follow(&self, waiting: Waiting, ahead: Waiting) -> bool {
        waiting.port == ahead.port && (!self.unordered || waiting.message == ahead.message)
    }
}

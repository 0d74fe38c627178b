//! Any algorithm behind one type that takes and gives bytes, for a real node to drive.

use fastrand::Rng;

use crate::factory;
use crate::model::{
    Event, Fingerprints, LinkState, LocalLink, Machine, Message, Observable, Outbox, Port, StepFailure,
    Unexpected,
};
use crate::stuck::Stuck;
use crate::trace::{NodeView, Sent};
use crate::wire::output::Output;
use crate::wire::step::State;
use crate::wire::{self, WireError};

/// What a node can hand to its algorithm.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    /// The root begins.
    Start,
    /// An encoded message came over this link.
    Message(Port, &'a [u8]),
    /// All waiting input has been read, and the links are in these states.
    Idle(&'a dyn Fn(Port) -> LinkState),
    /// It is time to refresh the neighbors' copies.
    Tick,
    /// Scramble the state from this seed.
    Scramble(u64),
}

/// A message to send.
pub struct Outgoing<'a> {
    /// The link to send it over.
    pub port: Port,
    /// Its kind.
    pub kind: &'static str,
    /// Its encoding.
    pub payload: &'a [u8],
}

/// A neighbor sent what it should not have.
#[derive(Debug, thiserror::Error)]
pub enum StepError {
    /// The bytes are no message of this algorithm.
    #[error("an unreadable message: {0}")]
    Unreadable(#[from] WireError),
    /// The message is out of turn.
    #[error("{0} out of turn: {1}")]
    OutOfTurn(&'static str, Unexpected),
}

/// One node's algorithm.
pub trait Processor {
    /// Takes one step, and passes each message that it sends to `send`.
    fn step(&mut self, input: Input, send: &mut dyn FnMut(Outgoing)) -> Result<(), StepError>;
    /// Puts an encoded message into words, if it is one.
    fn describe(&self, port: Port, payload: &[u8]) -> Option<Sent>;
    /// Whether this is the root and the algorithm has ended.
    fn has_terminated(&self) -> bool;
    /// The node's share of the result so far.
    fn output(&self) -> Output;
    /// The node's variables and what its last step said of itself, for a trace.
    fn state(&self, links: &[LocalLink]) -> State;
    /// Grows whenever a self-stabilizing node's register or copies change.
    fn changes(&self) -> u64;
    /// Hashes of a self-stabilizing node's register and copies.
    fn fingerprints(&self) -> Fingerprints;
    /// Why a user's program could not take the last step, or be loaded. Such a step has no effect.
    fn take_failure(&mut self) -> Option<Stuck> {
        None
    }
}

/// Keeps its buffers between steps, so that a message costs no allocation.
pub(crate) struct Encoding<M: Machine> {
    machine: M,
    out: Outbox<M::Message>,
    payload: Vec<u8>,
    is_program: bool,
    failure: Option<Stuck>,
}

impl<M: Machine> Encoding<M> {
    pub(crate) fn new(mut machine: M, is_program: bool) -> Self {
        let failure = factory::init(&mut machine).err();
        Encoding { machine, out: Outbox::listened_to(true), payload: Vec::new(), is_program, failure }
    }
}

impl<M: Machine> Processor for Encoding<M> {
    fn step(&mut self, input: Input, send: &mut dyn FnMut(Outgoing)) -> Result<(), StepError> {
        let mut rng;
        let mut kind = "";
        let event = match input {
            Input::Start => Event::Start,
            Input::Message(port, bytes) => {
                let message: M::Message = wire::decode(bytes)?;
                kind = message.kind();
                Event::Message(port, message)
            }
            Input::Idle(links) => Event::Idle(links),
            Input::Tick => Event::Tick,
            Input::Scramble(seed) => {
                rng = Rng::with_seed(seed);
                Event::Scramble(&mut rng)
            }
        };
        // A real node takes a program's step again once the answer has come, so a failed one must leave no trace.
        let before = self.is_program.then(|| self.machine.clone());
        self.out.clear();
        self.failure = None;
        match self.machine.step(event, &mut self.out) {
            Ok(()) => {}
            Err(StepFailure::OutOfTurn(why)) => return Err(StepError::OutOfTurn(kind, why)),
            Err(StepFailure::Program(stuck)) => {
                self.machine = before.expect("only a program fails so");
                self.failure = Some(*stuck);
                return Ok(());
            }
        }
        for (port, message) in self.out.drain() {
            self.payload.clear();
            wire::encode(&message, &mut self.payload);
            send(Outgoing { port, kind: message.kind(), payload: &self.payload });
        }
        Ok(())
    }

    fn describe(&self, port: Port, payload: &[u8]) -> Option<Sent> {
        let message: M::Message = wire::decode(payload).ok()?;
        Some(Sent::new(port, &message))
    }

    fn has_terminated(&self) -> bool {
        self.machine.has_terminated()
    }

    fn output(&self) -> Output {
        self.machine.output().into()
    }

    fn state(&self, links: &[LocalLink]) -> State {
        let view = NodeView::of(&self.machine, &|port| &links[port as usize].neighbor);
        State::pack(view, self.out.remarks())
    }

    fn changes(&self) -> u64 {
        self.machine.registers().map_or(0, Observable::changes)
    }

    fn fingerprints(&self) -> Fingerprints {
        self.machine.registers().map(Observable::fingerprints).unwrap_or_default()
    }

    fn take_failure(&mut self) -> Option<Stuck> {
        self.failure.take()
    }
}

//! The contract between an algorithm and whatever delivers its messages.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::rc::Rc;

use fastrand::Rng;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::guide::{self, Guide};
use crate::program::Host;
use crate::sim::Stuck;
use crate::trace::Variables;
use crate::{About, Direction, Id, Options, Output, Traits};

/// A node's index for one of its links, from 0: the papers' edge index.
pub type Port = u32;

pub(crate) const ONLY_PATHS_CAN_BE_GIVEN: &str = "only a register that holds a path can be given";

/// One node's part in a distributed algorithm: a pure, deterministic state machine.
///
/// A backend calls one method at a time and delivers what lands in the [`Outbox`] over reliable FIFO
/// links. A message that the paper has a node send to itself is a method call here.
pub(crate) trait Algorithm: Clone + Debug + Eq + Hash + 'static {
    /// What the registry, the reports and the verifier need to know.
    const ABOUT: About;

    const TRAITS: Traits = Traits::PLAIN;

    /// The algorithm in words, for the replay.
    const GUIDE: &'static Guide = &Guide::NONE;

    type Message: Message;

    fn new(local: &Local) -> Self;

    /// The root's first step. No other node is started: messages wake them.
    fn on_start(&mut self, out: &mut Outbox<Self::Message>);

    /// Must not panic, whatever the message: a peer may be faulty.
    fn on_message(
        &mut self,
        from: Port,
        message: Self::Message,
        out: &mut Outbox<Self::Message>,
    ) -> Result<(), Unexpected>;

    /// True at the root once it knows that the algorithm has ended, and at no other node.
    fn has_terminated(&self) -> bool;

    fn output(&self) -> Output;

    /// Whether the node is in the tree, and its father. A trace asks after every step, so an
    /// algorithm whose output grows with the degree answers without it.
    fn place(&self) -> (bool, Option<Port>) {
        let output = self.output();
        (output.in_tree, output.father)
    }

    /// Shows the state under the paper's names, and says what to draw of it, for the replay.
    fn variables(&self, show: &mut Variables);

    // These two are for a user's program.

    /// Follows `new`, with the means to ask the program.
    fn load(&mut self, _host: &Rc<Host>) {}

    /// Why the program could not take a step, at any node of this run since the last call.
    fn take_failure(&self) -> Option<Stuck> {
        None
    }

    // The rest is for self-stabilizing algorithms, and is called for no other.

    /// All waiting input has been read, or a link has changed its state.
    fn on_idle(&mut self, _links: &dyn Fn(Port) -> LinkState, _out: &mut Outbox<Self::Message>) {}

    /// Some time has passed. `on_idle` follows.
    fn on_tick(&mut self) {}

    /// A transient fault: any state, and any messages in flight. `on_idle` follows.
    fn scramble(&mut self, _rng: &mut Rng, _out: &mut Outbox<Self::Message>) {}

    /// Grows whenever a register or a copy changes.
    fn changes(&self) -> u64 {
        0
    }

    fn fingerprints(&self) -> Fingerprints {
        Fingerprints::default()
    }

    /// What the neighbor behind this port gets if it reads the node's register now.
    fn offer(&self, _port: Port) -> Option<Self::Message> {
        None
    }

    /// The size of the register's encoding.
    fn register_bytes(&self) -> usize {
        0
    }

    /// Writes the register that a user has spelled out.
    fn set_register(&mut self, _text: &str) -> Result<(), String> {
        Err(ONLY_PATHS_CAN_BE_GIVEN.into())
    }
}

/// What travels between two nodes.
pub(crate) trait Message: Clone + Debug + Eq + Hash + Serialize + DeserializeOwned + 'static {
    /// The paper's name for it, in capitals. Reports count messages by kind.
    fn kind(&self) -> &'static str;

    /// Its fields in a few words, such as `layer 3`, for logs and the replay.
    fn fields(&self) -> String {
        String::new()
    }

    /// The size of its encoding.
    fn encoded_len(&self) -> usize {
        crate::wire::encoded_len(self)
    }
}

/// The messages that one step sends, in order, and what the step says of itself.
#[derive(Debug)]
pub(crate) struct Outbox<M> {
    sends: Vec<(Port, M)>,
    /// Under the names in [`guide`]. They are dropped unless someone listens.
    notes: Vec<(&'static str, Cow<'static, str>)>,
    pub(crate) keeps_notes: bool,
}

impl<M> Outbox<M> {
    pub(crate) fn new() -> Self {
        Outbox::noting(false)
    }

    pub(crate) fn noting(keeps_notes: bool) -> Self {
        Outbox { sends: Vec::new(), notes: Vec::new(), keeps_notes }
    }

    pub(crate) fn send(&mut self, to: Port, message: M) {
        self.sends.push((to, message));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.sends.is_empty()
    }

    pub(crate) fn sends(&self) -> impl Iterator<Item = &(Port, M)> {
        self.sends.iter()
    }

    pub(crate) fn retain(&mut self, is_sent: impl Fn(Port) -> bool) {
        self.sends.retain(|&(port, _)| is_sent(port));
    }

    pub(crate) fn drain(&mut self) -> impl Iterator<Item = (Port, M)> {
        self.sends.drain(..)
    }

    /// This step follows the rule of that name in the algorithm's [`Guide`].
    #[inline]
    pub(crate) fn rule(&mut self, name: &'static str) {
        if self.keeps_notes {
            self.note(guide::RULE, name.into());
        }
    }

    /// This step begins a part of the whole run.
    pub(crate) fn phase(&mut self, name: impl Display) {
        if self.keeps_notes {
            self.note(guide::PHASE, name.to_string().into());
        }
    }

    /// This step begins the strip of the layers after `base`, up to `top`.
    pub(crate) fn strip(&mut self, base: u32, top: u32) {
        if self.keeps_notes {
            self.note(guide::STRIP, format!("{base} {top}").into());
        }
    }

    #[cold]
    fn note(&mut self, name: &'static str, value: Cow<'static, str>) {
        if !self.notes.iter().any(|note| note.0 == name && note.1 == value) {
            self.notes.push((name, value));
        }
    }

    /// For an algorithm that runs another inside it.
    pub(crate) fn take_notes<Inner>(&mut self, inner: &mut Outbox<Inner>) {
        self.notes.append(&mut inner.notes);
    }

    pub(crate) fn notes(&self) -> impl Iterator<Item = (String, String)> {
        self.notes.iter().map(|(name, value)| (name.to_string(), value.to_string()))
    }

    pub(crate) fn clear_notes(&mut self) {
        self.notes.clear();
    }
}

/// All that a node knows before the first message.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Local<'a> {
    pub(crate) id: &'a Id,
    pub(crate) is_root: bool,
    pub(crate) links: &'a [LocalLink],
    pub(crate) parameters: &'a Parameters,
    pub(crate) options: Options,
    /// By port. A link that is left out goes both ways.
    pub(crate) directions: &'a [Direction],
    /// Seeds the node's own coins.
    pub(crate) seed: u64,
}

impl<'a> From<&LocalView<'a>> for Local<'a> {
    fn from(&LocalView { id, is_root, links, parameters }: &LocalView<'a>) -> Self {
        Local { id, is_root, links, parameters, options: Options::default(), directions: &[], seed: 0 }
    }
}

impl Local<'_> {
    pub(crate) fn degree(&self) -> Port {
        self.links.len() as Port
    }
}

/// What every node must be told before the first message.
#[derive(Clone, Copy, Debug)]
pub struct LocalView<'a> {
    /// Its own identity.
    pub id: &'a Id,
    /// Whether it is the start node.
    pub is_root: bool,
    /// Its links, by port.
    pub links: &'a [LocalLink],
    /// The constants that every node is given.
    pub parameters: &'a Parameters,
}

/// One link, as its node knows it.
#[derive(Clone, Debug)]
pub struct LocalLink {
    /// Who is at the other end.
    pub neighbor: Id,
    /// Finite, and the same at both ends.
    pub weight: f64,
}

/// Constants of an algorithm. All nodes of a cluster must agree on them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Parameters {
    /// N, an upper bound on the number of nodes. Only self-stabilizing algorithms are given it.
    pub bound: Option<u32>,
    /// Strip depths, outermost first. Empty: derive them from the counted V.
    pub strips: Vec<u32>,
}

/// Whether a link can take a message now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkState {
    /// Nobody is at the other end.
    Down,
    /// An earlier message is still on its way out.
    Busy,
    /// It can.
    Free,
}

/// Hashes by port, from which an observer can tell that every copy equals its source.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprints {
    /// Whether the node's next computation will change its register, or a user's program owes it a step.
    pub due: bool,
    /// Of what this node's register offers over each link.
    pub offered: Vec<u64>,
    /// Of this node's copy of each neighbor's register.
    pub copies: Vec<Option<u64>>,
}

/// A message that no correct neighbor sends in this state, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Unexpected(pub(crate) &'static str);

/// `Ok` if the message is in turn.
pub(crate) fn expect(in_turn: bool, otherwise: &'static str) -> Result<(), Unexpected> {
    if in_turn { Ok(()) } else { Err(Unexpected(otherwise)) }
}

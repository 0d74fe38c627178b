//! The record of a node's steps, the same on every backend.

mod variables;

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
pub(crate) use variables::Variables;

use crate::Id;
use crate::model::{Machine, Message, Port};
pub use crate::wire::step::{State, Step};

/// One atomic step of one node.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TracedStep {
    /// When: time units in the simulator, seconds since 1970 on a real node.
    /// Never earlier than the step that sent the message received here.
    pub time: f64,
    /// Names this step among the node's steps. It grows with each, also across restarts.
    pub stamp: u64,
    /// What made the node act.
    pub cause: Cause,
    /// How many older messages on its link the one that it received has passed.
    pub overtakes: usize,
    /// What it sent, in order.
    pub sends: Vec<Sent>,
    /// Its state afterwards.
    pub view: NodeView,
    /// What the step said of itself.
    pub remarks: Remarks,
}

/// Why a node took a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cause {
    /// The root began.
    Start,
    /// A message arrived: the oldest unreceived one that the neighbor's step `sent_in` put on this link.
    Receive {
        /// The link.
        port: Port,
        /// The [`Step::stamp`] of the sending step.
        sent_in: u64,
    },
    /// A self-stabilizing node recomputed its register.
    Compute,
    /// Its state was scrambled.
    Scramble,
}

/// A message, for people.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sent {
    /// The link that it left by.
    pub port: Port,
    /// Such as `EXPLORE`.
    pub kind: String,
    /// Such as `layer 3`; often empty.
    pub fields: String,
}

impl Sent {
    pub(crate) fn new(port: Port, message: &impl Message) -> Sent {
        Sent { port, kind: message.kind().into(), fields: message.fields() }
    }
}

/// A node's state, for people.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct NodeView {
    /// Whether it believes that it belongs to the tree.
    pub in_tree: bool,
    /// The link to its father.
    pub father: Option<Port>,
    /// Name and value of each variable, under the paper's names.
    pub variables: Vec<(String, String)>,
    /// The same for its copies of the neighbors' registers.
    pub copies: Vec<(String, String)>,
    /// The lines that a user's program printed when it made this state.
    pub printed: Vec<String>,
    /// The groups that it belongs to, the outermost first.
    pub regions: Vec<String>,
    /// The marks that it puts on its links, by the names in its algorithm's guide.
    pub links: Vec<(Port, String)>,
    /// Its layer.
    pub layer: Option<u32>,
    /// A few letters to write beside it, in place of its layer.
    pub tag: Option<String>,
}

impl NodeView {
    pub(crate) fn of<'a>(machine: &impl Machine, neighbor: &dyn Fn(Port) -> &'a Id) -> NodeView {
        let (in_tree, father) = machine.place();
        let view = NodeView { in_tree, father, ..NodeView::default() };
        let mut variables = Variables { neighbor: &|port| neighbor(port).to_string(), view };
        machine.variables(&mut variables);
        variables.view
    }
}

/// What a step says of itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remarks {
    /// The rules of its algorithm's guide that it followed, in order.
    pub rules: Vec<Cow<'static, str>>,
    /// The part of the whole run that it began.
    pub phase: Option<String>,
    /// The strip that it began: the layer before its first, and its last layer.
    pub strip: Option<(u32, u32)>,
}

impl Remarks {
    #[cold]
    pub(crate) fn follow(&mut self, rule: &'static str) {
        if !self.rules.iter().any(|known| known == rule) {
            self.rules.push(rule.into());
        }
    }

    /// Takes over the remarks of a step within this one.
    pub(crate) fn append(&mut self, inner: &mut Remarks) {
        self.rules.append(&mut inner.rules);
        self.phase = inner.phase.take().or(self.phase.take());
        self.strip = inner.strip.take().or(self.strip);
    }

    /// It keeps its memory, since a real node clears it at every step.
    pub(crate) fn clear(&mut self) {
        self.rules.clear();
        self.phase = None;
        self.strip = None;
    }
}

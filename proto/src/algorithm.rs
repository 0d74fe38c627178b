//! An algorithm that runs once, in the form of its paper, and its adapter to the one step.

use std::fmt::Debug;
use std::hash::Hash;

use crate::guide::Guide;
use crate::model::{
    About, Event, Knowledge, Machine, Message, NodeOutput, Outbox, Port, StepFailure, Unexpected,
};
use crate::trace::Variables;

/// One node's part in a distributed algorithm: a pure, deterministic state machine.
///
/// A backend calls one method at a time and delivers what lands in the [`Outbox`] over reliable FIFO
/// links. A message that the paper has a node send to itself is a method call here.
pub(crate) trait Algorithm: Clone + Debug + Eq + Hash + Send + Sync + 'static {
    /// What the registry, the reports and the verifier need to know.
    const ABOUT: About;

    /// The algorithm in words, for the replay.
    const GUIDE: &'static Guide = &Guide::NONE;

    type Message: Message + Send + Sync;

    fn new(local: &Knowledge) -> Self;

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

    fn output(&self) -> NodeOutput;

    /// Whether the node is in the tree, and its father. A trace asks after every step, so an
    /// algorithm whose output grows with the degree answers without it.
    fn place(&self) -> (bool, Option<Port>) {
        let output = self.output();
        (output.in_tree, output.father)
    }

    /// Shows the state under the paper's names, and says what to draw of it, for the replay.
    fn variables(&self, show: &mut Variables);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct OneShot<A>(pub(crate) A);

impl<A: Algorithm> Machine for OneShot<A> {
    const ABOUT: About = A::ABOUT;
    const GUIDE: &'static Guide = A::GUIDE;

    type Message = A::Message;

    fn new(knowledge: &Knowledge) -> Self {
        OneShot(A::new(knowledge))
    }

    #[inline(always)]
    fn step(&mut self, event: Event<A::Message>, out: &mut Outbox<A::Message>) -> Result<(), StepFailure> {
        match event {
            Event::Start => self.0.on_start(out),
            Event::Message(from, message) => {
                self.0.on_message(from, message, out).map_err(StepFailure::OutOfTurn)?;
            }
            Event::Init | Event::Idle(_) | Event::Tick | Event::Scramble(_) => {}
        }
        Ok(())
    }

    fn has_terminated(&self) -> bool {
        self.0.has_terminated()
    }

    fn output(&self) -> NodeOutput {
        self.0.output()
    }

    fn place(&self) -> (bool, Option<Port>) {
        self.0.place()
    }

    fn variables(&self, show: &mut Variables) {
        self.0.variables(show);
    }
}

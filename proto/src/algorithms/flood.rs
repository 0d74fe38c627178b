//! Flooding with feedback: for the echo algorithms, the counting of V and E, and the tree of synchronizer β.

use crate::model::{Outbox, Port, Unexpected, expect};
use crate::port_set::PortSet;

/// A node passes the flood to every neighbor but the one that it came from, and is done when each
/// of those has answered.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Flood {
    pub(super) reached: bool,
    pub(super) father: Option<Port>,
    pub(super) awaited: PortSet,
}

impl Flood {
    pub(super) fn join<M: Clone>(
        &mut self,
        degree: Port,
        father: Option<Port>,
        message: M,
        out: &mut Outbox<M>,
    ) {
        *self = Flood { reached: true, father, awaited: PortSet::all_but(degree, father) };
        self.awaited.iter().for_each(|port| out.send(port, message.clone()));
    }

    pub(super) fn answered(&mut self, by: Port) -> Result<(), Unexpected> {
        expect(self.awaited.remove(by), "no answer is due on this link")
    }

    pub(super) fn is_done(&self) -> bool {
        self.reached && self.awaited.is_empty()
    }

    /// Whether this is the root, and the flood has come back to it.
    pub(super) fn has_ended(&self) -> bool {
        self.is_done() && self.father.is_none()
    }

    /// Answers the father, if it is time to.
    pub(super) fn echo<M>(&self, message: M, out: &mut Outbox<M>) {
        if let Some(father) = self.father.filter(|_| self.is_done()) {
            out.send(father, message);
        }
    }
}

//! What can happen next in a network.

use crate::Fault;

/// One thing that happens in a run. A run is its graph, its seed and a list of these. They are what a
/// schedule chooses, a search tries, the shrinker cuts, a saved run holds and a player is offered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// This initiator takes its first step.
    Start(u32),
    /// A message arrives.
    Deliver(Delivery),
    /// A fault strikes a network that has come to rest.
    Fault(Fault),
}

/// One arrival of a message. Nodes are given by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delivery {
    /// The sender.
    pub from: u32,
    /// The receiver.
    pub to: u32,
    /// How many older messages on that link it passes: none, unless links are unordered.
    pub overtakes: u32,
}

impl Action {
    /// `None` unless it is a delivery.
    pub fn delivery(self) -> Option<Delivery> {
        if let Action::Deliver(delivery) = self { Some(delivery) } else { None }
    }

    /// `None` unless it is a fault.
    pub fn fault(self) -> Option<Fault> {
        if let Action::Fault(fault) = self { Some(fault) } else { None }
    }

    /// The same action among nodes that have other numbers. `None` if one of its nodes is gone.
    pub fn renumbered(self, new: impl Fn(usize) -> Option<usize>) -> Option<Action> {
        let narrow = |node: u32| new(node as usize).map(|node| node as u32);
        Some(match self {
            Action::Start(node) => Action::Start(narrow(node)?),
            Action::Deliver(Delivery { from, to, overtakes }) => {
                Action::Deliver(Delivery { from: narrow(from)?, to: narrow(to)?, overtakes })
            }
            Action::Fault(fault) => Action::Fault(match fault {
                Fault::Kill(node) => Fault::Kill(new(node)?),
                Fault::Restart(node) => Fault::Restart(new(node)?),
                Fault::Corrupt(node) => Fault::Corrupt(new(node)?),
                Fault::Cut(a, b) => Fault::Cut(new(a)?, new(b)?),
                Fault::Heal(a, b) => Fault::Heal(new(a)?, new(b)?),
                Fault::CorruptAll => Fault::CorruptAll,
            }),
        })
    }
}

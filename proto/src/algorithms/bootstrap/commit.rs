//! An inactive cluster commits: each node copies its record to the level above, and is free again.
//!
//! Committed is not final. If the node has a record there already, another inactive forest had seized
//! it improperly, and this one has penetrated. The node then DISOWNs its old parent. Its old children
//! need no message: they too have a better path now, and will be penetrated before the strip ends.

use super::message::Msg;
use super::state::{Node, Record};
use super::{Handled, Next, Out};
use crate::model::{Port, Unexpected, expect};
use crate::port_set::PortSet;

/// The answers that a committing node waits for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Committing {
    children: PortSet,
    old_parent: Option<Port>,
}

impl Node {
    pub(super) fn on_commit(&mut self, from: Port, level: usize, out: &mut Out) -> Handled {
        expect(self.territory(level)?.parent == Some(from), "this link does not lead to the leader")?;
        self.commit(level, out)
    }

    pub(super) fn commit(&mut self, level: usize, out: &mut Out) -> Handled {
        expect(self.territory(level)?.committing.is_none(), "this node is committing already")?;
        out.rule("commit");
        let old_parent = match self.level(level)?.record.take() {
            Some(record) => self.hand_up(outer(level)?, record, out),
            // On the coordination tree, and outside the forest.
            None => None,
        };
        if let Some(port) = old_parent {
            out.send(port, Msg::Disown { level });
        }
        let territory = self.territory(level)?;
        territory.children.iter().for_each(|port| out.send(port, Msg::Commit { level }));
        territory.committing = Some(Committing { children: territory.children.clone(), old_parent });
        self.echo_when_committed(level, out)
    }

    /// Makes this the record of the level `above`. Returns the parent that it displaces.
    fn hand_up(&mut self, above: usize, mut record: Record, out: &mut Out) -> Option<Port> {
        let slot = &mut self.levels[above].record;
        let old_parent = slot.as_ref().and_then(|old| old.parent);
        if record.parent.is_none() {
            // A start node gains only children.
            record.parent = old_parent;
        } else if slot.is_some() {
            out.rule("move");
            self.counters.penetrations += 1;
        }
        let parent = slot.insert(record).parent;
        old_parent.filter(|_| old_parent != parent)
    }

    pub(super) fn on_disown(&mut self, from: Port, level: usize, out: &mut Out) -> Handled {
        // The child is gone already if this node too has been penetrated.
        let record = self.record(outer(level)?)?;
        record.children.remove(from);
        record.live.remove(from);
        out.send(from, Msg::Disowned { level });
        Ok(Next::Wait)
    }

    pub(super) fn on_disowned(&mut self, from: Port, level: usize, out: &mut Out) -> Handled {
        let committing = self.territory(level)?.committing.as_mut();
        let was_due = committing.and_then(|awaited| awaited.old_parent.take_if(|port| *port == from));
        expect(was_due.is_some(), "no answer is due")?;
        self.echo_when_committed(level, out)
    }

    pub(super) fn on_committed(&mut self, from: Port, level: usize, out: &mut Out) -> Handled {
        let committing = self.territory(level)?.committing.as_mut();
        expect(committing.is_some_and(|awaited| awaited.children.remove(from)), "no answer is due")?;
        self.echo_when_committed(level, out)
    }

    fn echo_when_committed(&mut self, level: usize, out: &mut Out) -> Handled {
        let territory = self.territory(level)?;
        let is_answered = |awaited: &Committing| awaited.children.is_empty() && awaited.old_parent.is_none();
        if !territory.committing.as_ref().is_some_and(is_answered) {
            return Ok(Next::Wait);
        }
        let parent = territory.parent;
        self.leave(level);
        let Some(parent) = parent else { return Ok(Next::done(level)) };
        out.send(parent, Msg::Committed { level });
        Ok(Next::Wait)
    }
}

/// The level above this one.
fn outer(level: usize) -> Result<usize, Unexpected> {
    level.checked_sub(1).ok_or(Unexpected("level 0 neither merges nor commits"))
}

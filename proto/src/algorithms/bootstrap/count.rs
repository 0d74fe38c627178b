//! Counting V by an echo flood: one message each way on every link.

use super::message::Msg;
use super::state::{Level, Node};
use super::{Handled, Next, Out};
use crate::algorithms::flood::Flood;
use crate::model::Port;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Count {
    flood: Flood,
    /// The nodes counted through this one.
    below: u32,
}

impl Count {
    pub(super) fn is_done(&self) -> bool {
        self.flood.is_done()
    }
}

impl Node {
    pub(super) fn begin_count(&mut self, parent: Option<Port>, out: &mut Out) -> Handled {
        self.count.flood.join(self.degree(), parent, Msg::Count, out);
        self.report_count(out)
    }

    pub(super) fn on_count(&mut self, from: Port, out: &mut Out) -> Handled {
        // Two COUNTs that cross answer each other.
        if self.count.flood.reached {
            self.on_counted(from, 0, out)
        } else {
            self.begin_count(Some(from), out)
        }
    }

    pub(super) fn on_counted(&mut self, from: Port, nodes: u32, out: &mut Out) -> Handled {
        self.count.flood.answered(from)?;
        self.count.below = self.count.below.saturating_add(nodes);
        self.report_count(out)
    }

    fn report_count(&mut self, out: &mut Out) -> Handled {
        if !self.count.is_done() {
            return Ok(Next::Wait);
        }
        // The flood's tree is of no further use.
        let nodes = std::mem::take(&mut self.count.below).saturating_add(1);
        if let Some(parent) = self.count.flood.father.take() {
            out.send(parent, Msg::Counted { nodes });
            return Ok(Next::Wait);
        }
        self.depths.v = nodes;
        self.levels = vec![Level::singleton(&self.id, 0)];
        Ok(Next::Grow { level: 0, limit: u32::MAX })
    }
}

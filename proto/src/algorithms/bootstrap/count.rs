//! Counting V by an echo flood: one message each way on every link.

use super::message::Msg;
use super::state::{Level, Node};
use super::{Handled, Out};
use crate::Port;
use crate::algorithm::expect;
use crate::port_set::PortSet;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Count {
    /// This node and those counted through it. Zero until the flood arrives.
    nodes: u32,
    parent: Option<Port>,
    awaited: PortSet,
}

impl Count {
    pub(super) fn is_done(&self) -> bool {
        self.nodes > 0 && self.awaited.is_empty()
    }
}

impl Node {
    pub(super) fn begin_count(&mut self, parent: Option<Port>, out: &mut Out) -> Handled {
        self.count = Count { nodes: 1, parent, awaited: self.ports_but(parent) };
        self.count.awaited.iter().for_each(|port| out.send(port, Msg::Count));
        self.report_count(out)
    }

    pub(super) fn on_count(&mut self, from: Port, out: &mut Out) -> Handled {
        // Two COUNTs that cross answer each other.
        if self.count.nodes == 0 { self.begin_count(Some(from), out) } else { self.on_counted(from, 0, out) }
    }

    pub(super) fn on_counted(&mut self, from: Port, nodes: u32, out: &mut Out) -> Handled {
        expect(self.count.awaited.remove(from), "no count is due on this link")?;
        self.count.nodes = self.count.nodes.saturating_add(nodes);
        self.report_count(out)
    }

    fn report_count(&mut self, out: &mut Out) -> Handled {
        if !self.count.is_done() {
            return Ok(());
        }
        // The flood's tree is of no further use.
        let Count { nodes, parent, .. } =
            std::mem::replace(&mut self.count, Count { nodes: 1, ..Count::default() });
        if let Some(parent) = parent {
            out.send(parent, Msg::Counted { nodes });
            return Ok(());
        }
        self.depths.v = nodes;
        self.levels = vec![Level::singleton(&self.id, 0)];
        self.begin_run(0, u32::MAX, out)
    }
}

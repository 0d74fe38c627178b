//! The synchronous BFS: Segall's echo, stepped once in each pulse. It knows nothing of synchronizers.
//!
//! A node that the messages of pulse p - 1 reach first has layer p. This takes 2m messages, and the
//! root ends at pulse P = 2d, or 2d + 1 if a link joins two nodes of layer d.

use serde::{Deserialize, Serialize};

use crate::model::{Knowledge, NodeOutput, Outbox, Port, Unexpected, expect};
use crate::port_set::PortSet;
use crate::trace::Variables;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum News {
    /// I have joined the tree.
    Layer,
    /// My subtree is complete.
    Done,
}

/// The messages of one pulse.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Inbox {
    heard: PortSet,
    done: PortSet,
}

impl Inbox {
    pub(super) fn put(&mut self, from: Port, news: News) -> Result<(), Unexpected> {
        expect(self.heard.insert(from), "a link carries one message in a pulse")?;
        if news == News::Done {
            self.done.insert(from);
        }
        Ok(())
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Bfs {
    degree: Port,
    is_root: bool,
    layer: Option<u32>,
    father: Option<Port>,
    children: PortSet,
    unheard: PortSet,
    is_done: bool,
}

impl Bfs {
    pub(super) fn new(local: &Knowledge) -> Bfs {
        let degree = local.degree();
        Bfs { degree, is_root: local.is_root, unheard: PortSet::all(degree), ..Bfs::default() }
    }

    /// What to send in this pulse, given what came in the last.
    pub(super) fn step<M>(&mut self, pulse: u32, inbox: Inbox, notes: &mut Outbox<M>) -> Vec<(Port, News)> {
        let mut sends = Vec::new();
        if self.layer.is_none() && (self.is_root || !inbox.heard.is_empty()) {
            notes.rule("join");
            (self.layer, self.father) = (Some(pulse), inbox.heard.first().filter(|_| !self.is_root));
            sends.extend(PortSet::all_but(self.degree, self.father).iter().map(|port| (port, News::Layer)));
        }
        for port in inbox.heard.iter() {
            self.unheard.remove(port);
            if inbox.done.contains(port) {
                self.children.insert(port);
            }
        }
        if self.layer.is_some() && self.unheard.is_empty() && !std::mem::replace(&mut self.is_done, true) {
            notes.rule("finish");
            sends.extend(self.father.map(|father| (father, News::Done)));
        }
        sends
    }

    pub(super) fn has_ended(&self) -> bool {
        self.is_root && self.is_done
    }

    pub(super) fn place(&self) -> (bool, Option<Port>) {
        (self.layer.is_some(), self.father)
    }

    pub(super) fn output(&self) -> NodeOutput {
        NodeOutput { layer: self.layer, ..NodeOutput::with_children(self.place(), &self.children) }
    }

    pub(super) fn variables(&self, show: &mut Variables) {
        show.optional("layer", self.layer);
        show.port("father", self.father);
        show.ports("children", self.children.iter());
        show.layer(self.layer);
    }
}

//! The uncoordinated minimum-hop algorithm: Bellman-Ford relaxation, with termination detection.
//!
//! - **Model.** A node knows its links and nothing else. Links are FIFO.
//! - **Messages.** A node that is offered a smaller layer takes it, and sends LAYER to all other
//!   neighbors. Each LAYER gets an ACK, at once except for the one that set the node working; that
//!   one waits until all of the node's own are acknowledged (Dijkstra and Scholten's scheme).
//! - **Invariant.** A layer is the length of a real path, and the working nodes form a tree, so
//!   the root is the last to stop.
//! - **Cost.** A node improves at most n - 1 times: O(nm) messages. Equal delays make each first
//!   offer the best; `newest-first` on a complete graph shows the cubic cost.
//! - **Departure.** An ACK says whether it goes to the father, so that a node learns its children.

use serde::{Deserialize, Serialize};

use crate::Relation::AtMost;
use crate::algorithm::Algorithm;
use crate::guide::{Guide, TAG, rule};
use crate::model::claims::claims;
use crate::model::{
    About, Knowledge, Message, NodeOutput, Outbox, Port, Problem, TreeKind, Unexpected, expect,
};
use crate::port_set::PortSet;
use crate::trace::Variables;

pub(super) const GUIDE: Guide = Guide {
    idea: "Nobody coordinates. A node takes any better layer that it is offered, and tells its neighbors, so a \
           late offer can undo much work.",
    rules: &[
        rule(
            "join",
            "A node takes the first layer that it is offered, and offers the next to its neighbors.",
        ),
        rule(
            "improve",
            "A smaller layer arrives late. The node changes its father, and makes its offers again.",
        )
        .event("correction"),
        rule("refuse", "An offer that is no better is only acknowledged."),
        rule(
            "settle",
            "Once all its own offers are acknowledged, a node acknowledges the one that set it working.",
        ),
    ],
    messages: &[("LAYER", "offers a layer"), ("ACK", "that offer has been dealt with")],
    terms: &[
        (TAG, "its layer"),
        ("deficit", "its offers without an ACK"),
        ("engaged by", "whose offer set it working"),
    ],
    ..Guide::NONE
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Msg {
    /// The relaxation goes no deeper than `top`.
    Layer {
        layer: u32,
        top: Option<u32>,
    },
    Ack {
        to_father: bool,
    },
}

impl Message for Msg {
    fn kind(&self) -> &'static str {
        match self {
            Msg::Layer { .. } => "LAYER",
            Msg::Ack { .. } => "ACK",
        }
    }

    fn fields(&self) -> String {
        match self {
            Msg::Layer { layer, .. } => layer.to_string(),
            Msg::Ack { to_father } => if *to_father { "you are my father" } else { "" }.into(),
        }
    }
}

/// Also the relaxation inside one of Frederickson's strips, which has many sources and a top.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct BellmanFord {
    degree: Port,
    pub(super) layer: Option<u32>,
    pub(super) father: Option<Port>,
    pub(super) children: PortSet,
    /// How many of this node's LAYERs are unacknowledged.
    deficit: u64,
    /// The link whose LAYER set this node working. A source has none.
    engaged_by: Option<Port>,
}

impl BellmanFord {
    /// Offers the next layer to every neighbor but the father.
    pub(super) fn announce<M: From<Msg>>(&mut self, top: Option<u32>, out: &mut Outbox<M>) {
        let Some(layer) = self.layer.filter(|&layer| layer < top.unwrap_or(u32::MAX)) else { return };
        for port in (0..self.degree).filter(|&port| Some(port) != self.father) {
            self.deficit += 1;
            out.send(port, Msg::Layer { layer: layer + 1, top }.into());
        }
    }

    pub(super) fn relax<M: From<Msg>>(
        &mut self,
        from: Port,
        message: Msg,
        out: &mut Outbox<M>,
    ) -> Result<(), Unexpected> {
        let to_acknowledge = match message {
            Msg::Layer { layer, top } => {
                // No node makes an offer to its own father.
                self.children.remove(from);
                let was_idle = self.is_idle();
                if self.layer.is_none_or(|own| layer < own) {
                    out.rule(if self.layer.is_none() { "join" } else { "improve" });
                    (self.layer, self.father) = (Some(layer), Some(from));
                    self.announce(top, out);
                } else {
                    out.rule("refuse");
                }
                if was_idle && !self.is_idle() { self.engaged_by.replace(from) } else { Some(from) }
            }
            Msg::Ack { to_father } => {
                expect(self.deficit > 0, "no LAYER is waiting for it")?;
                out.rule("settle");
                self.deficit -= 1;
                if to_father {
                    self.children.insert(from);
                }
                self.engaged_by.take_if(|_| self.deficit == 0)
            }
        };
        if let Some(port) = to_acknowledge {
            out.send(port, Msg::Ack { to_father: self.father == Some(port) }.into());
        }
        Ok(())
    }

    pub(super) fn is_idle(&self) -> bool {
        self.deficit == 0
    }
}

impl Algorithm for BellmanFord {
    const ABOUT: About = About {
        name: "bellman-ford-bfs",
        paper: "Gallager, Distributed minimum hop algorithms, 1982",
        problem: Problem::Tree(TreeKind::Bfs),
        messages: "O(nm)",
        time: "2d + 2",
        claims: |run| {
            let messages = run.messages(AtMost, "O(nm): 4m(n - 1)", 4 * run.m * (run.n - 1));
            let time = run.unit_time(AtMost, "2d + 2", 2 * run.depth + 2);
            claims([messages, time.or(run.time(AtMost, "d + n + 1", run.depth + run.n + 1))])
        },
        ..About::ONE_SHOT
    };

    const GUIDE: &'static Guide = &GUIDE;

    type Message = Msg;

    fn new(local: &Knowledge) -> Self {
        BellmanFord { degree: local.degree(), ..BellmanFord::default() }
    }

    fn on_start(&mut self, out: &mut Outbox<Msg>) {
        out.rule("join");
        self.layer = Some(0);
        self.announce(None, out);
    }

    fn on_message(&mut self, from: Port, message: Msg, out: &mut Outbox<Msg>) -> Result<(), Unexpected> {
        self.relax(from, message, out)
    }

    fn has_terminated(&self) -> bool {
        self.layer == Some(0) && self.is_idle()
    }

    fn place(&self) -> (bool, Option<Port>) {
        (self.layer.is_some(), self.father)
    }

    fn output(&self) -> NodeOutput {
        NodeOutput { layer: self.layer, ..NodeOutput::with_children(self.place(), &self.children) }
    }

    fn variables(&self, show: &mut Variables) {
        show.layer(self.layer);
        show.optional("layer", self.layer);
        show.port("parent", self.father);
        show.ports("children", self.children.iter());
        show.value("deficit", self.deficit);
        show.port("engaged by", self.engaged_by);
    }
}

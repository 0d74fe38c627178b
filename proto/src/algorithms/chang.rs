//! Chang's pure traversal: some spanning tree, by explorers that each come back as an echo.
//!
//! - **Model.** A node knows its links and nothing else. Links are FIFO.
//! - **Messages.** A node takes the sender of its first EXPLORER as its father, and sends EXPLORER
//!   to all other neighbors. Any later one is turned back at once as an ECHO. The first is echoed
//!   when all of the node's own have been.
//! - **Invariant.** Every EXPLORER is answered by exactly one ECHO.
//! - **Cost.** 2m - (n - 1) of each kind: 4m - 2n + 2. Time at most 2d + 2 under unit delays, and
//!   d + n + 1 under any.
//! - **Departures.** Lakshmanan's paper quotes 2d time; the last layer's explorers add two units.
//!   A node also learns its children: they are the neighbors that echo without having explored it.

use serde::{Deserialize, Serialize};

use super::flood::Flood;
use crate::Relation::{AtMost, Exactly};
use crate::algorithm::Algorithm;
use crate::guide::{Guide, Style, link, rule};
use crate::model::claims::claims;
use crate::model::{About, Knowledge, Message, NodeOutput, Outbox, Port, Unexpected};
use crate::port_set::PortSet;
use crate::trace::Variables;

const GUIDE: Guide = Guide {
    idea: "Explorers flood the network, and each of them comes back as an echo.",
    rules: &[
        rule("join", "A node takes the sender of its first EXPLORER as its father, and explores the others."),
        rule("refuse", "Any later EXPLORER is turned back at once."),
        rule("echo", "Once all its own explorers are back, a node echoes to its father."),
    ],
    messages: &[("EXPLORER", "floods the network"), ("ECHO", "answers one EXPLORER")],
    terms: &[("first edge", "the link to its father")],
    links: &[link("awaited", Style::Ring, "this node awaits an echo")],
    ..Guide::NONE
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Msg {
    Explorer,
    Echo,
}

impl Message for Msg {
    fn kind(&self) -> &'static str {
        match self {
            Msg::Explorer => "EXPLORER",
            Msg::Echo => "ECHO",
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Chang {
    degree: Port,
    flood: Flood,
    turned_back: PortSet,
    children: PortSet,
}

impl Algorithm for Chang {
    const ABOUT: About = About {
        name: "chang-echo",
        paper: "Chang, Echo algorithms: depth parallel operations on general graphs, 1982",
        messages: "4m - 2n + 2",
        time: "2d + 2",
        claims: |run| {
            let messages = run.messages(Exactly, "4m - 2n + 2", 4 * run.m + 2 - 2 * run.n);
            let time = run.unit_time(AtMost, "2d + 2", 2 * run.depth + 2);
            claims([messages, time.or(run.time(AtMost, "d + n + 1", run.depth + run.n + 1))])
        },
        ..About::ONE_SHOT
    };

    const GUIDE: &'static Guide = &GUIDE;

    type Message = Msg;

    fn new(local: &Knowledge) -> Self {
        Chang { degree: local.degree(), ..Chang::default() }
    }

    fn on_start(&mut self, out: &mut Outbox<Msg>) {
        out.rule("join");
        self.flood.join(self.degree, None, Msg::Explorer, out);
    }

    fn on_message(&mut self, from: Port, message: Msg, out: &mut Outbox<Msg>) -> Result<(), Unexpected> {
        match message {
            Msg::Explorer if self.flood.reached => {
                out.rule("refuse");
                self.turned_back.insert(from);
                out.send(from, Msg::Echo);
                return Ok(());
            }
            Msg::Explorer => {
                out.rule("join");
                self.flood.join(self.degree, Some(from), Msg::Explorer, out);
            }
            Msg::Echo => {
                out.rule("echo");
                self.flood.answered(from)?;
                if !self.turned_back.contains(from) {
                    self.children.insert(from);
                }
            }
        }
        self.flood.echo(Msg::Echo, out);
        Ok(())
    }

    fn has_terminated(&self) -> bool {
        self.flood.has_ended()
    }

    fn place(&self) -> (bool, Option<Port>) {
        (self.flood.reached, self.flood.father)
    }

    fn output(&self) -> NodeOutput {
        NodeOutput::with_children(self.place(), &self.children)
    }

    fn variables(&self, show: &mut Variables) {
        show.port("first edge", self.flood.father);
        show.ports("echoes awaited", self.flood.awaited.iter());
        show.links("awaited", self.flood.awaited.iter());
        show.ports("children", self.children.iter());
    }
}

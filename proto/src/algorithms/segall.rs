//! Segall's propagation of information with feedback: some spanning tree, with one kind of message.
//!
//! - **Model.** A node knows its links and nothing else.
//! - **Messages.** A node takes the sender of its first MSG as its father and sends MSG to all other
//!   neighbors. Once it has heard from every neighbor, it sends MSG to its father.
//! - **Invariant.** A node answers its father only after all of its descendants have answered.
//! - **Cost.** One message each way on every link: exactly 2m. Time at most 2d + 1 under unit
//!   delays. Other delays can make the tree deep, and the time d + n.
//! - **Departure.** Lakshmanan's paper quotes 2d time. A link inside the last layer adds one unit.
//!
//! The tree depends on the delays, and a node cannot tell its children from its other neighbors.

use serde::{Deserialize, Serialize};

use super::flood::Flood;
use crate::Relation::{AtMost, Exactly};
use crate::algorithm::Algorithm;
use crate::guide::{Guide, Style, link, rule};
use crate::model::claims::claims;
use crate::model::{About, Knowledge, Message, NodeOutput, Outbox, Port, Unexpected};
use crate::trace::Variables;

const GUIDE: Guide = Guide {
    idea: "One message floods the network, and the same message carries the echo back.",
    rules: &[
        rule("join", "A node takes the sender of its first MSG as its father, and sends MSG to the others."),
        rule("echo", "Any later MSG is an answer. Once all have answered, the node answers its father."),
    ],
    messages: &[("MSG", "the flood, and its echo")],
    links: &[link("awaited", Style::Ring, "this node awaits an answer")],
    ..Guide::NONE
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Msg;

impl Message for Msg {
    fn kind(&self) -> &'static str {
        "MSG"
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Segall {
    degree: Port,
    flood: Flood,
}

impl Algorithm for Segall {
    const ABOUT: About = About {
        name: "segall-echo",
        paper: "Segall, Distributed network protocols, 1983",
        messages: "2m",
        time: "2d + 1",
        claims: |run| {
            let time = run.unit_time(AtMost, "2d + 1", 2 * run.depth + 1);
            claims([
                run.messages(Exactly, "2m", 2 * run.m),
                time.or(run.time(AtMost, "d + n", run.depth + run.n)),
            ])
        },
        ..About::ONE_SHOT
    };

    const GUIDE: &'static Guide = &GUIDE;

    type Message = Msg;

    fn new(local: &Knowledge) -> Self {
        Segall { degree: local.degree(), flood: Flood::default() }
    }

    fn on_start(&mut self, out: &mut Outbox<Msg>) {
        out.rule("join");
        self.flood.join(self.degree, None, Msg, out);
    }

    fn on_message(&mut self, from: Port, _: Msg, out: &mut Outbox<Msg>) -> Result<(), Unexpected> {
        out.rule(if self.flood.reached { "echo" } else { "join" });
        if self.flood.reached {
            self.flood.answered(from)?;
        } else {
            self.flood.join(self.degree, Some(from), Msg, out);
        }
        self.flood.echo(Msg, out);
        Ok(())
    }

    fn has_terminated(&self) -> bool {
        self.flood.has_ended()
    }

    fn output(&self) -> NodeOutput {
        NodeOutput { in_tree: self.flood.reached, father: self.flood.father, ..NodeOutput::default() }
    }

    fn variables(&self, show: &mut Variables) {
        show.value("reached", self.flood.reached);
        show.port("father", self.flood.father);
        show.ports("not heard from", self.flood.awaited.iter());
        show.links("awaited", self.flood.awaited.iter());
    }
}

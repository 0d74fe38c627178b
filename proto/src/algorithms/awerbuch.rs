//! Awerbuch's DFS: the center of activity travels over tree links only.
//!
//! - **Model.** A node knows its links and nothing else. Links need not be FIFO.
//! - **Messages.** DISCOVER moves the center to an unvisited node. That node announces VISITED to
//!   its other neighbors, all at once, and waits for each ACK. RETURN moves the center back.
//! - **Invariant.** When the center leaves a node, all of its neighbors know that it was visited.
//!   So DISCOVER never reaches a visited node.
//! - **Cost.** Exactly 4m messages. Time 4n - 2 - 2·n1, where n1 counts the nodes of degree one
//!   other than the root: they have nobody to wait for.
//! - **Departures.** The pseudocode leaves a lone root waiting for ACKs forever; here any node with
//!   no ACK to wait for resumes at once. It also leaves the father in `Unvisited`; we remove it.

use serde::{Deserialize, Serialize};

use crate::Relation::Exactly;
use crate::algorithm::Algorithm;
use crate::guide::{Guide, Style, link, rule};
use crate::model::claims::claims;
use crate::model::{
    About, Knowledge, Message, NodeOutput, Outbox, Port, Problem, TreeKind, Unexpected, expect,
};
use crate::port_set::PortSet;
use crate::trace::Variables;

pub(super) const PAPER: &str = "Awerbuch, A new distributed depth-first-search algorithm, 1985";

pub(super) const GUIDE: Guide = Guide {
    idea: "A new node tells all its neighbors at once that it is visited, and waits for their answers. So \
           the search never tries a link to a visited node.",
    rules: &[
        rule("visit", "A new node takes the sender as its father, and sends VISITED to its other neighbors.")
            .center(),
        rule("note", "A node that hears VISITED strikes the sender off its list, and answers ACK."),
        rule("wait", "The center stays where it is until every ACK is in."),
        rule(
            "advance",
            "With no ACK to wait for, the center moves on to a neighbor that is still on the list.",
        )
        .center(),
        rule(
            "retreat",
            "The list is empty, so the center returns to the father. At the root, that is the end.",
        )
        .center(),
    ],
    messages: &[
        ("DISCOVER", "moves the center forward"),
        ("RETURN", "moves it back"),
        ("VISITED", "do not come to me"),
        ("ACK", "I will not"),
    ],
    terms: &[("Unvisited", "the list: not known to be visited"), ("flag = 1", "they owe an ACK")],
    links: &[
        link("struck off", Style::Dot, "this node will not try the link"),
        link("flagged", Style::Band, "an ACK is awaited"),
    ],
    ..Guide::NONE
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Msg {
    Discover,
    Return,
    Visited,
    Ack,
}

impl Message for Msg {
    fn kind(&self) -> &'static str {
        match self {
            Msg::Discover => "DISCOVER",
            Msg::Return => "RETURN",
            Msg::Visited => "VISITED",
            Msg::Ack => "ACK",
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Awerbuch {
    degree: Port,
    pub(super) visited: bool,
    pub(super) father: Option<Port>,
    pub(super) children: PortSet,
    unvisited: PortSet,
    /// The links whose `flag` is 1: VISITED has gone out, and no ACK has come back.
    flagged: PortSet,
    /// The child that holds the center.
    awaited: Option<Port>,
    terminated: bool,
}

impl Awerbuch {
    fn discover(&mut self, father: Option<Port>, out: &mut Outbox<Msg>) {
        out.rule("visit");
        self.visited = true;
        self.father = father;
        self.flagged = PortSet::all_but(self.degree, father);
        if let Some(father) = father {
            self.unvisited.remove(father);
        }
        for neighbor in self.flagged.iter() {
            out.send(neighbor, Msg::Visited);
        }
        if self.flagged.is_empty() {
            self.resume(out);
        }
    }

    /// The paper's answer to RETURN, which a node also delivers to itself.
    fn resume(&mut self, out: &mut Outbox<Msg>) {
        self.awaited = self.unvisited.first();
        out.rule(if self.awaited.is_some() { "advance" } else { "retreat" });
        match (self.awaited, self.father) {
            (Some(child), _) => {
                self.unvisited.remove(child);
                self.children.insert(child);
                out.send(child, Msg::Discover);
            }
            (None, Some(father)) => out.send(father, Msg::Return),
            (None, None) => self.terminated = true,
        }
    }
}

impl Algorithm for Awerbuch {
    const ABOUT: About = About {
        name: "awerbuch-dfs",
        paper: PAPER,
        problem: Problem::Tree(TreeKind::Dfs),
        messages: "4m",
        time: "4n - 2 - 2·n1",
        claims: |run| {
            let time = (run.n > 1).then(|| run.time(Exactly, "4n - 2 - 2·n1", 4 * run.n - 2 - 2 * run.ends));
            claims([run.messages(Exactly, "4m", 4 * run.m), time.flatten()])
        },
        ..About::ONE_SHOT
    };

    const GUIDE: &'static Guide = &GUIDE;

    type Message = Msg;

    fn new(local: &Knowledge) -> Self {
        Awerbuch { degree: local.degree(), unvisited: PortSet::all(local.degree()), ..Awerbuch::default() }
    }

    fn on_start(&mut self, out: &mut Outbox<Msg>) {
        self.discover(None, out);
    }

    fn on_message(&mut self, from: Port, message: Msg, out: &mut Outbox<Msg>) -> Result<(), Unexpected> {
        match message {
            Msg::Discover => {
                expect(!self.visited, "this node was visited already")?;
                self.discover(Some(from), out);
            }
            Msg::Return => {
                expect(self.awaited == Some(from), "the center did not leave by this link")?;
                self.resume(out);
            }
            Msg::Visited => {
                out.rule("note");
                self.unvisited.remove(from);
                out.send(from, Msg::Ack);
            }
            Msg::Ack => {
                expect(self.flagged.remove(from), "no VISITED is waiting for it")?;
                if self.flagged.is_empty() {
                    self.resume(out);
                } else {
                    out.rule("wait");
                }
            }
        }
        Ok(())
    }

    fn has_terminated(&self) -> bool {
        self.terminated
    }

    fn place(&self) -> (bool, Option<Port>) {
        (self.visited, self.father)
    }

    fn output(&self) -> NodeOutput {
        NodeOutput::with_children(self.place(), &self.children)
    }

    fn variables(&self, show: &mut Variables) {
        show.port("Father", self.father);
        show.ports("Unvisited", self.unvisited.iter());
        show.ports("flag = 1", self.flagged.iter());
        show.ports("children", self.children.iter());
        let is_tree_link = |port| self.father == Some(port) || self.children.contains(port);
        show.links_where("struck off", self.degree, |port| {
            !self.unvisited.contains(port) && !is_tree_link(port)
        });
        show.links("flagged", self.flagged.iter());
    }
}

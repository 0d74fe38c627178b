//! Lakshmanan, Meenakshi and Thulasiraman's time-optimal DFS: Awerbuch's, without waiting for ACKs.
//!
//! - **Model.** A node knows its links and nothing else. Links are FIFO.
//! - **Messages.** DISCOVER moves the center of activity, while VISITED goes to the other neighbors
//!   in parallel. RETURN moves the center back. The two-kind variant sends VISITED in its place, and
//!   Cidon's sends DISCOVER. In those a node cannot tell its children from its other neighbors.
//! - **Invariant.** A DISCOVER may reach a visited node, which ignores it. That node's own DISCOVER
//!   or VISITED is then already on its way to the sender, who recovers and tries the next neighbor.
//! - **Cost.** 2n - 2 time and 2m + ℓ - 1 messages under unit delays, for a tree with ℓ leaves.
//!   Under any delays, at most 4m - 2(n - 1) + n1 - 1 messages.
//! - **Departure.** In the pseudocode the root's DISCOVER to itself matches `explore(s) = s`, and
//!   the center shifts twice. We skip recovery for that first message.
//!
//! Messages may still be in flight when the root terminates, so a backend must drain the links.

use serde::{Deserialize, Serialize};

use crate::Relation::{AtLeast, AtMost, Exactly};
use crate::algorithm::Algorithm;
use crate::guide::{Guide, Rule, Style, link, rule};
use crate::model::claims::claims;
use crate::model::{
    About, Claim, Facts, Knowledge, Message, NodeOutput, Outbox, Port, Problem, TreeKind, Unexpected, expect,
};
use crate::port_set::PortSet;
use crate::trace::Variables;

pub(crate) type ThreeKinds = Lakshmanan<{ Msg::Return as u8 }>;
pub(crate) type TwoKinds = Lakshmanan<{ Msg::Visited as u8 }>;
pub(crate) type Cidon = Lakshmanan<{ Msg::Discover as u8 }>;

const PAPER: &str = "Lakshmanan, Meenakshi and Thulasiraman, A time-optimal message-efficient distributed \
                     algorithm for depth-first-search, 1987";

const VISIT: Rule =
    rule("visit", "A new node takes the sender as its father, and sends VISITED to the others.").center();
const ADVANCE: Rule =
    rule("advance", "The center moves on at once, to a neighbor that the node has not heard from.").center();
const NOTE: Rule =
    rule("note", "Any message shows that its sender is visited, so the node will not try that link.");
const IGNORE: Rule =
    rule("ignore", "A DISCOVER reaches a visited node, whose own news was too slow. It is ignored.")
        .event("mistaken DISCOVER");
const RETREAT: Rule =
    rule("retreat", "The node has heard from all, so the center returns to the father, or the root ends.")
        .center();

const THREE_KINDS: Guide = Guide {
    idea: "The search does not wait for its VISITED messages to arrive. If one is slow, a DISCOVER goes to a \
           visited node by mistake, and that same slow message puts it right.",
    rules: &[
        VISIT,
        ADVANCE,
        NOTE,
        IGNORE,
        rule(
            "recover",
            "The slow message comes from the neighbor that was tried. The node sees its mistake, and \
             goes on.",
        )
        .event("recovery"),
        RETREAT,
    ],
    messages: &[
        ("DISCOVER", "moves the center forward"),
        ("RETURN", "moves it back"),
        ("VISITED", "do not come to me"),
    ],
    terms: &[("nomessage", "neighbors not yet heard from"), ("explore", "where its last DISCOVER went")],
    links: &[
        link("heard", Style::Dot, "the node knows that the neighbor is visited"),
        link("explore", Style::Band, "the sender of a DISCOVER waits"),
    ],
    ..Guide::NONE
};

const TWO_KINDS: Guide = Guide {
    idea: "The search does not wait for its VISITED messages to arrive. VISITED also serves to move the center \
           back, so a node cannot tell a finished child from a neighbor that it tried by mistake.",
    rules: &[
        VISIT,
        ADVANCE,
        NOTE,
        IGNORE,
        rule("recover", "A message comes from the neighbor that was tried, so the node goes on."),
        RETREAT,
    ],
    ..THREE_KINDS
};

const CIDON: Guide = Guide {
    idea: "The search does not wait for its VISITED messages to arrive. One token, DISCOVER, moves the center \
           both forward and back, so a node cannot tell a finished child from a neighbor that tried it.",
    messages: &[("DISCOVER", "moves the center forward or back"), ("VISITED", "do not come to me")],
    ..TWO_KINDS
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Msg {
    Discover,
    Return,
    Visited,
}

impl Message for Msg {
    fn kind(&self) -> &'static str {
        match self {
            Msg::Discover => "DISCOVER",
            Msg::Return => "RETURN",
            Msg::Visited => "VISITED",
        }
    }
}

/// `BACK` is the number of the message that moves the center back to a father.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Lakshmanan<const BACK: u8> {
    degree: Port,
    visited: bool,
    father: Option<Port>,
    /// The neighbors not known to have been visited.
    nomessage: PortSet,
    /// The neighbor that was sent the last DISCOVER.
    explore: Option<Port>,
    children: PortSet,
    terminated: bool,
}

impl<const BACK: u8> Lakshmanan<BACK> {
    const BACK: Msg = [Msg::Discover, Msg::Return, Msg::Visited][BACK as usize];

    fn visit(&mut self, father: Option<Port>, out: &mut Outbox<Msg>) {
        out.rule("visit");
        self.visited = true;
        self.father = father;
        self.shift_center_of_activity(out);
        for port in (0..self.degree).filter(|&port| Some(port) != father && Some(port) != self.explore) {
            out.send(port, Msg::Visited);
        }
    }

    fn recover(&mut self, from: Port, out: &mut Outbox<Msg>) {
        if self.explore == Some(from) {
            out.rule("recover");
            self.shift_center_of_activity(out);
        } else {
            out.rule("note");
        }
    }

    fn shift_center_of_activity(&mut self, out: &mut Outbox<Msg>) {
        self.explore = self.nomessage.first();
        out.rule(if self.explore.is_some() { "advance" } else { "retreat" });
        match (self.explore, self.father) {
            (Some(next), _) => out.send(next, Msg::Discover),
            (None, Some(father)) => out.send(father, Self::BACK),
            (None, None) => self.terminated = true,
        }
    }
}

fn paper_claims(run: &Facts) -> Vec<Claim> {
    if run.n == 1 {
        return claims([run.messages(Exactly, "2m", 0), run.time(Exactly, "2n - 2", 0)]);
    }
    let fewest = (2 * run.m + run.leaves).saturating_sub(1);
    let most = 4 * run.m - 2 * (run.n - 1) + run.ends - 1;
    claims([
        run.messages(if run.unit_time.is_some() { Exactly } else { AtLeast }, "2m + ℓ - 1", fewest),
        run.messages(AtMost, "4m - 2(n - 1) + n1 - 1", most),
        run.time(Exactly, "2n - 2", 2 * run.n - 2),
        run.message_bytes(Exactly, "1", 1),
    ])
}

impl<const BACK: u8> Algorithm for Lakshmanan<BACK> {
    const ABOUT: About = About {
        name: match Self::BACK {
            Msg::Return => "lakshmanan-dfs",
            Msg::Visited => "lakshmanan-two-kind-dfs",
            Msg::Discover => "cidon-dfs",
        },
        paper: match Self::BACK {
            Msg::Discover => "Cidon, Yet another distributed depth-first-search algorithm, 1988",
            _ => PAPER,
        },
        problem: Problem::Tree(TreeKind::Dfs),
        messages: "2m + ℓ - 1 to 4m - 2(n - 1) + n1 - 1",
        time: "2n - 2",
        claims: paper_claims,
        ..About::ONE_SHOT
    };

    const GUIDE: &'static Guide = match Self::BACK {
        Msg::Return => &THREE_KINDS,
        Msg::Visited => &TWO_KINDS,
        Msg::Discover => &CIDON,
    };

    type Message = Msg;

    fn new(local: &Knowledge) -> Self {
        Lakshmanan { degree: local.degree(), nomessage: PortSet::all(local.degree()), ..Self::default() }
    }

    fn on_start(&mut self, out: &mut Outbox<Msg>) {
        self.visit(None, out);
    }

    fn on_message(&mut self, from: Port, message: Msg, out: &mut Outbox<Msg>) -> Result<(), Unexpected> {
        self.nomessage.remove(from);
        match message {
            Msg::Discover if !self.visited => self.visit(Some(from), out),
            Msg::Discover => {
                if Self::BACK != Msg::Discover || self.explore != Some(from) {
                    out.rule("ignore");
                }
                self.recover(from, out);
            }
            Msg::Visited => self.recover(from, out),
            Msg::Return => {
                expect(
                    Self::BACK == Msg::Return && self.explore == Some(from),
                    "the center did not leave by this link",
                )?;
                self.children.insert(from);
                self.shift_center_of_activity(out);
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
        let children = (Self::BACK == Msg::Return).then(|| self.children.iter().collect());
        NodeOutput { in_tree: self.visited, father: self.father, children, ..NodeOutput::default() }
    }

    fn variables(&self, show: &mut Variables) {
        show.value("visited", self.visited);
        show.port("father", self.father);
        show.ports("nomessage", self.nomessage.iter());
        show.port("explore", self.explore);
        let is_tree_link = |port| self.father == Some(port) || self.children.contains(port);
        show.links_where("heard", self.degree, |port| !self.nomessage.contains(port) && !is_tree_link(port));
        show.links("explore", self.explore);
    }
}

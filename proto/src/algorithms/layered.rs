//! Awerbuch and Gallager's basic coordinated algorithm: the root adds one BFS layer per iteration.
//!
//! - **Model.** A node knows its links and nothing else. Links are FIFO.
//! - **Messages.** WAVE runs down the tree to its last layer. Those nodes EXPLORE every neighbor
//!   but their father, and are answered YES (a new child) or NO. ECHO carries back up whether the
//!   tree grew.
//! - **Invariant.** When an iteration begins, the tree holds exactly the nodes of the layers so
//!   far. So the first EXPLORE that a node hears comes over a shortest path.
//! - **Cost.** Each link but a node's own link to its father is explored and answered once from
//!   each end. The waves cost up to 2(n - 1) for each of the d layers: n² on a path.
//! - **Departure.** A branch that did not grow never will, so later waves skip it.

use serde::{Deserialize, Serialize};

use crate::Relation::{AtMost, Exactly};
use crate::algorithm::Algorithm;
use crate::guide::{Guide, TAG, rule};
use crate::model::claims::claims;
use crate::model::{
    About, Claim, Facts, Knowledge, Message, NodeOutput, Outbox, Port, Problem, TreeKind, Unexpected, expect,
};
use crate::port_set::PortSet;
use crate::trace::Variables;

pub(super) const PAPER: &str = "Awerbuch and Gallager, Distributed BFS algorithms, 1985";

const GUIDE: Guide = Guide {
    idea: "The root adds one layer at a time, and waits until it is complete. So the first offer that a node \
           hears comes over a shortest path.",
    rules: &[
        rule("wave", "A wave runs from the root down the tree, to its last layer."),
        rule("explore", "A node of the last layer offers the next layer to its neighbors."),
        rule("join", "A node outside the tree takes the first offer: YES."),
        rule("refuse", "A node in the tree answers NO."),
        rule(
            "echo",
            "Once all have answered, a node tells its father whether the tree grew. If so, the root goes on.",
        ),
    ],
    messages: &[
        ("WAVE", "add a layer"),
        ("ECHO", "done, with or without growth"),
        ("EXPLORE", "offers a layer"),
        ("YES", "I am your child"),
        ("NO", "I am in the tree already"),
    ],
    terms: &[
        (TAG, "its layer"),
        ("live children", "their branches may still grow"),
        ("awaited", "they owe an answer"),
    ],
    ..Guide::NONE
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Msg {
    Wave,
    Echo { grew: bool },
    Explore { layer: u32 },
    Yes,
    No,
}

impl Message for Msg {
    fn kind(&self) -> &'static str {
        match self {
            Msg::Wave => "WAVE",
            Msg::Echo { .. } => "ECHO",
            Msg::Explore { .. } => "EXPLORE",
            Msg::Yes => "YES",
            Msg::No => "NO",
        }
    }

    fn fields(&self) -> String {
        match self {
            Msg::Echo { grew } => if *grew { "grew" } else { "no growth" }.into(),
            Msg::Explore { layer } => format!("layer {layer}"),
            _ => String::new(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Layered {
    degree: Port,
    layer: Option<u32>,
    father: Option<Port>,
    children: PortSet,
    /// The children whose branches may still grow.
    live: PortSet,
    /// Whether this node has sent its EXPLOREs. Until then it is in the last layer.
    explored: bool,
    /// The links that owe an answer in this iteration.
    awaited: PortSet,
    terminated: bool,
}

impl Layered {
    /// This node's part in one iteration.
    fn pass_wave(&mut self, layer: u32, out: &mut Outbox<Msg>) {
        if self.father.is_none() {
            out.phase("a new layer");
        }
        out.rule(if self.explored { "wave" } else { "explore" });
        let message = if self.explored {
            self.awaited = self.live.clone();
            Msg::Wave
        } else {
            self.explored = true;
            self.awaited = PortSet::all_but(self.degree, self.father);
            Msg::Explore { layer: layer.saturating_add(1) }
        };
        for port in self.awaited.iter() {
            out.send(port, message);
        }
        self.echo_when_answered(out);
    }

    fn echo_when_answered(&mut self, out: &mut Outbox<Msg>) {
        if !self.awaited.is_empty() {
            return;
        }
        let grew = !self.live.is_empty();
        match self.father {
            Some(father) => out.send(father, Msg::Echo { grew }),
            None if grew => self.pass_wave(0, out),
            None => self.terminated = true,
        }
    }
}

fn paper_claims(run: &Facts) -> Vec<Claim> {
    let n = run.n;
    let d = run.depth;
    let explorations = 2 * run.m - (n - 1);
    claims([
        run.messages(AtMost, "4m + 2(d - 1)(n - 1)", 2 * explorations + 2 * d * (n - 1)),
        Some(Claim {
            what: "EXPLORE messages",
            relation: Exactly,
            formula: "2m - (n - 1)",
            expected: explorations,
            measured: run.messages.of("EXPLORE"),
        }),
        run.time(AtMost, "(d + 1)(d + 2)", (d + 1) * (d + 2)),
    ])
}

impl Algorithm for Layered {
    const ABOUT: About = About {
        name: "layered-bfs",
        paper: PAPER,
        problem: Problem::Tree(TreeKind::Bfs),
        messages: "O(m + nd)",
        time: "O(d²)",
        claims: paper_claims,
        ..About::ONE_SHOT
    };

    const GUIDE: &'static Guide = &GUIDE;

    type Message = Msg;

    fn new(local: &Knowledge) -> Self {
        Layered { degree: local.degree(), ..Layered::default() }
    }

    fn on_start(&mut self, out: &mut Outbox<Msg>) {
        self.layer = Some(0);
        self.pass_wave(0, out);
    }

    fn on_message(&mut self, from: Port, message: Msg, out: &mut Outbox<Msg>) -> Result<(), Unexpected> {
        match (message, self.layer) {
            (Msg::Explore { layer }, None) => {
                out.rule("join");
                self.layer = Some(layer);
                self.father = Some(from);
                out.send(from, Msg::Yes);
            }
            (Msg::Explore { .. }, Some(_)) => {
                out.rule("refuse");
                out.send(from, Msg::No);
            }
            (_, None) => return Err(Unexpected("this node is not in the tree")),
            (Msg::Wave, Some(layer)) => {
                expect(self.father == Some(from) && self.awaited.is_empty(), "no wave is due on this link")?;
                self.pass_wave(layer, out);
            }
            (answer @ (Msg::Yes | Msg::No | Msg::Echo { .. }), Some(_)) => {
                expect(self.awaited.remove(from), "no answer is due on this link")?;
                out.rule("echo");
                if answer == Msg::Yes {
                    self.children.insert(from);
                    self.live.insert(from);
                } else if answer == (Msg::Echo { grew: false }) {
                    self.live.remove(from);
                }
                self.echo_when_answered(out);
            }
        }
        Ok(())
    }

    fn has_terminated(&self) -> bool {
        self.terminated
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
        show.ports("live children", self.live.iter());
        show.ports("awaited", self.awaited.iter());
    }
}

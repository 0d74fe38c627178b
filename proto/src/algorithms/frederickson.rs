//! Frederickson's BFS: relax a strip of D layers without coordination, then synchronize once.
//!
//! - **Model.** A node knows its links and nothing else. Links are FIFO.
//! - **Messages.** COUNT floods the graph, and COUNTED brings V and E back to the root. For each
//!   strip, WAVE runs down the tree to its last layer. Those nodes are the sources of a Bellman-Ford
//!   relaxation (LAYER, ACK) that stops D layers down, and each sends ECHO when its part is over.
//! - **Invariant.** When a wave begins, the layers up to its base are final.
//! - **Cost.** Inside a strip a node improves at most D times: O(ED) messages. The waves cost O(V)
//!   for each of V/D strips. D = ⌈V/√E⌉ balances the two at O(V√E).
//! - **Departure.** The run ends with one more wave, which finds the last layer empty.

use serde::{Deserialize, Serialize};

use super::bellman_ford::{self, BellmanFord};
use super::flood::Flood;
use crate::Relation::{AtMost, Order};
use crate::algorithm::Algorithm;
use crate::guide::{Guide, rule};
use crate::model::claims::claims;
use crate::model::{
    About, Claim, Facts, Knowledge, Message, NodeOutput, Outbox, Port, Problem, TreeKind, Unexpected, expect,
};
use crate::port_set::PortSet;
use crate::trace::Variables;

const GUIDE: Guide = Guide {
    idea: "Bellman-Ford runs freely inside a strip of layers, and the root waits for one strip before it \
           begins the next. So a late offer can undo only one strip's work.",
    rules: &[
        rule("count", "A flood and its echo count the nodes and links, which decides how deep a strip is."),
        rule(
            "wave",
            "A wave runs down the tree to its last layer, whose nodes make the strip's first offers.",
        ),
        rule(
            "echo",
            "When all below a node is quiet, it tells its father. The root then begins the next strip.",
        ),
    ],
    messages: &[
        ("WAVE", "begin this strip"),
        ("ECHO", "my part of it is done"),
        ("COUNT", "floods the network"),
        ("COUNTED", "the nodes and links behind me"),
    ],
    terms: &[("D", "layers in a strip")],
    base: Some(&bellman_ford::GUIDE),
    ..Guide::NONE
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Msg {
    Count,
    /// A subtree's nodes, and the sum of their degrees.
    Counted {
        nodes: u32,
        degrees: u32,
    },
    Wave(Strip),
    /// Whether the branch has a node in the wave's base layer.
    Echo {
        has_source: bool,
    },
    Relax(bellman_ford::Msg),
}

/// The layers after `base`, up to `top`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Strip {
    base: u32,
    top: u32,
}

impl From<bellman_ford::Msg> for Msg {
    fn from(message: bellman_ford::Msg) -> Msg {
        Msg::Relax(message)
    }
}

impl Message for Msg {
    fn kind(&self) -> &'static str {
        match self {
            Msg::Count => "COUNT",
            Msg::Counted { .. } => "COUNTED",
            Msg::Wave(_) => "WAVE",
            Msg::Echo { .. } => "ECHO",
            Msg::Relax(message) => message.kind(),
        }
    }

    fn fields(&self) -> String {
        match self {
            Msg::Count | Msg::Echo { has_source: true } => String::new(),
            Msg::Counted { nodes, degrees } => format!("V {nodes}, 2E {degrees}"),
            Msg::Wave(Strip { base, top }) => format!("layers {base} to {top}"),
            Msg::Echo { has_source: false } => "no source".into(),
            Msg::Relax(message) => message.fields(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Frederickson {
    degree: Port,
    count: Flood,
    nodes: u32,
    degrees: u32,
    tree: BellmanFord,
    /// The wave that this node has yet to echo, the children that owe it an echo, and what they said.
    strip: Option<Strip>,
    awaited: PortSet,
    has_source: bool,
    terminated: bool,
}

/// D = ⌈V/√E⌉.
fn strip_depth(v: u64, e: u64) -> u64 {
    (v * v).div_ceil(e.max(1)).saturating_sub(1).isqrt() + 1
}

impl Frederickson {
    fn report_count(&mut self, out: &mut Outbox<Msg>) {
        out.rule("count");
        self.count.echo(Msg::Counted { nodes: self.nodes, degrees: self.degrees }, out);
        if self.count.has_ended() {
            self.tree.layer = Some(0);
            self.begin_strip(0, out);
        }
    }

    fn begin_strip(&mut self, base: u32, out: &mut Outbox<Msg>) {
        let depth = strip_depth(self.nodes.into(), (self.degrees / 2).into());
        let top = base.saturating_add(depth as u32);
        out.strip(base, top);
        self.pass_wave(Strip { base, top }, out);
    }

    fn pass_wave(&mut self, strip: Strip, out: &mut Outbox<Msg>) {
        out.rule("wave");
        self.strip = Some(strip);
        self.has_source = self.tree.layer == Some(strip.base);
        if self.has_source {
            self.tree.announce(Some(strip.top), out);
        } else {
            self.awaited = self.tree.children.clone();
            self.awaited.iter().for_each(|child| out.send(child, Msg::Wave(strip)));
        }
        self.echo_when_done(out);
    }

    fn echo_when_done(&mut self, out: &mut Outbox<Msg>) {
        let Some(strip) = self.strip.take_if(|_| self.awaited.is_empty() && self.tree.is_idle()) else {
            return;
        };
        match self.tree.father {
            Some(father) => out.send(father, Msg::Echo { has_source: self.has_source }),
            None if self.has_source && strip.top > strip.base => self.begin_strip(strip.top, out),
            None => self.terminated = true,
        }
    }
}

fn paper_claims(run: &Facts) -> Vec<Claim> {
    let v = run.n;
    let e = run.m;
    let depth = strip_depth(run.n, run.m);
    let relaxation = 4 * e * depth;
    let waves = 2 * (v - 1) * (run.depth / depth + 1);
    let v_root_e = v as f64 * (e as f64).sqrt();
    claims([
        run.messages(AtMost, "2E + 4ED + 2(V - 1)(d/D + 1)", 2 * e + relaxation + waves),
        run.messages(Order, "8V√E", (8.0 * v_root_e) as u64),
        run.time(Order, "2V√E + 8V", (2.0 * v_root_e) as u64 + 8 * v),
    ])
}

impl Algorithm for Frederickson {
    const ABOUT: About = About {
        name: "frederickson-bfs",
        paper: "Frederickson, A single source shortest path algorithm for a planar distributed network, 1985",
        problem: Problem::Tree(TreeKind::Bfs),
        messages: "O(n√m)",
        time: "O(n√m)",
        claims: paper_claims,
        ..About::ONE_SHOT
    };

    const GUIDE: &'static Guide = &GUIDE;

    type Message = Msg;

    fn new(local: &Knowledge) -> Self {
        Frederickson {
            degree: local.degree(),
            count: Flood::default(),
            nodes: 1,
            degrees: local.degree(),
            tree: BellmanFord::new(local),
            strip: None,
            awaited: PortSet::default(),
            has_source: false,
            terminated: false,
        }
    }

    fn on_start(&mut self, out: &mut Outbox<Msg>) {
        out.phase("counting");
        self.count.join(self.degree, None, Msg::Count, out);
        self.report_count(out);
    }

    fn on_message(&mut self, from: Port, message: Msg, out: &mut Outbox<Msg>) -> Result<(), Unexpected> {
        match message {
            Msg::Count if !self.count.reached => {
                self.count.join(self.degree, Some(from), Msg::Count, out);
                self.report_count(out);
            }
            // Two COUNTs that cross answer each other.
            Msg::Count => return self.on_message(from, Msg::Counted { nodes: 0, degrees: 0 }, out),
            Msg::Counted { nodes, degrees } => {
                self.count.answered(from)?;
                self.nodes = self.nodes.saturating_add(nodes);
                self.degrees = self.degrees.saturating_add(degrees);
                self.report_count(out);
            }
            Msg::Wave(strip) => {
                expect(
                    self.tree.father == Some(from) && self.strip.is_none(),
                    "no wave is due on this link",
                )?;
                self.pass_wave(strip, out);
            }
            Msg::Echo { has_source } => {
                expect(self.awaited.remove(from), "no echo is due on this link")?;
                out.rule("echo");
                self.has_source |= has_source;
                self.echo_when_done(out);
            }
            Msg::Relax(message) => {
                self.tree.relax(from, message, out)?;
                self.echo_when_done(out);
            }
        }
        Ok(())
    }

    fn has_terminated(&self) -> bool {
        self.terminated
    }

    fn place(&self) -> (bool, Option<Port>) {
        self.tree.place()
    }

    fn output(&self) -> NodeOutput {
        self.tree.output()
    }

    fn variables(&self, show: &mut Variables) {
        self.tree.variables(show);
        show.optional("strip", self.strip.map(|Strip { base, top }| format!("layers {base} to {top}")));
        show.ports("echoes awaited", self.awaited.iter());
        if self.count.has_ended() {
            show.value("V", self.nodes);
            show.value("E", self.degrees / 2);
        }
    }
}

//! `ghs-mst`: GHS on the network itself, with a wake-up before it and a rooting after it.
//!
//! - **Model.** A node knows its id, and the weight and far id of each link. Ids break ties.
//! - **Messages.** WAKE floods from the root, since the paper's time bound wants every node awake
//!   early. GHS ends at a core, which may be anywhere, so HALT spreads the news over the tree. The
//!   root then sends ROOT down the tree to set the fathers, and ROOTED comes back.
//! - **Cost.** 2m + 5n·log2(n) for GHS, 2m - (n - 1) to wake up, and 3(n - 1) to root the tree.

use serde::{Deserialize, Serialize};

use super::{Ghs, Halt, Host};
use crate::Relation::{AtMost, Exactly, Order};
use crate::algorithm::Algorithm;
use crate::guide::Guide;
use crate::model::claims::claims;
use crate::model::{
    About, Claim, Facts, Knowledge, Message, NodeOutput, Outbox, Port, Problem, TreeKind, Unexpected, expect,
};
use crate::port_set::PortSet;
use crate::trace::Variables;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Msg {
    Wake,
    Ghs(super::Msg),
    Halt,
    Root,
    Rooted,
}

impl Message for Msg {
    fn kind(&self) -> &'static str {
        match self {
            Msg::Wake => "WAKE",
            Msg::Ghs(message) => message.kind(),
            Msg::Halt => "HALT",
            Msg::Root => "ROOT",
            Msg::Rooted => "ROOTED",
        }
    }

    fn fields(&self) -> String {
        if let Msg::Ghs(message) = self { message.fields() } else { String::new() }
    }
}

impl Host for Outbox<Msg> {
    fn send(&mut self, to: Port, message: super::Msg) {
        Outbox::send(self, to, Msg::Ghs(message));
    }

    fn rule(&mut self, name: &'static str) {
        Outbox::rule(self, name);
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Phase {
    #[default]
    Asleep,
    Merging,
    Halted,
    Rooted,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Mst {
    degree: Port,
    is_root: bool,
    phase: Phase,
    ghs: Ghs,
    father: Option<Port>,
    children: PortSet,
    /// The children that owe a ROOTED.
    awaited: PortSet,
}

impl Mst {
    fn wake_up(&mut self, from: Option<Port>, out: &mut Outbox<Msg>) -> Result<(), Unexpected> {
        out.rule("wake");
        if self.phase != Phase::Asleep {
            return Ok(());
        }
        self.phase = Phase::Merging;
        for port in (0..self.degree).filter(|&port| Some(port) != from) {
            out.send(port, Msg::Wake);
        }
        let halt = self.ghs.wake_up(out)?;
        self.after_ghs(halt, out);
        Ok(())
    }

    fn after_ghs(&mut self, halt: Option<Halt>, out: &mut Outbox<Msg>) {
        if halt.is_some() {
            out.phase("rooting the tree");
            self.halt(None, out);
        }
    }

    fn halt(&mut self, from: Option<Port>, out: &mut Outbox<Msg>) {
        out.rule("root");
        self.phase = Phase::Halted;
        self.ghs.branches_but(from).for_each(|port| out.send(port, Msg::Halt));
        if self.is_root {
            self.hang_from(None, out);
        }
    }

    fn hang_from(&mut self, father: Option<Port>, out: &mut Outbox<Msg>) {
        (self.phase, self.father) = (Phase::Rooted, father);
        self.children = self.ghs.branches_but(father).collect();
        self.children.iter().for_each(|port| out.send(port, Msg::Root));
        self.awaited = self.children.clone();
        self.echo_when_answered(out);
    }

    fn echo_when_answered(&self, out: &mut Outbox<Msg>) {
        out.rule("root");
        if let Some(father) = self.father.filter(|_| self.awaited.is_empty()) {
            out.send(father, Msg::Rooted);
        }
    }
}

fn paper_claims(run: &Facts) -> Vec<Claim> {
    let n = run.n;
    let m = run.m;
    let levels = (5.0 * n as f64 * (n as f64).log2()) as u64;
    let wake_up = run.messages.of("WAKE");
    let rooting = run.sent(&["HALT", "ROOT", "ROOTED"]);
    let ghs = run.sent(&super::KINDS);
    let part = |what, relation, formula, expected, measured| {
        Some(Claim { what, relation, formula, expected, measured })
    };
    claims([
        run.messages(AtMost, "4m + 5n·log2(n) + 2(n - 1)", 4 * m + levels + 2 * (n - 1)),
        part("GHS messages", AtMost, "2m + 5n·log2(n)", 2 * m + levels, ghs),
        part("wake-up messages", Exactly, "2m - (n - 1)", 2 * m - (n - 1), wake_up),
        part("rooting messages", Exactly, "3(n - 1)", 3 * (n - 1), rooting),
        run.time(Order, "2.5n·log2(2n)", (2.5 * n as f64 * (2.0 * n as f64).log2()) as u64),
    ])
}

impl Algorithm for Mst {
    const ABOUT: About = About {
        name: "ghs-mst",
        paper: "Gallager, Humblet and Spira, A distributed algorithm for minimum-weight spanning trees, 1983",
        problem: Problem::Tree(TreeKind::Minimum),
        messages: "O(m + n log n)",
        time: "O(n log n)",
        claims: paper_claims,
        ..About::ONE_SHOT
    };

    const GUIDE: &'static Guide = &super::guide::GUIDE;

    type Message = Msg;

    fn new(local: &Knowledge) -> Self {
        let edges = (0..).zip(local.links).map(|(port, link)| (port, &link.neighbor, link.weight));
        let ghs = Ghs::new(local.id, PortSet::default(), edges);
        Mst { degree: local.degree(), is_root: local.is_root, ghs, ..Mst::default() }
    }

    fn on_start(&mut self, out: &mut Outbox<Msg>) {
        self.wake_up(None, out).expect("GHS hears nothing before its node wakes up");
    }

    fn on_message(&mut self, from: Port, message: Msg, out: &mut Outbox<Msg>) -> Result<(), Unexpected> {
        let is_branch = self.ghs.is_branch(from);
        match (message, self.phase) {
            (Msg::Wake, _) => self.wake_up(Some(from), out)?,
            (Msg::Ghs(message), Phase::Merging) => {
                let halt = self.ghs.on_message(from, message, out)?;
                self.after_ghs(halt, out);
            }
            (Msg::Halt, Phase::Merging) if is_branch => self.halt(Some(from), out),
            (Msg::Root, Phase::Halted) if is_branch => self.hang_from(Some(from), out),
            (Msg::Rooted, Phase::Rooted) => {
                expect(self.awaited.remove(from), "no answer is due on this link")?;
                self.echo_when_answered(out);
            }
            _ => return Err(Unexpected("it is not due on this link in this phase")),
        }
        Ok(())
    }

    fn has_terminated(&self) -> bool {
        self.is_root && self.phase == Phase::Rooted && self.awaited.is_empty()
    }

    fn place(&self) -> (bool, Option<Port>) {
        (self.phase == Phase::Rooted, self.father)
    }

    fn output(&self) -> NodeOutput {
        NodeOutput::with_children(self.place(), &self.children)
    }

    fn variables(&self, show: &mut Variables) {
        self.ghs.variables(show);
        self.ghs.draw(show);
        show.port("father", self.father);
    }
}

//! Tarry's traversal: one token crosses every link once in each direction, and the father's last.
//!
//! - **Model.** A node knows its links and nothing else.
//! - **Messages.** A node takes the first sender of the TOKEN as its father. It passes the token over
//!   a link that it has not yet sent it on, and to the father only when no other is left.
//! - **Invariant.** A node that holds the token has received it once more than it has sent it, so
//!   only the root can be left without a link.
//! - **Cost.** 2m messages, one after another, so 2m time.
//!
//! Cheung's DFS adds one rule: a visited node sends the token straight back. Without it the tree
//! need not be a DFS tree, and a node cannot tell its children.

use serde::{Deserialize, Serialize};

use crate::Relation::Exactly;
use crate::algorithm::Algorithm;
use crate::guide::{Guide, Style, link, rule};
use crate::model::claims::claims;
use crate::model::{About, Knowledge, Message, NodeOutput, Outbox, Port, Unexpected, expect};
use crate::port_set::PortSet;
use crate::trace::Variables;

const GUIDE: Guide = Guide {
    idea: "One token never leaves a node twice by the same link, and goes to the father only when no other \
           link is left. It then crosses every link once in each direction.",
    rules: &[
        rule("visit", "The token reaches a new node, which takes the sender as its father.").center(),
        rule("advance", "The node sends the token over a link that it has not yet sent it on.").center(),
        rule(
            "retreat",
            "Only the father's link is left, and the token takes it. At the root, that is the end.",
        )
        .center(),
    ],
    messages: &[("TOKEN", "the token")],
    terms: &[("unused", "links that it has not yet sent the token on")],
    links: &[link("used", Style::Dot, "this node has sent the token on the link")],
    ..Guide::NONE
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Token;

impl Message for Token {
    fn kind(&self) -> &'static str {
        "TOKEN"
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Tarry {
    degree: Port,
    visited: bool,
    father: Option<Port>,
    /// The links that the token has not left by, and those that it has not come by.
    unused: PortSet,
    unheard: PortSet,
    terminated: bool,
}

impl Tarry {
    fn visit(&mut self, father: Option<Port>, out: &mut Outbox<Token>) {
        out.rule("visit");
        (self.visited, self.father) = (true, father);
    }

    fn pass_token(&mut self, out: &mut Outbox<Token>) {
        let onward = self.unused.iter().find(|&port| Some(port) != self.father);
        out.rule(if onward.is_some() { "advance" } else { "retreat" });
        match onward.or(self.father) {
            Some(port) => {
                self.unused.remove(port);
                out.send(port, Token);
            }
            None => self.terminated = true,
        }
    }
}

impl Algorithm for Tarry {
    const ABOUT: About = About {
        name: "tarry-traversal",
        paper: "Tarry, Le problème des labyrinthes, 1895",
        messages: "2m",
        time: "2m",
        claims: |run| claims([run.messages(Exactly, "2m", 2 * run.m), run.time(Exactly, "2m", 2 * run.m)]),
        ..About::ONE_SHOT
    };

    const GUIDE: &'static Guide = &GUIDE;

    type Message = Token;

    fn new(local: &Knowledge) -> Self {
        let all = PortSet::all(local.degree());
        Tarry { degree: local.degree(), unused: all.clone(), unheard: all, ..Tarry::default() }
    }

    fn on_start(&mut self, out: &mut Outbox<Token>) {
        self.visit(None, out);
        self.pass_token(out);
    }

    fn on_message(&mut self, from: Port, _: Token, out: &mut Outbox<Token>) -> Result<(), Unexpected> {
        expect(self.unheard.remove(from), "the token has come by this link already")?;
        if !self.visited {
            self.visit(Some(from), out);
        }
        self.pass_token(out);
        Ok(())
    }

    fn has_terminated(&self) -> bool {
        self.terminated
    }

    fn output(&self) -> NodeOutput {
        NodeOutput { in_tree: self.visited, father: self.father, ..NodeOutput::default() }
    }

    fn variables(&self, show: &mut Variables) {
        show.port("father", self.father);
        show.ports("unused", self.unused.iter());
        show.links_where("used", self.degree, |port| !self.unused.contains(port));
    }
}

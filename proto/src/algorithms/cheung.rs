//! Cheung's DFS, as Awerbuch describes it: one token crosses every link, once in each direction.
//!
//! - **Model.** A node knows its links and nothing else.
//! - **Messages.** DISCOVER carries the token to a neighbor. A node that was visited before sends it
//!   straight back as VISITED; any other searches on, and sends RETURN when it is done.
//! - **Invariant.** Exactly one message is in flight.
//! - **Cost.** 2m messages, one after another, so 2m time.
//! - **Departure.** The token has two names on its way back, so that a node learns its children.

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

const GUIDE: Guide = Guide {
    idea: "One token does all the work. It tries every link, even one that leads to a visited node.",
    rules: &[
        rule("visit", "The token reaches a new node, which takes the sender as its father.").center(),
        rule("bounce", "The token reaches a visited node, which sends it straight back.")
            .event("wasted crossing")
            .center(),
        rule("advance", "The node sends the token over a link that it has not yet crossed.").center(),
        rule("retreat", "No link is left, so the token returns to the father. At the root, that is the end.")
            .center(),
    ],
    messages: &[
        ("DISCOVER", "the token, going forward"),
        ("RETURN", "the token, from a child"),
        ("VISITED", "the token, turned back"),
    ],
    terms: &[("unscanned", "links that the token has not crossed"), ("explore", "where the token went")],
    links: &[link("explore", Style::Band, "the token left this way, and must come back")],
    ..Guide::NONE
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Token {
    Discover,
    Return,
    Visited,
}

impl Message for Token {
    fn kind(&self) -> &'static str {
        match self {
            Token::Discover => "DISCOVER",
            Token::Return => "RETURN",
            Token::Visited => "VISITED",
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cheung {
    visited: bool,
    father: Option<Port>,
    children: PortSet,
    /// The links that the token has not crossed.
    unscanned: PortSet,
    /// The link that the token must come back by.
    explore: Option<Port>,
    terminated: bool,
}

impl Cheung {
    fn move_token(&mut self, out: &mut Outbox<Token>) {
        self.explore = self.unscanned.first();
        out.rule(if self.explore.is_some() { "advance" } else { "retreat" });
        match (self.explore, self.father) {
            (Some(next), _) => {
                self.unscanned.remove(next);
                out.send(next, Token::Discover);
            }
            (None, Some(father)) => out.send(father, Token::Return),
            (None, None) => self.terminated = true,
        }
    }
}

impl Algorithm for Cheung {
    const ABOUT: About = About {
        name: "cheung-dfs",
        paper: "Cheung, Graph traversal techniques and the maximum flow problem in distributed \
                computation, 1983",
        problem: Problem::Tree(TreeKind::Dfs),
        messages: "2m",
        time: "2m",
        claims: |run| claims([run.messages(Exactly, "2m", 2 * run.m), run.time(Exactly, "2m", 2 * run.m)]),
        ..About::ONE_SHOT
    };

    const GUIDE: &'static Guide = &GUIDE;

    type Message = Token;

    fn new(local: &Knowledge) -> Self {
        Cheung { unscanned: PortSet::all(local.degree()), ..Cheung::default() }
    }

    fn on_start(&mut self, out: &mut Outbox<Token>) {
        self.visited = true;
        self.move_token(out);
    }

    fn on_message(&mut self, from: Port, token: Token, out: &mut Outbox<Token>) -> Result<(), Unexpected> {
        match token {
            Token::Discover => {
                expect(self.unscanned.remove(from), "the token has crossed this link already")?;
                if self.visited {
                    out.rule("bounce");
                    out.send(from, Token::Visited);
                    return Ok(());
                }
                out.rule("visit");
                self.visited = true;
                self.father = Some(from);
            }
            Token::Return | Token::Visited => {
                expect(self.explore == Some(from), "the token did not leave by this link")?;
                if token == Token::Return {
                    self.children.insert(from);
                }
            }
        }
        self.move_token(out);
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
        show.value("visited", self.visited);
        show.port("father", self.father);
        show.ports("children", self.children.iter());
        show.ports("unscanned", self.unscanned.iter());
        show.port("explore", self.explore);
        show.links("explore", self.explore);
    }
}

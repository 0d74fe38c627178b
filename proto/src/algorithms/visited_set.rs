//! The DFS whose token lists the visited nodes, so that it crosses tree links only.
//!
//! - **Model.** Nodes have distinct ids, and know their neighbors'.
//! - **Messages.** DISCOVER and RETURN both carry the ids of all visited nodes. A node adds its own,
//!   and sends DISCOVER to its first neighbor that is not listed, or else RETURN to its father.
//! - **Invariant.** Exactly one message is in flight, and its list is complete.
//! - **Cost.** 2n - 2 messages and time. That is below Lakshmanan's lower bound of 2m, which is for
//!   short messages: these hold up to n ids each.

use std::collections::BTreeSet;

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
use crate::{Id, limits};

const GUIDE: Guide = Guide {
    idea: "The token carries the ids of all the nodes that it has visited, so it never tries one of them \
           again. The price is a long message.",
    rules: &[
        rule("visit", "A new node takes the sender as its father, and adds its id to the list.").center(),
        rule("advance", "The token goes to the first neighbor that is not on its list.").center(),
        rule("retreat", "All neighbors are listed, so the token returns to the father, or the root ends.")
            .center(),
    ],
    messages: &[("DISCOVER", "the token and its list, going forward"), ("RETURN", "the same, going back")],
    terms: &[("explore", "where the token went")],
    links: &[link("explore", Style::Band, "the token left this way, and must come back")],
    ..Guide::NONE
};

/// The most ids of a list that a log or the replay shows.
const SHOWN_IDS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Token {
    Discover(BTreeSet<Id>),
    Return(BTreeSet<Id>),
}

impl Message for Token {
    fn kind(&self) -> &'static str {
        match self {
            Token::Discover(_) => "DISCOVER",
            Token::Return(_) => "RETURN",
        }
    }

    fn fields(&self) -> String {
        let (Token::Discover(visited) | Token::Return(visited)) = self;
        match visited.len() {
            ..=SHOWN_IDS => {
                format!("visited {}", visited.iter().map(Id::as_str).collect::<Vec<_>>().join(", "))
            }
            many => format!("visited {many} nodes"),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct VisitedSet {
    id: Id,
    neighbors: Vec<Id>,
    visited: bool,
    father: Option<Port>,
    children: PortSet,
    /// The child that holds the token. All neighbors before it are visited.
    explore: Option<Port>,
    terminated: bool,
}

impl VisitedSet {
    fn visit(&mut self, father: Option<Port>, mut visited: BTreeSet<Id>, out: &mut Outbox<Token>) {
        out.rule("visit");
        (self.visited, self.father) = (true, father);
        visited.insert(self.id.clone());
        self.pass_token(visited, out);
    }

    fn pass_token(&mut self, visited: BTreeSet<Id>, out: &mut Outbox<Token>) {
        let mut untried = self.explore.map_or(0, |child| child + 1)..self.neighbors.len() as Port;
        self.explore = untried.find(|&port| !visited.contains(&self.neighbors[port as usize]));
        out.rule(if self.explore.is_some() { "advance" } else { "retreat" });
        match (self.explore, self.father) {
            (Some(child), _) => {
                self.children.insert(child);
                out.send(child, Token::Discover(visited));
            }
            (None, Some(father)) => out.send(father, Token::Return(visited)),
            (None, None) => self.terminated = true,
        }
    }
}

impl Algorithm for VisitedSet {
    const ABOUT: About = About {
        name: "visited-set-dfs",
        paper: "Sharma, Iyengar and Mandyam, An efficient distributed depth-first-search algorithm, 1989",
        problem: Problem::Tree(TreeKind::Dfs),
        messages: "2n - 2, of up to n ids each",
        time: "2n - 2",
        most_nodes: Some(limits::VISITED_SET_NODES),
        claims: |run| {
            let hops = 2 * run.n - 2;
            claims([run.messages(Exactly, "2n - 2", hops), run.time(Exactly, "2n - 2", hops)])
        },
        ..About::ONE_SHOT
    };

    const GUIDE: &'static Guide = &GUIDE;

    type Message = Token;

    fn new(local: &Knowledge) -> Self {
        let neighbors = local.links.iter().map(|link| link.neighbor.clone()).collect();
        VisitedSet { id: local.id.clone(), neighbors, ..VisitedSet::default() }
    }

    fn on_start(&mut self, out: &mut Outbox<Token>) {
        self.visit(None, BTreeSet::new(), out);
    }

    fn on_message(&mut self, from: Port, token: Token, out: &mut Outbox<Token>) -> Result<(), Unexpected> {
        match token {
            Token::Discover(visited) => {
                expect(!self.visited, "this node was visited already")?;
                self.visit(Some(from), visited, out);
            }
            Token::Return(visited) => {
                expect(self.explore == Some(from), "the token did not leave by this link")?;
                self.pass_token(visited, out);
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
        show.port("father", self.father);
        show.ports("children", self.children.iter());
        show.port("explore", self.explore);
        show.links("explore", self.explore);
    }
}

//! Awerbuch's promised extension: his DFS, with low points riding on it, finds the biconnected
//! components (blocks).
//!
//! - **Model.** A node knows its links and its own id. Links are FIFO.
//! - **Messages.** DISCOVER and VISITED carry the sender's depth. The neighbors visited before a
//!   node are its ancestors, so it knows how high its own links reach; RETURN carries `low`, the
//!   highest that its whole subtree reaches. Then BLOCK runs down the tree, and back over each
//!   node's links to its ancestors, naming the block of every link.
//! - **Invariant.** A child whose `low` is not above its father begins a block, which takes its id.
//!   Its father is then a cut node (the root only with a second child), and if `low` does not even
//!   reach the father, their link is a bridge.
//! - **Cost.** The 4m of the DFS, and m + n - 1 for BLOCK. Time at most 6n - 4.
//! - **Departure.** The paper says only that the extension is easy; the details are ours.

use serde::{Deserialize, Serialize};

use super::awerbuch::{self, Awerbuch};
use crate::Id;
use crate::Relation::{AtMost, Exactly};
use crate::algorithm::Algorithm;
use crate::guide::{Guide, Style, TAG, link, rule};
use crate::model::claims::claims;
use crate::model::{
    About, Blocks, Knowledge, Message, NodeOutput, Outbox, Port, Problem, Unexpected, Values, expect,
};
use crate::port_set::PortSet;
use crate::trace::Variables;

const GUIDE: Guide = Guide {
    idea: "Awerbuch's search also carries back how high each subtree reaches by a link of its own. A subtree \
           that reaches no higher than its father begins a block.",
    rules: &[rule(
        "name",
        "After the search, BLOCK runs down the tree and back, naming the block of every link.",
    )],
    messages: &[("BLOCK", "our link is in this block")],
    terms: &[
        (TAG, "its depth / the least depth that its subtree reaches"),
        ("low", "the least depth that its subtree reaches"),
        ("block", "of the link to its father"),
    ],
    links: &[link("bridge", Style::Cross, "its loss would split the network")],
    base: Some(&awerbuch::GUIDE),
    ..Guide::NONE
};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Msg {
    /// A message of the DFS, with the sender's `low` if it is RETURN, and else its depth.
    Search(awerbuch::Msg, u32),
    /// The block of the sender's link to its father.
    Block(Id),
}

impl Message for Msg {
    fn kind(&self) -> &'static str {
        match self {
            Msg::Search(message, _) => message.kind(),
            Msg::Block(_) => "BLOCK",
        }
    }

    fn fields(&self) -> String {
        match self {
            Msg::Search(awerbuch::Msg::Ack, _) => String::new(),
            Msg::Search(awerbuch::Msg::Return, low) => format!("low {low}"),
            Msg::Search(_, depth) => format!("depth {depth}"),
            Msg::Block(name) => name.to_string(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Biconnected {
    id: Id,
    dfs: Awerbuch,
    depth: u32,
    low: u32,
    /// The links to ancestors other than the father.
    backward: PortSet,
    /// How many children begin a block.
    heads: u32,
    bridges: PortSet,
    /// By port.
    blocks: Vec<Option<Id>>,
    /// The links to descendants that have not named their block; `None` before BLOCK arrives.
    awaited: Option<PortSet>,
}

impl Biconnected {
    /// Takes one step of the DFS, and adds our numbers to what it sends.
    fn search<T>(
        &mut self,
        out: &mut Outbox<Msg>,
        step: impl FnOnce(&mut Awerbuch, &mut Outbox<awerbuch::Msg>) -> T,
    ) -> T {
        let mut plain = Outbox::listened_to(out.keeps_remarks());
        let outcome = step(&mut self.dfs, &mut plain);
        out.take_remarks_of(&mut plain);
        for (port, message) in plain.drain() {
            out.send(
                port,
                Msg::Search(message, if message == awerbuch::Msg::Return { self.low } else { self.depth }),
            );
        }
        if self.dfs.has_terminated() && self.awaited.is_none() {
            out.phase("naming the blocks");
            self.name_blocks(self.id.clone(), out);
        }
        outcome
    }

    /// Notes what a message of the DFS tells us, before the DFS acts on it.
    fn overhear(&mut self, from: Port, message: awerbuch::Msg, number: u32) {
        match message {
            awerbuch::Msg::Visited if !self.dfs.visited => {
                self.backward.insert(from);
                self.low = self.low.min(number);
            }
            awerbuch::Msg::Discover => {
                // The father announced itself too, but the tree link is no way around the father.
                self.backward.remove(from);
                self.depth = number.saturating_add(1);
                self.low = if self.low < number { self.low } else { self.depth };
            }
            awerbuch::Msg::Return => {
                self.low = self.low.min(number);
                self.heads += u32::from(number >= self.depth);
                if number > self.depth {
                    self.bridges.insert(from);
                }
            }
            awerbuch::Msg::Visited | awerbuch::Msg::Ack => {}
        }
    }

    fn name_blocks(&mut self, above: Id, out: &mut Outbox<Msg>) {
        let name = if self.low >= self.depth.saturating_sub(1) { self.id.clone() } else { above };
        let mut awaited = PortSet::all(self.blocks.len() as Port);
        for port in self.backward.iter().chain(self.dfs.father) {
            awaited.remove(port);
            self.blocks[port as usize] = Some(name.clone());
        }
        if let Some(father) = self.dfs.father.filter(|_| self.low == self.depth) {
            self.bridges.insert(father);
        }
        for port in self.backward.iter().chain(self.dfs.children.iter()) {
            out.send(port, Msg::Block(name.clone()));
        }
        self.awaited = Some(awaited);
        self.echo_when_named(out);
    }

    fn echo_when_named(&self, out: &mut Outbox<Msg>) {
        out.rule("name");
        if let Some(father) = self.dfs.father.filter(|_| self.is_named())
            && let Some(name) = &self.blocks[father as usize]
        {
            out.send(father, Msg::Block(name.clone()));
        }
    }

    fn is_named(&self) -> bool {
        self.awaited.as_ref().is_some_and(PortSet::is_empty)
    }

    fn is_cut_node(&self) -> bool {
        self.heads > u32::from(self.dfs.father.is_none())
    }
}

impl Algorithm for Biconnected {
    const ABOUT: About = About {
        name: "biconnected-dfs",
        paper: awerbuch::PAPER,
        problem: Problem::Blocks,
        messages: "5m + n - 1",
        time: "6n - 4",
        claims: |run| {
            let messages = run.messages(Exactly, "5m + n - 1", 5 * run.m + run.n - 1);
            claims([messages, run.time(AtMost, "6n - 4", 6 * run.n - 4)])
        },
        ..About::ONE_SHOT
    };

    const GUIDE: &'static Guide = &GUIDE;

    type Message = Msg;

    fn new(local: &Knowledge) -> Self {
        Biconnected {
            id: local.id.clone(),
            dfs: Awerbuch::new(local),
            depth: 0,
            low: if local.is_root { 0 } else { u32::MAX },
            backward: PortSet::default(),
            heads: 0,
            bridges: PortSet::default(),
            blocks: vec![None; local.links.len()],
            awaited: None,
        }
    }

    fn on_start(&mut self, out: &mut Outbox<Msg>) {
        self.search(out, Awerbuch::on_start);
    }

    fn on_message(&mut self, from: Port, message: Msg, out: &mut Outbox<Msg>) -> Result<(), Unexpected> {
        match (message, &mut self.awaited) {
            (Msg::Search(message, number), _) => {
                self.overhear(from, message, number);
                self.search(out, |dfs, plain| dfs.on_message(from, message, plain))?;
            }
            (Msg::Block(above), None) => {
                expect(self.dfs.father == Some(from), "the first BLOCK comes from the father")?;
                self.name_blocks(above, out);
            }
            (Msg::Block(name), Some(awaited)) => {
                expect(awaited.remove(from), "this link's block is named already")?;
                self.blocks[from as usize] = Some(name);
                self.echo_when_named(out);
            }
        }
        Ok(())
    }

    fn has_terminated(&self) -> bool {
        self.dfs.has_terminated() && self.is_named()
    }

    fn place(&self) -> (bool, Option<Port>) {
        self.dfs.place()
    }

    fn output(&self) -> NodeOutput {
        let blocks = Blocks {
            is_cut_node: self.is_cut_node(),
            bridges: self.bridges.iter().collect(),
            names: self.blocks.clone(),
        };
        self.dfs.output().with_values(Values { blocks: Some(blocks), ..Values::NONE })
    }

    fn variables(&self, show: &mut Variables) {
        self.dfs.variables(show);
        show.optional("depth", self.dfs.visited.then_some(self.depth));
        show.optional("low", self.dfs.visited.then_some(self.low));
        show.value("cut node", self.is_cut_node());
        show.ports("bridges", self.bridges.iter());
        show.links("bridge", self.bridges.iter());
        if self.dfs.visited {
            show.tag(format_args!("{}/{}", self.depth, self.low));
        }
        show.optional("block", self.dfs.father.and_then(|father| self.blocks[father as usize].as_ref()));
    }
}

//! Gallager, Humblet and Spira's minimum spanning tree algorithm, as a part for other algorithms.
//! `mst` runs it on the network. The bootstrap BFS runs it on a super-graph whose nodes are trees.
//!
//! - **Model.** Edge weights are distinct. Links are FIFO.
//! - **Messages.** A fragment's core sends INITIATE down its branches. Each node TESTs its edges,
//!   lightest first, until one is ACCEPTed as outgoing, and REPORTs the best below it. CHANGE-ROOT
//!   runs to the best of all, and CONNECT crosses it. Two fragments of one level that choose the same
//!   edge make it the core of the next level; a fragment of a lower level is absorbed.
//! - **Invariant.** Every branch is the lightest edge out of some fragment, so it is in the minimum
//!   tree. A fragment of level L holds at least 2^L fragments of level 0.
//! - **Cost.** Two messages to reject an edge, and five for each node at each level.
//! - **Departure.** A fragment of level 0 may be a ready-made tree, where the paper has one node.
//!   Its root finds its lightest edge by INITIATE and REPORT. For one node that takes no message,
//!   and is the paper's `wakeup`.

mod guide;
mod message;
mod mst;

pub(crate) use guide::TERMS;
use message::Value;
pub(crate) use message::{KINDS, Msg, Weight};
pub(crate) use mst::Mst;

use crate::Id;
use crate::model::{Port, Unexpected, expect};
use crate::port_set::PortSet;
use crate::trace::Variables;

/// The outbox of the algorithm that GHS runs in.
pub(crate) trait Host {
    /// Sends a message of GHS inside one of the host's.
    fn send(&mut self, to: Port, message: Msg);

    /// GHS follows this rule of its guide.
    fn rule(&mut self, _name: &'static str) {}
}

impl<F: FnMut(Port, Msg)> Host for F {
    fn send(&mut self, to: Port, message: Msg) {
        self(to, message);
    }
}

type Post<'a> = &'a mut dyn Host;

/// How GHS ended. One node of each final fragment learns it, and then no message is in flight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Halt {
    /// At the root of a fragment of level 0: it has no edge to another.
    Alone,
    /// At the smaller end of the last core.
    Merged,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum State {
    #[default]
    Sleeping,
    Find,
    Found,
}

/// One of a node's edges. Among them, this order is the order of their [`Weight`]s.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Edge {
    value: Value,
    neighbor: Id,
    port: Port,
}

/// One node's part.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Ghs {
    id: Id,
    /// SN.
    state: State,
    /// LN.
    level: u32,
    /// FN. A fragment of level 0 has no core, and needs no name.
    name: Weight,
    /// The edges whose SE is Basic, lightest last. Others stay until `test` comes to them.
    basic: Vec<Edge>,
    /// The edges whose SE is Branch.
    branches: PortSet,
    /// The edges that a TEST has shown to lie inside the fragment.
    rejected: PortSet,
    /// The branch towards the core.
    in_branch: Option<Port>,
    best_edge: Option<Port>,
    best_wt: Weight,
    test_edge: Option<Port>,
    /// The branches that owe a REPORT. The paper's find-count is their number.
    unreported: PortSet,
    /// The edge that this node has sent CONNECT over, at this level.
    connect_edge: Option<Port>,
    /// The messages that the paper places "on end of queue".
    deferred: Vec<(Port, Msg)>,
    /// A CONNECT and a TEST for each edge, and the other half's REPORT.
    most_deferred: usize,
    halt: Option<Halt>,
}

impl Ghs {
    /// A node with these `branches` in its fragment of level 0, and these `edges` to other fragments:
    /// the port, the neighbor and the weight of each.
    pub(crate) fn new<'a>(
        id: &Id,
        branches: PortSet,
        edges: impl Iterator<Item = (Port, &'a Id, f64)>,
    ) -> Ghs {
        let mut basic: Vec<_> = edges
            .map(|(port, neighbor, weight)| Edge {
                value: Value::new(weight),
                neighbor: neighbor.clone(),
                port,
            })
            .collect();
        basic.sort_unstable_by(|a, b| b.cmp(a));
        Ghs { id: id.clone(), most_deferred: 2 * basic.len() + 1, basic, branches, ..Ghs::default() }
    }

    /// Starts a fragment of level 0, at its root. The host must start every one.
    pub(crate) fn wake_up(&mut self, post: Post) -> Result<Option<Halt>, Unexpected> {
        let before = self.stage();
        self.initiate(None, 0, Weight::Infinite, true, post)?;
        self.retry_deferred(before, post)
    }

    pub(crate) fn on_message(
        &mut self,
        from: Port,
        message: Msg,
        post: Post,
    ) -> Result<Option<Halt>, Unexpected> {
        let before = self.stage();
        self.respond(from, message, post)?;
        self.retry_deferred(before, post)
    }

    pub(crate) fn is_branch(&self, port: Port) -> bool {
        self.branches.contains(port)
    }

    /// Where a broadcast over the tree goes on, if it came by this branch.
    pub(crate) fn branches_but(&self, from: Option<Port>) -> impl Iterator<Item = Port> {
        self.branches.iter().filter(move |&port| Some(port) != from)
    }

    /// All that decides whether a message must wait. It changes three times a level at most.
    fn stage(&self) -> (u32, State, Option<Port>) {
        (self.level, self.state, self.connect_edge)
    }

    fn must_wait(&self, from: Port, message: &Msg) -> bool {
        match *message {
            // Until this fragment outgrows the sender's, or chooses the same edge.
            Msg::Connect { level } => level >= self.level && self.connect_edge != Some(from),
            // This node may be in the sender's fragment, and not know it yet.
            Msg::Test { level, .. } => level > self.level,
            Msg::Report(_) => self.in_branch == Some(from) && self.state == State::Find,
            _ => false,
        }
    }

    fn retry_deferred(
        &mut self,
        mut before: (u32, State, Option<Port>),
        post: Post,
    ) -> Result<Option<Halt>, Unexpected> {
        while before != self.stage() {
            before = self.stage();
            for (from, message) in std::mem::take(&mut self.deferred) {
                self.respond(from, message, post)?;
            }
        }
        Ok(self.halt.take())
    }

    fn respond(&mut self, from: Port, message: Msg, post: Post) -> Result<(), Unexpected> {
        if self.must_wait(from, &message) {
            expect(self.deferred.len() < self.most_deferred, "too many messages are waiting")?;
            post.rule("defer");
            self.deferred.push((from, message));
            return Ok(());
        }
        post.rule(match message {
            Msg::Connect { level } if level < self.level => "absorb",
            // Both ends of the core hear CONNECT, and one merge is counted once.
            Msg::Connect { .. } if self.best_wt.has_smaller_end(&self.id) => "merge",
            Msg::Connect { .. } | Msg::Initiate { .. } => "initiate",
            Msg::Test { .. } | Msg::Accept | Msg::Reject => "test",
            Msg::Report(_) => "report",
            Msg::ChangeRoot => "connect",
        });
        match message {
            Msg::Connect { level } if level < self.level => self.absorb(from, post),
            Msg::Connect { .. } => {
                let level = self.level.saturating_add(1);
                let name = self.best_wt.clone();
                post.send(from, Msg::Initiate { level, name, find: true });
                Ok(())
            }
            Msg::Initiate { level, name, find } => {
                expect(self.branches.contains(from), "this link is no branch")?;
                self.initiate(Some(from), level, name, find, post)
            }
            Msg::Test { name, .. } if name != self.name => {
                post.send(from, Msg::Accept);
                Ok(())
            }
            Msg::Test { .. } if self.test_edge != Some(from) => {
                self.rejected.insert(from);
                post.send(from, Msg::Reject);
                Ok(())
            }
            // Two TESTs that cross inside a fragment reject each other.
            Msg::Test { .. } | Msg::Reject => {
                expect(self.test_edge == Some(from), "this link is not being tested")?;
                self.rejected.insert(from);
                self.test(post)
            }
            Msg::Accept => {
                expect(self.test_edge == Some(from), "this link is not being tested")?;
                self.accept(post)
            }
            Msg::Report(weight) if self.in_branch == Some(from) => self.compare_halves(&weight, post),
            Msg::Report(weight) => {
                expect(self.unreported.remove(from), "no report is due on this link")?;
                self.consider(from, weight);
                self.report(post)
            }
            Msg::ChangeRoot => {
                expect(
                    self.in_branch == Some(from) && self.state == State::Found,
                    "no report went this way",
                )?;
                self.change_root(post)
            }
        }
    }

    /// Takes in a fragment of a lower level. It joins the search, unless this node has reported.
    fn absorb(&mut self, from: Port, post: Post) -> Result<(), Unexpected> {
        expect(self.branches.insert(from), "this link is a branch already")?;
        let find = self.state == State::Find;
        if find {
            self.unreported.insert(from);
        }
        post.send(from, Msg::Initiate { level: self.level, name: self.name.clone(), find });
        Ok(())
    }

    fn initiate(
        &mut self,
        from: Option<Port>,
        level: u32,
        name: Weight,
        find: bool,
        post: Post,
    ) -> Result<(), Unexpected> {
        let in_turn = match self.state {
            State::Sleeping => level == 0,
            State::Find => false,
            State::Found => level > self.level,
        };
        expect(in_turn, "this node is not ready for that level")?;
        self.state = if find { State::Find } else { State::Found };
        (self.level, self.name, self.in_branch) = (level, name, from);
        (self.best_edge, self.best_wt, self.connect_edge) = (None, Weight::Infinite, None);
        for port in self.branches.iter().filter(|&port| Some(port) != from) {
            post.send(port, Msg::Initiate { level, name: self.name.clone(), find });
            if find {
                self.unreported.insert(port);
            }
        }
        if find { self.test(post) } else { Ok(()) }
    }

    /// Asks whether the lightest Basic edge is outgoing.
    fn test(&mut self, post: Post) -> Result<(), Unexpected> {
        let is_inside =
            |edge: &mut Edge| self.branches.contains(edge.port) || self.rejected.contains(edge.port);
        while self.basic.pop_if(is_inside).is_some() {}
        self.test_edge = self.basic.last().map(|edge| edge.port);
        match self.test_edge {
            None => self.report(post),
            // Before any merge, every edge is outgoing.
            Some(_) if self.level == 0 => self.accept(post),
            Some(port) => {
                post.send(port, Msg::Test { level: self.level, name: self.name.clone() });
                Ok(())
            }
        }
    }

    /// The lightest Basic edge is outgoing.
    fn accept(&mut self, post: Post) -> Result<(), Unexpected> {
        self.test_edge = None;
        if let Some(Edge { value, neighbor, port }) = self.basic.last() {
            let smaller = neighbor.min(&self.id).clone();
            let larger = neighbor.max(&self.id).clone();
            self.consider(*port, Weight::Edge { value: *value, smaller, larger });
        }
        self.report(post)
    }

    fn consider(&mut self, port: Port, weight: Weight) {
        if weight < self.best_wt {
            (self.best_edge, self.best_wt) = (Some(port), weight);
        }
    }

    /// Reports, once this node and all below it have searched.
    fn report(&mut self, post: Post) -> Result<(), Unexpected> {
        if !self.unreported.is_empty() || self.test_edge.is_some() {
            return Ok(());
        }
        self.state = State::Found;
        match self.in_branch {
            Some(port) => post.send(port, Msg::Report(self.best_wt.clone())),
            None if self.best_edge.is_some() => return self.change_root(post),
            None => self.halt = Some(Halt::Alone),
        }
        Ok(())
    }

    /// At an end of the core: the half with the lighter outgoing edge goes on.
    fn compare_halves(&mut self, theirs: &Weight, post: Post) -> Result<(), Unexpected> {
        if self.best_wt < *theirs {
            return self.change_root(post);
        }
        if *theirs == Weight::Infinite && self.name.has_smaller_end(&self.id) {
            self.halt = Some(Halt::Merged);
        }
        Ok(())
    }

    fn change_root(&mut self, post: Post) -> Result<(), Unexpected> {
        let port = self.best_edge.take().ok_or(Unexpected("this node knows no outgoing edge"))?;
        if self.branches.insert(port) {
            self.connect_edge = Some(port);
            post.send(port, Msg::Connect { level: self.level });
        } else {
            post.send(port, Msg::ChangeRoot);
        }
        Ok(())
    }

    /// Draws the fragments.
    fn draw(&self, show: &mut Variables) {
        if self.level > 0 {
            show.region(format_args!("fragment {}", self.name));
        }
        if self.state != State::Sleeping {
            show.tag(format_args!("L{}", self.level));
        }
        show.links("branch", self.branches.iter());
        show.links("rejected", self.rejected.iter());
    }

    pub(crate) fn variables(&self, show: &mut Variables) {
        show.value("SN", format_args!("{:?}", self.state));
        show.value("LN", self.level);
        show.optional("FN", Some(&self.name).filter(|_| self.level > 0));
        show.ports("branches", self.branches.iter());
        show.port("in-branch", self.in_branch);
        show.port("test-edge", self.test_edge);
        show.value("best-wt", &self.best_wt);
        show.ports("deferred", self.deferred.iter().map(|&(from, _)| from));
    }
}

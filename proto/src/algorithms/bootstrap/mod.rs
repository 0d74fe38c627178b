//! Awerbuch and Gallager's bootstrap BFS (their section 5) and its recursive form (section 6).
//!
//! Layered BFS pays for a wave from the source at every layer. Here the source sends waves only
//! once per *strip* of layers. The nodes on the strip's first layer, its *start nodes*, form
//! *clusters*. Each cluster grows a BFS forest through the strip at its own pace. Clusters whose
//! forests collide merge and grow again; the others commit their forests.
//!
//! One machine serves both algorithms. Given depths d1 > … > dr, the source is the one cluster of
//! level 0. A cluster of level k < r grows by strips of d(k+1) layers, which it leaves to clusters
//! of level k + 1. A cluster of level r grows layer by layer. The bootstrap algorithm is r = 1.
//!
//! | Read      | Section | For                                                               |
//! |-----------|---------|-------------------------------------------------------------------|
//! | `state`   |         | what a node keeps at each level                                   |
//! | `count`   | 5       | counting V; `depths` derives the strips from it                   |
//! | `wave`    | 4       | synchronization: a leader's order goes out, and its echo returns  |
//! | `run`     | 4, 6    | the multiple-source algorithm and the main algorithm, at a leader |
//! | `strip`   | 5       | the bootstrap algorithm: iterations, and their two stages         |
//! | `explore` | 4, 5    | the first stage: joining, inter-forest edges and penetration      |
//! | `merge`   | 5       | the second stage: GHS on the super-graph, and the new leader      |
//! | `commit`  |         | how an inactive cluster's forest becomes part of the level above  |
//!
//! A node may lead clusters of several levels at once. No rule calls one of another level: it returns
//! what is [`Next`], and `carry_on` below is the whole recursion.
//!
//! - **Model.** A node knows its id and its neighbors' ids, and not V. Links are FIFO. A message
//!   holds at most two ids and a few numbers.
//! - **Invariant.** A cluster commits only a forest that grew to its end and collided with no other.
//!   A node that it labels too high has a better path from a cluster still active, which will
//!   penetrate. Every phase ends with a complete echo, so no message is ever stale.
//! - **Cost.** In each iteration an active cluster commits or merges, so a strip with S start nodes
//!   takes at most ⌊log2 S⌋ + 1. That gives O((E + V^1.5) log V) messages for r = 1.
//! - **Departures.** The paper is an extended abstract. docs/claims.md lists what it leaves open,
//!   and what we chose.

mod claims;
mod commit;
mod count;
mod counters;
mod depths;
mod explore;
mod guide;
mod merge;
mod message;
mod run;
mod state;
mod strip;
mod wave;

use depths::Depths;
use message::{Echo, Msg, Order, Wave};
use state::Node;

use crate::algorithm::Algorithm;
use crate::guide::Guide;
use crate::model::{About, Knowledge, NodeOutput, Outbox, Port, Unexpected};
use crate::trace::Variables;

type Handled = Result<Next, Unexpected>;
type Out = Outbox<Msg>;

/// What a node does next, in the same step.
#[must_use]
enum Next {
    /// Nothing, until another message comes.
    Wait,
    /// As the leader of this level, it grows the cluster's forest as far as layer `limit`.
    Grow { level: usize, limit: u32 },
    /// As a node of the frontier, it carries out the order that has reached it.
    Obey(Wave),
    /// As a start node of this level, it has done its part. `hit` is the level of a collision.
    Done { level: usize, hit: Option<usize> },
    /// As the leader of this level, it has the whole echo of its wave.
    Lead { level: usize, echo: Echo },
}

impl Next {
    fn done(level: usize) -> Next {
        Next::Done { level, hit: None }
    }
}

impl Node {
    /// The frontier of level k holds the start nodes of level k + 1. So an order goes one level in,
    /// and `Done` comes one level out.
    fn carry_on(&mut self, mut next: Next, out: &mut Out) -> Result<(), Unexpected> {
        loop {
            next = match next {
                Next::Wait => return Ok(()),
                Next::Grow { level, limit } => self.begin_run(level, limit, out),
                Next::Obey(Wave { level, base, order }) => match order {
                    Order::Explore => self.explore(level, base, out),
                    Order::Begin { top, v } => self.begin(level + 1, base, top, v, out),
                    Order::Merge => self.second_stage(level + 1, out),
                    Order::Regrow { top } => self.regrow(level + 1, top, out),
                    Order::Commit => self.end_strip(level + 1, out),
                },
                Next::Done { level: 0, .. } => {
                    self.terminated = true;
                    Ok(Next::Wait)
                }
                Next::Done { level, hit } => self.echo_from_frontier(level - 1, hit, out),
                Next::Lead { level, echo } => self.after_wave(level, echo, out),
            }?;
        }
    }
}

pub(crate) type Bootstrap = StripBfs<false>;
pub(crate) type Recursive = StripBfs<true>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StripBfs<const RECURSIVE: bool>(Node);

impl<const RECURSIVE: bool> Algorithm for StripBfs<RECURSIVE> {
    const ABOUT: About = if RECURSIVE { claims::RECURSIVE } else { claims::BOOTSTRAP };

    const GUIDE: &'static Guide = &guide::GUIDE;

    type Message = Msg;

    fn new(local: &Knowledge) -> Self {
        StripBfs(Node::new(local, Depths::new(&local.parameters.strips, RECURSIVE)))
    }

    fn on_start(&mut self, out: &mut Out) {
        out.phase("counting");
        out.rule("count");
        let begun = self.0.begin_count(None, out).and_then(|next| self.0.carry_on(next, out));
        begun.expect("only a node without links gets past counting in one step");
    }

    fn on_message(&mut self, from: Port, message: Msg, out: &mut Out) -> Result<(), Unexpected> {
        let node = &mut self.0;
        out.rule(guide::rule_of(&message));
        let next = match message {
            Msg::Count => node.on_count(from, out),
            Msg::Counted { nodes } => node.on_counted(from, nodes, out),
            Msg::Wave(way, wave) => node.on_wave(from, way, wave, out),
            Msg::Echo { way, level, echo } => node.on_echo(from, way, level, echo, out),
            Msg::Id { level, cluster } => node.on_id(from, level, cluster),
            Msg::Explore { layer, cluster } => node.on_explore(from, layer, cluster, out),
            Msg::Answer(answer) => node.on_answer(from, answer, out),
            Msg::Ghs { level, message } => node.on_ghs(from, level, message, out),
            Msg::Elect { level } => node.on_elect(from, level, out),
            Msg::Rename { level, cluster } => node.on_rename(from, level, cluster, out),
            Msg::Renamed { level, keep } => node.on_renamed(from, level, keep, out),
            Msg::Commit { level } => node.on_commit(from, level, out),
            Msg::Committed { level } => node.on_committed(from, level, out),
            Msg::Disown { level } => node.on_disown(from, level, out),
            Msg::Disowned { level } => node.on_disowned(from, level, out),
        }?;
        node.carry_on(next, out)
    }

    fn has_terminated(&self) -> bool {
        self.0.terminated
    }

    fn place(&self) -> (bool, Option<Port>) {
        self.0.place()
    }

    fn output(&self) -> NodeOutput {
        self.0.output()
    }

    fn variables(&self, show: &mut Variables) {
        self.0.variables(show, RECURSIVE);
        self.0.draw(show, RECURSIVE);
    }
}

#[cfg(test)]
impl<const RECURSIVE: bool> StripBfs<RECURSIVE> {
    /// Whether the node holds its place in the tree, and nothing of any strip.
    pub(crate) fn is_at_rest(&self) -> bool {
        let Node { levels, heard, count, .. } = &self.0;
        let [level] = &levels[..] else { return false };
        let is_idle = |source: &state::Territory| source.run.is_none() && source.visit.is_none();
        heard.is_empty()
            && count.is_done()
            && level.visit.is_none()
            && level.territory.as_deref().is_none_or(is_idle)
    }
}

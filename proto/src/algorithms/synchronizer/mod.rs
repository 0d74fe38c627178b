//! Awerbuch's synchronizers α, β and γ, each running the same synchronous BFS.
//!
//! - **Model.** A node knows its links; under γ, also its id. Links are FIFO.
//! - **Messages.** A node is *safe* in a pulse once all that it sent in that pulse has been
//!   acknowledged. It may begin the next when it knows that its neighbors are safe. The nodes are
//!   split into clusters with a tree each: SAFE goes up that tree, CLUSTER-SAFE down, NEIGHBOR-SAFE
//!   over the preferred links between clusters, READY up, and PULSE down.
//! - **Invariant.** Neighbors are never more than one pulse apart, so a pulse's parity names it.
//! - **Cost.** See `partitions` for α and β, and `gamma`.
//! - **Departure.** The root, once its BFS has ended, begins no further pulse, and so the others
//!   stall. Far nodes may run on for d pulses, so a backend must drain the links.
//!
//! This file is the pulse machine. The three differ only in their clusters: α has one for each node,
//! β one for all, and γ something between. `client` is the BFS.

mod client;
mod gamma;
mod message;
mod partitions;

use std::fmt::Debug;
use std::hash::Hash;

use client::{Bfs, Inbox};
use message::{Msg, SetUp};

use crate::algorithm::Algorithm;
use crate::guide::Guide;
use crate::model::{About, Counter, Knowledge, NodeOutput, Outbox, Port, Unexpected, Values, expect};
use crate::port_set::PortSet;
use crate::trace::Variables;

pub(crate) type AlphaBfs = Synchronized<partitions::Alpha>;
pub(crate) type BetaBfs = Synchronized<partitions::Beta>;
pub(crate) type GammaBfs = Synchronized<gamma::Gamma>;

/// A node's place in the partition.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cluster {
    /// Its father in its cluster's tree; `None` at the leader.
    up: Option<Port>,
    down: PortSet,
    /// The links over which this cluster and others tell each other that they are safe.
    preferred: PortSet,
    /// The links to leaders that wait for this node's first PULSE.
    called: PortSet,
}

/// A way to split the nodes into clusters before the first pulse.
pub(crate) trait Partition: Clone + Debug + Eq + Hash + Send + Sync + 'static {
    const ABOUT: About;
    const GUIDE: &'static Guide;
    /// Whether any message tells a node that the pulses have begun.
    const WAKES_ON_ANY_MESSAGE: bool = false;
    /// Whether a leader knows that there is no other cluster to wait for.
    const IS_ONE_CLUSTER: bool = false;

    fn new(local: &Knowledge, cluster: &mut Cluster) -> Self;
    fn on_start(&mut self, cluster: &mut Cluster, out: &mut Outbox<Msg>);
    fn on_message(
        &mut self,
        from: Port,
        message: SetUp,
        cluster: &mut Cluster,
        out: &mut Outbox<Msg>,
    ) -> Result<(), Unexpected>;
    /// True at the root once every node knows its cluster, and at no other node.
    fn is_complete(&self) -> bool;
    /// The link by which a leader other than the root hears of the first pulse.
    fn caller(&self) -> Option<Port> {
        None
    }
    fn counters(&self, _cluster: &Cluster) -> Vec<(String, Counter)> {
        Vec::new()
    }
    fn variables(&self, _show: &mut Variables) {}
}

/// What a node is waiting for in its present pulse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Stage {
    /// For ACKs, and for SAFE from below.
    Unsafe,
    /// For CLUSTER-SAFE.
    Safe,
    /// For NEIGHBOR-SAFE, and for READY from below.
    ClusterSafe,
    /// For PULSE.
    #[default]
    Ready,
    /// For nothing: this is the root, and its BFS has ended.
    Ended,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Synchronized<P> {
    partition: P,
    cluster: Cluster,
    client: Bfs,
    /// `None` before the first.
    pulse: Option<u32>,
    stage: Stage,
    unacknowledged: PortSet,
    /// The children in the cluster that owe SAFE, or READY.
    unreported: PortSet,
    /// By parity, since a neighbor can be one pulse ahead.
    inboxes: [Inbox; 2],
    safe_neighbors: [PortSet; 2],
}

impl<P: Partition> Synchronized<P> {
    fn is_odd(&self) -> bool {
        self.pulse.is_some_and(|pulse| pulse % 2 == 1)
    }

    /// Step 1: the client acts on what it was sent in the last pulse.
    fn begin_pulse(&mut self, out: &mut Outbox<Msg>) {
        let pulse = self.pulse.map_or(0, |last| last.saturating_add(1));
        self.pulse = Some(pulse);
        let odd = self.is_odd();
        out.rule("pulse");
        let sends = self.client.step(pulse, std::mem::take(&mut self.inboxes[usize::from(!odd)]), out);
        if self.client.has_ended() {
            self.stage = Stage::Ended;
            return;
        }
        let called = std::mem::take(&mut self.cluster.called);
        let told: PortSet = self.cluster.down.iter().chain(called.iter()).collect();
        told.iter().for_each(|port| out.send(port, Msg::Pulse));
        for (port, news) in sends {
            self.unacknowledged.insert(port);
            out.send(port, Msg::Client { news, odd });
        }
        (self.stage, self.unreported) = (Stage::Unsafe, self.cluster.down.clone());
    }

    /// Step 2: this node and all below it are safe.
    fn report_safe(&mut self, out: &mut Outbox<Msg>) {
        out.rule("safe");
        match self.cluster.up {
            Some(up) => {
                self.stage = if P::IS_ONE_CLUSTER { Stage::Ready } else { Stage::Safe };
                out.send(up, Msg::Safe);
            }
            None if P::IS_ONE_CLUSTER => self.begin_pulse(out),
            None => self.announce_cluster_safe(out),
        }
    }

    /// Step 3: so is the whole cluster.
    fn announce_cluster_safe(&mut self, out: &mut Outbox<Msg>) {
        let odd = self.is_odd();
        self.cluster.down.iter().for_each(|port| out.send(port, Msg::ClusterSafe));
        self.cluster.preferred.iter().for_each(|port| out.send(port, Msg::NeighborSafe { odd }));
        (self.stage, self.unreported) = (Stage::ClusterSafe, self.cluster.down.clone());
    }

    /// Step 4: so are all the clusters that border on this node's subtree.
    fn report_ready(&mut self, out: &mut Outbox<Msg>) {
        self.safe_neighbors[usize::from(self.is_odd())] = PortSet::default();
        match self.cluster.up {
            Some(up) => {
                out.rule("ready");
                self.stage = Stage::Ready;
                out.send(up, Msg::Ready);
            }
            None => self.begin_pulse(out),
        }
    }

    /// Takes every step that nothing more is awaited for.
    fn advance(&mut self, out: &mut Outbox<Msg>) {
        if self.pulse.is_none() && self.partition.is_complete() {
            self.begin_pulse(out);
        }
        // A leader that waited for nobody would pulse for ever. Only a faulty peer can make one.
        let is_alone =
            self.cluster.up.is_none() && self.cluster.down.is_empty() && self.cluster.preferred.is_empty();
        while self.unacknowledged.is_empty() && self.unreported.is_empty() && !is_alone {
            let are_neighbors_safe =
                self.safe_neighbors[usize::from(self.is_odd())] == self.cluster.preferred;
            match self.stage {
                Stage::Unsafe => self.report_safe(out),
                Stage::ClusterSafe if are_neighbors_safe => self.report_ready(out),
                _ => break,
            }
        }
    }

    fn receive(&mut self, from: Port, message: Msg, out: &mut Outbox<Msg>) -> Result<(), Unexpected> {
        let is_from_above = self.cluster.up == Some(from);
        match message {
            Msg::SetUp(message) => {
                expect(self.pulse.is_none(), "the pulses have begun")?;
                self.partition.on_message(from, message, &mut self.cluster, out)?;
            }
            Msg::Client { news, odd } => {
                out.rule("keep");
                self.inboxes[usize::from(odd)].put(from, news)?;
                out.send(from, Msg::Ack);
            }
            Msg::Ack => {
                out.rule("count");
                expect(self.unacknowledged.remove(from), "no message is waiting for it")?;
            }
            Msg::Pulse => {
                let is_call = self.pulse.is_none() && self.partition.caller() == Some(from);
                expect(
                    self.stage == Stage::Ready && (is_from_above || is_call),
                    "no pulse is due from there",
                )?;
                self.begin_pulse(out);
            }
            Msg::Safe | Msg::Ready => {
                out.rule("count");
                let stage = if message == Msg::Safe { Stage::Unsafe } else { Stage::ClusterSafe };
                expect(
                    self.stage == stage && self.unreported.remove(from),
                    "no such report is due on this link",
                )?;
            }
            Msg::ClusterSafe => {
                expect(
                    self.stage == Stage::Safe && is_from_above,
                    "this node has not told the sender that it is safe",
                )?;
                out.rule("spread");
                self.announce_cluster_safe(out);
            }
            Msg::NeighborSafe { odd } => {
                out.rule("count");
                let is_new = self.cluster.preferred.contains(from)
                    && self.safe_neighbors[usize::from(odd)].insert(from);
                expect(is_new, "no news of safety is due on this link")?;
            }
        }
        Ok(())
    }
}

impl<P: Partition> Algorithm for Synchronized<P> {
    const ABOUT: About = P::ABOUT;
    const GUIDE: &'static Guide = P::GUIDE;

    type Message = Msg;

    fn new(local: &Knowledge) -> Self {
        let mut cluster = Cluster::default();
        Synchronized {
            partition: P::new(local, &mut cluster),
            cluster,
            client: Bfs::new(local),
            pulse: None,
            stage: Stage::default(),
            unacknowledged: PortSet::default(),
            unreported: PortSet::default(),
            inboxes: Default::default(),
            safe_neighbors: Default::default(),
        }
    }

    fn on_start(&mut self, out: &mut Outbox<Msg>) {
        self.partition.on_start(&mut self.cluster, out);
        self.advance(out);
    }

    fn on_message(&mut self, from: Port, message: Msg, out: &mut Outbox<Msg>) -> Result<(), Unexpected> {
        if P::WAKES_ON_ANY_MESSAGE && self.pulse.is_none() {
            self.begin_pulse(out);
            self.advance(out);
        }
        self.receive(from, message, out)?;
        self.advance(out);
        Ok(())
    }

    fn has_terminated(&self) -> bool {
        self.stage == Stage::Ended
    }

    fn place(&self) -> (bool, Option<Port>) {
        self.client.place()
    }

    fn output(&self) -> NodeOutput {
        let counters = self.partition.counters(&self.cluster);
        self.client.output().with_values(Values { counters, ..Values::NONE })
    }

    fn variables(&self, show: &mut Variables) {
        show.optional("pulse", self.pulse);
        self.client.variables(show);
        show.ports("unacknowledged", self.unacknowledged.iter());
        show.port("up", self.cluster.up);
        show.ports("down", self.cluster.down.iter());
        show.links("up", self.cluster.up);
        // Under α every link is preferred, so the mark would say nothing.
        if !P::WAKES_ON_ANY_MESSAGE {
            show.links("preferred", self.cluster.preferred.iter());
        }
        self.partition.variables(show);
    }
}

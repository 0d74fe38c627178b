//! What a simulated run will take, so that one that cannot fit is refused, and a long one says so.

use anyhow::{Result, ensure};
use spanlab_proto::model::Facts;
use spanlab_proto::simulator::Schedule;
use spanlab_proto::{Claim, Fault, Relation, TreeKind};

use crate::input::topology::layers;
use crate::system::memory;
use crate::terminal::words::{count, grouped};
use spanlab_study::job::Job;

/// The most nodes of a self-stabilizing algorithm: its paths take memory in n².
const STABILIZING_NODES: usize = 20_000;

/// About what the leanest algorithm takes with its outputs and their verification, and what each
/// link's two queues take unless all delays are equal.
const NODE_BYTES: u64 = 200;
const QUEUE_BYTES: u64 = 24;

/// A run of so many messages takes a minute or more.
const LONG_RUN: u64 = 1_000_000_000;

/// Copying or comparing so many items of a path takes about as long as a message does.
const ITEMS_PER_MESSAGE: u64 = 64;

/// A corruption of fewer bytes than this takes less time than asking how much memory is free.
const SMALL_CORRUPTION_BYTES: u64 = 16 << 20;

pub(super) struct Forecast<'j> {
    job: &'j Job,
    has_warned: bool,
    has_checked_bound: bool,
}

impl<'j> Forecast<'j> {
    pub(super) fn new(job: &'j Job) -> Result<Self> {
        let graph = &job.topology.graph;
        let about = job.entry.about();
        let mut forecast = Forecast { job, has_warned: false, has_checked_bound: false };
        ensure!(
            !about.model.has_registers() || graph.node_count() <= STABILIZING_NODES,
            "{} keeps a whole register for each neighbor, so the simulator takes at most {} nodes for it",
            about.name,
            grouped(STABILIZING_NODES as u64)
        );
        let n = graph.node_count() as u64;
        let m = graph.links().len() as u64;
        let has_queues = job.simulated.as_ref().is_some_and(|run| run.setup.schedule != Schedule::Unit);
        let mut bytes = n * NODE_BYTES + if has_queues { m * QUEUE_BYTES } else { 0 };
        if forecast.keeps_paths() {
            // A path has four bytes an item, and is on average half as long as the longest.
            let depth = forecast.depth();
            bytes += 2 * n * depth;
            forecast
                .warn_of_paths(if about.problem.tree() == TreeKind::Bfs || m < n { depth } else { n }, "");
        }
        memory::ensure_available(bytes, &format!("simulating {}", count(n, "node")))?;
        Ok(forecast)
    }

    fn keeps_paths(&self) -> bool {
        let entry = self.job.entry;
        entry.model().has_registers()
            && entry.program().is_none()
            && entry.about().problem.tree() != TreeKind::Any
    }

    fn depth(&self) -> u64 {
        let graph = &self.job.topology.graph;
        layers(graph, vec![self.job.topology.root], &mut vec![false; graph.node_count()]).count() as u64 - 1
    }

    /// Paths grow by an item a round, and each round sends them over every link.
    fn warn_of_paths(&mut self, items: u64, advice: &str) {
        let work =
            (self.job.topology.graph.links().len() as u64).saturating_mul(items * items / ITEMS_PER_MESSAGE);
        if work >= LONG_RUN && !std::mem::replace(&mut self.has_warned, true) {
            let name = self.job.entry.name();
            let items = count(items, "item");
            say!(
                "warning: this may take very long, even hours: {name} sends paths of up to {items}, in as many rounds{advice}"
            );
        }
    }

    /// After a fault a false path may grow until it overflows N.
    pub(super) fn before(&mut self, fault: Fault) -> Result<()> {
        let (graph, Some(bound)) =
            (&self.job.topology.graph, self.job.parameters.bound.filter(|_| self.keeps_paths()))
        else {
            return Ok(());
        };
        if bound as usize > graph.node_count() {
            self.warn_of_paths(bound.into(), ". A smaller --bound is quicker");
        }
        // A register, and for each port a copy and a message. A quarter of N items is their mean.
        let paths = match fault {
            Fault::Corrupt(node) => 1 + 2 * graph.degree(node),
            Fault::CorruptAll => graph.node_count() + 4 * graph.links().len(),
            _ => 0,
        };
        match paths as u64 * u64::from(bound) {
            ..SMALL_CORRUPTION_BYTES => Ok(()),
            bytes => memory::ensure_available(
                bytes,
                &format!("corrupting paths of up to {}", count(bound, "item")),
            ),
        }
    }

    /// For a run that has gone on for a second. A paper's bound is for its worst case, so it means little
    /// if much of the tree is already there.
    pub(super) fn warn_if_long(&mut self, in_tree: usize) {
        let graph = &self.job.topology.graph;
        let about = self.job.entry.about();
        if std::mem::replace(&mut self.has_checked_bound, true)
            || !about.model.ends()
            || 4 * in_tree > graph.node_count()
        {
            return;
        }
        let n = graph.node_count() as u64;
        let m = graph.links().len() as u64;
        let mut facts = Facts::default();
        facts.n = n;
        facts.m = m.max(n - 1);
        facts.depth = self.depth();
        facts.last_pulse = 2 * facts.depth + 1;
        let claims = self.job.entry.check_claims(facts);
        let bounds = claims
            .iter()
            .filter(|claim| claim.what == Claim::MESSAGES && claim.relation != Relation::AtLeast);
        if let Some(most @ LONG_RUN..) = bounds.map(|claim| claim.expected).min() {
            say!(
                "warning: this may take very long: {} sends up to {} on this graph",
                about.name,
                count(most, "message")
            );
        }
    }
}

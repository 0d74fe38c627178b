//! Losing a machine. To a self-stabilizing algorithm its nodes are killed; any other cannot go on.

use std::time::{Duration, Instant};

use anyhow::Result;
use spanlab_proto::Fault;
use spanlab_proto::wire::control::{Reply, Request};

use super::{Live, Snapshot};
use crate::terminal::clock::Moment;
use crate::terminal::exit::cluster_failed;
use crate::terminal::words::{count, list};

impl<'j> Live<'j> {
    /// Asks the fleet. The nodes of a machine that turns out to be lost are down from then on.
    pub(super) fn ask(
        &mut self,
        requests: &[(usize, Request)],
        patience: Duration,
    ) -> Result<Vec<Result<Reply, String>>> {
        let replies = self.fleet.ask(requests, patience)?;
        for loss in self.fleet.take_losses() {
            let nodes = count(loss.nodes.len(), "node");
            let ids = loss.nodes.iter().map(|&node| self.graph.id(node));
            let lost = format!("the machine {} was lost, with {nodes}: {}", loss.machine, list(ids, ", "));
            if !self.job.entry.model().takes_faults() {
                return Err(cluster_failed(format!(
                    "{lost}. An algorithm that runs once cannot recover from that"
                )));
            }
            say!("warning: {lost}");
            loss.nodes.iter().for_each(|&node| self.damage.apply(self.graph, Fault::Kill(node)));
            self.losses.push(loss);
            self.progressed = Moment::now();
        }
        Ok(replies)
    }

    /// A loss is noticed well after it happens, so its costs count from the last sight of all at rest.
    pub(super) fn note_rest(&mut self, snapshot: Snapshot<'j>) {
        (self.before_fault, self.began) = (Some(snapshot), Instant::now());
        self.started = self.began;
    }
}

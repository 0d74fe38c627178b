//! Injecting a fault into real nodes.

use std::time::Instant;

use anyhow::Result;
use spanlab_proto::Fault;
use spanlab_proto::wire::control::Request;

use super::Live;
use super::rest::SHORTEST_PAUSE;
use crate::terminal::clock::Moment;

impl Live<'_> {
    pub(super) fn inject(&mut self, fault: Fault) -> Result<()> {
        self.before_fault = Some(self.snapshot()?);
        self.began = Instant::now();
        if let Fault::Kill(node) | Fault::Restart(node) = fault
            && !self.damage.is_down(node)
        {
            self.fleet.kill(node)?;
        }
        self.damage.apply(self.graph, fault);
        let mut requests = match fault {
            Fault::Kill(_) => Vec::new(),
            Fault::Restart(node) => {
                self.losses.iter_mut().for_each(|loss| loss.nodes.retain(|&lost| lost != node));
                let held = self.revive(node)?;
                let cut =
                    self.graph.ports(node).filter(|&port| self.damage.is_cut(self.graph.link(node, port)));
                cut.map(Request::Cut)
                    .chain([Request::Start])
                    .map(|request| (node, request))
                    .chain(held)
                    .collect()
            }
            Fault::Cut(a, b) => self.to_both_ends(a, b, Request::Cut),
            Fault::Heal(a, b) => self.to_both_ends(a, b, Request::Heal),
            Fault::Corrupt(node) => vec![(node, Request::Corrupt(0))],
            Fault::CorruptAll => self.to_all(Request::Corrupt(0)),
        };
        for (_, request) in &mut requests {
            if let Request::Corrupt(seed) = request {
                *seed = self.rng.u64(..);
            }
        }
        // Recovery from a kill begins with the signal; from the others, with these requests.
        self.started = if requests.is_empty() { self.began } else { Instant::now() };
        (self.progressed, self.pause) = (Moment::now(), SHORTEST_PAUSE);
        self.command(&requests, self.timeout).map(drop)
    }

    /// The same request about a link, to each of its ends that is running.
    pub(super) fn to_both_ends(
        &self,
        a: usize,
        b: usize,
        request: fn(u32) -> Request,
    ) -> Vec<(usize, Request)> {
        let running = [(a, b), (b, a)].into_iter().filter(|&(end, _)| !self.damage.is_down(end));
        running.filter_map(|(end, other)| Some((end, request(self.graph.port_to(end, other)?)))).collect()
    }
}

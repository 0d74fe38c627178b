//! Getting the recorded steps out of real nodes.

use anyhow::Result;
use spanlab_proto::trace::{Cause, Step};
use spanlab_proto::wire::control::{Reply, Request};

use super::{Live, RecordedSteps};

/// The most steps taken from real nodes in one round.
const TAKEN_STEPS: usize = 500_000;

/// Whether a step names only ports that the node has, so that they are safe to index.
fn fits(step: &Step, degree: usize) -> bool {
    let received = if let Cause::Receive { port, .. } = step.cause { Some(port) } else { None };
    let mut ports = step.sends.iter().map(|sent| sent.port).chain(received).chain(step.state.father);
    ports.all(|port| (port as usize) < degree)
}

impl Live<'_> {
    /// Asks every node until it has no more.
    pub(super) fn drain(&mut self) -> Result<RecordedSteps> {
        let mut taken = RecordedSteps::default();
        let mut requests = self.to_all(Request::TakeSteps);
        while !requests.is_empty() && taken.steps.len() < TAKEN_STEPS {
            let replies = self.ask(&requests, self.timeout)?;
            for ((node, request), reply) in std::mem::take(&mut requests).into_iter().zip(replies) {
                match reply {
                    Ok(Reply::Steps { steps, more, overflowed })
                        if steps.iter().all(|step| fits(step, self.graph.degree(node))) =>
                    {
                        taken.steps.extend(steps.into_iter().map(|step| (node, step.into())));
                        taken.overflowed |= overflowed;
                        requests.extend(more.then_some((node, request)));
                    }
                    Ok(_) => taken.overflowed = true,
                    Err(_) if self.damage.is_down(node) => {}
                    Err(why) => return Err(self.unanswered(node, why)),
                }
            }
        }
        taken.overflowed |= !requests.is_empty();
        Ok(taken)
    }

    /// Starts a killed node afresh. In a recorded run its neighbors are kept away until it records,
    /// or its first receipts would be missing; this returns the requests that let them back.
    pub(super) fn revive(&mut self, node: usize) -> Result<Vec<(usize, Request)>> {
        if !self.is_recording {
            return self.fleet.revive(node).map(|()| Vec::new());
        }
        let neighbors: Vec<_> = self.damage.neighbors(self.graph, node).collect();
        let both_ends =
            |request| neighbors.iter().flat_map(|&other| self.to_both_ends(node, other, request)).collect();
        let (mut cuts, heals): (Vec<_>, Vec<_>) = (both_ends(Request::Cut), both_ends(Request::Heal));
        cuts.retain(|&(end, _)| end != node);
        self.command(&cuts, self.timeout)?;
        self.fleet.revive(node)?;
        self.command(&[(node, Request::Record(true))], self.timeout)?;
        Ok(heals)
    }
}

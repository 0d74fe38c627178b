//! What is kept of every phase. A run may have 100,000 of them, so each holds only the nodes that
//! changed, and a [`Playback`] rebuilds the rest.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use spanlab_proto::model::NodeOutput;
use spanlab_proto::{Claim, Damage, Fault, Graph, Port, Tally, wire};

use super::{Loss, Outcome, Phase, Span};
use crate::fault;
use crate::judge::Measures;

pub struct Record {
    fault: Option<Fault>,
    /// Empty in the first phase, whose damage is kept whole.
    losses: Vec<Loss>,
    pub violations: Vec<String>,
    pub span: Span,
    /// The costs, as in [`Phase`] and its `gathered`.
    pub messages: Tally,
    pub measures: Option<Measures>,
    pub claims: Vec<Claim>,
    pub setup: Duration,
    pub algorithm: Duration,
    pub total: Duration,
    /// A frame for each [`Change`], which takes a tenth of the memory that it would decoded.
    changes: Box<[u8]>,
}

/// A node that is not as it was in the phase before.
#[derive(Serialize, Deserialize)]
struct Change {
    node: usize,
    old_father: Option<Port>,
    is_down: bool,
    output: NodeOutput,
    pid: Option<u32>,
}

impl Record {
    pub(super) fn of(phase: &Phase, earlier: Option<&Phase>) -> Record {
        let gathered = &phase.gathered;
        Record {
            fault: phase.fault,
            losses: earlier.map(|_| phase.losses.clone()).unwrap_or_default(),
            violations: phase.verdict.violations.clone(),
            span: phase.span(),
            messages: gathered.messages.clone(),
            measures: gathered.measures,
            claims: phase.claims.clone(),
            setup: gathered.setup.unwrap_or_default(),
            algorithm: gathered.algorithm,
            total: phase.total,
            changes: earlier.map(|earlier| encode_changes(earlier, phase)).unwrap_or_default(),
        }
    }

    /// What the cluster had to recover from, in words. `None` for the start.
    pub fn cause(&self, graph: &Graph) -> Option<String> {
        let losses = self.losses.iter().map(|loss| format!("loss of machine {}", loss.machine));
        let causes = self.fault.map(|fault| fault::describe(fault, graph)).into_iter().chain(losses);
        causes.reduce(|first, second| format!("{first} and {second}"))
    }

    pub fn is_valid(&self) -> bool {
        self.violations.is_empty()
    }

    /// Each running node whose father changed in this phase, with the ports of the old and the new.
    pub fn new_fathers(&self) -> impl Iterator<Item = (usize, [Option<Port>; 2])> {
        let running = self.changes().filter(|change| !change.is_down);
        let fathers = running.map(|change| (change.node, [change.old_father, change.output.father]));
        fathers.filter(|(_, [old, new])| old != new)
    }

    fn changes(&self) -> impl Iterator<Item = Change> {
        let mut rest = &*self.changes;
        std::iter::from_fn(move || {
            let body = wire::find_frame(rest, usize::MAX).expect("no frame is over this cap")?;
            let change = wire::decode(&rest[body.clone()]).expect("a change decodes as it was encoded");
            rest = &rest[body.end..];
            Some(change)
        })
    }
}

fn encode_changes(earlier: &Phase, phase: &Phase) -> Box<[u8]> {
    let before = &earlier.gathered;
    let now = &phase.gathered;
    let mut bytes = Vec::new();
    for (node, (old, output)) in before.outputs.iter().zip(&now.outputs).enumerate() {
        let [old_pid, pid] = [before, now].map(|gathered| gathered.pids.get(node).copied().flatten());
        if old != output || old_pid != pid {
            let is_down = now.damage.is_down(node);
            let change = Change { node, old_father: old.father, is_down, output: output.clone(), pid };
            // Unlike `wire::put_frame`, this refuses no length.
            bytes.extend((wire::encoded_len(&change) as u32).to_be_bytes());
            wire::encode(&change, &mut bytes);
        }
    }
    bytes.as_slice().into()
}

/// The nodes as they were in each phase in turn.
pub struct Playback<'o> {
    graph: &'o Graph,
    records: std::slice::Iter<'o, Record>,
    /// By node.
    pub outputs: Vec<NodeOutput>,
    pub pids: Vec<Option<u32>>,
    pub damage: Damage,
}

impl<'o> Playback<'o> {
    pub fn of(outcome: &'o Outcome) -> Self {
        let graph = &outcome.job.topology.graph;
        let first = &outcome.first().gathered;
        let outputs = first.outputs.clone();
        let mut pids = first.pids.clone();
        pids.resize(outputs.len(), None);
        Playback { graph, records: outcome.phases.iter(), outputs, pids, damage: first.damage.clone() }
    }

    /// Moves on to the next phase, beginning with the start.
    pub fn advance(&mut self) -> Option<&'o Record> {
        let record = self.records.next()?;
        let lost = record.losses.iter().flat_map(|loss| &loss.nodes).map(|&node| Fault::Kill(node));
        for fault in record.fault.into_iter().chain(lost) {
            self.damage.apply(self.graph, fault);
        }
        for Change { node, output, pid, .. } in record.changes() {
            self.outputs[node] = output;
            self.pids[node] = pid;
        }
        Some(record)
    }
}

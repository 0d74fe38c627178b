//! Puts the steps of many nodes in one causal order.
//!
//! A step's stamp is later than its cause's, so sorting would do if all steps were at hand. But the
//! nodes are drained one after another, so a receipt can come a round before its sending.

use std::collections::{HashMap, HashSet};

use spanlab_proto::Graph;
use spanlab_proto::trace::{Cause, TracedStep};

pub(super) struct Merge<'g> {
    graph: &'g Graph,
    /// Steps that wait for their cause.
    held: Vec<(usize, TracedStep)>,
    /// By node: the stamp of its last step that was passed on.
    passed: HashMap<usize, u64>,
}

impl<'g> Merge<'g> {
    pub(super) fn new(graph: &'g Graph) -> Self {
        Merge { graph, held: Vec::new(), passed: HashMap::new() }
    }

    /// Takes one round of draining every node, and returns the steps whose causes are all known.
    /// No step is held twice: if one more round has not brought its cause, that is lost.
    pub(super) fn add(&mut self, round: Vec<(usize, TracedStep)>) -> Vec<(usize, TracedStep)> {
        let old = self.held.drain(..).map(|entry| (false, entry));
        let mut steps: Vec<_> = old.chain(round.into_iter().map(|entry| (true, entry))).collect();
        steps.sort_by_key(|(_, (_, step))| step.stamp);
        let mut ready = Vec::new();
        let mut waiting = HashSet::new();
        for (is_new, (node, step)) in steps {
            if is_new && (waiting.contains(&node) || self.lacks_cause(node, &step)) {
                waiting.insert(node);
                self.held.push((node, step));
            } else {
                self.passed.insert(node, step.stamp);
                ready.push((node, step));
            }
        }
        ready
    }

    /// Drops what is held of a node that is about to die, so that it takes no step after its death.
    pub(super) fn forget(&mut self, node: usize) {
        self.held.retain(|&(owner, _)| owner != node);
    }

    fn lacks_cause(&self, node: usize, step: &TracedStep) -> bool {
        let Cause::Receive { port, sent_in } = step.cause else { return false };
        self.passed.get(&self.graph.neighbor(node, port)).copied().unwrap_or(0) < sent_in
    }
}

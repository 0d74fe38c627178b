//! What a user's program on real nodes needs beyond an algorithm of ours: it may be impure, never
//! end, or go quiet.

use std::time::Duration;

use anyhow::Result;
use spanlab_proto::program::Program;
use spanlab_proto::wire::{Reply, Request};

use super::{Live, Snapshot};
use crate::terminal::exit::cluster_failed;
use crate::terminal::progress::Progress;
use crate::terminal::words::{printable, printable_lines};
use crate::verify::Specification;

/// The events and answers of all nodes that one audit takes, and of one node at least.
const AUDIT_BYTES: usize = 2 << 20;
const NODE_AUDIT_BYTES: usize = 4 << 10;

/// How long an audit may take beyond the time-out.
const AUDIT_TIME: Duration = Duration::from_secs(600);

impl Live<'_> {
    /// How the program is not pure. Each node has a process of its own, so one node puts the events of
    /// all to a fresh one. The launcher's machine need not be able to run the program.
    pub(super) fn impurity(&mut self, snapshot: &Snapshot) -> Result<Option<String>> {
        let running: Vec<_> = snapshot.answers().map(|(node, _)| node).collect();
        let (Some(_), Some(&auditor)) = (self.job.entry.program(), running.first()) else { return Ok(None) };
        let _progress = Progress::doing("checking that the program is pure");
        let share = (AUDIT_BYTES / running.len()).max(NODE_AUDIT_BYTES);
        let request = Request::Transcript { bytes: share as u64, only_new: !self.is_watching() };
        let requests: Vec<_> =
            running.iter().take(AUDIT_BYTES / share).map(|&node| (node, request.clone())).collect();
        let mut transcript = Vec::new();
        for reply in self.ask(&requests, self.timeout)? {
            if let Ok(Reply::Transcript(pairs)) = reply {
                transcript.extend(pairs);
            }
        }
        let id = self.graph.id(auditor);
        match self.ask(&[(auditor, Request::Audit(transcript))], self.timeout + AUDIT_TIME)?.remove(0) {
            Ok(Reply::Done) => Ok(None),
            Ok(Reply::Refused(why)) => Ok(Some(printable_lines(&why))),
            Ok(_) => {
                Err(cluster_failed(format!("node {id} answers late, so the program could not be audited")))
            }
            Err(_) if self.damage.is_down(auditor) => Ok(None),
            Err(why) => {
                Err(cluster_failed(format!("node {id} could not audit the program: {}", printable(&why))))
            }
        }
    }

    /// The error for a run that has failed. An impure program fails in ways that mislead.
    pub(super) fn failed(&mut self, snapshot: &Snapshot, why: String) -> anyhow::Error {
        match self.impurity(snapshot) {
            Err(error) if !error.is::<crate::terminal::exit::ClusterFailed>() => error,
            impurity => cluster_failed(impurity.ok().flatten().unwrap_or(why)),
        }
    }

    pub(super) fn ensure_not_endless(&mut self, snapshot: &Snapshot) -> Result<()> {
        // Someone else's self-stabilizing nodes may have been running for days.
        let has_no_end = self.is_watching() && self.job.entry.about.stabilizing;
        let Some(limit) = self.job.message_limit().filter(|_| !has_no_end) else { return Ok(()) };
        if snapshot.messages_since(self.before_fault.as_ref()).total() <= limit {
            return Ok(());
        }
        let breach = Specification::of(self.job).endless(limit, 0);
        Err(self.failed(snapshot, breach.with_advice().concat()))
    }

    /// For a drained cluster whose root has not terminated: how long the run took, if it may end so.
    pub(super) fn gone_quiet(&mut self, snapshot: &Snapshot) -> Result<Option<Duration>> {
        match self.job.entry.program() {
            Some(program) if program.options().quiescent => {
                Ok(Some(snapshot.last_change_after(self.started)))
            }
            Some(_) => {
                let why = format!(
                    "no message is in flight, but the root has not terminated{}",
                    Program::DEADLOCK_ADVICE
                );
                Err(self.failed(snapshot, why))
            }
            None => Ok(None),
        }
    }
}

//! What a user's program on real nodes needs beyond an algorithm of ours: it may be impure, never
//! end, or go quiet.

use std::time::Duration;

use anyhow::Result;
use spanlab_proto::Stuck;
use spanlab_proto::model::End;
use spanlab_proto::wire::control::{Reply, Request};

use super::{Live, Snapshot};
use crate::terminal::exit::cluster_failed;
use crate::terminal::progress::Progress;
use crate::terminal::words::printable_lines;
use spanlab_study::judge::Specification;

/// The events and answers of all nodes that one audit takes, and of one node at least.
const AUDIT_BYTES: usize = 2 << 20;
const NODE_AUDIT_BYTES: usize = 4 << 10;

/// In a lab, the events of other nodes that all audits take together.
const OTHERS_BYTES: usize = 8 << 20;

/// How long an audit may take beyond the time-out.
const AUDIT_TIME: Duration = Duration::from_secs(600);

/// Events that one node put to its program, each with the answer.
struct Transcript {
    node: usize,
    pairs: Vec<(String, String)>,
}

impl Live<'_> {
    /// How a program is not pure. The nodes make the audits, so the launcher's machine need not be able to
    /// run any of their programs.
    pub(super) fn impurity(&mut self, snapshot: &Snapshot) -> Result<Option<String>> {
        let running: Vec<_> = snapshot.answers().map(|(node, _)| node).collect();
        if self.job.entry.program().is_none() || running.is_empty() {
            return Ok(None);
        }
        let _progress = Progress::doing("checking that the program is pure");
        let transcripts = self.transcripts(&running)?;
        if self.is_watching() {
            return self.audit_each(&transcripts);
        }
        // The launcher gave all its own nodes one program, so one of them can answer for all.
        let auditor = running[0];
        let all = transcripts.into_iter().flat_map(|transcript| transcript.pairs).collect();
        let reply = self.ask(&[(auditor, Request::Audit(all))], self.timeout + AUDIT_TIME)?.remove(0);
        self.finding(auditor, reply)
    }

    fn transcripts(&mut self, running: &[usize]) -> Result<Vec<Transcript>> {
        let share = (AUDIT_BYTES / running.len()).max(NODE_AUDIT_BYTES);
        let request = Request::Transcript { bytes: share as u64, only_new: !self.is_watching() };
        let requests: Vec<_> =
            running.iter().take(AUDIT_BYTES / share).map(|&node| (node, request.clone())).collect();
        let mut transcripts = Vec::new();
        for (&(node, _), reply) in requests.iter().zip(self.ask(&requests, self.timeout)?) {
            if let Ok(Reply::Transcript(pairs)) = reply {
                transcripts.push(Transcript { node, pairs });
            }
        }
        Ok(transcripts)
    }

    /// Someone else's nodes may each run another program, so each answers only for its own events.
    fn audit_each(&mut self, transcripts: &[Transcript]) -> Result<Option<String>> {
        let patience = self.timeout + AUDIT_TIME;
        let request = |Transcript { node, pairs }: &Transcript| {
            (
                *node,
                Request::AuditAmong { own: pairs.clone(), others: self.others_events(*node, transcripts) },
            )
        };
        let requests: Vec<_> = transcripts.iter().map(request).collect();
        let replies = self.ask(&requests, patience)?;
        for (Transcript { node, pairs }, mut reply) in transcripts.iter().zip(replies) {
            if reply.is_err() {
                // A node of an older release hangs up on that request, but knows this one.
                reply = self.ask(&[(*node, Request::Audit(pairs.clone()))], patience)?.remove(0);
            }
            if let Some(why) = self.finding(*node, reply)? {
                return Ok(Some(format!("at node {}, {why}", self.graph.id(*node))));
            }
        }
        Ok(None)
    }

    /// Events of the other nodes, its neighbors first. A variable that nodes would share in one process
    /// shows only once a process has served several of them.
    fn others_events(&self, node: usize, transcripts: &[Transcript]) -> Vec<String> {
        let mut others: Vec<_> = transcripts.iter().filter(|other| other.node != node).collect();
        others.sort_by_key(|other| self.graph.port_to(node, other.node).is_none());
        let mut room = OTHERS_BYTES / transcripts.len();
        let mut events = Vec::new();
        for (event, _) in others.iter().flat_map(|other| &other.pairs) {
            if event.len() <= room {
                room -= event.len();
                events.push(event.clone());
            }
        }
        events
    }

    /// How the program is not pure, by a node's reply to an audit.
    fn finding(&self, auditor: usize, reply: Result<Reply, String>) -> Result<Option<String>> {
        let id = self.graph.id(auditor);
        match reply {
            Ok(Reply::Done) => Ok(None),
            Ok(Reply::Refused(why)) => Ok(Some(printable_lines(&why))),
            Err(_) if self.damage.is_down(auditor) => Ok(None),
            Ok(Reply::Unable(why)) | Err(why) => Err(cluster_failed(format!(
                "node {id} could not audit the program: {}",
                printable_lines(&why)
            ))),
            Ok(_) => {
                Err(cluster_failed(format!("node {id} answers late, so the program could not be audited")))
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
        let has_no_end = self.is_watching() && !self.job.entry.model().ends();
        let Some(limit) = self.job.message_limit().filter(|_| !has_no_end) else { return Ok(()) };
        if snapshot.messages_since(self.before_fault.as_ref()).total() <= limit {
            return Ok(());
        }
        let breach = Specification::of(self.job).endless(limit, 0);
        Err(self.failed(snapshot, breach.with_advice().concat()))
    }

    /// For a drained cluster whose root has not terminated: how long the run took, if it may end so.
    pub(super) fn gone_quiet(&mut self, snapshot: &Snapshot) -> Result<Option<Duration>> {
        if self.job.entry.model().end == End::Quiet {
            return Ok(Some(snapshot.last_change_after(self.started)));
        }
        if self.job.entry.program().is_some() {
            return Err(self.failed(snapshot, Stuck::deadlock(true).to_string()));
        }
        Ok(None)
    }
}

//! Stepping the algorithm, and queueing what it sends.

use spanlab_proto::Stuck;
use spanlab_proto::guide::REFRESH;
use spanlab_proto::model::Start;
use spanlab_proto::trace::Cause;
use spanlab_proto::{Input, LinkState, Outgoing, Port};
use tokio::time::Instant;
use tracing::{error, info, warn};

use super::refreshes::ASKS_FOR_REFRESH;
use super::{Daemon, Timer};
use crate::limits::BACKLOG_BYTES;

impl Daemon {
    pub(super) fn start(&mut self) {
        if self.started_at.is_some() {
            return;
        }
        self.started_at = Some(Instant::now());
        self.begin_self_checks();
        if self.identity.config.root && self.model.start == Start::Root && self.run.is_none() {
            info!("I am the root, so I begin");
            self.join_run(self.process.incarnation);
            self.step(Input::Start, 0);
        }
    }

    /// Hands the algorithm the message that is in `self.payload`.
    pub(super) fn deliver(&mut self, port: Port, run: u64, sent_in: u64) {
        if self.model.ends() && !self.join_run(run) {
            let neighbor = self.observer.neighbor(port);
            return self.fail(format!(
                "node {neighbor} is in another run: there are two roots, or one was restarted"
            ));
        }
        let payload = std::mem::take(&mut self.payload);
        let changes = self.changes();
        self.step(Input::Message(port, &payload), sent_in);
        self.payload = payload;
        if self.changes() != changes {
            self.hasten_self_check();
        }
        if self.model.has_registers() && run == ASKS_FOR_REFRESH {
            self.answer_refresh(port);
        }
    }

    /// A node belongs to the first run that reaches it. Returns whether that is this one.
    fn join_run(&mut self, run: u64) -> bool {
        self.process.committed = true;
        *self.run.get_or_insert(run) == run
    }

    pub(super) fn idle(&mut self) {
        if self.model.has_registers() && self.started_at.is_some() {
            let mut states = std::mem::take(&mut self.link_states);
            states.splice(.., self.links.iter().map(|link| link.state()));
            self.step(Input::Idle(&|port| states[port as usize]), 0);
            self.link_states = states;
        }
    }

    /// `sent_in` is the stamp that came with the input, if it is a message.
    pub(super) fn step(&mut self, input: Input, sent_in: u64) {
        match self.program {
            Some(_) => self.queue_step(input, sent_in),
            None => drop(self.step_now(input, sent_in)),
        }
    }

    /// Only a user's program can fail to take a step, which then has no effect.
    pub(super) fn step_now(&mut self, input: Input, sent_in: u64) -> Result<(), Stuck> {
        let is_watched = self.observer.is_watching();
        let stamp = self.observer.recorder.stamp(sent_in);
        let changes = self.changes();
        let pace = self.identity.config.pace();
        let mut payloads = Vec::new();
        let mut overfull = None;
        let outcome = self.processor.step(input, &mut |Outgoing { port, kind, payload }| {
            let link = &mut self.links[port as usize];
            // A register is sent afresh when its link comes up, so nothing need wait for that.
            if self.model.has_registers() && link.state() == LinkState::Down {
                return;
            }
            let run = match self.refreshes_only.as_ref().map(|wanted| wanted.get(&port)) {
                Some(None) if kind == REFRESH => return,
                wanted => wanted.flatten().copied().or(self.run).unwrap_or(0),
            };
            if link.backlog.bytes() > BACKLOG_BYTES || link.backlog.push(run, stamp, payload).is_err() {
                overfull = Some(port);
                return;
            }
            self.sent.count(kind, payload.len());
            if pace.is_zero() {
                link.backlog.release();
                self.unflushed.push(port);
            } else {
                self.timers.set(Instant::now() + pace, Timer::Paced(port));
            }
            if is_watched {
                payloads.push((port, payload.to_vec()));
            }
        });
        self.processor.take_failure().map_or(Ok(()), Err)?;
        let changed = self.changes() != changes;
        if changed || self.program.is_some() && self.model.ends() {
            self.changed_at = Instant::now();
        }
        if is_watched {
            self.tell(input, (stamp, sent_in), &payloads, changed);
        }
        if let (Err(error), Input::Message(port, _)) = (outcome, input) {
            self.fail(format!("node {} sent {error}", self.observer.neighbor(port)));
        }
        if let Some(port) = overfull {
            self.fail(format!("too much is waiting to be sent to node {}", self.observer.neighbor(port)));
        }
        if self.identity.config.root && self.terminated_after.is_none() && self.processor.has_terminated() {
            self.terminated_after = self.started_at.map(|start| start.elapsed());
            info!("the algorithm has terminated: the tree is complete");
            self.wake_waiters();
        }
        Ok(())
    }

    fn changes(&self) -> u64 {
        self.processor.changes()
    }

    fn tell(
        &mut self,
        input: Input,
        (stamp, sent_in): (u64, u64),
        payloads: &[(Port, Vec<u8>)],
        changed: bool,
    ) {
        let (cause, received) = match input {
            Input::Start => (Cause::Start, None),
            Input::Message(port, bytes) => {
                (Cause::Receive { port, sent_in }, self.processor.describe(port, bytes))
            }
            Input::Scramble(_) => (Cause::Scramble, None),
            Input::Idle(_) | Input::Tick if changed || !payloads.is_empty() => (Cause::Compute, None),
            Input::Idle(_) | Input::Tick => return,
        };
        let sends =
            payloads.iter().filter_map(|(port, bytes)| self.processor.describe(*port, bytes)).collect();
        self.observer.tell_step(&*self.processor, (stamp, cause), received, sends);
    }

    pub(super) fn release(&mut self, port: Port) {
        self.links[port as usize].backlog.release();
        self.unflushed.push(port);
    }

    /// A one-shot run cannot finish now. The node stays up, to tell a launcher why.
    pub(super) fn fail(&mut self, why: String) {
        if self.model.takes_faults() { warn!("{why}") } else { self.fail_for_good(why) }
    }

    /// Not even a self-stabilizing node recovers from this.
    pub(super) fn fail_for_good(&mut self, why: String) {
        if self.failure.is_none() {
            let (first, rest) = why.split_once('\n').unwrap_or((&why, ""));
            error!("this run has failed: {first}. Stop every node, then start them again");
            rest.lines().for_each(|line| error!("{line}"));
            self.failure = Some(why);
            self.wake_waiters();
        }
    }
}

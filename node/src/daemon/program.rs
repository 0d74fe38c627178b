//! The steps of a user's program. They wait in order while it is being asked, and the loop goes on.

use std::collections::VecDeque;
use std::sync::{Arc, mpsc};
use std::thread;

use anyhow::{Result, bail};
use spanlab_proto::Severity;
use spanlab_proto::limits::FRAME_BYTES;
use spanlab_proto::model::Knowledge;
use spanlab_proto::wire::control::Reply;
use spanlab_proto::{Input, LinkState, Port, Processor};
use tokio::sync::oneshot;
use tracing::{debug, info};

use super::{Daemon, Event};
use crate::limits::{PRINTED_LINES, QUEUED_STEPS};
use crate::program::{Deferred, ProgramConfig, Reporter, Runner};

/// An [`Input`] that can be kept.
#[derive(PartialEq)]
enum Kept {
    Start,
    Message(Port, Vec<u8>),
    Idle(Vec<LinkState>),
    Tick,
    Scramble(u64),
}

pub(super) struct Steps {
    program: Arc<Deferred>,
    /// Each with the stamp that came with it.
    queue: VecDeque<(Kept, u64)>,
    is_asking: bool,
}

impl Steps {
    /// Waits for the answer to `init`, since nothing else has begun. Also returns why that failed.
    pub(super) fn load(
        config: &ProgramConfig,
        knowledge: &Knowledge,
    ) -> Result<(Steps, Box<dyn Processor>, Option<String>)> {
        let reporter = Reporter {
            printed: |line| info!("the program printed: {line}"),
            most_printed: PRINTED_LINES,
            notice: |remark| debug!("{remark}"),
            is_interrupted: || false,
        };
        let program = Arc::new(Deferred::new(Runner::new(config, reporter)?));
        let entry = config.entry(program.clone());
        loop {
            let mut processor = entry.boot(knowledge);
            match (processor.take_failure(), program.take_unanswered()) {
                (_, Some(question)) => program.fetch(question),
                (Some(stuck), _) if matches!(stuck.severity(), Severity::NoStart | Severity::Internal) => {
                    bail!("{stuck}")
                }
                (failure, _) => {
                    let steps = Steps { program, queue: VecDeque::new(), is_asking: false };
                    return Ok((steps, processor, failure.map(|stuck| stuck.to_string())));
                }
            }
        }
    }

    pub(super) fn is_waiting(&self) -> bool {
        !self.queue.is_empty()
    }
}

impl Daemon {
    pub(super) fn queue_step(&mut self, input: Input, sent_in: u64) {
        let kept = match input {
            Input::Start => Kept::Start,
            Input::Message(port, bytes) => Kept::Message(port, bytes.into()),
            Input::Idle(links) => Kept::Idle(self.ports().map(links).collect()),
            Input::Tick => Kept::Tick,
            Input::Scramble(seed) => Kept::Scramble(seed),
        };
        let Some(steps) = self.program.as_mut().filter(|_| self.failure.is_none()) else { return };
        // A slow rule computes once, after all that arrived meanwhile.
        if matches!(kept, Kept::Idle(_) | Kept::Tick) {
            steps.queue.retain(|(earlier, _)| *earlier != kept);
        }
        steps.queue.push_back((kept, sent_in));
        if steps.queue.len() > QUEUED_STEPS {
            self.fail_for_good(format!("more than {QUEUED_STEPS} messages are waiting for the program"));
        }
        self.take_queued_steps();
    }

    pub(super) fn resume_steps(&mut self) {
        self.program.iter_mut().for_each(|steps| steps.is_asking = false);
        self.take_queued_steps();
    }

    fn take_queued_steps(&mut self) {
        while let Some(steps) =
            self.program.as_mut().filter(|steps| !steps.is_asking && self.failure.is_none())
            && let Some((kept, sent_in)) = steps.queue.pop_front()
        {
            let program = steps.program.clone();
            let outcome = match &kept {
                Kept::Start => self.step_now(Input::Start, sent_in),
                Kept::Message(port, bytes) => self.step_now(Input::Message(*port, bytes), sent_in),
                Kept::Idle(links) => self.step_now(Input::Idle(&|port| links[port as usize]), sent_in),
                Kept::Tick => self.step_now(Input::Tick, sent_in),
                Kept::Scramble(seed) => self.step_now(Input::Scramble(*seed), sent_in),
            };
            match (outcome, program.take_unanswered()) {
                (Ok(()), _) => program.step_is_done(),
                (Err(stuck), None) => self.fail_for_good(stuck.to_string()),
                (Err(_), Some(question)) => self.ask(program, question, (kept, sent_in)),
            }
        }
    }

    fn ask(&mut self, program: Arc<Deferred>, question: String, step: (Kept, u64)) {
        if let Some(steps) = &mut self.program {
            steps.queue.push_front(step);
            steps.is_asking = true;
        }
        let events = self.events.clone();
        let work = move || {
            program.fetch(question);
            let _ = events.blocking_send(Event::ProgramAnswered);
        };
        if let Err(error) = thread::Builder::new().spawn(work) {
            self.fail_for_good(format!("cannot start a thread to ask the program: {error}"));
        }
    }

    pub(super) fn transcript(&self, bytes: u64, only_new: bool) -> Reply {
        let bytes = bytes.min(FRAME_BYTES as u64 / 2) as usize;
        Reply::Transcript(
            self.program
                .as_ref()
                .map(|steps| steps.program.runner.transcript(bytes, only_new))
                .unwrap_or_default(),
        )
    }

    /// The events come from a launcher, but the command is this node's own.
    pub(super) fn audit_program(
        &self,
        own: Vec<(String, String)>,
        others: Vec<String>,
        reply: oneshot::Sender<Reply>,
    ) {
        let Some(program) = self.program.as_ref().map(|steps| steps.program.clone()) else {
            return drop(reply.send(Reply::Refused("this node runs no program".into())));
        };
        // The thread is given the means to reply only once it runs, so that we can reply if it does not.
        let (hand_over, handed) = mpsc::channel::<oneshot::Sender<Reply>>();
        let work = move || {
            let verdict = match program.runner.audit_among(&own, &others) {
                Ok(()) => Reply::Done,
                Err(stuck) if stuck.severity() == Severity::Internal => Reply::Unable(stuck.to_string()),
                Err(stuck) => Reply::Refused(stuck.to_string()),
            };
            if let Ok(reply) = handed.recv() {
                let _ = reply.send(verdict);
            }
        };
        match thread::Builder::new().spawn(work) {
            Ok(_) => drop(hand_over.send(reply)),
            Err(error) => drop(reply.send(Reply::Unable(format!("cannot start a thread: {error}")))),
        }
    }
}

//! Starts processes of a program, and says whose failure it is when one gives no reply.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use anyhow::Result;
use spanlab_proto::program::Answer;
use spanlab_proto::{Severity, Stuck};

use super::command::CommandLine;
use super::process::{Crash, Patience, Process};
use super::{Outcome, ProgramConfig, Reporter, shortage};

pub(super) struct Starter {
    command: CommandLine,
    step_time: Duration,
    reporter: Reporter,
    /// The first event that got a reply. It shows that the program can start.
    answered: OnceLock<String>,
}

impl Starter {
    pub(super) fn new(config: &ProgramConfig, reporter: Reporter) -> Result<Starter> {
        Ok(Starter {
            command: CommandLine::parse(&config.program, config.folder.as_deref())?,
            step_time: config.step_time(),
            reporter,
            answered: OnceLock::new(),
        })
    }

    fn start(&self) -> Result<Process, Stuck> {
        Process::start(&self.command, self.step_time, self.reporter).map_err(|failure| self.blame(failure))
    }

    /// A process that is past its first reply, if any event is known to get one. A first reply may take
    /// long, and a step that hangs should not be given that time.
    pub(super) fn warmed_up(&self) -> Result<Option<Process>, Stuck> {
        let mut process = None;
        if let Some(question) = self.answered.get() {
            // Only a failure to start matters here. If the answer is another, the audit will tell.
            let _ = self.ask(&mut process, question, Patience::Full)?;
        }
        if let Some(process) = &process {
            process.take_errors();
        }
        Ok(process)
    }

    /// Asks this process, or a new one. It is left in `process` unless it crashed. The outer error is
    /// no answer of the program's: it did not start or, with [`Severity::Crash`], it hung.
    pub(super) fn ask(
        &self,
        process: &mut Option<Process>,
        question: &str,
        patience: Patience,
    ) -> Result<Outcome, Stuck> {
        let is_first = process.is_none();
        let mut running = match process.take() {
            Some(running) => running,
            None => self.start()?,
        };
        match running.ask(question, patience) {
            Ok((reply, log)) => {
                self.answered.get_or_init(|| question.into());
                *process = Some(running);
                Ok(Answer::parse(reply, log).map(Arc::new).map_err(|why| Stuck::new(Severity::Error, why)))
            }
            Err(Crash { why, was_slow }) => {
                let lifetime = running.age();
                drop(running);
                if is_first {
                    shortage::ensure_room_to_start(&why)?;
                }
                if was_slow {
                    return Err(Stuck::new(Severity::Crash, why));
                }
                // As with a missing file or a syntax error.
                if is_first && self.start()?.ends_unasked(lifetime) {
                    let why = format!("cannot start the program: {why}");
                    return Err(self.blame(Stuck::new(Severity::NoStart, why)));
                }
                Ok(Err(Stuck::new(Severity::Crash, why)))
            }
        }
    }

    /// A program that has started once is not to blame if it cannot be started again.
    fn blame(&self, failure: Stuck) -> Stuck {
        if failure.severity() == Severity::NoStart && self.answered.get().is_some() {
            let why = format!("the program has run, but a further process of it does not: {failure}");
            return Stuck::new(Severity::Internal, why);
        }
        failure
    }
}

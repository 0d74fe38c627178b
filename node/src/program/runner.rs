//! Answers events by asking the program, and remembers the answers.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, RwLock, RwLockWriteGuard};

use anyhow::Result;
use spanlab_proto::program::Responder;
use spanlab_proto::{Severity, Stuck};

use super::memory::Memory;
use super::process::{Patience, Process};
use super::starter::Starter;
use super::{Outcome, ProgramConfig, Reporter, audit, lock};

/// The most that the events and answers of one audit take.
const AUDIT_BYTES: usize = 256 << 20;

/// A user's program, with one process for each thread that asks at the same time.
pub struct Runner {
    starter: Starter,
    reporter: Reporter,
    idle: Mutex<Vec<Process>>,
    memory: RwLock<Memory>,
    lines_shown: AtomicUsize,
    has_hung: Arc<AtomicBool>,
    /// The first failure of ours. It fails every later step and audit, so that no verdict can follow it,
    /// even if the search that met it took it for a dead end.
    own_failure: OnceLock<Stuck>,
}

impl Runner {
    /// It starts no process until it is asked something.
    pub fn new(config: &ProgramConfig, reporter: Reporter) -> Result<Runner> {
        Ok(Runner {
            starter: Starter::new(config, reporter)?,
            reporter,
            idle: Mutex::default(),
            memory: RwLock::default(),
            lines_shown: AtomicUsize::new(0),
            has_hung: Arc::default(),
            own_failure: OnceLock::new(),
        })
    }

    pub(super) fn remembered(&self, question: &str) -> Option<Outcome> {
        self.memory.read().expect("nothing panics while holding it").get(question)
    }

    fn memory(&self) -> RwLockWriteGuard<'_, Memory> {
        self.memory.write().expect("nothing panics while holding it")
    }

    /// Asks an idle process, or a new one. See [`Starter::ask`] for the outer error.
    fn ask(&self, question: &str) -> Result<Outcome, Stuck> {
        let mut process = lock(&self.idle).pop();
        if process.is_none() {
            process = self.starter.warmed_up()?;
        }
        let patience = Patience::UntilAHang(self.has_hung.clone());
        let outcome = self.starter.ask(&mut process, question, patience)?;
        if let Some(process) = process {
            self.show(outcome.iter().flat_map(|answer| answer.log()).chain(&process.take_errors()));
            lock(&self.idle).push(process);
        }
        Ok(outcome)
    }

    fn show<'a>(&self, lines: impl Iterator<Item = &'a String>) {
        let Reporter { printed, most_printed, notice, .. } = self.reporter;
        for line in lines {
            match self.lines_shown.fetch_add(1, Ordering::Relaxed) {
                shown if shown < most_printed => printed(line),
                shown if shown == most_printed && shown > 0 => {
                    notice("the program prints more. The replay page shows what each step printed");
                }
                _ => {}
            }
        }
    }

    fn ensure_no_own_failure(&self) -> Result<(), Stuck> {
        self.own_failure.get().cloned().map_or(Ok(()), Err)
    }

    fn note_if_ours(&self, failure: &Stuck) {
        if failure.severity() == Severity::Internal {
            self.own_failure.get_or_init(|| failure.clone());
        }
    }

    /// See [`Memory::transcript`].
    pub(crate) fn transcript(&self, bytes: usize, only_new: bool) -> Vec<(String, String)> {
        self.memory().transcript(bytes, only_new)
    }

    /// See [`audit::check`]. A real node outlives an audit that could not be made, and may be asked again.
    pub(crate) fn audit_among(&self, own: &[(String, String)], others: &[String]) -> Result<(), Stuck> {
        audit::check(&self.starter, own, others)
    }
}

impl Responder for Runner {
    fn answer(&self, question: &str) -> Outcome {
        self.ensure_no_own_failure()?;
        if let Some(outcome) = self.remembered(question) {
            return outcome;
        }
        match self.ask(question) {
            Ok(outcome) => self.memory().keep(question, outcome),
            Err(hang) if hang.severity() == Severity::Crash => {
                self.has_hung.store(true, Ordering::Relaxed);
                self.memory().keep_hang(question, hang.clone());
                Err(hang)
            }
            Err(failure) => {
                self.note_if_ours(&failure);
                Err(failure)
            }
        }
    }

    fn audit(&self) -> Result<(), String> {
        self.check_purity().map_err(|stuck| stuck.to_string())
    }

    fn check_purity(&self) -> Result<(), Stuck> {
        self.ensure_no_own_failure()?;
        let transcript = self.transcript(AUDIT_BYTES, true);
        self.audit_among(&transcript, &[]).inspect_err(|failure| self.note_if_ours(failure))
    }
}

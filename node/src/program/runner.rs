//! Answers events by asking the program, remembers the answers, and audits them.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, RwLock};
use std::time::Duration;

use anyhow::Result;
use spanlab_proto::program::{Answer, Responder, needs_no_message, shortened};
use spanlab_proto::sim::{Severity, Stuck};

use super::command::CommandLine;
use super::process::{Crash, Process};
use super::{ProgramConfig, Reporter, lock};

/// The most memory that remembered answers take. Later ones are not remembered.
const MEMORY_BYTES: usize = 256 << 20;

/// About what remembering an answer takes, besides the event and the answer.
const ENTRY_BYTES: usize = 128;

/// The most events that one audit puts to the program again.
const AUDITED: usize = 10_000;

/// The most events that each get a process of their own.
const AUDITED_ALONE: usize = 12;

/// The most of an event or an answer that a failed audit shows.
const SHOWN_CHARS: usize = 600;

/// How an answer that is an error begins. Two errors count as the same answer.
const AN_ERROR: &str = "an error: ";

type Outcome = Result<Arc<Answer>, Stuck>;

/// A user's program, with one process for each thread that asks at the same time.
pub struct Runner {
    command: CommandLine,
    step_time: Duration,
    reporter: Reporter,
    idle: Mutex<Vec<Process>>,
    memory: RwLock<Memory>,
    lines_shown: AtomicUsize,
}

#[derive(Default)]
struct Memory {
    outcomes: HashMap<Arc<str>, Outcome>,
    bytes: usize,
    unaudited: Vec<Arc<str>>,
}

impl Runner {
    /// It starts no process until it is asked something.
    pub fn new(config: &ProgramConfig, reporter: Reporter) -> Result<Runner> {
        let (command, step_time) =
            (CommandLine::parse(&config.program, config.folder.as_deref())?, config.step_time());
        let (idle, memory, lines_shown) = Default::default();
        Ok(Runner { command, step_time, reporter, idle, memory, lines_shown })
    }

    pub(super) fn remembered(&self, question: &str) -> Option<Outcome> {
        self.memory.read().expect("nothing panics while holding it").outcomes.get(question).cloned()
    }

    /// Asks this process, or a new one. It is left in `process` unless it crashed. The outer error is
    /// a failure not to be remembered: the program did not start, or ran out of time.
    fn ask(&self, process: &mut Option<Process>, question: &str) -> Result<Outcome, Stuck> {
        let start = || {
            Process::start(&self.command, self.step_time, self.reporter)
                .map_err(|why| Stuck::new(Severity::NoStart, why))
        };
        let is_first = process.is_none();
        let mut running = process.take().map_or_else(start, Ok)?;
        match running.ask(question) {
            Ok((reply, log)) => {
                *process = Some(running);
                Ok(Answer::parse(reply, log).map(Arc::new).map_err(|why| Stuck::new(Severity::Error, why)))
            }
            Err(Crash { why, was_slow: true }) => Err(Stuck::new(Severity::Crash, why)),
            // As with a missing file or a syntax error.
            Err(Crash { why, .. }) if is_first && start()?.ends_unasked(running.age()) => {
                Err(Stuck::new(Severity::NoStart, format!("cannot start the program: {why}")))
            }
            Err(Crash { why, .. }) => Ok(Err(Stuck::new(Severity::Crash, why))),
        }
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

    /// A sample of the events so far, or of those since the last call, each with its answer as text.
    pub(crate) fn transcript(&self, mut bytes: usize, only_new: bool) -> Vec<(String, String)> {
        let mut memory = self.memory.write().expect("nothing panics while holding it");
        let mut questions = std::mem::take(&mut memory.unaudited);
        if !only_new {
            questions = memory.outcomes.keys().cloned().collect();
        }
        questions.sort_unstable();
        fastrand::Rng::with_seed(0).shuffle(&mut questions);
        let pairs = questions.iter().map(|question| (question.to_string(), text(&memory.outcomes[question])));
        let fits = |(question, answer): &(String, String)| {
            bytes.checked_sub(question.len() + answer.len()).map(|left| bytes = left).is_some()
        };
        pairs.filter(fits).take(AUDITED).collect()
    }

    /// Puts each of these events twice to a fresh process, shuffled, and compares the answers.
    pub(crate) fn audit_transcript(&self, transcript: &[(String, String)]) -> Result<(), String> {
        let mut pairs: Vec<_> = transcript.iter().chain(transcript).collect();
        fastrand::Rng::with_seed(0).shuffle(&mut pairs);
        self.compare(pairs)?;
        // With no message there are so few events that a shuffle may keep the order that mattered.
        if transcript.iter().all(|(question, _)| needs_no_message(question)) {
            transcript.iter().take(AUDITED_ALONE).try_for_each(|pair| self.compare([pair]))?;
        }
        Ok(())
    }

    /// Puts these events to one fresh process.
    fn compare<'a>(&self, pairs: impl IntoIterator<Item = &'a (String, String)>) -> Result<(), String> {
        let mut process = None;
        for (question, first) in pairs {
            let outcome = self.ask(&mut process, question).unwrap_or_else(Err);
            let second = text(&outcome);
            if second != *first && ![first, &second].iter().all(|answer| answer.starts_with(AN_ERROR)) {
                let [question, first, second] =
                    [question, first, &second].map(|text| shortened(text, SHOWN_CHARS));
                return Err(format!(
                    "the program is not pure: it gave two different answers to the same event. All that a node \
                     remembers must be in its state, not in a global or static variable or a file, and it may use no \
                     clock and no random numbers.\nThe event:         {question}\nThe first answer:  {first}\n\
                     The second answer: {second}"
                ));
            }
        }
        Ok(())
    }
}

fn text(outcome: &Outcome) -> String {
    outcome.as_ref().map_or_else(|error| format!("{AN_ERROR}{error}"), ToString::to_string)
}

impl Responder for Runner {
    fn answer(&self, question: &str) -> Outcome {
        if let Some(outcome) = self.remembered(question) {
            return outcome;
        }
        let mut process = lock(&self.idle).pop();
        let outcome = self.ask(&mut process, question)?;
        if let Some(process) = process {
            self.show(outcome.iter().flat_map(|answer| answer.log()).chain(&process.take_errors()));
            lock(&self.idle).push(process);
        }
        let mut memory = self.memory.write().expect("nothing panics while holding it");
        if memory.bytes < MEMORY_BYTES && !memory.outcomes.contains_key(question) {
            let bytes =
                outcome.as_ref().map_or_else(|error| error.to_string().len(), |answer| answer.bytes());
            let question: Arc<str> = question.into();
            memory.bytes += ENTRY_BYTES + question.len() + bytes;
            memory.unaudited.push(question.clone());
            memory.outcomes.insert(question, outcome.clone());
        }
        outcome
    }

    fn audit(&self) -> Result<(), String> {
        self.audit_transcript(&self.transcript(MEMORY_BYTES, true))
    }
}

//! A program that is never waited for.
//!
//! A node's one loop must keep its heartbeats going however slow a step is. So an event that has no
//! answer yet fails its step, which then has no effect. The node gets the answer on another thread and
//! takes the step again. That is sound because the program is pure.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use spanlab_proto::program::{Answer, Responder};
use spanlab_proto::{Severity, Stuck};

use super::{Runner, lock};

/// Between two steps, more fetched answers than this are dropped.
const FETCHED: usize = 64;

pub(crate) struct Deferred {
    pub(crate) runner: Runner,
    /// Kept apart, since the runner's memory may be full.
    fetched: Mutex<HashMap<String, Result<Arc<Answer>, Stuck>>>,
    unanswered: Mutex<Option<String>>,
}

impl Deferred {
    pub(crate) fn new(runner: Runner) -> Deferred {
        Deferred { runner, fetched: Mutex::default(), unanswered: Mutex::default() }
    }

    /// The last event that had no answer.
    pub(crate) fn take_unanswered(&self) -> Option<String> {
        lock(&self.unanswered).take()
    }

    /// Blocks until the program has answered.
    pub(crate) fn fetch(&self, question: String) {
        let outcome = self.runner.answer(&question);
        lock(&self.fetched).insert(question, outcome);
    }

    pub(crate) fn step_is_done(&self) {
        let mut fetched = lock(&self.fetched);
        if fetched.len() > FETCHED {
            fetched.clear();
        }
    }
}

impl Responder for Deferred {
    fn answer(&self, question: &str) -> Result<Arc<Answer>, Stuck> {
        let known = lock(&self.fetched).get(question).cloned().or_else(|| self.runner.remembered(question));
        *lock(&self.unanswered) = known.is_none().then(|| question.into());
        known.unwrap_or_else(|| Err(Stuck::new(Severity::Error, "it has not answered yet".into())))
    }

    fn audit(&self) -> Result<(), String> {
        self.runner.audit()
    }

    fn check_purity(&self) -> Result<(), Stuck> {
        self.runner.check_purity()
    }
}

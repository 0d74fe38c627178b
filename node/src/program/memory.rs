//! What a program made of each event, so that none is put to it twice.

use std::collections::HashMap;
use std::sync::Arc;

use spanlab_proto::Stuck;

use super::{Outcome, audit};

/// The most memory that remembered answers take. Later ones are not remembered.
const MEMORY_BYTES: usize = 256 << 20;

/// About what remembering an answer takes, besides the event and the answer.
const ENTRY_BYTES: usize = 128;

/// The most events in a transcript.
const AUDITED: usize = 10_000;

#[derive(Default)]
pub(super) struct Memory {
    outcomes: HashMap<Arc<str>, Outcome>,
    bytes: usize,
    unaudited: Vec<Arc<str>>,
    /// Kept apart, since an audit must not wait for them again, and a full memory must not lose them.
    hangs: HashMap<String, Stuck>,
}

impl Memory {
    pub(super) fn get(&self, question: &str) -> Option<Outcome> {
        let answered = self.outcomes.get(question).cloned();
        answered.or_else(|| self.hangs.get(question).cloned().map(Err))
    }

    /// Returns the outcome that stands. Two processes may have been asked at once, and have sent in
    /// different orders. The first then holds for all, so that a run can be repeated.
    pub(super) fn keep(&mut self, question: &str, outcome: Outcome) -> Outcome {
        if let Some(earlier) = self.get(question) {
            return earlier;
        }
        if self.bytes < MEMORY_BYTES {
            let bytes =
                outcome.as_ref().map_or_else(|error| error.to_string().len(), |answer| answer.bytes());
            let question: Arc<str> = question.into();
            self.bytes += ENTRY_BYTES + question.len() + bytes;
            self.unaudited.push(question.clone());
            self.outcomes.insert(question, outcome.clone());
        }
        outcome
    }

    pub(super) fn keep_hang(&mut self, question: &str, hang: Stuck) {
        self.hangs.entry(question.into()).or_insert(hang);
    }

    /// A sample of the events so far, or of those since the last call, each with its answer as text.
    pub(super) fn transcript(&mut self, mut bytes: usize, only_new: bool) -> Vec<(String, String)> {
        let mut questions = std::mem::take(&mut self.unaudited);
        if !only_new {
            questions = self.outcomes.keys().cloned().collect();
        }
        questions.sort_unstable();
        fastrand::Rng::with_seed(0).shuffle(&mut questions);
        let mut pairs = Vec::new();
        for question in questions {
            let answer = audit::text(&self.outcomes[&question]);
            if let Some(left) = bytes.checked_sub(question.len() + answer.len()) {
                bytes = left;
                pairs.push((question.to_string(), answer));
            }
            if pairs.len() == AUDITED {
                break;
            }
        }
        pairs
    }
}

//! Keeps a node's steps until a launcher takes them.

use std::collections::VecDeque;
use std::time::{SystemTime, UNIX_EPOCH};

use spanlab_proto::trace::Step;
use spanlab_proto::wire;
use spanlab_proto::wire::control::Reply;

use crate::limits::{RECORDED_STEPS, STEPS_REPLY_BYTES};

#[derive(Default)]
pub(crate) struct Recorder {
    pub(crate) is_on: bool,
    overflowed: bool,
    last_stamp: u64,
    steps: VecDeque<Step>,
}

impl Recorder {
    /// Microseconds since 1970, pushed past the step's cause: clocks may disagree, causality may not.
    pub(crate) fn stamp(&mut self, cause_stamp: u64) -> u64 {
        if !self.is_on {
            return 0;
        }
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_micros() as u64;
        self.last_stamp = now.max(self.last_stamp.max(cause_stamp).saturating_add(1));
        self.last_stamp
    }

    pub(crate) fn push(&mut self, step: Step) {
        self.steps.push_back(step);
        if self.steps.len() >= RECORDED_STEPS {
            (self.is_on, self.overflowed) = (false, true);
        }
    }

    pub(crate) fn take(&mut self) -> Reply {
        let mut bytes = 0;
        let fitting = self.steps.iter().take_while(|step| {
            let has_room = bytes < STEPS_REPLY_BYTES;
            bytes += wire::encoded_len(step);
            has_room
        });
        let steps = self.steps.drain(..fitting.count()).collect();
        Reply::Steps { steps, more: !self.steps.is_empty(), overflowed: self.overflowed }
    }
}

//! The events of a run, kept for a page.

use std::cell::RefCell;
use std::rc::Rc;

use anyhow::Result;

use crate::session::Session;
use spanlab_study::events::{Event, Sink};
use spanlab_study::job::Job;
use spanlab_study::outcome::Outcome;
use spanlab_study::report::trace;

/// The events of one run that a page holds.
pub(super) const PAGE_BYTES: usize = 48 << 20;

/// Its clones share one list, so that one can be given away as a sink.
#[derive(Clone, Default)]
pub(super) struct Recording(Rc<RefCell<Kept>>);

#[derive(Default)]
struct Kept {
    lines: Vec<String>,
    bytes: usize,
    is_too_long: bool,
}

impl Recording {
    /// Simulates a job until it rests, fails or waits for a choice. Also returns the failure.
    pub(super) fn of(job: &Job) -> Result<(Vec<String>, Option<String>)> {
        let recording = Recording::default();
        let mut session = Session::simulate(job, vec![Box::new(recording.clone())])?;
        let failure = session.run_as_far_as_it_goes()?;
        Ok((recording.take(&session.outcome), failure))
    }

    /// The lines of the trace or, if there were too many, only the result.
    pub(super) fn take(&self, outcome: &Outcome) -> Vec<String> {
        let Kept { lines, is_too_long, .. } = self.0.take();
        if !is_too_long {
            return lines;
        }
        say!("warning: the run is too long to replay, so the page shows only its result");
        let result = (!outcome.phases.is_empty()).then_some(Event::Rest);
        [Event::Gap].iter().chain(&result).map(|event| trace::line(event, outcome)).collect()
    }
}

impl Sink for Recording {
    fn wants_steps(&self) -> bool {
        !self.0.borrow().is_too_long
    }

    fn hear(&mut self, event: &Event, outcome: &Outcome) {
        let mut kept = self.0.borrow_mut();
        kept.is_too_long |= kept.bytes > PAGE_BYTES || matches!(event, Event::Gap);
        if kept.is_too_long {
            kept.lines = Vec::new();
        } else {
            let line = trace::line(event, outcome);
            kept.bytes += line.len();
            kept.lines.push(line);
        }
    }
}

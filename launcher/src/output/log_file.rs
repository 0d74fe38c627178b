//! A file with a line for each event. The lines wait on disk, so a long run takes no memory.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use anyhow::{Context, Result};

use crate::terminal::target::{Draft, Target};
use spanlab_study::events::{Event, Sink};
use spanlab_study::outcome::Outcome;

/// The events that one trace or ShiViz log holds.
const LOG_BYTES: usize = 1 << 30;

type Format<'j> = Box<dyn FnMut(&Event, &Outcome) -> Option<String> + 'j>;

pub(crate) struct LogFile<'j> {
    target: Target,
    format: Format<'j>,
    spool: io::Result<BufWriter<File>>,
    /// What to say if the spool has failed.
    failure: String,
    bytes: usize,
    has_gap: bool,
    warning: Option<(usize, String)>,
}

impl<'j> LogFile<'j> {
    pub(crate) fn new(
        target: Target,
        header: &str,
        format: impl FnMut(&Event, &Outcome) -> Option<String> + 'j,
    ) -> Result<Self> {
        let Draft { file, failure } = target.draft()?;
        let format = Box::new(format);
        let spool = Ok(BufWriter::new(file));
        let mut file = LogFile { target, format, spool, failure, bytes: 0, has_gap: false, warning: None };
        file.append(header);
        Ok(file)
    }

    /// Has it give this warning at the end, if it has grown beyond so many bytes.
    pub(crate) fn warning_above(self, bytes: usize, warning: String) -> Self {
        LogFile { warning: Some((bytes, warning)), ..self }
    }

    fn append(&mut self, line: &str) {
        self.bytes += line.len();
        if let Ok(Err(error)) = self.spool.as_mut().map(|spool| writeln!(spool, "{line}")) {
            self.spool = Err(error);
        }
    }
}

impl Sink for LogFile<'_> {
    fn wants_steps(&self) -> bool {
        !self.has_gap && self.spool.is_ok()
    }

    fn hear(&mut self, event: &Event, outcome: &Outcome) {
        let event = match event {
            Event::Step(_) | Event::Gap if !self.wants_steps() => return,
            Event::Step(_) if self.bytes > LOG_BYTES => &Event::Gap,
            event => event,
        };
        self.has_gap |= matches!(event, Event::Gap);
        if let Some(line) = (self.format)(event, outcome) {
            self.append(&line);
        }
    }

    fn finish(self: Box<Self>, _: &Outcome) -> Result<()> {
        let spool = self.spool.and_then(|spool| Ok(spool.into_inner()?)).context(self.failure)?;
        if self.has_gap {
            say!("warning: the run is too long to keep every step, so the trace has only the first");
        }
        if let Some((_, warning)) = self.warning.filter(|&(most, _)| self.bytes > most) {
            say!("warning: {warning}");
        }
        self.target.write_draft(spool)
    }
}

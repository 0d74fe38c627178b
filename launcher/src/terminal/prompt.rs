//! Lines from standard input, without blocking. On a terminal they have editing, history and completion.

use std::io::{self, BufRead, IsTerminal, Read, stdin};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, SyncSender, channel, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::{Context, Result};
use rustyline::error::ReadlineError;

use super::exit::Interrupted;
use super::interrupt::POLL_PERIOD;
pub(crate) use super::line_editor::Words;
use super::line_editor::{self, Draft, LineEditor, PROMPT};
use crate::system;

/// The longest line that is read without the editor.
const LINE_BYTES: usize = 64 << 10;

/// How often the editor is told to put the terminal back as it was, if the launcher ends while it reads.
const RESTORING_TRIES: usize = 10;

pub(crate) enum Typed {
    Line(String),
    /// Nothing yet.
    Nothing,
    End,
}

type Line = Result<String, Interrupted>;

pub(crate) struct Prompt {
    lines: Receiver<Line>,
    /// `None` if lines are read as they come.
    editing: Option<Editing>,
    is_asking: bool,
}

/// A line editor on a thread of its own.
struct Editing {
    thread: JoinHandle<()>,
    /// Has it read one line.
    ask: Sender<()>,
    draft: Draft,
}

impl Editing {
    fn start(mut editor: LineEditor, draft: Draft, lines: SyncSender<Line>) -> io::Result<Editing> {
        let (ask, asked) = channel();
        let thread = thread::Builder::new().spawn(move || {
            for () in asked {
                let line = match editor.readline(PROMPT) {
                    Ok(line) => Ok(line),
                    Err(ReadlineError::Interrupted) => Err(Interrupted),
                    Err(_) => return,
                };
                if lines.send(line).is_err() {
                    return;
                }
            }
        })?;
        Ok(Editing { thread, ask, draft })
    }
}

fn start_reading(lines: SyncSender<Line>) -> io::Result<()> {
    thread::Builder::new().spawn(move || {
        while let Some(line) = read_line() {
            if lines.send(Ok(line)).is_err() {
                return;
            }
        }
    })?;
    Ok(())
}

impl Prompt {
    pub(crate) fn new(words: Words) -> Result<Prompt> {
        let (sender, lines) = sync_channel(0);
        let editing = match line_editor::open(words) {
            Some((editor, draft)) => Editing::start(editor, draft, sender).map(Some),
            None => start_reading(sender).map(|()| None),
        };
        let editing = editing.context("cannot start a thread to read the console")?;
        Ok(Prompt { lines, editing, is_asking: false })
    }

    /// Asks for a line, unless it has already, and waits for so long.
    pub(crate) fn next(&mut self, wait: Duration) -> Result<Typed, Interrupted> {
        if !self.is_asking {
            self.ask();
        } else if let Some(editing) = &self.editing {
            system::wake_line_editor(&editing.thread);
        }
        match self.lines.recv_timeout(wait) {
            Ok(line) => {
                self.is_asking = false;
                line.map(Typed::Line)
            }
            Err(RecvTimeoutError::Timeout) => Ok(Typed::Nothing),
            Err(RecvTimeoutError::Disconnected) => {
                self.editing = None;
                Ok(Typed::End)
            }
        }
    }

    fn ask(&mut self) {
        self.is_asking = true;
        if let Some(editing) = &self.editing {
            let _ = editing.ask.send(());
        } else if stdin().is_terminal() {
            say_part!("{PROMPT}");
        }
    }

    /// Shows the prompt again, after something else has been printed.
    pub(crate) fn redraw(&mut self) {
        match &self.editing {
            Some(editing) if self.is_asking => editing.draft.redraw(),
            Some(_) => {}
            None => self.is_asking = false,
        }
    }
}

/// While it reads, the editor has turned the terminal's echo off.
impl Drop for Prompt {
    fn drop(&mut self) {
        let Some(editing) = self.editing.as_ref().filter(|_| self.is_asking) else { return };
        let mut wait = Duration::ZERO;
        // It overlooks a signal that comes between two reads.
        for _ in 0..RESTORING_TRIES {
            let is_reading = matches!(self.lines.recv_timeout(wait), Err(RecvTimeoutError::Timeout));
            if !is_reading || !system::stop_line_editor(&editing.thread) {
                return;
            }
            wait = POLL_PERIOD;
        }
    }
}

/// The next line of standard input without its end. One that is too long is reported and skipped.
fn read_line() -> Option<String> {
    let mut input = stdin().lock();
    loop {
        let mut line = Vec::new();
        let length = input.by_ref().take(LINE_BYTES as u64 + 1).read_until(b'\n', &mut line).ok()?;
        if length == 0 {
            return None;
        }
        line.pop_if(|last| *last == b'\n');
        if line.len() <= LINE_BYTES {
            return Some(String::from_utf8_lossy(&line).replace('\u{feff}', ""));
        }
        say!("error: a line is longer than {} KiB, which is the limit", LINE_BYTES >> 10);
        input.skip_until(b'\n').ok()?;
    }
}

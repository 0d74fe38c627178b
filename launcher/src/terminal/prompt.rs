//! Lines from standard input, without blocking. On a terminal they have editing, history and completion.

use std::io::{BufRead, IsTerminal, stderr, stdin};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::time::Duration;

use anyhow::{Context, Result};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{Behavior, CompletionType, Config, Editor, ExternalPrinter};

use super::exit::Interrupted;

const PROMPT: &str = "> ";

/// How long the editor is given to put the terminal back as it was, if the launcher ends while it reads.
const RESTORING: Duration = Duration::from_millis(500);

pub(crate) enum Typed {
    Line(String),
    /// Nothing yet.
    Nothing,
    End,
}

pub(crate) struct Prompt {
    lines: Receiver<Result<String, Interrupted>>,
    /// The means to have the editor read a line, and to have it draw that line again.
    editor: Option<(Sender<()>, Box<dyn ExternalPrinter>)>,
    is_asking: bool,
}

/// What Tab offers: for the first word of a line, and for any other.
#[derive(Default)]
pub(crate) struct Words {
    pub(crate) commands: Vec<String>,
    pub(crate) arguments: Vec<String>,
}

impl Prompt {
    pub(crate) fn new(words: Words) -> Result<Prompt> {
        let (sender, lines) = sync_channel(0);
        let (mut editor, thread) = (None, std::thread::Builder::new());
        match line_editor(words) {
            Some((mut reader, printer)) => {
                let (ask, asked) = channel();
                editor = Some((ask, printer));
                let read = move |()| match reader.readline(PROMPT) {
                    Err(ReadlineError::Interrupted) => Some(Err(Interrupted)),
                    line => line.ok().map(Ok),
                };
                thread.spawn(move || asked.into_iter().map_while(read).try_for_each(|line| sender.send(line)))
            }
            None => thread.spawn(move || {
                let lines = stdin().lock().split(b'\n').map_while(Result::ok);
                lines
                    .map(|line| String::from_utf8_lossy(&line).replace('\u{feff}', ""))
                    .try_for_each(|line| sender.send(Ok(line)))
            }),
        }
        .context("cannot start a thread to read the console")?;
        Ok(Prompt { lines, editor, is_asking: false })
    }

    /// Asks for a line, unless it has already, and waits for so long.
    pub(crate) fn next(&mut self, wait: Duration) -> Result<Typed, Interrupted> {
        match &self.editor {
            _ if std::mem::replace(&mut self.is_asking, true) => {}
            Some((ask, _)) => drop(ask.send(())),
            None if stdin().is_terminal() => say_part!("{PROMPT}"),
            None => {}
        }
        match self.lines.recv_timeout(wait) {
            Ok(line) => {
                self.is_asking = false;
                line.map(Typed::Line)
            }
            Err(RecvTimeoutError::Timeout) => Ok(Typed::Nothing),
            Err(RecvTimeoutError::Disconnected) => {
                self.editor = None;
                Ok(Typed::End)
            }
        }
    }

    /// Shows the prompt again, after something else has been printed.
    pub(crate) fn redraw(&mut self) {
        match &mut self.editor {
            Some((_, printer)) => drop(printer.print(String::new())),
            None => self.is_asking = false,
        }
    }
}

/// While it reads, the editor has turned the terminal's echo off.
impl Drop for Prompt {
    fn drop(&mut self) {
        let is_reading = self.editor.is_some() && self.is_asking && self.lines.try_recv().is_err();
        if is_reading && super::system::stop_line_editor() {
            let _ = self.lines.recv_timeout(RESTORING);
        }
    }
}

/// `None` unless a person is typing at a terminal that can be drawn on.
fn line_editor(words: Words) -> Option<(Editor<Words, DefaultHistory>, Box<dyn ExternalPrinter>)> {
    // Standard output may be kept for a JSON document.
    let config = Config::builder().behavior(Behavior::PreferTerm).completion_type(CompletionType::List);
    let is_typed = stdin().is_terminal() && stderr().is_terminal();
    let mut editor = is_typed.then(|| Editor::with_config(config.auto_add_history(true).build()))?.ok()?;
    editor.set_helper(Some(words));
    let printer = editor.create_external_printer().ok()?;
    Some((editor, Box::new(printer)))
}

impl Completer for Words {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        // A space inside quotes ends no word.
        let mut is_quoted = false;
        let spaces = line[..end].char_indices().filter(|&(_, letter)| {
            is_quoted ^= letter == '"';
            letter == ' ' && !is_quoted
        });
        let start = spaces.fold(0, |_, (at, _)| at + 1);
        let words = if line[..start].trim().is_empty() { &self.commands } else { &self.arguments };
        let typed = line[start..end].trim_start_matches('"');
        let fitting = words.iter().filter(|word| word.trim_start_matches('"').starts_with(typed));
        Ok((start, fitting.map(|word| format!("{word} ")).collect()))
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Words {}
impl rustyline::validate::Validator for Words {}
impl rustyline::Helper for Words {}

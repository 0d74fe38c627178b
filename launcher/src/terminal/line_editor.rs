//! Editing, history and completion for the line that a person is typing.

use std::io::{IsTerminal, stderr, stdin};
use std::sync::{Arc, Mutex};

use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::DefaultHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config, Editor};

pub(super) const PROMPT: &str = "> ";

/// The values of `TERM` for which rustyline does no editing.
const PLAIN_TERMINALS: [&str; 3] = ["dumb", "cons25", "emacs"];

/// What Tab offers: for the first word of a line, and for any other.
#[derive(Default)]
pub(crate) struct Words {
    pub(crate) commands: Vec<String>,
    pub(crate) arguments: Vec<String>,
}

/// The unfinished line, before the cursor and after it.
///
/// We draw it again ourselves. rustyline's `ExternalPrinter` could, but in version 18 an editor that
/// has one holds back keys that arrive together, as pasted ones do.
#[derive(Clone, Default)]
pub(super) struct Draft(Arc<Mutex<[String; 2]>>);

impl Draft {
    /// Call this at the start of a line.
    pub(super) fn redraw(&self) {
        const CLEAR_LINE: &str = "\r\x1b[K";
        const SAVE_CURSOR: &str = "\x1b7";
        const RESTORE_CURSOR: &str = "\x1b8";
        let [before, after] = self.0.lock().expect("nothing panics while holding it").clone();
        say_part!("{CLEAR_LINE}{PROMPT}{before}{SAVE_CURSOR}{after}{RESTORE_CURSOR}");
    }
}

pub(super) type LineEditor = Editor<Helper, DefaultHistory>;

pub(super) struct Helper {
    words: Words,
    draft: Draft,
}

/// `None` unless a person is typing at a terminal that can be drawn on.
pub(super) fn open(words: Words) -> Option<(LineEditor, Draft)> {
    let terminal = std::env::var("TERM").unwrap_or_default().to_ascii_lowercase();
    if !stdin().is_terminal() || !stderr().is_terminal() || PLAIN_TERMINALS.contains(&terminal.as_str()) {
        return None;
    }
    let config = Config::builder()
        // Standard output may be kept for a JSON document.
        .behavior(Behavior::PreferTerm)
        .completion_type(CompletionType::List)
        .auto_add_history(true)
        // Otherwise the highlighter may not be called. It adds no color.
        .color_mode(ColorMode::Forced);
    let mut editor = Editor::with_config(config.build()).ok()?;
    let draft = Draft::default();
    editor.set_helper(Some(Helper { words, draft: draft.clone() }));
    Some((editor, draft))
}

impl Highlighter for Helper {
    /// The editor calls this whenever the line or the cursor changes.
    fn highlight_char(&self, line: &str, cursor: usize, _: CmdKind) -> bool {
        let (before, after) = line.split_at(cursor);
        *self.draft.0.lock().expect("nothing panics while holding it") = [before.into(), after.into()];
        false
    }
}

impl Completer for Helper {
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
        let words =
            if line[..start].trim().is_empty() { &self.words.commands } else { &self.words.arguments };
        let typed = line[start..end].trim_start_matches('"');
        let fitting = words.iter().filter(|word| word.trim_start_matches('"').starts_with(typed));
        Ok((start, fitting.map(|word| format!("{word} ")).collect()))
    }
}

impl rustyline::hint::Hinter for Helper {
    type Hint = String;
}
impl rustyline::validate::Validator for Helper {}
impl rustyline::Helper for Helper {}

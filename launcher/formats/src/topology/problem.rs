//! What is wrong with a file, and how to say so without trusting its text.

use std::fmt;

use crate::words::{count, grouped, printable};

/// The most of a file's text that a message repeats in one place.
pub(super) const ECHO_CHARS: usize = 80;

pub(super) type Result<T> = std::result::Result<T, Problem>;

/// A reason to refuse a file.
#[derive(Debug)]
pub(super) struct Problem {
    /// A byte offset in the decoded text, unless the whole file is at fault.
    at: Option<usize>,
    message: String,
    advice: Vec<Advice>,
}

/// What a refusal says after its reason.
#[derive(Debug)]
enum Advice {
    /// The file has several meanings, and these options choose among them.
    Choose(String),
    /// A guess at what went wrong.
    Hint(String),
}

impl Problem {
    pub(super) fn at(at: usize, message: impl Into<String>) -> Problem {
        Problem::whole(message).moved_to(at)
    }

    pub(super) fn whole(message: impl Into<String>) -> Problem {
        Problem { at: None, message: message.into(), advice: Vec::new() }
    }

    pub(super) fn moved_to(self, at: usize) -> Problem {
        Problem { at: Some(at), ..self }
    }

    /// `found` is `None` at the end of the file.
    pub(super) fn expected(at: usize, what: &str, found: Option<&str>) -> Problem {
        match found {
            Some(found) => Problem::at(at, format!("expected {what}, found {}", quoted(found))),
            None => Problem::at(at, format!("expected {what}, but the file ends; is it truncated?")),
        }
    }

    pub(super) fn over_limit(at: usize, limit: usize, of_what: &str) -> Problem {
        Problem::at(at, format!("more than {limit} {of_what}, which is the limit"))
    }

    /// For the line that states a count.
    pub(super) fn miscounted(at: usize, promised: usize, found: usize, noun: &str) -> Problem {
        let hint = if found < promised { "; is it truncated?" } else { "" };
        let promised = count(promised, noun);
        let found = grouped(found as u64);
        Problem::at(at, format!("this promises {promised}, but the file has {found}{hint}"))
    }

    pub(super) fn with_hint(mut self, hint: &str) -> Problem {
        self.advice.push(Advice::Hint(hint.into()));
        self
    }

    /// `options` follows the word "pass".
    pub(super) fn with_choice(mut self, options: impl Into<String>) -> Problem {
        self.advice.push(Advice::Choose(options.into()));
        self
    }

    /// Whether it already tells the user which options to choose from.
    pub(super) fn offers_choice(&self) -> bool {
        self.advice.iter().any(|advice| matches!(advice, Advice::Choose(_)))
    }

    /// The file, the line, the message, and below them the text around the fault.
    pub(super) fn report(&self, file: &str, text: &str) -> anyhow::Error {
        let Some(at) = self.at else { return anyhow::anyhow!("{file}: {self}") };
        let at = (0..=at.min(text.trim_end().len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let from = text[start..at].char_indices().nth_back(ECHO_CHARS / 2).map_or(start, |(i, _)| start + i);
        let excerpt = text[from..].lines().next().unwrap_or("").trim();
        let excerpt = printable(&shortened(excerpt, ECHO_CHARS).replace('\t', " "));
        let cut = if from > start { "..." } else { "" };
        anyhow::anyhow!("{file}, line {}: {self}\n    {cut}{excerpt}", line_of(text, at))
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&printable(&self.message))?;
        for advice in &self.advice {
            match advice {
                Advice::Choose(options) => write!(f, "; pass {}", printable(options))?,
                Advice::Hint(hint) => write!(f, " ({})", printable(hint))?,
            }
        }
        Ok(())
    }
}

pub(super) fn line_of(text: &str, at: usize) -> usize {
    1 + text.as_bytes()[..at].iter().filter(|&&byte| byte == b'\n').count()
}

/// Text from a file, fit to stand in a message.
pub(super) fn quoted(text: &str) -> String {
    format!("`{}`", printable(&shortened(text, ECHO_CHARS)))
}

pub(super) fn shortened(text: &str, chars: usize) -> String {
    match text.char_indices().nth(chars) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

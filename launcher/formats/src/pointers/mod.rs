//! The tree that someone else's program printed: father pointers, or a list of edges.
//!
//! `lines` goes through the file, and turns each line into [`Row`]s with the help of `table`,
//! `literal` or `sentence`. A line that none of them understands is an error if it could hold a
//! pointer, and is named in a note if not. `rows` then decides what the rows mean, by their form and
//! never by which meaning would make a valid tree. The launcher's own report goes to `report` instead.

mod answer;
mod found;
mod limits;
mod lines;
mod literal;
mod names;
mod report;
mod rows;
mod sentence;
mod skipped;
mod table;
#[cfg(test)]
mod tests;
mod tokens;
mod vocabulary;

use std::borrow::Cow;

pub use answer::{Answer, Flaw, Meaning, Question, Tree};
use anyhow::Result;
use found::Found;
use limits::Limits;
use names::Names;

/// Reads the output of a program.
pub fn read(text: &str, question: Question) -> Result<Answer> {
    let text = &without_colors(text);
    let limits = Limits::new(&question.topology.graph, question.free_bytes);
    let names = Names::of(question.topology, limits);
    let mut found = Found::default();
    if !report::read(text, &names, &mut found)? {
        lines::read(text, &names, &mut found)?;
    }
    let mut answer = rows::interpret(&mut found, question, text)?;
    answer.notes.splice(..0, found.notes(text));
    Ok(answer)
}

/// Programs color their output even when it goes to a file.
fn without_colors(text: &str) -> Cow<'_, str> {
    let Some((plain, rest)) = text.split_once("\x1b[") else { return text.into() };
    let parts = rest.split("\x1b[").map(|part| {
        part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';')
            .strip_prefix(['m', 'K'])
            .unwrap_or(part)
    });
    [plain].into_iter().chain(parts).collect::<String>().into()
}

//! Lines and words, for the readers of plain text. Each is a slice of the file, and so knows its place.

use super::problem::{Problem, Result};

/// The lines from which a file's format, separator and columns are worked out.
pub(super) const SAMPLE_ROWS: usize = 1_000;

/// The bytes from which a file's format is worked out.
const SAMPLE_BYTES: usize = 1 << 20;

/// How many of the `#` and `/` on a line are tried as the start of a comment.
const COMMENT_MARKS: usize = 8;

/// The lines that can hold part of a graph, without their comments. Reading them is lazy, so a
/// layout that does not fit costs little however long the file is.
#[derive(Clone)]
pub(super) struct Lines<'a> {
    pub(super) text: &'a str,
    /// What is still to be read.
    pub(super) rest: &'a str,
    /// Whether the "lines" are the inner lists of `[[0, 1], [1, 0]]`.
    pub(super) is_bracketed: bool,
    /// Whether lines with no words count, where they can stand for a node with no links.
    keeps_empty: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str) -> Lines<'a> {
        Lines { text, rest: text, is_bracketed: false, keeps_empty: false }
    }

    pub(super) fn bracketed(text: &'a str, rest: &'a str) -> Lines<'a> {
        Lines { text, rest, is_bracketed: true, keeps_empty: true }
    }

    pub(super) fn with_empty(&self) -> Lines<'a> {
        Lines { keeps_empty: true, ..self.clone() }
    }

    /// The offset of a slice of the text.
    pub(super) fn at(&self, part: &str) -> usize {
        offset(self.text, part)
    }

    pub(super) fn peek(&self) -> Option<&'a str> {
        self.clone().next()
    }

    /// Where the next line is, or the end.
    pub(super) fn here(&self) -> usize {
        self.peek().map_or(self.text.len(), |line| self.at(line))
    }

    pub(super) fn is_long(&self) -> bool {
        self.clone().nth(SAMPLE_ROWS).is_some()
    }

    /// The last line, and the lines above it.
    pub(super) fn split_last(&self) -> Option<(&'a str, Lines<'a>)> {
        let last = self.rest.rsplit('\n').find(|line| Lines::new(line).next().is_some())?;
        Some((without_comment(last), Lines { rest: &self.rest[..offset(self.rest, last)], ..self.clone() }))
    }

    pub(super) fn expected(&self, what: &str, found: &str) -> Problem {
        Problem::expected(self.at(found), what, Some(found.trim()))
    }

    /// The next line, which the file must have.
    pub(super) fn require(&mut self, what: &str) -> Result<&'a str> {
        self.next().ok_or_else(|| Problem::expected(self.text.len(), what, None))
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        while !self.rest.is_empty() {
            let end = if self.is_bracketed { self.rest.find([']', '}']) } else { self.rest.find('\n') };
            let line = &self.rest[..end.unwrap_or(self.rest.len())];
            self.rest = &self.rest[end.map_or(line.len(), |end| end + 1)..];
            if self.is_bracketed {
                // Only commas, brackets and comments may stand between the inner lists.
                let (before, row) = line.rsplit_once(['[', '{']).unwrap_or((line, ""));
                let is_filler = |line: &str| {
                    words(line)
                        .take_while(|&word| word != "dtype")
                        .all(|word| matches!(word, "array" | "matrix"))
                };
                if !Lines::new(before).all(is_filler) {
                    return Some(line);
                } else if before.len() < line.len() {
                    return Some(row);
                }
            } else if !is_comment(line.trim_start())
                && !is_rule(line)
                && (self.keeps_empty || line.contains(|c: char| !c.is_whitespace() && c != ',' && c != ';'))
            {
                return Some(without_comment(line));
            }
        }
        None
    }
}

pub(super) fn offset(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

pub(super) fn is_comment(line: &str) -> bool {
    matches!(line.as_bytes(), [b'#' | b'%', ..] | [b'/', b'/', ..])
}

/// What Markdown draws around a table: `|---|---|`, or a fence.
pub(super) fn is_rule(line: &str) -> bool {
    match line.trim_ascii_start().as_bytes() {
        [b'`', b'`', b'`', ..] => true,
        [b'|' | b'-' | b':' | b'+' | b'=' | b',' | b';', ..] => {
            line.chars().all(|c| "|-:+=,; \t".contains(c))
                && ["--", "==", "|-", ":-"].iter().any(|mark| line.contains(mark))
        }
        _ => false,
    }
}

fn without_comment(line: &str) -> &str {
    let begins_comment = |&at: &usize| {
        is_comment(&line[at..]) && line[..at].ends_with(char::is_whitespace) && !line.contains('"')
    };
    let mut marks = memchr::memchr2_iter(b'#', b'/', line.as_bytes()).take(COMMENT_MARKS);
    marks.find(begins_comment).map_or(line, |at| &line[..at])
}

pub(super) fn is_punctuation(c: char) -> bool {
    matches!(c, ',' | ';' | '|' | ':' | '=' | '(' | ')' | '[' | ']' | '{' | '}' | '"')
}

/// What stands between white space and punctuation.
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    let pieces = line.split(|c: char| c.is_whitespace() || is_punctuation(c));
    pieces.map(|word| word.trim_matches('\'')).filter(|word| !word.is_empty())
}

/// A number of digits alone.
pub(super) fn whole_number(word: &str) -> Option<usize> {
    word.parse().ok().filter(|_| !word.starts_with('+'))
}

/// Whether the words are 0, 1, 2 and so on, or 1, 2, 3 and so on.
pub(super) fn counts_up<'a>(words: impl Iterator<Item = &'a str> + Clone) -> bool {
    (0..2).any(|first| words.clone().zip(first..).all(|(word, next)| whole_number(word) == Some(next)))
}

/// A first word that may be in double quotes, and what follows it.
pub(super) fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim_start();
    let quoted = line.strip_prefix('"').and_then(|inner| inner.split_once('"'));
    quoted.unwrap_or_else(|| line.split_at(line.find(char::is_whitespace).unwrap_or(line.len())))
}

/// The beginning of a file.
pub(super) fn sample(text: &str) -> &str {
    &text[..(0..=SAMPLE_BYTES.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0)]
}

/// The first lines that are neither blank nor comments, trimmed.
pub(super) fn opening_lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = sample(text).lines().map(str::trim);
    lines.filter(|line| !line.is_empty() && !is_comment(line)).take(SAMPLE_ROWS)
}

//! Text as names, numbers, words and marks. A node's name is one token, whatever it holds.

use std::borrow::Cow;

use anyhow::Result;

use super::names::{Name, Names, is_letter};
use super::vocabulary::{Role, role};

/// What arrows, dashes and equals signs are made of.
const STROKES: &str = "-–—<>=→←↔";

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Class {
    Name(Name),
    /// One that does not look like an id.
    Number,
    Word(Role),
    /// A bracket, a line's end, or `,`, `:`, `-`, `>` and `<` for all the ways to write a separator,
    /// an assignment, a dash and the two arrows.
    Mark(char),
}

#[derive(Clone)]
pub(super) struct Token<'t> {
    pub(super) text: Cow<'t, str>,
    pub(super) class: Class,
}

#[derive(Clone)]
pub(super) struct Tokens<'t> {
    pub(super) rest: &'t str,
    names: &'t Names<'t>,
    /// Whether a letter or a closing bracket came just before, so that `-` is no sign and `'` no quote.
    is_attached: bool,
}

impl Token<'_> {
    pub(super) fn name(&self) -> Option<&Name> {
        if let Class::Name(name) = &self.class { Some(name) } else { None }
    }

    pub(super) fn is_number(&self) -> bool {
        self.text.parse::<f64>().is_ok_and(f64::is_finite)
    }

    pub(super) fn is_value(&self) -> bool {
        matches!(self.class, Class::Name(_) | Class::Number)
    }

    pub(super) fn is_mark(&self, marks: &str) -> bool {
        matches!(self.class, Class::Mark(mark) if marks.contains(mark))
    }
}

fn length_while(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

/// A word, or a number with its sign, decimals and exponent.
fn word_length(text: &str) -> usize {
    let mut end = usize::from(text.starts_with('-'));
    let is_number = text[end..].starts_with(|c: char| c.is_ascii_digit());
    loop {
        end += length_while(&text[end..], is_letter);
        let goes_on = match text.as_bytes()[end..] {
            [b'.', b'0'..=b'9', ..] => is_number,
            [b'-' | b'+', b'0'..=b'9', ..] => is_number && text[..end].ends_with(['e', 'E']),
            [b'/', b'a' | b'A', ..] => text[..end].eq_ignore_ascii_case("n"),
            _ => false,
        };
        if !goes_on {
            return end;
        }
        end += 1;
    }
}

/// A date or a time of day, as logs begin with.
fn timestamp_length(text: &str) -> Option<usize> {
    let begins_as = |pattern: &&str| {
        text.len() >= pattern.len()
            && pattern
                .bytes()
                .zip(text.bytes())
                .all(|(want, is)| want == is || want == b'0' && is.is_ascii_digit())
    };
    ["0000-00-00", "00:00:00", "0:00:00"].into_iter().find(begins_as)?;
    Some(length_while(text, |c| c.is_ascii_digit() || "-:.,TZ".contains(c)))
}

/// The text inside the quotes that `text` begins with, and the length of both.
fn quoted(text: &str, quote: char) -> Option<(Cow<'_, str>, usize)> {
    let mut is_escaped = false;
    let is_last = |c| {
        let was_escaped = is_escaped;
        is_escaped = c == '\\' && !was_escaped;
        c == '\n' || c == quote && !was_escaped
    };
    let end = 1 + text[1..].find(is_last).filter(|&end| text[1 + end..].starts_with(quote))?;
    let inside = &text[1..end];
    let unescaped = inside.contains('\\').then(|| serde_json::from_str(&text[..=end]).ok()).flatten();
    Some((unescaped.map_or(inside.into(), Cow::Owned), end + 1))
}

impl<'t> Tokens<'t> {
    pub(super) fn of(text: &'t str, names: &'t Names) -> Self {
        Tokens { rest: text, names, is_attached: false }
    }

    /// All those of one line.
    pub(super) fn of_line(line: &'t str, names: &'t Names) -> Result<Vec<Token<'t>>> {
        let limit = names.limits.pieces;
        let tokens: Vec<_> = Tokens::of(line, names).take(limit.most + 1).collect();
        limit.check(tokens.len())?;
        Ok(tokens)
    }

    fn word(&self, text: Cow<'t, str>) -> Token<'t> {
        let class = match (self.names.likely(&text), || role(&text)) {
            (Some(name @ Name::Node(_)), _) => Class::Name(name),
            (name, _) if text.parse::<f64>().is_ok() => name.map_or(Class::Number, Class::Name),
            (Some(name), role) if text.is_empty() || matches!(role(), Role::Unknown) || text == "-" => {
                Class::Name(name)
            }
            (_, role) => Class::Word(role()),
        };
        Token { text, class }
    }

    /// The token that `rest` begins with, unless that is only decoration, and its length.
    fn first(&self, c: char) -> (Option<Token<'t>>, usize) {
        let rest = self.rest;
        let word = |length: usize| (Some(self.word(rest[..length].into())), length);
        let other = |class, length: usize| (Some(Token { text: rest[..length].into(), class }), length);
        let is_signed = |text: &str| matches!(text.as_bytes(), [b'-', b'0'..=b'9', ..]);
        if !self.is_attached {
            if let Some(length) = self.names.odd_name_at(rest) {
                return word(length);
            } else if let Some(length) = timestamp_length(rest) {
                return other(Class::Word(Role::Filler), length);
            } else if let Some((text, length)) = matches!(c, '"' | '\'').then(|| quoted(rest, c)).flatten() {
                return (Some(self.word(text)), length);
            } else if is_signed(rest) {
                return word(word_length(rest));
            }
        }
        match c {
            _ if is_letter(c) => word(word_length(rest)),
            '\'' if rest.starts_with("'s ") => (None, 2),
            '(' | ')' | '[' | ']' | '{' | '}' | ':' | '\n' => other(Class::Mark(c), 1),
            ',' | ';' | '|' => other(Class::Mark(','), 1),
            _ if STROKES.contains(c) => {
                let mut length = length_while(rest, |c| STROKES.contains(c));
                // As in `0->-1` and `0=-1`.
                if rest[..length].ends_with(">-") || rest[..length].ends_with("=-") {
                    length -= 1;
                }
                let has = |heads: [char; 2]| rest[..length].contains(heads);
                let mark = match (has(['<', '←']), has(['>', '→'])) {
                    (false, true) => '>',
                    (true, false) => '<',
                    _ if c == '=' => ':',
                    _ => '-',
                };
                other(Class::Mark(mark), length)
            }
            _ if c.is_whitespace() || "*`.#•".contains(c) || c == '!' && !rest.starts_with("!=") => {
                (None, c.len_utf8())
            }
            _ => other(Class::Word(Role::Unknown), c.len_utf8()),
        }
    }
}

impl<'t> Iterator for Tokens<'t> {
    type Item = Token<'t>;

    fn next(&mut self) -> Option<Token<'t>> {
        loop {
            let (token, length) = self.first(self.rest.chars().next()?);
            self.is_attached = self.rest[..length].ends_with(|c| is_letter(c) || ")]\"'".contains(c));
            self.rest = &self.rest[length..];
            if token.is_some() {
                return token;
            }
        }
    }
}

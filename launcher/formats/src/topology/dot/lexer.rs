//! DOT's tokens.

use std::borrow::Cow;

use crate::topology::problem::{Problem, Result};

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A name, a numeral or a quoted string.
    Id,
    /// An id in angle brackets.
    Html,
    /// A keyword in lower case, or punctuation.
    Symbol(&'static str),
    End,
}

pub(super) struct Token<'a> {
    pub(super) at: usize,
    pub(super) kind: Kind,
    /// Of an id, without its quotes.
    pub(super) text: Cow<'a, str>,
}

impl Token<'_> {
    pub(super) fn is_id(&self) -> bool {
        matches!(self.kind, Kind::Id | Kind::Html)
    }

    pub(super) fn instead_of(&self, what: &str) -> Problem {
        Problem::expected(self.at, what, (self.kind != Kind::End).then_some(&self.text))
    }
}

pub(super) struct Lexer<'a> {
    pub(super) text: &'a str,
    rest: &'a str,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text, rest: text }
    }

    pub(super) fn token(&mut self) -> Result<Token<'a>> {
        self.skip_space()?;
        let at = self.at();
        if let Some(symbol) = punctuation(self.rest) {
            return Ok(Token { at, kind: Kind::Symbol(symbol), text: self.take(symbol.len()).into() });
        }
        let (kind, text) = match self.rest.as_bytes() {
            [] => (Kind::End, "".into()),
            [b'"', ..] => (Kind::Id, self.strings()?),
            [b'<', ..] => (Kind::Html, self.html()?.into()),
            _ => {
                let word = self.word()?;
                let keyword = KEYWORDS.iter().find(|keyword| word.eq_ignore_ascii_case(keyword));
                (keyword.map_or(Kind::Id, |keyword| Kind::Symbol(keyword)), word.into())
            }
        };
        Ok(Token { at, kind, text })
    }

    fn at(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn skip_space(&mut self) -> Result<()> {
        loop {
            self.rest = self.rest.trim_start();
            self.rest = match self.rest.as_bytes() {
                [b'#', ..] | [b'/', b'/', ..] => self.rest.split_once('\n').map_or("", |(_, below)| below),
                [b'/', b'*', ..] => match self.rest[2..].split_once("*/") {
                    Some((_, after)) => after,
                    None => return Err(Problem::expected(self.at(), "`*/` to close this comment", None)),
                },
                _ => return Ok(()),
            };
        }
    }

    /// A name or a numeral. Graphviz splits `leaf-1`, `2b` and `10.0.0.1` into several nodes, which
    /// is never what the writer meant, so we refuse them.
    fn word(&mut self) -> Result<&'a str> {
        let is_letter = |c: char| c.is_ascii_alphabetic() || c == '_' || !c.is_ascii() && !c.is_whitespace();
        let ends_word = |&(at, c): &(usize, char)| match c {
            '-' => matches!(self.rest.as_bytes().get(at + 1), Some(b'-' | b'>')),
            _ => !(is_letter(c) || c.is_ascii_digit() || c == '.'),
        };
        let word =
            &self.rest[..self.rest.char_indices().find(ends_word).map_or(self.rest.len(), |(at, _)| at)];
        let is_name = word.starts_with(is_letter) && !word.contains(['-', '.']);
        let is_numeral = || {
            let unsigned = word.strip_prefix('-').unwrap_or(word);
            let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
            whole.len() + fraction.len() > 0
                && whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit())
        };
        // Word processors put these in place of `"` and `--`.
        if !word.is_ascii() && word.contains(['“', '”', '–', '—']) {
            Err(Problem::expected(self.at(), "straight quotes and `--`", Some(word)))
        } else if is_name || is_numeral() {
            Ok(self.take(word.len()))
        } else if word.is_empty() || word == "-" {
            Err(Problem::expected(self.at(), "an id, `--` or `->`", self.rest.split_whitespace().next()))
        } else {
            let problem =
                Problem::expected(self.at(), "a name of letters, digits and `_`, or a numeral", Some(word));
            Err(problem.with_hint("put it in double quotes"))
        }
    }

    /// Quoted strings joined by `+`. Graphviz joins HTML strings on too.
    fn strings(&mut self) -> Result<Cow<'a, str>> {
        let mut joined = self.string()?;
        loop {
            self.skip_space()?;
            let Some(after) = self.rest.strip_prefix('+') else { return Ok(joined) };
            self.rest = after;
            self.skip_space()?;
            if self.rest.starts_with('<') {
                joined.to_mut().push_str(self.html()?);
                continue;
            } else if !self.rest.starts_with('"') {
                return Err(Problem::expected(
                    self.at(),
                    "a quoted string after `+`",
                    self.rest.lines().next(),
                ));
            }
            joined.to_mut().push_str(&self.string()?);
        }
    }

    /// The only escapes are `\"` and a backslash that ends a line. `\\` stays as it is, but hides no quote.
    fn string(&mut self) -> Result<Cow<'a, str>> {
        let start = self.at();
        let mut unescaped = String::new();
        self.take(1);
        loop {
            let unclosed = || Problem::expected(start, "a `\"` to close this string", None);
            let part = self.take(self.rest.find(['"', '\\']).ok_or_else(unclosed)?);
            let (length, meaning) = match self.rest.as_bytes() {
                [b'"', ..] => {
                    self.take(1);
                    return Ok(if unescaped.is_empty() { part.into() } else { (unescaped + part).into() });
                }
                [_, b'"', ..] => (2, "\""),
                [_, b'\n', ..] => (2, ""),
                [_, b'\\', ..] => (2, "\\\\"),
                _ => (1, "\\"),
            };
            self.take(length);
            unescaped.extend([part, meaning]);
        }
    }

    fn html(&mut self) -> Result<&'a str> {
        let mut depth = 0;
        let close = self.rest.bytes().position(|byte| {
            depth += i32::from(byte == b'<') - i32::from(byte == b'>');
            depth == 0
        });
        let close =
            close.ok_or_else(|| Problem::expected(self.at(), "a `>` to close this HTML string", None))?;
        Ok(&self.take(close + 1)[1..close])
    }
}

fn punctuation(text: &str) -> Option<&'static str> {
    Some(match text.as_bytes() {
        [b'-', b'-', ..] => "--",
        [b'-', b'>', ..] => "->",
        [b';', ..] => ";",
        [b',', ..] => ",",
        [b'=', ..] => "=",
        [b'[', ..] => "[",
        [b']', ..] => "]",
        [b'{', ..] => "{",
        [b'}', ..] => "}",
        [b':', ..] => ":",
        _ => return None,
    })
}

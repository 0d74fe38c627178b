//! JSON whose values stay slices of the text until they are needed. That keeps their lines for
//! errors, and spares a tree many times the size of the file.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::topology::attributes::is_any;
use crate::topology::limits::KEYS;
use crate::topology::lines::offset;
use crate::topology::problem::{Problem, Result};

/// The whole text. Each method takes a value that is a slice of it.
#[derive(Clone, Copy)]
pub(super) struct Json<'a>(pub(super) &'a str);

impl<'a> Json<'a> {
    /// What a string holds, trimmed, or any other value as it is written.
    pub(super) fn unquote(&self, value: &'a str) -> Result<Cow<'a, str>> {
        if !value.starts_with('"') {
            Ok(value.into())
        } else if value.contains('\\') {
            let string: String =
                serde_json::from_str(value).map_err(|error| self.malformed(value, &error))?;
            Ok(string.trim().to_owned().into())
        } else {
            Ok(value[1..value.len() - 1].trim().into())
        }
    }

    pub(super) fn object(&self, value: &'a str, what: &str) -> Result<Object<'a>> {
        if !value.starts_with('{') {
            return Err(Problem::expected(self.at(value), what, Some(value)));
        }
        self.entries(value, KEYS, "keys in an object")
    }

    /// For a value that is known to be an object.
    pub(super) fn entries(&self, value: &'a str, most: usize, of_what: &str) -> Result<Object<'a>> {
        let parts = self.parts(value, 2 * most, || Problem::over_limit(self.at(value), most, of_what))?;
        parts
            .chunks_exact(2)
            .map(|pair| Ok((self.unquote(pair[0])?, pair[1])))
            .collect::<Result<_>>()
            .map(Object)
    }

    pub(super) fn list(&self, value: &'a str, most: usize, of_what: &str) -> Result<Vec<&'a str>> {
        if !value.starts_with('[') {
            return Err(Problem::expected(self.at(value), &format!("a list of {of_what}"), Some(value)));
        }
        self.parts(value, most, || Problem::over_limit(self.at(value), most, of_what))
    }

    fn parts(&self, value: &'a str, most: usize, too_many: impl Fn() -> Problem) -> Result<Vec<&'a str>> {
        let mut parts = Vec::new();
        let mut json = serde_json::Deserializer::from_str(value);
        match json.deserialize_any(Parts { parts: &mut parts, most }).and_then(|()| json.end()) {
            Ok(()) => Ok(parts),
            Err(_) if parts.len() > most => Err(too_many()),
            Err(error) => Err(self.malformed(value, &error)),
        }
    }

    fn malformed(&self, value: &str, error: &serde_json::Error) -> Problem {
        let above: usize =
            value.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = self.at(value) + above + error.column().saturating_sub(1);
        if error.is_eof() {
            return Problem::expected(at, "more JSON", None);
        }
        // The place that serde_json adds is within this value, and not within the file.
        let place = format!(" at line {} column {}", error.line(), error.column());
        let message = error.to_string();
        let problem = Problem::at(at, format!("not valid JSON: {}", message.trim_end_matches(&place)));
        match self.0.get(at..) {
            Some(rest) if rest.starts_with("NaN") => problem.with_hint("write null in place of NaN"),
            _ => problem,
        }
    }

    /// The offset of a slice of the text.
    pub(super) fn at(&self, value: &str) -> usize {
        offset(self.0, value)
    }
}

/// Keys, each with the text of its value.
pub(super) struct Object<'a>(pub(super) Vec<(Cow<'a, str>, &'a str)>);

impl<'a> Object<'a> {
    pub(super) fn all(&self, names: &[&str]) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter(|(key, value)| is_any(key, names) && *value != "null").map(|&(_, value)| value)
    }

    /// The first of these keys that is there, in lower case or else in any.
    pub(super) fn get(&self, names: &[&str]) -> Option<&'a str> {
        let exactly = |name: &str| self.0.iter().find(|(key, value)| key == name && *value != "null");
        names
            .iter()
            .find_map(|&name| exactly(name).map(|&(_, value)| value).or_else(|| self.all(&[name]).next()))
    }
}

/// Collects the text of a list's items, or of an object's keys and values by turns.
struct Parts<'p, 'a> {
    parts: &'p mut Vec<&'a str>,
    most: usize,
}

impl<'a> Parts<'_, 'a> {
    fn push<E: de::Error>(&mut self, part: &'a RawValue) -> std::result::Result<(), E> {
        self.parts.push(part.get());
        if self.parts.len() > self.most { Err(E::custom("too many")) } else { Ok(()) }
    }
}

impl<'a> Visitor<'a> for Parts<'_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list or an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut items: A) -> std::result::Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            self.push(item)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut entries: A) -> std::result::Result<(), A::Error> {
        while let Some((key, value)) = entries.next_entry()? {
            self.push(key)?;
            self.push(value)?;
        }
        Ok(())
    }
}

//! The identity of a node.

use std::cmp::Ordering;
use std::fmt;

use serde::{Deserialize, Serialize};
use smol_str::{SmolStr, ToSmolStr};

/// A node's name: cheap to clone, and ordered as people expect (`2` < `10` < `a`).
#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Id(SmolStr);

impl Id {
    /// The id as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Numerals sort first and by length, which for them is by value.
    fn sort_key(&self) -> (usize, &str) {
        let is_numeral = self.0.bytes().all(|byte| byte.is_ascii_digit());
        (if is_numeral { self.0.len() } else { usize::MAX }, &self.0)
    }
}

impl From<&str> for Id {
    fn from(text: &str) -> Self {
        Id(text.into())
    }
}

impl From<usize> for Id {
    fn from(number: usize) -> Self {
        Id(number.to_smolstr())
    }
}

impl Ord for Id {
    fn cmp(&self, other: &Self) -> Ordering {
        self.sort_key().cmp(&other.sort_key())
    }
}

impl PartialOrd for Id {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Escapes control characters, so that no id can drive the terminal that shows it.
impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.contains(char::is_control) {
            f.pad(&self.0.escape_debug().to_string())
        } else {
            f.pad(&self.0)
        }
    }
}

impl fmt::Debug for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

//! The choices that only some algorithms offer.

use std::fmt;
use std::str::FromStr;

use crate::limits;

/// A variant of an algorithm. All nodes of a cluster must agree on it, so a config gives it with the
/// name, in the words of the command line: `gamma-bfs --k 4`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The factor by which each layer must multiply a cluster of synchronizer γ.
    pub k: Option<u32>,
    /// Whether to follow the paper where we otherwise depart from it.
    pub as_printed: bool,
    /// Whether a node reads its neighbors' registers directly. Only the simulator can do that.
    pub shared_registers: bool,
}

impl Options {
    /// The flags of the options that are set.
    pub fn flags(self) -> Vec<&'static str> {
        let Options { k, as_printed, shared_registers } = self;
        let all =
            [("--k", k.is_some()), ("--as-printed", as_printed), ("--shared-registers", shared_registers)];
        all.into_iter().filter_map(|(flag, is_set)| is_set.then_some(flag)).collect()
    }
}

/// Each option that is set, after a space.
impl fmt::Display for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(k) = self.k {
            write!(f, " --k {k}")?;
        }
        if self.as_printed {
            f.write_str(" --as-printed")?;
        }
        if self.shared_registers {
            f.write_str(" --shared-registers")?;
        }
        Ok(())
    }
}

impl FromStr for Options {
    type Err = String;

    fn from_str(text: &str) -> Result<Options, String> {
        let mut options = Options::default();
        let mut words = text.split([' ', '=']).filter(|word| !word.is_empty());
        while let Some(word) = words.next() {
            match word {
                "--k" => options.k = Some(words.next().and_then(|k| k.parse().ok()).ok_or_else(bad_k)?),
                "--as-printed" => options.as_printed = true,
                "--shared-registers" => options.shared_registers = true,
                _ => return Err(format!("expected --k K or --as-printed after the name, found {word:?}")),
            }
        }
        Ok(options)
    }
}

pub(crate) fn bad_k() -> String {
    format!("--k takes a whole number from 2 to {}", limits::K)
}

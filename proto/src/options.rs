//! The choices that only some algorithms offer, and what else sets an algorithm apart.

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
        self.k.iter().try_for_each(|k| write!(f, " --k {k}"))?;
        f.write_str(if self.as_printed { " --as-printed" } else { "" })?;
        f.write_str(if self.shared_registers { " --shared-registers" } else { "" })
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

/// What a backend or a verifier must know of an algorithm, beyond its [`About`](crate::About).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Traits {
    /// What it finds besides a tree.
    pub goal: Goal,
    /// Whether it takes [`Options::k`].
    pub(crate) takes_k: bool,
    /// Whether it takes [`Options::as_printed`].
    pub(crate) has_printed_rule: bool,
    /// The most nodes that it can span, if its messages grow with their number.
    pub most_nodes: Option<usize>,
}

impl Traits {
    /// The common case, to be completed with `..Traits::PLAIN`.
    pub(crate) const PLAIN: Traits =
        Traits { goal: Goal::Tree, takes_k: false, has_printed_rule: false, most_nodes: None };
}

/// The problem that an algorithm solves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// A tree of its kind.
    Tree,
    /// The cheapest paths to the least id, and a role for every port. A link's weight is its cost.
    PortRoles,
    /// The strongly connected components, by the links' directions.
    StrongComponents,
}

//! Collin and Dolev's self-stabilizing DFS: each node keeps its lexicographically first path.
//!
//! - **Model.** Anonymous nodes, one of them special, and a bound N on their number. Any state.
//! - **Rule.** The root writes (⊥). Every other node writes the least of `path_j ∘ α_j(i)` over
//!   its neighbors j.
//! - **Invariant.** Once the ancestors of a node hold their first paths, junk below them can only
//!   grow, until it overflows N. Then the node's own first path is the least that it is offered.
//! - **Cost.** O(dnΔ) rounds, and O(n log Δ) bits a register.
//! - **Departures.** A path that overflows becomes "no path", unless `--as-printed` is given.
//!   Registers travel in messages (see `registers`), unless `--shared-registers` is.

use fastrand::Rng;

use super::marks::{self, Offer, offers};
use super::path::{Derived, Path};
use crate::guide::{Guide, Style, TAG, link, rule};
use crate::model::{About, Knowledge, NodeOutput};
use crate::registers::{REGISTERS, Readings, Rule};

/// What all the rules on paths share.
pub(super) const PATHS: Guide = Guide {
    terms: &[
        (TAG, "its path. (⊥,2,1) means: from the root ⊥, take link 2, then link 1"),
        ("path", "the link taken at each node from the root ⊥"),
        ("read_path", "its copy of that neighbor's path"),
        ("read_register", "its copy of that neighbor's register"),
    ],
    links: &[
        link("outgoing", Style::Dot, "to a child"),
        link("backward", Style::Arrow, "to a higher ancestor"),
        link("forward", Style::Ring, "to a lower descendant"),
    ],
    base: Some(&REGISTERS),
    ..Guide::NONE
};

const GUIDE: Guide = Guide {
    idea: "Each node keeps a path from the root, and for ever takes the first in dictionary order that a \
           neighbor offers. From any state, those paths come to form the DFS tree.",
    rules: &[rule(
        "write",
        "The root writes (⊥). Any other node extends each neighbor's path by their link, and writes the \
         first in dictionary order. A path of over N items is dropped.",
    )],
    numbers_links: true,
    base: Some(&PATHS),
    ..Guide::NONE
};

/// What a node writes in the paper's Figure 1, after it has read all its neighbors.
pub(super) fn first_path<'a>(is_root: bool, bound: u32, offers: impl Iterator<Item = Offer<'a>>) -> Path {
    if is_root {
        return Path::root();
    }
    let paths = offers.filter_map(Offer::extended).filter(|path| path.fits(bound));
    paths.min().map_or(Path::NONE, Derived::to_path)
}

/// Line 3 exactly as it is printed: a path that overflows keeps its last N items. Where the root is
/// out of reach, such paths can go on changing for a very long time.
fn first_path_as_printed<'a>(bound: u32, offers: impl Iterator<Item = Offer<'a>>) -> Path {
    offers.filter_map(Offer::extended).map(|path| path.last_items(bound)).min().unwrap_or(Path::NONE)
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FirstPath {
    is_root: bool,
    bound: u32,
    as_printed: bool,
}

impl Rule for FirstPath {
    const ABOUT: About = About {
        name: "collin-dolev-dfs",
        has_printed_rule: true,
        claims: super::claims::first_paths,
        ..super::ABOUT
    };
    const GUIDE: &'static Guide = &GUIDE;
    const REGISTER: &'static str = "path";

    type Value = Path;

    fn new(local: &Knowledge, bound: u32) -> Self {
        FirstPath { is_root: local.is_root, bound, as_printed: local.options.as_printed }
    }

    fn compute(&self, read: &Readings<Path>) -> Path {
        match self.as_printed && !self.is_root {
            true => first_path_as_printed(self.bound, offers(read)),
            false => first_path(self.is_root, self.bound, offers(read)),
        }
    }

    fn output(&self, own: &Path, read: &Readings<Path>) -> NodeOutput {
        marks::dfs(own, self.is_root, self.bound, read.len(), offers(read))
    }

    fn arbitrary(&self, rng: &mut Rng) -> Path {
        Path::arbitrary(rng, self.bound)
    }

    fn parse(&self, text: &str) -> Result<Path, String> {
        Path::parse(text, self.bound)
    }
}

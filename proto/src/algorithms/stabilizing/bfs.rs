//! A self-stabilizing BFS, as Collin and Dolev suggest in closing: their rule under another order.
//!
//! - **Rule.** The root writes (⊥). Every other node writes the shortest path that its neighbors
//!   offer; the lexicographic order breaks ties.
//! - **Invariant.** After k rounds every false path has at least k steps, so the nodes within k of
//!   the root are right. Where the root is out of reach, paths grow until they overflow N.
//! - **Cost.** d rounds to reach the root's component, and up to N to clear the rest.

use fastrand::Rng;

use super::collin_dolev::PATHS;
use super::marks::{self, Offer, offers};
use super::path::{Derived, Path};
use crate::guide::{Guide, rule};
use crate::model::{About, Knowledge, NodeOutput, Problem, TreeKind};
use crate::registers::{Readings, Rule};

const GUIDE: Guide = Guide {
    idea: "Each node keeps a path from the root, and for ever takes the shortest that a neighbor offers. From \
           any state, those paths come to form a BFS tree.",
    rules: &[rule(
        "write",
        "The root writes (⊥). Any other node extends each neighbor's path by their link, and writes the \
         shortest. A path of over N items is dropped.",
    )],
    numbers_links: true,
    base: Some(&PATHS),
    ..Guide::NONE
};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ShortestPath {
    is_root: bool,
    bound: u32,
}

fn shortest(read: &Readings<Path>) -> Option<Derived<'_>> {
    offers(read).filter_map(Offer::extended).min_by_key(|&path| (path.len(), path))
}

impl Rule for ShortestPath {
    const ABOUT: About = About {
        name: "stabilizing-bfs",
        problem: Problem::Tree(TreeKind::Bfs),
        time: "O(d) rounds",
        claims: super::claims::shortest_paths,
        ..super::ABOUT
    };
    const GUIDE: &'static Guide = &GUIDE;
    const REGISTER: &'static str = "path";

    type Value = Path;

    fn new(local: &Knowledge, bound: u32) -> Self {
        ShortestPath { is_root: local.is_root, bound }
    }

    fn compute(&self, read: &Readings<Path>) -> Path {
        if self.is_root {
            return Path::root();
        }
        shortest(read).filter(|path| path.fits(self.bound)).map_or(Path::NONE, Derived::to_path)
    }

    fn output(&self, own: &Path, read: &Readings<Path>) -> NodeOutput {
        NodeOutput {
            layer: own.steps().map(|steps| steps.len() as u32),
            ..marks::tree(own, shortest(read).filter(|_| !self.is_root), self.bound, offers(read))
        }
    }

    fn arbitrary(&self, rng: &mut Rng) -> Path {
        Path::arbitrary(rng, self.bound)
    }

    fn parse(&self, text: &str) -> Result<Path, String> {
        Path::parse(text, self.bound)
    }
}

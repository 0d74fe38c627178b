//! What the checks found: a few sentences of each kind, and every node and link at fault.

use std::fmt::Arguments;

use spanlab_formats::words::{LISTED, grouped};

/// A way in which a tree can be wrong.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    UnknownNode,
    UnknownFather,
    WrongWeight,
    BoundTooSmall,
    NoRoot,
    CutOff,
    RootHasFather,
    Missing,
    NoLink,
    Unaware,
    Cycle,
    CrossEdge,
    NotFirst,
    WrongMark,
    NoBlocks,
    WrongBlock,
    WrongBridge,
    WrongCutNode,
    TooDeep,
    WrongLayer,
    NotMinimum,
    WrongComponent,
    WrongRoot,
    NotCheapest,
    WrongChild,
    UnlistedChild,
}

/// The nodes and links at fault, whether or not their violations are listed. Both lists are sorted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Culprits {
    pub nodes: Vec<usize>,
    /// The smaller end first. A pointer over no link is here too.
    pub links: Vec<[usize; 2]>,
}

/// It allocates nothing until something is wrong.
#[derive(Default)]
pub struct Violations {
    /// The first [`LISTED`] of each kind, each with the number of its kind that came before it.
    kept: Vec<(usize, String)>,
    counts: Vec<(Kind, usize)>,
    culprits: Culprits,
}

impl Violations {
    /// Returns `self`, so that the caller can go on to name the culprits.
    pub(super) fn add(&mut self, kind: Kind, violation: Arguments) -> &mut Self {
        let earlier = self.count(kind);
        match self.counts.iter_mut().find(|(known, _)| *known == kind) {
            Some((_, count)) => *count += 1,
            None => self.counts.push((kind, 1)),
        }
        if earlier < LISTED {
            self.kept.push((earlier, violation.to_string()));
        }
        self
    }

    pub(super) fn at_node(&mut self, node: usize) -> &mut Self {
        self.culprits.nodes.push(node);
        self
    }

    pub(super) fn at_link(&mut self, a: usize, b: usize) -> &mut Self {
        if a != b {
            self.culprits.links.push([a.min(b), a.max(b)]);
        }
        self
    }

    pub(super) fn count(&self, kind: Kind) -> usize {
        self.counts.iter().find(|(known, _)| *known == kind).map_or(0, |&(_, count)| count)
    }

    /// Whether one more of this kind might be listed, and so is worth a walk to explain.
    pub(super) fn has_room_for(&self, kind: Kind) -> bool {
        self.count(kind) < LISTED
    }

    pub(super) fn kinds(&self) -> Vec<Kind> {
        self.counts.iter().map(|&(kind, _)| kind).collect()
    }

    pub(super) fn total(&self) -> usize {
        self.counts.iter().map(|&(_, count)| count).sum()
    }

    /// The kinds share the [`LISTED`] places evenly, and each has one at least.
    pub(super) fn finish(mut self) -> (Vec<String>, Culprits) {
        let listed_with =
            |share: usize| self.counts.iter().map(|&(_, count)| count.min(share)).sum::<usize>();
        let share = (1..=LISTED).rfind(|&share| listed_with(share) <= LISTED).unwrap_or(1);
        let unlisted = self.total() - listed_with(share);
        let listed = self.kept.into_iter().filter(|&(earlier, _)| earlier < share).map(|(_, text)| text);
        let rest = (unlisted > 0).then(|| format!("and {} more", grouped(unlisted as u64)));
        self.culprits.tidy();
        (listed.chain(rest).collect(), self.culprits)
    }
}

impl Culprits {
    pub(super) fn merge(&mut self, other: Culprits) {
        self.nodes.extend(other.nodes);
        self.links.extend(other.links);
        self.tidy();
    }

    fn tidy(&mut self) {
        self.nodes.sort_unstable();
        self.nodes.dedup();
        self.links.sort_unstable();
        self.links.dedup();
    }
}

//! Links as adjacency lists give them: one direction at a time. That each end lists the other is
//! strong evidence of the layout.

use spanlab_proto::Direction;

use super::attributes::Weight;
use super::builder::Builder;
use super::limits::LINKS;
use super::problem::{Problem, Result};

struct Arc {
    ends: [u32; 2],
    weight: Option<f64>,
    at: usize,
}

#[derive(Default)]
pub(super) struct Arcs(Vec<Arc>);

/// How the arcs of a file pair up.
#[derive(Default)]
pub(super) struct Pairing {
    pub(super) arcs: usize,
    /// Distinct pairs of different nodes.
    pub(super) links: usize,
    /// Links that each end lists once, with the same weight.
    pub(super) mutual: usize,
    pub(super) loops: usize,
    /// Where the first arc stands that has no such partner.
    pub(super) unpaired: Option<usize>,
}

impl Arcs {
    pub(super) fn push(&mut self, ends: [u32; 2], weight: Option<f64>, at: usize) -> Result<()> {
        if self.0.len() == 2 * LINKS {
            return Err(Problem::over_limit(at, LINKS, "links"));
        }
        self.0.push(Arc { ends, weight, at });
        Ok(())
    }

    /// If every link is mutual, the second mentions only repeat the first, and are left out.
    pub(super) fn add_to(self, builder: &mut Builder) -> Result<Pairing> {
        let key = |&Arc { ends: [a, b], .. }: &Arc| u64::from(a.min(b)) << 32 | u64::from(a.max(b));
        let mut sorted: Vec<(u64, usize)> = self.0.iter().map(key).zip(0..).collect();
        sorted.sort_unstable();
        let mut pairing = Pairing { arcs: self.0.len(), ..Pairing::default() };
        let mut is_second = vec![false; self.0.len()];
        for group in sorted.chunk_by(|a, b| a.0 == b.0) {
            let arc = &self.0[group[0].1];
            if arc.ends[0] == arc.ends[1] {
                pairing.loops += group.len();
                continue;
            }
            pairing.links += 1;
            match *group {
                [_, (_, back)] if self.0[back].ends != arc.ends && self.0[back].weight == arc.weight => {
                    is_second[back] = true;
                    pairing.mutual += 1;
                }
                _ => pairing.unpaired = Some(pairing.unpaired.map_or(arc.at, |at| at.min(arc.at))),
            }
        }
        drop(sorted);
        let is_mutual = pairing.unpaired.is_none();
        builder.directed |= !is_mutual && pairing.mutual > 0;
        builder.may_be_directed = !is_mutual;
        // Each link that is kept then stands for two arcs, even in a file that says it is directed.
        builder.direction = is_mutual.then_some(Direction::Both);
        for (arc, is_second) in self.0.into_iter().zip(is_second) {
            if !(is_mutual && is_second) {
                builder.link(arc.ends, Weight::of(arc.weight), arc.at)?;
            }
        }
        Ok(pairing)
    }
}

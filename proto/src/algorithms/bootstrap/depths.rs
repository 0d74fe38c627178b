//! How many layers a strip has at each level.
//!
//! The bootstrap algorithm takes ⌈√V⌉. The recursive one minimizes the paper's recurrence for the
//! messages on one link, CE(d) = I·(d/d' + CE(d')), by dynamic programming. The paper puts log V for
//! I, the iterations of a strip, and then a second level pays only above 2^20 nodes. We put
//! 1, as most strips meet no collision, and guard the worst case by limiting the levels instead.

use std::sync::LazyLock;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Depths {
    /// The user's d1, d2, …, if any.
    given: Box<[u32]>,
    recursive: bool,
    /// V. The source counts it, and a start node learns it from the wave that begins its strip.
    pub(super) v: u32,
}

impl Depths {
    pub(super) fn new(given: &[u32], recursive: bool) -> Depths {
        Depths { given: given.into(), recursive, v: 0 }
    }

    /// d(k+1): the depth of the strips by which a cluster of level k grows.
    /// `None` at the innermost level r, which grows layer by layer.
    pub(super) fn inside(&self, level: usize) -> Option<u32> {
        if !self.given.is_empty() {
            return self.given.get(level).copied();
        }
        if !self.recursive {
            return evenly(self.v, 1, level);
        }
        match &OPTIMAL[log(self.v) as usize][..] {
            // Too small a network to profit from recursion. It gets two levels all the same.
            [] | [_] => evenly(self.v, 2, level),
            depths => depths.get(level).copied(),
        }
    }

    /// d1 to dr.
    pub(super) fn all(&self) -> impl Iterator<Item = u32> {
        (0..).map_while(|level| self.inside(level))
    }
}

/// The best depths, by ⌈log2 V⌉. They are powers of two, so each divides the one before.
static OPTIMAL: LazyLock<Vec<Vec<u32>>> = LazyLock::new(|| {
    // CE(2^k), and the depths that give it. At the bottom a link carries a wave for each layer.
    let bottom: Vec<(u64, Vec<u32>)> = (0..=u32::BITS).map(|k| ((1 << k) + 1, Vec::new())).collect();
    // The same with at most so many levels of strips.
    let mut best = vec![bottom];
    for _ in 0..most_levels(u32::BITS) {
        let fewer = &best[best.len() - 1];
        let split = |k: usize, inner: usize| {
            let (cost, depths) = &fewer[inner];
            (level_cost(1 << (k - inner)) + cost, [&[1 << inner], &depths[..]].concat())
        };
        let choices = |k: usize| (0..k).map(move |inner| split(k, inner)).chain([fewer[k].clone()]);
        let cheapest = |k| choices(k).min_by_key(|(cost, depths)| (*cost, depths.len()));
        best.push((0..fewer.len()).filter_map(cheapest).collect());
    }
    (0..=u32::BITS).map(|k| best[most_levels(k) as usize][k as usize].1.clone()).collect()
});

/// The messages that a level of so many strips adds to the average link of a path: two waves and
/// their echoes for each later strip, and then COMMIT, COMMITTED and ID.
fn level_cost(strips: u64) -> u64 {
    2 * (strips - 1) + 3
}

/// Each level may multiply the cost by log V. With O(√(log V / log log V)) levels, the product stays
/// within the paper's 2^O(√(log V log log V)).
fn most_levels(log_v: u32) -> u32 {
    (6 * log_v).div_ceil(log(log_v)).saturating_sub(1).isqrt() + 1
}

/// ⌈log2 x⌉, and at least 1. All is in integers, so that every machine derives the same depths.
fn log(x: u32) -> u32 {
    (x.max(2) - 1).ilog2() + 1
}

/// d(k+1) of r depths that fall from V by equal ratios: ⌈V^((r - k)/(r + 1))⌉, and at least 1.
fn evenly(v: u32, r: u32, level: usize) -> Option<u32> {
    let above = r.checked_sub(level as u32).filter(|&above| above > 0)?;
    let target = u128::from(v).pow(above);
    let mut low = 1;
    let mut high = v;
    while low < high {
        let middle = low.midpoint(high);
        if u128::from(middle).pow(r + 1) < target { low = middle + 1 } else { high = middle }
    }
    Some(low)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::STRIP_LEVELS;

    fn depths(given: &[u32], recursive: bool, v: u32) -> Vec<u32> {
        Depths { v, ..Depths::new(given, recursive) }.all().collect()
    }

    #[test]
    fn depths_are_derived_from_v_unless_given() {
        assert_eq!(depths(&[], false, 4096), [64]);
        assert_eq!(depths(&[], false, 4097), [65]);
        assert_eq!(depths(&[], true, 1), [1, 1]);
        assert_eq!(depths(&[], true, 27), [9, 3]);
        assert_eq!(depths(&[], true, 4096), [1024, 256, 64, 16, 4]);
        assert_eq!(depths(&[9, 4, 2], true, 4096), [9, 4, 2]);
    }

    #[test]
    fn every_v_gets_falling_depths_within_the_limit() {
        for v in (1..u32::BITS).flat_map(|k| [1 << k, (1 << k) + 1]).chain([u32::MAX]).filter(|&v| v > 2) {
            let depths = depths(&[], true, v);
            assert!((2..=STRIP_LEVELS).contains(&depths.len()), "{v}: {depths:?}");
            assert!(depths[0] <= v && depths.is_sorted_by(|outer, inner| outer > inner), "{v}: {depths:?}");
        }
    }
}

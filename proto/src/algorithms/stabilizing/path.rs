//! A path from the root, written as the edge index taken at each node.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use crate::model::Port;
use crate::registers::Value;
use crate::wire;

/// Stands for the ⊥ of a path that has overflowed and lost it. It sorts after every edge index.
const LOST: Port = Port::MAX;

/// The paper's `(⊥, x1, x2, ...)` by its edge indices, or no path at all. Paths sort by the paper's ≺.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Path(Option<Arc<[Port]>>);

/// `path_j ∘ α_j(i)`: a neighbor's path and one more step, not yet copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Derived<'a> {
    stem: &'a [Port],
    last: Port,
}

impl Path {
    pub(super) const NONE: Path = Path(None);

    /// `(⊥)`.
    pub(super) fn root() -> Path {
        Path(Some(Arc::new([])))
    }

    /// The edge indices after ⊥.
    pub(super) fn steps(&self) -> Option<&[Port]> {
        self.0.as_deref()
    }

    /// Whether it begins with ⊥.
    pub(super) fn is_rooted(&self) -> bool {
        self.steps().is_some_and(|steps| steps.first() != Some(&LOST))
    }

    pub(super) fn then(&self, index: Port) -> Option<Derived<'_>> {
        self.steps().map(|stem| Derived { stem, last: index })
    }

    /// Whether `other` continues this path.
    pub(super) fn is_prefix_of(&self, other: &Path) -> bool {
        self.steps().zip(other.steps()).is_some_and(|(short, long)| long.starts_with(short))
    }

    /// Any value that a register of N items can hold. Most have small indices, so they look better
    /// than true paths and spread.
    pub(super) fn arbitrary(rng: &mut Rng, bound: u32) -> Path {
        if rng.u8(..8) == 0 {
            return Path::NONE;
        }
        let longest = if rng.bool() { bound } else { bound.min(4) };
        let widest = [1, 2, 4, Port::MAX][rng.usize(..4)];
        Path(Some((0..rng.u32(..longest)).map(|_| rng.u32(..widest)).collect()))
    }

    /// Reads what `Display` writes. The ⊥ and the brackets may be left out.
    pub(super) fn parse(text: &str, bound: u32) -> Result<Path, String> {
        if text.trim() == "no path" {
            return Ok(Path::NONE);
        }
        let items =
            text.trim().trim_start_matches(['(', '⊥']).split([',', ' ', ')']).filter(|item| !item.is_empty());
        let steps: Option<Arc<[Port]>> =
            items.map(|item| item.parse::<Port>().ok()?.checked_sub(1)).collect();
        match steps {
            Some(steps) if steps.len() < bound as usize => Ok(Path(Some(steps))),
            Some(_) => Err(format!("a register holds at most N = {bound} items, with the ⊥; raise --bound")),
            None => Err("expected a path of edge indices from 1, such as (⊥,2,1), or `no path`".into()),
        }
    }
}

/// The simulator measures every message, and walking a long path through the encoder would take most of its time.
impl Value for Path {
    fn encoded_len(&self) -> usize {
        1 + self.steps().map_or(0, wire::encoded_len_of_numbers)
    }
}

/// The paper's ≺: dictionary order.
impl Ord for Derived<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let shared = self.stem.len().min(other.stem.len());
        self.stem[..shared].cmp(&other.stem[..shared]).then_with(|| self.from(shared).cmp(other.from(shared)))
    }
}

impl PartialOrd for Derived<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Derived<'_> {
    pub(super) fn len(self) -> usize {
        self.stem.len() + 1
    }

    /// Whether ⊥ and the steps together are at most N items.
    pub(super) fn fits(self, bound: u32) -> bool {
        self.len() < bound as usize
    }

    pub(super) fn is_rooted(self) -> bool {
        self.stem.first() != Some(&LOST)
    }

    /// The paper's `|path|_N`.
    pub(super) fn last_items(self, bound: u32) -> Path {
        if self.fits(bound) {
            return self.to_path();
        }
        let dropped = (self.len() - bound as usize).max(usize::from(!self.is_rooted()));
        Path(Some([LOST].into_iter().chain(self.from(dropped)).collect()))
    }

    pub(super) fn is(self, path: &Path) -> bool {
        path.steps().and_then(<[Port]>::split_last) == Some((&self.last, self.stem))
    }

    pub(super) fn to_path(self) -> Path {
        Path(Some(self.from(0).collect()))
    }

    fn from(self, first: usize) -> impl Iterator<Item = Port> {
        self.stem[first..].iter().copied().chain([self.last])
    }
}

/// Counts edges from 1, as the paper does, and leaves out the middle of a long path.
impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const END: usize = 8;
        let Some(steps) = self.steps() else { return f.write_str("no path") };
        let write = |f: &mut fmt::Formatter<'_>, part: &[Port]| {
            part.iter().try_for_each(|&index| write!(f, ",{}", u64::from(index) + 1))
        };
        let steps = &steps[usize::from(!self.is_rooted())..];
        f.write_str(if self.is_rooted() { "(⊥" } else { "(…" })?;
        if steps.len() > 3 * END {
            write(f, &steps[..END])?;
            write!(f, ",…{} more…", steps.len() - 2 * END)?;
            write(f, &steps[steps.len() - END..])?;
        } else {
            write(f, steps)?;
        }
        f.write_str(")")
    }
}

#[test]
fn a_path_knows_the_size_of_its_encoding() {
    let mut rng = Rng::with_seed(1);
    let borders = Path(Some([250, 251, 65_535, 65_536].into()));
    for path in (0..300).map(|_| Path::arbitrary(&mut rng, 400)).chain([borders]) {
        assert_eq!(path.encoded_len(), wire::encoded_len(&path));
    }
}

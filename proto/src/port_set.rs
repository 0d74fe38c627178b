//! A set of ports, for the papers' `Unvisited(i)`, `nomessage(i)` and the like.

use crate::model::Port;

/// A bit set that allocates nothing for ports below 64.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PortSet {
    low: u64,
    /// Empty, or word k holds the ports from 64k up. Word 0 is then the index of the first that is not
    /// zero, so that a hub finds its lowest port at once. The last is never zero, so that equal sets
    /// compare equal.
    high: Box<[u64]>,
}

impl PortSet {
    /// Every port of a node of this degree.
    pub(crate) fn all(degree: Port) -> PortSet {
        let word = |first: Port| u64::MAX.checked_shr(64u32.saturating_sub(degree - first)).unwrap_or(0);
        let first = (degree > 64).then_some(1);
        PortSet { low: word(0), high: first.into_iter().chain((64..degree).step_by(64).map(word)).collect() }
    }

    /// The same without one port, such as the father's.
    pub(crate) fn all_but(degree: Port, except: Option<Port>) -> PortSet {
        let mut set = PortSet::all(degree);
        if let Some(port) = except {
            set.remove(port);
        }
        set
    }

    #[inline]
    pub(crate) fn contains(&self, port: Port) -> bool {
        let word = if port < 64 { Some(&self.low) } else { self.high.get(port as usize / 64) };
        word.is_some_and(|word| word >> (port % 64) & 1 == 1)
    }

    /// Returns whether the port was absent.
    pub(crate) fn insert(&mut self, port: Port) -> bool {
        if self.contains(port) {
            return false;
        }
        if let word @ 1.. = port as usize / 64 {
            let first = self.high.first().map_or(word as u64, |&first| first.min(word as u64));
            self.resize(self.high.len().max(word + 1));
            self.high[0] = first;
        }
        self.flip(port);
        true
    }

    /// Returns whether the port was present.
    #[inline]
    pub(crate) fn remove(&mut self, port: Port) -> bool {
        if !self.contains(port) {
            return false;
        }
        self.flip(port);
        if port >= 64 {
            self.trim();
        }
        true
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.low == 0 && self.high.is_empty()
    }

    /// The lowest port.
    #[inline]
    pub(crate) fn first(&self) -> Option<Port> {
        self.iter().next()
    }

    /// The ports, ascending.
    pub(crate) fn iter(&self) -> impl Iterator<Item = Port> {
        let mut word = self.low;
        let mut base = 0;
        let mut rest = self.high.first().map_or(0, |&first| first as usize)..self.high.len();
        std::iter::from_fn(move || {
            while word == 0 {
                let next = rest.next()?;
                (word, base) = (self.high[next], 64 * next as Port);
            }
            let port = base + word.trailing_zeros();
            word &= word - 1;
            Some(port)
        })
    }

    #[inline]
    fn flip(&mut self, port: Port) {
        let word = if port < 64 { &mut self.low } else { &mut self.high[port as usize / 64] };
        *word ^= 1 << (port % 64);
    }

    /// Finds the first and the last word that are not zero.
    fn trim(&mut self) {
        let mut used = (self.high[0] as usize..self.high.len()).filter(|&word| self.high[word] != 0);
        let Some(first) = used.next() else { return self.resize(0) };
        let last = used.next_back().unwrap_or(first);
        self.high[0] = first as u64;
        self.resize(last + 1);
    }

    fn resize(&mut self, words: usize) {
        let mut high = std::mem::take(&mut self.high).into_vec();
        high.reserve_exact(words.saturating_sub(high.len()));
        high.resize(words, 0);
        self.high = high.into();
    }
}

impl FromIterator<Port> for PortSet {
    fn from_iter<I: IntoIterator<Item = Port>>(ports: I) -> Self {
        let mut set = PortSet::default();
        for port in ports {
            set.insert(port);
        }
        set
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn behaves_as_an_ordered_set() {
        let mut rng = fastrand::Rng::with_seed(1);
        for degree in [0, 1, 63, 64, 65, 128, 200] {
            let (mut set, mut model) = (PortSet::all(degree), (0..degree).collect::<BTreeSet<_>>());
            for _ in 0..2000 {
                assert!(set.iter().eq(model.iter().copied()));
                assert_eq!(set, model.iter().copied().collect());
                assert_eq!(set.is_empty(), model.is_empty());
                let port = rng.u32(..200);
                if rng.u8(..8) == 0 {
                    assert_eq!(set.insert(port), model.insert(port));
                } else {
                    assert_eq!(set.remove(port), model.remove(&port));
                }
            }
        }
    }
}

//! A set of ports, for the papers' `Unvisited(i)`, `nomessage(i)` and the like.

use crate::Port;

/// A bit set that allocates nothing for ports below 64.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PortSet {
    low: u64,
    /// Ports from 64 up. The last word is never zero, so that equal sets compare equal.
    high: Box<[u64]>,
}

impl PortSet {
    /// Every port of a node of this degree.
    pub(crate) fn all(degree: Port) -> PortSet {
        let word = |first: Port| u64::MAX.checked_shr(64u32.saturating_sub(degree - first)).unwrap_or(0);
        PortSet { low: word(0), high: (64..degree).step_by(64).map(word).collect() }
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
        let word = if port < 64 { Some(&self.low) } else { self.high.get(port as usize / 64 - 1) };
        word.is_some_and(|word| word >> (port % 64) & 1 == 1)
    }

    /// Returns whether the port was absent.
    pub(crate) fn insert(&mut self, port: Port) -> bool {
        if self.contains(port) {
            return false;
        }
        if self.high.len() < port as usize / 64 {
            self.resize(port as usize / 64);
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
        if self.high.last() == Some(&0) {
            self.resize(self.high.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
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
        let (mut word, mut base, mut rest) = (self.low, 0, self.high.iter());
        std::iter::from_fn(move || {
            while word == 0 {
                word = *rest.next()?;
                base += 64;
            }
            let port = base + word.trailing_zeros();
            word &= word - 1;
            Some(port)
        })
    }

    #[inline]
    fn flip(&mut self, port: Port) {
        let word = if port < 64 { &mut self.low } else { &mut self.high[port as usize / 64 - 1] };
        *word ^= 1 << (port % 64);
    }

    fn resize(&mut self, words: usize) {
        let mut high = std::mem::take(&mut self.high).into_vec();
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

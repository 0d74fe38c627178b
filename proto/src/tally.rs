//! Counts of messages by kind.

use serde::{Deserialize, Serialize};

/// The algorithm's messages between nodes. Handshakes, heartbeats and resends are not among them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    /// In the order of first use. An algorithm has few kinds, so a scan beats a map.
    kinds: Vec<(String, u64)>,
    bytes: u64,
}

/// A [`Tally`] in the making, for the simulator's inner loop. It knows a kind by the address of its name.
#[derive(Default)]
pub(crate) struct RunningTally {
    kinds: Vec<(&'static str, u64)>,
    bytes: u64,
    largest: usize,
}

impl RunningTally {
    #[inline]
    pub(crate) fn count(&mut self, kind: &'static str, bytes: usize) {
        match self.kinds.iter_mut().find(|(known, _)| std::ptr::eq(*known, kind)) {
            Some((_, count)) => *count += 1,
            None => self.kinds.push((kind, 1)),
        }
        self.bytes += bytes as u64;
        self.largest = self.largest.max(bytes);
    }

    /// The bytes of the largest message.
    pub(crate) fn largest(&self) -> usize {
        self.largest
    }

    pub(crate) fn total(&self) -> u64 {
        self.kinds.iter().map(|(_, count)| count).sum()
    }

    /// One name may have had several addresses. They are merged here.
    pub(crate) fn tally(&self) -> Tally {
        let mut tally = Tally { kinds: Vec::new(), bytes: self.bytes };
        for &(kind, count) in &self.kinds {
            *tally.slot(kind) += count;
        }
        tally
    }
}

impl Tally {
    /// Counts one message of so many encoded bytes.
    pub fn count(&mut self, kind: &str, bytes: usize) {
        *self.slot(kind) += 1;
        self.bytes += bytes as u64;
    }

    /// Adds another tally to this one.
    pub fn add(&mut self, other: &Tally) {
        for (kind, count) in other.by_kind() {
            *self.slot(kind) += count;
        }
        self.bytes += other.bytes;
    }

    /// What was sent since this tally was `earlier`.
    pub fn since(&self, earlier: &Tally) -> Tally {
        let kinds = self.by_kind().map(|(kind, count)| (kind.into(), count.saturating_sub(earlier.of(kind))));
        Tally {
            kinds: kinds.filter(|&(_, count)| count > 0).collect(),
            bytes: self.bytes.saturating_sub(earlier.bytes),
        }
    }

    /// All messages.
    pub fn total(&self) -> u64 {
        self.by_kind().map(|(_, count)| count).sum()
    }

    /// The messages of one kind.
    pub fn of(&self, kind: &str) -> u64 {
        self.by_kind().find(|&(known, _)| known == kind).map_or(0, |(_, count)| count)
    }

    /// Their size in bincode, without framing or encryption.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Each kind that was sent, with its count.
    pub fn by_kind(&self) -> impl Iterator<Item = (&str, u64)> {
        self.kinds.iter().map(|(kind, count)| (kind.as_str(), *count))
    }

    fn slot(&mut self, kind: &str) -> &mut u64 {
        let at = self.kinds.iter().position(|(known, _)| known == kind).unwrap_or_else(|| {
            self.kinds.push((kind.into(), 0));
            self.kinds.len() - 1
        });
        &mut self.kinds[at].1
    }
}

//! The messages of one link that the other end has not acknowledged.

use spanlab_proto::wire::{self, LinkFrame, WireError};

/// Whole frames, oldest first, in one buffer:
///
/// ```text
/// | given to the connection | released, not yet given | held back by the pace |
/// 0                       given                   released                  len
/// ```
pub(crate) struct Backlog {
    frames: Vec<u8>,
    given: usize,
    released: usize,
    /// The sequence numbers of the oldest frame here, and of the next to be added.
    oldest: u64,
    next: u64,
}

impl Default for Backlog {
    /// With room for the first few frames, so that sending them allocates nothing.
    fn default() -> Self {
        Backlog { frames: Vec::with_capacity(128), given: 0, released: 0, oldest: 0, next: 0 }
    }
}

impl Backlog {
    /// Adds a message, held back until [`Backlog::release`].
    pub(crate) fn push(&mut self, run: u64, sent_in: u64, payload: &[u8]) -> Result<(), WireError> {
        wire::put_frame(
            &LinkFrame::Message { run, sequence: self.next, sent_in, payload },
            &mut self.frames,
        )?;
        self.next += 1;
        Ok(())
    }

    /// Lets the oldest held message go.
    pub(crate) fn release(&mut self) {
        self.released = self.end_of_frame(self.released).unwrap_or(self.released);
    }

    /// The released frames that the present connection has not had.
    pub(crate) fn give(&mut self) -> &[u8] {
        &self.frames[std::mem::replace(&mut self.given, self.released)..self.released]
    }

    /// Forgets what has arrived. False if the other end cannot have received that many.
    #[must_use]
    pub(crate) fn acknowledge(&mut self, received: u64) -> bool {
        let end = (self.oldest..received).try_fold(0, |start, _| self.end_of_frame(start));
        let Some(end) = end.filter(|&end| received >= self.oldest && end <= self.released) else {
            return false;
        };
        self.frames.drain(..end);
        self.given = self.given.saturating_sub(end);
        self.released -= end;
        self.oldest = received;
        true
    }

    /// A new connection must be given everything again.
    pub(crate) fn rewind(&mut self) {
        self.given = 0;
    }

    pub(crate) fn sent(&self) -> u64 {
        self.next
    }

    pub(crate) fn bytes(&self) -> usize {
        self.frames.len()
    }

    pub(crate) fn is_holding(&self) -> bool {
        self.released < self.frames.len()
    }

    fn end_of_frame(&self, start: usize) -> Option<usize> {
        wire::find_frame(&self.frames[start..], usize::MAX).ok()?.map(|body| start + body.end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sequences(mut frames: &[u8]) -> Vec<u64> {
        std::iter::from_fn(|| {
            let body = wire::find_frame(frames, usize::MAX).unwrap()?;
            let LinkFrame::Message { sequence, .. } = wire::decode(&frames[body.clone()]).unwrap() else {
                panic!()
            };
            frames = &frames[body.end..];
            Some(sequence)
        })
        .collect()
    }

    #[test]
    fn a_new_connection_gets_exactly_what_was_released_and_has_not_arrived() {
        let mut backlog = Backlog::default();
        (0..5).for_each(|length| backlog.push(1, 0, &vec![7; length]).unwrap());
        (0..4).for_each(|_| backlog.release());
        assert_eq!(sequences(backlog.give()), [0, 1, 2, 3]);
        assert!(backlog.give().is_empty());
        assert!(backlog.acknowledge(2));
        backlog.rewind();
        assert_eq!(sequences(backlog.give()), [2, 3]);
        for impossible in [1, 5, u64::MAX] {
            assert!(!backlog.acknowledge(impossible));
        }
    }
}

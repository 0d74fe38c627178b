//! What every scheduler chooses from.

use fastrand::Rng;

/// Why a scheduler that is asked always has something to choose.
pub(super) const IN_FLIGHT: &str = "a message is in flight";

/// One direction of a link, by [`Graph::arc`] at the receiving end.
pub(super) type Arc = u32;

/// What a scheduler may see of the messages that wait on each arc, oldest first.
pub(super) trait Waiting {
    fn count(&self, arc: Arc) -> usize;
    /// The stamp of the step that sent the oldest.
    fn oldest(&self, arc: Arc) -> Option<u64>;
    /// The place of the first that is due.
    fn soonest(&self, arc: Arc) -> usize;
    /// The place of the first that would make the receiver send or change its output.
    fn first_loud(&self, arc: Arc) -> Option<usize>;
    fn receiver(&self, arc: Arc) -> usize;
}

/// Draws 64 bits whatever the width of `usize`, so that a seed means the same everywhere.
pub(super) fn pick(rng: &mut Rng, count: usize) -> usize {
    rng.u64(..count as u64) as usize
}

//! Every bound of a node, by name.

use std::time::Duration;

/// The longest config or key file.
pub(crate) const FILE_BYTES: u64 = 16 << 20;

/// The marks in a config that can each begin a key, a value or a table. A neighbor has at most ten.
pub(crate) const CONFIG_MARKS: usize = 1_000_000;

/// The longest line of a config that an error repeats.
pub(crate) const ECHO_BYTES: usize = 1000;

/// The line that tells a child node where its launcher is.
pub(crate) const INVITATION_BYTES: u64 = 256;

/// N for a self-stabilizing algorithm whose config gives none.
pub(crate) const DEFAULT_BOUND: u32 = 256;

/// The time between heartbeats, unless the config gives another.
pub const DEFAULT_HEARTBEAT_MS: u64 = 1000;

/// What a config may give.
pub(crate) const HEARTBEAT_MS: std::ops::RangeInclusive<u64> = 10..=3_600_000;

/// The longest that a node may hold each message.
pub const PACE_MS: u64 = 3_600_000;

/// A connection is given up after this many heartbeats' worth of silence.
pub(crate) const SILENT_BEATS: u64 = 5;

/// A node repeats whom it is waiting for after this many heartbeats.
pub(crate) const REMINDER_BEATS: u64 = 10;

/// The wait before the first redial. It doubles up to [`LONGEST_REDIAL`].
pub(crate) const FIRST_REDIAL: Duration = Duration::from_millis(25);
pub(crate) const LONGEST_REDIAL: Duration = Duration::from_millis(500);

/// How long the end that goes second leaves the other to dial.
pub(crate) fn redial_grace(heartbeat: Duration) -> Duration {
    LONGEST_REDIAL.max(heartbeat / 2)
}

/// By then both ends of a link that is down have dialed, if neither has a slower heartbeat.
pub fn longest_relink(heartbeat: Duration) -> Duration {
    redial_grace(heartbeat) + LONGEST_REDIAL + CONNECT_TIME
}

/// The longest that a node keeps a link to a silent neighbor, if neither has a slower heartbeat.
pub fn longest_silence(heartbeat: Duration) -> Duration {
    (SILENT_BEATS as u32 + 1) * heartbeat
}

/// While a node's state changes, it is checked so often a heartbeat, within these bounds.
pub(crate) const SELF_CHECKS_PER_BEAT: u32 = 60;
pub(crate) const SELF_CHECK_PERIODS: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(1)];

/// The longest that a node at rest goes with neither a check nor a heartbeat.
pub(crate) const IDLE_SELF_CHECK_PERIOD: Duration = Duration::from_secs(30);

/// Names that are looked up at once, each on a thread with this stack.
pub(crate) const LOOKUPS: usize = 64;
pub(crate) const LOOKUP_STACK_BYTES: usize = 256 << 10;

/// An address that swallows packets is dialed afresh after this long.
pub(crate) const CONNECT_TIME: Duration = Duration::from_secs(1);

/// A handshake may take this long, or twice the silence limit if that is longer.
pub(crate) const HANDSHAKE_TIME: Duration = Duration::from_secs(10);

/// The longest frame of a handshake, when the caller is still a stranger.
pub(crate) const HANDSHAKE_FRAME_BYTES: usize = 4096;

/// Unfinished handshakes, beyond one per neighbor. One more evicts the oldest.
pub(crate) const SPARE_HANDSHAKES: usize = 64;

/// Control connections. One more evicts the oldest.
pub(crate) const CONTROL_CONNECTIONS: usize = 32;

/// Connections that the kernel may hold for us: a hub's neighbors all call at once.
pub(crate) const LISTEN_BACKLOG: u32 = 4096;

/// Events waiting for the loop. Their senders wait when it is full.
pub(crate) const EVENTS: usize = 256;

/// Bytes received before we say so without waiting for the next heartbeat.
pub(crate) const ACKNOWLEDGE_BYTES: usize = 16 << 10;

/// Unacknowledged bytes at which a link counts as busy, and at which a one-shot run fails.
pub(crate) const BACKLOG_BUSY_BYTES: usize = 1 << 20;
pub(crate) const BACKLOG_BYTES: usize = 64 << 20;

/// Recorded steps that wait for a launcher, and the size of one reply of them.
pub(crate) const RECORDED_STEPS: usize = 200_000;
pub(crate) const STEPS_REPLY_BYTES: usize = 256 << 10;

/// Neighbors named in one log line.
pub(crate) const NAMES_IN_A_LINE: usize = 8;

/// The lines of a user's program that a node logs.
pub(crate) const PRINTED_LINES: usize = 1000;

/// Steps that wait for a user's program.
pub(crate) const QUEUED_STEPS: usize = 100_000;

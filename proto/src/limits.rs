//! Every bound of this crate, by name.

/// The longest frame body. The largest honest one is the config or status of a hub.
pub const FRAME_BYTES: usize = 4 << 20;

/// What bincode may claim while decoding one frame. It counts decoded sizes, and one byte on the
/// wire can stand for an eight-byte integer. Without this limit a forged length aborts the process.
pub const DECODED_BYTES: usize = 8 * FRAME_BYTES;

/// The longest node id.
pub const ID_BYTES: usize = 256;

/// The largest N of a self-stabilizing algorithm: a path of N edge indices must fit in a frame.
pub const BOUND: u32 = 1_000_000;

/// The most strip depths, and so levels of recursion, of `recursive-bfs`.
pub const STRIP_LEVELS: usize = 16;

/// The largest k of `gamma-bfs`. Any k above the number of nodes gives the same run.
pub(crate) const K: u32 = 100_000_000;

/// The most nodes of `visited-set-dfs`: a message that lists them all must fit in a frame.
pub(crate) const VISITED_SET_NODES: usize = 10_000;

/// The largest cost of a link under `perlman-stp`, which is also the largest in IEEE 802.1D.
pub(crate) const LINK_COST: u32 = 200_000_000;

/// The most messages of a user's program that the simulator holds in flight: so many, and so many more
/// for each link.
pub(crate) const FLYING_MESSAGES: u64 = 1_000_000;
pub(crate) const FLYING_MESSAGES_PER_LINK: u64 = 64;

/// The most bytes of those.
pub(crate) const FLYING_BYTES: u64 = 512 << 20;

//! Every bound of the launcher, by name. Those on reading a graph are in `topology`.

use std::time::Duration;

/// The most processes and TCP links on one machine. Linux's defaults allow 32,768 processes and
/// about 28,000 ports of the OS's choosing.
pub(crate) const LOCAL_NODES: usize = 16_384;
pub(crate) const LOCAL_LINKS: usize = 200_000;

/// The threads that start them: so many for each core, since each waits for its child's `exec`.
pub(crate) const SPAWNERS_PER_CORE: usize = 2;
pub(crate) const SPAWNERS: usize = 16;

/// The most containers on one network. A Linux bridge has 1,023 ports. An overlay has 254 addresses,
/// of which each machine of the swarm takes one.
pub(crate) const COMPOSE_NODES: usize = 1000;
pub(crate) const SWARM_NODES: usize = 200;

/// The configs that containers take. Linux allows 128 KiB per environment variable and usually 2 MiB
/// in all, and the verifier is given every one.
pub(crate) const ONE_CONFIG_BYTES: usize = 128_000;
pub(crate) const ALL_CONFIGS_BYTES: usize = 1_000_000;

/// Linux's default for `gc_thresh3`, assumed where it cannot be read.
pub(crate) const DEFAULT_ARP_ENTRIES: usize = 1024;

/// Containers that one call of Compose creates. Ctrl-C waits for the call, and v1 can deadlock on 64.
pub(crate) const COMPOSE_BATCH: usize = 32;

/// The longest wait for Docker to do one thing, which may be to pull an image.
pub(crate) const ENGINE_TIME: Duration = Duration::from_secs(600);

/// How long a service that should run may have no container, not even one in the making.
pub(crate) const TASK_TIME: Duration = Duration::from_secs(30);

/// How long removal is tried again while Docker says that something is in use. Swarm lets go of
/// things some time after it was told to.
pub(crate) const SWEEP_TIME: Duration = Duration::from_secs(10);
pub(crate) const SWARM_SWEEP_TIME: Duration = Duration::from_secs(90);

/// How often Docker is asked about the containers while a node's answer is overdue.
pub(crate) const CONTAINER_CHECK: Duration = Duration::from_secs(4);

/// The `--timeout` of a project's verifier, which may start long before the nodes.
pub(crate) const VERIFIER_SECONDS: u32 = 120;

/// The most nodes of a self-stabilizing algorithm in the simulator: its paths take memory in n².
pub(crate) const SIM_STABILIZING_NODES: usize = 20_000;

/// Descriptors that a process needs besides those for its nodes or links.
pub(crate) const SPARE_DESCRIPTORS: u64 = 128;

/// A cluster's heartbeat slows by this much per link, so that its idle cost stays the same.
pub(crate) const HEARTBEAT_MS_PER_LINK: u64 = 5;
pub(crate) const LONGEST_HEARTBEAT_MS: u64 = 60_000;

/// How soon a dead node is noticed, at most, while the launcher waits for something else.
pub(crate) const LONGEST_WAIT: Duration = Duration::from_secs(3);

/// How long `verify` waits for the nodes and links of a self-stabilizing cluster before it takes
/// the missing ones to be down.
pub(crate) const VERIFY_GRACE: Duration = Duration::from_secs(2);

/// How long one attempt to reach a node over TCP may take.
pub(crate) const CALL_TIME: Duration = Duration::from_secs(2);

/// The longest `--timeout`, in seconds.
pub(crate) const TIMEOUT_SECONDS: f64 = 1e6;

/// Messages that the simulator delivers between two looks at the clock.
pub(crate) const SIM_BATCH: u64 = 1 << 16;

/// Unless told otherwise, `compare` leaves out the self-stabilizing algorithms above this many nodes.
pub(crate) const COMPARED_STABILIZING_NODES: usize = 1024;

/// The sizes of a `sweep` that is given none. It stops short of a graph with more links than this
/// or, for a self-stabilizing algorithm, with more nodes.
pub(crate) const SWEPT_SIZES: [usize; 9] = [16, 32, 64, 128, 256, 512, 1024, 2048, 4096];
pub(crate) const SWEPT_LINKS: usize = 40_000;
pub(crate) const SWEPT_STABILIZING_NODES: usize = 512;

/// The most faults of one `--chaos`.
pub(crate) const CHAOS_FAULTS: u32 = 100_000;

/// Lines of a dead node's log that are shown, and how far back they are sought.
pub(crate) const LAST_LOG_LINES: usize = 6;
pub(crate) const LOG_TAIL_BYTES: u64 = 8 << 20;

/// Items named in one list for people, such as violations.
pub(crate) const LISTED: usize = 12;

/// A tree with more nodes or levels than this is summarised, not drawn.
pub(crate) const DRAWN_NODES: usize = 64;
pub(crate) const DRAWN_HEIGHT: usize = 32;

/// The largest graph that is laid out for a picture or a page.
pub(crate) const PICTURE_NODES: usize = 20_000;
pub(crate) const PICTURE_LINKS: usize = 100_000;

/// The pairs of nodes whose distance a layout heeds, how often it goes over them, and the fewest
/// pivots that stand in for the rest.
pub(crate) const LAYOUT_PAIRS: usize = 400_000;
pub(crate) const LAYOUT_PASSES: u32 = 30;
pub(crate) const LAYOUT_PIVOTS: usize = 30;

/// The nodes by which a graph's spacing is judged.
pub(crate) const SPACING_SAMPLES: usize = 200;

/// Passes that push crowded nodes apart, the nodes that they visit in all, and the nodes of one
/// crowd that each is tried against.
pub(crate) const SPREADING_PASSES: usize = 100;
pub(crate) const SPREADING_MOVES: usize = 200_000;
pub(crate) const CROWD_LOOKS: usize = 8;

/// Links bend around nodes only while nodes times links is at most this.
pub(crate) const BENT_PAIRS: usize = 2_000_000;

/// The longest label in a picture, and the most links that labels try to keep off.
pub(crate) const LABEL_LETTERS: usize = 28;
pub(crate) const AVOIDED_LINKS: usize = 5_000;

/// In a larger graph, a label that would cover another is left out.
pub(crate) const ALWAYS_LABELLED_NODES: usize = 40;

/// The events that one page holds, and that one trace or ShiViz log does.
pub(crate) const PAGE_BYTES: usize = 48 << 20;
pub(crate) const LOG_BYTES: usize = 1 << 30;

/// The most nodes of a ShiViz log.
pub(crate) const SHIVIZ_NODES: usize = 256;

/// Messages that a recording simulator delivers before its steps are taken from it.
pub(crate) const SIM_RECORDED_BATCH: u64 = 1 << 11;

/// The most steps taken from real nodes in one round.
pub(crate) const TAKEN_STEPS: usize = 500_000;

/// Events in one message to a live page.
pub(crate) const FEED_BATCH: usize = 2_000;

/// Faults from live pages that may wait their turn, and the length of one.
pub(crate) const WEB_ORDERS: usize = 8;
pub(crate) const WEB_FAULT_BYTES: usize = 16 << 10;

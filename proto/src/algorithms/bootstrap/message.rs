//! The messages. `level` is always the level of the cluster that the message serves.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Id;
use crate::algorithms::ghs;
use crate::model::Message;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Msg {
    /// Floods the network.
    Count,
    /// So many nodes first heard COUNT through the sender, itself included.
    Counted { nodes: u32 },
    /// A leader's order to its frontier.
    Wave(Way, Wave),
    /// It has been carried out below the sender.
    Echo { way: Way, level: usize, echo: Echo },
    /// The sender's cluster at an outer level, for the EXPLORE that follows.
    Id { level: usize, cluster: Id },
    /// Offers a layer in the forest of the sender's innermost cluster.
    Explore { layer: u32, cluster: Id },
    /// To an EXPLORE.
    Answer(Answer),
    /// GHS, on the super-graph of this level's clusters.
    Ghs { level: usize, message: ghs::Msg },
    /// GHS has ended in your territory: your leader leads the merged cluster.
    Elect { level: usize },
    /// You belong to this merged cluster. Forget your forest.
    Rename { level: usize, cluster: Id },
    /// Done. Unless `keep`, the sender's branch has no start node, and has left the territory.
    Renamed { level: usize, keep: bool },
    /// Your cluster is inactive: hand your record to the level above.
    Commit { level: usize },
    /// The sender's branch has done so.
    Committed { level: usize },
    /// The sender was your child, and has committed to a better path.
    Disown { level: usize },
    /// It is the sender's child no more.
    Disowned { level: usize },
}

/// The two legs of a wave. One wave may pass a node, or a link, on both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Way {
    /// From the leader to the start nodes, over the cluster's coordination tree.
    Tree,
    /// From a start node to the frontier, over the BFS forest.
    Forest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Wave {
    pub(super) level: usize,
    /// The layer of the frontier: the last that the cluster has finished.
    pub(super) base: u32,
    pub(super) order: Order,
}

/// What the frontier is to do. All but `Explore` concern the strip that ends at layer `top`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Order {
    /// Add one layer.
    Explore,
    /// The first stage of the first iteration: become a cluster of one, and grow.
    Begin { top: u32, v: u32 },
    /// The second stage: merge if your cluster is active, and commit if it is not.
    Merge,
    /// The first stage of a later iteration: grow again from the start nodes.
    Regrow { top: u32 },
    /// No forests collided: commit.
    Commit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Echo {
    /// The nodes of the frontier in the sender's branch, now that the order has been carried out.
    /// `Explore` has moved the frontier by then. A strip moves it only after its last echo.
    pub(super) frontier: u32,
    /// The outermost level at which a collision was seen.
    pub(super) hit: Option<usize>,
}

impl Echo {
    pub(super) fn add(&mut self, other: Echo) {
        self.frontier = self.frontier.saturating_add(other.frontier);
        self.hit = self.hit.into_iter().chain(other.hit).min();
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Answer {
    /// I am your child, and new to your territories from level `joined` inwards.
    Yes { joined: usize },
    /// I have a layer as good.
    No,
    /// Another active cluster of this level holds me: a collision.
    Hit { level: usize },
}

impl fmt::Display for Wave {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let base = self.base;
        match self.order {
            Order::Explore => write!(f, "explore from {base}"),
            Order::Begin { top, .. } => write!(f, "begin strip {base} to {top}"),
            Order::Merge => write!(f, "merge"),
            Order::Regrow { top } => write!(f, "regrow {base} to {top}"),
            Order::Commit => write!(f, "commit"),
        }
    }
}

impl Message for Msg {
    fn kind(&self) -> &'static str {
        match self {
            Msg::Count => "COUNT",
            Msg::Counted { .. } => "COUNTED",
            Msg::Wave(..) => "WAVE",
            Msg::Echo { .. } => "ECHO",
            Msg::Id { .. } => "ID",
            Msg::Explore { .. } => "EXPLORE",
            Msg::Answer(Answer::Yes { .. }) => "YES",
            Msg::Answer(Answer::No) => "NO",
            Msg::Answer(Answer::Hit { .. }) => "HIT",
            Msg::Ghs { message, .. } => message.kind(),
            Msg::Elect { .. } => "ELECT",
            Msg::Rename { .. } => "RENAME",
            Msg::Renamed { .. } => "RENAMED",
            Msg::Commit { .. } => "COMMIT",
            Msg::Committed { .. } => "COMMITTED",
            Msg::Disown { .. } => "DISOWN",
            Msg::Disowned { .. } => "DISOWNED",
        }
    }

    fn fields(&self) -> String {
        match self {
            Msg::Counted { nodes } => nodes.to_string(),
            Msg::Wave(_, wave) => format!("level {}, {wave}", wave.level),
            Msg::Echo { echo: Echo { hit: Some(level), .. }, .. } => format!("hit at level {level}"),
            Msg::Echo { echo, .. } => format!("count {}", echo.frontier),
            Msg::Id { level, cluster } | Msg::Rename { level, cluster } => {
                format!("level {level}, cluster {cluster}")
            }
            Msg::Explore { layer, cluster } => format!("layer {layer}, cluster {cluster}"),
            Msg::Answer(Answer::Hit { level }) | Msg::Commit { level } => format!("level {level}"),
            Msg::Ghs { message, .. } => message.fields(),
            Msg::Renamed { keep: false, .. } => "released".into(),
            _ => String::new(),
        }
    }
}

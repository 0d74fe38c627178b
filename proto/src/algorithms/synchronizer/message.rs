//! The messages of the three synchronizers, and what the replay says of the pulses.

use serde::{Deserialize, Serialize};

use super::client::News;
use crate::Id;
use crate::guide::{Guide, Style, link, rule};
use crate::model::Message;

pub(super) const PULSES: Guide = Guide {
    rules: &[
        rule("pulse", "The node begins its next pulse: its BFS reads what was sent to it in the last one."),
        rule(
            "join",
            "The first LAYER has come. The pulse is the node's layer, and it tells its other neighbors.",
        ),
        rule("finish", "The BFS has heard on every link. It tells its father, or the root ends."),
        rule("keep", "A message of the BFS is kept for the next pulse, and acknowledged at once."),
        rule("count", "The node notes one of the answers that it waits for."),
        rule("safe", "All that this node, and any below it, sent in this pulse has arrived. It says so."),
    ],
    messages: &[
        ("LAYER", "the BFS: I have joined the tree"),
        ("DONE", "the BFS: my subtree is complete"),
        ("ACK", "your message has arrived"),
    ],
    terms: &[
        ("pulse", "the round of the synchronous BFS that it is in"),
        ("up", "its father in its cluster"),
        ("down", "its children in its cluster"),
        ("P", "the last pulse: 2d, or 2d + 1 if a link joins two nodes of layer d"),
    ],
    links: &[link("up", Style::Arrow, "toward the leader of its cluster")],
    ..Guide::NONE
};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Msg {
    Client { news: News, odd: bool },
    Ack,
    Pulse,
    Safe,
    ClusterSafe,
    NeighborSafe { odd: bool },
    Ready,
    SetUp(SetUp),
}

/// β has the first two, and γ the others.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum SetUp {
    Flood,
    Echo,
    Explore { leader: Id },
    Yes,
    No,
    Count(u32),
    Grow,
    Next,
    Back,
}

impl Message for Msg {
    fn kind(&self) -> &'static str {
        match self {
            Msg::Client { news: News::Layer, .. } => "LAYER",
            Msg::Client { news: News::Done, .. } => "DONE",
            Msg::Ack => "ACK",
            Msg::Pulse => "PULSE",
            Msg::Safe => "SAFE",
            Msg::ClusterSafe => "CLUSTER-SAFE",
            Msg::NeighborSafe { .. } => "NEIGHBOR-SAFE",
            Msg::Ready => "READY",
            Msg::SetUp(SetUp::Flood | SetUp::Explore { .. }) => "EXPLORE",
            Msg::SetUp(SetUp::Echo) => "ECHO",
            Msg::SetUp(SetUp::Yes) => "YES",
            Msg::SetUp(SetUp::No) => "NO",
            Msg::SetUp(SetUp::Count(_)) => "COUNT",
            Msg::SetUp(SetUp::Grow) => "GROW",
            Msg::SetUp(SetUp::Next) => "NEXT",
            Msg::SetUp(SetUp::Back) => "BACK",
        }
    }

    fn fields(&self) -> String {
        match self {
            Msg::Client { odd, .. } | Msg::NeighborSafe { odd } => if *odd { "odd" } else { "even" }.into(),
            Msg::SetUp(SetUp::Explore { leader }) => format!("leader {leader}"),
            Msg::SetUp(SetUp::Count(count)) => count.to_string(),
            _ => String::new(),
        }
    }
}

//! The algorithm in words, for the replay.

use super::message::Msg;
use crate::guide::{Guide, Style, TAG, link, rule};

/// The rule that a message falls under. The step names any further ones where it follows them.
#[inline]
pub(super) fn rule_of(message: &Msg) -> &'static str {
    match message {
        Msg::Count | Msg::Counted { .. } => "count",
        Msg::Wave(..) | Msg::Echo { .. } => "wave",
        Msg::Id { .. } | Msg::Explore { .. } | Msg::Answer(_) => "explore",
        Msg::Ghs { .. } | Msg::Elect { .. } => "connect",
        Msg::Rename { .. } | Msg::Renamed { .. } => "rename",
        Msg::Commit { .. } | Msg::Committed { .. } | Msg::Disown { .. } | Msg::Disowned { .. } => "commit",
    }
}

pub(super) const GUIDE: Guide = Guide {
    idea: "The source builds the tree one strip of layers at a time. Inside a strip, clusters grow forests \
           at their own pace, and those that collide merge and grow again.",
    rules: &[
        rule("count", "A flood and its echo count the nodes, which decides how deep a strip is."),
        rule("wave", "A leader's order runs out to its frontier, and an echo comes back when it is done."),
        rule("begin", "Each node of the last finished layer becomes a cluster of one, and starts to grow."),
        rule(
            "explore",
            "A cluster's frontier offers the next layer to its neighbors, and gathers the answers.",
        ),
        rule(
            "join",
            "A node that is in no forest, and that no other cluster holds, takes the layer for now: YES.",
        ),
        rule("refuse", "A node that has a layer as good answers NO."),
        rule(
            "collide",
            "The offer is better, but another cluster got here first by a longer way. The node answers HIT, \
             and both clusters stop.",
        )
        .event("collision"),
        rule("connect", "Clusters that collided find each other over their inter-forest edges, by GHS."),
        rule("rename", "The merged cluster's nodes take its name, and discard their forests."),
        rule("merge", "A leader gives way: its cluster is now part of another.").event("merge"),
        rule("regrow", "A merged cluster grows again from all its start nodes, now in step."),
        rule("commit", "A cluster that collided with no other adds its forest to the tree."),
        rule(
            "penetrate",
            "A node that an inactive forest holds too deep takes the better layer for now: YES.",
        ),
        rule("move", "The forest that penetrated commits. The node moves to it, and tells its old parent.")
            .event("penetration"),
    ],
    messages: &[
        ("WAVE", "a leader's order"),
        ("ECHO", "the order has been carried out"),
        ("EXPLORE", "offers a layer"),
        ("YES", "I am your child"),
        ("NO", "I have a layer as good"),
        ("HIT", "another cluster holds me"),
        ("COUNT", "floods the network"),
        ("COUNTED", "so many nodes lie behind me"),
        ("ID", "my cluster at an outer level"),
        ("ELECT", "your leader leads the merged cluster"),
        ("RENAME", "you belong to the merged cluster"),
        ("RENAMED", "my branch has the new name"),
        ("COMMIT", "add your forest to the tree"),
        ("COMMITTED", "my branch has done so"),
        ("DISOWN", "I am your child no more"),
        ("DISOWNED", "answers DISOWN"),
    ],
    terms: &[
        (TAG, "its layer; with ? it is tentative"),
        ("S", "start nodes of a strip"),
        ("cluster", "named after its leader"),
        ("inter-forest edges", "where it met another cluster"),
        ("V", "the number of nodes"),
    ],
    links: &[
        link("tentative", Style::Arrow, "to the parent in a cluster's forest"),
        link("inter-forest", Style::Cross, "two clusters collided here"),
        link("coordination", Style::Band, "joins a leader to its start nodes"),
    ],
    base: Some(&crate::algorithms::ghs::TERMS),
    ..Guide::NONE
};

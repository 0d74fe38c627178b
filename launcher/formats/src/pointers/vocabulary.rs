//! The words that programs print around a tree. Any other word is never guessed at.

use std::collections::HashMap;
use std::sync::LazyLock;

/// When a key has several words, as `parent_node` and `edge count` do, the earliest of these wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// It goes with one number that is no node.
    Measure,
    /// It goes with any number of values that are no part of the tree.
    Listing,
    Unknown,
    Weight,
    Father,
    Root,
    Child,
    /// One end of an edge.
    End,
    Edges,
    Edge,
    Nodes,
    Node,
    Of,
    Has,
    No,
    /// It changes no meaning.
    Filler,
}

const WORDS: [(Role, &str); 15] = [
    (
        Role::Measure,
        "total sum count number num size time elapsed runtime seconds sec ms steps rounds round iterations \
         messages message msgs sent depth distance dist level layer hops hop height diameter degree seed \
         leaves components phases port",
    ),
    (
        Role::Listing,
        "children childs neighbors neighbours order visited traversal distances depths levels layers",
    ),
    (Role::Weight, "weight weights wt w cost length key"),
    (
        Role::Father,
        "father fathers parent parents par predecessor predecessors pred preds prev previous pi π padre vater \
         père pai",
    ),
    (Role::Root, "root rooted initiator"),
    (Role::Child, "child son hijo kind"),
    (
        Role::End,
        "from to between source src target destination dest dst u v end node1 node2 vertex1 vertex2 v1 v2",
    ),
    (Role::Edges, "edges links branches"),
    (Role::Edge, "edge link branch"),
    (Role::Nodes, "nodes vertices processes processors"),
    (Role::Node, "node vertex process processor proc id uid pid rank thread name nodo knoten"),
    (Role::Of, "of for each"),
    (Role::Has, "has have"),
    (Role::No, "no"),
    (
        Role::Filler,
        "the a an is are am i my its with and in at as tree spanning minimum bfs dfs mst final result results \
         output pointer pointers array table list map info",
    ),
];

static ROLES: LazyLock<HashMap<&str, Role>> = LazyLock::new(|| {
    WORDS.iter().flat_map(|&(role, words)| words.split(' ').map(move |word| (word, role))).collect()
});

/// The role of a word, or of a key such as `parent_id`, `parentId` or `Parent ID`.
pub(super) fn role(key: &str) -> Role {
    let (mut spaced, mut previous) = (String::new(), ' ');
    for c in key.chars() {
        if c.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase());
        previous = c;
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| ROLES.get(word).copied().unwrap_or(Role::Unknown)).min().unwrap_or(Role::Filler)
}

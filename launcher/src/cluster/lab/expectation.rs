//! Holding a node to its config. A father arrives as a port, which only the right config can name.

use std::fmt::Debug;

use spanlab_proto::Id;
use spanlab_proto::wire::Description;

use crate::terminal::words::{list, printable};

/// Heads the lines that say which nodes, and how.
pub(crate) const OTHER_CONFIG: &str =
    "a node is running with another config; restart it, or put its config back";

/// What a node should be running.
#[derive(Clone)]
pub(crate) struct Expectation {
    /// The file, or the variable, that says so.
    pub(crate) source: String,
    pub(crate) description: Description,
}

/// A key of a config, with its value there and its value in the node.
type Difference = (String, String, String);

fn differ<T: Debug + PartialEq>(key: &str, ours: T, theirs: T) -> Option<Difference> {
    (ours != theirs).then(|| (key.into(), format!("{ours:?}"), format!("{theirs:?}")))
}

impl Expectation {
    /// How the node differs in what decides the tree, if it does.
    pub(crate) fn conflict(&self, id: &Id, running: &Description) -> Option<String> {
        let ours = &self.description;
        let theirs = running;
        let bounds = ours.parameters.bound.zip(theirs.parameters.bound);
        let differences = [
            differ("algorithm", &ours.algorithm, &theirs.algorithm),
            differ("root", ours.is_root, theirs.is_root),
            bounds.and_then(|(ours, theirs)| differ("bound", ours, theirs)),
            differ("strips", &ours.parameters.strips, &theirs.parameters.strips),
            first_different_link(&ours.neighbors, &theirs.neighbors),
        ];
        self.tell(id, differences)
    }

    /// How it differs in what only decides the speed, if it does.
    pub(crate) fn other_timing(&self, id: &Id, running: &Description) -> Option<String> {
        let ours = &self.description;
        let theirs = running;
        let pace = differ("pace_ms", ours.pace_ms, theirs.pace_ms);
        self.tell(id, [pace, differ("heartbeat_ms", ours.heartbeat_ms, theirs.heartbeat_ms)])
    }

    fn tell(&self, id: &Id, differences: impl IntoIterator<Item = Option<Difference>>) -> Option<String> {
        let (ours, theirs): (Vec<_>, Vec<_>) = (differences.into_iter().flatten())
            .map(|(key, ours, theirs)| (format!("{key} {ours}"), format!("{key} {theirs}")))
            .unzip();
        let source = &self.source;
        let ours = ours.join(" and ");
        let theirs = theirs.join(" and ");
        (!ours.is_empty())
            .then(|| printable(&format!("{source} has {ours}, but node {id} runs with {theirs}")))
    }
}

/// The neighbors from the first that differs, so that it shows however many there are; else a weight.
fn first_different_link(ours: &[(Id, f64)], theirs: &[(Id, f64)]) -> Option<Difference> {
    let alike = ours.iter().zip(theirs).take_while(|(ours, theirs)| ours.0 == theirs.0).count();
    if alike < ours.len().max(theirs.len()) {
        let (skipped, gap) = if alike > 2 { (alike - 1, "..., ") } else { (0, "") };
        let ids = |links: &[(Id, f64)]| {
            format!("[{gap}{}]", list(links[skipped..].iter().map(|link| &link.0), ", "))
        };
        return Some(("neighbors".into(), ids(ours), ids(theirs)));
    }
    let ((id, ours), (_, theirs)) = ours.iter().zip(theirs).find(|(ours, theirs)| ours.1 != theirs.1)?;
    Some(("weight".into(), format!("{ours} to {id}"), format!("{theirs} to {id}")))
}

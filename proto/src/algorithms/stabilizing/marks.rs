//! What a node can tell of the tree from its own path and its neighbors'.

use super::path::{Derived, Path};
use crate::model::{EdgeKind, NodeOutput, Port, Values};
use crate::registers::{Readings, heard};

/// What one link offers.
#[derive(Clone, Copy)]
pub(super) struct Offer<'a> {
    pub(super) port: Port,
    /// `path_j`.
    pub(super) path: &'a Path,
    /// `α_j(i)`.
    pub(super) index: Port,
}

impl<'a> Offer<'a> {
    /// `path_j ∘ α_j(i)`.
    pub(super) fn extended(self) -> Option<Derived<'a>> {
        self.path.then(self.index)
    }

    /// The four cases that close the paper's section 3.
    fn kind(self, own: &Path) -> Option<EdgeKind> {
        if !own.is_rooted() {
            None
        } else if self.extended().is_some_and(|derived| derived.is(own)) {
            Some(EdgeKind::Incoming)
        } else if own.then(self.port).is_some_and(|derived| derived.is(self.path)) {
            Some(EdgeKind::Outgoing)
        } else if self.path.is_prefix_of(own) {
            Some(EdgeKind::Backward)
        } else {
            own.is_prefix_of(self.path).then_some(EdgeKind::Forward)
        }
    }
}

pub(super) fn offers(read: &Readings<Path>) -> impl Iterator<Item = Offer<'_>> + Clone {
    heard(read).map(|(port, copy)| Offer { port, path: &copy.value, index: copy.index })
}

/// Father and children. If the path that the node would like best overflows, N is too small.
pub(super) fn tree<'a>(
    own: &Path,
    best: Option<Derived>,
    bound: u32,
    offers: impl Iterator<Item = Offer<'a>> + Clone,
) -> NodeOutput {
    let ports =
        |kind| offers.clone().filter(move |offer| offer.kind(own) == Some(kind)).map(|offer| offer.port);
    let overflows = best.is_some_and(|best| best.is_rooted() && !best.fits(bound));
    let output = NodeOutput {
        in_tree: own.is_rooted(),
        father: ports(EdgeKind::Incoming).next(),
        children: Some(ports(EdgeKind::Outgoing).collect()),
        ..NodeOutput::default()
    };
    if overflows { output.with_values(Values::overflowing(bound)) } else { output }
}

/// The DFS-marked graph at this node.
pub(super) fn dfs<'a>(
    own: &Path,
    is_root: bool,
    bound: u32,
    degree: usize,
    offers: impl Iterator<Item = Offer<'a>> + Clone,
) -> NodeOutput {
    let mut edges = vec![None; degree];
    for offer in offers.clone() {
        edges[offer.port as usize] = offer.kind(own);
    }
    let best = offers.clone().filter_map(Offer::extended).min().filter(|_| !is_root);
    let output = tree(own, best, bound, offers);
    if output.values().bound_too_small.is_some() {
        return output;
    }
    output.with_values(Values { edges: Some(edges), ..Values::NONE })
}

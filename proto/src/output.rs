//! What a node knows of the tree.

use serde::{Deserialize, Serialize};

use crate::port_set::PortSet;
use crate::{Id, Port};

/// One node's share of the result. `None` stands where the algorithm does not tell the node.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Output {
    /// Whether the node believes that it belongs to the tree.
    pub in_tree: bool,
    /// The link to its father; `None` at a root and outside the tree.
    pub father: Option<Port>,
    /// The links to its children, in port order.
    pub children: Option<Vec<Port>>,
    /// Its distance from the root.
    pub layer: Option<u32>,
    /// What only some algorithms give.
    pub detail: Option<Box<Detail>>,
}

/// The part of an [`Output`] that is special to one algorithm.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Detail {
    /// Each link's kind, by port: Collin and Dolev's DFS-marked graph, or the [`PortRole`]s.
    Edges(Vec<Option<EdgeKind>>),
    /// The node's best path is longer than this N allows, so the tree cannot be trusted.
    BoundTooSmall(u32),
    /// Events that the node counted, for the report's `counters`; or its [`Output::component`].
    Counters(Vec<(String, Counter)>),
    /// The node's place among the biconnected components.
    Blocks(Blocks),
}

/// What one node knows of the failures that would split the network.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Blocks {
    /// Whether losing this node would.
    pub is_cut_node: bool,
    /// The links of its own whose loss would, in port order.
    pub bridges: Vec<Port>,
    /// Each link's block, by port. A block is named after the second of its nodes that the DFS met.
    pub names: Vec<Option<Id>>,
}

/// A link's place in a DFS tree, seen from one end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum EdgeKind {
    /// To the father.
    Incoming,
    /// To a child.
    Outgoing,
    /// To another ancestor.
    Backward,
    /// To another descendant.
    Forward,
}

/// A port's part in Perlman's spanning tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PortRole {
    /// It leads to the father.
    Root,
    /// This end of the link is nearer to the root.
    Designated,
    /// Neither, so it forwards nothing.
    Blocked,
}

impl PortRole {
    /// The role that an output gives by this mark.
    pub fn of(mark: EdgeKind) -> PortRole {
        match mark {
            EdgeKind::Incoming => PortRole::Root,
            EdgeKind::Outgoing | EdgeKind::Forward => PortRole::Designated,
            EdgeKind::Backward => PortRole::Blocked,
        }
    }

    pub(crate) fn mark(self) -> EdgeKind {
        match self {
            PortRole::Root => EdgeKind::Incoming,
            PortRole::Designated => EdgeKind::Outgoing,
            PortRole::Blocked => EdgeKind::Backward,
        }
    }

    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            PortRole::Root => "root",
            PortRole::Designated => "designated",
            PortRole::Blocked => "blocked",
        }
    }
}

/// One node's count, and how it combines with the other nodes'.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Counter {
    /// Add them up.
    Sum(u64),
    /// Keep the largest.
    Max(u64),
}

/// A node names its strong component by counting itself under this word and the component's name.
const COMPONENT: &str = "component ";

impl Detail {
    pub(crate) fn component(name: &Id) -> Detail {
        Detail::Counters(vec![(format!("{COMPONENT}{name}"), Counter::Sum(1))])
    }
}

impl Output {
    /// The id of the node after which this node's strong component is named.
    pub fn component(&self) -> Option<&str> {
        let Some(Detail::Counters(counters)) = self.detail.as_deref() else { return None };
        counters.first()?.0.strip_prefix(COMPONENT)
    }

    /// The output of a node that knows its father and its children.
    pub(crate) fn with_children((in_tree, father): (bool, Option<Port>), children: &PortSet) -> Output {
        Output { in_tree, father, children: Some(children.iter().collect()), ..Output::default() }
    }

    /// Combines the counters of all nodes, in the order of first mention.
    pub fn counters<'a>(outputs: impl IntoIterator<Item = &'a Output>) -> Vec<(String, u64)> {
        let mut totals: Vec<(String, u64)> = Vec::new();
        for output in outputs.into_iter().filter(|output| output.component().is_none()) {
            let Some(Detail::Counters(counters)) = output.detail.as_deref() else { continue };
            for (name, counter) in counters {
                let at = totals.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
                    totals.push((name.clone(), 0));
                    totals.len() - 1
                });
                totals[at].1 = match *counter {
                    Counter::Sum(count) => totals[at].1.saturating_add(count),
                    Counter::Max(count) => totals[at].1.max(count),
                };
            }
        }
        totals
    }
}

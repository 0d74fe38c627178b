//! A node's share of the result.

use serde::{Deserialize, Serialize};

use super::Port;
use crate::Id;
use crate::port_set::PortSet;

/// What a node knows of the result. `None` stands where the algorithm does not tell the node.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NodeOutput {
    /// Whether the node believes that it belongs to the tree.
    pub in_tree: bool,
    /// The link to its father; `None` at a root and outside the tree.
    pub father: Option<Port>,
    /// The links to its children, in port order.
    pub children: Option<Vec<Port>>,
    /// Its distance from the root.
    pub layer: Option<u32>,
    /// Most algorithms have none, and there may be ten million nodes.
    pub(crate) values: Option<Box<Values>>,
}

/// The values that only some algorithms give, each under its own name.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Values {
    /// Each link's kind, by port: Collin and Dolev's DFS-marked graph.
    pub edges: Option<Vec<Option<EdgeKind>>>,
    /// Each port's role in Perlman's tree.
    pub roles: Option<Vec<Option<PortRole>>>,
    /// The node's place among the biconnected components.
    pub blocks: Option<Blocks>,
    /// The node after which this one's strong component is named.
    pub component: Option<Id>,
    /// Events that the node counted, for the report's `counters`.
    pub counters: Vec<(String, Counter)>,
    /// The node's best path is longer than this N allows, so the tree cannot be trusted.
    pub bound_too_small: Option<u32>,
}

impl Values {
    pub(crate) const NONE: Values = Values {
        edges: None,
        roles: None,
        blocks: None,
        component: None,
        counters: Vec::new(),
        bound_too_small: None,
    };

    /// Those of a node whose path has overflowed. It has no others, since they would mean nothing.
    pub(crate) fn overflowing(bound: u32) -> Values {
        Values { bound_too_small: Some(bound), ..Values::NONE }
    }
}

impl NodeOutput {
    /// The values beyond the tree.
    pub fn values(&self) -> &Values {
        static NONE: Values = Values::NONE;
        self.values.as_deref().unwrap_or(&NONE)
    }

    /// The same output with these values in place of its own.
    pub fn with_values(self, values: Values) -> NodeOutput {
        NodeOutput { values: (values != Values::NONE).then(|| Box::new(values)), ..self }
    }

    /// The output of a node that knows its father and its children.
    pub(crate) fn with_children((in_tree, father): (bool, Option<Port>), children: &PortSet) -> NodeOutput {
        NodeOutput { in_tree, father, children: Some(children.iter().collect()), ..NodeOutput::default() }
    }

    /// Combines the counters of all nodes, in the order of first mention.
    pub fn counters(outputs: &[NodeOutput]) -> Vec<(String, u64)> {
        Counter::totals(outputs.iter().flat_map(|output| &output.values().counters))
    }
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum PortRole {
    /// It leads to the father.
    Root,
    /// This end of the link is nearer to the root.
    Designated,
    /// Neither, so it forwards nothing.
    Blocked,
}

impl PortRole {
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

impl Counter {
    pub(crate) fn totals<'a>(counters: impl Iterator<Item = &'a (String, Counter)>) -> Vec<(String, u64)> {
        let mut totals: Vec<(String, u64)> = Vec::new();
        for (name, counter) in counters {
            let at = totals.iter().position(|(known, _)| known == name).unwrap_or(totals.len());
            if at == totals.len() {
                totals.push((name.clone(), 0));
            }
            let total = &mut totals[at].1;
            *total = match *counter {
                Counter::Sum(count) => total.saturating_add(count),
                Counter::Max(count) => count.max(*total),
            };
        }
        totals
    }
}

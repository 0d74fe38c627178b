//! A node's output in the bytes of a status frame.
//!
//! Those bytes were fixed before some values had names, so a port's role is written as a kind of edge,
//! and a strong component as a counter. This is the only file that knows. Everything else has a
//! [`NodeOutput`], and a value that does not fit here needs a new frame.

use serde::{Deserialize, Serialize};

use crate::model::{Blocks, Counter, EdgeKind, NodeOutput, Port, PortRole, Problem, Values};

/// One node's share of the result, as a frame holds it. `None` stands where the algorithm does not tell the node.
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

/// A node names its strong component by counting itself under this word and the component's name.
const COMPONENT: &str = "component ";

impl From<NodeOutput> for Output {
    fn from(output: NodeOutput) -> Output {
        let NodeOutput { in_tree, father, children, layer, values } = output;
        let detail = values.map(|values| Box::new(Detail::of(*values)));
        Output { in_tree, father, children, layer, detail }
    }
}

impl Detail {
    /// No algorithm gives more than one of these.
    fn of(values: Values) -> Detail {
        let Values { edges, roles, blocks, component, counters, bound_too_small } = values;
        if let Some(bound) = bound_too_small {
            Detail::BoundTooSmall(bound)
        } else if let Some(edges) = edges {
            Detail::Edges(edges)
        } else if let Some(roles) = roles {
            Detail::Edges(roles.into_iter().map(|role| role.map(PortRole::mark)).collect())
        } else if let Some(blocks) = blocks {
            Detail::Blocks(blocks)
        } else if let Some(name) = component {
            Detail::Counters(vec![(format!("{COMPONENT}{name}"), Counter::Sum(1))])
        } else {
            Detail::Counters(counters)
        }
    }
}

impl Output {
    /// The output that these bytes stand for, at a node that solves this problem.
    pub fn unpack(&self, problem: Problem) -> NodeOutput {
        let mut values = Values::NONE;
        match self.detail.as_deref() {
            None => {}
            Some(&Detail::BoundTooSmall(bound)) => values.bound_too_small = Some(bound),
            Some(Detail::Edges(marks)) if problem == Problem::PortRoles => {
                values.roles = Some(marks.iter().map(|mark| mark.map(PortRole::of)).collect());
            }
            Some(Detail::Edges(kinds)) => values.edges = Some(kinds.clone()),
            Some(Detail::Blocks(blocks)) => values.blocks = Some(blocks.clone()),
            Some(Detail::Counters(counters)) => match self.component() {
                Some(name) => values.component = Some(name.into()),
                None => values.counters = counters.clone(),
            },
        }
        let Output { in_tree, father, layer, .. } = *self;
        NodeOutput { in_tree, father, children: self.children.clone(), layer, values: None }
            .with_values(values)
    }

    /// The id of the node after which this node's strong component is named.
    pub fn component(&self) -> Option<&str> {
        let Some(Detail::Counters(counters)) = self.detail.as_deref() else { return None };
        counters.first()?.0.strip_prefix(COMPONENT)
    }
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

    fn mark(self) -> EdgeKind {
        match self {
            PortRole::Root => EdgeKind::Incoming,
            PortRole::Designated => EdgeKind::Outgoing,
            PortRole::Blocked => EdgeKind::Backward,
        }
    }
}

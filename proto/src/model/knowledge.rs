//! What a node is told before its first step.

use serde::{Deserialize, Serialize};

use super::Port;
use crate::{Direction, Id, Options};

/// All that a node knows before its first step. It never sees the graph.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Knowledge<'a> {
    /// Its own identity.
    pub id: &'a Id,
    /// Whether it is the start node.
    pub is_root: bool,
    /// Its links, by port.
    pub links: &'a [LocalLink],
    /// The constants that every node is given.
    pub parameters: &'a Parameters,
    /// By port. A link that is left out goes both ways.
    pub directions: &'a [Direction],
    /// Seeds the node's own coins.
    pub seed: u64,
    /// The variant of the algorithm. Its entry fills this in.
    pub(crate) options: Options,
    /// The means to ask a user's program. Its entry fills this in too.
    pub(crate) host: Option<&'a std::rc::Rc<crate::program::Host>>,
}

impl<'a> Knowledge<'a> {
    /// With links that go both ways, and the seed 0.
    pub fn new(id: &'a Id, is_root: bool, links: &'a [LocalLink], parameters: &'a Parameters) -> Self {
        let options = Options::default();
        Knowledge { id, is_root, links, parameters, directions: &[], seed: 0, options, host: None }
    }

    pub(crate) fn degree(&self) -> Port {
        self.links.len() as Port
    }
}

/// One link, as its node knows it.
#[derive(Clone, Debug)]
pub struct LocalLink {
    /// Who is at the other end.
    pub neighbor: Id,
    /// Finite, and the same at both ends.
    pub weight: f64,
}

/// Constants of an algorithm. All nodes of a cluster must agree on them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Parameters {
    /// N, an upper bound on the number of nodes. Only self-stabilizing algorithms are given it.
    pub bound: Option<u32>,
    /// Strip depths, outermost first. Empty: derive them from the counted V.
    pub strips: Vec<u32>,
}

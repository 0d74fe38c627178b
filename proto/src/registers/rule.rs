//! A self-stabilizing algorithm, in the form of its paper: one rule for recomputing a register.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use fastrand::Rng;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::guide::Guide;
use crate::model::{About, EdgeKind, Knowledge, NodeOutput, Port};
use crate::stuck::Stuck;
use crate::trace::Variables;
use crate::wire;

pub(crate) const ONLY_PATHS_CAN_BE_GIVEN: &str = "only a register that holds a path can be given";

/// What a register can hold.
pub(crate) trait Value:
    Clone + Debug + Display + Eq + Hash + Serialize + DeserializeOwned + 'static
{
    /// The size of its encoding.
    fn encoded_len(&self) -> usize {
        wire::encoded_len(self)
    }
}

/// The body of the paper's "do forever" loop. A rule holds only constants, which no fault changes.
pub(crate) trait Rule: Clone + Debug + Eq + Hash + 'static {
    const ABOUT: About;
    const GUIDE: &'static Guide = &Guide::NONE;
    /// The paper's name for the register.
    const REGISTER: &'static str;

    type Value: Value;

    fn new(local: &Knowledge, bound: u32) -> Self;
    /// The value to write, given what was read over each link.
    fn compute(&self, read: &Readings<Self::Value>) -> Self::Value;
    fn output(&self, own: &Self::Value, read: &Readings<Self::Value>) -> NodeOutput;
    /// Any value that the register can hold.
    fn arbitrary(&self, rng: &mut Rng) -> Self::Value;

    /// The value that a user has spelled out.
    fn parse(&self, _text: &str) -> Result<Self::Value, String> {
        Err(ONLY_PATHS_CAN_BE_GIVEN.into())
    }

    /// Shows all of the state but the copies.
    fn show(&self, own: &Self::Value, read: &Readings<Self::Value>, show: &mut Variables) {
        let output = self.output(own, read);
        show.value(Self::REGISTER, own);
        show.port("father", output.father);
        self.draw(own, show);
        if let Some(edges) = &output.values().edges {
            use EdgeKind::{Backward, Forward, Outgoing};
            for (mark, kind) in [("outgoing", Outgoing), ("backward", Backward), ("forward", Forward)] {
                show.links_where(mark, edges.len() as Port, |port| edges[port as usize] == Some(kind));
            }
        }
    }

    /// What to draw of the register.
    fn draw(&self, own: &Self::Value, show: &mut Variables) {
        show.tag(own);
    }

    // The rest is for a rule that also reads its own register, or that can fail, as a user's does.

    /// How often in a row the rule is applied to what it has just written, before the neighbors hear.
    const REPEATS: usize = 0;

    /// The register's first value, if it is not what `compute` makes of no copies.
    fn first(&self) -> Result<Option<Self::Value>, Stuck> {
        Ok(None)
    }

    /// As `compute`.
    fn recompute(&self, _own: &Self::Value, read: &Readings<Self::Value>) -> Result<Self::Value, Stuck> {
        Ok(self.compute(read))
    }

    /// As `arbitrary`.
    fn junk(&self, rng: &mut Rng) -> Result<Self::Value, Stuck> {
        Ok(self.arbitrary(rng))
    }
}

/// What node i reads from its neighbor j.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Reading<V> {
    pub(crate) value: V,
    /// α_j(i): the neighbor's index for this link, which the paper assumes that i knows.
    pub(crate) index: Port,
}

/// By port; `None` until the neighbor is heard, and while its link is down.
pub(crate) type Readings<V> = [Option<Reading<V>>];

/// The copies that a node holds, each with its port.
pub(crate) fn heard<V>(read: &Readings<V>) -> impl Iterator<Item = (Port, &Reading<V>)> + Clone {
    (0..).zip(read).filter_map(|(port, copy)| Some((port, copy.as_ref()?)))
}

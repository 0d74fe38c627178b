//! Collin and Dolev's closing extension: a self-stabilizing leader election under their DFS.
//!
//! - **Model.** Nodes have distinct ids and a bound N on their number. None is special.
//! - **Rule.** A node follows the least id that it hears of within N - 1 hops, by the shortest way,
//!   or else itself. The node that follows itself is the root of the DFS, and each node takes paths
//!   only from neighbors that follow the same leader.
//! - **Invariant.** Nobody holds a dead or invented id at distance 0, so its least distance grows
//!   every round until it reaches N and the id is dropped. The election never reads a path, so it
//!   settles by itself, and from then on this is the rooted algorithm.
//! - **Cost.** O(N) rounds to elect, then the O(dnΔ) of the DFS.
//! - **Departure.** The paper names elections to compose with but gives none. This one is the usual
//!   least id with a distance bound.

use std::fmt;

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::collin_dolev::{PATHS, first_path};
use super::marks::{self, Offer};
use super::path::Path;
use crate::Id;
use crate::guide::{Guide, rule};
use crate::model::{About, Knowledge, Model, NodeOutput, Values};
use crate::registers::{Readings, Rule, Value, heard};
use crate::trace::Variables;

const GUIDE: Guide = Guide {
    idea: "The nodes elect the least id as their root, and build Collin and Dolev's DFS tree from it. An id \
           that belongs to nobody moves ever farther away, until it is dropped.",
    rules: &[rule(
        "write",
        "A node follows the least id within N - 1 links. Among the neighbors that follow the same, it takes \
         the first path in dictionary order.",
    )],
    numbers_links: true,
    base: Some(&PATHS),
    ..Guide::NONE
};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Register {
    leader: Id,
    distance: u32,
    path: Path,
}

impl Value for Register {
    fn encoded_len(&self) -> usize {
        crate::wire::encoded_len(&(&self.leader, self.distance)) + self.path.encoded_len()
    }
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "leader {} at distance {}, {}", self.leader, self.distance, self.path)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ElectedFirstPath {
    id: Id,
    bound: u32,
}

/// The empty id belongs to nobody and beats every real one.
pub(super) fn arbitrary_leader(own: &Id, bound: u32, rng: &mut Rng) -> Id {
    match rng.u8(..3) {
        0 => Id::default(),
        1 => Id::from(rng.usize(..2 * bound as usize)),
        _ => own.clone(),
    }
}

/// The paths of the neighbors that follow this leader.
fn offers<'a>(leader: &'a Id, read: &'a Readings<Register>) -> impl Iterator<Item = Offer<'a>> + Clone {
    let followers = heard(read).filter(move |(_, copy)| copy.value.leader == *leader);
    followers.map(|(port, copy)| Offer { port, path: &copy.value.path, index: copy.index })
}

impl Rule for ElectedFirstPath {
    const ABOUT: About = About {
        name: "rootless-dfs",
        time: "O(N + dnΔ) rounds",
        model: Model::STABILIZING.electing(),
        claims: super::claims::elected,
        ..super::ABOUT
    };
    const GUIDE: &'static Guide = &GUIDE;
    const REGISTER: &'static str = "register";

    type Value = Register;

    fn new(local: &Knowledge, bound: u32) -> Self {
        ElectedFirstPath { id: local.id.clone(), bound }
    }

    fn compute(&self, read: &Readings<Register>) -> Register {
        let ways =
            read.iter().flatten().map(|copy| (&copy.value.leader, copy.value.distance.saturating_add(1)));
        let near = ways.filter(|&(_, distance)| distance < self.bound);
        let (leader, distance) = near.fold((&self.id, 0), Ord::min);
        Register {
            leader: leader.clone(),
            distance,
            path: first_path(*leader == self.id, self.bound, offers(leader, read)),
        }
    }

    fn output(&self, own: &Register, read: &Readings<Register>) -> NodeOutput {
        let output =
            marks::dfs(&own.path, own.leader == self.id, self.bound, read.len(), offers(&own.leader, read));
        let out_of_range = |copy: &Register| copy.leader < own.leader && copy.distance >= self.bound - 1;
        if read.iter().flatten().any(|copy| out_of_range(&copy.value)) {
            return output.with_values(Values::overflowing(self.bound));
        }
        output
    }

    fn draw(&self, own: &Register, show: &mut Variables) {
        show.region(format_args!("leader {}", own.leader));
        show.tag(&own.path);
    }

    fn arbitrary(&self, rng: &mut Rng) -> Register {
        let leader = arbitrary_leader(&self.id, self.bound, rng);
        Register { leader, distance: rng.u32(..=self.bound), path: Path::arbitrary(rng, self.bound) }
    }
}

//! Perlman's spanning tree, which bridges and switches run, as a self-stabilizing rule.
//!
//! - **Model.** Nodes have distinct ids, and know their neighbors' ids, each link's cost, and a bound
//!   N on their number. None is special.
//! - **Rule.** A node takes the least (root, cost to it, neighbor's id) that a neighbor offers, or
//!   else is its own root. That link is its root port. On any other link, the end with the lesser
//!   (root, cost, id) is designated, and the other is blocked.
//! - **Invariant.** News of a root ages by one with each hop, and is dropped at N. So a dead or
//!   invented root is forgotten.
//! - **Cost.** O(N + n) rounds.
//! - **Departures.** This is Perlman's tree and order, without her timers. Age counts hops, bad news
//!   is believed at once, and every port speaks. With no forwarding delay, loops can appear while it
//!   settles. Shared segments and notices of topology changes are left out.

use std::fmt;

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use crate::Id;
use crate::guide::{Guide, Style, TAG, link, rule};
use crate::model::{About, Knowledge, Model, NodeOutput, Port, PortRole, Problem, Values};
use crate::registers::{REGISTERS, Readings, Rule, Value};
use crate::trace::Variables;

const GUIDE: Guide = Guide {
    idea: "Every switch takes the cheapest way to the least id that it hears of. On each link that is left \
           over, the end that is farther from that root blocks its port.",
    rules: &[rule(
        "write",
        "A node takes the least root, then the least cost, then the least neighbor. News that has come N \
         hops is dropped.",
    )],
    terms: &[
        (TAG, "the cost of its way to the root"),
        ("vector", "the root that it believes in, the cost to it, and how many hops the news has come"),
        ("read_vector", "its copy of that neighbor's vector"),
    ],
    links: &[
        link("designated", Style::Dot, "this end forwards frames onto the link"),
        link("blocked", Style::Cross, "one end forwards nothing"),
    ],
    base: Some(&REGISTERS),
    ..Guide::NONE
};

/// What a bridge says in its configuration message.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Vector {
    root: Id,
    cost: u64,
    age: u32,
}

impl Value for Vector {}

impl fmt::Display for Vector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "root {} at cost {}, age {}", self.root, self.cost, self.age)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bridge {
    id: Id,
    bound: u32,
    /// By port: the neighbor, and the link's cost.
    links: Vec<(Id, u64)>,
}

impl Bridge {
    /// The root port, and the vector that it gives. Only news that is younger than `too_old` counts.
    fn best(&self, read: &Readings<Vector>, too_old: u32) -> Option<(Port, Vector)> {
        let heard = (0..).zip(read).zip(&self.links).filter_map(|((port, copy), (neighbor, cost))| {
            let Vector { root, cost: onward, age } = &copy.as_ref()?.value;
            Some((root, onward.saturating_add(*cost), neighbor, age.saturating_add(1), port))
        });
        let (root, cost, _, age, port) =
            heard.filter(|&(root, _, _, age, _)| *root < self.id && age < too_old).min()?;
        Some((port, Vector { root: root.clone(), cost, age }))
    }

    /// By port; `None` where the link is down.
    fn roles(&self, own: &Vector, read: &Readings<Vector>) -> Vec<Option<PortRole>> {
        let root_port = self.best(read, self.bound).map(|(port, _)| port);
        let role = |port: Port, theirs: &Vector, neighbor: &Id| {
            if root_port == Some(port) {
                PortRole::Root
            } else if (&own.root, own.cost, &self.id) < (&theirs.root, theirs.cost, neighbor) {
                PortRole::Designated
            } else {
                PortRole::Blocked
            }
        };
        let ports = (0..).zip(read).zip(&self.links);
        ports
            .map(|((port, copy), (neighbor, _))| copy.as_ref().map(|copy| role(port, &copy.value, neighbor)))
            .collect()
    }
}

impl Rule for Bridge {
    const ABOUT: About = About {
        name: "perlman-stp",
        paper: "Perlman, An algorithm for distributed computation of a spanning tree in an extended LAN, 1985",
        problem: Problem::PortRoles,
        time: "O(N + n) rounds",
        model: Model::STABILIZING.electing(),
        claims: super::claims::elected,
        ..super::ABOUT
    };
    const GUIDE: &'static Guide = &GUIDE;
    const REGISTER: &'static str = "vector";

    type Value = Vector;

    fn new(local: &Knowledge, bound: u32) -> Self {
        let links = local.links.iter().map(|link| (link.neighbor.clone(), link.weight as u64)).collect();
        Bridge { id: local.id.clone(), bound, links }
    }

    fn compute(&self, read: &Readings<Vector>) -> Vector {
        let own_root = || Vector { root: self.id.clone(), cost: 0, age: 0 };
        self.best(read, self.bound).map_or_else(own_root, |(_, vector)| vector)
    }

    fn output(&self, own: &Vector, read: &Readings<Vector>) -> NodeOutput {
        let father = self.best(read, self.bound).map(|(port, _)| port);
        let values = match self.best(read, u32::MAX) {
            Some((_, better)) if better.age >= self.bound => Values::overflowing(self.bound),
            _ => Values { roles: Some(self.roles(own, read)), ..Values::NONE },
        };
        NodeOutput { in_tree: true, father, ..NodeOutput::default() }.with_values(values)
    }

    fn arbitrary(&self, rng: &mut Rng) -> Vector {
        let root = super::rootless::arbitrary_leader(&self.id, self.bound, rng);
        Vector { root, cost: rng.u64(..=4 * u64::from(self.bound)), age: rng.u32(..=self.bound) }
    }

    fn show(&self, own: &Vector, read: &Readings<Vector>, show: &mut Variables) {
        let roles = self.roles(own, read);
        show.value(Self::REGISTER, own);
        show.port("root port", self.best(read, self.bound).map(|(port, _)| port));
        show.region(format_args!("root {}", own.root));
        show.tag(own.cost);
        for role in [PortRole::Designated, PortRole::Blocked] {
            show.links_where(role.name(), roles.len() as Port, |port| roles[port as usize] == Some(role));
        }
    }
}

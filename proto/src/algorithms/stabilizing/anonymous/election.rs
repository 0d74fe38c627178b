//! The register of the randomized election, and the rule that recomputes it.

use std::fmt;
use std::sync::Arc;

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use crate::algorithms::stabilizing;
use crate::algorithms::stabilizing::collin_dolev::{PATHS, first_path};
use crate::algorithms::stabilizing::marks::{self, Offer};
use crate::algorithms::stabilizing::path::Path;
use crate::guide::{Guide, rule};
use crate::model::claims::claims;
use crate::model::{About, Knowledge, Model, NodeOutput, Outbox, Port, Values};
use crate::registers::{Reading, Readings, Rule, Value, heard};
use crate::stuck::Stuck;
use crate::trace::Variables;

const GUIDE: Guide = Guide {
    idea: "Nodes without ids draw random names, elect the least, and build Collin and Dolev's DFS tree from it. \
           The leader sends waves for ever, in case another has the same name.",
    rules: &[
        rule(
            "write",
            "A node follows the least name within N - 1 links, takes the first path from it, and passes its \
             wave on. It reports a clash if a neighbor carries the wave of another leader.",
        ),
        rule("wave", "The last wave has come back, so the leader sends another, with a new random stamp."),
        rule("redraw", "The wave met another leader's. The coin says to draw a new name.").event("new name"),
    ],
    numbers_links: true,
    base: Some(&PATHS),
    ..Guide::NONE
};

/// A leader sits out one tick in so many. The links then fall quiet now and then, even if a wave takes
/// exactly as long as a tick, and the simulator can look at the network.
const TICKS_PER_PAUSE: u8 = 8;

/// A fault draws names and stamps from so few values that it often makes two leaders alike.
const FAULTY_VALUES: u32 = 3;

/// Two random numbers. The next stamp begins with the second, so neighbors can see that they are one
/// wave apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Stamp {
    old: u32,
    new: u32,
}

impl Stamp {
    fn is_near(self, other: Stamp) -> bool {
        self == other || self.new == other.old || self.old == other.new
    }
}

/// What a node's subtree has found in the present wave.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Verdict {
    Wait,
    Clear,
    Clash,
}

/// The part of a register that stays the same once it has settled.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Place {
    name: u32,
    leader: u32,
    distance: u32,
    /// The link toward the leader; `None` at the leader itself.
    up: Option<Port>,
    path: Path,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Register {
    place: Place,
    stamp: Stamp,
    /// By port: the stamp that was last read there. Without it a slow link would look like a rival.
    echo: Arc<[Stamp]>,
    verdict: Verdict,
}

impl Register {
    pub(super) fn place(&self) -> Place {
        self.place.clone()
    }

    pub(super) fn wave(&self) -> (Stamp, Verdict) {
        (self.stamp, self.verdict)
    }

    /// What a leader writes on a tick. It keeps its name after half of the clashes, and so outlives a false alarm.
    pub(super) fn next_wave<M>(&self, coins: &mut Rng, notes: &mut Outbox<M>) -> Option<Register> {
        if self.place.up.is_some() || self.verdict == Verdict::Wait || coins.u8(..TICKS_PER_PAUSE) == 0 {
            return None;
        }
        notes.rule("wave");
        let stamp = Stamp { old: self.stamp.new, new: coins.u32(..) };
        let mut next = Register { stamp, verdict: Verdict::Wait, ..self.clone() };
        if self.verdict == Verdict::Clash && coins.bool() {
            notes.rule("redraw");
            next.place.name = coins.u32(..);
        }
        Some(next)
    }
}

impl Value for Register {}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Place { leader, distance, path, .. } = &self.place;
        let verdict = ["waiting", "clear", "clash"][self.verdict as usize];
        write!(f, "leader {leader:x} at distance {distance}, {path}, wave {:x} {verdict}", self.stamp.new)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Election {
    first_name: u32,
    bound: u32,
}

/// The paths of the neighbors that follow this leader.
fn offers(leader: u32, read: &Readings<Register>) -> impl Iterator<Item = Offer<'_>> + Clone {
    let followers = heard(read).filter(move |(_, copy)| copy.value.place.leader == leader);
    followers.map(|(port, copy)| Offer { port, path: &copy.value.place.path, index: copy.index })
}

/// Whether `high` would follow the leader of its neighbor `low`, if N were larger.
fn is_out_of_range(low: &Place, high: &Place, bound: u32) -> bool {
    low.leader < high.leader && low.distance >= bound - 1
}

/// It does not wait for a neighbor that N keeps apart, so that a bound that is too small can be reported.
fn verdict(own: &Place, stamp: Stamp, bound: u32, read: &Readings<Register>) -> Verdict {
    let leader = own.leader;
    let mut found = Verdict::Clear;
    for (_, Reading { value: theirs, index }) in heard(read) {
        if is_out_of_range(own, &theirs.place, bound) || is_out_of_range(&theirs.place, own, bound) {
            continue;
        }
        let is_child = theirs.place.up == Some(*index);
        let has_seen_wave = theirs.place.leader == leader && theirs.echo.get(*index as usize) == Some(&stamp);
        if !has_seen_wave || is_child && (theirs.stamp != stamp || theirs.verdict == Verdict::Wait) {
            return Verdict::Wait;
        }
        if is_child && theirs.verdict == Verdict::Clash || !theirs.stamp.is_near(stamp) {
            found = Verdict::Clash;
        }
    }
    found
}

impl Election {
    fn register(&self, name: u32, own_stamp: Stamp, read: &Readings<Register>) -> Register {
        let ways = heard(read).map(|(port, copy)| {
            (copy.value.place.leader, copy.value.place.distance.saturating_add(1), Some(port))
        });
        let (leader, distance, up) = ways.filter(|way| way.1 < self.bound).fold((name, 0, None), Ord::min);
        let path = first_path(up.is_none(), self.bound, offers(leader, read));
        let echo: Arc<[_]> =
            read.iter().map(|copy| copy.as_ref().map_or(Stamp::default(), |copy| copy.value.stamp)).collect();
        let stamp = up.map_or(own_stamp, |up| echo[up as usize]);
        let place = Place { name, leader, distance, up, path };
        Register { verdict: verdict(&place, stamp, self.bound, read), place, stamp, echo }
    }
}

impl Rule for Election {
    /// After a fault the time depends on the coins, so only a clean start has a claim.
    const ABOUT: About = About {
        name: "anonymous-dfs",
        time: "finite, with probability 1",
        model: Model::STABILIZING.electing(),
        claims: |run| {
            claims([stabilizing::claims::clean_election(run).filter(|_| run.recovery_bound.is_none())])
        },
        ..stabilizing::ABOUT
    };
    const GUIDE: &'static Guide = &GUIDE;
    const REGISTER: &'static str = "register";

    type Value = Register;

    fn new(local: &Knowledge, bound: u32) -> Self {
        Election { first_name: Rng::with_seed(local.seed).u32(..), bound }
    }

    fn compute(&self, read: &Readings<Register>) -> Register {
        self.register(self.first_name, Stamp::default(), read)
    }

    fn recompute(&self, own: &Register, read: &Readings<Register>) -> Result<Register, Stuck> {
        Ok(self.register(own.place.name, own.stamp, read))
    }

    fn output(&self, Register { place: own, .. }: &Register, read: &Readings<Register>) -> NodeOutput {
        let output =
            marks::dfs(&own.path, own.up.is_none(), self.bound, read.len(), offers(own.leader, read));
        if heard(read).any(|(_, copy)| is_out_of_range(&copy.value.place, own, self.bound)) {
            return output.with_values(Values::overflowing(self.bound));
        }
        output
    }

    fn draw(&self, own: &Register, show: &mut Variables) {
        show.value("name", format_args!("{:x}", own.place.name));
        show.region(format_args!("leader {:x}", own.place.leader));
        show.tag(&own.place.path);
    }

    fn arbitrary(&self, rng: &mut Rng) -> Register {
        let stamp = |rng: &mut Rng| Stamp { old: rng.u32(..FAULTY_VALUES), new: rng.u32(..FAULTY_VALUES) };
        let place = Place {
            name: rng.u32(1..=FAULTY_VALUES),
            leader: rng.u32(..=FAULTY_VALUES),
            distance: rng.u32(..=self.bound),
            up: rng.bool().then(|| rng.u32(..4)),
            path: Path::arbitrary(rng, self.bound),
        };
        let verdict = [Verdict::Wait, Verdict::Clear, Verdict::Clash][usize::from(rng.u8(..3))];
        Register { place, stamp: stamp(rng), echo: (0..rng.u8(..5)).map(|_| stamp(rng)).collect(), verdict }
    }
}

//! The facts of a run as they were released, with some of them among the counters.

use crate::model::{self, Claim, Machine, Problem};
use crate::{Entry, Tally};

/// What was measured of a run, and of the root's component.
#[derive(Clone, Debug, Default)]
#[deprecated(note = "use `model::Facts`")]
pub struct Facts {
    /// Nodes.
    pub n: u64,
    /// Links.
    pub m: u64,
    /// ℓ: the tree's leaves, the root excepted.
    pub leaves: u64,
    /// n1: nodes of degree one, the root excepted.
    pub ends: u64,
    /// d: the distance from the root to the farthest node.
    pub depth: u64,
    /// Δ: the largest degree.
    pub max_degree: u64,
    /// The messages sent.
    pub messages: Tally,
    /// The time taken, if every message took one unit.
    pub unit_time: Option<u64>,
    /// The nodes' counters, combined, and the [`Figure`]s that are known.
    pub counters: Vec<(String, u64)>,
}

/// A quantity that only some formulas use, or that only some runs measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[deprecated(note = "use the fields of `model::Facts`")]
pub enum Figure {
    /// The time in the papers' measure: the longest that the same order of deliveries can take if no
    /// delay exceeds one unit.
    Rounds,
    /// N, if the run began with a fault or in a given state. It is absent after a clean start.
    RecoveryBound,
    /// 1 if nodes read each other's registers directly.
    SharedRegisters,
    /// The parameter of synchronizer γ.
    K,
    /// P: the last pulse of a synchronous BFS. It is 2d, or 2d + 1 if a link lies inside layer d.
    LastPulse,
    /// The sum over all nodes of the degree times the layer.
    DegreesByLayer,
    /// s: how many searches a directed DFS began.
    Searches,
    /// c: the strong components.
    Components,
    /// H: the sum of the heights of their subtrees.
    ComponentHeights,
    /// The bytes of the longest id.
    LongestId,
    /// The bytes of the largest message.
    LargestMessage,
    /// The bytes of the largest register, once the network has settled.
    LargestRegister,
}

impl Figure {
    fn name(self) -> &'static str {
        match self {
            Figure::Rounds => "(rounds)",
            Figure::RecoveryBound => "(N)",
            Figure::SharedRegisters => "(shared)",
            Figure::K => "(k)",
            Figure::LastPulse => "(P)",
            Figure::DegreesByLayer => "(degrees by layer)",
            Figure::Searches => "(s)",
            Figure::Components => "(c)",
            Figure::ComponentHeights => "(H)",
            Figure::LongestId => "(id)",
            Figure::LargestMessage => "(message)",
            Figure::LargestRegister => "(register)",
        }
    }
}

impl Facts {
    /// Makes a figure known.
    pub fn set(&mut self, figure: Figure, value: u64) {
        self.counters.push((figure.name().into(), value));
    }

    /// Of two, the later counts.
    fn figure(&self, figure: Figure) -> Option<u64> {
        self.counters.iter().rfind(|(name, _)| name == figure.name()).map(|&(_, value)| value)
    }

    fn converted(&self) -> model::Facts {
        let mut facts = model::Facts {
            n: self.n,
            m: self.m,
            leaves: self.leaves,
            ends: self.ends,
            depth: self.depth,
            max_degree: self.max_degree,
            last_pulse: self.figure(Figure::LastPulse).unwrap_or(2 * self.depth + 1),
            degrees_by_layer: self.figure(Figure::DegreesByLayer).unwrap_or(0),
            longest_id: self.figure(Figure::LongestId).unwrap_or(crate::limits::ID_BYTES as u64),
            searches: self.figure(Figure::Searches).unwrap_or(0),
            components: self.figure(Figure::Components).unwrap_or(0),
            component_heights: self.figure(Figure::ComponentHeights).unwrap_or(0),
            messages: self.messages.clone(),
            counters: self.counters.iter().rev().cloned().collect(),
            recovery_bound: self.figure(Figure::RecoveryBound),
            unit_time: self.unit_time,
            rounds: self.figure(Figure::Rounds),
            largest_message: self.figure(Figure::LargestMessage),
            largest_register: self.figure(Figure::LargestRegister),
            ..model::Facts::default()
        };
        facts.options.k = self.figure(Figure::K).map(|k| k as u32);
        facts.options.shared_registers = self.figure(Figure::SharedRegisters).is_some();
        facts
    }
}

/// An algorithm's claims against such facts. As released, those that lack a figure or a counter are left out.
pub(crate) fn claims<M: Machine>(facts: &Facts) -> Vec<Claim> {
    claims_of(&M::ABOUT, facts)
}

fn claims_of(about: &model::About, facts: &Facts) -> Vec<Claim> {
    if about.problem == Problem::StrongComponents && facts.figure(Figure::Searches).is_none() {
        return Vec::new();
    }
    let mut claims = (about.claims)(&facts.converted());
    claims.retain(|claim| claim.what != Claim::COUNTERS);
    claims
}

impl Entry {
    /// Holds the formulas of this variant against a run.
    #[deprecated(note = "use `Entry::check_claims`")]
    pub fn claims(&self, mut facts: Facts) -> Vec<Claim> {
        if let Some(k) = self.options().k {
            facts.set(Figure::K, k.into());
        }
        if self.options().shared_registers {
            facts.set(Figure::SharedRegisters, 1);
        }
        claims_of(self.about(), &facts)
    }
}

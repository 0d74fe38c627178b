//! All that decides the order in which a simulated network delivers.

use std::str::FromStr;

use super::Schedule;

/// What chooses the next delivery.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheduler {
    /// Delays, or one of the two simple adversaries.
    Basic(Schedule),
    /// Each direction of a link has a priority, and the best that holds a message delivers. At two
    /// random steps the one that delivers drops to last. After Burckhardt, Kothari, Musuvathi and
    /// Nagarakatte, *A randomized scheduler with probabilistic guarantees of finding bugs*, 2010.
    Pct,
    /// The link that filled last delivers next. Priorities order those that one step fills.
    Stack,
    /// The same, but a link waits for as long as its messages would not make their receiver send
    /// or change its output.
    LoudFirst,
    /// [`Scheduling::script`], and then the oldest message first.
    Script,
}

impl Default for Scheduler {
    fn default() -> Self {
        Scheduler::Basic(Schedule::default())
    }
}

impl Scheduler {
    /// Those that a user can ask for by name.
    pub fn named() -> impl Iterator<Item = Scheduler> {
        let adversaries = [Scheduler::Pct, Scheduler::Stack, Scheduler::LoudFirst];
        Schedule::ALL.into_iter().map(Scheduler::Basic).chain(adversaries)
    }

    /// Its name on the command line and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Scheduler::Basic(schedule) => schedule.name(),
            Scheduler::Pct => "pct",
            Scheduler::Stack => "stack",
            Scheduler::LoudFirst => "loud-first",
            Scheduler::Script => "saved",
        }
    }

    /// Whether it gives each message a delay. The others choose only an order.
    pub fn has_delays(self) -> bool {
        use Schedule::{HeavyTail, Random, SlowLink, Unit};
        matches!(self, Scheduler::Basic(Unit | Random | HeavyTail | SlowLink))
    }
}

impl FromStr for Scheduler {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let names = || Scheduler::named().map(Scheduler::name).collect::<Vec<_>>().join(", ");
        let found = Scheduler::named().find(|known| known.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| format!("choose from {}", names()))
    }
}

/// One arrival of a message. Nodes are given by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delivery {
    /// The sender.
    pub from: u32,
    /// The receiver.
    pub to: u32,
    /// How many older messages on that link it passes: none, unless links are unordered.
    pub overtakes: u32,
}

/// A scheduler with its settings.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scheduling {
    /// What chooses.
    pub scheduler: Scheduler,
    /// Whether a link may deliver in any order.
    pub unordered: bool,
    /// Links, by their index in the graph, whose every message takes so many time units.
    /// Only for a scheduler that has delays.
    pub delays: Vec<(usize, f64)>,
    /// Two for each link, one for each direction. If empty, they are drawn from the seed.
    pub priorities: Vec<u32>,
    /// For [`Scheduler::Script`]. An entry whose link is gone or empty is skipped, so any script is
    /// a legal run of any algorithm on any graph.
    pub script: Vec<Delivery>,
    /// A loop to follow after the script. It is followed again for as long as each turn delivers the oldest
    /// message, so it cannot make a run unfair.
    pub repeat: Vec<Delivery>,
    /// Whether to keep the deliveries that are chosen, as a script that repeats the run.
    pub keeps_script: bool,
    /// Whether the run waits where its script ends. See [`Observed::waiting`](super::Observed::waiting).
    pub waits: bool,
}

impl From<Scheduler> for Scheduling {
    fn from(scheduler: Scheduler) -> Self {
        Scheduling { scheduler, ..Scheduling::default() }
    }
}

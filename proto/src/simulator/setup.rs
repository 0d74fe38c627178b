//! All but the graph and the algorithm that decides a simulated run.

use std::str::FromStr;

use crate::model::{Action, Parameters};

/// What chooses the next message to arrive. The first four give each message a delay, and the others
/// choose only an order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Schedule {
    /// Every message takes one unit: the papers' measure of time.
    #[default]
    Unit,
    /// Each takes a uniformly random time of up to one unit.
    Random,
    /// Most take about one unit, and a few up to a hundred.
    HeavyTail,
    /// One random link takes a hundred units; the others take one.
    SlowLink,
    /// Of the links that carry messages, the one that filled last delivers next.
    NewestFirst,
    /// The links of a quarter of the nodes are held until nothing else can move, and are then
    /// released one at a time, in random order.
    Stall,
    /// Each direction of a link has a priority, and the best that holds a message delivers. At two
    /// random steps the one that delivers drops to last. After Burckhardt, Kothari, Musuvathi and
    /// Nagarakatte, *A randomized scheduler with probabilistic guarantees of finding bugs*, 2010.
    Pct,
    /// As `NewestFirst`, but priorities order the links that one step fills.
    Stack,
    /// The same, but a link waits for as long as its messages would not make their receiver send
    /// or change its output.
    LoudFirst,
    /// [`Setup::script`], and then the oldest message first.
    Script,
}

impl Schedule {
    /// Those that a user can ask for by name.
    pub const NAMED: &[Schedule] = &[
        Schedule::Unit,
        Schedule::Random,
        Schedule::HeavyTail,
        Schedule::SlowLink,
        Schedule::NewestFirst,
        Schedule::Stall,
        Schedule::Pct,
        Schedule::Stack,
        Schedule::LoudFirst,
    ];

    /// Its name on the command line and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Schedule::Unit => "unit",
            Schedule::Random => "random",
            Schedule::HeavyTail => "heavy-tail",
            Schedule::SlowLink => "slow-link",
            Schedule::NewestFirst => "newest-first",
            Schedule::Stall => "stall",
            Schedule::Pct => "pct",
            Schedule::Stack => "stack",
            Schedule::LoudFirst => "loud-first",
            Schedule::Script => "saved",
        }
    }

    /// What it does, in one line of help.
    pub fn summary(self) -> &'static str {
        match self {
            Schedule::Unit => "Every message takes one unit",
            Schedule::Random => "Each takes a random time of up to one unit",
            Schedule::HeavyTail => "Most take about one unit, and a few up to 100",
            Schedule::SlowLink => "One random link takes 100 units",
            Schedule::NewestFirst => "The link that filled last delivers next",
            Schedule::Stall => "The links of some nodes wait until nothing else can move",
            Schedule::Pct => "Links have random priorities, and two of them drop to last",
            Schedule::Stack => "As newest-first, with a random order among links that fill together",
            Schedule::LoudFirst => "A message waits until it would make its receiver act",
            Schedule::Script => "A saved order, and then the oldest message first",
        }
    }

    /// Whether it gives each message a delay.
    pub fn has_delays(self) -> bool {
        matches!(self, Schedule::Unit | Schedule::Random | Schedule::HeavyTail | Schedule::SlowLink)
    }

    /// Whether it follows [`Setup::priorities`].
    pub(super) fn has_priorities(self) -> bool {
        matches!(self, Schedule::Pct | Schedule::Stack | Schedule::LoudFirst)
    }

    /// Whether a run that ends is timed in the papers' measure, and not by a clock.
    pub(crate) fn counts_rounds(self) -> bool {
        self.has_priorities() || self == Schedule::Script
    }
}

impl FromStr for Schedule {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Schedule::NAMED.iter().find(|schedule| schedule.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| {
            let names: Vec<_> = Schedule::NAMED.iter().map(|schedule| schedule.name()).collect();
            format!("choose from {}", names.join(", "))
        })
    }
}

/// All but the graph and the algorithm that decides a simulated run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Setup {
    /// The start node.
    pub root: usize,
    /// The algorithm's constants.
    pub parameters: Parameters,
    /// Seeds the delays, the coins and the scrambles.
    pub seed: u64,
    /// Whether to keep every step for [`Simulator::take_steps`](super::Simulator::take_steps).
    pub record: bool,

    /// What chooses.
    pub schedule: Schedule,
    /// Whether a link may deliver in any order.
    pub unordered: bool,
    /// Links, by their index in the graph, whose every message takes so many time units.
    /// Only for a schedule that has delays.
    pub delays: Vec<(usize, f64)>,
    /// Two for each link, one for each direction. If empty, they are drawn from the seed.
    pub priorities: Vec<u32>,
    /// For [`Schedule::Script`]. An action that is not possible in its turn is skipped, so any script is
    /// a legal run of any algorithm on any graph. Its faults are the caller's to apply, each at rest.
    pub script: Vec<Action>,
    /// A loop to follow after the script. It is followed again for as long as each turn delivers the oldest
    /// message, so it cannot make a run unfair.
    pub repeat: Vec<Action>,
    /// Whether to keep the actions that are taken, as a script that repeats the run.
    pub keeps_script: bool,
    /// Whether the run waits where its script ends. See [`Simulator::choices`](super::Simulator::choices).
    pub waits: bool,
}

impl Setup {
    /// Unit delays, on links that keep their order.
    pub fn new(root: usize, parameters: Parameters, seed: u64) -> Setup {
        Setup { root, parameters, seed, ..Setup::default() }
    }
}

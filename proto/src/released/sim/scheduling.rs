//! The schedules and their settings, as they were released.

use std::str::FromStr;

use super::Delivery;
use crate::model::{Action, Parameters};
use crate::simulator;

/// How long messages take. [`Scheduler`] has these and more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[deprecated(note = "use `simulator::Schedule`")]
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
}

impl Schedule {
    /// Every schedule.
    pub const ALL: [Schedule; 6] = [
        Schedule::Unit,
        Schedule::Random,
        Schedule::HeavyTail,
        Schedule::SlowLink,
        Schedule::NewestFirst,
        Schedule::Stall,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Schedule::Unit => "unit",
            Schedule::Random => "random",
            Schedule::HeavyTail => "heavy-tail",
            Schedule::SlowLink => "slow-link",
            Schedule::NewestFirst => "newest-first",
            Schedule::Stall => "stall",
        }
    }
}

impl FromStr for Schedule {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Schedule::ALL.into_iter().find(|schedule| schedule.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| format!("choose from {}", Schedule::ALL.map(Schedule::name).join(", ")))
    }
}

/// What chooses the next delivery.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[deprecated(note = "use `simulator::Schedule`")]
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

/// Everything but the graph and the algorithm that decides a simulated run.
#[derive(Clone, Debug, Default)]
#[deprecated(note = "use `simulator::Setup`")]
pub struct Setup {
    /// The start node.
    pub root: usize,
    /// The algorithm's constants.
    pub parameters: Parameters,
    /// The delays.
    pub schedule: Schedule,
    /// Seeds the delays and the scrambles.
    pub seed: u64,
    /// Whether to keep every step for [`Simulation::take_steps`](super::Simulation::take_steps).
    pub record: bool,
}

/// A scheduler with its settings.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
#[deprecated(note = "use `simulator::Setup`")]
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

impl Setup {
    pub(crate) fn converted(&self) -> simulator::Setup {
        let mut setup = simulator::Setup::new(self.root, self.parameters.clone(), self.seed);
        setup.record = self.record;
        setup
    }
}

impl Scheduling {
    /// That setup, under this scheduling.
    pub(super) fn applied_to(self, setup: simulator::Setup) -> simulator::Setup {
        let name = self.scheduler.name();
        let schedule = simulator::Schedule::NAMED.iter().copied().find(|schedule| schedule.name() == name);
        simulator::Setup {
            schedule: schedule.unwrap_or(simulator::Schedule::Script),
            unordered: self.unordered,
            delays: self.delays,
            priorities: self.priorities,
            script: self.script.into_iter().map(Action::Deliver).collect(),
            keeps_script: self.keeps_script,
            waits: self.waits,
            ..setup
        }
    }
}

//! The simulator, as it was released. [`crate::simulator`] replaces it.

mod scheduling;

pub use scheduling::{Schedule, Scheduler, Scheduling, Setup};

use crate::model::Action;
pub use crate::model::Delivery;
pub use crate::simulator::Cost;
use crate::simulator::{self, Simulator};
pub use crate::stuck::{Severity, Stuck};
use crate::trace::Step;
use crate::{Entry, Fault, Graph, Output};

/// A simulated network.
#[deprecated(note = "use `simulator::Simulator`")]
pub trait Simulation {
    /// Delivers up to so many messages, and returns the cost since the last rest if the network
    /// comes to rest. Then nothing is in flight, and either the root has terminated or every copy
    /// of a register equals its source.
    fn advance(&mut self, messages: u64) -> Result<Option<Cost>, Stuck>;

    /// Applies a fault to a self-stabilizing network that is at rest or has not begun.
    fn apply(&mut self, fault: Fault);

    /// What each node knows; the default for one that is down.
    fn outputs(&self) -> Vec<Output>;

    /// The clock, in time units.
    fn now(&self) -> f64;

    /// The steps recorded since the last call, with their nodes, in the order that they happened.
    fn take_steps(&mut self) -> Vec<(usize, Step)>;

    /// Changes [`Setup::record`] from now on.
    fn set_recording(&mut self, on: bool);
}

/// A simulated network, with what is known of its run so far.
#[deprecated(note = "use `simulator::Simulator`")]
pub trait Observed: Simulation {
    /// That knowledge.
    fn history(&self) -> History<'_>;

    /// How many nodes believe that they are in the tree.
    fn nodes_in_tree(&self) -> usize;

    /// The bytes of the largest register of a self-stabilizing algorithm.
    fn largest_register(&self) -> usize;

    /// Gives a node of a self-stabilizing network that has not begun the register that this text spells.
    fn set_register(&mut self, node: usize, text: &str) -> Result<(), String>;

    /// For each step recorded since the last call whose message overtook others on its link: the
    /// step's stamp, and how many it passed.
    fn take_overtakings(&mut self) -> Vec<(u64, usize)>;

    /// The messages in flight, oldest first, if the run [waits](Scheduling::waits) for a choice among
    /// them. Otherwise none.
    fn waiting(&self) -> Vec<Delivery>;

    /// Has another scheduler, or a further script, go on from where the run waits.
    fn reschedule(&mut self, scheduling: Scheduling);
}

/// What a run has been, beyond its outputs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[deprecated(note = "use `simulator::History`")]
pub struct History<'a> {
    /// How many messages have arrived.
    pub deliveries: u64,
    /// How many were sent since the network was last at rest.
    pub messages: u64,
    /// The deliveries that were chosen, if [`Scheduling::keeps_script`] asked for them.
    pub script: &'a [Delivery],
    /// Whether this is the very run that unit delays give.
    pub has_unit_delays: bool,
    /// The time of the last [`Cost`] in the papers' measure: the longest that the same order of
    /// deliveries can take if no delay exceeds one unit.
    pub rounds: u64,
    /// The bytes of the largest message of the last [`Cost`].
    pub largest_message: usize,
    /// After how many deliveries the root terminated.
    pub terminated_after: Option<u64>,
    /// The outputs that have changed since then, in order.
    pub late_changes: &'a [Change],
}

/// A step that changed a node's output.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[deprecated(note = "use `simulator::History`")]
pub struct Change {
    /// The number of the delivery, from 1.
    pub delivery: u64,
    /// The receiver.
    pub node: usize,
    /// Its output until then.
    pub before: Output,
}

impl Entry {
    /// A whole network in the simulator. The parameters must have passed [`Entry::check`].
    #[deprecated(note = "use `Entry::simulate`")]
    pub fn simulation<'g>(&self, graph: &'g Graph, setup: Setup) -> Box<dyn Simulation + 'g> {
        let scheduling = Scheduler::Basic(setup.schedule).into();
        self.scheduled(graph, setup, scheduling)
    }

    /// The same under any scheduler, which takes the place of [`Setup::schedule`].
    #[deprecated(note = "use `Entry::simulate`")]
    pub fn scheduled<'g>(
        &self,
        graph: &'g Graph,
        setup: Setup,
        scheduling: Scheduling,
    ) -> Box<dyn Observed + 'g> {
        Box::new(Adapter {
            simulator: self.simulate(graph, scheduling.applied_to(setup.converted())),
            copied_actions: 0,
            script: Vec::new(),
            late_changes: Vec::new(),
            steps: Vec::new(),
            overtakings: Vec::new(),
        })
    }
}

pub(super) fn deliveries(actions: &[Action]) -> Vec<Delivery> {
    actions.iter().filter_map(|action| action.delivery()).collect()
}

/// It keeps what the released traits lend out, in its released form.
struct Adapter<'g> {
    simulator: Simulator<'g>,
    copied_actions: usize,
    script: Vec<Delivery>,
    late_changes: Vec<Change>,
    steps: Vec<(usize, Step)>,
    overtakings: Vec<(u64, usize)>,
}

impl Adapter<'_> {
    fn catch_up(&mut self) {
        let history = self.simulator.history();
        self.script.extend(deliveries(&history.script[self.copied_actions..]));
        self.copied_actions = history.script.len();
        for change in &history.late_changes[self.late_changes.len()..] {
            let before = change.before.clone().into();
            self.late_changes.push(Change { delivery: change.delivery, node: change.node, before });
        }
        for (node, step) in self.simulator.take_steps() {
            if step.overtakes > 0 {
                self.overtakings.push((step.stamp, step.overtakes));
            }
            self.steps.push((node, step.into()));
        }
    }
}

impl Simulation for Adapter<'_> {
    fn advance(&mut self, messages: u64) -> Result<Option<Cost>, Stuck> {
        let advanced = self.simulator.advance(messages);
        self.catch_up();
        advanced
    }

    fn apply(&mut self, fault: Fault) {
        self.simulator.apply(fault);
        self.catch_up();
    }

    fn outputs(&self) -> Vec<Output> {
        self.simulator.outputs().into_iter().map(Output::from).collect()
    }

    fn now(&self) -> f64 {
        self.simulator.now()
    }

    fn take_steps(&mut self) -> Vec<(usize, Step)> {
        std::mem::take(&mut self.steps)
    }

    fn set_recording(&mut self, on: bool) {
        self.simulator.set_recording(on);
    }
}

impl Observed for Adapter<'_> {
    fn history(&self) -> History<'_> {
        let history = self.simulator.history();
        History {
            deliveries: history.deliveries,
            messages: history.messages,
            script: &self.script,
            has_unit_delays: history.has_unit_delays,
            rounds: history.rounds,
            largest_message: history.largest_message,
            terminated_after: history.terminated_after,
            late_changes: &self.late_changes,
        }
    }

    fn nodes_in_tree(&self) -> usize {
        self.simulator.nodes_in_tree()
    }

    fn largest_register(&self) -> usize {
        self.simulator.largest_register()
    }

    fn set_register(&mut self, node: usize, text: &str) -> Result<(), String> {
        self.simulator.set_register(node, text)
    }

    fn take_overtakings(&mut self) -> Vec<(u64, usize)> {
        std::mem::take(&mut self.overtakings)
    }

    fn waiting(&self) -> Vec<Delivery> {
        deliveries(&self.simulator.choices())
    }

    fn reschedule(&mut self, scheduling: Scheduling) {
        self.simulator.reschedule(scheduling.applied_to(simulator::Setup::default()));
    }
}

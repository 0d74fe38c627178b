//! What to run: a topology, an algorithm and its constants, and in the simulator a schedule.

mod algorithm;
mod schedule;

pub use algorithm::{Algorithm, Command, options};
use anyhow::{Result, ensure};
pub use schedule::{Named, Simulated};
use spanlab_formats::topology::Topology;
use spanlab_proto::simulator::{Schedule, Setup};
use spanlab_proto::{Entry, Parameters};

pub struct Job {
    pub topology: Topology,
    pub entry: &'static Entry,
    pub parameters: Parameters,
    /// What those two come from.
    pub algorithm: Algorithm,
    /// `None` on real nodes.
    pub simulated: Option<Simulated>,
}

impl Job {
    /// On real nodes.
    pub fn new(topology: Topology, algorithm: &Algorithm) -> Job {
        let parameters = algorithm.parameters_for(topology.graph.node_count());
        Job { topology, entry: algorithm.entry, parameters, algorithm: algorithm.clone(), simulated: None }
    }

    /// Refuses shared registers, for a caller that needs messages.
    pub fn ensure_sends_messages(&self) -> Result<()> {
        ensure!(
            !self.entry.options().shared_registers,
            "--shared-registers is for `run`, `up`, `explore` and `compare` in the simulator; add --backend sim"
        );
        Ok(())
    }

    /// After so many messages the run is given up. Our own algorithms need no limit, unless links
    /// reorder, a saved failure is repeated, or a rule is run as it was printed.
    pub fn message_limit(&self) -> Option<u64> {
        let setup = self.simulated.as_ref().map(|simulated| &simulated.setup);
        let may_loop = self.entry.program().is_some()
            || self.algorithm.max_messages.is_some()
            || self.entry.options().as_printed
            || setup.is_some_and(|setup| setup.unordered || setup.schedule == Schedule::Script);
        may_loop.then(|| self.algorithm.message_limit(&self.topology.graph))
    }

    /// What the simulator needs to make this run. A job for real nodes gets unit delays.
    pub fn setup(&self) -> Setup {
        let mut setup = self.simulated.as_ref().map(|simulated| simulated.setup.clone()).unwrap_or_default();
        setup.root = self.topology.root;
        setup.parameters = self.parameters.clone();
        setup
    }

    /// The schedule and the seed, in the simulator.
    pub fn schedule(&self) -> Option<Named<'_>> {
        self.simulated.as_ref().map(|simulated| simulated.named(&self.topology.graph))
    }
}

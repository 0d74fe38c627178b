//! Between a run that was found, its file, and a job that repeats it.

use spanlab_formats::topology::Topology;
use spanlab_proto::Fault;
use spanlab_proto::simulator::Setup;

use crate::explore::{Explorer, Run};
use crate::job::{Algorithm, Job, Simulated, options};
use crate::saved::SavedRun;

/// A job that follows a script, and the faults that it takes.
pub struct Replay {
    pub job: Job,
    pub faults: Vec<Fault>,
}

impl Replay {
    /// Of a run on this topology, whose faults are those in the setup's script.
    pub fn new(topology: Topology, algorithm: &Algorithm, setup: Setup) -> Replay {
        let faults = setup.script.iter().filter_map(|action| action.fault()).collect();
        let simulated = Some(Simulated { setup, registers: Vec::new() });
        Replay { job: Job { simulated, ..Job::new(topology, algorithm) }, faults }
    }

    pub fn setup(&self) -> &Setup {
        &self.job.simulated.as_ref().expect("it was made with one").setup
    }

    pub fn setup_mut(&mut self) -> &mut Setup {
        &mut self.job.simulated.as_mut().expect("it was made with one").setup
    }

    /// If the run is on the graph that the user gave, that keeps its labels and places.
    pub fn of(explorer: &Explorer, run: Run, given: Option<&Topology>) -> Replay {
        let Run { case, repeat, schedule, seed } = run;
        let topology = match given {
            Some(given) if given.graph == case.graph => given.clone(),
            _ => Topology::bare("the shrunk graph".into(), "search", case.graph, case.root),
        };
        let mut setup = Setup::default();
        setup.schedule = schedule;
        setup.seed = seed;
        setup.unordered = explorer.unordered;
        setup.script = case.actions;
        setup.repeat = repeat;
        Replay::new(topology, &explorer.algorithm, setup)
    }

    pub fn saved(&self) -> SavedRun {
        let Job { topology, entry, algorithm, .. } = &self.job;
        let mut saved = SavedRun::new(&topology.graph, topology.root, self.setup());
        saved.algorithm = Some(entry.name().into());
        saved.options = options(entry);
        saved.max_messages = algorithm.max_messages;
        saved.bound = algorithm.parameters.bound;
        saved.strips = algorithm.parameters.strips.clone();
        if let Some(program) = entry.program() {
            saved.tree = Some(entry.about().problem.tree());
            saved.quiescent = program.options().quiescent;
            saved.stabilizing = program.options().stabilizing;
            saved.arbitrary = program.options().arbitrary;
        }
        // Only corruptions, and the coins of an algorithm that takes them, depend on the seed.
        if entry.model().takes_faults() {
            saved.seed = self.setup().seed;
        }
        saved
    }
}

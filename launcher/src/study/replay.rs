//! Between a run that was found, its file, and a job that repeats it.

use anyhow::{Context, Result, ensure};
use spanlab_proto::{Fault, program};

use super::explore::{Explorer, Order, Run};
use crate::input::fault;
use crate::input::saved::SavedRun;
use crate::input::topology::Topology;
use crate::job::{Algorithm, AlgorithmArgs, Job, Prints, Simulated};

/// A job that follows a script, and the faults that it takes.
pub(crate) struct Replay {
    pub(crate) job: Job,
    pub(crate) faults: Vec<Fault>,
}

fn scripted(topology: Topology, algorithm: &Algorithm, order: &Order, unordered: bool, seed: u64) -> Job {
    let mut scheduling = order.scheduling();
    scheduling.script = order.script.clone();
    scheduling.unordered = unordered;
    Job {
        simulated: Some(Simulated { scheduling, seed, registers: Vec::new() }),
        ..Job::new(topology, algorithm)
    }
}

impl Replay {
    /// With an empty script, and no faults.
    pub(super) fn scripted(topology: Topology, algorithm: &Algorithm, unordered: bool, seed: u64) -> Replay {
        Replay { job: scripted(topology, algorithm, &Order::default(), unordered, seed), faults: Vec::new() }
    }

    pub(super) fn simulated(&mut self) -> &mut Simulated {
        self.job.simulated.as_mut().expect("it was made with a script")
    }

    /// If the run is on the graph that the user gave, that keeps its labels and places.
    pub(crate) fn of(
        explorer: &Explorer,
        Run { case, order, seed }: Run,
        given: Option<&Topology>,
    ) -> Replay {
        let bare = || Topology::bare("the shrunk graph".into(), "search", case.graph.clone(), case.root);
        let topology = given.filter(|given| given.graph == case.graph).cloned().unwrap_or_else(bare);
        let job = scripted(topology, &explorer.algorithm, &order, explorer.unordered, seed);
        Replay { job, faults: case.faults }
    }

    pub(crate) fn saved(&self) -> SavedRun {
        let Job { topology, entry, algorithm, simulated, .. } = &self.job;
        let Simulated { scheduling, seed, .. } = simulated.as_ref().expect("it was made with a script");
        let mut saved = SavedRun::new(&topology.graph, topology.root, scheduling);
        (saved.algorithm, saved.max_messages) = (Some(entry.about.name.into()), algorithm.max_messages);
        (saved.bound, saved.strips) = (algorithm.parameters.bound, algorithm.parameters.strips.clone());
        saved.options = entry.options().to_string().trim().into();
        if let Some(program) = &algorithm.program {
            (saved.tree, saved.quiescent) = (Some(program.tree), program.quiescent);
            (saved.stabilizing, saved.arbitrary) = (program.stabilizing, program.arbitrary);
        }
        saved.faults = self.faults.iter().map(|&fault| fault::describe(fault, &topology.graph)).collect();
        if entry.about.stabilizing {
            saved.seed = *seed;
        }
        saved
    }

    /// What the user gives goes before what the file says, so another algorithm can be tried on it.
    pub(crate) fn read(path: &str, given: &AlgorithmArgs) -> Result<Replay> {
        let ((saved, topology, scheduling), mut args) = (SavedRun::read(path)?, given.clone());
        let is_same = args.algorithm.is_none_or(|entry| saved.algorithm.as_deref() == Some(entry.about.name));
        let saved_program = saved.algorithm.as_deref() == Some(program::NAME);
        if args.program.program.is_some() {
            let built_in = saved.algorithm.as_deref().and_then(|name| spanlab_proto::find(name).ok());
            let program = &mut args.program;
            program.tree = program.tree.or(saved.tree).or(built_in.map(|entry| entry.about.tree));
            program.stabilizing |= saved.stabilizing;
            program.arbitrary |= saved.arbitrary;
            program.quiescent |= saved.quiescent;
        } else if args.algorithm.is_none() {
            ensure!(
                !saved_program,
                "this is a run of a user's program, and a file never says how to start one; add --program CMD"
            );
            let named = saved.algorithm.as_deref().map(spanlab_proto::find).transpose();
            args.algorithm = named.map_err(anyhow::Error::msg)?;
        }
        if is_same && saved_program == args.program.program.is_some() {
            args.bound = args.bound.or(saved.bound);
            args.options = args.options.or(saved.options.parse().map_err(anyhow::Error::msg)?);
            args.strips = if args.strips.is_empty() { saved.strips.clone() } else { args.strips };
        }
        args.program.max_messages = args.program.max_messages.or(saved.max_messages);
        let simulated = Some(Simulated { scheduling, seed: saved.seed, registers: Vec::new() });
        let job = Job { simulated, ..Job::new(topology, &args.load(Prints::Hidden)?) };
        job.entry.check(&job.parameters).map_err(anyhow::Error::msg)?;
        job.algorithm.check_graph(&job.topology.graph)?;
        let faults = fault::plan(&saved.faults, None, 0, &job.topology, job.entry)
            .context("the saved run's `faults`")?;
        Ok(Replay { job, faults })
    }
}

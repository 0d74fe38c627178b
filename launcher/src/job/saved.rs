//! From a saved run's file to a job that repeats it.

use anyhow::{Context, Result, ensure};
use spanlab_proto::model::Action;
use spanlab_proto::program;
use spanlab_study::fault;
use spanlab_study::replay::Replay;
use spanlab_study::saved::SavedRun;

use super::{AlgorithmArgs, Prints};
use crate::input::file::{name_of, read_text};
use crate::system::memory;

/// What the user gives goes before what the file says, so another algorithm can be tried on it.
pub(crate) fn load_replay(path: &str, given: &AlgorithmArgs) -> Result<Replay> {
    let text = read_text(path)?;
    let file = name_of(path);
    memory::ensure_available(SavedRun::bytes_needed(&text), &format!("replaying {file}"))?;
    let (saved, topology, mut setup) = SavedRun::read(&text, &file)?;
    drop(text);
    let mut args = given.clone();
    let is_same = args.algorithm.is_none_or(|entry| saved.algorithm.as_deref() == Some(entry.name()));
    let saved_program = saved.algorithm.as_deref() == Some(program::NAME);
    if args.program.program.is_some() {
        let built_in = saved.algorithm.as_deref().and_then(|name| spanlab_proto::find(name).ok());
        let program = &mut args.program;
        program.tree = program.tree.or(saved.tree).or(built_in.map(|entry| entry.about().problem.tree()));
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
    let algorithm = args.load(Prints::Hidden)?;
    let parameters = algorithm.parameters_for(topology.graph.node_count());
    algorithm.entry.check(&parameters).map_err(anyhow::Error::msg)?;
    algorithm.check_graph(&topology.graph)?;
    let faults = fault::plan(&saved.faults, None, 0, &topology, algorithm.entry);
    setup.script.extend(faults.context("the saved run's `faults`")?.into_iter().map(Action::Fault));
    Ok(Replay::new(topology, &algorithm, setup))
}

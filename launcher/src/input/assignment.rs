//! The file of an assignment, and the topologies that it names.

use std::path::Path;

use anyhow::Result;
use spanlab_study::assignment::Assignment;

use super::file::{name_of, read_text_within};
use super::topology::{Topology, TopologyArgs};
use crate::terminal::words::printable;

const FILE_BYTES: usize = 1 << 20;

pub(crate) fn read(path: &str) -> Result<Assignment> {
    let folder = Path::new(path).parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    let text = read_text_within(path, FILE_BYTES)?;
    Assignment::read(&text, &name_of(path), &|given, seeds| load(given, folder, seeds))
}

/// A file is found from the assignment's folder. `random:N:M` gives a graph for each seed.
fn load(given: &str, folder: &Path, seeds: &[u64]) -> Result<Vec<Topology>> {
    let file = folder.join(given);
    let is_generator = given.contains(':') && !given.contains(['/', '\\', '.']) && !file.exists();
    let is_random = is_generator && given.to_lowercase().starts_with("random");
    let spec = if is_generator { given.into() } else { file.display().to_string() };
    let topology = |&seed: &u64| {
        let mut topology = TopologyArgs { topology: spec.clone(), seed, ..TopologyArgs::default() }.load()?;
        topology.notes.iter().for_each(|note| say!("note: {}: {note}", printable(given)));
        topology.name = printable(&if is_random { format!("{given} --seed {seed}") } else { topology.name });
        Ok(topology)
    };
    seeds[..if is_random { seeds.len() } else { 1 }].iter().map(topology).collect()
}

//! The topology that a command line names: a file, standard input or a generator.

use std::path::Path;

use anyhow::{Context, Result, bail};
use spanlab_formats::topology::text::FILE_BYTES;
use spanlab_formats::topology::{Generator, Reading};
pub(crate) use spanlab_formats::topology::{Topology, layers, write};
use spanlab_formats::words::printable;

use super::file::read_bytes;
pub(crate) use super::file::{name_of, read_text};
use crate::system::memory;

/// The command-line arguments that choose a topology.
#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct TopologyArgs {
    /// A file, `-` for standard input, or a generator: path:N, ring:N, star:N, complete:N, grid:RxC,
    /// torus:RxC, hypercube:D, tree:N, lollipop:N, ruler:N, random:N:M
    pub(crate) topology: String,

    /// The start node, by id or by label [default: the file's root, else its first node]
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    pub(crate) root: Option<String>,

    /// Seeds `random:N:M`, the simulator's delays and --chaos
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,

    #[command(flatten)]
    pub(crate) reading: Reading,
}

impl TopologyArgs {
    pub(crate) fn keeping_directions(&self, keeps_directions: bool) -> TopologyArgs {
        TopologyArgs { reading: self.reading.keeping_directions(keeps_directions), ..self.clone() }
    }

    pub(crate) fn load(&self) -> Result<Topology> {
        let given = self.topology.as_str();
        let exists = Path::new(given).exists();
        let mut topology = if Generator::is_named_by(given) && (given.contains(':') || !exists) {
            generate(Generator::parse(given)?, self.seed)?
        } else if !exists && !looks_like_a_file(given) {
            bail!("{} is neither a file nor one of {}", printable(given), Generator::usages().join(", "));
        } else {
            self.reading.read(read_bytes(given, FILE_BYTES)?, &name_of(given))?
        };
        if let Some(root) = &self.root {
            topology.root = topology.find(root).context("--root")?;
        }
        Ok(topology)
    }
}

fn looks_like_a_file(given: &str) -> bool {
    let has_ending = given.contains('.') && !given.contains(':');
    given == "-" || has_ending || given.contains(['/', '\\'])
}

/// The member of a family, such as `grid`, that has about this many nodes.
pub(crate) fn family(name: &str, nodes: usize, seed: u64) -> Result<Topology> {
    generate(Generator::of_family(name, nodes)?, seed)
}

fn generate(generator: Generator, seed: u64) -> Result<Topology> {
    memory::ensure_available(generator.bytes_needed(), generator.name())?;
    Ok(generator.generate(seed))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn args(topology: &str) -> TopologyArgs {
        TopologyArgs { topology: topology.into(), ..TopologyArgs::default() }
    }

    #[test]
    fn the_root_is_the_one_asked_for() {
        let ring = TopologyArgs { root: Some("3".into()), ..args("ring:5") };
        assert_eq!(ring.load().unwrap().root, 3);
    }

    #[test]
    fn a_name_is_refused_as_what_it_looks_like() {
        for (given, start) in [
            ("grid", "expected grid:RxC"),
            ("mesh:3", "mesh:3 is neither a file nor one of path:N"),
            ("no/such.gml", "cannot read no/such.gml: "),
        ] {
            let error = format!("{:#}", args(given).load().unwrap_err());
            assert!(error.starts_with(start), "{error}");
        }
    }
}

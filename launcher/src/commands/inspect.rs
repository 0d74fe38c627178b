//! `launcher inspect`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use crate::input::topology::TopologyArgs;
use crate::job::load_topology;
use crate::output::picture;
use crate::terminal::files;
use spanlab_study::report::topology::Summary;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  launcher inspect network.graphml")]
pub(crate) struct Args {
    #[command(flatten)]
    topology: TopologyArgs,

    /// Print the summary as one JSON document
    #[arg(long)]
    json: bool,

    /// Also draw the topology
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let topology = load_topology(&self.topology)?;
        if let Some(path) = &self.svg {
            picture::write_svg(&topology, &self.topology.topology, path)?;
        }
        let summary = Summary::of(&topology);
        if self.json {
            return files::print_json(&summary).map(|()| ExitCode::SUCCESS);
        }
        files::print(&summary.text(&topology)).map(|()| ExitCode::SUCCESS)
    }
}

//! `launcher configs`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use crate::cluster::lab::Writer;
use crate::input::hosts;
use crate::job::{JobArgs, NodeArgs};
use crate::system::shell_word;
use crate::terminal::files;
use crate::terminal::words::count;

const EXAMPLES: &str = "\
Examples:
  launcher configs ring:4 -a awerbuch-dfs --out lab
  launcher configs grid:4x4 -a collin-dolev-dfs --hosts laptops.txt --out room";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    folder: FolderArgs,

    /// Spread the nodes over these machines, one address or name a line, and write a folder for each
    #[arg(long, value_name = "FILE")]
    hosts: Option<String>,

    /// The port of each machine's first node; the others count up from it
    #[arg(long, value_name = "PORT", default_value_t = 7001, value_parser = clap::value_parser!(u16).range(1..))]
    base_port: u16,
}

/// What to write, and where. `compose` takes these too.
#[derive(clap::Args)]
pub(super) struct FolderArgs {
    #[command(flatten)]
    pub(super) job: JobArgs,

    #[command(flatten)]
    pub(super) nodes: NodeArgs,

    /// The folder to write, which must be new or empty
    #[arg(long, value_name = "DIR")]
    pub(super) out: PathBuf,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let job = self.folder.job.load()?;
        let nodes = job.topology.graph.node_count();
        let hosts = self.hosts.as_deref().map(hosts::read).transpose()?;
        let writer = Writer { out: &self.folder.out, nodes: self.folder.nodes, base_port: self.base_port };
        let advice = writer.write(&job, hosts.as_deref())?;
        if job.entry.program().is_some() {
            let place = if hosts.is_some() {
                "each machine's folder"
            } else {
                "the configs' folder, or where you start the nodes"
            };
            say!("note: the program's files are not copied. They must be in {place}");
        }
        let out = &self.folder.out;
        files::print(&format!(
            "Wrote {} to {}. {advice}  launcher verify {}\n",
            count(nodes, "config"),
            out.display(),
            shell_word(out)
        ))?;
        Ok(ExitCode::SUCCESS)
    }
}

//! `launcher configs`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use spanlab_node::Key;

use crate::files;
use crate::job::{JobArgs, NodeArgs};
use crate::words::count;

const KEY_FILE: &str = "cluster.key";

#[derive(clap::Args)]
#[command(after_help = "Example:\n  launcher configs ring:4 -a awerbuch-dfs --out lab")]
pub(crate) struct Args {
    #[command(flatten)]
    job: JobArgs,

    #[command(flatten)]
    nodes: NodeArgs,

    /// The folder to write, which must be new or empty
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// The first node's port; the others count up from it
    #[arg(long, value_name = "PORT", default_value_t = 7001, value_parser = clap::value_parser!(u16).range(1..))]
    base_port: u16,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let job = self.job.load()?;
        let (nodes, first) = (job.topology.graph.node_count(), usize::from(self.base_port));
        ensure!(
            first + nodes - 1 <= u16::MAX.into(),
            "{} do not fit in the ports from {first} up",
            count(nodes, "node")
        );
        files::create_empty_folder(&self.out)?;
        if !self.nodes.no_key {
            Key::generate()?.save(&self.out.join(KEY_FILE))?;
        }
        let paths: Vec<_> =
            job.safe_names().iter().map(|name| self.out.join(format!("{name}.toml"))).collect();
        for (node, path) in paths.iter().enumerate() {
            let mut config =
                job.config(node, self.nodes.pace, |other| format!("127.0.0.1:{}", first + other));
            config.key_file = (!self.nodes.no_key).then(|| KEY_FILE.into());
            files::write(path, config.to_toml())?;
        }
        files::print(&format!(
            "Wrote {} to {out}. Start each in a terminal of its own, in any order, then verify:\n  \
             launcher node --config {}\n  launcher verify {out}\n",
            count(nodes, "config"),
            paths[0].display(),
            out = self.out.display(),
        ))?;
        Ok(ExitCode::SUCCESS)
    }
}

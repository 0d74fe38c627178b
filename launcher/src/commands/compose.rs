//! `launcher compose`.

use std::process::ExitCode;

use anyhow::Result;

use super::configs::FolderArgs;
use crate::cluster::containers::standalone::Standalone;
use crate::cluster::containers::{Packing, image};
use crate::system::shell_word;
use crate::terminal::files;
use crate::terminal::words::count;

const EXAMPLES: &str = "\
Examples:
  launcher compose grid:3x4 -a layered-bfs --out grid
  launcher compose grid:30x30 --nodes-per-container 100 --out large
  launcher compose network.gml --image registry.example.org/spanlab:1 --out stack";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    folder: FolderArgs,

    #[command(flatten)]
    packing: Packing,

    /// Use this image from `launcher image`, and build none
    #[arg(long, value_name = "NAME", value_parser = image::parse_name)]
    image: Option<String>,

    /// For --program: an image that can run it, such as python:3-slim
    #[arg(long, value_name = "NAME", value_parser = image::parse_name, conflicts_with = "image")]
    base_image: Option<String>,

    /// Write the project of deploy/, which holds no binary and no key
    #[arg(long, hide = true, conflicts_with_all = ["image", "no_key"])]
    for_deploy: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let job = self.folder.job.load()?;
        let (nodes, FolderArgs { out, .. }) = (job.topology.graph.node_count(), &self.folder);
        let containers = Standalone {
            out,
            nodes: self.folder.nodes,
            packing: self.packing,
            image: self.image.as_deref(),
            base_image: self.base_image.as_deref(),
            for_deploy: self.for_deploy,
        }
        .write(&job)?;
        let packed = if containers < nodes {
            format!(" in {},", count(containers, "container"))
        } else {
            String::new()
        };
        files::print(&format!(
            "Wrote a project of {}{packed} and a verifier. Start it (with an older Docker, write `docker-compose`):\n  \
             cd {}\n  docker compose up --exit-code-from verifier\n",
            count(nodes, "node"),
            shell_word(&self.folder.out),
        ))?;
        Ok(ExitCode::SUCCESS)
    }
}

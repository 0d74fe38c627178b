//! `launcher container`: the parts that the launcher plays for itself, mostly inside containers.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use spanlab_node::Verbosity;

use super::verify;
use crate::cluster::containers::{agent, cleanup, environment, image, relay, supervisor};

#[derive(clap::Subcommand)]
pub(crate) enum Role {
    /// Be the node whose config is in the environment
    Node {
        #[command(flatten)]
        verbosity: Verbosity,
        /// Take no first step until a launcher says so
        #[arg(long)]
        wait_for_start: bool,
    },
    /// Run the nodes whose configs are in this container's files
    Nodes,
    /// Run the nodes that a launcher asks for
    Agent {
        /// Leave single messages out of their logs
        #[arg(long)]
        quiet: bool,
    },
    /// Verify the nodes whose configs are in the environment, or in this container's files
    Verify(verify::Options),
    /// Pass a launcher's orders from standard input to the agents
    Relay,
    /// Write the files of the image to a folder
    Root { dir: PathBuf },
    /// Once standard input ends, remove all that a run made
    #[command(alias = "janitor")] // Its name in the first release.
    Cleanup(cleanup::Removal),
}

impl Role {
    pub(crate) fn run(self) -> Result<ExitCode> {
        match self {
            Role::Node { verbosity, wait_for_start } => {
                let (config, key) = environment::own_node()?;
                return spanlab_node::run_node(config, key, verbosity, wait_for_start);
            }
            Role::Verify(options) => {
                let (lab, backend) = environment::cluster()?;
                return options.verify(lab, backend);
            }
            Role::Nodes => supervisor::run_nodes()?,
            Role::Agent { quiet } => agent::serve(quiet)?,
            Role::Relay => relay::serve()?,
            Role::Root { dir } => image::write_root(&dir)?,
            Role::Cleanup(removal) => removal.run_after_launcher()?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

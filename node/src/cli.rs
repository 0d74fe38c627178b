//! The command line of a node that is started by hand.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};

use crate::{NodeConfig, Verbosity, run_node};

const BAD_INPUT: u8 = 2;

/// The options of `node` and of `launcher node`.
#[derive(Debug, clap::Args)]
#[group(skip)]
pub struct Args {
    /// The node's TOML config
    #[arg(short, long, value_name = "FILE")]
    config: PathBuf,

    #[command(flatten)]
    verbosity: Verbosity,
}

impl Args {
    /// Runs the node until SIGINT or SIGTERM.
    pub fn run(self) -> ExitCode {
        self.load_and_run().unwrap_or_else(|error| {
            let _ = writeln!(std::io::stderr(), "error: {error:#}");
            ExitCode::from(BAD_INPUT)
        })
    }

    fn load_and_run(&self) -> Result<ExitCode> {
        let config = NodeConfig::load(&self.config)?;
        let ran = config.key().and_then(|key| run_node(config, key, self.verbosity, false));
        ran.with_context(|| self.config.display().to_string())
    }
}

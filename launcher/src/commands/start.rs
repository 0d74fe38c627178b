//! `launcher start`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use crate::cluster::lab::machine;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  launcher start room/ada.local --quiet")]
pub(crate) struct Args {
    /// The folder of this machine's configs
    #[arg(value_name = "DIR", default_value = ".")]
    dir: PathBuf,

    #[command(flatten)]
    verbosity: spanlab_node::Verbosity,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        machine::run(&self.dir, self.verbosity.option()).map(ExitCode::from)
    }
}

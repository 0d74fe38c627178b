//! `launcher algorithms`.

use std::process::ExitCode;

use anyhow::Result;

use crate::terminal::files;
use spanlab_study::report::algorithms;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print the list as one JSON document
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        if self.json { files::print_json(&algorithms::json()) } else { files::print(&algorithms::text()) }?;
        Ok(ExitCode::SUCCESS)
    }
}

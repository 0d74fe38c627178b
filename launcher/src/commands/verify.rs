//! `launcher verify`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;

use crate::cluster::lab;
use crate::cluster::{Backend, parse_seconds};
use crate::output::report;
use crate::session::Session;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  launcher verify deploy/lab")]
pub(crate) struct Args {
    /// The folder that holds every node's config, or a folder of them for each machine
    dir: PathBuf,

    #[command(flatten)]
    options: Options,
}

/// How to verify, wherever the configs come from.
#[derive(clap::Args)]
pub(crate) struct Options {
    /// Give up after this long without progress
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    timeout: Duration,

    /// Wait for every node and link, even if the algorithm can do without some
    #[arg(long)]
    all: bool,

    /// Print the report as one JSON document
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        self.options.verify(lab::read(&self.dir)?, Backend::Local)
    }
}

impl Options {
    pub(crate) fn verify(&self, lab: lab::Lab, backend: Backend) -> Result<ExitCode> {
        let mut session = Session::watch(&lab, backend, self.timeout, self.all)?;
        session.settle()?;
        report::print(&session.finish(), self.json)
    }
}

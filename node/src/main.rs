//! The `node` binary: one processor.

use std::process::ExitCode;

use clap::Parser;

/// Runs one processor of a distributed spanning-tree algorithm
#[derive(Parser)]
#[command(name = "node", version, after_help = "Example:\n  node --config deploy/lab/a.toml")]
struct Cli {
    #[command(flatten)]
    args: spanlab_node::Args,
}

fn main() -> ExitCode {
    Cli::parse().args.run()
}

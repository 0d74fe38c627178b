//! The options `--quiet` and `--verbose`.

use tracing::Level;

/// How much a node logs.
#[derive(Clone, Copy, Debug, clap::Args)]
#[group(multiple = false)]
pub struct Verbosity {
    /// Log links and fathers, but not each message
    #[arg(short, long)]
    quiet: bool,

    /// Log the periodic refreshes of a self-stabilizing algorithm too
    #[arg(short, long)]
    verbose: bool,
}

impl Verbosity {
    /// The option that asks another node for the same.
    pub fn option(self) -> Option<&'static str> {
        self.quiet.then_some("--quiet").or(self.verbose.then_some("--verbose"))
    }

    pub(crate) fn level(self) -> Level {
        match self {
            Verbosity { quiet: true, .. } => Level::INFO,
            Verbosity { verbose: true, .. } => Level::TRACE,
            _ => Level::DEBUG,
        }
    }
}

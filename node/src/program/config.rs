//! What is said about a user's program, on a command line or in a node's config.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use spanlab_proto::program::{Options, Program, Responder};
use spanlab_proto::{Entry, TreeKind};

use super::command::CommandLine;
use super::process::longest_wait;

/// How long a step may take unless the user says otherwise, and the longest that the user may say.
const STEP_SECONDS: f64 = 15.0;
const MOST_STEP_SECONDS: f64 = 86_400.0;

/// The keys that a config has in place of `algorithm`. docs/programs.md describes each.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProgramConfig {
    /// The command.
    pub program: String,
    /// What it must build.
    pub tree: TreeKind,
    /// Whether it is a register rule.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub stabilizing: bool,
    /// Whether that rule answers the `arbitrary` event.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub arbitrary: bool,
    /// Whether it may go quiet without knowing that it has ended.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub quiescent: bool,
    /// The seconds that a step may take.
    pub step_timeout: Option<f64>,
    /// Where the command runs if it names a file there: the config's folder.
    #[serde(skip)]
    pub(crate) folder: Option<PathBuf>,
}

impl ProgramConfig {
    pub(crate) const KEYS: [&str; 6] =
        ["program", "tree", "stabilizing", "arbitrary", "quiescent", "step_timeout"];

    /// A program that runs once, and whose root terminates.
    pub fn new(program: String, tree: TreeKind) -> ProgramConfig {
        let (stabilizing, arbitrary, quiescent, step_timeout, folder) = Default::default();
        ProgramConfig { program, tree, stabilizing, arbitrary, quiescent, step_timeout, folder }
    }

    /// Says what makes no sense.
    pub fn check(&self) -> Result<()> {
        CommandLine::parse(&self.program, None)?;
        ensure!(self.stabilizing || !self.arbitrary, "`arbitrary` is for a program that is `stabilizing`");
        ensure!(
            !(self.stabilizing && self.quiescent),
            "a `stabilizing` program never ends, so it cannot be `quiescent`"
        );
        ensure!(
            self.step_timeout.is_none_or(|seconds| seconds > 0.0 && seconds <= MOST_STEP_SECONDS),
            "a step's timeout must be above 0 and at most {MOST_STEP_SECONDS} seconds"
        );
        Ok(())
    }

    /// The longest that a node waits for its program before it says what is wrong.
    pub fn longest_wait(&self) -> Duration {
        longest_wait(self.step_time())
    }

    /// How long a step of a program that was checked may take.
    pub(super) fn step_time(&self) -> Duration {
        Duration::from_secs_f64(self.step_timeout.unwrap_or(STEP_SECONDS))
    }

    /// The program as an algorithm whose steps this responder takes.
    pub fn entry(&self, responder: Arc<dyn Responder>) -> &'static Entry {
        let mut options = Options::new(self.tree);
        (options.stabilizing, options.arbitrary, options.quiescent) =
            (self.stabilizing, self.arbitrary, self.quiescent);
        Entry::of_program(Program::new(options, responder))
    }
}

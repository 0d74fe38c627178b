//! The options that choose an algorithm: one of ours, or a user's program.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use spanlab_node::program::{ProgramConfig, Reporter, Runner};
use spanlab_proto::{ALGORITHMS, Entry, Options, Parameters, TreeKind};
use spanlab_study::job::{Algorithm, Command};

use crate::input::tree::tree_parser;
use crate::terminal::words::printable;
use crate::terminal::{interrupt, progress};

const DEFAULT: &str = "lakshmanan-dfs";

/// The lines of a program's own that one command shows.
const PRINTED_LINES: usize = 40;

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct AlgorithmArgs {
    /// The algorithm; `launcher algorithms` describes them [default: lakshmanan-dfs]
    #[arg(short, long, value_name = "NAME", ignore_case = true, conflicts_with = "program")]
    #[arg(value_parser = algorithm_parser(), hide_possible_values = true)]
    pub(crate) algorithm: Option<&'static Entry>,

    /// Strip depths for bootstrap-bfs and recursive-bfs [default: from the counted V]
    #[arg(long, value_name = "D1,D2,...", value_delimiter = ',')]
    pub(crate) strips: Vec<u32>,

    /// N for a self-stabilizing algorithm [default: the number of nodes]
    #[arg(long, value_name = "N")]
    pub(crate) bound: Option<u32>,

    #[command(flatten)]
    pub(crate) options: OptionArgs,

    #[command(flatten)]
    pub(crate) program: ProgramArgs,
}

/// The options that choose a variant of an algorithm.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub(crate) struct OptionArgs {
    /// For gamma-bfs: the factor by which a layer must multiply a cluster [default: 2]
    #[arg(long, value_name = "K")]
    k: Option<u32>,

    /// Follow the paper where we otherwise depart from it
    #[arg(long)]
    as_printed: bool,

    /// In the simulator: a self-stabilizing node reads one neighbor's register, or writes its own, in a step
    #[arg(long)]
    shared_registers: bool,
}

impl OptionArgs {
    pub(crate) fn get(self) -> Options {
        let mut options = Options::default();
        (options.k, options.as_printed, options.shared_registers) =
            (self.k, self.as_printed, self.shared_registers);
        options
    }

    /// These, and those of a saved run that they do not replace.
    pub(crate) fn or(self, saved: Options) -> OptionArgs {
        OptionArgs {
            k: self.k.or(saved.k),
            as_printed: self.as_printed || saved.as_printed,
            shared_registers: self.shared_registers || saved.shared_registers,
        }
    }
}

pub(crate) fn algorithm_parser() -> impl TypedValueParser<Value = &'static Entry> {
    PossibleValuesParser::new(ALGORITHMS.iter().map(|entry| entry.name()))
        .try_map(|name| spanlab_proto::find(&name))
}

const OWN: &str = "Your own program";

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct ProgramArgs {
    /// Run this command as the algorithm, such as 'python3 dfs.py'. It is not sandboxed
    #[arg(long, value_name = "CMD", help_heading = OWN)]
    pub(crate) program: Option<String>,

    /// What the program must build
    #[arg(long, value_name = "KIND", value_parser = tree_parser(), ignore_case = true, requires = "program", help_heading = OWN)]
    pub(crate) tree: Option<TreeKind>,

    /// The program is a self-stabilizing register rule
    #[arg(long, requires = "program", help_heading = OWN)]
    pub(crate) stabilizing: bool,

    /// That rule answers the `arbitrary` event, so that it can be corrupted to any state
    #[arg(long, requires = "stabilizing", help_heading = OWN)]
    pub(crate) arbitrary: bool,

    /// The program may go quiet without its root knowing that it has ended
    #[arg(long, requires = "program", conflicts_with = "stabilizing", help_heading = OWN)]
    pub(crate) quiescent: bool,

    /// Give up on a step of the program after this long [default: 15]
    #[arg(long, value_name = "SECONDS", requires = "program", help_heading = OWN)]
    pub(crate) step_timeout: Option<f64>,

    /// Take a run for endless after so many messages [default: 1,000 + 16n(n + m)]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..), help_heading = OWN)]
    pub(crate) max_messages: Option<u64>,
}

/// Whether the terminal shows what a program prints. A search takes too many steps for that to help.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Prints {
    Shown,
    Hidden,
}

impl AlgorithmArgs {
    pub(crate) fn load(&self, prints: Prints) -> Result<Algorithm> {
        let built_in = || {
            let entry =
                self.algorithm.unwrap_or_else(|| spanlab_proto::find(DEFAULT).expect("it is built in"));
            Algorithm { max_messages: self.program.max_messages, ..Algorithm::of(entry) }
        };
        let parameters = Parameters { bound: self.bound, strips: self.strips.clone() };
        let mut algorithm = Algorithm { parameters, ..self.program.load(prints)?.unwrap_or_else(built_in) };
        algorithm.entry = algorithm.entry.with_options(self.options.get()).map_err(anyhow::Error::msg)?;
        algorithm.entry.check(&algorithm.parameters_for(1)).map_err(anyhow::Error::msg)?;
        Ok(algorithm)
    }
}

impl ProgramArgs {
    pub(crate) fn load(&self, prints: Prints) -> Result<Option<Algorithm>> {
        let Some(command) = &self.program else { return Ok(None) };
        let tree =
            self.tree.context("--program needs --tree, to say what it must build: dfs, bfs, mst or any")?;
        ensure!(spanlab_proto::find(command).is_err(), "{command} is built in; use -a {command}");
        let mut config = ProgramConfig::new(command.clone(), tree);
        config.stabilizing = self.stabilizing;
        config.arbitrary = self.arbitrary;
        config.quiescent = self.quiescent;
        config.step_timeout = self.step_timeout;
        Ok(Some(Algorithm { max_messages: self.max_messages, ..load_program(config, prints)? }))
    }
}

/// Nothing is started until the simulator takes a step of it.
pub(crate) fn load_program(config: ProgramConfig, prints: Prints) -> Result<Algorithm> {
    config.check()?;
    let reporter = Reporter {
        printed: |line| progress::say(&format!("program: {}", printable(line))),
        most_printed: if prints == Prints::Shown { PRINTED_LINES } else { 0 },
        notice: |remark| progress::say(&format!("note: {remark}")),
        is_interrupted: || interrupt::check().is_err(),
    };
    let entry = config.entry(Arc::new(Runner::new(&config, reporter)?));
    let ProgramConfig { program: line, step_timeout, .. } = config;
    Ok(Algorithm { command: Some(Command { line, step_timeout }), ..Algorithm::of(entry) })
}

/// How a real node starts an algorithm, if it is a user's program.
pub(crate) fn program_config(algorithm: &Algorithm) -> Option<ProgramConfig> {
    let Command { line, step_timeout } = algorithm.command.clone()?;
    let options = algorithm.entry.program()?.options();
    let mut config = ProgramConfig::new(line, algorithm.entry.about().problem.tree());
    config.stabilizing = options.stabilizing;
    config.arbitrary = options.arbitrary;
    config.quiescent = options.quiescent;
    config.step_timeout = step_timeout;
    Some(config)
}

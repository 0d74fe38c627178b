//! The command line.

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::commands::container::Role;
use crate::commands::*;
use crate::terminal::exit;
use crate::terminal::files;
use crate::terminal::interrupt;

const EXAMPLES: &str = "\
Examples:
  launcher run grid:3x4                      a DFS tree, one process per node
  launcher run network.gml -a layered-bfs    a BFS tree of your own graph
  launcher up ring:8 -a collin-dolev-dfs     a cluster that stays up and heals

Exit status: 0 the tree is valid; 1 it is not, or an exact claim of the paper failed;
2 bad usage or input; 3 the cluster failed or timed out; 130 interrupted.";

/// Runs distributed spanning-tree algorithms as real clusters, and verifies the tree
#[derive(Parser)]
#[command(name = "launcher", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Start the nodes, build the tree, verify it, report, and clean up
    Run(run::Args),
    /// The same, but stay up and take faults from standard input
    Up(up::Args),
    /// Search the schedules for a run that fails, or for the costliest
    Explore(explore::Args),
    /// Choose each delivery yourself, on a page
    Play(play::Args),
    /// Repeat a run that `explore` or `play` saved
    Replay(replay::Args),
    /// Write a starter program in Python, Java or JavaScript
    New(new::Args),
    /// Score a program against an assignment
    Grade(grade::Args),
    /// Write one TOML file per node, for starting them by hand
    Configs(configs::Args),
    /// Run the nodes whose TOML files are in a folder, until Ctrl-C
    Start(start::Args),
    /// Gather from the running nodes whose TOML files are in a folder, and verify
    Verify(verify::Args),
    /// Write a project for `docker compose up` or `docker stack deploy`
    Compose(compose::Args),
    /// Build the image that containers run
    Image(image::Args),
    /// Verify father pointers from anywhere
    Check(check::Args),
    /// Say how a topology is read, and start nothing
    Inspect(inspect::Args),
    /// Print a topology in another format
    Convert(convert::Args),
    /// Tabulate every algorithm's messages, bytes and time on one topology
    Compare(compare::Args),
    /// Measure costs across the sizes of a family, and fit their growth
    Sweep(sweep::Args),
    /// List each algorithm with its paper, tree kind and bounds
    Algorithms(algorithms::Args),
    /// Run one processor, as the `node` binary does
    #[command(after_help = "Example:\n  launcher node --config lab/0.toml")]
    Node(spanlab_node::Args),
    #[command(subcommand, hide = true)]
    Container(Role),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(launcher completions bash)")]
    Completions {
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
}

/// The `launcher` binary.
pub fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    if let Some(child) = spanlab_node::Child::from_words(&words) {
        return child.run();
    }
    if let Some(status) = crate::system::serve_forks(&words) {
        return status;
    }
    crate::system::enable_escape_codes();
    dispatch(Cli::parse().command).unwrap_or_else(|error| {
        say!("error: {error:#}");
        if exit::is_shortage(&error) {
            say!("note: this is a limit of the machine; see `ulimit -u` and `ulimit -n`");
        }
        exit::of_error(&error)
    })
}

fn dispatch(command: Command) -> anyhow::Result<ExitCode> {
    // A node handles signals in its own way.
    if !matches!(command, Command::Node(_) | Command::Container(Role::Node { .. })) {
        interrupt::install()?;
    }
    match command {
        Command::Run(args) => args.run(),
        Command::Up(args) => args.run(),
        Command::Explore(args) => args.run(),
        Command::Play(args) => args.run(),
        Command::Replay(args) => args.run(),
        Command::New(args) => args.run(),
        Command::Grade(args) => args.run(),
        Command::Configs(args) => args.run(),
        Command::Start(args) => args.run(),
        Command::Verify(args) => args.run(),
        Command::Compose(args) => args.run(),
        Command::Image(args) => args.run(),
        Command::Container(role) => role.run(),
        Command::Check(args) => args.run(),
        Command::Inspect(args) => args.run(),
        Command::Convert(args) => args.run(),
        Command::Compare(args) => args.run(),
        Command::Sweep(args) => args.run(),
        Command::Algorithms(args) => args.run(),
        Command::Node(args) => Ok(args.run()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "launcher", &mut script);
            files::print(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS)
        }
    }
}

#[test]
fn the_command_line_is_well_formed() {
    Cli::command().debug_assert();
}

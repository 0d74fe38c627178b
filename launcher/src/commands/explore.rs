//! `launcher explore`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, ensure};
use spanlab_proto::Severity;

use crate::cluster::parse_seconds;
use crate::input::topology::TopologyArgs;
use crate::job::{AlgorithmArgs, Prints, load_topology_for};
use crate::output::story;
use crate::system::memory;
use crate::terminal::monitor::Terminal;
use crate::terminal::target::Targets;
use crate::terminal::{exit, files, style};
use spanlab_study::explore::{Allowance, ENUMERATED_NODES, Explorer, Measure, Search};
use spanlab_study::replay::Replay;
use spanlab_study::report::exploration;

/// The largest of the small graphs: by default for seeded runs and for every order, and at most.
const SAMPLED_NODES: u32 = 8;
const EXHAUSTED_NODES: u32 = 5;
const MOST_NODES: i64 = 1000;

/// The memory of an exhaustive search in MiB: by default, if so much can be had, and at most.
const MEMORY: u64 = 2048;
const MOST_MEMORY: u64 = 64 << 10;

const EXAMPLES: &str = "\
Without a topology it tries small graphs, smallest first. The exit status is 1 if it finds a failure.

Examples:
  launcher explore -a awerbuch-dfs
  launcher explore -a bellman-ford-bfs --unordered --save failure.json --html failure.html
  launcher explore -a lakshmanan-dfs --exhaustive --nodes 5
  launcher explore complete:12 --worst messages
  launcher explore --program 'python3 dfs.py' --tree dfs";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("topology", |arg| arg.required(false).default_value("").hide_default_value(true)))]
#[command(mut_arg("seed", |arg| arg.help("Seeds the search, and `random:N:M`")))]
pub(crate) struct Args {
    #[command(flatten)]
    topology: TopologyArgs,

    #[command(flatten)]
    algorithm: AlgorithmArgs,

    /// Make so many seeded runs
    #[arg(long, value_name = "N", default_value_t = 2000, value_parser = clap::value_parser!(u64).range(1..))]
    runs: u64,

    /// The most nodes of the small graphs [default: 8, or 5 with --exhaustive]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MOST_NODES))]
    nodes: Option<u32>,

    /// Try every order of deliveries, for as long as --budget and --memory last
    #[arg(long)]
    exhaustive: bool,

    /// The time for --exhaustive
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = parse_seconds, requires = "exhaustive")]
    budget: Duration,

    /// The memory for --exhaustive [default: 2048]
    #[arg(long, value_name = "MIB", requires = "exhaustive", value_parser = clap::value_parser!(u64).range(1..=MOST_MEMORY))]
    memory: Option<u64>,

    /// Find the costliest run in place of a failing one
    #[arg(long, value_enum, value_name = "MEASURE", ignore_case = true)]
    worst: Option<Measure>,

    /// Let a link deliver in any order
    #[arg(long)]
    unordered: bool,

    /// Write the run that was found, for `launcher replay`
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,

    /// Write a page that replays it, step by step
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,

    /// Print the result as one JSON document
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let search = self.search()?;
        let algorithm = self.algorithm.load(Prints::Hidden)?;
        let topology = (!self.topology.topology.is_empty())
            .then(|| load_topology_for(&algorithm, &self.topology))
            .transpose()?;
        let mut targets = Targets::besides(&self.topology.topology);
        let save = targets.claim_if_given("--save", &self.save)?;
        let html = targets.claim_if_given("--html", &self.html)?;

        let explorer = Explorer {
            unordered: self.unordered,
            seed: self.topology.seed,
            keeps_ids: topology.is_some(),
            ..Explorer::new(algorithm, &Terminal)
        };
        let found = explorer.explore(topology.as_ref(), &search)?;
        let breach = found.failure().map(|failure| &failure.breach);
        let mut told = String::new();
        let mut written = Ok(());
        if let Some(run) = found.run() {
            let replay = Replay::of(&explorer, run, topology.as_ref());
            if let Some(file) = save {
                written = file.write(replay.saved().text().as_bytes());
            }
            // Repeating a hang would take as long again.
            let needs_story = !self.json && breach.is_some_and(|breach| breach.severity == Severity::Error);
            if needs_story || html.is_some() {
                let retold = story::retell(&replay, breach.map_or(0, |breach| breach.deliveries), html);
                written = exit::both(written, retold.map(|story| told = story));
            }
        } else if save.is_some() || html.is_some() {
            say!("note: there is no run to write");
        }
        if self.json {
            files::print_json(&exploration::json(&explorer, &found))?;
        } else {
            let name = topology.as_ref().map(|topology| topology.name.as_str());
            files::print(&style::for_stdout(&exploration::text(&explorer, name, &search, &found, &told)))?;
        }
        written.map(|()| exit::of_verdict(found.passed()))
    }

    fn search(&self) -> Result<Search> {
        let has_topology = !self.topology.topology.is_empty();
        ensure!(
            !has_topology || self.nodes.is_none(),
            "--nodes is for small graphs; leave it out, or the topology"
        );
        ensure!(has_topology || self.topology.root.is_none(), "--root needs a topology");
        let nodes = self.nodes.unwrap_or(if self.exhaustive { EXHAUSTED_NODES } else { SAMPLED_NODES });
        ensure!(
            !self.exhaustive || nodes <= ENUMERATED_NODES,
            "--exhaustive takes at most --nodes {ENUMERATED_NODES}, which are 4,787 graphs. For a larger one, give it as the topology"
        );
        let fits = |mib: u64| memory::ensure_available(mib << 20, "the search that --memory allows");
        let mib = match self.memory {
            Some(mib) => fits(mib).map(|()| mib)?,
            None => (0..8).map(|halvings| MEMORY >> halvings).find(|&mib| fits(2 * mib).is_ok()).unwrap_or(1),
        };
        let exhaustive =
            self.exhaustive.then_some(Allowance { time: self.budget, bytes: (mib << 20) as usize });
        Ok(Search { runs: self.runs, nodes, exhaustive, worst: self.worst })
    }
}

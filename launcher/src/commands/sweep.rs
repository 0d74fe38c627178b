//! `launcher sweep`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use crate::costs::CostArgs;
use crate::costs::sweep::Sweep;
use crate::output::costs::{self, csv, plot, summary};
use crate::terminal::target::Targets;
use crate::terminal::{exit, files};

/// The two comparisons that the papers make.
const ALGORITHMS: [&str; 6] =
    ["cheung-dfs", "awerbuch-dfs", "lakshmanan-dfs", "layered-bfs", "bootstrap-bfs", "recursive-bfs"];

const EXAMPLES: &str = "\
Unless -a names others, it runs Cheung against Awerbuch against Lakshmanan, and layered against
bootstrap against recursive BFS, in the simulator.

Examples:
  launcher sweep complete path --csv costs.csv --svg costs.svg
  launcher sweep grid --sizes 100,400,1600 -a collin-dolev-dfs,stabilizing-bfs";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Generators without their sizes, such as path, grid or complete
    #[arg(value_name = "FAMILY", required = true, value_delimiter = ',')]
    families: Vec<String>,

    /// About how many nodes [default: doubling from 16, for as long as runs are quick]
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    sizes: Vec<usize>,

    #[command(flatten)]
    costs: CostArgs,

    /// Seeds the random family and the simulator's delays
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Write every run as a row
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,

    /// Write log-log plots, with the fitted exponents
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let algorithms = &self
            .costs
            .algorithms(|| ALGORITHMS.iter().filter_map(|name| spanlab_proto::find(name).ok()).collect())?;
        let mut targets = Targets::besides_all(&[]);
        let csv_file = targets.claim_if_given("--csv", &self.csv)?;
        let svg_file = targets.claim_if_given("--svg", &self.svg)?;
        let all = Sweep { sizes: &self.sizes, algorithms, schedule: &self.costs.schedule, seed: self.seed }
            .run(&self.families)?;
        let schedule = self.costs.schedule.named(self.seed);
        let printed = if self.costs.json {
            files::print_json(&costs::document(&schedule, "series", &all))
        } else {
            let advice = match (&self.csv, &self.svg) {
                (None, None) => "--csv FILE writes every run, and --svg FILE plots them.\n",
                (None, Some(_)) => "--csv FILE writes every run.\n",
                (Some(_), None) => "--svg FILE plots every run.\n",
                (Some(_), Some(_)) => "",
            };
            files::print(&(summary(&all, &schedule) + advice))
        };
        // One that fails does not cost the others.
        let csv = csv_file.map_or(Ok(()), |file| file.write(csv(&all).as_bytes()));
        let svg = svg_file.map_or(Ok(()), |file| file.write(plot::svg(&all)?.as_bytes()));
        exit::both(printed, exit::both(csv, svg))?;
        Ok(exit::of_verdict(all.iter().flat_map(|series| &series.runs).all(|run| run.valid)))
    }
}

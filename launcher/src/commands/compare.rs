//! `launcher compare`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};

use crate::costs::{CostArgs, compare};
use crate::input::topology::TopologyArgs;
use crate::job::load_topology;
use crate::output::picture::Drawing;
use crate::output::{costs, page};
use crate::terminal::target::Targets;
use crate::terminal::{exit, files};

const EXAMPLES: &str = "\
Every algorithm runs in the simulator, unless -a names some.

Examples:
  launcher compare grid:8x8
  launcher compare complete:6 -a cheung-dfs,awerbuch-dfs,lakshmanan-dfs --html race.html
  launcher compare complete:40 --schedule newest-first -a bellman-ford-bfs,frederickson-bfs";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    topology: TopologyArgs,

    #[command(flatten)]
    costs: CostArgs,

    /// Write a page that shows the two or three algorithms of -a side by side, on one clock
    #[arg(long, value_name = "FILE", help_heading = None)]
    html: Option<PathBuf>,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let topology = load_topology(&self.topology.keeping_directions(self.costs.names_a_directed_one()))?;
        let mut page = None;
        if let Some(path) = &self.html {
            let jobs = self.costs.jobs(&topology, self.topology.seed)?;
            ensure!(
                page::SIDE_BY_SIDE.contains(&jobs.len()),
                "--html shows two or three algorithms side by side; name them, as in -a cheung-dfs,awerbuch-dfs"
            );
            let target = Targets::besides(&self.topology.topology).claim("--html", path)?;
            page = Some((target, jobs, Drawing::of(&topology)?));
        }
        let runs = compare(&topology, &self.costs, self.topology.seed)?;
        let schedule = self.costs.schedule.load(&topology, self.topology.seed)?.named(&topology.graph);
        if self.costs.json {
            files::print_json(&costs::document(&schedule, "runs", &runs))?;
        } else {
            files::print(&costs::comparison(&topology, &schedule, &runs))?;
        }
        if let Some((target, jobs, drawing)) = page {
            target.write(page::side_by_side(&jobs, &drawing)?.as_bytes())?;
        }
        Ok(exit::of_verdict(runs.iter().all(|run| run.valid)))
    }
}

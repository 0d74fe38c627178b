//! `launcher sweep`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use serde_json::json;
use spanlab_proto::Entry;

use crate::costs::{CostArgs, Measurement, Series, measure, plot};
use crate::limits::{SWEPT_LINKS, SWEPT_SIZES, SWEPT_STABILIZING_NODES};
use crate::progress::Progress;
use crate::topology::{self, Topology};
use crate::view::Targets;
use crate::words::{count, grouped, table};
use crate::{exit, files};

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
    pub(crate) fn run(mut self) -> Result<ExitCode> {
        if self.costs.algorithm.is_empty() {
            self.costs.algorithm =
                ALGORITHMS.iter().filter_map(|name| spanlab_proto::find(name).ok()).collect();
        }
        let mut targets = Targets::besides("");
        let csv_file = self.csv.as_ref().map(|path| targets.claim("--csv", path)).transpose()?;
        let svg_file = self.svg.as_ref().map(|path| targets.claim("--svg", path)).transpose()?;
        drop(targets);
        let graphs = self.families.iter().map(|family| self.members(family)).collect::<Result<Vec<_>>>()?;
        let (mut all, mut progress) = (Vec::new(), Progress::new(true));
        for (family, members) in self.families.iter().zip(&graphs) {
            for &entry in &self.costs.algorithm {
                let runs = members.iter().map(|member| {
                    progress.show(&format!("{} on {}", entry.about.name, member.name));
                    measure(member, entry, self.costs.schedule, self.seed)
                });
                all.push(Series::new(
                    &family.trim().to_lowercase(),
                    entry.about.name,
                    runs.collect::<Result<_>>()?,
                ));
            }
        }
        if self.costs.json {
            files::print_json(&json!({"format": 1, "schedule": self.costs.schedule.name(), "series": all}))?;
        } else {
            files::print(&summary(&all))?;
        }
        if let Some(file) = csv_file {
            file.write(csv(&all).as_bytes())?;
        }
        if let Some(file) = svg_file {
            file.write(plot::svg(&all)?.as_bytes())?;
        }
        Ok(exit::of_verdict(all.iter().flat_map(|series| &series.runs).all(|run| run.valid)))
    }

    /// The family's graphs, by ascending size and each once.
    fn members(&self, family: &str) -> Result<Vec<Topology>> {
        let member = |&nodes: &usize| topology::family(family, nodes, self.seed);
        let mut members = self.sizes.iter().map(member).collect::<Result<Vec<_>>>()?;
        if members.is_empty() {
            let is_slow = self.costs.algorithm.iter().any(|entry: &&Entry| entry.about.stabilizing);
            for nodes in SWEPT_SIZES.iter().filter(|&&nodes| !is_slow || nodes <= SWEPT_STABILIZING_NODES) {
                match member(nodes)? {
                    dense if dense.graph.links().len() > SWEPT_LINKS => break,
                    sparse => members.push(sparse),
                }
            }
        }
        members.sort_by_key(|member| member.graph.node_count());
        members.dedup_by_key(|member| member.graph.node_count());
        Ok(members)
    }
}

/// Each series at its largest size, with its exponents.
fn summary(all: &[Series]) -> String {
    let growth = |exponent: Option<f64>| exponent.map(|power| format!("n^{power:.2}")).unwrap_or_default();
    let heading = ["Family", "Algorithm", "Sizes", "Messages", "Growth", "Time", "Growth", "Trees"];
    let row = |series: &Series| {
        let (first, last) = (&series.runs[0], &series.runs[series.runs.len() - 1]);
        let failed = series.runs.iter().filter(|run| !run.valid).count();
        vec![
            series.family.clone(),
            series.algorithm.into(),
            format!("{} to {}", grouped(first.nodes as u64), grouped(last.nodes as u64)),
            grouped(last.messages),
            growth(series.message_exponent),
            grouped(last.time_units.round() as u64),
            growth(series.time_exponent),
            if failed == 0 { "valid".into() } else { format!("FAILED in {}", count(failed, "run")) },
        ]
    };
    let rows: Vec<_> = [heading.map(String::from).to_vec()].into_iter().chain(all.iter().map(row)).collect();
    table(&rows, &[3, 5])
        + "\nCosts are at the largest size. --csv FILE writes every run, and --svg FILE plots them.\n"
}

/// Every cell is a number or one of our own names, so none needs quoting or can be a formula.
fn csv(all: &[Series]) -> String {
    let mut text = String::from("family,algorithm,nodes,links,messages,bytes,time_units,valid\n");
    for Series { family, runs, .. } in all {
        for Measurement { algorithm, nodes, links, messages, bytes, time_units, valid, .. } in runs {
            text +=
                &format!("{family},{algorithm},{nodes},{links},{messages},{bytes},{time_units},{valid}\n");
        }
    }
    text
}

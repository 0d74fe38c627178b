//! `launcher compare`.

use std::process::ExitCode;

use anyhow::Result;
use serde_json::json;
use spanlab_proto::{ALGORITHMS, Entry};

use crate::costs::{Bound, CostArgs, Measurement, measure};
use crate::job::load_topology;
use crate::limits::COMPARED_STABILIZING_NODES;
use crate::report::text::relation_sign;
use crate::topology::TopologyArgs;
use crate::words::{count, grouped, printable, table};
use crate::{exit, files};

const EXAMPLES: &str = "\
Every algorithm runs in the simulator, unless -a names some.

Examples:
  launcher compare grid:8x8
  launcher compare complete:40 --schedule newest-first -a bellman-ford-bfs,frederickson-bfs";

const LEGEND: &str =
    "= exactly, ≤ at most, ~ an order of growth with our constant. Time bounds assume unit delays.\n";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    topology: TopologyArgs,

    #[command(flatten)]
    costs: CostArgs,
}

fn row(run: &Measurement, entry: &Entry) -> Vec<String> {
    let bound = |bound: &Option<Bound>| {
        bound
            .as_ref()
            .map(|bound| format!("{} {}", relation_sign(bound.relation), grouped(bound.value)))
            .unwrap_or_default()
    };
    vec![
        run.algorithm.into(),
        grouped(run.messages),
        bound(&run.message_bound),
        grouped(run.bytes),
        grouped(run.time_units.round() as u64),
        bound(&run.time_bound),
        if run.valid { "valid" } else { "FAILED" }.into(),
        format!("{}; {}", entry.about.messages, entry.about.time),
    ]
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let topology = load_topology(&self.topology)?;
        let (nodes, links) = (topology.graph.node_count(), topology.graph.links().len());
        let mut entries = self.costs.algorithm.clone();
        if entries.is_empty() {
            let is_large = nodes > COMPARED_STABILIZING_NODES;
            entries.extend(ALGORITHMS.iter().filter(|entry| !(is_large && entry.about.stabilizing)));
            if is_large {
                say!(
                    "note: the self-stabilizing algorithms are slow on {}; name them with -a",
                    count(nodes, "node")
                );
            }
        }
        let schedule = self.costs.schedule;
        let runs = entries.iter().map(|entry| measure(&topology, entry, schedule, self.topology.seed));
        let runs = runs.collect::<Result<Vec<_>>>()?;
        if let Some(unreached @ 1..) = runs.iter().map(|run| run.unreached).max() {
            say!(
                "warning: the costs are for the root's component, which leaves out {}",
                count(unreached, "node")
            );
        }
        if self.costs.json {
            files::print_json(&json!({"format": 1, "schedule": schedule.name(), "runs": runs}))?;
        } else {
            let heading =
                ["Algorithm", "Messages", "Bound", "Bytes", "Time", "Bound", "Tree", "Messages; time"];
            let rows = runs.iter().zip(entries).map(|(run, entry)| row(run, entry));
            let rows: Vec<_> = [heading.map(String::from).to_vec()].into_iter().chain(rows).collect();
            files::print(&format!(
                "{}: {}, {} (simulated, schedule {})\n\n{}\n{LEGEND}",
                printable(&topology.name),
                count(nodes, "node"),
                count(links, "link"),
                schedule.name(),
                table(&rows, &[1, 3, 4])
            ))?;
        }
        Ok(exit::of_verdict(runs.iter().all(|run| run.valid)))
    }
}

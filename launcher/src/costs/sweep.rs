//! Costs across the sizes of a family of graphs.

use anyhow::Result;

use super::{Series, measure};
use crate::input::topology::{self, Topology};
use crate::job::ScheduleArgs;
use crate::terminal::progress::Progress;
use crate::terminal::words::next_of;
use spanlab_study::job::Algorithm;

/// The sizes of a `sweep` that is given none. It stops short of a graph with more links than this
/// or, for a self-stabilizing algorithm or a user's program, with more nodes.
const SWEPT_SIZES: [usize; 9] = [16, 32, 64, 128, 256, 512, 1024, 2048, 4096];
const SWEPT_LINKS: usize = 40_000;
const SWEPT_SLOW_NODES: usize = 512;

pub(crate) struct Sweep<'a> {
    /// About how many nodes; empty for the usual sizes.
    pub(crate) sizes: &'a [usize],
    pub(crate) algorithms: &'a [Algorithm],
    pub(crate) schedule: &'a ScheduleArgs,
    pub(crate) seed: u64,
}

impl Sweep<'_> {
    pub(crate) fn run(&self, families: &[String]) -> Result<Vec<Series>> {
        let mut progress = Progress::doing("making the graphs");
        let graphs = families.iter().map(|family| self.members(family)).collect::<Result<Vec<_>>>()?;
        let total = graphs.iter().map(Vec::len).sum::<usize>() * self.algorithms.len();
        let mut all = Vec::new();
        let mut done = 0;
        for (family, members) in families.iter().zip(&graphs) {
            for algorithm @ Algorithm { entry, .. } in self.algorithms {
                let runs = members.iter().map(|member| {
                    let place = next_of("run", done, total);
                    progress.show(&format!("{place}, {} on {}", entry.name(), member.name));
                    done += 1;
                    measure(member, algorithm, self.schedule.load(member, self.seed)?)
                });
                all.push(Series::new(&family.trim().to_lowercase(), entry, runs.collect::<Result<_>>()?));
            }
        }
        Ok(all)
    }

    /// The family's graphs, by ascending size and each once.
    fn members(&self, family: &str) -> Result<Vec<Topology>> {
        let member = |&nodes: &usize| topology::family(family, nodes, self.seed);
        let mut members = self.sizes.iter().map(member).collect::<Result<Vec<_>>>()?;
        if members.is_empty() {
            let is_slow = self
                .algorithms
                .iter()
                .any(|one| one.entry.model().has_registers() || one.entry.program().is_some());
            for nodes in SWEPT_SIZES.iter().filter(|&&nodes| !is_slow || nodes <= SWEPT_SLOW_NODES) {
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

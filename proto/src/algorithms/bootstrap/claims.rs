//! The paper's bounds, for the whole run and for each of its parts.
//!
//! The constants in the orders of growth are ours, and within twice the worst that we have found. The
//! bounds on the parts follow the paper's own counting, with the measured I in place of its log V.

use super::counters::{self, COLLISIONS, EXCESS, GHS_NODES, ITERATIONS, START_NODES};
use crate::Relation::{AtMost, Exactly, Order};
use crate::algorithms::ghs;
use crate::algorithms::layered::PAPER;
use crate::limits;
use crate::model::claims::{claims, counted};
use crate::model::{About, Claim, Facts, Problem, Relation, TreeKind};

pub(super) const BOOTSTRAP: About = About {
    name: "bootstrap-bfs",
    paper: PAPER,
    problem: Problem::Tree(TreeKind::Bfs),
    messages: "O((m + n^1.5) log n)",
    time: "O(n^1.5 log n)",
    has_printed_rule: true,
    strip_levels: 1,
    claims: |run| {
        let m = run.m as f64;
        let waves = (run.n as f64).powf(1.5);
        let log = log_2n(run);
        // Section 4: this is the cost if the strips' connectivity is known, and so needs no merge.
        let without_merges = run.messages(Order, "8m + 5n^1.5", (8.0 * m + 5.0 * waves) as u64);
        let whole = claims([
            run.messages(Order, "2(m + n^1.5)·log2(2n)", (2.0 * (m + waves) * log) as u64),
            run.time(Order, "n^1.5·log2(2n) + 12n", (waves * log) as u64 + 12 * run.n),
            without_merges
                .filter(|_| run.counter(COLLISIONS) == Some(0))
                .map(|claim| Claim { what: "messages with no collision", ..claim }),
        ]);
        [whole, counted(parts(run))].concat()
    },
    ..About::ONE_SHOT
};

/// The recurrence solves to an exponent √2 times the paper's. Runs are held against the paper's all
/// the same: it is the stricter, and fits every size that we have measured.
pub(super) const RECURSIVE: About = About {
    name: "recursive-bfs",
    paper: PAPER,
    problem: Problem::Tree(TreeKind::Bfs),
    messages: "m·2^O(√(log n log log n))",
    time: "n·2^O(√(log n log log n))",
    has_printed_rule: true,
    strip_levels: limits::STRIP_LEVELS,
    claims: |run| {
        let log = log_2n(run);
        let times = |count: u64| (count as f64 * (log * log.log2()).sqrt().exp2()) as u64;
        let whole = claims([
            run.messages(Order, "6m·2^√(L·log2(L)), L = log2(2n)", times(6 * run.m)),
            run.time(Order, "4n·2^√(L·log2(L)), L = log2(2n)", times(4 * run.n)),
        ]);
        [whole, counted(parts(run))].concat()
    },
    ..About::ONE_SHOT
};

/// Stands for log n, and is at least 1.
fn log_2n(run: &Facts) -> f64 {
    (2.0 * run.n as f64).log2()
}

fn part(
    what: &'static str,
    relation: Relation,
    formula: &'static str,
    bound: &[u64],
    measured: u64,
) -> Claim {
    let expected = bound.iter().fold(1, |product: u64, &factor| product.saturating_mul(factor));
    Claim { what, relation, formula, expected, measured }
}

/// The terms of the paper's recurrence. They hold for any depths. A strip takes at most I iterations,
/// so the clusters of level k grow over a node at most I^k times.
fn parts(run: &Facts) -> Option<Vec<Claim>> {
    // A root with no link begins no strip, and counts nothing.
    if run.n == 1 {
        return Some(Vec::new());
    }
    let depths: Vec<_> = (1..).map_while(|level| run.counter(&counters::depth_name(level))).collect();
    let r = depths.len();
    let iterations = run.counter(ITERATIONS)?;
    let runs = |level: usize| iterations.saturating_pow(level as u32);
    let synchronization = |level| run.counter(&counters::synchronization_name(level)).unwrap_or(0);

    let mut all = vec![part("iterations over ⌊log2 S⌋ + 1", Exactly, "0", &[0], run.counter(EXCESS)?)];
    // Two waves for each iteration of each strip. The source's last finds no start node.
    let strips = run.depth.checked_div(*depths.first()?)? + 2;
    all.push(part(WAVES[0], AtMost, "4n·I·(d/d1 + 2)", &[4, run.n, iterations, strips], synchronization(0)));
    // Below the source, a wave may pass a node on the coordination tree as well as on the forest.
    for (level, pair) in (1..).zip(depths.windows(2)) {
        let bound = [8, run.n, runs(level + 1), pair[0].div_ceil(pair[1].max(1))];
        all.push(part(WAVES.get(level)?, AtMost, "8n·I^(k+1)·⌈dk/d(k+1)⌉", &bound, synchronization(level)));
    }
    // Section 4: four messages for each node and layer, and four for each link.
    let layers = *depths.last()?;
    let explorations = run.sent(&["EXPLORE", "YES", "NO", "HIT"]);
    all.push(part(
        "multi-source waves",
        AtMost,
        "4n·dr·I^r",
        &[4, run.n, layers, runs(r)],
        synchronization(r),
    ));
    all.push(part("multi-source exploration", AtMost, "4m·I^r", &[4, run.m, runs(r)], explorations));
    // Section 5: GHS takes O(1) for each inter-forest edge, and O(log S) for each node of a territory.
    let edges = run.counter(COLLISIONS)?;
    let nodes = run.counter(GHS_NODES)?;
    let levels = u64::from(run.counter(START_NODES)?.checked_ilog2()? + 1);
    let bound = edges.saturating_mul(2).saturating_add(nodes.saturating_mul(5 * levels));
    let formula = "2·collisions + 5·ghs_nodes·(⌊log2 S⌋ + 1)";
    all.push(part("GHS messages", AtMost, formula, &[bound], run.sent(&ghs::KINDS)));
    // Section 2: a message holds at most two ids and a few numbers.
    all.extend(run.message_bytes(Order, "O(log n): 2·id + 20", 2 * run.longest_id + 20));
    Some(all)
}

/// A claim's name is a constant.
macro_rules! wave_names {
    ($($level:literal)*) => { [$(concat!("waves of level ", $level)),*] };
}
const WAVES: [&str; limits::STRIP_LEVELS] = wave_names!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);

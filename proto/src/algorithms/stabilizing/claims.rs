//! Bounds on the rounds that a register rule takes to settle, and on the size of its register.
//!
//! They are counted in *hops*: the time in which every node reads all its neighbors and writes. Under
//! unit delays that is one unit. Under others a node may first have to wait for its link, and with
//! shared registers it reads one neighbor in a round.

use crate::Relation::Order;
use crate::model::claims::claims;
use crate::model::{Claim, Facts};

/// One bound in hops, with its formula under unit delays, under others, and with shared registers.
fn hops(run: &Facts, formulas: [&'static str; 3], hops: u64) -> Option<Claim> {
    let (formula, rounds_per_hop) = if run.options.shared_registers {
        (formulas[2], 2 * run.max_degree + 1)
    } else if run.unit_time.is_some() {
        (formulas[0], 1)
    } else {
        (formulas[1], 2)
    };
    run.time(Order, formula, hops * rounds_per_hop)
}

/// A false path or leader grows by one with each hop, and is dropped at N.
fn recovery(run: &Facts) -> Option<Claim> {
    let bound = run.recovery_bound?;
    hops(run, ["N + n", "2(N + n)", "(N + n)(2Δ + 1)"], bound + run.n)
}

/// The encoding spends a byte on a small index, and more on a large one.
fn register(run: &Facts, formula: &'static str, items: u64) -> Option<Claim> {
    let index_bytes = ((2 * run.max_degree.max(1)) as f64).log2() / 4.0;
    run.register_bytes(Order, formula, items * index_bytes.ceil() as u64)
}

/// The paper's d is the diameter, and the root's depth is no larger. It takes N to be n.
pub(super) fn first_paths(run: &Facts) -> Vec<Claim> {
    let d_n_delta = run.depth * run.n * run.max_degree;
    let is_shared = run.options.shared_registers;
    let papers = match run.recovery_bound {
        None if run.unit_time.is_some() && !is_shared => run.time(Order, "O(dnΔ): dnΔ", d_n_delta),
        None => run.time(Order, "O(dnΔ): 2dnΔ", 2 * d_n_delta),
        Some(bound) if is_shared => {
            run.time(Order, "O(dnΔ): 3(NΔ + dnΔ)", 3 * (bound * run.max_degree.max(1) + d_n_delta))
        }
        Some(bound) => run.time(Order, "O(dnΔ): 2(N + dnΔ)", 2 * (bound + d_n_delta)),
    };
    let ours = recovery(run).or_else(|| hops(run, ["n + 1", "2(n + 1)", "(n + 1)(2Δ + 1)"], run.n + 1));
    claims([papers, ours, register(run, "O(n log Δ): (n + 5)·⌈log2(2Δ)/4⌉", run.n + 5)])
}

pub(super) fn shortest_paths(run: &Facts) -> Vec<Claim> {
    let clean = || hops(run, ["O(d): d + 1", "O(d): 2(d + 1)", "(d + 1)(2Δ + 1)"], run.depth + 1);
    claims([recovery(run).or_else(clean), register(run, "O(d log Δ): (d + 6)·⌈log2(2Δ)/4⌉", run.depth + 6)])
}

/// The least id reaches everyone in d hops, and its tree is built within n more.
pub(super) fn elected(run: &Facts) -> Vec<Claim> {
    claims([recovery(run).or_else(|| clean_election(run))])
}

pub(super) fn clean_election(run: &Facts) -> Option<Claim> {
    hops(run, ["d + n", "2(d + n)", "(d + n)(2Δ + 1)"], run.depth + run.n)
}

//! The bootstrap and recursive BFS.

mod costs;
mod tangles;
mod traps;

use super::support::*;
use crate::algorithm::{Algorithm, OneShot};
use crate::algorithms::bootstrap::StripBfs;
use crate::model::Facts;
use crate::simulator::{MessageRun, Run, Schedule, Setup};
use crate::{Damage, Entry, Graph, Options, Parameters, Relation, find};

fn entry(recursive: bool) -> &'static Entry {
    find(if recursive { "recursive-bfs" } else { "bootstrap-bfs" }).unwrap()
}

fn strips(depths: &[u32]) -> Parameters {
    Parameters { strips: depths.to_vec(), ..Parameters::default() }
}

fn counter(facts: &Facts, name: &str) -> u64 {
    facts.counter(name).unwrap()
}

/// Runs until the root terminates, and asserts all that must hold at that very moment.
fn checked_run(recursive: bool, graph: &Graph, setup: Setup) -> Facts {
    checked_with(Options::default(), recursive, graph, setup)
}

fn checked_with(options: Options, recursive: bool, graph: &Graph, setup: Setup) -> Facts {
    let entry = entry(recursive).with_options(options).unwrap();
    if recursive { checked::<true>(entry, graph, setup) } else { checked::<false>(entry, graph, setup) }
}

fn checked<const RECURSIVE: bool>(entry: &Entry, graph: &Graph, setup: Setup) -> Facts {
    let root = setup.root;
    entry.check(&setup.parameters).unwrap();
    let factory = entry.factory(setup.seed);
    let mut engine =
        MessageRun::<OneShot<StripBfs<RECURSIVE>>>::new(factory, entry.model(), graph, setup.clone());
    let mut cost = None;
    while !engine.nodes()[root].0.has_terminated() {
        cost = engine.advance(1).unwrap();
    }
    let outputs = engine.engine().outputs();
    assert_tree(entry, graph, &Damage::none(graph), root, &outputs);
    assert!(engine.nodes().iter().all(|node| node.0.is_at_rest()), "a node has state left over");
    let cost = cost.or_else(|| engine.advance(1).unwrap()).expect("no message is in flight");

    let unit_time = (setup.schedule == Schedule::Unit).then_some(cost.time_units as u64);
    let mut facts = Facts { messages: cost.messages, unit_time, ..facts(graph, root, &outputs) };
    facts.rounds = Some(engine.history().rounds);
    assert_eq!(counter(&facts, "excess_iterations"), 0, "a strip took over ⌊log2 S⌋ + 1 iterations");
    let by_level = facts.counters.iter().filter(|(name, _)| name.starts_with("sync_")).map(|(_, sent)| sent);
    assert_eq!(by_level.sum::<u64>(), facts.messages.of("WAVE") + facts.messages.of("ECHO"));
    // The orders of growth are claimed for the derived depths.
    let is_derived = setup.parameters.strips.is_empty();
    for claim in (entry.about().claims)(&facts) {
        assert!(claim.holds() || (claim.relation == Relation::Order && !is_derived), "{claim:?}");
    }
    facts
}

//! The bootstrap and recursive BFS.

mod costs;
mod tangles;
mod traps;

use super::support::*;
use crate::algorithm::Algorithm;
use crate::algorithms::bootstrap::StripBfs;
use crate::sim::{Engine, Schedule, Scheduler, Setup, Simulation};
use crate::{Damage, Entry, Facts, Graph, Parameters, Relation, find};

fn entry(recursive: bool) -> &'static Entry {
    find(if recursive { "recursive-bfs" } else { "bootstrap-bfs" }).unwrap()
}

fn strips(depths: &[u32]) -> Parameters {
    Parameters { strips: depths.to_vec(), ..Parameters::default() }
}

fn counter(facts: &Facts, name: &str) -> u64 {
    facts.counters.iter().find(|(known, _)| known == name).unwrap().1
}

/// Runs until the root terminates, and asserts all that must hold at that very moment.
fn checked_run(recursive: bool, graph: &Graph, setup: Setup) -> Facts {
    if recursive { checked::<true>(graph, setup) } else { checked::<false>(graph, setup) }
}

fn checked<const RECURSIVE: bool>(graph: &Graph, setup: Setup) -> Facts {
    let (entry, root) = (entry(RECURSIVE), setup.root);
    entry.check(&setup.parameters).unwrap();
    let mut engine = Engine::<StripBfs<RECURSIVE>>::new(
        graph,
        crate::factory::Factory::new(entry, setup.seed),
        setup.clone(),
        Scheduler::Basic(setup.schedule).into(),
    );
    let mut cost = None;
    while !engine.nodes()[root].has_terminated() {
        cost = engine.advance(1).unwrap();
    }
    let outputs = engine.outputs();
    assert_tree(entry, graph, &Damage::none(graph), root, &outputs);
    assert!(engine.nodes().iter().all(StripBfs::is_at_rest), "a node has state left over");
    let cost = cost.or_else(|| engine.advance(1).unwrap()).expect("no message is in flight");

    let unit_time = (setup.schedule == Schedule::Unit).then_some(cost.time_units as u64);
    let facts = Facts { messages: cost.messages, unit_time, ..facts(graph, root, &outputs) };
    assert_eq!(counter(&facts, "excess_iterations"), 0, "a strip took over ⌊log2 S⌋ + 1 iterations");
    // The orders of growth are claimed for the derived depths.
    let is_derived = setup.parameters.strips.is_empty();
    for claim in (entry.about.claims)(&facts) {
        assert!(claim.holds() || (claim.relation == Relation::Order && !is_derived), "{claim:?}");
    }
    facts
}

//! The register rules in Collin and Dolev's own model.

use super::support::*;
use crate::simulator::{Schedule, Setup};
use crate::{ALGORITHMS, Damage, Fault, find};

#[test]
fn every_rule_converges_with_one_read_or_one_write_in_a_step() {
    for name in ALGORITHMS.iter().filter(|entry| entry.model().takes_faults()).map(|entry| entry.name()) {
        let entry = find(&format!("{name} --shared-registers")).unwrap();
        for_random_runs(entry, 180, 9, |graph, setup| {
            let (mut simulation, mut damage) = (entry.simulate(graph, setup.clone()), Damage::none(graph));
            let last = graph.node_count() - 1;
            for fault in [None, Some(Fault::CorruptAll), Some(Fault::Kill(last)), Some(Fault::Restart(last))]
            {
                if let Some(fault) = fault {
                    damage.apply(graph, fault);
                    simulation.apply(fault);
                }
                assert_eq!(settle(&mut simulation).messages.total(), 0);
                let outputs = simulation.outputs();
                assert_tree(entry, graph, &damage, setup.root, &outputs);
                let mut facts = facts(graph, setup.root, &outputs);
                facts.rounds = Some(simulation.history().rounds);
                facts.recovery_bound = fault.map(|_| graph.node_count() as u64);
                if entry.model().knows_root {
                    entry
                        .check_claims(facts)
                        .iter()
                        .for_each(|claim| assert!(claim.holds(), "{claim:?} after {fault:?}"));
                }
            }
        });
    }
}

/// An inner node of a path reads twice and then writes, so the root's path moves one link in three rounds.
#[test]
fn a_round_is_one_step_of_every_node() {
    let entry = find("collin-dolev-dfs --shared-registers").unwrap();
    let rounds = [10, 20, 30].map(|nodes| {
        let graph = path(nodes);
        settle(&mut entry.simulate(&graph, setup(entry, &graph))).time_units
    });
    assert_eq!([rounds[1] - rounds[0], rounds[2] - rounds[1]], [30.0; 2]);
}

#[test]
fn a_script_repeats_the_run() {
    let entry = find("collin-dolev-dfs --shared-registers").unwrap();
    for_random_runs(entry, 30, 7, |graph, setup| {
        let run = |schedule, script| {
            let setup = Setup { record: true, keeps_script: true, schedule, script, ..setup.clone() };
            let mut simulation = entry.simulate(graph, setup);
            simulation.apply(Fault::CorruptAll);
            settle(&mut simulation);
            (simulation.history().script.to_vec(), simulation.take_steps())
        };
        let (script, steps) =
            run([Schedule::Pct, Schedule::Stack, Schedule::LoudFirst][setup.seed as usize % 3], Vec::new());
        assert_eq!(run(Schedule::Script, script).1, steps);
    });
}

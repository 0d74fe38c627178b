//! What an algorithm declares for the replay is what it does.

use std::collections::BTreeSet;

use super::support::*;
use crate::model::{Action, Delivery, NodeOutput};
use crate::simulator::{Schedule, Setup};
use crate::trace::TracedStep;
use crate::{ALGORITHMS, Entry, Fault, Graph};

fn recorded(entry: &Entry, graph: &Graph, setup: Setup) -> (Vec<TracedStep>, Vec<NodeOutput>) {
    let mut simulation = entry.simulate(graph, Setup { record: true, ..setup });
    settle(&mut simulation);
    if entry.model().takes_faults() {
        for fault in [Fault::CorruptAll, Fault::Kill(0)] {
            simulation.apply(fault);
            settle(&mut simulation);
        }
    }
    (simulation.take_steps().into_iter().map(|(_, step)| step).collect(), simulation.outputs())
}

#[test]
fn every_step_names_a_rule_and_all_that_is_named_is_in_the_guide() {
    for entry in ALGORITHMS.iter().filter(|entry| !entry.guide().rules.is_empty()) {
        let (guide, name, mut unused) = (entry.guide(), entry.name(), BTreeSet::new());
        // A penetration takes a trap, and has its test below.
        let rules = guide.all(|guide| guide.rules).map(|rule| rule.name);
        unused.extend(rules.filter(|rule| !["penetrate", "move"].contains(rule)));
        // A register rule records far more steps, and its rules need no large graph.
        for_random_runs(entry, 60, if entry.model().takes_faults() { 7 } else { 16 }, |graph, setup| {
            for step in recorded(entry, graph, setup).0 {
                assert!(!step.remarks.rules.is_empty(), "{name}: {step:?}");
                for rule in &step.remarks.rules {
                    assert!(guide.rule(rule).is_some(), "{name} has no rule {rule}");
                    unused.remove(&**rule);
                }
                for (_, mark) in &step.view.links {
                    assert!(guide.all(|guide| guide.links).any(|link| link.name == mark), "{name}: {mark}");
                }
                for kind in step.sends.iter().map(|sent| &sent.kind) {
                    assert!(guide.all(|guide| guide.messages).any(|term| term.0 == kind), "{name}: {kind}");
                }
            }
        });
        assert!(unused.is_empty(), "{name} never follows {unused:?}");
    }
}

#[test]
fn the_events_of_the_bootstrap_bfs_are_those_that_it_counts() {
    let entry = crate::find("bootstrap-bfs").unwrap();
    let mut met = BTreeSet::new();
    let links: Vec<_> = (0..64).flat_map(|at| [[at, at + 1], [at, at + 8]]).collect();
    let grid: Vec<_> = links.into_iter().filter(|&[a, b]| b < 64 && (b == a + 8 || b % 8 > 0)).collect();
    let graph = graph(64, &grid);
    for seed in 0..60 {
        let schedule = ["heavy-tail", "stall"][seed as usize % 2].parse().unwrap();
        let mut setup = Setup { schedule, seed, ..Setup::default() };
        setup.parameters.strips = vec![4];
        let (steps, outputs) = recorded(entry, &graph, setup);
        for (counter, total) in NodeOutput::counters(&outputs).into_iter().take(3) {
            let rules = steps.iter().flat_map(|step| &step.remarks.rules);
            let events = rules.filter_map(|rule| entry.guide().rule(rule)?.event);
            assert_eq!(
                events.filter(|&event| Some(event) == counter.strip_suffix('s')).count() as u64,
                total
            );
            met.extend((total > 0).then_some(counter));
        }
    }
    assert_eq!(Vec::from_iter(met), ["collisions", "merges", "penetrations"]);
}

#[test]
fn a_run_that_waits_for_each_choice_is_the_run_of_its_script() {
    for entry in ALGORITHMS {
        for_random_runs(entry, 12, 6, |graph, setup| {
            let setup = Setup { record: true, keeps_script: true, schedule: Schedule::Script, ..setup };
            let scripted =
                |script: &[Action], waits| Setup { script: script.to_vec(), waits, ..setup.clone() };
            let mut rng = fastrand::Rng::with_seed(1);
            let (mut played, mut chosen) = (entry.simulate(graph, scripted(&[], true)), vec![]);
            while played.advance(u64::MAX).unwrap().is_none() {
                let choice = rng.choice(played.choices()).unwrap().delivery().unwrap();
                chosen.push(Action::Deliver(Delivery { overtakes: 0, ..choice }));
                played.reschedule(scripted(&chosen[chosen.len() - 1..], true));
            }
            let starts = usize::from(entry.model().ends());
            assert_eq!(played.history().script[starts..], chosen);
            let mut repeated = entry.simulate(graph, scripted(&chosen, false));
            settle(&mut repeated);
            assert_eq!(played.take_steps(), repeated.take_steps());
        });
    }
}

#[test]
fn a_run_waits_in_the_same_state_however_many_deliveries_were_asked_for() {
    let (entry, graph) = (crate::find("collin-dolev-dfs").unwrap(), complete(4));
    let steps = |batch| {
        let script = (1..4).map(|to| Action::Deliver(Delivery { from: 0, to, overtakes: 0 })).collect();
        let how =
            Setup { schedule: Schedule::Script, script, waits: true, record: true, ..setup(entry, &graph) };
        let mut simulation = entry.simulate(&graph, how);
        while simulation.advance(batch).unwrap().is_none() && simulation.choices().is_empty() {}
        simulation.take_steps()
    };
    assert_eq!(steps(1), steps(100));
}

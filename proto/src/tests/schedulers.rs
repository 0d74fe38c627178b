//! The adversaries, unordered links, delays by name, and scripts.

use fastrand::Rng;

use super::support::*;
use crate::model::{Action, Delivery, Facts};
use crate::simulator::{Cost, Schedule, Setup, Simulator};
use crate::trace::Cause;
use crate::{ALGORITHMS, Damage, Entry, Fault, Graph, Relation, find};

fn rested<'g>(entry: &Entry, graph: &'g Graph, setup: Setup) -> (Simulator<'g>, Cost) {
    let mut simulation = entry.simulate(graph, setup);
    let cost = settle(&mut simulation);
    (simulation, cost)
}

/// The schedules that are timed in the papers' measure, in turn.
fn adversary(number: u64) -> Schedule {
    let all: Vec<_> = Schedule::NAMED.iter().filter(|schedule| schedule.counts_rounds()).collect();
    *all[number as usize % all.len()]
}

#[test]
fn one_loud_first_run_reaches_lakshmanans_worst_case() {
    let entry = find("lakshmanan-dfs").unwrap();
    let messages = |graph: &Graph, setup| {
        rested(entry, graph, Setup { schedule: Schedule::LoudFirst, ..setup }).1.messages.total()
    };
    let mut checked = 0;
    for_random_runs(entry, 1100, 24, |graph, setup| {
        let (n, m) = (graph.node_count() as u64, graph.links().len() as u64);
        let n1 = (0..graph.node_count()).filter(|&node| node != setup.root && graph.degree(node) == 1).count()
            as u64;
        if n > 1 {
            assert_eq!(messages(graph, setup), 4 * m - 2 * (n - 1) + n1 - 1);
            checked += 1;
        }
    });
    assert!(checked >= 1000);
    assert_eq!([12, 32].map(|nodes| messages(&complete(nodes), Setup::default())), [241, 1921]);
}

#[test]
fn every_algorithm_is_right_under_each_adversary_and_its_script_repeats_the_run() {
    for entry in ALGORITHMS {
        for_random_runs(entry, 90, 10, |graph, setup| {
            let setup = Setup { record: true, keeps_script: true, ..setup };
            let run = |schedule, script| {
                let (mut simulation, mut cost) =
                    rested(entry, graph, Setup { schedule, script, ..setup.clone() });
                if entry.model().takes_faults() {
                    simulation.apply(Fault::CorruptAll);
                    cost = settle(&mut simulation);
                }
                // The order of the steps that a tick sets off is no choice.
                let mut steps: Vec<_> =
                    simulation.take_steps().into_iter().map(|(node, step)| (node, step.sends)).collect();
                steps.retain(|(_, sends)| !sends.is_empty());
                steps.sort_by_key(|(node, _)| *node);
                (simulation.history().script.to_vec(), simulation.outputs(), steps, cost.time_units)
            };
            let first = run(adversary(setup.seed), Vec::new());
            assert_tree(entry, graph, &Damage::none(graph), setup.root, &first.1);
            assert_eq!(run(Schedule::Script, first.0.clone()), first);
        });
    }
}

#[test]
fn any_script_is_a_legal_run_and_an_empty_one_is_the_run_of_unit_delays() {
    for entry in ALGORITHMS.iter().filter(|entry| entry.model().ends()) {
        for_random_runs(entry, 30, 10, |graph, setup| {
            let (empty, cost) = rested(entry, graph, Setup { schedule: Schedule::Script, ..setup.clone() });
            assert!(empty.history().has_unit_delays);
            assert_eq!(cost, rested(entry, graph, Setup { schedule: Schedule::Unit, ..setup.clone() }).1);
            let mut rng = Rng::with_seed(setup.seed);
            let delivery = |_| {
                Action::Deliver(Delivery { from: rng.u32(..12), to: rng.u32(..12), overtakes: rng.u32(..3) })
            };
            let junk = Setup {
                schedule: Schedule::Script,
                script: (0..500).map(delivery).collect(),
                ..setup.clone()
            };
            let outputs = rested(entry, graph, junk).0.outputs();
            assert_tree(entry, graph, &Damage::none(graph), setup.root, &outputs);
        });
    }
}

#[test]
fn awerbuchs_dfs_needs_no_fifo() {
    let (entry, mut overtaken) = (find("awerbuch-dfs").unwrap(), 0);
    for &schedule in Schedule::NAMED {
        for_random_runs(entry, 60, 12, |graph, setup| {
            let (simulation, cost) =
                rested(entry, graph, Setup { schedule, unordered: true, ..setup.clone() });
            assert_tree(entry, graph, &Damage::none(graph), setup.root, &simulation.outputs());
            assert_eq!(cost.messages.total(), 4 * graph.links().len() as u64);
        });
        // It never has two messages on a link, so another algorithm must show that links do reorder.
        let (graph, how) =
            (complete(6), Setup { schedule, unordered: true, keeps_script: true, ..Setup::default() });
        let mut simulation = find("bellman-ford-bfs").unwrap().simulate(&graph, how);
        let _ = simulation.advance(10_000);
        overtaken += usize::from(
            simulation
                .history()
                .script
                .iter()
                .filter_map(|action| action.delivery())
                .any(|delivery| delivery.overtakes > 0),
        );
    }
    // All but `unit` and `slow-link`, under which each link has one delay.
    assert_eq!(overtaken, 7);
}

#[test]
fn a_named_link_takes_its_delay_in_both_directions() {
    let (graph, how) = (path(3), Setup { delays: vec![(1, 2.5)], ..Setup::default() });
    let (simulation, cost) = rested(find("cheung-dfs").unwrap(), &graph, how);
    assert_eq!((cost.time_units, simulation.history().rounds), (7.0, 4));
    assert!(!simulation.history().has_unit_delays);
}

/// Gives each step the latest time that the order of steps allows, if no message takes more than one unit.
#[test]
fn rounds_are_the_longest_time_with_delays_of_at_most_one() {
    let entry = find("layered-bfs").unwrap();
    for_random_runs(entry, 120, 10, |graph, setup| {
        let (mut simulation, cost) = rested(entry, graph, Setup { record: true, ..setup.clone() });
        let (mut flying, mut time) = (Vec::<(u64, u64)>::new(), 0);
        for (_, step) in simulation.take_steps() {
            if let Cause::Receive { sent_in, .. } = step.cause {
                time = flying.iter().map(|&(_, sent)| sent + 1).min().unwrap();
                flying.swap_remove(flying.iter().position(|&(stamp, _)| stamp == sent_in).unwrap());
            }
            flying.extend(step.sends.iter().map(|_| (step.stamp, time)));
        }
        assert_eq!(simulation.history().rounds, time);
        assert!(setup.schedule != Schedule::Unit || cost.time_units == time as f64);
    });
}

#[test]
fn exact_claims_hold_under_the_adversaries() {
    for entry in ALGORITHMS {
        for_random_runs(entry, 60, 14, |graph, setup| {
            let (simulation, cost) =
                rested(entry, graph, Setup { schedule: adversary(setup.seed), ..setup.clone() });
            let mut facts =
                Facts { messages: cost.messages, ..facts(graph, setup.root, &simulation.outputs()) };
            facts.rounds = Some(simulation.history().rounds);
            for claim in (entry.about().claims)(&facts) {
                assert!(claim.holds() || claim.relation == Relation::Order, "{claim:?}");
            }
        });
    }
}

//! What holds for every algorithm in the registry. A new one is tested here without an edit.

use std::collections::{HashMap, VecDeque};
use std::fmt::Write;
use std::ops::Range;

use fastrand::Rng;

use super::support::*;
use crate::simulator::{Schedule, Setup};
use crate::trace::{Cause, TracedStep};
use crate::{ALGORITHMS, Damage, Entry, Graph, Id, Input, LinkState, Relation};

fn steps(entry: &Entry, graph: &Graph, setup: Setup) -> Vec<(usize, TracedStep)> {
    let mut simulation = entry.simulate(graph, Setup { record: true, ..setup });
    settle(&mut simulation);
    simulation.take_steps()
}

#[test]
fn builds_its_tree_and_keeps_its_claims_under_every_schedule() {
    for entry in ALGORITHMS {
        for_random_runs(entry, 600, 24, |graph, setup| {
            let (outputs, facts) = run(entry, graph, setup.clone());
            assert_tree(entry, graph, &Damage::none(graph), setup.root, &outputs);
            let claims = entry.check_claims(facts);
            assert!(!claims.is_empty(), "it claims nothing");
            for claim in claims {
                assert!(claim.holds() || claim.relation == Relation::Order, "{claim:?}");
            }
        });
    }
}

#[test]
fn a_claim_fails_if_the_counters_that_it_needs_are_missing() {
    let graph = complete(5);
    let mut counting = 0;
    for entry in ALGORITHMS {
        let (_, facts) = run(entry, &graph, setup(entry, &graph));
        if !facts.counters.is_empty() {
            let claims = entry.check_claims(crate::model::Facts { counters: Vec::new(), ..facts });
            assert!(claims.iter().any(|claim| !claim.holds()), "{}", entry.name());
            counting += 1;
        }
    }
    assert!(counting >= 3);
}

#[test]
fn outputs_and_steps_come_through_a_frame_as_they_were() {
    for entry in ALGORITHMS {
        for_random_runs(entry, 6, 7, |graph, setup| {
            for output in run(entry, graph, setup.clone()).0 {
                assert_eq!(
                    crate::wire::output::Output::from(output.clone()).unpack(entry.about().problem),
                    output
                );
            }
            for (_, mut step) in steps(entry, graph, setup) {
                let unpacked = TracedStep::from(crate::wire::step::Step::from(step.clone()));
                step.view.variables.append(&mut step.view.copies);
                assert_eq!(unpacked, step);
            }
        });
    }
}

#[test]
fn leaves_other_components_alone() {
    let graph = graph(6, &[[0, 1], [1, 2], [2, 0], [3, 4]]);
    for entry in ALGORITHMS {
        let (outputs, _) = run(entry, &graph, setup(entry, &graph));
        assert_tree(entry, &graph, &Damage::none(&graph), 0, &outputs);
    }
}

#[test]
fn the_same_seed_gives_the_same_run_and_links_stay_fifo() {
    for entry in ALGORITHMS {
        for_random_runs(entry, 24, 10, |graph, setup| {
            let recorded = steps(entry, graph, setup.clone());
            assert_eq!(recorded, steps(entry, graph, setup.clone()));
            // A message may arrive within the round in which it was sent.
            let takes_time = !setup.schedule.counts_rounds();
            let mut links: HashMap<_, VecDeque<_>> = HashMap::new();
            for (node, step) in recorded {
                if let Cause::Receive { port, sent_in } = step.cause {
                    let (stamp, time) = links.get_mut(&(node, port)).unwrap().pop_front().unwrap();
                    assert!(stamp == sent_in && (time < step.time || time == step.time && !takes_time));
                }
                for sent in &step.sends {
                    links
                        .entry(graph.far_end(node, sent.port))
                        .or_default()
                        .push_back((step.stamp, step.time));
                }
            }
            assert!(links.values().all(VecDeque::is_empty), "a message is still in flight");
        });
    }
}

#[test]
fn another_seed_gives_another_run() {
    let entry = crate::find("layered-bfs").unwrap();
    let links: Vec<_> = (0..12).flat_map(|a| (0..a).map(move |b| [a, b])).collect();
    let graph = graph(12, &links);
    for schedule in Schedule::NAMED
        .iter()
        .copied()
        .filter(|&schedule| ![Schedule::Unit, Schedule::NewestFirst].contains(&schedule))
    {
        let run = |seed| steps(entry, &graph, Setup { schedule, seed, ..Setup::default() });
        assert_ne!(run(1), run(2), "{schedule:?}");
    }
}

/// A real run of whole processors, in which some messages are repeated, misdirected or damaged.
/// That goes on `during` these deliveries. Returns how many messages were refused.
pub(super) fn run_with_forgeries(entry: &Entry, graph: &Graph, setup: &Setup, during: Range<u32>) -> u32 {
    let mut refused = 0;
    let mut rng = Rng::with_seed(setup.seed);
    let links: Vec<Vec<_>> = (0..graph.node_count()).map(|node| graph.local_links(node).collect()).collect();
    let mut nodes = processors(entry, graph, setup);
    let mut step = |node: usize, input: Input, flying: &mut VecDeque<_>| {
        for input in [input, Input::Idle(&|_| LinkState::Free)] {
            let mut send = |out: crate::Outgoing| {
                flying.push_back((graph.far_end(node, out.port), out.payload.to_vec()));
            };
            refused += u32::from(nodes[node].step(input, &mut send).is_err());
        }
        nodes[node].state(&links[node]);
    };
    let (mut flying, mut seen) = (VecDeque::new(), Vec::new());
    step(setup.root, Input::Start, &mut flying);
    let rarity = rng.u32(2..40);
    for delivered in 0..during.end {
        let Some(((node, port), payload)) = flying.pop_front() else { break };
        step(node, Input::Message(port, &payload), &mut flying);
        seen.push(payload);
        if during.contains(&delivered) && rng.u32(..rarity) == 0 {
            let mut forged = seen[rng.usize(..seen.len())].clone();
            let at = rng.usize(..forged.len().max(1));
            let at = at..forged.len().min(at + 1);
            match rng.u8(..4) {
                0 => drop(forged.splice(at, [rng.u8(..20)])),
                1 => drop(forged.splice(at, [252, 255, 255, 255, 255])),
                _ => {}
            }
            step(node, Input::Message(rng.u32(graph.ports(node)), &forged), &mut flying);
        }
    }
    refused
}

#[test]
fn no_decodable_message_out_of_turn_causes_a_panic() {
    for entry in ALGORITHMS {
        let mut refused = 0;
        for_random_runs(entry, seeds(300), 10, |graph, setup| {
            refused += run_with_forgeries(entry, graph, &setup, 0..400);
        });
        assert!(refused > 0, "{} refused nothing", entry.name());
    }
}

/// One line per step on the kite, with its nodes called a to e.
#[test]
fn golden_transcripts() {
    let ids = ["a", "b", "c", "d", "e"].map(Id::from).to_vec();
    let graph = Graph::new(ids, KITE.to_vec());
    for entry in ALGORITHMS {
        let (mut text, mut fathers) = (String::new(), vec![None; graph.node_count()]);
        let mut kinds: HashMap<_, VecDeque<_>> = HashMap::new();
        for (node, step) in steps(entry, &graph, setup(entry, &graph)) {
            let name = |port| graph.id(graph.neighbor(node, port));
            write!(text, "{:>3} {}", step.time, graph.id(node)).unwrap();
            match step.cause {
                Cause::Receive { port, .. } => {
                    let kind = kinds.get_mut(&(node, port)).and_then(VecDeque::pop_front).unwrap();
                    write!(text, " gets {kind} from {}", name(port)).unwrap();
                }
                Cause::Start => text += " starts",
                Cause::Compute | Cause::Scramble => text += " computes",
            }
            if std::mem::replace(&mut fathers[node], step.view.father) != step.view.father {
                write!(text, "; father {}", step.view.father.map_or("none", |port| name(port).as_str()))
                    .unwrap();
            }
            for sent in step.sends {
                let fields =
                    if sent.fields.is_empty() { String::new() } else { format!(" [{}]", sent.fields) };
                write!(text, "; {}{fields} to {}", sent.kind, name(sent.port)).unwrap();
                kinds.entry(graph.far_end(node, sent.port)).or_default().push_back(sent.kind);
            }
            text.push('\n');
        }
        assert_transcript(entry.name(), &text);
    }
}

pub(super) fn assert_transcript(name: &str, text: &str) {
    let mut settings = insta::Settings::new();
    settings.set_snapshot_path("transcripts");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}

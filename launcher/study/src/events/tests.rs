use spanlab_proto::simulator::{Schedule, Setup};

use super::*;
use spanlab_formats::topology::Generator;

fn grid() -> Graph {
    Generator::parse("grid:4x4").unwrap().generate(0).graph
}

fn steps(graph: &Graph, seed: u64) -> Vec<(usize, TracedStep)> {
    let mut setup = Setup::default();
    setup.schedule = Schedule::Random;
    setup.seed = seed;
    setup.record = true;
    let mut simulation = spanlab_proto::find("layered-bfs").unwrap().simulate(graph, setup);
    simulation.advance(u64::MAX).unwrap();
    simulation.take_steps()
}

#[test]
fn draining_nodes_at_different_moments_never_puts_a_receipt_before_its_sending() {
    let (graph, mut held_back) = (grid(), 0);
    for seed in 0..20 {
        let (mut left, mut rng) = (steps(&graph, seed), fastrand::Rng::with_seed(seed));
        let (total, mut now) = (left.len(), 0);
        let (mut recorder, mut stamps) =
            (Sequencer::new(&graph, spanlab_proto::ALGORITHMS[0].guide(), false), Vec::new());
        while stamps.len() < total {
            let mut round = Vec::new();
            for node in 0..graph.node_count() {
                now += rng.u64(..6);
                round.extend(left.extract_if(.., |(owner, step)| *owner == node && step.stamp <= now));
            }
            for (node, step) in recorder.merge.add(round) {
                assert!(stamps.iter().all(|&(owner, stamp)| owner != node || stamp < step.stamp));
                stamps.push((node, step.stamp));
                let action = recorder.pair(node, step).expect("no step of a one-shot run is idle");
                assert_eq!(action.received.is_some(), action.step.cause != Cause::Start, "seed {seed}");
            }
            held_back += total - left.len() - stamps.len();
        }
        assert!(recorder.in_flight.values().all(VecDeque::is_empty));
    }
    assert!(held_back > 0, "no receipt ever came early");
}

#[test]
fn a_receipt_whose_sending_was_lost_waits_one_round_only() {
    let graph = grid();
    let (mut merge, receipt) = (Merge::new(&graph), steps(&graph, 0).remove(1));
    assert_eq!(merge.add(vec![receipt.clone()]), []);
    assert_eq!(merge.add(Vec::new()), [receipt]);
}

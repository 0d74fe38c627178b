//! The election among nodes without ids.

use std::collections::BTreeSet;

use super::support::*;
use crate::simulator::{Setup, Simulator};
use crate::{Fault, Graph, Id, find};

fn redraws(simulation: &mut Simulator) -> usize {
    let steps = simulation.take_steps();
    steps.iter().flat_map(|(_, step)| &step.remarks.rules).filter(|rule| *rule == "redraw").count()
}

#[test]
fn the_coins_choose_the_root_and_the_ids_play_no_part() {
    let (entry, ring) = (find("anonymous-dfs").unwrap(), ring(5));
    let renamed = Graph::new(["e", "d", "c", "b", "a"].map(Id::from).to_vec(), ring.links().to_vec());
    let root = |seed| {
        let [outputs, same] =
            [&ring, &renamed].map(|graph| run(entry, graph, Setup { seed, ..setup(entry, graph) }).0);
        assert_eq!(outputs, same);
        outputs.iter().position(|output| output.father.is_none())
    };
    assert_eq!((0..40).map(root).collect::<BTreeSet<_>>().len(), 5);
}

#[test]
fn leaders_that_share_a_name_redraw_it_and_a_lone_leader_never_does() {
    let (entry, mut with_rivals) = (find("anonymous-dfs").unwrap(), 0);
    for_random_runs(entry, 120, 6, |graph, setup| {
        let mut simulation = entry.simulate(graph, Setup { record: true, ..setup });
        settle(&mut simulation);
        assert_eq!(redraws(&mut simulation), 0);
        simulation.apply(Fault::CorruptAll);
        settle(&mut simulation);
        with_rivals += usize::from(redraws(&mut simulation) > 0);
    });
    assert!(with_rivals > 30, "only {with_rivals} runs had rivals");
}

#[test]
fn two_settled_halves_that_may_share_a_name_end_with_one_leader_once_they_are_joined() {
    let (entry, graph) = (find("anonymous-dfs").unwrap(), path(2));
    for seed in 0..60 {
        let mut simulation = entry.simulate(&graph, Setup { seed, ..setup(entry, &graph) });
        for fault in [Fault::Cut(0, 1), Fault::CorruptAll, Fault::Heal(0, 1)] {
            simulation.apply(fault);
            settle(&mut simulation);
        }
        assert_eq!(simulation.outputs().iter().filter(|output| output.father.is_none()).count(), 1);
    }
}

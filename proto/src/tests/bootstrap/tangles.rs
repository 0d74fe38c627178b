//! Seeded runs with tiny strips, on graphs made to provoke collisions and penetration.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::Id;
use crate::tests::every_algorithm::run_with_forgeries;

/// Stems of one length from node 0, whose ends are tied together by chains of unequal length.
fn tangle(rng: &mut Rng, stem: u32, longest_chain: u32) -> Graph {
    let (mut nodes, mut links) = (1, BTreeSet::new());
    let mut grow = |from: u32, length: u32, to: Option<u32>| {
        let chain: Vec<_> = [from].into_iter().chain(nodes..nodes + length).chain(to).collect();
        links.extend(
            chain
                .windows(2)
                .filter(|ends| ends[0] != ends[1])
                .map(|ends| [ends[0].min(ends[1]), ends[0].max(ends[1])]),
        );
        nodes += length;
        nodes - length..nodes
    };
    let fork = grow(0, stem - 1, None).last().unwrap_or(0);
    let mut knots: Vec<_> = (0..rng.u32(2..=12)).flat_map(|_| grow(fork, 1, None)).collect();
    let start_nodes = knots.len();
    for _ in 0..rng.usize(1..=2 * start_nodes) {
        let [from, to] = [start_nodes, knots.len()].map(|among| knots[rng.usize(..among)]);
        let from = if rng.bool() { from } else { knots[rng.usize(..knots.len())] };
        knots.extend(grow(from, rng.u32(..=longest_chain), (rng.u8(..8) > 0).then_some(to)));
    }
    let mut links: Vec<_> = links.into_iter().collect();
    rng.shuffle(&mut links);
    let mut ids: Vec<_> = (0..nodes as usize).map(Id::from).collect();
    rng.shuffle(&mut ids);
    Graph::new(ids, links)
}

/// Calls `check` for so many seeds, with one to four depths. One depth is the bootstrap algorithm.
fn for_tangles(seeds: u64, mut check: impl FnMut(bool, &Graph, Setup)) {
    for seed in 0..seeds {
        let mut rng = Rng::with_seed(seed);
        let depths: BTreeSet<_> = (0..rng.u8(1..=4)).map(|_| rng.u32(1..=8)).collect();
        let depths: Vec<_> = depths.into_iter().rev().collect();
        let graph = match rng.u8(..4) {
            0 => random_graph(&mut rng, 60),
            _ => {
                let stem = depths[rng.usize(..depths.len())];
                tangle(&mut rng, stem, depths[0] + 2)
            }
        };
        let schedule = schedule(seed);
        let setup = Setup { parameters: strips(&depths), schedule, seed, ..Setup::default() };
        let _on_failure = Replay(format!("{setup:?} on {:?}", graph.links()));
        check(depths.len() > 1, &graph, setup);
    }
}

#[test]
fn collisions_merges_and_penetrations_end_in_the_bfs_tree() {
    // For the bootstrap algorithm, and for the recursive one.
    let (mut events, mut most_iterations) = ([[0; 4]; 2], [0; 2]);
    for_tangles(seeds(4000), |recursive, graph, setup| {
        let (facts, which) = (checked_run(recursive, graph, setup), usize::from(recursive));
        for (total, name) in events[which].iter_mut().zip(["collisions", "merges", "penetrations"]) {
            *total += counter(&facts, name);
        }
        events[which][3] += facts.messages.of("DISOWN");
        most_iterations[which] = most_iterations[which].max(counter(&facts, "iterations"));
    });
    println!(
        "collisions, merges, penetrations and DISOWNs: {events:?}; most iterations: {most_iterations:?}"
    );
    assert!(events.as_flattened().iter().all(|&total| total >= 50), "{events:?}");
    assert!(most_iterations.iter().all(|&most| most >= 3), "{most_iterations:?}");
}

#[test]
fn stopping_at_every_meeting_is_correct_too_and_collides_even_under_unit_delays() {
    let as_printed = Options { as_printed: true, ..Options::default() };
    // Under unit delays: by our rule, and by the printed one.
    let mut collisions = [0; 2];
    for_tangles(seeds(600), |recursive, graph, setup| {
        checked_with(as_printed, recursive, graph, setup.clone());
        if setup.seed.is_multiple_of(6) && !recursive {
            let setup = Setup { schedule: Schedule::Unit, ..setup };
            let printed = checked_with(as_printed, recursive, graph, setup.clone());
            collisions[0] += counter(&checked_run(recursive, graph, setup), "collisions");
            collisions[1] += counter(&printed, "collisions");
        }
    });
    assert!(collisions[0] == 0 && collisions[1] >= 50, "{collisions:?}");
}

/// The paper's reason to let inactive clusters rest: a node whose nearest start nodes are all
/// inactive has its true layer already.
#[test]
fn inactive_forests_hold_all_the_nodes_that_are_truly_theirs() {
    let mut checked = 0;
    for_tangles(seeds(1200), |recursive, graph, setup| {
        if recursive || counter(&checked_run(false, graph, setup.clone()), "collisions") == 0 {
            return;
        }
        let from = |node| distances(graph, &Damage::none(graph), node);
        let (layers, nodes) = (from(0), || 0..graph.node_count());
        let mut simulation = entry(false).simulate(graph, Setup { record: true, ..setup });
        settle(&mut simulation);
        let (mut states, mut strip) = (vec![Vec::new(); graph.node_count()], 0..=0);
        for (node, step) in simulation.take_steps() {
            states[node] = step.view.variables;
            let shown =
                |node: usize, name| states[node].iter().find(|pair| pair.0 == name).map(|pair| &pair.1);
            if let Some((base, top)) = step.remarks.strip {
                strip = base..=top;
            }
            if step.remarks.phase.is_none_or(|phase| phase != "growing again") {
                continue;
            }
            let (base, is_active) = (*strip.start(), |node| shown(node, "cluster").is_some());
            let active: Vec<_> =
                nodes().filter(|&at| layers[at] == Some(base) && is_active(at)).map(from).collect();
            for (at, layer) in nodes().zip(layers.iter().flatten()).filter(|(_, layer)| strip.contains(layer))
            {
                if *layer > base && active.iter().all(|distance| distance[at] > Some(layer - base)) {
                    assert_eq!(shown(at, "layer"), Some(&layer.to_string()), "node {at}");
                    checked += 1;
                }
            }
        }
    });
    assert!(checked >= 100, "{checked}");
}

#[test]
fn derived_depths_keep_the_papers_orders_of_growth() {
    for recursive in [false, true] {
        for most_nodes in [4, 80] {
            for_random_runs(entry(recursive), seeds(240), most_nodes, |graph, setup| {
                checked_run(recursive, graph, setup);
            });
        }
    }
}

#[test]
fn the_deepest_recursion_and_the_deepest_strip_work() {
    let graph = tangle(&mut Rng::with_seed(1), 16, 20);
    let deepest: Vec<_> = (1..=crate::limits::STRIP_LEVELS as u32).rev().collect();
    for depths in [&deepest[..], &[u32::MAX, u32::MAX - 1]] {
        for &schedule in Schedule::NAMED {
            checked_run(true, &graph, Setup { parameters: strips(depths), schedule, ..Setup::default() });
        }
    }
}

/// The test of every algorithm forges only the first messages, when no forests have met.
#[test]
fn no_forged_message_causes_a_panic_in_any_stage() {
    let mut refused = 0;
    for_tangles(seeds(200), |recursive, graph, setup| {
        let (_, honest) = run(entry(recursive), graph, Setup { schedule: Schedule::Unit, ..setup.clone() });
        let from = Rng::with_seed(setup.seed).u32(..=honest.messages.total() as u32);
        refused += run_with_forgeries(entry(recursive), graph, &setup, from..from + 300);
    });
    assert!(refused > 0);
}

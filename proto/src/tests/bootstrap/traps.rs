//! The smallest known graphs on which a plausible reading of the paper goes wrong.

use std::collections::VecDeque;

use super::*;
use crate::algorithms::bootstrap::{Bootstrap, Recursive};
use crate::model::Knowledge;
use crate::model::{Message, NodeOutput, Outbox};
use crate::tests::every_algorithm::assert_transcript;
use crate::tests::interleavings::{explore, explore_one};
use crate::{Id, wire};

/// A strip whose start nodes hang from the source `s` by one stem.
struct Strip {
    graph: Graph,
    /// The stem's last node.
    fork: usize,
    start_nodes: Vec<usize>,
    depths: Vec<u32>,
}

impl Strip {
    /// `chains` is such as `a-p-q-b c-p`. The start nodes are listed fastest first.
    fn new(chains: &str, start_nodes: &str, depths: &[u32]) -> Strip {
        let stem = &["s", "t", "u", "v"][..depths[0] as usize];
        let mut ids: Vec<Id> = Vec::new();
        let mut number = |name: &str| {
            if !ids.contains(&name.into()) {
                ids.push(name.into());
            }
            ids.iter().position(|id| id.as_str() == name).unwrap() as u32
        };
        let mut links = Vec::new();
        for chain in [stem.join("-").as_str()].into_iter().chain(chains.split(' ')) {
            let nodes: Vec<_> = chain.split('-').map(&mut number).collect();
            links.extend(nodes.windows(2).map(|ends| [ends[0], ends[1]]));
        }
        let fork = stem.len() - 1;
        let start_nodes: Vec<_> = start_nodes.split(' ').map(|name| number(name) as usize).collect();
        links.extend(start_nodes.iter().map(|&node| [fork as u32, node as u32]));
        Strip { graph: Graph::new(ids, links), fork, start_nodes, depths: depths.to_vec() }
    }

    /// Each wave reaches the start nodes one by one, and each does all that it can before the next.
    fn run_in_turn(&self) -> Story {
        let (graph, parameters) = (&self.graph, &strips(&self.depths));
        let boot = |node| {
            let links = &graph.local_links(node).collect::<Vec<_>>();
            Recursive::new(&Knowledge::new(graph.id(node), node == 0, links, parameters))
        };
        let mut nodes: Vec<_> = (0..graph.node_count()).map(boot).collect();
        let (mut moving, mut held) = (VecDeque::new(), vec![VecDeque::new(); self.start_nodes.len()]);
        let (mut node, mut out, mut sent) = (0, Outbox::new(), Vec::new());
        let mut longest_message = 0;
        nodes[0].on_start(&mut out);
        loop {
            for (port, message) in out.drain() {
                let (to, far_port) = graph.far_end(node, port);
                sent.push(format!(
                    "{} {} {} {}",
                    graph.id(node),
                    message.kind(),
                    graph.id(to),
                    message.fields()
                ));
                longest_message = longest_message.max(wire::encoded_len(&message));
                let turn = self.start_nodes.iter().position(|&start| node == self.fork && start == to);
                turn.map_or(&mut moving, |turn| &mut held[turn]).push_back((to, far_port, message));
            }
            let next = moving.pop_front().or_else(|| held.iter_mut().find_map(VecDeque::pop_front));
            let Some((to, port, message)) = next else { break };
            node = to;
            nodes[node].on_message(port, message, &mut out).unwrap();
        }
        assert!(nodes[0].has_terminated() && nodes.iter().all(Recursive::is_at_rest));
        let outputs: Vec<NodeOutput> = nodes.iter().map(Recursive::output).collect();
        assert_tree(entry(true), graph, &Damage::none(graph), 0, &outputs);
        Story { sent, longest_message, facts: facts(graph, 0, &outputs) }
    }

    /// The run in turn, after many others under the simulator's schedules.
    fn run(&self) -> Story {
        for (seed, schedule) in (0..120).zip(Schedule::NAMED.iter().copied().cycle()) {
            let setup = Setup { parameters: strips(&self.depths), schedule, seed, ..Setup::default() };
            checked_run(self.depths.len() > 1, &self.graph, setup);
        }
        self.run_in_turn()
    }
}

struct Story {
    /// Sender, kind, receiver and fields.
    sent: Vec<String>,
    /// In bytes.
    longest_message: usize,
    facts: Facts,
}

impl Story {
    /// Asserts that messages which begin so were sent in this order.
    fn has(&self, events: &[&str]) {
        let mut sent = self.sent.iter();
        for event in events {
            assert!(
                sent.any(|line| line.starts_with(event)),
                "no {event:?} in its place in {:#?}",
                self.sent
            );
        }
    }

    fn counts(&self) -> [u64; 4] {
        ["collisions", "merges", "penetrations", "iterations"].map(|name| counter(&self.facts, name))
    }
}

#[test]
fn a_cluster_that_finishes_undisturbed_may_still_be_active() {
    let story = Strip::new("a-p-q-b", "a b", &[2]).run();
    story.has(&["q YES p", "a ECHO t count 1", "q HIT b", "s WAVE t level 0, merge", "q CONNECT b"]);
    assert_eq!(story.counts(), [1, 1, 0, 2]);
}

/// The worked collision of docs/awerbuch-gallager.md.
#[test]
fn a_merged_cluster_regrows_from_scratch() {
    let story = Strip::new("a-p-q-b", "a b", &[2]).run();
    story.has(&["p EXPLORE q layer 4", "q YES p", "b RENAME q", "b EXPLORE q layer 3", "q YES b", "q NO p"]);
    let from_the_strip = story.sent.iter().skip_while(|line| !line.contains("begin strip 2 to 4"));
    let text: Vec<_> = from_the_strip.map(|line| line.trim_end()).collect();
    assert_transcript("bootstrap-bfs-collision", &text.join("\n"));
}

#[test]
fn an_inactive_forest_is_penetrated_though_it_met_no_collision() {
    let story = Strip::new("a-p-q-x-y-b c-z-y", "a c b", &[3]).run();
    story.has(&["q EXPLORE x layer 6", "x NO y", "y HIT b", "q COMMIT x", "y EXPLORE x layer 5", "x YES y"]);
    assert_eq!(story.counts(), [1, 1, 1, 2]);
}

#[test]
fn a_penetrated_node_disowns_its_old_parent() {
    let story = Strip::new("a-p-q-x-y-b c-z-y", "a c b", &[3]).run();
    story.has(&["x YES q", "y COMMIT x", "x DISOWN q", "q DISOWNED x", "x COMMITTED y"]);
}

#[test]
fn a_forest_collides_with_another_clusters_coordination_tree() {
    let story = Strip::new("a-p-q-b c-x-y-d p-x", "b d a c", &[2]).run();
    // When p offers layer 4, x is in no forest: its cluster has not begun to regrow.
    story.has(&["p HIT a", "x HIT c", "s WAVE t level 0, regrow", "p EXPLORE x layer 4", "x HIT p"]);
    // Four start nodes take ⌊log2 4⌋ + 1 iterations, so the bound is tight.
    assert_eq!(story.counts(), [3, 3, 0, 3]);
}

#[test]
fn a_collision_belongs_to_the_outermost_level_whose_clusters_differ() {
    let story = Strip::new("a-p-q-b", "a b", &[2, 1]).run();
    // By then no cluster of level 2 holds q.
    story.has(&["p COMMIT q level 2", "b ID q level 1, cluster b", "q HIT b level 1", "b RENAME q level 1"]);
    assert_eq!(story.counts(), [1, 1, 0, 2]);
}

#[test]
fn messages_do_not_grow_with_the_depth_of_recursion() {
    let longest = |depths: &[u32]| Strip::new("a-p", "a", depths).run_in_turn().longest_message;
    assert_eq!(longest(&[4, 3, 2, 1]), longest(&[4]));
}

#[test]
fn every_interleaving_of_a_collision() {
    let Strip { graph, .. } = Strip::new("a-p-q-b", "a b", &[2]);
    let states = [
        explore_one::<Bootstrap>(graph.clone(), 0, strips(&[2])),
        explore_one::<Recursive>(graph, 0, strips(&[2, 1])),
    ];
    assert_eq!(states, [914, 1624]);
}

#[test]
fn every_interleaving_of_a_penetration() {
    let Strip { graph, .. } = Strip::new("a-p-q-x-y-b c-z-y", "a c b", &[3]);
    assert_eq!(explore_one::<Bootstrap>(graph, 0, strips(&[3])), 52_494);
}

#[test]
fn every_interleaving_on_up_to_four_nodes() {
    assert_eq!([explore::<Bootstrap>(), explore::<Recursive>()], [42_364, 80_049]);
}

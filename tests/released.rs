//! An outside program, written against the Rust items of release 93aa7f6. It must compile and pass as it is.

#![allow(deprecated)]

use spanlab_node::{Config, FullConfig};
use spanlab_proto::exhaustive::{self, Finding, Goal, Judge};
use spanlab_proto::sim::{Schedule, Setup};
use spanlab_proto::{Facts, Graph, Id, Input, LocalView, Output, Parameters, Tally, TreeKind, find};

fn triangle() -> Graph {
    let ids = ["a", "b", "c"].map(Id::from);
    Graph::new(ids.into(), vec![[0, 1], [1, 2], [0, 2]])
}

fn setup(schedule: Schedule) -> Setup {
    Setup { root: 0, parameters: Parameters::default(), schedule, seed: 1, record: false }
}

fn fathers(graph: &Graph, outputs: &[Output]) -> Vec<Option<usize>> {
    let father = |(node, output): (usize, &Output)| output.father.map(|port| graph.neighbor(node, port));
    outputs.iter().enumerate().map(father).collect()
}

#[test]
fn it_simulates_and_holds_the_claims_against_the_run() {
    let (graph, entry) = (triangle(), find("awerbuch-dfs").unwrap());
    assert_eq!((entry.about.tree, entry.about.stabilizing), (TreeKind::Dfs, false));
    for schedule in Schedule::ALL {
        let mut simulation = entry.simulation(&graph, setup(schedule));
        let cost = simulation.advance(u64::MAX).unwrap().unwrap();
        assert_eq!(fathers(&graph, &simulation.outputs()), [None, Some(0), Some(1)]);

        let claims_for = |messages: Tally| {
            let facts = Facts {
                n: 3,
                m: 3,
                leaves: 1,
                ends: 0,
                depth: 2,
                max_degree: 2,
                messages,
                unit_time: None,
                counters: Vec::new(),
            };
            (entry.about.claims)(&facts)
        };
        assert!(claims_for(cost.messages).iter().all(|claim| claim.holds()));
        assert!(!claims_for(Tally::default()).iter().all(|claim| claim.holds()));
    }
}

#[test]
fn it_searches_every_order_with_a_judge_of_its_own() {
    struct WantsAStar<'a>(&'a Graph);

    impl Judge for WantsAStar<'_> {
        fn is_right(&mut self, outputs: &[Output]) -> bool {
            fathers(self.0, outputs) == [None, Some(0), Some(0)]
        }

        fn has_budget(&mut self, _states: usize, _bytes: usize) -> bool {
            true
        }
    }

    let graph = triangle();
    let search = |name: &str| {
        let (entry, setup) = (find(name).unwrap(), setup(Schedule::Unit));
        exhaustive::search(entry, &graph, &setup, false, Goal::Messages, &mut WantsAStar(&graph)).0
    };
    assert!(matches!(search("layered-bfs"), Finding::Ends(_)));
    assert!(matches!(search("segall-echo"), Finding::Failure(_)));
}

#[test]
fn it_steps_the_processor_of_a_config() {
    let text = include_str!("../deploy/lab/a.toml");
    let config = Config::parse(text).unwrap();
    assert_eq!(FullConfig::parse(text).unwrap().to_toml(), config.to_toml());

    let graph = triangle();
    let links: Vec<_> = graph.local_links(0).collect();
    let view =
        LocalView { id: &config.id, is_root: config.root, links: &links, parameters: &config.parameters() };
    let mut processor = config.entry().processor(&view);
    let mut sent = Vec::new();
    processor.step(Input::Start, &mut |message| sent.push((message.port, message.kind))).unwrap();
    assert_eq!(sent, [(0, "VISITED"), (1, "VISITED")]);
    assert!(processor.output().in_tree && !processor.has_terminated());
}

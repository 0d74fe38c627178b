//! The verifier rejects each kind of wrong tree, and says where it is wrong.

use spanlab_proto::model::Values;
use spanlab_proto::simulator::Setup;
use spanlab_proto::{Blocks, EdgeKind, Fault, PortRole};

use super::*;

/// A square 0-1-2-3 with the diagonal 1-3, a tail 2-4, and the lone node 5.
fn kite() -> Graph {
    let links = vec![[0, 1], [1, 2], [2, 3], [3, 0], [1, 3], [2, 4]];
    Graph::new((0..6).map(Id::from).collect(), links).with_weights(vec![5.0, 1.0, 1.0, 2.0, 1.0, 9.0])
}

/// Fathers as digits, with `-` for none.
const FIRST_DFS: &str = "-0122-";
const OTHER_DFS: &str = "-2302-";
const BFS: &str = "-0102-";

fn fathers(digits: &str) -> Vec<Option<usize>> {
    digits.chars().map(|digit| digit.to_digit(10).map(|father| father as usize)).collect()
}

fn verify_any(subject: &Subject) -> Verdict {
    verify(&Subject { demand: Demand::AnyOfKind, ..*subject })
}

fn give(output: &mut NodeOutput, change: impl FnOnce(&mut Values)) {
    let mut values = output.values().clone();
    change(&mut values);
    *output = output.clone().with_values(values);
}

/// The kite's first DFS tree, as a run of this problem.
fn dfs_run(problem: model::Problem, change: impl FnOnce(&mut [NodeOutput])) -> String {
    let outputs = outputs(FIRST_DFS, change);
    judge(TreeKind::Dfs, FIRST_DFS, |subject| (subject.problem, subject.outputs) = (problem, Some(outputs)))
}

fn verdict(
    by: fn(&Subject) -> Verdict,
    kind: TreeKind,
    digits: &str,
    change: impl FnOnce(&mut Subject),
) -> Verdict {
    let (graph, fathers) = (kite(), fathers(digits));
    let damage = Damage::none(&graph);
    let mut subject = Subject {
        graph: &graph,
        damage: &damage,
        root: Some(0),
        problem: model::Problem::Tree(kind),
        demand: Demand::Exact,
        fathers: &fathers,
        outputs: None,
    };
    change(&mut subject);
    by(&subject)
}

fn judge(kind: TreeKind, digits: &str, change: impl FnOnce(&mut Subject)) -> String {
    verdict(verify, kind, digits, change).violations.join("\n")
}

fn pointers(kind: TreeKind, digits: &str) -> String {
    judge(kind, digits, |_| {})
}

/// As a run, whose nodes' outputs agree with the pointers until `change` has had them.
fn run(kind: TreeKind, digits: &str, change: impl FnOnce(&mut [NodeOutput])) -> String {
    run_by(verify, kind, digits, change)
}

fn run_by(
    by: fn(&Subject) -> Verdict,
    kind: TreeKind,
    digits: &str,
    change: impl FnOnce(&mut [NodeOutput]),
) -> String {
    let outputs = outputs(digits, change);
    verdict(by, kind, digits, |subject| subject.outputs = Some(outputs)).violations.join("\n")
}

fn outputs(digits: &str, change: impl FnOnce(&mut [NodeOutput])) -> &'static [NodeOutput] {
    let (graph, fathers) = (kite(), fathers(digits));
    let outputs = vec![NodeOutput::default(); 6].leak();
    for (node, output) in outputs.iter_mut().enumerate() {
        output.in_tree = node < 5;
        output.children = Some(
            graph.ports(node).filter(|&port| fathers[graph.neighbor(node, port)] == Some(node)).collect(),
        );
        output.layer = Some(std::iter::successors(fathers[node], |&up| fathers[up]).count() as u32);
    }
    change(outputs);
    outputs
}

#[test]
fn accepts_any_valid_tree_of_the_kind() {
    assert_eq!([FIRST_DFS, OTHER_DFS].map(|tree| pointers(TreeKind::Dfs, tree)), ["", ""]);
    assert_eq!([BFS, "-0302-"].map(|tree| pointers(TreeKind::Bfs, tree)), ["", ""]);
    assert_eq!([run(TreeKind::Dfs, FIRST_DFS, |_| {}), run(TreeKind::Bfs, BFS, |_| {})], ["", ""]);
}

#[test]
fn rejects_a_cycle() {
    assert_eq!(pointers(TreeKind::Any, "-3122-"), "the father pointers form a cycle: 1 → 3 → 2 → 1");
}

#[test]
fn rejects_a_cross_edge() {
    assert!(pointers(TreeKind::Dfs, BFS).starts_with("the link 1 - 3 is a cross edge"));
}

#[test]
fn rejects_a_father_over_no_link() {
    assert_eq!(pointers(TreeKind::Dfs, "-0120-"), "node 4 has father 0, but no link joins them");
    assert_eq!(pointers(TreeKind::Dfs, "-0124-"), "node 4 has father 4, but no link joins them");
}

#[test]
fn rejects_a_father_over_a_cut_link() {
    let mut damage = Damage::none(&kite());
    damage.apply(&kite(), Fault::Cut(2, 3));
    let damage = Box::leak(Box::new(damage));
    let violations = judge(TreeKind::Dfs, FIRST_DFS, |subject| subject.damage = damage);
    assert_eq!(violations, "node 3 has father 2, but no link joins them");
}

#[test]
fn rejects_a_missing_node() {
    assert!(pointers(TreeKind::Dfs, "-012--").starts_with("node 4 is missing from the tree"));
}

#[test]
fn rejects_a_node_that_is_too_deep() {
    assert_eq!(
        pointers(TreeKind::Bfs, "-0112-"),
        "node 3 is too deep: at depth 2, but at distance 1 from the root"
    );
}

#[test]
fn rejects_a_root_with_a_father_and_a_stranger_in_the_tree() {
    assert_eq!(pointers(TreeKind::Any, "30122-"), "the root 0 has a father, 3");
    assert!(pointers(TreeKind::Any, "-01220").starts_with("node 5 is cut off"));
    assert!(run(TreeKind::Any, BFS, |outputs| outputs[5].in_tree = true).starts_with("node 5 is cut off"));
}

#[test]
fn a_run_must_give_the_first_dfs_tree() {
    assert_eq!(
        run(TreeKind::Dfs, OTHER_DFS, |_| {}),
        "this is not the first DFS tree, where node 1 has father 0"
    );
}

#[test]
fn what_the_nodes_know_must_match_the_pointers() {
    let wrong = |change: fn(&mut [NodeOutput])| run(TreeKind::Bfs, BFS, change);
    assert_eq!(wrong(|nodes| nodes[4].layer = Some(2)), "node 4 reports layer 2, but belongs in layer 3");
    assert_eq!(wrong(|nodes| nodes[2].children = Some(vec![])), "node 2 does not list its child 4");
    assert_eq!(wrong(|nodes| nodes[3].children = Some(vec![0])), "node 3 wrongly lists 2 as a child");
    assert_eq!(wrong(|nodes| nodes[3].in_tree = false), "node 3 does not know that it is in the tree");
    assert!(
        wrong(|nodes| give(&mut nodes[4], |values| values.bound_too_small = Some(3)))
            .contains("N = 3 is too small")
    );
}

#[test]
fn every_edge_must_be_marked_and_rightly() {
    let wrong = |change: fn(&mut [NodeOutput])| tampered("collin-dolev-dfs", &kite(), change);
    assert_eq!(wrong(|_| {}), "");
    let backward = |nodes: &mut [NodeOutput]| {
        give(&mut nodes[0], |values| {
            values.edges = Some(vec![Some(EdgeKind::Outgoing), Some(EdgeKind::Backward)])
        });
    };
    assert_eq!(wrong(backward), "node 0 calls its edge to 3 backward, but it is forward");
    let unmarked = |nodes: &mut [NodeOutput]| give(&mut nodes[4], |values| values.edges = None);
    assert_eq!(wrong(unmarked), "node 4 calls its edge to 2 unmarked, but it is incoming");
    assert!(dfs_run(model::Problem::Blocks, |_| {}).starts_with("node 0 knows nothing of its blocks"));
}

#[test]
fn ids_break_ties_in_the_minimum_tree() {
    assert_eq!(pointers(TreeKind::Minimum, "-3102-"), "");
    assert_eq!(
        pointers(TreeKind::Minimum, "-3302-"),
        "the link 1 - 2, of weight 1, belongs in the minimum spanning tree"
    );
}

#[test]
fn each_component_must_elect_exactly_one_root() {
    let rootless = |digits| judge(TreeKind::Any, digits, |subject| subject.root = None);
    assert_eq!(rootless("1-122-"), "");
    assert!(rootless("-012--").starts_with("node 4 is missing"));
    assert!(rootless("10122-").starts_with("the component of node 0 has no root"));
}

#[test]
fn cut_nodes_bridges_and_blocks_must_be_right() {
    let wrong = |change: fn(&mut [Blocks])| {
        let know = |(node, names): (usize, &str)| Blocks {
            is_cut_node: node == 2,
            bridges: names.find('4').map(|port| port as u32).into_iter().collect(),
            names: names.chars().map(|name| Some(name.to_string().as_str().into())).collect(),
        };
        let mut blocks: Vec<_> = ["11", "111", "114", "111", "4"].into_iter().enumerate().map(know).collect();
        change(&mut blocks);
        dfs_run(model::Problem::Blocks, |nodes| {
            for (node, own) in nodes.iter_mut().zip(blocks) {
                give(node, |values| values.blocks = Some(own));
            }
        })
    };
    assert_eq!(wrong(|_| {}), "");
    assert_eq!(wrong(|nodes| nodes[2].is_cut_node = false), "node 2 is wrong about whether it is a cut node");
    assert_eq!(wrong(|nodes| nodes[0].is_cut_node = true), "node 0 is wrong about whether it is a cut node");
    assert_eq!(
        wrong(|nodes| nodes[4].bridges.clear()),
        "node 4 is wrong about whether its link to 2 is a bridge"
    );
    assert_eq!(wrong(|nodes| nodes[3].names[1] = None), "node 3 does not put its link to 0 in block 1");
}

#[test]
fn one_violation_hides_no_other() {
    let missing = "node 4 is missing from the tree: the root can reach it, but it has no father\n";
    for (kind, digits, other) in [
        (TreeKind::Any, "-210--", "the father pointers form a cycle: 1 → 2 → 1"),
        (TreeKind::Dfs, "-010--", "the link 1 - 3 is a cross edge"),
        (TreeKind::Bfs, "-011--", "node 3 is too deep"),
        (TreeKind::Minimum, "-011--", "the link 3 - 0, of weight 2, should replace 0 - 1, of weight 5"),
    ] {
        let violations = pointers(kind, digits);
        assert!(violations.starts_with(&format!("{missing}{other}")), "{violations}");
    }
    assert_eq!(pointers(TreeKind::Any, "-3412-").matches("cycle").count(), 2);
}

#[test]
fn the_culprits_are_the_nodes_and_links_named() {
    let culprits = |kind, digits| {
        let Culprits { nodes, links } = verdict(verify_any, kind, digits, |_| {}).culprits;
        (nodes, links)
    };
    assert_eq!(culprits(TreeKind::Dfs, FIRST_DFS), (vec![], vec![]));
    assert_eq!(culprits(TreeKind::Dfs, BFS), (vec![], vec![[1, 3], [2, 3]]));
    assert_eq!(culprits(TreeKind::Any, "-2100-"), (vec![1, 2, 4], vec![[0, 4], [1, 2]]));
    assert_eq!(culprits(TreeKind::Minimum, FIRST_DFS), (vec![], vec![[0, 1], [0, 3]]));
}

#[test]
fn a_program_may_give_any_tree_of_the_kind_but_must_know_it() {
    let program = |kind, digits, change: fn(&mut [NodeOutput])| run_by(verify_any, kind, digits, change);
    assert_eq!(program(TreeKind::Dfs, OTHER_DFS, |_| {}), "");
    assert_eq!(program(TreeKind::Minimum, "-3302-", |_| {}), "");
    assert_eq!(program(TreeKind::Bfs, BFS, |nodes| nodes[4].layer = None), "");
    assert!(run(TreeKind::Bfs, BFS, |nodes| nodes[4].layer = None).contains("reports no layer"));
    assert!(program(TreeKind::Bfs, BFS, |nodes| nodes[4].layer = Some(1)).contains("reports layer 1"));
    assert!(
        program(TreeKind::Dfs, OTHER_DFS, |nodes| nodes[2].children = Some(vec![])).contains("its child")
    );
    assert!(program(TreeKind::Any, BFS, |nodes| nodes[3].in_tree = false).contains("does not know"));
}

/// Every choice of fathers is tried, so the lightest trees are known without Kruskal's algorithm.
#[test]
fn exactly_the_lightest_trees_pass_as_minimum() {
    let links = vec![[0, 1], [1, 2], [2, 3], [3, 0], [1, 3], [0, 2]];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..40 {
        let weights = links.iter().map(|_| [-1.0, -0.0, 0.0, 1.0][random.usize(..4)]).collect();
        let graph = &Graph::new((0..4).map(Id::from).collect(), links.clone()).with_weights(weights);
        let (damage, mut trees) = (&Damage::none(graph), Vec::new());
        for choice in 0..64 {
            let fathers = &[None, Some(choice % 4), Some(choice / 4 % 4), Some(choice / 16)];
            let passes = |kind| {
                verify_any(&Subject {
                    graph,
                    damage,
                    root: Some(0),
                    problem: model::Problem::Tree(kind),
                    demand: Demand::Exact,
                    fathers,
                    outputs: None,
                })
                .violations
                .is_empty()
            };
            let weight = |node: usize| {
                graph.weight(graph.link(node, graph.port_to(node, fathers[node].unwrap()).unwrap()))
            };
            let is_minimum = passes(TreeKind::Minimum);
            if passes(TreeKind::Any) {
                trees.push(((1..4).map(weight).sum::<f64>(), is_minimum));
            } else {
                assert!(!is_minimum);
            }
        }
        assert_eq!(trees.len(), 16, "Cayley's formula");
        let least = trees.iter().map(|tree| tree.0).fold(f64::INFINITY, f64::min);
        assert!(trees.iter().all(|&(weight, passes)| passes == (weight == least)), "{graph:?}");
    }
}

/// What a built-in algorithm gives in the simulator, judged once `change` has had it.
fn tampered(name: &str, graph: &Graph, change: impl FnOnce(&mut [NodeOutput])) -> String {
    let (entry, mut setup) = (spanlab_proto::find(name).unwrap(), Setup::default());
    setup.parameters.bound = entry.model().knows_bound.then_some(9);
    let mut simulation = entry.simulate(graph, setup);
    simulation.advance(10_000).unwrap().unwrap();
    let mut outputs = simulation.outputs();
    change(&mut outputs);
    let father = |(node, output): (usize, &NodeOutput)| output.father.map(|port| graph.neighbor(node, port));
    let fathers: Vec<_> = outputs.iter().enumerate().map(father).collect();
    let subject = Subject {
        graph,
        damage: &Damage::none(graph),
        root: entry.model().knows_root.then_some(0),
        problem: entry.about().problem,
        demand: Demand::Exact,
        fathers: &fathers,
        outputs: Some(&outputs),
    };
    verify(&subject).violations.join("\n")
}

#[test]
fn rejects_components_that_are_merged_split_or_unnamed() {
    use spanlab_proto::Direction::{Inward, Outward};
    // The cycle 1 → 2 → 3 → 1, and the rest on their own.
    let graph =
        kite().with_directions(|ends| if ends == [1, 3] || ends == [3, 0] { Inward } else { Outward });
    let wrong = |change: fn(&mut [NodeOutput])| tampered("strong-components", &graph, change);
    assert_eq!(wrong(|_| {}), "");
    assert!(
        wrong(|nodes| nodes[4] = nodes[4].clone().with_values(nodes[2].values().clone()))
            .contains("node 4 is in the component of 1")
    );
    assert!(
        wrong(|nodes| give(&mut nodes[4], |values| values.component = None))
            .contains("node 4 does not name its strong component")
    );
    let split = |nodes: &mut [NodeOutput]| {
        give(&mut nodes[3], |values| values.component = Some("3".into()));
    };
    assert!(wrong(split).contains("nodes 3 and 1 can reach each other"));
}

#[test]
fn rejects_a_wrong_root_root_port_or_role() {
    let wrong = |change: fn(&mut [NodeOutput])| tampered("perlman-stp", &kite(), change);
    assert_eq!(wrong(|_| {}), "");
    assert!(
        wrong(|nodes| nodes[1].father = Some(0))
            .contains("the root port of node 1 should lead to 3, at a cost of 3")
    );
    assert!(
        wrong(|nodes| (nodes[0].father, nodes[3].father) = (Some(1), None))
            .contains("the root is 3, but node 0")
    );
    let open = |nodes: &mut [NodeOutput]| {
        let roles = [PortRole::Designated, PortRole::Designated, PortRole::Root];
        give(&mut nodes[1], |values| values.roles = Some(roles.map(Some).into()));
    };
    assert_eq!(wrong(open), "node 1 calls its port to 0 designated, but it is blocked");
}

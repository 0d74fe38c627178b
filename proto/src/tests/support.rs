//! Seeded graphs, sequential answers, and a simulated run to hold against them.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

use fastrand::Rng;

use crate::model::{Facts, Knowledge, NodeOutput, Problem};
use crate::simulator::{Cost, Schedule, Setup, Simulator};
use crate::{Damage, Entry, Graph, Id, Parameters, Processor, TreeKind};

/// A square 0-1-2-3 with the diagonal 1-3, and a tail 2-4.
pub(crate) const KITE: [[u32; 2]; 6] = [[0, 1], [1, 2], [2, 3], [3, 0], [1, 3], [2, 4]];

pub(crate) fn graph(nodes: usize, links: &[[u32; 2]]) -> Graph {
    Graph::new((0..nodes).map(Id::from).collect(), links.to_vec())
}

pub(crate) fn path(nodes: usize) -> Graph {
    graph(nodes, &(1..nodes as u32).map(|node| [node - 1, node]).collect::<Vec<_>>())
}

pub(crate) fn ring(nodes: u32) -> Graph {
    graph(nodes as usize, &(0..nodes).map(|node| [node, (node + 1) % nodes]).collect::<Vec<_>>())
}

pub(crate) fn complete(nodes: u32) -> Graph {
    graph(nodes as usize, &(0..nodes).flat_map(|a| (a + 1..nodes).map(move |b| [a, b])).collect::<Vec<_>>())
}

/// A connected graph, from a tree to nearly complete and from bushy to long, in random port order.
pub(crate) fn random_graph(rng: &mut Rng, most_nodes: u32) -> Graph {
    let n = rng.u32(1..=most_nodes);
    let reach = if rng.bool() { n } else { 2 };
    let mut links: BTreeSet<_> =
        (1..n).map(|node| [rng.u32(node.saturating_sub(reach)..node), node]).collect();
    for _ in 0..[0, n / 4, n, n * n / 4][rng.usize(..4)] {
        let (a, b) = (rng.u32(..n), rng.u32(..n));
        if a != b {
            links.insert([a.min(b), a.max(b)]);
        }
    }
    let mut links: Vec<_> = links.into_iter().collect();
    rng.shuffle(&mut links);
    let mut ids: Vec<_> = (0..n as usize).map(Id::from).collect();
    rng.shuffle(&mut ids);
    let weights = links.iter().map(|_| f64::from(rng.u8(..6))).collect();
    Graph::new(ids, links).with_weights(weights)
}

/// With directions or positive costs, if the algorithm needs them.
fn suited(entry: &Entry, graph: Graph, rng: &mut Rng) -> Graph {
    use crate::Direction::{Both, Inward, Outward};
    match entry.about().problem {
        Problem::StrongComponents => {
            graph.with_directions(|_| [Outward, Outward, Inward, Inward, Both][rng.usize(..5)])
        }
        Problem::PortRoles => {
            let costs = (0..graph.links().len()).map(|link| graph.weight(link) + 1.0).collect();
            graph.with_weights(costs)
        }
        Problem::Tree(_) | Problem::MarkedDfs | Problem::Blocks => graph,
    }
}

/// Every schedule that a user can name, in turn.
pub(crate) fn schedule(number: u64) -> Schedule {
    Schedule::NAMED[number as usize % Schedule::NAMED.len()]
}

/// Calls `check` for so many seeds, each with its own graph and root, taking the schedules in turn.
pub(crate) fn for_random_runs(
    entry: &Entry,
    seeds: u64,
    most_nodes: u32,
    mut check: impl FnMut(&Graph, Setup),
) {
    for seed in 0..seeds {
        let mut rng = Rng::with_seed(seed);
        let graph = suited(entry, random_graph(&mut rng, most_nodes), &mut rng);
        let schedule = schedule(seed);
        let setup = Setup { root: rng.usize(..graph.node_count()), schedule, seed, ..setup(entry, &graph) };
        let _on_failure = Replay(format!("{} with {setup:?} on {:?}", entry.name(), graph.links()));
        check(&graph, setup);
    }
}

/// So many seeds, or as many as `SPANLAB_SEEDS` asks for, for a longer search.
pub(crate) fn seeds(usual: u64) -> u64 {
    std::env::var("SPANLAB_SEEDS").map_or(usual, |count| count.parse().expect("SPANLAB_SEEDS is a number"))
}

/// Says which run it was, if a test fails during it.
pub(crate) struct Replay(pub(crate) String);

impl Drop for Replay {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("while running {}", self.0);
        }
    }
}

/// Unit delays from node 0, with N = n where the algorithm needs one.
pub(crate) fn setup(entry: &Entry, graph: &Graph) -> Setup {
    let bound = entry.model().takes_faults().then_some(graph.node_count() as u32);
    Setup { parameters: Parameters { bound, ..Parameters::default() }, ..Setup::default() }
}

/// Every node's algorithm, as a real node would hold it.
pub(crate) fn processors(entry: &Entry, graph: &Graph, setup: &Setup) -> Vec<Box<dyn Processor>> {
    let boot = |node| {
        let (links, parameters) = (&graph.local_links(node).collect::<Vec<_>>(), &setup.parameters);
        entry.boot(&Knowledge::new(graph.id(node), node == setup.root, links, parameters))
    };
    (0..graph.node_count()).map(boot).collect()
}

pub(crate) fn settle(simulation: &mut Simulator) -> Cost {
    simulation.advance(100_000_000).unwrap().expect("the network comes to rest")
}

/// Runs to rest, and returns the outputs with what the claims are held against.
pub(crate) fn run(entry: &Entry, graph: &Graph, setup: Setup) -> (Vec<NodeOutput>, Facts) {
    let mut simulation = entry.simulate(graph, setup.clone());
    let cost = settle(&mut simulation);
    let outputs = simulation.outputs();
    let unit_time = (setup.schedule == Schedule::Unit).then_some(cost.time_units as u64);
    let mut facts = Facts { messages: cost.messages, unit_time, ..facts(graph, setup.root, &outputs) };
    facts.rounds = Some(simulation.history().rounds);
    facts.largest_message = Some(simulation.history().largest_message as u64);
    (outputs, facts)
}

/// The facts of a connected graph and its tree, with no cost yet.
pub(crate) fn facts(graph: &Graph, root: usize, outputs: &[NodeOutput]) -> Facts {
    let nodes = || 0..graph.node_count();
    let inner: BTreeSet<_> = fathers(graph, outputs).into_iter().flatten().collect();
    let layer: Vec<_> =
        distances(graph, &Damage::none(graph), root).into_iter().map(|d| d.map_or(0, u64::from)).collect();
    let mut facts = Facts {
        n: graph.node_count() as u64,
        m: graph.links().len() as u64,
        leaves: nodes().filter(|node| *node != root && !inner.contains(node)).count() as u64,
        ends: nodes().filter(|&node| node != root && graph.degree(node) == 1).count() as u64,
        depth: *layer.iter().max().unwrap(),
        max_degree: nodes().map(|node| graph.degree(node)).max().unwrap() as u64,
        counters: NodeOutput::counters(outputs),
        ..Facts::default()
    };
    let has_peers =
        graph.links().iter().any(|ends| ends.iter().all(|&end| layer[end as usize] == facts.depth));
    facts.last_pulse = 2 * facts.depth + u64::from(has_peers);
    facts.degrees_by_layer = nodes().map(|node| graph.degree(node) as u64 * layer[node]).sum();
    facts.longest_id = graph.ids().iter().map(|id| id.as_str().len() as u64).max().unwrap();
    measure_components(graph, outputs, &mut facts);
    facts
}

/// By the components that the nodes name, if they name any.
fn measure_components(graph: &Graph, outputs: &[NodeOutput], facts: &mut Facts) {
    let father = fathers(graph, outputs);
    let mut depths = BTreeMap::<_, BTreeSet<u64>>::new();
    for (node, output) in outputs.iter().enumerate() {
        let Some(component) = &output.values().component else { continue };
        let depth = std::iter::successors(father[node], |&above| father[above]).count();
        depths.entry(component).or_default().insert(depth as u64);
        let is_discovered =
            output.father.is_some_and(|port| graph.direction(node, port).reversed().leads_out());
        facts.searches += u64::from(!is_discovered);
    }
    facts.components = depths.len() as u64;
    facts.component_heights = depths.values().map(|all| all.last().unwrap() - all.first().unwrap()).sum();
}

pub(crate) fn fathers(graph: &Graph, outputs: &[NodeOutput]) -> Vec<Option<usize>> {
    let father = |(node, output): (usize, &NodeOutput)| output.father.map(|port| graph.neighbor(node, port));
    outputs.iter().enumerate().map(father).collect()
}

pub(crate) fn distances(graph: &Graph, damage: &Damage, root: usize) -> Vec<Option<u32>> {
    let mut distance = vec![None; graph.node_count()];
    distance[root] = (!damage.is_down(root)).then_some(0);
    let mut queue = VecDeque::from([root]);
    while let Some(node) = queue.pop_front() {
        for other in damage.neighbors(graph, node) {
            if distance[other].is_none() {
                distance[other] = distance[node].map(|near| near + 1);
                queue.push_back(other);
            }
        }
    }
    distance
}

pub(crate) fn first_dfs(graph: &Graph, damage: &Damage, root: usize) -> Vec<Option<usize>> {
    let mut father = vec![None; graph.node_count()];
    let mut stack = vec![root];
    while let Some(&node) = stack.last() {
        match damage.neighbors(graph, node).find(|&other| other != root && father[other].is_none()) {
            Some(child) => {
                father[child] = Some(node);
                stack.push(child);
            }
            None => drop(stack.pop()),
        }
    }
    father
}

/// Kruskal's algorithm: by link, whether it is in the minimum spanning forest.
fn minimum_forest(graph: &Graph) -> Vec<bool> {
    let ends = |link: usize| graph.links()[link].map(|end| end as usize);
    let ids = |link| {
        let [a, b] = ends(link).map(|end| graph.id(end));
        (a.min(b), a.max(b))
    };
    let mut links: Vec<_> = (0..graph.links().len()).collect();
    links.sort_by(|&a, &b| graph.weight(a).total_cmp(&graph.weight(b)).then_with(|| ids(a).cmp(&ids(b))));
    let mut component: Vec<_> = (0..graph.node_count()).collect();
    let mut chosen = vec![false; links.len()];
    for link in links {
        let [a, b] = ends(link).map(|end| component[end]);
        if a != b {
            chosen[link] = true;
            component.iter_mut().filter(|label| **label == a).for_each(|label| *label = b);
        }
    }
    chosen
}

/// Asserts that the outputs form the algorithm's kind of tree over each component that has a root.
pub(crate) fn assert_tree(
    entry: &Entry,
    graph: &Graph,
    damage: &Damage,
    root: usize,
    outputs: &[NodeOutput],
) {
    let nodes = || 0..graph.node_count();
    let father = fathers(graph, outputs);
    let mut roots = vec![root];
    if !entry.model().knows_root {
        roots = nodes().collect();
        // Nodes without ids may elect any one of themselves.
        let is_anonymous = entry.name() == "anonymous-dfs";
        roots.sort_by_key(|&node| (is_anonymous && father[node].is_some(), graph.id(node)));
    }
    let minimum = LazyCell::new(|| minimum_forest(graph));
    let mut spanned = vec![false; graph.node_count()];
    for root in roots {
        if spanned[root] {
            continue;
        }
        let (distance, first) = (distances(graph, damage, root), first_dfs(graph, damage, root));
        for node in nodes().filter(|&node| distance[node].is_some()) {
            spanned[node] = true;
            let top =
                std::iter::successors(Some(node), |&below| father[below]).take(graph.node_count()).last();
            assert_eq!((top, father[root]), (Some(root), None), "{node} leads to the root");
            match entry.about().problem.tree() {
                TreeKind::Dfs => assert_eq!(father[node], first[node], "father of {node}"),
                TreeKind::Bfs => {
                    assert_eq!(outputs[node].layer, distance[node], "layer of {node}");
                    assert_eq!(
                        father[node].map_or(Some(0), |up| distance[up].map(|d| d + 1)),
                        distance[node]
                    );
                }
                TreeKind::Minimum => {
                    let is_minimum = |port| minimum[graph.link(node, port)];
                    assert!(outputs[node].father.is_none_or(is_minimum), "father of {node}");
                }
                TreeKind::Any => {}
            }
            if let Some(children) = &outputs[node].children {
                let sons = graph.ports(node).filter(|&port| father[graph.neighbor(node, port)] == Some(node));
                assert_eq!(*children, sons.collect::<Vec<_>>(), "children of {node}");
            }
        }
    }
    for node in nodes() {
        assert_eq!(outputs[node].in_tree, spanned[node], "whether {node} is in the tree");
        assert!(spanned[node] || father[node].is_none(), "{node} is cut off but has a father");
    }
}

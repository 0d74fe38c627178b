//! Every interleaving, on every connected graph of up to four nodes, from every root.

use std::collections::{HashMap, VecDeque};
use std::marker::PhantomData;
use std::sync::{Arc, Mutex};

use stateright::{Checker, Model, Property};

use super::support::*;
use crate::algorithm::Algorithm;
use crate::algorithms::{awerbuch, cheung, lakshmanan, layered};
use crate::model::{Knowledge, NodeOutput, Outbox};
use crate::{Claim, Damage, Graph, Parameters, Port, find};

/// Nodes and FIFO links. An action delivers the oldest message of one link.
struct Network<A> {
    graph: Graph,
    root: usize,
    parameters: Parameters,
    algorithm: PhantomData<fn() -> A>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct World<A: Algorithm> {
    nodes: Vec<A>,
    /// By arc, at the receiving end.
    links: Vec<VecDeque<A::Message>>,
    sent: u64,
}

impl<A: Algorithm> Network<A> {
    fn post(&self, world: &mut World<A>, node: usize, mut out: Outbox<A::Message>) {
        for (port, message) in out.drain() {
            let (to, far_port) = self.graph.far_end(node, port);
            world.links[self.graph.arc(to, far_port)].push_back(message);
            world.sent += 1;
        }
    }

    /// Once the root has terminated the tree is final, and with nothing in flight it has terminated.
    fn is_right(&self, world: &World<A>) -> bool {
        if !world.nodes[self.root].has_terminated() {
            return world.links.iter().any(|link| !link.is_empty());
        }
        let (entry, graph) = (find(A::ABOUT.name).unwrap(), &self.graph);
        let outputs: Vec<NodeOutput> = world.nodes.iter().map(A::output).collect();
        assert_tree(entry, graph, &Damage::none(graph), self.root, &outputs);
        // A synchronizer still sends after its root has terminated.
        if world.links.iter().any(|link| !link.is_empty()) {
            return true;
        }
        let mut facts = facts(graph, self.root, &outputs);
        (0..world.sent).for_each(|_| facts.messages.count("any", 0));
        let claims = (A::ABOUT.claims)(&facts);
        let mut totals = claims.iter().filter(|claim| claim.what == Claim::MESSAGES).peekable();
        totals.peek().is_some() && totals.all(|claim| claim.holds())
    }
}

impl<A: Algorithm> Model for Network<A> {
    type State = World<A>;
    type Action = (usize, Port);

    fn init_states(&self) -> Vec<World<A>> {
        let boot = |node| {
            let (links, parameters) = (self.graph.local_links(node).collect::<Vec<_>>(), &self.parameters);
            A::new(&Knowledge::new(self.graph.id(node), node == self.root, &links, parameters))
        };
        let nodes = (0..self.graph.node_count()).map(boot).collect();
        let mut world = World { nodes, links: vec![VecDeque::new(); 2 * self.graph.links().len()], sent: 0 };
        let mut out = Outbox::new();
        world.nodes[self.root].on_start(&mut out);
        self.post(&mut world, self.root, out);
        vec![world]
    }

    fn actions(&self, world: &World<A>, actions: &mut Vec<(usize, Port)>) {
        for node in 0..self.graph.node_count() {
            let waiting =
                self.graph.ports(node).filter(|&port| !world.links[self.graph.arc(node, port)].is_empty());
            actions.extend(waiting.map(|port| (node, port)));
        }
    }

    fn next_state(&self, world: &World<A>, (node, port): (usize, Port)) -> Option<World<A>> {
        let (mut world, mut out) = (world.clone(), Outbox::new());
        let message = world.links[self.graph.arc(node, port)].pop_front()?;
        world.nodes[node].on_message(port, message, &mut out).expect("no message is out of turn");
        self.post(&mut world, node, out);
        Some(world)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![
            Property::always("ends in the right tree at the paper's cost", Self::is_right),
            Property::sometimes("terminates", |network: &Self, world: &World<A>| {
                world.nodes[network.root].has_terminated()
            }),
        ]
    }
}

/// All 44 connected graphs on one to four numbered nodes.
pub(super) fn small_graphs() -> Vec<Graph> {
    let mut graphs = Vec::new();
    for n in 1..=4 {
        let pairs: Vec<_> = (0..n).flat_map(|b| (0..b).map(move |a| [a, b])).collect();
        for chosen in 0..1u32 << pairs.len() {
            let links = (0..).zip(&pairs).filter(|(bit, _)| chosen >> bit & 1 == 1).map(|(_, &link)| link);
            graphs.push(graph(n as usize, &links.collect::<Vec<_>>()));
        }
    }
    graphs.retain(|graph| distances(graph, &Damage::none(graph), 0).iter().all(Option::is_some));
    assert_eq!(graphs.len(), 44);
    graphs
}

/// Returns how many states there were. Tests pin that, to show that the search is not shrinking.
pub(crate) fn explore<A: Algorithm>() -> usize {
    let mut states = 0;
    for graph in small_graphs() {
        for root in 0..graph.node_count() {
            states += explore_one::<A>(graph.clone(), root, Parameters::default());
        }
    }
    states
}

/// The same on one graph.
pub(crate) fn explore_one<A: Algorithm>(graph: Graph, root: usize, parameters: Parameters) -> usize {
    let checker =
        Network::<A> { graph, root, parameters, algorithm: PhantomData }.checker().spawn_dfs().join();
    checker.assert_properties();
    checker.unique_state_count()
}

/// Each set of outputs that a run can end with, and the fewest and the most messages that lead to it.
pub(crate) type Ends = HashMap<Vec<NodeOutput>, [u64; 2]>;

pub(crate) type ModelChecker = fn(&Graph, usize) -> Ends;

/// As stateright finds them, once it has checked every state on the way.
/// It shares nothing with our own exhaustive search but the algorithm.
pub(crate) fn ends<A: Algorithm>(graph: &Graph, root: usize) -> Ends {
    let ends = Arc::new(Mutex::new(Ends::new()));
    let network = Network::<A> {
        graph: graph.clone(),
        root,
        parameters: Parameters::default(),
        algorithm: PhantomData,
    };
    EndNoter(network, ends.clone()).checker().spawn_dfs().join().assert_no_discovery("is right");
    std::mem::take(&mut ends.lock().unwrap())
}

struct EndNoter<A>(Network<A>, Arc<Mutex<Ends>>);

impl<A: Algorithm> Model for EndNoter<A> {
    type State = World<A>;
    type Action = (usize, Port);

    fn init_states(&self) -> Vec<World<A>> {
        self.0.init_states()
    }

    fn actions(&self, world: &World<A>, actions: &mut Vec<(usize, Port)>) {
        self.0.actions(world, actions);
        if actions.is_empty() {
            let mut ends = self.1.lock().unwrap();
            let [least, most] =
                ends.entry(world.nodes.iter().map(A::output).collect()).or_insert([world.sent; 2]);
            (*least, *most) = (world.sent.min(*least), world.sent.max(*most));
        }
    }

    fn next_state(&self, world: &World<A>, action: (usize, Port)) -> Option<World<A>> {
        self.0.next_state(world, action)
    }

    /// The checker stops once it has nothing left to look for.
    fn properties(&self) -> Vec<Property<Self>> {
        let is_right = |noter: &Self, world: &World<A>| noter.0.is_right(world);
        vec![Property::sometimes("is never found", |_, _| false), Property::always("is right", is_right)]
    }
}

#[test]
fn cheung() {
    assert_eq!(explore::<cheung::Cheung>(), 1377);
}

#[test]
fn awerbuch() {
    assert_eq!(explore::<awerbuch::Awerbuch>(), 3923);
}

#[test]
fn lakshmanan() {
    assert_eq!([explore::<lakshmanan::ThreeKinds>(), explore::<lakshmanan::TwoKinds>()], [7818, 7818]);
}

#[test]
fn layered() {
    assert_eq!(explore::<layered::Layered>(), 21_177);
}

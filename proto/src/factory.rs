//! Makes the state machines of one run.

use std::rc::Rc;

use fastrand::Rng;

use crate::algorithm::Algorithm;
use crate::program::Host;
use crate::sim::{Reason, Setup, Stuck};
use crate::{Direction, Entry, Graph, Local, LocalLink, Options};

pub(crate) struct Factory {
    /// `None` for a built-in algorithm.
    host: Option<Rc<Host>>,
    pub(crate) options: Options,
    /// Gives each node's coins a seed, and a new one when the node restarts.
    seeds: Rng,
    /// Kept between nodes, so that a million of them cost no million allocations.
    links: Vec<LocalLink>,
    directions: Vec<Direction>,
}

impl Factory {
    pub(crate) fn new(entry: &Entry, seed: u64) -> Factory {
        Factory {
            host: entry.program().map(|program| Rc::new(Host::new(program))),
            options: entry.options(),
            seeds: Rng::with_seed(!seed),
            links: Vec::new(),
            directions: Vec::new(),
        }
    }

    pub(crate) fn make<A: Algorithm>(&self, local: Local) -> A {
        let mut algorithm = A::new(&local);
        self.host.iter().for_each(|host| algorithm.load(host));
        algorithm
    }

    /// One node of a graph.
    pub(crate) fn boot<A: Algorithm>(&mut self, graph: &Graph, setup: &Setup, node: usize) -> A {
        self.links.clear();
        self.links.extend(graph.local_links(node));
        self.directions.clear();
        if graph.is_directed() {
            self.directions.extend(graph.ports(node).map(|port| graph.direction(node, port)));
        }
        let seed = self.seeds.u64(..);
        self.make(Local {
            id: graph.id(node),
            is_root: node == setup.root,
            links: &self.links,
            parameters: &setup.parameters,
            options: self.options,
            directions: &self.directions,
            seed,
        })
    }

    /// Whether a run may end with no message in flight and a root that has not terminated.
    pub(crate) fn may_go_quiet(&self) -> bool {
        self.host.as_ref().is_some_and(|host| host.program.options().quiescent)
    }

    /// What is wrong with a run that ends so, if it may not.
    pub(crate) fn deadlock(&self) -> Stuck {
        let mut stuck = Stuck::because(
            Reason::Deadlock,
            "no message is in flight, but the root has not terminated".into(),
        );
        if self.is_program() {
            stuck.why += ". Some node may be waiting for a message that was never sent. The root terminates by \
                          setting `terminated` to true";
            stuck.advice = "; if it is not meant to, pass --quiescent";
        }
        stuck
    }

    pub(crate) fn is_program(&self) -> bool {
        self.host.is_some()
    }
}

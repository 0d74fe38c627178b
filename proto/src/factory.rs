//! Makes the state machines of one run.

use std::rc::Rc;

use fastrand::Rng;

use crate::model::{Event, Knowledge, LocalLink, Machine, Outbox, Parameters, StepFailure};
use crate::program::{Host, Program};
use crate::stuck::{Severity, Stuck};
use crate::{Direction, Graph, Options};

pub(crate) struct Factory {
    /// `None` for a built-in algorithm.
    host: Option<Rc<Host>>,
    options: Options,
    /// Gives each node's coins a seed, and a new one when the node restarts.
    seeds: Rng,
    /// Kept between nodes, so that a million of them cost no million allocations.
    links: Vec<LocalLink>,
    directions: Vec<Direction>,
}

impl Factory {
    pub(crate) fn new(program: Option<&'static Program>, options: Options, seed: u64) -> Factory {
        Factory {
            host: program.map(|program| Rc::new(Host::new(program))),
            options,
            seeds: Rng::with_seed(!seed),
            links: Vec::new(),
            directions: Vec::new(),
        }
    }

    pub(crate) fn is_program(&self) -> bool {
        self.host.is_some()
    }

    /// A node that has yet to get [`Event::Init`].
    pub(crate) fn make<M: Machine>(&self, knowledge: &Knowledge) -> M {
        M::new(&Knowledge { options: self.options, host: self.host.as_ref(), ..*knowledge })
    }

    /// The same for one node of a graph.
    pub(crate) fn make_in<M: Machine>(
        &mut self,
        graph: &Graph,
        node: usize,
        root: usize,
        parameters: &Parameters,
    ) -> M {
        self.links.clear();
        self.links.extend(graph.local_links(node));
        self.directions.clear();
        if graph.is_directed() {
            self.directions.extend(graph.ports(node).map(|port| graph.direction(node, port)));
        }
        let mut knowledge = Knowledge::new(graph.id(node), node == root, &self.links, parameters);
        knowledge.directions = &self.directions;
        knowledge.seed = self.seeds.u64(..);
        self.make(&knowledge)
    }
}

/// Gives a new node its first event.
pub(crate) fn init<M: Machine>(machine: &mut M) -> Result<(), Stuck> {
    Ok(machine.step(Event::Init, &mut Outbox::new())?)
}

/// For a caller that cannot say which message was out of turn.
impl From<StepFailure> for Stuck {
    fn from(failure: StepFailure) -> Stuck {
        match failure {
            StepFailure::OutOfTurn(why) => Stuck::new(Severity::Error, why.to_string()),
            StepFailure::Program(stuck) => *stuck,
        }
    }
}

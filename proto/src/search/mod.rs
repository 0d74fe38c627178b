//! Every order of deliveries on one graph, for an algorithm that runs once.
//!
//! It is a breadth-first search over global states, or *worlds*, each kept once. That loses nothing: a
//! node is a pure function, so what can follow a world does not depend on the way that led there.
//!
//! | Module | Job |
//! |---|---|
//! | `automaton` | any algorithm as numbered states and messages |
//! | `locals` | one node's state with the messages on their way to it |
//! | `quiet` | the one reduction, and why it is sound |
//! | `worlds` | the breadth-first search |
//! | `state_graph` | the cheapest and the costliest ways, and the cycles |
//! | `fairness` | whether a cycle can go on for ever |
//! | `script` | what was found, as a script for the simulator to repeat |

mod automaton;
mod fairness;
mod locals;
mod quiet;
mod script;
mod state_graph;
mod worlds;

pub(crate) use automaton::{Automaton, Numbered};
use worlds::{Halt, Worlds};

use crate::model::{Action, NodeOutput};
use crate::simulator::Setup;
use crate::stuck::Stuck;
use crate::{Entry, Graph};

type Set<T> = indexmap::IndexSet<T, foldhash::fast::FixedState>;
type Map<K, V> = std::collections::HashMap<K, V, foldhash::fast::FixedState>;

/// What a search looks for, besides a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aim {
    /// The fewest and the most messages. Quiet deliveries are postponed, which saves most of the states.
    Messages,
    /// The same without that reduction, so that a failure is found by its shortest way.
    ShortestFailure,
    /// The least and the most time until the root terminates, in the papers' measure.
    Time,
}

/// The caller's part in a search.
pub trait Oracle {
    /// Whether these outputs are the right result. Asked once the run has announced its end, or gone quiet.
    fn is_right(&mut self, outputs: &[NodeOutput]) -> bool;

    /// Whether the search may go on, with so many states in about so many bytes.
    fn has_budget(&mut self, states: usize, bytes: usize) -> bool;
}

/// How a search ended.
#[derive(Debug)]
#[non_exhaustive]
pub enum Conclusion {
    /// This script leads to a wrong result, or to a deadlock.
    Wrong(Vec<Action>),
    /// The last step of this script fails.
    FailedStep(Vec<Action>, Stuck),
    /// A fair run never ends.
    Livelock {
        /// The actions that lead to the loop.
        lead_in: Vec<Action>,
        /// They come back to the state where they began, and hold no message back.
        repeat: Vec<Action>,
    },
    /// The budget ran out.
    Unfinished {
        /// Whether some order goes round a cycle. None that was met is fair, but a longer one may be.
        has_cycle: bool,
    },
    /// No order fails. For each distinct set of final outputs, these are the cheapest and the costliest run.
    Ends(Vec<[Vec<Action>; 2]>),
    /// No order fails, and every fair run ends. Some go round a cycle for as long as a message is held
    /// back, so none is the costliest. This has one run for each distinct set of final outputs.
    EndsIfFair(Vec<Vec<Action>>),
}

/// The runs to search.
#[derive(Clone, Copy)]
pub struct Space<'a> {
    entry: &'a Entry,
    graph: &'a Graph,
    setup: &'a Setup,
}

impl<'a> Space<'a> {
    /// All runs of an algorithm that ends. The schedule of the setup plays no part.
    pub fn new(entry: &'a Entry, graph: &'a Graph, setup: &'a Setup) -> Space<'a> {
        assert!(entry.model().ends(), "a self-stabilizing algorithm has no last state");
        Space { entry, graph, setup }
    }

    /// Searches, and also returns how many states it met.
    pub fn search(self, aim: Aim, oracle: &mut dyn Oracle) -> (Conclusion, usize) {
        let mut worlds = Worlds::new(self, aim, oracle);
        let halt = worlds.search();
        let states = worlds.count();
        drop(worlds);
        match halt {
            Halt::Concluded(conclusion) => (conclusion, states),
            Halt::ReducedCycle => self.search_with_cycle(oracle),
        }
    }

    /// Fairness is about single deliveries, so it is decided with no reduction.
    fn search_with_cycle(self, oracle: &mut dyn Oracle) -> (Conclusion, usize) {
        let (conclusion, states) = self.search(Aim::ShortestFailure, oracle);
        match conclusion {
            Conclusion::Unfinished { .. } => (Conclusion::Unfinished { has_cycle: true }, states),
            conclusion => (conclusion, states),
        }
    }
}

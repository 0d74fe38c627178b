//! The search of every order, as it was released. [`crate::search`] replaces it.

use super::sim::{Delivery, Setup, deliveries};
use crate::model::NodeOutput;
pub use crate::search::Aim as Goal;
use crate::search::{Conclusion, Oracle, Space};
use crate::{Entry, Graph, Output};

/// The caller's part in a search.
#[deprecated(note = "use `search::Oracle`")]
pub trait Judge {
    /// Whether these outputs are the right tree. Asked once the root has terminated.
    fn is_right(&mut self, outputs: &[Output]) -> bool;

    /// Whether the search may go on, with so many states in about so many bytes.
    fn has_budget(&mut self, states: usize, bytes: usize) -> bool;
}

struct Asking<'a>(&'a mut dyn Judge);

impl Oracle for Asking<'_> {
    fn is_right(&mut self, outputs: &[NodeOutput]) -> bool {
        let outputs: Vec<Output> = outputs.iter().cloned().map(Output::from).collect();
        self.0.is_right(&outputs)
    }

    fn has_budget(&mut self, states: usize, bytes: usize) -> bool {
        self.0.has_budget(states, bytes)
    }
}

/// How a search ended.
#[derive(Debug)]
#[non_exhaustive]
#[deprecated(note = "use `search::Conclusion`")]
pub enum Finding {
    /// This script leads to a wrong tree, a failed step, or once round a loop that a fair run need never leave.
    Failure(Vec<Delivery>),
    /// The budget ran out.
    Unfinished,
    /// No order fails. For each distinct set of final outputs, these are the cheapest and the costliest run.
    Ends(Vec<[Vec<Delivery>; 2]>),
    /// No order fails and every fair run ends, but some orders go round a cycle, so there is no costliest.
    Cycles,
}

/// Searches, and also returns how many states it met.
#[deprecated(note = "use `search::Space::search`")]
pub fn search(
    entry: &Entry,
    graph: &Graph,
    setup: &Setup,
    unordered: bool,
    goal: Goal,
    judge: &mut dyn Judge,
) -> (Finding, usize) {
    let mut setup = setup.converted();
    setup.unordered = unordered;
    let (conclusion, states) = Space::new(entry, graph, &setup).search(goal, &mut Asking(judge));
    let finding = match conclusion {
        Conclusion::Wrong(script) | Conclusion::FailedStep(script, _) => {
            Finding::Failure(deliveries(&script))
        }
        Conclusion::Livelock { lead_in, repeat } => Finding::Failure(deliveries(&[lead_in, repeat].concat())),
        Conclusion::Unfinished { .. } => Finding::Unfinished,
        Conclusion::Ends(ends) => {
            Finding::Ends(ends.into_iter().map(|pair| pair.map(|script| deliveries(&script))).collect())
        }
        Conclusion::EndsIfFair(_) => Finding::Cycles,
    };
    (finding, states)
}

//! The search of every order, as first released. [`crate::search`] replaces it.

pub use crate::search::{Aim as Goal, Oracle as Judge};
use crate::search::{Conclusion, Space};
use crate::sim::{Delivery, Setup};
use crate::{Entry, Graph};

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
    let (conclusion, states) = Space::new(entry, graph, setup, unordered).search(goal, judge);
    let finding = match conclusion {
        Conclusion::Wrong(script) | Conclusion::FailedStep(script, _) => Finding::Failure(script),
        Conclusion::Livelock { lead_in, repeat } => Finding::Failure([lead_in, repeat].concat()),
        Conclusion::Unfinished { .. } => Finding::Unfinished,
        Conclusion::Ends(ends) => Finding::Ends(ends),
        Conclusion::EndsIfFair(_) => Finding::Cycles,
    };
    (finding, states)
}

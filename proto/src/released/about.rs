//! What was said of an algorithm before it had a model and a problem.

use crate::model::{self, Claim, Problem, TreeKind};
use crate::released::facts::Facts;
use crate::{ALGORITHMS, Entry};

/// An algorithm's entry in `launcher algorithms`.
#[derive(Clone, Copy, Debug)]
#[deprecated(note = "use `model::About`")]
pub struct About {
    /// Its name in configs and on the command line.
    pub name: &'static str,
    /// Authors, title and year.
    pub paper: &'static str,
    /// What the verifier must find.
    pub tree: TreeKind,
    /// The bound on messages, for people.
    pub messages: &'static str,
    /// The bound on time, for people.
    pub time: &'static str,
    /// Whether it recovers from any state and never terminates.
    pub stabilizing: bool,
    /// Whether each component elects its own root.
    pub elects_root: bool,
    /// Whether it also finds the cut nodes, bridges and blocks.
    pub finds_blocks: bool,
    /// How many strip depths a user may give.
    pub strip_levels: usize,
    /// Holds the paper's formulas against a run.
    pub claims: fn(&Facts) -> Vec<Claim>,
}

/// What a backend or a verifier must know of an algorithm, beyond its [`About`](crate::About).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[deprecated(note = "use `model::About`")]
pub struct Traits {
    /// What it finds besides a tree.
    pub goal: Goal,
    /// The most nodes that it can span, if its messages grow with their number.
    pub most_nodes: Option<usize>,
}

/// The problem that an algorithm solves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[deprecated(note = "use `model::Problem`")]
pub enum Goal {
    /// A tree of its kind.
    Tree,
    /// The cheapest paths to the least id, and a role for every port. A link's weight is its cost.
    PortRoles,
    /// The strongly connected components, by the links' directions.
    StrongComponents,
}

impl About {
    /// `claims` is what [`super::facts::claims`] makes of the algorithm's own.
    pub(crate) const fn of(about: &model::About, claims: fn(&Facts) -> Vec<Claim>) -> About {
        About {
            name: about.name,
            paper: about.paper,
            tree: about.problem.tree(),
            messages: about.messages,
            time: about.time,
            stabilizing: about.model.takes_faults(),
            elects_root: !about.model.knows_root,
            finds_blocks: matches!(about.problem, Problem::Blocks),
            strip_levels: about.strip_levels,
            claims,
        }
    }
}

impl Entry {
    /// What else sets it apart.
    #[deprecated(note = "use `Entry::about`")]
    pub fn traits(&self) -> Traits {
        let goal = match self.about().problem {
            Problem::PortRoles => Goal::PortRoles,
            Problem::StrongComponents => Goal::StrongComponents,
            _ => Goal::Tree,
        };
        Traits { goal, most_nodes: self.about().most_nodes }
    }

    /// The names of the algorithms that pass a test, joined by commas.
    #[deprecated(note = "use `names_where`")]
    pub fn names(which: impl Fn(&About) -> bool) -> String {
        let names = ALGORITHMS.iter().filter(|entry| which(&entry.about)).map(|entry| entry.about.name);
        names.collect::<Vec<_>>().join(", ")
    }
}

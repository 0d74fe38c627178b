//! All that an algorithm declares of itself.

use super::{Claim, Facts, Model, Problem, TreeKind};

/// An algorithm's name, paper, model, problem and claims.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct About {
    /// Its name in configs and on the command line.
    pub name: &'static str,
    /// Authors, title and year.
    pub paper: &'static str,
    /// The world that it lives in.
    pub model: Model,
    /// What it must find.
    pub problem: Problem,
    /// The bound on messages, for people.
    pub messages: &'static str,
    /// The bound on time, for people.
    pub time: &'static str,
    /// The most nodes that it can span, if its messages grow with their number.
    pub most_nodes: Option<usize>,
    /// How many strip depths a user may give.
    pub strip_levels: usize,
    /// Whether it takes [`Options::k`](crate::Options::k).
    pub(crate) takes_k: bool,
    /// Whether it takes [`Options::as_printed`](crate::Options::as_printed).
    pub(crate) has_printed_rule: bool,
    /// Holds the paper's formulas against a run.
    pub(crate) claims: fn(&Facts) -> Vec<Claim>,
}

impl About {
    /// The common case, to be completed with `..About::ONE_SHOT`.
    pub(crate) const ONE_SHOT: About = About {
        name: "",
        paper: "",
        model: Model::ONE_SHOT,
        problem: Problem::Tree(TreeKind::Any),
        messages: "",
        time: "",
        most_nodes: None,
        strip_levels: 0,
        takes_k: false,
        has_printed_rule: false,
        claims: |_| Vec::new(),
    };
}

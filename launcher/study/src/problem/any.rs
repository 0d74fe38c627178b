//! Any spanning tree.

use super::{Demand, Forest, Problem, Subject, Violations};

pub(super) struct AnyTree;

impl Problem for AnyTree {
    fn tree_name(&self, _: Demand) -> &'static str {
        "a spanning tree"
    }

    /// It asks no more than `forest` has checked.
    fn check(&self, _: &Subject, _: &Forest, _: &mut Violations) {}
}

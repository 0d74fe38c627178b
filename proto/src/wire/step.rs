//! A recorded step in the bytes of a frame.
//!
//! Those bytes were fixed when a step had only variables, so its remarks and what to draw are written
//! as variables with names of their own. This is the only file that knows. Everything else has a
//! [`TracedStep`].

use serde::{Deserialize, Serialize};

use crate::model::Port;
use crate::trace::{Cause, NodeView, Remarks, Sent, TracedStep};

/// The name of a rule that the step followed.
pub const RULE: &str = "(rule)";
/// The step began this part of the run.
pub const PHASE: &str = "(phase)";
/// The step began a strip: the layer before its first, a space, and its last layer.
pub const STRIP: &str = "(strip)";
/// A group that the node belongs to. Of several, the outermost comes first.
pub const REGION: &str = "(region)";
/// A port, a space, and the name of a mark on that link.
pub const LINK: &str = "(link)";
/// The node's layer.
pub const LAYER: &str = "(layer)";
/// A few letters to write beside the node, in place of its layer.
pub const TAG: &str = "(tag)";

/// A line that a user's program printed.
pub const PRINTED: &str = "(printed)";

/// One atomic step of one node, as a frame holds it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// When: time units in the simulator, seconds since 1970 on a real node.
    /// Never earlier than the step that sent the message received here.
    pub time: f64,
    /// Names this step among the node's steps. It grows with each, also across restarts.
    pub stamp: u64,
    /// What made the node act.
    pub cause: Cause,
    /// What it sent, in order.
    pub sends: Vec<Sent>,
    /// Its state afterwards.
    pub state: State,
}

/// A node's state, as a frame holds it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct State {
    /// Whether it believes that it belongs to the tree.
    pub in_tree: bool,
    /// The link to its father.
    pub father: Option<Port>,
    /// Name and value of each variable, under the paper's names. Some names are this module's.
    pub variables: Vec<(String, String)>,
}

impl State {
    pub(crate) fn pack(view: NodeView, remarks: Remarks) -> State {
        let mut variables = view.variables;
        variables.extend(view.copies);
        let mut add = |name: &str, value: String| variables.push((name.into(), value));
        for line in view.printed {
            add(PRINTED, line);
        }
        for region in view.regions {
            add(REGION, region);
        }
        for (port, mark) in view.links {
            add(LINK, format!("{port} {mark}"));
        }
        if let Some(layer) = view.layer {
            add(LAYER, layer.to_string());
        }
        if let Some(tag) = view.tag {
            add(TAG, tag);
        }
        for rule in remarks.rules {
            add(RULE, rule.into());
        }
        if let Some(phase) = remarks.phase {
            add(PHASE, phase);
        }
        if let Some((base, top)) = remarks.strip {
            add(STRIP, format!("{base} {top}"));
        }
        State { in_tree: view.in_tree, father: view.father, variables }
    }

    /// The bytes do not tell a copy from a variable, so the copies stay among the variables.
    fn unpack(self) -> (NodeView, Remarks) {
        let mut view = NodeView { in_tree: self.in_tree, father: self.father, ..NodeView::default() };
        let mut remarks = Remarks::default();
        for (name, value) in self.variables {
            match name.as_str() {
                PRINTED => view.printed.push(value),
                REGION => view.regions.push(value),
                LINK => view.links.extend(numbered(&value).map(|(port, mark)| (port, mark.into()))),
                LAYER => view.layer = value.parse().ok(),
                TAG => view.tag = Some(value),
                RULE => remarks.rules.push(value.into()),
                PHASE => remarks.phase = Some(value),
                STRIP => {
                    remarks.strip = numbered(&value).and_then(|(base, top)| Some((base, top.parse().ok()?)))
                }
                _ => view.variables.push((name, value)),
            }
        }
        (view, remarks)
    }
}

/// A number, a space, and the rest.
fn numbered(text: &str) -> Option<(u32, &str)> {
    let (number, rest) = text.split_once(' ')?;
    Some((number.parse().ok()?, rest))
}

impl From<TracedStep> for Step {
    fn from(step: TracedStep) -> Step {
        let TracedStep { time, stamp, cause, sends, view, remarks, .. } = step;
        Step { time, stamp, cause, sends, state: State::pack(view, remarks) }
    }
}

impl From<Step> for TracedStep {
    fn from(Step { time, stamp, cause, sends, state }: Step) -> TracedStep {
        let (view, remarks) = state.unpack();
        // TCP keeps the order of a link.
        TracedStep { time, stamp, cause, overtakes: 0, sends, view, remarks }
    }
}

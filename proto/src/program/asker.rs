//! The events that one node puts to its program, and what the answers mean at that node.

use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use serde_json::{Value, json};

use super::json::{Json, id, shortened, shown};
use super::{Answer, Host};
use crate::Id;
use crate::model::{Knowledge, NodeOutput, Port};
use crate::stuck::{Severity, Stuck};

/// The most of an event that a failure repeats.
const EVENT_CHARS: usize = 600;

/// One node as its program sees it, with the means to ask. No step changes it, so it is no part of a state.
#[derive(Clone)]
pub(super) struct Asker {
    pub(super) node: Rc<Node>,
    /// `None` for the entry that stands for all programs, and runs none.
    pub(super) host: Option<Rc<Host>>,
}

pub(super) struct Node {
    pub(super) id: Id,
    pub(super) is_root: bool,
    /// By port.
    pub(super) neighbors: Vec<Id>,
    ports: HashMap<Id, Port>,
    json: String,
}

impl Asker {
    pub(super) fn new(local: &Knowledge) -> Asker {
        let neighbors: Vec<_> = local.links.iter().map(|link| link.neighbor.clone()).collect();
        // Java would not take 1.0 for a whole number.
        let weight = |weight: f64| {
            if weight.fract() == 0.0 && weight.abs() < 1e15 { json!(weight as i64) } else { json!(weight) }
        };
        let weights: Vec<_> = local.links.iter().map(|link| weight(link.weight)).collect();
        let bound = local.parameters.bound.map(|bound| format!(r#","bound":{bound}"#)).unwrap_or_default();
        let id = local.id.clone();
        let is_root = local.is_root;
        let json = format!(
            r#"{{"id":{},"root":{is_root},"neighbors":{},"weights":{}{bound}}}"#,
            json!(id),
            json!(neighbors),
            json!(weights)
        );
        let ports = neighbors.iter().cloned().zip(0..).collect();
        Asker { node: Rc::new(Node { id, is_root, neighbors, ports, json }), host: local.host.cloned() }
    }

    /// Sends an event with these further keys, and lets `accept` refuse the answer. A failure calls the
    /// step by `doing`.
    pub(super) fn ask<T>(
        &self,
        event: &str,
        keys: fmt::Arguments,
        doing: fmt::Arguments,
        accept: impl FnOnce(Arc<Answer>) -> Result<T, String>,
    ) -> Result<T, Stuck> {
        let Some(host) = &self.host else {
            return Err(Stuck::new(Severity::NoStart, "no program was given".into()));
        };
        let question = format!(r#"{{"event":"{event}","node":{}{keys}}}"#, self.node.json);
        let answer = host.program.responder.answer(&question);
        let accepted =
            answer.and_then(|answer| accept(answer).map_err(|why| Stuck::new(Severity::Error, why)));
        accepted.map_err(|mut stuck| {
            if !matches!(stuck.severity, Severity::NoStart | Severity::Internal) {
                let id = &self.node.id;
                let event = shortened(&question, EVENT_CHARS);
                stuck.why = format!(
                    "the program failed at node {id}, {doing}: {}\nThe event was: {event}",
                    stuck.why
                );
            }
            stuck
        })
    }
}

impl fmt::Debug for Asker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "node {}", self.node.id)
    }
}

impl PartialEq for Asker {
    fn eq(&self, other: &Self) -> bool {
        self.node.id == other.node.id
    }
}

impl Eq for Asker {}

impl std::hash::Hash for Asker {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        self.node.id.hash(hasher);
    }
}

impl Node {
    /// The port to a neighbor. `role` says what the program took it for.
    pub(super) fn port(&self, neighbor: &Id, role: &str) -> Result<Port, String> {
        self.ports.get(neighbor).copied().ok_or_else(|| self.not_a_neighbor(&json!(neighbor), role))
    }

    fn not_a_neighbor(&self, value: &Value, role: &str) -> String {
        let value = shown(&value.to_string().into());
        let neighbors = shown(&json!(self.neighbors));
        format!("{role} {value}, which is not a neighbor. The neighbors of node {} are {neighbors}", self.id)
    }

    /// The papers make the root its own father, so that counts as none.
    fn father(&self, father: &Value) -> Result<Option<Port>, String> {
        const ROLE: &str = "`father` must be a neighbor's id or null, but it is";
        match id(father) {
            Some(father) if father != self.id => self.port(&father, ROLE).map(Some),
            None if !father.is_null() => Err(self.not_a_neighbor(father, ROLE)),
            _ => Ok(None),
        }
    }

    /// Reads `father`, and `children` and `layer` if they are there.
    pub(super) fn output(&self, state: &Json) -> Result<NodeOutput, String> {
        const ROLE: &str = "`children` holds";
        let state = state.object();
        let field = |name| state.get(name).unwrap_or(&Value::Null);
        let child =
            |child: &Value| self.port(&id(child).ok_or_else(|| self.not_a_neighbor(child, ROLE))?, ROLE);
        let mut children: Option<Vec<_>> = match field("children") {
            Value::Null => None,
            Value::Array(children) => Some(children.iter().map(child).collect::<Result<_, _>>()?),
            other => {
                return Err(format!(
                    "`children` must be a list of neighbors' ids, but it is {}",
                    shown(other)
                ));
            }
        };
        if let Some(children) = &mut children {
            children.sort_unstable();
        }
        let father = self.father(field("father"))?;
        // Programs write -1 or a word for infinity until they know.
        let layer = field("layer").as_f64().filter(|layer| *layer >= 0.0 && layer.fract() == 0.0);
        let layer = layer.map(|layer| layer as u32);
        let in_tree = self.is_root || father.is_some();
        Ok(NodeOutput { in_tree, father, children, layer, values: None })
    }
}

/// Whether a question is one of those that a node asks before any message has come.
pub fn needs_no_message(question: &str) -> bool {
    serde_json::from_str::<Value>(question)
        .is_ok_and(|question| matches!(question["event"].as_str(), Some("init" | "start")))
}

//! The scheduler that follows a given order of deliveries, and then delivers the oldest message first.

use std::collections::VecDeque;

use super::waiting::{Arc, IN_FLIGHT, Waiting};
use crate::Graph;
use crate::model::Action;

/// An arc, and the place of a message on it.
type Choice = (Arc, usize);

pub(super) struct Script {
    /// What is left of the script, or of the present turn of the loop.
    entries: VecDeque<Choice>,
    repeat: Vec<Choice>,
    /// Whether the loop may begin another turn.
    may_repeat: bool,
    /// An arc and a stamp for each message, in the order of sending. Some have been delivered.
    pub(super) by_age: VecDeque<(Arc, u64)>,
    pub(super) is_in_order: bool,
}

/// The deliveries whose links exist. No other action is a choice: the root starts first, and a fault
/// strikes at rest.
fn choices(graph: &Graph, actions: &[Action]) -> Vec<Choice> {
    let mut choices = Vec::new();
    for delivery in actions.iter().filter_map(|action| action.delivery()) {
        let from = delivery.from as usize;
        let to = delivery.to as usize;
        if from < graph.node_count()
            && to < graph.node_count()
            && let Some(port) = graph.port_to(to, from)
        {
            choices.push((graph.arc(to, port) as Arc, delivery.overtakes as usize));
        }
    }
    choices
}

impl Script {
    pub(super) fn new(graph: &Graph, script: &[Action], repeat: &[Action]) -> Script {
        Script {
            entries: choices(graph, script).into(),
            repeat: choices(graph, repeat),
            may_repeat: true,
            by_age: VecDeque::new(),
            is_in_order: true,
        }
    }

    /// Whether an entry is left that can be followed now.
    pub(super) fn has_choice(&self, waiting: &dyn Waiting) -> bool {
        self.entries.iter().any(|&(arc, _)| waiting.count(arc) > 0)
    }

    pub(super) fn choose(&mut self, waiting: &dyn Waiting, unordered: bool) -> Choice {
        let oldest = self.oldest(waiting);
        let choice = match self.next_entry(waiting) {
            Some((arc, overtakes)) if unordered => (arc, overtakes.min(waiting.count(arc) - 1)),
            Some((arc, _)) => (arc, 0),
            None => oldest,
        };
        if choice == oldest {
            self.by_age.pop_front();
            self.may_repeat = true;
        } else {
            self.is_in_order = false;
        }
        choice
    }

    fn oldest(&mut self, waiting: &dyn Waiting) -> Choice {
        loop {
            let &(arc, stamp) = self.by_age.front().expect(IN_FLIGHT);
            if waiting.oldest(arc).is_some_and(|oldest| oldest <= stamp) {
                return (arc, 0);
            }
            self.by_age.pop_front();
        }
    }

    /// Skips the entries whose links are empty.
    fn next_entry(&mut self, waiting: &dyn Waiting) -> Option<Choice> {
        loop {
            match self.entries.pop_front() {
                Some((arc, _)) if waiting.count(arc) == 0 => {}
                Some(entry) => return Some(entry),
                None if self.may_repeat && !self.repeat.is_empty() => {
                    self.entries.extend(&self.repeat);
                    self.may_repeat = false;
                }
                None => {
                    // The loop no longer fits the run.
                    self.repeat.clear();
                    return None;
                }
            }
        }
    }
}

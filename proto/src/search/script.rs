//! What a search found, as a script for the simulator.
//!
//! A script names a message by its place on the link, which a world does not keep. So the run is
//! gone through once more, with each link's messages in the order of sending.

use std::collections::VecDeque;

use super::automaton::OnPort;
use super::locals::Locals;
use crate::Graph;
use crate::model::{Action, Delivery};

/// A message as it reaches a node.
pub(super) type Arrival = (usize, OnPort);

pub(super) struct Scribe<'a> {
    graph: &'a Graph,
    locals: &'a Locals,
    /// By node.
    states: Vec<u32>,
    /// By arc, at the receiving end.
    links: Vec<VecDeque<u32>>,
    /// The actions that are not yet in a script.
    taken: Vec<Action>,
}

impl<'a> Scribe<'a> {
    /// Just after the root's start.
    pub(super) fn new(graph: &'a Graph, locals: &'a Locals, first_states: &[u32], root: usize) -> Self {
        let links = vec![VecDeque::new(); 2 * graph.links().len()];
        let mut scribe = Scribe {
            graph,
            locals,
            states: first_states.to_vec(),
            links,
            taken: vec![Action::Start(root as u32)],
        };
        scribe.step(root, None);
        scribe
    }

    /// Goes on with these arrivals.
    pub(super) fn script(&mut self, arrivals: &[Arrival]) -> Vec<Action> {
        for &(node, (port, message)) in arrivals {
            let link = &mut self.links[self.graph.arc(node, port)];
            let place = link.iter().position(|&waiting| waiting == message).expect("it was sent");
            link.remove(place);
            let from = self.graph.neighbor(node, port);
            self.taken.push(Action::Deliver(Delivery {
                from: from as u32,
                to: node as u32,
                overtakes: place as u32,
            }));
            self.step(node, Some((port, message)));
        }
        std::mem::take(&mut self.taken)
    }

    /// The scripts of a lead-in and of a fair loop, which can then be repeated word for word.
    ///
    /// On an unordered link the loop may leave the same messages in another order. It is then put on the
    /// lead-in until it does not. That ends: each turn delivers the oldest of every kind of message, so
    /// soon only the loop's own are left, in the order in which it sends them.
    pub(super) fn lasso(&mut self, lead_in: &[Arrival], turn: &[Arrival]) -> (Vec<Action>, Vec<Action>) {
        let mut lead_in = self.script(lead_in);
        loop {
            let before = self.links.clone();
            let repeat = self.script(turn);
            if self.links == before {
                return (lead_in, repeat);
            }
            lead_in.extend(repeat);
        }
    }

    fn step(&mut self, node: usize, message: Option<OnPort>) {
        // Only a script's last step can be unknown, because it failed.
        let Some(step) = self.locals.known_transition(self.states[node], message) else { return };
        self.states[node] = step.state;
        for &(port, message) in &step.sends {
            let (to, far_port) = self.graph.far_end(node, port);
            self.links[self.graph.arc(to, far_port)].push_back(message);
        }
    }
}

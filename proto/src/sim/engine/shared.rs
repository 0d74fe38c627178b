//! Collin and Dolev's own model: shared registers, with one read or one write in a step.
//!
//! Each node's next step waits in the network as a message would, so every scheduler can choose among
//! them. A round then ends when every node has taken a step, which is the paper's definition.

use super::Engine;
use crate::algorithm::Algorithm;
use crate::sim::{Cost, Stuck};
use crate::trace::Cause;
use crate::{Graph, Port};

/// An adversary may starve a node for so many times the steps of one loop at every node.
const UNFAIR_LOOPS: u64 = 2;

/// Where the nodes are in their "do forever" loops.
pub(super) struct Loops {
    /// By node: whether it has read all its neighbors. If not, its step waits on the link that it reads next.
    is_writing: Vec<bool>,
    /// The steps in which every node could go once round its loop.
    length: u64,
}

impl Loops {
    pub(super) fn new(graph: &Graph) -> Loops {
        let nodes = graph.node_count();
        Loops { is_writing: vec![false; nodes], length: (nodes + 2 * graph.links().len()) as u64 }
    }
}

impl<A: Algorithm> Engine<'_, A> {
    pub(super) fn advance_shared(&mut self, steps: u64) -> Result<Option<Cost>, Stuck> {
        // A fault gives nobody a step out of turn.
        self.pending.drain(..).for_each(|node| self.is_pending[node] = false);
        if !std::mem::replace(&mut self.begun, true) {
            (0..self.nodes.len()).for_each(|node| self.schedule_step(node, 0));
        }
        let length = self.loops().length;
        for _ in 0..steps {
            if let Some((flight, _)) = self
                .network
                .deliver(self.graph, |waiting: &mut dyn Iterator<Item = &_>| waiting.next().map(|_| 0))
            {
                self.take_step(flight.to as usize, flight.port);
            }
            self.deliveries += 1;
            self.check_program()?;
            if self.deliveries.is_multiple_of(UNFAIR_LOOPS * length) {
                self.network.release_in_order();
            }
            if self.deliveries.is_multiple_of(length) {
                // A node without links has nothing to read, and no link for its step to wait on.
                let graph = self.graph;
                (0..self.nodes.len())
                    .filter(|&node| graph.degree(node) == 0)
                    .for_each(|node| self.write(node));
                if self.registers_agree() {
                    return Ok(Some(self.rest()));
                }
            }
        }
        Ok(None)
    }

    fn loops(&mut self) -> &mut Loops {
        self.shared.as_mut().expect("the registers are shared")
    }

    fn take_step(&mut self, node: usize, port: Port) {
        self.stamp += 1;
        let was_writing = self.loops().is_writing[node];
        let is_writing = !was_writing && port as usize + 1 == self.graph.degree(node);
        self.loops().is_writing[node] = is_writing;
        if was_writing {
            self.write(node);
        } else {
            self.read(node, port);
        }
        self.schedule_step(node, if was_writing || is_writing { 0 } else { port + 1 });
    }

    fn read(&mut self, node: usize, port: Port) {
        let (neighbor, its_port) = self.graph.far_end(node, port);
        let register = self.nodes[neighbor].offer(its_port);
        if let Some(register) = register.filter(|_| self.damage.is_link_up(self.graph, node, port)) {
            let changes = self.nodes[node].changes();
            self.nodes[node]
                .on_message(port, register, &mut self.out)
                .expect("a register is never out of turn");
            self.finish_step(node, Cause::Compute, changes);
        }
    }

    /// A tick makes the node compute afresh.
    fn write(&mut self, node: usize) {
        self.nodes[node].on_tick();
        self.wake(node);
        self.idle_steps();
    }

    /// The message only stands for the step, and is never read. A step reads the register as it is then.
    fn schedule_step(&mut self, node: usize, port: Port) {
        if self.graph.degree(node) > 0 {
            let (neighbor, its_port) = self.graph.far_end(node, port);
            let token = self.nodes[neighbor].offer(its_port).expect("a self-stabilizing node has a register");
            self.network.send(self.graph, neighbor, its_port, self.stamp, token);
        }
    }
}

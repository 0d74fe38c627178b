//! Collin and Dolev's own model: shared registers, with one read or one write in a step.
//!
//! Each node's next step waits in the network as a message would, so every schedule can choose among
//! them. A round then ends when every node has taken a step, which is the paper's definition.

use super::engine::AnyEngine;
use super::registers::RegisterRun;
use super::{Cost, History, Run};
use crate::Fault;
use crate::model::{Event, Port};
use crate::registers::RegisterMachine;
use crate::stuck::Stuck;
use crate::trace::Cause;

/// An adversary may starve a node for so many times the steps of one loop at every node.
const UNFAIR_LOOPS: u64 = 2;

pub(super) struct SharedRun<'g, M: RegisterMachine> {
    /// The nodes compute, and take faults, as they do over messages.
    inner: RegisterRun<'g, M>,
    has_begun: bool,
    /// By node: whether it has read all its neighbors. If not, its step waits on the link that it reads next.
    is_writing: Vec<bool>,
    /// The steps in which every node could go once round its "do forever" loop.
    loop_steps: u64,
}

impl<'g, M: RegisterMachine> SharedRun<'g, M> {
    pub(super) fn new(inner: RegisterRun<'g, M>) -> Self {
        let graph = inner.engine.graph;
        let loop_steps = (graph.node_count() + 2 * graph.links().len()) as u64;
        SharedRun { inner, has_begun: false, is_writing: vec![false; graph.node_count()], loop_steps }
    }

    fn take_step(&mut self, node: usize, port: Port) -> Result<(), Stuck> {
        self.inner.engine.stamp += 1;
        let mut next_port = 0;
        if self.is_writing[node] {
            self.is_writing[node] = false;
            self.write(node)?;
        } else {
            self.read(node, port)?;
            if port as usize + 1 == self.inner.engine.graph.degree(node) {
                self.is_writing[node] = true;
            } else {
                next_port = port + 1;
            }
        }
        self.schedule_step(node, next_port);
        Ok(())
    }

    fn read(&mut self, node: usize, port: Port) -> Result<(), Stuck> {
        let engine = &mut self.inner.engine;
        if !engine.damage.is_link_up(engine.graph, node, port) {
            return Ok(());
        }
        let (neighbor, its_port) = engine.graph.far_end(node, port);
        let register = engine.nodes[neighbor].offer(its_port);
        let changes = engine.nodes[node].changes();
        engine.nodes[node].step(Event::Message(port, register), &mut engine.out)?;
        self.inner.finish_step(node, Cause::Compute, 0, changes);
        Ok(())
    }

    fn write(&mut self, node: usize) -> Result<(), Stuck> {
        self.inner.tick(node)?;
        self.inner.idle_steps()
    }

    /// The message only stands for the step, and is never read. A step reads the register as it is then.
    fn schedule_step(&mut self, node: usize, port: Port) {
        let engine = &mut self.inner.engine;
        if engine.graph.degree(node) > 0 {
            let (neighbor, its_port) = engine.graph.far_end(node, port);
            let token = engine.nodes[neighbor].offer(its_port);
            engine.network.send(engine.graph, neighbor, its_port, engine.stamp, token);
        }
    }
}

impl<M: RegisterMachine> Run for SharedRun<'_, M> {
    fn engine(&self) -> &dyn AnyEngine {
        self.inner.engine()
    }

    fn engine_mut(&mut self) -> &mut dyn AnyEngine {
        self.inner.engine_mut()
    }

    fn advance(&mut self, steps: u64) -> Result<Option<Cost>, Stuck> {
        let graph = self.inner.engine.graph;
        // A fault gives nobody a step out of turn.
        self.inner.forget_pending();
        if !self.has_begun {
            self.has_begun = true;
            for node in 0..graph.node_count() {
                self.schedule_step(node, 0);
            }
        }
        for _ in 0..steps {
            // To an adversary, every step is one that others may notice.
            let trial = |waiting: &mut dyn Iterator<Item = &_>| waiting.next().map(|_| 0);
            let next = self.inner.engine.network.deliver(graph, trial);
            self.inner.engine.deliveries += 1;
            if let Some((flight, _)) = next {
                self.take_step(flight.to as usize, flight.port)?;
            }
            let taken = self.inner.engine.deliveries;
            if taken.is_multiple_of(UNFAIR_LOOPS * self.loop_steps) {
                self.inner.engine.network.release_in_order();
            }
            if taken.is_multiple_of(self.loop_steps) {
                // A node without links has nothing to read, and no link for its step to wait on.
                for node in (0..graph.node_count()).filter(|&node| graph.degree(node) == 0) {
                    self.write(node)?;
                }
                if self.inner.has_settled() {
                    return Ok(Some(self.inner.rest()));
                }
            }
        }
        Ok(None)
    }

    fn history(&self) -> History<'_> {
        self.inner.history()
    }

    fn apply(&mut self, fault: Fault) -> Result<(), Stuck> {
        self.inner.apply(fault)
    }

    fn largest_register(&self) -> usize {
        self.inner.largest_register()
    }

    fn set_register(&mut self, node: usize, text: &str) -> Result<(), String> {
        self.inner.set_register(node, text)
    }
}

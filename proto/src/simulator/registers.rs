//! A run over links that carry copies of registers. Every node runs from the beginning, computes once it
//! has read all that has arrived, and sends its register again at each tick. Faults may strike.

use super::clock::UNIT;
use super::engine::{AnyEngine, Engine, Moment};
use super::network::Flight;
use super::{Cost, History, Run, Setup};
use crate::factory::Factory;
use crate::model::{Event, LinkState, Links, Model, Port};
use crate::registers::RegisterMachine;
use crate::stuck::Stuck;
use crate::trace::Cause;
use crate::{Fault, Graph};

pub(super) struct RegisterRun<'g, M: RegisterMachine> {
    pub(super) engine: Engine<'g, M>,
    /// Under shared registers a node sends nothing, and its links are never free.
    is_shared: bool,
    has_begun: bool,
    /// How many messages each arc carries, by its sending end.
    in_flight: Vec<u32>,
    /// The nodes that are due an idle step, in order and as flags.
    pending: Vec<usize>,
    is_pending: Vec<bool>,
    next_tick: u64,
    /// When a register or a copy last changed, in this phase.
    changed_at: Option<Moment>,
}

impl<'g, M: RegisterMachine> RegisterRun<'g, M> {
    pub(super) fn new(factory: Factory, model: Model, graph: &'g Graph, setup: Setup) -> Self {
        let engine = Engine::new(factory, model, graph, setup);
        RegisterRun {
            next_tick: engine.network.refresh_period,
            engine,
            is_shared: model.links == Links::SharedRegisters,
            has_begun: false,
            in_flight: vec![0; 2 * graph.links().len()],
            pending: Vec::new(),
            is_pending: vec![false; graph.node_count()],
            changed_at: None,
        }
    }

    /// Ends a step that the node began with so many changes.
    #[inline(always)]
    pub(super) fn finish_step(&mut self, node: usize, cause: Cause, overtakes: usize, changes_before: u64) {
        let engine = &mut self.engine;
        if !engine.out.is_empty() {
            engine.out.retain(|port| !self.is_shared && engine.damage.is_link_up(engine.graph, node, port));
            for &(port, _) in engine.out.sends() {
                self.in_flight[engine.graph.arc(node, port)] += 1;
            }
        }
        let has_changed = engine.nodes[node].changes() != changes_before;
        if has_changed {
            self.changed_at = Some(engine.moment());
        }
        // Most computations change nothing, and would swamp a trace.
        engine.finish_step(node, cause, overtakes, has_changed || cause != Cause::Compute);
    }

    fn deliver(&mut self, flight: Flight<M::Message>, overtakes: usize) -> Result<(), Stuck> {
        let graph = self.engine.graph;
        let node = flight.to as usize;
        let (sender, its_port) = graph.far_end(node, flight.port);
        let changes = self.engine.nodes[node].changes();
        let cause = self.engine.receive(flight)?;
        self.finish_step(node, cause, overtakes, changes);
        self.in_flight[graph.arc(sender, its_port)] -= 1;
        self.wake(node);
        // Its link may be free now.
        self.wake(sender);
        Ok(())
    }

    /// Makes a running node due an idle step.
    pub(super) fn wake(&mut self, node: usize) {
        if !self.engine.damage.is_down(node) && !self.is_pending[node] {
            self.is_pending[node] = true;
            self.pending.push(node);
        }
    }

    pub(super) fn forget_pending(&mut self) {
        for node in self.pending.drain(..) {
            self.is_pending[node] = false;
        }
    }

    pub(super) fn idle_steps(&mut self) -> Result<(), Stuck> {
        for at in 0..self.pending.len() {
            let node = self.pending[at];
            let engine = &mut self.engine;
            let link_state = |port: Port| {
                if !engine.damage.is_link_up(engine.graph, node, port) {
                    LinkState::Down
                } else if self.is_shared || self.in_flight[engine.graph.arc(node, port)] > 0 {
                    LinkState::Busy
                } else {
                    LinkState::Free
                }
            };
            let changes = engine.nodes[node].changes();
            engine.nodes[node].step(Event::Idle(&link_state), &mut engine.out)?;
            self.finish_step(node, Cause::Compute, 0, changes);
        }
        self.forget_pending();
        Ok(())
    }

    /// A tick makes a node compute afresh, and send its register again.
    pub(super) fn tick(&mut self, node: usize) -> Result<(), Stuck> {
        self.engine.nodes[node].step(Event::Tick, &mut self.engine.out)?;
        self.wake(node);
        Ok(())
    }

    fn tick_all(&mut self) -> Result<(), Stuck> {
        let network = &mut self.engine.network;
        self.next_tick = network.now + network.refresh_period;
        network.release_held();
        (0..self.engine.nodes.len()).try_for_each(|node| self.tick(node))
    }

    /// Whether every copy equals its source, and no running node would write anything new.
    pub(super) fn has_settled(&self) -> bool {
        let Engine { graph, damage, nodes, .. } = &self.engine;
        let mut prints = Vec::with_capacity(nodes.len());
        for (node, machine) in nodes.iter().enumerate() {
            let print = machine.fingerprints();
            if print.due && !damage.is_down(node) {
                return false;
            }
            prints.push(print);
        }
        let is_right = |node: usize, port: Port| {
            let (source, its_port) = graph.far_end(node, port);
            let is_up = damage.is_link_up(graph, node, port);
            prints[node].copies[port as usize] == is_up.then(|| prints[source].offered[its_port as usize])
        };
        let mut running = (0..nodes.len()).filter(|&node| !damage.is_down(node));
        running.all(|node| graph.ports(node).all(|port| is_right(node, port)))
    }

    pub(super) fn rest(&mut self) -> Cost {
        let cost = self.engine.rest(self.changed_at.take());
        // The next fault falls anywhere between two ticks.
        let Engine { network, rng, .. } = &mut self.engine;
        self.next_tick = network.now + rng.u64(..network.refresh_period) / UNIT * UNIT;
        cost
    }

    fn scramble(&mut self, node: usize) -> Result<(), Stuck> {
        let engine = &mut self.engine;
        if engine.damage.is_down(node) {
            return Ok(());
        }
        let changes = engine.nodes[node].changes();
        engine.nodes[node].step(Event::Scramble(&mut engine.rng), &mut engine.out)?;
        self.finish_step(node, Cause::Scramble, 0, changes);
        self.wake(node);
        Ok(())
    }
}

impl<M: RegisterMachine> Run for RegisterRun<'_, M> {
    fn engine(&self) -> &dyn AnyEngine {
        &self.engine
    }

    fn engine_mut(&mut self) -> &mut dyn AnyEngine {
        &mut self.engine
    }

    fn advance(&mut self, deliveries: u64) -> Result<Option<Cost>, Stuck> {
        if !self.has_begun {
            self.has_begun = true;
            for node in 0..self.engine.nodes.len() {
                self.wake(node);
            }
        }
        let mut left = deliveries;
        loop {
            // The idle steps after the last delivery are taken too, so that a run always waits in the same state.
            if !self.engine.network.has_simultaneous() {
                if self.engine.network.now >= self.next_tick {
                    self.tick_all()?;
                }
                self.idle_steps()?;
            }
            if left == 0 || self.engine.network.is_waiting() {
                return Ok(None);
            }
            left -= 1;
            if let Some((flight, overtakes)) = self.engine.next_arrival() {
                self.deliver(flight, overtakes)?;
            } else if self.has_settled() {
                return Ok(Some(self.rest()));
            } else {
                // Only a refresh can mend a corrupt copy.
                self.engine.network.now = self.engine.network.now.max(self.next_tick);
            }
        }
    }

    fn history(&self) -> History<'_> {
        self.engine.history()
    }

    fn apply(&mut self, fault: Fault) -> Result<(), Stuck> {
        let graph = self.engine.graph;
        if let Fault::Restart(node) = fault {
            // Its neighbors see the links go down before the new process brings them up.
            self.apply(Fault::Kill(node))?;
            self.idle_steps()?;
            self.engine.reboot(node)?;
        }
        self.engine.damage.apply(graph, fault);
        match fault {
            Fault::Kill(node) | Fault::Restart(node) => {
                self.wake(node);
                for neighbor in graph.neighbors(node) {
                    self.wake(neighbor);
                }
            }
            Fault::Cut(a, b) | Fault::Heal(a, b) => {
                self.wake(a);
                self.wake(b);
            }
            Fault::Corrupt(node) => self.scramble(node)?,
            Fault::CorruptAll => (0..graph.node_count()).try_for_each(|node| self.scramble(node))?,
        }
        Ok(())
    }

    fn largest_register(&self) -> usize {
        let running =
            self.engine.nodes.iter().enumerate().filter(|&(node, _)| !self.engine.damage.is_down(node));
        running.map(|(_, machine)| machine.register_bytes()).max().unwrap_or(0)
    }

    fn set_register(&mut self, node: usize, text: &str) -> Result<(), String> {
        self.engine.nodes[node].set_register(text)
    }
}

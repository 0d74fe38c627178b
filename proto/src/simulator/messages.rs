//! A run over links that carry messages: the root starts, and messages arrive until none is left.

use super::engine::{AnyEngine, Engine, Moment};
use super::load::Load;
use super::network::Flight;
use super::{Change, Cost, History, Run, Setup};
use crate::Graph;
use crate::factory::Factory;
use crate::model::{Action, End, Event, Machine, Message, Model};
use crate::stuck::Stuck;
use crate::trace::Cause;

pub(crate) struct MessageRun<'g, M: Machine> {
    engine: Engine<'g, M>,
    end: End,
    has_begun: bool,
    /// Our own algorithms send no more than their papers say, so only a program's messages are counted.
    load: Option<Load>,
    /// After how many deliveries the root terminated.
    terminated_after: Option<u64>,
    /// When that was, until the phase has been timed.
    terminated_at: Option<Moment>,
    late_changes: Vec<Change>,
}

impl<'g, M: Machine> MessageRun<'g, M> {
    pub(crate) fn new(factory: Factory, model: Model, graph: &'g Graph, setup: Setup) -> Self {
        MessageRun {
            load: factory.is_program().then(|| Load::new(graph)),
            engine: Engine::new(factory, model, graph, setup),
            end: model.end,
            has_begun: false,
            terminated_after: None,
            terminated_at: None,
            late_changes: Vec::new(),
        }
    }

    /// Every node's state machine, for tests that look for leftovers.
    #[cfg(test)]
    pub(crate) fn nodes(&self) -> &[M] {
        &self.engine.nodes
    }

    fn start(&mut self, node: usize) -> Result<(), Stuck> {
        self.engine.note(Action::Start(node as u32));
        self.engine.nodes[node].step(Event::Start, &mut self.engine.out)?;
        self.finish_step(node, Cause::Start, 0)
    }

    #[inline(always)]
    fn deliver(&mut self, flight: Flight<M::Message>, overtakes: usize) -> Result<(), Stuck> {
        let node = flight.to as usize;
        if let Some(load) = &mut self.load {
            load.remove(flight.message.encoded_len());
        }
        // The result must stay right once the end has been announced, so each later change is kept.
        let before = self.terminated_after.map(|_| self.engine.nodes[node].output());
        let cause = self.engine.receive(flight)?;
        if let Some(before) = before
            && before != self.engine.nodes[node].output()
        {
            self.late_changes.push(Change { delivery: self.engine.deliveries, node, before });
        }
        self.finish_step(node, cause, overtakes)
    }

    #[inline(always)]
    fn finish_step(&mut self, node: usize, cause: Cause, overtakes: usize) -> Result<(), Stuck> {
        if self.engine.nodes[node].has_terminated() && self.terminated_after.is_none() {
            self.terminated_after = Some(self.engine.deliveries);
            self.terminated_at = Some(self.engine.moment());
        }
        if let Some(load) = &mut self.load {
            for (_, message) in self.engine.out.sends() {
                load.add(message.encoded_len());
            }
            load.check()?;
        }
        self.engine.finish_step(node, cause, overtakes, true);
        Ok(())
    }

    /// Nothing is in flight.
    fn rest(&mut self) -> Result<Cost, Stuck> {
        if self.terminated_after.is_none() && self.end != End::Quiet {
            return Err(Stuck::deadlock(self.engine.factory.is_program()));
        }
        // A run that goes quiet without terminating ends with its last delivery.
        let end = self.terminated_at.take().unwrap_or(self.engine.moment());
        Ok(self.engine.rest(Some(end)))
    }
}

impl<M: Machine> Run for MessageRun<'_, M> {
    fn engine(&self) -> &dyn AnyEngine {
        &self.engine
    }

    fn engine_mut(&mut self) -> &mut dyn AnyEngine {
        &mut self.engine
    }

    fn advance(&mut self, deliveries: u64) -> Result<Option<Cost>, Stuck> {
        if !self.has_begun {
            self.has_begun = true;
            self.start(self.engine.root)?;
        }
        for _ in 0..deliveries {
            if self.engine.network.is_waiting() {
                break;
            }
            let Some((flight, overtakes)) = self.engine.next_arrival() else { return self.rest().map(Some) };
            self.deliver(flight, overtakes)?;
        }
        Ok(None)
    }

    fn history(&self) -> History<'_> {
        let history = self.engine.history();
        History {
            // A node that takes one message at a time cannot tell the order of sending from unit delays.
            has_unit_delays: history.has_unit_delays || self.engine.network.is_script_in_order(),
            terminated_after: self.terminated_after,
            late_changes: &self.late_changes,
            ..history
        }
    }
}

//! Steps every node of one algorithm as the network delivers to it.

mod shared;

use fastrand::Rng;

use super::load::Load;
use super::network::{Flight, Network, UNIT};
use super::{
    Change, Cost, Delivery, History, Observed, Scheduler, Scheduling, Setup, Severity, Simulation, Stuck,
};
use crate::algorithm::{Algorithm, Message, Outbox};
use crate::factory::Factory;
use crate::tally::RunningTally;
use crate::trace::{Cause, Sent, State, Step};
use crate::{Damage, Fault, Graph, LinkState, Output, Port};

pub(crate) struct Engine<'g, A: Algorithm> {
    graph: &'g Graph,
    setup: Setup,
    factory: Factory,
    unordered: bool,
    /// Whether the clock counts rounds: the scheduler gives an order and no delays, and no tick is due.
    counts_rounds: bool,
    rng: Rng,
    nodes: Vec<A>,
    network: Network<A::Message>,
    /// Our own algorithms send no more than their papers say, so only a program's messages are counted.
    load: Option<Load>,
    out: Outbox<A::Message>,
    damage: Damage,
    begun: bool,
    /// Since the network was last at rest.
    messages: RunningTally,
    rested_at: Moment,
    /// When the root terminated, or when a register or copy last changed.
    finished_at: Option<Moment>,
    /// Of the last phase that came to rest.
    rounds_taken: u64,
    largest_message: usize,
    deliveries: u64,
    terminated_after: Option<u64>,
    /// Once the root has terminated: the receiver's output before the present delivery.
    final_output: Option<Output>,
    late_changes: Vec<Change>,
    steps: Vec<(usize, Step)>,
    overtakings: Vec<(u64, usize)>,
    stamp: u64,

    // Only for self-stabilizing algorithms.
    /// How many messages each arc carries, by its sending end.
    in_flight: Vec<u32>,
    /// The nodes that are due an idle step, in order and as flags.
    pending: Vec<usize>,
    is_pending: Vec<bool>,
    next_tick: u64,
    /// `None` if the registers travel in messages.
    shared: Option<shared::Loops>,
}

/// A point in a run, by the clock and in the papers' measure.
#[derive(Clone, Copy, Default)]
struct Moment {
    clock: u64,
    rounds: u64,
}

/// The place of the first message on a link that makes its receiver send, fail or change its output.
/// They are tried on a copy of it: in turn or, if they may overtake, each alone.
fn first_loud<A: Algorithm>(
    nodes: &[A],
    waiting: &mut dyn Iterator<Item = &Flight<A::Message>>,
    unordered: bool,
) -> Option<usize> {
    let mut waiting = waiting.peekable();
    let receiver = &nodes[waiting.peek()?.to as usize];
    let (mut copy, mut out, output) = (receiver.clone(), Outbox::new(), receiver.output());
    waiting.position(|flight| {
        if unordered {
            copy = receiver.clone();
        }
        copy.on_message(flight.port, flight.message.clone(), &mut out).is_err()
            || copy.take_failure().is_some()
            || out.drain().next().is_some()
            || copy.has_terminated() != receiver.has_terminated()
            || copy.output() != output
    })
}

impl<'g, A: Algorithm> Engine<'g, A> {
    pub(crate) fn new(graph: &'g Graph, mut factory: Factory, setup: Setup, scheduling: Scheduling) -> Self {
        let unordered = scheduling.unordered;
        let counts_rounds = !A::ABOUT.stabilizing && !matches!(scheduling.scheduler, Scheduler::Basic(_));
        let mut rng = Rng::with_seed(setup.seed);
        let network = Network::new(graph, scheduling, rng.fork());
        let if_stabilizing = |length| if A::ABOUT.stabilizing { length } else { 0 };
        Engine {
            graph,
            nodes: (0..graph.node_count()).map(|node| factory.boot(graph, &setup, node)).collect(),
            out: Outbox::noting(setup.record),
            shared: factory.options.shared_registers.then(|| shared::Loops::new(graph)),
            load: factory.is_program().then(|| Load::new(graph)),
            setup,
            factory,
            unordered,
            counts_rounds,
            rng,
            next_tick: network.refresh_period,
            network,
            damage: Damage::none(graph),
            begun: false,
            messages: RunningTally::default(),
            rested_at: Moment::default(),
            finished_at: None,
            rounds_taken: 0,
            largest_message: 0,
            deliveries: 0,
            terminated_after: None,
            final_output: None,
            late_changes: Vec::new(),
            steps: Vec::new(),
            overtakings: Vec::new(),
            stamp: 0,
            in_flight: vec![0; if_stabilizing(2 * graph.links().len())],
            pending: Vec::new(),
            is_pending: vec![false; if_stabilizing(graph.node_count())],
        }
    }

    /// Every node's state machine, for tests that look for leftovers.
    #[cfg(test)]
    pub(crate) fn nodes(&self) -> &[A] {
        &self.nodes
    }

    fn receive(
        &mut self,
        Flight { to, port, sent_in, message, .. }: Flight<A::Message>,
        overtakes: usize,
    ) -> Result<(), Stuck> {
        let (node, kind) = (to as usize, message.kind());
        let changes = self.nodes[node].changes();
        if self.terminated_after.is_some() {
            self.final_output = Some(self.nodes[node].output());
        }
        self.deliveries += 1;
        if let Some(load) = &mut self.load {
            load.remove(message.encoded_len());
        }
        self.nodes[node].on_message(port, message, &mut self.out).map_err(|why| {
            let from = self.graph.id(self.graph.neighbor(node, port));
            let mut stuck = Stuck::new(Severity::Error, format!("{kind} out of turn: {why}"));
            stuck.why = format!("node {from} sent node {} {}", self.graph.id(node), stuck.why);
            stuck
        })?;
        self.check_program()?;
        self.finish_step(node, Cause::Receive { port, sent_in }, changes);
        if overtakes > 0 && self.setup.record {
            self.overtakings.push((self.stamp, overtakes));
        }
        if self.final_output.is_some() {
            self.note_late_change(node);
        }
        if A::ABOUT.stabilizing {
            let (sender, its_port) = self.graph.far_end(node, port);
            self.in_flight[self.graph.arc(sender, its_port)] -= 1;
            self.wake(node);
            self.wake(sender);
        }
        self.load.as_ref().map_or(Ok(()), Load::check)
    }

    #[cold]
    fn note_late_change(&mut self, node: usize) {
        let before = self.final_output.take().filter(|before| *before != self.nodes[node].output());
        self.late_changes.extend(before.map(|before| Change { delivery: self.deliveries, node, before }));
    }

    /// All nodes of a user's program share one record of its failure, so any one can tell.
    #[inline]
    fn check_program(&self) -> Result<(), Stuck> {
        self.nodes.first().and_then(A::take_failure).map_or(Ok(()), Err)
    }

    fn moment(&self) -> Moment {
        let rounds = self.network.rounds.count;
        Moment { clock: if self.counts_rounds { rounds * UNIT } else { self.network.now }, rounds }
    }

    /// Sends what a step left in the outbox, and records the step.
    #[inline(always)]
    fn finish_step(&mut self, node: usize, cause: Cause, changes_before: u64) {
        self.stamp += 1;
        if A::ABOUT.stabilizing && !self.out.is_empty() {
            let is_sent = |port| self.shared.is_none() && self.damage.is_link_up(self.graph, node, port);
            self.out.retain(is_sent);
        }
        let algorithm = &self.nodes[node];
        let changed = algorithm.changes() != changes_before;
        let terminates = algorithm.has_terminated() && self.terminated_after.is_none();
        if changed || terminates {
            self.finished_at = Some(self.moment());
            self.terminated_after = terminates.then_some(self.deliveries);
        }
        if self.setup.record {
            self.record_step(node, cause, changed);
        }
        if !self.out.is_empty() {
            self.send_all(node);
        }
    }

    fn send_all(&mut self, node: usize) {
        for (port, message) in self.out.drain() {
            if A::ABOUT.stabilizing {
                self.in_flight[self.graph.arc(node, port)] += 1;
            }
            if let Some(load) = &mut self.load {
                load.add(message.encoded_len());
            }
            self.messages.count(message.kind(), message.encoded_len());
            self.network.send(self.graph, node, port, self.stamp, message);
        }
    }

    #[cold]
    fn record_step(&mut self, node: usize, cause: Cause, changed: bool) {
        if cause != Cause::Compute || changed || !self.out.is_empty() {
            let sends = self.out.sends().map(|(port, message)| Sent::new(*port, message)).collect();
            let state = State::of(&self.nodes[node], &self.out, &|port| {
                self.graph.id(self.graph.neighbor(node, port))
            });
            self.steps.push((node, Step { time: self.now(), stamp: self.stamp, cause, sends, state }));
        }
        self.out.clear_notes();
    }

    fn wake(&mut self, node: usize) {
        if !self.damage.is_down(node) && !std::mem::replace(&mut self.is_pending[node], true) {
            self.pending.push(node);
        }
    }

    fn idle_steps(&mut self) {
        for at in 0..self.pending.len() {
            let node = self.pending[at];
            self.is_pending[node] = false;
            let link_state = |port: Port| match self.damage.is_link_up(self.graph, node, port) {
                false => LinkState::Down,
                true if self.in_flight[self.graph.arc(node, port)] > 0 || self.shared.is_some() => {
                    LinkState::Busy
                }
                true => LinkState::Free,
            };
            let changes = self.nodes[node].changes();
            self.nodes[node].on_idle(&link_state, &mut self.out);
            self.finish_step(node, Cause::Compute, changes);
        }
        self.pending.clear();
    }

    fn tick(&mut self) {
        self.next_tick = self.network.now + self.network.refresh_period;
        self.network.release_held();
        for node in 0..self.nodes.len() {
            self.nodes[node].on_tick();
            self.wake(node);
        }
    }

    fn registers_agree(&self) -> bool {
        let running = || (0..self.nodes.len()).filter(|&node| !self.damage.is_down(node));
        let mut prints = Vec::with_capacity(self.nodes.len());
        for (node, algorithm) in self.nodes.iter().enumerate() {
            prints.push(algorithm.fingerprints());
            if prints[node].due && !self.damage.is_down(node) {
                return false;
            }
        }
        running().all(|node| {
            self.graph.ports(node).all(|port| {
                let (source, its_port) = self.graph.far_end(node, port);
                let is_up = self.damage.is_link_up(self.graph, node, port);
                prints[node].copies[port as usize] == is_up.then(|| prints[source].offered[its_port as usize])
            })
        })
    }

    fn rest(&mut self) -> Cost {
        // A program that goes quiet without terminating ends with its last delivery.
        let end = self.finished_at.take().unwrap_or(if A::ABOUT.stabilizing {
            self.rested_at
        } else {
            self.moment()
        });
        let took = end.clock - self.rested_at.clock;
        self.rounds_taken = end.rounds - self.rested_at.rounds;
        self.largest_message = self.messages.largest();
        self.rested_at = self.moment();
        // The next fault falls anywhere between two ticks.
        self.next_tick = self.network.now + self.rng.u64(..self.network.refresh_period) / UNIT * UNIT;
        Cost { messages: std::mem::take(&mut self.messages).tally(), time_units: took as f64 / UNIT as f64 }
    }

    fn scramble(&mut self, node: usize) {
        if !self.damage.is_down(node) {
            let changes = self.nodes[node].changes();
            self.nodes[node].scramble(&mut self.rng, &mut self.out);
            self.finish_step(node, Cause::Scramble, changes);
            self.wake(node);
        }
    }

    fn wake_neighbors(&mut self, node: usize) {
        self.graph.neighbors(node).for_each(|neighbor| self.wake(neighbor));
    }
}

impl<A: Algorithm> Simulation for Engine<'_, A> {
    fn advance(&mut self, messages: u64) -> Result<Option<Cost>, Stuck> {
        self.check_program()?;
        if const { A::ABOUT.stabilizing } && self.shared.is_some() {
            return self.advance_shared(messages);
        }
        if !std::mem::replace(&mut self.begun, true) {
            if A::ABOUT.stabilizing {
                (0..self.nodes.len()).for_each(|node| self.wake(node));
            } else {
                self.nodes[self.setup.root].on_start(&mut self.out);
                self.check_program()?;
                self.finish_step(self.setup.root, Cause::Start, 0);
            }
        }
        // The idle steps after the last delivery are taken too, so that a run always waits in the same state.
        let mut left = messages;
        loop {
            if A::ABOUT.stabilizing && !self.network.has_simultaneous() {
                if self.network.now >= self.next_tick {
                    self.tick();
                }
                self.idle_steps();
            }
            self.check_program()?;
            if left == 0 || self.network.is_waiting() {
                return Ok(None);
            }
            left -= 1;
            let trial =
                |waiting: &mut dyn Iterator<Item = &_>| first_loud(&self.nodes, waiting, self.unordered);
            match self.network.deliver(self.graph, trial) {
                Some((flight, overtakes)) => self.receive(flight, overtakes)?,
                None if A::ABOUT.stabilizing && !self.registers_agree() => {
                    self.network.now = self.network.now.max(self.next_tick);
                }
                None if A::ABOUT.stabilizing
                    || self.terminated_after.is_some()
                    || self.factory.may_go_quiet() =>
                {
                    return Ok(Some(self.rest()));
                }
                None => return Err(self.factory.deadlock()),
            }
        }
    }

    fn apply(&mut self, fault: Fault) {
        assert!(A::ABOUT.stabilizing, "only a self-stabilizing algorithm takes faults");
        if let Fault::Restart(node) = fault {
            // Its neighbors see the links go down before the new process brings them up.
            self.apply(Fault::Kill(node));
            self.idle_steps();
            self.nodes[node] = self.factory.boot(self.graph, &self.setup, node);
        }
        self.damage.apply(self.graph, fault);
        match fault {
            Fault::Kill(node) | Fault::Restart(node) => {
                self.wake(node);
                self.wake_neighbors(node);
            }
            Fault::Cut(a, b) | Fault::Heal(a, b) => [a, b].into_iter().for_each(|end| self.wake(end)),
            Fault::Corrupt(node) => self.scramble(node),
            Fault::CorruptAll => (0..self.nodes.len()).for_each(|node| self.scramble(node)),
        }
    }

    fn outputs(&self) -> Vec<Output> {
        let output = |(node, algorithm): (usize, &A)| {
            if self.damage.is_down(node) { Output::default() } else { algorithm.output() }
        };
        self.nodes.iter().enumerate().map(output).collect()
    }

    fn now(&self) -> f64 {
        self.moment().clock as f64 / UNIT as f64
    }

    fn take_steps(&mut self) -> Vec<(usize, Step)> {
        std::mem::take(&mut self.steps)
    }

    fn set_recording(&mut self, on: bool) {
        (self.setup.record, self.out.keeps_notes) = (on, on);
    }
}

impl<A: Algorithm> Observed for Engine<'_, A> {
    fn history(&self) -> History<'_> {
        History {
            deliveries: self.deliveries,
            messages: self.messages.total(),
            script: self.network.script.as_deref().unwrap_or_default(),
            // Under unit delays a self-stabilizing node reads all that arrives at one instant, and then computes.
            has_unit_delays: self.network.is_unit()
                || !A::ABOUT.stabilizing && self.network.is_script_in_order(),
            rounds: self.rounds_taken,
            largest_message: self.largest_message,
            terminated_after: self.terminated_after,
            late_changes: &self.late_changes,
        }
    }

    fn nodes_in_tree(&self) -> usize {
        self.nodes.iter().filter(|node| node.place().0).count()
    }

    fn largest_register(&self) -> usize {
        let holders = if A::ABOUT.stabilizing { &self.nodes[..] } else { &[] };
        let running = holders.iter().enumerate().filter(|&(node, _)| !self.damage.is_down(node));
        running.map(|(_, algorithm)| algorithm.register_bytes()).max().unwrap_or(0)
    }

    fn set_register(&mut self, node: usize, text: &str) -> Result<(), String> {
        self.nodes[node].set_register(text)
    }

    fn take_overtakings(&mut self) -> Vec<(u64, usize)> {
        std::mem::take(&mut self.overtakings)
    }

    fn waiting(&self) -> Vec<Delivery> {
        self.network.waiting(self.graph)
    }

    fn reschedule(&mut self, scheduling: Scheduling) {
        self.network.reschedule(self.graph, scheduling, self.rng.clone());
    }
}

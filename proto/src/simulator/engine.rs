//! What every kind of run needs: the nodes, the network between them, and the books.

use fastrand::Rng;

use super::clock::UNIT;
use super::network::{Flight, Network};
use super::{Cost, History, Setup};
use crate::factory::{self, Factory};
use crate::model::{Action, Event, Machine, Message, Model, NodeOutput, Outbox, Parameters, StepFailure};
use crate::stuck::{Severity, Stuck};
use crate::tally::RunningTally;
use crate::trace::{Cause, NodeView, Sent, TracedStep};
use crate::{Damage, Graph};

/// A point in a run, by the clock and in the papers' measure.
#[derive(Clone, Copy, Default)]
pub(super) struct Moment {
    clock: u64,
    rounds: u64,
}

pub(super) struct Engine<'g, M: Machine> {
    pub(super) graph: &'g Graph,
    pub(super) root: usize,
    parameters: Parameters,
    pub(super) factory: Factory,
    pub(super) rng: Rng,
    pub(super) nodes: Vec<M>,
    pub(super) damage: Damage,
    pub(super) network: Network<M::Message>,
    /// The effects of the present step.
    pub(super) out: Outbox<M::Message>,
    /// Numbers the steps.
    pub(super) stamp: u64,
    pub(super) deliveries: u64,
    steps: Vec<(usize, TracedStep)>,
    phase: Phase,
}

/// The books of the run since the network was last at rest.
#[derive(Default)]
struct Phase {
    /// Whether the clock counts rounds: the schedule gives an order and no delays, and no tick is due.
    counts_rounds: bool,
    began: Moment,
    messages: RunningTally,
    /// Of the phase before it.
    last_rounds: u64,
    last_largest_message: usize,
}

/// An engine, whatever its algorithm.
pub(crate) trait AnyEngine {
    /// Gives every node its first event.
    fn init_all(&mut self) -> Result<(), Stuck>;
    fn note(&mut self, action: Action);
    fn outputs(&self) -> Vec<NodeOutput>;
    fn nodes_in_tree(&self) -> usize;
    fn now(&self) -> f64;
    fn take_steps(&mut self) -> Vec<(usize, TracedStep)>;
    fn set_recording(&mut self, on: bool);
    fn choices(&self) -> Vec<Action>;
    fn reschedule(&mut self, setup: Setup);
}

impl<'g, M: Machine> Engine<'g, M> {
    pub(super) fn new(mut factory: Factory, model: Model, graph: &'g Graph, setup: Setup) -> Self {
        let mut rng = Rng::with_seed(setup.seed);
        let make = |node| factory.make_in(graph, node, setup.root, &setup.parameters);
        let nodes = (0..graph.node_count()).map(make).collect();
        let counts_rounds = !model.has_registers() && setup.schedule.counts_rounds();
        Engine {
            graph,
            root: setup.root,
            parameters: setup.parameters.clone(),
            factory,
            nodes,
            damage: Damage::none(graph),
            out: Outbox::listened_to(setup.record),
            network: Network::new(graph, setup, rng.fork()),
            rng,
            stamp: 0,
            deliveries: 0,
            steps: Vec::new(),
            phase: Phase { counts_rounds, ..Phase::default() },
        }
    }

    /// Replaces a node with one that has no memory.
    pub(super) fn reboot(&mut self, node: usize) -> Result<(), Stuck> {
        self.nodes[node] = self.factory.make_in(self.graph, node, self.root, &self.parameters);
        factory::init(&mut self.nodes[node])
    }

    /// Takes the next message from the network. Also returns how many it overtakes on its link.
    #[inline(always)]
    pub(super) fn next_arrival(&mut self) -> Option<(Flight<M::Message>, usize)> {
        let unordered = self.network.is_unordered;
        let nodes = &self.nodes;
        let trial = |waiting: &mut dyn Iterator<Item = &_>| first_loud(nodes, waiting, unordered);
        self.network.deliver(self.graph, trial)
    }

    /// Hands a message to its receiver. The effects wait in `out`.
    #[inline(always)]
    pub(super) fn receive(&mut self, flight: Flight<M::Message>) -> Result<Cause, Stuck> {
        let Flight { to, port, sent_in, message, .. } = flight;
        let node = to as usize;
        let kind = message.kind();
        self.deliveries += 1;
        match self.nodes[node].step(Event::Message(port, message), &mut self.out) {
            Ok(()) => Ok(Cause::Receive { port, sent_in }),
            Err(failure) => Err(refusal(self.graph, [self.graph.neighbor(node, port), node], kind, failure)),
        }
    }

    /// Ends a step whose effects wait in `out`: records it if it is worth it, and sends its messages.
    #[inline(always)]
    pub(super) fn finish_step(&mut self, node: usize, cause: Cause, overtakes: usize, is_news: bool) {
        self.stamp += 1;
        if self.out.keeps_remarks() {
            self.record(node, cause, overtakes, is_news);
        }
        if !self.out.is_empty() {
            self.send_all(node);
        }
        if self.out.keeps_remarks() {
            self.out.clear();
        }
    }

    fn send_all(&mut self, node: usize) {
        for (port, message) in self.out.drain() {
            self.phase.messages.count(message.kind(), message.encoded_len());
            self.network.send(self.graph, node, port, self.stamp, message);
        }
    }

    #[cold]
    fn record(&mut self, node: usize, cause: Cause, overtakes: usize, is_news: bool) {
        if !is_news && self.out.is_empty() {
            return;
        }
        let graph = self.graph;
        let step = TracedStep {
            time: self.now(),
            stamp: self.stamp,
            cause,
            overtakes,
            sends: self.out.sends().map(|(port, message)| Sent::new(*port, message)).collect(),
            view: NodeView::of(&self.nodes[node], &|port| graph.id(graph.neighbor(node, port))),
            remarks: self.out.remarks(),
        };
        self.steps.push((node, step));
    }

    pub(super) fn moment(&self) -> Moment {
        let rounds = self.network.rounds.count;
        let clock = if self.phase.counts_rounds { rounds * UNIT } else { self.network.now };
        Moment { clock, rounds }
    }

    /// The network has come to rest. The phase is timed until `end` or, without one, took no time.
    pub(super) fn rest(&mut self, end: Option<Moment>) -> Cost {
        let now = self.moment();
        let phase = &mut self.phase;
        let end = end.unwrap_or(phase.began);
        let messages = std::mem::take(&mut phase.messages);
        let took = end.clock - phase.began.clock;
        phase.last_rounds = end.rounds - phase.began.rounds;
        phase.last_largest_message = messages.largest();
        phase.began = now;
        Cost { messages: messages.tally(), time_units: took as f64 / UNIT as f64 }
    }

    /// Of a run in which nobody terminates.
    pub(super) fn history(&self) -> History<'_> {
        History {
            deliveries: self.deliveries,
            messages: self.phase.messages.total(),
            script: self.network.script.as_deref().unwrap_or_default(),
            has_unit_delays: self.network.is_unit(),
            rounds: self.phase.last_rounds,
            largest_message: self.phase.last_largest_message,
            terminated_after: None,
            late_changes: &[],
        }
    }
}

/// Why a node could not take a message of this kind.
#[cold]
fn refusal(graph: &Graph, [from, to]: [usize; 2], kind: &str, failure: StepFailure) -> Stuck {
    let StepFailure::OutOfTurn(why) = failure else { return failure.into() };
    let mut stuck = Stuck::new(Severity::Error, format!("{kind} out of turn: {why}"));
    stuck.why = format!("node {} sent node {} {}", graph.id(from), graph.id(to), stuck.why);
    stuck
}

/// The place of the first message on a link that makes its receiver send, fail or change its output.
/// They are tried on a copy of it: in turn or, if they may overtake, each alone.
fn first_loud<M: Machine>(
    nodes: &[M],
    waiting: &mut dyn Iterator<Item = &Flight<M::Message>>,
    unordered: bool,
) -> Option<usize> {
    let mut waiting = waiting.peekable();
    let receiver = &nodes[waiting.peek()?.to as usize];
    let output = receiver.output();
    let mut copy = receiver.clone();
    let mut out = Outbox::new();
    waiting.position(|flight| {
        if unordered {
            copy = receiver.clone();
        }
        copy.step(Event::Message(flight.port, flight.message.clone()), &mut out).is_err()
            || !out.is_empty()
            || copy.has_terminated() != receiver.has_terminated()
            || copy.output() != output
    })
}

impl<M: Machine> AnyEngine for Engine<'_, M> {
    fn init_all(&mut self) -> Result<(), Stuck> {
        self.nodes.iter_mut().try_for_each(factory::init)
    }

    fn note(&mut self, action: Action) {
        if let Some(script) = &mut self.network.script {
            script.push(action);
        }
    }

    fn outputs(&self) -> Vec<NodeOutput> {
        let output = |(node, machine): (usize, &M)| {
            if self.damage.is_down(node) { NodeOutput::default() } else { machine.output() }
        };
        self.nodes.iter().enumerate().map(output).collect()
    }

    fn nodes_in_tree(&self) -> usize {
        self.nodes.iter().filter(|machine| machine.place().0).count()
    }

    fn now(&self) -> f64 {
        self.moment().clock as f64 / UNIT as f64
    }

    fn take_steps(&mut self) -> Vec<(usize, TracedStep)> {
        std::mem::take(&mut self.steps)
    }

    fn set_recording(&mut self, on: bool) {
        self.out = Outbox::listened_to(on);
    }

    fn choices(&self) -> Vec<Action> {
        self.network.choices(self.graph)
    }

    fn reschedule(&mut self, setup: Setup) {
        self.network.reschedule(self.graph, setup, self.rng.clone());
    }
}

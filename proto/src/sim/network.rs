//! The messages in flight, and the clock.

use std::collections::VecDeque;

use fastrand::Rng;

use super::adversaries::Script;
use super::turns::{Arc, Departure, LONGEST_DELAY, Turns, Waiting, ticks};
use super::{Delivery, Schedule, Scheduler, Scheduling};
use crate::{Graph, Port};

/// The clock counts thousandths of a time unit, so that runs are exact on every machine.
pub(super) const UNIT: u64 = 1000;

/// A message on a link.
pub(super) struct Flight<M> {
    pub(super) to: u32,
    pub(super) port: Port,
    /// The stamp of the step that sent it.
    pub(super) sent_in: u64,
    /// The earliest time that it can arrive.
    due: u64,
    pub(super) message: M,
}

/// Finds the place of the first message on a link that would make its receiver send or change its output.
pub(super) trait Trial<M>: Fn(&VecDeque<Flight<M>>) -> Option<usize> {}

impl<M, F: Fn(&VecDeque<Flight<M>>) -> Option<usize>> Trial<M> for F {}

pub(super) struct Network<M> {
    /// `None` under unit delays: the order of sending is then the order of arrival.
    turns: Option<Turns>,
    /// One queue per arc, in the order of sending; or a single one for all, under unit delays.
    queues: Vec<VecDeque<Flight<M>>>,
    /// Arcs that go before anything that the scheduler prefers.
    overdue: VecDeque<Arc>,
    /// The deliveries that were chosen, if they are kept.
    pub(super) script: Option<Vec<Delivery>>,
    /// A time by which a link has delivered all that it held, many times over.
    pub(super) refresh_period: u64,
    waits: bool,
    pub(super) now: u64,
    pub(super) rounds: Rounds,
}

/// The papers' measure of time: the longest that this order of deliveries can take if no delay exceeds
/// one unit. A round ends when all that was in flight at its start has arrived.
#[derive(Default)]
pub(super) struct Rounds {
    pub(super) count: u64,
    in_flight: u64,
    /// How many of those were sent before this round, and the stamp of the last step before it.
    old: u64,
    began_after: u64,
    last_stamp: u64,
}

impl Rounds {
    #[inline]
    fn deliver(&mut self, sent_in: u64) {
        if self.old == 0 {
            (self.count, self.old, self.began_after) = (self.count + 1, self.in_flight, self.last_stamp);
        }
        self.old -= u64::from(sent_in <= self.began_after);
        self.in_flight -= 1;
    }
}

impl<M> Network<M> {
    pub(super) fn new(graph: &Graph, scheduling: Scheduling, rng: Rng) -> Self {
        let usual_period = match scheduling.scheduler {
            Scheduler::Basic(Schedule::HeavyTail | Schedule::SlowLink) => 4 * LONGEST_DELAY,
            _ => 32 * UNIT,
        };
        let periods = scheduling.delays.iter().map(|&(_, units)| (4 * ticks(units)).next_multiple_of(UNIT));
        let refresh_period = periods.fold(usual_period, u64::max);
        let is_unit = scheduling.scheduler == Scheduler::default() && scheduling.delays.is_empty();
        let queues = if is_unit { 1 } else { 2 * graph.links().len() };
        Network {
            waits: scheduling.waits,
            script: scheduling.keeps_script.then(Vec::new),
            turns: (!is_unit).then(|| Turns::new(graph, scheduling, rng)),
            queues: std::iter::repeat_with(VecDeque::new).take(queues).collect(),
            overdue: VecDeque::new(),
            refresh_period,
            now: 0,
            rounds: Rounds::default(),
        }
    }

    #[inline]
    pub(super) fn send(&mut self, graph: &Graph, from: usize, port: Port, sent_in: u64, message: M) {
        let (to, far_port) = graph.far_end(from, port);
        self.rounds.in_flight += 1;
        self.rounds.last_stamp = sent_in;
        let mut flight = Flight { to: to as u32, port: far_port, sent_in, due: self.now + UNIT, message };
        let Some(turns) = &mut self.turns else { return self.queues[0].push_back(flight) };
        let (arc, now) = (graph.arc(to, far_port), self.now);
        let queue = &mut self.queues[arc];
        let (link, behind) = (graph.link(from, port), queue.back().map_or(0, |ahead| ahead.due));
        flight.due =
            turns.send(Departure { arc: arc as Arc, link, ends: [from, to], stamp: sent_in, now, behind });
        queue.push_back(flight);
    }

    /// The next message to arrive, and how many it overtakes on its link. The clock moves on to its arrival.
    #[inline]
    pub(super) fn deliver(&mut self, graph: &Graph, trial: impl Trial<M>) -> Option<(Flight<M>, usize)> {
        if self.rounds.in_flight == 0 {
            return None;
        }
        let (mut arc, mut place, mut is_chosen) = (0, 0, true);
        if let Some(turns) = &mut self.turns {
            match self.overdue.pop_front() {
                Some(overdue) => (arc, is_chosen) = (overdue, false),
                None => (arc, place) = turns.choose(&Queues(&self.queues, trial)),
            }
        }
        let queue = &mut self.queues[arc as usize];
        let flight = if place == 0 { queue.pop_front() } else { queue.remove(place) };
        let flight = flight.expect("the chosen message is waiting");
        if let (Some(script), true) = (&mut self.script, is_chosen) {
            let from = graph.neighbor(flight.to as usize, flight.port) as u32;
            script.push(Delivery { from, to: flight.to, overtakes: place as u32 });
        }
        self.now = self.now.max(flight.due);
        self.rounds.deliver(flight.sent_in);
        Some((flight, place))
    }

    /// Whether another message arrives at this very instant.
    pub(super) fn has_simultaneous(&self) -> bool {
        let next = self.turns.as_ref().map_or_else(|| Some(self.queues[0].front()?.due), Turns::next_arrival);
        !self.overdue.is_empty() || next.is_some_and(|due| due <= self.now)
    }

    pub(super) fn is_unit(&self) -> bool {
        self.turns.is_none()
    }

    /// Whether a script has so far delivered in the order of sending, as unit delays do.
    pub(super) fn is_script_in_order(&self) -> bool {
        self.turns.as_ref().and_then(Turns::script).is_some_and(|script| script.is_in_order)
    }

    #[inline]
    pub(super) fn is_waiting(&self) -> bool {
        self.waits && self.ended_script().is_some()
    }

    /// The script, if a choice is due and it has none left.
    fn ended_script(&self) -> Option<&Script> {
        let is_due = self.rounds.in_flight > 0 && self.overdue.is_empty();
        let script = self.turns.as_ref()?.script();
        script.filter(|script| is_due && !script.has_choice(&Queues(&self.queues, no_trial)))
    }

    /// The arc of each message that waits for a choice, and its place there, in the order of sending.
    fn by_age(&self) -> Vec<(usize, usize)> {
        let (mut found, mut places) = (Vec::new(), vec![0; self.queues.len()]);
        let script = self.ended_script().filter(|_| self.waits);
        for &(arc, stamp) in script.iter().flat_map(|script| &script.by_age) {
            let (arc, place) = (arc as usize, &mut places[arc as usize]);
            if self.queues[arc].get(*place).is_some_and(|flight| flight.sent_in == stamp) {
                found.push((arc, *place));
                *place += 1;
            }
        }
        found
    }

    pub(super) fn waiting(&self, graph: &Graph) -> Vec<Delivery> {
        let delivery = |(arc, place): (usize, usize)| {
            let Flight { to, port, .. } = self.queues[arc][place];
            Delivery { from: graph.neighbor(to as usize, port) as u32, to, overtakes: place as u32 }
        };
        if self.waits { self.by_age().into_iter().map(delivery).collect() } else { Vec::new() }
    }

    /// The new scheduler hears of each message in flight as if it had just been sent.
    pub(super) fn reschedule(&mut self, graph: &Graph, scheduling: Scheduling, rng: Rng) {
        assert!(self.is_waiting(), "only a run that waits can be rescheduled");
        let by_age = self.by_age();
        self.waits = scheduling.waits;
        let turns = self.turns.insert(Turns::new(graph, scheduling, rng));
        for (arc, place) in by_age {
            let behind = place.checked_sub(1).map_or(0, |ahead| self.queues[arc][ahead].due);
            let flight = &mut self.queues[arc][place];
            let (to, port, stamp) = (flight.to as usize, flight.port, flight.sent_in);
            let (link, ends) = (graph.link(to, port), [graph.neighbor(to, port), to]);
            let due = turns.send(Departure { arc: arc as Arc, link, ends, stamp, now: self.now, behind });
            // A script gives no delays, so its clock must not depend on where it waited.
            if turns.script().is_none() {
                flight.due = due;
            }
        }
    }

    /// Delivers next whatever an adversary is holding back. Self-stabilization needs fairness.
    pub(super) fn release_held(&mut self) {
        debug_assert!(self.overdue.is_empty());
        if let Some(turns) = &mut self.turns {
            turns.release(&Queues(&self.queues, no_trial), self.queues.len(), &mut self.overdue);
        }
    }

    /// The same in an order that does not depend on the scheduler, so that a script repeats it.
    pub(super) fn release_in_order(&mut self) {
        self.release_held();
        self.overdue.make_contiguous().sort_unstable();
    }
}

struct Queues<'a, M, T>(&'a [VecDeque<Flight<M>>], T);

/// For a scheduler that only counts the messages.
fn no_trial<M>(_: &VecDeque<Flight<M>>) -> Option<usize> {
    None
}

impl<M, T: Trial<M>> Waiting for Queues<'_, M, T> {
    fn count(&self, arc: Arc) -> usize {
        self.0[arc as usize].len()
    }

    fn oldest(&self, arc: Arc) -> Option<u64> {
        self.0[arc as usize].front().map(|flight| flight.sent_in)
    }

    fn soonest(&self, arc: Arc) -> usize {
        let queue = &self.0[arc as usize];
        (0..queue.len()).min_by_key(|&place| queue[place].due).unwrap_or(0)
    }

    fn first_loud(&self, arc: Arc) -> Option<usize> {
        self.1(&self.0[arc as usize])
    }

    fn receiver(&self, arc: Arc) -> usize {
        self.0[arc as usize][0].to as usize
    }
}

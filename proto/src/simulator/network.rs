//! The messages in flight, and the clock.

use std::collections::VecDeque;

use fastrand::Rng;

use super::clock::{LONGEST_DELAY, UNIT, to_clock};
use super::queues::Queues;
use super::script::Script;
use super::turns::{Departure, Turns};
use super::waiting::{Arc, Waiting};
use super::{Schedule, Setup};
use crate::Graph;
use crate::model::{Action, Delivery, Port};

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
pub(super) trait Trial<M>: Fn(&mut dyn Iterator<Item = &Flight<M>>) -> Option<usize> {}

impl<M, F: Fn(&mut dyn Iterator<Item = &Flight<M>>) -> Option<usize>> Trial<M> for F {}

pub(super) struct Network<M> {
    /// `None` under unit delays: the order of sending is then the order of arrival.
    turns: Option<Turns>,
    /// Under unit delays: all messages, in the order of sending.
    in_order: VecDeque<Flight<M>>,
    /// Otherwise: each arc's, in that order.
    queues: Queues<Flight<M>>,
    /// Arcs that go before anything that the scheduler prefers.
    overdue: VecDeque<Arc>,
    /// The actions that were chosen, if they are kept.
    pub(super) script: Option<Vec<Action>>,
    pub(super) is_unordered: bool,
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
            self.count += 1;
            self.old = self.in_flight;
            self.began_after = self.last_stamp;
        }
        if sent_in <= self.began_after {
            self.old -= 1;
        }
        self.in_flight -= 1;
    }
}

impl<M> Network<M> {
    pub(super) fn new(graph: &Graph, setup: Setup, rng: Rng) -> Self {
        let usual_period = match setup.schedule {
            Schedule::HeavyTail | Schedule::SlowLink => 4 * LONGEST_DELAY,
            _ => 32 * UNIT,
        };
        let periods = setup.delays.iter().map(|&(_, units)| (4 * to_clock(units)).next_multiple_of(UNIT));
        let refresh_period = periods.fold(usual_period, u64::max);
        let is_unit = setup.schedule == Schedule::Unit && setup.delays.is_empty();
        let queues = if is_unit { 0 } else { 2 * graph.links().len() };
        Network {
            waits: setup.waits,
            script: setup.keeps_script.then(Vec::new),
            is_unordered: setup.unordered,
            turns: (!is_unit).then(|| Turns::new(graph, setup, rng)),
            in_order: VecDeque::new(),
            queues: Queues::new(queues),
            overdue: VecDeque::new(),
            refresh_period,
            now: 0,
            rounds: Rounds::default(),
        }
    }

    #[inline(always)]
    pub(super) fn send(&mut self, graph: &Graph, from: usize, port: Port, sent_in: u64, message: M) {
        let (to, far_port) = graph.far_end(from, port);
        self.rounds.in_flight += 1;
        self.rounds.last_stamp = sent_in;
        let flight = |due| Flight { to: to as u32, port: far_port, sent_in, due, message };
        let Some(turns) = &mut self.turns else { return self.in_order.push_back(flight(self.now + UNIT)) };
        let arc = graph.arc(to, far_port);
        let departure = Departure { arc: arc as Arc, ends: [from, to], stamp: sent_in, now: self.now };
        let due = turns
            .send(departure, || (graph.link(from, port), self.queues.back(arc).map_or(0, |ahead| ahead.due)));
        self.queues.push(arc, flight(due));
    }

    /// The next message to arrive, and how many it overtakes on its link. The clock moves on to its arrival.
    #[inline(always)]
    pub(super) fn deliver(&mut self, graph: &Graph, trial: impl Trial<M>) -> Option<(Flight<M>, usize)> {
        let (flight, place, is_chosen) = match &mut self.turns {
            None => (self.in_order.pop_front()?, 0, true),
            Some(_) if self.rounds.in_flight == 0 => return None,
            Some(turns) => {
                let overdue = self.overdue.pop_front();
                let (arc, place) = match overdue {
                    Some(arc) => (arc, 0),
                    None => turns.choose(&Tried(&self.queues, trial)),
                };
                (self.queues.remove(arc as usize, place), place, overdue.is_none())
            }
        };
        if is_chosen && let Some(script) = &mut self.script {
            let from = graph.neighbor(flight.to as usize, flight.port) as u32;
            script.push(Action::Deliver(Delivery { from, to: flight.to, overtakes: place as u32 }));
        }
        self.now = self.now.max(flight.due);
        self.rounds.deliver(flight.sent_in);
        Some((flight, place))
    }

    /// Whether another message arrives at this very instant.
    #[inline]
    pub(super) fn has_simultaneous(&self) -> bool {
        match &self.turns {
            None => self.in_order.front().is_some_and(|next| next.due <= self.now),
            Some(turns) => {
                !self.overdue.is_empty() || turns.next_arrival().is_some_and(|due| due <= self.now)
            }
        }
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
        script.filter(|script| is_due && !script.has_choice(&Tried(&self.queues, no_trial)))
    }

    /// The arc of each message that waits for a choice, and its place there, in the order of sending.
    fn by_age(&self) -> Vec<(usize, usize)> {
        let mut found = Vec::new();
        let mut places = vec![0; self.queues.count()];
        let script = self.ended_script().filter(|_| self.waits);
        for &(arc, stamp) in script.iter().flat_map(|script| &script.by_age) {
            let arc = arc as usize;
            let place = &mut places[arc];
            if self.queues.iter(arc).nth(*place).is_some_and(|flight| flight.sent_in == stamp) {
                found.push((arc, *place));
                *place += 1;
            }
        }
        found
    }

    pub(super) fn choices(&self, graph: &Graph) -> Vec<Action> {
        let delivery = |(arc, place): (usize, usize)| {
            let &Flight { to, port, .. } = self.queues.iter(arc).next()?;
            let from = graph.neighbor(to as usize, port) as u32;
            Some(Action::Deliver(Delivery { from, to, overtakes: place as u32 }))
        };
        if self.waits { self.by_age().into_iter().filter_map(delivery).collect() } else { Vec::new() }
    }

    /// The new scheduler hears of each message in flight as if it had just been sent.
    pub(super) fn reschedule(&mut self, graph: &Graph, setup: Setup, rng: Rng) {
        assert!(self.is_waiting(), "only a run that waits can be rescheduled");
        let by_age = self.by_age();
        self.waits = setup.waits;
        let turns = self.turns.insert(Turns::new(graph, setup, rng));
        for (arc, place) in by_age {
            let behind = self.queues.iter(arc).take(place).last().map_or(0, |ahead| ahead.due);
            let flight = self.queues.get_mut(arc, place).expect("it was just found there");
            let to = flight.to as usize;
            let port = flight.port;
            let stamp = flight.sent_in;
            let departure =
                Departure { arc: arc as Arc, ends: [graph.neighbor(to, port), to], stamp, now: self.now };
            let due = turns.send(departure, || (graph.link(to, port), behind));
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
            turns.release(&Tried(&self.queues, no_trial), self.queues.count(), &mut self.overdue);
        }
    }

    /// The same in an order that does not depend on the scheduler, so that a script repeats it.
    pub(super) fn release_in_order(&mut self) {
        self.release_held();
        self.overdue.make_contiguous().sort_unstable();
    }
}

/// The messages in flight, with a way to try them on their receivers.
struct Tried<'a, M, T>(&'a Queues<Flight<M>>, T);

/// For a scheduler that only counts the messages.
fn no_trial<M>(_: &mut dyn Iterator<Item = &Flight<M>>) -> Option<usize> {
    None
}

impl<M, T: Trial<M>> Waiting for Tried<'_, M, T> {
    #[inline]
    fn count(&self, arc: Arc) -> usize {
        self.0.len(arc as usize)
    }

    fn oldest(&self, arc: Arc) -> Option<u64> {
        self.0.iter(arc as usize).next().map(|flight| flight.sent_in)
    }

    fn soonest(&self, arc: Arc) -> usize {
        self.0
            .iter(arc as usize)
            .enumerate()
            .min_by_key(|(_, flight)| flight.due)
            .map_or(0, |(place, _)| place)
    }

    fn first_loud(&self, arc: Arc) -> Option<usize> {
        self.1(&mut self.0.iter(arc as usize))
    }

    fn receiver(&self, arc: Arc) -> usize {
        self.0.back(arc as usize).expect("the arc carries a message").to as usize
    }
}

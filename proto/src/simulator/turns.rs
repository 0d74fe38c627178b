//! The choice of the next delivery: the simulator's one point of variation.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, VecDeque};

use fastrand::Rng;

use super::adversaries::{LoudFirst, Pct, Stack};
use super::clock::{LONGEST_DELAY, UNIT, to_clock};
use super::script::Script;
use super::waiting::{Arc, IN_FLIGHT, Waiting, pick};
use super::{Schedule, Setup};
use crate::Graph;

/// A message that has just been sent.
pub(super) struct Departure {
    pub(super) arc: Arc,
    pub(super) ends: [usize; 2],
    pub(super) stamp: u64,
    pub(super) now: u64,
}

pub(super) struct Turns {
    policy: Policy,
    rng: Rng,
    unordered: bool,
    /// By arc; empty for a policy that takes no notice of them.
    priorities: Vec<u32>,
}

/// With a tag of its own, a match on it is one jump.
#[repr(u8)]
enum Policy {
    /// By time of arrival, then order of sending.
    Timed {
        schedule: Schedule,
        heap: BinaryHeap<Reverse<(u64, u64, Arc)>>,
        sent: u64,
        slow_link: usize,
        delays: HashMap<usize, u64>,
    },
    Stack(Stack),
    Stall {
        stalled: Vec<bool>,
        moving: VecDeque<Arc>,
        held: Vec<Arc>,
    },
    Pct(Pct),
    LoudFirst(LoudFirst),
    Script(Script),
}

impl Turns {
    pub(super) fn new(graph: &Graph, setup: Setup, mut rng: Rng) -> Turns {
        let Setup { schedule, unordered, delays, mut priorities, script, repeat, .. } = setup;
        let nodes = graph.node_count();
        let arcs = 2 * graph.links().len();
        let policy = match schedule {
            Schedule::Unit | Schedule::Random | Schedule::HeavyTail | Schedule::SlowLink => Policy::Timed {
                schedule,
                heap: BinaryHeap::new(),
                sent: 0,
                slow_link: pick(&mut rng, graph.links().len().max(1)),
                delays: delays.iter().map(|&(link, units)| (link, to_clock(units))).collect(),
            },
            Schedule::NewestFirst | Schedule::Stack => Policy::Stack(Stack::new(arcs)),
            Schedule::Stall => Policy::Stall {
                stalled: (0..nodes).map(|_| rng.u8(..4) == 0).collect(),
                moving: VecDeque::new(),
                held: Vec::new(),
            },
            Schedule::Pct => Policy::Pct(Pct::new(arcs, &mut rng)),
            Schedule::LoudFirst => Policy::LoudFirst(LoudFirst::new(nodes, arcs)),
            Schedule::Script => Policy::Script(Script::new(graph, &script, &repeat)),
        };
        if priorities.is_empty() && schedule.has_priorities() {
            priorities = (0..arcs).map(|_| rng.u32(..)).collect();
        }
        Turns { policy, rng, unordered, priorities }
    }

    /// Takes note of a message, and returns the earliest time that it can arrive. Only delays need
    /// `link`, which gives the link's index and the time when the message ahead on it is due.
    #[inline(always)]
    pub(super) fn send(
        &mut self,
        Departure { arc, ends, stamp, now }: Departure,
        link: impl FnOnce() -> (usize, u64),
    ) -> u64 {
        match &mut self.policy {
            Policy::Timed { schedule, heap, sent, slow_link, delays } => {
                let (link, behind) = link();
                let drawn = match schedule {
                    Schedule::Random => self.rng.u64(1..=UNIT),
                    Schedule::HeavyTail => LONGEST_DELAY * 10 / self.rng.u64(10..=2000),
                    Schedule::SlowLink if link == *slow_link => LONGEST_DELAY,
                    _ => UNIT,
                };
                let due = now + delays.get(&link).unwrap_or(&drawn);
                let due = if self.unordered { due } else { due.max(behind) };
                *sent += 1;
                heap.push(Reverse((due, *sent, arc)));
                return due;
            }
            Policy::Stack(stack) | Policy::LoudFirst(LoudFirst { untried: stack, .. }) => stack.push(arc),
            Policy::Stall { stalled, held, .. } if ends.iter().any(|&end| stalled[end]) => held.push(arc),
            Policy::Stall { moving, .. } => moving.push_back(arc),
            Policy::Pct(pct) => pct.push(arc, &self.priorities),
            Policy::Script(script) => script.by_age.push_back((arc, stamp)),
        }
        now + UNIT
    }

    /// The arc that delivers next, and the place of the message on it. Some message is in flight.
    #[inline(always)]
    pub(super) fn choose(&mut self, waiting: &impl Waiting) -> (Arc, usize) {
        let Turns { policy, rng, unordered, priorities } = self;
        let arc = match policy {
            Policy::Timed { heap, .. } => {
                let Reverse((_, _, arc)) = heap.pop().expect(IN_FLIGHT);
                return (arc, if *unordered { waiting.soonest(arc) } else { 0 });
            }
            Policy::Stack(stack) => {
                let arc = stack.top(priorities).expect(IN_FLIGHT);
                let newest = waiting.count(arc) - 1;
                if newest == 0 {
                    stack.pop();
                }
                return (arc, if *unordered { newest } else { 0 });
            }
            Policy::Stall { moving, held, .. } => {
                moving.pop_front().unwrap_or_else(|| held.swap_remove(pick(rng, held.len())))
            }
            Policy::Pct(pct) => pct.choose(waiting),
            Policy::LoudFirst(loud_first) => match loud_first.choose(waiting, priorities, rng) {
                (arc, Some(loud)) if *unordered => return (arc, loud),
                (arc, _) => arc,
            },
            Policy::Script(script) => return script.choose(waiting, *unordered),
        };
        (arc, if *unordered { pick(rng, waiting.count(arc)) } else { 0 })
    }

    /// When the next message arrives, if messages have delays.
    #[inline]
    pub(super) fn next_arrival(&self) -> Option<u64> {
        match &self.policy {
            Policy::Timed { heap, .. } => heap.peek().map(|Reverse((due, ..))| *due),
            _ => None,
        }
    }

    pub(super) fn script(&self) -> Option<&Script> {
        if let Policy::Script(script) = &self.policy { Some(script) } else { None }
    }

    /// Gives up all that an adversary is holding back: an arc for each message.
    pub(super) fn release(&mut self, waiting: &dyn Waiting, arcs: usize, released: &mut VecDeque<Arc>) {
        let messages = |arc| std::iter::repeat_n(arc, waiting.count(arc));
        match &mut self.policy {
            Policy::Timed { .. } => {}
            Policy::Stack(stack) => released.extend(stack.take_all().into_iter().flat_map(messages)),
            Policy::Stall { held, .. } => released.extend(held.drain(..)),
            // These three pass over an arc that they find empty.
            Policy::Pct(_) | Policy::LoudFirst(_) | Policy::Script(_) => {
                released.extend((0..arcs as Arc).flat_map(messages));
            }
        }
    }
}

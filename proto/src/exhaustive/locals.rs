//! A node's state together with the messages on their way to it, and the moves that it can make.
//!
//! Each is worked out once, however many global states it is part of.
//!
//! A delivery is *loud* if the receiver sends, fails or changes its output, and *quiet* otherwise.
//! Nobody else can notice a quiet one, so it can wait until its node's next loud one. A reduced move
//! is therefore some quiet deliveries and then a loud one. That keeps every output that can be seen
//! and every count of messages, but not time.

use std::rc::Rc;

use super::automaton::{Automaton, OnPort};
use super::{Map, Set};
use crate::{Output, Port};

/// What a table entry is taken to cost, beyond the size of its parts.
const ENTRY_BYTES: usize = 64;

/// What one state of an algorithm is taken to cost.
const STATE_BYTES: usize = 512;

/// The most local states that quiet deliveries may lead to from one. They double with each link.
const QUIET_STATES: usize = 1 << 14;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Waiting {
    port: Port,
    message: u32,
    /// Whether it was sent in the present round.
    is_new: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Local {
    state: u32,
    /// By port, and then oldest first or, if links are unordered, by number.
    inbox: Vec<Waiting>,
}

pub(super) struct Transition {
    pub(super) state: u32,
    pub(super) sends: Vec<OnPort>,
}

pub(super) struct Move {
    pub(super) deliveries: Vec<OnPort>,
    /// The local state that it leads to, and its last step. `None` if that step fails.
    pub(super) result: Option<(u32, Rc<Transition>)>,
}

pub(super) struct Moves {
    pub(super) all: Vec<Move>,
    /// Quiet deliveries that empty the inbox, if there are such.
    pub(super) drain: Option<Vec<OnPort>>,
    /// Whether the one move is a reply, which goes before any other node's move.
    pub(super) is_reply: bool,
}

pub(super) struct Locals {
    automaton: Box<dyn Automaton>,
    unordered: bool,
    reduces: bool,
    /// Whether replies are delivered at once, and those that were, each with its receiver's state.
    eager_replies: bool,
    pub(super) replies: Set<(u32, OnPort)>,
    locals: Set<Local>,
    transitions: Map<(u32, Option<OnPort>), Option<Rc<Transition>>>,
    arrivals: Map<(u32, OnPort), u32>,
    moves: Map<u32, Rc<Moves>>,
    /// The distinct outputs, each with whether its node has terminated; and by state, which it has.
    pub(super) observations: Set<(Output, bool)>,
    observed: Vec<u32>,
    pub(super) bytes: usize,
}

impl Locals {
    pub(super) fn new(automaton: Box<dyn Automaton>, unordered: bool, reduces: bool) -> Locals {
        let (locals, transitions, arrivals, moves, observations, observed, bytes, replies) =
            Default::default();
        Locals {
            automaton,
            unordered,
            reduces,
            eager_replies: reduces && !unordered,
            replies,
            locals,
            transitions,
            arrivals,
            moves,
            observations,
            observed,
            bytes,
        }
    }

    fn observe(&mut self, state: u32) -> u32 {
        while self.observed.len() <= state as usize {
            let observation = self.automaton.observe(self.observed.len() as u32);
            self.observed.push(self.observations.insert_full(observation).0 as u32);
            self.bytes += STATE_BYTES;
        }
        self.observed[state as usize]
    }

    pub(super) fn look_alike(&mut self, state: u32, other: u32) -> bool {
        self.observe(state) == self.observe(other)
    }

    /// Each message that has been tried on a state.
    pub(super) fn steps_met(&self) -> impl Iterator<Item = (u32, OnPort)> {
        self.transitions.keys().filter_map(|&(state, message)| Some((state, message?)))
    }

    /// Forgets the moves that were worked out with replies first.
    pub(super) fn stop_eager_replies(&mut self) {
        (self.eager_replies, self.replies, self.moves) = Default::default();
    }

    fn first_reply(&mut self, local: u32) -> Option<Move> {
        let state = self.locals[local as usize].state;
        let mut moves = self.deliveries(local).into_iter().map(|(one, _)| one);
        let reply = moves.find(|one| {
            one.result.as_ref().is_some_and(|(_, step)| self.is_reply(state, one.deliveries[0], step))
        })?;
        self.replies.insert((state, reply.deliveries[0]));
        Some(reply)
    }

    fn number(&mut self, local: Local) -> u32 {
        self.observe(local.state);
        let bytes = ENTRY_BYTES + size_of_val(&local.inbox[..]);
        let (number, is_new) = self.locals.insert_full(local);
        self.bytes += if is_new { bytes } else { 0 };
        number as u32
    }

    pub(super) fn with_empty_inbox(&mut self, state: u32) -> u32 {
        self.number(Local { state, inbox: Vec::new() })
    }

    /// Its place in `observations`.
    pub(super) fn observation(&self, local: u32) -> u32 {
        self.observed[self.locals[local as usize].state as usize]
    }

    pub(super) fn has_terminated(&self, local: u32) -> bool {
        self.observations[self.observation(local) as usize].1
    }

    pub(super) fn transition(&mut self, state: u32, message: Option<OnPort>) -> Option<Rc<Transition>> {
        let step = || {
            self.bytes += 2 * ENTRY_BYTES;
            self.automaton.step(state, message).map(|(state, sends)| Rc::new(Transition { state, sends }))
        };
        self.transitions.entry((state, message)).or_insert_with(step).clone()
    }

    /// The same, with one more message on its way.
    pub(super) fn with_arrival(&mut self, local: u32, (port, message): OnPort, is_new: bool) -> u32 {
        if let Some(&known) = self.arrivals.get(&(local, (port, message))) {
            return known;
        }
        let (mut next, waiting) = (self.locals[local as usize].clone(), Waiting { port, message, is_new });
        let place = next
            .inbox
            .partition_point(|ahead| if self.unordered { *ahead <= waiting } else { ahead.port <= port });
        next.inbox.insert(place, waiting);
        let next = self.number(next);
        self.arrivals.insert((local, (port, message)), next);
        self.bytes += ENTRY_BYTES / 2;
        next
    }

    pub(super) fn has_old_message(&self, local: u32) -> bool {
        self.locals[local as usize].inbox.iter().any(|waiting| !waiting.is_new)
    }

    /// The same, at the start of the next round.
    pub(super) fn aged(&mut self, local: u32) -> u32 {
        let mut next = self.locals[local as usize].clone();
        next.inbox.iter_mut().for_each(|waiting| waiting.is_new = false);
        self.number(next)
    }

    /// Each single delivery that can come next, and whether it is loud.
    fn deliveries(&mut self, local: u32) -> Vec<(Move, bool)> {
        let (Local { state, inbox }, mut all) = (self.locals[local as usize].clone(), Vec::new());
        for (place, &Waiting { port, message, .. }) in inbox.iter().enumerate() {
            let blocks =
                |ahead: &Waiting| ahead.port == port && (!self.unordered || ahead.message == message);
            if inbox[..place].last().is_some_and(blocks) {
                continue;
            }
            let result = self.transition(state, Some((port, message))).map(|step| {
                let inbox = [&inbox[..place], &inbox[place + 1..]].concat();
                (self.number(Local { state: step.state, inbox }), step)
            });
            let is_quiet = |(next, step): &(u32, Rc<Transition>)| {
                step.sends.is_empty() && self.observation(*next) == self.observation(local)
            };
            let is_loud = !self.reduces || !result.as_ref().is_some_and(is_quiet);
            all.push((Move { deliveries: vec![(port, message)], result }, is_loud));
        }
        all
    }

    /// `None` if there are too many.
    pub(super) fn moves(&mut self, local: u32) -> Option<Rc<Moves>> {
        if let Some(known) = self.moves.get(&local) {
            return Some(known.clone());
        }
        let moves = Rc::new(match self.eager_replies.then(|| self.first_reply(local)).flatten() {
            Some(reply) => Moves { all: vec![reply], drain: None, is_reply: true },
            None => self.loud_moves(local)?,
        });
        self.bytes += 2 * ENTRY_BYTES * (1 + moves.all.len());
        self.moves.insert(local, moves.clone());
        Some(moves)
    }

    fn loud_moves(&mut self, local: u32) -> Option<Moves> {
        let (mut reached, mut ways) = (Set::from_iter([local]), vec![Vec::new()]);
        let (mut all, mut drain) = (Vec::new(), None);
        for at in 0.. {
            let Some(&from) = reached.get_index(at) else { break };
            if self.locals[from as usize].inbox.is_empty() {
                drain.get_or_insert_with(|| ways[at].clone());
            }
            for (Move { deliveries, result }, is_loud) in self.deliveries(from) {
                let deliveries = [&ways[at][..], &deliveries].concat();
                match result {
                    Some((next, _)) if !is_loud => ways.extend(reached.insert(next).then_some(deliveries)),
                    result => all.push(Move { deliveries, result }),
                }
            }
            if reached.len() > QUIET_STATES {
                return None;
            }
        }
        Some(Moves { all: self.without_dominated(all), drain, is_reply: false })
    }

    /// Drops a move if another sends the same, and quiet deliveries lead from where that ends to where it does.
    fn without_dominated(&mut self, mut moves: Vec<Move>) -> Vec<Move> {
        let results = || moves.iter().filter_map(|one| one.result.as_ref());
        let mut open: Vec<_> = results().map(|(next, step)| (*next, step.sends.clone())).collect();
        let mut covered = Set::default();
        while let Some((from, sends)) =
            open.pop().filter(|_| self.reduces && covered.len() < 4 * QUIET_STATES)
        {
            let quiet = self.deliveries(from).into_iter().filter(|(_, is_loud)| !is_loud);
            for (next, _) in quiet.filter_map(|(one, _)| one.result) {
                open.extend(covered.insert((next, sends.clone())).then(|| (next, sends.clone())));
            }
        }
        moves.retain(|one| {
            one.result.as_ref().is_none_or(|(next, step)| covered.insert((*next, step.sends.clone())))
        });
        moves
    }
}

//! Shared registers over message links: the adapter from a self-stabilizing [`Rule`] to the one step.
//!
//! A node keeps a copy of each neighbor's register. It sends its own when it changes (REGISTER),
//! and again on every tick (REFRESH), because a copy can be corrupt while its source never changes.
//! It recomputes only after reading all waiting input, and sends only over a free link, so a value
//! that is overtaken is never sent at all.

mod rule;

use std::hash::Hasher;

use fastrand::Rng;
pub(crate) use rule::{ONLY_PATHS_CAN_BE_GIVEN, Reading, Readings, Rule, Value, heard};
use serde::{Deserialize, Serialize};

use crate::guide::{Guide, REFRESH, REGISTER, WRITE, rule};
use crate::model::{
    About, Event, Fingerprints, Knowledge, LinkState, Machine, Message, NodeOutput, Observable, Outbox, Port,
    StepFailure,
};
use crate::stuck::Stuck;
use crate::trace::Variables;
use crate::wire;

/// The base of every register rule's guide, which adds a rule called [`WRITE`].
pub(crate) const REGISTERS: Guide = Guide {
    rules: &[
        rule("read", "A node keeps a copy of each neighbor's register, and believes it."),
        rule("tell", "A node sends its register when it changes, and again from time to time."),
        rule("forget", "A node drops its copy from a link that is down."),
        rule("corrupt", "A fault fills a node's register, its copies and its links with junk.")
            .event("corruption"),
    ],
    messages: &[(REGISTER, "my register has changed"), (REFRESH, "it is still this")],
    ..Guide::NONE
};

/// A node with a register, as the simulator needs it.
pub(crate) trait RegisterMachine: Machine + Observable {
    /// What the neighbor behind this port gets if it reads the register now.
    fn offer(&self, port: Port) -> Self::Message;

    /// The size of the register's encoding.
    fn register_bytes(&self) -> usize;

    /// Writes the register that a user has spelled out.
    fn set_register(&mut self, text: &str) -> Result<(), String>;
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Update<V> {
    reason: Reason,
    reading: Reading<V>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Reason {
    Changed,
    Refresh,
}

impl<V: Value> Message for Update<V> {
    fn kind(&self) -> &'static str {
        match self.reason {
            Reason::Changed => REGISTER,
            Reason::Refresh => REFRESH,
        }
    }

    fn fields(&self) -> String {
        self.reading.value.to_string()
    }

    fn encoded_len(&self) -> usize {
        wire::encoded_len(&(self.reason, self.reading.index)) + self.reading.value.encoded_len()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Registers<R: Rule> {
    rule: R,
    pub(crate) own: R::Value,
    pub(crate) read: Vec<Option<Reading<R::Value>>>,
    /// By port: why the register is still to be sent there.
    owed: Vec<Option<Reason>>,
    /// Whether a copy changed since `own` was computed. Every tick sets it, so it cannot mislead.
    stale: bool,
    /// For observers only.
    changes: u64,
}

impl<R: Rule> Registers<R> {
    fn store(&mut self, port: usize, reading: Option<Reading<R::Value>>) {
        if self.read[port] != reading {
            self.read[port] = reading;
            self.stale = true;
            self.changes += 1;
        }
    }

    pub(crate) fn write(&mut self, value: R::Value) {
        self.own = value;
        self.changes += 1;
        self.owed.fill(Some(Reason::Changed));
    }

    fn reading(&self, port: Port) -> Reading<R::Value> {
        Reading { value: self.own.clone(), index: port }
    }

    /// The fingerprints of a part of each register.
    pub(crate) fn fingerprints_of<P: Serialize + PartialEq>(
        &self,
        part: impl Fn(&R::Value) -> P,
    ) -> Fingerprints {
        // The encoding is hashed, since it is the same on every machine.
        let mut bytes = Vec::new();
        let mut hash = |value: &R::Value, index| {
            bytes.clear();
            wire::encode(&Reading { value: part(value), index }, &mut bytes);
            let mut hasher = fnv::FnvHasher::default();
            hasher.write(&bytes);
            hasher.finish()
        };
        // A rule that fails here is due, so its next step fails too, and that one is reported.
        let next = self.rule.recompute(&self.own, &self.read);
        let is_settled = next.is_ok_and(|next| part(&next) == part(&self.own));
        let offered = (0..self.read.len() as Port).map(|port| hash(&self.own, port)).collect();
        let copies = self.read.iter().map(|copy| copy.as_ref().map(|copy| hash(&copy.value, copy.index)));
        Fingerprints { due: !is_settled, offered, copies: copies.collect() }
    }

    fn on_init(&mut self) -> Result<(), Stuck> {
        if let Some(first) = self.rule.first()? {
            self.own = first;
            self.stale = true;
        }
        Ok(())
    }

    fn on_idle(
        &mut self,
        links: &dyn Fn(Port) -> LinkState,
        out: &mut Outbox<Update<R::Value>>,
    ) -> Result<(), Stuck> {
        for port in 0..self.read.len() {
            if links(port as Port) == LinkState::Down {
                if self.read[port].is_some() {
                    out.rule("forget");
                }
                self.store(port, None);
                self.owed[port] = Some(Reason::Changed);
            }
        }
        for _ in 0..=R::REPEATS {
            if !self.stale {
                break;
            }
            self.stale = false;
            let value = self.rule.recompute(&self.own, &self.read)?;
            if value != self.own {
                out.rule(WRITE);
                self.write(value);
                self.stale = R::REPEATS > 0;
            }
        }
        for port in 0..self.owed.len() as Port {
            if let Some(reason) = self.owed[port as usize].take_if(|_| links(port) == LinkState::Free) {
                out.rule("tell");
                out.send(port, Update { reason, reading: self.reading(port) });
            }
        }
        Ok(())
    }

    fn on_tick(&mut self) {
        self.stale = true;
        for owed in &mut self.owed {
            owed.get_or_insert(Reason::Refresh);
        }
    }

    fn scramble(&mut self, rng: &mut Rng, out: &mut Outbox<Update<R::Value>>) -> Result<(), Stuck> {
        out.rule("corrupt");
        self.own = self.rule.junk(rng)?;
        for port in 0..self.read.len() {
            let has_copy = rng.u8(..8) > 0;
            self.read[port] = if has_copy { Some(self.junk_reading(rng)?) } else { None };
            self.owed[port] = [None, Some(Reason::Changed), Some(Reason::Refresh)][rng.usize(..3)];
            for _ in 0..rng.u8(..3) {
                out.send(port as Port, Update { reason: Reason::Changed, reading: self.junk_reading(rng)? });
            }
        }
        self.stale = rng.bool();
        self.changes += 1;
        Ok(())
    }

    fn junk_reading(&self, rng: &mut Rng) -> Result<Reading<R::Value>, Stuck> {
        Ok(Reading { value: self.rule.junk(rng)?, index: rng.u32(..4) })
    }
}

impl<R: Rule> Machine for Registers<R> {
    const ABOUT: About = R::ABOUT;
    const GUIDE: &'static Guide = R::GUIDE;

    type Message = Update<R::Value>;

    fn new(knowledge: &Knowledge) -> Self {
        let rule = R::new(knowledge, knowledge.parameters.bound.expect("checked by the registry"));
        let read = vec![None; knowledge.links.len()];
        let owed = vec![Some(Reason::Changed); knowledge.links.len()];
        Registers { own: rule.compute(&read), rule, read, owed, stale: false, changes: 0 }
    }

    #[inline(always)]
    fn step(
        &mut self,
        event: Event<Self::Message>,
        out: &mut Outbox<Self::Message>,
    ) -> Result<(), StepFailure> {
        match event {
            Event::Init => self.on_init()?,
            // There is no first step: every node runs from whatever state it is in.
            Event::Start => {}
            Event::Message(from, update) => {
                out.rule("read");
                self.store(from as usize, Some(update.reading));
            }
            Event::Idle(links) => self.on_idle(links, out)?,
            Event::Tick => self.on_tick(),
            Event::Scramble(rng) => self.scramble(rng, out)?,
        }
        Ok(())
    }

    fn has_terminated(&self) -> bool {
        false
    }

    fn output(&self) -> NodeOutput {
        self.rule.output(&self.own, &self.read)
    }

    fn variables(&self, show: &mut Variables) {
        self.rule.show(&self.own, &self.read, show);
        for (port, copy) in (0..).zip(&self.read).take(Variables::MOST_ITEMS) {
            show.copy(R::REGISTER, port, copy.as_ref().map(|copy| &copy.value));
        }
    }

    fn registers(&self) -> Option<&dyn Observable> {
        Some(self)
    }
}

impl<R: Rule> Observable for Registers<R> {
    fn changes(&self) -> u64 {
        self.changes
    }

    fn fingerprints(&self) -> Fingerprints {
        self.fingerprints_of(R::Value::clone)
    }
}

impl<R: Rule> RegisterMachine for Registers<R> {
    fn offer(&self, port: Port) -> Self::Message {
        Update { reason: Reason::Refresh, reading: self.reading(port) }
    }

    fn register_bytes(&self) -> usize {
        self.own.encoded_len()
    }

    fn set_register(&mut self, text: &str) -> Result<(), String> {
        let value = self.rule.parse(text)?;
        self.write(value);
        Ok(())
    }
}

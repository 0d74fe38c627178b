//! Shared registers over message links.
//!
//! A node keeps a copy of each neighbor's register. It sends its own when it changes (REGISTER),
//! and again on every tick (REFRESH), because a copy can be corrupt while its source never changes.
//! It recomputes only after reading all waiting input, and sends only over a free link, so a value
//! that is overtaken is never sent at all.

use std::fmt::{Debug, Display};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use fastrand::Rng;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::algorithm::{Algorithm, Message, ONLY_PATHS_CAN_BE_GIVEN, Outbox};
use crate::guide::{Guide, rule};
use crate::program::Host;
use crate::sim::Stuck;
use crate::trace::Variables;
use crate::{
    About, Detail, EdgeKind, Fingerprints, LinkState, Local, Output, Port, Traits, Unexpected, wire,
};

/// The base of every register rule's guide, which adds a rule called `write`.
pub(crate) const REGISTERS: Guide = Guide {
    rules: &[
        rule("read", "A node keeps a copy of each neighbor's register, and believes it."),
        rule("tell", "A node sends its register when it changes, and again from time to time."),
        rule("forget", "A node drops its copy from a link that is down."),
        rule("corrupt", "A fault fills a node's register, its copies and its links with junk.")
            .event("corruption"),
    ],
    messages: &[("REGISTER", "my register has changed"), ("REFRESH", "it is still this")],
    ..Guide::NONE
};

/// What a register can hold.
pub(crate) trait Value:
    Clone + Debug + Display + Eq + Hash + Serialize + DeserializeOwned + 'static
{
    /// As [`Message::encoded_len`].
    fn encoded_len(&self) -> usize {
        wire::encoded_len(self)
    }
}

/// The body of the paper's "do forever" loop. A rule holds only constants, which no fault changes.
pub(crate) trait Rule: Clone + Debug + Eq + Hash + 'static {
    const ABOUT: About;
    const TRAITS: Traits = Traits::PLAIN;
    const GUIDE: &'static Guide = &Guide::NONE;
    /// The paper's name for the register.
    const REGISTER: &'static str;

    type Value: Value;

    fn new(local: &Local, bound: u32) -> Self;
    /// The value to write, given what was read over each link.
    fn compute(&self, read: &Readings<Self::Value>) -> Self::Value;
    fn output(&self, own: &Self::Value, read: &Readings<Self::Value>) -> Output;
    /// Any value that the register can hold.
    fn arbitrary(&self, rng: &mut Rng) -> Self::Value;

    /// The value that a user has spelled out.
    fn parse(&self, _text: &str) -> Result<Self::Value, String> {
        Err(ONLY_PATHS_CAN_BE_GIVEN.into())
    }

    /// As [`Algorithm::variables`], for all but the copies.
    fn show(&self, own: &Self::Value, read: &Readings<Self::Value>, show: &mut Variables) {
        let output = self.output(own, read);
        show.value(Self::REGISTER, own);
        show.port("father", output.father);
        self.draw(own, show);
        if let Some(Detail::Edges(edges)) = output.detail.as_deref() {
            use EdgeKind::{Backward, Forward, Outgoing};
            for (mark, kind) in [("outgoing", Outgoing), ("backward", Backward), ("forward", Forward)] {
                show.links_where(mark, edges.len() as Port, |port| edges[port as usize] == Some(kind));
            }
        }
    }

    /// What to draw of the register.
    fn draw(&self, own: &Self::Value, show: &mut Variables) {
        show.tag(own);
    }

    // The rest is for a rule that also reads its own register, or that can fail, as a user's does.

    /// How often in a row the rule is applied to what it has just written, before the neighbors hear.
    const REPEATS: usize = 0;

    /// As `compute`. `None` if it failed.
    fn recompute(&self, _own: &Self::Value, read: &Readings<Self::Value>) -> Option<Self::Value> {
        Some(self.compute(read))
    }

    /// As [`Algorithm::load`]. Returns the first value of the register.
    fn load(&mut self, _host: &Rc<Host>) -> Option<Self::Value> {
        None
    }

    fn take_failure(&self) -> Option<Stuck> {
        None
    }
}

/// What node i reads from its neighbor j.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Reading<V> {
    pub(crate) value: V,
    /// α_j(i): the neighbor's index for this link, which the paper assumes that i knows.
    pub(crate) index: Port,
}

/// By port; `None` until the neighbor is heard, and while its link is down.
pub(crate) type Readings<V> = [Option<Reading<V>>];

/// The copies that a node holds, each with its port.
pub(super) fn heard<V>(read: &Readings<V>) -> impl Iterator<Item = (Port, &Reading<V>)> + Clone {
    (0..).zip(read).filter_map(|(port, copy)| Some((port, copy.as_ref()?)))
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
            Reason::Changed => "REGISTER",
            Reason::Refresh => "REFRESH",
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
    pub(super) own: R::Value,
    pub(super) read: Vec<Option<Reading<R::Value>>>,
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

    pub(super) fn write(&mut self, value: R::Value) {
        self.own = value;
        self.changes += 1;
        self.owed.fill(Some(Reason::Changed));
    }

    fn reading(&self, port: Port) -> Reading<R::Value> {
        Reading { value: self.own.clone(), index: port }
    }

    /// [`Algorithm::fingerprints`] of a part of each register.
    pub(super) fn fingerprints_of<P: Serialize + PartialEq>(
        &self,
        part: impl Fn(&R::Value) -> P,
    ) -> Fingerprints {
        // The encoding is hashed, since it is the same on every machine.
        let mut bytes = Vec::new();
        let mut hash = |value: &R::Value, index| {
            let mut hasher = fnv::FnvHasher::default();
            bytes.clear();
            wire::encode(&Reading { value: part(value), index }, &mut bytes);
            hasher.write(&bytes);
            hasher.finish()
        };
        Fingerprints {
            due: self.rule.recompute(&self.own, &self.read).map(|next| part(&next)) != Some(part(&self.own)),
            offered: (0..self.read.len() as Port).map(|port| hash(&self.own, port)).collect(),
            copies: self
                .read
                .iter()
                .map(|copy| copy.as_ref().map(|copy| hash(&copy.value, copy.index)))
                .collect(),
        }
    }

    fn arbitrary_reading(&self, rng: &mut Rng) -> Reading<R::Value> {
        Reading { value: self.rule.arbitrary(rng), index: rng.u32(..4) }
    }
}

impl<R: Rule> Algorithm for Registers<R> {
    const ABOUT: About = R::ABOUT;
    const TRAITS: Traits = R::TRAITS;
    const GUIDE: &'static Guide = R::GUIDE;

    type Message = Update<R::Value>;

    fn new(local: &Local) -> Self {
        let rule = R::new(local, local.parameters.bound.expect("checked by the registry"));
        let read = vec![None; local.links.len()];
        let owed = vec![Some(Reason::Changed); local.links.len()];
        Registers { own: rule.compute(&read), rule, read, owed, stale: false, changes: 0 }
    }

    fn load(&mut self, host: &Rc<Host>) {
        if let Some(first) = self.rule.load(host) {
            (self.own, self.stale) = (first, true);
        }
    }

    fn take_failure(&self) -> Option<Stuck> {
        self.rule.take_failure()
    }

    /// There is no first step: every node runs from whatever state it is in.
    fn on_start(&mut self, _: &mut Outbox<Self::Message>) {}

    fn on_message(
        &mut self,
        from: Port,
        update: Self::Message,
        out: &mut Outbox<Self::Message>,
    ) -> Result<(), Unexpected> {
        out.rule("read");
        self.store(from as usize, Some(update.reading));
        Ok(())
    }

    fn on_idle(&mut self, links: &dyn Fn(Port) -> LinkState, out: &mut Outbox<Self::Message>) {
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
            if std::mem::take(&mut self.stale)
                && let Some(value) = self.rule.recompute(&self.own, &self.read)
                && value != self.own
            {
                out.rule("write");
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
    }

    fn on_tick(&mut self) {
        self.stale = true;
        for owed in &mut self.owed {
            owed.get_or_insert(Reason::Refresh);
        }
    }

    fn scramble(&mut self, rng: &mut Rng, out: &mut Outbox<Self::Message>) {
        out.rule("corrupt");
        self.own = self.rule.arbitrary(rng);
        for port in 0..self.read.len() {
            self.read[port] = (rng.u8(..8) > 0).then(|| self.arbitrary_reading(rng));
            self.owed[port] = [None, Some(Reason::Changed), Some(Reason::Refresh)][rng.usize(..3)];
            for _ in 0..rng.u8(..3) {
                out.send(
                    port as Port,
                    Update { reason: Reason::Changed, reading: self.arbitrary_reading(rng) },
                );
            }
        }
        self.stale = rng.bool();
        self.changes += 1;
    }

    fn has_terminated(&self) -> bool {
        false
    }

    fn output(&self) -> Output {
        self.rule.output(&self.own, &self.read)
    }

    fn changes(&self) -> u64 {
        self.changes
    }

    fn fingerprints(&self) -> Fingerprints {
        self.fingerprints_of(R::Value::clone)
    }

    fn offer(&self, port: Port) -> Option<Self::Message> {
        Some(Update { reason: Reason::Refresh, reading: self.reading(port) })
    }

    fn register_bytes(&self) -> usize {
        self.own.encoded_len()
    }

    fn set_register(&mut self, text: &str) -> Result<(), String> {
        self.rule.parse(text).map(|value| self.write(value))
    }

    fn variables(&self, show: &mut Variables) {
        self.rule.show(&self.own, &self.read, show);
        for (port, copy) in (0..).zip(&self.read).take(Variables::MOST_ITEMS) {
            let name = format!("read_{}[{}]", R::REGISTER, show.neighbor(port));
            show.optional(name, copy.as_ref().map(|copy| &copy.value));
        }
    }
}

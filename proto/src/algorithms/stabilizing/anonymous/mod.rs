//! Collin and Dolev's DFS among nodes that have no ids, composed with a randomized election.
//!
//! - **Model.** Anonymous nodes with coins, and a bound N on their number. None is special.
//! - **Rule.** Each node draws a name, and the least name leads, as in `rootless`. Two leaders may
//!   share a name, so a leader sends wave after wave of random stamps down its tree. Where the waves
//!   of two leaders meet they clash, and a leader that hears of a clash may draw a new name.
//! - **Invariant.** The waves of a lone leader never clash, once junk has been flushed.
//! - **Cost.** It settles with probability 1. It is never silent: a wave of about 6m messages runs
//!   on most ticks. Nothing that is given only N can be silent, since a settled ring looks the same
//!   from inside as a ring of twice the size with two leaders.
//! - **Departure.** The paper cites an election by Dolev, Israeli and Moran. This one is ours, and it
//!   rests on an argument and on tests, not on a proof.
//!
//! `election` is the register rule. This file adds the coins, and tells an observer when to look.

mod election;

use election::{Election, Register, Stamp, Verdict};
use fastrand::Rng;

use crate::guide::Guide;
use crate::model::{
    About, Event, Fingerprints, Knowledge, LinkState, Machine, NodeOutput, Observable, Outbox, Port,
    StepFailure,
};
use crate::registers::{ONLY_PATHS_CAN_BE_GIVEN, Reading, RegisterMachine, Registers, Rule};
use crate::trace::Variables;

/// Between two ticks, two leaders look as settled as one. After this many clear waves in a row, a
/// stamp has gone round that was drawn wholly since the last change.
const CLEAR_WAVES: u8 = 3;

type Update = <Registers<Election> as Machine>::Message;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Anonymous {
    registers: Registers<Election>,
    /// The state of the node's source of random bits.
    coins: u64,
    has_ticked: bool,
    // The rest is for observers only, and leaves the waves out.
    changes: u64,
    clear_waves: u8,
    last_clear: Stamp,
}

impl Anonymous {
    fn note_change(&mut self) {
        self.changes += 1;
        self.clear_waves = 0;
    }

    fn copies_held(&self) -> usize {
        self.registers.read.iter().flatten().count()
    }

    fn send_wave(&mut self, out: &mut Outbox<Update>) {
        let mut coins = Rng::with_seed(self.coins);
        if let Some(next) = self.registers.own.next_wave(&mut coins, out) {
            self.registers.write(next);
        }
        self.coins = coins.get_seed();
    }

    fn on_message(
        &mut self,
        from: Port,
        update: Update,
        out: &mut Outbox<Update>,
    ) -> Result<(), StepFailure> {
        let lasting =
            |copy: &Option<Reading<Register>>| copy.as_ref().map(|copy| (copy.value.place(), copy.index));
        let before = lasting(&self.registers.read[from as usize]);
        self.registers.step(Event::Message(from, update), out)?;
        if lasting(&self.registers.read[from as usize]) != before {
            self.note_change();
        }
        Ok(())
    }

    fn on_idle(
        &mut self,
        links: &dyn Fn(Port) -> LinkState,
        out: &mut Outbox<Update>,
    ) -> Result<(), StepFailure> {
        let before = (self.registers.own.place(), self.copies_held());
        if std::mem::take(&mut self.has_ticked) {
            self.send_wave(out);
        }
        self.registers.step(Event::Idle(links), out)?;
        if (self.registers.own.place(), self.copies_held()) != before {
            self.note_change();
        }
        match self.registers.own.wave() {
            (_, Verdict::Clash) => self.clear_waves = 0,
            (stamp, Verdict::Clear) if stamp != self.last_clear => {
                self.clear_waves = CLEAR_WAVES.min(self.clear_waves + 1);
                self.last_clear = stamp;
            }
            _ => {}
        }
        Ok(())
    }
}

impl Machine for Anonymous {
    const ABOUT: About = Election::ABOUT;
    const GUIDE: &'static Guide = Election::GUIDE;

    type Message = Update;

    fn new(local: &Knowledge) -> Self {
        Anonymous {
            registers: Registers::new(local),
            coins: Rng::with_seed(!local.seed).u64(..),
            has_ticked: false,
            changes: 0,
            clear_waves: 0,
            last_clear: Stamp::default(),
        }
    }

    fn step(&mut self, event: Event<Update>, out: &mut Outbox<Update>) -> Result<(), StepFailure> {
        match event {
            Event::Message(from, update) => return self.on_message(from, update, out),
            Event::Idle(links) => return self.on_idle(links, out),
            Event::Tick => self.has_ticked = true,
            Event::Scramble(_) => self.note_change(),
            Event::Init | Event::Start => {}
        }
        self.registers.step(event, out)
    }

    fn has_terminated(&self) -> bool {
        false
    }

    fn output(&self) -> NodeOutput {
        self.registers.output()
    }

    fn variables(&self, show: &mut Variables) {
        self.registers.variables(show);
    }

    fn registers(&self) -> Option<&dyn Observable> {
        Some(self)
    }
}

impl Observable for Anonymous {
    fn changes(&self) -> u64 {
        self.changes
    }

    fn fingerprints(&self) -> Fingerprints {
        let prints = self.registers.fingerprints_of(Register::place);
        Fingerprints { due: prints.due || self.clear_waves < CLEAR_WAVES, ..prints }
    }
}

impl RegisterMachine for Anonymous {
    fn offer(&self, port: Port) -> Update {
        self.registers.offer(port)
    }

    fn register_bytes(&self) -> usize {
        self.registers.register_bytes()
    }

    fn set_register(&mut self, _: &str) -> Result<(), String> {
        Err(ONLY_PATHS_CAN_BE_GIVEN.into())
    }
}

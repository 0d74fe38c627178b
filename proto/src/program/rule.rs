//! A user's self-stabilizing rule. Its state is the register; the copies and refreshes are ours.

use std::cell::RefCell;
use std::fmt::Write;
use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;
use indexmap::IndexSet;
use serde_json::{Map, json};

use super::asker::Asker;
use super::json::Json;
use super::{ABOUT, Answer, Host, PRINTED};
use crate::algorithms::stabilizing::{REGISTERS, Readings, Rule};
use crate::guide::{Guide, rule};
use crate::sim::Stuck;
use crate::trace::Variables;
use crate::{About, Local, Output};

/// The most registers that are kept for corruptions, and the most memory that they take.
const WRITTEN: usize = 1024;
const WRITTEN_BYTES: usize = 16 << 20;

/// Distinct registers, as a program wrote them at any node. A corruption draws from them: they are
/// well formed, and the author cannot choose harmless ones.
#[derive(Default)]
pub(super) struct Written {
    registers: IndexSet<Json>,
    bytes: usize,
}

impl Written {
    fn note(&mut self, register: &Json) {
        if self.registers.len() < WRITTEN
            && self.bytes < WRITTEN_BYTES
            && self.registers.insert(register.clone())
        {
            self.bytes += register.text().len();
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct UserRule {
    asker: Asker,
    printed: Printed,
}

/// What the program printed when it last computed. It is only shown, so all compare equal.
#[derive(Clone, Debug, Default)]
struct Printed(RefCell<Vec<String>>);

impl PartialEq for Printed {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Printed {}

impl std::hash::Hash for Printed {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

impl UserRule {
    fn note<'a>(&self, registers: impl Iterator<Item = &'a Json>) {
        if let Some(host) = &self.asker.host {
            registers.for_each(|register| host.written.borrow_mut().note(register));
        }
    }
}

fn register(answer: Arc<Answer>) -> Result<Json, String> {
    match answer.sends.is_empty() {
        true => Ok(answer.state.clone()),
        false => Err("a register rule may not send. Its neighbors read its state".into()),
    }
}

impl crate::algorithms::stabilizing::Value for Json {}

impl Rule for UserRule {
    const ABOUT: About = About { stabilizing: true, ..ABOUT };
    const GUIDE: &'static Guide = &Guide {
        rules: &[rule("write", "The program computes a new register from the copies.")],
        base: Some(&REGISTERS),
        ..Guide::NONE
    };
    const REGISTER: &'static str = "state";
    const REPEATS: usize = 8;

    type Value = Json;

    fn new(local: &Local, _bound: u32) -> Self {
        UserRule { asker: Asker::new(local), printed: Printed::default() }
    }

    fn load(&mut self, host: &Rc<Host>) -> Option<Json> {
        self.asker.host = Some(host.clone());
        self.asker.ask("init", format_args!(""), format_args!("on init"), register)
    }

    fn take_failure(&self) -> Option<Stuck> {
        self.asker.take_failure()
    }

    /// An empty register, for when the program has given none. `recompute` is what asks it.
    fn compute(&self, _: &Readings<Json>) -> Json {
        Json::new(Map::new())
    }

    fn recompute(&self, own: &Json, read: &Readings<Json>) -> Option<Json> {
        self.note(read.iter().flatten().map(|copy| &copy.value).chain([own]));
        let mut copies = String::new();
        for (from, copy) in self.asker.node.neighbors.iter().zip(read) {
            if let Some(copy) = copy {
                let (comma, state) = (if copies.is_empty() { "" } else { "," }, copy.value.text());
                let _ = write!(
                    copies,
                    r#"{comma}{{"from":{},"index":{},"state":{state}}}"#,
                    json!(from),
                    copy.index
                );
            }
        }
        self.asker.ask(
            "compute",
            format_args!(r#","state":{},"read":[{copies}]"#, own.text()),
            format_args!("on compute"),
            |answer| {
                self.printed.0.borrow_mut().clone_from(&answer.log);
                register(answer)
            },
        )
    }

    /// A corrupt register may name any father. A node that comes to rest so is missing from the tree.
    fn output(&self, own: &Json, _: &Readings<Json>) -> Output {
        self.asker.node.output(own).unwrap_or_default()
    }

    fn arbitrary(&self, rng: &mut Rng) -> Json {
        let drawn = self.asker.host.as_ref().and_then(|host| {
            if host.program.options.arbitrary && rng.bool() {
                let seed = rng.u32(..1 << 31);
                return self.asker.ask(
                    "arbitrary",
                    format_args!(r#","seed":{seed}"#),
                    format_args!("on arbitrary"),
                    register,
                );
            }
            let written = &host.written.borrow().registers;
            written.get_index(rng.u32(..written.len().max(1) as u32) as usize).cloned()
        });
        drawn.unwrap_or_else(|| self.compute(&[]))
    }

    fn show(&self, own: &Json, _: &Readings<Json>, show: &mut Variables) {
        super::marks::show_state(own, &self.asker.node.neighbors, show);
        self.printed.0.borrow().iter().for_each(|line| show.value(PRINTED, line));
    }
}

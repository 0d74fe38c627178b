//! A user's self-stabilizing rule. Its state is the register; the copies and refreshes are ours.

use std::cell::RefCell;
use std::fmt::Write;
use std::sync::Arc;

use fastrand::Rng;
use indexmap::IndexSet;
use serde_json::{Map, json};

use super::asker::Asker;
use super::json::Json;
use super::{ABOUT, Answer};
use crate::guide::{Guide, WRITE, rule};
use crate::model::{About, Knowledge, Model, NodeOutput};
use crate::registers::{REGISTERS, Readings, Rule, Value};
use crate::stuck::Stuck;
use crate::trace::Variables;

/// The most registers that are kept for corruptions, and the most memory that they take.
const WRITTEN: usize = 1024;
const WRITTEN_BYTES: usize = 16 << 20;

/// Distinct registers, as a program wrote them at any node. A corruption draws from them: they are
/// well formed, and the author cannot choose harmless ones.
#[derive(Debug, Default)]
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
        let Some(host) = &self.asker.host else { return };
        for register in registers {
            host.written.borrow_mut().note(register);
        }
    }
}

fn register(answer: Arc<Answer>) -> Result<Json, String> {
    if !answer.sends.is_empty() {
        return Err("a register rule may not send. Its neighbors read its state".into());
    }
    Ok(answer.state.clone())
}

impl Value for Json {}

impl Rule for UserRule {
    const ABOUT: About = About { model: Model::STABILIZING, ..ABOUT };
    const GUIDE: &'static Guide = &Guide {
        rules: &[rule(WRITE, "The program computes a new register from the copies.")],
        base: Some(&REGISTERS),
        ..Guide::NONE
    };
    const REGISTER: &'static str = "state";
    const REPEATS: usize = 8;

    type Value = Json;

    fn new(local: &Knowledge, _bound: u32) -> Self {
        UserRule { asker: Asker::new(local), printed: Printed::default() }
    }

    fn first(&self) -> Result<Option<Json>, Stuck> {
        self.asker.ask("init", format_args!(""), format_args!("on init"), register).map(Some)
    }

    /// An empty register, for when the program has given none. `recompute` is what asks it.
    fn compute(&self, _: &Readings<Json>) -> Json {
        Json::new(Map::new())
    }

    fn recompute(&self, own: &Json, read: &Readings<Json>) -> Result<Json, Stuck> {
        self.note(read.iter().flatten().map(|copy| &copy.value).chain([own]));
        let mut copies = String::new();
        for (from, copy) in self.asker.node.neighbors.iter().zip(read) {
            if let Some(copy) = copy {
                let comma = if copies.is_empty() { "" } else { "," };
                let state = copy.value.text();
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
    fn output(&self, own: &Json, _: &Readings<Json>) -> NodeOutput {
        self.asker.node.output(own).unwrap_or_default()
    }

    /// One that the program has written, at any node.
    fn arbitrary(&self, rng: &mut Rng) -> Json {
        let drawn = self.asker.host.as_ref().and_then(|host| {
            let written = &host.written.borrow().registers;
            written.get_index(rng.u32(..written.len().max(1) as u32) as usize).cloned()
        });
        drawn.unwrap_or_else(|| self.compute(&[]))
    }

    /// Half of the time it is one of the program's own choosing, if it has said that it can choose.
    fn junk(&self, rng: &mut Rng) -> Result<Json, Stuck> {
        let can_choose = self.asker.host.as_ref().is_some_and(|host| host.program.options.arbitrary);
        if can_choose && rng.bool() {
            let seed = rng.u32(..1 << 31);
            return self.asker.ask(
                "arbitrary",
                format_args!(r#","seed":{seed}"#),
                format_args!("on arbitrary"),
                register,
            );
        }
        Ok(self.arbitrary(rng))
    }

    fn show(&self, own: &Json, _: &Readings<Json>, show: &mut Variables) {
        super::marks::show_state(own, &self.asker.node.neighbors, show);
        for line in self.printed.0.borrow().iter() {
            show.printed(line);
        }
    }
}

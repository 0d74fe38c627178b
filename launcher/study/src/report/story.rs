//! A run told step by step, in words.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use spanlab_formats::words::{count, list, printable};
use spanlab_proto::guide::REGISTER;
use spanlab_proto::trace::{Cause, Sent};
use spanlab_proto::{Graph, Port};

use crate::events::{Event, Notes, RunStep, Sink};
use crate::explore::count_deliveries;
use crate::fault;
use crate::outcome::Outcome;
use crate::replay::Replay;

/// Of a longer run, so many first and last steps are told.
const FIRST_STEPS: usize = 20;
const LAST_STEPS: usize = 40;

/// Its clones share one text, so that one can be given away as a sink.
#[derive(Clone, Default)]
pub struct Story(Rc<RefCell<Told>>);

#[derive(Default)]
struct Told {
    first: Vec<String>,
    last: VecDeque<String>,
    left_out: u64,
    deliveries: u64,
    /// It stops after so many.
    most_deliveries: Option<u64>,
    /// The deliveries before a loop that repeats for ever, until that has been said.
    lead_in: Option<u64>,
    /// By node.
    fathers: Vec<Option<Port>>,
}

impl Story {
    /// Of this run, up to so many deliveries.
    pub fn until(replay: &Replay, deliveries: u64) -> Story {
        let setup = replay.setup();
        let lead_in = (!setup.repeat.is_empty()).then(|| count_deliveries(&setup.script));
        Story(Rc::new(Told { most_deliveries: Some(deliveries), lead_in, ..Told::default() }.into()))
    }

    pub fn text(&self) -> String {
        let told = self.0.borrow();
        let gap = (told.left_out > 0)
            .then(|| format!("     ... {} more; --html shows them all ...", count(told.left_out, "step")));
        told.first.iter().chain(&gap).chain(&told.last).map(|line| format!("{line}\n")).collect()
    }
}

impl Sink for Story {
    fn wants_steps(&self) -> bool {
        true
    }

    fn hear(&mut self, event: &Event, outcome: &Outcome) {
        let mut told = self.0.borrow_mut();
        let graph = &outcome.job.topology.graph;
        let line = match event {
            Event::Step(action) => told.step(action, graph, outcome.job.entry.model().has_registers()),
            Event::Fault(fault) => {
                Some(format!("\nThe network has settled. Then: {}.", fault::describe(*fault, graph)))
            }
            Event::Rest | Event::Gap => None,
        };
        if told.lead_in.is_some_and(|lead_in| told.deliveries > lead_in) {
            told.lead_in = None;
            told.push(
                "The loop begins here. After its last step, every node and link is as it is now.".into(),
            );
        }
        if let Some(line) = line
            && told.most_deliveries.is_none_or(|most| told.deliveries <= most)
        {
            told.push(line);
        }
    }
}

impl Told {
    fn push(&mut self, line: String) {
        if self.first.len() < FIRST_STEPS {
            return self.first.push(line);
        }
        self.last.push_back(line);
        if self.last.len() > LAST_STEPS {
            self.left_out += u64::from(self.last.pop_front().is_some());
        }
    }

    /// A node with registers only stores what it receives, so of its steps only those that write are told.
    fn step(&mut self, action: &RunStep, graph: &Graph, has_registers: bool) -> Option<String> {
        let RunStep { node, step, notes, received, changed, .. } = action;
        let id = graph.id(*node);
        let behind = |port| graph.id(graph.neighbor(*node, port));
        let register =
            || list(step.view.variables.iter().map(|(name, value)| format!("{name} = {value}")), ", ");
        let mut words = match step.cause {
            Cause::Start => format!("     Node {id} starts."),
            Cause::Receive { port, .. } => {
                self.deliveries += 1;
                if has_registers {
                    return None;
                }
                let kind = received.as_ref().map_or("a message", |(_, kind)| kind);
                format!("{:>3}. Node {id} receives {kind} from {}.", self.deliveries, behind(port))
            }
            Cause::Compute if *changed && step.sends.iter().any(|sent| sent.kind == REGISTER) => {
                return Some(printable(&format!("     Node {id} writes {}.{}", register(), reason(notes))));
            }
            Cause::Compute => return None,
            Cause::Scramble => {
                return Some(printable(&format!("     Node {id} is corrupted to {}.", register())));
            }
        };
        self.fathers.resize(graph.node_count(), None);
        if self.fathers[*node] != step.view.father {
            self.fathers[*node] = step.view.father;
            match step.view.father {
                Some(port) => words += &format!(" Its father is now {}.", behind(port)),
                None => words += " It gives up its father.",
            }
        }
        let alike = |a: &Sent, b: &Sent| a.kind == b.kind && a.fields == b.fields;
        let sends = step.sends.chunk_by(alike).map(|same| {
            let fields =
                if same[0].fields.is_empty() { String::new() } else { format!(" ({})", same[0].fields) };
            format!("{}{fields} to {}", same[0].kind, list(same.iter().map(|sent| behind(sent.port)), ", "))
        });
        if !step.sends.is_empty() {
            words += &format!(" It sends {}.", list(sends, ", and "));
        }
        words += &reason(notes);
        let mut lines = printable(&words);
        for line in &step.view.printed {
            lines += &format!("\n       printed: {}", printable(line));
        }
        Some(lines)
    }
}

/// ` [ignore: mistaken DISCOVER]`, with the rules that a step followed and the events that it was.
fn reason(Notes { rules, why, events, .. }: &Notes) -> String {
    let parts = [list(rules, ", "), why.clone().unwrap_or_default(), list(events, ", ")];
    let words = list(parts.iter().filter(|part| !part.is_empty()), ": ");
    if words.is_empty() { words } else { format!(" [{words}]") }
}

//! A run told step by step, in words.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use anyhow::Result;
use spanlab_proto::program::PRINTED;
use spanlab_proto::trace::{Cause, Sent};
use spanlab_proto::{Graph, Port};

use super::page;
use super::picture::Drawing;
use crate::input::fault;
use crate::session::{Action, Event, Notes, Outcome, Session, Shown, Sink};
use crate::study::replay::Replay;
use crate::terminal::exit::ClusterFailed;
use crate::terminal::target::Target;
use crate::terminal::words::{count, list, printable};

/// Of a longer run, so many first and last steps are told.
const FIRST_STEPS: usize = 20;
const LAST_STEPS: usize = 40;

/// Its clones share one text, so that one can be given away as a sink.
#[derive(Clone, Default)]
pub(crate) struct Story(Rc<RefCell<Told>>);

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
    fn until(deliveries: u64, lead_in: Option<u64>) -> Story {
        Story(Rc::new(Told { most_deliveries: Some(deliveries), lead_in, ..Told::default() }.into()))
    }

    pub(crate) fn text(&self) -> String {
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
        let (mut told, graph) = (self.0.borrow_mut(), &outcome.job.topology.graph);
        let line = match event {
            Event::Step(action) => told.step(action, graph),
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
        if told.most_deliveries.is_none_or(|most| told.deliveries <= most) {
            line.into_iter().for_each(|line| told.push(line));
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

    /// A self-stabilizing node only stores what it receives, so of its steps only those that write are told.
    fn step(
        &mut self,
        Action { node, step, notes, received, changed, .. }: &Action,
        graph: &Graph,
    ) -> Option<String> {
        let (id, behind) = (graph.id(*node), |port| graph.id(graph.neighbor(*node, port)));
        let (variables, kind) =
            (Shown::of(&step.state).variables, received.as_ref().map_or("a message", |(_, kind)| kind));
        let own = variables.iter().filter(|(name, _)| !name.starts_with("read_") && name != PRINTED);
        let register = || list(own.clone().map(|(name, value)| format!("{name} = {value}")), ", ");
        let is_news = step.sends.iter().any(|sent| sent.kind == "REGISTER");
        self.deliveries += u64::from(matches!(step.cause, Cause::Receive { .. }));
        let mut words = match step.cause {
            Cause::Start => format!("     Node {id} starts."),
            Cause::Receive { .. } if variables.iter().any(|(name, _)| name.starts_with("read_")) => {
                return None;
            }
            Cause::Receive { port, .. } => {
                format!("{:>3}. Node {id} receives {kind} from {}.", self.deliveries, behind(port))
            }
            Cause::Compute if *changed && is_news => {
                return Some(printable(&format!("     Node {id} writes {}.{}", register(), reason(notes))));
            }
            Cause::Compute => return None,
            Cause::Scramble => {
                return Some(printable(&format!("     Node {id} is corrupted to {}.", register())));
            }
        };
        self.fathers.resize(graph.node_count(), None);
        if std::mem::replace(&mut self.fathers[*node], step.state.father) != step.state.father {
            words += &step.state.father.map_or(" It gives up its father.".into(), |port| {
                format!(" Its father is now {}.", behind(port))
            });
        }
        let alike = |a: &Sent, b: &Sent| (&a.kind, &a.fields) == (&b.kind, &b.fields);
        let sends = step.sends.chunk_by(alike).map(|same| {
            let fields =
                if same[0].fields.is_empty() { String::new() } else { format!(" ({})", same[0].fields) };
            format!("{}{fields} to {}", same[0].kind, list(same.iter().map(|sent| behind(sent.port)), ", "))
        });
        if !step.sends.is_empty() {
            words += &format!(" It sends {}.", list(sends, ", and "));
        }
        words += &reason(notes);
        let printed = variables.iter().filter(|(name, _)| name == PRINTED);
        Some(printed.fold(printable(&words), |words, (_, line)| {
            format!("{words}\n       printed: {}", printable(line))
        }))
    }
}

/// ` [ignore: mistaken DISCOVER]`, with the rules that a step followed and the events that it was.
fn reason(Notes { rules, why, events, .. }: &Notes) -> String {
    let parts = [list(rules, ", "), why.clone().unwrap_or_default(), list(events, ", ")];
    let words = list(parts.iter().filter(|part| !part.is_empty()), ": ");
    if words.is_empty() { words } else { format!(" [{words}]") }
}

/// Repeats a run that a search found, tells it up to so many deliveries, and writes its page.
pub(crate) fn retell(
    Replay { job, faults }: &Replay,
    deliveries: u64,
    html: Option<Target>,
) -> Result<String> {
    let scheduling = job.simulated.as_ref().map(|simulated| &simulated.scheduling);
    let looping = scheduling.filter(|scheduling| !scheduling.repeat.is_empty());
    let story = Story::until(deliveries, looping.map(|scheduling| scheduling.script.len() as u64));
    let mut sinks: Vec<Box<dyn Sink>> = vec![Box::new(story.clone())];
    if let Some(target) = html {
        sinks.push(Box::new(page::Replay::new(target, Rc::new(Drawing::of(&job.topology)?))));
    }
    let mut session = Session::simulate(job, sinks)?;
    let ran = session.run(faults);
    session.write_files(&ran)?;
    // That it fails is what was found.
    ran.or_else(|error| if error.is::<ClusterFailed>() { Ok(()) } else { Err(error) }).map(|()| story.text())
}

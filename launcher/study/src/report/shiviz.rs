//! The trace as a log for ShiViz, which draws it from vector clocks.

use std::collections::HashMap;
use std::rc::Rc;

use spanlab_proto::Fault;
use spanlab_proto::trace::Cause;

use crate::events::{Event, RunStep};
use crate::fault;
use crate::job::Job;

/// The most nodes of a ShiViz log.
pub const SHIVIZ_NODES: usize = 256;

/// A longer log gets a warning. For each event, ShiViz counts the lines before it afresh.
pub const SHIVIZ_BYTES: usize = 4 << 20;

/// ShiViz keeps hosts in plain JavaScript objects, which all have a member of this name already.
const RESERVED_HOST: &str = "constructor";

/// ShiViz takes a file's first line for its pattern and the second for a separator of runs. It
/// skips what does not match.
pub const HEADER: &str = r"(?<host>[a-z0-9-]+) (?<clock>\{[^}]*\}) (?<event>.*)

# spanlab ShiViz log, format 1";

pub struct Log<'j> {
    job: &'j Job,
    hosts: Vec<String>,
    /// By node. A node keeps its clock across a restart, since ShiViz knows one host by one name.
    clocks: Vec<Vec<u32>>,
    /// The clock of each message in flight, by its number.
    carried: HashMap<u64, Rc<[u32]>>,
}

impl<'j> Log<'j> {
    /// `hosts` has a distinct name for each node, of lower-case letters, digits and inner hyphens.
    pub fn new(job: &'j Job, mut hosts: Vec<String>) -> Self {
        let n = job.topology.graph.node_count();
        if let Some(node) = hosts.iter().position(|host| host == RESERVED_HOST) {
            // No other name ends in a hyphen.
            hosts[node].push('-');
        }
        Log { job, hosts, clocks: vec![vec![0; n]; n], carried: HashMap::new() }
    }

    pub fn line(&mut self, event: &Event) -> Option<String> {
        match *event {
            Event::Step(action) => Some(self.step(action)),
            Event::Fault(
                fault @ (Fault::Kill(node)
                | Fault::Restart(node)
                | Fault::Cut(node, _)
                | Fault::Heal(node, _)),
            ) => {
                Some(self.tick(node, &format!("fault: {}", fault::describe(fault, &self.job.topology.graph))))
            }
            // A corruption shows as a step.
            Event::Fault(_) | Event::Rest => None,
            Event::Gap => Some("# the log stops here".into()),
        }
    }

    fn step(&mut self, RunStep { node, step, received, first_message, .. }: &RunStep) -> String {
        let behind = |port| &self.hosts[self.job.topology.graph.neighbor(*node, port)];
        let mut words = match step.cause {
            Cause::Start => "starts".into(),
            Cause::Compute => "computes".into(),
            Cause::Scramble => "is corrupted".into(),
            Cause::Receive { port, .. } => {
                let kind = received.as_ref().map_or("a message", |(_, kind)| kind);
                format!("receives {kind} from {}", behind(port))
            }
        };
        for sent in &step.sends {
            let fields = if sent.fields.is_empty() { String::new() } else { format!(" [{}]", sent.fields) };
            words += &format!("; sends {}{fields} to {}", sent.kind, behind(sent.port));
        }
        if let Some(theirs) = received.as_ref().and_then(|(number, _)| self.carried.remove(number)) {
            self.clocks[*node].iter_mut().zip(&*theirs).for_each(|(own, &known)| *own = known.max(*own));
        }
        let line = self.tick(*node, &words);
        let clock: Rc<[u32]> = self.clocks[*node].as_slice().into();
        self.carried.extend((*first_message..).take(step.sends.len()).map(|number| (number, clock.clone())));
        line
    }

    fn tick(&mut self, node: usize, words: &str) -> String {
        self.clocks[node][node] += 1;
        let known = self.hosts.iter().zip(&self.clocks[node]).filter(|&(_, &count)| count > 0);
        let clock: Vec<_> = known.map(|(host, count)| format!("\"{host}\":{count}")).collect();
        // Another program's page will show this, so leave nothing that could be markup or a new line.
        let words = words.replace(|c: char| c.is_control() || c.is_whitespace(), " ");
        format!("{} {{{}}} {}", self.hosts[node], clock.join(","), words.replace('<', "‹").replace('>', "›"))
    }
}

//! What an algorithm finds besides its tree: strong components, or blocked ports.

use indexmap::IndexMap;
use spanlab_proto::{Detail, Goal, Port, PortRole};

use super::tree::name;
use crate::input::topology::Topology;
use crate::job::Job;
use crate::session::Phase;
use crate::terminal::words::{count, list, printable};
use crate::verify::directed_cycle;

/// Lines that follow a blank one, or nothing.
pub(super) fn describe(job: &Job, phase: &Phase) -> String {
    match job.entry.traits().goal {
        _ if job.entry.about.finds_blocks => format!("\n{}", super::blocks::describe(&job.topology, phase)),
        Goal::StrongComponents => format!("\n{}", components(&job.topology, phase)),
        Goal::PortRoles => format!("\n{}", blocked_ports(&job.topology, phase)),
        _ => String::new(),
    }
}

fn components(topology: &Topology, phase: &Phase) -> String {
    let (outputs, mut members) = (&phase.gathered.outputs, IndexMap::<_, Vec<_>>::new());
    for (node, component) in
        outputs.iter().enumerate().filter_map(|(node, output)| Some((node, output.component()?)))
    {
        members.entry(component).or_default().push(node);
    }
    let line = |(head, nodes): (&&str, &Vec<usize>)| {
        format!("{}: {}", printable(head), list(nodes.iter().map(|&node| name(topology, node)), ", "))
    };
    let deadlock = match directed_cycle(&topology.graph, outputs) {
        Some(cycle) => format!(
            "If an arc means \"waits for\", this directed cycle is a deadlock:\n  {}",
            list(cycle.into_iter().map(|node| name(topology, node)), " → ")
        ),
        None => "There is no directed cycle, so if an arc means \"waits for\", there is no deadlock.".into(),
    };
    format!(
        "{}:\n  {}\n{deadlock}\n",
        count(members.len(), "strong component"),
        list(members.iter().map(line), "\n  ")
    )
}

fn blocked_ports(topology: &Topology, phase: &Phase) -> String {
    let mut blocked = Vec::new();
    for (node, output) in phase.gathered.outputs.iter().enumerate() {
        let Some(Detail::Edges(marks)) = output.detail.as_deref() else { continue };
        let ports = (0..).zip(marks).filter(|(_, mark)| mark.map(PortRole::of) == Some(PortRole::Blocked));
        blocked.extend(ports.map(|(port, _): (Port, _)| (node, topology.graph.neighbor(node, port))));
    }
    let port =
        |&(node, other): &(usize, usize)| format!("{} to {}", name(topology, node), name(topology, other));
    match blocked.len() {
        0 => "No port is blocked.\n".into(),
        number => {
            format!("{}:\n  {}\n", count(number, "blocked port"), list(blocked.iter().map(port), "\n  "))
        }
    }
}

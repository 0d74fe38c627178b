//! A run that failed, as `explore` and `grade` show it.

use serde_json::{Value, json};
use spanlab_proto::{Direction, Graph};

use crate::explore::{Failure, Shrunk, count_deliveries};
use spanlab_formats::words::{LISTED, count, list, list_with_more, printable_lines};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Audience {
    /// Someone who chose the command's options, and can change them.
    User,
    /// Someone whose assignment has decided them.
    Student,
}

fn violations(failure: &Failure, audience: Audience) -> Vec<String> {
    match audience {
        Audience::User => failure.breach.with_advice(),
        Audience::Student => failure.breach.violations.clone(),
    }
}

pub(super) fn json(failure: &Failure, audience: Audience) -> Value {
    let [nodes, links] = failure.run.case.size();
    let mut object = json!({
        "violations": violations(failure, audience),
        "nodes": nodes,
        "links": links,
        "deliveries": failure.breach.deliveries,
    });
    let run = &failure.run;
    if !run.repeat.is_empty() {
        object["lead_in"] = count_deliveries(&run.case.actions).into();
        object["loop"] = run.repeat.len().into();
    }
    object
}

pub(super) fn dimensions([nodes, links]: [usize; 2]) -> String {
    format!("{} and {}", count(nodes, "node"), count(links, "link"))
}

/// What a failure was cut down to, step by step. It continues a line that says where it was met.
pub(super) fn text(shrunk: &Shrunk, story: &str, audience: Audience) -> String {
    let failure = &shrunk.failure;
    let case = &failure.run.case;
    let repeat = &failure.run.repeat;
    let mut text = String::new();
    if case.size() != shrunk.first_size {
        text += &format!(" It was cut down to {}.", dimensions(case.size()));
    }
    if repeat.is_empty() {
        text += &format!("\nIt goes wrong after {}", count(failure.breach.deliveries, "message"));
    } else {
        let lead_in = count(count_deliveries(&case.actions), "message");
        text += &format!("\nAfter a lead-in of {lead_in}, a loop of {} repeats for ever", repeat.len());
    }
    if shrunk.is_shortest {
        text += ", and no order fails sooner on this graph";
    }
    text +=
        &format!(".\n\nThe root is {}. Each node's neighbors, in its own order:\n", case.graph.id(case.root));
    text += &format!("{}\n\n{story}\nFAILED:\n", neighbors(&case.graph));
    for violation in violations(failure, audience) {
        text += &format!("  - {}\n", printable_lines(&violation));
    }
    text
}

fn neighbors(graph: &Graph) -> String {
    let line = |node| {
        let neighbor = |port| {
            let id = graph.id(graph.neighbor(node, port));
            match graph.direction(node, port) {
                Direction::Outward => format!("{id} (outward)"),
                Direction::Inward => format!("{id} (inward)"),
                _ if graph.is_weighted() => format!("{id} (weight {})", graph.weight(graph.link(node, port))),
                _ => id.to_string(),
            }
        };
        format!("  {}: {}", graph.id(node), list(graph.ports(node).map(neighbor), ", ")).trim_end().to_owned()
    };
    let nodes = graph.node_count();
    list_with_more((0..nodes.min(LISTED)).map(line), nodes.saturating_sub(LISTED), "\n")
}

//! What `explore` found, for people and for programs.

use serde_json::{Value, json};
use spanlab_proto::{Direction, Graph};

use super::report::ClaimRow;
use super::report::text::relation_sign;
use super::with_options;
use crate::study::explore::{
    Coverage, Exploration, Explorer, Failure, Measure, Proof, Search, Shrunk, Worst,
};
use crate::terminal::words::{LISTED, count, grouped, list, list_with_more, printable, printable_lines};

const FORMAT: u32 = 1;

/// Other programs read it, so a field may be added but never changed or removed.
pub(crate) fn json(explorer: &Explorer, found: &Exploration) -> Value {
    let failure = found.failure.as_ref().map(|(_, Shrunk { failure, is_shortest })| {
        let Failure { run, deliveries, violations, .. } = &**failure;
        let (nodes, links) = (run.case.graph.node_count(), run.case.graph.links().len());
        json!({"violations": violations, "nodes": nodes, "links": links, "deliveries": deliveries, "shortest": is_shortest})
    });
    let impurity = found.impurity.as_ref().map(|why| {
        json!({"violations": [why], "nodes": null, "links": null, "deliveries": null, "shortest": null})
    });
    let worst = found.worst.as_ref().map(|Worst { pass, bound, proof, .. }| {
        let bound = bound.as_ref().map(ClaimRow::of);
        json!({"messages": pass.messages, "time_units": pass.time, "bound": bound, "proven": proof.is_some()})
    });
    let document = json!({
        "format": FORMAT,
        "algorithm": explorer.algorithm.entry.about.name,
        "seed": explorer.seed,
        "unordered": explorer.unordered,
        "runs": found.runs,
        "states": found.coverage.as_ref().map(|coverage| coverage.states),
        "graphs": found.coverage.as_ref().map(|coverage| coverage.graphs),
        "complete": found.is_complete(),
        "failure": failure.or(impurity),
        "worst": worst,
    });
    with_options(document, explorer.algorithm.entry)
}

/// `topology` is the name of the graph that was given, and `story` tells the run that was found.
pub(crate) fn text(
    explorer: &Explorer,
    topology: Option<&str>,
    search: &Search,
    found: &Exploration,
    story: &str,
) -> String {
    let (name, links) =
        (explorer.algorithm.entry.full_name(), if explorer.unordered { "unordered" } else { "FIFO" });
    let graphs = topology.map_or("small graphs".into(), printable);
    let heading = format!("{name} on {graphs} ({links} links, seed {})\n\n", explorer.seed);
    heading
        + &match (&found.impurity, &found.failure, &found.worst) {
            (Some(why), ..) => format!("FAILED: {}\n", printable_lines(why)),
            (_, Some((size, shrunk)), _) => {
                let finder = found.runs.map_or("The search of every order found a failure".into(), |run| {
                    format!("Run {} failed", grouped(run))
                });
                format!("{finder}, on {}.{}", dimensions(*size), counterexample(*size, shrunk, story))
            }
            (.., Some(worst)) => costliest(worst, found),
            _ => match &found.coverage {
                Some(coverage) => covered(coverage, topology.is_none().then_some(search.nodes)),
                None => sampled(explorer, found),
            },
        }
}

pub(super) fn dimensions([nodes, links]: [usize; 2]) -> String {
    format!("{} and {}", count(nodes, "node"), count(links, "link"))
}

/// What a failure that was first met on a graph of this size was cut down to, step by step.
pub(crate) fn counterexample(
    size: [usize; 2],
    Shrunk { failure, is_shortest }: &Shrunk,
    story: &str,
) -> String {
    let (graph, root) = (&failure.run.case.graph, failure.run.case.root);
    let smaller = [graph.node_count(), graph.links().len()];
    let cut =
        if smaller == size { String::new() } else { format!(" It was cut down to {}.", dimensions(smaller)) };
    let deliveries = count(failure.deliveries, "message");
    let shortest = if *is_shortest { ", and no order fails sooner on this graph" } else { "" };
    let violations =
        failure.violations.iter().map(|violation| format!("  - {}\n", printable_lines(violation)));
    format!(
        "{cut}\nIt goes wrong after {deliveries}{shortest}.\n\nThe root is {}. Each node's neighbors, in its own order:\n{}\n\n{story}\nFAILED:\n{}",
        graph.id(root),
        neighbors(graph),
        violations.collect::<String>()
    )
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

fn sampled(explorer: &Explorer, found: &Exploration) -> String {
    let graphs = found
        .largest
        .map(|nodes| format!(" on random graphs of up to {}", count(nodes, "node")))
        .unwrap_or_default();
    let (starts, proof) = match explorer.algorithm.entry.about.stabilizing {
        true => (", each from a clean start and from corrupt ones", ""),
        false => ("", " --exhaustive tries every order."),
    };
    format!(
        "PASSED: no failure in {}{graphs}{starts}.\nThat is evidence, and no proof.{proof}\n",
        count(found.runs.unwrap_or(0), "run")
    )
}

/// `most_nodes` is `None` for one given graph.
fn covered(coverage: &Coverage, most_nodes: Option<u32>) -> String {
    let (states, graphs) = (count(coverage.states, "state"), count(coverage.graphs, "rooted graph"));
    let ports = "Each graph had one order of ports, and every link the weight 1.\n";
    let text = match (coverage.stopped_at, most_nodes) {
        (None, None) => format!("PASSED: no order of deliveries fails on this graph ({states}).\n"),
        (None, Some(nodes)) => {
            format!(
                "PASSED: no order of deliveries fails on any of the {graphs} of up to {} ({states}).\n{ports}",
                count(nodes, "node")
            )
        }
        (Some((.., is_late)), None) => {
            format!("UNFINISHED: no failure in {states}, but {}\n", ran_out(is_late))
        }
        (Some((nodes, links, is_late)), Some(_)) => format!(
            "UNFINISHED: no order of deliveries fails on the first {graphs} ({states}).\n\
             They include all with fewer than {}, and all with that many and fewer than {}.\n{ports}Then {}\n",
            count(nodes, "node"),
            count(links, "link"),
            ran_out(is_late)
        ),
    };
    text + &cycles(coverage)
}

fn ran_out(is_late: bool) -> &'static str {
    if is_late {
        "the time ran out; --budget gives more."
    } else {
        "the memory ran out; --memory gives more."
    }
}

fn cycles(coverage: &Coverage) -> String {
    match coverage.with_cycles {
        0 => String::new(),
        graphs => format!(
            "On {}, some orders go round a cycle of states. A run can always leave it and end, but it was not shown\n\
             that it must, and its cost has no bound.\n",
            count(graphs, "graph")
        ),
    }
}

fn costliest(Worst { measure, pass, bound, proof, .. }: &Worst, found: &Exploration) -> String {
    let (runs, messages, time) = (
        count(found.runs.unwrap_or(0), "run"),
        count(pass.messages, "message"),
        count(pass.time, "time unit"),
    );
    let mut text = match measure {
        Measure::Messages => format!("The costliest run that was found sends {messages}, in {time}.\n"),
        Measure::Time => format!("The longest run that was found takes {time}, and sends {messages}.\n"),
    };
    if let Some(claim) = bound {
        let (sign, value) = (relation_sign(claim.relation), grouped(claim.expected));
        text +=
            &format!("The paper's bound: {} {sign} {}, which is {value} here.\n", claim.what, claim.formula);
    }
    let states = found.coverage.as_ref().map_or(0, |coverage| coverage.states);
    text += &match (proof, found.coverage.as_ref().and_then(|coverage| coverage.stopped_at)) {
        (Some(Proof::ReachesBound), _) => "This is the proven maximum: it reaches the bound.\n".into(),
        (Some(Proof::EveryOrder), _) => {
            format!("This is the proven maximum: every order was tried ({}).\n", count(states, "state"))
        }
        (None, None) => format!("It is the worst of {runs}. A costlier one may exist.\n"),
        (None, Some((.., is_late))) => {
            format!("It is the worst of {runs}. Not every order was tried, since {}\n", ran_out(is_late))
        }
    };
    text + &found.coverage.as_ref().map(cycles).unwrap_or_default()
}

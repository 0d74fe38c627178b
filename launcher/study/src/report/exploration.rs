//! What `explore` found, for people and for programs.

use serde_json::{Value, json};

use super::counterexample::{self, Audience, dimensions};
use super::json::ClaimRow;
use super::text::relation_sign;
use super::with_options;
use crate::explore::{
    Blame, Coverage, Exploration, Explorer, Measure, Proof, Resource, Search, Unfinished, Worst,
};
use spanlab_formats::words::{count, grouped, printable, printable_lines};

const FORMAT: u32 = 1;

const UNDECIDED: &str =
    "Some orders go round a cycle of states, and it was not decided whether every fair run ends.";

/// Other programs read it, so a field may be added but never changed or removed.
pub fn json(explorer: &Explorer, found: &Exploration) -> Value {
    let coverage = found.coverage.as_ref();
    let document = json!({
        "format": FORMAT,
        "algorithm": explorer.algorithm.entry.name(),
        "seed": explorer.seed,
        "unordered": explorer.unordered,
        "runs": found.runs,
        "states": coverage.map(|coverage| coverage.states),
        "graphs": coverage.map(|coverage| coverage.graphs),
        "complete": found.is_complete(),
        "unfinished": coverage.and_then(|coverage| coverage.unfinished).map(unfinished_json),
        "failure": found.blame.as_ref().map(blame_json),
        "worst": found.worst.as_ref().map(worst_json),
    });
    with_options(document, explorer.algorithm.entry)
}

fn blame_json(blame: &Blame) -> Value {
    match blame {
        Blame::Fails(shrunk) => {
            let mut failure = counterexample::json(&shrunk.failure, Audience::User);
            failure["shortest"] = shrunk.is_shortest.into();
            failure
        }
        Blame::Impure(why) | Blame::NoStart(why) => json!({
            "violations": [why], "nodes": null, "links": null, "deliveries": null, "shortest": null,
        }),
    }
}

fn worst_json(Worst { pass, bound, proof, .. }: &Worst) -> Value {
    let bound = bound.as_ref().map(ClaimRow::of);
    json!({"messages": pass.messages, "time_units": pass.time, "bound": bound, "proven": proof.is_some()})
}

fn unfinished_json(Unfinished { size: [nodes, links], spent, has_cycle }: Unfinished) -> Value {
    let mut why = ran_out(spent).to_owned();
    if has_cycle {
        why += &format!(" {UNDECIDED}");
    }
    let spent = if spent == Resource::Time { "time" } else { "memory" };
    json!({"ran_out": spent, "nodes": nodes, "links": links, "fairness_undecided": has_cycle, "why": why})
}

/// `topology` is the name of the graph that was given, and `story` tells the run that was found.
pub fn text(
    explorer: &Explorer,
    topology: Option<&str>,
    search: &Search,
    found: &Exploration,
    story: &str,
) -> String {
    let name = explorer.algorithm.entry.full_name();
    let graphs = topology.map_or("small graphs".into(), printable);
    let links = if explorer.unordered { "unordered" } else { "FIFO" };
    let body = match (&found.blame, &found.worst, &found.coverage) {
        (Some(Blame::Impure(why) | Blame::NoStart(why)), ..) => format!("FAILED: {}\n", printable_lines(why)),
        (Some(Blame::Fails(shrunk)), ..) => {
            let finder = match found.runs {
                Some(run) if !found.is_failure_searched => format!("Run {} failed", grouped(run)),
                _ => "The search of every order found a failure".into(),
            };
            let rest = counterexample::text(shrunk, story, Audience::User);
            format!("{finder}, on {}.{rest}", dimensions(shrunk.first_size))
        }
        (None, Some(worst), _) => costliest(worst, found),
        (None, None, Some(coverage)) => covered(coverage, topology.is_none().then_some(search.nodes)),
        (None, None, None) => sampled(explorer, found),
    };
    format!("{name} on {graphs} ({links} links, seed {})\n\n{body}", explorer.seed)
}

fn sampled(explorer: &Explorer, found: &Exploration) -> String {
    let mut text = format!("PASSED: no failure in {}", count(found.runs.unwrap_or(0), "run"));
    if let Some(nodes) = found.largest {
        text += &format!(" on random graphs of up to {}", count(nodes, "node"));
    }
    if explorer.algorithm.entry.model().takes_faults() {
        text + ", each from a clean start and from corrupt ones.\nThat is evidence, and no proof.\n"
    } else {
        text + ".\nThat is evidence, and no proof. --exhaustive tries every order.\n"
    }
}

/// `most_nodes` is `None` for one given graph.
fn covered(coverage: &Coverage, most_nodes: Option<u32>) -> String {
    const PORTS: &str = "Each graph had one order of ports, and every link the weight 1.\n";
    let states = count(coverage.states, "state");
    let graphs = count(coverage.graphs, "rooted graph");
    let text = match (coverage.unfinished, most_nodes) {
        (None, None) => format!("PASSED: no order of deliveries fails on this graph ({states}).\n"),
        (None, Some(nodes)) => format!(
            "PASSED: no order of deliveries fails on any of the {graphs} of up to {} ({states}).\n{PORTS}",
            count(nodes, "node")
        ),
        (Some(Unfinished { spent, .. }), None) => {
            format!("UNFINISHED: no failure in {states}, but {}\n", ran_out(spent))
        }
        (Some(Unfinished { size: [nodes, links], spent, .. }), Some(_)) => format!(
            "UNFINISHED: no order of deliveries fails on the first {graphs} ({states}).\n\
             They include all with fewer than {}, and all with that many and fewer than {}.\n{PORTS}Then {}\n",
            count(nodes, "node"),
            count(links, "link"),
            ran_out(spent)
        ),
    };
    text + &cycles(coverage)
}

fn ran_out(spent: Resource) -> &'static str {
    match spent {
        Resource::Time => "the time ran out; --budget gives more.",
        Resource::Memory => "the memory ran out; --memory gives more.",
    }
}

fn cycles(coverage: &Coverage) -> String {
    let mut text = String::new();
    if coverage.with_cycles > 0 {
        text += &format!(
            "On {}, some orders go round a cycle of states for as long as a message is held back. Every message\n\
             must arrive, so every run ends, but the number of its messages has no bound.\n",
            count(coverage.with_cycles, "graph")
        );
    }
    if coverage.unfinished.is_some_and(|unfinished| unfinished.has_cycle) {
        text += &format!("{UNDECIDED}\n");
    }
    text
}

fn costliest(worst: &Worst, found: &Exploration) -> String {
    let messages = count(worst.pass.messages, "message");
    let time = count(worst.pass.time, "time unit");
    let mut text = match worst.measure {
        Measure::Messages => format!("The costliest run that was found sends {messages}, in {time}.\n"),
        Measure::Time => format!("The longest run that was found takes {time}, and sends {messages}.\n"),
    };
    if let Some(claim) = &worst.bound {
        let sign = relation_sign(claim.relation);
        let value = grouped(claim.expected);
        text +=
            &format!("The paper's bound: {} {sign} {}, which is {value} here.\n", claim.what, claim.formula);
    }
    let runs = count(found.runs.unwrap_or(0), "run");
    let coverage = found.coverage.as_ref();
    let states = count(coverage.map_or(0, |coverage| coverage.states), "state");
    text += &match (worst.proof, coverage.and_then(|coverage| coverage.unfinished)) {
        (Some(Proof::ReachesBound), _) => "This is the proven maximum: it reaches the bound.\n".into(),
        (Some(Proof::EveryOrder), _) => {
            format!("This is the proven maximum: every order was tried ({states}).\n")
        }
        (None, None) => format!("It is the worst of {runs}. A costlier one may exist.\n"),
        (None, Some(Unfinished { spent, .. })) => {
            format!("It is the worst of {runs}. Not every order was tried, since {}\n", ran_out(spent))
        }
    };
    text + &coverage.map(cycles).unwrap_or_default()
}

//! The report for people.

use std::borrow::Cow;
use std::io::{self, Write};
use std::time::Duration;

use spanlab_proto::model::NodeOutput;
use spanlab_proto::{Claim, Port, Relation, Tally};

use super::tree;
use crate::judge::Measures;
use crate::judge::Specification;
use crate::outcome::{Outcome, Phase, Record, Span};
use crate::problem;
use spanlab_formats::words::{LISTED, count, grouped, list, list_with_more, printable, table};

/// `paint` may colour a piece of text.
pub fn report(outcome: &Outcome, out: &mut dyn Write, paint: fn(&str) -> Cow<str>) -> io::Result<()> {
    write!(out, "{}", paint(&start(outcome)))?;
    let faults = &outcome.phases[1..];
    if !faults.is_empty() || outcome.is_interrupted {
        writeln!(out)?;
    }
    if !faults.is_empty() {
        faults.iter().try_for_each(|record| write!(out, "{}", paint(&recovery(outcome, record))))?;
        write!(out, "\n{}", drawing(outcome, outcome.last()))?;
        if let Some(findings) = findings(outcome, outcome.last()) {
            writeln!(out, "{findings}")?;
        }
    }
    if !faults.is_empty() || outcome.is_interrupted {
        write!(out, "{}", paint(&overall(outcome)))?;
    }
    Ok(())
}

/// The verdict over all phases.
pub fn overall(outcome: &Outcome) -> String {
    let phases = outcome.phases.len();
    let invalid = outcome.phases.iter().filter(|phase| !phase.is_valid()).count();
    let verdict = match (invalid, phases - 1) {
        (0, 0) => "VALID at the start.".into(),
        (0, faults) => format!("VALID at the start and after {}.", count(faults, "fault")),
        _ => format!("INVALID in {invalid} of {}.", count(phases, "phase")),
    };
    let ending = if outcome.is_interrupted { " Then the run was interrupted." } else { "" };
    format!("{verdict}{ending}\n")
}

/// The first phase: the tree, its cost beside the paper's claims, and the verdict.
pub fn start(outcome: &Outcome) -> String {
    let topology = &outcome.job.topology;
    let phase = outcome.first();
    let graph = &topology.graph;
    let gathered = &phase.gathered;
    let schedule = outcome.job.schedule().map(|named| format!(", {named}")).unwrap_or_default();
    let mut text = format!(
        "{} on {}: {}, {} (backend {}{schedule})\n\n{}",
        outcome.job.entry.full_name(),
        printable(&topology.name),
        count(graph.node_count(), "node"),
        count(graph.links().len(), "link"),
        outcome.backend,
        drawing(outcome, phase),
    );
    text += &format!("Messages: {}\n", by_kind(&gathered.messages));
    let counters = NodeOutput::counters(&gathered.outputs);
    if !counters.is_empty() {
        let counters =
            counters.iter().map(|(name, total)| format!("{} {}", printable(name), grouped(*total)));
        text += &format!("Counters: {}\n", list(counters, ", "));
    }
    text += &match (gathered.measures, gathered.setup) {
        (Some(measures), _) => format!("Time: {} units\n{}", units(measures.time_units), sizes(&measures)),
        (None, Some(setup)) => {
            format!("Time: {} to set up, {} to run\n", duration(setup), duration(gathered.algorithm))
        }
        // Only a root that terminated knows how long it took.
        (None, None) if !outcome.job.entry.model().ends() => String::new(),
        (None, None) => format!("Time: {} from the root's first step\n", duration(gathered.algorithm)),
    };
    let claims = outcome.claims();
    if !claims.is_empty() {
        let heading = ["Claim", "Formula", "Expected", "Measured", ""].map(String::from).to_vec();
        text += &format!(
            "\n{}",
            table(&[vec![heading], claims.iter().map(claim_row).collect()].concat(), &[2, 3])
        );
    }
    if let Some(findings) = findings(outcome, phase) {
        text += &format!("\n{findings}");
    }
    text + &format!("\n{}\n", verdict(outcome, phase))
}

fn sizes(measures: &Measures) -> String {
    let sizes = [("message", measures.largest_message), ("register", measures.largest_register)];
    let known = sizes.into_iter().filter(|&(_, bytes)| bytes > 0);
    known.map(|(what, bytes)| format!("Largest {what}: {}\n", count(bytes, "byte"))).collect()
}

/// What one fault led to.
pub fn recovery(outcome: &Outcome, record: &Record) -> String {
    let graph = &outcome.job.topology.graph;
    let change = |(node, ports): (usize, [Option<Port>; 2])| {
        let [old, new] =
            ports.map(|port| port.map_or("none", |port| graph.id(graph.neighbor(node, port)).as_str()));
        format!("{} ({old} → {new})", graph.id(node))
    };
    let mut changed = record.new_fathers();
    let first: Vec<_> = changed.by_ref().take(LISTED).map(change).collect();
    let changes = list_with_more(first, changed.count(), ", ");
    let claims: String = record.claims.iter().map(claim_line).collect();
    format!(
        "{}: settled in {} with {}\n  {}\n{claims}  {}\n",
        record.cause(graph).unwrap_or_default(),
        record.measures.map_or(duration(record.algorithm), |measures| format!(
            "{} time units",
            units(measures.time_units)
        )),
        count(record.messages.total(), "message"),
        if changes.is_empty() { "No father changed.".into() } else { format!("New fathers: {changes}") },
        if record.is_valid() { valid(outcome, &record.span) } else { invalid(&record.violations) },
    )
}

/// The tree and a blank line, if the pointers form one.
pub fn drawing(outcome: &Outcome, phase: &Phase) -> String {
    let forest = phase.verdict.forest.as_ref().filter(|forest| !forest.roots.is_empty());
    forest.map(|forest| tree::draw(&outcome.job.topology, forest) + "\n").unwrap_or_default()
}

/// What the nodes found besides the tree, if anything.
fn findings(outcome: &Outcome, phase: &Phase) -> Option<String> {
    let problem = problem::of(outcome.job.entry.about().problem);
    let findings = problem.describe(&outcome.job.topology, &phase.gathered.outputs);
    (!findings.is_empty()).then_some(findings)
}

pub fn invalid(violations: &[String]) -> String {
    format!("INVALID:\n  - {}", violations.join("\n  - "))
}

pub fn verdict(outcome: &Outcome, phase: &Phase) -> String {
    if phase.is_valid() { valid(outcome, &phase.span()) } else { invalid(&phase.verdict.violations) }
}

fn valid(outcome: &Outcome, span: &Span) -> String {
    let graph = &outcome.job.topology.graph;
    let kind =
        problem::of(outcome.job.entry.about().problem).tree_name(Specification::of(outcome.job).demand);
    let spanned = count(span.in_tree, "node");
    let roots = list_with_more(span.roots.iter().map(|&root| graph.id(root)), span.more_roots, ", ");
    let mut text = match span.roots.len() + span.more_roots {
        0 => "VALID: no root is running, so there is no tree".into(),
        1 => format!("VALID: the father pointers form {kind} of {spanned}, from root {roots}"),
        many => format!("VALID: each of {many} components has {kind}, from roots {roots}"),
    };
    for (number, state) in [(span.unreached, "unreached"), (span.down, "down")] {
        if number > 0 {
            text += &format!("; {} {state}", grouped(number as u64));
        }
    }
    text + "."
}

pub fn relation_sign(relation: Relation) -> &'static str {
    match relation {
        Relation::Exactly => "=",
        Relation::AtMost => "≤",
        Relation::AtLeast => "≥",
        Relation::Order => "~",
    }
}

fn judgement(claim: &Claim) -> &'static str {
    match (claim.holds(), claim.relation) {
        (true, _) => "holds",
        (false, Relation::Order) => "above (the paper gives no constant)",
        (false, _) => "FAILS",
    }
}

fn claim_row(claim: &Claim) -> Vec<String> {
    let formula = format!("{} {}", relation_sign(claim.relation), claim.formula);
    vec![
        claim.what.into(),
        formula,
        grouped(claim.expected),
        grouped(claim.measured),
        judgement(claim).into(),
    ]
}

fn claim_line(claim: &Claim) -> String {
    let Claim { what, relation, formula, expected, measured } = *claim;
    let sign = relation_sign(relation);
    let expected = grouped(expected);
    let measured = grouped(measured);
    format!("  {what}: {measured} {sign} {formula} = {expected}, {}\n", judgement(claim))
}

fn by_kind(tally: &Tally) -> String {
    let mut kinds: Vec<_> = tally.by_kind().collect();
    kinds.sort_by_key(|&(kind, sent)| (std::cmp::Reverse(sent), kind));
    let kinds: Vec<_> =
        kinds.iter().map(|&(kind, sent)| format!("{} {}", printable(kind), grouped(sent))).collect();
    if kinds.is_empty() { "0".into() } else { format!("{} ({})", grouped(tally.total()), kinds.join(", ")) }
}

fn duration(time: Duration) -> String {
    let seconds = time.as_secs_f64();
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}

fn units(time: f64) -> String {
    if time < 1000.0 { time.to_string() } else { grouped(time.round() as u64) }
}

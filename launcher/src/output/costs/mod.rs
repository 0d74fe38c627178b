//! The results of `compare` and `sweep`, as tables, CSV and plots.

pub(crate) mod plot;

use std::ops::Range;

use serde::Serialize;
use serde_json::{Value, json};

use crate::costs::{Bound, Measurement, Series};
use crate::input::topology::Topology;
use crate::terminal::words::{count, grouped, printable, table};
use spanlab_study::job::{Named, options};
use spanlab_study::report::text::relation_sign;

/// The width of a terminal, unless its user has widened it.
const COLUMNS: usize = 80;

/// The columns of a comparison that stay side by side, and those that hold numbers.
const GROUPS: [Range<usize>; 3] = [1..4, 4..7, 7..8];
const NUMERIC: [usize; 3] = [1, 3, 4];

const LEGEND: &str =
    "= exactly, ≤ at most, ~ an order of growth with our constant.\nTime bounds assume unit delays.\n";

/// The JSON of `compare` or `sweep`.
pub(crate) fn document(schedule: &Named, name: &str, results: &impl Serialize) -> Value {
    let mut document = json!({"format": 1});
    schedule.add_to(&mut document);
    document[name] = json!(results);
    document
}

pub(crate) fn comparison(topology: &Topology, schedule: &Named, runs: &[Measurement]) -> String {
    let heading = ["Algorithm", "Messages", "Bound", "Bytes", "Time", "Bound", "Tree", "Messages; time"];
    let rows: Vec<_> = [heading.map(String::from).to_vec()].into_iter().chain(runs.iter().map(row)).collect();
    format!(
        "{}: {}, {} (simulated, {schedule})\n\n{}\n{LEGEND}",
        printable(&topology.name),
        count(topology.graph.node_count(), "node"),
        count(topology.graph.links().len(), "link"),
        narrow_tables(&rows).join("\n")
    )
}

/// Columns that do not fit go on in another table, which repeats the algorithms' names.
fn narrow_tables(rows: &[Vec<String>]) -> Vec<String> {
    let part = |columns: Range<usize>| {
        let kept = || std::iter::once(0).chain(columns.clone());
        let numeric: Vec<_> =
            (0..).zip(kept()).filter(|(_, column)| NUMERIC.contains(column)).map(|(at, _)| at).collect();
        let rows: Vec<_> =
            rows.iter().map(|row| kept().map(|column| row[column].clone()).collect()).collect();
        table(&rows, &numeric)
    };
    let fits = |table: String| table.lines().all(|line| line.chars().count() <= COLUMNS);
    let mut parts: Vec<Range<usize>> = Vec::new();
    for group in GROUPS {
        match parts.last_mut() {
            Some(last) if fits(part(last.start..group.end)) => last.end = group.end,
            _ => parts.push(group),
        }
    }
    parts.into_iter().map(part).collect()
}

fn row(run: &Measurement) -> Vec<String> {
    let bound = |bound: &Option<Bound>| {
        bound
            .as_ref()
            .map(|bound| format!("{} {}", relation_sign(bound.relation), grouped(bound.value)))
            .unwrap_or_default()
    };
    vec![
        run.entry.full_name(),
        grouped(run.messages),
        bound(&run.message_bound),
        grouped(run.bytes),
        grouped(run.time_units.round() as u64),
        bound(&run.time_bound),
        if run.valid { "valid" } else { "FAILED" }.into(),
        format!("{}; {}", run.entry.about().messages, run.entry.about().time),
    ]
}

/// Each series at its largest size, with its exponents.
pub(crate) fn summary(all: &[Series], schedule: &Named) -> String {
    let growth = |exponent: Option<f64>| exponent.map(|power| format!("n^{power:.2}")).unwrap_or_default();
    let heading = ["Family", "Algorithm", "Sizes", "Messages", "Growth", "Time", "Growth", "Trees"];
    let row = |series: &Series| {
        let first = &series.runs[0];
        let last = &series.runs[series.runs.len() - 1];
        let failed = series.runs.iter().filter(|run| !run.valid).count();
        vec![
            series.family.clone(),
            series.entry.full_name(),
            format!("{} to {}", grouped(first.nodes as u64), grouped(last.nodes as u64)),
            grouped(last.messages),
            growth(series.message_exponent),
            grouped(last.time_units.round() as u64),
            growth(series.time_exponent),
            if failed == 0 { "valid".into() } else { format!("FAILED in {}", count(failed, "run")) },
        ]
    };
    let rows: Vec<_> = [heading.map(String::from).to_vec()].into_iter().chain(all.iter().map(row)).collect();
    table(&rows, &[3, 5]) + &format!("\nCosts are at the largest size ({schedule}).\n")
}

/// Every cell is a number or one of our own names, so none needs quoting or can be a formula.
pub(crate) fn csv(all: &[Series]) -> String {
    // Scripts count on eight columns, so the ninth is there only if a variant was asked for.
    let has_options = all.iter().any(|series| !options(series.entry).is_empty());
    let end = |cell: &str| if has_options { format!(",{cell}\n") } else { "\n".into() };
    let mut text = format!("family,algorithm,nodes,links,messages,bytes,time_units,valid{}", end("variant"));
    for Series { family, entry, runs, .. } in all {
        let algorithm = entry.name();
        let end = end(&entry.full_name());
        for Measurement { nodes, links, messages, bytes, time_units, valid, .. } in runs {
            text +=
                &format!("{family},{algorithm},{nodes},{links},{messages},{bytes},{time_units},{valid}{end}");
        }
    }
    text
}

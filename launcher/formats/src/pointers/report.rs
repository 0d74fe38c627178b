//! The launcher's own JSON report, which also says what its faults left of the graph.

use std::collections::HashSet;

use anyhow::Result;
use serde::Deserialize;
use serde_json::Value;
use spanlab_proto::{Damage, Fault};

use super::Found;
use super::names::Names;

#[derive(Deserialize)]
struct Report {
    root: Option<Value>,
    nodes: Vec<Row>,
    phases: Option<Vec<serde::de::IgnoredAny>>,
}

#[derive(Deserialize)]
struct Row {
    id: Value,
    #[serde(alias = "parent")]
    father: Option<Value>,
    state: Option<String>,
    neighbors: Option<Vec<Value>>,
}

/// An id may have been written as a number.
fn name(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), Into::into)
}

/// Returns whether the text is a report.
pub(super) fn read(text: &str, names: &Names, found: &mut Found) -> Result<bool> {
    let report = serde_json::from_str::<Report>(text).ok().filter(|_| text.trim_start().starts_with('{'));
    let says_fathers =
        |report: &Report| report.nodes.iter().any(|row| row.father.is_some() || row.state.is_some());
    let Some(report) = report.filter(says_fathers) else { return Ok(false) };
    found.line = 1;
    if let Some(root) = &report.root {
        found.name_root(&names.any(&name(root)))?;
    }
    for row in &report.nodes {
        found.point(names.any(&name(&row.id)), names.any(&row.father.as_ref().map(name).unwrap_or_default()));
    }
    // Only a run with faults may have lost a part of the topology.
    if report.phases.is_some_and(|phases| !phases.is_empty()) {
        let damage = found.damage.insert(Damage::none(&names.topology.graph));
        report.nodes.iter().for_each(|row| take_damage(row, names, damage));
    }
    Ok(true)
}

fn take_damage(row: &Row, names: &Names, damage: &mut Damage) {
    let (graph, Some(node)) = (&names.topology.graph, names.node(&name(&row.id))) else { return };
    if row.state.as_deref() == Some("down") {
        damage.apply(graph, Fault::Kill(node));
    } else if let Some(up) = &row.neighbors {
        let up: HashSet<_> = up.iter().filter_map(|other| names.node(&name(other))).collect();
        for other in graph.neighbors(node).filter(|other| !up.contains(other)) {
            damage.apply(graph, Fault::Cut(node, other));
        }
    }
}

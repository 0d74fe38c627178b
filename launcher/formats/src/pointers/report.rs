//! The launcher's own JSON report, which also says what its faults left of the graph.
//!
//! Values stay as text until they are needed, and lists are counted before they are read. So a file
//! that only looks like a report takes little memory.

use std::collections::HashSet;

use anyhow::Result;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;
use spanlab_proto::{Damage, Fault};

use super::found::Found;
use super::limits::Limit;
use super::names::Names;

#[derive(Deserialize)]
struct Report<'t> {
    #[serde(borrow)]
    root: Option<&'t RawValue>,
    nodes: &'t RawValue,
    phases: Option<Vec<IgnoredAny>>,
}

#[derive(Deserialize)]
struct Row<'t> {
    id: &'t RawValue,
    #[serde(borrow, alias = "parent")]
    father: Option<&'t RawValue>,
    state: Option<String>,
    #[serde(borrow)]
    neighbors: Option<&'t RawValue>,
}

/// An id may have been written as a number.
fn name(value: &RawValue) -> String {
    let text = value.get();
    if let Ok(number) = text.parse::<serde_json::Number>() {
        return number.to_string();
    }
    serde_json::from_str(text).unwrap_or_else(|_| text.into())
}

/// `None` if the value is no list of such items.
fn list<'t, T: Deserialize<'t>>(value: &'t RawValue, limit: Limit) -> Result<Option<Vec<T>>> {
    let Ok(items) = serde_json::from_str::<Vec<IgnoredAny>>(value.get()) else { return Ok(None) };
    limit.check(items.len())?;
    Ok(serde_json::from_str(value.get()).ok())
}

/// Returns whether the text is a report.
pub(super) fn read(text: &str, names: &Names, found: &mut Found) -> Result<bool> {
    if !text.trim_start().starts_with('{') {
        return Ok(false);
    }
    let Ok(report) = serde_json::from_str::<Report>(text) else { return Ok(false) };
    let Some(rows) = list::<Row>(report.nodes, names.limits.rows)? else { return Ok(false) };
    if !rows.iter().any(|row| row.father.is_some() || row.state.is_some()) {
        return Ok(false);
    }
    found.line = 1;
    if let Some(root) = report.root {
        found.name_root(&names.any(&name(root)))?;
    }
    for row in &rows {
        let father = row.father.map(name).unwrap_or_default();
        found.point(names.any(&name(row.id)), names.any(&father));
    }
    // Only a run with faults may have lost a part of the topology.
    if report.phases.is_some_and(|phases| !phases.is_empty()) {
        let damage = found.damage.insert(Damage::none(&names.topology.graph));
        for row in &rows {
            take_damage(row, names, damage)?;
        }
    }
    Ok(true)
}

fn take_damage(row: &Row, names: &Names, damage: &mut Damage) -> Result<()> {
    let graph = &names.topology.graph;
    let Some(node) = names.node(&name(row.id)) else { return Ok(()) };
    if row.state.as_deref() == Some("down") {
        damage.apply(graph, Fault::Kill(node));
    } else if let Some(neighbors) = row.neighbors
        && let Some(up) = list::<&RawValue>(neighbors, names.limits.pieces)?
    {
        let up: HashSet<_> = up.into_iter().filter_map(|other| names.node(&name(other))).collect();
        for other in graph.neighbors(node).filter(|other| !up.contains(other)) {
            damage.apply(graph, Fault::Cut(node, other));
        }
    }
    Ok(())
}

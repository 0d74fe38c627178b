//! One test of an assignment.

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use spanlab_proto::TreeKind;

use super::{Assignment, Formula};
use spanlab_formats::words::printable;

const MOST_POINTS: f64 = 1e6;

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Check {
    Pure,
    Right,
    Corruption,
    Faults,
    FirstDfs,
    Messages,
    Time,
}

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Delays {
    Unit,
    Any,
}

pub struct Test {
    pub name: String,
    pub points: f64,
    pub check: Check,
    /// For `Right`, `Messages` and `Time`.
    pub delays: Option<Delays>,
    /// For `Messages` and `Time`. It has a value on every topology.
    pub at_most: Option<Formula>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Written {
    check: Check,
    points: f64,
    name: Option<String>,
    delays: Option<Delays>,
    at_most: Option<toml::Value>,
}

impl Written {
    pub(super) fn resolve(self, assignment: &Assignment) -> Result<Test> {
        let Written { check, points, name, delays, at_most } = self;
        let is_bound = matches!(check, Check::Messages | Check::Time);
        ensure!((0.0..=MOST_POINTS).contains(&points), "`points` must be from 0 to {MOST_POINTS}");
        match (is_bound || check == Check::Right, delays) {
            (true, None) => bail!("this test needs `delays = \"unit\"` or `delays = \"any\"`"),
            (false, Some(_)) => bail!("`delays` is only for the checks `right`, `messages` and `time`"),
            _ => {}
        }
        ensure!(is_bound || at_most.is_none(), "`at_most` is only for the checks `messages` and `time`");
        ensure!(
            assignment.stabilizing || !matches!(check, Check::Corruption | Check::Faults),
            "only a rule can recover, so this test needs `stabilizing = true`"
        );
        ensure!(
            check != Check::FirstDfs || assignment.tree == TreeKind::Dfs,
            "this test needs `tree = \"dfs\"`"
        );
        let at_most = is_bound.then(|| bound(at_most, assignment)).transpose()?;
        let name = name.filter(|name| !name.trim().is_empty());
        let name = name.map_or_else(|| title(check, delays, at_most.as_ref()), |name| printable(name.trim()));
        ensure!(
            assignment.tests.iter().all(|earlier| earlier.name != name),
            "an earlier test is also called \"{name}\"; give this one another `name`"
        );
        Ok(Test { name, points, check, delays, at_most })
    }
}

fn bound(written: Option<toml::Value>, assignment: &Assignment) -> Result<Formula> {
    let text = match written {
        Some(toml::Value::String(text)) => text,
        Some(toml::Value::Integer(number)) => number.to_string(),
        _ => bail!("this test needs a formula, such as `at_most = \"4m\"`"),
    };
    let formula = Formula::parse(&text).with_context(|| format!("the formula `{text}`"))?;
    for example in &assignment.examples {
        let name = &example.topology.name;
        ensure!(
            formula.limit(example.quantities).is_some(),
            "`{text}` is negative or has no value on {name}"
        );
    }
    Ok(formula)
}

fn title(check: Check, delays: Option<Delays>, at_most: Option<&Formula>) -> String {
    let delays = if delays == Some(Delays::Unit) { "under unit delays" } else { "under any delays" };
    let formula = at_most.map_or("", |formula| &formula.text);
    match check {
        Check::Pure => "Pure".into(),
        Check::Right => format!("Right {delays}"),
        Check::Corruption => "Recovers from corrupt states".into(),
        Check::Faults => "Recovers from faults".into(),
        Check::FirstDfs => "Builds the first DFS tree".into(),
        Check::Messages => format!("At most {formula} messages {delays}"),
        Check::Time => format!("At most {formula} time units {delays}"),
    }
}

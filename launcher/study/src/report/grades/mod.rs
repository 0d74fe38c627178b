//! A program's scores, for people and for the services that collect them.

mod explanation;
mod services;

use anyhow::Result;
use explanation::explain;
use serde_json::{Value, json};

use super::counterexample::{self, Audience};
use crate::assignment::{Assignment, Test};
use crate::grading::Finding;
use crate::replay::Replay;
use spanlab_formats::words::table;

const FORMAT: u32 = 1;

/// Repeats a run, and tells it up to so many deliveries.
pub type Tell<'a> = &'a dyn Fn(&Replay, u64) -> Result<String>;

pub struct Grades<'a> {
    assignment: &'a Assignment,
    rows: Vec<Row<'a>>,
}

struct Row<'a> {
    test: &'a Test,
    finding: Finding<'a>,
    /// The finding in words, with nothing in it that could drive a terminal.
    output: String,
}

impl Row<'_> {
    fn score(&self) -> f64 {
        if self.finding.passed() { self.test.points } else { 0.0 }
    }

    fn status(&self) -> &'static str {
        if self.finding.passed() {
            "passed"
        } else if self.is_blocked() {
            "blocked"
        } else {
            "failed"
        }
    }

    fn is_blocked(&self) -> bool {
        matches!(self.finding, Finding::Blocked(_))
    }
}

/// 0.1 and 0.2 make 0.3.
fn sum(points: impl Iterator<Item = f64>) -> f64 {
    (points.fold(0.0, |sum, points| sum + points) * 1e6).round() / 1e6
}

/// A whole number is written as one.
fn number(points: f64) -> Value {
    if points.fract() == 0.0 { json!(points as u64) } else { json!(points) }
}

impl<'a> Grades<'a> {
    pub fn new(assignment: &'a Assignment, findings: Vec<Finding<'a>>, tell: Tell) -> Result<Grades<'a>> {
        let row = |(test, finding)| Ok(Row { test, output: explain(test, &finding, tell)?, finding });
        Ok(Grades {
            assignment,
            rows: assignment.tests.iter().zip(findings).map(row).collect::<Result<_>>()?,
        })
    }

    fn score(&self) -> f64 {
        sum(self.rows.iter().map(Row::score))
    }

    fn max_score(&self) -> f64 {
        sum(self.rows.iter().map(|row| row.test.points))
    }

    pub fn is_full(&self) -> bool {
        self.rows.iter().all(|row| row.score() == row.test.points)
    }

    /// Why the program could not be started.
    pub fn no_start(&self) -> Option<&str> {
        self.rows
            .iter()
            .find(|row| matches!(row.finding, Finding::NoStart(_)))
            .map(|row| row.output.trim_end())
    }

    /// The run of the first failed test that has one, for `launcher replay`.
    pub fn saved_run(&self) -> Option<String> {
        self.rows.iter().find_map(|row| row.finding.replay()).map(|replay| replay.saved().text())
    }

    /// The scores come last, where a terminal leaves them in view.
    pub fn text(&self) -> String {
        let failed = self.rows.iter().filter(|row| !row.finding.passed() && !row.is_blocked());
        let reasons: String =
            failed.map(|row| format!("== {} ==\n{}\n", row.test.name, row.output)).collect();
        let line = |row: &Row| {
            vec![row.status().into(), format!("{}/{}", row.score(), row.test.points), row.test.name.clone()]
        };
        let scores = table(&self.rows.iter().map(line).collect::<Vec<_>>(), &[1]);
        let blocked = self.rows.iter().any(Row::is_blocked);
        let note = if blocked { "A blocked test counts once the failure above is mended.\n" } else { "" };
        let name = &self.assignment.name;
        let score = self.score();
        let most = self.max_score();
        format!("{name}\n\n{reasons}{scores}\n{note}Score: {score} of {most}\n")
    }

    /// Other programs read it, so a field may be added but never changed or removed.
    pub fn json(&self) -> Value {
        let test = |row: &Row| {
            let Row { test, finding, output } = row;
            let mut failure = None;
            let mut costs = None;
            match finding {
                Finding::Wrong(wrong) => {
                    failure = Some(counterexample::json(&wrong.shrunk.failure, Audience::Student));
                }
                Finding::Costs(all, _) => {
                    costs = Some(Value::from_iter(all.iter().map(|cost| {
                        json!({"topology": cost.example.topology.name, "measured": cost.measured, "at_most": cost.limit})
                    })));
                }
                _ => {}
            }
            json!({
                "name": test.name,
                "check": test.check,
                "delays": test.delays,
                "status": row.status(),
                "score": number(row.score()),
                "max_score": number(test.points),
                "output": output,
                "failure": failure,
                "costs": costs,
                "run": finding.replay().map(|replay| replay.saved()),
            })
        };
        json!({
            "format": FORMAT,
            "assignment": self.assignment.name,
            "score": number(self.score()),
            "max_score": number(self.max_score()),
            "error": self.no_start(),
            "tests": Value::from_iter(self.rows.iter().map(test)),
        })
    }
}

//! What a test found, in words.

use anyhow::Result;
use spanlab_proto::Severity;

use super::Tell;
use crate::assignment::{Check, Quantities, Test};
use crate::fault;
use crate::grading::{Cost, Counterexample, Finding};
use crate::report::counterexample::{self, Audience};
use spanlab_formats::words::{count, grouped, list, printable, printable_lines, table};

pub(super) fn explain(test: &Test, finding: &Finding, tell: Tell) -> Result<String> {
    Ok(match finding {
        Finding::Passed(_) if test.check == Check::Pure => "A fresh process gave the same answers.\n".into(),
        Finding::Passed(runs) => format!("No failure in {}.\n", count(*runs, "run")),
        Finding::Costs(costs, _) => compare(test, costs),
        Finding::Wrong(counterexample) => retell(counterexample, tell)?,
        Finding::Impure(why) | Finding::NoStart(why) => printable_lines(why) + "\n",
        Finding::Blocked(cause) => {
            format!("This test counts once the failure under \"{}\" is mended.\n", cause.name)
        }
    })
}

fn compare(test: &Test, costs: &[Cost]) -> String {
    let measure = if test.check == Check::Time { "time" } else { "messages" };
    let formula = test.at_most.as_ref().map_or("", |formula| &formula.text);
    let heading = ["topology", "n", "m", "d", "Δ", measure, formula, ""].map(String::from).to_vec();
    let row = |&Cost { example, measured, limit }: &Cost| {
        let Quantities { n, m, d, delta } = example.quantities;
        let numbers = [n as u64, m as u64, d as u64, delta as u64, measured, limit].map(grouped);
        let verdict = if measured > limit { "over the bound" } else { "" };
        [example.topology.name.clone()].into_iter().chain(numbers).chain([verdict.into()]).collect()
    };
    table(&[heading].into_iter().chain(costs.iter().map(row)).collect::<Vec<_>>(), &[1, 2, 3, 4, 5, 6])
}

fn retell(Counterexample { example, shrunk, replay }: &Counterexample, tell: Tell) -> Result<String> {
    let mut told = String::new();
    // Repeating a hang would take as long again.
    if shrunk.failure.breach.severity == Severity::Error {
        told = tell(replay, shrunk.failure.breach.deliveries)?;
    }
    let mut text = match example {
        Some(example) => format!("A run failed on {}", example.topology.name),
        None => {
            format!("A run failed on a random graph of {}", counterexample::dimensions(shrunk.first_size))
        }
    };
    if !replay.faults.is_empty() {
        let faults = replay.faults.iter().map(|&fault| fault::describe(fault, &replay.job.topology.graph));
        text += &format!(", after: {}", printable(&list(faults, ", ")));
    }
    Ok(format!("{text}.{}", counterexample::text(shrunk, &told, Audience::Student)))
}

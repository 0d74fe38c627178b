//! Scores a user's program against an assignment.
//!
//! This file decides which tests count, and `searches` makes their runs.

mod searches;

use anyhow::Result;
use searches::Tried;
use spanlab_proto::Severity;

use super::explore::{Blame, Explorer, Failure, Leeway, Shrunk};
use super::monitor::Monitor;
use super::replay::Replay;
use crate::assignment::{Assignment, Check, Delays, Example, Test};
use crate::job::Algorithm;

/// What came of one test. Only the first two can earn its points.
pub enum Finding<'a> {
    /// No run failed, of so many.
    Passed(u64),
    /// A cost on each example and, if one is over its bound, the run on the smallest such.
    Costs(Vec<Cost<'a>>, Option<Box<Replay>>),
    Wrong(Box<Counterexample<'a>>),
    Impure(String),
    NoStart(String),
    /// It does not count, because of what this other test found.
    Blocked(&'a Test),
}

pub struct Cost<'a> {
    pub example: &'a Example,
    pub measured: u64,
    pub limit: u64,
}

pub struct Counterexample<'a> {
    /// Where it was first met, unless that was a small random graph.
    pub example: Option<&'a Example>,
    pub shrunk: Shrunk,
    pub replay: Replay,
}

impl Finding<'_> {
    pub fn passed(&self) -> bool {
        matches!(self, Finding::Passed(_) | Finding::Costs(_, None))
    }

    /// The run that shows why a test failed.
    pub fn replay(&self) -> Option<&Replay> {
        match self {
            Finding::Costs(_, replay) => replay.as_deref(),
            Finding::Wrong(counterexample) => Some(&counterexample.replay),
            _ => None,
        }
    }
}

/// A failure as it was met.
struct Met<'a> {
    explorer: Explorer<'a>,
    example: Option<&'a Example>,
    failure: Box<Failure>,
    leeway: Leeway,
}

struct Grader<'a> {
    assignment: &'a Assignment,
    /// With the program, and no seed or graph as yet.
    explorer: Explorer<'a>,
}

/// Why the tests cannot go on.
enum Stop<'a> {
    /// This finding leaves no points at all.
    Fatal(Finding<'a>),
    /// The failure is ours, so there is no score.
    Error(anyhow::Error),
}

/// A finding for each of the assignment's tests, in its order. An error is a failure of ours.
pub fn grade<'a>(
    assignment: &'a Assignment,
    program: Algorithm,
    monitor: &'a dyn Monitor,
) -> Result<Vec<Finding<'a>>> {
    let program = Algorithm { max_messages: assignment.max_messages, ..program };
    let explorer = Explorer { unordered: assignment.unordered, ..Explorer::new(program, monitor) };
    match (Grader { assignment, explorer }).run() {
        Ok(findings) => Ok(findings),
        Err(Stop::Fatal(finding)) => Ok(no_points(assignment, finding)),
        Err(Stop::Error(error)) => Err(error),
    }
}

/// The findings of a program that earns nothing. The test that is about the cause shows it.
pub fn no_points<'a>(assignment: &'a Assignment, cause: Finding<'a>) -> Vec<Finding<'a>> {
    let tests = &assignment.tests;
    let is_about_it = |test: &Test| match cause {
        Finding::Impure(_) => test.check == Check::Pure,
        Finding::Wrong(_) => is_baseline(test),
        _ => true,
    };
    let at = tests.iter().position(is_about_it).unwrap_or(0);
    let mut findings: Vec<_> = tests.iter().map(|_| Finding::Blocked(&tests[at])).collect();
    findings[at] = cause;
    findings
}

fn is_baseline(test: &Test) -> bool {
    test.check == Check::Right && test.delays == Some(Delays::Unit)
}

/// Whether a test is one of those that the others wait for. A wrong program can be as cheap as it likes.
fn is_of_correctness(test: &Test) -> bool {
    matches!(test.check, Check::Pure | Check::Right | Check::Corruption | Check::Faults)
}

impl<'a> Grader<'a> {
    fn run(&self) -> Result<Vec<Finding<'a>>, Stop<'a>> {
        let tests = &self.assignment.tests;
        let stage = self.explorer.monitor.stage();
        stage.show("unit delays");
        // A program that does nothing is pure, and within every bound.
        let baseline = self.conclude(self.unit_delays())?;
        let Finding::Passed(baseline_runs) = baseline else { return Err(Stop::Fatal(baseline)) };

        let mut order: Vec<_> = tests.iter().enumerate().collect();
        order.sort_by_key(|(_, test)| !is_of_correctness(test));
        let mut findings = Vec::new();
        // The first test that showed the program wrong, and the one in which it died or hung.
        let mut wrong = None;
        let mut crashed = None;
        for (at, test) in order {
            stage.show(&test.name);
            let blocker = if is_of_correctness(test) { crashed } else { crashed.or(wrong) };
            let finding = if test.check == Check::Pure || is_baseline(test) {
                // Each test has been audited, or will be.
                Finding::Passed(baseline_runs)
            } else if let Some(cause) = blocker {
                Finding::Blocked(cause)
            } else {
                self.conclude(self.try_test(test))?
            };
            if let Finding::Wrong(counterexample) = &finding {
                // A hang would cost every later test its timeout again.
                if counterexample.shrunk.failure.breach.severity != Severity::Error {
                    crashed = Some(test);
                }
                // Another DFS tree than the first is not a wrong one.
                if crashed.is_some() || test.check != Check::FirstDfs {
                    wrong.get_or_insert(test);
                }
            }
            findings.push((at, finding));
        }
        findings.sort_by_key(|(at, _)| *at);
        // The search for one bound may show the program wrong after it has met another.
        let counted = |(at, finding): (usize, Finding<'a>)| match wrong {
            Some(cause) if finding.passed() && !is_of_correctness(&tests[at]) => Finding::Blocked(cause),
            _ => finding,
        };
        Ok(findings.into_iter().map(counted).collect())
    }

    /// Audits what a test saw, and shrinks its failure.
    fn conclude(&self, tried: Tried<'a>) -> Result<Finding<'a>, Stop<'a>> {
        let (blame, example, passed) = match tried {
            Ok(finding) => (self.explorer.blame(None, Leeway::Nothing), None, Some(finding)),
            Err(met) => (met.explorer.blame(Some(met.failure), met.leeway), met.example, None),
        };
        match blame.map_err(Stop::Error)? {
            None => Ok(passed.expect("a failure is always blamed on something")),
            Some(Blame::Impure(why)) => Err(Stop::Fatal(Finding::Impure(why))),
            Some(Blame::NoStart(why)) => Err(Stop::Fatal(Finding::NoStart(why))),
            Some(Blame::Fails(shrunk)) => {
                let given = example.map(|example| &example.topology);
                let replay = Replay::of(&self.explorer, shrunk.failure.run.clone(), given);
                Ok(Finding::Wrong(Box::new(Counterexample { example, shrunk, replay })))
            }
        }
    }
}

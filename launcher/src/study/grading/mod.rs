//! Scores a user's program against an assignment.
//!
//! This file decides which tests count. `searches` makes their runs with an [`Explorer`], and `scenarios`
//! adds those that it does not judge by itself: faults, and the first DFS tree.

mod scenarios;
mod searches;

use std::time::Duration;

use anyhow::Result;
use spanlab_node::program::ProgramConfig;
use spanlab_proto::Fault;
use spanlab_proto::sim::Severity;

use super::explore::{Explorer, Failure, Shrunk};
use super::replay::Replay;
use crate::input::assignment::{Assignment, Check, Delays, Example, Test};
use crate::job::{Algorithm, Prints};
use crate::terminal::exit::cluster_failed;
use crate::terminal::progress::Progress;

/// What came of one test. Only the first two can earn its points.
pub(crate) enum Finding<'a> {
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

pub(crate) struct Cost<'a> {
    pub(crate) example: &'a Example,
    pub(crate) measured: u64,
    pub(crate) limit: u64,
}

pub(crate) struct Counterexample<'a> {
    /// Where it was first met, unless that was a small random graph, and that graph's nodes and links.
    pub(crate) example: Option<&'a Example>,
    pub(crate) size: [usize; 2],
    pub(crate) shrunk: Shrunk,
    pub(crate) replay: Replay,
}

impl Finding<'_> {
    pub(crate) fn passed(&self) -> bool {
        matches!(self, Finding::Passed(_) | Finding::Costs(_, None))
    }

    /// The run that shows why a test failed.
    pub(crate) fn replay(&self) -> Option<&Replay> {
        match self {
            Finding::Costs(_, replay) => replay.as_deref(),
            Finding::Wrong(counterexample) => Some(&counterexample.replay),
            _ => None,
        }
    }
}

/// A failure as it was met.
struct Met<'a> {
    explorer: Explorer,
    example: Option<&'a Example>,
    failure: Box<Failure>,
    /// If it comes from a scenario, its faults, which have been cut down already.
    scenario: Option<Vec<Fault>>,
}

struct Grader<'a> {
    assignment: &'a Assignment,
    algorithm: Algorithm,
}

/// Why the tests cannot go on.
enum Stop<'a> {
    /// This finding leaves no points at all.
    Fatal(Finding<'a>),
    /// The failure is ours, so there is no score.
    Error(anyhow::Error),
}

/// A finding for each of the assignment's tests, in its order.
pub(crate) fn grade<'a>(
    assignment: &'a Assignment,
    command: &str,
    step_timeout: Option<Duration>,
) -> Result<Vec<Finding<'a>>> {
    let fatal = match Grader::new(assignment, command, step_timeout) {
        Err(why) => Finding::NoStart(format!("{why:#}")),
        Ok(grader) => match grader.run() {
            Ok(findings) => return Ok(findings),
            Err(Stop::Error(error)) => return Err(error),
            Err(Stop::Fatal(finding)) => finding,
        },
    };
    let tests = &assignment.tests;
    let is_about = |test: &Test| match fatal {
        Finding::Impure(_) => test.check == Check::Pure,
        Finding::Wrong(_) => is_baseline(test),
        _ => true,
    };
    let at = tests.iter().position(is_about).unwrap_or(0);
    let mut findings: Vec<_> = tests.iter().map(|_| Finding::Blocked(&tests[at])).collect();
    findings[at] = fatal;
    Ok(findings)
}

fn is_baseline(test: &Test) -> bool {
    test.check == Check::Right && test.delays == Some(Delays::Unit)
}

/// Whether a test is one of those that the others wait for. A wrong program can be as cheap as it likes.
fn is_of_correctness(test: &Test) -> bool {
    matches!(test.check, Check::Pure | Check::Right | Check::Corruption | Check::Faults)
}

impl<'a> Grader<'a> {
    fn new(assignment: &'a Assignment, command: &str, step_timeout: Option<Duration>) -> Result<Grader<'a>> {
        let mut config = ProgramConfig::new(command.into(), assignment.tree);
        (config.stabilizing, config.arbitrary) = (assignment.stabilizing, assignment.arbitrary);
        (config.quiescent, config.step_timeout) =
            (assignment.quiescent, step_timeout.map(|time| time.as_secs_f64()));
        let algorithm = Algorithm::of_program(config, Prints::Hidden)?;
        Ok(Grader { assignment, algorithm: Algorithm { max_messages: assignment.max_messages, ..algorithm } })
    }

    fn run(&self) -> Result<Vec<Finding<'a>>, Stop<'a>> {
        let (tests, mut progress) = (&self.assignment.tests, Progress::doing("unit delays"));
        // A program that does nothing is pure, and within every bound.
        let baseline = self.conclude(self.unit_delays())?;
        let Finding::Passed(runs) = baseline else { return Err(Stop::Fatal(baseline)) };

        let mut order: Vec<_> = tests.iter().enumerate().collect();
        order.sort_by_key(|(_, test)| !is_of_correctness(test));
        let (mut findings, mut wrong, mut crashed) = (Vec::new(), None, None);
        for (at, test) in order {
            progress.show(&test.name);
            let finding = match crashed.or(wrong.filter(|_| !is_of_correctness(test))) {
                _ if test.check == Check::Pure || is_baseline(test) => Finding::Passed(runs),
                Some(cause) => Finding::Blocked(cause),
                None => self.conclude(self.try_test(test))?,
            };
            if let Finding::Wrong(counterexample) = &finding {
                // A hang would cost every later test its timeout again.
                crashed = (counterexample.shrunk.failure.severity != Severity::Error).then_some(test);
                wrong = wrong.or(crashed).or((test.check != Check::FirstDfs).then_some(test));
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

    fn try_test(&self, test: &Test) -> Result<Finding<'a>, Box<Met<'a>>> {
        match test.check {
            Check::Pure | Check::Right => self.search(false),
            Check::Corruption => self.search(true),
            Check::Faults | Check::FirstDfs => self.scenarios(test.check),
            Check::Messages | Check::Time => self.costs(test),
        }
    }

    /// Audits what a test saw, and shrinks its failure.
    fn conclude(&self, tried: Result<Finding<'a>, Box<Met<'a>>>) -> Result<Finding<'a>, Stop<'a>> {
        let audit = || match self.explorer(0, None).audit() {
            Ok(None) => Ok(()),
            Ok(Some(why)) => Err(Stop::Fatal(Finding::Impure(why))),
            Err(error) => Err(Stop::Error(error)),
        };
        let Met { explorer, example, failure, scenario } = match tried {
            Ok(finding) => return audit().map(|()| finding),
            Err(met) => *met,
        };
        if failure.severity == Severity::NoStart {
            return Err(Stop::Fatal(Finding::NoStart(failure.violations.concat())));
        }
        if failure.severity == Severity::Internal {
            return Err(Stop::Error(cluster_failed(failure.violations.concat())));
        }
        audit()?;
        let size = [failure.run.case.graph.node_count(), failure.run.case.graph.links().len()];
        let shrunk = if scenario.is_some() {
            Shrunk { failure, is_shortest: false }
        } else {
            explorer.shrink(failure)
        };
        let given = example.map(|example| &example.topology);
        let mut replay = Replay::of(&explorer, shrunk.failure.run.clone(), given);
        replay.faults.extend(scenario.unwrap_or_default());
        audit().map(|()| Finding::Wrong(Box::new(Counterexample { example, size, shrunk, replay })))
    }

    /// All of them share one program, and so its remembered answers.
    fn explorer(&self, seed: u64, example: Option<&Example>) -> Explorer {
        let (algorithm, unordered) = (self.algorithm.clone(), self.assignment.unordered);
        Explorer { algorithm, unordered, seed, keeps_ids: example.is_some() }
    }
}

//! The runs of each kind of test. An [`Explorer`] makes and judges them.

use spanlab_proto::Fault;
use spanlab_proto::model::Action;
use spanlab_proto::simulator::Schedule;

use super::{Cost, Finding, Grader, Met};
use crate::assignment::{Check, Delays, Example, Test};
use crate::explore::{Case, Explorer, Failure, Leeway, Measure, Pass, find_first, nodes_in_run};
use crate::fault;
use crate::problem::Demand;
use crate::replay::Replay;

/// The tests of faults and of the first DFS tree take these in turn.
const SCHEDULES: [Schedule; 3] = [Schedule::Script, Schedule::Pct, Schedule::Stack];

fn clean_start(example: &Example) -> Case {
    Case { graph: example.topology.graph.clone(), root: example.topology.root, actions: Vec::new() }
}

/// What a test found before its failure, if any, was audited and cut down.
pub(super) type Tried<'a> = Result<Finding<'a>, Box<Met<'a>>>;

impl<'a> Grader<'a> {
    pub(super) fn try_test(&self, test: &Test) -> Tried<'a> {
        match test.check {
            Check::Pure | Check::Right => self.search(false),
            Check::Corruption => self.search(true),
            Check::Faults => self.scenarios(self.assignment.faults, None),
            Check::FirstDfs => self.scenarios(0, Some(Demand::Exact)),
            Check::Messages => self.costs(test, Measure::Messages),
            Check::Time => self.costs(test, Measure::Time),
        }
    }

    /// All of them share one program, and so its remembered answers.
    pub(super) fn explorer(&self, seed: u64, example: Option<&Example>) -> Explorer<'a> {
        Explorer { seed, keeps_ids: example.is_some(), ..self.explorer.clone() }
    }

    /// The graphs of a search, each with its number of runs. `None` stands for the small random ones.
    fn graphs(&self, takes_small: bool) -> Vec<(Option<&'a Example>, u64)> {
        let mut graphs = Vec::new();
        if takes_small {
            graphs.push((None, self.assignment.small_runs));
        }
        for example in &self.assignment.examples {
            graphs.push((Some(example), self.assignment.runs));
        }
        graphs
    }

    /// A test that has no small random graphs asks for nothing beyond the assignment's topologies.
    fn leeway(&self, takes_small: bool) -> Leeway {
        if takes_small && self.assignment.small_runs > 0 { Leeway::OrderAndGraph } else { Leeway::Order }
    }

    fn unit_run(&self, example: &'a Example) -> Result<Pass, Box<Met<'a>>> {
        let seed = self.assignment.seeds[0];
        let explorer = self.explorer(seed, Some(example));
        let trial = explorer.run(&clean_start(example), Schedule::Unit, seed);
        trial.map_err(|failure| met(explorer, Some(example), failure, Leeway::Nothing))
    }

    pub(super) fn unit_delays(&self) -> Tried<'a> {
        for example in &self.assignment.examples {
            self.unit_run(example)?;
        }
        Ok(Finding::Passed(self.assignment.examples.len() as u64))
    }

    /// Under the adversaries. With `corrupts`, a rule must also recover each time that it has settled.
    fn search(&self, corrupts: bool) -> Tried<'a> {
        // On small graphs the explorer always corrupts a rule.
        let takes_small = corrupts || !self.assignment.stabilizing;
        let mut made = 0;
        for (example, runs) in self.graphs(takes_small) {
            for &seed in &self.assignment.seeds {
                let explorer = self.explorer(seed, example);
                let mut case = example.map(clean_start);
                if corrupts {
                    case = case.map(|clean| explorer.case(clean.graph, clean.root));
                }
                if let Some((_, failure)) = explorer.sample(case.as_ref(), runs, self.assignment.small_nodes)
                {
                    return Err(met(explorer, example, failure, self.leeway(takes_small)));
                }
                made += runs;
            }
        }
        Ok(Finding::Passed(made))
    }

    /// Runs with so many random faults each, or that are held to another demand.
    fn scenarios(&self, faults: u32, demand: Option<Demand>) -> Tried<'a> {
        let mut made = 0;
        for (example, runs) in self.graphs(true) {
            // Each fault is about as much work as a run.
            let runs = runs.div_ceil(faults.max(1).into());
            for &seed in &self.assignment.seeds {
                let explorer = Explorer { demand, ..self.explorer(seed, example) };
                let found = find_first(runs, |number, _| {
                    let mut rng = explorer.rng(number);
                    let nodes = nodes_in_run(number, runs, self.assignment.small_nodes);
                    let mut case = example.map_or_else(|| explorer.random_case(nodes, &mut rng), clean_start);
                    let seed = rng.u32(..).into();
                    case.actions =
                        fault::chaos(&case.graph, &[], faults, seed).into_iter().map(Action::Fault).collect();
                    let schedule = SCHEDULES[(number % SCHEDULES.len() as u64) as usize];
                    explorer.run(&case, schedule, seed).err()
                });
                if let Some((_, failure)) = found {
                    return Err(met(explorer, example, failure, self.leeway(true)));
                }
                made += runs;
            }
        }
        Ok(Finding::Passed(made))
    }

    fn costs(&self, test: &Test, measure: Measure) -> Tried<'a> {
        let mut costs = Vec::new();
        let mut replay = None;
        for example in &self.assignment.examples {
            let (case, pass) = self.costliest(example, measure, test.delays == Some(Delays::Any))?;
            let measured = measure.of(&pass);
            let limit = test.at_most.as_ref().and_then(|formula| formula.limit(example.quantities));
            let limit = limit.expect("the assignment was checked");
            if measured > limit && replay.is_none() {
                let run = pass.run(&case);
                replay = Some(Box::new(Replay::of(&self.explorer, run, Some(&example.topology))));
            }
            costs.push(Cost { example, measured, limit });
        }
        Ok(Finding::Costs(costs, replay))
    }

    /// The run under unit delays or, if it `searches`, the costliest that is found.
    fn costliest(
        &self,
        example: &'a Example,
        measure: Measure,
        searches: bool,
    ) -> Result<(Case, Pass), Box<Met<'a>>> {
        let mut costliest = (clean_start(example), self.unit_run(example)?);
        if !searches {
            return Ok(costliest);
        }
        let mut case = clean_start(example);
        // A rule's cost is that of its recovery.
        if self.assignment.stabilizing {
            case.actions.push(Action::Fault(Fault::CorruptAll));
        }
        for &seed in &self.assignment.seeds {
            let explorer = self.explorer(seed, Some(example));
            let (_, peak) = explorer.climb_all(&case, measure, self.assignment.runs);
            let peak = peak.map_err(|failure| met(explorer, Some(example), failure, Leeway::Order))?;
            if measure.rank(&peak) > measure.rank(&costliest.1) {
                costliest = (case.clone(), peak);
            }
        }
        Ok(costliest)
    }
}

fn met<'a>(
    explorer: Explorer<'a>,
    example: Option<&'a Example>,
    failure: Box<Failure>,
    leeway: Leeway,
) -> Box<Met<'a>> {
    Box::new(Met { explorer, example, failure, leeway })
}

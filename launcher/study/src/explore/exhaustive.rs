//! Every order of deliveries, on one graph or on all small ones.
//!
//! The simulator repeats whatever the search finds, and the judge has the last word. If the two
//! disagree, that is a bug of ours, and it is reported as one.

use std::sync::Mutex;

use spanlab_proto::model::{Action, NodeOutput};
use spanlab_proto::search::{self, Aim, Conclusion, Space};
use spanlab_proto::simulator::Schedule;
use spanlab_proto::{Damage, Severity};

use super::budget::{Allowance, Budget, Resource, Share};
use super::graphs::Rooted;
use super::parallel::{IsMoot, find_first, lock};
use super::{Case, Explorer, Failure, Pass, Run, count_deliveries};
use crate::judge::{Breach, Specification, Symptom};
use spanlab_formats::words::{count, next_of};

/// How the search of one graph ended.
pub(super) enum Exhausted {
    /// No order fails. These are the cheapest and the costliest run to each distinct end.
    Bounded(Vec<Pass>),
    /// No order fails, and every fair run ends. Some go round a cycle while a message is held back.
    Unbounded,
    Failed(Box<Failure>),
    Unfinished {
        has_cycle: bool,
    },
}

/// What a search of every order covered.
#[derive(Default)]
pub struct Coverage {
    /// In the graphs that are counted here, and in the one where it stopped.
    pub states: u64,
    /// The graphs that were searched in full. They come in order, by nodes and then by links.
    pub graphs: u64,
    /// Those of them on which some order goes round a cycle for as long as it holds back a message.
    pub with_cycles: u64,
    pub unfinished: Option<Unfinished>,
}

/// The graph on which the budget ran out.
#[derive(Clone, Copy)]
pub struct Unfinished {
    /// Its nodes and links.
    pub size: [usize; 2],
    pub spent: Resource,
    /// Whether some order goes round a cycle there. It was then not decided whether every fair run ends.
    pub has_cycle: bool,
}

impl Coverage {
    /// Counts the search of one more graph.
    pub(super) fn add(&mut self, case: &Case, exhausted: &Exhausted, states: u64, budget: &Budget) {
        self.states += states;
        match *exhausted {
            Exhausted::Bounded(_) => self.graphs += 1,
            Exhausted::Unbounded => {
                self.graphs += 1;
                self.with_cycles += 1;
            }
            Exhausted::Failed(_) => {}
            Exhausted::Unfinished { has_cycle } => {
                self.unfinished = Some(Unfinished { size: case.size(), spent: budget.spent(), has_cycle });
            }
        }
    }
}

struct Oracle<'a> {
    specification: Specification<'a>,
    damage: Damage,
    share: Share<'a>,
    is_moot: IsMoot<'a>,
}

impl search::Oracle for Oracle<'_> {
    fn is_right(&mut self, outputs: &[NodeOutput]) -> bool {
        let (_, verdict) = self.specification.check_outputs(&self.damage, outputs);
        verdict.violations.is_empty()
    }

    fn has_budget(&mut self, states: usize, bytes: usize) -> bool {
        self.share.allows(states, bytes) && !(self.is_moot)()
    }
}

impl Explorer<'_> {
    /// Searches one graph. Also returns how many states that took.
    pub(super) fn exhaust(
        &self,
        case: &Case,
        aim: Aim,
        budget: &Budget,
        is_moot: IsMoot,
    ) -> (Exhausted, u64) {
        // A run that counts for ever has no end of states, so it is better caught by one plain run.
        match self.run(&case.with_actions(Vec::new()), Schedule::Script, 0) {
            Ok(_) => self.search(case, aim, budget, is_moot),
            Err(failure) => (Exhausted::Failed(failure), 0),
        }
    }

    /// The same without that first run, so that the failure is the search's own.
    pub(super) fn search(&self, case: &Case, aim: Aim, budget: &Budget, is_moot: IsMoot) -> (Exhausted, u64) {
        let specification = self.specification(case);
        let damage = Damage::none(&case.graph);
        let mut oracle = Oracle { specification, damage, share: budget.share(), is_moot };
        let setup = self.setup(case, Schedule::default(), 0);
        let space = Space::new(self.algorithm.entry, &case.graph, &setup);
        let (conclusion, states) = space.search(aim, &mut oracle);
        let exhausted = self.confirm(case, conclusion).unwrap_or_else(Exhausted::Failed);
        (exhausted, states as u64)
    }

    /// Repeating the cheapest and the costliest runs also holds them to the paper's claims.
    fn confirm(&self, case: &Case, conclusion: Conclusion) -> Result<Exhausted, Box<Failure>> {
        let repeat = |script| self.run(&case.with_actions(script), Schedule::Script, 0);
        match conclusion {
            // Repeating a hang would take as long again.
            Conclusion::FailedStep(script, stuck) if stuck.severity() != Severity::Error => {
                let breach = Breach::of_stuck(&stuck, &case.graph, count_deliveries(&script));
                let run = Run::scripted(case.with_actions(script), 0);
                Err(Box::new(Failure { run, breach, messages: 0 }))
            }
            Conclusion::Wrong(script) | Conclusion::FailedStep(script, _) => {
                let case = &case.with_actions(script);
                self.run_as_given(case, self.setup(case, Schedule::Script, 0))?;
                Err(contradiction(
                    case,
                    "a run that the search of every order found to fail passed when it was repeated",
                ))
            }
            Conclusion::Livelock { lead_in, repeat } => Err(self.confirm_livelock(case, lead_in, repeat)),
            Conclusion::Ends(pairs) => {
                let passes = pairs.into_flattened().into_iter().map(repeat);
                Ok(Exhausted::Bounded(passes.collect::<Result<_, _>>()?))
            }
            Conclusion::EndsIfFair(scripts) => {
                for script in scripts {
                    repeat(script)?;
                }
                Ok(Exhausted::Unbounded)
            }
            Conclusion::Unfinished { has_cycle } => Ok(Exhausted::Unfinished { has_cycle }),
            _ => Err(contradiction(case, "the search of every order ended in a way that is not known here")),
        }
    }

    fn confirm_livelock(&self, case: &Case, lead_in: Vec<Action>, repeat: Vec<Action>) -> Box<Failure> {
        let case = &case.with_actions(lead_in);
        let mut setup = self.setup(case, Schedule::Script, 0);
        setup.repeat = repeat.clone();
        let mut failure = match self.run_as_given(case, setup) {
            Err(failure) if failure.breach.symptom == Symptom::Endless => failure,
            Err(failure) => return failure,
            Ok(_) => {
                return contradiction(
                    case,
                    "a loop that the search of every order found ended when it was repeated",
                );
            }
        };
        let overrun = self.specification(case).overrun(self.algorithm.message_limit(&case.graph));
        let livelock = format!(
            "it never will, although every message arrives: after a lead-in of {}, a loop of {} comes back \
             to the state where it began",
            count(count_deliveries(&case.actions), "message"),
            count(repeat.len(), "message"),
        );
        let deliveries = count_deliveries(&case.actions) + repeat.len() as u64;
        failure.breach = Breach::new(Symptom::Endless, deliveries, vec![overrun, livelock]);
        failure.run = Run { repeat, ..Run::scripted(case.clone(), 0) };
        failure
    }

    /// Searches the given graph or, without one, every rooted graph of up to so many nodes.
    pub(super) fn exhaust_all(
        &self,
        given: Option<&Case>,
        most_nodes: u32,
        allowance: Allowance,
    ) -> (Coverage, Option<Box<Failure>>) {
        let stage = self.monitor.stage();
        let budget = Budget::new(self.monitor, allowance);
        let mut coverage = Coverage::default();
        let mut rooted = Rooted::single_node();
        let sizes = if given.is_some() { 1 } else { most_nodes };
        for nodes in 1..=sizes {
            if nodes > 1 {
                rooted = rooted.with_one_more_node();
            }
            let cases: Vec<_> = match given {
                Some(case) => vec![case.clone()],
                None => rooted.graphs().into_iter().map(|graph| self.case(graph, 0)).collect(),
            };
            let results = Mutex::new(Vec::new());
            find_first(cases.len() as u64, |number, is_moot| {
                let case = &cases[number as usize];
                let place = next_of("graph", number as usize, cases.len());
                stage.show(&format!("{place} with {}", count(case.graph.node_count(), "node")));
                let (mut exhausted, states) = self.exhaust(case, Aim::Messages, &budget, is_moot);
                let stops = matches!(exhausted, Exhausted::Failed(_) | Exhausted::Unfinished { .. });
                if let Exhausted::Bounded(passes) = &mut exhausted {
                    // There may be thousands of graphs, and their runs are not needed.
                    *passes = Vec::new();
                }
                lock(&results).push((number, exhausted, states));
                stops.then_some(())
            });
            // What comes after the first graph that stops the search depends on the cores, and does not count.
            let mut results = std::mem::take(&mut *lock(&results));
            results.sort_by_key(|&(number, ..)| number);
            for (number, exhausted, states) in results {
                coverage.add(&cases[number as usize], &exhausted, states, &budget);
                match exhausted {
                    Exhausted::Failed(failure) => return (coverage, Some(failure)),
                    Exhausted::Unfinished { .. } => return (coverage, None),
                    Exhausted::Bounded(_) | Exhausted::Unbounded => {}
                }
            }
        }
        (coverage, None)
    }
}

/// Two of our own results that cannot both be true.
pub(super) fn contradiction(case: &Case, what: &str) -> Box<Failure> {
    let why = format!(
        "{what}. This is a bug in spanlab, and says nothing about the algorithm. Please report it, with the \
         command that you ran"
    );
    let breach = Breach { severity: Severity::Internal, ..Breach::new(Symptom::Contradiction, 0, vec![why]) };
    let run = Run::scripted(case.clone(), 0);
    Box::new(Failure { run, breach, messages: 0 })
}

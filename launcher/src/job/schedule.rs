//! The options that decide a simulated run.

use anyhow::{Context, Result, bail, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use serde::Serialize;
use spanlab_proto::sim::{Schedule, Scheduler, Scheduling};
use spanlab_proto::{Graph, Id};

use crate::input::topology::Topology;
use crate::terminal::words::split_quoted;

/// The shortest and the longest delay that a link can be given, in time units.
const DELAYS: std::ops::RangeInclusive<f64> = 0.001..=1e6;

const SIMULATOR: &str = "The simulator";

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct ScheduleArgs {
    /// What chooses the next message to arrive [default: unit]
    #[arg(long, value_name = "NAME", value_parser = scheduler_parser(), ignore_case = true, help_heading = SIMULATOR)]
    schedule: Option<Scheduler>,

    /// Let a link deliver in any order
    #[arg(long, help_heading = SIMULATOR)]
    unordered: bool,

    /// 'A B UNITS': every message between these two neighbors takes so long (repeatable)
    #[arg(long, value_name = "LINK", help_heading = SIMULATOR)]
    delay: Vec<String>,

    /// 'NODE PATH': a self-stabilizing node begins with this register, as in '3 (⊥,2,1)' (repeatable)
    #[arg(long, value_name = "STATE", help_heading = SIMULATOR)]
    register: Vec<String>,
}

fn scheduler_parser() -> impl TypedValueParser<Value = Scheduler> {
    let help = |scheduler| match scheduler {
        Scheduler::Basic(Schedule::Unit) => "Every message takes one unit",
        Scheduler::Basic(Schedule::Random) => "Each takes a random time of up to one unit",
        Scheduler::Basic(Schedule::HeavyTail) => "Most take about one unit, and a few up to 100",
        Scheduler::Basic(Schedule::SlowLink) => "One random link takes 100 units",
        Scheduler::Basic(Schedule::NewestFirst) => "The link that filled last delivers next",
        Scheduler::Basic(Schedule::Stall) => "The links of some nodes wait until nothing else can move",
        Scheduler::Pct => "Links have random priorities, and two of them drop to last",
        Scheduler::Stack => "As newest-first, with a random order among links that fill together",
        _ => "A message waits until it would make its receiver act",
    };
    let values =
        Scheduler::named().map(|scheduler| PossibleValue::new(scheduler.name()).help(help(scheduler)));
    PossibleValuesParser::new(values).try_map(|name| name.parse::<Scheduler>())
}

/// With the graph and the algorithm, this repeats a run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Simulated {
    pub(crate) scheduling: Scheduling,
    pub(crate) seed: u64,
    /// Nodes that do not begin clean, with their registers as the user spelled them.
    pub(crate) registers: Vec<(usize, String)>,
}

impl ScheduleArgs {
    /// The first of these options that the user gave, and what it does.
    pub(crate) fn any_given(&self) -> Option<&'static str> {
        let given = [
            (self.schedule.is_some(), "--schedule sets the simulator's delays"),
            (self.unordered, "--unordered is for the simulator's links, since TCP keeps its order"),
            (!self.delay.is_empty(), "--delay sets the simulator's delays"),
            (!self.register.is_empty(), "--register sets a simulated node's state"),
        ];
        given.into_iter().find_map(|(is_given, what)| is_given.then_some(what))
    }

    /// For runs on many graphs. The links with delays of their own are left out.
    pub(crate) fn named(&self, seed: u64) -> Named<'static> {
        Named {
            schedule: self.schedule.unwrap_or_default().name(),
            seed,
            unordered: self.unordered,
            delays: Vec::new(),
            registers: Vec::new(),
        }
    }

    pub(crate) fn load(&self, topology: &Topology, seed: u64) -> Result<Simulated> {
        let mut scheduling = Scheduling::from(self.schedule.unwrap_or_default());
        let scheduler = scheduling.scheduler;
        ensure!(
            self.delay.is_empty() || scheduler.has_delays(),
            "{} chooses an order and no delays, so it takes no --delay; unit, random, heavy-tail and slow-link do",
            scheduler.name()
        );
        ensure!(
            !self.unordered || !matches!(scheduler, Scheduler::Basic(Schedule::Unit | Schedule::SlowLink)),
            "under {} all messages on a link take the same time, so none can overtake another. With --unordered, \
             choose a --schedule such as pct, or let `launcher explore --unordered` search",
            scheduler.name()
        );
        scheduling.unordered = self.unordered;
        for words in &self.delay {
            let (link, units) = parse_delay(words, topology).with_context(|| format!("--delay {words:?}"))?;
            ensure!(
                scheduling.delays.iter().all(|given| given.0 != link),
                "--delay {words:?}: that link has a delay already"
            );
            scheduling.delays.push((link, units));
        }
        let register =
            |words: &String| parse_register(words, topology).with_context(|| format!("--register {words:?}"));
        Ok(Simulated {
            scheduling,
            seed,
            registers: self.register.iter().map(register).collect::<Result<_>>()?,
        })
    }
}

fn parse_register(words: &str, topology: &Topology) -> Result<(usize, String)> {
    match &split_quoted(words, char::is_whitespace)?[..] {
        [node, path @ ..] if !path.is_empty() => Ok((topology.find(node)?, path.join(" "))),
        _ => bail!("expected a node and a path, as in '3 (⊥,2,1)' or '3 2,1'. Quote an id that has spaces"),
    }
}

fn parse_delay(words: &str, topology: &Topology) -> Result<(usize, f64)> {
    let [a, b, units] = &split_quoted(words, char::is_whitespace)?[..] else {
        bail!("expected two neighbors and a time, as in '0 1 2.5'. Quote an id that has spaces")
    };
    let (graph, ends) = (&topology.graph, [topology.find(a)?, topology.find(b)?]);
    let [a, b] = ends.map(|end| graph.id(end));
    let port =
        graph.port_to(ends[0], ends[1]).with_context(|| format!("there is no link between {a} and {b}"))?;
    let units = units.parse().ok().filter(|units| DELAYS.contains(units));
    let units = units
        .with_context(|| format!("a delay is from {} to {} time units", DELAYS.start(), DELAYS.end()))?;
    Ok((graph.link(ends[0], port), units))
}

/// As reports, traces and pages name a simulated run.
#[derive(Serialize)]
pub(crate) struct Named<'g> {
    schedule: &'static str,
    seed: u64,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    unordered: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    delays: Vec<(&'g Id, &'g Id, f64)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    registers: Vec<(&'g Id, String)>,
}

impl Simulated {
    pub(crate) fn named<'g>(&self, graph: &'g Graph) -> Named<'g> {
        let Simulated { scheduling, seed, registers } = self;
        let delay = |&(link, units): &(usize, f64)| {
            let [a, b] = graph.links()[link].map(|end| graph.id(end as usize));
            (a, b, units)
        };
        let delays = scheduling.delays.iter().map(delay).collect();
        Named {
            schedule: scheduling.scheduler.name(),
            seed: *seed,
            unordered: scheduling.unordered,
            delays,
            registers: registers.iter().map(|(node, text)| (graph.id(*node), text.clone())).collect(),
        }
    }
}

impl Named<'_> {
    /// As further keys of a JSON object.
    pub(crate) fn add_to(&self, object: &mut serde_json::Value) {
        if let (Some(object), serde_json::Value::Object(keys)) =
            (object.as_object_mut(), serde_json::json!(self))
        {
            object.extend(keys);
        }
    }
}

/// `schedule pct, seed 7, unordered`.
impl std::fmt::Display for Named<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "schedule {}, seed {}{}",
            self.schedule,
            self.seed,
            if self.unordered { ", unordered" } else { "" }
        )?;
        self.delays.iter().try_for_each(|(a, b, units)| write!(f, ", delay {a} {b} {units}"))?;
        self.registers.iter().try_for_each(|(node, path)| write!(f, ", register {node} {path}"))
    }
}

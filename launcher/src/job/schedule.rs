//! The options that decide a simulated run.

use anyhow::{Context, Result, bail, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use spanlab_proto::simulator::{Schedule, Setup};
use spanlab_study::job::{Named, Simulated};

use crate::input::topology::Topology;
use crate::terminal::words::split_quoted;

/// The shortest and the longest delay that a link can be given, in time units.
const DELAYS: std::ops::RangeInclusive<f64> = 0.001..=1e6;

const SIMULATOR: &str = "The simulator";

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct ScheduleArgs {
    /// What chooses the next message to arrive [default: unit]
    #[arg(long, value_name = "NAME", value_parser = schedule_parser(), ignore_case = true, help_heading = SIMULATOR)]
    schedule: Option<Schedule>,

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

fn schedule_parser() -> impl TypedValueParser<Value = Schedule> {
    let values =
        Schedule::NAMED.iter().map(|schedule| PossibleValue::new(schedule.name()).help(schedule.summary()));
    PossibleValuesParser::new(values).try_map(|name| name.parse::<Schedule>())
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
        let schedule = self.schedule.unwrap_or_default();
        ensure!(
            self.delay.is_empty() || schedule.has_delays(),
            "{} chooses an order and no delays, so it takes no --delay; unit, random, heavy-tail and slow-link do",
            schedule.name()
        );
        ensure!(
            !self.unordered || !matches!(schedule, Schedule::Unit | Schedule::SlowLink),
            "under {} all messages on a link take the same time, so none can overtake another. With --unordered, \
             choose a --schedule such as pct, or let `launcher explore --unordered` search",
            schedule.name()
        );
        let mut setup = Setup::default();
        setup.schedule = schedule;
        setup.seed = seed;
        setup.unordered = self.unordered;
        for words in &self.delay {
            let (link, units) = parse_delay(words, topology).with_context(|| format!("--delay {words:?}"))?;
            ensure!(
                setup.delays.iter().all(|given| given.0 != link),
                "--delay {words:?}: that link has a delay already"
            );
            setup.delays.push((link, units));
        }
        let register =
            |words: &String| parse_register(words, topology).with_context(|| format!("--register {words:?}"));
        Ok(Simulated { setup, registers: self.register.iter().map(register).collect::<Result<_>>()? })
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
    let graph = &topology.graph;
    let ends = [topology.find(a)?, topology.find(b)?];
    let [a, b] = ends.map(|end| graph.id(end));
    let port =
        graph.port_to(ends[0], ends[1]).with_context(|| format!("there is no link between {a} and {b}"))?;
    let units = units.parse().ok().filter(|units| DELAYS.contains(units));
    let units = units
        .with_context(|| format!("a delay is from {} to {} time units", DELAYS.start(), DELAYS.end()))?;
    Ok((graph.link(ends[0], port), units))
}

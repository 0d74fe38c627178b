//! What algorithms cost in the simulator, for `compare` and `sweep`.

mod series;
pub(crate) mod sweep;

use anyhow::{Result, ensure};
use serde::{Serialize, Serializer};
pub(crate) use series::{Quantity, Series, exponent};
use spanlab_proto::{ALGORITHMS, Claim, Entry, Relation};

use crate::input::topology::Topology;
use crate::job::{OptionArgs, Prints, ProgramArgs, ScheduleArgs, algorithm_parser};
use crate::session::Session;
use crate::terminal::exit::ClusterFailed;
use crate::terminal::progress::Progress;
use crate::terminal::words::{count, next_of, printable};
use spanlab_study::job::{Algorithm, Job, Simulated, options};

/// Unless told otherwise, `compare` leaves out the self-stabilizing algorithms above this many nodes.
const COMPARED_STABILIZING_NODES: usize = 1024;

#[derive(clap::Args)]
pub(crate) struct CostArgs {
    /// The algorithms to measure
    #[arg(short, long, value_name = "NAME,...", value_delimiter = ',', ignore_case = true)]
    #[arg(value_parser = algorithm_parser(), hide_possible_values = true)]
    algorithm: Vec<&'static Entry>,

    /// Strip depths, of which bootstrap-bfs takes the first [default: from the counted V]
    #[arg(long, value_name = "D1,D2,...", value_delimiter = ',')]
    strips: Vec<u32>,

    #[command(flatten)]
    options: OptionArgs,

    /// Print the results as one JSON document
    #[arg(long)]
    pub(crate) json: bool,

    #[command(flatten)]
    pub(crate) schedule: ScheduleArgs,

    #[command(flatten)]
    program: ProgramArgs,
}

/// Writes an algorithm's name and its options, apart as in the JSON report.
fn name_and_options<S: Serializer>(entry: &Entry, to: S) -> Result<S::Ok, S::Error> {
    let options = options(entry);
    let fields = [("algorithm", entry.name()), ("options", &options)];
    to.collect_map(fields.into_iter().filter(|(_, value)| !value.is_empty()))
}

/// One verified run.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Measurement {
    #[serde(flatten, serialize_with = "name_and_options")]
    pub(crate) entry: &'static Entry,
    pub(crate) nodes: usize,
    pub(crate) links: usize,
    /// The nodes outside the root's component, which take no part.
    pub(crate) unreached: usize,
    pub(crate) messages: u64,
    pub(crate) message_bound: Option<Bound>,
    pub(crate) bytes: u64,
    pub(crate) time_units: f64,
    pub(crate) time_bound: Option<Bound>,
    /// Whether the tree was valid and every exact claim held.
    pub(crate) valid: bool,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Bound {
    pub(crate) formula: &'static str,
    pub(crate) value: u64,
    #[serde(skip)]
    pub(crate) relation: Relation,
}

/// The first claim that bounds this from above.
fn bound(claims: &[Claim], what: &str) -> Option<Bound> {
    let claim = claims.iter().find(|claim| claim.what == what && claim.relation != Relation::AtLeast)?;
    Some(Bound { formula: claim.formula, value: claim.expected, relation: claim.relation })
}

impl CostArgs {
    /// The algorithms that were named or else the usual ones, and then the user's program.
    pub(crate) fn algorithms(&self, usual: impl FnOnce() -> Vec<&'static Entry>) -> Result<Vec<Algorithm>> {
        let entries = if self.algorithm.is_empty() { usual() } else { self.algorithm.clone() };
        let built_in = entries.iter().map(|&entry| self.built_in(entry));
        let all = built_in.chain(self.program.load(Prints::Hidden).transpose()).collect::<Result<_>>()?;
        let given = self.options.get();
        let mut taken: Vec<_> = entries.iter().flat_map(|entry| entry.own_options(given).flags()).collect();
        taken.extend(entries.iter().any(|entry| entry.about().strip_levels > 0).then_some("--strips"));
        for flag in (!self.strips.is_empty()).then_some("--strips").into_iter().chain(given.flags()) {
            ensure!(
                taken.contains(&flag),
                "none of these algorithms takes {flag}; name one that does with -a"
            );
        }
        Ok(all)
    }

    /// An algorithm, with those of the strips and options that it takes.
    fn built_in(&self, entry: &'static Entry) -> Result<Algorithm> {
        let entry = entry.with_options(entry.own_options(self.options.get())).map_err(anyhow::Error::msg)?;
        let mut algorithm = Algorithm { max_messages: self.program.max_messages, ..Algorithm::of(entry) };
        algorithm.parameters.strips = self.strips.iter().take(entry.about().strip_levels).copied().collect();
        entry.check(&algorithm.parameters_for(1)).map_err(anyhow::Error::msg)?;
        Ok(algorithm)
    }

    /// Whether an algorithm that was named reads the links' directions. The others ignore them anyway.
    pub(crate) fn names_a_directed_one(&self) -> bool {
        self.algorithm.iter().any(|entry| Algorithm::of(entry).is_directed())
    }

    /// A simulated job for each algorithm that was named.
    pub(crate) fn jobs(&self, topology: &Topology, seed: u64) -> Result<Vec<Job>> {
        let simulated = Some(self.schedule.load(topology, seed)?);
        let job = |algorithm| Job { simulated: simulated.clone(), ..Job::new(topology.clone(), algorithm) };
        Ok(self.algorithms(Vec::new)?.iter().map(job).collect())
    }
}

pub(crate) fn measure(
    topology: &Topology,
    algorithm: &Algorithm,
    simulated: Simulated,
) -> Result<Measurement> {
    let entry = algorithm.entry;
    let graph = &topology.graph;
    algorithm.check_graph(graph)?;
    let job = Job { simulated: Some(simulated), ..Job::new(topology.clone(), algorithm) };
    let mut session = Session::simulate(&job, Vec::new())?;
    let nodes = graph.node_count();
    let links = graph.links().len();
    let unreached = match session.settle_quietly() {
        Ok(phase) => phase.unreached(),
        // The other rows are still worth having.
        Err(error) if error.is::<ClusterFailed>() => {
            say!("warning: {} failed on {}: {error}", entry.name(), printable(&topology.name));
            return Ok(Measurement {
                entry,
                nodes,
                links,
                unreached: 0,
                messages: 0,
                message_bound: None,
                bytes: 0,
                time_units: 0.0,
                time_bound: None,
                valid: false,
            });
        }
        Err(error) => return Err(error),
    };
    let outcome = session.finish();
    if let Some(violation) = outcome.last().verdict.violations.first() {
        say!("warning: {} failed on {}: {violation}", entry.name(), printable(&topology.name));
    }
    let gathered = &outcome.last().gathered;
    let claims = outcome.claims();
    Ok(Measurement {
        entry,
        nodes,
        links,
        unreached,
        messages: gathered.messages.total(),
        message_bound: bound(claims, Claim::MESSAGES),
        bytes: gathered.messages.bytes(),
        time_units: gathered.measures.map_or(0.0, |measures| measures.time_units),
        time_bound: bound(claims, Claim::TIME_UNITS),
        valid: outcome.passed(),
    })
}

/// Measures these algorithms on one graph or, if none is named, all that are quick enough.
pub(crate) fn compare(topology: &Topology, args: &CostArgs, seed: u64) -> Result<Vec<Measurement>> {
    let nodes = topology.graph.node_count();
    let simulated = args.schedule.load(topology, seed)?;
    let algorithms = args.algorithms(|| {
        let is_large = nodes > COMPARED_STABILIZING_NODES;
        if is_large {
            say!(
                "note: the self-stabilizing algorithms are slow on {}; name them with -a",
                count(nodes, "node")
            );
        }
        let fits = |entry: &&'static Entry| {
            let checked = Algorithm::of(entry).check_graph(&topology.graph);
            checked.map_err(|why| say!("note: {} is left out: {why}", entry.name())).is_ok()
        };
        ALGORITHMS.iter().filter(|entry| !(is_large && entry.model().has_registers())).filter(fits).collect()
    })?;
    let run = |(done, algorithm): (usize, &Algorithm)| {
        let _progress = Progress::doing(&format!(
            "{}, {}",
            next_of("run", done, algorithms.len()),
            algorithm.entry.name()
        ));
        measure(topology, algorithm, simulated.clone())
    };
    let runs = algorithms.iter().enumerate().map(run).collect::<Result<Vec<_>>>()?;
    if let Some(unreached @ 1..) = runs.iter().map(|run| run.unreached).max() {
        say!(
            "warning: the costs are for the root's component, which leaves out {}",
            count(unreached, "node")
        );
    }
    Ok(runs)
}

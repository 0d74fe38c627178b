//! Chooses among the readings of a file, or says why it cannot.

use std::collections::HashMap;

use spanlab_proto::{Direction, Graph, Id};

use crate::topology::Topology;
use crate::topology::builder::Builder;
use crate::topology::format::Format;
use crate::topology::problem::{Problem, Result, quoted};
use crate::words::count;

/// How much speaks for a reading, beyond that it accounts for every line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// Nothing, and damaged files fit too. It is taken only if the user asks for it.
    Weak,
    /// It is taken if nothing else fits, and gets a note if something likelier does.
    Unlikely,
    /// As much as for any table of links.
    Likely,
    /// The file states counts or lists nodes, and they agree with the rest.
    Counted,
    /// The file names its columns, or gives every link from both ends.
    Certain,
}

pub(super) type Outcome = std::result::Result<Fit, Misfit>;

pub(super) struct Fit {
    pub(super) builder: Builder,
    pub(super) format: Format,
    pub(super) evidence: Evidence,
    /// The line to show when this reading is in doubt.
    pub(super) at: usize,
    /// Whether the first line is counts or names, and no part of the body.
    pub(super) has_header: bool,
    pub(super) skips_title: bool,
}

/// Why a reader gave up, and how much spoke for it until then. A damaged matrix is thus refused as
/// one, and does not pass for a table of links.
pub(super) struct Misfit {
    pub(super) problem: Problem,
    pub(super) evidence: Evidence,
}

impl From<Problem> for Misfit {
    fn from(problem: Problem) -> Misfit {
        Misfit { problem, evidence: Evidence::Weak }
    }
}

impl Evidence {
    pub(super) fn despite(self, problem: Problem) -> Misfit {
        Misfit { problem, evidence: self }
    }

    /// A failed reading counts against a table of links only if more spoke for it than for any table.
    pub(super) fn if_strong(self) -> Evidence {
        if self > Evidence::Likely { self } else { Evidence::Weak }
    }
}

impl Fit {
    pub(super) fn new(builder: Builder, format: Format, evidence: Evidence, at: usize) -> Fit {
        Fit { builder, format, evidence, at, has_header: false, skips_title: false }
    }

    /// By a reader that takes the whole file.
    pub(super) fn read(format: Format, reader: impl FnOnce(&mut Builder) -> Result<Evidence>) -> Outcome {
        let mut builder = Builder::default();
        let evidence = reader(&mut builder)?;
        Ok(Fit::new(builder, format, evidence, 0))
    }
}

struct Candidate {
    topology: Topology,
    format: Format,
    evidence: Evidence,
    at: usize,
    has_header: bool,
}

/// Of readings that give the same graph with the same evidence, the first is taken. Another root or
/// order of ports is worth a note, but no refusal.
pub(super) fn choose(
    outcomes: Vec<Outcome>,
    keeps_directions: bool,
    text: &str,
    asked: Format,
) -> Result<Topology> {
    let (mut candidates, mut misfits) = sort_out(outcomes, keeps_directions);
    let needed =
        if matches!(asked, Format::Text | Format::Edges) { Evidence::Unlikely } else { Evidence::Weak };
    let against = misfits.iter().map(|misfit| misfit.evidence).max().unwrap_or(Evidence::Weak);
    let floor = if needed == Evidence::Weak { needed } else { needed.max(against) };
    if candidates.first().is_none_or(|best| best.evidence < floor) {
        // `max_by_key` takes the last of equals, and the earlier readers are the more usual.
        let likeliest = misfits.into_iter().rev().max_by_key(|misfit| misfit.evidence);
        let other = || Problem::expected(0, &asked.described(), text.lines().find(|line| !line.is_empty()));
        let problem = likeliest.map_or_else(other, |misfit| misfit.problem);
        let is_open = against < Evidence::Certain && !problem.offers_choice();
        candidates.retain(|candidate| is_open && candidate.format != Format::Edges);
        candidates.dedup_by_key(|candidate| candidate.format);
        let offers: Vec<String> = candidates.iter().map(|candidate| candidate.offer(true, false)).collect();
        return Err(match offers.is_empty() {
            true => problem,
            false => problem.with_hint(&format!("it can also be read as {}", offers.join(", or as "))),
        });
    }
    let mut best = candidates.remove(0);
    let is_equal = |other: &Candidate| other.evidence == best.evidence || best.evidence == Evidence::Unlikely;
    candidates.retain(|other| is_equal(other) || other.evidence >= Evidence::Unlikely);
    candidates.retain(|other| !best.runs_as(other));
    let (equals, others): (Vec<_>, Vec<_>) =
        candidates.iter().partition(|other| is_equal(other) && !best.has_graph_of(other));
    if !equals.is_empty() {
        let rivals = [vec![&best], equals].concat();
        let mut offers: Vec<String> = rivals.iter().map(|rival| rival.offer_among(&rivals)).collect();
        offers.dedup();
        return Err(Problem::at(best.at, format!("this can be read as {}", offers.join(", or as "))));
    }
    // Only counts and near misses are doubtful enough to trouble the user with.
    let doubts = others.iter().filter(|other| match best.evidence {
        Evidence::Certain => false,
        Evidence::Counted => best.has_header && other.format == Format::Edges && !other.has_header,
        _ => true,
    });
    let doubts = doubts.map(|other| best.note_on(other));
    let mut notes: Vec<String> = doubts.take(1).collect();
    if best.evidence == Evidence::Likely && best.format == Format::Edges && !best.has_header {
        misfits.retain(|misfit| misfit.evidence == Evidence::Unlikely);
        let doubt =
            |misfit: &Misfit| format!("took the first row as a link; if it is counts, {}", misfit.problem);
        notes.extend(misfits.first().map(doubt));
    }
    best.topology.notes.extend(notes);
    Ok(best.topology)
}

/// The readings that give a graph, the best first, and the reasons of those that do not.
fn sort_out(outcomes: Vec<Outcome>, keeps_directions: bool) -> (Vec<Candidate>, Vec<Misfit>) {
    let untitled = outcomes.iter().flatten().filter(|fit| !fit.skips_title).map(|fit| fit.evidence).max();
    let mut candidates = Vec::new();
    let mut misfits = Vec::new();
    for outcome in outcomes {
        match outcome {
            // A line is skipped only if that explains the rest better.
            Ok(fit) if fit.skips_title && Some(fit.evidence) <= untitled.max(Some(Evidence::Weak)) => {}
            Ok(Fit { builder, format, evidence, at, has_header, .. }) => {
                match builder.finish(format.name(), keeps_directions) {
                    Ok(topology) => candidates.push(Candidate { topology, format, evidence, at, has_header }),
                    Err(problem) => misfits.push(problem.into()),
                }
            }
            Err(misfit) => misfits.push(misfit),
        }
    }
    candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.evidence));
    (candidates, misfits)
}

impl Candidate {
    fn root(&self) -> &Id {
        self.topology.graph.id(self.topology.root)
    }

    fn has_graph_of(&self, other: &Candidate) -> bool {
        is_same_graph(&self.topology.graph, &other.topology.graph)
    }

    /// Whether no algorithm could tell them apart.
    fn runs_as(&self, other: &Candidate) -> bool {
        let ours = &self.topology.graph;
        let theirs = &other.topology.graph;
        self.root() == other.root()
            && (ours == theirs || self.has_graph_of(other) && ports(ours) == ports(theirs))
    }

    fn note_on(&self, other: &Candidate) -> String {
        let change = match () {
            () if !self.has_graph_of(other) => String::new(),
            () if self.root() == other.root() => ", with other ports,".into(),
            () => format!(", with the root {},", quoted(other.root().as_str())),
        };
        format!("it can also be read{change} as {}", other.offer_among(&[self, other]))
    }

    /// With the options that tell this reading from the others.
    fn offer_among(&self, rivals: &[&Candidate]) -> String {
        let by_format = rivals.iter().any(|rival| rival.format != self.format);
        let by_header =
            rivals.iter().any(|rival| rival.format == self.format && rival.has_header != self.has_header);
        self.offer(by_format, by_header)
    }

    fn offer(&self, by_format: bool, by_header: bool) -> String {
        let graph = &self.topology.graph;
        let nodes = count(graph.node_count(), "node");
        let links = count(graph.links().len(), "link");
        let format = by_format.then(|| format!("--format {}", self.format.flag()));
        let header = by_header.then(|| format!("--header {}", if self.has_header { "yes" } else { "no" }));
        let options = match [format, header].into_iter().flatten().collect::<Vec<_>>().join(" ") {
            none if none.is_empty() => "write `nodes:`, `links:` or `root:` before each count".to_owned(),
            options => format!("pass {options}"),
        };
        let below = if by_header && self.has_header { " below a header" } else { "" };
        format!("{}{below} with {nodes} and {links} [{options}]", self.format.described())
    }
}

/// Each node's neighbors, in its own order.
fn ports(graph: &Graph) -> HashMap<&Id, Vec<(&Id, Direction)>> {
    let port = |node, port| (graph.id(graph.neighbor(node, port)), graph.direction(node, port));
    let of = |node| (graph.id(node), graph.ports(node).map(|each| port(node, each)).collect());
    (0..graph.node_count()).map(of).collect()
}

/// Whether they differ at most in order.
pub(in crate::topology) fn is_same_graph(one: &Graph, other: &Graph) -> bool {
    if one.node_count() != other.node_count() || one.links().len() != other.links().len() {
        return false;
    }
    let numbers: HashMap<_, u32> = one.ids().iter().zip(0..).collect();
    let links = |graph: &Graph| {
        let numbers: Vec<u32> =
            graph.ids().iter().map(|id| numbers.get(id).copied()).collect::<Option<_>>()?;
        let links = graph.links().iter().enumerate().map(|(link, ends)| {
            let [a, b] = ends.map(|end| numbers[end as usize]);
            (a.min(b), a.max(b), graph.weight(link).to_bits())
        });
        let mut links: Vec<_> = links.collect();
        links.sort_unstable();
        Some(links)
    };
    links(one) == links(other)
}

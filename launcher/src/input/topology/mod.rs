//! Where a graph comes from: a file in one of several formats, or a generator.
//!
//! A file is decoded by `text`, recognized by `format`, and parsed by one reader into a `Builder`,
//! which applies the rules that all formats share. Text without a mark of its own goes to `plain`.

mod arcs;
mod attributes;
mod builder;
mod containerlab;
mod dimacs;
mod dot;
mod entities;
mod foreign;
mod format;
mod generators;
mod gexf;
mod gml;
mod graph6;
mod graphml;
mod json;
mod layers;
mod limits;
mod lines;
mod lookup;
mod matrix_market;
mod mermaid;
mod metis;
mod native;
mod numbering;
mod pajek;
mod plain;
mod problem;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tgf;
pub(crate) mod write;
mod xml;

use std::path::Path;

use anyhow::{Context, bail};
use builder::Builder;
use clap::builder::BoolishValueParser;
use format::Format;
pub(crate) use generators::family;
pub(crate) use layers::layers;
use problem::Problem;
use spanlab_proto::Graph;

use crate::terminal::words::printable;

/// A graph, with what is known of it for display.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Topology {
    /// The file's name or the generator, for headings.
    pub(crate) name: String,
    /// How it was read, such as `GML` or `generator`.
    pub(crate) format: &'static str,
    pub(crate) graph: Graph,
    pub(crate) root: usize,
    /// By node, or empty if no node has one.
    pub(crate) labels: Vec<Option<String>>,
    /// By node, or empty if no node has one. x grows to the right and y upward.
    pub(crate) positions: Vec<Option<[f64; 2]>>,
    /// What the reader merged, dropped or assumed, for the user to hear once.
    pub(crate) notes: Vec<String>,
}

/// The command-line arguments that choose a topology.
#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct TopologyArgs {
    /// A file, `-` for standard input, or a generator: path:N, ring:N, star:N, complete:N, grid:RxC,
    /// torus:RxC, hypercube:D, tree:N, lollipop:N, ruler:N, random:N:M
    pub(crate) topology: String,

    /// The start node, by id or by label [default: the file's root, else its first node]
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    pub(crate) root: Option<String>,

    /// Seeds `random:N:M`, the simulator's delays and --chaos
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,

    #[command(flatten)]
    pub(crate) reading: Reading,
}

/// What the user may say about a file that cannot speak for itself.
#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct Reading {
    /// The file's format [default: by its ending, else by its content]
    #[arg(long, ignore_case = true, help_heading = READING)]
    format: Option<Format>,

    /// Whether the first row holds names or counts, and no links [default: by its content]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new())]
    #[arg(hide_possible_values = true, help_heading = READING)]
    header: Option<bool>,

    /// An edge list's columns, by name or by number from 1
    #[arg(long, value_name = "SOURCE,TARGET[,WEIGHT]", value_delimiter = ',', help_heading = READING)]
    columns: Option<Vec<String>>,

    /// Whether the ends of JSON links are ids, or indices into the nodes [default: by its content]
    #[arg(long, ignore_case = true, help_heading = READING)]
    ends: Option<json::Ends>,

    /// The id of the first node, where a file gives none [default: by its content, else 0]
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(..2), help_heading = READING)]
    first_id: Option<u8>,

    /// The numbers that stand for no link in a matrix [default: by its content]
    #[arg(long, value_name = "NUMBER,...", value_delimiter = ',', allow_hyphen_values = true, help_heading = READING)]
    no_link: Option<Vec<f64>>,

    #[arg(skip)]
    keeps_directions: bool,
}

const READING: &str = "Reading a file";

impl TopologyArgs {
    pub(crate) fn keeping_directions(&self, keeps_directions: bool) -> TopologyArgs {
        TopologyArgs { reading: Reading { keeps_directions, ..self.reading.clone() }, ..self.clone() }
    }

    pub(crate) fn load(&self) -> anyhow::Result<Topology> {
        let given = self.topology.as_str();
        let path = Path::new(given);
        let mut topology = if generators::named(given).is_some() && (given.contains(':') || !path.exists()) {
            generators::generate(given, self.seed)?
        } else if given != "-"
            && (given.contains(':') || !given.contains('.'))
            && !given.contains(['/', '\\'])
            && !path.exists()
        {
            bail!("{} is neither a file nor one of {}", printable(given), generators::USAGES.join(", "));
        } else {
            let file = name_of(given);
            self.reading.read(text::read(given, &file)?, &file)?
        };
        if let Some(root) = &self.root {
            topology.root = topology.find(root).context("--root")?;
        }
        Ok(topology)
    }
}

/// What to call a file in a message.
pub(crate) fn name_of(path: &str) -> String {
    if path == "-" { "standard input".into() } else { printable(path) }
}

/// Any text file, or standard input for `-`, decoded as a topology would be.
pub(crate) fn read_text(path: &str) -> anyhow::Result<String> {
    let file = name_of(path);
    text::decode(text::read(path, &file)?, &file, &mut Vec::new())
}

impl Reading {
    fn read(&self, bytes: Vec<u8>, file: &str) -> anyhow::Result<Topology> {
        let mut notes = Vec::new();
        let text = text::decode(bytes, file, &mut notes)?;
        let name = Path::new(file).file_name().unwrap_or_default().display().to_string();
        let lower = name.to_lowercase();
        let ending =
            lower.strip_suffix(".gz").unwrap_or(&lower).rsplit_once('.').map_or("", |(_, ending)| ending);
        let mut topology = self.parse(&text, ending).map_err(|problem| problem.report(file, &text))?;
        topology.notes.splice(..0, notes);
        Ok(Topology { name, ..topology })
    }

    fn parse(&self, text: &str, ending: &str) -> problem::Result<Topology> {
        if text.trim_start().is_empty() {
            return Err(Problem::whole("it is empty; expected a graph"));
        }
        let marked = Format::by_mark(text).filter(|_| self.columns.is_none());
        let apparent = marked.unwrap_or_else(|| Format::by_content(text));
        let format = self.format.unwrap_or(match Format::by_ending(ending) {
            None | Some(Format::Text) if marked.is_some() => apparent,
            // Lists of numbers may be a matrix, which `plain` weighs against links.
            Some(Format::Json) if format::is_bracketed(text) => Format::Text,
            named => named.unwrap_or(apparent),
        });
        self.check_options(format)?;
        if format.has_too_many_links(text) {
            return Err(Problem::whole(format!("more than {} links, which is the limit", limits::LINKS)));
        }
        let check_foreign = || foreign::check_text(if self.format.is_some() { "" } else { ending }, text);
        let read = match format.is_plain() {
            false => self.read_as(text, format),
            true if self.columns.is_some() => self.read_as(text, format),
            // Any text would split into links of some kind.
            true if !apparent.is_plain() => Err(Problem::whole(format!("expected {}", format.described()))),
            true => check_foreign().and_then(|()| self.read_as(text, format)),
        };
        read.map_err(|problem| match check_foreign() {
            Err(foreign)
                if marked.is_none()
                    && self.columns.is_none()
                    && (format != apparent || format == Format::Graphml) =>
            {
                foreign
            }
            Err(foreign) if format == Format::Toml && ending != "toml" => foreign,
            _ if format != apparent && !apparent.is_plain() => problem.with_hint(&format!(
                "it looks like {}: try --format {}",
                apparent.name(),
                apparent.flag()
            )),
            _ => problem,
        })
    }

    fn check_options(&self, format: Format) -> problem::Result<()> {
        let is_json = format == Format::Json;
        let misplaced = match () {
            () if !format.is_plain() && (self.header.is_some() || self.columns.is_some()) => {
                "--header and --columns are for edge lists and other plain text"
            }
            () if !format.is_plain() && !is_json && (self.first_id.is_some() || self.no_link.is_some()) => {
                "--first-id and --no-link are for matrices and other plain text"
            }
            () if !is_json && self.ends.is_some() => "--ends is for node-link JSON",
            () => return Ok(()),
        };
        Err(Problem::whole(format!("{misplaced}, not {}", format.name())))
    }

    fn read_as(&self, text: &str, format: Format) -> problem::Result<Topology> {
        let mut builder = Builder::default();
        match format {
            Format::Gml => gml::read(text, &mut builder),
            Format::Graphml => graphml::read(text, &mut builder),
            Format::Gexf => gexf::read(text, &mut builder),
            Format::Dot => dot::read(text, &mut builder),
            Format::Json => json::read(text, self, &mut builder),
            Format::Toml => native::read(text, &mut builder),
            Format::Mermaid => mermaid::read(text, &mut builder),
            Format::Tgf => tgf::read(text, &mut builder),
            Format::MatrixMarket => matrix_market::read(text, &mut builder),
            Format::Dimacs => dimacs::read(text, &mut builder),
            Format::Metis => metis::read(text, &mut builder),
            Format::Pajek => pajek::read(text, &mut builder),
            Format::Graph6 => graph6::read(text, &mut builder),
            Format::Containerlab => containerlab::read(text, &mut builder),
            plain => return plain::read(text, plain, self),
        }?;
        builder.finish(format.name(), self.keeps_directions)
    }
}

/// For the targets in `tests/fuzz`: the graph in a file of this name and content.
#[doc(hidden)]
pub fn fuzz_topology(file: &str, content: &[u8]) -> anyhow::Result<Graph> {
    Ok(Reading::default().read(content.to_vec(), file)?.graph)
}

impl Topology {
    /// A graph with no labels or positions.
    pub(crate) fn bare(name: String, format: &'static str, graph: Graph, root: usize) -> Topology {
        Topology { name, format, graph, root, labels: Vec::new(), positions: Vec::new(), notes: Vec::new() }
    }

    pub(crate) fn label(&self, node: usize) -> Option<&str> {
        self.labels.get(node)?.as_deref()
    }
}

//! Settles a file's format, from the user's options, its ending and its content, and calls the reader.

use std::path::Path;

use clap::builder::BoolishValueParser;

use super::builder::Builder;
use super::format::{self, Format};
use super::problem::{self, Problem};
use super::{
    Topology, containerlab, dimacs, dot, foreign, gexf, gml, graph6, graphml, json, limits, matrix_market,
    mermaid, metis, native, pajek, plain, text, tgf,
};

/// What the user may say about a file that cannot speak for itself.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Reading {
    /// The file's format [default: by its ending, else by its content]
    #[arg(long, ignore_case = true, help_heading = READING)]
    pub(super) format: Option<Format>,

    /// Whether the first row holds names or counts, and no links [default: by its content]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new())]
    #[arg(hide_possible_values = true, help_heading = READING)]
    pub(super) header: Option<bool>,

    /// An edge list's columns, by name or by number from 1
    #[arg(long, value_name = "SOURCE,TARGET[,WEIGHT]", value_delimiter = ',', help_heading = READING)]
    pub(super) columns: Option<Vec<String>>,

    /// Whether the ends of JSON links are ids, or indices into the nodes [default: by its content]
    #[arg(long, ignore_case = true, help_heading = READING)]
    pub(super) ends: Option<json::Ends>,

    /// The id of the first node, where a file gives none [default: by its content, else 0]
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(..2), help_heading = READING)]
    pub(super) first_id: Option<u8>,

    /// The numbers that stand for no link in a matrix [default: by its content]
    #[arg(long, value_name = "NUMBER,...", value_delimiter = ',', allow_hyphen_values = true, help_heading = READING)]
    pub(super) no_link: Option<Vec<f64>>,

    #[arg(skip)]
    pub(super) keeps_directions: bool,
}

const READING: &str = "Reading a file";

impl Reading {
    /// The same, but one that keeps or drops the directions of arcs.
    pub fn keeping_directions(&self, keeps_directions: bool) -> Reading {
        Reading { keeps_directions, ..self.clone() }
    }

    /// The topology in a file of this content. `file` gives its ending, and names it in messages.
    pub fn read(&self, bytes: Vec<u8>, file: &str) -> anyhow::Result<Topology> {
        let mut notes = Vec::new();
        let text = text::decode(bytes, file, text::FILE_BYTES, &mut notes)?;
        let name = Path::new(file).file_name().unwrap_or_default().display().to_string();
        let lower = name.to_lowercase();
        let ending =
            lower.strip_suffix(".gz").unwrap_or(&lower).rsplit_once('.').map_or("", |(_, ending)| ending);
        let mut topology = self.parse(&text, ending).map_err(|problem| problem.report(file, &text))?;
        topology.notes.splice(..0, notes);
        Ok(Topology { name, ..topology })
    }

    pub(super) fn parse(&self, text: &str, ending: &str) -> problem::Result<Topology> {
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

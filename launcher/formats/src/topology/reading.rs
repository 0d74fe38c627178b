//! Settles a file's format, from the user's options, its ending and its content, and calls the reader.

use std::path::Path;

use super::builder::Builder;
use super::format::{self, Format};
use super::options::Reading;
use super::problem::{self, Problem};
use super::{
    Topology, containerlab, dimacs, dot, foreign, gexf, gml, graph6, graphml, json, limits, matrix_market,
    mermaid, metis, native, pajek, plain, text, tgf,
};

impl Reading {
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
        let read = if !format.is_plain() || self.columns.is_some() {
            self.read_as(text, format)
        } else if apparent.is_plain() {
            check_foreign().and_then(|()| self.read_as(text, format))
        } else {
            // Any text would split into links of some kind.
            Err(Problem::whole(format!("expected {}", format.described())))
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
        let misplaced = if !format.is_plain() && (self.header.is_some() || self.columns.is_some()) {
            "--header and --columns are for edge lists and other plain text"
        } else if !format.is_plain() && !is_json && (self.first_id.is_some() || self.no_link.is_some()) {
            "--first-id and --no-link are for matrices and other plain text"
        } else if !is_json && self.ends.is_some() {
            "--ends is for node-link JSON"
        } else {
            return Ok(());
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

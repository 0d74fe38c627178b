//! Plain text, which has no mark to say what it is.
//!
//! A file is a `head` of counts, a list of `nodes`, and a body: rows of `links`, a `matrix` or
//! adjacency `lists`. Only the body is required. Every way of dividing the file is tried with every
//! reader. A reader must account for each line and agree with the head, and it says how much
//! [`Evidence`] speaks for it. `choice` then takes the best, or stops if there are two.

mod agreement;
mod choice;
mod head;
mod keywords;
mod links;
mod lists;
mod matrix;
mod nodes;

pub(super) use choice::is_same_graph;
use choice::{Evidence, Fit, Misfit, Outcome};
use head::{Head, Kind};
pub(super) use matrix::NODES as MATRIX_NODES;
use nodes::Nodes;

use super::builder::Builder;
use super::format::{Format, is_bracketed};
use super::lines::{Lines, words};
use super::problem::{Problem, Result, quoted};
use super::{Reading, Topology, json, metis, table, tgf};
use crate::words::count;

/// One way to divide a file.
struct Parts<'p, 'a> {
    head: &'p Head<'a>,
    nodes: &'p Nodes<'a>,
    /// A root that has a line of its own, above or below the body.
    root: Option<&'a str>,
    body: Lines<'a>,
    reading: &'p Reading,
    /// The layout that the user or the file's ending asks for, else [`Format::Text`].
    format: Format,
}

pub(super) fn read(text: &str, format: Format, reading: &Reading) -> Result<Topology> {
    let mut lines = if is_bracketed(text) { Lines::bracketed(text, text) } else { Lines::new(text) };
    if table::states_separator(text) {
        lines.next();
    }
    if reading.columns.is_some() {
        return choice::choose(vec![whole_table(text, reading)], reading.keeps_directions, text, format);
    }
    let heads = Head::all(&lines);
    let mut outcomes = Vec::new();
    let has_counts = reading.header.is_none() && heads.iter().any(|head| head.kind == Kind::Sure);
    if lines.is_bracketed && format == Format::Text {
        outcomes.push(Fit::read(Format::Json, |builder| {
            json::read(text, reading, builder).map(|()| Evidence::Likely)
        }));
    } else if !has_counts && !lines.is_bracketed && matches!(format, Format::Text | Format::Edges) {
        outcomes.push(whole_table(text, reading));
    }
    if format == Format::Text && reading.header.is_none() {
        outcomes.extend(tgf::resemblance(text).map(|resemblance| {
            let evidence = match resemblance {
                tgf::Resemblance::Faint => Evidence::Unlikely,
                tgf::Resemblance::Even => Evidence::Likely,
                tgf::Resemblance::Strong => Evidence::Certain,
            };
            Fit::read(Format::Tgf, |builder| tgf::read(text, builder).map(|()| evidence))
        }));
        if metis::has_shape(text) {
            outcomes.push(Fit::read(Format::Metis, |builder| {
                metis::read(text, builder).map(|()| Evidence::Certain)
            }));
        }
    }
    for head in heads.iter().filter(|head| reading.header != Some(false) || head.kind == Kind::Empty) {
        for nodes in Nodes::all(head).iter().filter(|nodes| head.kind != Kind::Settings || nodes.are_hosts) {
            for (root, body) in bodies(head, nodes) {
                outcomes.extend(Parts { head, nodes, root, body, reading, format }.outcomes());
            }
        }
    }
    let agrees = |fit: &Fit| reading.header.is_none_or(|header| header == fit.has_header);
    outcomes.retain(|outcome| outcome.as_ref().map_or(true, agrees));
    choice::choose(outcomes, reading.keeps_directions, text, format)
}

/// A matrix inside a JSON document, whose rows belong to the nodes that the builder has.
pub(super) fn read_matrix(text: &str, list: &str, reading: &Reading, builder: &mut Builder) -> Result<()> {
    let start = super::lines::offset(text, list);
    matrix::read_bare(&Lines::bracketed(text, &text[start..start + list.len()]), reading, builder)
}

/// The whole file as one table of links.
fn whole_table(text: &str, reading: &Reading) -> Outcome {
    let mut builder = Builder::default();
    let table =
        table::read(text, None, reading, &mut builder).map_err(|problem| {
            match table::names_its_ends(text) {
                true => Evidence::Certain.despite(problem),
                false => problem.into(),
            }
        })?;
    let evidence = if table.names_its_ends { Evidence::Certain } else { Evidence::Likely };
    let fit = Fit::new(builder, Format::Edges, evidence, Lines::new(text).here());
    Ok(Fit { has_header: reading.header.unwrap_or(table.has_header), ..fit })
}

/// What may be the body, with and without a line for the root at either end of it.
fn bodies<'a>(head: &Head<'a>, nodes: &Nodes<'a>) -> Vec<(Option<&'a str>, Lines<'a>)> {
    let mut bodies = vec![(None, nodes.below.clone())];
    if nodes.below.is_bracketed {
        return bodies;
    }
    let mut below = keywords::below_captions(&nodes.below);
    if !nodes.ids.is_empty()
        && let Some(root) = below.next().and_then(keywords::root)
    {
        bodies.push((Some(root), below));
    }
    if (head.kind != Kind::Empty || nodes.are_hosts)
        && let Some((last, above)) = nodes.below.split_last()
        && let Some(root) = keywords::root(last)
    {
        let without_caption = above.split_last().filter(|(line, _)| keywords::is_caption(line));
        bodies.push((Some(root), without_caption.map_or(above, |(_, above)| above)));
    }
    bodies
}

impl Parts<'_, '_> {
    fn outcomes(&self) -> Vec<Outcome> {
        let mut outcomes = Vec::new();
        if self.allows(Format::Edges) && !self.body.is_bracketed {
            outcomes.extend(links::read(self));
        }
        if self.allows(Format::Matrix) {
            outcomes.extend(matrix::read(self));
        }
        outcomes.extend(lists::read(self));
        outcomes.into_iter().map(|outcome| self.complete(outcome)).collect()
    }

    fn allows(&self, format: Format) -> bool {
        self.format == Format::Text || self.format == format
    }

    /// What holds whichever reader the body had.
    fn complete(&self, outcome: Outcome) -> Outcome {
        let mut fit = outcome.map_err(|misfit| match self.head.kind {
            // What was skipped may be a link, and nodes that no count confirms may be counts.
            Kind::Empty if self.head.title.is_some() => misfit.problem.into(),
            _ if self.nodes.are_hosts => {
                Misfit { evidence: misfit.evidence.max(Evidence::Counted), ..misfit }
            }
            Kind::Empty if !self.nodes.ids.is_empty() => misfit.problem.into(),
            _ => misfit,
        })?;
        if let Some(title) = self.head.title {
            if let Some(id) = words(title).find(|word| fit.builder.get(word).is_some()) {
                return Err(self.body.expected("a title that names no node", id).into());
            }
            let (rows, first) =
                (count(Lines::new(title).count(), "row"), title.lines().next().unwrap_or("").trim());
            fit.builder.notes.push(format!("skipped {rows} of title, beginning {}", quoted(first)));
            fit.skips_title = true;
        }
        fit.has_header |= self.head.kind != Kind::Empty;
        Ok(fit)
    }

    /// A builder that has the nodes which the file lists.
    fn builder(&self) -> Result<Builder> {
        let mut builder = Builder::default();
        self.nodes.declare(&mut builder)?;
        Ok(builder)
    }

    /// Where the file lists its nodes, no link may lead elsewhere.
    fn check_listed(&self, builder: &Builder) -> Result<()> {
        if self.nodes.ids.is_empty() { Ok(()) } else { builder.check_declared() }
    }

    /// A reading of this body, with a note that says what it took the file for.
    fn fit(&self, mut builder: Builder, format: Format, evidence: Evidence, stated: head::Stated) -> Fit {
        let mut above = stated.described();
        above.extend(self.nodes.described());
        let with = match &above[..] {
            [] => String::new(),
            [only] => format!(", with {only}"),
            [others @ .., last] => format!(", with {} and {last}", others.join(", ")),
        };
        builder.notes.insert(0, format!("read as {}{with}", format.described()));
        Fit::new(builder, format, evidence, self.head.at)
    }

    /// What would speak for rows of links here. A reading with the same evidence is their equal.
    fn evidence_of_links(&self) -> Evidence {
        if self.head.kind == Kind::Empty { Evidence::Likely } else { Evidence::Counted }
    }

    fn problem(&self, message: impl Into<String>) -> Problem {
        Problem::at(self.body.here(), message)
    }
}

//! A file divided into its head, its list of nodes and its body, as each reader of a body gets it.

use super::choice::{Evidence, Fit, Misfit, Outcome};
use super::head::{Head, Kind};
use super::nodes::Nodes;
use super::stated::Stated;
use crate::topology::Reading;
use crate::topology::builder::Builder;
use crate::topology::format::Format;
use crate::topology::lines::{Lines, words};
use crate::topology::problem::{Problem, Result, quoted};
use crate::words::count;

/// One way to divide a file.
pub(super) struct Parts<'p, 'a> {
    pub(super) head: &'p Head<'a>,
    pub(super) nodes: &'p Nodes<'a>,
    /// A root that has a line of its own, above or below the body.
    pub(super) root: Option<&'a str>,
    pub(super) body: Lines<'a>,
    pub(super) reading: &'p Reading,
    /// The layout that the user or the file's ending asks for, else [`Format::Text`].
    pub(super) format: Format,
}

impl Parts<'_, '_> {
    pub(super) fn allows(&self, format: Format) -> bool {
        self.format == Format::Text || self.format == format
    }

    /// What holds whichever reader the body had.
    pub(super) fn complete(&self, outcome: Outcome) -> Outcome {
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
            let rows = count(Lines::new(title).count(), "row");
            let first = title.lines().next().unwrap_or("").trim();
            fit.builder.notes.push(format!("skipped {rows} of title, beginning {}", quoted(first)));
            fit.skips_title = true;
        }
        fit.has_header |= self.head.kind != Kind::Empty;
        Ok(fit)
    }

    /// A builder that has the nodes which the file lists.
    pub(super) fn builder(&self) -> Result<Builder> {
        let mut builder = Builder::default();
        self.nodes.declare(&mut builder)?;
        Ok(builder)
    }

    /// Where the file lists its nodes, no link may lead elsewhere.
    pub(super) fn check_listed(&self, builder: &Builder) -> Result<()> {
        if self.nodes.ids.is_empty() { Ok(()) } else { builder.check_declared() }
    }

    /// A reading of this body, with a note that says what it took the file for.
    pub(super) fn fit(
        &self,
        mut builder: Builder,
        format: Format,
        evidence: Evidence,
        stated: Stated,
    ) -> Fit {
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
    pub(super) fn evidence_of_links(&self) -> Evidence {
        if self.head.kind == Kind::Empty { Evidence::Likely } else { Evidence::Counted }
    }

    pub(super) fn problem(&self, message: impl Into<String>) -> Problem {
        Problem::at(self.body.here(), message)
    }
}

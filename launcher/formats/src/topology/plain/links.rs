//! Rows of links below counts or a list of nodes. The hard case is a first row such as `5 6`, which
//! is a link in one file and the counts in another.

use super::choice::{Evidence, Outcome};
use super::head::Kind;
use super::keywords;
use super::parts::Parts;
use super::stated::Stated;
use crate::topology::attributes::number;
use crate::topology::builder::Builder;
use crate::topology::format::Format;
use crate::topology::lines::{Lines, SAMPLE_ROWS, whole_number, words};
use crate::topology::problem::Problem;
use crate::topology::table;

pub(super) fn read(parts: &Parts) -> Option<Outcome> {
    let Parts { head, nodes, .. } = parts;
    let body = keywords::below_captions(&parts.body);
    let first = body.peek().unwrap_or("");
    let is_like = |line: &str| shape(line) == shape(first);
    let may_be_link = head.kind == Kind::Row && nodes.ids.is_empty() && is_like(head.line);
    let is_table = head.kind == Kind::Empty && nodes.ids.is_empty();
    let ends_in_number = |line: &str| words(line).last().and_then(number).is_some();
    let takes_a_link = nodes.share_a_row
        && nodes.ids.len() == words(first).count()
        && ends_in_number(first) == nodes.ids.last().is_some_and(|id| ends_in_number(id));
    // A lone id below the links may be all that is left of one more.
    let is_cut = parts.root.is_some_and(|root| {
        let is_last = body.at(root) > body.here();
        let is_bare = || body.text[..body.at(root)].trim_end_matches([' ', '\t']).ends_with('\n');
        is_last && is_bare() && !nodes.are_hosts && head.meanings[0].links.is_none()
    });
    let has_neighbors = nodes.are_hosts && nodes.details.iter().any(|rest| words(rest).next().is_some());
    let is_hopeless = || may_be_link && body.is_long() && !may_be_counts(parts, &body);
    (!is_table && !takes_a_link && !is_cut && !has_neighbors && !is_hopeless())
        .then(|| rows_of_links(parts, &body, may_be_link))
}

fn shape(line: &str) -> (usize, [bool; 4]) {
    (words(line).count(), [',', ';', '(', '|'].map(|mark| line.contains(mark)))
}

/// Spares a long edge list a second reading.
fn may_be_counts(parts: &Parts, body: &Lines) -> bool {
    let nodes = parts.head.nodes().unwrap_or(0);
    let mut ids = body.clone().take(SAMPLE_ROWS).flat_map(|line| words(line).take(2));
    let is_numbered = ids.all(|id| whole_number(id).is_some_and(|id| id <= nodes));
    let mut counts = parts.meanings().filter_map(|stated| stated.links).filter(|&links| links >= SAMPLE_ROWS);
    parts.reading.header == Some(true)
        || counts.any(|links| {
            is_numbered && links > nodes || body.clone().take(links.saturating_add(1)).count() == links
        })
}

fn rows_of_links(parts: &Parts, body: &Lines, may_be_link: bool) -> Outcome {
    let Parts { head, nodes, .. } = parts;
    // Of heads that fail, the one that leaves only links below it explains the most.
    let begins_well = body.peek().is_none_or(|line| words(line).nth(1).is_some() || line.contains('-'));
    let claim = if head.kind == Kind::Sure && begins_well { Evidence::Unlikely } else { Evidence::Weak };
    let mut builder = parts.builder()?;
    let section = &body.text[..body.at(body.rest) + body.rest.len()];
    let table = table::read(section, Some(body.at(body.rest)), parts.reading, &mut builder);
    let rows = table.map_err(|problem| claim.despite(problem))?.rows;
    let may_be_ends = |id: &&str| id.contains(['-', '>', ':']) && !body.text[..body.at(id)].ends_with('"');
    let are_all_listed =
        !nodes.ids.is_empty() && !nodes.are_hosts && !nodes.share_a_row && !nodes.ids.iter().any(may_be_ends);
    let is_empty_on_purpose =
        head.kind == Kind::Sure && (head.meanings[0].links == Some(0) || are_all_listed);
    if rows == 0 && !is_empty_on_purpose {
        return Err(match nodes.are_hosts {
            true => Evidence::Certain
                .despite(Problem::at(head.at, "this is a table of hosts, with no links below it")),
            false => claim.despite(Problem::expected(body.text.len(), "links", None)),
        });
    }
    let listing = listing(parts, &builder).map_err(|problem| claim.despite(problem))?;
    let first_row = FirstRow::of(parts, &builder, rows, may_be_link);
    let stated = match parts.agree(&mut builder, [rows; 2], Format::Edges) {
        Ok(stated) => stated,
        Err(problem) if head.kind == Kind::Row => return Err(first_row.despite_mismatch().despite(problem)),
        Err(problem) => return Err(claim.despite(problem)),
    };
    let is_exact = builder.ids().len() == first_row.found;
    let is_wide = |line: &str| {
        words(line).count() >= first_row.nodes.max(4) && words(line).all(|word| number(word).is_some())
    };
    let evidence = match () {
        () if parts.reading.header == Some(true) => Evidence::Counted,
        () if may_be_link => first_row.as_counts(stated, is_exact),
        () if head.kind == Kind::Empty => listing,
        () if stated.links.is_some() => Evidence::Counted,
        // More likely a matrix that has lost a row, or its line ends.
        () if parts.format == Format::Text
            && ((4..first_row.nodes).contains(&rows) || !is_exact)
            && body.clone().all(is_wide) =>
        {
            Evidence::Weak
        }
        () if is_exact => Evidence::Counted,
        () => Evidence::Unlikely,
    };
    Ok(parts.fit(builder, Format::Edges, evidence, stated))
}

/// How much a list of nodes shows when no count confirms it.
fn listing(parts: &Parts, builder: &Builder) -> Result<Evidence, Problem> {
    let ids = &parts.nodes.ids;
    let is_linked = |nodes: usize| builder.links().as_flattened().iter().any(|&end| (end as usize) < nodes);
    let are_names = ids.iter().all(|id| number(id).is_none());
    // Names need not all be listed. Numbers must, or they may be counts.
    if !are_names || parts.nodes.share_a_row || parts.nodes.are_hosts || parts.head.kind != Kind::Empty {
        parts.check_listed(builder)?;
    }
    Ok(match () {
        // A title, or the first of some adjacency lists.
        () if !is_linked(if parts.nodes.share_a_row { 1 } else { ids.len() }) => Evidence::Weak,
        () if are_names || parts.nodes.are_hosts || parts.nodes.share_a_row => Evidence::Counted,
        () => Evidence::Likely,
    })
}

/// How a head of one line compares with the links below it.
struct FirstRow {
    may_be_link: bool,
    values: usize,
    /// Its first two values.
    nodes: usize,
    second: usize,
    /// Whether each of the two is an id below.
    is_id: [bool; 2],
    /// Whether a link below joins the two.
    is_repeated: bool,
    rows: usize,
    found: usize,
    /// Whether the ids below are all in `0..nodes`, or all in `1..=nodes`.
    are_numbered: bool,
    are_names: bool,
    /// How many ids are first mentioned in the order 0, 1, 2 or 1, 2, 3.
    in_order: usize,
    /// Whether its third value is the weight of every link below.
    weighs_the_same: bool,
}

impl FirstRow {
    fn of(parts: &Parts, builder: &Builder, rows: usize, may_be_link: bool) -> FirstRow {
        let values: Vec<&str> = words(parts.head.line).take(4).collect();
        let nodes = parts.head.nodes().unwrap_or(0);
        let first_id = parts.first_id(builder, nodes);
        let ids = builder.ids().iter().map(|id| whole_number(id.as_str()));
        let ends = [0, 1].map(|index| values.get(index).and_then(|id| builder.get(id)));
        FirstRow {
            may_be_link,
            values: values.len(),
            nodes,
            second: values.get(1).and_then(|value| whole_number(value)).unwrap_or(0),
            is_id: ends.map(|end| end.is_some()),
            is_repeated: builder
                .links()
                .iter()
                .any(|&[a, b]| [[a, b], [b, a]].iter().any(|link| link.map(Some) == ends)),
            rows,
            found: builder.ids().len(),
            are_numbered: first_id.is_some(),
            weighs_the_same: parts.body.clone().all(|line| words(line).nth(2) == values.get(2).copied()),
            are_names: ids.clone().all(|id| id.is_none()),
            in_order: ids.zip(first_id.unwrap_or(0)..).take_while(|&(id, next)| id == Some(next)).count(),
        }
    }

    /// For a row that could be a link, and that as counts agrees with the rest.
    fn as_counts(&self, stated: Stated, is_exact: bool) -> Evidence {
        let is_apart = self.is_id == [false; 2];
        let Some(links) = stated.links else {
            // Nodes and root: a file that numbers its nodes in order would not begin with its last.
            let is_ordered = self.in_order == self.nodes && self.nodes > 3 && !self.is_id[0];
            return match () {
                () if !is_exact || self.nodes < 3 => Evidence::Weak,
                () if is_ordered || self.are_names && self.nodes > 3 => Evidence::Counted,
                () => Evidence::Unlikely,
            };
        };
        // As a link it would be a self-loop, or lead to a number above those of all nodes.
        let is_odd = self.second == self.nodes || links >= self.nodes;
        match () {
            // Both counts are right, and as a link the row would add nothing.
            () if is_exact && links == self.second && self.is_repeated => Evidence::Counted,
            () if links < 2 && !self.are_names => Evidence::Weak,
            () if links != self.second && self.nodes != self.second => Evidence::Unlikely,
            () if is_exact && (is_apart || is_odd) => Evidence::Counted,
            () if !self.are_numbered => Evidence::Unlikely,
            () if is_odd && (self.values == 2 || self.second == self.nodes) => Evidence::Counted,
            () if self.values == 2 || is_exact && !self.weighs_the_same => Evidence::Likely,
            () => Evidence::Unlikely,
        }
    }

    /// For a row that disagrees with the rest: whether it is counts all the same, above a cut file.
    fn despite_mismatch(&self) -> Evidence {
        let is_possible = self.second <= self.nodes.saturating_mul(self.nodes) / 2;
        let is_full = self.found == self.nodes && self.second > self.rows && is_possible;
        match () {
            () if self.values == 1 || self.rows < 2 || self.found > self.nodes => Evidence::Weak,
            () if self.are_names => Evidence::Counted,
            () if !self.may_be_link && (self.are_numbered || self.found == self.nodes) => Evidence::Counted,
            () if is_full && self.are_numbered && self.second > self.nodes + 1 => Evidence::Counted,
            () if is_full || self.is_id == [false; 2] && self.second > self.rows && is_possible => {
                Evidence::Unlikely
            }
            () => Evidence::Weak,
        }
    }
}

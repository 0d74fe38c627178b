//! Adjacency lists: a row for each node, with its neighbors and perhaps their weights. A row begins
//! with its node's id, or else the rows come in the order of the nodes.

mod rows;

use rows::{Mark, Rows};

use super::choice::{Evidence, Outcome};
use super::head::Kind;
use super::parts::Parts;
use crate::topology::arcs::{Arcs, Pairing};
use crate::topology::attributes::number;
use crate::topology::builder::Builder;
use crate::topology::format::Format;
use crate::topology::lines::{SAMPLE_ROWS, whole_number};
use crate::topology::problem::{Problem, Result};

/// What the words after a row's id are.
#[derive(Clone, Copy)]
struct Style {
    /// Whether the first is the number of neighbors.
    has_degree: bool,
    /// Whether a weight follows each neighbor.
    has_weights: bool,
}

pub(super) fn read(parts: &Parts) -> Vec<Outcome> {
    let mut outcomes = Vec::new();
    for rows in [Rows::beside_hosts(parts), Rows::with_ids(parts), Rows::without_ids(parts)].iter().flatten()
    {
        for (has_degree, has_weights) in [(false, false), (false, true), (true, false), (true, true)] {
            let format = match rows.ids.is_empty() {
                true => Format::Neighbors,
                false if has_weights && !rows.shows_weights => Format::WeightedLists,
                false => Format::Lists,
            };
            let is_allowed = parts.allows(format) || parts.format == Format::WeightedLists && has_weights;
            if is_allowed && (has_weights || !rows.shows_weights) {
                outcomes.push(fit(parts, rows, Style { has_degree, has_weights }, format));
            }
            // Reading long lists in every style takes time, and two styles are seldom both certain.
            if rows.lists.len() > SAMPLE_ROWS
                && outcomes.iter().flatten().any(|fit| fit.evidence == Evidence::Certain)
            {
                return outcomes;
            }
        }
    }
    outcomes
}

fn fit(parts: &Parts, rows: &Rows, style: Style, format: Format) -> Outcome {
    let is_usual = !style.has_degree && style.has_weights == rows.shows_weights;
    let mut builder = parts.builder()?;
    let owners = owners(parts, rows, style, &mut builder)?;
    let listed = builder.ids().len();
    let found = read_arcs(parts, rows, style, &owners, &mut builder)?;
    let is_closed = builder.ids().len() == listed;
    let evidence = evidence(parts, rows, style, &found, is_closed);
    if found.pairing.unpaired.is_some() && !is_usual && (style.has_degree || rows.ids.is_empty()) {
        return Err(parts.problem("expected each link in the rows of both its ends").into());
    }
    let is_worth_offering =
        rows.mark != Mark::None || found.leads_on && rows.width.is_none_or(|width| width > 3);
    if evidence == Evidence::Weak && parts.format == Format::Text && !is_worth_offering {
        return Err(parts.problem("expected a row of neighbors for each node").into());
    }
    let claim = |problem| evidence.if_strong().despite(problem);
    parts.check_listed(&builder).map_err(claim)?;
    let stated =
        parts.agree(&mut builder, [found.pairing.links, found.pairing.arcs], format).map_err(claim)?;
    Ok(parts.fit(builder, format, evidence, stated))
}

/// The node of each row.
fn owners(parts: &Parts, rows: &Rows, style: Style, builder: &mut Builder) -> Result<Vec<u32>> {
    let at = parts.body.here();
    let count = rows.lists.len();
    if rows.ids.is_empty() {
        if builder.ids().is_empty() {
            let step = 1 + usize::from(style.has_weights);
            let names = |id: &str| {
                let neighbors = |list: &&str| {
                    rows.words(list).skip(usize::from(style.has_degree)).step_by(step).any(|word| word == id)
                };
                rows.lists.iter().any(neighbors)
            };
            let first = parts.reading.first_id.map_or_else(|| usize::from(!names("0")), usize::from);
            builder.number_nodes(first, count, at)?;
        }
        return match builder.ids().len() {
            nodes if nodes == count => Ok((0..count as u32).collect()),
            nodes => Err(Problem::at(at, format!("expected a row for each of {nodes} nodes, found {count}"))),
        };
    }
    rows.ids.iter().map(|id| builder.mention(id, parts.body.at(id))).collect()
}

#[derive(Default)]
struct Found {
    pairing: Pairing,
    most_neighbors: usize,
    /// Whether some neighbor has a row of its own.
    leads_on: bool,
    /// Whether some weight could not be the id of a node.
    has_odd_weight: bool,
}

fn read_arcs(
    parts: &Parts,
    rows: &Rows,
    style: Style,
    owners: &[u32],
    builder: &mut Builder,
) -> Result<Found> {
    let mut arcs = Arcs::default();
    let mut found = Found::default();
    let listed = builder.ids().len();
    let mut has_row = vec![false; listed];
    let mut is_repeated = false;
    for (list, &owner) in rows.lists.iter().zip(owners) {
        let at = parts.body.at(list);
        let mut words = rows.words(list).peekable();
        let degree = if style.has_degree { words.next().and_then(whole_number) } else { None };
        let mut neighbors = 0;
        while let Some(id) = words.next() {
            if builder.get(id).is_none() {
                if rows.is_end_mark(id) && words.peek().is_none() {
                    break;
                } else if rows.ids.is_empty() {
                    return Err(parts.body.expected("the id of a node as a neighbor", id));
                }
            }
            let mut weight = None;
            if style.has_weights {
                let word =
                    words.next().ok_or_else(|| Problem::at(at, "expected a weight after each neighbor"))?;
                weight = Some(
                    number(word)
                        .filter(|weight| weight.is_finite())
                        .ok_or_else(|| parts.body.expected("a weight", word))?,
                );
                found.has_odd_weight |= whole_number(word).is_none_or(|weight| weight > 2 * listed + 2);
            }
            let neighbor = builder.mention(id, at)?;
            found.leads_on |= (neighbor as usize) < listed;
            arcs.push([owner, neighbor], weight, at)?;
            neighbors += 1;
        }
        found.most_neighbors = found.most_neighbors.max(neighbors);
        is_repeated |= std::mem::replace(&mut has_row[owner as usize], true);
        if style.has_degree && degree != Some(neighbors) {
            return Err(Problem::at(at, "expected the number of neighbors first"));
        } else if is_repeated && found.most_neighbors > 1 {
            return Err(Problem::at(at, "expected one row for each node"));
        }
    }
    Ok(Found { pairing: arcs.add_to(builder)?, ..found })
}

/// Rows without a mark after their id are told from links, whole or damaged, by how they pair up.
fn evidence(parts: &Parts, rows: &Rows, style: Style, found: &Found, is_closed: bool) -> Evidence {
    let Pairing { links, mutual, loops, .. } = found.pairing;
    let count = rows.lists.len();
    let has_ids = !rows.ids.is_empty();
    let is_flat = style.has_weights && !rows.shows_weights;
    let is_marked = matches!(rows.mark, Mark::Colon | Mark::Heading);
    let may_be_links = !is_marked && rows.width.is_some_and(|width| width > 1);
    let is_narrow = may_be_links && rows.width < Some(4);
    if links > 0 && mutual == links && (loops == 0 || is_marked) {
        return match () {
            () if !may_be_links || parts.nodes.are_hosts && found.most_neighbors > 1 => Evidence::Certain,
            () if found.most_neighbors < 2 => Evidence::Weak,
            () if is_narrow && count < 4 && (!has_ids || style.has_degree) => Evidence::Weak,
            () if is_narrow && count < 4 => parts.evidence_of_links(),
            () if rows.width == Some(2) && parts.head.kind == Kind::Empty => Evidence::Likely,
            () => Evidence::Certain,
        };
    }
    let is_confirmed = found.leads_on || parts.head.nodes().is_some() || rows.mark == Mark::Heading;
    match rows.mark {
        _ if may_be_links
            && (rows.width > Some(2) || parts.head.kind != Kind::Empty)
            && count > 3
            && loops == 0
            && 3 * mutual >= 2 * links
            && found.most_neighbors > 1 =>
        {
            parts.evidence_of_links()
        }
        _ if !has_ids || !is_confirmed => Evidence::Weak,
        Mark::Colon | Mark::Heading if is_flat && (is_closed || found.has_odd_weight) => Evidence::Likely,
        _ if is_flat => Evidence::Weak,
        Mark::Colon | Mark::Heading if is_closed || rows.shows_weights => Evidence::Counted,
        Mark::Colon | Mark::Heading => Evidence::Likely,
        _ if rows.shows_weights && found.most_neighbors > 1 && (is_closed || !may_be_links) => {
            Evidence::Counted
        }
        Mark::TightColon if is_closed => Evidence::Counted,
        Mark::TightColon if !may_be_links => Evidence::Likely,
        Mark::Arrow if rows.has_commas && found.most_neighbors > 1 => Evidence::Likely,
        Mark::Arrow if is_closed && found.most_neighbors > 1 => Evidence::Unlikely,
        // As NetworkX writes them: each link once, and a row for every node.
        Mark::None if is_closed && !may_be_links && mutual + loops == 0 && found.most_neighbors > 1 => {
            Evidence::Likely
        }
        _ => Evidence::Weak,
    }
}

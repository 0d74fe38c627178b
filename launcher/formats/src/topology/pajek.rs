//! Pajek's networks: `*Vertices n`, their labels and places, then sections of links among 1 to n.

use super::arcs::Arcs;
use super::attributes::{Looks, Weight, YAxis, finite, number};
use super::builder::Builder;
use super::lines::{Lines, first_word, whole_number};
use super::problem::{Problem, Result};

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Vertices,
    Links,
    Lists,
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let mut lines = Lines::new(text);
    let mut top = lines.require("`*Vertices`")?;
    if first_word(top).0.eq_ignore_ascii_case("*network") {
        top = lines.require("`*Vertices`")?;
    }
    let (keyword, rest) = first_word(top);
    let nodes = whole_number(first_word(rest).0).filter(|_| keyword.eq_ignore_ascii_case("*vertices"));
    let nodes = nodes.ok_or_else(|| lines.expected("`*Vertices` and their number", top))?;
    let is_two_mode = whole_number(first_word(first_word(rest).1).0).is_some();
    builder.number_nodes(1, nodes, lines.at(top))?;
    let mut section = Section::Vertices;
    let mut has_links = false;
    while let Some(line) = lines.next() {
        let (at, (first, rest)) = (lines.at(line), first_word(line));
        if first.starts_with('*') {
            let keyword = first.to_lowercase();
            section = match &*keyword {
                "*edges" | "*arcs" => Section::Links,
                "*edgeslist" | "*arcslist" => Section::Lists,
                "*matrix" if !is_two_mode => matrix(&mut lines, builder).map(|()| Section::Links)?,
                _ => return Err(lines.expected("`*Edges`, `*Arcs` or their lists, of one network", line)),
            };
            builder.expect_arcs(keyword.starts_with("*arcs"));
            has_links = true;
            continue;
        }
        let node = builder.numbered(first, at)?;
        let mut words = rest.split_whitespace();
        match section {
            Section::Vertices => describe(node, rest, at, builder)?,
            Section::Links => {
                let other = builder.numbered(words.next().unwrap_or(""), at)?;
                // Drawing attributes, such as `c Blue`, may follow the weight or stand in its place.
                let weight = words.next().filter(|word| number(word).is_some());
                builder.link(
                    [node, other],
                    Weight::of(weight.map(|word| finite(word, at)).transpose()?),
                    at,
                )?;
            }
            Section::Lists => {
                for word in words {
                    builder.link([node, builder.numbered(word, at)?], Weight::default(), at)?;
                }
            }
        }
    }
    if has_links { Ok(()) } else { Err(Problem::expected(text.len(), "`*Edges` or `*Arcs`", None)) }
}

fn describe(node: u32, line: &str, at: usize, builder: &mut Builder) -> Result<()> {
    let ((label, rest), mut looks) = (first_word(line), Looks::default());
    looks.offer("label", label, YAxis::Down, at)?;
    let place: Vec<&str> = rest.split_whitespace().take(2).collect();
    // NetworkX puts every node that has no place at the origin.
    if place.iter().any(|value| number(value) != Some(0.0)) {
        for (axis, value) in ["x", "y"].into_iter().zip(place) {
            looks.offer(axis, value, YAxis::Down, at)?;
        }
    }
    builder.describe(node, looks);
    Ok(())
}

fn matrix(lines: &mut Lines, builder: &mut Builder) -> Result<()> {
    let nodes = builder.ids().len();
    let mut arcs = Arcs::default();
    for node in 0..nodes as u32 {
        let row = lines.require("a row of the matrix for each node")?;
        if row.split_whitespace().count() != nodes {
            return Err(lines.expected(&format!("a row of {nodes} numbers"), row));
        }
        for (other, word) in (0..).zip(row.split_whitespace()) {
            let weight = finite(word, lines.at(word))?;
            if weight != 0.0 {
                arcs.push([node, other], Some(weight), lines.at(word))?;
            }
        }
    }
    arcs.add_to(builder).map(drop)
}

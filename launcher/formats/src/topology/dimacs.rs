//! The graph files of the DIMACS challenges: `p edge n m`, then `e u v`, or `a u v w` for arcs.
//! The PACE challenges leave out the letter before a link.

use super::arcs::Arcs;
use super::attributes::finite;
use super::builder::Builder;
use super::lines::{Lines, whole_number};
use super::problem::{Problem, Result};

fn is_comment(line: &str) -> bool {
    line.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("c"))
}

/// The kind of problem, and the numbers of nodes and links.
fn problem_line(line: &str) -> Option<(&str, usize, usize)> {
    match line.split_whitespace().take(5).collect::<Vec<_>>()[..] {
        ["p" | "P", kind, nodes, links] => Some((kind, whole_number(nodes)?, whole_number(links)?)),
        _ => None,
    }
}

pub(super) fn is_marked(lines: &[&str]) -> bool {
    lines.iter().find(|line| !is_comment(line)).is_some_and(|line| problem_line(line).is_some())
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let lines = Lines::new(text);
    let mut rows = lines.clone().filter(|line| !is_comment(line));
    let top = rows.next().ok_or_else(|| Problem::expected(text.len(), "`p edge NODES LINKS`", None))?;
    let (kind, nodes, links) = problem_line(top)
        .filter(|(kind, ..)| !kind.ends_with("cnf"))
        .ok_or_else(|| lines.expected("a graph's problem line, such as `p edge NODES LINKS`", top))?;
    builder.number_nodes(1, nodes, lines.at(top))?;
    let mut arcs = Arcs::default();
    for row in rows {
        let at = lines.at(row);
        let words: Vec<&str> = row.split_whitespace().take(7).collect();
        let (a, b, weight) = match words[..] {
            ["e" | "a" | "E" | "A", a, b] => (a, b, None),
            // The last of a flow problem's numbers is the cost.
            ["e" | "a" | "E" | "A", a, b, weight] | ["a", a, b, _, _, weight] => {
                (a, b, Some(finite(weight, at)?))
            }
            ["n", source, "s"] if kind == "max" => {
                builder.root = builder.numbered(source, at)?;
                continue;
            }
            ["n" | "v", node, ..] => {
                builder.numbered(node, at)?;
                continue;
            }
            ["d" | "x", ..] => continue,
            [a, b] if whole_number(a).is_some() => (a, b, None),
            _ => return Err(lines.expected("a link such as `e 1 2` or `a 1 2 5`", row)),
        };
        builder.directed |= words[0].eq_ignore_ascii_case("a");
        arcs.push([builder.numbered(a, at)?, builder.numbered(b, at)?], weight, at)?;
    }
    let pairing = arcs.add_to(builder)?;
    // Only `a` makes an arc.
    builder.may_be_directed = false;
    // Published files count a link that they list both ways once, or twice.
    if links != pairing.arcs && (links != pairing.mutual || pairing.unpaired.is_some()) {
        return Err(Problem::miscounted(lines.at(top), links, pairing.arcs, "link"));
    }
    Ok(())
}

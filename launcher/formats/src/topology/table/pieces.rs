//! Splits a line at every kind of punctuation, as `(1,2) 5` and `a -> b: 5` need.

use super::arrows::{self, is_arrow};
use crate::topology::attributes::{is_any, is_number};
use crate::topology::lines::words;

/// As a separator, any punctuation.
pub(super) const PUNCTUATION: char = '\0';

/// The ends and what follows them, up to one piece too many.
pub(super) fn pieces(line: &str) -> Vec<&str> {
    let line = line.split(" #").next().unwrap_or(line);
    let is_padding = |word: &&str| is_arrow(word) || *word == ">";
    let arrow = arrows::split(line).filter(|[a, _, b]| words(a).count() == 1 && words(b).next().is_some());
    let [before, _, after] = arrow.unwrap_or([line, "", ""]);
    let mut pieces: Vec<&str> =
        words(before).chain(words(after)).filter(|word| !is_padding(word)).take(5).collect();
    if pieces.len() > 2
        && is_any(pieces[pieces.len() - 2], &["weight", "w", "cost"])
        && pieces.len() > 2 + usize::from(arrow.is_some() || !pieces[0].contains('-'))
    {
        pieces.remove(pieces.len() - 2);
    }
    let Some(&first) = pieces.first() else { return pieces };
    // In `leaf-1 spine-1` and `(leaf-1, 5)` a hyphen is part of a name.
    let lacks_an_end = (pieces.len() == 1 || pieces.len() == 2 && is_number(pieces[1]))
        && arrow.is_none()
        && !line.contains(">")
        && !(line.trim_start().starts_with('(') && line.trim_end().ends_with(')') && pieces.len() == 2);
    let ends = first.split_once('-').filter(|(_, b)| lacks_an_end && !b.contains('-'));
    if let Some((a, b)) = ends.filter(|(a, b)| !a.is_empty() && !b.is_empty()) {
        pieces.splice(..1, [a, b]);
    }
    pieces
}

//! Arrows and dashes between the ends of a link, with or without spaces around them.

use spanlab_proto::Direction;

use crate::topology::lines::is_punctuation;

/// Each comes before those that it begins with. A lone hyphen is none, since names have them.
const ARROWS: [&str; 16] =
    ["<-->", "<->", "<=>", "-->", "->", "==>", "=>", "<--", "<-", "---", "--", "→", "←", "↔", "–", "—"];

pub(super) fn is_arrow(cell: &str) -> bool {
    cell == "-" || ARROWS.contains(&cell)
}

/// What stands before the first arrow, that arrow, and what follows it.
pub(super) fn split(text: &str) -> Option<[&str; 3]> {
    text.match_indices(|c: char| !c.is_alphanumeric()).find_map(|(at, _)| {
        let (before, rest) = text.split_at(at);
        ARROWS.iter().find_map(|&arrow| Some([before, arrow, rest.strip_prefix(arrow)?]))
    })
}

/// The id, if any, and the arrow that begin a word of `a-> b`, `a ->b` or `a->b`. `rest` follows the word.
pub(super) fn touching<'a>(word: &'a str, column: usize, rest: &str) -> Option<[&'a str; 2]> {
    let [before, arrow, after] = split(word)?;
    let is_last = rest.trim_start().is_empty();
    let is_between_ends = match (column, before, after) {
        (1, "", _) => true,
        (1.., _, _) | (_, "", _) => false,
        // `<http://a/b->` is an IRI.
        (_, _, "") => !is_last && !before.starts_with('<'),
        // Rows such as `a--b` and `a->b:4` are for `punctuation` to weigh.
        _ => {
            is_last
                && arrow.contains(['<', '>', '→', '←', '↔'])
                && !before.contains(is_punctuation)
                && !after.contains(is_punctuation)
        }
    };
    is_between_ends.then_some([before, arrow])
}

/// What an arrow or a dash in this text says.
pub(super) fn direction(text: &str) -> Option<Direction> {
    let has = |heads: [&str; 3]| heads.iter().any(|head| text.contains(head));
    match (has(["<-", "<=", "←"]), has(["->", "=>", "→"])) {
        (false, true) => Some(Direction::Outward),
        (true, false) => Some(Direction::Inward),
        (true, true) => Some(Direction::Both),
        (false, false) => text.contains(['-', '–', '—', '↔']).then_some(Direction::Both),
    }
}

//! What the names in an edge list's header mean.

use super::rows::Row;
use crate::topology::attributes::WEIGHT_NAMES;
use crate::topology::problem::ECHO_CHARS;

/// The columns among which pairs of names such as `city1, city2` are looked for.
const PAIRED_COLUMNS: usize = 32;

const SOURCES: [&str; 4] = ["source", "src", "from", "origin"];
const TARGETS: [&str; 8] = ["target", "tgt", "trg", "dst", "dest", "destination", "to", "targets"];

/// The two ends in other languages. Only a whole pair counts, since `de` and `a` are ids too.
const FOREIGN_ENDS: [[&str; 2]; 22] = [
    ["origen", "destino"],
    ["origem", "destino"],
    ["desde", "hasta"],
    ["fuente", "destino"],
    ["de", "para"],
    ["origine", "destination"],
    ["origine", "destinazione"],
    ["source", "cible"],
    ["départ", "arrivée"],
    ["de", "vers"],
    ["partenza", "arrivo"],
    ["von", "nach"],
    ["quelle", "ziel"],
    ["start", "ziel"],
    ["van", "naar"],
    ["från", "till"],
    ["kaynak", "hedef"],
    ["откуда", "куда"],
    ["источник", "цель"],
    ["起点", "终点"],
    ["始点", "終点"],
    ["출발", "도착"],
];

/// `weight`, `cost` and `distance` in those languages.
const FOREIGN_WEIGHTS: [&str; 25] = [
    "peso",
    "coste",
    "costo",
    "custo",
    "distancia",
    "distância",
    "distanza",
    "poids",
    "coût",
    "gewicht",
    "kosten",
    "distanz",
    "entfernung",
    "afstand",
    "vikt",
    "ağırlık",
    "вес",
    "стоимость",
    "расстояние",
    "权重",
    "权值",
    "距离",
    "重み",
    "距離",
    "가중치",
];

/// Words that add nothing to `source` in `SourceNodeId`.
const FILLERS: [&str; 7] = ["", "id", "node", "nodeid", "name", "nodename", "vertex"];

/// What tells the two ends apart in `station1, station2` or `start_city, end_city`.
const MARKS: [[&str; 2]; 12] = [
    ["source", "target"],
    ["source", "destination"],
    ["origin", "destination"],
    ["src", "dst"],
    ["from", "to"],
    ["start", "end"],
    ["parent", "child"],
    ["tail", "head"],
    ["1", "2"],
    ["a", "b"],
    ["a", "z"],
    ["u", "v"],
];

/// Lower-case letters and digits only, without a unit in brackets.
pub(super) fn plain(name: &str) -> String {
    let name = name.split(['(', '[', '（']).next().unwrap_or("");
    name.chars().take(ECHO_CHARS).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn position(row: &Row, names: &[&str]) -> Option<usize> {
    let cells: Vec<String> = row.cells.iter().map(|cell| plain(cell)).collect();
    cells.iter().find(|cell| cell.len() > 1 && names.iter().any(|name| cell.contains(name)))?;
    FILLERS.iter().find_map(|&filler| {
        let is = |cell: &str, name| {
            cell.strip_prefix(name) == Some(filler) || cell.strip_suffix(name) == Some(filler)
        };
        names.iter().find_map(|&name| cells.iter().position(|cell| is(cell, name)))
    })
}

/// The columns called source and target, or the like. Such a row is surely a header.
pub(super) fn plain_ends(row: &Row) -> Option<[usize; 2]> {
    row.cells.iter().filter(|cell| cell.len() > 1 && cell.contains(char::is_alphabetic)).nth(1)?;
    let pair = |sources: &[&str], targets: &[&str]| Some([position(row, sources)?, position(row, targets)?]);
    pair(&SOURCES, &TARGETS).or_else(|| {
        let cells: Vec<String> = row.cells.iter().take(PAIRED_COLUMNS).map(|cell| plain(cell)).collect();
        let column = |name: &str| cells.iter().position(|cell| cell == name);
        FOREIGN_ENDS.iter().find_map(|[source, target]| Some([column(source)?, column(target)?]))
    })
}

pub(super) fn names_an_end(row: &Row) -> bool {
    position(row, &SOURCES).or(position(row, &TARGETS)).is_some()
}

/// Pairs of columns whose names differ only by a mark, with the rest of the name. `r1, r2` is such
/// a pair too, so it takes more to show that the row is a header.
pub(super) fn marked_ends(row: &Row) -> Vec<([usize; 2], String)> {
    let cells: Vec<String> = row.cells.iter().take(PAIRED_COLUMNS).map(|cell| plain(cell)).collect();
    let mut pairs = Vec::new();
    for (source, cell) in cells.iter().enumerate() {
        let found = MARKS.iter().find_map(|[first, second]| {
            let suffixed = cell.strip_suffix(first).map(|stem| (stem, format!("{stem}{second}")));
            let prefixed = cell.strip_prefix(first).map(|stem| (stem, format!("{second}{stem}")));
            [suffixed, prefixed].into_iter().flatten().find_map(|(stem, other)| {
                Some(([source, cells.iter().position(|cell| *cell == other)?], stem.to_owned()))
            })
        });
        pairs.extend(found);
    }
    pairs
}

/// The best column for weights, and its name among [`WEIGHT_NAMES`].
pub(super) fn weight(row: &Row, ends: [usize; 2]) -> Option<(usize, &'static str)> {
    WEIGHT_NAMES.iter().filter(|&&name| name != "label").find_map(|&name| {
        let is_named = |cell: &str| {
            let cell = plain(cell);
            let cell = ["edge", "link"].iter().find_map(|word| cell.strip_prefix(word)).unwrap_or(&cell);
            cell.strip_suffix('s').unwrap_or(cell) == name
                || name == "weight" && (cell == "w" || FOREIGN_WEIGHTS.contains(&cell))
        };
        Some((
            (0..row.cells.len()).find(|column| !ends.contains(column) && is_named(row.cell(*column)))?,
            name,
        ))
    })
}

/// Whether a column of this name identifies or describes its row, and so is no end of a link.
pub(super) fn is_no_end(name: &str) -> bool {
    const NAMES: [&str; 17] = [
        "id",
        "index",
        "no",
        "row",
        "edge",
        "edgeid",
        "link",
        "linkid",
        "label",
        "type",
        "date",
        "time",
        "lat",
        "latitude",
        "lon",
        "longitude",
        "weight",
    ];
    NAMES.contains(&&*plain(name))
}

pub(super) fn is_list_of_neighbors(name: &str) -> bool {
    ["neighbors", "neighbours", "adjacency", "adjacencylist"].contains(&&*plain(name))
}

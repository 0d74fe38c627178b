//! Formats that we do not read. Each is refused by name, so that none passes for an edge list.

use super::attributes::is_any;
use super::lines::opening_lines;
use super::problem::{Problem, Result};

const CONVERT: &str = "convert it to GML, GraphML, DOT, node-link JSON or an edge list";
const UNPACK: &str = "unpack it first, or pipe it in and give `-` as the topology";
const SAVE: &str = "save the sheet of links as CSV";

pub(super) fn refusal(what: &str) -> Problem {
    with_advice(what, CONVERT)
}

fn with_advice(what: &str, advice: &str) -> Problem {
    Problem::whole(format!("this looks like {what}, which spanlab does not read; {advice}"))
}

/// Binary formats, by their first bytes.
pub(super) fn check_signature(bytes: &[u8]) -> Result<()> {
    let (what, advice) = match bytes {
        [0x1f, 0x8b, ..] => ("gzip data within gzip data", UNPACK),
        _ if bytes.get(257..262) == Some(b"ustar") && bytes.contains(&0) => {
            ("a tar archive", "take the graph's file out of it first")
        }
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => ("bzip2 data", UNPACK),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => ("xz data", UNPACK),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => ("zstd data", UNPACK),
        [b'P', b'K', 3, 4, ..] => (
            "a zip archive or an xlsx or ods workbook",
            "unpack the archive, or save the sheet of links as CSV",
        ),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => ("an xls workbook", SAVE),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => ("UTF-32 text", "save it as UTF-8"),
        [b'{', b'\\', b'r', b't', b'f', ..] => ("rich text (RTF)", "save it as plain text"),
        [b'%', b'P', b'D', b'F', b'-', ..] => ("a PDF document", CONVERT),
        [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => ("a picture", CONVERT),
        [0x80, 2..=5, ..] => ("a Python pickle", CONVERT),
        _ => return Ok(()),
    };
    Err(with_advice(what, advice))
}

/// Text formats whose lines could be split into columns.
pub(super) fn check_text(ending: &str, text: &str) -> Result<()> {
    by_content(text).or_else(|| by_ending(ending)).map_or(Ok(()), |what| Err(refusal(what)))
}

fn by_ending(ending: &str) -> Option<&'static str> {
    Some(match ending {
        "lgl" => "LGL",
        "sif" => "Cytoscape's SIF",
        _ => return None,
    })
}

fn by_content(text: &str) -> Option<&'static str> {
    let begins = |line: &str, starts: &[&str]| {
        starts
            .iter()
            .any(|start| line.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start)))
    };
    let top = text.trim_start();
    if begins(top, &["<!DOCTYPE html", "<html"]) {
        return Some("a web page");
    } else if begins(top, &["% bip "]) {
        return Some("a bipartite KONECT file, whose two columns number different nodes");
    }
    let lines: Vec<&str> = opening_lines(text).collect();
    let first = *lines.first()?;
    let any = |starts: &[&str]| lines.iter().any(|line| begins(line, starts));
    let is_interface = |line: &&str| line.split_once("]=").is_some_and(|(name, _)| name.contains('['));
    let is_cytoscape =
        first.contains("SUID") && first.contains("interaction") && !first.to_lowercase().contains("source");
    Some(match () {
        () if any(&["*node data", "*tie data"]) => "Netdraw's VNA",
        () if any(&["?SNDlib", "NODES (", "LINKS ("]) => "SNDlib's native format",
        () if any(&["nodedef>", "edgedef>"]) => "GDF",
        () if begins(first, &["dl n=", "dl n =", "dl\tn"]) || is_any(first, &["dl"]) => "UCINET's DL",
        () if begins(first, &["LEDA.GRAPH"]) => "LEDA",
        () if begins(first, &["(tlp "]) => "Tulip",
        () if begins(first, &["Topology: ("]) => "BRITE",
        () if begins(first, &["33D32945"]) => "SteinLib's STP",
        () if begins(first, &["@nodes", "@startuml"]) => "LEMON or PlantUML",
        () if any(&["NODE_COORD_SECTION", "EDGE_WEIGHT_TYPE"]) => "TSPLIB",
        () if begins(first, &["version https://git-lfs"]) => "a Git LFS pointer in place of the file",
        () if first == "---" || any(&["nodes:", "links:", "edges:"]) && any(&["- "]) => {
            "YAML other than a containerlab topology"
        }
        () if lines.iter().any(is_interface) => "Kathara's lab.conf",
        () if lines.iter().any(|line| line.contains("-eth") && line.contains("<->")) => {
            "Mininet's list of interfaces"
        }
        () if any(&["c0"]) && lines.iter().any(|line| line.contains("-eth0:")) => {
            "Mininet's list of interfaces"
        }
        () if top.contains("\n# GMT ") && lines.iter().any(|line| line.ends_with('}')) => {
            "NetworkX's multiline adjacency list"
        }
        () if is_cytoscape => "Cytoscape's edge table, with both ends inside `name`",
        () if first.starts_with('&') && lines.len() == 1 && !first.contains(' ') => "digraph6",
        () => return None,
    })
}

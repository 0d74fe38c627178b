//! Which format a file is in: the one asked for, else by its ending, else by its content.

use clap::ValueEnum;

use super::attributes::is_any;
use super::limits::LINKS;
use super::lines::{opening_lines, sample};
use super::{containerlab, dimacs, graph6, matrix_market, mermaid};

/// A format that we read. `Text` is whichever of the five layouts after it fits the file.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(super) enum Format {
    #[value(aliases = ["csv", "tsv"])]
    Text,
    #[value(aliases = ["edgelist", "edge-list"])]
    Edges,
    Matrix,
    #[value(alias = "adjlist")]
    Lists,
    WeightedLists,
    #[value(alias = "neighbours")]
    Neighbors,
    Gml,
    Graphml,
    Gexf,
    #[value(alias = "gv")]
    Dot,
    #[value(alias = "node-link")]
    Json,
    Toml,
    Mermaid,
    Tgf,
    #[value(alias = "mtx")]
    MatrixMarket,
    Dimacs,
    Metis,
    Pajek,
    #[value(alias = "sparse6")]
    Graph6,
    Containerlab,
}

impl Format {
    pub(super) fn name(self) -> &'static str {
        match self {
            Format::Text => "plain text",
            Format::Edges => "edge list",
            Format::Matrix => "adjacency matrix",
            Format::Lists => "adjacency list",
            Format::WeightedLists => "adjacency list with weights",
            Format::Neighbors => "adjacency list without ids",
            Format::Gml => "GML",
            Format::Graphml => "GraphML",
            Format::Gexf => "GEXF",
            Format::Dot => "DOT",
            Format::Json => "node-link JSON",
            Format::Toml => "TOML",
            Format::Mermaid => "Mermaid",
            Format::Tgf => "Trivial Graph Format",
            Format::MatrixMarket => "Matrix Market",
            Format::Dimacs => "DIMACS",
            Format::Metis => "METIS",
            Format::Pajek => "Pajek",
            Format::Graph6 => "graph6",
            Format::Containerlab => "containerlab",
        }
    }

    /// Its name as it stands in a sentence.
    pub(super) fn described(self) -> String {
        let article = if self.is_plain() && self != Format::Text { "an " } else { "" };
        format!("{article}{}", self.name())
    }

    /// What `--format` calls it.
    pub(super) fn flag(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    pub(super) fn is_plain(self) -> bool {
        use Format::*;
        matches!(self, Text | Edges | Matrix | Lists | WeightedLists | Neighbors)
    }

    pub(super) fn by_ending(ending: &str) -> Option<Format> {
        Some(match ending {
            "csv" | "tsv" | "edges" | "edgelist" | "edge-list" => Format::Text,
            "mmd" => Format::Mermaid,
            "g6" | "s6" => Format::Graph6,
            "yaml" | "yml" => Format::Containerlab,
            "adjlist" => Format::Lists,
            _ => Format::from_str(ending, true).ok().filter(|format| !format.is_plain())?,
        })
    }

    /// Searching for what marks a link is many times quicker than reading links up to the limit.
    /// Marks in comments count too, but it would take millions to matter.
    pub(super) fn has_too_many_links(self, text: &str) -> bool {
        let count = |mark: &str| memchr::memmem::find_iter(text.as_bytes(), mark).count();
        let is_row = |line: &&[u8]| {
            let line = line.trim_ascii();
            line.first().is_some_and(|first| !b"#%/,;".contains(first))
                && !line.iter().all(u8::is_ascii_digit)
        };
        match self {
            Format::Gml => count("source ") > LINKS,
            Format::Graphml | Format::Gexf => count("<edge ") > LINKS,
            Format::Dot => count("--") + count("->") > LINKS,
            Format::Json => count("\"source\"") > LINKS,
            // One row may be a header.
            Format::Text | Format::Edges => {
                count("\n") > LINKS
                    && text.as_bytes().split(|&byte| byte == b'\n').filter(is_row).count()
                        > LINKS + usize::from(!text.starts_with(|c: char| c.is_ascii_digit()))
            }
            _ => false,
        }
    }

    /// The formats whose mark cannot be mistaken, whatever the file is called.
    pub(super) fn by_mark(text: &str) -> Option<Format> {
        let sample = sample(text);
        let lines = opening_lines(text).collect::<Vec<_>>();
        let first_word = lines.first().and_then(|line| line.split_whitespace().next()).unwrap_or("");
        Some(match () {
            () if matrix_market::banner(sample).is_some() => Format::MatrixMarket,
            () if is_any(first_word, &["*vertices", "*network", "*arcs", "*edges"]) => Format::Pajek,
            () if dimacs::is_marked(&lines) => Format::Dimacs,
            () if graph6::is_marked(text) => Format::Graph6,
            () if first_word.starts_with(['<', '{', '[']) => return None,
            () if mermaid::chart(sample).is_some() => Format::Mermaid,
            () if containerlab::is_marked(sample) => Format::Containerlab,
            // NetworkX's `write_adjlist` begins with three lines of comment.
            () if text.lines().take(3).any(|line| line.starts_with("# GMT ")) => Format::Lists,
            () => return None,
        })
    }

    /// Plain text has no mark of its own: it is what remains.
    pub(super) fn by_content(text: &str) -> Format {
        let lines: Vec<&str> = opening_lines(text).collect();
        let Some(&first) = lines.first() else { return Format::Text };
        let first_cell = first.split([' ', '\t', ',']).next().unwrap_or("");
        // `<a> <b>` is a link between IRIs; XML's first tag is a declaration, has attributes or stands alone.
        let is_iri = first_cell.ends_with('>') && first_cell.contains("://");
        let is_table_header = first.strip_prefix('[').is_some_and(|rest| {
            let name = rest.trim_start_matches(['[', ' ']);
            name.starts_with(char::is_alphabetic) && first.ends_with(']') && !first.contains(',')
        });
        let is_assignment = first.split_once('=').is_some_and(|(key, value)| {
            let key = key.trim();
            // `nodes = 5` may stand above plain rows.
            let is_count = value.trim_start().starts_with(char::is_alphanumeric)
                && !is_any(key, &["format"])
                && !lines.iter().any(|line| line.contains('['));
            let is_key = key.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
            is_key && !is_any(key, &["sep"]) && !is_count && !value.trim_start_matches('=').starts_with('>')
        });
        // These two catch a file that was cut before its first bracket.
        let is_dot_heading =
            is_any(first_cell, &["strict", "graph", "digraph"]) && !first.contains(['[', '{']);
        let is_gml_heading = first_cell == "Creator" && first.contains('"');
        if first.starts_with('<') && !is_iri {
            if lines.iter().any(|line| line.contains("<gexf")) { Format::Gexf } else { Format::Graphml }
        } else if is_bracketed(text) {
            Format::Text
        } else if is_table_header || is_assignment {
            Format::Toml
        } else if first.starts_with(['{', '[']) {
            Format::Json
        } else if first.starts_with("/*") || lines.len() == 1 && is_dot_heading {
            Format::Dot
        } else if is_gml_heading {
            Format::Gml
        } else {
            by_graph_keyword(&lines).unwrap_or(Format::Text)
        }
    }
}

/// Whether the text is rows of numbers in brackets, as JSON, NumPy and C have them.
pub(super) fn is_bracketed(text: &str) -> bool {
    let mut lines = opening_lines(text);
    let Some(first) =
        lines.next().map(|line| line.trim_start_matches("array(").trim_start_matches("matrix("))
    else {
        return false;
    };
    let is_numeric =
        |line: &str| !line.split("dtype=").next().unwrap_or(line).contains(['"', '\'', ':', '=', '(']);
    let opening = || {
        first.chars().chain(opening_lines(text).skip(1).flat_map(str::chars)).filter(|c| !c.is_whitespace())
    };
    first.starts_with(['[', '{'])
        && is_numeric(first)
        && lines.all(is_numeric)
        && opening()
            .find(|c| !"[]{},".contains(*c))
            .is_some_and(|c| c.is_ascii_digit() || "-inIN".contains(c))
        && opening().filter(|c| "[{".contains(*c)).nth(1).is_some()
}

/// GML and DOT both say `graph`, and differ in the bracket that follows.
fn by_graph_keyword(lines: &[&str]) -> Option<Format> {
    let text = lines.join("\n").to_ascii_lowercase();
    let mut keywords = text.match_indices("graph").filter(|&(at, _)| {
        let before = text[..at].strip_suffix("di").unwrap_or(&text[..at]);
        before.is_empty() || before.ends_with(char::is_whitespace)
    });
    keywords.find_map(|(at, keyword)| {
        let rest = text[at + keyword.len()..].trim_start();
        let after_name = match rest.strip_prefix('"') {
            Some(string) => string.split_once('"')?.1,
            None => rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_-.".contains(c)),
        };
        let after_name = after_name.trim_start();
        // `graph theory {}` is a row of a NetworkX edge list.
        let is_row = after_name.starts_with("{'") || after_name.starts_with("{}");
        if rest.starts_with('[') {
            Some(Format::Gml)
        } else {
            (["{", "//", "/*"].iter().any(|open| after_name.starts_with(open)) && !is_row)
                .then_some(Format::Dot)
        }
    })
}

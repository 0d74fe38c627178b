//! The values of `--tree`.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use spanlab_proto::TreeKind;

const KINDS: [(&str, TreeKind, &str); 4] = [
    ("dfs", TreeKind::Dfs, "Any depth-first tree: no cross edge"),
    ("bfs", TreeKind::Bfs, "Any breadth-first tree: shortest paths"),
    ("mst", TreeKind::Minimum, "Any spanning tree of least weight"),
    ("any", TreeKind::Any, "Any spanning tree"),
];

/// For `#[arg(long, value_parser = tree_parser(), ignore_case = true)]`.
pub(crate) fn tree_parser() -> impl TypedValueParser<Value = TreeKind> {
    PossibleValuesParser::new(KINDS.map(|(name, _, help)| PossibleValue::new(name).help(help))).map(|given| {
        let found = KINDS.iter().find(|(name, ..)| name.eq_ignore_ascii_case(&given));
        found.expect("clap lets only the possible values through").1
    })
}

//! What to say of a config that does not parse. The `toml` crate tells its errors apart only by their words.

use anyhow::anyhow;

use crate::limits;

/// A value for each key that takes text, to show in a remedy.
const EXAMPLES: [(&str, &str); 7] = [
    ("id", "a"),
    ("listen", "127.0.0.1:7001"),
    ("address", "127.0.0.1:7002"),
    ("algorithm", "awerbuch-dfs"),
    ("key_file", "cluster.key"),
    ("program", "python3 algorithm.py"),
    ("tree", "dfs"),
];

/// The parser's message, with the remedy for the slips that it leaves a mystery.
pub(super) fn explain(error: &toml::de::Error, text: &str) -> anyhow::Error {
    let at = error.span().map_or(0, |span| span.start);
    let (before, after) = text.split_at_checked(at).unwrap_or_default();
    let line = [before.rsplit('\n').next(), after.lines().next()].map(Option::unwrap_or_default).concat();
    let (key, value) = line.split_once('=').map_or(("", ""), |(key, value)| (key.trim(), value.trim()));
    let example = |key: &str| {
        EXAMPLES.iter().find(|(known, _)| *known == key).map(|(_, value)| format!("{key} = \"{value}\""))
    };
    let message = error.message();
    let missing = message.strip_prefix("missing field ").and_then(|key| example(key.trim_matches('`')));
    // The top of the file has no line of its own to point at.
    if let Some(example) = missing.as_ref().filter(|_| error.span().is_none_or(|span| span.is_empty())) {
        return anyhow!("{message}; add a line such as {example} at the top of the file");
    }
    let is_duplicate = message.starts_with("duplicate key");
    let is_unquoted = !value.starts_with(['"', '\''])
        && !message.starts_with("unknown field")
        && !message.ends_with("in quotes");
    let hint = if line.contains(['“', '”', '‘', '’']) {
        "\nuse straight quotes, as in \"a\""
    } else if line.contains('\u{a0}') {
        "\nthe line holds a non-breaking space; type it again"
    } else if message.ends_with("`id`, `address`, `weight`") {
        "\na key of the node itself must stand above the first [[neighbors]]"
    } else if let Some(example) = missing {
        &format!("\nadd a line such as {example} for this neighbor")
    } else if line.trim_start().starts_with("[neighbors]") || is_duplicate && line.contains("[neighbors]") {
        "\nbegin every neighbor with a line [[neighbors]], in double brackets"
    } else if is_duplicate && ["id", "address", "weight"].contains(&key) {
        "\nremove one of the two, or put a line [[neighbors]] above each neighbor"
    } else if is_duplicate {
        "\nremove one of the two"
    } else if let Some(example) = example(key).filter(|_| is_unquoted) {
        &format!("\nthe value must be text in quotes, as in {example}")
    } else {
        ""
    };
    if line.len() > limits::ECHO_BYTES {
        let message: String = message.chars().take(limits::ECHO_BYTES).collect();
        return anyhow!("line {}: {message}{hint}", before.split('\n').count());
    }
    anyhow!("{}{hint}", error.to_string().trim_end())
}

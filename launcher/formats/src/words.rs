//! Small helpers for messages to people.

use std::fmt::Display;

/// Items named in one list for people, such as violations.
pub const LISTED: usize = 12;

/// `1 node`, `2,000 nodes`.
pub fn count(number: impl TryInto<u64>, noun: &str) -> String {
    let number = number.try_into().unwrap_or(u64::MAX);
    let plural = if number == 1 {
        ""
    } else if noun.ends_with('s') {
        "es"
    } else {
        "s"
    };
    format!("{} {noun}{plural}", grouped(number))
}

/// `1,234,567`.
pub fn grouped(number: u64) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1000), number % 1000)
    }
}

/// `fault 3 of 5,000`, where two are done.
pub fn next_of(noun: &str, done: usize, total: usize) -> String {
    format!("{noun} {} of {}", grouped(done as u64 + 1), grouped(total as u64))
}

/// The first few items, and how many more there are.
pub fn list(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    let mut items = items.into_iter();
    let shown: Vec<_> = items.by_ref().take(LISTED).collect();
    list_with_more(shown, items.count(), separator)
}

/// As [`list`], where only the first few are at hand.
pub fn list_with_more(first: impl IntoIterator<Item = impl Display>, more: usize, separator: &str) -> String {
    let mut shown: Vec<_> = first.into_iter().map(|item| item.to_string()).collect();
    shown.extend((more > 0).then(|| format!("and {} more", grouped(more as u64))));
    shown.join(separator)
}

/// Text from a file or a peer, made safe for a terminal.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if drives_terminal(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    safe
}

/// The same for text of several lines. All but the first are indented, so none can pass for one of ours.
pub fn printable_lines(text: &str) -> String {
    text.lines().map(|line| printable(&line.replace('\t', "    "))).collect::<Vec<_>>().join("\n    ")
}

/// Control characters, and those that reorder the text around them.
pub fn drives_terminal(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Rows as aligned columns. Those in `numeric` are aligned right.
pub fn table(rows: &[Vec<String>], numeric: &[usize]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cell = |(column, (text, width)): (usize, (&String, &usize))| match numeric.contains(&column) {
            true => format!("{text:>width$}"),
            false => format!("{text:width$}"),
        };
        row.iter().zip(&widths).enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end().to_owned()
            + "\n"
    };
    rows.iter().map(line).collect()
}

/// Splits a line into words. A word that begins with a quote runs to the matching one, and a
/// doubled quote inside it stands for itself. Elsewhere, as in O'Hare, a quote is a letter.
pub fn split_quoted(line: &str, separates: impl Fn(char) -> bool) -> anyhow::Result<Vec<String>> {
    let mut words = Vec::new();
    let mut chars = line.chars().peekable();
    while let Some(first) = chars.find(|&c| !separates(c)) {
        let mut word = String::new();
        if matches!(first, '"' | '\'') {
            loop {
                match chars.next() {
                    Some(c) if c != first || chars.next_if_eq(&first).is_some() => word.push(c),
                    Some(_) => break,
                    None => anyhow::bail!("a quote is not closed in {:?}", line.trim()),
                }
            }
        } else {
            word.push(first);
            word.extend(chars.by_ref().take_while(|&c| !separates(c)));
        }
        words.push(word);
    }
    Ok(words)
}

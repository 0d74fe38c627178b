//! Numbers as every format can hold them.

/// The shortest text that reads back as this number in every format: GML needs the point in `1.0e30`.
pub(super) fn numeral(value: f64) -> String {
    match format!("{value:e}") {
        _ if value == 0.0 || (1e-9..1e15).contains(&value.abs()) => value.to_string(),
        text if text.contains('.') => text,
        text => text.replace('e', ".0e"),
    }
}

/// Whether an id is a whole number that other tools can hold, and would print the same way.
pub(super) fn is_integer(id: &str) -> bool {
    id.parse::<i32>().is_ok_and(|number| number >= 0 && number.to_string() == id)
}

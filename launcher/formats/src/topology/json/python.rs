//! Python prints its lists and dictionaries almost as JSON: `[(0, 1), (1, 2)]`, `{0: ['a'],}`.

/// The same values as JSON, on the same lines.
pub(super) fn to_json(text: &str) -> String {
    let mut json = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let ends_word = |c: char| !c.is_alphanumeric() && !"+-._".contains(c);
        let length = match first {
            '\'' | '"' => rest[1..].find(first).map_or(rest.len(), |end| end + 2),
            _ => rest.find(ends_word).unwrap_or(rest.len()).max(first.len_utf8()),
        };
        let token;
        (token, rest) = rest.split_at(length);
        let is_before = |marks: &[char]| rest.trim_start().starts_with(marks);
        match token {
            "(" => json.push('['),
            ")" => json.push(']'),
            "," if is_before(&[']', ')', '}']) => {}
            "None" => json.push_str("null"),
            "True" | "False" => json.push_str(&token.to_lowercase()),
            _ if first == '\'' || first != '"' && !ends_word(first) && is_before(&[':']) => {
                json.extend(["\"", &token.trim_matches('\'').replace('"', "\\\""), "\""]);
            }
            _ => json.push_str(token),
        }
    }
    json
}

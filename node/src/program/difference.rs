//! How two answers to one event differ, as far as the model can tell.
//!
//! Each link keeps its own order, and nothing orders two links. So the order of sends to one neighbor
//! counts, and the order of sends to different neighbors does not.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use serde_json::Value;
use spanlab_proto::program::shortened;

/// How an answer that is an error begins. Two errors count as the same answer.
pub(super) const AN_ERROR: &str = "an error: ";

/// The most of a field's name or value that is shown.
const SHOWN_CHARS: usize = 120;

/// An answer as a transcript holds it.
#[derive(Deserialize)]
struct Written {
    state: Value,
    send: Vec<Send>,
}

#[derive(Deserialize)]
struct Send {
    to: String,
    message: Value,
}

#[derive(PartialEq)]
struct Effects {
    state: Value,
    /// By neighbor, in the order of sending.
    sent: BTreeMap<String, Vec<Value>>,
}

impl Effects {
    /// `None` for an error.
    fn of(answer: &str) -> Option<Effects> {
        let written: Written = serde_json::from_str(answer).ok()?;
        let mut sent = BTreeMap::<_, Vec<_>>::new();
        for send in written.send {
            sent.entry(send.to).or_default().push(send.message);
        }
        Some(Effects { state: written.state, sent })
    }

    fn sent_to(&self, neighbor: &str) -> &[Value] {
        self.sent.get(neighbor).map_or(&[], Vec::as_slice)
    }

    fn with_sorted_lists(mut self) -> Effects {
        sort_lists(&mut self.state);
        self.sent.values_mut().flatten().for_each(sort_lists);
        self
    }
}

/// The first difference, in words.
pub(super) fn between(first: &str, second: &str) -> Option<String> {
    if first == second || first.starts_with(AN_ERROR) && second.starts_with(AN_ERROR) {
        return None;
    }
    let (Some(first), Some(second)) = (Effects::of(first), Effects::of(second)) else {
        return Some("only one of them is an error".into());
    };
    if first.state != second.state {
        return Some(in_field("the state", &first.state, &second.state));
    }
    let neighbors: BTreeSet<_> = first.sent.keys().chain(second.sent.keys()).collect();
    neighbors.into_iter().find_map(|to| on_link(to, first.sent_to(to), second.sent_to(to)))
}

/// Whether two answers are the same, but for the order within the lists that states and messages hold.
pub(super) fn is_only_in_order(first: &str, second: &str) -> bool {
    match (Effects::of(first), Effects::of(second)) {
        (Some(first), Some(second)) => first.with_sorted_lists() == second.with_sorted_lists(),
        _ => false,
    }
}

fn on_link(to: &str, first: &[Value], second: &[Value]) -> Option<String> {
    let kinds = |messages: &[Value]| Value::from_iter(messages.iter().map(|message| message["kind"].clone()));
    if kinds(first) != kinds(second) {
        return Some(contrast(&format!("what is sent to {to}"), Some(&kinds(first)), Some(&kinds(second))));
    }
    let (first, second) = first.iter().zip(second).find(|(first, second)| first != second)?;
    Some(in_field(&format!("the {} to {to}", first["kind"].as_str().unwrap_or("message")), first, second))
}

/// The first field in which two unequal objects differ.
fn in_field(owner: &str, first: &Value, second: &Value) -> String {
    let objects = [first, second].into_iter().filter_map(Value::as_object);
    let names: BTreeSet<_> = objects.flat_map(|object| object.keys()).collect();
    let Some(name) = names.into_iter().find(|&name| first.get(name) != second.get(name)) else {
        return contrast(owner, Some(first), Some(second));
    };
    // A kit keeps the exact value of `children` as `$children`.
    let shown = shortened(name.trim_start_matches('$'), SHOWN_CHARS);
    contrast(&format!("`{shown}` in {owner}"), first.get(name), second.get(name))
}

fn contrast(what: &str, first: Option<&Value>, second: Option<&Value>) -> String {
    let shown = |value: Option<&Value>| match value {
        Some(value) => shortened(&value.to_string(), SHOWN_CHARS),
        None => "missing".into(),
    };
    format!("{what} is first {}, and then {}", shown(first), shown(second))
}

/// The JSON reader bounds the depth.
fn sort_lists(value: &mut Value) {
    match value {
        Value::Array(items) => {
            items.iter_mut().for_each(sort_lists);
            items.sort_by_cached_key(Value::to_string);
        }
        Value::Object(fields) => fields.values_mut().for_each(sort_lists),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn sending(sends: &[(&str, &str)]) -> String {
        let send = |&(to, kind): &(&str, &str)| json!({"to": to, "message": {"kind": kind}});
        json!({"state": {}, "send": Value::from_iter(sends.iter().map(send))}).to_string()
    }

    #[test]
    fn only_the_order_on_one_link_counts() {
        let first = sending(&[("1", "A"), ("2", "A"), ("1", "B")]);
        assert_eq!(between(&first, &sending(&[("2", "A"), ("1", "A"), ("1", "B")])), None);
        let swapped = sending(&[("1", "B"), ("2", "A"), ("1", "A")]);
        let difference = between(&first, &swapped).unwrap();
        assert_eq!(difference, r#"what is sent to 1 is first ["A","B"], and then ["B","A"]"#);
        assert!(!is_only_in_order(&first, &swapped));
    }

    #[test]
    fn a_list_in_another_order_is_told_from_another_list() {
        let holding = |list: Value| json!({"state": {"a": 1, "b": {"c": list}}, "send": []}).to_string();
        let first = holding(json!([1, 2, 2]));
        assert!(is_only_in_order(&first, &holding(json!([2, 1, 2]))));
        assert!(!is_only_in_order(&first, &holding(json!([2, 1, 1]))));
        assert!(between(&first, &holding(json!([]))).unwrap().starts_with("`b` in the state"));
    }
}

//! JSON objects in one spelling, so that equal values are equal bytes.

use std::fmt;
use std::sync::Arc;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};

use crate::Id;

/// The fields of a state that only say what to draw.
pub(super) const MARK_FIELDS: [&str; 3] = ["show_region", "show_tag", "show_links"];

/// The most of one value that is shown to people.
const SHOWN_CHARS: usize = 200;

/// An object with sorted keys and no spaces.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Json(Arc<str>);

impl Json {
    pub(super) fn new(object: Map<String, Value>) -> Json {
        let mut value = Value::Object(object);
        value.sort_all_objects();
        Json(value.to_string().into())
    }

    pub(super) fn text(&self) -> &str {
        &self.0
    }

    pub(super) fn object(&self) -> Map<String, Value> {
        serde_json::from_str(&self.0).expect("it was written from an object")
    }

    /// Each key with its value, for people.
    pub(super) fn fields(&self) -> impl Iterator<Item = (String, String)> {
        let field = |(key, value): (String, Value)| {
            (shortened(&key, SHOWN_CHARS), shortened(&readable(&value), SHOWN_CHARS))
        };
        self.variables().into_iter().map(field)
    }

    /// The fields that are listed: not those that say what to draw. Where a kit has written `$children` or
    /// `$layer`, that is the program's own value, and it replaces the plain one that the verifier reads.
    fn variables(&self) -> Map<String, Value> {
        let mut object = self.object();
        for name in ["children", "layer"] {
            if let Some(exact) = object.remove(&format!("${name}")) {
                object.insert(name.into(), exact);
            }
        }
        object.retain(|key, _| !MARK_FIELDS.contains(&key.as_str()));
        object
    }
}

/// A program may have turned an id such as "3" into a number.
pub(super) fn id(value: &Value) -> Option<Id> {
    value.as_str().map(Id::from).or_else(|| Some(value.as_i64()?.to_string().as_str().into()))
}

/// A neighbor's bytes become part of a question, so they are parsed and written anew.
impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Json, D::Error> {
        serde_json::from_str(&String::deserialize(deserializer)?).map(Json::new).map_err(D::Error::custom)
    }
}

impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&shortened(&literal(&self.variables().into()), SHOWN_CHARS))
    }
}

/// Text as it is, and anything else as a [`literal`].
pub(super) fn readable(value: &Value) -> String {
    value.as_str().map_or_else(|| literal(value), Into::into)
}

/// JSON, except for what the kits wrap in an object of one key: `{1,2}`, `(1,2)`, `{1:"a"}`, `Infinity`.
fn literal(value: &Value) -> String {
    fn joined<T>(items: impl IntoIterator<Item = T>, write: impl Fn(T) -> String) -> String {
        items.into_iter().map(write).collect::<Vec<_>>().join(",")
    }
    let object = match value {
        Value::Object(object) => object,
        Value::Array(items) => return format!("[{}]", joined(items, literal)),
        plain => return plain.to_string(),
    };
    match object.iter().next().filter(|_| object.len() == 1).map(|(key, inner)| (key.as_str(), inner)) {
        Some(("$set" | "$frozenset", Value::Array(items))) => format!("{{{}}}", joined(items, literal)),
        Some(("$tuple", Value::Array(items))) => format!("({})", joined(items, literal)),
        Some(("$map", Value::Array(pairs))) => {
            format!("{{{}}}", joined(pairs, |pair| format!("{}:{}", literal(&pair[0]), literal(&pair[1]))))
        }
        Some(("$float" | "$int", Value::String(number))) => number.clone(),
        _ => {
            let entry =
                |(key, inner): (&String, _)| format!("{}:{}", Value::from(key.as_str()), literal(inner));
            format!("{{{}}}", joined(object, entry))
        }
    }
}

pub(super) fn shown(value: &Value) -> String {
    shortened(&value.as_str().map_or_else(|| value.to_string(), Into::into), SHOWN_CHARS)
}

/// The text, or so many of its characters and an ellipsis.
pub fn shortened(text: &str, chars: usize) -> String {
    text.char_indices().nth(chars).map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}

#[test]
fn what_the_kits_wrap_is_shown_as_it_was_written() {
    let state = serde_json::json!({
        "$layer": {"$float": "Infinity"},
        "layer": null,
        "best": {"$map": [[{"$tuple": [1, "a"]}, {"$set": [{"$int": "9"}]}]]},
        "plain": {"a": [1, "b"]},
        "show_tag": 1,
    });
    let state = Json::new(state.as_object().unwrap().clone());
    let fields = state.fields().map(|(name, value)| name + "=" + &value);
    assert_eq!(
        fields.collect::<Vec<_>>(),
        [r#"best={(1,"a"):{9}}"#, "layer=Infinity", r#"plain={"a":[1,"b"]}"#]
    );
}

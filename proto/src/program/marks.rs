//! A program's state among a trace's variables. Fields that begin with `show_` say what to draw.

use serde_json::Value;

use super::json::{Json, MARK_FIELDS, id, readable, shortened};
use crate::Id;
use crate::trace::Variables;

/// The most letters of a region's name, a tag or a link's mark.
const MARK_CHARS: usize = 40;

pub(super) fn show_state(state: &Json, neighbors: &[Id], show: &mut Variables) {
    for (name, value) in state.fields() {
        show.value(name, value);
    }
    let state = state.object();
    let [region, tag, links] = MARK_FIELDS.map(|name| state.get(name).filter(|value| !value.is_null()));
    let word = |value: &Value| shortened(&readable(value), MARK_CHARS);
    if let Some(region) = region {
        show.region(word(region));
    }
    if let Some(tag) = tag {
        show.tag(word(tag));
    }
    show.layer(state.get("layer").and_then(Value::as_u64).and_then(|layer| layer.try_into().ok()));
    for (neighbor, mark) in links.map(pairs).unwrap_or_default() {
        let port = neighbors.iter().position(|known| *known == neighbor);
        show.links(&word(mark), port.filter(|_| !mark.is_null()).map(|port| port as u32));
    }
}

/// The entries of an object, or of a map as the kits write one.
fn pairs(links: &Value) -> Vec<(Id, &Value)> {
    let most = Variables::MOST_ITEMS;
    match links["$map"].as_array() {
        Some(pairs) => pairs.iter().filter_map(|pair| Some((id(&pair[0])?, &pair[1]))).take(most).collect(),
        None => {
            let entries = links.as_object().into_iter().flatten();
            entries.map(|(key, mark)| (key.as_str().into(), mark)).take(most).collect()
        }
    }
}

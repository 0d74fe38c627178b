//! One `[[neighbors]]` section of a config.

use serde::{Deserialize, Deserializer, Serialize};
use spanlab_proto::Id;

/// One link of a node.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Neighbor {
    /// Who is at the other end.
    #[serde(deserialize_with = "text_or_number")]
    pub id: Id,
    /// Where it listens, as `host:port`.
    pub address: String,
    /// The link's weight, for `ghs-mst` and `perlman-stp`; 1 if absent.
    pub weight: Option<f64>,
}

pub(crate) fn text_or_number<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Id, D::Error> {
    match toml::Value::deserialize(deserializer)? {
        toml::Value::String(text) => Ok(text.trim().into()),
        toml::Value::Integer(number) => Ok(number.to_string().as_str().into()),
        other => {
            Err(serde::de::Error::custom(format!("an id is text or a whole number; put {other} in quotes")))
        }
    }
}

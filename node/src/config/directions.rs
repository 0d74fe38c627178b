//! The keys of a config that say which way its links point.

use std::collections::HashMap;

use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Deserializer, Serialize};
use spanlab_proto::{Direction, Id};

use super::neighbor::{Neighbor, text_or_number};

/// The neighbors whose links go only one way. Only `strong-components` takes notice of them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Directions {
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "ids")]
    outward: Vec<Id>,
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "ids")]
    inward: Vec<Id>,
}

fn ids<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Id>, D::Error> {
    #[derive(Deserialize)]
    struct Written(#[serde(deserialize_with = "text_or_number")] Id);
    Ok(Vec::<Written>::deserialize(deserializer)?.into_iter().map(|Written(id)| id).collect())
}

impl Directions {
    pub(crate) const KEYS: [&str; 2] = ["outward", "inward"];

    /// From each neighbor and the direction of its link.
    pub fn of<'a>(links: impl Iterator<Item = (&'a Id, Direction)>) -> Directions {
        let mut directions = Directions::default();
        for (id, direction) in links {
            match direction {
                Direction::Outward => directions.outward.push(id.clone()),
                Direction::Inward => directions.inward.push(id.clone()),
                Direction::Both => {}
            }
        }
        directions
    }

    /// One for each neighbor, or why the lists do not fit them.
    pub fn by_port(&self, neighbors: &[Neighbor]) -> Result<Vec<Direction>> {
        let mut listed = HashMap::new();
        for (ids, direction) in [(&self.outward, Direction::Outward), (&self.inward, Direction::Inward)] {
            for id in ids {
                ensure!(
                    listed.insert(id, direction).is_none(),
                    "{id} is listed twice in `outward` and `inward`; a link that goes both ways belongs in neither"
                );
            }
        }
        let by_port =
            neighbors.iter().map(|neighbor| listed.remove(&neighbor.id).unwrap_or_default()).collect();
        if let Some(id) = listed.into_keys().min() {
            bail!("`outward` or `inward` lists {id}, which is no neighbor");
        }
        Ok(by_port)
    }
}

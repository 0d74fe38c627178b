//! Finding the node that a user means.

use std::collections::HashMap;

use anyhow::bail;

use super::Topology;
use super::limits::LABEL_CHARS;
use super::problem::{quoted, shortened};

/// The most nodes that a message offers in place of an unknown one.
const SUGGESTIONS: usize = 5;

impl Topology {
    /// The labels that only one node has, and that can therefore stand for it.
    pub fn unique_labels(&self) -> HashMap<&str, usize> {
        let mut owners = HashMap::new();
        for (node, label) in (0..self.labels.len()).filter_map(|node| Some((node, self.label(node)?))) {
            owners.entry(label).and_modify(|owner| *owner = None).or_insert(Some(node));
        }
        owners.into_iter().filter_map(|(label, owner)| Some((label, owner?))).collect()
    }

    /// The node with this id or, failing that, this unique label.
    pub fn find(&self, name: &str) -> anyhow::Result<usize> {
        let with_id = |name: &str| self.graph.ids().iter().position(|id| id.as_str() == name);
        if let Some(node) = with_id(name).or_else(|| with_id(name.trim())) {
            return Ok(node);
        }
        let name = name.trim();
        if let Some(&node) = self.unique_labels().get(name) {
            return Ok(node);
        }
        let labelled: Vec<usize> =
            (0..self.labels.len()).filter(|&node| self.label(node) == Some(name)).collect();
        let topology = &self.name;
        let asked = quoted(name);
        match labelled[..] {
            [] => match &self.near(name)[..] {
                [] => bail!(
                    "{topology} has no node {asked}; its nodes are {}",
                    self.list(0..self.graph.node_count())
                ),
                near => {
                    bail!("{topology} has no node {asked}; did you mean {}?", self.list(near.iter().copied()))
                }
            },
            _ => {
                let count = labelled.len();
                let ids = self.list(labelled.into_iter());
                bail!("{count} nodes of {topology} have the label {asked}; give an id: {ids}")
            }
        }
    }

    /// The nodes whose id or label is closest to `name`, if any is close.
    fn near(&self, name: &str) -> Vec<usize> {
        // Every numeral is one typo away from many others.
        if name.bytes().all(|byte| byte.is_ascii_digit()) {
            return Vec::new();
        }
        let name = shortened(name, LABEL_CHARS).to_lowercase();
        let length = name.chars().count();
        let typos = (length + 1) / 3;
        let distance = |known: &str| {
            let known = known.to_lowercase();
            let in_reach = known.chars().count().abs_diff(length) <= typos;
            let edits = in_reach.then(|| strsim::osa_distance(&known, &name)).filter(|&edits| edits <= typos);
            edits.or_else(|| (length >= 3 && known.contains(&name)).then_some(typos + 1))
        };
        let scored = (0..self.graph.node_count()).filter_map(|node| {
            let names = [Some(self.graph.id(node).as_str()), self.label(node)];
            Some((names.into_iter().flatten().filter_map(distance).min()?, node))
        });
        let scored: Vec<(usize, usize)> = scored.collect();
        let best = scored.iter().map(|&(edits, _)| edits).min();
        scored.into_iter().filter(|&(edits, _)| Some(edits) == best).map(|(_, node)| node).collect()
    }

    fn list(&self, nodes: impl ExactSizeIterator<Item = usize>) -> String {
        let more = nodes.len().saturating_sub(SUGGESTIONS);
        let names = nodes.take(SUGGESTIONS).map(|node| {
            let id = quoted(self.graph.id(node).as_str());
            self.label(node).map_or(id.clone(), |label| format!("{id} ({label})"))
        });
        let names = names.collect::<Vec<_>>().join(", ");
        if more == 0 { names } else { format!("{names} and {more} more") }
    }
}

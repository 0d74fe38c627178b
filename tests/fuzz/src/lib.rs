//! What must hold of a topology reader, whatever it is given.

use std::collections::HashSet;

use spanlab_formats::topology::{Reading, Topology};

/// Either a simple graph with distinct printable ids and finite weights, or a message that names
/// the file and cannot drive a terminal.
pub fn check_reader(file: &str, content: &[u8]) {
    match Reading::default().read(content.to_vec(), file) {
        Ok(Topology { graph, .. }) => {
            let ids: HashSet<&str> = graph.ids().iter().map(|id| id.as_str()).collect();
            assert!(!ids.is_empty() && ids.len() == graph.node_count());
            assert!(ids.iter().all(|id| !id.is_empty() && !id.contains(char::is_control)));
            let mut seen = HashSet::new();
            for (link, &[a, b]) in graph.links().iter().enumerate() {
                assert!(a != b && seen.insert([a.min(b), a.max(b)]) && graph.weight(link).is_finite());
            }
        }
        Err(error) => {
            let message = format!("{error:#}");
            assert!(message.starts_with(file) && message.lines().count() <= 2, "{message:?}");
            assert!(!message.contains(|c: char| c.is_control() && c != '\n'), "{message:?}");
        }
    }
}

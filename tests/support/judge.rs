//! A second opinion on a report, which trusts none of the launcher's verdicts.

use std::collections::{BTreeMap, VecDeque};

use serde_json::Value;

type Graph<'a> = BTreeMap<&'a str, Vec<&'a str>>;

fn rows(phase: &Value) -> &[Value] {
    phase["nodes"].as_array().unwrap()
}

/// Each node's father in the report's order, with `-` for none.
pub(crate) fn fathers(phase: &Value) -> String {
    rows(phase).iter().map(|row| row["father"].as_str().unwrap_or("-")).collect::<Vec<_>>().join(" ")
}

fn distances<'a>(graph: &Graph<'a>, root: &'a str) -> BTreeMap<&'a str, usize> {
    let (mut distance, mut queue) = (BTreeMap::from([(root, 0)]), VecDeque::from([root]));
    while let Some(node) = queue.pop_front() {
        for &other in &graph[node] {
            if !distance.contains_key(other) {
                distance.insert(other, distance[node] + 1);
                queue.push_back(other);
            }
        }
    }
    distance
}

fn search<'a>(graph: &Graph<'a>, node: &'a str, father: &mut BTreeMap<&'a str, Option<&'a str>>) {
    for &other in &graph[node] {
        if !father.contains_key(other) {
            father.insert(other, Some(node));
            search(graph, other, father);
        }
    }
}

/// Asserts that every phase holds the right kind of tree over the links that it lists as up.
pub(crate) fn assert_right(report: &Value) {
    let algorithm = report["algorithm"].as_str().unwrap();
    for phase in std::iter::once(report).chain(report["phases"].as_array().into_iter().flatten()) {
        assert_eq!(phase["valid"], true, "{}", phase["violations"]);
        let running = rows(phase).iter().filter(|row| row["state"] != "down");
        let nodes: BTreeMap<_, _> = running.map(|row| (row["id"].as_str().unwrap(), row)).collect();
        let around =
            |id: &str| nodes[id]["neighbors"].as_array().unwrap().iter().map(|id| id.as_str().unwrap());
        let graph: Graph = nodes.keys().map(|&id| (id, around(id).collect())).collect();
        let father = |id: &str| nodes[id]["father"].as_str();
        let is_root =
            |id: &str| if report["roots"].is_array() { father(id).is_none() } else { report["root"] == id };
        let mut spanned = 0;
        for &root in nodes.keys().filter(|id| is_root(id)) {
            let (distance, mut first) = (distances(&graph, root), BTreeMap::from([(root, None)]));
            search(&graph, root, &mut first);
            spanned += distance.len();
            for (&id, &distance) in &distance {
                let upward: Vec<_> =
                    std::iter::successors(Some(id), |id| father(id)).take(nodes.len() + 1).collect();
                assert_eq!(upward.last(), Some(&root), "{id} leads to the root");
                assert!(father(id).is_none_or(|father| graph[id].contains(&father)));
                if algorithm.ends_with("-dfs") {
                    assert_eq!(father(id), first[id], "the father of {id}");
                } else if algorithm.ends_with("-bfs") {
                    assert_eq!((upward.len() - 1, &nodes[id]["layer"]), (distance, &distance.into()), "{id}");
                }
            }
        }
        assert_eq!(nodes.values().filter(|row| row["state"] == "in-tree").count(), spanned);
    }
}

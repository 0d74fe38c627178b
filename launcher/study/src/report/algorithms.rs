//! The list of algorithms.

use serde_json::{Value, json};
use spanlab_proto::model::About;
use spanlab_proto::{ALGORITHMS, TreeKind};

use spanlab_formats::words::table;

const LEGEND: &str = "\
n or V nodes, m or E links, d the depth from the root, Δ the largest degree, ℓ the tree's leaves,
n1 the nodes of degree one besides the root, N the given bound on n, k the given parameter,
s the searches begun, c the strong components.\n";

fn tree(about: &About) -> &'static str {
    match about.problem.tree() {
        TreeKind::Dfs => "dfs",
        TreeKind::Bfs => "bfs",
        TreeKind::Minimum => "minimum",
        TreeKind::Any => "any",
    }
}

fn all() -> impl Iterator<Item = &'static About> {
    ALGORITHMS.iter().map(|entry| entry.about())
}

pub fn json() -> Value {
    let row = |about: &About| {
        let About { name, paper, messages, time, model, .. } = about;
        let stabilizing = model.takes_faults();
        json!({"name": name, "paper": paper, "tree": tree(about), "stabilizing": stabilizing, "messages": messages, "time": time})
    };
    all().map(row).collect()
}

pub fn text() -> String {
    let mut papers = Vec::new();
    let mut rows = vec![["Algorithm", "Tree", "Messages", "Time", "Paper"].map(String::from).to_vec()];
    for about in all() {
        if !papers.contains(&about.paper) {
            papers.push(about.paper);
        }
        let number = papers.iter().take_while(|&&paper| paper != about.paper).count() + 1;
        rows.push(
            [about.name, tree(about), about.messages, about.time, &format!("[{number}]")]
                .map(String::from)
                .to_vec(),
        );
    }
    let papers: String = (1..).zip(papers).map(|(number, paper)| format!("[{number}] {paper}\n")).collect();
    format!("{}\n{LEGEND}\n{papers}", table(&rows, &[]))
}

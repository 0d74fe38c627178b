//! `launcher algorithms`.

use std::process::ExitCode;

use anyhow::Result;
use serde_json::json;
use spanlab_proto::{ALGORITHMS, About, TreeKind};

use crate::files;
use crate::words::table;

const LEGEND: &str = "\
n or V nodes, m or E links, d the depth from the root, Δ the largest degree, ℓ the tree's leaves,
n1 the nodes of degree one besides the root, N the given bound on n.\n";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print the list as one JSON document
    #[arg(long)]
    json: bool,
}

fn tree(about: &About) -> &'static str {
    match about.tree {
        TreeKind::Dfs => "dfs",
        TreeKind::Bfs => "bfs",
        TreeKind::Minimum => "minimum",
        TreeKind::Any => "any",
    }
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let all = || ALGORITHMS.iter().map(|entry| &entry.about);
        if self.json {
            let row = |about: &About| {
                let About { name, paper, messages, time, stabilizing, .. } = about;
                json!({"name": name, "paper": paper, "tree": tree(about), "stabilizing": stabilizing, "messages": messages, "time": time})
            };
            return files::print_json(&all().map(row).collect::<Vec<_>>()).map(|()| ExitCode::SUCCESS);
        }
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
        let papers: String =
            (1..).zip(papers).map(|(number, paper)| format!("[{number}] {paper}\n")).collect();
        files::print(&format!("{}\n{LEGEND}\n{papers}", table(&rows, &[]))).map(|()| ExitCode::SUCCESS)
    }
}

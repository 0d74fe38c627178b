//! What users keep from a release still serves. Files in `stored/N` are of format N, and are never edited.

use std::fs;
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::support::*;

fn stored(name: &str) -> PathBuf {
    project("tests/stored/1").join(name)
}

fn run_there(words: &str) -> Value {
    finish(launcher(words).arg("--json").current_dir(stored(""))).expect(0, "").json()
}

/// Whether each field that was there still is, with its type. Each old item of a list needs a match.
fn has_all_of(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            then.iter().all(|(key, then)| now.get(key).is_some_and(|now| has_all_of(now, then)))
        }
        (Value::Array(now), Value::Array(then)) => {
            then.iter().all(|then| now.iter().any(|now| has_all_of(now, then)))
        }
        _ => std::mem::discriminant(now) == std::mem::discriminant(then),
    }
}

#[test]
fn a_lost_or_retyped_field_is_noticed_and_a_new_one_is_not() {
    let then = json!({"nodes": [{"id": "a"}]});
    assert!(has_all_of(&json!({"nodes": [{"id": "b", "new": 1}]}), &then));
    for broken in [json!({}), json!({"nodes": []}), json!({"nodes": [{"id": 1}]})] {
        assert!(!has_all_of(&broken, &then));
    }
}

#[test]
fn every_json_document_keeps_its_fields() {
    for line in fs::read_to_string(stored("commands.txt")).unwrap().lines() {
        let (file, words) = line.split_once(": ").unwrap();
        let (now, then) =
            (run_there(words), serde_json::from_slice(&fs::read(stored(file)).unwrap()).unwrap());
        assert!(has_all_of(&now, &then), "{words} gives\n{now}\nbut gave\n{then}");
    }
}

#[test]
fn a_trace_keeps_its_fields() {
    let events = |text: String| text.lines().map(|line| line.parse::<Value>().unwrap()).collect::<Value>();
    let folder = Folder::new();
    let mut command = folder.launcher("run path:2 -a stabilizing-bfs --backend sim --trace trace");
    finish(command.args(["--fault", "cut 0 1"])).expect(0, "");
    let (now, then) =
        (events(folder.read("trace")), events(fs::read_to_string(stored("trace.jsonl")).unwrap()));
    assert!(has_all_of(&now, &then), "{now}");
}

#[test]
fn a_topology_and_its_reports_open() {
    assert_eq!(fathers(&run_there("run topology.toml -a ghs-mst --backend sim")), "b - b c");
    for (report, tree) in [("blocks.json", "dfs"), ("faults.json", "dfs"), ("counters.json", "bfs")] {
        assert_eq!(run_there(&format!("check topology.toml {report} --tree {tree}"))["valid"], true);
    }
}

#[test]
fn node_configs_run() {
    let lab = Lab::copied(&stored("lab"));
    fs::write(lab.path("cluster.key"), "5e".repeat(32) + "\n").unwrap();
    let _nodes = lab.start_all();
    assert_eq!(fathers(&lab.report()), "- 0");
}

//! What users keep from a release still serves. Files in `stored/N` are of the Nth release, and are never edited.

use std::fs;
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::support::*;

fn stored(name: &str) -> PathBuf {
    project("tests/stored").join(name)
}

/// Runs the launcher in a release's folder.
fn run_in(release: &str, words: &str) -> Ended {
    finish(with_kits(&mut launcher(words)).current_dir(stored(release)))
}

fn report_in(release: &str, words: &str) -> Value {
    run_in(release, &format!("{words} --json")).expect(0, "").json()
}

fn document(name: &str) -> Value {
    serde_json::from_slice(&fs::read(stored(name)).unwrap()).unwrap()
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
    for release in ["1", "2"] {
        for line in fs::read_to_string(stored(release).join("commands.txt")).unwrap().lines() {
            let (file, words) = line.split_once(": ").unwrap();
            if words.contains(".py") && !has_commands(&["python3"]) {
                continue;
            }
            let status = i32::from(file == "failure.json");
            let now = run_in(release, &format!("{words} --json")).expect(status, "").json();
            let then = document(&format!("{release}/{file}"));
            assert!(has_all_of(&now, &then), "{words} gives\n{now}\nbut gave\n{then}");
        }
    }
}

#[test]
fn a_trace_keeps_its_fields() {
    let events = |text: String| text.lines().map(|line| line.parse::<Value>().unwrap()).collect::<Value>();
    for (file, options) in [
        ("1/trace.jsonl", ["-a", "stabilizing-bfs", "--fault", "cut 0 1"]),
        ("2/trace.jsonl", ["-a", "gamma-bfs", "--k", "3"]),
    ] {
        let folder = Folder::new();
        finish(folder.launcher("run path:2 --backend sim --trace trace").args(options)).expect(0, "");
        let (now, then) = (events(folder.read("trace")), events(fs::read_to_string(stored(file)).unwrap()));
        assert!(has_all_of(&now, &then), "{now}");
    }
}

#[test]
fn a_topology_and_its_reports_open() {
    assert_eq!(fathers(&report_in("1", "run topology.toml -a ghs-mst --backend sim")), "b - b c");
    for (report, tree) in [("blocks.json", "dfs"), ("faults.json", "dfs"), ("counters.json", "bfs")] {
        assert_eq!(report_in("1", &format!("check topology.toml {report} --tree {tree}"))["valid"], true);
    }
    assert_eq!(report_in("2", "check path:2 program.json --tree any")["valid"], true);
}

#[test]
fn saved_runs_repeat_as_they_were() {
    for (run, messages, tree) in [
        ("worst", 7, "- 0 1"),
        ("arcs", 26, "- a b c"),
        ("weights", 23, "- c a"),
        ("variant", 38, "- 0 1"),
        ("strips", 38, "- 0 0"),
        ("corrupted", 108, "- 0 1 4 5 2"),
    ] {
        let report = report_in("2", &format!("replay runs/{run}.json"));
        assert_eq!((&report["messages"]["total"], &*fathers(&report)), (&json!(messages), tree), "{run}");
    }
    run_in("2", "replay runs/unordered.json").expect(3, "node 2 sent node 1 WAVE out of turn");
}

#[test]
fn a_program_earns_the_same_marks_for_the_same_assignment() {
    if has_commands(&["python3"]) {
        let (folder, words) = (Folder::new(), "grade assignment.toml --program algorithm.py --gradescope");
        run_in("2", &format!("{words} {}", folder.path("results").display())).expect(0, "");
        let (now, then) = (folder.read("results").parse().unwrap(), document("2/gradescope.json"));
        assert!(has_all_of(&now, &then) && now["score"] == 15.5, "{now}");
        assert_eq!(fathers(&report_in("2", "replay runs/program.json --program algorithm.py")), "- 0");
    }
}

#[test]
fn a_list_of_machines_opens() {
    let folder = Folder::new();
    finish(folder.launcher("configs path:2 --out room --hosts").arg(stored("2/hosts.txt"))).expect(0, "");
    assert!(
        ["192.0.2.1/0.toml", "ada.example/1.toml"]
            .iter()
            .all(|file| folder.path("room").join(file).is_file())
    );
}

/// The report of stored configs that have been started, with these files of the repository beside them.
fn run_lab(name: &str, beside: &[&str]) -> Value {
    let lab = Lab::copied(&stored(name));
    fs::write(lab.path("cluster.key"), "5e".repeat(32) + "\n").unwrap();
    for file in beside {
        fs::copy(project(file), lab.path(file.rsplit('/').next().unwrap())).unwrap();
    }
    let _nodes = lab.start_all();
    lab.verify("--json --all --timeout 60").expect(0, "").json()
}

#[test]
fn node_configs_run() {
    let first = run_lab("1/lab", &[]);
    assert_right(&first);
    assert_eq!(fathers(&first), "- 0");
    let directed = run_lab("2/lab", &[]);
    let component = |node: usize| &directed["nodes"][node]["component"];
    assert_eq!([1, 2, 3].map(|node| component(node) == component(0)), [true, true, false]);
    if has_commands(&["python3"]) {
        let files = ["tests/stored/2/algorithm.py", "launcher/kits/python/spanlab.py"];
        assert_eq!(fathers(&run_lab("2/program-lab", &files)), "- 0");
    }
}

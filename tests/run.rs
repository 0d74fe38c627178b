//! `launcher run`, the main job.

mod interrupted;
mod progress;
mod whole_files;

use std::collections::HashSet;
use std::os::unix::fs::PermissionsExt;

use serde_json::{Value, json};

use crate::support::*;

fn pids(report: &Value) -> HashSet<u32> {
    report["nodes"].as_array().unwrap().iter().map(|row| row["pid"].as_u64().unwrap() as u32).collect()
}

#[test]
fn every_algorithm_runs_as_one_process_per_node_and_leaves_none() {
    for algorithm in algorithms() {
        // One node, two, a root of degree one, and a graph with cycles.
        for (topology, nodes) in [("path:1", 1), ("path:2", 2), ("star:4 --root 2", 4), ("torus:3x4", 12)] {
            let report = report(&format!("run {topology} -a {algorithm}"));
            assert_right(&report);
            assert!(
                report["claims"].as_array().unwrap().iter().all(|claim| claim["holds"] == true),
                "{report}"
            );
            assert_eq!(pids(&report).len(), nodes);
            assert!(!pids(&report).into_iter().any(is_running));
        }
    }
}

#[test]
fn the_report_has_the_published_shape() {
    let mut report = feed("run - -a awerbuch-dfs --json", "a b\n").expect(0, "").json();
    let seconds = report.as_object_mut().unwrap().remove("seconds").unwrap();
    let part = |name| seconds[name].as_f64().unwrap();
    assert!(part("algorithm") > 0.0 && part("setup") + part("algorithm") <= part("total"));
    (0..2).for_each(|node| assert!(report["nodes"][node]["pid"].take().is_u64()));
    let row = |id, father: Value, children: &[&str], other| json!({"id": id, "state": "in-tree", "father": father, "children": children, "layer": null, "neighbors": [other], "pid": null});
    let expected = json!({
        "format": 1, "algorithm": "awerbuch-dfs", "backend": "local", "root": "a", "valid": true, "violations": [],
        "nodes": [row("a", Value::Null, &["b"], "b"), row("b", "a".into(), &[], "a")],
        "messages": {"total": 4, "by_kind": {"DISCOVER": 1, "RETURN": 1, "VISITED": 1, "ACK": 1}},
        "time_units": null,
        "claims": [{"what": "messages", "relation": "exactly", "formula": "4m", "expected": 4, "measured": 4, "holds": true}],
    });
    assert_eq!(report, expected);
}

#[test]
fn the_text_report_draws_the_tree_beside_the_formulas() {
    let ended = feed("run - -a awerbuch-dfs --backend sim", "a b\nb c\nb d\na e\nc a\n").expect(0, "");
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!("text-report", ended.stdout);
    });
    finish(&mut launcher("run grid:20x20 --backend sim")).expect(0, "Too large to draw: 400 nodes");
}

#[test]
fn other_components_are_left_unreached_with_a_warning() {
    for backend in ["local", "sim"] {
        let ended = feed(&format!("run - -a layered-bfs --json --backend {backend}"), "a b\nc d\nd e\n");
        let report = ended.expect(0, "3 nodes are not connected to the root").json();
        assert_right(&report);
        assert_eq!(report["nodes"][3]["state"], "unreached");
    }
}

#[test]
fn a_hub_serves_hundreds_of_links_at_once() {
    let report = report("run star:600 -a awerbuch-dfs");
    assert_right(&report);
    assert_eq!((pids(&report).len(), &report["messages"]["total"]), (600, &(4 * 599).into()));
}

#[test]
fn clusters_run_side_by_side() {
    let clusters: Vec<_> = (0..6)
        .map(|_| Running::start(&mut launcher("run grid:4x4 -a awerbuch-dfs --pace 2 --json")))
        .collect();
    for cluster in clusters {
        let report = cluster.wait().expect(0, "").json();
        assert_right(&report);
        assert_eq!(report["messages"]["total"], 4 * 24);
    }
}

#[test]
fn pace_holds_each_message_and_is_no_lack_of_progress() {
    let ended = finish(&mut launcher("run path:3 -a cheung-dfs --pace 1100 --timeout 1 --json"));
    let report = ended.expect(0, "[2] received DISCOVER from 1").json();
    assert!(report["seconds"]["algorithm"].as_f64().unwrap() >= 4.0 * 1.1);
}

#[test]
fn a_seed_repeats_a_simulated_run() {
    let run = |seed| {
        let mut report = report(&format!("run complete:9 --backend sim --schedule random --seed {seed}"));
        report["seconds"].take();
        report
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn a_node_on_the_path_or_beside_the_launcher_is_never_run() {
    let dir = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let (copy, impostor) = (dir.path().join("launcher"), dir.path().join("node"));
    std::fs::hard_link(LAUNCHER, &copy).unwrap();
    std::fs::write(&impostor, "#!/bin/sh\nexit 1\n").unwrap();
    std::fs::set_permissions(&impostor, std::fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = std::process::Command::new(copy);
    finish(command.args(["run", "ring:3"]).env("PATH", dir.path()).current_dir(dir.path()))
        .expect(0, "VALID");
}

#[test]
fn the_descriptor_limit_is_raised_or_the_run_refused_with_the_remedy() {
    let under = |limit| {
        let script = format!("ulimit {limit} && exec \"$0\" run star:100");
        finish(std::process::Command::new("sh").args(["-c", &script, LAUNCHER]))
    };
    under("-S -n 64").expect(0, "VALID");
    under("-n 228").expect(0, "VALID");
    under("-n 64").expect(2, "ulimit -n 228");
}

#[test]
fn bad_usage_is_status_2_with_the_reason() {
    for (words, reason) in [
        ("run ring:4 -a awerbuch", "awerbuch-dfs"),
        ("run no-such-file.gml", "no-such-file.gml"),
        ("run ring5", "ring:N"),
        ("run ring:4 --root -x", "no node"),
        ("run ring:4 --root 9", "--root"),
        ("run ring:4 --schedule stall", "--backend sim"),
        ("run ring:4 --backend sim --pace 5", "real nodes"),
        ("run ring:4 --web --port 8000", "use `launcher up`"),
        ("run ring:4 --strips 2", "takes no strips"),
        ("run ring:4 --k 2", "that is for gamma-bfs"),
        ("run ring:4 -a gamma-bfs --k 1", "a whole number from 2"),
        ("run ring:4 --as-printed", "takes no --as-printed"),
        ("run ring:4 --backend sim --shared-registers", "takes no --shared-registers"),
        ("run ring:4 -a collin-dolev-dfs --shared-registers", "add --backend sim"),
        ("configs ring:4 -a collin-dolev-dfs --shared-registers --out never", "in the simulator"),
        ("run path:10001 -a visited-set-dfs --backend sim", "at most 10,000"),
        ("run ring:4 --timeout 0", "above 0"),
        ("run grid:200x200", "use --backend sim"),
        ("run grid:200x200 --backend sim -a collin-dolev-dfs", "at most 20,000 nodes"),
        ("configs ring:4 --out deploy", "not empty"),
        ("verify docs", "no node config"),
    ] {
        assert_eq!(finish(&mut launcher(words)).expect(2, reason).stdout, "");
    }
}

#[test]
fn closed_pipes_cost_no_file_and_change_no_status() {
    let dir = tempfile::tempdir().unwrap();
    for (words, code) in [("run ring:4 --dot a.dot --svg a.svg", 0), ("run ring:0", 2)] {
        let (_, closed) = std::io::pipe().unwrap();
        let mut command = launcher(words);
        command.current_dir(&dir).stdout(closed.try_clone().unwrap()).stderr(closed);
        assert_eq!(command.status().unwrap().code(), Some(code));
    }
    assert!(dir.path().join("a.dot").exists() && dir.path().join("a.svg").exists());
}

#[test]
fn completions_name_the_commands_and_algorithms() {
    for shell in ["bash", "zsh", "fish"] {
        finish(&mut launcher(&format!("completions {shell}"))).expect(0, "inspect").expect(0, "awerbuch-dfs");
    }
    finish(&mut launcher("completions PowerShell")).expect(0, "inspect");
}

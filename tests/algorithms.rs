//! What the algorithms cost and find, through the launcher.

use std::fs;

use serde_json::{Value, json};

use crate::support::*;

fn simulated(words: &str) -> Value {
    report(&format!("run {words} --backend sim"))
}

fn cost(report: &Value) -> [u64; 2] {
    [&report["messages"]["total"], &report["time_units"]].map(|number| number.as_u64().unwrap())
}

/// The counts come from models that were written apart from this code.
#[test]
fn messages_and_time_under_unit_delays_are_those_of_the_models() {
    for (algorithm, expected) in [
        ("alpha-bfs", [[20_097, 378], [10_496, 192], [8288, 84], [1425, 9]]),
        ("beta-bfs", [[16_254, 16_004], [8448, 4162], [4200, 814], [810, 13]]),
        ("gamma-bfs", [[27_484, 988], [14_412, 694], [9196, 568], [1170, 52]]),
        ("gamma-bfs --k 4", [[20_412, 630], [10_815, 506], [8799, 392], [1170, 52]]),
        ("tarry-traversal", [[126, 126], [128, 128], [224, 224], [240, 240]]),
        ("visited-set-dfs", [[126, 126], [126, 126], [126, 126], [30, 30]]),
        ("cidon-dfs", [[126, 126], [128, 126], [224, 126], [240, 30]]),
    ] {
        let graphs = ["path:64", "ring:64", "grid:8x8", "complete:16"];
        assert_eq!(
            graphs.map(|graph| cost(&simulated(&format!("{graph} -a {algorithm}")))),
            expected,
            "{algorithm}"
        );
    }
    let gamma = simulated("lollipop:64 -a gamma-bfs");
    assert_eq!(
        (cost(&gamma), &gamma["counters"]),
        ([21_794, 586], &json!({"clusters": 17, "preferred_links": 16}))
    );
}

const WAITS: &str = "digraph { a -> b; b -> c; c -> d; d -> b; e -> a; c -> f; f -> g; g -> f }";

fn components(report: &Value) -> String {
    report["nodes"].as_array().unwrap().iter().map(|row| row["component"].as_str().unwrap()).collect()
}

#[test]
fn strong_components_follow_the_files_arcs_and_name_a_deadlock() {
    for backend in ["local", "sim"] {
        let ended =
            feed(&format!("run - -a strong-components --json --backend {backend}"), WAITS).expect(0, "");
        assert!(!ended.stderr.contains("ignored"), "{}", ended.stderr);
        let report = ended.json();
        assert_right(&report);
        assert_eq!(
            (components(&report).as_str(), &report["cycle"]),
            ("abbbeff", &json!(["b", "c", "d", "b"]))
        );
    }
    feed("run - -a strong-components --backend sim", WAITS).expect(0, "is a deadlock:\n  b → c → d → b");
    feed("run - -a strong-components --backend sim", "a b\nb c\na c\n").expect(0, "there is no deadlock");
    feed("run - -a awerbuch-dfs --backend sim", WAITS).expect(0, "ignored directions");
}

#[test]
#[cfg(target_os = "linux")]
fn configs_carry_directions_and_options_to_nodes_that_are_started_by_hand() {
    let folder = Folder::new();
    fs::write(folder.path("waits.dot"), WAITS).unwrap();
    let lab = Lab::generated(&format!("{} -a strong-components", folder.path("waits.dot").display()));
    let nodes = lab.start_all();
    assert_eq!(components(&lab.report()), "abbbeff");
    lab.edit("a", "inward = [\"e\"]", "");
    lab.verify("").expect(2, "nodes a and e differ on which way their link points");
    drop(nodes);

    let lab = Lab::generated("path:5 -a gamma-bfs --k 3");
    let _nodes = lab.start_all();
    assert_eq!(lab.report()["counters"]["clusters"], 5);
    lab.edit_all("--k 3", "--k 2");
    lab.verify("").expect(3, "gamma-bfs --k 3");
}

#[test]
fn a_saved_run_keeps_directions_and_options() {
    let folder = Folder::new();
    fs::write(folder.path("waits.dot"), WAITS).unwrap();
    for words in [
        "waits.dot -a strong-components",
        "grid:2x3 -a gamma-bfs --k 3",
        "ring:4 -a anonymous-dfs --shared-registers",
    ] {
        let found = folder.report(&format!("explore {words} --worst time --runs 8 --save run.json"));
        let replayed = folder.report("replay run.json");
        let last = replayed["phases"].as_array().and_then(|phases| phases.last()).unwrap_or(&replayed);
        assert_eq!(
            [&last["rounds"], &last["messages"]["total"]],
            [&found["worst"]["time_units"], &found["worst"]["messages"]],
            "{words}"
        );
    }
}

#[test]
fn perlman_takes_only_positive_whole_costs() {
    for weight in ["0", "2.5", "-1", "200000001"] {
        feed("run - -a perlman-stp", &format!("a b 1\nb c {weight}\n"))
            .expect(2, "the link b - c: it weighs");
    }
    feed("compare -", "a b 2.5\n").expect(0, "perlman-stp is left out");
    let report = feed("run - -a perlman-stp --json", "b c 1\na b 1\na c 3\n").expect(0, "").json();
    assert_eq!(
        (&report["roots"], &report["nodes"][1]["edges"]),
        (&json!(["a"]), &json!({"b": "root", "a": "blocked"}))
    );
}

#[test]
fn time_is_claimed_under_every_schedule_and_after_every_fault() {
    for algorithm in algorithms() {
        let report = simulated(&format!("grid:3x3 -a {algorithm} --schedule stall --seed 3"));
        let claim = report["claims"].as_array().unwrap().iter().find(|claim| claim["what"] == "rounds");
        assert!(
            claim.is_some_and(|claim| claim["holds"] == true && claim["measured"] == report["rounds"]),
            "{algorithm}"
        );
    }
    let mut run = launcher("run ring:8 -a collin-dolev-dfs --backend sim --bound 2000 --json");
    let report = finish(run.args(["--fault", "corrupt all", "--fault", "corrupt all"])).expect(0, "").json();
    let slow = &report["phases"][2];
    let claim =
        slow["claims"].as_array().unwrap().iter().find(|claim| claim["formula"] == "2(N + n)").unwrap();
    assert!(claim["holds"] == true && claim["measured"].as_u64() > Some(1990), "{claim}");
}

#[test]
fn a_run_can_begin_with_given_registers() {
    let run = |state| finish(launcher("run path:3 -a collin-dolev-dfs --backend sim --register").arg(state));
    run("2 (⊥,1)").expect(0, "register 2 (⊥,1)").expect(0, "2(N + n)");
    run("2 1,1,1").expect(2, "raise --bound");
    run("2 0").expect(2, "edge indices from 1");
    run("7 1").expect(2, "no node");
    finish(launcher("run path:3 --backend sim --register").arg("2 1"))
        .expect(2, "only a register that holds a path");
}

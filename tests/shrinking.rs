//! The failure that is shown is the one that was found, on a run that the test could have made.

use std::fs;

use serde_json::{Value, json};

use crate::proofs::with_case;
use crate::support::*;

/// The one test of an assignment, as a program that fails it is graded.
fn failed_test(head: &str, test: &str, program: &str) -> Value {
    let folder = Folder::new();
    fs::write(folder.path("a.toml"), format!("{head}\n[[tests]]\npoints = 1\n{test}")).unwrap();
    let report = finish(&mut with_case(&folder, "grade a.toml --json", program)).expect(1, "").json();
    report["tests"][0].clone()
}

#[test]
fn a_wrong_tree_is_not_explained_by_a_deadlock_on_one_node() {
    if !has_commands(&["python3"]) {
        return;
    }
    let found = finish(&mut with_case(&Folder::new(), "explore grid:3x4 --tree bfs --json", "masked.py"));
    let failure = &found.expect(1, "").json()["failure"];
    assert!(failure["violations"][0].as_str().unwrap().contains("is missing from the tree"), "{failure}");
    assert!((3..12).contains(&failure["nodes"].as_u64().unwrap()), "{failure}");
}

#[test]
fn one_error_is_not_explained_by_another() {
    if has_commands(&["python3"]) {
        // On any smaller graph its root sends to a node that is not there.
        finish(&mut with_case(&Folder::new(), "explore complete:3 --tree any", "race.py"))
            .expect(1, "X came before any PING");
    }
}

#[test]
fn a_test_under_unit_delays_shows_its_own_run() {
    if !has_commands(&["python3"]) {
        return;
    }
    let test = failed_test(
        "tree = 'bfs'\ntopologies = ['grid:3x4']",
        "check = 'right'\ndelays = 'unit'",
        "depth_bug.py",
    );
    assert_eq!(test["failure"]["nodes"], 12);
    assert!(test["failure"]["violations"][0].as_str().unwrap().contains("layer"), "{test}");
    let folder = Folder::new();
    fs::write(folder.path("run.json"), test["run"].to_string()).unwrap();
    let replayed =
        finish(&mut with_case(&folder, "replay run.json --json", "depth_bug.py")).expect(1, "").json();
    let words = "run grid:3x4 --backend sim --tree bfs --json";
    let unit = finish(&mut with_case(&folder, words, "depth_bug.py")).expect(1, "").json();
    assert_eq!((fathers(&replayed), &replayed["violations"]), (fathers(&unit), &unit["violations"]));
}

#[test]
fn only_a_test_with_small_graphs_cuts_the_graph() {
    if !has_commands(&["python3"]) {
        return;
    }
    let nodes = |small_runs: u32| {
        let head = format!("tree = 'bfs'\ntopologies = ['complete:5']\nsmall_runs = {small_runs}");
        failed_test(&head, "check = 'right'\ndelays = 'any'", "../programs/bugs.py 6")["failure"]["nodes"]
            .clone()
    };
    assert_eq!([nodes(0), nodes(1)], [json!(5), json!(3)]);
}

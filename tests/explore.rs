//! `launcher explore` and `launcher replay`, and the simulator's schedules.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::own_programs::with_program;
use crate::support::*;

/// The kind of tree of each planted bug, and the fewest nodes on which it fails.
const BUGS: [(&str, u64); 10] = [
    ("dfs", 3),
    ("dfs", 4),
    ("dfs", 3),
    ("dfs", 3),
    ("dfs", 3),
    ("bfs", 3),
    ("any", 3),
    ("bfs", 5),
    ("bfs", 4),
    ("bfs", 5),
];

fn bug(number: usize, words: &str) -> Command {
    with_program(&format!("{words} --tree {}", BUGS[number - 1].0), &format!("bugs.py {number}"))
}

#[test]
fn each_planted_bug_is_found_shrunk_saved_and_replayed() {
    if !has_commands(&["python3"]) {
        return;
    }
    let folder = Folder::new();
    let file = folder.path("failure.json");
    for (number, (_, nodes)) in (1..).zip(BUGS) {
        let found = finish(bug(number, "explore --json").arg("--save").arg(&file)).expect(1, "").json();
        assert_eq!(
            (&found["failure"]["nodes"], &found["complete"]),
            (&nodes.into(), &false.into()),
            "bug {number}: {found}"
        );
        let replayed = finish(bug(number, "replay").arg(&file));
        let violation = found["failure"]["violations"][0].as_str().unwrap().lines().next().unwrap();
        let code = replayed.code.filter(|code| [1, 3].contains(code)).unwrap_or(1);
        replayed.expect(code, violation);
        // Unit delays hide all but the seventh.
        if number != 7 {
            finish(&mut bug(number, "run grid:3x3 --backend sim")).expect(0, "VALID");
        }
    }
}

#[test]
fn a_failure_on_a_large_graph_is_cut_down_told_and_passes_once_mended() {
    if !has_commands(&["python3"]) {
        return;
    }
    let folder = Folder::new();
    let (saved, page) = (folder.path("failure.json"), folder.path("failure.html"));
    let ended = finish(bug(3, "explore grid:4x4").arg("--save").arg(&saved).arg("--html").arg(&page));
    let ended = ended
        .expect(1, "It was cut down to 3 nodes and 3 links")
        .expect(1, "after 4 messages, and no order fails sooner");
    ended
        .expect(1, "  4. Node ")
        .expect(1, "FAILED:\n  - no message is in flight, but the root has not terminated");
    assert!(folder.read("failure.html").contains("\"failure\":\"no message is in flight"));
    assert!(!folder.read("failure.json").contains("bugs.py"), "a saved run holds no command");
    finish(launcher("replay").arg(&saved)).expect(2, "add --program");
    finish(with_program("replay", "lakshmanan.py").arg(&saved)).expect(0, "VALID");
    finish(launcher("replay -a awerbuch-dfs").arg(&saved)).expect(0, "Messages: 12");
}

#[test]
fn the_simulator_holds_the_tree_to_the_step_where_the_root_terminates() {
    if !has_commands(&["python3"]) {
        return;
    }
    let folder = Folder::new();
    fs::write(folder.path("early.json"), r#"{"format":1,"root":"a","neighbors":{"a":["b"],"b":["a","c"],"c":["b"]},"deliver":[["a","b"],["b","a"]]}"#).unwrap();
    let report = finish(bug(7, "replay --json").arg(folder.path("early.json"))).expect(1, "").json();
    assert_eq!(fathers(&report), "- a b", "once the links have drained, the tree is right");
    assert!(
        report["violations"][0].as_str().unwrap().starts_with("when the root terminated: node c is missing"),
        "{report}"
    );
}

#[test]
fn an_exhaustive_search_finds_a_planted_bug_on_the_smallest_graph() {
    if !has_commands(&["python3"]) {
        return;
    }
    for number in [2, 7, 9] {
        let found = finish(&mut bug(number, "explore --exhaustive --json")).expect(1, "").json();
        assert_eq!(found["failure"]["nodes"], BUGS[number - 1].1);
    }
}

#[test]
fn right_programs_are_not_accused() {
    if !has_commands(&["python3"]) {
        return;
    }
    for (program, options) in [
        ("awerbuch.py", "--tree dfs --unordered"),
        ("lakshmanan.py", "--tree dfs --exhaustive --nodes 4"),
        ("layered.py", "--tree bfs"),
        ("bellman_ford.py", "--tree bfs"),
        ("flood.py", "--tree any --quiescent --exhaustive --nodes 4"),
        ("stabilizing_bfs.py", "--tree bfs --stabilizing --arbitrary"),
    ] {
        let size = if options.contains("--nodes") { "" } else { "--runs 60 --nodes 5" };
        finish(&mut with_program(&format!("explore {options} {size}"), program)).expect(0, "PASSED");
    }
}

#[test]
fn a_rule_that_is_right_only_from_a_clean_start_is_found_out() {
    if !has_commands(&["python3"]) {
        return;
    }
    let (folder, rule) = (Folder::new(), |words: &str| {
        with_program(&format!("{words} --tree bfs --stabilizing"), "only_lowers.py")
    });
    finish(&mut rule("run grid:3x3 --backend sim")).expect(0, "VALID");
    finish(rule("explore").arg("--save").arg(folder.path("f.json"))).expect(1, "is corrupted to");
    finish(rule("replay").arg(folder.path("f.json"))).expect(1, "INVALID in 1 of 2 phases");
    finish(&mut launcher("explore -a collin-dolev-dfs --bound 3")).expect(1, "the bound N = 3 is too small");
}

#[test]
fn every_algorithm_passes_the_default_search() {
    for algorithm in algorithms() {
        // Its waves make a run ten times as costly as the others'.
        let size = if algorithm == "anonymous-dfs" { "--nodes 5" } else { "" };
        let found = report(&format!("explore -a {algorithm} {size}"));
        assert_eq!(
            (&found["runs"], &found["failure"], &found["states"]),
            (&2000.into(), &Value::Null, &Value::Null)
        );
    }
}

#[test]
fn the_result_does_not_depend_on_the_number_of_cores() {
    for words in [
        "explore -a bellman-ford-bfs --unordered --seed 5",
        "explore -a layered-bfs --exhaustive --nodes 4",
        "explore grid:4x4 -a bellman-ford-bfs --worst messages --runs 200",
    ] {
        let mut one_core = Command::new("taskset");
        let core = fs::read_to_string("/proc/self/stat").unwrap().rsplit(' ').nth(13).unwrap().to_owned();
        one_core.args(["-c", &core, LAUNCHER]).args(words.split(' '));
        let (alone, together) = (finish(&mut one_core), finish(&mut launcher(words)));
        assert!(
            alone.stdout.contains("links, seed") && alone.stdout == together.stdout,
            "{alone:?} {together:?}"
        );
    }
}

#[test]
fn unordered_links_show_which_algorithms_need_fifo() {
    let searched = report("explore -a awerbuch-dfs --unordered --exhaustive --nodes 4");
    assert_eq!((&searched["complete"], &searched["graphs"]), (&true.into(), &16.into()));
    let folder = Folder::new();
    finish(&mut folder.launcher("explore -a bellman-ford-bfs --unordered --save f.json"))
        .expect(1, "does not list its child");
    let report = finish(&mut folder.launcher("replay f.json --json --trace t.jsonl")).expect(1, "").json();
    assert_eq!((&report["schedule"], &report["unordered"]), (&"saved".into(), &true.into()));
    // The trace pairs each receipt with the very message that overtook.
    let lines: Vec<Value> =
        folder.read("t.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let received = |from: &Value, to: &Value| -> Vec<_> {
        let on_link = lines.iter().filter(|line| line["node"] == *to && line["received"]["from"] == *from);
        on_link.map(|line| line["received"]["message"].as_u64().unwrap()).collect()
    };
    let saved: Value = serde_json::from_str(&folder.read("f.json")).unwrap();
    let overtaking = saved["deliver"].as_array().unwrap().iter().find(|entry| !entry[2].is_null()).unwrap();
    assert!(!received(&overtaking[0], &overtaking[1]).is_sorted());
}

#[test]
fn an_exhaustive_search_claims_only_what_it_covered() {
    let whole = report("explore complete:5 --exhaustive");
    assert_eq!(
        (&whole["complete"], &whole["states"], &whole["runs"]),
        (&true.into(), &2419.into(), &Value::Null)
    );
    let words = "explore -a layered-bfs --exhaustive --nodes 6 --memory 1";
    assert_eq!(report(words)["complete"], false);
    let ended = finish(&mut launcher(words)).expect(0, "UNFINISHED").expect(0, "the memory ran out");
    assert!(!ended.stdout.contains("PASSED"));
    finish(&mut launcher("explore complete:6 -a bellman-ford-bfs --exhaustive --budget 0.2"))
        .expect(0, "the time ran out");
}

#[test]
fn the_worst_case_is_found_set_beside_the_bound_and_replayed() {
    let folder = Folder::new();
    let worst = folder.report("explore complete:12 --worst messages --runs 8 --save w.json")["worst"].clone();
    assert_eq!(
        (&worst["messages"], &worst["bound"]["expected"], &worst["proven"]),
        (&241.into(), &241.into(), &true.into())
    );
    finish(&mut folder.launcher("replay w.json --trace w.json")).expect(2, "would overwrite the saved run");
    let replayed = folder.report("replay w.json");
    assert_eq!(
        (&replayed["messages"]["total"], &replayed["time_units"]),
        (&worst["messages"], &worst["time_units"])
    );
    for n in [3, 4, 7, 10] {
        let found = report(&format!("explore complete:{n} -a bellman-ford-bfs --worst messages --runs 40"));
        assert_eq!(found["worst"]["messages"], n * (n - 1) * (n - 2) + 2 * (n - 1));
        assert_eq!((&found["worst"]["proven"], &found["complete"]), (&(n <= 4).into(), &(n <= 4).into()));
    }
    // Unit delays take 3.
    let longest = report("explore complete:4 -a segall-echo --worst time --exhaustive --runs 4");
    assert_eq!((&longest["worst"]["time_units"], &longest["worst"]["proven"]), (&5.into(), &true.into()));
}

#[test]
fn reports_traces_and_pages_name_their_schedule_and_seed() {
    let folder = Folder::new();
    let mut run = folder.launcher("run ring:4 --backend sim --schedule random --seed 9 --unordered --json --trace t.jsonl --html p.html");
    let report = finish(run.args(["--delay", "1 2 7.5"])).expect(0, "").json();
    let header: Value = serde_json::from_str(folder.read("t.jsonl").lines().next().unwrap()).unwrap();
    for document in [&report, &header] {
        let named = ["schedule", "seed", "unordered", "delays"].map(|key| document[key].clone());
        assert_eq!(named, [json!("random"), json!(9), json!(true), json!([["1", "2", 7.5]])]);
    }
    assert!(report["time_units"].as_f64().unwrap() > 15.0);
    assert!(folder.read("p.html").contains("schedule random, seed 9, unordered, delay 1 2 7.5"));
    for words in [
        "run complete:12 --backend sim",
        "compare complete:12 -a lakshmanan-dfs",
        "sweep complete --sizes 12 -a lakshmanan-dfs",
    ] {
        let words = format!("{words} --schedule loud-first --seed 4");
        finish(&mut launcher(&words)).expect(0, "schedule loud-first, seed 4").expect(0, "241");
        assert_eq!(crate::support::report(&words)["seed"], 4);
    }
}

#[test]
fn bad_usage_and_bad_files_are_status_2_with_the_reason() {
    for (words, reason) in [
        ("explore --worst time", "needs a topology"),
        ("explore ring:4 --nodes 3", "--nodes is for small graphs"),
        ("explore --exhaustive --nodes 8", "at most --nodes 7"),
        ("explore -a collin-dolev-dfs --exhaustive", "cannot all be tried"),
        ("explore --runs 0", "--runs"),
        ("run ring:4 --unordered", "add --backend sim"),
        ("run ring:4 --backend sim --unordered", "none can overtake another"),
    ] {
        finish(&mut launcher(words)).expect(2, reason);
    }
    for (options, delay, reason) in [
        ("", "0 2 1", "no link between 0 and 2"),
        ("", "0 1 0", "from 0.001"),
        ("", "0 1", "two neighbors and a time"),
        ("--schedule pct", "0 1 2", "takes no --delay"),
    ] {
        finish(launcher(&format!("run ring:4 --backend sim {options} --delay")).arg(delay)).expect(2, reason);
    }
    let good = r#"{"format":1,"root":"0","neighbors":{"0":["1","2"],"1":["0","2"],"2":["0","1"]},"deliver":[["0","1"],["1","2"],["0","2"],["2","0"]]}"#;
    feed("replay -", good).expect(0, "lakshmanan-dfs on standard input");
    feed("replay -", &good.replace(r#"["2","0"]]"#, r#"["9","0"]]"#)).expect(0, "VALID");
    for (from, to, reason) in [
        ("\"format\":1", "\"format\":2", "it has format 2"),
        ("\"root\":\"0\"", "\"root\":\"9\"", "has no node \"9\""),
        ("\"2\":[\"0\",\"1\"]", "\"2\":[\"0\"]", "node 1 lists 2, but 2 does not list 1"),
        ("\"0\":[\"1\",", "\"0\":[\"0\",\"1\",", "lists itself"),
        ("\"deliver\"", "\"nodes\"", "expected a run that `launcher explore --save` wrote"),
        ("\"root\"", "\"program\":\"touch x\",\"root\"", "unknown field `program`"),
        ("]]}", "]", "EOF"),
    ] {
        feed("replay -", &good.replace(from, to)).expect(2, reason);
    }
}

#[test]
fn a_very_long_simulation_says_so_up_front_and_stops_when_asked() {
    for (words, warning) in [
        ("run path:100000 -a layered-bfs", "layered-bfs sends up to 19,999,"),
        ("run ring:20000 -a collin-dolev-dfs", "sends paths of up to 20,000 items"),
        ("run ring:8 -a collin-dolev-dfs --bound 1000000 --chaos 9 --seed 1", "A smaller --bound is quicker"),
    ] {
        let running = Running::start(&mut launcher(&format!("{words} --backend sim")));
        running.await_words("warning: this may take very long");
        running.await_words(warning);
        running.await_words("in the tree");
        running.stop(Signal::INT).expect(130, "");
    }
    let mut small = Command::new("sh");
    small.args(["-c", "ulimit -v 250000 && exec \"$0\" run grid:1000x1000 --backend sim", LAUNCHER]);
    finish(&mut small).expect(2, "MiB of memory");
}

#[test]
fn the_manual_shows_what_the_commands_print() {
    assert!(Reader::new().follow("docs/explore.md") >= 6);
    if has_commands(&["python3"]) {
        assert!(Reader::new().follow("docs/programs.md") >= 2);
    }
}

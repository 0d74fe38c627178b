//! Self-stabilizing clusters heal.

use std::process::Command;

use serde_json::{Value, json};
use spanlab_proto::wire::control::{Reply, Request};

use crate::support::*;

fn with_faults(words: &str, faults: &[&str]) -> Command {
    let mut command = launcher(words);
    command.args(faults.iter().flat_map(|fault| ["--fault", fault]));
    command
}

fn phases(report: &Value) -> &[Value] {
    assert_right(report);
    report["phases"].as_array().unwrap()
}

#[test]
fn each_fault_leads_to_the_same_tree_on_processes_and_in_the_simulator() {
    let story = [
        ("cut 0 1", "- 2 3 4 0"),
        ("cut 3 4", "- - - - 0"),
        ("restart 3", "- - - - 0"),
        ("heal 0 1", "- 0 1 2 0"),
        ("corrupt 2", "- 0 1 2 0"),
        ("heal 4 3", "- 0 1 2 3"),
        ("kill 0", "- - - - -"),
        ("corrupt all", "- - - - -"),
        ("restart 0", "- 0 1 2 3"),
    ];
    for backend in ["local", "sim"] {
        let words = format!("run ring:5 -a collin-dolev-dfs --json --backend {backend}");
        let report = finish(&mut with_faults(&words, &story.map(|(fault, _)| fault))).expect(0, "").json();
        let phases = phases(&report);
        assert_eq!((phases.len(), &phases[0]["fault"]), (story.len() + 1, &Value::Null));
        for (phase, (fault, tree)) in phases[1..].iter().zip(story) {
            assert_eq!((&phase["fault"], fathers(phase)), (&fault.into(), tree.into()));
        }
        assert_eq!(phases[2]["changed"], json!(["1", "2", "3"]));
        assert_eq!(
            (&phases[2]["nodes"][3]["state"], &phases[7]["nodes"][0]["state"]),
            (&"unreached".into(), &"down".into())
        );
        assert_eq!(report["nodes"][0]["edges"], json!({"1": "outgoing", "4": "forward"}));
        assert!(phases[1]["messages"]["total"].as_u64().unwrap() > 0);
    }
}

#[test]
fn every_stabilizing_algorithm_survives_chaos_on_processes() {
    for algorithm in ["collin-dolev-dfs", "stabilizing-bfs", "rootless-dfs"] {
        assert_eq!(
            phases(&report(&format!("run random:12:20 -a {algorithm} --chaos 16 --seed 3"))).len(),
            17
        );
    }
}

#[test]
fn rootless_dfs_replaces_a_dead_leader_and_roots_each_half_of_a_split() {
    let mut command = with_faults("run ring:6 -a rootless-dfs --json", &["kill 0", "cut 3 4"]);
    let report = finish(&mut command).expect(0, "").json();
    let trees: Vec<_> = phases(&report).iter().map(fathers).collect();
    assert_eq!(trees, ["- 0 1 2 3 4", "- - 1 2 3 4", "- - 1 2 - 4"]);
    assert_eq!(report["roots"], json!(["1", "4"]));
}

#[test]
fn the_console_kills_and_restarts_real_processes_and_survives_a_typo() {
    let mut launcher = Running::start(&mut launcher("up ring:4 -a stabilizing-bfs --json"));
    launcher.await_words("The cluster is up");
    let before = launcher.nodes();
    launcher.type_in("kil 1\nkill 1\n");
    launcher.await_words("kill 1: settled");
    assert!(!is_running(before[1]) && is_running(before[2]));
    launcher.type_in("kill 1\nrestart 1\ntree\n");
    let report =
        launcher.wait().expect(0, "is not a fault").expect(0, "node 1 is down").expect(0, "└─ 3").json();
    assert_eq!(phases(&report).len(), 3);
    assert_ne!(report["nodes"][1]["pid"], before[1]);
    assert_eq!(report["nodes"][2]["pid"], before[2]);
}

#[test]
fn faults_that_make_no_sense_are_refused_before_anything_starts() {
    let one_shot = "Use a self-stabilizing algorithm: collin-dolev-dfs, stabilizing-bfs";
    finish(&mut with_faults("run ring:4", &["kill 1"])).expect(2, one_shot);
    finish(&mut launcher("run ring:4 --chaos 1")).expect(2, one_shot);
    feed("up ring:4", "kill 1\n").expect(0, "error: lakshmanan-dfs runs once");
    finish(&mut with_faults("run ring:4 -a stabilizing-bfs", &["kill 1", "cut 0 2"]))
        .expect(2, "no link between 0 and 2");
}

#[test]
fn a_bound_that_is_too_small_is_called_so() {
    finish(&mut launcher("run ring:6 -a collin-dolev-dfs --bound 4"))
        .expect(1, "the bound N = 4 is too small");
    let lab = Lab::generated("path:3 -a collin-dolev-dfs --bound 2");
    lab.start_all()[2].await_words("the tree is deeper than bound = 2 allows");
}

#[test]
fn verify_waits_for_the_neighbors_of_a_silent_node_however_short_its_timeout() {
    let lab = Lab::generated("ring:4 -a collin-dolev-dfs --pace 200");
    let nodes = lab.start_all();
    assert_eq!(fathers(&lab.report()), "- 0 1 2");
    signal(nodes[1].pid(), Signal::STOP);
    let report = lab.verify("--json --timeout 1").expect(0, "node 1 is taken to be down").json();
    assert_eq!(fathers(&report), "- - 3 0");
}

#[test]
fn nodes_started_by_hand_heal_with_no_launcher() {
    let lab = Lab::handwritten();
    lab.edit_all("awerbuch-dfs", "collin-dolev-dfs");
    let [_a, b, c, _d] = ["a", "b", "c", "d"].map(|node| lab.start(node));
    assert_eq!(fathers(&lab.report()), "- a b c");
    b.stop(Signal::INT).expect(0, "");
    let report = lab.verify("--json").expect(0, "node b is taken to be down").json();
    assert_right(&report);
    assert_eq!(fathers(&report), "- - d a");
    let _b = lab.start("b");
    c.await_words("linked to b, which is a new process");
    assert_eq!(fathers(&lab.report()), "- a b c");
}

#[test]
fn the_wait_for_a_heartbeat_is_no_lack_of_progress() {
    // At this pace a heartbeat is eight seconds, and only it can mend the copies.
    let words = "run path:2 -a stabilizing-bfs --pace 1000 --timeout 0.5 --json";
    let report = finish(&mut with_faults(words, &["corrupt 1"])).expect(0, "").json();
    assert_eq!(fathers(&phases(&report)[1]), "- 0");
}

#[test]
fn a_cluster_that_has_fallen_silent_mends_a_corrupt_copy_with_no_heartbeat() {
    let lab = Lab::generated("complete:5 -a stabilizing-bfs --no-key");
    lab.edit_all("algorithm", "heartbeat_ms = 3600000\nalgorithm");
    let _nodes = lab.start_all();
    let sent = || lab.report()["messages"]["total"].clone();
    let is_quiet = || {
        let before = sent();
        // Longer than the two checks that follow a change.
        std::thread::sleep(std::time::Duration::from_secs(3));
        sent() == before
    };
    wait_until(|| "the refreshes to end".into(), is_quiet);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let reply = runtime.block_on(async {
        let mut node = spanlab_node::call_control(&lab.address(7003), &"2".into(), None).await.unwrap();
        node.send(&Request::Corrupt(1)).await.unwrap();
        node.receive::<Reply>().await.unwrap()
    });
    assert_eq!(reply, Reply::Done);
    assert_eq!(fathers(&lab.verify("--json --all").expect(0, "").json()), "- 0 0 0 0");
}

//! However a run ends, no node outlives it.

use crate::support::*;

/// A run that would take minutes, with the process ids of its nodes 0 to 5.
fn slow_run(options: &str) -> (Running, Vec<u32>) {
    let launcher = Running::start(&mut launcher(&format!("run complete:6 -a cheung-dfs {options}")));
    launcher.await_words("[1] my father is 0");
    let nodes = launcher.nodes();
    assert_eq!(nodes.len(), 6);
    (launcher, nodes)
}

fn assert_gone(nodes: &[u32]) {
    assert_eq!(nodes.iter().find(|&&pid| is_running(pid)), None);
}

#[test]
fn ctrl_c_or_sigterm_ends_every_node_with_status_130() {
    for with in [Signal::INT, Signal::TERM] {
        let (launcher, nodes) = slow_run("--pace 1000");
        launcher.stop(with).expect(130, "interrupted");
        assert_gone(&nodes);
    }
}

#[test]
fn ctrl_c_ends_the_simulator_with_status_130() {
    let launcher = Running::start(&mut launcher("run path:100000 -a layered-bfs --backend sim"));
    launcher.await_words("at time");
    launcher.stop(Signal::INT).expect(130, "");
}

#[test]
fn kill_9_of_the_launcher_ends_every_node_even_a_frozen_one() {
    let (launcher, nodes) = slow_run("--pace 1000");
    signal(nodes[3], Signal::STOP);
    launcher.stop(Signal::KILL);
    wait_until(|| "the nodes to end".into(), || !nodes.iter().copied().any(is_running));
}

#[test]
fn a_node_that_dies_ends_the_run_with_its_name_and_last_lines() {
    let (launcher, nodes) = slow_run("--pace 1000 --json");
    signal(nodes[4], Signal::KILL);
    let ended = launcher.wait().expect(3, "node 4 died (signal: 9");
    let (_, last_lines) = ended.stderr.split_once("Its last log lines:").unwrap();
    assert!(last_lines.contains("[4] all my links are up") && !last_lines.contains("[3]"), "{last_lines}");
    assert_gone(&nodes);
}

#[test]
fn a_failed_start_leaves_nothing() {
    let launcher = Running::start(&mut launcher("run ring:200 --pace 60000"));
    wait_until(|| "the first nodes".into(), || launcher.children().len() >= 2);
    signal(launcher.pid(), Signal::STOP);
    // Node 0 is the main thread's only child, and so comes first, even before it has its command line.
    let nodes = launcher.children();
    signal(nodes[0], Signal::KILL);
    signal(launcher.pid(), Signal::CONT);
    launcher.wait().expect(3, "node 0 died");
    assert_gone(&nodes);
}

#[test]
fn ctrl_c_while_the_nodes_start_leaves_nothing() {
    let launcher = Running::start(&mut launcher("run ring:600 --pace 60000"));
    wait_until(|| "the first nodes".into(), || launcher.nodes().len() >= 2);
    let nodes = launcher.nodes();
    let group = rustix::process::getpgid(rustix::process::Pid::from_raw(nodes[0] as i32)).unwrap();
    launcher.stop(Signal::INT).expect(130, "interrupted");
    assert_eq!(rustix::process::test_kill_process_group(group), Err(rustix::io::Errno::SRCH));
}

#[test]
fn a_frozen_node_times_out_and_the_report_says_who_waits_for_it() {
    let (launcher, nodes) = slow_run("--pace 500 --timeout 2");
    signal(nodes[5], Signal::STOP);
    launcher.wait().expect(3, "node 5 does not answer").expect(3, "node 4 is waiting for node 5");
    assert_gone(&nodes);
}

#[test]
fn a_node_that_dies_under_a_standing_cluster_is_noticed() {
    let launcher = Running::start(&mut launcher("up ring:3"));
    launcher.await_words("The cluster is up");
    signal(launcher.nodes()[1], Signal::TERM);
    launcher.wait_with_input_open().expect(3, "[1] stopping on SIGTERM");
}

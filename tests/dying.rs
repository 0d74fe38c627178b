//! However a run ends, no node outlives it. And a healthy one is not ended.

mod portable;

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

use rustix::process::{Pid, getpgid, kill_process_group};

use crate::support::*;

/// A run that would take minutes, with the process ids of its nodes 0 to 5.
fn slow_run(options: &str) -> (Running, Vec<u32>) {
    let launcher = Running::start(&mut launcher(&format!("run complete:6 -a cheung-dfs {options}")));
    launcher.await_words("[1] my father is 0");
    let nodes = launcher.nodes();
    assert_eq!(nodes.len(), 6);
    (launcher, nodes)
}

/// The process ids of at least two nodes, as soon as there are that many.
fn first_nodes(launcher: &Running) -> Vec<u32> {
    let mut nodes = Vec::new();
    let are_there = || {
        nodes = launcher.nodes();
        nodes.len() >= 2
    };
    wait_until(|| "the first nodes".into(), are_there);
    nodes
}

fn assert_gone(nodes: &[u32]) {
    assert_eq!(nodes.iter().find(|&&pid| is_running(pid)), None);
}

#[test]
fn ctrl_c_or_sigterm_ends_every_node_with_status_130() {
    for with in [Signal::INT, Signal::TERM, Signal::HUP] {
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
fn a_node_that_dies_is_named_with_its_signal_even_if_the_launchers_caller_ignores_sigchld() {
    let mut ignoring = Command::new("env");
    ignoring.args(["--ignore-signal=CHLD", LAUNCHER]).args("run ring:3 --pace 60000".split(' '));
    let launcher = Running::start(&mut ignoring);
    launcher.await_words("[0] sent");
    signal(launcher.nodes()[2], Signal::KILL);
    launcher.wait().expect(3, "node 2 died (signal: 9");
}

#[test]
fn a_failed_start_leaves_nothing() {
    let launcher = Running::start(&mut launcher("run ring:200 --pace 60000"));
    let nodes = first_nodes(&launcher);
    signal(launcher.pid(), Signal::STOP);
    signal(nodes[0], Signal::KILL);
    signal(launcher.pid(), Signal::CONT);
    launcher.wait().expect(3, "node 0 died");
    assert_gone(&nodes);
}

#[test]
fn kill_9_while_the_nodes_start_leaves_nothing() {
    let launcher = Running::start(&mut launcher("run ring:600 --pace 60000"));
    let first = first_nodes(&launcher);
    signal(launcher.pid(), Signal::STOP);
    let started = [first, launcher.children(), launcher.nodes()].concat();
    launcher.stop(Signal::KILL);
    wait_until(|| "the nodes to end".into(), || !started.iter().copied().any(is_running));
}

#[test]
fn ctrl_c_while_the_nodes_start_leaves_nothing() {
    let launcher = Running::start(&mut launcher("run ring:600 --pace 60000"));
    let nodes = first_nodes(&launcher);
    let group = getpgid(Pid::from_raw(nodes[0] as i32)).unwrap();
    launcher.stop(Signal::INT).expect(130, "interrupted");
    assert_eq!(rustix::process::test_kill_process_group(group), Err(rustix::io::Errno::SRCH));
}

/// A run whose fork server is frozen with all its nodes so far, and their process group. It would
/// wait for the server for so many seconds.
fn run_with_frozen_fork_server(timeout: u32) -> (Running, Pid) {
    let is_frozen_server = |pid: &u32| {
        std::fs::read_to_string(format!("/proc/{pid}/stat"))
            .is_ok_and(|stat| stat.contains("(fork-server) T"))
    };
    // A server may be done before it is caught.
    for _ in 0..20 {
        let run = Running::start(&mut launcher(&format!("up ring:600 --timeout {timeout}")));
        let nodes = first_nodes(&run);
        let group = getpgid(Pid::from_raw(nodes[0] as i32)).unwrap();
        kill_process_group(group, Signal::STOP).unwrap();
        sleep(Duration::from_millis(300));
        if run.children().iter().any(is_frozen_server) {
            return (run, group);
        }
        run.stop(Signal::INT);
    }
    panic!("no fork server was caught at work");
}

/// Unlike `test_kill_process_group`, this passes by a zombie that only waits for init.
fn await_empty(group: Pid) {
    let group = group.as_raw_pid().to_string();
    let is_member = |process: std::fs::DirEntry| {
        let stat = std::fs::read_to_string(process.path().join("stat")).unwrap_or_default();
        let fields: Vec<_> = stat.rsplit(") ").next().unwrap().split(' ').collect();
        matches!(fields[..], [state, _parent, its_group, ..] if state != "Z" && its_group == group)
    };
    let is_empty = || !std::fs::read_dir("/proc").unwrap().flatten().any(is_member);
    wait_until(|| "the nodes' process group to empty".into(), is_empty);
}

#[test]
fn ctrl_c_ends_a_run_whose_fork_server_is_frozen() {
    let (launcher, group) = run_with_frozen_fork_server(3600);
    launcher.stop(Signal::INT).expect(130, "interrupted");
    await_empty(group);
}

#[test]
fn a_frozen_fork_server_times_out() {
    let (launcher, group) = run_with_frozen_fork_server(3);
    launcher.wait().expect(3, "the fork server does not answer");
    await_empty(group);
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

#[test]
fn time_in_which_the_launcher_stood_still_is_nobodys_silence() {
    let lab = Lab::generated("path:3 -a cheung-dfs");
    let _waiting = ["0", "1"].map(|node| lab.start(node));
    let verify = lab.start_verify("--timeout 6");
    verify.await_words("waiting for 2");
    let run = |algorithm| {
        Running::start(&mut launcher(&format!("run path:6 -a {algorithm} --pace 400 --timeout 2")))
    };
    let runs = ["cheung-dfs", "cheung-dfs", "stabilizing-bfs"].map(run);
    // The first run is stopped as by Ctrl-Z, the others with their nodes as by a closed lid.
    let mut stopped = vec![verify.pid()];
    runs.iter().for_each(|run| run.await_words("[1] my father is 0"));
    stopped.extend(runs.iter().map(Running::pid).chain(runs[1..].iter().flat_map(Running::nodes)));
    stopped.iter().for_each(|&pid| signal(pid, Signal::STOP));
    sleep(Duration::from_secs(5));
    for &pid in &stopped {
        signal(pid, Signal::CONT);
        sleep(Duration::from_millis(20));
    }
    let _last = lab.start("2");
    for launcher in runs.into_iter().chain([verify]) {
        launcher.wait().expect(0, "VALID");
    }
}

#[test]
fn an_ignored_hang_up_stays_ignored_and_a_background_job_can_be_interrupted() {
    let ignoring = |command| Running::start(&mut after("trap '' HUP INT", &command));
    let lab = Lab::generated("path:2");
    let (node, mut up) = (ignoring(lab.command("0")), ignoring(launcher("up ring:3 -a stabilizing-bfs")));
    node.await_words("listening on");
    up.await_words("The cluster is up");
    for pid in [node.pid(), up.pid()] {
        signal(pid, Signal::HUP);
    }
    up.type_in("kill 1\n");
    up.wait().expect(0, "kill 1: settled");
    let _one = lab.start("1");
    lab.report();
    node.stop(Signal::INT).expect(0, "stopping on SIGINT");
    let up = ignoring(launcher("up ring:3 -a stabilizing-bfs"));
    up.await_words("The cluster is up");
    up.stop(Signal::INT).expect(130, "");
}

#[test]
fn a_run_that_is_short_of_memory_says_so() {
    let within =
        |mib: u32, words: &str| finish(&mut after(&format!("ulimit -v {}", mib << 10), &launcher(words)));
    let least = (8..1024).find(|&mib| within(mib, "inspect path:3").code == Some(0)).unwrap();
    within(least + 1, "run path:1 --verbose")
        .expect(2, "a thread to show the nodes' logs needs about")
        .expect(2, "raise `ulimit -v`");
    within(least + 64, "run complete:500").expect(2, "500 processes needs about").expect(2, "MiB can be had");
    within(least + 1, "run grid:32x32").expect(2, "raise `ulimit -v`");
    within(least + 64, "run path:3 --verbose").expect(0, "VALID");
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(200 << 20).unwrap();
    within(least + 64, &format!("run {}", file.path().display())).expect(2, "needs about 200 MiB of memory");
}

#[test]
fn a_run_that_gets_no_thread_or_process_says_so_and_a_name_is_looked_up_without_one() {
    // The limit does not bind root, and nobody else may be able to reach the build.
    let dir = tempfile::tempdir().unwrap();
    let program = dir.path().join("launcher");
    finish(Command::new("cp").arg(LAUNCHER).arg(&program)).expect(0, "");
    for path in [dir.path(), &program] {
        std::fs::set_permissions(path, PermissionsExt::from_mode(0o755)).unwrap();
    }
    let alone = |words: &str| {
        let mut command = Command::new("prlimit");
        command.arg("--nproc=1").arg(&program).args(words.split(' ')).current_dir(&dir);
        if rustix::process::geteuid().is_root() {
            command.uid(65534).env("TMPDIR", "/tmp");
        }
        finish(&mut command)
    };
    alone("run path:3").expect(3, "see `ulimit -u`");
    alone("run path:3 --verbose").expect(3, "see `ulimit -u`");

    let lab = Lab::generated("path:1 --no-key");
    lab.edit("0", &lab.address(7001), "127.0.0.1:0");
    let node = lab.start("0");
    lab.edit("0", "127.0.0.1:0", &format!("localhost:{}", node.word_after("listening on 127.0.0.1:")));
    let config = dir.path().join("0.toml");
    std::fs::copy(lab.path("0.toml"), &config).unwrap();
    std::fs::set_permissions(config, PermissionsExt::from_mode(0o644)).unwrap();
    alone("verify .").expect(0, "VALID");
}

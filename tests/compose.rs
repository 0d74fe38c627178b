//! `--backend compose`, with real containers.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::docker::{Engine, docker, unique_name, works};
use crate::support::*;

/// The container of a service in a run.
fn container(run: &str, service: &str) -> String {
    docker(&format!(
        "ps --all --quiet --filter label=spanlab.run={run} --filter label=com.docker.compose.service={service}"
    ))
}

#[test]
fn awkward_ids_in_containers_give_the_same_report_as_processes() {
    let Some(engine) = Engine::get() else { return };
    let dir = TempDir::new().unwrap();
    let file = dir.path().join("$odd {{name}}.toml");
    let links = r#"links = [["New York", "a.b"], ["a.b", "$HOME"], ["$HOME", "Zürich"], ["Zürich", "A"], ["A", "a"],
        ["a", "7"], ["7", "New York"], ["A", "a.b"]]"#;
    fs::write(&file, links).unwrap();
    let run = |backend| {
        let mut command = launcher(&format!("run -a awerbuch-dfs --backend {backend}"));
        command.arg(&file);
        command
    };
    let mut in_containers = engine.report(&mut run("compose"));
    let mut in_processes = finish(run("local").arg("--json")).expect(0, "").json();
    assert_eq!(in_containers["backend"], "compose");
    in_processes["nodes"].as_array_mut().unwrap().iter_mut().for_each(|node| node["pid"] = Value::Null);
    for varying in ["backend", "seconds"] {
        (in_containers[varying], in_processes[varying]) = (Value::Null, Value::Null);
    }
    assert_eq!(in_containers, in_processes);
}

#[test]
fn faults_strike_one_process_of_a_confined_container() {
    let Some(engine) = Engine::get() else { return };
    let (mut up, run) = engine.start(&mut launcher(
        "up ring:4 -a collin-dolev-dfs --backend compose --nodes-per-container 2 --json -v",
    ));
    up.await_words("The cluster is up");
    let confinement =
        "{{.Config.User}},{{.HostConfig.ReadonlyRootfs}},{{.HostConfig.CapDrop}},{{.HostConfig.Dns}}";
    let inspected = docker(&format!("inspect --format {confinement} {}", container(&run, "nodes-1")));
    assert_eq!(inspected, "65534:65534,true,[ALL],[127.0.0.1]");
    let networks = docker(&format!("network ls --format {{{{.Internal}}}} --filter name={run}"));
    assert_eq!(networks, "true", "there is one network, and it is internal");
    let first = format!("{run}.nodes-1");
    let [zero, one] = engine.nodes(&first)[..] else { panic!("{:?}", engine.nodes(&first)) };
    assert_eq!((zero.0, one.0), (0, 1));
    up.type_in("kill 1\n");
    up.await_words("kill 1: settled");
    assert_eq!(engine.nodes(&first), [zero]);
    up.type_in("cut 2 3\nrestart 1\n");
    up.await_words("restart 1: settled");
    assert!(matches!(engine.nodes(&first)[..], [same, (1, pid)] if same == zero && pid != one.1));
    let ended = up.wait().expect(0, "[2] lost the link to 1");
    assert_eq!(ended.stderr.matches("[1] running collin-dolev-dfs").count(), 2, "{}", ended.stderr);
    let report = ended.json();
    assert_right(&report);
    let trees: Vec<_> = report["phases"].as_array().unwrap().iter().map(fathers).collect();
    assert_eq!(trees, ["- 0 1 2", "- - 3 0", "- - - 0", "- 0 1 0"]);
    engine.assert_clean(&run);
}

#[test]
fn a_container_that_dies_ends_the_run_and_is_named_with_its_last_words() {
    let Some(engine) = Engine::get() else { return };
    let (running, run) = engine.start(&mut launcher("run path:2 --backend compose --pace 600000 --no-key"));
    running.await_words("[0] sent DISCOVER to 1");
    docker(&format!("kill {}", container(&run, "node-1")));
    let ended = running.wait().expect(3, "node 1 died (exit status 137). Its last log lines:");
    assert!(ended.stderr.split("last log lines").nth(1).unwrap().contains("[1] all my links are up"));
    engine.assert_clean(&run);
}

#[test]
fn too_many_nodes_are_packed_and_one_that_dies_is_named_with_its_own_last_words() {
    let Some(engine) = Engine::get() else { return };
    let (running, run) =
        engine.start(&mut launcher("up star:1001 -a segall-echo --backend compose --no-key"));
    running.await_words("The cluster is up");
    let nodes = engine.nodes(&run);
    assert!(nodes.iter().map(|node| node.0).eq(0..1001));
    // The engine's process ids are this machine's only if they name these processes here.
    let words = fs::read_to_string(format!("/proc/{}/cmdline", nodes[7].1)).unwrap_or_default();
    if !words.contains("\0--child=7\0") {
        return skip("the engine runs on another machine");
    }
    signal(nodes[7].1, Signal::KILL);
    let ended = running
        .wait_with_input_open()
        .expect(3, "So 4 containers run up to 251 nodes each")
        .expect(3, "VALID: the father pointers form a spanning tree of 1,001 nodes")
        .expect(3, "node 7 died (signal: 9 (SIGKILL)). Its last log lines:");
    let last_words = ended.stderr.split("last log lines:\n").nth(1).unwrap();
    assert!(
        last_words.contains("all my links are up") && last_words.lines().all(|line| line.contains("[7] ")),
        "{last_words}"
    );
    engine.assert_clean(&run);
}

#[test]
fn ctrl_c_during_the_start_leaves_nothing() {
    let Some(engine) = Engine::get() else { return };
    let (running, run) = engine.start(&mut launcher("up path:3 --backend compose"));
    wait_until(|| running.said(), || docker("network ls").contains(&run));
    running.stop(Signal::INT).expect(130, "interrupted");
    engine.assert_clean(&run);
}

fn install_script(path: &Path, script: &str) {
    // Written by a child: were it open here while another test forks, it could not be run.
    let mut write = std::process::Command::new("sh");
    finish(write.args(["-c", "printf '#!/bin/sh\\n%s\\n' \"$1\" >\"$0\""]).arg(path).arg(script))
        .expect(0, "");
    fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
}

/// A PATH on which Docker's clients note their arguments in the file `calls`.
struct WatchedClients {
    dir: TempDir,
    path: String,
}

impl WatchedClients {
    fn new() -> WatchedClients {
        let dir = TempDir::new().unwrap();
        let script = r#"echo "$*" >>"${0%/*}/calls"; PATH=${PATH#*:} exec "${0##*/}" "$@""#;
        ["docker", "docker-compose"]
            .iter()
            .for_each(|client| install_script(&dir.path().join(client), script));
        WatchedClients { path: format!("{}:{}", dir.path().display(), std::env::var("PATH").unwrap()), dir }
    }
}

#[test]
fn even_a_launcher_that_is_killed_leaves_nothing() {
    let Some(engine) = Engine::get() else { return };
    let watched = WatchedClients::new();
    let (running, run) = engine.start(launcher("up path:2 --backend compose").env("PATH", &watched.path));
    running.await_words("The cluster is up");
    assert_eq!(engine.remains_of(&run).len(), 5, "two nodes, the relay, a network and an image");
    running.stop(Signal::KILL);
    engine.await_clean(&run);
    // A snap sees no temporary folder of ours, BuildKit keeps a cache, and Podman attaches only if told.
    let calls = fs::read_to_string(watched.dir.path().join("calls")).unwrap();
    assert!(!calls.contains(std::env::temp_dir().to_str().unwrap()) && !calls.contains("build "), "{calls}");
    assert!(calls.contains(" -f - up ") && calls.contains("start --attach --interactive"), "{calls}");
}

#[test]
fn a_failed_start_removes_its_own_and_keeps_the_users_image() {
    let Some(engine) = Engine::get() else { return };
    let (dir, image) = (TempDir::new().unwrap(), unique_name());
    fs::write(
        dir.path().join("Dockerfile"),
        format!("FROM scratch\nLABEL test={image}\nCOPY Dockerfile /\n"),
    )
    .unwrap();
    docker(&format!("build --quiet --tag {image} {}", dir.path().display()));
    let (running, run) =
        engine.start(&mut launcher(&format!("run path:2 --backend compose --image {image}")));
    let (ended, was_kept) = (running.wait(), works(&format!("docker rmi {image}")));
    ended.expect(3, "/launcher");
    assert!(was_kept);
    engine.assert_clean(&run);
}

/// The launcher, with no other program on PATH than a `docker` that runs this script.
fn with_docker(script: &str, words: &str) -> Ended {
    let dir = TempDir::new().unwrap();
    install_script(&dir.path().join("docker"), script);
    finish(launcher(words).env("PATH", dir.path()))
}

/// An engine that manages a swarm of two machines with 64 MiB each, and does nothing.
const TWO_MACHINES: &str = "case $1$2 in version*) echo linux;; info*) echo true,a,24,5000000000;; composeversion) ;;
    node*) for id in a b; do echo \"$id|ready/active|linux/x86_64|67108864|host-$id\"; done;; *) exit 1;; esac";

#[test]
fn what_is_missing_is_said_plainly() {
    let [compose, swarm] = ["run ring:3 --backend compose", "run ring:3 --backend swarm"];
    finish(launcher(compose).env("PATH", ""))
        .expect(3, "no Docker engine can be used: `docker` is not on PATH");
    with_docker("echo 'Is the daemon running?' >&2; exit 1", swarm)
        .expect(3, "no Docker engine can be used")
        .expect(3, "Is the daemon running?");
    let plain_engine = "case $1 in version) echo linux;; info) echo false,;; *) exit 1;; esac";
    with_docker(plain_engine, compose).expect(3, "Docker Compose is not installed");
    with_docker(plain_engine, swarm).expect(3, "manages no swarm");
    with_docker(TWO_MACHINES, swarm).expect(2, "each must be able to pull the image");
}

#[test]
fn what_cannot_fit_is_refused_before_anything_is_made() {
    for (words, reason) in [
        (
            "path:1001 --backend compose --nodes-per-container 1",
            "bridge network takes at most 1,000 containers",
        ),
        ("path:500 --backend swarm --image x --nodes-per-container 2", "--nodes-per-container to 3 or more"),
        ("path:1000 --backend swarm --image x", "500 nodes on the machine host-a need about 102 MiB"),
        ("ring:3 --backend compose --nodes-per-container 0", "0 is not in 1.."),
        ("ring:3 --nodes-per-container 2", "--nodes-per-container is for containers"),
        ("ring:3 --image x", "--image is for containers"),
        ("ring:3 --backend compose --image $x", "expected a name"),
    ] {
        with_docker(TWO_MACHINES, &format!("run {words}")).expect(2, reason);
    }
}

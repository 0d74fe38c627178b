//! `--backend compose`, with real containers.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::docker::{Engine, docker, unique_name, works};
use crate::support::*;

/// The container of a node in a run.
fn container(run: &str, node: &str) -> String {
    docker(&format!(
        "ps --all --quiet --filter label=spanlab.run={run} --filter label=com.docker.compose.service=node-{node}"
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
fn collin_dolev_heals_as_confined_containers_are_killed_and_restarted() {
    let Some(engine) = Engine::get() else { return };
    let (mut up, run) =
        engine.start(&mut launcher("up ring:4 -a collin-dolev-dfs --backend compose --json -v"));
    let inspect = |node, format| docker(&format!("inspect --format {format} {}", container(&run, node)));
    up.await_words("The cluster is up");
    let confinement =
        "{{.Config.User}},{{.HostConfig.ReadonlyRootfs}},{{.HostConfig.CapDrop}},{{.HostConfig.Dns}}";
    assert_eq!(inspect("1", confinement), "65534:65534,true,[ALL],[127.0.0.1]");
    let networks = docker(&format!("network ls --format {{{{.Internal}}}} --filter name={run}"));
    assert_eq!(networks, "true", "there is one network, and it is internal");
    up.type_in("kill 1\n");
    up.await_words("kill 1: settled");
    assert_eq!(inspect("1", "{{.State.Status}},{{.State.ExitCode}}"), "exited,137");
    up.type_in("cut 2 3\nrestart 1\n");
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
    docker(&format!("kill {}", container(&run, "1")));
    let ended = running.wait().expect(3, "node 1 died (exit status 137). Its last log lines:");
    assert!(ended.stderr.split("last log lines").nth(1).unwrap().contains("[1] all my links are up"));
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

#[test]
fn even_a_launcher_that_is_killed_leaves_nothing() {
    let Some(engine) = Engine::get() else { return };
    let (running, run) = engine.start(&mut launcher("up path:2 --backend compose"));
    running.await_words("The cluster is up");
    assert_eq!(engine.remains_of(&run).len(), 6, "two nodes, the relay, a network, an image and a folder");
    running.stop(Signal::KILL);
    wait_until(
        || format!("the removal of {:?}", engine.remains_of(&run)),
        || engine.remains_of(&run).is_empty(),
    );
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

#[test]
fn what_is_missing_is_said_plainly() {
    let dir = TempDir::new().unwrap();
    let run = |backend| finish(launcher(&format!("run ring:3 --backend {backend}")).env("PATH", dir.path()));
    let install_docker = |script: &str| {
        let path = dir.path().join("docker");
        // Written by a child: were it open here while another test forks, it could not be run.
        let mut write = std::process::Command::new("sh");
        finish(write.args(["-c", "printf '#!/bin/sh\\n%s\\n' \"$1\" >\"$0\""]).arg(&path).arg(script))
            .expect(0, "");
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    };
    run("compose").expect(3, "no Docker engine can be used: `docker` is not on PATH");
    install_docker("echo 'Is the daemon running?' >&2; exit 1");
    run("swarm").expect(3, "no Docker engine can be used").expect(3, "Is the daemon running?");
    install_docker("case $1 in version) echo linux;; info) echo false,0;; *) exit 1;; esac");
    run("compose").expect(3, "Docker Compose is not installed");
    run("swarm").expect(3, "manages no swarm");
    install_docker("case $1 in version) echo linux;; info) echo true,3;; *) exit 1;; esac");
    run("swarm").expect(2, "the swarm has 3 machines");
}

#[test]
fn what_cannot_fit_is_refused_before_docker_is_asked() {
    for (words, reason) in [
        ("run path:1001 --backend compose", "bridge network takes at most 1,000"),
        ("run path:201 --backend swarm", "overlay network takes at most 200"),
        ("run complete:200 --backend compose", "too many links for containers"),
        ("run ring:3 --image x", "--image is for containers"),
        ("run ring:3 --backend compose --image $x", "expected a name"),
    ] {
        finish(launcher(words).env("PATH", "")).expect(2, reason);
    }
}

//! Projects for `docker-compose up`: the ready one, and those of `launcher compose`.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use tempfile::TempDir;

use crate::support::docker::{Engine, command, docker, works};
use crate::support::*;

fn generate(words: &str) -> TempDir {
    let dir = TempDir::new().unwrap();
    finish(launcher(&format!("compose {words} --out")).arg(dir.path())).expect(0, "Wrote a project");
    dir
}

fn read(dir: impl AsRef<Path>, file: &str) -> String {
    fs::read_to_string(dir.as_ref().join(file)).unwrap()
}

#[test]
fn the_ready_project_is_what_the_generator_writes() {
    let words = "deploy/topologies/campus.toml --for-deploy";
    let dir = generate(words);
    assert_eq!(fs::read_dir(&dir).unwrap().count(), 1, "it needs no other file");
    assert!(
        read(&dir, "docker-compose.yml") == read(project("deploy"), "docker-compose.yml"),
        "run `launcher compose {words} --out DIR`, and move DIR/docker-compose.yml to deploy/"
    );
    assert!(read(&dir, "docker-compose.yml").contains("\n  pull_policy: never\n"));
}

#[test]
fn the_ready_project_comes_up_with_a_key_of_its_own_making() {
    let Some(engine) = Engine::get() else { return };
    let dir = project("deploy");
    let ready = engine.project(&dir);
    ready.build_image();
    finish(&mut ready.compose("up --exit-code-from verifier"))
        .expect(0, "campus.toml: 12 nodes, 17 links (backend compose)")
        .expect(0, "VALID: the father pointers form the first DFS tree of 12 nodes, from root gate");
}

#[test]
fn a_generated_project_builds_comes_up_and_heals_with_no_further_step() {
    let Some(engine) = Engine::get() else { return };
    let dir = generate("ring:4 -a stabilizing-bfs");
    let ring = engine.project(dir.path());
    finish(&mut ring.compose(&format!("up --detach {}", ring.no_pull()))).expect(0, "");
    let verifier = docker(&format!("ps --all --quiet --filter name={}.verifier", ring.name));
    assert_eq!(docker(&format!("wait {verifier}")), "0");
    assert!(docker(&format!("logs {verifier}")).contains("BFS tree of 4 nodes"));
    finish(&mut ring.compose("kill node-1")).expect(0, "");
    let report = finish(&mut ring.compose("run --rm -T verifier verify --json")).expect(0, "").json();
    assert_right(&report);
    assert_eq!((fathers(&report).as_str(), &report["backend"]), ("- - 3 0", &"compose".into()));

    let other_key = "0".repeat(64);
    finish(ring.compose("run --rm -T verifier").env("SPANLAB_KEY", other_key))
        .expect(3, "a different cluster key");
}

#[test]
fn a_project_of_each_release_runs_on_a_new_image() {
    let Some(engine) = Engine::get() else { return };
    for dir in ["tests/stored/1/project", "tests/stored/2/project"].map(project) {
        let old = engine.project(&dir);
        old.build_image();
        finish(&mut old.compose("up --exit-code-from verifier"))
            .expect(0, "VALID: the father pointers form a BFS tree");
    }
}

#[test]
fn configs_that_outgrow_the_environment_go_into_files() {
    let Some(engine) = Engine::get() else { return };
    let dense = generate("complete:200 --image mine:1");
    assert!(!read(&dense, "docker-compose.yml").contains("SPANLAB_CONFIG"));
    assert!(read(&dense, "configs/node-7.1.txt").contains("address = \"node-199:7000\""));

    let dir = TempDir::new().unwrap();
    let mut compose =
        launcher("compose grid:3x3 -a awerbuch-dfs --nodes-per-container 5 --image mine:1 --out");
    finish(&mut after("umask 077", compose.arg(dir.path())))
        .expect(0, "9 nodes in 2 containers, and a verifier");
    let packed = engine.project(dir.path());
    packed.build_image();
    finish(&mut packed.compose("up --exit-code-from verifier"))
        .expect(0, "9 nodes, 12 links (backend compose)")
        .expect(0, "VALID: the father pointers form the first DFS tree of 9 nodes");
}

#[test]
fn each_project_has_a_fresh_key_that_only_its_owner_can_read() {
    let [first, second] = ["ring:3 --image mine:1"; 2].map(generate);
    let key = read(&first, "cluster.key");
    assert_ne!(key, read(&second, "cluster.key"));
    let mut holders = Vec::new();
    for entry in fs::read_dir(&first).unwrap().flatten() {
        if fs::read_to_string(entry.path()).unwrap().contains(key.trim()) {
            assert_eq!(entry.metadata().unwrap().permissions().mode() & 0o077, 0, "{entry:?}");
            holders.push(format!("/{}", entry.file_name().display()));
        }
    }
    holders.sort();
    assert_eq!(holders, read(&first, ".gitignore").lines().collect::<Vec<_>>());
    finish(launcher("compose ring:3 --out").arg(first.path())).expect(2, "is not empty");
    assert_eq!(read(&first, "cluster.key"), key);
}

#[test]
fn compose_and_swarm_both_accept_every_kind_of_generated_project() {
    let Some(engine) = Engine::get() else { return };
    if !docker("stack --help").contains("\n  config ") {
        return skip("this Docker client has no `stack config`");
    }
    for words in [
        "ring:3 --image mine:1 --pace 5",
        "path:1 --no-key",
        "ring:3 --image mine:1 --no-key --nodes-per-container 2",
    ] {
        let dir = generate(words);
        finish(&mut engine.project(dir.path()).compose("config --services")).expect(0, "node");
        let mut stack = command("docker stack config --compose-file docker-compose.yml");
        finish(stack.current_dir(&dir)).expect(0, "endpoint_mode: dnsrr");
    }
}

#[test]
fn a_topology_that_would_overflow_the_arp_table_is_warned_of() {
    // The machine's own limit may have been raised. A new namespace shows none, so the default counts.
    let unshare = "unshare --map-root-user --net";
    if !works(&format!("{unshare} true")) {
        return skip("it needs `unshare`, and leave to make user namespaces");
    }
    for (topology, is_warned) in
        [("complete:31", false), ("complete:32", true), ("complete:32 --nodes-per-container 2", false)]
    {
        let (dir, mut compose) = (TempDir::new().unwrap(), command(unshare));
        compose
            .args([LAUNCHER, "compose"])
            .args(topology.split(' '))
            .args(["--image", "mine", "--out"])
            .arg(dir.path());
        let ended = finish(&mut compose).expect(0, "Wrote");
        assert_eq!(ended.stderr.contains("sysctl -w net.ipv4.neigh.default.gc_thresh2="), is_warned);
    }
}

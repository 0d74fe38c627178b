//! `launcher configs --hosts`, with network namespaces for machines.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::docker::{command, works};
use crate::support::*;

const ADDRESSES: [&str; 3] = ["10.77.0.1", "10.77.0.2", "10.77.0.3"];

/// The machines' folders, in `room`.
fn write_folders(words: &str, hosts: &str) -> (TempDir, Ended) {
    let dir = TempDir::new().unwrap();
    fs::write(dir.path().join("hosts"), hosts).unwrap();
    let ended = finish(launcher(&format!("configs {words} --hosts hosts --out room")).current_dir(&dir));
    (dir, ended)
}

#[test]
fn a_first_line_that_may_be_a_heading_gets_a_warning() {
    let stderr = |hosts| write_folders("ring:4", hosts).1.expect(0, "").stderr;
    assert!(stderr("Hostname\nada\nbob").contains("took `hostname` for a machine's name"));
    assert_eq!(stderr("# Hostname\nada\nbob"), "");
}

/// Three machines and a switch, with no way out. Each is a namespace that a `cat` holds open, so
/// none needs root, touches the host's network, or outlives the test.
struct Room {
    switch: Running,
    machines: Vec<Running>,
    dir: TempDir,
}

fn hold(mut command: Command) -> Running {
    let mut holder = Running::start(&mut command);
    holder.type_in("ready\n");
    holder.await_words("ready");
    holder
}

fn within(holder: &Running, words: &str) -> Command {
    command(&format!("nsenter --target {} --user --net --preserve-credentials {words}", holder.pid()))
}

fn ip(holder: &Running, words: &str) {
    finish(&mut within(holder, &format!("ip {words}"))).expect(0, "");
}

impl Room {
    fn new(words: &str) -> Option<Room> {
        if !works("unshare --map-root-user --net ip link add switch type bridge") {
            skip("it needs `ip`, `unshare`, and leave to make user namespaces");
            return None;
        }
        let switch = hold(command("unshare --map-root-user --net cat"));
        ip(&switch, "link add switch up type bridge");
        let plug_in = |(number, address)| {
            let machine = hold(within(&switch, "unshare --net cat"));
            ip(
                &switch,
                &format!(
                    "link add port{number} up master switch type veth peer eth0 netns {}",
                    machine.pid()
                ),
            );
            for words in ["link set lo up", "link set eth0 up", &format!("address add {address}/24 dev eth0")]
            {
                ip(&machine, words);
            }
            machine
        };
        let machines = ADDRESSES.into_iter().enumerate().map(plug_in).collect();
        let (dir, ended) = write_folders(words, &ADDRESSES.join("\r\n"));
        ended.expect(0, "sh start.sh");
        Some(Room { switch, machines, dir })
    }

    /// From a copy of its folder alone, as on a machine of its own.
    fn start(&self, machine: usize) -> Script {
        let (from, copy) = (self.dir.path().join("room").join(ADDRESSES[machine]), TempDir::new().unwrap());
        for file in fs::read_dir(from).unwrap().flatten() {
            fs::copy(file.path(), copy.path().join(file.file_name())).unwrap();
        }
        let mut sh = within(&self.machines[machine], "sh");
        Script(Running::start(sh.arg(copy.path().join("start.sh")).env("LAUNCHER", LAUNCHER)), copy)
    }

    /// The cable stays in and no packet is answered, so only missing heartbeats can tell.
    fn connect(&self, machine: usize, is_connected: bool) {
        ip(
            &self.switch,
            &format!("link set port{machine} {}", if is_connected { "master switch" } else { "nomaster" }),
        );
    }

    /// As seen from the first machine.
    fn report(&self, words: &str) -> Value {
        let mut verify = within(&self.machines[0], "");
        verify
            .arg(LAUNCHER)
            .args(["verify", "room", "--json", "--timeout=60"])
            .args(words.split_whitespace());
        let report = finish(verify.current_dir(&self.dir)).expect(0, "").json();
        assert_right(&report);
        report
    }
}

/// A running `start.sh`, and its folder.
struct Script(Running, TempDir);

impl Drop for Script {
    /// Its folder must outlast its nodes.
    fn drop(&mut self) {
        let nodes = self.0.children();
        signal(self.0.pid(), Signal::TERM);
        let what = || format!("the nodes of {} to stop", self.1.path().display());
        wait_until(what, || !nodes.iter().any(|&node| is_running(node)));
    }
}

#[test]
fn a_tree_across_machines_heals_after_a_silent_partition() {
    let Some(room) = Room::new("ring:6 -a collin-dolev-dfs") else { return };
    let scripts = [2, 0, 1].map(|machine| room.start(machine));
    assert_eq!(fathers(&room.report("--all")), "- 0 1 2 3 4");
    room.connect(1, false);
    scripts[0].0.await_words("[4] lost the link to 3: no heartbeat");
    scripts[1].0.await_words("[1] lost the link to 2: no heartbeat");
    assert_eq!(fathers(&room.report("")), "- 0 - - 5 0");
    room.connect(1, true);
    assert_eq!(fathers(&room.report("--all")), "- 0 1 2 3 4");
}

#[test]
fn a_one_shot_run_outlasts_a_silent_partition_and_loses_no_message() {
    let Some(room) = Room::new("ring:6 -a awerbuch-dfs") else { return };
    // The root waits for node 5, on the third machine, so the run stalls until the partition.
    let [first, second] = [0, 1].map(|machine| room.start(machine));
    first.0.await_words("[1] linked to 2");
    room.connect(1, false);
    let _third = room.start(2);
    first.0.await_words("[1] lost the link to 2: no heartbeat");
    first.0.await_words("[1] sent VISITED to 2");
    assert!(!second.0.said().contains("received"));
    room.connect(1, true);
    let report = room.report("");
    assert_eq!((fathers(&report).as_str(), &report["messages"]["total"]), ("- 0 1 2 3 4", &24.into()));
}

#[test]
fn every_machine_gets_its_nodes_and_the_one_key() {
    let (dir, ended) = write_folders("path:3", "ada\nbob\n");
    ended.expect(0, "ada     7001-7002  0, 1\n  bob     7003       2\n");
    let [ada, bob] = ["ada", "bob"].map(|host| dir.path().join("room").join(host).join("cluster.key"));
    assert_eq!(fs::read(&ada).unwrap(), fs::read(&bob).unwrap());
    assert_eq!(fs::metadata(&bob).unwrap().permissions().mode() & 0o077, 0);
    assert!(fs::read_to_string(bob.with_file_name("2.toml")).unwrap().contains("address = \"ada:7002\""));

    // If there are more nodes than ports, each machine counts its own.
    write_folders("path:4 --base-port 65534", "ada\nbob\n").1.expect(0, "bob     65534-65535  2, 3\n");
    write_folders("path:5 --base-port 65534", "ada\nbob\n").1.expect(2, "ports for 2 nodes from 65534 up");
    write_folders("path:3", "localhost\n127.0.0.1\n").1.expect(0, "127.0.0.1  7003       2\n");

    write_folders("path:1 --no-key", "ada\nbob\n")
        .1
        .expect(0, "no node left for bob")
        .expect(0, "anyone who can");
    let (dir, ended) = write_folders("path:3", "ada\nbob:22\n");
    ended.expect(2, "hosts: line 2");
    assert!(!dir.path().join("room").exists());
}

#[test]
fn start_runs_a_folder_of_nodes_which_end_with_it() {
    let lab = Lab::generated("ring:3 -a awerbuch-dfs");
    let (key, mut start) = (lab.path("cluster.key"), launcher("start --quiet"));
    start.current_dir(lab.path(""));
    fs::set_permissions(&key, fs::Permissions::from_mode(0o644)).unwrap();
    for (with, code) in [(Signal::INT, Some(0)), (Signal::KILL, None)] {
        let running = Running::start(&mut start);
        assert_eq!(fathers(&lab.report()), "- 0 1");
        assert_eq!(fs::metadata(&key).unwrap().permissions().mode() & 0o077, 0);
        finish(&mut start).expect(3, "cannot listen");
        let (nodes, ended) = (running.children(), running.stop(with));
        assert!(ended.code == code && ended.stderr.contains("[2] all my links are up"), "{ended:?}");
        assert!(!ended.stderr.contains("received"));
        wait_until(|| "the nodes to end".into(), || !nodes.iter().copied().any(is_running));
    }

    let (dir, _) = write_folders("path:3", "ada\nbob\n");
    finish(launcher("start room").current_dir(&dir)).expect(2, "name this one's, such as room/ada");
    finish(launcher("start").current_dir(&dir)).expect(2, "holds no node config");
}

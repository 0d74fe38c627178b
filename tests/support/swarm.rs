//! A swarm of two Docker engines, joined by one cable, with no way out.
//!
//! Each machine is a shell with a network, a host name, mounts and process ids of its own, and with its
//! disk in memory. So it leaves this machine's engine alone, and all that it ran ends with its input.

use std::sync::MutexGuard;

use tempfile::TempDir;

use super::docker::{Engine, command, take_turn, unique_name, works};
use super::{Running, finish, launcher, skip, wait_until};

const NAMESPACES: &str = "unshare --net --uts --mount --pid --fork --kill-child --mount-proc";
const ADDRESSES: [&str; 2] = ["10.78.0.1", "10.78.0.2"];

pub(crate) struct Swarm {
    /// On the machines `one` and `two`.
    pub(crate) manager: Engine,
    pub(crate) worker: Engine,
    /// The id of an image that both have. Swarm would ask a registry for any name, but not for an id.
    pub(crate) image: String,
    shells: Vec<Running>,
    /// Of the control group that holds the containers.
    name: String,
    _sockets: TempDir,
    _turn: MutexGuard<'static, ()>,
}

impl Swarm {
    pub(crate) fn get() -> Option<Swarm> {
        if !works(&format!("{NAMESPACES} ip link set lo up")) || !works("dockerd --version") {
            skip("it needs root, `ip`, `unshare` and `dockerd`");
            return None;
        }
        let (_turn, _sockets, name) = (take_turn(), TempDir::new().unwrap(), unique_name());
        let hosts = ["one", "two"].map(|host| (host, format!("unix://{}/{host}", _sockets.path().display())));
        let [manager, worker] = hosts.clone().map(|(_, socket)| Engine::at(socket));
        let shells =
            Vec::from(ADDRESSES.map(|_| Running::start(&mut command(&format!("{NAMESPACES} sh -e")))));
        let mut swarm = Swarm { manager, worker, image: String::new(), shells, name, _sockets, _turn };
        for (machine, (host, _)) in hosts.iter().enumerate() {
            swarm.run_on(machine, &format!("hostname {host}; mount -t tmpfs disk /run; ip link set lo up"));
        }
        let [near, far] = [0, 1].map(|machine| swarm.shells[machine].pid());
        finish(&mut command(&format!(
            "nsenter --target {near} --net ip link add eth0 type veth peer eth0 netns {far}"
        )))
        .expect(0, "");
        for (machine, (_, socket)) in hosts.iter().enumerate() {
            let (address, group) = (ADDRESSES[machine], &swarm.name);
            let boot = format!(
                "ip address add {address}/24 dev eth0; ip link set eth0 up; echo {{}} >/run/daemon.json
                 dockerd --config-file /run/daemon.json --data-root /run/data --host {socket} \
                 --exec-opt native.cgroupdriver=cgroupfs --cgroup-parent /{group} </dev/null &"
            );
            swarm.run_on(machine, &boot);
        }
        swarm.join();
        Some(swarm)
    }

    fn join(&mut self) {
        for (engine, shell) in [&self.manager, &self.worker].into_iter().zip(&self.shells) {
            let answers = || engine.aim(&mut command("docker version")).output().unwrap().status.success();
            wait_until(|| format!("an engine that said:\n{}", shell.said()), answers);
        }
        let (manager, address) = (&self.manager, ADDRESSES[0]);
        manager.docker(&format!("swarm init --advertise-addr {address}"));
        let token = manager.docker("swarm join-token --quiet worker");
        self.worker.docker(&format!("swarm join --token {token} {address}"));
        finish(manager.aim(&mut launcher("image spanlab"))).expect(0, "Built");
        let archive = self._sockets.path().join("image.tar");
        manager.docker(&format!("save --output {} spanlab", archive.display()));
        self.worker.docker(&format!("load --input {}", archive.display()));
        self.image = manager.docker("images --quiet --no-trunc spanlab");
        let states = || self.manager.docker("node ls --format {{.Status}}");
        wait_until(states, || states() == "Ready\nReady");
    }

    fn run_on(&mut self, machine: usize, lines: &str) {
        let (shell, mark) = (&mut self.shells[machine], unique_name());
        shell.type_in(&format!("{lines}\necho {mark}\n"));
        shell.await_words(&mark);
    }

    /// No connection is closed, and the worker's containers go on running.
    pub(crate) fn pull_cable(&mut self) {
        self.run_on(1, "ip link set eth0 down");
    }
}

impl Drop for Swarm {
    fn drop(&mut self) {
        for mut shell in self.shells.drain(..) {
            shell.end_input();
            shell.wait();
        }
        works(&format!("find /sys/fs/cgroup -depth -type d -path */{}* -delete", self.name));
    }
}

//! Containers on the machines of a swarm, as one stack.

use std::collections::HashMap;
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, ensure};
use spanlab_node::Key;

use super::cleanup::Cleanup;
use super::docker::{docker, output};
use super::names::{RUN_LABEL, secret_of};
use super::network::{DEFAULT_PREFIX, Network};
use super::orchestrator::{Machine, Orchestrator, State};
use crate::terminal::exit::cluster_failed;
use crate::terminal::words::printable;

/// A manager gives a machine up after three of its heartbeats, each of which may be a little late.
const SILENT_BEATS: u32 = 5;
const DEFAULT_HEARTBEAT: Duration = Duration::from_secs(5);

pub(super) struct Swarm {
    /// Whether the image is in a registry, for each machine to pull.
    pulls: bool,
    /// The length of a new overlay's prefix.
    prefix: u32,
    /// The launcher's own comes first.
    machines: Vec<Machine>,
}

impl Swarm {
    /// The swarm that the engine manages. Making one opens ports, so that is left to the user.
    pub(super) fn find(has_image: bool) -> Result<Swarm> {
        let format = "{{.Swarm.ControlAvailable}},{{.Swarm.NodeID}}{{with .Swarm.Cluster}},{{.SubnetSize}},\
                      {{json .Spec.Dispatcher.HeartbeatPeriod}}{{end}}";
        let mut info = docker("info --format");
        info.arg(format);
        let info = output(info)?;
        let ["true", own, prefix, heartbeat] = info.trim().split(',').collect::<Vec<_>>()[..] else {
            return Err(cluster_failed(
                "this Docker engine manages no swarm. Run the launcher on a manager, make one with \
                 `docker swarm init`, or use --backend compose",
            ));
        };
        let heartbeat = heartbeat.parse().map_or(DEFAULT_HEARTBEAT, Duration::from_nanos);
        let ids = output(docker("node ls --quiet"))?;
        let listing = output(docker(&format!("node inspect --format {MACHINE_FORMAT} {ids}")))?;
        let machines = usable_machines(&listing, own, SILENT_BEATS * heartbeat);
        ensure!(!machines.is_empty(), cluster_failed("no machine of the swarm is ready and active"));
        ensure!(
            has_image || machines.iter().all(|machine| machine.id.as_deref() == Some(own)),
            "the swarm has other machines than this one, and each must be able to pull the image. Run \
             `launcher image NAME` and `docker push NAME` with a name in your registry, then pass --image NAME"
        );
        let prefix = prefix.parse().ok().filter(|&prefix| prefix > 0).unwrap_or(DEFAULT_PREFIX);
        Ok(Swarm { pulls: has_image, prefix, machines })
    }
}

const MACHINE_FORMAT: &str = "{{.ID}}|{{.Status.State}}/{{.Spec.Availability}}|{{.Description.Platform.OS}}/\
                              {{.Description.Platform.Architecture}}|{{.Description.Resources.MemoryBytes}}|\
                              {{.Description.Hostname}}";

/// Those that take tasks, and can run the image that the launcher's own machine runs.
fn usable_machines(listing: &str, own: &str, detection_time: Duration) -> Vec<Machine> {
    let rows = listing.lines().filter_map(|line| line.splitn(5, '|').collect::<Vec<_>>().try_into().ok());
    let mut rows: Vec<[&str; 5]> = rows.collect();
    rows.sort_by_key(|&[id, .., name]| (id != own, name));
    let machine = |&[id, state, platform, memory, name]: &[&str; 5]| {
        (state == "ready/active" && platform == rows[0][2]).then(|| Machine {
            name: printable(name),
            id: Some(id.into()),
            memory: memory.parse().ok(),
            detection_time: if id == own { Duration::ZERO } else { detection_time },
        })
    };
    rows.iter().filter_map(machine).collect()
}

/// One line of `docker stack ps`: a service and its state.
fn read_task(run: &str, line: &str) -> Option<(String, State)> {
    let [name, wanted, current, error] = line.splitn(4, '|').collect::<Vec<_>>()[..] else { return None };
    let service = name.strip_prefix(run)?.strip_prefix('_')?.split('.').next()?;
    let state = match current.split(' ').next()? {
        _ if wanted == "Remove" => State::Ended("it was removed".into()),
        "Running" => State::Running,
        ended @ ("Complete" | "Failed" | "Rejected" | "Shutdown" | "Orphaned") => {
            let error = error.trim_matches('"');
            State::Ended(if error.is_empty() { ended.to_lowercase() } else { error.into() })
        }
        _ => State::Starting,
    };
    Some((service.into(), state))
}

impl Orchestrator for Swarm {
    fn machines(&self) -> &[Machine] {
        &self.machines
    }

    /// A machine that is drained loses its containers too.
    fn lost_machines(&self) -> Result<Vec<usize>> {
        let listing = output(docker("node ls --format {{.ID}}|{{.Status}}|{{.Availability}}"))?;
        let there = listing.lines().filter(|line| !line.contains("|Down|") && !line.ends_with("|Drain"));
        let there: Vec<_> = there.map(|line| line.split('|').next()).collect();
        Ok((0..self.machines.len()).filter(|&at| !there.contains(&self.machines[at].id.as_deref())).collect())
    }

    fn network(&self) -> Network {
        Network::overlay(self.prefix, self.machines.len())
    }

    fn create(&self, cleanup: &Cleanup, project: &str, _services: &[String], key: &Key) -> Result<()> {
        let run = &cleanup.run;
        let secret = docker(&format!("secret create --label {RUN_LABEL}={run} {} -", secret_of(run)));
        cleanup.feed(secret, key.digits().into())?;
        let registry = if self.pulls { "--with-registry-auth" } else { "--resolve-image never" };
        cleanup.feed(docker(&format!("stack deploy {registry} --compose-file - {run}")), project.into())
    }

    /// Swarm has begun by itself.
    fn start(&self, _cleanup: &Cleanup) -> Result<()> {
        Ok(())
    }

    fn states(&self, run: &str) -> Result<HashMap<String, State>> {
        let format = "{{.Name}}|{{.DesiredState}}|{{.CurrentState}}|{{.Error}}";
        let tasks = match output(docker(&format!("stack ps --no-trunc --format {format} {run}"))) {
            // It fails on a stack with no task.
            Err(error) if error.to_string().contains("nothing found") => String::new(),
            other => other?,
        };
        // A service's newest task comes first, and is to have the last word.
        Ok(tasks.lines().rev().filter_map(|line| read_task(run, line)).collect())
    }

    fn logs(&self, run: &str, service: &str, options: &str) -> Result<Command> {
        Ok(docker(&format!("service logs --raw {options} {run}_{service}")))
    }
}

#[test]
fn a_task_has_ended_once_it_is_called_off() {
    let state = |rest: &str| read_task("run", &format!("run_node-a.1|{rest}")).unwrap();
    assert_eq!(state("Running|Running 2 seconds ago|"), ("node-a".into(), State::Running));
    assert_eq!(state("Running|Preparing 1 second ago|").1, State::Starting);
    assert_eq!(state("Remove|Running 9 seconds ago|").1, State::Ended("it was removed".into()));
    assert_eq!(state("Shutdown|Rejected 1 second ago|\"no image\"").1, State::Ended("no image".into()));
}

#[test]
fn only_machines_that_can_run_the_image_get_containers() {
    let listing = "1|ready/active|linux/x86_64|9|ada\n2|down/active|linux/x86_64|9|bob\n\
                   3|ready/active|linux/x86_64|9|own\n4|ready/drain|linux/x86_64|9|cy\n\
                   5|ready/active|linux/aarch64|9|pi\n";
    let machines = usable_machines(listing, "3", DEFAULT_HEARTBEAT);
    let seen =
        Vec::from_iter(machines.iter().map(|machine| (&*machine.name, machine.detection_time.as_secs())));
    assert_eq!(seen, [("own", 0), ("ada", 5)]);
}

//! Containers on one engine, made by `docker compose` or `docker-compose`.

use std::collections::{HashMap, VecDeque};
use std::env;
use std::process::Command;
use std::time::Duration;

use anyhow::Result;
use spanlab_node::Key;

use super::cleanup::Cleanup;
use super::docker::{CLIENTS, Client, ENGINE_TIME, client, docker, output};
use super::names::{KEY_VARIABLE, RUN_LABEL};
use super::network::Network;
use super::orchestrator::{Machine, Orchestrator, State};
use crate::terminal::exit::cluster_failed;
use crate::terminal::interrupt;
use crate::terminal::progress::Progress;
use crate::terminal::words::printable;

/// Containers that one call of Compose creates. Ctrl-C waits for the call, and v1 can deadlock on 64.
const COMPOSE_BATCH: usize = 32;

const SERVICE_LABEL: &str = "com.docker.compose.service";

pub(super) struct Compose {
    /// The program, and the words that make it Compose.
    command: (&'static str, &'static str),
    machine: [Machine; 1],
}

impl Compose {
    pub(super) fn find() -> Result<Compose> {
        let has_plugin = output(docker("compose version")).is_ok();
        interrupt::check()?;
        // Version 1 takes most of a second to say that it works.
        let path = env::var_os("PATH");
        let old = format!("docker-compose{}", env::consts::EXE_SUFFIX);
        if !has_plugin && !path.iter().flat_map(env::split_paths).any(|folder| folder.join(&old).is_file()) {
            return Err(cluster_failed(
                "Docker Compose is not installed: neither `docker compose` nor `docker-compose` works.\n\
                 Install either, or use --backend local, which needs no Docker.",
            ));
        }
        // Podman has other names for these, and then the memory is not checked.
        let info = output(docker("info --format {{.MemTotal}},{{.Name}}")).unwrap_or_default();
        let (memory, name) = info.trim().split_once(',').unwrap_or_default();
        Ok(Compose {
            command: if has_plugin { ("docker", "compose") } else { ("docker-compose", "") },
            machine: [Machine {
                name: printable(name),
                id: None,
                memory: memory.parse().ok(),
                detection_time: Duration::ZERO,
            }],
        })
    }
}

/// The ids of a run's containers that pass this filter too.
fn containers(run: &str, label: &str) -> Result<String> {
    output(docker(&format!("ps --all --quiet --filter label={RUN_LABEL}={run} --filter label={label}")))
}

impl Orchestrator for Compose {
    fn machines(&self) -> &[Machine] {
        &self.machine
    }

    fn lost_machines(&self) -> Result<Vec<usize>> {
        Ok(Vec::new())
    }

    fn network(&self) -> Network {
        Network::bridge(1)
    }

    fn create(&self, cleanup: &Cleanup, project: &str, services: &[String], key: &Key) -> Result<()> {
        let ((program, words), mut progress) = (self.command, Progress::new(false));
        for (batches, batch) in services.chunks(COMPOSE_BATCH).enumerate() {
            progress.show(&format!("created {} of {} containers", batches * COMPOSE_BATCH, services.len()));
            let mut up = client(program, &format!("{words} -p {} -f - up --no-start", cleanup.run));
            // Away from any `.env` of the user's, which Compose would read.
            up.args(batch).current_dir("/").env(KEY_VARIABLE, key.digits());
            up.env("COMPOSE_HTTP_TIMEOUT", ENGINE_TIME.as_secs().to_string())
                .env_remove("COMPOSE_PARALLEL_LIMIT");
            cleanup.feed(up, project.into())?;
        }
        Ok(())
    }

    /// Several at once. The engine counts those that join a network under a lock, unlike those that leave.
    fn start(&self, cleanup: &Cleanup) -> Result<()> {
        let listed = containers(&cleanup.run, SERVICE_LABEL)?;
        let mut progress = Progress::new(false);
        let mut clients = VecDeque::<Client>::new();
        let total = listed.lines().count();
        for (begun, container) in listed.lines().enumerate() {
            progress.show(&format!("started {} of {total} containers", begun - clients.len()));
            if clients.len() == CLIENTS {
                clients.pop_front().map(Client::wait).transpose()?;
            }
            clients.push_back(cleanup.begin(docker(&format!("start {container}")))?);
        }
        clients.into_iter().try_for_each(|client| client.wait().map(drop))
    }

    fn states(&self, run: &str) -> Result<HashMap<String, State>> {
        let mut command = docker(&format!("ps --all --filter label={RUN_LABEL}={run} --format"));
        command.arg(format!("{{{{.Label \"{SERVICE_LABEL}\"}}}} {{{{.Status}}}}"));
        let state = |line: &str| {
            let (service, status) = line.split_once(' ')?;
            let state = match status.split_inclusive(')').next()? {
                "Created" => State::Starting,
                up if up.starts_with("Up") => State::Running,
                ended => {
                    State::Ended(ended.to_lowercase().replace("exited (", "exit status ").replace(')', ""))
                }
            };
            Some((service.to_owned(), state))
        };
        Ok(output(command)?.lines().filter_map(state).collect())
    }

    /// Each Compose names a service's container differently.
    fn logs(&self, run: &str, service: &str, options: &str) -> Result<Command> {
        match containers(run, &format!("{SERVICE_LABEL}={service}"))?.lines().next() {
            Some(container) => Ok(docker(&format!("logs {options} {container}"))),
            None => Err(cluster_failed(format!("the container of {service} has been removed"))),
        }
    }
}

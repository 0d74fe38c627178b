//! A process that removes all that a run made, however the launcher ends: also after `kill -9`.
//!
//! It waits for the end of a pipe. The launcher holds the other end, and so does each client that it
//! asks to make something. So the removal begins only when nothing more can appear.

use std::collections::VecDeque;
use std::io::{self, PipeWriter};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use spanlab_node::ProcessGroup;

use super::docker::{CLIENTS, Client, ENGINE_TIME, docker, last_lines};
use super::names::{RUN_LABEL, network_of};
use crate::system;
use crate::terminal::clock::{self, Moment};
use crate::terminal::interrupt::{Deferral, POLL_PERIOD};
use crate::terminal::progress::Progress;

/// How long removal is tried again while Docker says that something is in use. Swarm lets go of
/// things some time after it was told to.
const REMOVAL_TIME: Duration = Duration::from_secs(10);
const SWARM_REMOVAL_TIME: Duration = Duration::from_secs(90);

const REMOVAL_PAUSE: Duration = Duration::from_millis(250);

const STACK_LABEL: &str = "com.docker.stack.namespace";

pub(super) struct Cleanup {
    /// Names the project or stack and the image, and labels the rest.
    pub(super) run: String,
    /// For clients that only watch. They end with the launcher.
    pub(super) watchers: ProcessGroup,
    process: Child,
    pipe: Option<PipeWriter>,
    _deferral: Deferral,
}

#[derive(clap::Args)]
pub(crate) struct Removal {
    #[arg(value_parser = parse_run)]
    run: String,

    /// The run is a stack on a swarm
    #[arg(long)]
    stack: bool,
}

/// The name decides what is removed, so nothing but a run's name will do.
fn parse_run(name: &str) -> Result<String, &'static str> {
    let digits = name.strip_prefix("spanlab-").filter(|digits| digits.len() == 12);
    let is_run = digits.is_some_and(|digits| digits.chars().all(|c| c.is_ascii_hexdigit()));
    is_run.then(|| name.into()).ok_or("not the name of a run")
}

pub(super) fn relay_of(run: &str) -> String {
    format!("{run}-relay")
}

/// The container from which an image is made. It has no label, which the image would inherit.
pub(super) fn builder_of(run: &str) -> String {
    format!("{run}-image")
}

/// The name of the image that is built for one run alone.
pub(super) fn image_of(run: &str) -> String {
    format!("spanlab:{run}")
}

impl Cleanup {
    pub(super) fn spawn(is_stack: bool) -> Result<Cleanup> {
        let _deferral = Deferral::new();
        let run = format!("spanlab-{:012x}", fastrand::u64(..1 << 48));
        let (reader, writer) = io::pipe()?;
        let watchers = ProcessGroup::guarded().context("cannot start a process")?;
        let mut command = system::own_command(&std::env::current_exe()?);
        command.args(["container", "cleanup", &run]).args(is_stack.then_some("--stack"));
        let process = system::shield(&mut command).stdin(reader).stdout(Stdio::null()).spawn();
        let process = process.context("cannot start the process that cleans up")?;
        Ok(Cleanup { run, watchers, process, pipe: Some(writer), _deferral })
    }

    fn pipe(&self) -> io::Result<PipeWriter> {
        self.pipe.as_ref().expect("open until dropped").try_clone()
    }

    /// Starts a client that makes or starts something. The clean-up process will wait for it.
    pub(super) fn begin(&self, mut command: Command) -> Result<Client> {
        command.stdin(self.pipe()?);
        Client::start(command)
    }

    /// Runs such a client to its end, and returns its standard output.
    pub(super) fn make(&self, command: Command) -> Result<String> {
        Ok(self.begin(command)?.wait()?.0)
    }

    /// The same for one that reads its standard input, and whose output is not wanted.
    pub(super) fn feed(&self, command: Command, input: Vec<u8>) -> Result<()> {
        Client::feed(command, input, self.pipe()?.into())?.wait().map(drop)
    }
}

impl Drop for Cleanup {
    fn drop(&mut self) {
        self.pipe = None;
        let began = Moment::now();
        let mut progress = Progress::new(false);
        while let Ok(None) = self.process.try_wait() {
            if began.elapsed() > ENGINE_TIME {
                return say!("warning: {} is still being removed, in the background", self.run);
            }
            progress.show("removing the containers");
            std::thread::sleep(POLL_PERIOD);
        }
    }
}

impl Removal {
    pub(crate) fn run_after_launcher(&self) -> Result<()> {
        let _outlasts_signals = Deferral::new();
        io::copy(&mut io::stdin(), &mut io::sink())?;
        let mut removed = self.remove_all();
        let began = Moment::now();
        let patience = if self.stack { SWARM_REMOVAL_TIME } else { REMOVAL_TIME };
        while removed.is_err() && began.elapsed() < patience && attempt(docker("version")).is_ok() {
            clock::sleep_through_signals(REMOVAL_PAUSE);
            removed = self.remove_all();
        }
        if let Err(why) = removed {
            say!(
                "warning: parts of {} are left (docs/containers.md says how to remove them): {why}",
                self.run
            );
        }
        Ok(())
    }

    /// Removes all that it can, and succeeds once nothing is left.
    fn remove_all(&self) -> Result<()> {
        let run = &self.run;
        let image = image_of(&self.run);
        let ours = format!("--quiet --filter label={RUN_LABEL}={run}");
        let remove_each =
            |removal: &'static str| move |listed: &str| attempt(docker(&format!("{removal} {listed}")));
        let mut outcomes = Vec::new();
        if self.stack {
            let services = format!("service ls --quiet --filter label={STACK_LABEL}={run}");
            outcomes.push(remove(&services, remove_each("service rm")));
            outcomes.push(remove(&format!("secret ls {ours}"), remove_each("secret rm")));
        }
        // The relay ends by itself, and must have left the network before the others do.
        let own =
            format!("ps --all --quiet --filter name={} --filter name={}", relay_of(run), builder_of(run));
        outcomes.push(remove(&own, remove_each("rm --force --volumes")));
        outcomes.push(match self.stack {
            true => self.ensure_tasks_are_gone(),
            false => remove(&format!("ps --all {ours}"), |listed| self.remove_containers(listed)),
        });
        outcomes.push(remove(&format!("network ls {ours}"), remove_each("network rm")));
        // By name, since an identical image of another run or of the user's would have the same id.
        outcomes.push(remove(&format!("images --format {image} {image}"), remove_each("rmi")));
        outcomes.into_iter().collect()
    }

    /// When several containers leave a network at once, the engine can miscount them, and then refuses
    /// to remove it until it is restarted. So they leave one at a time, and only the rest overlaps.
    fn remove_containers(&self, listed: &str) -> Result<String> {
        let network = network_of(&self.run);
        let mut clients = VecDeque::new();
        let mut outcome = Ok(String::new());
        for container in listed.lines() {
            let mut removal = docker(&format!("rm --force --volumes {container}"));
            if attempt(docker(&format!("network disconnect {network} {container}"))).is_err() {
                outcome = outcome.and(attempt(removal));
                continue;
            }
            if clients.len() == CLIENTS {
                clients.pop_front().map(|mut client: Child| client.wait()).transpose()?;
            }
            clients.push_back(removal.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?);
        }
        clients.iter_mut().try_for_each(|client| client.wait().map(drop))?;
        outcome
    }

    /// Each machine removes its own containers. One that is lost does so when it is back.
    fn ensure_tasks_are_gone(&self) -> Result<()> {
        let machines = attempt(docker("node ls --format {{.ID}}|{{.Status}}"))?;
        let tasks =
            match attempt(docker(&format!("stack ps --no-resolve --format {{{{.Node}}}} {}", self.run))) {
                Err(error) if error.to_string().contains("nothing found") => String::new(),
                other => other?,
            };
        let is_ready =
            |machine: &str| machines.lines().any(|line| line.strip_suffix("|Ready") == Some(machine));
        let here = attempt(docker(&format!("ps --all --quiet --filter label={STACK_LABEL}={}", self.run)))?;
        ensure!(!tasks.lines().any(is_ready) && here.is_empty(), "Swarm has not removed its containers yet");
        Ok(())
    }
}

/// Removes what a command lists, and looks again.
fn remove(listing: &str, removal: impl Fn(&str) -> Result<String>) -> Result<()> {
    let listed = attempt(docker(listing))?;
    if listed.trim().is_empty() {
        return Ok(());
    }
    let refusal = removal(&listed).err();
    match attempt(docker(listing))?.trim() {
        "" => Ok(()),
        left => Err(refusal.unwrap_or_else(|| anyhow!("{left} is still there"))),
    }
}

/// Unlike a [`Client`], this takes no notice of signals.
fn attempt(mut command: Command) -> Result<String> {
    let ended = command.output()?;
    ensure!(ended.status.success(), "Docker says{}", last_lines(&String::from_utf8_lossy(&ended.stderr)));
    Ok(String::from_utf8_lossy(&ended.stdout).into())
}

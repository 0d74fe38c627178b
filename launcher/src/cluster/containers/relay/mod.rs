//! The launcher's way into the containers' network: one more container, spoken to over its standard
//! streams. No port is published, and the host may have no route there, as with Docker Desktop or an
//! overlay. This is the launcher's end, and `server` is the container's.

mod server;

use std::fs::File;
use std::io::{BufReader, ErrorKind, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;
pub(crate) use server::serve;
use spanlab_node::Key;
use spanlab_proto::limits::FRAME_BYTES;
use spanlab_proto::wire;

use super::cleanup::{Cleanup, relay_of};
use super::contents::USER;
use super::docker::{ENGINE_TIME, docker, last_lines, read_all, scratch_file};
use super::names::{RUN_LABEL, network_of};
use super::project::NO_UPSTREAM;
use super::protocol::{Batch, Event};
use crate::terminal::clock::Moment;
use crate::terminal::exit::cluster_failed;
use crate::terminal::interrupt::{self, POLL_PERIOD};
use crate::terminal::threads;
use crate::terminal::words::printable;

/// The relay's first frame.
fn version() -> String {
    format!("spanlab {} with agents, protocol {}", env!("CARGO_PKG_VERSION"), wire::VERSION)
}

/// The launcher's first frame: each container's service, and the agents' key.
type Directory = (Vec<String>, [u8; 32]);

/// Each later one: a container, and a batch for it, or `None` to hang up on it.
type Dispatch = (usize, Option<Batch>);

fn send(to: &mut impl Write, value: &impl Serialize) -> Result<()> {
    let mut frame = Vec::new();
    wire::put_frame(value, &mut frame)?;
    Ok(to.write_all(&frame).and_then(|()| to.flush())?)
}

/// `None` at the end of the stream.
fn read_frame(from: &mut impl Read) -> Result<Option<Vec<u8>>> {
    let mut header = [0; 4];
    match from.read_exact(&mut header) {
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Ok(None),
        other => other?,
    }
    let length = u32::from_be_bytes(header) as usize;
    ensure!(length <= FRAME_BYTES, "a frame of {length} bytes");
    let mut body = vec![0; length];
    from.read_exact(&mut body)?;
    Ok(Some(body))
}

pub(super) struct Relay {
    client: Child,
    frames: Receiver<Vec<u8>>,
    stderr: File,
}

fn create_command(run: &str, image: &str, entrypoint: &[String]) -> Command {
    let first = &entrypoint[0];
    let rest = entrypoint[1..].join(" ");
    docker(&format!(
        "create --interactive --name {} --label {RUN_LABEL}={run} --network {} --dns {NO_UPSTREAM} \
         --user {USER}:{USER} --read-only --cap-drop ALL --log-driver none --entrypoint {first} {image} {rest} \
         container relay",
        relay_of(run),
        network_of(run),
    ))
}

impl Relay {
    /// Fails unless the image runs, and is of this version.
    pub(super) fn start(cleanup: &Cleanup, image: &str, entrypoint: &[String]) -> Result<Relay> {
        let container = cleanup.make(create_command(&cleanup.run, image, entrypoint))?;
        // Podman attaches only when it is told to, and would take two bytes of a frame for Ctrl-P Ctrl-Q.
        let stderr = scratch_file()?;
        let mut command = docker(&format!("start --attach --interactive --detach-keys= {container}"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(stderr.try_clone()?);
        let mut client = command.spawn().context("cannot run `docker start`")?;
        let (mut output, (sender, frames)) =
            (BufReader::new(client.stdout.take().expect("piped")), channel());
        let mut relay = Relay { client, frames, stderr };
        let began = Moment::now();
        threads::spawn("hear the nodes", move || {
            std::iter::from_fn(|| read_frame(&mut output).ok()?).try_for_each(|frame| sender.send(frame))
        })?;
        let theirs: String = loop {
            ensure!(began.elapsed() < ENGINE_TIME, cluster_failed(format!("{RELAY} did not start")));
            if let Some(theirs) = relay.receive()? {
                break theirs;
            }
        };
        ensure!(
            theirs == version(),
            "the image {image} holds {}, but this is {}; build it anew with `launcher image`",
            printable(&theirs),
            version()
        );
        Ok(relay)
    }

    /// Has it call each container's agent, until that answers. The containers are numbered so from now on.
    pub(super) fn connect(&mut self, services: Vec<String>, key: &Key) -> Result<()> {
        self.send(&(services, key.0) as &Directory)
    }

    pub(super) fn dispatch(&mut self, container: usize, batch: Batch) -> Result<()> {
        self.send(&(container, Some(batch)) as &Dispatch)
    }

    /// An agent that can still hear that ends its nodes.
    pub(super) fn hang_up(&mut self, container: usize) -> Result<()> {
        self.send(&(container, None) as &Dispatch)
    }

    /// The next event with its container, if one comes within a moment.
    pub(super) fn next_event(&mut self) -> Result<Option<(usize, Event)>> {
        self.receive()
    }

    fn send(&mut self, value: &impl Serialize) -> Result<()> {
        let sent = send(self.client.stdin.as_mut().expect("piped"), value);
        sent.map_err(|error| if error.is::<std::io::Error>() { self.ended() } else { error })
    }

    fn receive<T: DeserializeOwned>(&mut self) -> Result<Option<T>> {
        interrupt::check()?;
        match self.frames.recv_timeout(POLL_PERIOD) {
            Ok(frame) => wire::decode(&frame)
                .map(Some)
                .map_err(|error| cluster_failed(format!("the image is of another build: {error}"))),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(self.ended()),
        }
    }

    fn ended(&mut self) -> anyhow::Error {
        cluster_failed(format!("{RELAY} has ended{}", last_lines(&read_all(&mut self.stderr))))
    }
}

const RELAY: &str = "the container through which the launcher reaches the nodes";

impl Drop for Relay {
    /// Only the client is ended here. The container is the clean-up process's.
    fn drop(&mut self) {
        let _ = (self.client.kill(), self.client.wait());
    }
}

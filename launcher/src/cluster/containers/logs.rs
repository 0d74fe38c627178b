//! The nodes' logs on the launcher's standard error, as they are written.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use anyhow::{Context, Result};
use spanlab_node::ProcessGroup;

use crate::cluster::LONGEST_WAIT;
use crate::terminal::threads;

/// One client that follows one container's log.
pub(super) struct Follower {
    client: Child,
    copier: Option<JoinHandle<()>>,
    first_line: Receiver<()>,
}

impl Follower {
    /// The client joins this process group, so that it cannot outlive the run.
    pub(super) fn start(mut command: Command, group: &ProcessGroup) -> Result<Follower> {
        let (reader, writer) = io::pipe()?;
        let (began, first_line) = channel();
        let copier = threads::spawn("follow a node's log", move || {
            let mut began: Option<Sender<()>> = Some(began);
            for mut line in BufReader::new(reader).split(b'\n').map_while(Result::ok) {
                line.push(b'\n');
                // A node's lines begin with the time. Others are Docker's, such as that it has ended.
                if began.is_some() || line[0].is_ascii_digit() {
                    let _ = io::stderr().write_all(&line);
                }
                drop(began.take());
            }
        })?;
        let client = group.spawn(command.stdout(writer.try_clone()?).stderr(writer));
        Ok(Follower {
            client: client.context("cannot follow a node's log")?,
            copier: Some(copier),
            first_line,
        })
    }

    /// A node logs a line at once, so this waits until the client has caught up.
    pub(super) fn await_first_line(&self) {
        let _ = self.first_line.recv_timeout(LONGEST_WAIT);
    }
}

impl Drop for Follower {
    fn drop(&mut self) {
        let _ = (self.client.kill(), self.client.wait());
        self.copier.take().map(JoinHandle::join);
    }
}

//! Nodes that someone else started, reached over TCP on the ports where they listen.

use std::io::{self, ErrorKind};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use spanlab_node::limits::DEFAULT_HEARTBEAT_MS;
use spanlab_node::{Channel, Key, call_control};
use spanlab_proto::Id;
use spanlab_proto::wire::Description;
use spanlab_proto::wire::control::{Reply, Request};
use tokio::net::TcpStream;
use tokio::task::JoinSet;

use super::Fleet;
use crate::cluster::CALL_TIME;
use crate::cluster::control::Connections;
use crate::cluster::lab::{Expectation, OTHER_CONFIG};
use crate::system;
use crate::terminal::clock;
use crate::terminal::exit::cluster_failed;
use crate::terminal::interrupt::unless_interrupted;
use crate::terminal::words::{count, list};

/// Descriptors that the launcher needs besides one for each node.
const SPARE_DESCRIPTORS: u64 = 16;

/// How to reach one node.
#[derive(Clone)]
pub(crate) struct Contact {
    pub(crate) id: Id,
    pub(crate) address: String,
    pub(crate) key: Option<Key>,
    /// What the node must be running.
    pub(crate) config: Expectation,
}

impl Contact {
    /// The caller keeps the deadline. A call's own runs on while the launcher stands still.
    async fn connect(&self) -> Result<Channel<TcpStream>> {
        loop {
            match call_control(&self.address, &self.id, self.key.as_ref()).await {
                Err(error)
                    if error.downcast_ref().is_some_and(|e: &io::Error| e.kind() == ErrorKind::TimedOut) => {}
                outcome => return outcome,
            }
        }
    }

    /// Connects, and asks what the process runs. The answer holds for as long as the connection does.
    async fn call(&self) -> Result<(Channel<TcpStream>, Option<Description>)> {
        let mut channel = self.connect().await?;
        if let Some(description) = describe(&mut channel).await {
            return Ok((channel, Some(description)));
        }
        // A node of the first release hangs up on the question, but so does one that has just ended.
        // If the connection that we keep outlasts a second hang-up, it was the former.
        let kept = self.connect().await?;
        Ok((kept, describe(&mut self.connect().await?).await))
    }
}

async fn describe(channel: &mut Channel<TcpStream>) -> Option<Description> {
    channel.send(&Request::Describe).await.ok()?;
    match channel.receive().await {
        Ok(Reply::Description(description)) => Some(*description),
        _ => None,
    }
}

pub(crate) struct Remote {
    contacts: Vec<Contact>,
    control: Connections<TcpStream>,
    /// By node: why the last call to it failed.
    absences: Vec<String>,
    /// By node: what it said of itself at the last call that it took.
    descriptions: Vec<Option<Description>>,
}

impl Remote {
    pub(crate) fn new(contacts: Vec<Contact>) -> Result<Remote> {
        let needed = contacts.len() as u64 + SPARE_DESCRIPTORS;
        let allowed = spanlab_node::raise_descriptor_limit();
        ensure!(
            needed <= allowed,
            "asking {} needs {needed} open files, but the hard limit is {allowed}. Raise it ({})",
            count(contacts.len(), "node"),
            system::how_to_open_more_files(needed)
        );
        Ok(Remote {
            control: Connections::new(contacts.len())?,
            absences: vec![String::new(); contacts.len()],
            descriptions: vec![None; contacts.len()],
            contacts,
        })
    }

    /// Calls those of these nodes that have no connection, all at once. Fails if one of them is not
    /// running its config.
    fn call(&mut self, mut nodes: Vec<usize>) -> Result<()> {
        nodes.retain(|&node| self.control.channels[node].is_none());
        nodes.sort_unstable();
        nodes.dedup();
        // The calls share this thread, and each costs a key exchange, or three with an old node.
        let patience = CALL_TIME + Duration::from_millis(5 * nodes.len() as u64);
        let calls = nodes.into_iter().map(|node| {
            let contact = self.contacts[node].clone();
            self.absences[node] = format!("{}: no answer", contact.address);
            async move { (node, contact.call().await) }
        });
        let mut outcomes = Vec::new();
        self.control.runtime.block_on(unless_interrupted(async {
            let mut calls = JoinSet::from_iter(calls);
            while let Some(Some(outcome)) = clock::timeout(patience, calls.join_next()).await {
                outcomes.push(outcome.expect("a call neither panics nor is called off"));
            }
        }))?;
        outcomes.sort_by_key(|&(node, _)| node);
        let mut conflicts = Vec::new();
        for (node, outcome) in outcomes {
            let Contact { id, address, config, .. } = &self.contacts[node];
            match outcome {
                Ok((channel, running)) => {
                    conflicts.extend(running.as_ref().and_then(|running| config.conflict(id, running)));
                    (self.control.channels[node], self.descriptions[node]) = (Some(channel), running);
                }
                Err(error) if error.is::<io::Error>() => {
                    self.absences[node] = format!("{address}: {error:#}")
                }
                Err(error) => {
                    return Err(cluster_failed(format!("cannot ask node {id} at {address}: {error:#}")));
                }
            }
        }
        match conflicts.is_empty() {
            true => Ok(()),
            false => Err(cluster_failed(format!("{OTHER_CONFIG}\n  {}", list(conflicts, "\n  ")))),
        }
    }

    /// Each node that is connected, with its config and with what it says that it runs.
    fn connected(&self) -> impl Iterator<Item = (&Id, &Expectation, Option<&Description>)> {
        self.contacts.iter().enumerate().filter_map(|(node, contact)| {
            self.control.channels[node].as_ref()?;
            Some((&contact.id, &contact.config, self.descriptions[node].as_ref()))
        })
    }
}

impl Fleet for Remote {
    fn ask(
        &mut self,
        requests: &[(usize, Request)],
        patience: Duration,
    ) -> Result<Vec<Result<Reply, String>>> {
        self.call(requests.iter().map(|&(node, _)| node).collect())?;
        let replies = self.control.exchange(requests, patience)?;
        let answer = |(&(node, _), reply): (&(usize, Request), io::Result<Reply>)| {
            reply.map_err(|error| {
                if self.control.channels[node].take().is_some() {
                    self.absences[node] = format!("{}: {error}", self.contacts[node].address);
                }
                self.absences[node].clone()
            })
        };
        Ok(requests.iter().zip(replies).map(answer).collect())
    }

    fn kill(&mut self, node: usize) -> Result<()> {
        bail!("node {} is not the launcher's to kill", self.contacts[node].id)
    }

    fn revive(&mut self, node: usize) -> Result<()> {
        bail!("node {} is not the launcher's to start", self.contacts[node].id)
    }

    fn heartbeat(&self) -> Duration {
        let nodes = self.contacts.iter().zip(&self.descriptions);
        let known = nodes
            .map(|(contact, running)| running.as_ref().unwrap_or(&contact.config.description).heartbeat_ms);
        Duration::from_millis(known.max().unwrap_or(DEFAULT_HEARTBEAT_MS))
    }

    fn warnings(&self) -> Vec<String> {
        let mut old =
            self.connected().filter(|(.., running)| running.is_none()).map(|(id, ..)| id).peekable();
        let old = old.peek().is_some().then(|| {
            format!(
                "could not compare the configs with what these nodes run, since they are of an older release: {}",
                list(old, ", ")
            )
        });
        let timings = self.connected().filter_map(|(id, config, running)| config.other_timing(id, running?));
        old.into_iter().chain(Some(list(timings, "\n  ")).filter(|lines| !lines.is_empty())).collect()
    }
}

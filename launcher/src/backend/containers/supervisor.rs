//! The node processes of one container. Each is a child, as on the local backend.

use std::io::{self, ErrorKind};
use std::process::Child;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use spanlab_node::{Channel, Socket};
use spanlab_proto::Id;
use spanlab_proto::wire::{Reply, Request};

use super::program_image::loader_words;
use super::protocol::{Answer, Batch, Failure, Order};
use super::{ANY_HOST, address, config_files, environment};
use crate::backend::control::Connections;
use crate::backend::spawner::Spawner;
use crate::terminal::exit::cluster_failed;
use crate::terminal::interrupt::{self, Deferral};
use crate::terminal::system;

/// How long a project's container waits for one of its nodes to start.
const START_TIME: Duration = Duration::from_secs(120);

/// How often it looks for a signal, and for nodes that have ended.
const WATCH_PERIOD: Duration = Duration::from_millis(250);

pub(super) struct Supervisor {
    spawner: Spawner,
    /// By slot.
    children: Vec<Option<Child>>,
    pub(super) control: Connections<Box<dyn Socket>>,
}

impl Supervisor {
    /// The nodes write to the container's log.
    pub(super) fn new(quiet: bool) -> Result<Supervisor> {
        spanlab_node::raise_descriptor_limit();
        let loader = loader_words();
        let spawner = Spawner::with(None, quiet, move |slot, command| {
            command.args(&loader).env(spanlab_node::Child::LISTEN_VARIABLE, address(ANY_HOST, slot));
        })?;
        Ok(Supervisor { spawner, children: Vec::new(), control: Connections::new(0)? })
    }

    /// The nodes work on their orders side by side.
    pub(super) fn carry_out(&mut self, Batch { orders, patience }: Batch) -> Result<Vec<Answer>> {
        let slots = orders.iter().map(|&(slot, _)| slot + 1).fold(self.children.len(), usize::max);
        self.children.resize_with(slots, || None);
        self.control.channels.resize_with(slots, || None);
        // Each order's slot, if its node will reply.
        let (mut repliers, mut spawns, mut requests) = (Vec::new(), Vec::new(), Vec::new());
        for (slot, order) in orders {
            repliers.push(
                Some(slot).filter(|_| !matches!(order, Order::Kill | Order::Ask(Request::Configure { .. }))),
            );
            match order {
                Order::Spawn(id) => spawns.push((slot, id)),
                Order::Kill => self.end(slot),
                Order::Ask(request) => requests.push((slot, request)),
            }
        }
        if let Err(error) = self.spawn(&spawns) {
            return Ok(vec![Err(Failure::Ended(format!("cannot be started ({error})"))); repliers.len()]);
        }
        self.control.send(&requests, patience)?;
        let mut replies = self.control.replies(repliers.iter().flatten().copied(), patience)?.into_iter();
        let answer = |replier: Option<usize>| match replier.and_then(|slot| Some((slot, replies.next()?))) {
            None => Ok(Reply::Done),
            Some((_, Ok(reply))) => Ok(reply),
            Some((_, Err(error))) if error.kind() == ErrorKind::TimedOut => {
                Err(Failure::Silent("it is frozen or starved".into()))
            }
            Some((slot, Err(_))) => Err(Failure::Ended(self.post_mortem(slot))),
        };
        Ok(repliers.into_iter().map(answer).collect())
    }

    fn spawn(&mut self, nodes: &[(usize, Id)]) -> io::Result<()> {
        if nodes.is_empty() {
            return Ok(());
        }
        let connector = system::own_connector(self.children.len() as u64)?.ok_or(ErrorKind::Unsupported)?;
        // To the end even after a failure, so that every child is known and will be reaped.
        let mut outcome = Ok(());
        for (slot, spawned) in self.spawner.spawn(nodes, &connector)? {
            outcome = outcome.and(spawned.map(|child| self.children[slot] = Some(child)));
        }
        let _within = self.control.runtime.enter();
        for (slot, socket) in connector.take()? {
            self.control.channels[slot] = Some(Channel::new(socket));
        }
        outcome
    }

    /// Kills and reaps one child.
    fn end(&mut self, slot: usize) {
        self.control.channels[slot] = None;
        if let Some(mut child) = self.children[slot].take() {
            let _ = (child.kill(), child.wait());
        }
        if self.children.iter().all(Option::is_none) {
            self.spawner.forget_group();
        }
    }

    /// A node closes its socket only by ending.
    fn post_mortem(&mut self, slot: usize) -> String {
        let status =
            self.children[slot].as_mut().and_then(|child| child.kill().and_then(|()| child.wait()).ok());
        status.map_or("is not running".into(), |status| format!("died ({status})"))
    }
}

impl Drop for Supervisor {
    fn drop(&mut self) {
        self.children.iter_mut().flatten().for_each(|child| drop(child.kill()));
        self.children.iter_mut().flatten().for_each(|child| drop(child.wait()));
    }
}

/// A container of a project: runs the nodes of its config files until a signal, or until all have ended.
pub(crate) fn run_nodes() -> Result<()> {
    let configs = config_files::read()?;
    let key =
        environment::key(&configs.first().context("there is no config")?.config.config)?.map(|key| key.0);
    let (_deferral, mut supervisor) = (Deferral::new(), Supervisor::new(false)?);
    let ids: Vec<_> = configs.iter().map(|found| found.config.config.id.clone()).collect();
    let mut order_all = |order: &dyn Fn(usize) -> Order| {
        let orders = (0..ids.len()).map(|slot| (slot, order(slot))).collect();
        for (id, answer) in ids.iter().zip(supervisor.carry_out(Batch { orders, patience: START_TIME })?) {
            if let Err(Failure::Silent(why) | Failure::Ended(why)) = answer {
                bail!(cluster_failed(format!("node {id} did not start: {why}")));
            }
        }
        Ok(())
    };
    order_all(&|slot| Order::Spawn(ids[slot].clone()))?;
    order_all(&|slot| Order::Ask(Request::Configure { toml: configs[slot].config.to_toml(), key }))?;
    order_all(&|_| Order::Ask(Request::Start))?;
    while interrupt::check().is_ok() {
        std::thread::sleep(WATCH_PERIOD);
        let children = supervisor.children.iter_mut().flatten();
        if children.filter_map(|child| child.try_wait().ok()?).count() == ids.len() {
            bail!(cluster_failed("every node of this container has ended"));
        }
    }
    Ok(())
}

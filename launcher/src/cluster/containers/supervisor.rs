//! The node processes of one container. Each is a child, as on the local backend.

use std::io::ErrorKind;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use spanlab_proto::wire::control::{Reply, Request};

use super::program_image::loader_words;
use super::protocol::{Answer, Batch, Failure, Order};
use super::{ANY_HOST, address, config_files, environment};
use crate::cluster::children::{Children, Method, NewNode, NotStarted, Processes};
use crate::terminal::exit::{Interrupted, cluster_failed};
use crate::terminal::interrupt::{self, Deferral};

/// How long a project's container waits for one of its nodes to start.
const START_TIME: Duration = Duration::from_secs(120);

/// How often it looks for a signal, and for nodes that have ended.
const WATCH_PERIOD: Duration = Duration::from_millis(250);

pub(super) struct Supervisor {
    pub(super) children: Children,
}

impl Supervisor {
    /// The nodes write to the container's log.
    pub(super) fn new(quiet: bool) -> Result<Supervisor> {
        spanlab_node::raise_descriptor_limit();
        let processes = Processes::new(None, loader_words())?;
        Ok(Supervisor { children: Children::new(processes, Method::Fork, quiet)? })
    }

    /// The nodes work on their orders side by side.
    pub(super) fn carry_out(&mut self, Batch { orders, patience }: Batch) -> Result<Vec<Answer>> {
        self.children.reserve(orders.iter().map(|&(slot, _)| slot + 1).max().unwrap_or(0));
        // Each order's slot, if its node will reply.
        let mut repliers = Vec::new();
        let mut new_nodes = Vec::new();
        let mut requests = Vec::new();
        for (slot, order) in orders {
            let gets_reply = !matches!(order, Order::Kill | Order::Ask(Request::Configure { .. }));
            repliers.push(gets_reply.then_some(slot));
            match order {
                Order::Spawn(id) => {
                    new_nodes.push(NewNode { slot, id, address: address(ANY_HOST, slot).parse()? })
                }
                Order::Kill => _ = self.children.end(slot),
                Order::Ask(request) => requests.push((slot, request)),
            }
        }
        if let Err(why) = self.children.start(&new_nodes, patience, &mut || {}) {
            let what = match why {
                NotStarted::Interrupted => return Err(Interrupted.into()),
                NotStarted::Refused(error) | NotStarted::Unconnected(error) => {
                    format!("cannot be started ({error})")
                }
                NotStarted::Absent(slot) => self.post_mortem(slot),
            };
            return Ok(vec![Err(Failure::Ended(what)); repliers.len()]);
        }
        self.children.control.send(&requests, patience)?;
        let mut replies =
            self.children.control.replies(repliers.iter().flatten().copied(), patience)?.into_iter();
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

    /// A node closes its socket only by ending.
    fn post_mortem(&mut self, slot: usize) -> String {
        self.children.end(slot).map_or("is not running".into(), |status| format!("died ({status})"))
    }
}

/// A container of a project: runs the nodes of its config files until a signal, or until all have ended.
pub(crate) fn run_nodes() -> Result<()> {
    let configs = config_files::read()?;
    let key = environment::key(&configs.first().context("there is no config")?.config)?.map(|key| key.0);
    let _deferral = Deferral::new();
    let mut supervisor = Supervisor::new(false)?;
    let ids: Vec<_> = configs.iter().map(|found| found.config.id.clone()).collect();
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
        if (0..ids.len()).filter_map(|slot| supervisor.children.status(slot)).count() == ids.len() {
            bail!(cluster_failed("every node of this container has ended"));
        }
    }
    Ok(())
}

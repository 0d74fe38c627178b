//! Containers as a [`Fleet`].

use std::collections::VecDeque;
use std::time::Duration;

use anyhow::{Result, bail};
use spanlab_node::Key;
use spanlab_proto::wire;
use spanlab_proto::wire::control::{Reply, Request};

use super::deployment::Deployment;
use super::logs::Follower;
use super::names::KEY_SECRET;
use super::protocol::{Answer, BATCH_BYTES, Batch, Event, Failure, Order, batches};
use super::relay::Relay;
use crate::cluster::{BackendArgs, CALL_TIME, Fleet};
use crate::job::NodeArgs;
use crate::job::OnRealNodes;
use crate::terminal::clock::Moment;
use crate::terminal::exit::cluster_failed;
use crate::terminal::progress::Progress;
use crate::terminal::words::count;
use spanlab_study::job::Job;
use spanlab_study::outcome::Loss;

/// How often Docker is asked about the containers while an answer is overdue.
const CONTAINER_CHECK: Duration = Duration::from_secs(4);

/// The processes that an agent starts before it reports. Each report is a sign of life.
const BATCH_SPAWNS: usize = 256;

/// The time that a line of a log is given to reach the launcher.
const LOG_DELAY: Duration = Duration::from_millis(300);

pub(crate) struct Containers<'j> {
    /// Empty if logs are not shown. Dropped first, or the removal would show as faults.
    followers: Vec<Follower>,
    relay: Relay,
    deployment: Deployment<'j>,
    job: &'j Job,
    args: NodeArgs,
    key: Key,
    patience: Duration,
    /// By container: its IP address, so that no node has to look up a name. Empty until it has answered.
    hosts: Vec<String>,
    /// By container: the answers that have come, and why no more will.
    inboxes: Vec<VecDeque<Answer>>,
    silences: Vec<Option<String>>,
    is_killed: Vec<bool>,
    /// Those that have not been taken yet.
    losses: Vec<Loss>,
}

impl<'j> Containers<'j> {
    pub(crate) fn start(job: &'j Job, args: &BackendArgs, patience: Duration) -> Result<Containers<'j>> {
        // An agent starts programs, so it has a key even if the nodes have none.
        let key = Key::generate()?;
        let (deployment, mut relay) = Deployment::start(job, args, &key)?;
        let nodes = job.topology.graph.node_count();
        let containers = deployment.placement.containers.len();
        relay.connect(deployment.placement.services(), &key)?;
        let mut fleet = Containers {
            followers: Vec::new(),
            relay,
            deployment,
            job,
            args: args.nodes,
            key,
            patience,
            hosts: vec![String::new(); containers],
            inboxes: vec![VecDeque::new(); containers],
            silences: vec![None; containers],
            is_killed: vec![false; nodes],
            losses: Vec::new(),
        };
        let _progress = Progress::doing(&format!("starting {}", count(nodes, "node")));
        fleet.await_each(Vec::from_iter(0..containers), patience, |fleet, at| !fleet.hosts[at].is_empty())?;
        if let Some(container) = fleet.hosts.iter().position(String::is_empty) {
            let why = fleet.silences[container].as_deref().unwrap_or_default();
            bail!(fleet.deployment.failure(container, &format!("does not answer ({why})")));
        }
        fleet.launch(&Vec::from_iter(0..nodes))?;
        if args.shows_logs() {
            fleet.followers = (0..containers).map(|at| fleet.deployment.follow(at)).collect::<Result<_>>()?;
            fleet.followers.iter().for_each(Follower::await_first_line);
        }
        Ok(fleet)
    }

    /// All listen before any is configured, so none dials in vain. One that fails to is found out
    /// when it is next asked.
    fn launch(&mut self, nodes: &[usize]) -> Result<()> {
        let job = self.job;
        let has_key = !self.args.no_key;
        let spawn = |&node: &usize| (node, Order::Spawn(job.topology.graph.id(node).clone()));
        self.exchange(nodes.iter().map(spawn).collect(), self.patience)?;
        let configure = |&node: &usize| {
            let key_file = has_key.then(|| KEY_SECRET.into());
            let config = self.deployment.placement.config(job, node, self.args.pace, key_file, &self.hosts);
            (
                node,
                Order::Ask(Request::Configure { toml: config.to_toml(), key: has_key.then_some(self.key.0) }),
            )
        };
        self.exchange(nodes.iter().map(configure).collect(), self.patience).map(drop)
    }

    fn container_of(&self, node: usize) -> usize {
        self.deployment.placement.places[node].0
    }

    /// As [`Fleet::ask`], for any orders. The agents work side by side.
    fn exchange(
        &mut self,
        orders: Vec<(usize, Order)>,
        patience: Duration,
    ) -> Result<Vec<Result<Reply, String>>> {
        let nodes: Vec<_> = orders.iter().map(|&(node, _)| node).collect();
        let mut shares: Vec<_> = self.hosts.iter().map(|_| Vec::new()).collect();
        for (node, order) in orders {
            let (container, slot) = self.deployment.placement.places[node];
            shares[container].push((slot, order));
        }
        let due: Vec<_> = shares.iter().map(Vec::len).collect();
        let bytes = |order: &(usize, Order)| match order {
            (_, Order::Spawn(_)) => BATCH_BYTES / BATCH_SPAWNS,
            _ => wire::encoded_len(order),
        };
        for (container, share) in
            shares.into_iter().enumerate().filter(|(at, _)| self.silences[*at].is_none())
        {
            for orders in batches(share, bytes) {
                self.relay.dispatch(container, Batch { orders, patience })?;
            }
        }
        self.await_each(Vec::from_iter(0..due.len()), patience, |fleet, at| {
            fleet.inboxes[at].len() >= due[at]
        })?;
        let answer = |node: usize| {
            let container = self.container_of(node);
            match self.inboxes[container].pop_front() {
                Some(Ok(reply)) => Ok(Ok(reply)),
                Some(Err(Failure::Ended(what))) if !self.is_killed[node] => {
                    Err(self.deployment.node_failure(node, &what))
                }
                Some(Err(Failure::Silent(why) | Failure::Ended(why))) => Ok(Err(why)),
                None => Ok(Err(self.silences[container].clone().unwrap_or_default())),
            }
        };
        nodes.into_iter().map(answer).collect()
    }

    /// Waits until each of these containers is done or given up. Fails if any container has died.
    fn await_each(
        &mut self,
        mut pending: Vec<usize>,
        patience: Duration,
        is_done: impl Fn(&Self, usize) -> bool,
    ) -> Result<()> {
        // The agent keeps the deadline for its nodes. This one is for the agent.
        let detection = self.deployment.machines().iter().map(|machine| machine.detection_time).max();
        let patience = patience + CALL_TIME + CONTAINER_CHECK + detection.unwrap_or_default();
        let mut heard = Moment::now();
        let mut checked = Moment::now();
        loop {
            pending.retain(|&container| self.silences[container].is_none() && !is_done(self, container));
            if pending.is_empty() {
                return Ok(());
            }
            if let Some((container, event)) = self.relay.next_event()? {
                self.hear(container, event)?;
                heard = Moment::now();
            } else if checked.elapsed() > CONTAINER_CHECK {
                self.check_containers()?;
                checked = Moment::now();
            } else if heard.elapsed() > patience {
                pending
                    .iter()
                    .try_for_each(|&container| self.give_up(container, "its container is silent"))?;
            }
        }
    }

    fn hear(&mut self, container: usize, event: Event) -> Result<()> {
        match event {
            _ if self.silences.get(container).is_none_or(Option::is_some) => {}
            Event::Connected(host) => self.hosts[container] = host,
            Event::Answered(answers) => self.inboxes[container].extend(answers),
            Event::Closed(why) => {
                self.deployment.await_loss_of_machine(container, &why)?;
                self.lose(self.deployment.placement.containers[container].machine)?;
            }
        }
        Ok(())
    }

    /// A container or a machine can vanish with no word to those connected to it.
    fn check_containers(&mut self) -> Result<()> {
        self.deployment.lost_machines()?.into_iter().try_for_each(|machine| self.lose(machine))?;
        let ended = self.deployment.ended()?;
        ended.into_iter().try_for_each(|container| self.hear(container, Event::Closed("it has ended".into())))
    }

    fn lose(&mut self, machine: usize) -> Result<()> {
        let containers = &self.deployment.placement.containers;
        let name = self.deployment.machines()[machine].name.clone();
        let is_there = |&at: &usize| containers[at].machine == machine && self.silences[at].is_none();
        let there: Vec<_> = (0..containers.len()).filter(is_there).collect();
        let is_lost = |&node: &usize| !self.is_killed[node] && there.contains(&self.container_of(node));
        let nodes: Vec<_> = (0..self.is_killed.len()).filter(is_lost).collect();
        nodes.iter().for_each(|&node| self.is_killed[node] = true);
        there.into_iter().try_for_each(|at| self.give_up(at, &format!("the machine {name} was lost")))?;
        self.losses.extend((!nodes.is_empty()).then_some(Loss { machine: name, nodes }));
        Ok(())
    }

    /// For good, since its late answers would be taken for those to later orders.
    fn give_up(&mut self, container: usize, why: &str) -> Result<()> {
        self.inboxes[container].clear();
        self.silences[container] = Some(why.into());
        self.relay.hang_up(container)
    }
}

impl Fleet for Containers<'_> {
    fn ask(
        &mut self,
        requests: &[(usize, Request)],
        patience: Duration,
    ) -> Result<Vec<Result<Reply, String>>> {
        self.exchange(
            requests.iter().map(|(node, request)| (*node, Order::Ask(request.clone()))).collect(),
            patience,
        )
    }

    fn kill(&mut self, node: usize) -> Result<()> {
        self.is_killed[node] = true;
        self.exchange(vec![(node, Order::Kill)], self.patience).map(drop)
    }

    /// A node whose machine is lost moves to the emptiest container that is left.
    fn revive(&mut self, node: usize) -> Result<()> {
        if self.silences[self.container_of(node)].is_some() {
            let placement = &mut self.deployment.placement;
            let left = (0..self.hosts.len()).filter(|&container| self.silences[container].is_none());
            let emptiest = left.min_by_key(|&container| placement.containers[container].nodes.len());
            placement.move_to(node, emptiest.ok_or_else(|| cluster_failed("every machine is lost"))?);
        }
        self.is_killed[node] = false;
        self.launch(&[node])?;
        let graph = &self.job.topology.graph;
        let placement = &self.deployment.placement;
        let running =
            graph.ports(node).map(|port| graph.far_end(node, port)).filter(|end| !self.is_killed[end.0]);
        let news =
            |(other, port)| (other, Request::Readdress(port, placement.address(other, node, &self.hosts)));
        let news: Vec<_> = running.map(news).collect();
        self.ask(&news, self.patience).map(drop)
    }

    fn heartbeat(&self) -> Duration {
        self.job.heartbeat(self.args.pace)
    }

    fn take_losses(&mut self) -> Vec<Loss> {
        std::mem::take(&mut self.losses)
    }
}

impl Drop for Containers<'_> {
    fn drop(&mut self) {
        if !self.followers.is_empty() {
            std::thread::sleep(LOG_DELAY);
        }
    }
}

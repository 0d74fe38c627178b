//! Writes the configs of a lab: in one folder, or in a folder for each machine.

use std::net::Ipv4Addr;
use std::path::Path;

use anyhow::{Context, Result};
use spanlab_node::Key;

use super::{KEY_FILE, START_SCRIPT};
use crate::cluster::partition::{partition, positions};
use crate::input::hosts::Host;
use crate::job::NodeArgs;
use crate::job::OnRealNodes;
use crate::system::shell_word;
use crate::terminal::progress::Progress;
use crate::terminal::words::{count, list, next_of, table};
use crate::terminal::{files, folder, interrupt};
use spanlab_study::job::Job;

pub(crate) struct Writer<'a> {
    pub(crate) out: &'a Path,
    pub(crate) nodes: NodeArgs,
    pub(crate) base_port: u16,
}

/// Where one node runs.
#[derive(Clone, Copy)]
struct Place<'a> {
    host: &'a Host,
    folder: &'a Path,
    port: u16,
}

impl Writer<'_> {
    /// Returns the instructions for starting the nodes.
    pub(crate) fn write(&self, job: &Job, hosts: Option<&[Host]>) -> Result<String> {
        folder::write(self.out, |draft| match hosts {
            None => self.write_for_terminals(job, draft),
            Some(hosts) => self.write_for_machines(job, hosts, draft),
        })
    }

    /// The port of the node with this position on its machine.
    fn port(&self, position: usize) -> Result<u16> {
        u16::try_from(usize::from(self.base_port) + position).ok().with_context(|| {
            format!(
                "a machine has ports for {} from {} up; spread them over more machines with --hosts",
                count(usize::from(u16::MAX - self.base_port) + 1, "node"),
                self.base_port
            )
        })
    }

    fn write_for_terminals(&self, job: &Job, folder: &Path) -> Result<String> {
        let host = &Host::Address(Ipv4Addr::LOCALHOST.into());
        let place = |node| Ok(Place { host, folder, port: self.port(node)? });
        let places = (0..job.topology.graph.node_count()).map(place).collect::<Result<Vec<_>>>()?;
        let names = self.write_configs(job, &places)?;
        let command = |name| format!("launcher node --config {}", shell_word(&self.out.join(name)));
        Ok(format!(
            "Start each in a terminal of its own, in any order, then verify:\n  {}\n",
            list(names.iter().map(command), "\n  ")
        ))
    }

    fn write_for_machines(&self, job: &Job, hosts: &[Host], draft: &Path) -> Result<String> {
        let graph = &job.topology.graph;
        let shares = partition(graph, hosts.len());
        let (hosts, spare) = hosts.split_at(shares.len());
        if !spare.is_empty() {
            let spare = list(spare.iter().map(Host::folder), ", ");
            say!("note: there is no node left for {spare}");
        }
        if self.nodes.no_key && !hosts[0].is_loopback() {
            say!("warning: with --no-key, anyone who can reach these machines can join or wreck the run");
        }
        let folders: Vec<_> = hosts.iter().map(|host| draft.join(host.folder())).collect();
        // Each node has a port of its own if there are enough. Loopback addresses are all of one machine.
        let counts_on = hosts[0].is_loopback() || self.port(graph.node_count() - 1).is_ok();
        let port = |machine: usize, position: usize| {
            let earlier = if counts_on { &shares[..machine] } else { &[] };
            self.port(earlier.iter().map(Vec::len).sum::<usize>() + position)
        };
        let mut rows = vec![["  folder", "TCP ports", "nodes"].map(String::from).to_vec()];
        for (machine, folder) in folders.iter().enumerate() {
            files::create_folder(folder)?;
            files::write(&folder.join(START_SCRIPT), include_str!("start.sh"))?;
            let nodes = &shares[machine];
            let mut ports = vec![port(machine, 0)?.to_string(), port(machine, nodes.len() - 1)?.to_string()];
            ports.dedup();
            let ids = list(nodes.iter().map(|&node| graph.id(node)), ", ");
            rows.push(vec![format!("  {}", hosts[machine].folder()), ports.join("-"), ids]);
        }
        let place = |(machine, position): (usize, usize)| {
            Ok(Place { host: &hosts[machine], folder: &folders[machine], port: port(machine, position)? })
        };
        let positions = positions(shares.iter().map(Vec::as_slice), graph.node_count());
        self.write_configs(job, &positions.into_iter().map(place).collect::<Result<Vec<_>>>()?)?;
        Ok(format!(
            "There is a folder for each machine:\n\n{}\nCopy each to its machine. In it, in any order, run this \
             (or `sh {START_SCRIPT}`):\n  launcher start\nThen, here:\n",
            table(&rows, &[])
        ))
    }

    /// Takes each node's place, puts the key in every folder, and returns the configs' names.
    fn write_configs(&self, job: &Job, places: &[Place]) -> Result<Vec<String>> {
        let key = (!self.nodes.no_key).then(Key::generate).transpose()?;
        let mut progress = Progress::new(false);
        let write = |(node, name): (usize, &String)| {
            interrupt::check()?;
            progress.show(&next_of("config", node, places.len()));
            let Place { host, folder, port } = places[node];
            let mut config =
                job.config(node, self.nodes.pace, |other| places[other].host.address(places[other].port));
            // `verify` learns where a node is from a neighbor's config, or else from `listen`.
            if !config.neighbors.is_empty() {
                config.listen = host.listen(port);
            }
            config.key_file = key.as_ref().map(|_| KEY_FILE.into());
            config.allow_no_key = key.is_none() && !host.is_loopback();
            if let Some(key) = key.as_ref().filter(|_| !folder.join(KEY_FILE).exists()) {
                key.save(&folder.join(KEY_FILE))?;
            }
            let name = format!("{name}.toml");
            files::write(&folder.join(&name), config.to_toml()).map(|()| name)
        };
        job.safe_names().iter().enumerate().map(write).collect()
    }
}

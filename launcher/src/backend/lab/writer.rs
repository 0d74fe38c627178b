//! Writes the configs of a lab: in one folder, or in a folder for each machine.

use std::net::Ipv4Addr;
use std::path::Path;

use anyhow::{Result, ensure};
use spanlab_node::Key;

use super::{KEY_FILE, START_SCRIPT};
use crate::input::hosts::{self, Host};
use crate::job::{Job, NodeArgs};
use crate::terminal::progress::{self, Progress};
use crate::terminal::system::shell_word;
use crate::terminal::words::{count, list, next_of, table};
use crate::terminal::{files, folder, interrupt};

pub(crate) struct Writer<'a> {
    pub(crate) out: &'a Path,
    pub(crate) nodes: NodeArgs,
    pub(crate) base_port: u16,
}

impl Writer<'_> {
    /// Returns the instructions for starting the nodes.
    pub(crate) fn write(&self, job: &Job, hosts: Option<&[Host]>) -> Result<String> {
        let (nodes, first) = (job.topology.graph.node_count(), usize::from(self.base_port));
        ensure!(
            first + nodes - 1 <= u16::MAX.into(),
            "{} do not fit in the ports from {first} up",
            count(nodes, "node")
        );
        folder::write(self.out, |draft| match hosts {
            None => self.write_for_terminals(job, draft),
            Some(hosts) => self.write_for_machines(job, hosts, draft),
        })
    }

    fn port(&self, node: usize) -> u16 {
        self.base_port + node as u16
    }

    fn write_for_terminals(&self, job: &Job, draft: &Path) -> Result<String> {
        let here = Host::Address(Ipv4Addr::LOCALHOST.into());
        let names = self.write_configs(job, &vec![(&here, draft); job.topology.graph.node_count()])?;
        let command = |name| format!("launcher node --config {}", shell_word(&self.out.join(name)));
        Ok(format!(
            "Start each in a terminal of its own, in any order, then verify:\n  {}\n",
            list(names.iter().map(command), "\n  ")
        ))
    }

    fn write_for_machines(&self, job: &Job, hosts: &[Host], draft: &Path) -> Result<String> {
        let graph = &job.topology.graph;
        let machine_of = hosts::spread(graph.node_count(), hosts.len());
        let (hosts, spare) = hosts.split_at(hosts.len().min(graph.node_count()));
        if !spare.is_empty() {
            let spare = list(spare.iter().map(Host::folder), ", ");
            progress::say(&format!("note: there is no node left for {spare}"));
        }
        if self.nodes.no_key && !hosts[0].is_loopback() {
            progress::say(
                "warning: with --no-key, anyone who can reach these machines can join or wreck the run",
            );
        }
        let folders: Vec<_> = hosts.iter().map(|host| draft.join(host.folder())).collect();
        let mut rows = vec![["  folder", "TCP ports", "nodes"].map(String::from).to_vec()];
        for (machine, folder) in folders.iter().enumerate() {
            files::create_folder(folder)?;
            files::write(&folder.join(START_SCRIPT), include_str!("start.sh"))?;
            let nodes =
                machine_of.partition_point(|&m| m < machine)..machine_of.partition_point(|&m| m <= machine);
            let mut ports = vec![self.port(nodes.start).to_string(), self.port(nodes.end - 1).to_string()];
            ports.dedup();
            let ids = list(nodes.map(|node| graph.id(node)), ", ");
            rows.push(vec![format!("  {}", hosts[machine].folder()), ports.join("-"), ids]);
        }
        let places: Vec<_> =
            machine_of.iter().map(|&machine| (&hosts[machine], folders[machine].as_path())).collect();
        self.write_configs(job, &places)?;
        Ok(format!(
            "There is a folder for each machine:\n\n{}\nCopy each to its machine. In it, in any order, run this \
             (or `sh {START_SCRIPT}`):\n  launcher start\nThen, here:\n",
            table(&rows, &[])
        ))
    }

    /// Takes each node's machine and folder, puts the key in every folder, and returns the configs' names.
    fn write_configs(&self, job: &Job, places: &[(&Host, &Path)]) -> Result<Vec<String>> {
        let key = (!self.nodes.no_key).then(Key::generate).transpose()?;
        let mut progress = Progress::new(false);
        let write = |(node, name): (usize, &String)| {
            interrupt::check()?;
            progress.show(&next_of("config", node, places.len()));
            let (host, folder) = places[node];
            let mut config =
                job.config(node, self.nodes.pace, |other| places[other].0.address(self.port(other)));
            // `verify` learns where a node is from a neighbor's config, or else from `listen`.
            if !config.neighbors.is_empty() {
                config.listen = host.listen(self.port(node));
            }
            config.key_file = key.as_ref().map(|_| KEY_FILE.into());
            config.allow_no_key = key.is_none() && !host.is_loopback();
            if let Some(key) = key.as_ref().filter(|_| !folder.join(KEY_FILE).exists()) {
                key.save(&folder.join(KEY_FILE))?;
            }
            let name = format!("{name}.toml");
            files::write(&folder.join(&name), job.full_config(node, config).to_toml()).map(|()| name)
        };
        job.safe_names().iter().enumerate().map(write).collect()
    }
}

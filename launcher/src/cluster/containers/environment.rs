//! What a container is told through its environment.

use std::env;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use spanlab_node::{Key, NodeConfig};

use super::names::{KEY_SECRET, KEY_VARIABLE};
use super::placement::single_services;
use super::{address, config_files};
use crate::cluster::Backend;
use crate::cluster::lab::Lab;
use spanlab_study::job::Job;

/// A node's own config. The verifier has every node's, numbered from 0.
pub(super) const CONFIG_VARIABLE: &str = "SPANLAB_CONFIG";

/// The topology's name, for the report.
pub(super) const TOPOLOGY_VARIABLE: &str = "SPANLAB_TOPOLOGY";

/// A template that Swarm fills in and Compose does not, which tells the two apart.
pub(super) const TASK_VARIABLE: &str = "SPANLAB_TASK";

pub(super) fn config_variable(node: usize) -> String {
    format!("{CONFIG_VARIABLE}_{node}")
}

/// The config and key of the node that this container is.
pub(crate) fn own_node() -> Result<(NodeConfig, Option<Key>)> {
    let config = read_config(CONFIG_VARIABLE)?;
    key(&config).map(|key| (config, key))
}

fn read_config(variable: &str) -> Result<NodeConfig> {
    env::var(variable)
        .map_err(Into::into)
        .and_then(|text| NodeConfig::parse(&text))
        .context(variable.to_owned())
}

pub(super) fn key(config: &NodeConfig) -> Result<Option<Key>> {
    config.key_file.as_deref().map(find_key).transpose()
}

/// The key that the launcher of a run must show.
pub(super) fn agent_key() -> Result<Key> {
    find_key(Path::new(KEY_SECRET))
}

fn find_key(file: &Path) -> Result<Key> {
    if let Some(digits) = env::var(KEY_VARIABLE).ok().filter(|digits| !digits.is_empty()) {
        return digits.parse().context(KEY_VARIABLE);
    }
    if !file.exists() {
        make_key(file).with_context(|| format!("there is no key in {KEY_VARIABLE} or {}", file.display()))?;
    }
    let advice = || format!("{KEY_VARIABLE} is empty; Compose reads it from the project's .env file");
    Key::load(file).with_context(advice)
}

/// Several containers may try at once. A link is made whole or not at all, so one of them wins.
fn make_key(file: &Path) -> Result<()> {
    let private = tempfile::tempdir_in(file.parent().unwrap_or(file))?;
    let ours = private.path().join("key");
    Key::generate()?.save(&ours)?;
    std::fs::hard_link(ours, file).or_else(|error| if file.exists() { Ok(()) } else { Err(error.into()) })
}

/// The cluster that this container is to verify, and what runs it.
pub(crate) fn cluster() -> Result<(Lab, Backend)> {
    let variables = (0..).map(config_variable).take_while(|variable| env::var_os(variable).is_some());
    let mut sources: Vec<_> = variables.collect();
    let mut configs = sources.iter().map(|variable| read_config(variable)).collect::<Result<Vec<_>>>()?;
    let mut addresses = Vec::new();
    if configs.is_empty() {
        for found in config_files::read().with_context(|| format!("{} is not set", config_variable(0)))? {
            sources.push(format!("{}/{}.*.txt", config_files::FOLDER, found.service));
            configs.push(found.config);
            addresses.push(found.address);
        }
    }
    ensure!(!configs.is_empty(), "{} is not set", config_variable(0));
    let key = key(&configs[0])?;
    let contacts = |job: &Job| {
        if addresses.is_empty() {
            addresses = single_services(job).iter().map(|service| address(service, 0)).collect();
        }
        Ok(addresses.into_iter().map(|address| (address, key.clone())).collect())
    };
    let lab =
        Lab::new(env::var(TOPOLOGY_VARIABLE).unwrap_or_default(), &configs, sources.into_iter(), contacts)?;
    let is_task = env::var(TASK_VARIABLE).is_ok_and(|task| !task.contains("{{"));
    Ok((lab, if is_task { Backend::Swarm } else { Backend::Compose }))
}

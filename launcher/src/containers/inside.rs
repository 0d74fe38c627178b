//! `launcher container`: the parts that the launcher plays for itself, mostly inside containers.

use std::env;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use spanlab_node::{Config, Key, Verbosity};

use super::{address, image, janitor, relay, services};
use crate::backend::{Backend, Contact};
use crate::commands::verify;
use crate::job::Job;
use crate::lab::Lab;

/// A node's own config. The verifier has every node's, numbered from 0.
pub(super) const CONFIG_VARIABLE: &str = "SPANLAB_CONFIG";

/// The cluster key. If it is empty, the config's `key_file` holds the key.
pub(crate) const KEY_VARIABLE: &str = "SPANLAB_KEY";

/// The topology's name, for the report.
pub(super) const TOPOLOGY_VARIABLE: &str = "SPANLAB_TOPOLOGY";

/// A template that Swarm fills in and Compose does not, which tells the two apart.
pub(super) const TASK_VARIABLE: &str = "SPANLAB_TASK";

pub(super) fn config_variable(node: usize) -> String {
    format!("{CONFIG_VARIABLE}_{node}")
}

#[derive(clap::Subcommand)]
pub(crate) enum Role {
    /// Be the node whose config is in the environment
    Node {
        #[command(flatten)]
        verbosity: Verbosity,
        /// Take no first step until a launcher says so
        #[arg(long)]
        wait_for_start: bool,
    },
    /// Verify the nodes whose configs are in the environment
    Verify(verify::Options),
    /// Pass a launcher's requests from standard input to the nodes
    Relay,
    /// Write the files of the image to a folder
    Root { dir: PathBuf },
    /// Once standard input ends, remove all that a run made
    Janitor(janitor::Duty),
}

impl Role {
    pub(crate) fn run(self) -> Result<ExitCode> {
        match self {
            Role::Node { verbosity, wait_for_start } => {
                let config = read_config(CONFIG_VARIABLE)?;
                let key = key(&config)?;
                return spanlab_node::run_configured(config, key, verbosity, wait_for_start);
            }
            Role::Verify(options) => return verify_all(&options),
            Role::Relay => relay::serve()?,
            Role::Root { dir } => image::write_root(&dir)?,
            Role::Janitor(duty) => duty.carry_out()?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn read_config(variable: &str) -> Result<Config> {
    env::var(variable).map_err(Into::into).and_then(|text| Config::parse(&text)).context(variable.to_owned())
}

fn key(config: &Config) -> Result<Option<Key>> {
    let Some(file) = &config.key_file else { return Ok(None) };
    if let Some(digits) = env::var(KEY_VARIABLE).ok().filter(|digits| !digits.is_empty()) {
        return digits.parse().map(Some).context(KEY_VARIABLE);
    }
    if !file.exists() {
        make_key(file).with_context(|| format!("there is no key in {KEY_VARIABLE} or {}", file.display()))?;
    }
    let advice = || format!("{KEY_VARIABLE} is empty; Compose reads it from the project's .env file");
    Key::load(file).map(Some).with_context(advice)
}

/// Several containers may try at once. A link is made whole or not at all, so one of them wins.
fn make_key(file: &Path) -> Result<()> {
    let private = tempfile::tempdir_in(file.parent().unwrap_or(file))?;
    let ours = private.path().join("key");
    Key::generate()?.save(&ours)?;
    std::fs::hard_link(ours, file).or_else(|error| if file.exists() { Ok(()) } else { Err(error.into()) })
}

/// How to reach each node from within the network.
pub(super) fn contacts(job: &Job, key: Option<&Key>) -> Vec<Contact> {
    let contact = |(id, service): (&spanlab_proto::Id, String)| Contact {
        id: id.clone(),
        address: address(&service),
        key: key.cloned(),
    };
    job.topology.graph.ids().iter().zip(services(job)).map(contact).collect()
}

fn verify_all(options: &verify::Options) -> Result<ExitCode> {
    let variables = (0..).map(config_variable).take_while(|variable| env::var_os(variable).is_some());
    let configs = variables.map(|variable| read_config(&variable)).collect::<Result<Vec<_>>>()?;
    ensure!(!configs.is_empty(), "{} is not set", config_variable(0));
    let key = key(&configs[0])?;
    let name = env::var(TOPOLOGY_VARIABLE).unwrap_or_default();
    let lab = Lab::new(name, &configs, |job| Ok(contacts(job, key.as_ref())))?;
    let is_task = env::var(TASK_VARIABLE).is_ok_and(|task| !task.contains("{{"));
    options.verify(lab, if is_task { Backend::Swarm } else { Backend::Compose })
}

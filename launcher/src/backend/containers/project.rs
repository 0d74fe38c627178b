//! The Compose file. It keeps to what Compose v1, its successors and `docker stack deploy` all accept.
//!
//! Configs travel in environment variables, so one image serves every topology, and nothing has to be
//! mounted from the machine that holds the file.

use std::path::Path;

use anyhow::{Result, ensure};
use serde::Serialize;
use serde_json::Value;
use spanlab_node::Config;

use super::environment::{CONFIG_VARIABLE, KEY_VARIABLE, TASK_VARIABLE, TOPOLOGY_VARIABLE, config_variable};
use super::image::{SOURCE_DOCKERFILE, USER};
use super::program_image::entrypoint;
use super::{PORT, address, services};
use crate::backend::lab::KEY_FILE;
use crate::job::Job;
use crate::terminal::words::grouped;

/// The configs that containers take. Linux allows 128 KiB per environment variable and usually 2 MiB
/// in all, and the verifier is given every one.
const ONE_CONFIG_BYTES: usize = 128_000;
const ALL_CONFIGS_BYTES: usize = 1_000_000;

/// The `--timeout` of a project's verifier, which may start long before the nodes.
const VERIFIER_SECONDS: u32 = 120;

pub(crate) const FILE: &str = "docker-compose.yml";

/// The folder of a project that holds what its image is built from.
pub(crate) const CONTEXT: &str = "image";

pub(super) const NETWORK: &str = "cluster";

/// On all containers and networks of one `launcher run`, with the run's name as its value.
pub(super) const RUN_LABEL: &str = "spanlab.run";

/// An upstream resolver that is the container itself, where nothing listens. Docker would otherwise
/// ask the outside world for the name of each node that is down.
pub(super) const NO_UPSTREAM: &str = "127.0.0.1";

/// How the key gets into the containers.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Keying {
    None,
    /// From Compose's environment. Compose would mount a secret with its owner and mode, and only a
    /// file that anyone may read would be sure to suit the container's user.
    Variable,
    /// As a Docker secret, on Swarm.
    Secret,
    /// Either of those: Compose reads the variable from `.env`, and Swarm does not.
    VariableOrSecret,
    /// The first container to start makes one, in memory that all share.
    MadeAtStart,
}

pub(crate) enum Build<'a> {
    /// The image exists, here or in a registry.
    Nothing,
    /// From the folder [`CONTEXT`].
    Binaries,
    /// From this checkout.
    Source(&'a Path),
}

pub(crate) enum Purpose<'a> {
    /// For people: the nodes start by themselves, and a verifier reports.
    Standalone(Build<'a>),
    /// For the launcher's run of this name: the nodes wait for its word.
    Run { name: &'a str, shows_logs: bool },
}

pub(crate) struct Project<'j> {
    job: &'j Job,
    keying: Keying,
    /// By node: its service, and its config as TOML.
    nodes: Vec<(String, String)>,
}

impl<'j> Project<'j> {
    pub(crate) fn new(job: &'j Job, pace_ms: u64, keying: Keying) -> Result<Project<'j>> {
        let (services, mut nodes, mut bytes) = (services(job), Vec::new(), 0);
        let folder = if keying == Keying::MadeAtStart { "/run/shared" } else { "/run/secrets" };
        for (node, service) in services.iter().enumerate() {
            let config = plain_toml(&job.full_config(
                node,
                Config {
                    listen: format!("0.0.0.0:{PORT}"),
                    key_file: (keying != Keying::None).then(|| Path::new(folder).join(KEY_FILE)),
                    allow_no_key: keying == Keying::None,
                    ..job.config(node, pace_ms, |other| address(&services[other]))
                },
            ));
            bytes += config.len();
            ensure!(
                config.len() <= ONE_CONFIG_BYTES && bytes <= ALL_CONFIGS_BYTES,
                "{} has too many links for containers, whose configs may take {} bytes each and {} in all; use \
                 `launcher run` with --backend local or sim",
                job.topology.name,
                grouped(ONE_CONFIG_BYTES as u64),
                grouped(ALL_CONFIGS_BYTES as u64),
            );
            nodes.push((service.clone(), config));
        }
        Ok(Project { job, keying, nodes })
    }

    pub(crate) fn yaml(&self, image: &str, purpose: &Purpose) -> String {
        let label = match purpose {
            Purpose::Standalone(_) => None,
            Purpose::Run { name, .. } => Some(format!("labels: [{RUN_LABEL}={name}]")),
        };
        let mut yaml = Yaml::default();
        yaml.add(0, &format!("# {} on {}.", self.job.entry.about.name, self.title()));
        yaml.add(0, "# Written by `launcher compose`: write it anew rather than edit it.");
        if label.is_some() && self.keying != Keying::Variable {
            // Older clients deploy no stack without it. Newer Compose warns of it, which a run hides.
            yaml.add(0, "version: \"3.8\"");
        }
        self.add_template(&mut yaml, image, label.as_deref());
        yaml.add(0, "\nx-configs:");
        for (service, config) in &self.nodes {
            yaml.add(1, &format!("- &{service} |"));
            yaml.add(2, config);
        }
        yaml.add(0, "\nservices:");
        let command = match purpose {
            Purpose::Standalone(build) => {
                self.add_verifier(&mut yaml, build);
                "[node]"
            }
            Purpose::Run { shows_logs: true, .. } => "[node, --wait-for-start]",
            Purpose::Run { shows_logs: false, .. } => "[node, --wait-for-start, --quiet]",
        };
        for (service, _) in &self.nodes {
            self.add_service(&mut yaml, service, command);
            yaml.add(3, &format!("{CONFIG_VARIABLE}: *{service}"));
        }
        yaml.add(0, &format!("\nnetworks:\n  {NETWORK}:\n    internal: true\n    attachable: true"));
        yaml.add(2, label.as_deref().unwrap_or_default());
        match self.keying {
            Keying::None | Keying::Variable => {}
            Keying::Secret | Keying::VariableOrSecret => {
                yaml.add(0, &format!("\nsecrets:\n  {KEY_FILE}:\n    file: ./{KEY_FILE}"));
            }
            Keying::MadeAtStart => {
                yaml.add(0, "\n# The first container to start makes the cluster key here, in memory.");
                yaml.add(0, "volumes:\n  key:\n    driver_opts:");
                yaml.add(3, &format!("type: tmpfs\ndevice: tmpfs\no: size=1m,mode=0700,uid={USER}"));
            }
        }
        yaml.0
    }

    /// The topology's name, with nothing that YAML, Compose or Swarm would act on.
    fn title(&self) -> String {
        self.job.topology.name.replace(|c: char| !c.is_ascii_alphanumeric() && !".:-".contains(c), "_")
    }

    fn add_template(&self, yaml: &mut Yaml, image: &str, label: Option<&str>) {
        yaml.add(0, "\nx-container: &container");
        let image = if label.is_some() { image.into() } else { format!("${{SPANLAB_IMAGE:-{image}}}") };
        yaml.add(
            1,
            &format!("image: \"{image}\"\nentrypoint: [{}, container]", entrypoint(self.job).join(", ")),
        );
        yaml.add(
            1,
            &format!("user: \"{USER}:{USER}\"\nread_only: true\ncap_drop: [ALL]\nnetworks: [{NETWORK}]"),
        );
        yaml.add(1, "# The name of a node that is down is not to be asked of the outside world.");
        yaml.add(1, &format!("dns: [{NO_UPSTREAM}]"));
        match self.keying {
            Keying::None | Keying::Variable => {}
            Keying::Secret | Keying::VariableOrSecret => yaml.add(1, &format!("secrets: [{KEY_FILE}]")),
            Keying::MadeAtStart => yaml.add(1, "volumes: [\"key:/run/shared\"]"),
        }
        if let Some(label) = label {
            // Swarm kills a node by stopping it.
            yaml.add(1, &format!("{label}\nstop_signal: SIGKILL"));
        }
        yaml.add(1, "# For Swarm: a name leads straight to its container, and what has ended stays so.");
        yaml.add(1, "deploy:\n  endpoint_mode: dnsrr\n  restart_policy: {condition: none}");
    }

    /// Ends inside the service's environment.
    fn add_service(&self, yaml: &mut Yaml, name: &str, command: &str) {
        yaml.add(1, &format!("{name}:\n  <<: *container\n  command: {command}\n  environment:"));
        if matches!(self.keying, Keying::Variable | Keying::VariableOrSecret) {
            yaml.add(3, &format!("{KEY_VARIABLE}: \"${{{KEY_VARIABLE}:-}}\""));
        }
    }

    fn add_verifier(&self, yaml: &mut Yaml, build: &Build) {
        yaml.add(
            1,
            "# First, since Compose v1 looks for images in this order, and only this service builds one.",
        );
        self.add_service(yaml, "verifier", &format!("[verify, --all, --timeout={VERIFIER_SECONDS}]"));
        yaml.add(
            3,
            &format!("{TOPOLOGY_VARIABLE}: \"{}\"\n{TASK_VARIABLE}: \"{{{{.Task.ID}}}}\"", self.title()),
        );
        for (node, (service, _)) in self.nodes.iter().enumerate() {
            yaml.add(3, &format!("{}: *{service}", config_variable(node)));
        }
        match build {
            Build::Nothing => {}
            Build::Binaries => yaml.add(2, &format!("build: ./{CONTEXT}")),
            Build::Source(checkout) => {
                let context = Value::from(checkout.to_string_lossy().replace('$', "$$"));
                yaml.add(2, &format!("build:\n  context: {context}\n  dockerfile: {SOURCE_DOCKERFILE}"));
            }
        }
    }
}

#[derive(Default)]
struct Yaml(String);

impl Yaml {
    fn add(&mut self, depth: usize, lines: &str) {
        for line in lines.lines() {
            self.0.extend(["  ".repeat(depth).as_str(), line, "\n"]);
        }
    }
}

/// A config whose strings hold nothing that would be changed on the way. Compose expands `$`, Swarm
/// expands `{{`, and YAML refuses parts of Unicode or takes them for line ends.
fn plain_toml(config: &impl Serialize) -> String {
    let config = serde_json::to_value(config).expect("a config is plain data");
    assignments(&config).join("\n")
}

fn assignments(table: &Value) -> Vec<String> {
    let given = table.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
    given.map(|(key, value)| format!("{key} = {}", plain_value(value))).collect()
}

fn plain_value(value: &Value) -> String {
    let escape = |c: char| match c {
        ' '..='~' if !"\"\\${".contains(c) => c.to_string(),
        ..='\u{ffff}' => format!("\\u{:04X}", u32::from(c)),
        _ => format!("\\U{:08X}", u32::from(c)),
    };
    match value {
        Value::String(text) => format!("\"{}\"", text.chars().map(escape).collect::<String>()),
        Value::Array(items) => {
            format!(
                "[\n{}]",
                items.iter().map(|item| format!("  {},\n", plain_value(item))).collect::<String>()
            )
        }
        Value::Object(_) => format!("{{ {} }}", assignments(value).join(", ")),
        other => other.to_string(),
    }
}

#[test]
fn a_config_is_plain_ascii_and_reads_back_whatever_its_ids() {
    let ids = ["$b", "${HOME}", "{{.Node.ID}}", "é\u{2028}\u{ffff}🌳", "\"a\\", "a: #b"];
    let neighbor = |(id, weight): (&str, f64)| spanlab_node::Neighbor {
        id: id.into(),
        address: "node-b:7000".into(),
        weight: Some(weight),
    };
    let config = Config {
        id: "a".into(),
        listen: "0.0.0.0:7000".into(),
        algorithm: "recursive-bfs".into(),
        strips: vec![4, 2],
        neighbors: ids.into_iter().zip([1.0, 0.1, 1e300, -2.5e-9, 1e19, 0.0]).map(neighbor).collect(),
        ..Config::default()
    };
    let text = plain_toml(&config);
    assert!(text.is_ascii() && !text.contains('$') && !text.contains("{{"), "{text}");
    assert_eq!(Config::parse(&text).unwrap(), config);
}

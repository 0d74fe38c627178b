//! The two halves of a [`NodeConfig`], as they were released.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use spanlab_proto::wire::Description;
use spanlab_proto::{Entry, Id, Parameters};

use crate::config::{is_default, text_or_number};
use crate::program::ProgramConfig;
use crate::{Directions, Key, Neighbor, NodeConfig};

/// A config that names a built-in algorithm, and gives its links no directions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[deprecated(note = "use `NodeConfig`")]
pub struct Config {
    /// Its name.
    #[serde(deserialize_with = "text_or_number")]
    pub id: Id,
    /// Where neighbors and launchers reach it.
    pub listen: String,
    /// What it runs.
    pub algorithm: String,
    /// Whether it is the start node.
    #[serde(default, skip_serializing_if = "is_default")]
    pub root: bool,
    /// N, for a self-stabilizing algorithm.
    pub bound: Option<u32>,
    /// Strip depths, outermost first.
    #[serde(default, skip_serializing_if = "is_default")]
    pub strips: Vec<u32>,
    /// The cluster key, relative to the config's folder.
    pub key_file: Option<PathBuf>,
    /// Lets it listen beyond loopback with no key.
    #[serde(default, skip_serializing_if = "is_default")]
    pub allow_no_key: bool,
    /// How long it holds each message.
    #[serde(default, skip_serializing_if = "is_default")]
    pub pace_ms: u64,
    /// The time between heartbeats, and between refreshes of a register.
    pub heartbeat_ms: Option<u64>,
    /// Its links, in the order that a DFS tries them.
    #[serde(default, skip_serializing_if = "is_default")]
    pub neighbors: Vec<Neighbor>,
}

/// A config that may name a user's program in place of an algorithm, and give its links directions.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[deprecated(note = "use `NodeConfig`")]
pub struct FullConfig {
    /// The keys that name the program.
    #[serde(flatten)]
    pub program: Option<ProgramConfig>,
    /// The keys that give the directions.
    #[serde(flatten)]
    pub directions: Directions,
    /// The others. With a program, its `algorithm` is `program`.
    #[serde(flatten)]
    pub config: Config,
}

impl From<FullConfig> for NodeConfig {
    fn from(FullConfig { program, directions, config }: FullConfig) -> NodeConfig {
        NodeConfig {
            program,
            directions,
            id: config.id,
            listen: config.listen,
            algorithm: config.algorithm,
            root: config.root,
            bound: config.bound,
            strips: config.strips,
            key_file: config.key_file,
            allow_no_key: config.allow_no_key,
            pace_ms: config.pace_ms,
            heartbeat_ms: config.heartbeat_ms,
            neighbors: config.neighbors,
        }
    }
}

impl From<NodeConfig> for FullConfig {
    fn from(node: NodeConfig) -> FullConfig {
        let config = Config {
            id: node.id,
            listen: node.listen,
            algorithm: node.algorithm,
            root: node.root,
            bound: node.bound,
            strips: node.strips,
            key_file: node.key_file,
            allow_no_key: node.allow_no_key,
            pace_ms: node.pace_ms,
            heartbeat_ms: node.heartbeat_ms,
            neighbors: node.neighbors,
        };
        FullConfig { program: node.program, directions: node.directions, config }
    }
}

impl FullConfig {
    /// Reads and checks a config file.
    pub fn load(path: &Path) -> Result<FullConfig> {
        NodeConfig::load(path).map(FullConfig::from)
    }

    /// Reads and checks a config's text.
    pub fn parse(text: &str) -> Result<FullConfig> {
        NodeConfig::parse(text).map(FullConfig::from)
    }

    /// The config as a file's text.
    pub fn to_toml(&self) -> String {
        NodeConfig::from(self.clone()).to_toml()
    }

    fn built_in(self) -> Result<Config> {
        ensure!(self.program.is_none(), "it names a `program`, where only an `algorithm` will do");
        ensure!(
            self.directions == Directions::default(),
            "it has `outward` or `inward`, which would be lost"
        );
        Ok(self.config)
    }
}

impl Config {
    pub(super) fn to_node_config(&self) -> NodeConfig {
        FullConfig { program: None, directions: Directions::default(), config: self.clone() }.into()
    }

    /// Reads and checks a config file that names an algorithm.
    pub fn load(path: &Path) -> Result<Config> {
        FullConfig::load(path)?.built_in()
    }

    /// Reads and checks the text of such a file.
    pub fn parse(text: &str) -> Result<Config> {
        FullConfig::parse(text)?.built_in()
    }

    /// See [`NodeConfig::to_toml`].
    pub fn to_toml(&self) -> String {
        self.to_node_config().to_toml()
    }

    /// See [`NodeConfig::entry`].
    pub fn entry(&self) -> &'static Entry {
        self.to_node_config().entry()
    }

    /// See [`NodeConfig::parameters`].
    pub fn parameters(&self) -> Parameters {
        self.to_node_config().parameters()
    }

    /// See [`NodeConfig::description`].
    pub fn description(&self) -> Description {
        self.to_node_config().description()
    }

    /// See [`NodeConfig::key`].
    pub fn key(&self) -> Result<Option<Key>> {
        self.to_node_config().key()
    }

    /// See [`NodeConfig::longest_silence`].
    pub fn longest_silence(&self) -> Duration {
        self.to_node_config().longest_silence()
    }
}

#[test]
fn the_released_types_keep_every_key() {
    let plain = "id = \"a\"\nlisten = \"127.0.0.1:1\"\nalgorithm = \"stabilizing-bfs\"\nroot = true\nbound = 9\n\
                 key_file = \"k\"\nallow_no_key = true\npace_ms = 2\nheartbeat_ms = 30\n\n\
                 [[neighbors]]\nid = \"b\"\naddress = \"b:2\"\nweight = 4.0\n";
    assert_eq!(Config::parse(plain).unwrap().to_toml(), plain);
    let full = format!(
        "program = \"x\"\ntree = \"bfs\"\nstabilizing = true\noutward = [\"b\"]\n{}",
        plain.replace("stabilizing-bfs", "program")
    );
    let config = FullConfig::parse(&full).unwrap();
    assert_eq!(config.to_toml(), full);
    assert_eq!(toml::to_string(&config).unwrap(), full);
    assert!(Config::parse(&full).unwrap_err().to_string().contains("it names a `program`"));
}

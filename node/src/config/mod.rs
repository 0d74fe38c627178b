//! A node's TOML config.

mod directions;
mod explanation;
mod neighbor;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
pub use directions::Directions;
use explanation::explain;
pub use neighbor::Neighbor;
pub(crate) use neighbor::text_or_number;
use serde::{Deserialize, Serialize};
use spanlab_proto::limits::ID_BYTES;
use spanlab_proto::model::Model;
use spanlab_proto::wire::Description;
use spanlab_proto::{Entry, Id, Parameters, program};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::program::ProgramConfig;
use crate::{Key, limits, text};

/// All that a node is told. docs/nodes.md describes each key.
///
/// Read one with [`NodeConfig::parse`]. `Deserialize` alone knows no program or directions, and checks nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct NodeConfig {
    /// The user's program, if it runs one. Its `algorithm` is then `program`.
    #[serde(flatten, skip_deserializing)]
    pub program: Option<ProgramConfig>,
    /// Which way its links point.
    #[serde(flatten, skip_deserializing)]
    pub directions: Directions,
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

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl NodeConfig {
    /// Reads and checks a config file.
    pub fn load(path: &Path) -> Result<NodeConfig> {
        let mut config = NodeConfig::parse(&text::read(path)?).with_context(|| path.display().to_string())?;
        let folder = path.parent().unwrap_or(Path::new(""));
        config.key_file = config.key_file.map(|key| folder.join(key));
        if let Some(program) = &mut config.program {
            program.folder = Some(folder.into());
        }
        Ok(config)
    }

    /// Reads and checks a config's text.
    pub fn parse(text: &str) -> Result<NodeConfig> {
        check_size(text)?;
        let explained = |mut error: toml::de::Error| {
            error.set_input(Some(text));
            explain(&error, text)
        };
        let mut table = DeTable::parse(text).map_err(explained)?;
        let span = table.span();
        let has_program = table.get_ref().contains_key("program");
        // These keys are read apart, since serde cannot refuse unknown keys beside flattened ones.
        let mut take = |keys: &[&str]| {
            let taken: DeTable = keys.iter().filter_map(|&key| table.get_mut().remove_entry(key)).collect();
            toml::de::Deserializer::from(Spanned::new(span.clone(), taken))
        };
        let directions = Directions::deserialize(take(&Directions::KEYS)).map_err(explained)?;
        let mut program = None;
        if has_program {
            let keys = take(&ProgramConfig::KEYS);
            let name = Spanned::new(span.clone(), DeValue::String(program::NAME.into()));
            let given = table.get_mut().insert(Spanned::new(span.clone(), "algorithm".into()), name);
            ensure!(
                given.is_none_or(|given| given.get_ref().as_str() == Some(program::NAME)),
                "a node runs either an `algorithm` or a `program`, but this config has both"
            );
            program = Some(ProgramConfig::deserialize(keys).map_err(explained)?);
        }
        let rest = NodeConfig::deserialize(toml::de::Deserializer::from(table)).map_err(explained)?;
        NodeConfig { program, directions, ..rest }.checked()
    }

    fn checked(self) -> Result<NodeConfig> {
        let mut config = self;
        config.directions.by_port(&config.neighbors)?;
        let entry = match &config.program {
            Some(program) => program.check().map(|()| Entry::for_programs(program.stabilizing))?,
            None => spanlab_proto::find(&config.algorithm).map_err(anyhow::Error::msg)?,
        };
        config.algorithm = entry.full_name();
        ensure!(!entry.options().shared_registers, "only the simulator has --shared-registers");
        if entry.model().knows_bound {
            config.bound.get_or_insert(limits::DEFAULT_BOUND);
        }
        entry.check(&config.parameters()).map_err(anyhow::Error::msg)?;
        check_id(&config.id)?;
        config.listen = checked_address(&config.listen).context("`listen`")?;
        let (least, most) = limits::HEARTBEAT_MS.into_inner();
        ensure!(
            config.heartbeat_ms.is_none_or(|ms| limits::HEARTBEAT_MS.contains(&ms)),
            "`heartbeat_ms` must be from {least} to {most}"
        );
        ensure!(config.pace_ms <= limits::PACE_MS, "`pace_ms` must be at most {}", limits::PACE_MS);
        let mut seen = HashSet::new();
        for Neighbor { id, address, weight } in &mut config.neighbors {
            check_id(id)?;
            ensure!(*id != config.id, "node {id} lists itself as a neighbor");
            ensure!(seen.insert(id.clone()), "neighbor {id} is listed twice");
            ensure!(weight.is_none_or(f64::is_finite), "the weight of neighbor {id} is not a finite number");
            entry.check_weight(weight.unwrap_or(1.0)).map_err(|why| anyhow!("the link to {id}: {why}"))?;
            *address = checked_address(address).with_context(|| format!("the address of neighbor {id}"))?;
        }
        Ok(config)
    }

    /// The config as a file's text.
    pub fn to_toml(&self) -> String {
        toml::to_string(self).expect("a config is plain data")
    }

    /// The algorithm of a config that was checked, and that names no program.
    pub fn entry(&self) -> &'static Entry {
        spanlab_proto::find(&self.algorithm).expect("checked when the config was read")
    }

    /// The model of its algorithm or program, as far as a node needs it.
    pub(crate) fn model(&self) -> Model {
        match &self.program {
            Some(program) => Entry::for_programs(program.stabilizing).model(),
            None => self.entry().model(),
        }
    }

    /// The algorithm's constants.
    pub fn parameters(&self) -> Parameters {
        Parameters { bound: self.bound, strips: self.strips.clone() }
    }

    /// What a node that was started with this config says that it runs.
    pub fn description(&self) -> Description {
        Description {
            algorithm: self.algorithm.clone(),
            parameters: self.parameters(),
            is_root: self.root,
            neighbors: self
                .neighbors
                .iter()
                .map(|other| (other.id.clone(), other.weight.unwrap_or(1.0)))
                .collect(),
            pace_ms: self.pace_ms,
            heartbeat_ms: self.heartbeat().as_millis() as u64,
        }
    }

    /// Reads the key file, if there is one.
    pub fn key(&self) -> Result<Option<Key>> {
        self.key_file.as_deref().map(Key::load).transpose().context("`key_file`")
    }

    /// The longest that this node keeps a link to a silent neighbor whose heartbeat is no slower.
    pub fn longest_silence(&self) -> Duration {
        limits::longest_silence(self.heartbeat())
    }

    pub(crate) fn pace(&self) -> Duration {
        Duration::from_millis(self.pace_ms)
    }

    pub(crate) fn heartbeat(&self) -> Duration {
        Duration::from_millis(self.heartbeat_ms.unwrap_or(limits::DEFAULT_HEARTBEAT_MS))
    }
}

/// The parser takes up to a kilobyte for each of these marks, so they are counted first.
fn check_size(text: &str) -> Result<()> {
    let marks = text.bytes().filter(|byte| b"=,.[{".contains(byte)).count();
    ensure!(
        marks <= limits::CONFIG_MARKS,
        "it has more than {} of the marks = , . [ and {{, which is the limit",
        limits::CONFIG_MARKS
    );
    Ok(())
}

fn check_id(id: &Id) -> Result<()> {
    let text = id.as_str();
    ensure!(!text.is_empty(), "an id is empty");
    ensure!(text.len() <= ID_BYTES, "an id is longer than {ID_BYTES} bytes");
    ensure!(!text.contains(char::is_control), "the id {text:?} holds a control character");
    Ok(())
}

/// The host is not looked up here: its machine may not be on yet.
fn checked_address(address: &str) -> Result<String> {
    let address = address.trim();
    let is_host =
        |host: &str| !host.is_empty() && !host.contains(|c: char| c.is_whitespace() || ":/".contains(c));
    match address.rsplit_once(':') {
        _ if address.parse::<std::net::SocketAddr>().is_ok() => Ok(address.into()),
        Some((host, port)) if is_host(host) && port.parse::<u16>().is_ok() => Ok(address.into()),
        _ => bail!("{address:?} is not host:port, such as \"127.0.0.1:7001\" or \"[::1]:7001\""),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LEAST: &str = "id = \"é\"\nlisten = \"127.0.0.1:7001\"\nalgorithm = \"awerbuch-dfs\"\nroot = true\n\n\
                         [[neighbors]]\nid = \"3\"\naddress = \"localhost:7002\"\n";

    fn load(bytes: &[u8]) -> Result<NodeConfig> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        NodeConfig::load(file.path())
    }

    #[test]
    fn what_is_written_reads_back() {
        let config = NodeConfig::parse(LEAST).unwrap();
        assert_eq!((config.id.as_str(), config.root, config.neighbors[0].id.as_str()), ("é", true, "3"));
        assert_eq!(config.to_toml(), LEAST);
    }

    #[test]
    fn reads_the_same_however_it_was_saved_or_typed() {
        let windows = LEAST.replace('\n', "\r\n");
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        for bytes in [
            format!("\u{feff}{windows}").into_bytes(),
            utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes),
            utf16(&format!("\u{feff}{windows}"), u16::to_be_bytes),
            utf16(&windows, u16::to_le_bytes),
            encoding_rs::WINDOWS_1252.encode(&windows).0.into_owned(),
            LEAST.replace('\n', "\r").into_bytes(),
            format!("{windows}\x1a").into_bytes(),
            LEAST.replace("\"3\"", "3").into_bytes(),
            LEAST.replace("awerbuch-dfs", "Awerbuch-DFS ").replace(":7002", ":7002 ").into_bytes(),
        ] {
            assert_eq!(load(&bytes).unwrap(), NodeConfig::parse(LEAST).unwrap());
        }
    }

    #[test]
    fn each_mistake_is_named() {
        for (from, to, expected) in [
            ("root", "ro\0t", "line 4: expected text, found a NUL byte"),
            ("root", "rot", "unknown field `rot`"),
            ("address", "adress", "line 8"),
            ("address", "pace_ms = 5\naddress", "above the first [[neighbors]]"),
            ("\"3\"", "“3”", "straight quotes"),
            ("root = ", "root =\u{a0}", "non-breaking space"),
            ("\"127.0.0.1:7001\"", "127.0.0.1:7001", "in quotes, as in listen = \"127.0.0.1:7001\""),
            ("\"127.0.0.1:7001\"", "7001", "in quotes, as in listen = "),
            ("\"localhost:7002\"", "[::1]:7002", "in quotes, as in address = "),
            ("[[neighbors]]", "[neighbors]", "in double brackets"),
            ("[[neighbors]]", "[neighbors]\n[neighbors]", "in double brackets"),
            ("[[neighbors]]", "[neighbors]\n[[neighbors]]", "in double brackets"),
            ("address", "id = 4\naddress", "[[neighbors]] above each neighbor"),
            ("root = true", "root = true\nroot = true", "remove one of the two"),
            ("listen", "# listen", ": missing field `listen`; add a line such as listen = "),
            ("algorithm", "program", ": missing field `tree`; add a line such as tree = "),
            ("address", "# address", "address = \"127.0.0.1:7002\" for this neighbor"),
            ("awerbuch-dfs", "dfs", "choose from cheung-dfs"),
            ("\"3\"", "\"é\"", "lists itself"),
            ("\"3\"", "1.5", "put 1.5 in quotes"),
            ("\"3\"", "\"\"", "an id is empty"),
            ("localhost:7002", "localhost", "the address of neighbor 3"),
            ("127.0.0.1:7001", "127.0.0.1:70001", "`listen`"),
            ("root = true", "strips = [4]", "takes no strips"),
            ("root = true", "bound = 4", "takes no bound"),
            ("awerbuch-dfs", "awerbuch-dfs --k 3", "takes no --k"),
            ("awerbuch-dfs", "gamma-bfs --k 1", "a whole number from 2"),
            ("awerbuch-dfs", "gamma-bfs --depth 3", "expected --k K or --as-printed"),
            ("awerbuch-dfs", "stabilizing-bfs --shared-registers", "only the simulator"),
            ("root = true", "outward = [4]", "lists 4, which is no neighbor"),
            ("root = true", "outward = [3]\ninward = [\"3\"]", "3 is listed twice"),
            ("root = true", "heartbeat_ms = 0", "`heartbeat_ms`"),
            ("root = true", "[[neighbors]]\nid = 3\naddress = \"x:1\"", "listed twice"),
        ] {
            let error = format!("{:#}", load(LEAST.replace(from, to).as_bytes()).unwrap_err());
            assert!(error.contains(expected), "{error}");
        }
    }
}

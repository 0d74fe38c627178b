//! A node's TOML config.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::{Deserialize, Deserializer, Serialize};
use spanlab_proto::limits::ID_BYTES;
use spanlab_proto::wire::Description;
use spanlab_proto::{Entry, Id, Parameters, program};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::program::ProgramConfig;
use crate::{Directions, Key, limits, text};

/// A value for each key that takes text, to show in a remedy.
const EXAMPLES: [(&str, &str); 7] = [
    ("id", "a"),
    ("listen", "127.0.0.1:7001"),
    ("address", "127.0.0.1:7002"),
    ("algorithm", "awerbuch-dfs"),
    ("key_file", "cluster.key"),
    ("program", "python3 algorithm.py"),
    ("tree", "dfs"),
];

/// All that a node is told. docs/nodes.md describes each key.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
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

/// One link of a [`Config`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Neighbor {
    /// Who is at the other end.
    #[serde(deserialize_with = "text_or_number")]
    pub id: Id,
    /// Where it listens, as `host:port`.
    pub address: String,
    /// The link's weight, for `ghs-mst` and `perlman-stp`; 1 if absent.
    pub weight: Option<f64>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

pub(crate) fn text_or_number<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Id, D::Error> {
    match toml::Value::deserialize(deserializer)? {
        toml::Value::String(text) => Ok(text.trim().into()),
        toml::Value::Integer(number) => Ok(number.to_string().as_str().into()),
        other => {
            Err(serde::de::Error::custom(format!("an id is text or a whole number; put {other} in quotes")))
        }
    }
}

/// A config that may name a user's program in place of an algorithm, and give its links directions.
#[derive(Clone, Debug, PartialEq, Serialize)]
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

impl FullConfig {
    /// Reads and checks a config file.
    pub fn load(path: &Path) -> Result<FullConfig> {
        let mut full = FullConfig::parse(&text::read(path)?).with_context(|| path.display().to_string())?;
        let folder = path.parent().unwrap_or(Path::new(""));
        full.config.key_file = full.config.key_file.map(|key| folder.join(key));
        full.program.iter_mut().for_each(|program| program.folder = Some(folder.into()));
        Ok(full)
    }

    /// Reads and checks a config's text.
    pub fn parse(text: &str) -> Result<FullConfig> {
        check_size(text)?;
        let explained = |mut error: toml::de::Error| {
            error.set_input(Some(text));
            explain(&error, text)
        };
        let mut table = DeTable::parse(text).map_err(explained)?;
        let (span, has_program) = (table.span(), table.get_ref().contains_key("program"));
        let mut take = |keys: &[&str]| {
            let taken: DeTable = keys.iter().filter_map(|&key| table.get_mut().remove_entry(key)).collect();
            toml::de::Deserializer::from(Spanned::new(span.clone(), taken))
        };
        let directions = Directions::deserialize(take(&Directions::KEYS)).map_err(explained)?;
        let mut program = None;
        if has_program {
            let (keys, rest) = (take(&ProgramConfig::KEYS), table.get_mut());
            let name = Spanned::new(span.clone(), DeValue::String(program::NAME.into()));
            let given = rest.insert(Spanned::new(span.clone(), "algorithm".into()), name);
            ensure!(
                given.is_none_or(|given| given.get_ref().as_str() == Some(program::NAME)),
                "a node runs either an `algorithm` or a `program`, but this config has both"
            );
            program = Some(ProgramConfig::deserialize(keys).map_err(explained)?);
        }
        let config = Config::deserialize(toml::de::Deserializer::from(table)).map_err(explained)?;
        directions.by_port(&config.neighbors)?;
        Ok(FullConfig { config: config.checked(program.as_ref())?, directions, program })
    }

    /// The config as a file's text.
    pub fn to_toml(&self) -> String {
        toml::to_string(self).expect("a config is plain data")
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
    /// Reads and checks a config file that names an algorithm.
    pub fn load(path: &Path) -> Result<Config> {
        FullConfig::load(path)?.built_in()
    }

    /// Reads and checks the text of such a file.
    pub fn parse(text: &str) -> Result<Config> {
        FullConfig::parse(text)?.built_in()
    }

    fn checked(self, program: Option<&ProgramConfig>) -> Result<Config> {
        let mut config = self;
        let entry = match program {
            Some(program) => program.check().map(|()| Entry::for_programs(program.stabilizing))?,
            None => spanlab_proto::find(&config.algorithm).map_err(anyhow::Error::msg)?,
        };
        config.algorithm = entry.full_name();
        ensure!(!entry.options().shared_registers, "only the simulator has --shared-registers");
        if entry.about.stabilizing {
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

/// The parser's message, with the remedy for the slips that it leaves a mystery.
fn explain(error: &toml::de::Error, text: &str) -> anyhow::Error {
    let at = error.span().map_or(0, |span| span.start);
    let (before, after) = text.split_at_checked(at).unwrap_or_default();
    let line = [before.rsplit('\n').next(), after.lines().next()].map(Option::unwrap_or_default).concat();
    let (key, value) = line.split_once('=').map_or(("", ""), |(key, value)| (key.trim(), value.trim()));
    let example = |key: &str| {
        EXAMPLES.iter().find(|(known, _)| *known == key).map(|(_, value)| format!("{key} = \"{value}\""))
    };
    let message = error.message();
    let missing = message.strip_prefix("missing field ").and_then(|key| example(key.trim_matches('`')));
    // The top of the file has no line of its own to point at.
    if let Some(example) = missing.as_ref().filter(|_| error.span().is_none_or(|span| span.is_empty())) {
        return anyhow!("{message}; add a line such as {example} at the top of the file");
    }
    let is_duplicate = message.starts_with("duplicate key");
    let is_unquoted = !value.starts_with(['"', '\''])
        && !message.starts_with("unknown field")
        && !message.ends_with("in quotes");
    let hint = if line.contains(['“', '”', '‘', '’']) {
        "\nuse straight quotes, as in \"a\""
    } else if line.contains('\u{a0}') {
        "\nthe line holds a non-breaking space; type it again"
    } else if message.ends_with("`id`, `address`, `weight`") {
        "\na key of the node itself must stand above the first [[neighbors]]"
    } else if let Some(example) = missing {
        &format!("\nadd a line such as {example} for this neighbor")
    } else if line.trim_start().starts_with("[neighbors]") || is_duplicate && line.contains("[neighbors]") {
        "\nbegin every neighbor with a line [[neighbors]], in double brackets"
    } else if is_duplicate && ["id", "address", "weight"].contains(&key) {
        "\nremove one of the two, or put a line [[neighbors]] above each neighbor"
    } else if is_duplicate {
        "\nremove one of the two"
    } else if let Some(example) = example(key).filter(|_| is_unquoted) {
        &format!("\nthe value must be text in quotes, as in {example}")
    } else {
        ""
    };
    if line.len() > limits::ECHO_BYTES {
        let message: String = message.chars().take(limits::ECHO_BYTES).collect();
        return anyhow!("line {}: {message}{hint}", before.split('\n').count());
    }
    anyhow!("{}{hint}", error.to_string().trim_end())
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

    fn load(bytes: &[u8]) -> Result<Config> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        Config::load(file.path())
    }

    #[test]
    fn what_is_written_reads_back() {
        let config = Config::parse(LEAST).unwrap();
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
            assert_eq!(load(&bytes).unwrap(), Config::parse(LEAST).unwrap());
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

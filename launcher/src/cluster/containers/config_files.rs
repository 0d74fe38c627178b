//! The configs of a project that are too many for environment variables.
//!
//! They travel as Docker secrets, though they hold none. That is the one kind of file that Compose v1
//! mounts and that Swarm brings to every machine. A container's configs are one text, with an empty
//! line after each, cut into the files `SERVICE.1.txt`, `SERVICE.2.txt` and so on.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use spanlab_node::NodeConfig;

use super::address;
use super::names::SECRETS;
use crate::system;
use crate::terminal::files;

/// The folder of a project that holds them.
pub(super) const FOLDER: &str = "configs";

/// The longest secret that Swarm takes is 500 KiB.
const FILE_BYTES: usize = 500_000;

/// Writes one container's configs, which have no empty line. Returns the files' names.
pub(super) fn write(folder: &Path, service: &str, configs: &[&str]) -> Result<Vec<String>> {
    let text: String = configs.iter().flat_map(|&config| [config, "\n\n"]).collect();
    let write = |(number, part)| {
        let name = format!("{service}.{number}.txt");
        files::write(&folder.join(&name), part)?;
        // Compose mounts it as it is, and the container's user is not its owner.
        Ok(system::make_runnable(&folder.join(&name)).map(|()| name)?)
    };
    (1..).zip(text.as_bytes().chunks(FILE_BYTES)).map(write).collect()
}

pub(super) struct Found {
    pub(super) config: NodeConfig,
    /// Whose files it was in.
    pub(super) service: String,
    /// Where other containers reach the node.
    pub(super) address: String,
}

/// All that this container was given, each service's by slot.
pub(super) fn read() -> Result<Vec<Found>> {
    read_from(Path::new(SECRETS)).with_context(|| format!("cannot read the configs in {SECRETS}"))
}

fn read_from(folder: &Path) -> Result<Vec<Found>> {
    // The shorter name first, so that `nodes-2` comes before `nodes-10`.
    let mut services: BTreeMap<_, BTreeMap<usize, String>> = BTreeMap::new();
    for entry in fs::read_dir(folder)? {
        let (name, path) = entry.map(|entry| (entry.file_name(), entry.path()))?;
        let part = name.to_str().and_then(|name| name.strip_suffix(".txt")?.split_once('.'));
        if let Some((service, Ok(number))) = part.map(|(service, number)| (service, number.parse())) {
            let parts = services.entry((service.len(), service.to_owned())).or_default();
            parts.insert(number, read_part(&path)?);
        }
    }
    let mut found = Vec::new();
    for ((_, service), parts) in services {
        let text = parts.into_values().collect::<String>().replace('\r', "");
        for (slot, config) in text.split_terminator("\n\n").enumerate() {
            let config =
                NodeConfig::parse(config).with_context(|| format!("config {} of {service}", slot + 1))?;
            found.push(Found { config, service: service.clone(), address: address(&service, slot) });
        }
    }
    Ok(found)
}

fn read_part(path: &Path) -> Result<String> {
    // A checkout on Windows may have lengthened every line.
    let most = 2 * FILE_BYTES;
    let text = io::read_to_string(File::open(path)?.take(most as u64 + 1))?;
    ensure!(text.len() <= most, "{} is over {most} bytes, which is the limit", path.display());
    Ok(text)
}

#[test]
fn configs_read_back_from_any_number_of_files() {
    let folder = tempfile::tempdir().unwrap();
    let padding = "x".repeat(FILE_BYTES);
    let config = |id| format!("id = {id}\n# {padding}\nlisten = \"0.0.0.0:1\"\nalgorithm = \"cheung-dfs\"");
    let configs = Vec::from_iter((0..12).map(config));
    let configs = Vec::from_iter(configs.iter().map(String::as_str));
    assert_eq!(write(folder.path(), "nodes-2", &configs[..11]).unwrap().len(), 12);
    write(folder.path(), "nodes-10", &configs[11..]).unwrap();
    fs::write(folder.path().join("cluster.key"), "").unwrap();
    let found = read_from(folder.path()).unwrap();
    let ids = Vec::from_iter(found.iter().map(|found| found.config.id.as_str()));
    assert_eq!(ids.join(" "), "0 1 2 3 4 5 6 7 8 9 10 11");
    assert_eq!([&found[10].address, &found[11].address], ["nodes-2:7010", "nodes-10:7000"]);
}

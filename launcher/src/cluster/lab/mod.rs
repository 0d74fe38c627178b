//! A cluster as its nodes' configs describe it.

mod expectation;
pub(crate) mod machine;
mod writer;

use std::collections::HashMap;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
pub(crate) use expectation::{Expectation, OTHER_CONFIG};
use spanlab_node::program::ProgramConfig;
use spanlab_node::{Key, Neighbor, NodeConfig};
use spanlab_proto::{Direction, Graph};
pub(crate) use writer::Writer;

use crate::cluster::Contact;
use crate::input::topology::Topology;
use crate::job::Prints;
use crate::terminal::words::list;
use spanlab_study::job::{Algorithm, Job};

pub(super) const KEY_FILE: &str = "cluster.key";

/// In each machine's folder, the script that starts its nodes.
const START_SCRIPT: &str = "start.sh";

pub(crate) struct Lab {
    pub(crate) job: Job,
    /// By node.
    pub(crate) contacts: Vec<Contact>,
    /// The longest that any node holds a message.
    pub(crate) pace: Duration,
    /// The longest that any node takes to give up a silent neighbor.
    pub(crate) silence: Duration,
}

pub(crate) fn read(dir: &Path) -> Result<Lab> {
    let mut configs = Vec::new();
    for path in toml_files(dir)? {
        configs.push((NodeConfig::load(&path)?, path));
    }
    ensure!(!configs.is_empty(), "{} holds no node config (*.toml)", dir.display());
    configs.sort_by(|(a, _), (b, _)| a.id.cmp(&b.id));
    if let Some([(config, a), (_, b)]) = configs.windows(2).find(|pair| pair[0].0.id == pair[1].0.id) {
        bail!("{} and {} both have the id {}", a.display(), b.display(), config.id);
    }
    let (configs, paths): (Vec<_>, Vec<_>) = configs.into_iter().unzip();
    let contacts =
        |job: &Job| (0..configs.len()).map(|node| contact(&job.topology.graph, &configs, node)).collect();
    Lab::new(
        dir.display().to_string(),
        &configs,
        paths.iter().map(|path| path.display().to_string()),
        contacts,
    )
}

impl Lab {
    /// The nodes are numbered as their configs are, of which there is at least one. `sources` says
    /// where each was read, and `reach` gives each node's address and key.
    pub(crate) fn new(
        name: String,
        configs: &[NodeConfig],
        sources: impl Iterator<Item = String>,
        reach: impl FnOnce(&Job) -> Result<Vec<(String, Option<Key>)>>,
    ) -> Result<Lab> {
        let job = algorithm(configs)
            .and_then(|algorithm| assemble(name.clone(), configs, &algorithm))
            .and_then(|job| with_directions(job, configs))
            .with_context(|| format!("the configs in {name} disagree"))?;
        let pace = Duration::from_millis(configs.iter().map(|config| config.pace_ms).max().unwrap_or(0));
        let silence = configs.iter().map(NodeConfig::longest_silence).max().unwrap_or_default();
        let contact = |((config, source), (address, key)): ((&NodeConfig, _), _)| Contact {
            id: config.id.clone(),
            address,
            key,
            config: Expectation { source, description: config.description() },
        };
        let contacts = configs.iter().zip(sources).zip(reach(&job)?).map(contact).collect();
        Ok(Lab { contacts, job, pace, silence })
    }
}

fn is_toml(path: &impl AsRef<Path>) -> bool {
    path.as_ref().extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"))
}

/// Those in the folder or, if it has none, those in the machines' folders that `--hosts` writes.
fn toml_files(dir: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = entries(dir)?;
    if !paths.iter().any(is_toml) {
        let machines = paths.iter().filter(|path| path.join(START_SCRIPT).exists());
        paths = machines.map(|machine| entries(machine)).collect::<Result<Vec<_>>>()?.concat();
    }
    paths.retain(is_toml);
    Ok(paths)
}

fn entries(dir: &Path) -> Result<Vec<PathBuf>> {
    let paths = std::fs::read_dir(dir).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> =
        paths.with_context(|| format!("cannot read the folder {}", dir.display()))?;
    // Editors and file managers leave hidden copies.
    paths.retain(|path| !path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")));
    paths.sort();
    Ok(paths)
}

/// The nodes of a user's program may be in different languages, but must say the same of it.
fn algorithm(configs: &[NodeConfig]) -> Result<Algorithm> {
    let first = &configs[0];
    let parameters = first.parameters();
    let Some(program) = &first.program else {
        return Ok(Algorithm { parameters, ..Algorithm::of(first.entry()) });
    };
    let promise = |program: &ProgramConfig| (program.tree, program.stabilizing, program.quiescent);
    if let Some(other) = configs
        .iter()
        .find(|other| other.program.as_ref().is_some_and(|other| promise(other) != promise(program)))
    {
        bail!("nodes {} and {} differ in `tree`, `stabilizing` or `quiescent`", first.id, other.id);
    }
    Ok(Algorithm { parameters, ..crate::job::load_program(program.clone(), Prints::Hidden)? })
}

fn assemble(name: String, configs: &[NodeConfig], algorithm: &Algorithm) -> Result<Job> {
    let number: HashMap<_, _> = configs.iter().map(|config| &config.id).zip(0..).collect();
    let weight = |other: &Neighbor| other.weight.unwrap_or(1.0);
    let listed: HashMap<_, _> = configs
        .iter()
        .flat_map(|config| config.neighbors.iter().map(move |other| ((&config.id, &other.id), weight(other))))
        .collect();
    let first = &configs[0];
    let mut neighbors = Vec::new();
    for config in configs {
        let id = &config.id;
        ensure!(
            config.algorithm == first.algorithm,
            "node {} runs {}, but node {id} runs {}",
            first.id,
            first.algorithm,
            config.algorithm
        );
        ensure!(
            config.parameters() == first.parameters(),
            "nodes {} and {id} differ in `bound` or `strips`",
            first.id
        );
        let numbered = config.neighbors.iter().map(|other| {
            let ours = weight(other);
            let other = &other.id;
            let &found = number.get(other).with_context(|| {
                format!("node {id} lists {other}, which has no config here; every node's is needed")
            })?;
            let theirs = listed
                .get(&(other, id))
                .with_context(|| format!("node {id} lists {other}, but {other} does not list {id}"))?;
            ensure!(
                ours.to_bits() == theirs.to_bits(),
                "node {id} gives its link to {other} the weight {ours}, but {other} gives it {theirs}"
            );
            Ok(found)
        });
        neighbors.push(numbered.collect::<Result<Vec<u32>>>()?);
    }
    let graph = Graph::from_neighbors(configs.iter().map(|config| config.id.clone()).collect(), &neighbors);
    let mut weights = vec![1.0; graph.links().len()];
    for (node, config) in configs.iter().enumerate() {
        (0..)
            .zip(&config.neighbors)
            .for_each(|(port, other)| weights[graph.link(node, port)] = weight(other));
    }
    let roots: Vec<_> = (0..configs.len()).filter(|&node| configs[node].root).collect();
    let root = match roots[..] {
        _ if !algorithm.entry.model().knows_root => 0,
        [root] => root,
        [] => bail!("no node has `root = true`"),
        _ => bail!(
            "only one node may have `root = true`, but {} do",
            list(roots.iter().map(|&node| graph.id(node)), ", ")
        ),
    };
    let topology = Topology::bare(name, "node configs", graph.with_weights(weights), root);
    Ok(Job::new(topology, algorithm))
}

fn with_directions(mut job: Job, configs: &[NodeConfig]) -> Result<Job> {
    let by_port = |config: &NodeConfig| config.directions.by_port(&config.neighbors);
    let seen = configs.iter().map(by_port).collect::<Result<Vec<_>>>()?;
    let graph = &job.topology.graph;
    let mut by_ends = HashMap::new();
    for (node, port) in (0..seen.len()).flat_map(|node| graph.ports(node).map(move |port| (node, port))) {
        let ((other, far_port), direction) = (graph.far_end(node, port), seen[node][port as usize]);
        ensure!(
            seen[other][far_port as usize] == direction.reversed(),
            "nodes {} and {} differ on which way their link points",
            graph.id(node),
            graph.id(other)
        );
        by_ends.extend((direction != Direction::Both).then_some(([node as u32, other as u32], direction)));
    }
    job.topology.graph =
        job.topology.graph.with_directions(|ends| by_ends.get(&ends).copied().unwrap_or_default());
    Ok(job)
}

/// A node that listens on every address is reached where a neighbor reaches it.
fn contact(graph: &Graph, configs: &[NodeConfig], node: usize) -> Result<(String, Option<Key>)> {
    let config = &configs[node];
    let address = match config.listen.parse::<SocketAddr>() {
        Ok(listen) if listen.ip().is_unspecified() => {
            let ends = graph.ports(node).map(|port| graph.far_end(node, port));
            let addresses = ends.map(|(other, port)| &configs[other].neighbors[port as usize].address);
            let is_loopback =
                |address: &&String| address.parse::<SocketAddr>().is_ok_and(|at| at.ip().is_loopback());
            addresses.min_by_key(is_loopback).cloned().unwrap_or(format!("localhost:{}", listen.port()))
        }
        _ => config.listen.clone(),
    };
    Ok((address, config.key().with_context(|| format!("node {}", config.id))?))
}

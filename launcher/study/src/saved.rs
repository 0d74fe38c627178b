//! A saved run: a graph with its order of neighbors, and an order of deliveries.
//!
//! Users keep these files, so a field may be added but never changed or removed. A seed for the schedule
//! would not survive a release. No command is ever stored: a file must not be able to run one.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, bail, ensure};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use spanlab_proto::limits::ID_BYTES;
use spanlab_proto::model::{Action, Delivery};
use spanlab_proto::simulator::{Schedule, Setup};
use spanlab_proto::{Direction, Graph, Id, TreeKind};

use super::fault;
use spanlab_formats::topology::Topology;
use spanlab_formats::words::drives_terminal;

const FORMAT: u32 = 1;

/// About the most memory that one item of a list takes, until the simulator has the run.
const ITEM_BYTES: u64 = 128;

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SavedRun {
    format: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub algorithm: Option<String>,
    /// As on the command line, such as `--k 4`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub options: String,
    /// These four are what was said of a user's program.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tree: Option<TreeKind>,
    #[serde(skip_serializing_if = "is_default")]
    pub stabilizing: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub arbitrary: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub quiescent: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<u32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub strips: Vec<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_messages: Option<u64>,
    root: Id,
    neighbors: IndexMap<Id, Vec<Id>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    weights: Vec<(Id, Id, f64)>,
    /// The links that go only from the first to the second.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    arcs: Vec<(Id, Id)>,
    #[serde(skip_serializing_if = "is_default")]
    unordered: bool,
    /// Each is applied once the network has settled. The seed decides what a corruption writes, and how coins fall.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub faults: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub seed: u64,
    /// Whether every message takes one unit. `deliver` then only shows the order that this gives.
    #[serde(skip_serializing_if = "is_default")]
    unit_delays: bool,
    deliver: Vec<Entry>,
    /// A loop that follows `deliver`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    repeat: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "each delivery must be a sender's and a receiver's id, as in [\"0\", \"1\"]")]
enum Entry {
    InOrder(Id, Id),
    /// With the number of older messages on the link that it passes.
    Overtaking(Id, Id, u32),
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl SavedRun {
    pub fn new(graph: &Graph, root: usize, setup: &Setup) -> SavedRun {
        let id = |node: u32| graph.id(node as usize).clone();
        let neighbors =
            |node| (graph.id(node).clone(), graph.neighbors(node).map(|other| id(other as u32)).collect());
        let weighted = graph.links().iter().enumerate().filter(|_| graph.is_weighted());
        let entry = |Delivery { from, to, overtakes }| match overtakes {
            0 => Entry::InOrder(id(from), id(to)),
            _ => Entry::Overtaking(id(from), id(to), overtakes),
        };
        let entries =
            |actions: &[Action]| actions.iter().filter_map(|action| action.delivery()).map(entry).collect();
        let faults = setup.script.iter().filter_map(|action| action.fault());
        let arcs = (0..graph.node_count()).flat_map(|node| {
            let outward =
                graph.ports(node).filter(move |&port| graph.direction(node, port) == Direction::Outward);
            outward.map(move |port| (id(node as u32), id(graph.neighbor(node, port) as u32)))
        });
        SavedRun {
            format: FORMAT,
            arcs: arcs.collect(),
            root: graph.id(root).clone(),
            neighbors: (0..graph.node_count()).map(neighbors).collect(),
            weights: weighted.map(|(link, &[a, b])| (id(a), id(b), graph.weight(link))).collect(),
            faults: faults.map(|fault| fault::describe(fault, graph)).collect(),
            unordered: setup.unordered,
            unit_delays: setup.schedule == Schedule::Unit,
            deliver: entries(&setup.script),
            repeat: entries(&setup.repeat),
            ..SavedRun::default()
        }
    }

    pub fn text(&self) -> String {
        serde_json::to_string(self).expect("a saved run is plain data") + "\n"
    }

    /// About the most memory that it takes to replay a file with this text.
    pub fn bytes_needed(text: &str) -> u64 {
        let items = 1 + text.bytes().filter(|&byte| byte == b',').count() as u64;
        items * ITEM_BYTES
    }

    /// The run in the text of this file, its graph and its order of deliveries.
    pub fn read(text: &str, file: &str) -> Result<(SavedRun, Topology, Setup)> {
        let read = || {
            let saved = SavedRun::parse(text)?;
            let name = std::path::Path::new(&file).file_name().unwrap_or_default().display().to_string();
            let topology =
                Topology::bare(name, "saved run", saved.graph()?, saved.node(&saved.root)? as usize);
            let setup = saved.setup();
            anyhow::Ok((saved, topology, setup))
        };
        read().map_err(|error| {
            anyhow::anyhow!("{file}: {}", spanlab_formats::words::printable(&format!("{error:#}")))
        })
    }

    fn parse(text: &str) -> Result<SavedRun> {
        const EXPECTED: &str = "expected a run that `launcher explore --save` wrote";
        #[derive(Deserialize)]
        struct Outline {
            format: u32,
            deliver: Option<serde::de::IgnoredAny>,
        }
        let outline: Outline = serde_json::from_str(text).context(EXPECTED)?;
        ensure!(
            outline.format == FORMAT,
            "it has format {}, but this launcher reads format {FORMAT}",
            outline.format
        );
        ensure!(outline.deliver.is_some(), "{EXPECTED}, but it has no `deliver`");
        serde_json::from_str(text).context(EXPECTED)
    }

    fn node(&self, id: &Id) -> Result<u32> {
        let node = self
            .neighbors
            .get_index_of(id)
            .with_context(|| format!("`neighbors` has no node {:?}", id.as_str()))?;
        Ok(node as u32)
    }

    fn graph(&self) -> Result<Graph> {
        let mut lists = Vec::new();
        let mut arcs = HashSet::new();
        for (node, (id, neighbors)) in (0..).zip(&self.neighbors) {
            let text = id.as_str();
            ensure!(
                (1..=ID_BYTES).contains(&text.len()) && !text.contains(drives_terminal),
                "{text:?} cannot be an id"
            );
            let list = neighbors.iter().map(|other| self.node(other)).collect::<Result<Vec<_>>>()?;
            ensure!(
                list.iter().all(|&other| other != node && arcs.insert((node, other))),
                "node {id} lists itself, or a neighbor twice"
            );
            lists.push(list);
        }
        let ids: Vec<_> = self.neighbors.keys().cloned().collect();
        if let Some(&(a, b)) = arcs.iter().filter(|&&(a, b)| !arcs.contains(&(b, a))).min() {
            let [a, b] = [a, b].map(|end| &ids[end as usize]);
            bail!("node {a} lists {b}, but {b} does not list {a}");
        }
        let graph = Graph::from_neighbors(ids, &lists);
        let mut weights = HashMap::new();
        for (a, b, weight) in &self.weights {
            let ends = (self.node(a)?, self.node(b)?);
            ensure!(arcs.contains(&ends), "it has a weight for {a} and {b}, which have no link");
            weights.extend([([ends.0, ends.1], *weight), ([ends.1, ends.0], *weight)]);
        }
        let mut directions = HashMap::new();
        for (a, b) in &self.arcs {
            let ends = (self.node(a)?, self.node(b)?);
            ensure!(arcs.contains(&ends), "it has an arc from {a} to {b}, which have no link");
            for (ends, direction) in
                [([ends.0, ends.1], Direction::Outward), ([ends.1, ends.0], Direction::Inward)]
            {
                let known = directions.entry(ends).or_insert(direction);
                *known = direction.merged(*known);
            }
        }
        let graph = graph.with_directions(|ends| directions.get(&ends).copied().unwrap_or_default());
        let by_link = graph.links().iter().map(|ends| weights.get(ends).copied().unwrap_or(1.0)).collect();
        Ok(if weights.is_empty() { graph } else { graph.with_weights(by_link) })
    }

    /// Without its faults, which only an algorithm that takes faults may be given.
    fn setup(&self) -> Setup {
        let mut setup = Setup::default();
        setup.schedule = if self.unit_delays { Schedule::Unit } else { Schedule::Script };
        setup.seed = self.seed;
        setup.unordered = self.unordered;
        setup.script = self.deliver.iter().map(|entry| self.delivery(entry)).collect();
        setup.repeat = self.repeat.iter().map(|entry| self.delivery(entry)).collect();
        setup
    }

    fn delivery(&self, entry: &Entry) -> Action {
        let (from, to, overtakes) = match entry {
            Entry::InOrder(from, to) => (from, to, 0),
            Entry::Overtaking(from, to, overtakes) => (from, to, *overtakes),
        };
        // Someone may have taken a node out by hand. The simulator skips what it cannot deliver.
        let node = |id| self.node(id).unwrap_or(u32::MAX);
        Action::Deliver(Delivery { from: node(from), to: node(to), overtakes })
    }
}

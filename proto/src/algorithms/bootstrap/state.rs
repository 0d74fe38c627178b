//! What a node keeps, and shows.

use std::collections::BTreeMap;

use super::commit::Committing;
use super::count::Count;
use super::counters::Counters;
use super::depths::Depths;
use super::run::Run;
use super::wave::Visit;
use crate::Id;
use crate::algorithms::ghs::Ghs;
use crate::model::{Knowledge, NodeOutput, Port, Unexpected, Values};
use crate::port_set::PortSet;
use crate::trace::Variables;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub(super) id: Id,
    /// By port. Their ids give the inter-forest edges distinct weights.
    pub(super) neighbors: Box<[Id]>,
    pub(super) count: Count,
    pub(super) depths: Depths,
    /// Whether active forests collide whenever they meet. See `explore`.
    pub(super) as_printed: bool,
    /// Level 0, then each level at which a cluster holds this node. Clusters nest, so there are no gaps.
    pub(super) levels: Vec<Level>,
    /// The IDs that came over each link ahead of an EXPLORE, outermost first.
    pub(super) heard: BTreeMap<Port, Vec<Id>>,
    pub(super) counters: Counters,
    pub(super) terminated: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Level {
    /// Tentative for this level's cluster, and committed in the eyes of the next level's.
    /// Level 0's is the result.
    pub(super) record: Option<Record>,
    /// The wave that is passing through on the forest.
    pub(super) visit: Option<Visit>,
    /// At level 0 only the source has one, as that cluster meets no other.
    pub(super) territory: Option<Box<Territory>>,
}

/// A node's place in a BFS forest.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Record {
    pub(super) layer: u32,
    /// `None` at a start node, whose parent is in a record of an outer level.
    pub(super) parent: Option<Port>,
    pub(super) children: PortSet,
    /// The children whose branches may reach the frontier.
    pub(super) live: PortSet,
}

/// A node's place in a territory: a tree, rooted at the leader, over all that a cluster holds.
/// It is the coordination tree, plus each node explored since, hung on the link that it joined by.
/// The territories of one level are disjoint.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Territory {
    /// The id of the leader, which is always a start node.
    pub(super) cluster: Id,
    pub(super) is_start: bool,
    /// `None` at the leader.
    pub(super) parent: Option<Port>,
    pub(super) children: PortSet,
    /// The children that lead to start nodes: the paper's tree of the cluster.
    pub(super) coordination: PortSet,
    /// The links on which this cluster has collided with another.
    pub(super) inter_forest: PortSet,
    /// The wave that is passing through on the coordination tree.
    pub(super) visit: Option<Visit>,

    // At most one of these is under way.
    pub(super) run: Option<Run>,
    pub(super) ghs: Option<Box<Ghs>>,
    /// The children that owe a RENAMED.
    pub(super) renaming: Option<PortSet>,
    pub(super) committing: Option<Committing>,
}

impl Record {
    pub(super) fn leaf(layer: u32, parent: Option<Port>) -> Record {
        Record { layer, parent, ..Record::default() }
    }
}

impl Level {
    /// A start node at this layer, as a cluster of its own.
    pub(super) fn singleton(id: &Id, layer: u32) -> Level {
        let territory = Territory { cluster: id.clone(), is_start: true, ..Territory::default() };
        Level { record: Some(Record::leaf(layer, None)), visit: None, territory: Some(Box::new(territory)) }
    }
}

impl Node {
    pub(super) fn new(local: &Knowledge, depths: Depths) -> Node {
        Node {
            id: local.id.clone(),
            neighbors: local.links.iter().map(|link| link.neighbor.clone()).collect(),
            count: Count::default(),
            depths,
            as_printed: local.options.as_printed,
            levels: vec![Level::default()],
            heard: BTreeMap::new(),
            counters: Counters::default(),
            terminated: false,
        }
    }

    pub(super) fn degree(&self) -> Port {
        self.neighbors.len() as Port
    }

    pub(super) fn level(&mut self, level: usize) -> Result<&mut Level, Unexpected> {
        self.levels.get_mut(level).ok_or(Unexpected("no cluster of that level holds this node"))
    }

    pub(super) fn record(&mut self, level: usize) -> Result<&mut Record, Unexpected> {
        self.level(level)?.record.as_mut().ok_or(Unexpected("this node is in no forest of that level"))
    }

    pub(super) fn territory(&mut self, level: usize) -> Result<&mut Territory, Unexpected> {
        self.level(level)?.territory.as_deref_mut().ok_or(Unexpected("this node is not the source"))
    }

    /// Leaves the cluster of this level, and all inside it. No node leaves level 0.
    pub(super) fn leave(&mut self, level: usize) {
        self.levels.truncate(level.max(1));
        self.levels.shrink_to_fit();
    }

    pub(super) fn place(&self) -> (bool, Option<Port>) {
        self.levels[0].record.as_ref().map_or((false, None), |record| (true, record.parent))
    }

    pub(super) fn output(&self) -> NodeOutput {
        let tree = match &self.levels[0].record {
            Some(Record { layer, children, .. }) => {
                NodeOutput { layer: Some(*layer), ..NodeOutput::with_children(self.place(), children) }
            }
            None => NodeOutput::with_children(self.place(), &PortSet::default()),
        };
        let is_source = self.levels[0].territory.is_some();
        let counters = self.counters.report(is_source.then_some(&self.depths));
        tree.with_values(Values { counters, ..Values::NONE })
    }

    /// Draws the clusters, with their forests.
    pub(super) fn draw(&self, show: &mut Variables, name_levels: bool) {
        show.layer(self.levels[0].record.as_ref().map(|record| record.layer));
        let inner = &self.levels[1..];
        for (k, territory) in (1..).zip(inner).filter_map(|(k, level)| Some((k, level.territory.as_ref()?))) {
            let level = if name_levels { format!(" (level {k})") } else { String::new() };
            show.region(format_args!("cluster {}{level}", territory.cluster));
            show.links("inter-forest", territory.inter_forest.iter());
            show.links("coordination", territory.coordination.iter());
        }
        let mut records = inner.iter().rev().filter_map(|level| level.record.as_ref());
        if let Some(Record { layer, parent, .. }) = records.find(|record| record.parent.is_some()) {
            show.tag(format_args!("{layer}?"));
            show.links("tentative", *parent);
        }
    }

    pub(super) fn variables(&self, show: &mut Variables, name_levels: bool) {
        for (k, Level { record, territory, .. }) in self.levels.iter().enumerate() {
            let level = if name_levels && k > 0 { format!(" (level {k})") } else { String::new() };
            let tentative = if k > 0 { "tentative " } else { "" };
            show.optional(
                format_args!("{tentative}layer{level}"),
                record.as_ref().map(|record| record.layer),
            );
            show.port(
                format_args!("{tentative}parent{level}"),
                record.as_ref().and_then(|record| record.parent),
            );
            let children = record.iter().flat_map(|record| record.children.iter());
            show.ports(format_args!("{tentative}children{level}"), children);
            let Some(territory) = territory else { continue };
            if k == 0 {
                show.value("V", self.depths.v);
            } else {
                let role = if territory.is_start { ", as a start node" } else { "" };
                show.value(format_args!("cluster{level}"), format_args!("{}{role}", territory.cluster));
                show.ports(format_args!("inter-forest edges{level}"), territory.inter_forest.iter());
            }
            if let Some(run) = &territory.run {
                show.value(format_args!("{}{level}", if k == 0 { "as source" } else { "as leader" }), run);
            }
            if let Some(ghs) = &territory.ghs {
                ghs.variables(show);
            }
        }
    }
}

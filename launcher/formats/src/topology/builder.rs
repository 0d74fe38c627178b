//! Where every reader puts what it finds, and where the rules common to all formats hold.

use spanlab_proto::limits::ID_BYTES;
use spanlab_proto::{Direction, Graph, Id};

use super::Topology;
use super::attributes::{Looks, WEIGHT_NAMES, Weight};
use super::limits::{LINKS, NODES};
use super::numbering::Numbering;
use super::problem::{Problem, Result, quoted};
use crate::words::{count, drives_terminal};

const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Builder {
    nodes: Numbering,
    /// By node: where it was first mentioned, until it is declared.
    undeclared: Vec<Option<usize>>,
    labels: Vec<Option<String>>,
    positions: Vec<Option<[f64; 2]>>,
    links: Vec<[u32; 2]>,
    /// By link, as far as the last that has one.
    weights: Vec<Option<f64>>,
    /// The best of [`WEIGHT_NAMES`] seen so far, which is where all of `weights` come from.
    weight_rank: Option<usize>,
    /// By link: what the file says of its direction.
    directions: Vec<Option<Direction>>,
    /// What it says of the links that are added from now on.
    pub(super) direction: Option<Direction>,
    /// Whether it says that its other links are arcs.
    pub(super) directed: bool,
    /// Whether it leaves that open, as a plain list of pairs does.
    pub(super) may_be_directed: bool,
    pub(super) root: u32,
    pub(super) notes: Vec<String>,
}

impl Builder {
    pub(super) fn ids(&self) -> &[Id] {
        self.nodes.ids()
    }

    pub(super) fn get(&self, id: &str) -> Option<u32> {
        self.nodes.get(id)
    }

    pub(super) fn links(&self) -> &[[u32; 2]] {
        &self.links
    }

    /// The node with this id, which is added if it is new.
    pub(super) fn mention(&mut self, id: &str, at: usize) -> Result<u32> {
        if let Some(node) = self.get(id) {
            return Ok(node);
        }
        if id.is_empty() {
            return Err(Problem::at(at, "expected a node's id, but it is empty"));
        } else if id.len() > ID_BYTES {
            return Err(Problem::over_limit(at, ID_BYTES, "bytes in an id"));
        } else if id.contains(drives_terminal) {
            return Err(Problem::expected(at, "an id without control characters", Some(id)));
        } else if self.nodes.ids().len() == NODES {
            return Err(Problem::over_limit(at, NODES, "nodes"));
        }
        self.undeclared.push(Some(at));
        Ok(self.nodes.add(id))
    }

    /// For formats that list their nodes, each once.
    pub(super) fn declare(&mut self, id: &str, at: usize) -> Result<u32> {
        let node = self.mention(id, at)?;
        match self.undeclared[node as usize].take() {
            Some(_) => Ok(node),
            None => Err(Problem::at(at, format!("a second node has the id {}; ids must differ", quoted(id)))),
        }
    }

    /// For formats that only count their nodes: lists so many, whose ids are the numbers from `first` on.
    pub(super) fn number_nodes(&mut self, first: usize, count: usize, at: usize) -> Result<()> {
        if count > NODES {
            return Err(Problem::over_limit(at, NODES, "nodes"));
        }
        for id in first..first + count {
            let node = self.mention(Id::from(id).as_str(), at)?;
            self.undeclared[node as usize] = None;
        }
        Ok(())
    }

    /// The node with this number, among those numbered from 1.
    pub(super) fn numbered(&self, word: &str, at: usize) -> Result<u32> {
        let node = word.parse::<u32>().ok().and_then(|number| number.checked_sub(1));
        node.filter(|&node| (node as usize) < self.ids().len()).ok_or_else(|| {
            let found = Some(word).filter(|word| !word.is_empty());
            Problem::expected(at, &format!("a node from 1 to {}", self.ids().len()), found)
        })
    }

    /// In a format that lists its nodes, any other id is a typo or a sign of lost lines.
    pub(super) fn check_declared(&self) -> Result<()> {
        match self.undeclared.iter().zip(self.ids()).find_map(|(&at, id)| Some((at?, id))) {
            Some((at, id)) => {
                Err(Problem::expected(at, "the id of a node that the file lists", Some(id.as_str())))
            }
            None => Ok(()),
        }
    }

    pub(super) fn describe(&mut self, node: u32, looks: Looks) {
        if let Some(position) = looks.position() {
            put(&mut self.positions, node as usize, position);
        }
        if let Some(label) = looks.into_label(self.nodes.ids()[node as usize].as_str()) {
            put(&mut self.labels, node as usize, label);
        }
    }

    /// For formats that say of each link whether it is an arc.
    pub(super) fn expect_arcs(&mut self, are_arcs: bool) {
        self.direction = Some(if are_arcs { Direction::Outward } else { Direction::Both });
    }

    /// Refuses links that are yet to be added, if they would pass the limit.
    pub(super) fn check_capacity(&self, links: usize, at: usize) -> Result<()> {
        if links > LINKS - self.links.len() { Err(Problem::over_limit(at, LINKS, "links")) } else { Ok(()) }
    }

    pub(super) fn link(&mut self, ends: [u32; 2], weight: Weight, at: usize) -> Result<()> {
        self.check_capacity(1, at)?;
        if let Some((rank, weight)) = weight.0 {
            if self.weight_rank.is_none_or(|best| rank < best) {
                self.weight_rank = Some(rank);
                self.weights.clear();
            }
            if self.weight_rank == Some(rank) {
                put(&mut self.weights, self.links.len(), weight);
            }
        }
        self.links.push(ends);
        self.directions.push(self.direction);
        Ok(())
    }

    /// The topology, still without its name.
    pub(super) fn finish(mut self, format: &'static str, keeps_directions: bool) -> Result<Topology> {
        if self.ids().is_empty() {
            return Err(Problem::whole(format!("read as {format}, it has no nodes; expected at least one")));
        }
        let mut weights = self.settle_weights();
        let mut directions = self.settle_directions(keeps_directions);
        self.simplify(&mut weights, &mut directions);
        let Builder { nodes, links, mut labels, mut positions, root, notes, .. } = self;
        let ids = nodes.into_ids();
        labels.resize(if labels.is_empty() { 0 } else { ids.len() }, None);
        positions.resize(if positions.is_empty() { 0 } else { ids.len() }, None);
        let graph = Graph::new(ids, links);
        let graph = if weights.is_empty() { graph } else { graph.with_weights(weights) };
        let mut directions = directions.into_iter();
        let graph = if keeps_directions {
            graph.with_directions(|_| directions.next().unwrap_or_default())
        } else {
            graph
        };
        Ok(Topology { name: String::new(), format, graph, root: root as usize, labels, positions, notes })
    }

    /// One weight per link, or none at all.
    fn settle_weights(&mut self) -> Vec<f64> {
        let Some(rank) = self.weight_rank else { return Vec::new() };
        let name = WEIGHT_NAMES[rank];
        let mut weights = std::mem::take(&mut self.weights);
        weights.resize(self.links.len(), None);
        let lacking = weights.iter().zip(&self.links).filter(|(weight, [a, b])| weight.is_none() && a != b);
        match (rank, lacking.count()) {
            (0, 0) => {}
            (0, lacking) => {
                self.notes.push(format!("gave weight 1 to {} without one", count(lacking, "link")))
            }
            (_, 0) => self.notes.push(format!("took each link's `{name}` as its weight")),
            (_, lacking) => {
                let lacking = count(lacking, "link");
                self.notes.push(format!("did not take `{name}` as the weight: it is no number on {lacking}"));
                return Vec::new();
            }
        }
        weights.into_iter().map(|weight| weight.unwrap_or(1.0)).collect()
    }

    /// One direction per link if they are kept, and else none.
    fn settle_directions(&mut self, are_kept: bool) -> Vec<Direction> {
        let stated = std::mem::take(&mut self.directions);
        let usual = if self.directed || self.may_be_directed { Direction::Outward } else { Direction::Both };
        let is_assumed = self.may_be_directed && !self.directed && stated.contains(&None);
        self.directed |= stated.iter().flatten().any(|&direction| direction != Direction::Both);
        if !are_kept {
            return Vec::new();
        }
        if is_assumed {
            self.notes.push("took each link as an arc from its first node to its second".into());
        } else if !self.directed {
            self.notes.push("the links have no directions, so each goes both ways".into());
        }
        stated.into_iter().map(|direction| direction.unwrap_or(usual)).collect()
    }

    /// Drops self-loops and merges parallel links, in linear time. A merged link keeps its first
    /// place and its least weight, which is the one that a minimum spanning tree would use. Opposite
    /// arcs become a link that goes both ways.
    fn simplify(&mut self, weights: &mut Vec<f64>, directions: &mut Vec<Direction>) {
        let links = &mut self.links;
        // Chain the links of each lower end, in file order.
        let mut first = vec![NONE; self.nodes.ids().len()];
        let mut next = vec![NONE; links.len()];
        for (link, &[a, b]) in links.iter().enumerate().rev() {
            next[link] = std::mem::replace(&mut first[a.min(b) as usize], link as u32);
        }
        // By higher end: the last lower end that reached it, and over which link.
        let mut reached = vec![(NONE, NONE); self.nodes.ids().len()];
        let mut keep = vec![false; links.len()];
        let mut loops = 0;
        let mut parallel = 0;
        for (low, mut link) in (0..).zip(first) {
            while link != NONE {
                let [a, b] = links[link as usize];
                let (from, earlier) = reached[a.max(b) as usize];
                if a == b {
                    loops += 1;
                } else if from == low {
                    parallel += 1;
                    if let Some(&direction) = directions.get(link as usize) {
                        let alike =
                            if links[earlier as usize][0] == a { direction } else { direction.reversed() };
                        directions[earlier as usize] = alike.merged(directions[earlier as usize]);
                    }
                    if let Some(&weight) = weights.get(link as usize) {
                        weights[earlier as usize] = weight.min(weights[earlier as usize]);
                    }
                } else {
                    reached[a.max(b) as usize] = (low, link);
                    keep[link as usize] = true;
                }
                link = next[link as usize];
            }
        }
        retain(links, &keep);
        retain(weights, &keep);
        let is_undirected = directions.is_empty();
        retain(directions, &keep);

        let lightest = if weights.is_empty() { "" } else { " (keeping the least weight)" };
        let merged = (parallel > 0).then(|| format!("merged {}{lightest}", count(parallel, "parallel link")));
        let dropped = (loops > 0).then(|| format!("dropped {}", count(loops, "self-loop")));
        let ignored = (self.directed && is_undirected).then(|| "ignored directions".to_owned());
        let changes: Vec<String> = [ignored, merged, dropped].into_iter().flatten().collect();
        if !changes.is_empty() {
            let kind = if is_undirected { "undirected" } else { "directed" };
            self.notes.push(format!("read as a simple {kind} graph: {}", changes.join(", ")));
        }
    }
}

fn put<T: Clone>(list: &mut Vec<Option<T>>, index: usize, value: T) {
    list.resize(list.len().max(index + 1), None);
    list[index] = Some(value);
}

fn retain<T>(list: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    list.retain(|_| keep.next() == Some(&true));
}

//! What the nodes' statuses say about a real cluster. Nothing here looks at whether the tree is
//! right: a cluster is verified because it is at rest, never the other way round.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use spanlab_proto::wire::{LinkStatus, Status};
use spanlab_proto::{Damage, Detail, Fault, Graph, Output, Port, Tally};

use crate::terminal::words::{count, list, printable, printable_lines};

/// One status from each node, each taken at its own instant.
pub(super) struct Snapshot<'g> {
    pub(super) graph: &'g Graph,
    /// By node: its status, or why there is none.
    pub(super) statuses: Vec<Result<Box<Status>, String>>,
    pub(super) ended: Instant,
}

/// One direction of a link, with its two ends where they answered.
struct Direction<'a> {
    node: usize,
    port: Port,
    near: &'a LinkStatus,
    other: usize,
    far_port: Port,
    far: Option<&'a Status>,
}

impl Direction<'_> {
    fn far_link(&self) -> Option<&LinkStatus> {
        self.far.map(|far| &far.links[self.far_port as usize])
    }

    fn is_up(&self) -> bool {
        self.far.is_some_and(|far| self.near.peer == Some(far.incarnation))
    }
}

/// Whether a status has the shape that this node's config implies, so that it is safe to index.
pub(super) fn fits(status: &Status, degree: usize, has_registers: bool) -> bool {
    let Output { father, children, detail, .. } = &status.output;
    let per_port = |length: usize| length == degree;
    let is_port = |&port: &Port| (port as usize) < degree;
    per_port(status.links.len())
        && father.iter().chain(children.iter().flatten()).all(is_port)
        && (!has_registers
            || per_port(status.fingerprints.offered.len()) && per_port(status.fingerprints.copies.len()))
        && match detail.as_deref() {
            Some(Detail::Edges(kinds)) => per_port(kinds.len()),
            Some(Detail::Blocks(blocks)) => {
                per_port(blocks.names.len()) && blocks.bridges.iter().all(is_port)
            }
            _ => true,
        }
}

impl Snapshot<'_> {
    pub(super) fn status(&self, node: usize) -> Option<&Status> {
        self.statuses[node].as_deref().ok()
    }

    pub(super) fn answers(&self) -> impl Iterator<Item = (usize, &Status)> {
        (0..self.statuses.len()).filter_map(|node| Some((node, self.status(node)?)))
    }

    fn directions(&self) -> impl Iterator<Item = Direction<'_>> {
        self.answers().flat_map(move |(node, status)| {
            (0..).zip(&status.links).map(move |(port, near)| {
                let (other, far_port) = self.graph.far_end(node, port);
                Direction { node, port, near, other, far_port, far: self.status(other) }
            })
        })
    }

    pub(super) fn failure(&self) -> Option<String> {
        self.answers().find_map(|(node, status)| {
            Some(format!(
                "the run failed at node {}: {}",
                self.graph.id(node),
                printable_lines(status.failure.as_ref()?)
            ))
        })
    }

    /// Whether exactly the nodes and links that should be up are.
    pub(super) fn matches(&self, damage: &Damage) -> bool {
        (0..self.statuses.len()).all(|node| self.status(node).is_none() == damage.is_down(node))
            && self.directions().all(|way| match damage.is_link_up(self.graph, way.node, way.port) {
                true => way.is_up(),
                false => way.near.peer.is_none(),
            })
    }

    /// Whether a link that should be up is not, though both of its ends answer.
    pub(super) fn lacks_link(&self, damage: &Damage) -> bool {
        self.directions()
            .any(|way| way.far.is_some() && !way.is_up() && damage.is_link_up(self.graph, way.node, way.port))
    }

    /// A line for each port that leads to another node than it should. This shows even at a node that
    /// is too old to say what it runs.
    pub(super) fn crossed_links(&self) -> impl Iterator<Item = String> {
        let nodes: HashMap<_, _> = self.answers().map(|(node, status)| (status.incarnation, node)).collect();
        self.directions().filter_map(move |way| {
            let found = *nodes.get(&way.near.peer?).filter(|&&found| found != way.other)?;
            let [node, other, found] = [way.node, way.other, found].map(|node| self.graph.id(node));
            Some(format!("node {node} is linked to {found} where its config lists {other}"))
        })
    }

    /// The nodes that did not answer, and the links between the others that are down.
    pub(super) fn observed_damage(&self) -> (Damage, Vec<String>) {
        let mut damage = Damage::none(self.graph);
        let mut notes = Vec::new();
        for (node, status) in self.statuses.iter().enumerate() {
            if let Err(why) = status {
                damage.apply(self.graph, Fault::Kill(node));
                notes.push(format!("node {} is taken to be down ({why})", self.graph.id(node)));
            }
        }
        for way in self.directions().filter(|way| !way.is_up()) {
            if damage.is_link_up(self.graph, way.node, way.port) {
                damage.apply(self.graph, Fault::Cut(way.node, way.other));
                let a = self.graph.id(way.node);
                let b = self.graph.id(way.other);
                notes.push(format!("the link between {a} and {b} is taken to be cut{}", trouble(way.near)));
            }
        }
        (damage, notes)
    }

    /// Whether every node answered and owes no step, and every link has delivered all that it was given. Counts that
    /// match on every FIFO link make the statuses a consistent cut with nothing in flight.
    pub(super) fn is_drained(&self) -> bool {
        self.statuses.iter().all(|status| status.as_ref().is_ok_and(|status| !status.fingerprints.due))
            && self.directions().all(|way| way.far_link().is_some_and(|far| far.received == way.near.sent))
    }

    /// Whether every copy equals its source, and no node would write anything new.
    pub(super) fn registers_agree(&self) -> bool {
        self.answers().all(|(_, status)| !status.fingerprints.due)
            && self.directions().all(|way| {
                let source = way
                    .far
                    .filter(|_| way.is_up())
                    .map(|far| far.fingerprints.offered[way.far_port as usize]);
                self.status(way.node)
                    .is_some_and(|near| near.fingerprints.copies[way.port as usize] == source)
            })
    }

    pub(super) fn is_unchanged_since(&self, earlier: &Snapshot) -> bool {
        let mark = |status: &Status| (status.incarnation, status.changes);
        (0..self.statuses.len()).all(|node| self.status(node).map(mark) == earlier.status(node).map(mark))
    }

    /// Whether all that was in flight then has arrived. Refreshes never stop, so a stabilizing
    /// cluster is never drained; but if nothing changed meanwhile, later messages hold no news.
    pub(super) fn has_received_all_of(&self, earlier: &Snapshot) -> bool {
        earlier.directions().filter(Direction::is_up).all(|way| {
            self.status(way.other)
                .is_some_and(|far| far.links[way.far_port as usize].received >= way.near.sent)
        })
    }

    /// Changes whenever the cluster gets somewhere. Refreshes and redials do not count.
    pub(super) fn progress(&self, has_registers: bool) -> u64 {
        let work = |status: &Status| match has_registers {
            true => status.changes,
            false => status.links.iter().map(|link| link.received).sum(),
        };
        self.answers().map(|(_, status)| 1 + work(status)).sum::<u64>() + self.links_up() as u64
    }

    pub(super) fn links_up(&self) -> usize {
        self.directions().filter(Direction::is_up).count() / 2
    }

    pub(super) fn nodes_in_tree(&self) -> usize {
        self.answers().filter(|(_, status)| status.output.in_tree).count()
    }

    /// The messages sent since an earlier snapshot, or ever.
    pub(super) fn messages_since(&self, earlier: Option<&Snapshot>) -> Tally {
        let mut total = Tally::default();
        for (node, status) in self.answers() {
            match earlier
                .and_then(|then| then.status(node))
                .filter(|then| then.incarnation == status.incarnation)
            {
                Some(then) => total.add(&status.sent.since(&then.sent)),
                None => total.add(&status.sent),
            }
        }
        total
    }

    /// How long after `start` the last register or copy changed.
    pub(super) fn last_change_after(&self, start: Instant) -> Duration {
        let age = self.answers().map(|(_, status)| status.unchanged_for).fold(f64::INFINITY, f64::min);
        (self.ended - start).saturating_sub(Duration::try_from_secs_f64(age).unwrap_or(Duration::MAX))
    }

    pub(super) fn silences(&self) -> u64 {
        self.directions().map(|way| way.near.silences).sum()
    }

    /// A line for each link that is down, but still up at one end. It takes a node several heartbeats
    /// to notice a silence.
    pub(super) fn lingering(&self, damage: &Damage) -> impl Iterator<Item = String> {
        let is_unaware = |way: &Direction| {
            let is_replaced = way.far.is_some() && !way.is_up();
            way.near.peer.is_some() && (is_replaced || !damage.is_link_up(self.graph, way.node, way.port))
        };
        self.directions().filter(is_unaware).map(|way| {
            let node = self.graph.id(way.node);
            let other = self.graph.id(way.other);
            format!("node {node} has not yet given up its link to {other}")
        })
    }

    /// Who waits for whom, a line each.
    pub(super) fn waits(&self, damage: &Damage) -> String {
        let id = |node| self.graph.id(node);
        let silent = self.statuses.iter().enumerate().filter(|&(node, _)| !damage.is_down(node));
        let silent = silent.filter_map(|(node, status)| {
            Some(format!("node {} does not answer ({})", id(node), status.as_ref().err()?))
        });
        let waiting = self.directions().filter(|way| damage.is_link_up(self.graph, way.node, way.port));
        let waiting = waiting.filter_map(|way| {
            let node = id(way.node);
            let other = id(way.other);
            match way.far_link().filter(|_| way.is_up()).map(|far| way.near.sent.saturating_sub(far.received))
            {
                None => Some(format!("node {node} is waiting for node {other}{}", trouble(way.near))),
                Some(0) => None,
                Some(late) => {
                    Some(format!("node {other} is waiting for {} from node {node}", count(late, "message")))
                }
            }
        });
        let lines = list(silent.chain(self.lingering(damage)).chain(waiting), "\n  ");
        if lines.is_empty() {
            "every link is up and empty, but the cluster has not come to rest".into()
        } else {
            lines
        }
    }
}

fn trouble(link: &LinkStatus) -> String {
    link.trouble.as_ref().map(|trouble| format!(" ({})", printable(trouble))).unwrap_or_default()
}

//! What to make of the nodes and links that are missing from someone else's cluster.

use std::time::Duration;

use anyhow::Result;
use spanlab_node::is_miswiring;
use spanlab_node::limits::longest_relink;
use spanlab_proto::wire::control::{Reply, Request};
use spanlab_proto::{Damage, Port};

use super::fleet::Fleet;
use super::snapshot::Snapshot;
use crate::cluster::CALL_TIME;
use crate::cluster::lab::OTHER_CONFIG;
use crate::terminal::clock::Moment;
use crate::terminal::exit::cluster_failed;
use crate::terminal::words::{list, printable};

/// How long `verify` waits for the nodes of a self-stabilizing cluster before it takes the missing
/// ones to be down.
const VERIFY_GRACE: Duration = Duration::from_secs(2);

pub(super) struct Watch {
    began: Moment,
    /// `None` if every node and link is needed.
    grace: Option<Duration>,
    /// By node: the last process that answered.
    incarnations: Vec<Option<u64>>,
    /// When a new one last did. Its links have had no time before that.
    newest: Moment,
    /// By node: whether that process is of an older release, which cannot be asked for its miswirings.
    gives_only_words: Vec<bool>,
}

pub(super) enum Observed {
    /// A missing node or link has not had its time yet.
    TooEarly,
    /// Whatever is missing is waited for.
    Nothing,
    /// It is taken to be gone, with a warning each.
    Damage(Damage, Vec<String>),
}

/// A link that is down because of a config, as one of its ends sees it.
struct Miswiring {
    node: usize,
    port: Port,
    why: String,
}

impl Watch {
    pub(super) fn new(nodes: usize, needs_all: bool, timeout: Duration) -> Watch {
        let began = Moment::now();
        let grace = (!needs_all).then_some(VERIFY_GRACE.min(timeout));
        Watch {
            began,
            grace,
            incarnations: vec![None; nodes],
            newest: began,
            gives_only_words: vec![false; nodes],
        }
    }

    /// Fails if the nodes are not wired as their configs say.
    pub(super) fn observe(
        &mut self,
        snapshot: &Snapshot,
        asked: Moment,
        fleet: &mut dyn Fleet,
    ) -> Result<Observed> {
        // Only once both ends of a link have dialed is it known whether the link is up, cut or miswired.
        let relink = longest_relink(fleet.heartbeat());
        for (node, status) in snapshot.answers() {
            if self.incarnations[node].replace(status.incarnation) != Some(status.incarnation) {
                self.newest = Moment::now();
                self.gives_only_words[node] = false;
            }
        }
        ensure_none(OTHER_CONFIG, snapshot.crossed_links())?;
        let answered = snapshot.answers().count();
        let grace = self.grace.filter(|_| answered > 0);
        let awaits_node =
            answered < self.incarnations.len() && grace.is_some_and(|grace| asked.since(self.began) < grace);
        let awaits_link =
            asked.since(self.newest) < relink && snapshot.lacks_link(&Damage::none(snapshot.graph));
        if awaits_node || awaits_link {
            return Ok(Observed::TooEarly);
        }
        let Some(miswirings) = self.miswirings(snapshot, fleet)? else { return Ok(Observed::TooEarly) };
        let graph = snapshot.graph;
        let mut lines = Vec::new();
        for Miswiring { node, port, why } in miswirings {
            let other = graph.neighbor(node, port);
            // A neighbor that is still waited for may yet start, with the right config.
            if grace.is_some() || snapshot.status(other).is_some() {
                lines.push(format!(
                    "node {} cannot link to node {} ({})",
                    graph.id(node),
                    graph.id(other),
                    printable(&why)
                ));
            }
        }
        ensure_none("a link is miswired, so there is no tree to verify", lines.into_iter())?;
        Ok(grace.map_or(Observed::Nothing, |_| {
            let (damage, warnings) = snapshot.observed_damage();
            Observed::Damage(damage, warnings)
        }))
    }

    /// Asks each node that has trouble with a link. `None` if one hung up, and must first be reached again.
    fn miswirings(&mut self, snapshot: &Snapshot, fleet: &mut dyn Fleet) -> Result<Option<Vec<Miswiring>>> {
        let mut miswirings = Vec::new();
        let mut requests = Vec::new();
        for (node, status) in snapshot.answers() {
            let mut troubles =
                (0..).zip(&status.links).filter_map(|(port, link)| Some((port, link.trouble.as_ref()?)));
            if self.gives_only_words[node] {
                let miswired = troubles.filter(|(_, why)| is_miswiring(why));
                miswirings.extend(miswired.map(|(port, why)| Miswiring { node, port, why: why.clone() }));
            } else if troubles.next().is_some() {
                requests.push((node, Request::Miswirings));
            }
        }
        let mut all_answered = true;
        for (&(node, _), reply) in requests.iter().zip(fleet.ask(&requests, CALL_TIME)?) {
            if let Ok(Reply::Miswirings(links)) = reply {
                let known =
                    links.into_iter().filter(|(port, _)| (*port as usize) < snapshot.graph.degree(node));
                miswirings.extend(known.map(|(port, why)| Miswiring { node, port, why }));
            } else {
                self.gives_only_words[node] = true;
                all_answered = false;
            }
        }
        miswirings.sort_by_key(|miswiring| miswiring.node);
        Ok(all_answered.then_some(miswirings))
    }
}

fn ensure_none(what: &str, lines: impl Iterator<Item = String>) -> Result<()> {
    let lines = list(lines, "\n  ");
    if lines.is_empty() { Ok(()) } else { Err(cluster_failed(format!("{what}\n  {lines}"))) }
}

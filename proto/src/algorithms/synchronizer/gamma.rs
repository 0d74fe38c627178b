//! The partition of synchronizer γ: shallow clusters, with few links between them.
//!
//! - **Rule.** Clusters grow one at a time, the root's first. A cluster takes in the next layer of
//!   free nodes only if that multiplies its size by k. Then a token walks its tree, and makes a leader
//!   of each neighbor that is still free.
//! - **Invariant.** A cluster's height is at most log_k n. The layer that it turned down is smaller
//!   than k - 1 times the cluster, so fewer than (k - 1)n links are preferred.
//! - **Cost.** 4m + O(n) messages to set up. With c clusters and f preferred links, a pulse takes
//!   4(n - c) + 2f messages and O(log_k n) time.
//! - **Departure.** The paper elects one preferred link for each pair of clusters. We keep one for
//!   each node that was turned down, which has the same bound and needs no election.

use super::message::{Msg, PULSES, SetUp};
use super::partitions::{ABOUT, OTHER_SYNCHRONIZER, client_claim};
use super::{Cluster, Partition};
use crate::Id;
use crate::Relation::AtMost;
use crate::guide::{Guide, Style, link, rule};
use crate::model::claims::{claims, counted};
use crate::model::{About, Claim, Counter, Facts, Knowledge, Outbox, Port, Unexpected, expect};
use crate::port_set::PortSet;
use crate::trace::Variables;

const DEFAULT_K: u32 = 2;

/// The name of a counter, and of the claim about it.
const PREFERRED_LINKS: &str = "preferred_links";

const GUIDE: Guide = Guide {
    idea: "A synchronous BFS runs in pulses. The nodes first form shallow clusters. A cluster collects its own \
           safety as β does, and tells the neighboring clusters as α does.",
    rules: &[
        rule("lead", "A free node begins a new cluster.").event("cluster"),
        rule("answer", "A free node says YES to each cluster once. Any other answer is NO."),
        rule("sum", "The cluster counts the free nodes that said YES."),
        rule("grow", "They would multiply the cluster by k, so they join it."),
        rule("walk", "The cluster is complete. A token walks its tree, and looks for a free neighbor."),
        rule("spread", "The whole cluster is safe. Each member tells those below it, and the next clusters."),
        rule("ready", "All the clusters that border on this node's subtree are safe too. It says so."),
    ],
    messages: &[
        ("EXPLORE", "I am taken; are you free?"),
        ("YES", "I am"),
        ("NO", "I am not, or I have told your cluster already"),
        ("COUNT", "so many said YES to my subtree"),
        ("GROW", "take them in"),
        ("NEXT", "the token, going forward"),
        ("BACK", "the token, going back"),
        ("PULSE", "begin the next pulse"),
        ("SAFE", "all that my subtree sent in this pulse has arrived"),
        ("CLUSTER-SAFE", "so has all that our cluster sent"),
        ("NEIGHBOR-SAFE", "my cluster is safe"),
        ("READY", "the clusters next to my subtree are safe"),
    ],
    terms: &[("k", "the factor by which a layer must multiply a cluster"), ("h", "⌊log_k n⌋")],
    links: &[link("preferred", Style::Band, "two clusters tell each other here that they are safe")],
    base: Some(&PULSES),
    ..Guide::NONE
};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Gamma {
    id: Id,
    k: u32,
    degree: Port,
    /// `None` while the node is free.
    leader: Option<Id>,
    /// The node's last YES, while it is free: the link, and that cluster's leader.
    offer: Option<(Port, Id)>,
    /// The neighbors that said YES to this node and have not joined, and those that are known to be taken.
    willing: PortSet,
    taken: PortSet,
    /// The links that owe an answer or a count, and the sum so far.
    awaited: PortSet,
    count: u32,
    /// At a leader: its cluster's size, and the link that it was called by.
    size: u32,
    caller: Option<Port>,
    /// The link that the token left by.
    token: Option<Port>,
    is_complete: bool,
}

impl Gamma {
    fn lead(&mut self, caller: Option<Port>, cluster: &mut Cluster, out: &mut Outbox<Msg>) {
        out.rule("lead");
        self.give_up_offer(cluster);
        (self.size, self.caller) = (1, caller);
        self.join(self.id.clone(), caller, cluster, out);
    }

    fn join(&mut self, leader: Id, called_by: Option<Port>, cluster: &mut Cluster, out: &mut Outbox<Msg>) {
        self.leader = Some(leader.clone());
        self.ask(PortSet::all_but(self.degree, called_by), SetUp::Explore { leader }, cluster, out);
    }

    /// A YES that no GROW follows makes its link preferred, so no refusal need be sent.
    fn give_up_offer(&mut self, cluster: &mut Cluster) {
        if let Some((port, _)) = self.offer.take() {
            cluster.preferred.insert(port);
        }
    }

    fn answer(&mut self, from: Port, leader: Id, cluster: &mut Cluster, out: &mut Outbox<Msg>) {
        out.rule("answer");
        self.taken.insert(from);
        let is_willing = self.leader.is_none() && self.offer.as_ref().is_none_or(|(_, last)| *last != leader);
        if is_willing {
            self.give_up_offer(cluster);
            self.offer = Some((from, leader));
        }
        out.send(from, Msg::SetUp(if is_willing { SetUp::Yes } else { SetUp::No }));
    }

    fn ask(&mut self, ports: PortSet, question: SetUp, cluster: &mut Cluster, out: &mut Outbox<Msg>) {
        ports.iter().for_each(|port| out.send(port, Msg::SetUp(question.clone())));
        (self.awaited, self.count) = (ports, 0);
        self.report_count(cluster, out);
    }

    fn report_count(&mut self, cluster: &mut Cluster, out: &mut Outbox<Msg>) {
        match cluster.up {
            _ if !self.awaited.is_empty() => {}
            Some(up) => out.send(up, Msg::SetUp(SetUp::Count(self.count))),
            None if u64::from(self.count) >= u64::from(self.k - 1) * u64::from(self.size) => {
                self.size = self.size.saturating_add(self.count);
                self.grow(cluster, out);
            }
            None => self.walk(0, cluster, out),
        }
    }

    fn grow(&mut self, cluster: &mut Cluster, out: &mut Outbox<Msg>) {
        out.rule("grow");
        cluster.down = cluster.down.iter().chain(std::mem::take(&mut self.willing).iter()).collect();
        self.ask(cluster.down.clone(), SetUp::Grow, cluster, out);
    }

    /// Sends the token to the next child or free neighbor, from this port on, or else back.
    fn walk(&mut self, first: Port, cluster: &mut Cluster, out: &mut Outbox<Msg>) {
        out.rule("walk");
        if first == 0 {
            cluster.preferred = cluster.preferred.iter().chain(self.willing.iter()).collect();
        }
        let is_free = |port| self.willing.contains(port) && !self.taken.contains(port);
        self.token = (first..self.degree).find(|&port| cluster.down.contains(port) || is_free(port));
        match (self.token, cluster.up.or(self.caller)) {
            (Some(port), _) => {
                if !cluster.down.contains(port) {
                    cluster.called.insert(port);
                }
                out.send(port, Msg::SetUp(SetUp::Next));
            }
            (None, Some(back)) => out.send(back, Msg::SetUp(SetUp::Back)),
            (None, None) => self.is_complete = true,
        }
    }
}

fn bounds(run: &Facts) -> Vec<Claim> {
    let k = u64::from(run.options.k.unwrap_or(DEFAULT_K));
    let n = run.n;
    let pulses = run.last_pulse;
    let preferred = run.counter(PREFERRED_LINKS).map(|measured| {
        vec![Claim {
            what: PREFERRED_LINKS,
            relation: AtMost,
            formula: "(k - 1)n",
            expected: (k - 1) * n,
            measured,
        }]
    });
    let pulse_messages = (pulses + run.depth).saturating_mul((2 * k + 2) * n);
    claims([
        run.messages(AtMost, "8m + 5n + (P + d)(2k + 2)n", pulse_messages.saturating_add(8 * run.m + 5 * n)),
        client_claim(run),
        counted(preferred).pop(),
        run.time(AtMost, "7n + P(4h + 3)", 7 * n + pulses * (4 * u64::from(n.ilog(k)) + 3)),
    ])
}

impl Partition for Gamma {
    const ABOUT: About = About {
        name: "gamma-bfs",
        takes_k: true,
        messages: "O(m + knd)",
        time: "O(n + d log_k n)",
        claims: bounds,
        ..ABOUT
    };
    const GUIDE: &'static Guide = &GUIDE;

    fn new(local: &Knowledge, _: &mut Cluster) -> Self {
        let k = local.options.k.unwrap_or(DEFAULT_K);
        Gamma { id: local.id.clone(), k, degree: local.degree(), ..Gamma::default() }
    }

    fn on_start(&mut self, cluster: &mut Cluster, out: &mut Outbox<Msg>) {
        self.lead(None, cluster, out);
    }

    fn on_message(
        &mut self,
        from: Port,
        message: SetUp,
        cluster: &mut Cluster,
        out: &mut Outbox<Msg>,
    ) -> Result<(), Unexpected> {
        let is_from_above = cluster.up == Some(from) && self.awaited.is_empty();
        match message {
            SetUp::Explore { leader } => self.answer(from, leader, cluster, out),
            SetUp::Yes | SetUp::No | SetUp::Count(_) => {
                expect(self.awaited.remove(from), "no answer is due on this link")?;
                out.rule("sum");
                let found = match message {
                    SetUp::Count(count) => count,
                    _ => u32::from(message == SetUp::Yes && self.willing.insert(from)),
                };
                self.count = self.count.saturating_add(found);
                self.report_count(cluster, out);
            }
            SetUp::Grow if is_from_above => self.grow(cluster, out),
            SetUp::Grow => {
                let offer = self.offer.take_if(|(port, _)| *port == from);
                let (_, leader) = offer.ok_or(Unexpected("this node has not offered to join"))?;
                out.rule("grow");
                cluster.up = Some(from);
                self.join(leader, Some(from), cluster, out);
            }
            SetUp::Next if is_from_above => self.walk(0, cluster, out),
            SetUp::Next => {
                expect(self.leader.is_none(), "this node is not free")?;
                self.lead(Some(from), cluster, out);
            }
            SetUp::Back => {
                expect(self.token == Some(from), "the token did not leave by this link")?;
                self.walk(from + 1, cluster, out);
            }
            SetUp::Flood | SetUp::Echo => return Err(OTHER_SYNCHRONIZER),
        }
        Ok(())
    }

    fn is_complete(&self) -> bool {
        self.is_complete
    }

    fn caller(&self) -> Option<Port> {
        self.caller
    }

    /// Each preferred link is counted at the end that asked.
    fn counters(&self, cluster: &Cluster) -> Vec<(String, Counter)> {
        let asked = self.willing.iter().filter(|&port| cluster.preferred.contains(port)).count() as u64;
        let is_leader = self.size > 0;
        if !is_leader && asked == 0 {
            return Vec::new();
        }
        vec![
            ("clusters".into(), Counter::Sum(is_leader.into())),
            (PREFERRED_LINKS.into(), Counter::Sum(asked)),
        ]
    }

    fn variables(&self, show: &mut Variables) {
        show.optional("leader", self.leader.as_ref());
        self.leader.iter().for_each(|leader| show.region(format_args!("cluster of {leader}")));
    }
}

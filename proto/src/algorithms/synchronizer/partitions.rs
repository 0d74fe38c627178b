//! The two extreme partitions.
//!
//! - **α** makes each node a cluster, and prefers every link. A pulse takes three units of time, but
//!   2m messages.
//! - **β** makes one cluster, whose tree an echo builds. A pulse takes 2(n - 1) messages, but twice
//!   the height of that tree in time.

use super::message::{Msg, PULSES, SetUp};
use super::{Cluster, Partition};
use crate::Relation::{AtMost, Exactly};
use crate::algorithms::flood::Flood;
use crate::guide::{Guide, rule};
use crate::model::claims::claims;
use crate::model::{About, Claim, Facts, Knowledge, Outbox, Port, Problem, TreeKind, Unexpected};
use crate::port_set::PortSet;

pub(super) const ABOUT: About = About {
    paper: "Awerbuch, Complexity of network synchronization, 1985",
    problem: Problem::Tree(TreeKind::Bfs),
    ..About::ONE_SHOT
};

pub(super) const OTHER_SYNCHRONIZER: Unexpected = Unexpected("it belongs to another synchronizer");

/// The synchronous BFS by itself sends one message each way on every link.
pub(super) fn client_claim(run: &Facts) -> Option<Claim> {
    let measured = run.sent(&["LAYER", "DONE"]);
    Some(Claim { what: "LAYER and DONE", relation: Exactly, formula: "2m", expected: 2 * run.m, measured })
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Alpha {
    has_started: bool,
}

impl Partition for Alpha {
    const ABOUT: About = About {
        name: "alpha-bfs",
        messages: "O(md)",
        time: "O(d)",
        claims: |run| {
            let pulses = run.last_pulse;
            let late = run.degrees_by_layer;
            claims([
                run.messages(Exactly, "4m + 2mP + Σ degree·layer", 4 * run.m + 2 * run.m * pulses + late),
                client_claim(run),
                run.time(AtMost, "3P", 3 * pulses),
            ])
        },
        ..ABOUT
    };

    const GUIDE: &'static Guide = &Guide {
        idea: "A synchronous BFS runs in pulses. Each node tells all its neighbors when its messages of a pulse \
               have arrived, and begins the next when they have all said the same.",
        messages: &[("NEIGHBOR-SAFE", "all that I sent in this pulse has arrived")],
        base: Some(&PULSES),
        ..Guide::NONE
    };

    const WAKES_ON_ANY_MESSAGE: bool = true;

    fn new(local: &Knowledge, cluster: &mut Cluster) -> Self {
        cluster.preferred = PortSet::all(local.degree());
        Alpha { has_started: false }
    }

    fn on_start(&mut self, _: &mut Cluster, _: &mut Outbox<Msg>) {
        self.has_started = true;
    }

    fn on_message(
        &mut self,
        _: Port,
        _: SetUp,
        _: &mut Cluster,
        _: &mut Outbox<Msg>,
    ) -> Result<(), Unexpected> {
        Err(OTHER_SYNCHRONIZER)
    }

    fn is_complete(&self) -> bool {
        self.has_started
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Beta {
    degree: Port,
    flood: Flood,
}

impl Partition for Beta {
    const ABOUT: About = About {
        name: "beta-bfs",
        messages: "O(m + nd)",
        time: "O(nd)",
        claims: |run| {
            let Facts { last_pulse: pulses, n, depth: d, .. } = *run;
            let time = run.unit_time(AtMost, "2d + 1 + P(2d + 2)", 2 * d + 1 + pulses * (2 * d + 2));
            claims([
                run.messages(Exactly, "6m + 2(n - 1)P", 6 * run.m + 2 * (n - 1) * pulses),
                client_claim(run),
                time.or(run.time(AtMost, "d + n + 2nP", d + n + 2 * n * pulses)),
            ])
        },
        ..ABOUT
    };

    const GUIDE: &'static Guide = &Guide {
        idea: "A synchronous BFS runs in pulses. The root collects, over one spanning tree, the news that all \
               messages of a pulse have arrived, and then calls the next.",
        rules: &[rule("span", "Before the first pulse, an echo builds the tree that the pulses travel on.")],
        messages: &[
            ("EXPLORE", "the flood that builds the tree"),
            ("ECHO", "I am your child in it"),
            ("PULSE", "begin the next pulse"),
            ("SAFE", "all that my subtree sent in this pulse has arrived"),
        ],
        base: Some(&PULSES),
        ..Guide::NONE
    };

    const IS_ONE_CLUSTER: bool = true;

    fn new(local: &Knowledge, _: &mut Cluster) -> Self {
        Beta { degree: local.degree(), flood: Flood::default() }
    }

    fn on_start(&mut self, _: &mut Cluster, out: &mut Outbox<Msg>) {
        out.rule("span");
        self.flood.join(self.degree, None, Msg::SetUp(SetUp::Flood), out);
    }

    fn on_message(
        &mut self,
        from: Port,
        message: SetUp,
        cluster: &mut Cluster,
        out: &mut Outbox<Msg>,
    ) -> Result<(), Unexpected> {
        out.rule("span");
        match message {
            SetUp::Flood if !self.flood.reached => {
                cluster.up = Some(from);
                self.flood.join(self.degree, Some(from), Msg::SetUp(SetUp::Flood), out);
            }
            SetUp::Flood => self.flood.answered(from)?,
            SetUp::Echo => {
                self.flood.answered(from)?;
                cluster.down.insert(from);
            }
            _ => return Err(OTHER_SYNCHRONIZER),
        }
        self.flood.echo(Msg::SetUp(SetUp::Echo), out);
        Ok(())
    }

    fn is_complete(&self) -> bool {
        self.flood.has_ended()
    }
}

//! Exploration: the frontier of an innermost cluster offers the next layer to its neighbors.
//! [`Meeting`] has section 5's rules for what the offer meets.
//!
//! - A NO is safe even from a forest that is later discarded, because the merged cluster regrows from
//!   the same start nodes. A YES writes only the innermost record, so nothing ever needs undoing.
//! - **Departure.** The paper first stops two forests where one has seized a node improperly, and
//!   later wherever they meet. We keep to the first rule, so forests that grow at one speed never
//!   collide. `as_printed` chooses the second.

use super::message::{Answer, Echo, Msg, Way};
use super::state::{Level, Node, Record, Territory};
use super::wave::Visit;
use super::{Handled, Next, Out};
use crate::model::{Port, Unexpected, expect};
use crate::port_set::PortSet;
use crate::{Id, limits};

/// What an offer finds at the node that receives it.
enum Meeting {
    /// A forest that has given it a layer as good.
    AsGood,
    /// Another active cluster of this level. The link is an inter-forest edge, and both forests stop.
    Active { level: usize },
    /// An inactive forest, which has seized it improperly. The active forest penetrates.
    Inactive,
    /// No forest, and no other cluster's coordination tree.
    Nothing,
}

impl Node {
    pub(super) fn explore(&mut self, level: usize, base: u32, out: &mut Out) -> Handled {
        expect(level > 0 && level + 1 == self.levels.len(), "only the innermost level explores")?;
        out.rule("explore");
        let parent = self.levels.iter().rev().find_map(|level| level.record.as_ref()?.parent);
        let neighbors = PortSet::all_but(self.degree(), parent);
        let layer = base.saturating_add(1);
        // The neighbor needs this node's cluster at every level. One id to a message keeps each
        // to O(log V) bits.
        for k in 1..=level {
            let cluster = self.territory(k)?.cluster.clone();
            let message =
                if k < level { Msg::Id { level: k, cluster } } else { Msg::Explore { layer, cluster } };
            neighbors.iter().for_each(|port| out.send(port, message.clone()));
        }
        self.level(level)?.visit = Some(Visit::new(neighbors, false));
        self.echo_when_answered(Way::Forest, level, out)
    }

    pub(super) fn on_id(&mut self, from: Port, level: usize, cluster: Id) -> Handled {
        let heard = self.heard.entry(from).or_default();
        expect(level == heard.len() + 1 && level < limits::STRIP_LEVELS, "that level is not next")?;
        heard.push(cluster);
        Ok(Next::Wait)
    }

    pub(super) fn on_explore(&mut self, from: Port, layer: u32, cluster: Id, out: &mut Out) -> Handled {
        let mut clusters = self.heard.remove(&from).unwrap_or_default();
        clusters.push(cluster);
        if self.heard.is_empty() {
            // An emptied map keeps a block, and most nodes are idle most of the time.
            self.heard.clear();
        }
        let answer = match self.meeting(layer, &clusters) {
            Meeting::AsGood => {
                out.rule("refuse");
                Answer::No
            }
            Meeting::Active { level } => {
                out.rule("collide");
                self.territory(level)?.inter_forest.insert(from);
                self.counters.collisions += 1;
                Answer::Hit { level }
            }
            Meeting::Inactive => {
                // The node leaves the inactive forest when this one commits.
                out.rule("penetrate");
                self.join(from, layer, clusters)?
            }
            Meeting::Nothing => {
                out.rule("join");
                self.join(from, layer, clusters)?
            }
        };
        out.send(from, Msg::Answer(answer));
        Ok(Next::Wait)
    }

    /// For an offer from a node that these clusters hold, at levels 1 to r.
    fn meeting(&self, offer: u32, clusters: &[Id]) -> Meeting {
        // A collision belongs to the outermost level at which the two nodes' clusters differ.
        // An inactive cluster holds no node: its forest lives on only in the records above it.
        let is_foreign =
            |&k: &usize| self.levels[k].territory.as_ref().map(|own| &own.cluster) != clusters.get(k - 1);
        let foreign = (1..self.levels.len()).find(is_foreign);
        // As printed, the layer that another active forest has given does not matter.
        let heeded = foreign.filter(|_| self.as_printed).unwrap_or(self.levels.len());
        let layer = self.levels[..heeded].iter().flat_map(|level| &level.record).map(|own| own.layer).min();
        match (layer, foreign) {
            (Some(layer), _) if layer <= offer => Meeting::AsGood,
            (_, Some(level)) => Meeting::Active { level },
            (Some(_), None) => Meeting::Inactive,
            (None, None) => Meeting::Nothing,
        }
    }

    /// Takes the layer, and enters those of the sender's clusters that do not hold this node yet.
    fn join(&mut self, from: Port, layer: u32, clusters: Vec<Id>) -> Result<Answer, Unexpected> {
        let joined = self.levels.len();
        let innermost = clusters.len();
        self.levels.extend(clusters.into_iter().skip(joined - 1).map(|cluster| {
            let territory = Territory { cluster, parent: Some(from), ..Territory::default() };
            Level { territory: Some(Box::new(territory)), ..Level::default() }
        }));
        self.level(innermost)?.record = Some(Record::leaf(layer, Some(from)));
        Ok(Answer::Yes { joined })
    }

    pub(super) fn on_answer(&mut self, from: Port, answer: Answer, out: &mut Out) -> Handled {
        let innermost = self.levels.len() - 1;
        // A new child is a node of the new frontier.
        let frontier = u32::from(matches!(answer, Answer::Yes { .. }));
        self.add_answer(Way::Forest, innermost, Some(from), Echo { frontier, hit: None })?;
        match answer {
            Answer::No => {}
            Answer::Hit { level } => {
                expect(level > 0, "level 0 has one cluster")?;
                self.territory(level)?.inter_forest.insert(from);
            }
            Answer::Yes { joined } => {
                for level in joined..=innermost {
                    self.territory(level)?.children.insert(from);
                }
                let record = self.record(innermost)?;
                record.children.insert(from);
                record.live.insert(from);
            }
        }
        self.echo_when_answered(Way::Forest, innermost, out)
    }
}

//! The second stage of an iteration: GHS merges the active clusters.
//!
//! The super-graph's nodes are territories, and its edges are the inter-forest edges. So GHS runs on
//! the network's own nodes, with each territory as a ready-made fragment of GHS level 0. A cluster
//! that GHS finds alone is inactive, and commits.
//!
//! Otherwise GHS halts at some node. ELECT climbs from there to that territory's leader, which sends
//! RENAME over GHS's tree. RENAME discards the forests. Its echo releases every branch that has no
//! start node, and what remains is the merged cluster's coordination tree.

use super::message::Msg;
use super::state::{Level, Node, Record, Territory};
use super::{Handled, Next, Out};
use crate::Id;
use crate::algorithms::ghs::{self, Ghs, Halt};
use crate::model::{Port, Unexpected, expect};
use crate::port_set::PortSet;

impl Node {
    /// This node's part in GHS, made when first needed. Growth is over, so its edges are settled.
    fn ghs(&mut self, level: usize) -> Result<&mut Ghs, Unexpected> {
        let territory =
            self.levels.get_mut(level).filter(|_| level > 0).and_then(|held| held.territory.as_mut());
        let Territory { ghs, parent, children, inter_forest, .. } =
            &mut **territory.ok_or(Unexpected("this node is in no cluster that merges at that level"))?;
        Ok(ghs.get_or_insert_with(|| {
            self.counters.ghs_nodes += 1;
            let edges = inter_forest.iter().map(|port| (port, &self.neighbors[port as usize], 1.0));
            Box::new(Ghs::new(&self.id, children.iter().chain(*parent).collect(), edges))
        }))
    }

    pub(super) fn begin_merge(&mut self, level: usize, out: &mut Out) -> Handled {
        out.rule("connect");
        let halt =
            self.ghs(level)?.wake_up(&mut |port, message| out.send(port, Msg::Ghs { level, message }))?;
        self.after_ghs(level, halt, out)
    }

    pub(super) fn on_ghs(&mut self, from: Port, level: usize, message: ghs::Msg, out: &mut Out) -> Handled {
        let mut post = |port, message| out.send(port, Msg::Ghs { level, message });
        let halt = self.ghs(level)?.on_message(from, message, &mut post)?;
        self.after_ghs(level, halt, out)
    }

    fn after_ghs(&mut self, level: usize, halt: Option<Halt>, out: &mut Out) -> Handled {
        match halt {
            None => Ok(Next::Wait),
            Some(Halt::Alone) => self.commit(level, out),
            Some(Halt::Merged) => self.elect(level, out),
        }
    }

    pub(super) fn on_elect(&mut self, from: Port, level: usize, out: &mut Out) -> Handled {
        // A child may send it once. RENAME is about to replace the children anyway.
        expect(self.territory(level)?.children.remove(from), "this link leads to no child")?;
        self.elect(level, out)
    }

    /// The new leader must be a start node, since the waves of the level above reach no other.
    fn elect(&mut self, level: usize, out: &mut Out) -> Handled {
        let Some(parent) = self.territory(level)?.parent else {
            return self.rename(level, None, self.id.clone(), out);
        };
        out.send(parent, Msg::Elect { level });
        Ok(Next::Wait)
    }

    pub(super) fn on_rename(&mut self, from: Port, level: usize, cluster: Id, out: &mut Out) -> Handled {
        let territory = self.territory(level)?;
        let was_leader = territory.parent.is_none();
        expect(territory.ghs.as_ref().is_some_and(|ghs| ghs.is_branch(from)), "this link is no branch")?;
        let next = self.rename(level, Some(from), cluster, out)?;
        if !was_leader {
            return Ok(next);
        }
        // The new leader answers for the cluster from now on.
        out.rule("merge");
        self.counters.merges += 1;
        Ok(Next::done(level))
    }

    fn rename(&mut self, level: usize, parent: Option<Port>, cluster: Id, out: &mut Out) -> Handled {
        out.rule("rename");
        let old = self.territory(level)?;
        let is_start = old.is_start;
        let ghs = old.ghs.take().ok_or(Unexpected("no merge is under way"))?;
        let below: PortSet = ghs.branches_but(parent).collect();
        below.iter().for_each(|port| out.send(port, Msg::Rename { level, cluster: cluster.clone() }));
        let territory =
            Territory { cluster, is_start, parent, renaming: Some(below), ..Territory::default() };
        // Regrowth starts from scratch: resuming would keep the nodes that were improperly seized.
        // The abandoned runs of inner levels lie inside this territory, and go too.
        let record = if is_start { Some(Record::leaf(self.record(level)?.layer, None)) } else { None };
        self.leave(level);
        self.levels.push(Level { record, visit: None, territory: Some(Box::new(territory)) });
        self.echo_when_renamed(level, out)
    }

    pub(super) fn on_renamed(&mut self, from: Port, level: usize, keep: bool, out: &mut Out) -> Handled {
        let territory = self.territory(level)?;
        expect(territory.renaming.as_mut().is_some_and(|awaited| awaited.remove(from)), "no answer is due")?;
        if keep {
            territory.children.insert(from);
            territory.coordination.insert(from);
        }
        self.echo_when_renamed(level, out)
    }

    fn echo_when_renamed(&mut self, level: usize, out: &mut Out) -> Handled {
        let territory = self.territory(level)?;
        if territory.renaming.take_if(|awaited| awaited.is_empty()).is_none() {
            return Ok(Next::Wait);
        }
        let Some(parent) = territory.parent else { return Ok(Next::done(level)) };
        let keep = territory.is_start || !territory.coordination.is_empty();
        if !keep {
            self.leave(level);
        }
        out.send(parent, Msg::Renamed { level, keep });
        Ok(Next::Wait)
    }
}

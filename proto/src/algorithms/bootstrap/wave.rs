//! Waves and their echoes: all the synchronization that there is. A wave carries an order, and
//! neither reads it nor leaves its level.
//!
//! It runs from the leader down the coordination tree. At each start node it also turns into the
//! BFS forest, and runs on to the frontier. The echo retraces it. A forest may cross its own
//! cluster's tree, so a node keeps one [`Visit`] for each [`Way`].

use super::message::{Echo, Msg, Wave, Way};
use super::state::Node;
use super::{Handled, Next, Out};
use crate::model::{Port, Unexpected, expect};
use crate::port_set::PortSet;

/// A wave that has passed this node, and whose echo has not.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Visit {
    /// The links that owe an answer.
    awaited: PortSet,
    /// Whether this node owes one itself: on the tree as a start node, on the forest as the frontier.
    own_part: bool,
    /// The sum of the answers so far.
    echo: Echo,
}

impl Visit {
    pub(super) fn new(awaited: PortSet, own_part: bool) -> Visit {
        Visit { awaited, own_part, echo: Echo::default() }
    }
}

// The way out.
impl Node {
    pub(super) fn on_wave(&mut self, from: Port, way: Way, wave: Wave, out: &mut Out) -> Handled {
        expect(self.parent(way, wave.level)? == Some(from), "no wave is due on this link")?;
        match way {
            Way::Tree => self.wave_on_tree(wave, out),
            Way::Forest => self.wave_on_forest(wave, out),
        }
    }

    pub(super) fn wave_on_tree(&mut self, wave: Wave, out: &mut Out) -> Handled {
        let territory = self.territory(wave.level)?;
        let children = territory.coordination.clone();
        let is_start = territory.is_start;
        self.pass_on(Way::Tree, wave, Visit::new(children, is_start), out)?;
        if is_start {
            self.wave_on_forest(wave, out)
        } else {
            self.echo_when_answered(Way::Tree, wave.level, out)
        }
    }

    fn wave_on_forest(&mut self, wave: Wave, out: &mut Out) -> Handled {
        let record = self.record(wave.level)?;
        let is_frontier = record.layer == wave.base;
        let children = if is_frontier { PortSet::default() } else { record.live.clone() };
        self.pass_on(Way::Forest, wave, Visit::new(children, is_frontier), out)?;
        if is_frontier { Ok(Next::Obey(wave)) } else { self.echo_when_answered(Way::Forest, wave.level, out) }
    }

    fn pass_on(&mut self, way: Way, wave: Wave, visit: Visit, out: &mut Out) -> Result<(), Unexpected> {
        expect(self.visit(way, wave.level)?.is_none(), "the last wave has not echoed")?;
        for port in visit.awaited.iter() {
            self.counters.count_synchronization(wave.level);
            out.send(port, Msg::Wave(way, wave));
        }
        *self.visit(way, wave.level)? = Some(visit);
        Ok(())
    }
}

// The way back.
impl Node {
    /// This node of the frontier has carried out the order.
    pub(super) fn echo_from_frontier(&mut self, level: usize, hit: Option<usize>, out: &mut Out) -> Handled {
        self.add_answer(Way::Forest, level, None, Echo { frontier: 1, hit })?;
        self.echo_when_answered(Way::Forest, level, out)
    }

    pub(super) fn on_echo(
        &mut self,
        from: Port,
        way: Way,
        level: usize,
        echo: Echo,
        out: &mut Out,
    ) -> Handled {
        self.add_answer(way, level, Some(from), echo)?;
        if way == Way::Forest && echo.frontier == 0 {
            // The branch has stopped growing. It stays a child, but later waves skip it.
            self.record(level)?.live.remove(from);
        }
        self.echo_when_answered(way, level, out)
    }

    /// Takes in the answer from a link or, for `None`, this node's own.
    pub(super) fn add_answer(
        &mut self,
        way: Way,
        level: usize,
        from: Option<Port>,
        echo: Echo,
    ) -> Result<(), Unexpected> {
        let visit = self.visit(way, level)?.as_mut().ok_or(Unexpected("no wave is out"))?;
        let was_due = match from {
            Some(port) => visit.awaited.remove(port),
            None => std::mem::take(&mut visit.own_part),
        };
        expect(was_due, "no answer is due")?;
        visit.echo.add(echo);
        Ok(())
    }

    pub(super) fn echo_when_answered(&mut self, way: Way, level: usize, out: &mut Out) -> Handled {
        let answered = self.visit(way, level)?.take_if(|visit| visit.awaited.is_empty() && !visit.own_part);
        let Some(Visit { mut echo, .. }) = answered else { return Ok(Next::Wait) };
        // So both forests of a collision stop: the one that explored, and the one that was hit.
        echo.add(Echo { frontier: 0, hit: self.outermost_collision(level) });
        match (self.parent(way, level)?, way) {
            (Some(parent), _) => {
                self.counters.count_synchronization(level);
                out.send(parent, Msg::Echo { way, level, echo });
                Ok(Next::Wait)
            }
            (None, Way::Forest) => {
                self.add_answer(Way::Tree, level, None, echo)?;
                self.echo_when_answered(Way::Tree, level, out)
            }
            (None, Way::Tree) => Ok(Next::Lead { level, echo }),
        }
    }

    /// The first level, up to this one, at which this node has an inter-forest edge.
    fn outermost_collision(&self, level: usize) -> Option<usize> {
        let mut territories = self.levels[..=level].iter().map(|level| level.territory.as_ref());
        territories.position(|territory| territory.is_some_and(|held| !held.inter_forest.is_empty()))
    }
}

impl Node {
    fn visit(&mut self, way: Way, level: usize) -> Result<&mut Option<Visit>, Unexpected> {
        Ok(match way {
            Way::Tree => &mut self.territory(level)?.visit,
            Way::Forest => &mut self.level(level)?.visit,
        })
    }

    fn parent(&mut self, way: Way, level: usize) -> Result<Option<Port>, Unexpected> {
        Ok(match way {
            Way::Tree => self.territory(level)?.parent,
            Way::Forest => self.record(level)?.parent,
        })
    }
}

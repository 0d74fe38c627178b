//! A run: a leader grows its cluster's forest from the start nodes to a given layer.
//!
//! Above the innermost level this is the *main algorithm* of section 6, which takes one substrip
//! after another and gives each to the bootstrap algorithm (`strip`). At the innermost level it is
//! the *coordinated multiple-source algorithm* of section 4, with one wave for each layer (`explore`).

use std::fmt;

use super::message::{Echo, Order, Wave};
use super::state::Node;
use super::strip::Strip;
use super::{Handled, Next, Out};
use crate::model::Unexpected;

/// What a leader remembers while its wave is out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Run {
    wave: Wave,
    /// The last layer of the whole run.
    limit: u32,
    /// The substrip at hand. The innermost level has none.
    strip: Option<Strip>,
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.wave.order, self.strip) {
            (Order::Regrow { .. }, Some(strip)) => {
                write!(f, "{}, iteration {}", self.wave, strip.iteration())
            }
            _ => self.wave.fmt(f),
        }
    }
}

impl Node {
    pub(super) fn begin_run(&mut self, level: usize, limit: u32, out: &mut Out) -> Handled {
        let base = self.record(level)?.layer;
        self.grow_from(level, base, limit, out)
    }

    /// The forest is finished as far as `base`. Takes on the next substrip or layer, if there is one.
    fn grow_from(&mut self, level: usize, base: u32, limit: u32, out: &mut Out) -> Handled {
        if base >= limit {
            return Ok(Next::done(level));
        }
        let strip =
            self.depths.inside(level).map(|depth| Strip::up_to(base.saturating_add(depth).min(limit)));
        let order = strip.map_or(Order::Explore, |strip| strip.first_order(self.depths.v));
        self.send_wave(Run { wave: Wave { level, base, order }, limit, strip }, out)
    }

    /// The whole echo is back.
    pub(super) fn after_wave(&mut self, level: usize, echo: Echo, out: &mut Out) -> Handled {
        let mut run = self.territory(level)?.run.take().ok_or(Unexpected("this node leads no run"))?;
        let Wave { base, order, .. } = run.wave;
        let next_order =
            run.strip.as_mut().and_then(|strip| strip.next_order(order, echo, &mut self.counters));
        if echo.hit.is_some_and(|hit| hit <= level) {
            // This forest, or one around it, has an inter-forest edge, and ends its first stage early.
            return Ok(Next::Done { level, hit: echo.hit });
        }
        if echo.frontier == 0 {
            return Ok(Next::done(level));
        }
        match (next_order, run.strip) {
            (Some(order), _) => self.send_wave(Run { wave: Wave { level, base, order }, ..run }, out),
            (None, Some(finished)) => self.grow_from(level, finished.top, run.limit, out),
            (None, None) => self.grow_from(level, base + 1, run.limit, out),
        }
    }

    fn send_wave(&mut self, run: Run, out: &mut Out) -> Handled {
        match run.wave.order {
            _ if run.wave.level > 0 => {}
            Order::Begin { top, .. } => out.strip(run.wave.base, top),
            Order::Merge => out.phase("merging"),
            Order::Regrow { .. } => out.phase("growing again"),
            Order::Commit => out.phase("committing"),
            Order::Explore => {}
        }
        self.territory(run.wave.level)?.run = Some(run);
        self.wave_on_tree(run.wave, out)
    }
}

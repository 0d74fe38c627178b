//! The schedulers that choose an order of deliveries, and not their delays.

use std::collections::BinaryHeap;

use fastrand::Rng;

use super::waiting::{Arc, IN_FLIGHT, Waiting, pick};

/// Arcs that carry messages, the last to have filled on top.
pub(super) struct Stack {
    arcs: Vec<Arc>,
    is_stacked: Vec<bool>,
    /// Those from here up have filled since the last choice.
    fresh: usize,
}

impl Stack {
    pub(super) fn new(arcs: usize) -> Stack {
        Stack { arcs: Vec::new(), is_stacked: vec![false; arcs], fresh: 0 }
    }

    #[inline]
    pub(super) fn push(&mut self, arc: Arc) {
        if !std::mem::replace(&mut self.is_stacked[arc as usize], true) {
            self.arcs.push(arc);
        }
    }

    /// First sorts by priority the arcs that have filled since the last choice.
    #[inline]
    pub(super) fn top(&mut self, priorities: &[u32]) -> Option<Arc> {
        if !priorities.is_empty() {
            self.arcs[self.fresh..].sort_by_key(|&arc| priorities[arc as usize]);
        }
        self.fresh = self.arcs.len();
        self.arcs.last().copied()
    }

    #[inline]
    pub(super) fn pop(&mut self) {
        if let Some(arc) = self.arcs.pop() {
            self.is_stacked[arc as usize] = false;
        }
        self.fresh = self.arcs.len();
    }

    pub(super) fn take_all(&mut self) -> Vec<Arc> {
        for &arc in &self.arcs {
            self.is_stacked[arc as usize] = false;
        }
        self.fresh = 0;
        std::mem::take(&mut self.arcs)
    }
}

pub(super) struct Pct {
    best: BinaryHeap<(i64, Arc)>,
    is_listed: Vec<bool>,
    steps: usize,
    /// The two steps at which an arc drops to last, and the arcs that have.
    drops: [usize; 2],
    dropped: Vec<Arc>,
}

impl Pct {
    pub(super) fn new(arcs: usize, rng: &mut Rng) -> Pct {
        // The length of the run is not known. Most algorithms use each arc once or twice.
        let drops = [(); 2].map(|()| 1 + pick(rng, 2 * arcs + 1));
        Pct { best: BinaryHeap::new(), is_listed: vec![false; arcs], steps: 0, drops, dropped: Vec::new() }
    }

    pub(super) fn push(&mut self, arc: Arc, priorities: &[u32]) {
        if !std::mem::replace(&mut self.is_listed[arc as usize], true) {
            let dropped = self.dropped.iter().rposition(|&low| low == arc);
            self.best.push((dropped.map_or(priorities[arc as usize].into(), |nth| -1 - nth as i64), arc));
        }
    }

    pub(super) fn choose(&mut self, waiting: &dyn Waiting) -> Arc {
        self.steps += 1;
        let mut drops = self.drops.contains(&self.steps);
        loop {
            let (_, arc) = *self.best.peek().expect(IN_FLIGHT);
            if waiting.count(arc) > 0 && !drops {
                return arc;
            }
            self.best.pop();
            if waiting.count(arc) == 0 {
                self.is_listed[arc as usize] = false;
            } else {
                self.dropped.push(arc);
                self.best.push((-(self.dropped.len() as i64), arc));
                drops = false;
            }
        }
    }
}

/// An arc that was found quiet stays so until it gets a new message or its receiver takes a step.
pub(super) struct LoudFirst {
    pub(super) untried: Stack,
    /// By receiver: its quiet arcs.
    quiet: Vec<Vec<Arc>>,
    /// The receivers that may have some, in order and as flags.
    receivers: Vec<usize>,
    is_listed: Vec<bool>,
}

impl LoudFirst {
    pub(super) fn new(nodes: usize, arcs: usize) -> LoudFirst {
        let quiet = vec![Vec::new(); nodes];
        let is_listed = vec![false; nodes];
        LoudFirst { untried: Stack::new(arcs), quiet, receivers: Vec::new(), is_listed }
    }

    /// An arc, and the place of its first loud message.
    pub(super) fn choose(
        &mut self,
        waiting: &dyn Waiting,
        priorities: &[u32],
        rng: &mut Rng,
    ) -> (Arc, Option<usize>) {
        let choice =
            self.find_loud(waiting, priorities).unwrap_or_else(|| (self.any_quiet(waiting, rng), None));
        if waiting.count(choice.0) == 1 && choice.1.is_some() {
            self.untried.pop();
        }
        for arc in self.quiet[waiting.receiver(choice.0)].drain(..) {
            self.untried.push(arc);
        }
        // This sorts them now, so that the arcs that this delivery fills go above them.
        self.untried.top(priorities);
        choice
    }

    fn find_loud(&mut self, waiting: &dyn Waiting, priorities: &[u32]) -> Option<(Arc, Option<usize>)> {
        loop {
            let arc = self.untried.top(priorities)?;
            if let Some(place) = waiting.first_loud(arc) {
                return Some((arc, Some(place)));
            }
            self.untried.pop();
            if waiting.count(arc) > 0 {
                let receiver = waiting.receiver(arc);
                self.quiet[receiver].push(arc);
                if !std::mem::replace(&mut self.is_listed[receiver], true) {
                    self.receivers.push(receiver);
                }
            }
        }
    }

    fn any_quiet(&mut self, waiting: &dyn Waiting, rng: &mut Rng) -> Arc {
        loop {
            let receiver = *self.receivers.last().expect(IN_FLIGHT);
            let arcs = &mut self.quiet[receiver];
            arcs.retain(|&arc| waiting.count(arc) > 0);
            if !arcs.is_empty() {
                return arcs[pick(rng, arcs.len())];
            }
            self.is_listed[receiver] = false;
            self.receivers.pop();
        }
    }
}

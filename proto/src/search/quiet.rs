//! A node's moves, with or without the reduction that postpones quiet deliveries.
//!
//! A delivery is *quiet* if its receiver sends nothing, does not fail, and looks the same afterwards.
//! Any other is *loud*. A reduced move is some quiet deliveries to one node and then a loud one.
//! A move is dropped if another sends the same, and quiet deliveries lead from where that one ends
//! to where this one does.
//!
//! # Why it is sound
//!
//! Say that a world W *covers* a world V if quiet deliveries lead from W to V. They then look the same,
//! and the same messages have been sent. A move is a real sequence of deliveries, so the reduced search
//! meets only real worlds. Conversely, every real world V is covered by one that it meets, at the same
//! cost in messages. That holds at the start. Let W cover V, and let one delivery to a node x turn V into V'.
//!
//! - If the delivery is quiet, W covers V' too.
//! - If it is loud, then x's quiet deliveries on the way from W to V, followed by this one, are a move
//!   in W. Either that move is kept, or one that covers its result is: a quiet delivery shortens the
//!   inbox, so moves cannot drop each other in a circle. The other nodes' quiet deliveries are still
//!   possible afterwards, and still quiet, since their states have not changed and a new message never
//!   goes ahead of an older one or bars its way. So the move's result covers V'.
//!
//! Hence each real output, failing step, end and count of messages is met. Every run has only finitely
//! many quiet deliveries in a row, so an endless run makes endlessly many moves: if the reduced worlds
//! are finitely many and have no cycle, every run ends. Time is not kept, and neither is fairness.
//! A search for time, and one that meets a cycle, do without the reduction.

use std::rc::Rc;

use super::automaton::{OnPort, Transition};
use super::locals::{ENTRY_BYTES, Failing, Locals, Receipt};
use super::{Map, Set};

/// Local states visited between two questions about the budget.
const BUDGET_PERIOD: usize = 1 << 10;

pub(super) struct Move {
    pub(super) deliveries: Vec<OnPort>,
    /// The local state that it leads to.
    pub(super) next: u32,
    /// Its last step. The others send nothing.
    pub(super) step: Rc<Transition>,
}

pub(super) struct Moves {
    pub(super) all: Vec<Move>,
    /// Quiet deliveries that empty the inbox, if there are such.
    pub(super) drain: Option<Vec<OnPort>>,
}

/// Why a node's moves were not worked out.
pub(super) enum Obstacle {
    Failing(Failing),
    Budget,
}

/// Whether there is room for so many more states, when the tables of local states take so many bytes.
pub(super) type HasBudget<'a> = &'a mut dyn FnMut(usize, usize) -> bool;

/// Sequences of deliveries that share their beginnings. Each is known by the place of its last delivery.
#[derive(Default)]
struct Trails(Vec<(Trail, OnPort)>);

/// `None` is the empty sequence.
type Trail = Option<usize>;

impl Trails {
    fn extended(&mut self, trail: Trail, delivery: OnPort) -> Trail {
        self.0.push((trail, delivery));
        Some(self.0.len() - 1)
    }

    fn deliveries(&self, mut trail: Trail) -> Vec<OnPort> {
        let mut deliveries = Vec::new();
        while let Some(place) = trail {
            let (before, delivery) = self.0[place];
            deliveries.push(delivery);
            trail = before;
        }
        deliveries.reverse();
        deliveries
    }
}

/// A reduced move that may yet be dropped.
struct Candidate {
    trail: Trail,
    last: Receipt,
}

/// Each local state's moves, worked out once.
pub(super) struct MoveTable {
    pub(super) is_reduced: bool,
    moves: Map<u32, Rc<Moves>>,
    receipts: Map<u32, Rc<[Receipt]>>,
}

impl MoveTable {
    pub(super) fn new(is_reduced: bool) -> MoveTable {
        MoveTable { is_reduced, moves: Map::default(), receipts: Map::default() }
    }

    /// The moves of a local state that has been asked about before.
    pub(super) fn known(&self, local: u32) -> Option<Rc<Moves>> {
        self.moves.get(&local).cloned()
    }

    pub(super) fn work_out(
        &mut self,
        locals: &mut Locals,
        local: u32,
        has_budget: HasBudget,
    ) -> Result<Rc<Moves>, Obstacle> {
        let moves = if self.is_reduced {
            Reduction { table: self, locals, has_budget, trails: Trails::default() }.moves(local)?
        } else {
            single_moves(locals, local).map_err(Obstacle::Failing)?
        };
        locals.bytes += 2 * ENTRY_BYTES;
        for one in &moves.all {
            locals.bytes += 2 * ENTRY_BYTES + size_of_val(&one.deliveries[..]);
        }
        let moves = Rc::new(moves);
        self.moves.insert(local, moves.clone());
        Ok(moves)
    }
}

fn single_moves(locals: &mut Locals, local: u32) -> Result<Moves, Failing> {
    let mut all = Vec::new();
    for Receipt { message, next, step } in locals.receipts(local)? {
        all.push(Move { deliveries: vec![message], next, step });
    }
    Ok(Moves { all, drain: locals.has_empty_inbox(local).then(Vec::new) })
}

/// The work on one local state.
struct Reduction<'a, 'b> {
    table: &'a mut MoveTable,
    locals: &'a mut Locals,
    has_budget: HasBudget<'b>,
    trails: Trails,
}

impl Reduction<'_, '_> {
    fn moves(mut self, local: u32) -> Result<Moves, Obstacle> {
        let mut reached = Set::from_iter([local]);
        let mut trails = vec![None];
        let mut candidates = Vec::new();
        let mut drain = None;
        let mut at = 0;
        while let Some(&from) = reached.get_index(at) {
            let trail = trails[at];
            at += 1;
            self.check_budget(at)?;
            if drain.is_none() && self.locals.has_empty_inbox(from) {
                drain = Some(self.trails.deliveries(trail));
            }
            for receipt in self.receipts(from, trail)?.iter() {
                if !self.is_quiet(from, receipt) {
                    let trail = self.trails.extended(trail, receipt.message);
                    candidates.push(Candidate { trail, last: receipt.clone() });
                } else if reached.insert(receipt.next) {
                    trails.push(self.trails.extended(trail, receipt.message));
                }
            }
        }
        Ok(Moves { all: self.uncovered(candidates)?, drain })
    }

    /// The moves whose results no other move covers. Of equal ones, the first is kept.
    fn uncovered(&mut self, candidates: Vec<Candidate>) -> Result<Vec<Move>, Obstacle> {
        let mut distinct_sends = Set::default();
        let mut results = Vec::new();
        for Candidate { trail, last } in &candidates {
            let (sends, _) = distinct_sends.insert_full(&last.step.sends);
            results.push((last.next, sends, *trail));
        }
        let mut covered = Set::default();
        let mut open = results.clone();
        let mut visits = 0;
        while let Some((from, sends, trail)) = open.pop() {
            visits += 1;
            self.check_budget(visits)?;
            for receipt in self.receipts(from, trail)?.iter() {
                if self.is_quiet(from, receipt) && covered.insert((receipt.next, sends)) {
                    open.push((receipt.next, sends, self.trails.extended(trail, receipt.message)));
                }
            }
        }
        let mut kept = Vec::new();
        for (candidate, (next, sends, trail)) in candidates.iter().zip(results) {
            if covered.insert((next, sends)) {
                let deliveries = self.trails.deliveries(trail);
                kept.push(Move { deliveries, next, step: candidate.last.step.clone() });
            }
        }
        Ok(kept)
    }

    /// `trail` leads to this local state, so a step that fails here fails in a real run.
    fn receipts(&mut self, local: u32, trail: Trail) -> Result<Rc<[Receipt]>, Obstacle> {
        if let Some(known) = self.table.receipts.get(&local) {
            return Ok(known.clone());
        }
        let receipts: Rc<[Receipt]> = match self.locals.receipts(local) {
            Ok(receipts) => receipts.into(),
            Err(Failing { deliveries, stuck }) => {
                let deliveries = [self.trails.deliveries(trail), deliveries].concat();
                return Err(Obstacle::Failing(Failing { deliveries, stuck }));
            }
        };
        self.locals.bytes += ENTRY_BYTES + size_of_val(&receipts[..]);
        self.table.receipts.insert(local, receipts.clone());
        Ok(receipts)
    }

    fn is_quiet(&self, from: u32, receipt: &Receipt) -> bool {
        receipt.step.sends.is_empty()
            && self.locals.observation(receipt.next) == self.locals.observation(from)
    }

    /// Quiet deliveries alone can lead to very many local states: they double with each link.
    fn check_budget(&mut self, visits: usize) -> Result<(), Obstacle> {
        if !visits.is_multiple_of(BUDGET_PERIOD) {
            return Ok(());
        }
        let bytes = self.locals.bytes + self.trails.0.len() * ENTRY_BYTES;
        if (self.has_budget)(visits, bytes) { Ok(()) } else { Err(Obstacle::Budget) }
    }
}

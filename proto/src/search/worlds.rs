//! The breadth-first search over worlds.
//!
//! The cost so far is no part of a world: `state_graph` works it out afterwards.

use std::rc::Rc;

use indexmap::IndexMap;

use super::automaton::OnPort;
use super::fairness::{Component, Queue};
use super::locals::{Failing, Locals};
use super::quiet::{MoveTable, Moves, Obstacle};
use super::script::{Arrival, Scribe};
use super::state_graph::{Components, Edge, Hop, StateGraph, Ways};
use super::{Aim, Conclusion, Map, Oracle, Set, Space};
use crate::model::{Action, End};
use crate::stuck::Stuck;

/// What a world is taken to cost in the tables, beyond its own numbers.
const WORLD_BYTES: usize = 112;

/// Worlds expanded between two questions about the budget.
const BUDGET_PERIOD: u32 = 64;

/// Cycles are looked for after so many worlds, and again each time that they have grown fourfold. So a
/// livelock is found even where the worlds have no end.
const FIRST_CYCLE_CHECK: u32 = 1 << 10;

/// By node: its local state.
type World = Box<[u32]>;

/// What ends the search.
pub(super) enum Halt {
    Concluded(Conclusion),
    /// The reduced worlds have a cycle, and cannot tell whether it is fair.
    ReducedCycle,
}

pub(super) struct Worlds<'a> {
    space: Space<'a>,
    aim: Aim,
    oracle: &'a mut dyn Oracle,
    /// By node: its state before any step.
    first_states: Vec<u32>,
    locals: Locals,
    moves: MoveTable,
    worlds: Set<World>,
    graph: StateGraph,
    /// By the nodes' observations.
    verdicts: Map<Vec<u32>, bool>,
    /// The worlds in which a run can end.
    ends: Vec<u32>,
    is_out_of_budget: bool,
}

impl<'a> Worlds<'a> {
    pub(super) fn new(space: Space<'a>, aim: Aim, oracle: &'a mut dyn Oracle) -> Self {
        Worlds {
            space,
            aim,
            oracle,
            first_states: Vec::new(),
            locals: Locals::new(space.entry.automaton().expect("the algorithm ends"), space.setup.unordered),
            moves: MoveTable::new(aim == Aim::Messages),
            worlds: Set::default(),
            graph: StateGraph::new(),
            verdicts: Map::default(),
            ends: Vec::new(),
            is_out_of_budget: false,
        }
    }

    pub(super) fn count(&self) -> usize {
        self.worlds.len()
    }

    pub(super) fn search(&mut self) -> Halt {
        if let Err(stuck) = self.start() {
            return Halt::Concluded(Conclusion::FailedStep(Vec::new(), stuck));
        }
        match self.expand_all() {
            Ok(()) => self.conclude().map_or_else(|halt| halt, Halt::Concluded),
            Err(halt) => halt,
        }
    }

    /// Makes world 0, in which the root has just started.
    fn start(&mut self) -> Result<(), Stuck> {
        let Space { entry, graph, setup, .. } = self.space;
        let mut factory = entry.factory(setup.seed);
        let mut world = Vec::new();
        for node in 0..graph.node_count() {
            let state = self.locals.automaton.boot(&mut factory, graph, setup, node)?;
            self.first_states.push(state);
            world.push(self.locals.with_empty_inbox(state));
        }
        let step = self.locals.transition(self.first_states[setup.root], None)?;
        let next = self.locals.with_empty_inbox(step.state);
        let world = self.after_step(&world, setup.root, next, &step.sends);
        self.worlds.insert(world);
        Ok(())
    }

    /// It also returns `Ok` if the budget runs out.
    fn expand_all(&mut self) -> Result<(), Halt> {
        self.examine(0)?;
        let mut next_cycle_check = FIRST_CYCLE_CHECK;
        let mut world = 0;
        while (world as usize) < self.worlds.len() && !self.is_out_of_budget {
            if world == next_cycle_check {
                self.check_cycles()?;
                next_cycle_check = next_cycle_check.saturating_mul(4);
            }
            if world % BUDGET_PERIOD == 0 {
                let bytes = self.own_bytes() + self.locals.bytes;
                self.is_out_of_budget = !self.oracle.has_budget(self.worlds.len(), bytes);
            }
            self.expand(world)?;
            world += 1;
        }
        Ok(())
    }

    fn own_bytes(&self) -> usize {
        let entries = self.worlds.len() + self.verdicts.len();
        entries * (WORLD_BYTES + 4 * self.space.graph.node_count()) + self.graph.bytes()
    }

    fn expand(&mut self, from: u32) -> Result<(), Halt> {
        let (world, begins_round) = self.before_move(from);
        let mut nth = 0;
        for (node, &local) in world.iter().enumerate() {
            let Some(moves) = self.moves_of(from, node, local)? else { return Ok(()) };
            for one in &moves.all {
                let next = self.after_step(&world, node, one.next, &one.step.sends);
                let (to, is_new) = self.worlds.insert_full(next);
                let cost = if self.aim == Aim::Time { begins_round.into() } else { one.step.sends.len() };
                self.graph.push_edge(Edge { to: to as u32, cost: cost as u32 });
                if is_new {
                    self.graph.shortest.0.push(Hop { from, nth });
                    self.examine(to as u32)?;
                }
                nth += 1;
            }
        }
        self.graph.finish_world();
        Ok(())
    }

    /// The moves of one node in a world. `None` if the budget has run out.
    fn moves_of(&mut self, world: u32, node: usize, local: u32) -> Result<Option<Rc<Moves>>, Halt> {
        if self.is_out_of_budget {
            return Ok(None);
        }
        if let Some(known) = self.moves.known(local) {
            return Ok(Some(known));
        }
        let states = self.worlds.len();
        let bytes = self.own_bytes();
        let mut has_budget =
            |more_states, more_bytes| self.oracle.has_budget(states + more_states, bytes + more_bytes);
        match self.moves.work_out(&mut self.locals, local, &mut has_budget) {
            Ok(moves) => Ok(Some(moves)),
            Err(Obstacle::Budget) => {
                self.is_out_of_budget = true;
                Ok(None)
            }
            Err(Obstacle::Failing(Failing { deliveries, stuck })) => {
                let mut arrivals = self.arrivals(&self.graph.shortest.to(world));
                arrivals.extend(deliveries.into_iter().map(|message| (node, message)));
                Err(Halt::Concluded(Conclusion::FailedStep(self.scribe().script(&arrivals), stuck)))
            }
        }
    }

    fn has_terminated(&self, world: &[u32]) -> bool {
        self.locals.has_terminated(world[self.space.setup.root])
    }

    /// Time stops when the root terminates. The search goes on, since a later step may still fail.
    fn counts_time(&self, world: &[u32]) -> bool {
        self.aim == Aim::Time && !self.has_terminated(world)
    }

    /// A world as its next move finds it, and whether that move begins a round.
    fn before_move(&mut self, world: u32) -> (World, bool) {
        let mut world = self.worlds[world as usize].clone();
        let has_old_message = |&local: &u32| self.locals.has_old_message(local);
        let begins_round = self.counts_time(&world) && !world.iter().any(has_old_message);
        if begins_round {
            self.age(&mut world);
        }
        (world, begins_round)
    }

    fn age(&mut self, world: &mut [u32]) {
        for local in world {
            *local = self.locals.aged(*local);
        }
    }

    /// The world in which a node has moved to another local state, and has sent these messages.
    fn after_step(&mut self, before: &[u32], node: usize, local: u32, sends: &[OnPort]) -> World {
        let mut world = World::from(before);
        world[node] = local;
        let counts_time = self.counts_time(&world);
        for &(port, message) in sends {
            let (to, far_port) = self.space.graph.far_end(node, port);
            world[to] = self.locals.with_arrival(world[to], (far_port, message), counts_time);
        }
        // Once time has stopped, worlds that differ only in the age of their messages are the same.
        if !counts_time && self.counts_time(before) {
            self.age(&mut world);
        }
        world
    }

    /// Halts if something is wrong with a new world, and notes whether a run can end there.
    fn examine(&mut self, world: u32) -> Result<(), Halt> {
        let has_terminated = self.has_terminated(&self.worlds[world as usize]);
        if has_terminated && !self.is_right(world) {
            let arrivals = self.arrivals(&self.graph.shortest.to(world));
            return Err(Halt::Concluded(Conclusion::Wrong(self.scribe().script(&arrivals))));
        }
        if !self.can_drain(world)? {
            return Ok(());
        }
        let may_go_quiet = self.space.entry.model().end == End::Quiet;
        if has_terminated || may_go_quiet && self.is_right(world) {
            self.ends.push(world);
            return Ok(());
        }
        let way = self.graph.shortest.to(world);
        Err(Halt::Concluded(Conclusion::Wrong(self.script_to_end(&way, world))))
    }

    /// Whether the links can be emptied with no further move.
    fn can_drain(&mut self, world: u32) -> Result<bool, Halt> {
        for node in 0..self.space.graph.node_count() {
            let local = self.worlds[world as usize][node];
            if self.locals.has_empty_inbox(local) {
                continue;
            }
            // With no reduction every delivery is a move. Looking ahead would upset the order of failures.
            if !self.moves.is_reduced {
                return Ok(false);
            }
            if self.moves_of(world, node, local)?.is_none_or(|moves| moves.drain.is_none()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn observations(&self, world: u32) -> Vec<u32> {
        self.worlds[world as usize].iter().map(|&local| self.locals.observation(local)).collect()
    }

    fn is_right(&mut self, world: u32) -> bool {
        let observations = self.observations(world);
        if let Some(&known) = self.verdicts.get(&observations) {
            return known;
        }
        let output = |&seen: &u32| self.locals.observations[seen as usize].output.clone();
        let outputs: Vec<_> = observations.iter().map(output).collect();
        let is_right = self.oracle.is_right(&outputs);
        self.verdicts.insert(observations, is_right);
        is_right
    }

    /// Halts at a cycle that is fair, or may be.
    fn check_cycles(&mut self) -> Result<Components, Halt> {
        let components = self.graph.components();
        if components.has_cycle() && self.moves.is_reduced {
            return Err(Halt::ReducedCycle);
        }
        // The nearest to the start has the shortest lead-in.
        let mut cyclic: Vec<_> =
            components.cyclic().map(|worlds| (worlds.iter().min().copied(), worlds)).collect();
        cyclic.sort_unstable();
        for (nearest, worlds) in cyclic {
            let nearest = nearest.expect("a component is not empty");
            let queues = worlds.iter().map(|&world| (world, self.queues(world))).collect();
            let component = Component { graph: &self.graph, queues };
            if let Some(walk) = component.fair_loop(nearest) {
                let lead_in = self.arrivals(&self.graph.shortest.to(nearest));
                let turn = self.arrivals(&walk);
                let (lead_in, repeat) = self.scribe().lasso(&lead_in, &turn);
                return Err(Halt::Concluded(Conclusion::Livelock { lead_in, repeat }));
            }
        }
        Ok(components)
    }

    /// The queue that delivers on each edge of a world, in a search with no reduction.
    fn queues(&mut self, world: u32) -> Vec<Queue> {
        let mut queues = Vec::new();
        for (receiver, moves) in self.known_moves(world).iter().enumerate() {
            for one in &moves.all {
                let (port, message) = one.deliveries[0];
                queues.push(Queue { receiver, port, message: self.space.setup.unordered.then_some(message) });
            }
        }
        queues
    }

    fn conclude(&mut self) -> Result<Conclusion, Halt> {
        let components = self.check_cycles()?;
        if self.is_out_of_budget {
            return Ok(Conclusion::Unfinished { has_cycle: components.has_cycle() });
        }
        let mut alike = IndexMap::<_, Vec<u32>>::new();
        for &end in &self.ends {
            alike.entry(self.observations(end)).or_default().push(end);
        }
        if components.has_cycle() {
            let shortest = std::mem::replace(&mut self.graph.shortest, Ways::new());
            let scripts = alike.values().map(|ends| self.script_to_end(&shortest.to(ends[0]), ends[0]));
            return Ok(Conclusion::EndsIfFair(scripts.collect()));
        }
        let cheapest = self.best_scripts(&components, &alike, u64::lt);
        let costliest = self.best_scripts(&components, &alike, u64::gt);
        Ok(Conclusion::Ends(cheapest.into_iter().zip(costliest).map(Into::into).collect()))
    }

    /// For each group of ends, the best run that leads to one of them.
    fn best_scripts(
        &mut self,
        order: &Components,
        groups: &IndexMap<Vec<u32>, Vec<u32>>,
        is_better: fn(&u64, &u64) -> bool,
    ) -> Vec<Vec<Action>> {
        let (ways, costs) = self.graph.best_ways(order, is_better);
        let mut scripts = Vec::new();
        for ends in groups.values() {
            let mut best = ends[0];
            for &end in ends {
                if is_better(&costs[end as usize], &costs[best as usize]) {
                    best = end;
                }
            }
            scripts.push(self.script_to_end(&ways.to(best), best));
        }
        scripts
    }

    /// By node: the moves of a world that has been expanded. One that is being expanded may lack the last.
    fn known_moves(&mut self, world: u32) -> Vec<Rc<Moves>> {
        let (world, _) = self.before_move(world);
        world.iter().map_while(|&local| self.moves.known(local)).collect()
    }

    fn arrivals(&mut self, way: &[Hop]) -> Vec<Arrival> {
        let mut arrivals = Vec::new();
        for hop in way {
            let mut nth = hop.nth as usize;
            for (node, moves) in self.known_moves(hop.from).iter().enumerate() {
                if let Some(one) = moves.all.get(nth) {
                    arrivals.extend(one.deliveries.iter().map(|&message| (node, message)));
                    break;
                }
                nth -= moves.all.len();
            }
        }
        arrivals
    }

    /// The deliveries of a way to a world that can drain, and then those that drain it.
    fn script_to_end(&mut self, way: &[Hop], end: u32) -> Vec<Action> {
        let mut arrivals = self.arrivals(way);
        for (node, &local) in self.worlds[end as usize].iter().enumerate() {
            // A node with an empty inbox may never have been asked for its moves.
            if let Some(moves) = self.moves.known(local) {
                arrivals.extend(moves.drain.iter().flatten().map(|&message| (node, message)));
            }
        }
        self.scribe().script(&arrivals)
    }

    fn scribe(&self) -> Scribe<'_> {
        Scribe::new(self.space.graph, &self.locals, &self.first_states, self.space.setup.root)
    }
}

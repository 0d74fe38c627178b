//! Every order of deliveries on one graph, for an algorithm that runs once.
//!
//! It is a breadth-first search over global states, or *worlds*, each kept once. A world has a number for
//! each node, which stands for its state and the messages on their way to it (see `locals`). The cost so far
//! is no part of it: `paths` works that out afterwards. `replies` saves some orders. What the search finds,
//! it returns as a script for the simulator to repeat.

mod automaton;
mod locals;
mod paths;
mod replies;

use std::collections::VecDeque;

use automaton::OnPort;
pub(crate) use automaton::{Automaton, Numbered};
use locals::Locals;
use paths::StateGraph;

use crate::factory::Factory;
use crate::sim::{Delivery, Setup};
use crate::{Entry, Graph, Output};

type Set<T> = indexmap::IndexSet<T, foldhash::fast::FixedState>;
type Map<K, V> = std::collections::HashMap<K, V, foldhash::fast::FixedState>;

/// What a global state is taken to cost in the tables, beyond its own numbers.
const STATE_BYTES: usize = 112;

/// States expanded between two questions about the budget.
const BUDGET_PERIOD: usize = 64;

/// What a search looks for, besides a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// The fewest and the most messages. Quiet deliveries are postponed, which saves most of the states.
    Messages,
    /// The same without that reduction, so that a failure is found by its shortest way.
    ShortestFailure,
    /// The least and the most time, in the papers' measure. Nothing after termination is searched.
    Time,
}

/// The caller's part in a search.
pub trait Judge {
    /// Whether these outputs are the right tree. Asked once the root has terminated.
    fn is_right(&mut self, outputs: &[Output]) -> bool;

    /// Whether the search may go on, with so many states in about so many bytes.
    fn has_budget(&mut self, states: usize, bytes: usize) -> bool;
}

/// How a search ended.
#[derive(Debug)]
#[non_exhaustive]
pub enum Finding {
    /// This script leads to a wrong tree, a failed step, or a state from which the run cannot end.
    Failure(Vec<Delivery>),
    /// The budget ran out.
    Unfinished,
    /// No order fails. For each distinct set of final outputs, these are the cheapest and the costliest run.
    Ends(Vec<[Vec<Delivery>; 2]>),
    /// No order fails and every run can end, but some orders go round a cycle, so there is no costliest.
    Cycles,
}

/// Searches, and also returns how many states it met.
pub fn search(
    entry: &Entry,
    graph: &Graph,
    setup: &Setup,
    unordered: bool,
    goal: Goal,
    judge: &mut dyn Judge,
) -> (Finding, usize) {
    assert!(!entry.about.stabilizing, "a self-stabilizing algorithm has no last state");
    let (mut automaton, mut factory) = (entry.automaton(), Factory::new(entry, setup.seed));
    let states =
        (0..graph.node_count()).map(|node| automaton.boot(&mut factory, graph, setup, node)).collect();
    let Some(first_states) = states else { return (Finding::Failure(Vec::new()), 0) };
    let mut search = Search {
        graph,
        root: setup.root,
        goal,
        may_go_quiet: factory.may_go_quiet(),
        first_states,
        locals: Locals::new(automaton, unordered, goal == Goal::Messages),
        worlds: Set::default(),
        state_graph: StateGraph::new(),
        verdicts: Map::default(),
        ends: Vec::new(),
    };
    let finding = search.run(judge).unwrap_or(Finding::Unfinished);
    (finding, search.worlds.len())
}

/// By node: its local state.
type World = Box<[u32]>;

struct Successor {
    node: usize,
    /// Which of the node's moves it is.
    nth: usize,
    /// `None` if the move fails.
    world: Option<World>,
    cost: u32,
}

struct Search<'g> {
    graph: &'g Graph,
    root: usize,
    goal: Goal,
    may_go_quiet: bool,
    first_states: Vec<u32>,
    locals: Locals,
    worlds: Set<World>,
    state_graph: StateGraph,
    /// By the nodes' observations.
    verdicts: Map<Vec<u32>, bool>,
    /// The worlds in which a run can end.
    ends: Vec<u32>,
}

/// In these, `None` means that the budget has run out.
impl Search<'_> {
    fn run(&mut self, judge: &mut dyn Judge) -> Option<Finding> {
        let Some(start) = self.locals.transition(self.first_states[self.root], None) else {
            return Some(Finding::Failure(Vec::new()));
        };
        let mut first: World =
            self.first_states.iter().map(|&state| self.locals.with_empty_inbox(state)).collect();
        first[self.root] = self.locals.with_empty_inbox(start.state);
        self.send(&mut first, self.root, &start.sends);
        self.worlds.insert(first);
        if !self.is_sound(0, judge)? {
            return self.failure_at(0, None);
        }
        for at in 0.. {
            if at == self.worlds.len() {
                break;
            } else if at % BUDGET_PERIOD == 0 && !judge.has_budget(self.worlds.len(), self.bytes()) {
                return None;
            } else if at.is_power_of_two() && at.trailing_zeros() % 2 == 0 && !self.locals.replies_commute() {
                // This is checked at each power of four, so that a wrong assumption wastes little.
                return self.run_again(judge);
            }
            for successor in self.successors(at as u32)? {
                let Some(world) = successor.world else { return self.failure_at(at as u32, Some(successor)) };
                let (next, is_new) = self.worlds.insert_full(world);
                self.state_graph.edges.push((next as u32, successor.cost));
                self.state_graph.parent.extend(is_new.then_some(at as u32));
                if is_new && !self.is_sound(next as u32, judge)? {
                    return self.failure_at(next as u32, None);
                }
            }
            self.state_graph.first_edge.push(self.state_graph.edges.len() as u32);
        }
        let order = self.state_graph.topological_order();
        // A cycle of replies could keep every other move waiting.
        if !self.locals.replies.is_empty() && (order.is_none() || !self.locals.replies_commute()) {
            return self.run_again(judge);
        }
        self.conclude(order)
    }

    /// This time replies wait their turn like any other delivery.
    fn run_again(&mut self, judge: &mut dyn Judge) -> Option<Finding> {
        self.locals.stop_eager_replies();
        (self.worlds, self.state_graph, self.ends) = (Set::default(), StateGraph::new(), Vec::new());
        self.run(judge)
    }

    fn bytes(&self) -> usize {
        let (worlds, numbers) = (self.worlds.len() + self.verdicts.len(), 4 * self.graph.node_count());
        worlds * (STATE_BYTES + numbers) + 2 * size_of_val(&self.state_graph.edges[..]) + self.locals.bytes
    }

    fn send(&mut self, world: &mut World, node: usize, sends: &[OnPort]) {
        for &(port, message) in sends {
            let (to, far_port) = self.graph.far_end(node, port);
            world[to] = self.locals.with_arrival(world[to], (far_port, message), self.goal == Goal::Time);
        }
    }

    fn observations(&self, world: u32) -> Vec<u32> {
        self.worlds[world as usize].iter().map(|&local| self.locals.observation(local)).collect()
    }

    /// Whether nothing is wrong with a new world. It is noted if a run can end there.
    fn is_sound(&mut self, world: u32, judge: &mut dyn Judge) -> Option<bool> {
        let has_terminated = self.locals.has_terminated(self.worlds[world as usize][self.root]);
        let mut can_drain = true;
        for node in 0..self.graph.node_count() {
            can_drain = can_drain && self.locals.moves(self.worlds[world as usize][node])?.drain.is_some();
        }
        if can_drain || has_terminated && self.goal == Goal::Time {
            self.ends.push(world);
        }
        if !(has_terminated || can_drain && self.may_go_quiet) {
            return Some(!can_drain);
        }
        let (observations, known) = (self.observations(world), &self.locals.observations);
        let verdict = self.verdicts.entry(observations).or_insert_with_key(|observations| {
            judge.is_right(
                &observations.iter().map(|&seen| known[seen as usize].0.clone()).collect::<Vec<_>>(),
            )
        });
        Some(*verdict)
    }

    /// A world as its next move finds it, and whether that move begins a round.
    fn before_move(&mut self, world: u32) -> (World, bool) {
        let mut world = self.worlds[world as usize].clone();
        let begins_round =
            self.goal == Goal::Time && !world.iter().any(|&local| self.locals.has_old_message(local));
        if begins_round {
            world.iter_mut().for_each(|local| *local = self.locals.aged(*local));
        }
        (world, begins_round)
    }

    fn successors(&mut self, world: u32) -> Option<Vec<Successor>> {
        let ((world, begins_round), mut all) = (self.before_move(world), Vec::new());
        if self.goal == Goal::Time && self.locals.has_terminated(world[self.root]) {
            return Some(all);
        }
        let moves: Vec<_> = world.iter().map(|&local| self.locals.moves(local)).collect::<Option<_>>()?;
        let replier = moves.iter().position(|moves| moves.is_reply);
        for (node, moves) in
            moves.iter().enumerate().filter(|&(node, _)| replier.is_none_or(|only| only == node))
        {
            for (nth, one) in moves.all.iter().enumerate() {
                let sent = one.result.as_ref().map_or(0, |(_, step)| step.sends.len() as u32);
                let next = one.result.as_ref().map(|(local, step)| {
                    let mut next = world.clone();
                    next[node] = *local;
                    self.send(&mut next, node, &step.sends);
                    next
                });
                let cost = if self.goal == Goal::Time { begins_round.into() } else { sent };
                all.push(Successor { node, nth, world: next, cost });
            }
        }
        Some(all)
    }

    fn failure_at(&mut self, world: u32, failing: Option<Successor>) -> Option<Finding> {
        let path = StateGraph::path(world, |state| self.state_graph.parent[state]);
        self.script(&path, failing, |_, _| true).map(Finding::Failure)
    }

    fn conclude(&mut self, order: Option<Vec<u32>>) -> Option<Finding> {
        let Some(order) = order else {
            let trap = self.state_graph.first_trap(self.ends.clone());
            return trap.map_or(Some(Finding::Cycles), |trap| self.failure_at(trap, None));
        };
        let comparisons: [fn(&u64, &u64) -> bool; 2] = [u64::lt, u64::gt];
        let ways = comparisons.map(|is_better| self.state_graph.best_ways(&order, is_better));
        let mut extremes = indexmap::IndexMap::new();
        for &end in &self.ends {
            let best = extremes.entry(self.observations(end)).or_insert([end; 2]);
            for ((best, ways), is_better) in best.iter_mut().zip(&ways).zip(comparisons) {
                *best = if is_better(&ways[end as usize].0, &ways[*best as usize].0) { end } else { *best };
            }
        }
        let mut script = |end: u32, ways: &paths::Ways| {
            let path = StateGraph::path(end, |state| ways[state].1);
            let takes = |[from, to]: [u32; 2], cost: u32| {
                ways[from as usize].0 + u64::from(cost) == ways[to as usize].0
            };
            self.script(&path, None, takes)
        };
        let ends = extremes
            .into_values()
            .map(|[least, most]| Some([script(least, &ways[0])?, script(most, &ways[1])?]));
        ends.collect::<Option<_>>().map(Finding::Ends)
    }

    /// The deliveries along a path of worlds, by the moves that `takes` allows. After them comes the move
    /// that fails or, if there is none, whatever can be drained quietly.
    fn script(
        &mut self,
        path: &[u32],
        failing: Option<Successor>,
        takes: impl Fn([u32; 2], u32) -> bool,
    ) -> Option<Vec<Delivery>> {
        let (mut moves, last) = (Vec::new(), path[path.len() - 1]);
        for pair in path.windows(2) {
            let leads_on =
                |one: &Successor, worlds: &Set<World>| one.world.as_ref() == Some(&worlds[pair[1] as usize]);
            let successors = self.successors(pair[0])?;
            let one = successors
                .into_iter()
                .find(|one| leads_on(one, &self.worlds) && takes([pair[0], pair[1]], one.cost));
            moves.push((pair[0], one.expect("the path was made of such moves")));
        }
        let drains = failing.is_none();
        let mut deliveries = Vec::new();
        for (world, Successor { node, nth, .. }) in moves.into_iter().chain(failing.map(|one| (last, one))) {
            let local = self.before_move(world).0[node];
            deliveries
                .extend(self.locals.moves(local)?.all[nth].deliveries.iter().map(|&message| (node, message)));
        }
        for node in (0..self.graph.node_count()).filter(|_| drains) {
            let moves = self.locals.moves(self.worlds[last as usize][node])?;
            deliveries.extend(moves.drain.iter().flatten().map(|&message| (node, message)));
        }
        Some(self.in_order_of_sending(&deliveries))
    }

    /// A script names a message by its place on the link, which a world does not keep.
    fn in_order_of_sending(&mut self, deliveries: &[(usize, OnPort)]) -> Vec<Delivery> {
        let (graph, mut states, mut script) = (self.graph, self.first_states.clone(), Vec::new());
        let mut links = vec![VecDeque::new(); 2 * graph.links().len()];
        let steps = deliveries.iter().map(|&(node, message)| (node, Some(message)));
        for (node, message) in [(self.root, None)].into_iter().chain(steps) {
            if let Some((port, message)) = message {
                let link = &mut links[graph.arc(node, port)];
                let place = link.iter().position(|&waiting| waiting == message).expect("it was sent");
                link.remove(place);
                script.push(Delivery {
                    from: graph.neighbor(node, port) as u32,
                    to: node as u32,
                    overtakes: place as u32,
                });
            }
            let Some(step) = self.locals.transition(states[node], message) else { break };
            states[node] = step.state;
            for &(port, message) in &step.sends {
                let (to, far_port) = graph.far_end(node, port);
                links[graph.arc(to, far_port)].push_back(message);
            }
        }
        script
    }
}

//! The search against a plain one that shares no code with it, on algorithms made of random steps.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::support::*;
use crate::algorithm::{Algorithm, OneShot};
use crate::model::{About, Action, Knowledge, Message, NodeOutput, Outbox, expect};
use crate::search::{Aim, Conclusion, Oracle, Space};
use crate::simulator::{Schedule, Setup};
use crate::trace::Variables;
use crate::{Entry, Graph, Parameters, Port, Reason, Unexpected};

/// The plain search gives up on an automaton with more states than this, or fuller links.
const MOST_STATES: usize = 1500;
const MOST_IN_FLIGHT: usize = 9;

/// The layer that makes a node's output wrong.
const WRONG: u32 = 9;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Letter(u8);

impl Message for Letter {
    fn kind(&self) -> &'static str {
        "LETTER"
    }
}

/// Each step is drawn from a seed made of the node, its state and the message.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Random {
    seed: u64,
    /// The same at every node. It decides how often each kind of step is drawn.
    temper: u32,
    degree: Port,
    is_root: bool,
    state: u8,
    /// How many more of its steps may send. In one automaton of three it never runs out.
    fuel: u8,
}

impl Random {
    fn rng(&self, input: u64) -> Rng {
        Rng::with_seed(Rng::with_seed(self.seed ^ u64::from(self.state)).u64(..) ^ input)
    }

    fn has_trait(&self, bit: u32) -> bool {
        self.temper >> bit & 1 == 1
    }

    fn is_tireless(&self) -> bool {
        self.temper.is_multiple_of(3)
    }

    /// It returns each message until it is told to stop, so its cycles often hold that word back.
    fn is_poller(&self) -> bool {
        self.temper.is_multiple_of(5)
    }

    fn send(&self, rng: &mut Rng, out: &mut Outbox<Letter>) {
        out.send(rng.u32(..self.degree), Letter(rng.u8(..2)));
    }
}

impl Algorithm for Random {
    const ABOUT: About = About::ONE_SHOT;

    type Message = Letter;

    fn new(local: &Knowledge) -> Self {
        let temper = local.parameters.strips[0];
        Random { seed: local.seed, temper, degree: local.degree(), is_root: local.is_root, state: 0, fuel: 2 }
    }

    fn on_start(&mut self, out: &mut Outbox<Letter>) {
        let mut rng = self.rng(u64::MAX);
        for _ in 0..rng.u8(2..=4) {
            self.send(&mut rng, out);
        }
        self.state = 1;
    }

    fn on_message(&mut self, from: Port, letter: Letter, out: &mut Outbox<Letter>) -> Result<(), Unexpected> {
        let mut rng = self.rng(u64::from(from) << 8 | u64::from(letter.0));
        expect(!self.has_trait(4) || rng.u8(..40) > 0, "it was drawn")?;
        if self.is_poller() {
            if letter == Letter(1) && rng.u8(..4) > 0 {
                self.fuel = 0;
            } else if self.fuel > 0 {
                out.send(from, letter);
            }
        } else if self.fuel > 0 && rng.u8(..10) < 6 {
            if rng.bool() {
                out.send(from, letter);
            } else {
                self.send(&mut rng, out);
            }
            if !self.is_tireless() {
                self.fuel -= 1;
                if rng.u8(..3) == 0 {
                    self.send(&mut rng, out);
                }
            }
        }
        if rng.u8(..4) > 0 {
            self.state = rng.u8(..4);
        }
        Ok(())
    }

    /// It may take that back.
    fn has_terminated(&self) -> bool {
        self.is_root && self.state > 0 && self.rng(1 << 32).u8(..4) > 0
    }

    fn output(&self) -> NodeOutput {
        let layer = match self.rng(2 << 32).u8(..16) {
            0 if self.has_trait(5) => WRONG,
            1..4 => 1,
            _ => 0,
        };
        NodeOutput { layer: Some(layer), ..NodeOutput::default() }
    }

    fn variables(&self, _: &mut Variables) {}
}

static ENTRY: Entry = Entry::of::<Random>();

fn is_right(outputs: &[NodeOutput]) -> bool {
    outputs.iter().all(|output| output.layer != Some(WRONG))
}

fn layers(outputs: impl IntoIterator<Item = NodeOutput>) -> Vec<u32> {
    outputs.into_iter().map(|output| output.layer.unwrap()).collect()
}

fn deliveries(script: &[Action]) -> usize {
    script.iter().filter_map(|action| action.delivery()).count()
}

struct Unbounded;

impl Oracle for Unbounded {
    fn is_right(&mut self, outputs: &[NodeOutput]) -> bool {
        is_right(outputs)
    }

    fn has_budget(&mut self, _: usize, _: usize) -> bool {
        true
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Flying {
    to: usize,
    port: Port,
    letter: u8,
    /// Whether it was in flight when the present round began.
    is_old: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    nodes: Vec<Random>,
    /// By link, and on each in the order of sending.
    flying: Vec<Flying>,
    has_terminated: bool,
}

struct Step {
    to: usize,
    messages: u64,
    /// Whether it begins a round, which it does only if all that was old has arrived.
    begins_round: bool,
}

/// Every state and every single delivery. Rounds go on after termination, so that they show fairness.
#[derive(Default)]
struct Plain {
    states: Vec<State>,
    steps: Vec<Vec<Step>>,
    /// The fewest deliveries after which something is wrong.
    fails_after: Option<usize>,
}

impl State {
    fn after(mut self, graph: &Graph, node: usize, mut out: Outbox<Letter>) -> (State, u64) {
        let mut sent = 0;
        for (port, Letter(letter)) in out.drain() {
            let (to, port) = graph.far_end(node, port);
            self.flying.push(Flying { to, port, letter, is_old: false });
            sent += 1;
        }
        self.flying.sort_by_key(|flying| (flying.to, flying.port));
        self.has_terminated |= self.nodes[node].has_terminated();
        (self, sent)
    }

    fn outputs(&self) -> Vec<NodeOutput> {
        self.nodes.iter().map(Random::output).collect()
    }

    fn is_wrong(&self) -> bool {
        if self.has_terminated { !is_right(&self.outputs()) } else { self.flying.is_empty() }
    }
}

impl Plain {
    /// Also returns the messages of the start. `None` if it is too large.
    fn of(graph: &Graph, setup: &Setup) -> Option<(Plain, u64)> {
        let mut factory = ENTRY.factory(setup.seed);
        let mut nodes: Vec<Random> = (0..graph.node_count())
            .map(|node| factory.make_in::<OneShot<Random>>(graph, node, setup.root, &setup.parameters).0)
            .collect();
        let mut out = Outbox::new();
        nodes[setup.root].on_start(&mut out);
        let first = State { nodes, flying: Vec::new(), has_terminated: false };
        let (first, first_messages) = first.after(graph, setup.root, out);
        let mut numbers = HashMap::from([(first.clone(), 0)]);
        let mut plain = Plain { states: vec![first], ..Plain::default() };
        let mut depths = vec![0];
        while let Some(mut state) = plain.states.get(plain.steps.len()).cloned() {
            if plain.states.len() > MOST_STATES || state.flying.len() > MOST_IN_FLIGHT {
                return None;
            }
            let depth = depths[plain.steps.len()];
            if state.is_wrong() {
                plain.fail(depth);
            }
            let begins_round = state.flying.iter().all(|flying| !flying.is_old);
            state.flying.iter_mut().for_each(|flying| flying.is_old |= begins_round);
            let mut steps = Vec::new();
            for (place, &Flying { to, port, letter, .. }) in state.flying.iter().enumerate() {
                if !setup.unordered
                    && state.flying[..place].iter().any(|ahead| (ahead.to, ahead.port) == (to, port))
                {
                    continue;
                }
                let mut next = state.clone();
                let mut out = Outbox::new();
                next.flying.remove(place);
                if next.nodes[to].on_message(port, Letter(letter), &mut out).is_err() {
                    plain.fail(depth + 1);
                    continue;
                }
                let (next, messages) = next.after(graph, to, out);
                let to = *numbers.entry(next.clone()).or_insert_with(|| {
                    plain.states.push(next);
                    depths.push(depth + 1);
                    depths.len() - 1
                });
                steps.push(Step { to, messages, begins_round });
            }
            plain.steps.push(steps);
        }
        Some((plain, first_messages))
    }

    fn fail(&mut self, depth: usize) {
        self.fails_after = Some(self.fails_after.map_or(depth, |known| known.min(depth)));
    }

    /// Whether some run takes endlessly many of these steps. A run is fair if it has endlessly many rounds.
    fn goes_on_for_ever(&self, counts: impl Fn(&Step) -> bool) -> bool {
        let mut alive = vec![true; self.states.len()];
        loop {
            // The states from which one more such step leads to a state that is alive.
            let mut reaches = vec![false; alive.len()];
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for (state, steps) in self.steps.iter().enumerate().rev() {
                    if !reaches[state]
                        && steps.iter().any(|step| reaches[step.to] || counts(step) && alive[step.to])
                    {
                        reaches[state] = true;
                        has_grown = true;
                    }
                }
            }
            if reaches == alive {
                return alive[0];
            }
            alive = reaches;
        }
    }

    /// By final outputs, if there is no cycle: the fewest messages, the most messages and the most rounds.
    fn ends(&self, first_messages: u64) -> BTreeMap<Vec<u32>, [u64; 3]> {
        let widen = |known: Option<[u64; 3]>, new: [u64; 3]| {
            known.map_or(new, |old| [old[0].min(new[0]), old[1].max(new[1]), old[2].max(new[2])])
        };
        let mut costs = vec![None; self.states.len()];
        costs[0] = Some([first_messages, first_messages, 0]);
        let mut open = BTreeSet::from([0]);
        let mut ends = BTreeMap::new();
        while let Some(at) = open.pop_first() {
            let [fewest, most, rounds] = costs[at].unwrap();
            for step in &self.steps[at] {
                let round = u64::from(step.begins_round && !self.states[at].has_terminated);
                let wider =
                    widen(costs[step.to], [fewest + step.messages, most + step.messages, rounds + round]);
                if costs[step.to].replace(wider) != Some(wider) {
                    open.insert(step.to);
                }
            }
            if self.states[at].flying.is_empty() {
                let end = layers(self.states[at].outputs());
                ends.insert(end.clone(), widen(ends.get(&end).copied(), [fewest, most, rounds]));
            }
        }
        ends
    }
}

struct Case {
    graph: Graph,
    setup: Setup,
}

/// What the simulator makes of a script.
#[derive(Debug, PartialEq)]
enum Replayed {
    Failed,
    Endless,
    Ended { layers: Vec<u32>, messages: u64, rounds: u64 },
}

impl Case {
    fn draw(seed: u64) -> Case {
        let mut rng = Rng::with_seed(seed);
        let graph = [path(2), path(3), complete(3), complete(3), ring(4)][rng.usize(..5)].clone();
        let parameters = Parameters { strips: vec![rng.u32(..)], ..Parameters::default() };
        let root = rng.usize(..graph.node_count());
        let unordered = rng.u8(..3) == 0;
        Case { graph, setup: Setup { root, seed, parameters, unordered, ..Setup::default() } }
    }

    fn search(&self, aim: Aim) -> Conclusion {
        Space::new(&ENTRY, &self.graph, &self.setup).search(aim, &mut Unbounded).0
    }

    /// A loop is followed for 30 turns. The simulator must choose nothing but what it is given.
    fn replay(&self, script: &[Action], repeat: &[Action]) -> Replayed {
        let setup = Setup {
            script: script.to_vec(),
            repeat: repeat.to_vec(),
            schedule: Schedule::Script,
            keeps_script: true,
            ..self.setup.clone()
        };
        let expected = [script, &repeat.repeat(30)].concat();
        let mut simulation = ENTRY.simulate(&self.graph, setup);
        let mut ended = simulation.advance(deliveries(&expected) as u64);
        assert_eq!(simulation.history().script, expected);
        if simulation.history().terminated_after.is_some() && !is_right(&simulation.outputs()) {
            return Replayed::Failed;
        }
        if ended == Ok(None) {
            ended = simulation.advance(1);
        }
        match ended {
            Ok(None) => Replayed::Endless,
            Ok(Some(cost)) => Replayed::Ended {
                layers: layers(simulation.outputs()),
                messages: cost.messages.total(),
                rounds: simulation.history().rounds,
            },
            Err(stuck) => {
                assert_ne!(*stuck.reason(), Reason::Overflow);
                assert_eq!(simulation.history().script, expected);
                Replayed::Failed
            }
        }
    }

    fn ended(&self, script: &[Action]) -> (Vec<u32>, u64, u64) {
        let Replayed::Ended { layers, messages, rounds } = self.replay(script, &[]) else { panic!("no end") };
        (layers, messages, rounds)
    }

    /// Returns what kind of case it was.
    fn check(&self) -> &'static str {
        let Some((plain, first_messages)) = Plain::of(&self.graph, &self.setup) else {
            return "too large";
        };
        let has_livelock = plain.goes_on_for_ever(|step| step.begins_round);
        let has_cycle = plain.goes_on_for_ever(|_| true);
        let is_wrong = plain.fails_after.is_some() || has_livelock;
        let mut kind = "";
        for aim in [Aim::Messages, Aim::Time, Aim::ShortestFailure] {
            kind = match self.search(aim) {
                Conclusion::Wrong(script) | Conclusion::FailedStep(script, _) => {
                    assert_eq!(self.replay(&script, &[]), Replayed::Failed);
                    assert!(plain.fails_after.is_some());
                    assert!(aim != Aim::ShortestFailure || plain.fails_after == Some(deliveries(&script)));
                    "failure"
                }
                Conclusion::Livelock { lead_in, repeat } => {
                    assert!(has_livelock);
                    assert_eq!(self.replay(&lead_in, &repeat), Replayed::Endless);
                    "livelock"
                }
                Conclusion::EndsIfFair(scripts) => {
                    assert!(!is_wrong && has_cycle);
                    let drained = plain.states.iter().filter(|state| state.flying.is_empty());
                    let expected: BTreeSet<_> = drained.map(|state| layers(state.outputs())).collect();
                    assert_eq!(
                        BTreeSet::from_iter(scripts.iter().map(|script| self.ended(script).0)),
                        expected
                    );
                    "unfair cycle"
                }
                Conclusion::Ends(pairs) => {
                    assert!(!is_wrong && !has_cycle);
                    let mut expected = plain.ends(first_messages);
                    for [cheapest, costliest] in pairs {
                        let (end, least, _) = self.ended(&cheapest);
                        let (same, most, rounds) = self.ended(&costliest);
                        assert_eq!(end, same);
                        let costs = expected.remove(&end).expect("the plain search has this end");
                        if aim == Aim::Time {
                            assert_eq!(rounds, costs[2]);
                        } else {
                            assert_eq!([least, most], costs[..2]);
                        }
                    }
                    assert_eq!(expected, BTreeMap::new());
                    "ends"
                }
                Conclusion::Unfinished { .. } => panic!("there is no budget to run out"),
            };
        }
        kind
    }
}

#[test]
fn verdicts_ends_and_maxima_are_those_of_a_plain_search() {
    let mut kinds = BTreeMap::<_, u64>::new();
    let mut compared = 0;
    for seed in 0.. {
        let _on_failure = Replay(format!("the automaton of seed {seed}"));
        let kind = Case::draw(seed).check();
        *kinds.entry(kind).or_default() += 1;
        compared += u64::from(kind != "too large");
        if compared == seeds(600) {
            break;
        }
    }
    println!("{kinds:?}");
    for kind in ["failure", "livelock", "unfair cycle", "ends"] {
        assert!(kinds.get(kind) >= Some(&5), "too few of {kind}: {kinds:?}");
    }
}

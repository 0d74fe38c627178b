//! The one loop of a node. It owns the links and the algorithm, so a message goes from one socket
//! through the state machine to the next with no hand-over between tasks.
//!
//! `steps` drives the algorithm, `program` waits for a user's, `refreshes` adds those of a self-check,
//! `connections` keeps the links connected, `requests` serves launchers, and `timers` holds what comes later.

mod connections;
mod event;
mod program;
mod refreshes;
mod requests;
mod steps;
mod timers;

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Duration;

pub(crate) use event::Event;
use spanlab_proto::model::{Knowledge, Model};
use spanlab_proto::wire::control::Reply;
use spanlab_proto::{Input, LinkState, LocalLink, Port, Processor, Tally};
use timers::{Timer, Timers};
use tokio::sync::mpsc::{Receiver, Sender};
use tokio::sync::oneshot;
use tokio::time::Instant;

use crate::handshake::Identity;
use crate::limits::REMINDER_BEATS;
use crate::link::{Link, Process};
use crate::observer::Observer;
use crate::ready::Ready;
use crate::self_check::SelfCheck;

/// How a node was started.
#[derive(Clone, Copy)]
pub(crate) struct StartOptions {
    /// It takes no first step until a launcher says so.
    pub(crate) waits_for_start: bool,
    /// It resets connections where it would close them. Thousands of closed ones would otherwise
    /// hold the machine's ports for a minute.
    pub(crate) resets_connections: bool,
}

pub(crate) struct Daemon {
    identity: Rc<Identity>,
    options: StartOptions,
    events: Sender<Event>,
    timers: Timers,
    process: Process,
    model: Model,

    links: Vec<Link>,
    links_up: usize,
    ready: Ready,
    /// The links that may have something to write.
    unflushed: Vec<Port>,
    /// Buffers for the inputs of a step, kept so that a message costs no allocation.
    payload: Vec<u8>,
    link_states: Vec<LinkState>,

    processor: Box<dyn Processor>,
    /// `None` for an algorithm that is built in.
    program: Option<program::Steps>,
    observer: Observer,
    /// Names the one-shot run that this node is in.
    run: Option<u64>,
    started_at: Option<Instant>,
    terminated_after: Option<Duration>,
    changed_at: Instant,
    failure: Option<String>,
    sent: Tally,

    self_check: Option<SelfCheck>,
    /// The links to refresh at the end of this turn, each with the `run` of its message.
    extra_refreshes: BTreeMap<Port, u64>,
    /// The same, during the step that sends them.
    refreshes_only: Option<BTreeMap<Port, u64>>,

    waiters: Vec<(requests::Awaited, oneshot::Sender<Reply>)>,
    beats: u64,
    next_beat: Instant,
}

impl Daemon {
    pub(crate) fn new(
        identity: Rc<Identity>,
        options: StartOptions,
        incarnation: u64,
        events: Sender<Event>,
    ) -> anyhow::Result<Daemon> {
        let config = &identity.config;
        let ready = Ready::new(config.neighbors.len());
        let mut links = Vec::new();
        let mut local = Vec::new();
        for (port, neighbor) in (0..).zip(&config.neighbors) {
            links.push(Link::new(neighbor.address.clone(), config.id < neighbor.id, ready.waker(port)));
            local.push(LocalLink { neighbor: neighbor.id.clone(), weight: neighbor.weight.unwrap_or(1.0) });
        }
        let parameters = config.parameters();
        let mut knowledge = Knowledge::new(&config.id, config.root, &local, &parameters);
        let (program, processor, failure) = match &config.program {
            Some(program) => program::Steps::load(program, &knowledge)
                .map(|(steps, processor, failure)| (Some(steps), processor, failure))?,
            None => {
                let coins = getrandom::u64().map_err(|error| anyhow::anyhow!("no randomness: {error}"))?;
                knowledge.directions = &identity.directions;
                knowledge.seed = coins;
                (None, config.entry().boot(&knowledge), None)
            }
        };
        let mut daemon = Daemon {
            options,
            timers: Timers::new(events.clone())?,
            events,
            process: Process {
                incarnation,
                heartbeat_ms: config.heartbeat().as_millis() as u64,
                committed: false,
            },
            model: config.model(),
            links,
            links_up: 0,
            ready,
            unflushed: Vec::new(),
            payload: Vec::new(),
            link_states: Vec::new(),
            processor,
            program,
            observer: Observer::new(local),
            run: None,
            started_at: None,
            terminated_after: None,
            changed_at: Instant::now(),
            failure: None,
            sent: Tally::default(),
            self_check: None,
            extra_refreshes: BTreeMap::new(),
            refreshes_only: None,
            waiters: Vec::new(),
            beats: 0,
            next_beat: Instant::now(),
            identity,
        };
        if let Some(why) = failure {
            daemon.fail_for_good(why);
        }
        Ok(daemon)
    }

    /// Runs until [`Event::Stop`].
    pub(crate) async fn run(mut self, mut events: Receiver<Event>) {
        self.schedule_beat();
        self.tell_whom_we_wait_for();
        self.ports().for_each(|port| self.dial_soon(port));
        if !self.options.waits_for_start {
            self.start();
        }
        let mut woken = Vec::new();
        loop {
            self.finish_turn();
            tokio::select! {
                biased;
                event = events.recv() => match event {
                    Some(Event::Answered(port, channel)) => self.connect(port, channel, false),
                    Some(Event::Dialed(port, began, outcome)) => self.dialed(port, began, outcome),
                    Some(Event::Alarm) => self.run_timers(),
                    Some(Event::ProgramAnswered) => self.resume_steps(),
                    Some(Event::Request(request, reply)) => self.serve(request, reply),
                    Some(Event::Stop) | None => return,
                },
                () = self.ready.wait(&mut woken) => woken.drain(..).for_each(|port| self.read_link(port)),
            }
        }
    }

    /// All waiting input has been read: recompute, then write once to each link that needs it.
    fn finish_turn(&mut self) {
        self.idle();
        self.send_extra_refreshes();
        while let Some(port) = self.unflushed.pop() {
            self.flush(port);
        }
    }

    fn run_timers(&mut self) {
        for timer in self.timers.take_due() {
            match timer {
                Timer::Dial(port) => self.dial(port),
                Timer::Beat => self.beat(),
                Timer::SelfCheck => self.self_check_if_due(),
                Timer::Paced(port) => self.release(port),
            }
            self.finish_turn();
        }
    }

    fn schedule_beat(&mut self) {
        self.next_beat = Instant::now() + self.identity.config.heartbeat();
        self.timers.set(self.next_beat, Timer::Beat);
    }

    fn beat(&mut self) {
        self.schedule_beat();
        self.beats += 1;
        for port in self.ports() {
            match self.links[port as usize].beat(self.process.heartbeat_ms) {
                Ok(()) => self.unflushed.push(port),
                Err(silence) => self.disconnect(port, silence.to_string()),
            }
        }
        if self.model.has_registers() && self.started_at.is_some() {
            self.self_check_at_beat();
            self.step(Input::Tick, 0);
            if self.changed_at.elapsed() > self.identity.config.heartbeat() + 2 * self.identity.config.pace()
            {
                self.observer.tell_of_bound(&*self.processor);
            }
        }
        self.observer.tell_place(&*self.processor);
        if self.beats.is_multiple_of(REMINDER_BEATS) {
            self.tell_whom_we_wait_for();
        }
    }

    fn ports(&self) -> std::ops::Range<Port> {
        0..self.links.len() as Port
    }
}

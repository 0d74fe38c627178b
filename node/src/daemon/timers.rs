//! What the loop is to do later. One alarm serves all of it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io;

use spanlab_proto::Port;
use tokio::sync::mpsc::Sender;
use tokio::time::Instant;

use super::event::Event;
use crate::system::Alarm;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Timer {
    /// It may be time to call a neighbor.
    Dial(Port),
    /// A heartbeat period has passed.
    Beat,
    /// It may be time to check the register and the copies.
    SelfCheck,
    /// A message has been held for the configured pace.
    Paced(Port),
}

pub(super) struct Timers {
    pending: BinaryHeap<Reverse<(Instant, Timer)>>,
    alarm: Alarm,
}

impl Timers {
    /// [`Event::Alarm`] is sent when a timer may be due.
    pub(super) fn new(events: Sender<Event>) -> io::Result<Timers> {
        let alarm = Alarm::new(async move || drop(events.send(Event::Alarm).await))?;
        Ok(Timers { pending: BinaryHeap::new(), alarm })
    }

    pub(super) fn set(&mut self, when: Instant, timer: Timer) {
        if self.next().is_none_or(|next| when < next) {
            self.alarm.set(when);
        }
        self.pending.push(Reverse((when, timer)));
    }

    /// Takes those that are due, the earliest first, and sets the alarm for the next.
    pub(super) fn take_due(&mut self) -> Vec<Timer> {
        let now = Instant::now();
        let mut due = Vec::new();
        while self.next().is_some_and(|next| next <= now) {
            due.extend(self.pending.pop().map(|Reverse((_, timer))| timer));
        }
        if let Some(next) = self.next() {
            self.alarm.set(next);
        }
        due
    }

    fn next(&self) -> Option<Instant> {
        self.pending.peek().map(|&Reverse((when, _))| when)
    }
}

#[test]
fn timers_come_due_in_order_and_never_early() {
    use std::time::Duration;

    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build_local(Default::default());
    runtime.unwrap().block_on(async {
        let ((events, mut inbox), began) = (tokio::sync::mpsc::channel(1), Instant::now());
        let (mut timers, mut due) = (Timers::new(events).unwrap(), Vec::new());
        for ms in [3_600_000, 30, 10, 0, 20] {
            timers.set(began + Duration::from_millis(ms.into()), Timer::Paced(ms));
        }
        while due.len() < 4 {
            tokio::time::timeout(Duration::from_secs(60), inbox.recv()).await.unwrap();
            due.extend(timers.take_due());
        }
        assert!(began.elapsed() >= Duration::from_millis(30));
        assert_eq!(due, [0, 10, 20, 30].map(Timer::Paced));
    });
}

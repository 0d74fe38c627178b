//! The refreshes that a [`SelfCheck`] exchanges between heartbeats.

use spanlab_proto::{Input, Port};
use tokio::time::Instant;

use super::{Daemon, Timer};
use crate::limits::IDLE_SELF_CHECK_PERIOD;
use crate::self_check::SelfCheck;

/// The `run` of a refresh that asks for one in return. A node of the first release overlooks it.
pub(super) const ASKS_FOR_REFRESH: u64 = 1;

impl Daemon {
    pub(super) fn begin_self_checks(&mut self) {
        self.self_check = SelfCheck::new(&self.identity.config, Instant::now());
        self.schedule_self_check();
    }

    fn schedule_self_check(&mut self) {
        if let Some(due) = self.self_check.as_ref().and_then(|self_check| self_check.due) {
            self.timers.set(due, Timer::SelfCheck);
        }
    }

    pub(super) fn hasten_self_check(&mut self) {
        if self.self_check.as_mut().is_some_and(|self_check| self_check.hasten(Instant::now())) {
            self.schedule_self_check();
        }
    }

    /// A check that was brought forward leaves its old timer behind.
    pub(super) fn self_check_if_due(&mut self) {
        self.self_check_if(|due| due.is_some_and(|due| due <= Instant::now()));
    }

    /// Waking up is most of what a check costs, so a node at rest checks when it is awake anyway.
    pub(super) fn self_check_at_beat(&mut self) {
        if self.identity.config.heartbeat() > IDLE_SELF_CHECK_PERIOD {
            self.self_check_if(|due| due.is_none());
        }
    }

    fn self_check_if(&mut self, is_time: impl Fn(Option<Instant>) -> bool) {
        if let Some(self_check) = self.self_check.as_mut().filter(|self_check| is_time(self_check.due)) {
            let suspects = self_check.check(self.processor.fingerprints(), Instant::now(), self.next_beat);
            self.extra_refreshes.extend(suspects.into_iter().map(|port| (port, ASKS_FOR_REFRESH)));
            self.schedule_self_check();
        }
    }

    pub(super) fn answer_refresh(&mut self, port: Port) {
        self.extra_refreshes.insert(port, 0);
        if let Some(self_check) = &mut self.self_check {
            self_check.note_exchange(port);
        }
    }

    /// The algorithm refreshes all of its links at a tick. Only those that are wanted are sent.
    pub(super) fn send_extra_refreshes(&mut self) {
        if !self.extra_refreshes.is_empty() && self.started_at.is_some() {
            self.step(Input::Tick, 0);
            self.refreshes_only = Some(std::mem::take(&mut self.extra_refreshes));
            self.idle();
            self.refreshes_only = None;
        }
    }
}

//! The refreshes that an [`Audit`] exchanges between heartbeats.

use spanlab_proto::{Input, Port};
use tokio::time::Instant;

use super::{Daemon, Timer};
use crate::audit::Audit;
use crate::limits::IDLE_AUDIT_PERIOD;

/// The `run` of a refresh that asks for one in return. A node of the first release overlooks it.
pub(super) const ASKS_FOR_REFRESH: u64 = 1;

impl Daemon {
    pub(super) fn begin_audits(&mut self) {
        self.audit = Audit::new(&self.identity.config, Instant::now());
        self.schedule_audit();
    }

    fn schedule_audit(&mut self) {
        if let Some(due) = self.audit.as_ref().and_then(|audit| audit.due) {
            self.timers.set(due, Timer::Audit);
        }
    }

    pub(super) fn hasten_audit(&mut self) {
        if self.audit.as_mut().is_some_and(|audit| audit.hasten(Instant::now())) {
            self.schedule_audit();
        }
    }

    /// A check that was brought forward leaves its old timer behind.
    pub(super) fn audit_if_due(&mut self) {
        self.audit_if(|due| due.is_some_and(|due| due <= Instant::now()));
    }

    /// Waking up is most of what a check costs, so a node at rest checks when it is awake anyway.
    pub(super) fn audit_at_beat(&mut self) {
        if self.identity.config.heartbeat() > IDLE_AUDIT_PERIOD {
            self.audit_if(|due| due.is_none());
        }
    }

    fn audit_if(&mut self, is_time: impl Fn(Option<Instant>) -> bool) {
        if let Some(audit) = self.audit.as_mut().filter(|audit| is_time(audit.due)) {
            let suspects = audit.check(self.processor.fingerprints(), Instant::now(), self.next_beat);
            self.extra_refreshes.extend(suspects.into_iter().map(|port| (port, ASKS_FOR_REFRESH)));
            self.schedule_audit();
        }
    }

    pub(super) fn answer_refresh(&mut self, port: Port) {
        self.extra_refreshes.insert(port, 0);
        self.audit.iter_mut().for_each(|audit| audit.note_exchange(port));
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

//! What the loop does for a launcher.

use spanlab_proto::Input;
use spanlab_proto::wire::Status;
use spanlab_proto::wire::control::{Reply, Request};
use tokio::sync::oneshot;
use tracing::info;

use super::Daemon;
use crate::link::Link;

#[derive(Clone, Copy)]
pub(super) enum Awaited {
    Links,
    End,
}

impl Daemon {
    pub(super) fn serve(&mut self, request: Request, reply: oneshot::Sender<Reply>) {
        match request {
            Request::AwaitLinks(_) => self.waiters.push((Awaited::Links, reply)),
            Request::AwaitEnd(_) => self.waiters.push((Awaited::End, reply)),
            Request::Audit(transcript) => self.audit_program(transcript, Vec::new(), reply),
            Request::AuditAmong { own, others } => self.audit_program(own, others, reply),
            request => drop(reply.send(self.carry_out(request))),
        }
        self.wake_waiters();
    }

    fn carry_out(&mut self, request: Request) -> Reply {
        match request {
            Request::Status => return Reply::Status(Box::new(self.status())),
            Request::Describe => return Reply::Description(Box::new(self.identity.config.description())),
            Request::Transcript { bytes, only_new } => return self.transcript(bytes, only_new),
            Request::Miswirings => return Reply::Miswirings(self.miswirings()),
            Request::TakeSteps => return self.observer.recorder.take(),
            Request::Start => self.start(),
            Request::Record(on) => self.observer.recorder.is_on = on,
            Request::Cut(port) | Request::Heal(port) | Request::Readdress(port, _)
                if !self.ports().contains(&port) =>
            {
                return Reply::Refused(format!("there is no port {port}"));
            }
            Request::Cut(port) => {
                info!("the link to {} is cut", self.observer.neighbor(port));
                self.links[port as usize].is_cut = true;
                self.close(port);
            }
            Request::Heal(port) => {
                info!("the link to {} may come up again", self.observer.neighbor(port));
                self.links[port as usize].is_cut = false;
                self.dial_soon(port);
            }
            Request::Readdress(port, address) => {
                self.links[port as usize].dialing.address = address;
                self.dial_soon(port);
            }
            Request::Corrupt(seed) if self.model.takes_faults() => {
                info!("my state is being scrambled");
                self.step(Input::Scramble(seed), 0);
            }
            _ => return Reply::Refused("this node cannot do that now".into()),
        }
        Reply::Done
    }

    fn status(&self) -> Status {
        let mut fingerprints = self.processor.fingerprints();
        fingerprints.due |= self.program.as_ref().is_some_and(|steps| steps.is_waiting());
        Status {
            algorithm: self.identity.config.algorithm.clone(),
            incarnation: self.process.incarnation,
            output: self.processor.output(),
            terminated_after: self.terminated_after.map(|time| time.as_secs_f64()),
            failure: self.failure.clone(),
            sent: self.sent.clone(),
            links: self.links.iter().map(Link::status).collect(),
            changes: self.processor.changes(),
            unchanged_for: self.changed_at.elapsed().as_secs_f64(),
            fingerprints,
        }
    }

    fn miswirings(&self) -> Vec<(spanlab_proto::Port, String)> {
        let mut miswirings = Vec::new();
        for (port, link) in (0..).zip(&self.links) {
            if let Some(trouble) = link.trouble.as_ref().filter(|trouble| trouble.is_miswiring) {
                miswirings.push((port, trouble.words.clone()));
            }
        }
        miswirings
    }

    pub(super) fn wake_waiters(&mut self) {
        let has_happened = |awaited| match awaited {
            Awaited::Links => self.links.iter().all(|link| link.is_up() || link.is_cut),
            Awaited::End => self.terminated_after.is_some() || self.failure.is_some(),
        };
        for (_, reply) in
            self.waiters.extract_if(.., |(awaited, reply)| reply.is_closed() || has_happened(*awaited))
        {
            let _ = reply.send(Reply::Done);
        }
    }
}

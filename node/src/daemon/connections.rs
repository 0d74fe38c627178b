//! Keeping each link connected: dialing, taking calls, reading, and giving a connection up.

use std::time::Duration;

use spanlab_proto::Port;
use spanlab_proto::wire::LinkFrame;
use tokio::task::spawn_local;
use tokio::time::Instant;
use tracing::{debug, info, warn};

use super::{Daemon, Event, Timer};
use crate::handshake::Tcp;
use crate::limits::{FIRST_REDIAL, HANDSHAKE_TIME, LONGEST_REDIAL, NAMES_IN_A_LINE, redial_grace};
use crate::link::{Arrival, Broken, Trouble};
use crate::miswiring::Miswiring;

impl Daemon {
    /// Dials at once, or gives the end that goes first some time to.
    pub(super) fn dial_soon(&mut self, port: Port) {
        let dialing = &mut self.links[port as usize].dialing;
        dialing.pause = FIRST_REDIAL;
        let grace = redial_grace(self.identity.config.heartbeat());
        let wait = if dialing.goes_first { Duration::ZERO } else { grace };
        self.dial_at(port, Instant::now() + wait);
    }

    fn dial_again(&mut self, port: Port, last_try: Instant) {
        let dialing = &mut self.links[port as usize].dialing;
        let when = last_try + dialing.pause;
        dialing.pause = LONGEST_REDIAL.min(2 * dialing.pause);
        self.dial_at(port, when);
    }

    fn dial_at(&mut self, port: Port, when: Instant) {
        self.links[port as usize].dialing.not_before = when;
        if when <= Instant::now() { self.dial(port) } else { self.timers.set(when, Timer::Dial(port)) }
    }

    pub(super) fn dial(&mut self, port: Port) {
        let link = &mut self.links[port as usize];
        let now = Instant::now();
        if link.is_connected() || link.is_cut || link.dialing.in_progress || now < link.dialing.not_before {
            return;
        }
        link.dialing.in_progress = true;
        let identity = self.identity.clone();
        let address = link.dialing.address.clone();
        let events = self.events.clone();
        spawn_local(async move {
            let outcome = identity.call(port, &address).await.map(Box::new);
            let _ = events.send(Event::Dialed(port, now, outcome)).await;
        });
    }

    pub(super) fn dialed(&mut self, port: Port, began: Instant, outcome: anyhow::Result<Box<Tcp>>) {
        let link = &mut self.links[port as usize];
        link.dialing.in_progress = false;
        match outcome {
            Ok(channel) => self.connect(port, channel, true),
            Err(_) if link.is_connected() || link.is_cut => {}
            Err(error) => {
                let is_absent = error.is::<std::io::Error>();
                let trouble = Trouble { words: format!("{error:#}"), is_miswiring: error.is::<Miswiring>() };
                self.note_trouble(port, trouble, is_absent);
                self.dial_again(port, began);
            }
        }
    }

    /// Logs each new reason once. A neighbor that is merely absent is no cause for a warning.
    fn note_trouble(&mut self, port: Port, trouble: Trouble, is_absent: bool) {
        let link = &mut self.links[port as usize];
        let neighbor = self.observer.neighbor(port);
        if link.trouble.as_ref() != Some(&trouble) {
            let address = &link.dialing.address;
            if is_absent {
                debug!("cannot reach {neighbor} at {address}: {}", trouble.words);
            } else {
                warn!("no link to {neighbor} at {address}: {}", trouble.words);
            }
            link.trouble = Some(trouble);
        }
    }

    pub(super) fn connect(&mut self, port: Port, mut channel: Box<Tcp>, we_dialed: bool) {
        let link = &self.links[port as usize];
        if link.is_cut {
            let refuse = async move { channel.send(&LinkFrame::Refuse("the link is cut")).await };
            spawn_local(tokio::time::timeout(HANDSHAKE_TIME, refuse));
        } else if link.prefers(we_dialed) {
            if self.options.resets_connections {
                let _ = channel.stream().set_zero_linger();
            }
            self.close(port);
            if let Err(error) = self.links[port as usize].connect(channel, we_dialed, self.process) {
                self.disconnect(port, error.to_string());
            }
        }
    }

    /// Reads all that a woken link has, and lets it write.
    pub(super) fn read_link(&mut self, port: Port) {
        self.flush_if_blocked(port);
        loop {
            match self.links[port as usize].next_arrival(self.process, &mut self.payload) {
                Ok(None) => return self.unflushed.push(port),
                Ok(Some(Arrival::Message { run, sent_in })) => self.deliver(port, run, sent_in),
                Ok(Some(Arrival::Up { is_new })) => self.link_is_up(port, is_new),
                Err(Broken::Connection(error)) => return self.disconnect(port, error.to_string()),
                Err(Broken::Restarted) => {
                    self.fail(format!(
                        "node {} was restarted, and has lost its state",
                        self.observer.neighbor(port)
                    ));
                    return self.disconnect(port, "it was restarted".into());
                }
            }
        }
    }

    /// A link that drains must count as free before the algorithm next looks at it.
    fn flush_if_blocked(&mut self, port: Port) {
        if self.links[port as usize].state() == spanlab_proto::LinkState::Busy {
            self.flush(port);
        }
    }

    pub(super) fn flush(&mut self, port: Port) {
        if let Err(error) = self.links[port as usize].flush() {
            self.disconnect(port, error.to_string());
        }
    }

    fn link_is_up(&mut self, port: Port, is_new: bool) {
        let neighbor = self.observer.neighbor(port);
        if is_new {
            info!("linked to {neighbor}, which is a new process");
        } else {
            debug!("linked to {neighbor}");
        }
        self.links[port as usize].trouble = None;
        self.links_up += 1;
        if self.links_up == self.links.len() {
            info!("all my links are up");
        }
        self.wake_waiters();
    }

    pub(super) fn disconnect(&mut self, port: Port, why: String) {
        // The handshake has passed, so the configs agree.
        let trouble = Trouble { words: why, is_miswiring: false };
        if self.close(port) {
            info!("lost the link to {}: {}", self.observer.neighbor(port), trouble.words);
            self.links[port as usize].trouble = Some(trouble);
            self.dial_soon(port);
        } else {
            self.note_trouble(port, trouble, false);
            self.dial_again(port, Instant::now());
        }
    }

    /// Returns whether the link was up. The algorithm sees it down before it can come up again.
    pub(super) fn close(&mut self, port: Port) -> bool {
        let was_up = self.links[port as usize].is_up();
        self.links[port as usize].disconnect();
        if was_up {
            self.links_up -= 1;
            self.idle();
        }
        was_up
    }

    pub(super) fn tell_whom_we_wait_for(&self) {
        let mut missing = (0..).zip(&self.links).filter(|(_, link)| !link.is_up() && !link.is_cut);
        let named = missing.by_ref().take(NAMES_IN_A_LINE);
        let mut names: Vec<_> = named
            .map(|(port, link)| format!("{} at {}", self.observer.neighbor(port), link.dialing.address))
            .collect();
        names.extend(Some(missing.count()).filter(|&more| more > 0).map(|more| format!("and {more} more")));
        if !names.is_empty() {
            info!("waiting for {}", names.join(", "));
        }
    }
}

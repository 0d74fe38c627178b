//! One reliable FIFO link, made of TCP connections that may break at any byte.
//!
//! Each end numbers its messages and keeps them until they are acknowledged. Each connection begins
//! with a `Resume` from both ends, which says how many have arrived and from which process.

use std::io;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use spanlab_proto::LinkState;
use spanlab_proto::wire::{self, LinkFrame, LinkStatus, Resume};
use tokio::time::Instant;

use crate::backlog::Backlog;
use crate::channel::invalid;
use crate::handshake::Tcp;
use crate::limits::{ACKNOWLEDGE_BYTES, BACKLOG_BUSY_BYTES, FIRST_REDIAL, SILENT_BEATS};

/// What a link needs to know of its own process.
#[derive(Clone, Copy)]
pub(crate) struct Process {
    pub(crate) incarnation: u64,
    pub(crate) heartbeat_ms: u64,
    /// Whether a one-shot run has begun here, so that no neighbor can be replaced.
    pub(crate) committed: bool,
}

pub(crate) enum Arrival {
    /// Both ends have resumed; `is_new` if a new process has taken the neighbor's place.
    Up {
        is_new: bool,
    },
    Message {
        run: u64,
        sent_in: u64,
    },
}

pub(crate) enum Broken {
    /// The connection is lost. Another will carry on where it stopped.
    Connection(io::Error),
    /// The neighbor has lost its part of a one-shot run.
    Restarted,
}

impl From<io::Error> for Broken {
    fn from(error: io::Error) -> Self {
        Broken::Connection(error)
    }
}

struct Connection {
    channel: Box<Tcp>,
    /// Whether the end with the smaller id dialed it.
    preferred: bool,
    /// The other end's heartbeat, once its `Resume` has arrived.
    resumed: Option<u64>,
    /// Counted in our own beats and not by the clock, so a node that was starved accuses nobody.
    silent_beats: u64,
    unacknowledged_bytes: usize,
    owes_heartbeat: bool,
}

/// When to call the neighbor next.
pub(crate) struct Dialing {
    pub(crate) address: String,
    /// Both ends dial, so either can report a miswiring or get through a firewall. But the smaller
    /// id goes first, and its connection wins.
    pub(crate) goes_first: bool,
    pub(crate) in_progress: bool,
    pub(crate) not_before: Instant,
    pub(crate) pause: Duration,
}

/// Why a link is down.
#[derive(PartialEq)]
pub(crate) struct Trouble {
    pub(crate) words: String,
    /// Whether a config is to blame, and not the network.
    pub(crate) is_miswiring: bool,
}

pub(crate) struct Link {
    pub(crate) dialing: Dialing,
    pub(crate) backlog: Backlog,
    pub(crate) is_cut: bool,
    pub(crate) trouble: Option<Trouble>,
    connection: Option<Connection>,
    waker: Waker,
    /// The neighbor's incarnation, and how many of its messages have arrived.
    met: Option<u64>,
    received: u64,
    silences: u64,
}

impl Link {
    pub(crate) fn new(address: String, goes_first: bool, waker: Waker) -> Link {
        Link {
            dialing: Dialing {
                address,
                goes_first,
                in_progress: false,
                not_before: Instant::now(),
                pause: FIRST_REDIAL,
            },
            backlog: Backlog::default(),
            is_cut: false,
            trouble: None,
            connection: None,
            waker,
            met: None,
            received: 0,
            silences: 0,
        }
    }

    pub(crate) fn is_connected(&self) -> bool {
        self.connection.is_some()
    }

    pub(crate) fn is_up(&self) -> bool {
        self.connection.as_ref().is_some_and(|connection| connection.resumed.is_some())
    }

    pub(crate) fn state(&self) -> LinkState {
        match &self.connection {
            Some(Connection { resumed: Some(_), channel, .. }) => {
                let is_full = channel.is_blocked() || self.backlog.bytes() > BACKLOG_BUSY_BYTES;
                if is_full || self.backlog.is_holding() { LinkState::Busy } else { LinkState::Free }
            }
            _ => LinkState::Down,
        }
    }

    pub(crate) fn status(&self) -> LinkStatus {
        LinkStatus {
            peer: self.met.filter(|_| self.is_up()),
            sent: self.backlog.sent(),
            received: self.received,
            silences: self.silences,
            trouble: self.trouble.as_ref().map(|trouble| trouble.words.clone()),
        }
    }

    /// Whether a new connection should replace the present one. Both ends reach the same verdict,
    /// in whichever order they see the two.
    pub(crate) fn prefers(&self, we_dialed: bool) -> bool {
        we_dialed == self.dialing.goes_first || !self.connection.as_ref().is_some_and(|old| old.preferred)
    }

    pub(crate) fn connect(
        &mut self,
        mut channel: Box<Tcp>,
        we_dialed: bool,
        process: Process,
    ) -> io::Result<()> {
        let Process { incarnation, heartbeat_ms, committed } = process;
        let resume = Resume { incarnation, met: self.met, received: self.received, heartbeat_ms, committed };
        channel.stage(&LinkFrame::Resume(resume))?;
        self.connection = Some(Connection {
            channel,
            preferred: we_dialed == self.dialing.goes_first,
            resumed: None,
            silent_beats: 0,
            unacknowledged_bytes: 0,
            owes_heartbeat: false,
        });
        self.waker.wake_by_ref();
        self.flush()
    }

    pub(crate) fn disconnect(&mut self) {
        self.connection = None;
    }

    /// The next thing to have arrived, if any. A message's bytes are left in `payload`.
    pub(crate) fn next_arrival(
        &mut self,
        process: Process,
        payload: &mut Vec<u8>,
    ) -> Result<Option<Arrival>, Broken> {
        while let Some(connection) = &mut self.connection {
            let Poll::Ready(body) = connection.channel.poll_body(&mut Context::from_waker(&self.waker))?
            else {
                break;
            };
            connection.silent_beats = 0;
            match (wire::decode(body).map_err(invalid)?, connection.resumed.is_some()) {
                (LinkFrame::Resume(theirs), false) => {
                    let arrival = self.resume(theirs, process)?;
                    self.connection
                        .iter_mut()
                        .for_each(|connection| connection.resumed = Some(theirs.heartbeat_ms));
                    return Ok(Some(arrival));
                }
                (LinkFrame::Message { run, sequence, sent_in, payload: bytes }, true)
                    if sequence == self.received =>
                {
                    payload.clear();
                    payload.extend_from_slice(bytes);
                    self.received += 1;
                    connection.unacknowledged_bytes += body.len();
                    connection.owes_heartbeat |= connection.unacknowledged_bytes >= ACKNOWLEDGE_BYTES;
                    return Ok(Some(Arrival::Message { run, sent_in }));
                }
                (LinkFrame::Heartbeat { received }, true) if self.backlog.acknowledge(received) => {}
                (LinkFrame::Refuse(why), _) => return Err(invalid(why.replace(char::is_control, " ")).into()),
                _ => return Err(invalid("it sent a frame out of sequence").into()),
            }
        }
        Ok(None)
    }

    fn resume(&mut self, theirs: Resume, process: Process) -> Result<Arrival, Broken> {
        let is_new = self.met.is_some_and(|met| met != theirs.incarnation);
        let we_are_new = theirs.met.is_some_and(|met| met != process.incarnation);
        if is_new && process.committed {
            return Err(Broken::Restarted);
        }
        if we_are_new && theirs.committed {
            return Err(invalid("it is still in an earlier run; restart it too").into());
        }
        let continues = self.met == Some(theirs.incarnation) && theirs.met == Some(process.incarnation);
        if !continues && !process.committed {
            self.backlog = Backlog::default();
            self.received = 0;
        }
        if !self.backlog.acknowledge(if continues { theirs.received } else { 0 }) {
            return Err(invalid("it resumes at a message that was never sent").into());
        }
        self.backlog.rewind();
        self.met = Some(theirs.incarnation);
        Ok(Arrival::Up { is_new })
    }

    /// Writes what is waiting, in one write if the socket takes it. If not, the link is woken later.
    pub(crate) fn flush(&mut self) -> io::Result<()> {
        let Some(connection) = &mut self.connection else { return Ok(()) };
        let cx = &mut Context::from_waker(&self.waker);
        // Nothing is added behind a blocked write, so the channel holds no more than the backlog.
        if connection.channel.poll_flush(cx)?.is_ready() && connection.resumed.is_some() {
            connection.channel.stage_frames(self.backlog.give());
            if std::mem::take(&mut connection.owes_heartbeat) {
                connection.unacknowledged_bytes = 0;
                connection.channel.stage(&LinkFrame::Heartbeat { received: self.received })?;
            }
            let _ = connection.channel.poll_flush(cx)?;
        }
        Ok(())
    }

    /// One heartbeat period has passed.
    pub(crate) fn beat(&mut self, heartbeat_ms: u64) -> io::Result<()> {
        let Some(connection) = &mut self.connection else { return Ok(()) };
        connection.owes_heartbeat = true;
        connection.silent_beats += 1;
        let limit_ms = SILENT_BEATS.saturating_mul(heartbeat_ms.max(connection.resumed.unwrap_or(0)));
        if connection.silent_beats * heartbeat_ms <= limit_ms {
            return Ok(());
        }
        self.silences += 1;
        Err(io::Error::new(io::ErrorKind::TimedOut, format!("no heartbeat for {} s", limit_ms as f64 / 1e3)))
    }
}

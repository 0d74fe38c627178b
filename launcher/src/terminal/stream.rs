//! Writing that Ctrl-C can end. A signal is put off while there are results to save, and a reader
//! that has stopped reading, or a slow disk, must not put it off for long.

use std::io::{self, Read, Stderr, Stdout, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use super::exit::Interrupted;
use super::interrupt;
use crate::system::{self, Handle};

/// How long one write or one copy may go on after a signal.
const GRACE: Duration = Duration::from_millis(500);

/// The bytes of one write to a pipe, and those copied between two looks for a signal.
pub(super) const WRITE_BYTES: usize = 1 << 16;
const COPY_BYTES: u64 = 1 << 20;

pub(super) static STDOUT: LazyLock<Stream<Stdout>> = LazyLock::new(|| Stream::new(io::stdout()));
pub(super) static STDERR: LazyLock<Stream<Stderr>> = LazyLock::new(|| Stream::new(io::stderr()));

/// When a signal was first seen.
#[derive(Default)]
struct Grace(Option<Instant>);

impl Grace {
    fn check(&mut self) -> io::Result<()> {
        match interrupt::check() {
            Err(signal) if self.0.get_or_insert_with(Instant::now).elapsed() > GRACE => {
                Err(io::Error::other(signal))
            }
            _ => Ok(()),
        }
    }
}

pub(super) fn is_interruption(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|cause| cause.is::<Interrupted>())
}

/// Keeps an interruption's exit status.
pub(super) fn failure(error: io::Error) -> anyhow::Error {
    if is_interruption(&error) { Interrupted.into() } else { error.into() }
}

/// As [`io::copy`].
pub(super) fn copy(mut from: impl Read, mut to: impl Write) -> io::Result<()> {
    let mut grace = Grace::default();
    while io::copy(&mut from.by_ref().take(COPY_BYTES), &mut to)? == COPY_BYTES {
        grace.check()?;
    }
    Ok(())
}

/// Makes a blocking call on a thread that can be left behind, or on this one if there is no other.
pub(super) fn blocking<T: Send + 'static>(
    call: impl Fn() -> io::Result<T> + Send + Sync + 'static,
) -> io::Result<T> {
    let (call, (sender, answer), mut grace) = (Arc::new(call), mpsc::channel(), Grace::default());
    let shared = call.clone();
    if thread::Builder::new().spawn(move || drop(sender.send(shared()))).is_err() {
        return call();
    }
    loop {
        match answer.recv_timeout(interrupt::POLL_PERIOD) {
            Err(mpsc::RecvTimeoutError::Timeout) => grace.check()?,
            answer => return answer.map_err(io::Error::other)?,
        }
    }
}

/// An open file, pipe or device, with no buffer.
pub(super) struct Stream<F> {
    file: Arc<F>,
    has_reader: bool,
    /// A write was left behind, so no other may follow it.
    is_abandoned: AtomicBool,
}

impl<F: Handle> Stream<F> {
    pub(super) fn new(file: F) -> Self {
        let has_reader = system::has_reader(&file);
        Stream { file: Arc::new(file), has_reader, is_abandoned: false.into() }
    }
}

impl<F: Handle + Send + Sync + 'static> Write for &Stream<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.has_reader {
            return system::write(&*self.file, bytes);
        }
        if self.is_abandoned.load(Relaxed) {
            return Err(io::Error::other(Interrupted));
        }
        let file = self.file.clone();
        let bytes = bytes[..bytes.len().min(WRITE_BYTES)].to_vec();
        blocking(move || system::write(&*file, &bytes))
            .inspect_err(|error| self.is_abandoned.store(is_interruption(error), Relaxed))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

//! Frames over a byte stream, in the clear or inside Noise.
//!
//! Once encrypted, the same stream of frames is cut into records: a two-byte big-endian length, then
//! a Noise message. So one write costs one encryption, however many frames it holds.

use std::future::poll_fn;
use std::io::{self, ErrorKind};
use std::mem::MaybeUninit;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use serde::Serialize;
use serde::de::DeserializeOwned;
use snow::TransportState;
use spanlab_proto::limits::FRAME_BYTES;
use spanlab_proto::wire;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

const TAG_BYTES: usize = 16;
const RECORD_PLAIN_BYTES: usize = u16::MAX as usize - TAG_BYTES;
/// Less than a page of stack: a node wakes with a cold cache for each.
const READ_BYTES: usize = 3 << 10;

#[derive(Debug)]
pub(crate) struct BrokenFrame;

impl std::fmt::Display for BrokenFrame {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("the connection broke in the middle of a frame")
    }
}

impl std::error::Error for BrokenFrame {}

pub(crate) fn is_broken_frame(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|cause| cause.is::<BrokenFrame>())
}

/// A connection that carries frames. It buffers only what has really arrived, whatever a header claims.
pub struct Channel<S> {
    stream: S,
    noise: Option<Box<TransportState>>,
    /// Received, but not yet a whole record.
    sealed: Vec<u8>,
    /// Received frames, of which the first `taken` bytes have been read.
    incoming: Vec<u8>,
    taken: usize,
    /// Frames to send.
    staged: Vec<u8>,
    /// Bytes for the stream, of which the first `written` have gone.
    outgoing: Vec<u8>,
    written: usize,
}

pub(crate) fn invalid(why: impl ToString) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, why.to_string())
}

impl<S: AsyncRead + AsyncWrite + Unpin> Channel<S> {
    /// A channel in the clear.
    pub fn new(stream: S) -> Self {
        let [sealed, incoming, staged, outgoing] = Default::default();
        Channel { stream, noise: None, sealed, incoming, taken: 0, staged, outgoing, written: 0 }
    }

    /// Sends one frame.
    pub async fn send(&mut self, value: &impl Serialize) -> io::Result<()> {
        self.stage(value)?;
        poll_fn(|cx| self.poll_flush(cx)).await
    }

    /// Receives one frame. Nothing is lost if the future is dropped.
    pub async fn receive<T: DeserializeOwned>(&mut self) -> io::Result<T> {
        wire::decode(self.receive_body(FRAME_BYTES).await?).map_err(invalid)
    }

    pub(crate) async fn receive_body(&mut self, cap: usize) -> io::Result<&[u8]> {
        let body = poll_fn(|cx| self.poll_find(cx, cap)).await?;
        Ok(&self.incoming[body])
    }

    pub(crate) fn poll_body(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        self.poll_find(cx, FRAME_BYTES).map_ok(|body| &self.incoming[body])
    }

    /// Everything from here on is encrypted, in both directions.
    pub(crate) fn encrypt(&mut self, noise: TransportState) -> io::Result<()> {
        self.noise = Some(Box::new(noise));
        let early = self.incoming.split_off(self.taken);
        self.take_in(&early)
    }

    pub(crate) fn stream(&self) -> &S {
        &self.stream
    }

    pub(crate) fn stage(&mut self, value: &impl Serialize) -> io::Result<()> {
        wire::put_frame(value, &mut self.staged).map_err(invalid)
    }

    pub(crate) fn stage_frames(&mut self, frames: &[u8]) {
        self.staged.extend_from_slice(frames);
    }

    /// Whether the stream has refused some bytes for now.
    pub(crate) fn is_blocked(&self) -> bool {
        !self.outgoing.is_empty()
    }

    pub(crate) fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        if self.staged.is_empty() && self.outgoing.is_empty() {
            return Poll::Ready(Ok(()));
        }
        self.seal()?;
        while self.written < self.outgoing.len() {
            match ready!(Pin::new(&mut self.stream).poll_write(cx, &self.outgoing[self.written..]))? {
                0 => return Poll::Ready(Err(ErrorKind::WriteZero.into())),
                count => self.written += count,
            }
        }
        self.outgoing.clear();
        self.written = 0;
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    fn seal(&mut self) -> io::Result<()> {
        let Some(noise) = &mut self.noise else {
            self.outgoing.append(&mut self.staged);
            return Ok(());
        };
        for plain in self.staged.chunks(RECORD_PLAIN_BYTES) {
            let length = plain.len() + TAG_BYTES;
            self.outgoing.extend((length as u16).to_be_bytes());
            let start = self.outgoing.len();
            self.outgoing.resize(start + length, 0);
            noise.write_message(plain, &mut self.outgoing[start..]).map_err(invalid)?;
        }
        self.staged.clear();
        Ok(())
    }

    fn poll_find(&mut self, cx: &mut Context<'_>, cap: usize) -> Poll<io::Result<std::ops::Range<usize>>> {
        loop {
            if let Some(body) = wire::find_frame(&self.incoming[self.taken..], cap).map_err(invalid)? {
                let body = self.taken + body.start..self.taken + body.end;
                self.taken = body.end;
                return Poll::Ready(Ok(body));
            }
            self.incoming.drain(..std::mem::take(&mut self.taken));
            ready!(self.poll_fill(cx))?;
        }
    }

    fn poll_fill(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let mut space = [MaybeUninit::uninit(); READ_BYTES];
        let mut buffer = ReadBuf::uninit(&mut space);
        ready!(Pin::new(&mut self.stream).poll_read(cx, &mut buffer))?;
        Poll::Ready(match buffer.filled() {
            [] if self.incoming.is_empty() && self.sealed.is_empty() => {
                Err(io::Error::new(ErrorKind::UnexpectedEof, "the connection was closed"))
            }
            [] => Err(io::Error::new(ErrorKind::InvalidData, BrokenFrame)),
            bytes => self.take_in(bytes),
        })
    }

    /// Adds what the stream has given to the received frames, as far as it makes whole records.
    fn take_in(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.noise {
            None => self.incoming.extend_from_slice(bytes),
            Some(noise) if self.sealed.is_empty() => {
                self.sealed.extend_from_slice(open_records(noise, bytes, &mut self.incoming)?);
            }
            Some(noise) => {
                self.sealed.extend_from_slice(bytes);
                let left = open_records(noise, &self.sealed, &mut self.incoming)?.len();
                self.sealed.drain(..self.sealed.len() - left);
            }
        }
        Ok(())
    }
}

/// Decrypts each whole record to the end of `plain`, and returns the rest.
fn open_records<'a>(
    noise: &mut TransportState,
    mut rest: &'a [u8],
    plain: &mut Vec<u8>,
) -> io::Result<&'a [u8]> {
    while let Some((header, after)) = rest.split_first_chunk()
        && let Some((record, after)) = after.split_at_checked(u16::from_be_bytes(*header).into())
    {
        let start = plain.len();
        plain.resize(start + record.len(), 0);
        let opened = noise.read_message(record, &mut plain[start..]);
        plain.truncate(start + *opened.as_ref().unwrap_or(&0));
        opened.map_err(|_| invalid("a record that does not decrypt"))?;
        rest = after;
    }
    Ok(rest)
}

//! The wire format: every frame is a four-byte big-endian length, then that many bytes of bincode.
//!
//! This is the only module that touches bincode. `link` and `control` say what the frames hold,
//! and `output` and `step` how a node's output and a recorded step are written in them.

pub mod control;
mod link;
pub(crate) mod output;
pub(crate) mod step;

use bincode::config::{Configuration, Limit, LittleEndian, Varint};
use bincode::enc::write::SizeWriter;
pub use control::{Description, LinkStatus, Status};
pub use link::{Greeting, Hello, LinkFrame, Opening, Resume, Verdict};
use serde::{Deserialize, Serialize};

use crate::limits::{DECODED_BYTES, FRAME_BYTES};
#[allow(deprecated)]
pub use crate::released::control::{Reply, Request};

/// Changes whenever a frame or an algorithm's message does. A request or a reply may be added at the end.
pub const VERSION: u32 = 1;

const HEADER_BYTES: usize = 4;
const CONFIG: Configuration<LittleEndian, Varint, Limit<DECODED_BYTES>> =
    bincode::config::standard().with_limit();

/// Bytes that are not what they should be.
#[derive(Debug, thiserror::Error)]
pub enum WireError {
    /// The length in a header is over the cap.
    #[error("a frame of {length} bytes, over the cap of {cap}")]
    TooLong {
        /// What the header claims.
        length: usize,
        /// The most that was allowed.
        cap: usize,
    },
    /// The body does not decode.
    #[error("malformed bincode ({0})")]
    Malformed(String),
    /// The body goes on after its value.
    #[error("{0} bytes after the end of the value")]
    Trailing(usize),
}

/// Appends a value's encoding.
pub fn encode(value: &impl Serialize, to: &mut Vec<u8>) {
    bincode::serde::encode_into_std_write(value, to, CONFIG)
        .expect("our types encode, and a Vec takes any bytes");
}

/// The length of a value's encoding.
pub fn encoded_len(value: &impl Serialize) -> usize {
    let mut size = SizeWriter::default();
    bincode::serde::encode_into_writer(value, &mut size, CONFIG).expect("our types encode");
    size.bytes_written
}

/// [`encoded_len`] of a list of numbers, many times sooner.
pub(crate) fn encoded_len_of_numbers(numbers: &[u32]) -> usize {
    let extra_bytes = |&number: &u32| 2 * (u32::from(number > 250) + u32::from(number > u16::MAX.into()));
    encoded_len(&numbers.len()) + numbers.len() + numbers.iter().map(extra_bytes).sum::<u32>() as usize
}

/// Decodes a value that fills `bytes` exactly.
pub fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T, WireError> {
    match decode_prefix(bytes)? {
        (value, used) if used == bytes.len() => Ok(value),
        (_, used) => Err(WireError::Trailing(bytes.len() - used)),
    }
}

/// The version that an encoded [`Opening`] begins with, whatever follows it in that version.
pub fn version_of(opening: &[u8]) -> Result<u32, WireError> {
    decode_prefix(opening).map(|(version, _)| version)
}

fn decode_prefix<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<(T, usize), WireError> {
    bincode::serde::borrow_decode_from_slice(bytes, CONFIG)
        .map_err(|error| WireError::Malformed(error.to_string()))
}

/// Appends a value as one frame, or nothing if it is over the cap.
pub fn put_frame(value: &impl Serialize, to: &mut Vec<u8>) -> Result<(), WireError> {
    let start = to.len();
    to.extend([0; HEADER_BYTES]);
    encode(value, to);
    let length = to.len() - start - HEADER_BYTES;
    if length > FRAME_BYTES {
        to.truncate(start);
        return Err(WireError::TooLong { length, cap: FRAME_BYTES });
    }
    to[start..start + HEADER_BYTES].copy_from_slice(&(length as u32).to_be_bytes());
    Ok(())
}

/// Where the body of the first frame lies in `bytes`, once all of it has arrived.
/// A length over `cap` is an error as soon as the header is there.
pub fn find_frame(bytes: &[u8], cap: usize) -> Result<Option<std::ops::Range<usize>>, WireError> {
    let Some(header) = bytes.first_chunk() else { return Ok(None) };
    let length = u32::from_be_bytes(*header) as usize;
    if length > cap {
        return Err(WireError::TooLong { length, cap });
    }
    Ok(Some(HEADER_BYTES..HEADER_BYTES + length).filter(|body| body.end <= bytes.len()))
}

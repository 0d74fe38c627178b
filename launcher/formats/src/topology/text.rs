//! From the bytes of a file, which may be packed, to text.

use std::io::Read;

use anyhow::bail;
use flate2::bufread::MultiGzDecoder;
use spanlab_text::Decoded;

use super::foreign;
use super::problem::Problem;

/// The largest file, before unpacking and after.
pub const FILE_BYTES: usize = 512 << 20;

fn unpack(packed: &[u8], file: &str, most_bytes: usize) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if let Err(error) = MultiGzDecoder::new(packed).take(most_bytes as u64 + 1).read_to_end(&mut bytes) {
        bail!("{file}: cannot unpack this gzip data: {error}; is it truncated?");
    } else if bytes.len() > most_bytes {
        bail!("{file}: larger than {} MiB when unpacked, which is the limit", most_bytes >> 20);
    }
    Ok(bytes)
}

/// `file` is what a message calls the file, and `most_bytes` bounds it when unpacked.
/// A guess at the encoding is added to `notes`.
pub fn decode(
    mut bytes: Vec<u8>,
    file: &str,
    most_bytes: usize,
    notes: &mut Vec<String>,
) -> anyhow::Result<String> {
    if bytes.starts_with(&[0x1f, 0x8b]) {
        bytes = unpack(&bytes, file, most_bytes)?;
    }
    foreign::check_signature(&bytes).map_err(|problem| problem.report(file, ""))?;
    let Decoded { text, is_guessed, flaw } = spanlab_text::decode(bytes);
    if let Some((at, why)) = flaw {
        return Err(Problem::at(at, why).report(file, &text));
    }
    notes.extend(is_guessed.then(|| "the file is not UTF-8, so it was read as windows-1252".into()));
    Ok(text)
}

//! From a file, or standard input, to text.

use std::fs::File;
use std::io::Read;

use anyhow::{Context, bail};
use flate2::bufread::MultiGzDecoder;
use spanlab_node::text::Decoded;

use super::foreign;
use super::problem::Problem;

/// The largest file, before unpacking and after.
pub(super) const FILE_BYTES: usize = 512 << 20;

/// Reads a file, or standard input for `-`.
pub(super) fn read(path: &str, file: &str) -> anyhow::Result<Vec<u8>> {
    let cannot = || format!("cannot read {file}");
    let (source, size): (Box<dyn Read>, u64) = if path == "-" {
        (Box::new(std::io::stdin()), 0)
    } else {
        let opened = File::open(path).with_context(cannot)?;
        let size = opened.metadata().with_context(cannot)?.len();
        (Box::new(opened), size)
    };
    if size <= FILE_BYTES as u64 {
        // A pipe or a device has no size to check beforehand.
        let mut bytes = Vec::with_capacity(size as usize);
        source.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes).with_context(cannot)?;
        if bytes.len() <= FILE_BYTES {
            return Ok(bytes);
        }
    }
    bail!("{file}: larger than {} MiB, which is the limit", FILE_BYTES >> 20)
}

fn unpack(packed: &[u8], file: &str) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if let Err(error) = MultiGzDecoder::new(packed).take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes) {
        bail!("{file}: cannot unpack this gzip data: {error}; is it truncated?");
    } else if bytes.len() > FILE_BYTES {
        bail!("{file}: larger than {} MiB when unpacked, which is the limit", FILE_BYTES >> 20);
    }
    Ok(bytes)
}

pub(super) fn decode(mut bytes: Vec<u8>, file: &str, notes: &mut Vec<String>) -> anyhow::Result<String> {
    if bytes.starts_with(&[0x1f, 0x8b]) {
        bytes = unpack(&bytes, file)?;
    }
    foreign::check_signature(&bytes).map_err(|problem| problem.report(file, ""))?;
    let Decoded { text, is_guessed, flaw } = spanlab_node::text::decode(bytes);
    if let Some((at, why)) = flaw {
        return Err(Problem::at(at, why).report(file, &text));
    }
    notes.extend(is_guessed.then(|| "the file is not UTF-8, so it was read as windows-1252".into()));
    Ok(text)
}

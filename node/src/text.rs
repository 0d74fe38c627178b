//! Reads a config or a key, in whichever encoding an editor saved it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, bail, ensure};
pub use spanlab_text::{Decoded, decode};

use crate::limits::FILE_BYTES;

/// Reads a small file.
pub(crate) fn read(path: &Path) -> anyhow::Result<String> {
    let file = path.display();
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|opened| opened.take(FILE_BYTES + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {file}"))?;
    ensure!(bytes.len() as u64 <= FILE_BYTES, "{file} is over {FILE_BYTES} bytes");
    let Decoded { text, flaw, .. } = decode(bytes);
    if let Some((at, why)) = flaw {
        let line = text[..at].split('\n').count();
        bail!("{file}, line {line}: {why}");
    }
    Ok(text)
}

//! Reading a file that the user names, or standard input for `-`.

use std::fs::File;
use std::io::{self, Read};

use anyhow::{Context, Result, bail};
use spanlab_formats::topology::text::{self, FILE_BYTES};
use spanlab_formats::words::printable;

/// What to call a file in a message.
pub(crate) fn name_of(path: &str) -> String {
    if path == "-" { "standard input".into() } else { printable(path) }
}

/// Any text file, decoded as a topology would be.
pub(crate) fn read_text(path: &str) -> Result<String> {
    read_text_within(path, FILE_BYTES)
}

/// The same, for a kind of file that has a lower limit. That is a whole number of MiB.
pub(crate) fn read_text_within(path: &str, most_bytes: usize) -> Result<String> {
    text::decode(read_bytes(path, most_bytes)?, &name_of(path), most_bytes, &mut Vec::new())
}

pub(super) fn read_bytes(path: &str, most_bytes: usize) -> Result<Vec<u8>> {
    let file = name_of(path);
    let cannot = || format!("cannot read {file}");
    let (source, size): (Box<dyn Read>, u64) = if path == "-" {
        (Box::new(io::stdin()), 0)
    } else {
        let opened = File::open(path).with_context(cannot)?;
        let size = opened.metadata().with_context(cannot)?.len();
        (Box::new(opened), size)
    };
    if size <= most_bytes as u64 {
        // A pipe or a device has no size to check beforehand.
        let mut bytes = Vec::with_capacity(size as usize);
        source.take(most_bytes as u64 + 1).read_to_end(&mut bytes).with_context(cannot)?;
        if bytes.len() <= most_bytes {
            bytes.shrink_to_fit();
            return Ok(bytes);
        }
    }
    bail!("{file}: larger than {} MiB, which is the limit", most_bytes >> 20)
}

#[test]
fn a_large_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(FILE_BYTES as u64 + 1).unwrap();
    let error = read_bytes(file.path().to_str().unwrap(), FILE_BYTES).unwrap_err();
    assert!(error.to_string().contains("larger than 512 MiB"), "{error}");
}

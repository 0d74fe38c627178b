//! From the bytes of a file, as any editor saved them, to UTF-8 with `\n` line ends.

use std::fs::File;
use std::io::Read;

use anyhow::{Context, bail};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::foreign;
use super::limits::FILE_BYTES;
use super::problem::Problem;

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

pub(super) fn decode(bytes: Vec<u8>, file: &str, notes: &mut Vec<String>) -> anyhow::Result<String> {
    foreign::check_signature(&bytes).map_err(|problem| problem.report(file, ""))?;
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    let text = match marked {
        Some(encoding) if encoding != UTF_8 => decode_as(encoding, &bytes, file)?,
        _ => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => {
                let bytes = error.as_bytes();
                let stated = marked.or_else(|| declared_by_xml(bytes));
                let encoding = stated.unwrap_or(if is_mostly_utf8(bytes) { UTF_8 } else { WINDOWS_1252 });
                if stated.is_none() {
                    notes.push("the file is not UTF-8, so it was read as windows-1252".to_owned());
                }
                decode_as(encoding, bytes, file)?
            }
        },
    };
    let text = tidy(text);
    match text.find('\0') {
        Some(at) => {
            Err(Problem::at(at, "expected text, found a NUL byte; is the file binary?").report(file, &text))
        }
        None => Ok(text),
    }
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8], file: &str) -> anyhow::Result<String> {
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    if !damaged {
        return Ok(text.into_owned());
    }
    let text = tidy(text.into_owned());
    let message = format!("the file is {}, but these bytes are not; save it again as UTF-8", encoding.name());
    Err(Problem::at(text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0), message).report(file, &text))
}

fn tidy(mut text: String) -> String {
    if text.contains('\r') {
        let mut bytes = text.into_bytes();
        let mut after_return = false;
        bytes.retain_mut(|byte| {
            let ends_pair = after_return && *byte == b'\n';
            after_return = *byte == b'\r';
            if after_return {
                *byte = b'\n';
            }
            !ends_pair
        });
        text = String::from_utf8(bytes).expect("only ASCII was changed");
    }
    // Files that were joined have a byte-order mark in the middle too.
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    // DOS's end-of-file mark, which `copy a+b` still appends.
    text.truncate(text.trim_end_matches('\x1a').len());
    text
}

/// Separators and digits are ASCII, so UTF-16 has zero bytes, nearly all on one side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(256);
    let zeros = |side: usize| pairs().filter(|pair| pair[side] == 0).count();
    let fits = |side: usize| 4 * zeros(side) > pairs().len().max(4) && 8 * zeros(1 - side) < zeros(side);
    [UTF_16BE, UTF_16LE].into_iter().enumerate().find(|&(side, _)| fits(side)).map(|(_, encoding)| encoding)
}

fn declared_by_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, value) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let encoding = Encoding::for_label_no_replacement(value.split(['"', '\'']).nth(1)?.as_bytes())?;
    // An editor that saves in a code page leaves a declaration of Unicode as it was.
    Some(encoding).filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// Damaged UTF-8, read as windows-1252, would have all of its other accents garbled.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        bad += usize::from(!chunk.invalid().is_empty());
    }
    good >= bad
}

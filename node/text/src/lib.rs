//! From the bytes of a file, as any editor saved them, to UTF-8 with `\n` line ends.
//! The node's configs and keys and the launcher's topologies are all decoded here.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// What a file holds.
pub struct Decoded {
    /// As much as could be read.
    pub text: String,
    /// Whether it is not Unicode and names no encoding, so that windows-1252 was assumed.
    pub is_guessed: bool,
    /// Where in `text` it first makes no sense, and why.
    pub flaw: Option<(usize, String)>,
}

/// Works out the encoding, and decodes.
pub fn decode(bytes: Vec<u8>) -> Decoded {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    let mut decoded = match marked {
        Some(encoding) if encoding != UTF_8 => decode_as(encoding, &bytes),
        _ => match String::from_utf8(bytes) {
            Ok(text) => Decoded { text: tidy(text), is_guessed: false, flaw: None },
            Err(error) => match (marked.or_else(|| declared_by_xml(error.as_bytes())), error.as_bytes()) {
                (Some(stated), bytes) => decode_as(stated, bytes),
                (None, bytes) if is_mostly_utf8(bytes) => decode_as(UTF_8, bytes),
                (None, bytes) => Decoded { is_guessed: true, ..decode_as(WINDOWS_1252, bytes) },
            },
        },
    };
    if let (None, Some(at)) = (&decoded.flaw, decoded.text.find('\0')) {
        decoded.flaw = Some((at, "expected text, found a NUL byte; is the file binary?".into()));
    }
    decoded
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> Decoded {
    let (text, is_damaged) = encoding.decode_without_bom_handling(bytes);
    let text = tidy(text.into_owned());
    let flaw = is_damaged.then(|| {
        let why = format!("the file is {}, but these bytes are not; save it again as UTF-8", encoding.name());
        (text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0), why)
    });
    Decoded { text, is_guessed: false, flaw }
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
    let mut good = 0;
    let mut bad = 0;
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        bad += usize::from(!chunk.invalid().is_empty());
    }
    good >= bad
}

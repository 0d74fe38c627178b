//! Character entities such as `&amp;`, `&#233;` and `&eacute;`, which GML and DOT borrow from HTML.

use std::borrow::Cow;

/// The names of U+00A0 to U+00FF, in order.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr \
    deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest \
    Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml \
    ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig \
    agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml \
    eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";

/// An `&` that begins no entity stands for itself, as in the Topology Zoo's `C&W`.
pub(super) fn decode(text: &str) -> Cow<'_, str> {
    let Some((before, rest)) = text.split_once('&') else { return text.into() };
    let mut decoded = before.to_owned();
    for part in rest.split('&') {
        let (c, after) = part
            .split_once(';')
            .and_then(|(name, after)| Some((character(name)?, after)))
            .unwrap_or(('&', part));
        decoded.push(c);
        decoded.push_str(after);
    }
    decoded.into()
}

pub(super) fn character(name: &str) -> Option<char> {
    match name.as_bytes() {
        b"amp" => Some('&'),
        b"quot" => Some('"'),
        b"apos" => Some('\''),
        b"lt" => Some('<'),
        b"gt" => Some('>'),
        [b'#', b'x' | b'X', ..] => char::from_u32(u32::from_str_radix(&name[2..], 16).ok()?),
        [b'#', ..] => char::from_u32(name[1..].parse().ok()?),
        _ => ('\u{a0}'..).zip(LATIN_1.split(' ')).find(|&(_, known)| known == name).map(|(c, _)| c),
    }
}

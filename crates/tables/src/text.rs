//! Decodes the bytes of a file as text.

use crate::messages::TableProblem;
use epifield_message::{InputError, require};
use std::borrow::Cow;

/// The size of the largest scenario, map or mesh.
pub const MAX_BYTES: usize = 64 << 20;
/// The size of the largest table or raster, of which a scenario carries only a part.
pub const MAX_DATA_BYTES: usize = 256 << 20;
/// What Windows-1252 has at 0x80 to 0x9f. The rest of it is Latin-1.
const WINDOWS_1252: &str = "€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";

/// Refuses more than `limit` bytes.
pub fn check_size(bytes: &[u8], limit: usize) -> Result<(), InputError> {
    require(bytes.len() <= limit, TableProblem::TooLarge { megabytes: limit >> 20 })
}

fn windows_1252(bytes: &[u8]) -> String {
    let character = |&byte: &u8| match byte {
        0x80..0xa0 => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)).unwrap_or('?'),
        _ => char::from(byte),
    };
    bytes.iter().map(character).collect()
}

/// Reads UTF-8, UTF-16 or Windows-1252, less a byte-order mark and DOS's end-of-file mark.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, InputError> {
    fn trimmed(text: &str) -> &str {
        text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}')
    }
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        char::decode_utf16(bytes.as_chunks().0.iter().map(|&pair| unit(pair)))
            .collect::<Result<String, _>>()
            .ok()
    };
    let converted = match (bytes, str::from_utf8(bytes)) {
        ([0xff, 0xfe, 0, 0, ..] | [0, 0, ..], _) => None,
        ([0xff, 0xfe, ..] | [_, 0, ..], _) => utf16(u16::from_le_bytes),
        ([0xfe, 0xff, ..] | [0, _, ..], _) => utf16(u16::from_be_bytes),
        (_, Ok(text)) => return Ok(trimmed(text).into()),
        _ if bytes.contains(&0) => None,
        _ => Some(windows_1252(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes))),
    };
    let mut text = converted.ok_or_else(|| InputError::new("", TableProblem::NotText))?;
    text.truncate(text.trim_end_matches('\u{1a}').len());
    text.drain(..text.len() - trimmed(&text).len());
    Ok(text.into())
}

/// As [`decode`], but it also reads what is not text, as Windows-1252.
pub fn decode_or_windows_1252(bytes: &[u8]) -> String {
    decode(bytes).map_or_else(|_| windows_1252(bytes), Cow::into_owned)
}

/// The text with every line ended by a line feed alone.
pub fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

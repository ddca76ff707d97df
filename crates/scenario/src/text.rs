//! Text on its way in from a file, and on its way out in a message.

use crate::error::{Error, require};

/// The size of the largest scenario, or file that one names.
pub const MAX_BYTES: usize = 64 << 20;
/// The characters kept at each end of a long message.
const KEPT: usize = 300;

pub(crate) fn check_size(bytes: &[u8]) -> Result<(), Error> {
    require(bytes.len() <= MAX_BYTES, "", || {
        format!("the file is too large; the limit is {} MB", MAX_BYTES >> 20)
    })
}

/// Reads UTF-8 or UTF-16, less a byte-order mark and DOS's end-of-file mark.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16(&bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
            .map_err(|_| String::new())
    };
    let line = |error: std::str::Utf8Error| {
        format!("line {}", bytes[..error.valid_up_to()].split(|&byte| byte == b'\n').count())
    };
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => Err(String::new()),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(u16::from_be_bytes),
        _ => str::from_utf8(bytes).map(String::from).map_err(line),
    };
    let text = text.map_err(|place| {
        Error::input(place, "this is not text in UTF-8 or UTF-16; save the file as UTF-8")
    })?;
    Ok(text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}').into())
}

pub(crate) fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// A message that may quote a stranger's file: short, and with nothing that a terminal would obey.
pub fn printable(message: &str) -> String {
    let length = message.chars().count();
    let shown = message.chars().enumerate().filter_map(|(index, c)| match c {
        _ if index > KEPT && index + KEPT < length => None,
        _ if index == KEPT && length > 2 * KEPT + 1 => Some('…'),
        _ => Some(if c.is_control() { ' ' } else { c }),
    });
    shown.collect()
}

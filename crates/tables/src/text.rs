//! Decodes the bytes of a file as text.

use crate::messages::TableProblem;
use epifield_message::{Arg, InputError, Location, require};

/// The size of the largest file.
pub const MAX_BYTES: usize = 64 << 20;
/// What Windows-1252 has at 0x80 to 0x9f. The rest of it is Latin-1.
const WINDOWS_1252: &str = "€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";

/// Refuses more than [`MAX_BYTES`].
pub fn check_size(bytes: &[u8]) -> Result<(), InputError> {
    require(bytes.len() <= MAX_BYTES, TableProblem::TooLarge { megabytes: MAX_BYTES >> 20 })
}

/// Reads UTF-8 or UTF-16, less a byte-order mark and DOS's end-of-file mark.
pub fn decode(bytes: &[u8]) -> Result<String, InputError> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16(&bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
            .map_err(|_| Arg::from(""))
    };
    let line = |error: std::str::Utf8Error| {
        Arg::from(Location::Line { line: bytes[..error.valid_up_to()].split(|&byte| byte == b'\n').count() })
    };
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => Err(Arg::from("")),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(u16::from_be_bytes),
        _ => str::from_utf8(bytes).map(String::from).map_err(line),
    };
    let text = text.map_err(|at| InputError::new(at, TableProblem::NotText))?;
    Ok(text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}').into())
}

/// As [`decode`], but what is not Unicode is read as Windows-1252, which old spreadsheets write.
pub fn decode_or_windows_1252(bytes: &[u8]) -> String {
    let legacy = |&byte: &u8| match byte {
        0x80..0xa0 => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)).unwrap_or('?'),
        _ => char::from(byte),
    };
    decode(bytes).unwrap_or_else(|_| bytes.iter().map(legacy).collect())
}

/// The text with every line ended by a line feed alone.
pub fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

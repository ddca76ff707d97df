//! The one place where a message becomes English.

use crate::message::{Arg, Message, Template};
use std::fmt;

/// The characters kept at each end of a long message.
const KEPT: usize = 300;

/// The index of the name that `text` starts with, if a `}` or a `:` follows it.
const fn named(text: &[u8], names: &[&str]) -> Option<usize> {
    let mut index = 0;
    while index < names.len() {
        let (name, mut k) = (names[index].as_bytes(), 0);
        while k < name.len() && k < text.len() && name[k] == text[k] {
            k += 1;
        }
        if k == name.len() && k < text.len() && matches!(text[k], b'}' | b':') {
            return Some(index);
        }
        index += 1;
    }
    None
}

/// Whether a template has an argument for each of its placeholders.
pub const fn fills(template: &Template) -> bool {
    let mut text = template.english.as_bytes();
    while let [first, rest @ ..] = text {
        let is_placeholder = *first == b'{' && !rest.is_empty() && rest[0].is_ascii_alphabetic();
        if is_placeholder && named(rest, template.names).is_none() {
            return false;
        }
        text = rest;
    }
    true
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut text = self.template.english;
        while let Some((before, rest)) = text.split_once('{') {
            f.write_str(before)?;
            let arg = named(rest.as_bytes(), self.template.names).and_then(|index| self.args().nth(index));
            text = match arg.zip(rest.split_once('}')) {
                Some(((name, arg), (placeholder, after))) => {
                    arg.write(placeholder[name.len()..].trim_start_matches(':'), f)?;
                    after
                }
                None => f.write_str("{").map(|()| rest)?,
            };
        }
        f.write_str(text)
    }
}

impl std::error::Error for Message {}

impl Arg {
    /// `style` is what follows the colon in the placeholder.
    fn write(&self, style: &str, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) if style == "short" => f.write_str(&short(*number)),
            Self::Number(number) if style == "rough" => f.write_str(&to_digits(*number, 2)),
            Self::Number(number) if style == "sum" && (1e4..1e15).contains(&number.abs()) => {
                write!(f, "{}", number.round())
            }
            Self::Number(number) if style == "sum" => f.write_str(&short(*number)),
            Self::Number(number) => write!(f, "{number}"),
            Self::Text(text) => match style.strip_prefix('.').and_then(|most| most.parse::<usize>().ok()) {
                Some(most) => write!(f, "{text:.most$}"),
                None => f.write_str(text),
            },
            Self::Message(message) => write!(f, "{message}"),
            Self::List(items) => items.iter().enumerate().try_for_each(|(index, item)| {
                f.write_str(if index == 0 { "" } else { style })?;
                item.write("", f)
            }),
        }
    }
}

impl fmt::Display for Arg {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write("", f)
    }
}

/// A number to five significant digits.
pub fn short(value: f64) -> String {
    to_digits(value, 5)
}

fn to_digits(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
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

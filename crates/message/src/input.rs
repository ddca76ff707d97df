//! Bad input: where it is, and what is wrong with it.

use crate::message::{Arg, Message};

crate::messages! {
    /// A position in a file.
    pub enum Location {
        Line { line: usize } = "line {line}",
        Character { line: usize, column: usize } = "line {line}, column {column}",
        Cell { line: u64, header: String } = "line {line}, column `{header:.40}`",
        Formula { path: String, column: usize } = "{path}, column {column}",
    }

    enum Input {
        At { at: Arg, cause: Message } = "{at}: {cause}",
        TooMany { things: Message, limit: usize } = "there are too many {things}; the limit is {limit}",
    }
}

/// Why a file or a value was refused.
#[derive(Clone, Debug, PartialEq)]
pub struct InputError {
    /// A [`Location`], or a path into JSON such as `features[0].type`. It is empty text for the whole input.
    pub at: Arg,
    /// With a remedy, where there is one.
    pub cause: Message,
}

impl InputError {
    /// Blames a part of the input.
    pub fn new(at: impl Into<Arg>, cause: impl Into<Message>) -> Self {
        Self { at: at.into(), cause: cause.into() }
    }
}

impl From<InputError> for Message {
    fn from(InputError { at, cause }: InputError) -> Self {
        if at == "".into() { cause } else { Input::At { at, cause }.into() }
    }
}

/// Refuses the whole input unless `holds`.
pub fn require(holds: bool, cause: impl Into<Message>) -> Result<(), InputError> {
    if holds { Ok(()) } else { Err(InputError::new("", cause)) }
}

/// Refuses more than `limit` of `things`.
pub fn at_most(limit: usize, count: usize, things: impl Into<Message>, path: &str) -> Result<(), InputError> {
    if count <= limit {
        return Ok(());
    }
    Err(InputError::new(path, Input::TooMany { things: things.into(), limit }))
}

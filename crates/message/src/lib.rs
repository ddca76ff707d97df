//! Errors and notes as values. Each is a code with named arguments, so that it can be translated.
//!
//! A crate declares what it can say with [`messages!`], in a file called `messages.rs`:
//!
//! ```
//! epifield_message::messages! {
//!     enum Note {
//!         ThinFront { width: f64, nodes: usize } = "The front is {width:short} wide; use {nodes} nodes.",
//!     }
//! }
//!
//! let note = epifield_message::Message::from(Note::ThinFront { width: 1.0 / 3.0, nodes: 400 });
//! assert_eq!(note.code(), "Note.ThinFront");
//! assert_eq!(note.to_string(), "The front is 0.33333 wide; use 400 nodes.");
//! ```
//!
//! This crate is a part of Epifield, not an interface for other programs.

mod advice;
mod english;
mod input;
mod message;

pub use advice::{Advice, advice, closest};
pub use english::{fills, printable, short};
pub use input::{InputError, Location, at_most, require};
pub use message::{Arg, Message, Template};

/// Declares enums whose variants are messages, each with its English.
///
/// A placeholder names a field: `{x}`, `{x:short}` for five significant digits, `{x:rough}` for two, `{x:sum}`
/// for five or every whole digit, `{text:.40}` for at most 40 characters, or `{list: or }` for a list with that
/// separator. Any other brace stands for itself.
/// A field holds a number, a name, a list or another message, and never a piece of English.
#[macro_export]
macro_rules! messages {
    ($($(#[$meta:meta])* $visibility:vis enum $name:ident {
        $($(#[$variant_meta:meta])* $variant:ident $({ $($field:ident: $type:ty),* $(,)? })? = $english:literal,)*
    })*) => {$(
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        #[allow(missing_docs)]
        $visibility enum $name {
            $($(#[$variant_meta])* $variant $({ $($field: $type),* })?,)*
        }

        impl From<$name> for $crate::Message {
            fn from(value: $name) -> Self {
                match value {$(
                    $name::$variant $({ $($field),* })? => {
                        const TEMPLATE: $crate::Template = $crate::Template {
                            code: concat!(stringify!($name), ".", stringify!($variant)),
                            english: $english,
                            names: &[$($(stringify!($field)),*)?],
                        };
                        const _: () = assert!($crate::fills(&TEMPLATE), "a placeholder names no field");
                        Self::new(&TEMPLATE, vec![$($($field.into()),*)?])
                    }
                )*}
            }
        }

        impl From<$name> for $crate::Arg {
            fn from(value: $name) -> Self {
                Self::Message(value.into())
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                std::fmt::Display::fmt(&$crate::Message::from(self.clone()), f)
            }
        }
    )*};
}

//! A message of any crate, and its arguments.

use serde::ser::{Serialize, SerializeStruct, Serializer};

/// What all messages of one kind share. [`crate::messages!`] makes these.
#[derive(Debug, PartialEq)]
pub struct Template {
    /// The enum and the variant, such as `Advice.DidYouMean`.
    pub code: &'static str,
    /// With a placeholder for each argument that it shows.
    pub english: &'static str,
    /// Of the arguments.
    pub names: &'static [&'static str],
}

/// A code with named arguments. It prints as English, and serialises as `{code, args, text}`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[cfg_attr(
    feature = "typescript",
    ts(type = "{ code: string, args: Record<string, unknown>, text: string }")
)]
pub struct Message {
    pub(crate) template: &'static Template,
    values: Vec<Arg>,
}

/// The value of an argument.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
pub enum Arg {
    /// At full precision.
    Number(f64),
    /// A name or a user's text, which is the same in every language.
    Text(String),
    /// A phrase.
    Message(Message),
    /// Any of these.
    List(Vec<Arg>),
}

impl Message {
    /// `values` are in the order of the template's names.
    pub fn new(template: &'static Template, values: Vec<Arg>) -> Self {
        Self { template, values }
    }

    /// Which kind of message it is.
    pub fn code(&self) -> &'static str {
        self.template.code
    }

    /// Each argument, with its name.
    pub fn args(&self) -> impl Iterator<Item = (&'static str, &Arg)> {
        self.template.names.iter().copied().zip(&self.values)
    }
}

impl Serialize for Message {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct Args<'a>(&'a Message);
        impl Serialize for Args<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(self.0.args())
            }
        }
        let mut object = serializer.serialize_struct("Message", 3)?;
        object.serialize_field("code", self.code())?;
        object.serialize_field("args", &Args(self))?;
        object.serialize_field("text", &self.to_string())?;
        object.end()
    }
}

macro_rules! conversions {
    ($($($type:ty),* => |$value:ident| $arg:expr;)*) => {$($(
        impl From<$type> for Arg {
            fn from($value: $type) -> Self {
                $arg
            }
        }
    )*)*};
}

conversions! {
    f64 => |number| Self::Number(number);
    i32, u32 => |number| Self::Number(number.into());
    u64, usize => |count| Self::Number(count as f64);
    String => |text| Self::Text(text);
    &String, &str, char => |text| Self::Text(text.into());
    Message => |message| Self::Message(message);
}

impl<T: Into<Arg>> From<Vec<T>> for Arg {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

//! Reads the format's types from JSON, keeping the path to a mistake and saying it in plain words.
//!
//! serde_json parses the text into a small tree, and the types are read from that. serde_json's own
//! reader gives its errors as English, loses a repeated key, and won't take 3.0 for the 3 that JavaScript writes.

use crate::error::Error;
use crate::messages::{Items, JsonKind, JsonRemedy, Problem};
use epifield_message::{InputError, Location, advice, at_most};
use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, Expected, Unexpected, Visitor};
use serde::{Deserialize, forward_to_deserialize_any};
use std::collections::BTreeSet;
use std::fmt;

/// A value takes up to twenty times more memory than its text.
const MAX_VALUES: usize = 4_000_000;

/// Unlike `serde_json::Value`, it keeps the order of keys, and keys that repeat.
enum Json {
    Null,
    Bool(bool),
    Whole(u64),
    Number(f64),
    Text(String),
    List(Box<[Json]>),
    Object(Box<[(String, Json)]>),
}

struct Builder;

impl<'de> Visitor<'de> for Builder {
    type Value = Json;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("JSON")
    }
    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }
    fn visit_bool<E>(self, value: bool) -> Result<Json, E> {
        Ok(Json::Bool(value))
    }
    fn visit_u64<E>(self, value: u64) -> Result<Json, E> {
        Ok(Json::Whole(value))
    }
    fn visit_i64<E>(self, value: i64) -> Result<Json, E> {
        Ok(Json::Number(value as f64))
    }
    fn visit_f64<E>(self, value: f64) -> Result<Json, E> {
        // JavaScript writes 3.0 as 3, and a file must mean the same in the page.
        Ok(if value.fract() == 0.0 && (0.0..9e15).contains(&value) {
            Json::Whole(value as u64)
        } else {
            Json::Number(value)
        })
    }
    fn visit_str<E>(self, value: &str) -> Result<Json, E> {
        Ok(Json::Text(value.into()))
    }
    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Json, A::Error> {
        std::iter::from_fn(|| list.next_element().transpose()).collect::<Result<_, _>>().map(Json::List)
    }
    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Json, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Json::Object)
    }
}

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Builder)
    }
}

/// The path, such as `.flows[0].rate`, and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{}", .0.1)]
struct Mistake(Box<(String, Problem)>);

impl Mistake {
    fn new(cause: Problem) -> Self {
        Self(Box::new((String::new(), cause)))
    }

    fn at_key(mut self, key: &str) -> Self {
        self.0.0.insert_str(0, &format!(".{key}"));
        self
    }

    fn at_index(mut self, index: usize) -> Self {
        self.0.0.insert_str(0, &format!("[{index}]"));
        self
    }

    fn found(found: JsonKind, expected: &dyn Expected) -> Self {
        // serde tells what it expected only in words.
        let description = expected.to_string();
        let length = description.strip_prefix("an array of length ").and_then(|length| length.parse().ok());
        let expected = match description.as_str() {
            "f64" => JsonKind::AnyNumber,
            "u32" | "u64" | "usize" => JsonKind::Count,
            "a sequence" => JsonKind::AnyList,
            "a string" => JsonKind::AnyText,
            "a boolean" => JsonKind::AnyBool,
            "object" => JsonKind::AnyObject,
            "names" => JsonKind::Names,
            "formula" => JsonKind::Formula,
            "word" => JsonKind::Word,
            _ => length.map_or(JsonKind::Other { description }, |length| JsonKind::ListOf { length }),
        };
        Self::new(Problem::WrongType { found, expected })
    }
}

impl de::Error for Mistake {
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self::new(Problem::Unreadable { cause: cause.to_string() })
    }
    fn invalid_type(found: Unexpected, expected: &dyn Expected) -> Self {
        let found = match found {
            Unexpected::Unsigned(number) => JsonKind::Number { number: number as f64 },
            Unexpected::Float(number) => JsonKind::Number { number },
            Unexpected::Str(text) => JsonKind::Text { text: text.into() },
            Unexpected::Bool(value) => JsonKind::Bool { value: value.to_string() },
            Unexpected::Seq => JsonKind::List,
            Unexpected::Map => JsonKind::Object,
            _ => JsonKind::Null,
        };
        Self::found(found, expected)
    }
    fn invalid_value(found: Unexpected, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }
    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        Self::found(JsonKind::ListOf { length }, expected)
    }
    fn unknown_variant(word: &str, known: &'static [&'static str]) -> Self {
        Self::new(Problem::UnknownChoice { word: word.into(), advice: advice(word, known) })
    }
    fn unknown_field(key: &str, known: &'static [&'static str]) -> Self {
        Self::new(Problem::UnknownKey { key: key.into(), advice: advice(key, known) })
    }
    fn missing_field(key: &'static str) -> Self {
        Self::new(Problem::MissingKey { key })
    }
    fn duplicate_field(key: &'static str) -> Self {
        Self::new(Problem::RepeatedKey { key: key.into() })
    }
}

struct Elements<'a>(std::iter::Enumerate<std::slice::Iter<'a, Json>>);

impl<'de> de::SeqAccess<'de> for Elements<'_> {
    type Error = Mistake;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Mistake> {
        self.0
            .next()
            .map(|(index, item)| seed.deserialize(item).map_err(|mistake| mistake.at_index(index)))
            .transpose()
    }
}

/// The entries left to read.
struct Entries<'a>(&'a [(String, Json)]);

impl<'de> de::MapAccess<'de> for Entries<'_> {
    type Error = Mistake;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Mistake> {
        let read = |(key, _): &(String, Json)| {
            seed.deserialize(StrDeserializer::<Mistake>::new(key)).map_err(|mistake| mistake.at_key(key))
        };
        self.0.first().map(read).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Mistake> {
        let Some((key, value)) = self.0.split_off_first() else { return Err(de::Error::custom("")) };
        seed.deserialize(value).map_err(|mistake| mistake.at_key(key))
    }
}

impl Json {
    fn instead_of(&self, expected: &dyn Expected) -> Mistake {
        let found = match self {
            Self::Null => Unexpected::Unit,
            Self::Bool(value) => Unexpected::Bool(*value),
            Self::Whole(number) => Unexpected::Unsigned(*number),
            Self::Number(number) => Unexpected::Float(*number),
            Self::Text(text) => Unexpected::Str(text),
            Self::List(_) => Unexpected::Seq,
            Self::Object(_) => Unexpected::Map,
        };
        de::Error::invalid_type(found, expected)
    }
}

impl<'de> Deserializer<'de> for &Json {
    type Error = Mistake;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        match self {
            Json::Null => visitor.visit_unit(),
            Json::Bool(value) => visitor.visit_bool(*value),
            Json::Whole(number) => visitor.visit_u64(*number),
            Json::Number(number) => visitor.visit_f64(*number),
            Json::Text(text) => visitor.visit_str(text),
            Json::List(items) => visitor.visit_seq(Elements(items.iter().enumerate())),
            Json::Object(entries) => visitor.visit_map(Entries(entries)),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        if matches!(self, Json::Null) { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Mistake> {
        match self {
            Json::List(items) if items.len() == length => {
                visitor.visit_seq(Elements(items.iter().enumerate()))
            }
            Json::List(items) => Err(de::Error::invalid_length(items.len(), &visitor)),
            _ => Err(self.instead_of(&visitor)),
        }
    }

    /// An object of names, which can't repeat.
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        let mut seen = BTreeSet::new();
        if let Json::Object(entries) = self
            && let Some((key, _)) = entries.iter().find(|(key, _)| !seen.insert(key))
        {
            return Err(Mistake::new(Problem::RepeatedKey { key: key.clone() }));
        }
        self.deserialize_struct("", &[], visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, Mistake> {
        match self {
            Json::Object(entries) => visitor.visit_map(Entries(entries)),
            _ => Err(self.instead_of(&visitor)),
        }
    }

    /// A word; or, for a variant with fields, an object of one key.
    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Mistake> {
        match self {
            Json::Text(word) => visitor.visit_enum(Variant(word, &Json::Null)),
            Json::Object(entries) if entries.len() == 1 => {
                visitor.visit_enum(Variant(&entries[0].0, &entries[0].1))
            }
            _ => Err(self.instead_of(&"word")),
        }
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple_struct identifier ignored_any
    }
}

struct Variant<'a>(&'a str, &'a Json);

impl<'de> de::EnumAccess<'de> for Variant<'_> {
    type Error = Mistake;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Mistake> {
        Ok((seed.deserialize(StrDeserializer::<Mistake>::new(self.0))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_> {
    type Error = Mistake;

    fn unit_variant(self) -> Result<(), Mistake> {
        if matches!(self.1, Json::Null) {
            Ok(())
        } else {
            Err(Json::Object(Box::default()).instead_of(&"word"))
        }
    }
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Mistake> {
        seed.deserialize(self.1)
    }
    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Mistake> {
        self.1.deserialize_tuple(length, visitor)
    }
    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], visitor: V) -> Result<V::Value, Mistake> {
        self.1.deserialize_struct("", &[], visitor)
    }
}

/// JSON that has been parsed, and can be read as any type of the format.
pub(crate) struct Parsed(Json);

impl Parsed {
    pub fn new(text: &str) -> Result<Self, Error> {
        let values = text.bytes().filter(|byte| matches!(byte, b',' | b'[' | b'{')).count();
        at_most(MAX_VALUES, values, Items::Values, "")?;
        serde_json::from_str(text).map(Self).map_err(|error| {
            let full = error.to_string();
            let message = full.rsplit_once(" at line ").map_or(full.as_str(), |(message, _)| message);
            let remedy = match message {
                "trailing comma" => JsonRemedy::TrailingComma,
                "key must be a string" => JsonRemedy::UnquotedKey,
                "recursion limit exceeded" => JsonRemedy::TooDeep,
                "expected value" => JsonRemedy::UnquotedText,
                _ if error.is_eof() => JsonRemedy::CutShort,
                _ => JsonRemedy::Punctuation,
            };
            let at = Location::Character { line: error.line(), column: error.column() };
            InputError::new(at, Problem::NotJson { message: message.into(), remedy }).into()
        })
    }

    /// A mistake has no line and column, so that a scenario given as an object gets the same words as its file.
    pub fn read<T: DeserializeOwned>(&self) -> Result<T, Error> {
        T::deserialize(&self.0)
            .map_err(|Mistake(mistake)| Error::input(mistake.0.trim_start_matches('.'), mistake.1))
    }
}

/// Reads any part of the format.
pub fn from_json<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
    Parsed::new(text)?.read()
}

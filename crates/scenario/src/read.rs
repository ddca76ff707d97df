//! Reads a scenario from text, and puts serde's complaints in plain words.

use crate::error::{Error, require};
use crate::format::{Document, VERSION};
use crate::suggest::advice;
use serde::de::DeserializeOwned;

pub(crate) const MAX_BYTES: usize = 64 << 20;

/// A scenario that is well formed. [`crate::Run::new`] checks what it means.
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    #[doc(hidden)]
    pub document: Document,
}

impl Scenario {
    /// Reads JSON in UTF-8 or UTF-16.
    pub fn parse(json: impl AsRef<[u8]>) -> Result<Self, Error> {
        let bytes = json.as_ref();
        require(bytes.len() <= MAX_BYTES, "", || {
            format!("the scenario is larger than {} MB", MAX_BYTES >> 20)
        })?;
        let text = decode(bytes)?;
        require(text.trim_start().starts_with('{'), "", || {
            "a scenario is a JSON object, which starts with `{`; `epifield presets NAME` prints an example"
                .into()
        })?;

        #[derive(serde::Deserialize)]
        struct Header {
            version: Option<f64>,
        }
        match from_json::<Header>(&text)?.version {
            None => Err(Error::input("version", format!("this key is missing; add \"version\": {VERSION}"))),
            Some(version) if version == f64::from(VERSION) => Ok(Self { document: from_json(&text)? }),
            Some(version) => {
                let remedy =
                    if version > f64::from(VERSION) { "update Epifield to open it" } else { "correct it" };
                Err(Error::input(
                    "version",
                    format!("this Epifield reads version {VERSION}, not {version}; {remedy}"),
                ))
            }
        }
    }

    /// The scenario as JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(&self.document).unwrap_or_default()
    }

    /// Sets the seed of the noise.
    pub fn set_seed(&mut self, seed: u64) {
        self.document.seed = seed;
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Result<String, Error> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16(&bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>()).ok()
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8(bytes.into()).ok(),
    };
    let text = text.ok_or_else(|| Error::input("", "the file is not Unicode text; save it as UTF-8"))?;
    Ok(text.trim_start_matches('\u{feff}').into())
}

/// Reads any part of the format.
pub fn from_json<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
    let mut deserializer = serde_json::Deserializer::from_str(text);
    let value = serde_path_to_error::deserialize(&mut deserializer).map_err(|error| {
        let path = error.path().to_string();
        reword(if path == "." { "" } else { &path }, error.inner())
    })?;
    deserializer.end().map_err(|error| reword("", &error))?;
    Ok(value)
}

fn reword(path: &str, error: &serde_json::Error) -> Error {
    let full = error.to_string();
    let message = full.rsplit_once(" at line ").map_or(full.as_str(), |(message, _)| message);
    if !error.is_data() {
        let remedy = match message {
            "trailing comma" => "remove the comma before this bracket",
            "key must be a string" => "put the key in straight double quotes; JSON has no comments",
            _ if error.is_eof() => "close every bracket and quote; the file may be cut short",
            _ => "check the commas, quotes and brackets just before here",
        };
        let place = format!("line {}, column {}", error.line(), error.column());
        return Error::input(place, format!("this is not valid JSON ({message}); {remedy}"));
    }
    // Positions are left out, so that a scenario given as an object gets the same words as its file.
    let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    let cause = match (message.split(' ').take(2).collect::<Vec<_>>().as_slice(), quoted.as_slice()) {
        (["unknown", "field"], [key, known @ ..]) => format!("unknown key `{key}`; {}", advice(key, known)),
        (["unknown", "variant"], [word, known @ ..]) => {
            format!("unknown choice `{word}`; {}", advice(word, known))
        }
        (["missing", "field"], [key]) => format!("the key `{key}` is missing; add it"),
        (["duplicate", "field"], [key]) => format!("`{key}` is given twice; remove one"),
        _ => [
            ("invalid type: ", "found "),
            ("invalid value: ", "found "),
            ("invalid length ", "found a list of "),
            ("floating point", "the number"),
            ("integer", "the number"),
            ("found sequence", "found a list"),
            ("found map", "found an object"),
            ("found string", "found the text"),
            ("expected f64", "expected a number"),
            ("expected u64", "expected a whole number from 0 up"),
            ("expected u32", "expected a whole number"),
            ("expected a sequence", "expected a list in square brackets"),
            ("an array of length", "a list of"),
            ("a string", "text in quotes"),
        ]
        .iter()
        .fold(message.to_string(), |message, (theirs, ours)| message.replacen(theirs, ours, 1)),
    };
    Error::input(path, cause)
}

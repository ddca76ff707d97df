//! Reads a scenario from text.

use crate::error::{Error, require};
use crate::format::{Document, VERSION};
use crate::json::Parsed;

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
        let json = Parsed::new(&text)?;
        match json.read::<Header>()?.version {
            None => Err(Error::input("version", format!("this key is missing; add \"version\": {VERSION}"))),
            Some(version) if version == f64::from(VERSION) => Ok(Self { document: json.read()? }),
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

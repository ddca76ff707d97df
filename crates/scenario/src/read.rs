//! Reads a scenario from text.

use crate::error::{Error, require};
use crate::format::{Document, VERSION};
use crate::json::Parsed;
use crate::text::{check_size, decode};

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
        check_size(bytes)?;
        let text = decode(bytes)?;
        require(text.trim_start().starts_with('{'), "", || {
            "a scenario is a JSON object, which starts with `{`; `epifield presets NAME` prints an example"
                .into()
        })?;

        #[derive(serde::Deserialize)]
        struct Header {
            version: Option<f64>,
            checkpoint: Option<f64>,
        }
        let json = Parsed::new(&text)?;
        let Header { version, checkpoint } = json.read()?;
        require(checkpoint.is_none(), "", || {
            "this is a checkpoint; only `run` and the page resume one, and its first key must be `checkpoint`"
                .into()
        })?;
        match version {
            None => Err(Error::input("version", format!("this key is missing; add \"version\": {VERSION}"))),
            Some(version) if version == f64::from(VERSION) => {
                let document: Document = json.read()?;
                document.check_counts()?;
                Ok(Self { document })
            }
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

    /// The format's JSON Schema. It knows keys and types; [`crate::Run::new`] checks the rest.
    #[cfg(feature = "schema")]
    pub fn schema() -> String {
        format!("{:#}\n", schemars::schema_for!(Document).as_value())
    }

    /// Sets the seed of the noise.
    pub fn set_seed(&mut self, seed: u64) {
        self.document.seed = seed;
    }
}

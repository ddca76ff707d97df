//! Reads a scenario from text.

use crate::error::{Error, require};
use crate::format::{Document, VERSION};
use crate::json::Parsed;
use crate::messages::Problem;
use epifield_tables::text::{MAX_BYTES, check_size, decode};

/// A scenario that is well formed. [`crate::Run::new`] checks what it means.
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    #[doc(hidden)]
    pub document: Document,
}

impl Scenario {
    /// Reads JSON in UTF-8, UTF-16 or Windows-1252.
    pub fn parse(json: impl AsRef<[u8]>) -> Result<Self, Error> {
        let bytes = json.as_ref();
        check_size(bytes, MAX_BYTES)?;
        let text = decode(bytes)?;
        require(text.trim_start().starts_with('{'), "", Problem::NotAnObject)?;

        #[derive(serde::Deserialize)]
        struct Header {
            version: Option<f64>,
            checkpoint: Option<f64>,
        }
        let json = Parsed::new(&text)?;
        let Header { version, checkpoint } = json.read()?;
        require(checkpoint.is_none(), "", Problem::IsCheckpoint)?;
        match version {
            None => Err(Error::input("version", Problem::NoVersion { current: VERSION })),
            Some(version) if version == f64::from(VERSION) => {
                let document: Document = json.read()?;
                document.check_counts()?;
                Ok(Self { document })
            }
            Some(found) if found > f64::from(VERSION) => {
                Err(Error::input("version", Problem::NewerVersion { current: VERSION, found }))
            }
            Some(found) => Err(Error::input("version", Problem::WrongVersion { current: VERSION, found })),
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

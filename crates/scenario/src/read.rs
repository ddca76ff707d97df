//! Reads a scenario from text.

use crate::error::{Error, require};
use crate::format::{Document, VERSION, Value};
use crate::json::Parsed;
use crate::messages::Problem;
use epifield_tables::text::{MAX_BYTES, check_size, decode};

/// A scenario that is well formed. [`crate::Run::new`] checks what it means.
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    /// The keys of its file.
    ///
    /// Not stable.
    pub document: Document,
}

/// An event's `t` has a default, but only for the sake of `when`.
fn check_timed(json: &Parsed) -> Result<(), Error> {
    #[derive(serde::Deserialize)]
    struct Timing {
        t: Option<f64>,
        when: Option<Value>,
    }
    #[derive(serde::Deserialize)]
    struct Events {
        #[serde(default)]
        events: Vec<Timing>,
    }
    let untimed =
        json.read::<Events>()?.events.iter().position(|event| event.t.is_none() && event.when.is_none());
    untimed.map_or(Ok(()), |index| Err(Error::input(format!("events[{index}]"), Problem::Untimed)))
}

impl Scenario {
    /// The size of the largest file that [`Self::parse`] takes.
    pub const MAX_BYTES: usize = epifield_tables::text::MAX_BYTES;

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
                check_timed(&json)?;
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

    /// Its title, which may be empty.
    pub fn title(&self) -> &str {
        &self.document.title
    }

    /// The compartments that each flow leaves and enters. A source has no first, and a sink no second.
    pub fn flows(&self) -> impl Iterator<Item = [Option<&str>; 2]> {
        self.document.flows.iter().map(|flow| [flow.from.as_deref(), flow.to.as_deref()])
    }

    /// Whether its result depends on the seed.
    pub fn is_random(&self) -> bool {
        self.document.compartments.iter().any(|compartment| compartment.noise.is_some())
    }

    /// The seed of the noise.
    pub fn seed(&self) -> u64 {
        self.document.seed
    }

    /// Sets the seed of the noise.
    pub fn set_seed(&mut self, seed: u64) {
        self.document.seed = seed;
    }
}

//! The scenarios that ship with Epifield. Their names are stable.

use crate::error::Error;
use crate::messages::Problem;
use crate::read::Scenario;
use epifield_message::advice;

/// The names are apart from the texts, so that the page's simulator can know them without carrying the texts.
macro_rules! presets {
    ($($name:literal)*) => {
        const NAMES: &[&str] = &[$($name),*];
        const TEXTS: &[&str] = &[$(include_str!(concat!("../presets/", $name, ".json"))),*];
    };
}

presets! {
    "influenza"
    "measles"
    "covid-like"
    "signorini-sir"
    "signorini-paper"
    "signorini-frequency"
    "frontier-spain"
    "rabies-germany"
    "porous-seir"
    "porous-rabies"
    "porous-seasonal"
    "stochastic-persistence"
    "stochastic-extinction"
    "semilinear-test"
    "semilinear-involution"
    "semilinear-saturated"
    "sis-patchy"
    "sirs"
    "seir-vaccination"
    "invasion-wave"
    "turing-pattern"
    "signorini-box"
}

/// The presets' names, in the gallery's order.
pub fn preset_names() -> impl Iterator<Item = &'static str> {
    NAMES.iter().copied()
}

/// Where a preset is in [`preset_names`].
pub fn preset_index(name: &str) -> Result<usize, Error> {
    let unknown = || Problem::UnknownPreset { name: name.into(), advice: advice(name, NAMES) };
    NAMES.iter().position(|known| *known == name).ok_or_else(|| Error::input("", unknown()))
}

/// A preset's JSON.
pub fn preset_text(name: &str) -> Result<&'static str, Error> {
    Ok(TEXTS[preset_index(name)?])
}

impl Scenario {
    /// The preset called `name`.
    pub fn preset(name: &str) -> Result<Self, Error> {
        Self::parse(preset_text(name)?)
    }
}

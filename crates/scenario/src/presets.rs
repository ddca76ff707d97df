//! The scenarios that ship with Epifield. Their names are stable.

use crate::error::Error;
use crate::messages::Problem;
use crate::read::Scenario;
use epifield_message::advice;

macro_rules! presets {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../presets/", $name, ".json")))),*] };
}

const PRESETS: &[(&str, &str)] = presets! {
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
};

/// The presets' names, in the gallery's order.
pub fn preset_names() -> impl Iterator<Item = &'static str> {
    PRESETS.iter().map(|(name, _)| *name)
}

/// A preset's JSON.
pub fn preset_text(name: &str) -> Result<&'static str, Error> {
    let unknown = || {
        Error::input(
            "",
            Problem::UnknownPreset {
                name: name.into(),
                advice: advice(name, &preset_names().collect::<Vec<_>>()),
            },
        )
    };
    PRESETS.iter().find(|(known, _)| *known == name).map(|(_, text)| *text).ok_or_else(unknown)
}

impl Scenario {
    /// The preset called `name`.
    pub fn preset(name: &str) -> Result<Self, Error> {
        Self::parse(preset_text(name)?)
    }
}

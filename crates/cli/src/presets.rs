//! `epifield presets`.

use crate::failure::Result;
use crate::output;
use epifield_scenario::{Scenario, internal::preset_text, preset_names};

pub fn print(name: Option<&str>) -> Result {
    if let Some(name) = name {
        return output::print(preset_text(name)?);
    }
    let width = preset_names().map(str::len).max().unwrap_or(0);
    let line = |name| Ok(format!("{name:width$}  {}\n", Scenario::preset(name)?.document.title));
    output::print(&preset_names().map(line).collect::<Result<String>>()?)
}

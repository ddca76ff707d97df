//! `epifield presets`.

use crate::failure::Result;
use crate::output;
use epifield_scenario::{Scenario, preset_names, preset_text};

pub fn print(name: Option<&str>) -> Result {
    if let Some(name) = name {
        return output::print(preset_text(name)?);
    }
    let width = preset_names().map(str::len).max().unwrap_or(0);
    let line = |name| Ok(format!("{name:width$}  {}\n", Scenario::preset(name)?.title()));
    output::print(&preset_names().map(line).collect::<Result<String>>()?)
}

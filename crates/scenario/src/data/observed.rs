//! Checks observed counts. They are drawn beside the results, and change nothing.

use super::carried;
use crate::compile::compartment_index;
use crate::error::{Error, require};
use crate::format::Document;
use crate::messages::Problem;
use crate::run::Run;
use epifield_geo::Land;
use epifield_message::advice;
use epifield_tables::join_key;

pub(crate) fn check(document: &Document, land: Option<&Land>) -> Result<(), Error> {
    for (index, series) in document.observed.iter().enumerate() {
        carried(&series.counts, &format!("observed[{index}].counts"))?;
        if let Some(name) =
            series.of.as_ref().filter(|name| !["exited", "infections"].contains(&name.as_str()))
        {
            compartment_index(document, name, &format!("observed[{index}].of"))?;
        }
        if let Some(name) = &series.district {
            let known: Vec<&str> =
                land.iter().flat_map(|land| &land.districts).map(|d| d.name.as_str()).collect();
            let cause = Problem::UnknownDistrict { name: name.clone(), advice: advice(name, &known) };
            require(
                known.iter().any(|known| join_key(known) == join_key(name)),
                format!("observed[{index}].district"),
                cause,
            )?;
        }
    }
    Ok(())
}

impl Run {
    /// The district that an observed series is from, if it has one.
    ///
    /// Not stable.
    pub fn observed_district(&self, index: usize) -> Option<usize> {
        let key = join_key(self.scenario().document.observed.get(index)?.district.as_ref()?);
        self.district_names().position(|name| join_key(name) == key)
    }
}

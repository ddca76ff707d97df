//! How long a scenario's lists may be. This is checked before any work that grows with them.

use super::Document;
use crate::error::Error;
use crate::messages::Items;
use epifield_message::at_most;

pub(crate) const MAX_EVENTS: usize = 100_000;
pub(crate) const MAX_SERIES: usize = 32;

impl Document {
    pub(crate) fn check_counts(&self) -> Result<(), Error> {
        let lists = [
            (32, self.compartments.len(), Items::Compartments, "compartments"),
            (1000, self.flows.len(), Items::Flows, "flows"),
            (MAX_EVENTS, self.events.len(), Items::Events, "events"),
            (
                100,
                self.events.iter().filter(|event| event.when.is_some()).count(),
                Items::Conditions,
                "events",
            ),
            (32, self.data.0.len(), Items::Fields, "data"),
            (MAX_SERIES, self.observed.len(), Items::Series, "observed"),
            (40, self.view.maps.len(), Items::Maps, "view.maps"),
            (8, self.view.probes.len(), Items::Probes, "view.probes"),
            (100, self.view.jumps.len(), Items::Times, "view.jumps"),
        ];
        Ok(lists
            .into_iter()
            .try_for_each(|(limit, count, things, path)| at_most(limit, count, things, path))?)
    }
}

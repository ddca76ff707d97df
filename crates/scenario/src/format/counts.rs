//! How long a scenario's lists may be. This is checked before any work that grows with them.

use super::Document;
use crate::error::{Error, at_most};

pub(crate) const MAX_EVENTS: usize = 100_000;
pub(crate) const MAX_SERIES: usize = 32;

impl Document {
    pub(crate) fn check_counts(&self) -> Result<(), Error> {
        let lists = [
            (32, self.compartments.len(), "compartments", "compartments"),
            (1000, self.flows.len(), "flows", "flows"),
            (MAX_EVENTS, self.events.len(), "events", "events"),
            (32, self.data.0.len(), "fields", "data"),
            (MAX_SERIES, self.observed.len(), "series", "observed"),
            (40, self.view.maps.len(), "maps", "view.maps"),
            (8, self.view.probes.len(), "probes", "view.probes"),
            (100, self.view.jumps.len(), "times", "view.jumps"),
        ];
        lists.into_iter().try_for_each(|(limit, count, things, place)| at_most(limit, count, things, place))
    }
}

//! A scenario's `view`: how the page shows it. Nothing here changes the numbers.

use super::{AxisName, Document, Named, Spacing, is_default};
use crate::error::{Error, require};
use crate::messages::Problem;
use serde::{Deserialize, Serialize};

words! {
    Palette { Own, Viridis, Cividis, Magma }
    Chart { Totals, NewCases }
    Overlay { Contours, Arrows, Mesh }
    Quantity { Density, PerCapita }
}

objects! {
    #[derive(Default)]
    View {
        ..
        speed: Option<f64>,
        #[serde(rename = "loop")]
        repeat: bool,
        stop: Option<f64>,
        jumps: Vec<f64>,
        poster: Option<f64>,
        /// Compartments, formulas, `@composite` and `@arrival`.
        maps: Vec<String>,
        /// Whether a compartment's map shows its density, or its number for each 100,000 people there.
        quantity: Option<Quantity>,
        ranges: Named<[f64; 2]>,
        /// Whether colour scales follow the data at every moment.
        fit: bool,
        scale: Option<Spacing>,
        palette: Option<Palette>,
        overlays: Vec<Overlay>,
        /// The angle, in degrees, from which the maps are seen as tilted surfaces.
        surface: Option<f64>,
        slice: Option<Slice>,
        /// The part of the domain in view: least x and y, then greatest.
        window: Option<[f64; 4]>,
        section: Option<[[f64; 2]; 2]>,
        probes: Vec<Vec<f64>>,
        chart: Option<Chart>,
        #[serde(rename = "chartScale")]
        chart_scale: Option<Spacing>,
        /// A level to mark on the chart.
        capacity: Option<f64>,
        /// The parameters to show first.
        sliders: Vec<String>,
    }

    Slice {
        axis: AxisName,
        at: f64,
        ..
    }
}

impl View {
    pub fn check(&self, document: &Document, dimensions: usize) -> Result<(), Error> {
        require(self.speed.is_none_or(|speed| speed > 0.0), "view.speed", Problem::NotPositive)?;
        require(self.capacity.is_none_or(|level| level > 0.0), "view.capacity", Problem::NotPositive)?;
        for (key, times) in
            [("jumps", &self.jumps[..]), ("poster", self.poster.as_slice()), ("stop", self.stop.as_slice())]
        {
            require(times.iter().all(|&time| time >= 0.0), format!("view.{key}"), Problem::NegativeTime)?;
        }
        for (name, [low, high]) in &self.ranges.0 {
            let path = format!("view.ranges.{name}");
            if !self.maps.contains(name) {
                crate::compile::compartment_index(document, name, &path)?;
            }
            require(low < high, path, Problem::Reversed)?;
        }
        require(
            self.probes.iter().all(|probe| probe.len() == dimensions),
            "view.probes",
            Problem::ProbeDimensions { dimensions },
        )?;
        require(self.window.is_none_or(|[x0, y0, x1, y1]| x0 < x1 && y0 < y1), "view.window", Problem::Window)
    }
}

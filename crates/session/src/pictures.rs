//! Maps outside a frame: for the command line, and of values that were computed elsewhere.

use crate::frame::Display;
use crate::panels::Panel;
use crate::session::Session;
use epifield_render::Image;

impl Session {
    /// A map of `values`, given in the order of `Run::fields`, in shades of `color`.
    pub fn paint_values(&mut self, values: &[f64], color: &str, display: &Display) -> (Panel, Option<Image>) {
        let grid = self.live.run.simulation().grid();
        let mut at_nodes = vec![f64::NAN; grid.mass().len()];
        grid.points().zip(values).for_each(|(node, &value)| at_nodes[node] = value);
        self.painter.paint_values(&self.live, &at_nodes, color, display)
    }

    /// Each map of the view, `longest` pixels along its longer side, with a name fit for a file and its colour range.
    pub fn pictures(&mut self, longest: usize) -> Vec<(String, [f64; 2], Image)> {
        let [left, bottom, right, top] = if self.run().simulation().grid().dimensions() == 1 {
            [0.0, 0.0, 1.0, 1.0]
        } else {
            self.painter.plane.window
        };
        let scale = longest as f64 / (right - left).max(top - bottom);
        let display = Display {
            width: (scale * (right - left)).round(),
            height: (scale * (top - bottom)).round(),
            ..Display::default()
        };
        let (frame, images) = self.frame(&display);
        let named = frame.panels.into_iter().zip(images).enumerate().filter_map(|(index, (panel, image))| {
            let name = if panel.compartment.is_some() { panel.key } else { format!("map-{}", index + 1) };
            Some((name, panel.range, image?))
        });
        named.collect()
    }
}

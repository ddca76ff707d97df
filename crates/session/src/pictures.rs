//! Maps as images, for the command line.

use crate::frame::Look;
use crate::session::Session;
use epifield_render::Image;

impl Session {
    /// Each map of the view, `longest` pixels along its longer side, with a name fit for a file and its colour range.
    pub fn pictures(&mut self, longest: usize) -> Vec<(String, [f64; 2], Image)> {
        let [left, bottom, right, top] =
            if self.info().bounds.len() == 1 { [0.0, 0.0, 1.0, 1.0] } else { self.painter.plane.window };
        let scale = longest as f64 / (right - left).max(top - bottom);
        let look = Look {
            width: (scale * (right - left)).round(),
            height: (scale * (top - bottom)).round(),
            ..Look::default()
        };
        let (frame, images) = self.frame(&look);
        let named = frame.panels.into_iter().zip(images).enumerate().filter_map(|(index, (panel, image))| {
            let name = if panel.compartment.is_some() { panel.key } else { format!("map-{}", index + 1) };
            Some((name, panel.range, image?))
        });
        named.collect()
    }
}

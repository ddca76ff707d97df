//! A map as a tilted, lit surface, drawn column by column from the front so that hills hide what is behind.

use crate::image::{Image, Raster};
use crate::ramp::sine;

/// How much the plane is foreshortened, and the height of the colour bar's top as a share of the picture.
const TILT: f32 = 0.5;
const HEIGHT: f32 = 0.36;

impl Image {
    /// This picture draped over `heights`, and turned by `degrees`.
    pub fn as_surface(&self, heights: &Raster, degrees: f32) -> Self {
        let ([width, height], (sin, cos)) =
            (self.size, (sine(degrees.to_radians()), sine((degrees + 90.0).to_radians())));
        let (w, h) = (width as f32, height as f32);
        let (across, deep) = (w * cos.abs() + h * sin.abs(), w * sin.abs() + h * cos.abs());
        let zoom = (w / across).min((1.0 - HEIGHT) * h / (TILT * deep)) * 0.98;
        let mut pixels = vec![[0; 4]; width * height];
        for column in 0..width {
            let (right, mut horizon, mut on_ground) = ((column as f32 + 0.5 - 0.5 * w) / zoom, height, false);
            for step in 0..deep as usize {
                let away = step as f32 - 0.5 * deep;
                let (x, y) = (0.5 * w + right * cos - away * sin, 0.5 * h - right * sin - away * cos);
                let index =
                    ((0.0..w).contains(&x) && (0.0..h).contains(&y)).then(|| y as usize * width + x as usize);
                let Some(index) = index.filter(|&index| !heights.values[index].is_nan()) else {
                    on_ground = false;
                    continue;
                };
                let floor = 0.99 * h - (away + 0.5 * deep) * zoom * TILT;
                let top = (floor - HEIGHT * h * heights.values[index].clamp(0.0, 1.0)) as usize;
                let [dx, dy] = heights.slope(index).map(|slope| slope * HEIGHT * h);
                let lit = 0.97 + 0.2 * (dx * cos - dy * sin) / (1.0 + dx * dx + dy * dy).sqrt();
                // The first sample after a gap draws the wall below it.
                let (light, bottom) =
                    if on_ground { (lit, horizon) } else { (0.78, horizon.min(floor as usize + 3)) };
                let [r, g, b, _] = self.pixels[index].map(|c| (f32::from(c) * light) as u8);
                (top..bottom).for_each(|row| pixels[row * width + column] = [r, g, b, 255]);
                (horizon, on_ground) = (horizon.min(top), true);
            }
        }
        Self { size: self.size, pixels }
    }
}

//! Pictures: positions on a colour bar at each pixel, and the colours made from them.

use crate::ramp::{Ramp, Rgb};

/// Rows from the top. NaN is outside the domain.
#[derive(Clone, Debug)]
pub struct Raster {
    pub size: [usize; 2],
    pub values: Vec<f32>,
}

/// RGBA, rows from the top.
#[derive(Clone, Debug)]
pub struct Image {
    pub size: [usize; 2],
    pub pixels: Vec<[u8; 4]>,
}

impl Raster {
    pub fn paint(&self, ramp: &Ramp) -> Image {
        // The indices can be computed with SIMD but not looked up with it, so there are two loops.
        let (mut pixels, mut steps) = (Vec::with_capacity(self.values.len()), [0; 256]);
        for values in self.values.chunks(steps.len()) {
            steps.iter_mut().zip(values).for_each(|(step, &value)| *step = Ramp::step(value));
            pixels.extend(steps[..values.len()].iter().map(|&step| ramp.pixel(step)));
        }
        Image { size: self.size, pixels }
    }

    /// The change a pixel to the right and a pixel down; 0 at the edges.
    pub(crate) fn slope(&self, index: usize) -> [f32; 2] {
        let ([width, height], values) = (self.size, &self.values);
        let along = |step: usize, at: usize, count: usize| {
            let slope = if at == 0 || at + 1 >= count {
                0.0
            } else {
                0.5 * (values[index + step] - values[index - step])
            };
            if slope.is_nan() { 0.0 } else { slope }
        };
        [along(1, index % width, width), along(width, index / width, height)]
    }

    /// How much of each pixel is covered by the lines that cut the colour bar into `bands`.
    pub fn contours(&self, bands: f32) -> impl Iterator<Item = f32> {
        self.values.iter().enumerate().map(move |(index, value)| {
            let (level, [dx, dy]) = ((value * bands).round().clamp(1.0, bands) / bands, self.slope(index));
            let pixels_away = (value - level).abs() / (dx * dx + dy * dy).sqrt();
            if pixels_away < 1.0 { 1.0 - pixels_away } else { 0.0 }
        })
    }
}

impl Image {
    /// Draws lines, dark on pale pixels and pale on dark ones.
    pub fn ink(&mut self, cover: impl Iterator<Item = f32>, strength: f32) {
        for (pixel, cover) in self.pixels.iter_mut().zip(cover).filter(|(_, cover)| *cover > 0.0) {
            let ink = if 3 * u32::from(pixel[0]) + 6 * u32::from(pixel[1]) + u32::from(pixel[2]) > 1100 {
                20.0
            } else {
                255.0
            };
            pixel[..3]
                .iter_mut()
                .for_each(|c| *c = (f32::from(*c) + (ink - f32::from(*c)) * strength * cover) as u8);
        }
    }

    /// Mixes the layers' colours by their shares at each pixel, fading to `background` where their sum is below 1.
    pub fn composite(layers: &[(Raster, Rgb, f32)], background: Rgb) -> Self {
        let size = layers.first().map_or([0; 2], |(raster, ..)| raster.size);
        let pixel = |index: usize| {
            let (mut total, mut weight, mut mixed) = (0.0, f32::MIN_POSITIVE, [0.0; 3]);
            for (raster, color, emphasis) in layers {
                let share = emphasis * raster.values[index].max(0.0);
                (total, weight) = (total + raster.values[index], weight + share);
                mixed = [0, 1, 2].map(|c| mixed[c] + share * f32::from(color[c]));
            }
            let cover = total.clamp(0.0, 1.0).sqrt();
            let [r, g, b] = [0, 1, 2]
                .map(|c| (cover * mixed[c] / weight + (1.0 - cover) * f32::from(background[c])) as u8);
            [r, g, b, if total.is_nan() { 0 } else { 255 }]
        };
        Self { size, pixels: (0..size[0] * size[1]).map(pixel).collect() }
    }
}

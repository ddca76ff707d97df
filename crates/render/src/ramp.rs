//! Colour maps. Ours are built in Oklab with evenly changing lightness, so they read in grey too.

use std::f32::consts::{PI, TAU};

pub type Rgb = [u8; 3];

const STEPS: usize = 512;

// These call the f64 functions, which the solver needs anyway, so they add little to the module's size.
fn power(base: f32, exponent: f32) -> f32 {
    libm::pow(base.into(), exponent.into()) as f32
}

pub(crate) fn sine(angle: f32) -> f32 {
    libm::sin(angle.into()) as f32
}

/// Lightness, chroma and hue in Oklab (Ottosson, 2020).
fn to_oklch(rgb: Rgb) -> [f32; 3] {
    let [r, g, b] = rgb
        .map(|c| f32::from(c) / 255.0)
        .map(|c| if c <= 0.04045 { c / 12.92 } else { power((c + 0.055) / 1.055, 2.4) });
    let [l, m, s] = [
        [0.412_221, 0.536_333, 0.051_446],
        [0.211_903, 0.680_700, 0.107_397],
        [0.088_302, 0.281_719, 0.629_979],
    ]
    .map(|row: [f32; 3]| power(row[0] * r + row[1] * g + row[2] * b, 1.0 / 3.0));
    let (a, b) =
        (1.977_998 * l - 2.428_592 * m + 0.450_594 * s, 0.025_904 * l + 0.782_772 * m - 0.808_676 * s);
    [
        0.210_454 * l + 0.793_618 * m - 0.004_072 * s,
        (a * a + b * b).sqrt(),
        libm::atan2(b.into(), a.into()) as f32,
    ]
}

/// Gives up chroma, not lightness, to fit in sRGB.
fn from_oklch([lightness, mut chroma, hue]: [f32; 3]) -> Rgb {
    loop {
        let (a, b) = (chroma * sine(hue + 0.5 * PI), chroma * sine(hue));
        let [l, m, s] = [[0.396_338, 0.215_804], [-0.105_561, -0.063_854], [-0.089_484, -1.291_486]]
            .map(|row: [f32; 2]| (lightness + row[0] * a + row[1] * b).powi(3));
        let linear = [
            [4.076_742, -3.307_712, 0.230_970],
            [-1.268_438, 2.609_757, -0.341_319],
            [-0.004_196, -0.703_419, 1.707_615],
        ]
        .map(|row: [f32; 3]| row[0] * l + row[1] * m + row[2] * s);
        if chroma < 1e-3 || linear.iter().all(|c| (0.0..=1.0).contains(c)) {
            let encode =
                |c: f32| if c <= 0.003_130_8 { 12.92 * c } else { 1.055 * power(c, 1.0 / 2.4) - 0.055 };
            return linear.map(|c| (255.0 * encode(c)).round() as u8);
        }
        chroma *= 0.99;
    }
}

/// The colour a `share` of the way from the background to the strongest shade of `color`.
fn shade(color: Rgb, dark: bool, share: f32) -> Rgb {
    let [_, chroma, hue] = to_oklch(color);
    let lightness = if dark { 0.235 + 0.665 * share } else { 0.968 - 0.62 * share };
    // Pale shades lean toward yellow and deep ones away from it, as in a flame.
    let toward_yellow = (1.85 - hue + PI).rem_euclid(TAU) - PI;
    let turn =
        toward_yellow.clamp(-1.4, 1.4) * if toward_yellow > 0.0 { 1.7 } else { 1.05 } * (lightness - 0.6);
    from_oklch([
        lightness,
        0.004 + if toward_yellow > 0.0 { 1.08 } else { 0.85 } * chroma * sine(0.8 * PI * share),
        hue + turn,
    ])
}

#[derive(Clone, Debug)]
pub struct Ramp(Box<[[u8; 4]; STEPS]>);

impl Ramp {
    fn from_fn(color: impl Fn(f32) -> Rgb) -> Self {
        Self(Box::new(std::array::from_fn(|step| {
            let [r, g, b] = color(step as f32 / (STEPS - 1) as f32);
            [r, g, b, 255]
        })))
    }

    /// From the page's background at `zero`, a position on the bar, to `color` at the top; below it, to another hue.
    pub fn of(color: Rgb, dark: bool, zero: f32) -> Self {
        let opposite = if color[2] > color[0] { [0xd9, 0x6a, 0x10] } else { [0x2f, 0x6f, 0xd0] };
        let reach = zero.max(1.0 - zero);
        Self::from_fn(|at| shade(if at < zero { opposite } else { color }, dark, (at - zero).abs() / reach))
    }

    pub fn viridis() -> Self {
        Self::from_fn(|at| colorous::VIRIDIS.eval_continuous(at.into()).as_array())
    }

    pub fn cividis() -> Self {
        Self::from_fn(|at| colorous::CIVIDIS.eval_continuous(at.into()).as_array())
    }

    pub fn magma() -> Self {
        Self::from_fn(|at| colorous::MAGMA.eval_continuous(at.into()).as_array())
    }

    pub fn at(&self, position: f32) -> Rgb {
        let [r, g, b, _] = self.pixel(Self::step(position));
        [r, g, b]
    }

    /// The nearest step; for NaN, one that is off the ramp.
    #[inline]
    pub(crate) fn step(position: f32) -> u32 {
        const LAST: f32 = (STEPS - 1) as f32;
        // Adding 2^23 leaves the nearest whole number in the low bits, which is quicker than a cast.
        ((position * LAST).clamp(0.0, LAST) + 8_388_608.0).to_bits() ^ 8_388_608_f32.to_bits()
    }

    /// With its alpha: off the ramp is transparent.
    #[inline]
    pub(crate) fn pixel(&self, step: u32) -> [u8; 4] {
        self.0.get(step as usize).copied().unwrap_or_default()
    }
}

#[test]
fn lightness_changes_evenly_in_both_themes() {
    for (color, dark) in [[0xd8, 0x34, 0x3f], [0x2f, 0x6f, 0xd0], [0x12, 0x91, 0x7f]]
        .into_iter()
        .flat_map(|c| [(c, false), (c, true)])
    {
        let ramp = Ramp::of(color, dark, 0.0);
        let lightness: Vec<f32> = (0..=10_u8).map(|k| to_oklch(ramp.at(f32::from(k) / 10.0))[0]).collect();
        let step = (lightness[10] - lightness[0]) / 10.0;
        assert!(
            step.abs() > 0.06 && lightness.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() < 0.006),
            "{lightness:?}"
        );
    }
}

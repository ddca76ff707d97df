//! Maps values to positions on a colour bar.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    pub range: [f64; 2],
    pub log: bool,
}

/// The next round number at or above `value`, which is positive.
pub fn round_up(value: f64) -> f64 {
    let power = libm::log10(value).floor();
    let rounds = ["1", "1.5", "2", "3", "4", "5", "6", "8", "10"]
        .iter()
        .filter_map(|digits| format!("{digits}e{power}").parse().ok());
    rounds.into_iter().find(|&round: &f64| round >= value * (1.0 - 1e-9)).unwrap_or(value)
}

impl Scale {
    /// 0 at the low end and 1 at the high end. Values beyond go a little further, so that interpolation stays true.
    pub fn position(&self, value: f64) -> f32 {
        let [low, high] = self.range;
        match self.log {
            true if value.is_nan() => f32::NAN,
            true => bounded(libm::log(value.max(0.1 * low) / low) / libm::log(high / low)),
            false => bounded((value - low) / (high - low)),
        }
    }

    pub fn positions(&self, values: &[f64]) -> Vec<f32> {
        let [low, high] = self.range;
        let slope = 1.0 / (high - low);
        if self.log || !slope.is_normal() {
            return values.iter().map(|&value| self.position(value)).collect();
        }
        values.iter().map(|value| bounded((value - low) * slope)).collect()
    }
}

/// NaN stays NaN. What is too small to see becomes 0, since arithmetic on subnormal numbers is slow.
#[inline(always)]
fn bounded(position: f64) -> f32 {
    ((position + 1.0) - 1.0).clamp(-1.0, 2.0) as f32
}

/// The lowest and the highest of the finite values.
pub fn extremes(values: &[f64]) -> [f64; 2] {
    // Keeping several partial results lets the compiler use SIMD.
    let (mut lows, mut highs) = ([f64::INFINITY; 8], [f64::NEG_INFINITY; 8]);
    let mut take = |run: &[f64]| {
        for ((low, high), &value) in lows.iter_mut().zip(&mut highs).zip(run) {
            // An infinity becomes NaN, which no comparison picks.
            let value = value + 0.0 * value;
            (*low, *high) =
                (if value < *low { value } else { *low }, if value > *high { value } else { *high });
        }
    };
    let (runs, rest) = values.as_chunks::<8>();
    runs.iter().for_each(|run| take(run));
    take(rest);
    [lows.into_iter().fold(f64::INFINITY, f64::min), highs.into_iter().fold(f64::NEG_INFINITY, f64::max)]
}

#[test]
fn extremes_pass_over_what_is_not_finite() {
    let mut values: Vec<f64> = (0..21).map(|k| f64::from(k * 5 % 21) - 3.0).collect();
    values.extend([f64::NAN, f64::INFINITY, f64::NEG_INFINITY]);
    for _ in 0..values.len() {
        values.rotate_left(1);
        assert_eq!(extremes(&values), [-3.0, 17.0]);
    }
}

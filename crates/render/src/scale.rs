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
        let position = if self.log {
            libm::log(value.max(0.1 * low) / low) / libm::log(high / low)
        } else {
            (value - low) / (high - low)
        };
        if value.is_nan() { f32::NAN } else { position.clamp(-1.0, 2.0) as f32 }
    }

    pub fn positions(&self, values: &[f64]) -> Vec<f32> {
        values.iter().map(|&value| self.position(value)).collect()
    }
}

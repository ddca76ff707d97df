//! A measured number and the range that it must lie in: one row of the table.

use std::fmt;

pub struct Check {
    what: String,
    measured: f64,
    range: [f64; 2],
    required: String,
}

fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap();
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{value:.2e}")
    }
}

impl Check {
    pub fn between(what: impl Into<String>, measured: f64, low: f64, high: f64) -> Self {
        Self {
            what: what.into(),
            measured,
            range: [low, high],
            required: format!("{} to {}", number(low), number(high)),
        }
    }

    pub fn near(what: impl Into<String>, measured: f64, expected: f64, margin: f64) -> Self {
        let required = format!("{} ± {}", number(expected), number(margin));
        Self { required, ..Self::between(what, measured, expected - margin, expected + margin) }
    }

    pub fn at_most(what: impl Into<String>, measured: f64, limit: f64) -> Self {
        Self {
            required: format!("≤ {}", number(limit)),
            ..Self::between(what, measured, f64::NEG_INFINITY, limit)
        }
    }

    pub fn at_least(what: impl Into<String>, measured: f64, limit: f64) -> Self {
        Self {
            required: format!("≥ {}", number(limit)),
            ..Self::between(what, measured, limit, f64::INFINITY)
        }
    }

    pub fn passes(&self) -> bool {
        (self.range[0]..=self.range[1]).contains(&self.measured)
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let verdict = if self.passes() { "ok" } else { "**fails**" };
        write!(f, "| {} | {} | {} | {verdict} |", self.what, number(self.measured), self.required)
    }
}

//! Stops a run whose steps have become so short that it would never end.

use crate::statistics::Statistics;

/// Progress is judged over this much work at the default tolerance, which is far more than a wave of an epidemic takes.
const WINDOW: f64 = 30_000.0;
/// The work for the whole run that counts as never.
const ENDLESS: f64 = 1e9;

pub(super) struct Progress {
    window: f64,
    run: f64,
    /// The time and the work at the start of the window.
    start: (f64, f64),
}

impl Progress {
    pub fn new(tolerance: f64, run: f64) -> Self {
        Self { window: WINDOW * libm::sqrt(1e-3 / tolerance).max(1.0), run, start: (0.0, 0.0) }
    }

    /// Whether the last window's work neither doubled the time nor went at a pace that would reach the end.
    pub fn has_stalled(&mut self, time: f64, done: &Statistics) -> bool {
        let work = (done.steps + done.rejected + done.contact_iterations / 10) as f64;
        let (elapsed, spent) = (time - self.start.0, work - self.start.1);
        // A run that has gone back in time starts a new window.
        if elapsed < 0.0 || spent < 0.0 || spent > self.window {
            self.start = (time, work);
        }
        spent > self.window && (0.0..0.5 * time).contains(&elapsed) && elapsed / self.run < spent / ENDLESS
    }
}

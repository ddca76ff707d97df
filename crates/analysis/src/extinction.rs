//! Whether an epidemic has died out by the end of a run.

use crate::epidemic::{Epidemic, carriers};
use crate::formulas::time_dependence;
use crate::noise::{is_noisy, variance_rate};
use epifield_formula::{TimeDependence, Variable};
use epifield_scenario::Run;
use epifield_solver::Flow;

/// The total of the carriers at each step of a run.
pub(crate) struct Course {
    carriers: Vec<usize>,
    /// Times and totals, from the highest total on.
    since_peak: Vec<[f64; 2]>,
}

/// Whether a trace of infection grows in the long run, if that can be said. Noise with the variance rate v
/// slows growth by at most v / 2, so it counts as a loss.
fn invades(run: &Run, carriers: &[usize]) -> Option<bool> {
    let mut model = run.simulation().model().clone();
    for &c in carriers {
        let (loss, u) = (
            model.graph.constant(0.5 * variance_rate(run, c).0),
            model.graph.variable(Variable::Compartment(c)),
        );
        model.flows.push(Flow { from: Some(c), to: None, rate: model.graph.mul(loss, u) });
    }
    let epidemic = Epidemic::with_model(run, model).ok()?;
    // One outbreak in a closed population is the common case, and needs no R0.
    if !epidemic.is_renewed(&epidemic.without_infection(false), true) {
        return Some(false);
    }
    epidemic.basic(None).ok().map(|found| found.free.kind.is_renewed() && found.generation.number > 1.0)
}

impl Course {
    /// Starts at the run's present state. There is none if no flow is marked as an infection.
    pub fn new(run: &Run) -> Option<Self> {
        let mut course = Self { carriers: carriers(run), since_peak: vec![] };
        course.note(run);
        (!course.carriers.is_empty()).then_some(course)
    }

    pub fn note(&mut self, run: &Run) {
        let totals = run.totals();
        let infected = self.carriers.iter().map(|&c| totals[c]).sum();
        if self.since_peak.first().is_some_and(|peak| infected > peak[1]) {
            self.since_peak.clear();
        }
        self.since_peak.push([run.time(), infected]);
    }

    /// The time and the size of the peak.
    pub fn peak(&self) -> [f64; 2] {
        self.since_peak[0]
    }

    /// Whether the infected are below a thousandth of their peak, and will neither stay at that level nor come back.
    pub fn died_out(&self, run: &Run) -> bool {
        let ([peak_time, peak], [end, last]) = (self.peak(), self.since_peak[self.since_peak.len() - 1]);
        if last <= 0.0 || last > 1e-3 * peak {
            return last <= 0.0;
        }
        let halfway = self.since_peak.partition_point(|point| point[0] < 0.5 * (peak_time + end));
        let is_falling = last < 0.5 * self.since_peak[halfway.saturating_sub(1)][1];
        // Without noise or seasons, a rise at the end is the start of another wave.
        let is_smooth = !is_noisy(run)
            && !matches!(time_dependence(run.simulation().model()), TimeDependence::Periodic(_));
        if is_smooth && last > self.since_peak[self.since_peak.len() - 2][1] {
            return false;
        }
        match invades(run, &self.carriers) {
            Some(true) => false,
            // Noise can hide a steady decline for a long time.
            Some(false) => is_falling || is_noisy(run),
            None => is_falling,
        }
    }
}

//! Runs over a lattice of parameter values. Every point has the scenario's own seed, so that it can be
//! opened as a run.

use crate::extinction::Course;
use crate::messages::Problem;
use crate::require;
use epifield_scenario::{Error, Run};

const MAX_POINTS: u32 = 1_000_000;

records! {
    /// Evenly spaced values of one parameter, ends included.
    #[derive(serde::Deserialize)]
    SweepAxis {
        name: String,
        from: f64,
        to: f64,
        count: u32,
    }

    /// The course of the infected: the sum of the compartments that carry infection.
    #[derive(serde::Deserialize)]
    #[non_exhaustive]
    SweepOutbreak {
        peak: f64,
        peak_time: f64,
        /// All that the flows marked as infections moved.
        total_infected: f64,
        /// Whether they ended below a thousandth of their peak, and won't last or come back.
        died_out: bool,
    }

    /// One run of a sweep.
    #[derive(serde::Deserialize)]
    #[non_exhaustive]
    SweepPoint {
        index: u32,
        /// One for each axis.
        values: Vec<f64>,
        /// Unless no flow is marked as an infection.
        outbreak: Option<SweepOutbreak>,
        /// The net number who left.
        exited: f64,
        /// Each compartment's integral at the end.
        totals: Vec<f64>,
    }
}

/// Checks `axes`, and counts their points.
pub fn sweep_size(run: &Run, axes: &[SweepAxis]) -> Result<u32, Error> {
    for (a, SweepAxis { name, from, to, count }) in axes.iter().enumerate() {
        // Setting a parameter is what checks its name and value.
        let mut trial = run.sibling(run.scenario())?;
        [from, to].into_iter().try_for_each(|&value| trial.set(name, value))?;
        require(axes[..a].iter().all(|axis| axis.name != *name), name, Problem::VariedTwice)?;
        require(*count >= 2 || *count == 1 && from == to, name, Problem::ShortRange)?;
    }
    let size = SweepAxis::points(axes);
    require(size <= MAX_POINTS, "", Problem::TooManyPoints { limit: MAX_POINTS })?;
    Ok(size)
}

impl SweepAxis {
    /// The number of points in the lattice.
    pub fn points(axes: &[Self]) -> u32 {
        axes.iter().fold(1, |size, axis| size.saturating_mul(axis.count))
    }

    /// The values of the parameters at a point. The first axis runs fastest.
    pub fn values(axes: &[Self], mut index: u32) -> Vec<f64> {
        let along = |axis: &Self| {
            let (count, k) = (axis.count.max(1), index % axis.count.max(1));
            index /= count;
            let share = f64::from(k) / f64::from(count.max(2) - 1);
            let value = (1.0 - share) * axis.from + share * axis.to;
            // 3 * 0.1 should read 0.3.
            if share.fract() == 0.0 { value } else { format!("{value:.14e}").parse().unwrap_or(value) }
        };
        axes.iter().map(along).collect()
    }
}

impl SweepPoint {
    /// Runs point `index` of a sweep over `run`'s scenario.
    pub fn run(run: &Run, axes: &[SweepAxis], index: u32) -> Result<Self, Error> {
        let size = SweepAxis::points(axes);
        require(index < size, "index", Problem::NoSuchPoint { index, size })?;
        let values = SweepAxis::values(axes, index);
        let mut run = run.sibling(run.scenario())?;
        axes.iter().zip(&values).try_for_each(|(axis, &value)| run.set(&axis.name, value))?;
        let mut course = Course::new(&run);
        while run.time() < run.end() {
            run.advance_toward(run.end())?;
            course.iter_mut().for_each(|course| course.note(&run));
        }
        let outbreak = course.map(|course| SweepOutbreak {
            peak: course.peak()[1],
            peak_time: course.peak()[0],
            total_infected: run.ledger().infections,
            died_out: course.died_out(&run),
        });
        Ok(Self { index, values, outbreak, exited: run.exited(), totals: run.totals() })
    }
}

//! Runs over a lattice of parameter values. Every point has the scenario's own seed, so that it can be
//! opened as a run.

use crate::epidemic::{carriers, died_out, infected, infections};
use crate::require;
use epifield_scenario::{Error, Run};

const MAX_POINTS: u32 = 1_000_000;

messages! {
    /// Evenly spaced values of one parameter, ends included.
    SweepAxis {
        name: String,
        from: f64,
        to: f64,
        count: u32,
    }

    /// The course of the infected: the sum of the compartments that carry infection.
    SweepOutbreak {
        peak: f64,
        peak_time: f64,
        /// All that the flows marked as infections moved.
        total_infected: f64,
        /// Whether they ended below a thousandth of their peak.
        died_out: bool,
    }

    /// One run of a sweep.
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
        require(axes[..a].iter().all(|axis| axis.name != *name), name, "it is varied twice; remove one")?;
        require(*count >= 2 || *count == 1 && from == to, name, "a range needs a count of 2 or more")?;
    }
    let size = SweepAxis::points(axes);
    require(
        size <= MAX_POINTS,
        "",
        format!("the sweep has more than {MAX_POINTS} points; use smaller counts"),
    )?;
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
        require(index < size, "index", format!("found {index}, but the sweep has {size} points"))?;
        let (values, carriers) = (SweepAxis::values(axes, index), carriers(run));
        let mut run = run.sibling(run.scenario())?;
        axes.iter().zip(&values).try_for_each(|(axis, &value)| run.set(&axis.name, value))?;
        let (mut peak, mut peak_time) = (infected(&run, &carriers), 0.0);
        while run.time() < run.end() {
            run.advance_toward(run.end())?;
            let now = infected(&run, &carriers);
            if now > peak {
                (peak, peak_time) = (now, run.time());
            }
        }
        let moved = run.simulation().ledger().flows;
        let outbreak = (!carriers.is_empty()).then(|| SweepOutbreak {
            peak,
            peak_time,
            total_infected: infections(&run).iter().map(|&f| moved[f]).sum(),
            died_out: died_out(infected(&run, &carriers), peak),
        });
        Ok(Self { index, values, outbreak, exited: run.exited(), totals: run.totals() })
    }
}

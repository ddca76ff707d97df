//! How far to trust a result: against an exact solution, or against a finer run.

use crate::domain::{bounds, densities, dimensions, recut};
use crate::messages::{Note, Problem, Reason};
use crate::noise::is_noisy;
use crate::structure::largest;
use crate::{even_times, require};
use epifield_message::Message;
use epifield_scenario::format::Shape;
use epifield_scenario::interactive::Readout;
use epifield_scenario::{Error, Run};

/// Table 1 of Ashyralyev, Hincal and Kaymakamzade, as printed: N = K, and the errors of S, I and R.
const TABLE_1: [(u32, [f64; 3]); 3] =
    [(20, [0.0068, 0.0071, 0.0073]), (40, [0.0032, 0.0033, 0.0034]), (80, [0.0016, 0.0016, 0.0017])];

records! {
    /// One run of a refinement study. The lists follow the study's compartments.
    RefinementLevel {
        /// The number of steps, and of cells along each axis.
        cells: u32,
        step: f64,
        /// The largest over all nodes and steps.
        errors: Vec<f64>,
        /// The paper's Table 1, if this is its test problem and it has this row.
        paper: Option<Vec<f64>>,
    }

    /// Errors as the step and the spacing are halved together.
    Refinement {
        compartments: Vec<String>,
        levels: Vec<RefinementLevel>,
        /// From the last two levels, unless their errors are only rounding.
        orders: Vec<Option<f64>>,
    }

    /// How far one total moves.
    #[non_exhaustive]
    TotalShift {
        /// A compartment, or `exited`.
        name: String,
        /// At the end.
        original: f64,
        finer: f64,
        /// The largest difference at any time, as a share of this total's peak.
        shift: f64,
    }

    /// A run beside a finer one.
    #[non_exhaustive]
    Check {
        /// In the original and in the finer run.
        nodes: [u32; 2],
        steps: [u32; 2],
        totals: Vec<TotalShift>,
        /// The largest of the totals' shifts.
        shift: f64,
        /// What could not be refined.
        #[serde(serialize_with = "crate::messages::optional_text")]
        #[cfg_attr(feature = "typescript", ts(type = "string | null"))]
        note: Option<Message>,
    }
}

fn level(run: &Run, known: &[usize], cells: u32) -> Result<RefinementLevel, Error> {
    let (mut scenario, step) = (run.scenario().clone(), run.end() / f64::from(cells));
    recut(run, &mut scenario.document, |_| f64::from(cells));
    scenario.document.time.step = Some(step);
    let mut run = run.sibling(&scenario)?;
    let mut solutions = vec![];
    for &c in known {
        let place = format!("compartments[{c}].exact");
        if let Some(exact) = &scenario.document.compartments[c].exact {
            solutions.push((c, Readout::new(&run, exact, &place)?, place.clone()));
        }
    }
    let mut errors = vec![0.0_f64; known.len()];
    let mut is_papers = known.len() == 3
        && run.end() == 1.0
        && matches!(bounds(&run)[..], [([0.0, high], _)] if libm::sin(high).abs() < 1e-4 && high < 4.0);
    for time in even_times(run.end(), cells as usize) {
        run.advance_to(time)?;
        let (fields, x) = (densities(&run), &run.simulation().grid().coordinates()[0]);
        for ((c, solution, place), error) in solutions.iter_mut().zip(&mut errors) {
            let exact = solution.evaluate(&run, &fields);
            require(exact.iter().all(|u| u.is_finite()), place, Problem::NotFinite { time })?;
            *error = error.max(largest(exact.iter().zip(&fields[*c]).map(|(exact, u)| (exact - u).abs())));
            is_papers &=
                exact.iter().zip(x).all(|(u, &x)| (u - libm::exp(-time) * libm::sin(x)).abs() < 1e-12);
        }
    }
    let paper = TABLE_1.iter().find(|row| is_papers && row.0 == cells).map(|row| row.1.into());
    Ok(RefinementLevel { cells, step, errors, paper })
}

pub(crate) fn refinement(run: &Run) -> Result<Result<Refinement, Reason>, Error> {
    let written = &run.scenario().document.compartments;
    let known: Vec<usize> = (0..written.len()).filter(|&c| written[c].exact.is_some()).collect();
    if known.is_empty() {
        return Ok(Err(Reason::NoExact));
    } else if run.scenario().document.domain.shape == Shape::Mesh {
        return Ok(Err(Reason::GivenMesh));
    } else if is_noisy(run) {
        return Ok(Err(Reason::NoisyExact));
    }
    let sizes: &[u32] = match dimensions(run) {
        1 => &[20, 40, 80, 160],
        2 => &[20, 40, 80],
        _ => &[8, 16, 32],
    };
    let levels = sizes.iter().map(|&cells| level(run, &known, cells)).collect::<Result<Vec<_>, _>>()?;
    let last_two = levels[levels.len() - 2].errors.iter().zip(&levels[levels.len() - 1].errors);
    let rounding = 1e-11 * largest(densities(run).into_iter().flatten().map(f64::abs));
    let orders = last_two
        .map(|(coarse, &fine)| {
            Some(libm::log2(coarse / fine)).filter(|order| order.is_finite() && fine > rounding)
        })
        .collect();
    let compartments = known.iter().map(|&c| written[c].name.clone()).collect();
    Ok(Ok(Refinement { compartments, levels, orders }))
}

/// Runs `run`'s scenario afresh as far as `end`, beside a copy with more nodes and shorter steps.
pub fn check(run: &Run, end: f64) -> Result<Check, Error> {
    let mut finer = run.scenario().clone();
    let (document, ratio) = (&mut finer.document, if dimensions(run) == 1 { 2.0 } else { 1.5 });
    recut(run, document, |cells| (ratio * cells).ceil());
    // A quarter of the tolerance halves the steps of `auto`.
    document.method.tolerance = Some((document.method.tolerance.unwrap_or(1e-3) / 4.0).max(1e-12));
    // Noise is drawn once a step, so another step would give another history.
    if document.compartments.iter().all(|compartment| compartment.noise.is_none()) {
        document.time.step = document.time.step.map(|step| 0.5 * step);
    }
    let mut runs = [run.sibling(run.scenario())?, run.sibling(&finer)?];
    let names = run.compartments().chain(["exited"]);
    let mut totals: Vec<_> =
        names.map(|name| TotalShift { name: name.into(), original: 0.0, finer: 0.0, shift: 0.0 }).collect();
    let mut peaks = vec![0.0_f64; totals.len()];
    for time in even_times(end, 200) {
        runs.iter_mut().try_for_each(|run| run.advance_to(time))?;
        let [original, finer] = runs.each_ref().map(|run| run.totals().into_iter().chain([run.exited()]));
        for ((total, peak), (original, finer)) in totals.iter_mut().zip(&mut peaks).zip(original.zip(finer)) {
            (total.original, total.finer, total.shift) =
                (original, finer, total.shift.max((original - finer).abs()));
            *peak = largest([*peak, original.abs(), finer.abs()]);
        }
    }
    // A total that is only rounding has no share to speak of.
    let floor = 1e-9 * largest(peaks.iter().copied()) + f64::MIN_POSITIVE;
    totals.iter_mut().zip(&peaks).for_each(|(total, peak)| total.shift /= peak.max(floor));
    Ok(Check {
        nodes: runs.each_ref().map(|run| run.simulation().grid().mass().len() as u32),
        steps: runs.each_ref().map(|run| run.simulation().statistics().steps as u32),
        shift: largest(totals.iter().map(|total| total.shift)),
        totals,
        note: (finer.document.domain.shape == Shape::Mesh).then(|| Note::StepsAlone.into()),
    })
}

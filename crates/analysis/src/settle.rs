//! Runs a model without infection until it is steady, or repeats with its forcing.

use crate::epidemic::Epidemic;
use crate::formulas::evaluate;
use crate::linearise::TRACE;
use crate::messages::Reason;
use epifield_formula::{Expr, TimeDependence};
use epifield_linalg::{l1_distance, l1_norm, lowest, max_distance, max_norm};
use epifield_solver::{Contact, Grid, Method, Model, Scheme, Simulation};

/// The state is compared at times that grow by this factor, so that a slow drift shows as a growing change.
const SPACING: f64 = 1.5;
/// The longest run, in units of the time that the flows take to move everyone once.
const HORIZON: f64 = 1e6;
/// The relative change from one comparison to the next below which a compartment has settled.
const SETTLED: f64 = 3e-4;
/// The share of its peak below which a compartment is empty.
const EMPTY: f64 = 1e-8;

/// A simulation to `end`. One that follows a `period` takes many steps, so it is less accurate on many nodes.
pub(crate) fn simulate(
    model: Model,
    grid: &Grid,
    end: f64,
    period: Option<f64>,
) -> Result<Simulation, Reason> {
    let seasonal = (1e-6 * grid.mass().len() as f64).clamp(1e-4, 3e-3);
    let scheme = Scheme::Auto { tolerance: if period.is_some() { seasonal } else { 3e-4 } };
    let method = Method {
        scheme,
        contact: Contact::ActiveSet,
        step: period.map(|period| period / 32.0),
        end,
        path: None,
    };
    Ok(Simulation::new(model, grid.clone(), method)?)
}

/// Ends a step at `time`, and raises `peaks` to the totals on the way.
fn advance(simulation: &mut Simulation, time: f64, peaks: &mut [f64]) -> Result<(), Reason> {
    let most_steps = (200_000_000 / simulation.grid().mass().len() as u64).clamp(3000, 1_000_000);
    loop {
        let arrived = simulation.advance_toward(time).or(Err(Reason::Unsettled))?;
        peaks
            .iter_mut()
            .zip(simulation.ledger().present)
            .for_each(|(peak, total)| *peak = peak.max(total.abs()));
        if arrived {
            return simulation.catch_up().or(Err(Reason::Unsettled));
        } else if simulation.statistics().steps > most_steps {
            return Err(Reason::Unsettled);
        }
    }
}

/// Each compartment's share of the `among` compartments, at each node.
fn shares(fields: &[Vec<f64>], among: &[usize]) -> Vec<Vec<f64>> {
    let share = |(node, u): (usize, &f64)| {
        u / among.iter().map(|&c| fields[c][node]).sum::<f64>().max(f64::MIN_POSITIVE)
    };
    fields.iter().map(|field| field.iter().enumerate().map(share).collect()).collect()
}

impl Epidemic<'_> {
    /// Whether the carriers' equations depend only on the shares of the others, as with beta S I / N. Other values of
    /// the parameters are tried too, since a rate of 0 depends on nothing.
    fn is_frequency_dependent(&self) -> bool {
        let period =
            if let TimeDependence::Periodic(period) = self.time_dependence() { Some(period) } else { None };
        let (formulas, mut model) = (self.linear_formulas(), self.model.clone());
        let state = |scale: f64| {
            let fields =
                (0..model.compartments.len()).map(|c| vec![scale * (1.0 + 0.3 * c as f64); self.nodes()]);
            self.with_carriers_at(&fields.collect::<Vec<_>>(), TRACE)
        };
        let states = [state(1e-3), state(1e9)];
        let agrees = |model: &Model, formula: Expr| {
            // A rate may be 0 for part of the year, and then says nothing.
            let is_timed = model.graph.depends(formula).time && model.graph.depends(formula).state;
            let times = (0..if is_timed { 32 } else { 1 })
                .map(|k| f64::from(k) / 32.0 * period.unwrap_or(self.run_length()));
            let at = |time| {
                states.each_ref().map(|state| evaluate(model, self.grid, &[formula], time, state).remove(0))
            };
            let pairs: Vec<_> = times.map(at).collect();
            pairs.iter().all(|[few, many]| max_distance(few, many) <= 1e-9 * max_norm(few))
                && (!is_timed || pairs.iter().any(|[few, _]| max_norm(few) > 0.0))
        };
        model.parameters.iter_mut().filter(|value| **value == 0.0).for_each(|value| *value = 0.7);
        formulas.iter().all(|&formula| agrees(&self.model, formula) && agrees(&model, formula))
    }

    /// The state at `time` of a run in which nobody is infected.
    pub fn uninfected_at(&self, time: f64) -> Result<Vec<Vec<f64>>, Reason> {
        let mut simulation = simulate(self.without_infection(true), self.grid, time, None)?;
        advance(&mut simulation, time, &mut [])?;
        Ok(simulation.fields())
    }

    /// The state that `model` tends to, at the start of a `period` if it has one; or none if the population dies out.
    pub fn settle(&self, model: Model, period: Option<f64>) -> Result<Option<Vec<Vec<f64>>>, Reason> {
        let (mass, watched, start) = (self.grid.mass(), self.background(), self.initial_fields(&model)?);
        let (by_shares, count) = (self.is_frequency_dependent(), start.len());
        let populated: Vec<&Vec<f64>> = start.iter().filter(|field| max_norm(field) > 0.0).collect();
        let is_still = !model.flows.iter().any(|flow| self.is_active(&model, flow, &start));
        if watched.is_empty()
            || by_shares && is_still && matches!(populated[..], [only] if lowest(only) > 0.0)
        {
            return Ok(Some(start));
        }
        let size = |fields: &[Vec<f64>]| fields.iter().map(|field| l1_norm(mass, field)).sum::<f64>();
        let rates: Vec<Expr> = model.flows.iter().map(|flow| flow.rate).collect();
        let turnover = size(&start) / size(&evaluate(&model, self.grid, &rates, 0.0, &start));
        let unit = period.unwrap_or(if turnover.is_normal() {
            turnover.min(self.run_length())
        } else {
            self.run_length()
        });
        let mut simulation = simulate(model, self.grid, HORIZON * unit, period)?;

        let living =
            |totals: &[f64]| (0..count).filter(|&c| self.has_outflow(c)).map(|c| totals[c]).sum::<f64>();
        let view = |fields: &[Vec<f64>]| if by_shares { shares(fields, &watched) } else { fields.to_vec() };
        let (first_totals, mut before) = (simulation.ledger().present, view(&start));
        let (mut time, mut last_change, mut largest) = (0.0, f64::INFINITY, first_totals.clone());
        while time < HORIZON * unit {
            let (mut peaks, goal) = (vec![0.0; count], unit.max(SPACING * time));
            // Stopping at every period gives each the same steps, so that the state can repeat exactly.
            while time < goal {
                time = period.map_or(goal, |period| ((time / period).round() + 1.0) * period);
                advance(&mut simulation, time, &mut peaks)?;
            }
            if living(&peaks) < 1e-6 * living(&first_totals) {
                return Ok(None);
            }
            largest.iter_mut().zip(&peaks).for_each(|(largest, peak)| *largest = largest.max(*peak));
            let mut fields = simulation.fields();
            let (now, mut change) = (view(&fields), 0.0_f64);
            for &c in &watched {
                if peaks[c] <= EMPTY * largest[c] {
                    fields[c].fill(0.0);
                } else {
                    let scale =
                        if by_shares { l1_norm(mass, &now[c]).max(f64::MIN_POSITIVE) } else { peaks[c] };
                    change = change.max(l1_distance(mass, &now[c], &before[c]) / scale);
                }
            }
            if last_change <= SETTLED && change <= 0.7 * last_change + 1e-8 {
                return Ok(Some(fields));
            }
            (before, last_change) = (now, change);
        }
        Err(Reason::Unsettled)
    }
}

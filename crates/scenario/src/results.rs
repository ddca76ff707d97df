//! What a program can read from a run, besides its totals and fields.

use crate::format::ContactName;
use crate::messages::Iterations;
use crate::run::Run;
use epifield_message::Message;

/// Where people have gone since the start. For each compartment, to rounding,
/// present = initial + flows in - flows out + noise + edited - exited.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ledger {
    /// Each compartment's integral now.
    pub present: Vec<f64>,
    /// The amount that each flow has moved, in the order of [`crate::Scenario::flows`].
    pub flows: Vec<f64>,
    /// The sum over the flows that are marked as infections.
    pub infections: f64,
    /// The net amount of each compartment that has crossed the boundary outward.
    pub exited: Vec<f64>,
    /// The net amount that noise has added to each compartment.
    pub noise: Vec<f64>,
    /// The net amount that events have added to each compartment.
    pub edited: Vec<f64>,
}

impl Run {
    /// The account of every person since the start.
    pub fn ledger(&self) -> Ledger {
        let ledger = self.simulation().ledger();
        let marked =
            self.scenario().document.flows.iter().zip(&ledger.flows).filter(|(flow, _)| flow.infection);
        Ledger {
            infections: marked.map(|(_, amount)| amount).sum::<f64>() + 0.0,
            present: ledger.present,
            flows: ledger.flows,
            exited: ledger.exited,
            noise: ledger.noise,
            edited: ledger.edited,
        }
    }

    /// New cases for each unit of time and of area, now, at each of the solver's nodes.
    ///
    /// Not stable.
    pub fn infection_rates(&self) -> Vec<f64> {
        let flows = &self.scenario().document.flows;
        self.simulation().flow_rate((0..flows.len()).filter(|&f| flows[f].infection))
    }

    /// New cases for each unit of time, now.
    pub fn incidence(&self) -> f64 {
        self.infection_rates()
            .iter()
            .zip(self.simulation().grid().mass())
            .fold(0.0, |sum, (rate, mass)| sum + rate * mass)
    }

    /// How many iterations a step took, if the scheme is Uzawa's or has a fixed-point iteration.
    pub fn iteration_notes(&self) -> Vec<Message> {
        let (work, contact) = (self.simulation().statistics(), &self.scenario().document.method.contact);
        let each = |count: u64| (10.0 * count as f64 / work.steps.max(1) as f64).round() / 10.0;
        let is_uzawa = contact.as_ref().is_some_and(|contact| contact.solver == ContactName::Uzawa);
        let notes = [
            is_uzawa.then(|| Iterations::Uzawa {
                iterations: each(work.contact_iterations),
                overshoot: work.overshoot,
            }),
            (work.passes > 0).then(|| Iterations::FixedPoint { passes: each(work.passes) }),
        ];
        notes.into_iter().flatten().map(Message::from).collect()
    }

    /// The names that [`Self::set`] takes, each with the value in force now.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, f64)> {
        let names = self.sliders().iter().map(|slider| slider.name.as_str());
        names.zip(self.simulation().model().parameters.iter().copied())
    }

    /// The number of nodes along each axis of a grid, from x on. A mesh has one entry, for all its nodes.
    pub fn shape(&self) -> Vec<usize> {
        match self.simulation().grid().axes() {
            [] => vec![self.simulation().grid().mass().len()],
            axes => axes.iter().map(|axis| axis.nodes).collect(),
        }
    }

    /// The longitude and latitude of each node, if the domain is a projected map.
    pub fn degrees(&self) -> Option<Vec<[f64; 2]>> {
        let (projection, axes) = (self.projection()?, self.coordinates());
        Some(axes[0].iter().zip(&axes[1]).map(|(&x, &y)| projection.to_degrees([x, y])).collect())
    }

    /// The names of a map's districts, in the order of [`Self::district_totals`].
    pub fn district_names(&self) -> impl Iterator<Item = &str> {
        self.domain().land.iter().flat_map(|land| &land.districts).map(|district| district.name.as_str())
    }
}

//! R0 and the effective number.

use crate::disease_free::{DiseaseFree, Kind};
use crate::domain::densities;
use crate::epidemic::Epidemic;
use crate::formulas::time_dependence;
use crate::messages::{Note, Reason};
use crate::next_generation::Generation;
use epifield_formula::TimeDependence;
use epifield_linalg::{add_scaled, extreme_node};
use epifield_message::Message;
use epifield_scenario::Run;

/// The state that R0 refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum DiseaseFreeState {
    /// The initial densities, less the infected.
    Initial,
    /// The steady state without infection.
    Steady,
    /// The state without infection that repeats with the seasons.
    Periodic,
}

records! {
    /// The basic reproduction number.
    #[non_exhaustive]
    Reproduction {
        r0: f64,
        /// The compartments that carry infection.
        carriers: Vec<String>,
        state: DiseaseFreeState,
        /// The period over which R0 is taken, if the rates repeat in time.
        period: Option<f64>,
        /// Whether R0 is below 1, but so many are susceptible at the start that the first outbreak still grows.
        first_outbreak_grows: bool,
        /// Sentences that say which state was chosen and why, and what R0 leaves out.
        #[serde(serialize_with = "crate::messages::text")]
        #[cfg_attr(feature = "typescript", ts(type = "string"))]
        note: Message,
        /// Where an outbreak takes off, from 0 to 1, in the order of the run's fields. Empty if R0 is 0.
        eigenfunction: Vec<f64>,
    }
}

/// R0, with what it was taken about.
#[derive(Clone)]
pub(crate) struct Basic {
    pub generation: Generation,
    pub free: DiseaseFree,
    pub period: Option<f64>,
}

impl Epidemic<'_> {
    /// The number at the initial densities, less the infected, with the rates of t = 0.
    fn at_start(&self) -> Result<f64, Reason> {
        let fields = self.initial_fields(&self.without_infection(false))?;
        Ok(self.next_generation(&self.linearise(&fields, 0.0)?, &fields, 0.0)?.number)
    }

    /// R0. `known` is the disease-free state, if the caller has it already.
    pub fn basic(&self, known: Option<&DiseaseFree>) -> Result<Basic, Reason> {
        self.check_terms(0.0)?;
        if self.time_dependence() == TimeDependence::Aperiodic {
            return Err(Reason::Aperiodic);
        }
        let small = matches!(time_dependence(&self.model), TimeDependence::Periodic(_))
            .then(|| self.well_mixed())
            .flatten();
        let epidemic = small.as_ref().unwrap_or(self);
        let free = known
            .filter(|free| free.fields[0].len() == epidemic.nodes())
            .map_or_else(|| epidemic.disease_free(), |free| Ok(free.clone()))?;
        let forcing =
            if free.kind == Kind::Periodic { time_dependence(&self.model) } else { self.time_dependence() };
        let (generation, period) = match forcing {
            TimeDependence::Aperiodic => return Err(Reason::Aperiodic),
            TimeDependence::Periodic(period) => (epidemic.seasonal_generation(&free, period)?, Some(period)),
            TimeDependence::Constant => {
                (epidemic.next_generation(&epidemic.linearise(&free.fields, 0.0)?, &free.fields, 0.0)?, None)
            }
        };
        Ok(Basic { generation, free, period })
    }
}

pub(crate) fn basic(run: &Run) -> Result<Reproduction, Reason> {
    let epidemic = Epidemic::new(run)?;
    let Basic { generation, free, period } = epidemic.basic(None)?;
    let period = period.map(crate::periodic::rounded);
    let mut notes = vec![free.kind.note()];
    notes.extend(period.map(|period| Note::Seasons { period }));
    let at_start = (free.kind == Kind::Steady && period.is_none() && generation.number < 1.0)
        .then(|| epidemic.at_start());
    let at_start = at_start.and_then(Result::ok).filter(|&number| number > 1.0);
    notes.extend(at_start.map(|number| Note::FirstOutbreak { number }));
    notes.extend(epidemic.degenerate_carrier().map(|c| Note::Immobile { name: epidemic.name(c) }));
    notes.extend(crate::noise::is_noisy(run).then_some(Note::Noise));

    // A well-mixed model was solved on fewer nodes than the run has.
    let nodes = free.fields[0].len();
    let mut mode = vec![0.0; nodes];
    generation.vector.chunks(nodes).for_each(|part| add_scaled(&mut mode, 1.0, part));
    let top = mode[extreme_node(&mode)];
    let points = epidemic.grid.points().filter(|_| generation.number > 0.0);
    Ok(Reproduction {
        r0: generation.number,
        carriers: epidemic.carriers.iter().map(|&c| epidemic.name(c)).collect(),
        state: match free.kind {
            Kind::Closed | Kind::Dwindling => DiseaseFreeState::Initial,
            Kind::Levelled | Kind::Steady => DiseaseFreeState::Steady,
            Kind::Periodic => DiseaseFreeState::Periodic,
        },
        period,
        first_outbreak_grows: at_start.is_some(),
        note: Note::All { notes }.into(),
        eigenfunction: points.map(|node| (mode[node % nodes] / top).max(0.0)).collect(),
    })
}

pub(crate) fn effective(run: &Run) -> Result<f64, Reason> {
    let (epidemic, mut fields) = (Epidemic::new(run)?, densities(run));
    fields.iter_mut().flatten().for_each(|u| *u = u.max(0.0));
    Ok(epidemic.next_generation(&epidemic.effective_rates(&fields, run.time())?, &fields, run.time())?.number)
}

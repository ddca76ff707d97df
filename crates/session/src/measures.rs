//! Measures against an epidemic, written as ordinary parameters, flows and events, so that they suit any model.

use crate::messages::{MeasureText, SessionProblem};
use crate::session::Session;
use epifield_render::extremes;
use epifield_scenario::format::{Brush, Document, Either, Event, Flow, Named, Parameter, Value};
use epifield_scenario::interactive::Town;
use epifield_scenario::{Error, Run};
use serde::{Deserialize, Serialize};

/// A ring's radius, unless it is given, as a share of the domain's longest side.
const RING: f64 = 0.1;
/// A campaign at a constant rate never reaches everyone.
const MOST_COVERAGE: f64 = 0.999;

messages! {
    #[derive(Copy, Deserialize, Serialize)]
    #[serde(rename_all = "camelCase")]
    pub enum Action {
        /// Cuts contacts everywhere.
        Lockdown,
        /// Makes a share of the susceptible immune, at a steady rate.
        Vaccination,
        /// Cuts contacts near a point.
        Ring,
    }

    #[derive(Deserialize)]
    pub struct Measure {
        pub action: Action,
        pub t: f64,
        pub lasts: f64,
        /// The share of contacts cut, or of the susceptible reached.
        pub strength: f64,
        /// The total of the featured compartment at which it starts, in place of `t`.
        pub level: Option<f64>,
        /// A ring's centre; by default, where the featured compartment is densest. It moves to a town nearby.
        pub at: Option<Vec<f64>>,
        pub radius: Option<f64>,
    }
}

impl Action {
    const ALL: [Self; 3] = [Self::Lockdown, Self::Vaccination, Self::Ring];

    /// The name that its parameter gets if that is free, its label, and the label of its event.
    fn words(self) -> (&'static str, MeasureText, MeasureText) {
        match self {
            Self::Lockdown => ("contacts", MeasureText::Contacts, MeasureText::Lockdown),
            Self::Vaccination => ("vaccination", MeasureText::VaccinationRate, MeasureText::Vaccination),
            Self::Ring => ("local_contacts", MeasureText::LocalContacts, MeasureText::Ring),
        }
    }

    /// The parameter that an earlier measure of this kind added. Its group tells it from one of the author's.
    fn parameter(self, document: &Document) -> Option<&str> {
        let is_ours = |(name, parameter): &&(String, Either<Value, Parameter>)| {
            name.trim_end_matches(|c: char| c.is_ascii_digit()) == self.words().0
                && matches!(parameter, Either::Full(written) if written.group == MeasureText::Group.to_string())
        };
        document.parameters.0.iter().find(is_ours).map(|(name, _)| name.as_str())
    }

    /// Adds its parameter to the equations, at the value that changes nothing.
    fn add_parameter(self, document: &mut Document) -> String {
        let is_free = |name: &String| {
            document.parameters.get(name).is_none()
                && document.definitions.get(name).is_none()
                && document.data.get(name).is_none()
                && document.compartments.iter().all(|compartment| compartment.name != *name)
        };
        let (stem, label, _) = self.words();
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        let name = std::iter::once(stem.to_string()).chain(numbered).find(is_free).unwrap_or_default();
        let (value, max) = match vaccinated(document).filter(|_| self == Self::Vaccination) {
            Some([from, to]) => {
                let (rate, label) =
                    (Value::Formula(format!("{name}*{from}")), MeasureText::Vaccinations.to_string());
                document.flows.push(Flow { rate, from: Some(from), to: Some(to), infection: false, label });
                (0.0, None)
            }
            None => {
                for flow in document.flows.iter_mut().filter(|flow| flow.infection) {
                    flow.rate = Value::Formula(format!("{name}*({})", flow.rate.text()));
                }
                (1.0, Some(1.0))
            }
        };
        let (label, group) = (label.to_string(), MeasureText::Group.to_string());
        let value = Value::Number(value);
        let parameter = Parameter {
            value,
            min: Some(0.0),
            max,
            label,
            unit: String::new(),
            group,
            scale: None,
            choices: vec![],
        };
        document.parameters.0.push((name.clone(), Either::Full(parameter)));
        name
    }
}

/// The compartment that the first infection draws on, and the one that holds the immune.
fn vaccinated(document: &Document) -> Option<[String; 2]> {
    let from = document.flows.iter().filter(|flow| flow.infection).find_map(|flow| flow.from.clone())?;
    let names = || document.compartments.iter().map(|compartment| &compartment.name);
    let to = ['V', 'R'].into_iter().find_map(|letter| {
        let same_host = format!("{letter}{}", from.get(1..).unwrap_or_default());
        let word = if letter == 'V' { "vaccinated" } else { "recovered" };
        names().find(|name| **name == same_host || name.eq_ignore_ascii_case(word))
    })?;
    (*to != from).then(|| [from.clone(), to.clone()])
}

/// Those that make sense for a model.
pub(crate) fn actions(document: &Document) -> Vec<Action> {
    let applies = |action: &Action| match action {
        Action::Vaccination => vaccinated(document).is_some(),
        _ => document.flows.iter().any(|flow| flow.infection),
    };
    Action::ALL.into_iter().filter(applies).collect()
}

/// The kind of measure that an event is, and its strength.
pub(crate) fn read(document: &Document, event: &Event) -> Option<(Action, f64)> {
    let lasts = event.lasts?;
    Action::ALL.into_iter().find_map(|action| {
        let name = action.parameter(document)?;
        let painted = event.brush.as_ref().filter(|brush| brush.parameter.as_deref() == Some(name));
        let strength = match action {
            Action::Lockdown => 1.0 - event.set.get(name)?,
            Action::Vaccination => -libm::expm1(-event.set.get(name)? * lasts),
            Action::Ring => 1.0 - painted?.value?,
        };
        Some((action, (1e9 * strength).round() / 1e9))
    })
}

/// The start of the condition of a measure that waits for a level.
pub(crate) fn condition(document: &Document, featured: usize) -> String {
    format!("total({}) > ", document.compartments[featured].name)
}

/// Gives a measure's event this strength over the time that it `lasts`.
fn set_strength(document: &Document, event: &mut Event, action: Action, strength: f64) -> Result<(), Error> {
    if !(0.0..=1.0).contains(&strength) {
        return Err(Error::input("strength", SessionProblem::NotAShare));
    }
    let (name, left) =
        (action.parameter(document).unwrap_or_default().to_string(), (1e9 * (1.0 - strength)).round() / 1e9);
    match (action, &mut event.brush) {
        (Action::Ring, Some(brush)) => (brush.parameter, brush.value) = (Some(name), Some(left)),
        (Action::Vaccination, _) => {
            let rate = -libm::log1p(-strength.min(MOST_COVERAGE)) / event.lasts.unwrap_or(1.0);
            event.set = Named(vec![(name, rate)]);
        }
        _ => event.set = Named(vec![(name, left)]),
    }
    Ok(())
}

fn densest_point(run: &Run, compartment: usize) -> Vec<f64> {
    let (grid, mut field) = (run.simulation().grid(), vec![]);
    run.simulation().read_field(compartment, &mut field);
    let highest = extremes(&field)[1];
    let node = field.iter().position(|&u| u == highest).unwrap_or(0);
    grid.coordinates()[..grid.dimensions()].iter().map(|axis| axis[node]).collect()
}

/// Of the domain, without a country's far islands.
fn longest_side(run: &Run) -> f64 {
    match run.atlas().and_then(|atlas| atlas.home) {
        Some([left, bottom, right, top]) => (right - left).max(top - bottom),
        None => {
            run.simulation().grid().bounds().into_iter().map(|[low, high]| high - low).fold(0.0, f64::max)
        }
    }
}

fn largest_town_near<'a>(run: &'a Run, point: &[f64], reach: f64) -> Option<&'a Town> {
    let &[x, y] = point else { return None };
    run.towns()?.all().iter().find(|town| libm::hypot(town.point[0] - x, town.point[1] - y) <= reach)
}

impl Session {
    /// The scenario with one more measure.
    pub(crate) fn with_measure(&self, measure: Measure) -> Result<Document, Error> {
        let (mut document, action) = (self.document(), measure.action);
        if !actions(&document).contains(&action) {
            return Err(Error::input("", SessionProblem::MeasureDoesNotApply));
        }
        if action.parameter(&document).is_none() {
            action.add_parameter(&mut document);
        }
        let (mut label, mut brush) = (action.words().2.to_string(), None);
        if action == Action::Ring {
            let radius = measure.radius.unwrap_or_else(|| RING * longest_side(self.run()));
            let mut centre =
                measure.at.unwrap_or_else(|| densest_point(self.run(), self.live.history.featured));
            if let Some(town) = largest_town_near(self.run(), &centre, radius / 4.0) {
                (centre, label) =
                    (town.point.into(), MeasureText::RingRound { town: town.name.clone() }.to_string());
            }
            let path = vec![centre];
            brush = Some(Brush {
                path,
                radius,
                from: None,
                to: None,
                amount: None,
                parameter: None,
                value: None,
            });
        }
        if measure.level.is_some() {
            label = MeasureText::IfCasesRise { measure: label }.to_string();
        }
        let mut event = Event { label, brush, ..Event::default() };
        self.schedule(&mut event, measure.t, measure.lasts, measure.level)?;
        set_strength(&document, &mut event, action, measure.strength)?;
        document.events.push(event);
        Ok(document)
    }

    /// The scenario with an event that lasts moved in time, and made stronger or weaker if it is a measure.
    pub(crate) fn with_measure_changed(
        &self,
        index: usize,
        (t, lasts, level): (f64, f64, Option<f64>),
        strength: Option<f64>,
    ) -> Result<Document, Error> {
        let mut document = self.document();
        let mut event = document
            .events
            .get(index)
            .cloned()
            .ok_or_else(|| Error::input("", SessionProblem::MeasureGone))?;
        let known = read(&document, &event);
        self.schedule(&mut event, t, lasts, level)?;
        if let Some((action, old)) = known {
            set_strength(&document, &mut event, action, strength.unwrap_or(old))?;
        }
        document.events[index] = event;
        Ok(document)
    }

    /// Without a `level`, a condition that the author wrote stays.
    fn schedule(&self, event: &mut Event, t: f64, lasts: f64, level: Option<f64>) -> Result<(), Error> {
        if !(lasts > 0.0 && t >= 0.0) {
            return Err(Error::input("", SessionProblem::MeasureTimes));
        }
        let start = condition(&self.run().scenario().document, self.live.history.featured);
        (event.t, event.lasts) = (t, Some(lasts));
        if let Some(level) = level {
            event.once |= event.when.is_none();
            (event.t, event.when) = (0.0, Some(Value::Formula(format!("{start}{level}"))));
        } else if self::level(event, &start).is_some() {
            (event.when, event.once) = (None, false);
        }
        Ok(())
    }
}

/// The level that an event waits for, if its condition is `start` and a number.
pub(crate) fn level(event: &Event, start: &str) -> Option<f64> {
    event.when.as_ref()?.text().strip_prefix(start)?.parse().ok()
}

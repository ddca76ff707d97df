//! A Signorini border as stretches that can be dragged along a curve, and back into boundary rules.

use crate::layout::Curve;
use crate::messages::SessionProblem;
use crate::session::Session;
use epifield_render::round_up;
use epifield_scenario::Error;
use epifield_scenario::format::{Document, Either, Event, Named, Parameter, Rule, Value};
use epifield_scenario::interactive::Target;
use serde::{Deserialize, Serialize};

messages! {
    #[derive(Serialize, Deserialize)]
    pub struct Stretch {
        /// The present rule whose threshold it has; a new stretch has none.
        pub rule: Option<usize>,
        /// Its first and last point. On a closed curve the first may be the larger.
        pub ends: [usize; 2],
        pub profile: Vec<f64>,
    }
}

/// The runs of points that share a rule.
pub(crate) fn stretches(curve: &Curve, by_point: &[Option<usize>], rules: &[Rule]) -> Vec<Stretch> {
    let (mut found, mut next) = (Vec::<Stretch>::new(), 0);
    for run in by_point.chunk_by(|a, b| a == b) {
        found.extend(run[0].map(|rule| Stretch {
            rule: Some(rule),
            ends: [next, next + run.len() - 1],
            profile: rules[rule].profile.clone(),
        }));
        next += run.len();
    }
    if let [first, .., last] = &mut found[..]
        && curve.closed
        && first.rule == last.rule
        && (first.ends[0], last.ends[1]) == (0, next - 1)
    {
        first.ends[0] = last.ends[0];
        found.pop();
    }
    found
}

/// Adds a parameter for a threshold under an unused name.
fn add_threshold(document: &mut Document, value: f64, max: f64) -> String {
    let taken = |name: &String| {
        document.parameters.get(name).is_some()
            || document.definitions.get(name).is_some()
            || document.compartments.iter().any(|c| c.name == *name)
    };
    let name = ["g".into()]
        .into_iter()
        .chain((2..).map(|k| format!("g{k}")))
        .find(|name| !taken(name))
        .unwrap_or_default();
    let (label, group, unit) =
        ("Border threshold".into(), "Border".into(), document.units.density.clone().unwrap_or_default());
    let parameter = Parameter {
        value: Value::Number(value),
        min: Some(0.0),
        max: Some(max),
        label,
        unit,
        group,
        scale: None,
        choices: vec![],
    };
    document.parameters.0.insert(0, (name.clone(), Either::Full(parameter)));
    name
}

impl Session {
    /// The event that gives `compartment` these stretches on a curve, and the scenario if that needs a new parameter.
    pub(crate) fn border_event(
        &self,
        compartment: usize,
        curve: usize,
        stretches: &[Stretch],
    ) -> Result<(Event, Option<Document>), Error> {
        let (run, mut document) = (self.run(), self.document());
        let curve = self.painter.curves.get(curve).filter(|_| compartment < document.compartments.len());
        let curve = curve.filter(|curve| {
            stretches.iter().flat_map(|stretch| stretch.ends).all(|end| end < curve.along.len())
        });
        let curve = curve.ok_or_else(|| Error::input("", SessionProblem::BorderGone))?;
        let mut rules = run.rules(compartment).to_vec();

        // An event's formulas can only use parameters that have names.
        let own = rules == document.compartments[compartment].boundary;
        for slider in run.sliders().iter().filter(|_| own) {
            let Target::Threshold(c, r) = slider.target else { continue };
            if c == compartment {
                let name = add_threshold(&mut document, slider.value, slider.max);
                let uses = document.events.iter_mut().flat_map(|event| &mut event.set.0);
                uses.filter(|(used, _)| *used == slider.name).for_each(|(used, _)| used.clone_from(&name));
                rules[r].signorini = Some(Value::Formula(name));
                document.compartments[c].boundary[r] = rules[r].clone();
            }
        }
        let earlier = document
            .events
            .iter()
            .filter_map(|event| event.boundary.get(&document.compartments[compartment].name));
        let mut usual = rules
            .iter()
            .chain(earlier.flatten())
            .chain(&document.compartments[compartment].boundary)
            .find_map(|rule| rule.signorini.clone());
        if usual.is_none() && !stretches.is_empty() {
            let densest = round_up(self.live.history.densest.max(1e-9));
            usual = Some(Value::Formula(add_threshold(&mut document, round_up(densest / 20.0), densest)));
        }

        let on = Some(curve.name.clone());
        let shaped = run.simulation().grid().dimensions() == 2;
        let drawn = stretches.iter().map(|stretch| {
            let [first, last] = stretch.ends.map(|end| curve.along[end]);
            Rule {
                on: on.clone(),
                signorini: stretch.rule.and_then(|rule| rules.get(rule)?.signorini.clone()).or(usual.clone()),
                span: shaped.then_some([
                    first,
                    if last == first {
                        last + 1e-6 * curve.along[curve.along.len() - 1].abs().max(1.0)
                    } else {
                        last
                    },
                ]),
                profile: if shaped { stretch.profile.clone() } else { vec![] },
                ..Rule::default()
            }
        });
        let shut = Rule { on: on.clone(), flux: Some(Value::Number(0.0)), ..Rule::default() };
        // A mesh's outline overlaps its other named curves.
        let overlaps = |name: &str| name == "all" || curve.closed && name != curve.name;
        let everywhere = |rule: &Rule| rule.signorini.is_some() && rule.on.as_deref().is_none_or(overlaps);
        let kept = rules
            .iter()
            .filter(|rule| **rule != shut && !(rule.signorini.is_some() && rule.on == on))
            .cloned();
        let rules = kept.chain(rules.iter().any(everywhere).then(|| shut.clone())).chain(drawn).collect();
        let event = Event {
            t: run.time(),
            boundary: Named(vec![(document.compartments[compartment].name.clone(), rules)]),
            ..Event::default()
        };
        Ok((event, (document.parameters != run.scenario().document.parameters).then_some(document)))
    }
}

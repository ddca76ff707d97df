//! What the page needs to know to lay out a scenario.
#![allow(missing_docs)]

use crate::compile::Slider;
use crate::format::{Document, Rule};
use crate::run::Run;
use serde::Serialize;

pub use crate::equations::equations;

/// Told apart by readers with any common colour blindness. The letters are the compartments that usually get them.
const COLORS: [(&str, &str); 8] = [
    ("S", "#2f6fd0"),
    ("I", "#d8343f"),
    ("R", "#12917f"),
    ("E", "#d98a00"),
    ("V", "#8a55c9"),
    ("D", "#6b7280"),
    ("A", "#c2479b"),
    ("H", "#7f8f1a"),
];

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Layer {
    pub name: String,
    pub label: String,
    pub color: String,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Extent {
    pub range: [f64; 2],
    pub nodes: usize,
    pub periodic: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Description {
    pub axes: Vec<Extent>,
    pub compartments: Vec<Layer>,
    /// The compartment to show when there is room for only one.
    pub featured: usize,
    pub flows: Vec<String>,
    pub sliders: Vec<Slider>,
    pub equations: Vec<Vec<String>>,
    pub noisy: bool,
    /// Whether anyone can cross the boundary.
    pub open: bool,
    pub signorini: bool,
}

/// Each compartment's name, label and colour.
pub fn layers(document: &Document) -> Vec<Layer> {
    let named = |letter: &str| document.compartments.iter().any(|compartment| compartment.name == letter);
    let unclaimed = COLORS.iter().filter(|(letter, _)| !named(letter));
    let mut spare = unclaimed.chain(COLORS.iter().cycle()).map(|(_, color)| *color);
    let layer = |compartment: &crate::format::Compartment| {
        let usual = COLORS.iter().find(|(letter, _)| *letter == compartment.name).map(|(_, color)| *color);
        let color = compartment.color.as_deref().or(usual).or_else(|| spare.next()).unwrap_or_default();
        Layer { name: compartment.name.clone(), label: compartment.label().into(), color: color.into() }
    };
    document.compartments.iter().map(layer).collect()
}

impl Run {
    /// What the page needs to lay the scenario out.
    ///
    /// Not stable.
    pub fn describe(&self) -> Description {
        let document = &self.scenario().document;
        let compartments = &document.compartments;
        let has_threshold = |rules: &Vec<Rule>| rules.iter().any(|rule| rule.signorini.is_some());
        let later = document.events.iter().flat_map(|event| &event.boundary.0).map(|(_, rules)| rules);
        let mut boundaries = compartments.iter().map(|c| &c.boundary).chain(later);
        let first_infected =
            document.flows.iter().find(|flow| flow.infection).and_then(|flow| flow.to.as_ref());
        let is_like_i = |name: &str| name.starts_with('I') && (name.len() <= 3 || name.starts_with("Infect"));
        let infected = compartments
            .iter()
            .position(|c| c.name == "I")
            .or_else(|| compartments.iter().position(|c| has_threshold(&c.boundary)))
            .or_else(|| compartments.iter().position(|c| is_like_i(&c.name)))
            .or_else(|| compartments.iter().position(|c| Some(&c.name) == first_infected));
        let flow = |flow: &crate::format::Flow| match (flow.label.as_str(), &flow.from, &flow.to) {
            ("", Some(from), Some(to)) => format!("{from} → {to}"),
            ("", Some(from), None) => format!("Removed from {from}"),
            ("", None, to) => format!("Added to {}", to.as_deref().unwrap_or_default()),
            (label, ..) => label.into(),
        };
        let extent = |axis: &epifield_solver::Axis| Extent {
            range: axis.range,
            nodes: axis.nodes,
            periodic: axis.periodic,
        };
        Description {
            axes: self.simulation().grid().axes().iter().map(extent).collect(),
            compartments: layers(document),
            featured: infected.unwrap_or(0),
            flows: document.flows.iter().map(flow).collect(),
            sliders: self.sliders().into(),
            equations: equations(document),
            noisy: compartments.iter().any(|c| c.noise.is_some()),
            open: boundaries.clone().any(|rules| !rules.is_empty()),
            signorini: boundaries.any(has_threshold),
        }
    }
}

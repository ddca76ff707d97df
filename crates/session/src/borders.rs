//! What is happening along the domain's edge.

use crate::layout::Curve;
use crate::session::Session;
use crate::stretches::{Stretch, stretches};
use epifield_formula::Variable;
use epifield_scenario::Run;
use epifield_solver::Condition;
use serde::Serialize;

messages! {
    /// A compartment along a curve on which it has Signorini or Dirichlet nodes. Each list has an entry a point.
    #[derive(Serialize)]
    pub struct BorderProfile {
        pub compartment: usize,
        pub curve: usize,
        pub values: Vec<f64>,
        /// The threshold, where there is one.
        pub thresholds: Vec<Option<f64>>,
        pub walls: Vec<bool>,
        /// People leaving through a Signorini border, per unit of it and of time.
        pub outflow: Vec<f64>,
        /// The parameter that dragging the threshold changes.
        pub parameter: Option<String>,
        pub stretches: Vec<Stretch>,
    }
}

fn parameter_of(run: &Run, compartment: usize, rule: usize) -> Option<usize> {
    let model = run.simulation().model();
    let variables = model.graph.variables(model.compartments[compartment].boundary[rule].value);
    variables
        .into_iter()
        .filter_map(|variable| if let Variable::Parameter(index) = variable { Some(index) } else { None })
        .min()
}

pub(crate) fn profiles(run: &mut Run, curves: &[Curve], fields: &[Vec<f64>]) -> Vec<BorderProfile> {
    let mut profiles = vec![];
    for (compartment, field) in fields.iter().enumerate() {
        let border = run.border(compartment);
        let rules = &run.simulation().model().compartments[compartment].boundary;
        for (index, curve) in curves.iter().enumerate().filter(|_| !border.is_empty()) {
            let on_curve = |node: &usize| {
                let found = border.binary_search_by_key(node, |at| at.node).ok().map(|k| border[k]);
                found.filter(|at| curve.side.is_none_or(|side| rules[at.rule].sides.contains(&side)))
            };
            let sites: Vec<_> = curve.nodes.iter().map(on_curve).collect();
            let signorini =
                || sites.iter().map(|site| site.filter(|at| at.condition == Condition::Signorini));
            if sites.iter().any(Option::is_some) {
                let parameter = signorini().flatten().find_map(|at| parameter_of(run, compartment, at.rule));
                profiles.push(BorderProfile {
                    compartment,
                    curve: index,
                    values: curve.nodes.iter().map(|&node| field[node]).collect(),
                    thresholds: signorini().map(|site| site.map(|at| at.level)).collect(),
                    walls: sites
                        .iter()
                        .map(|site| site.is_some_and(|at| at.condition == Condition::Dirichlet))
                        .collect(),
                    outflow: signorini().map(|site| site.map_or(0.0, |at| at.outflow)).collect(),
                    stretches: stretches(
                        curve,
                        &signorini().map(|site| site.map(|at| at.rule)).collect::<Vec<_>>(),
                        run.rules(compartment),
                    ),
                    parameter: parameter.map(|index| run.sliders()[index].name.clone()),
                });
            }
        }
    }
    profiles
}

impl Session {
    /// The parameter, and the value in its range, that put a compartment's threshold at a node nearest to `level`.
    pub fn threshold_setting(
        &mut self,
        compartment: usize,
        node: usize,
        level: f64,
    ) -> Option<(String, f64)> {
        let run = &mut self.live.run;
        run.compartments().nth(compartment)?;
        let rule = run.border(compartment).iter().find(|at| at.node == node)?.rule;
        let (index, model, grid) =
            (parameter_of(run, compartment, rule)?, run.simulation().model(), run.simulation().grid());
        let miss = |value: f64| {
            let threshold =
                model.graph.evaluate(model.compartments[compartment].boundary[rule].value, |variable| {
                    match variable {
                        Variable::Parameter(other) if other != index => model.parameters[other],
                        Variable::Parameter(_) => value,
                        Variable::Coordinate(axis) => grid.coordinates()[axis][node],
                        _ => run.time(),
                    }
                });
            threshold - level
        };
        let slider = &run.sliders()[index];
        let (mut low, mut high) =
            (slider.min.min(model.parameters[index]), slider.max.max(model.parameters[index]));
        let (rising, resolution) =
            (miss(high) > miss(low), libm::pow(10.0, 3.0 - libm::log10(high - low).ceil()));
        for _ in 0..40 {
            let middle = 0.5 * (low + high);
            *(if (miss(middle) < 0.0) == rising { &mut low } else { &mut high }) = middle;
        }
        Some((slider.name.clone(), (low * resolution).round() / resolution))
    }
}

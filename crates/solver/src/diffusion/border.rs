//! Works out, from a compartment's boundary rules, what holds at each node of its border.

use crate::error::{Error, Fault, Place};
use crate::grid::{Grid, Side};
use crate::model::{Condition, Rule};
use crate::reaction::Outflow;
use alloc::{collections::BTreeMap, vec, vec::Vec};
use epifield_formula::{Expr, Graph, Inputs, Program};

/// The condition at one node.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// Its index in the grid.
    pub node: usize,
    /// The last rule that covers it.
    pub rule: Option<usize>,
    /// The kind of that rule.
    pub condition: Condition,
    /// The threshold or the Dirichlet value.
    pub level: f64,
    /// The area through which the multiplier acts.
    pub area: f64,
    /// Flux rules bring in `inflow - leak * u` people per unit time.
    pub inflow: f64,
    /// The loss per unit of density.
    pub leak: f64,
}

impl Site {
    fn shut(node: usize) -> Self {
        Self { node, rule: None, condition: Condition::Flux, level: 0.0, area: 0.0, inflow: 0.0, leak: 0.0 }
    }

    /// Whether it has a threshold or a Dirichlet value.
    pub fn is_constrained(&self) -> bool {
        self.condition != Condition::Flux
    }

    /// The nearest density to `u` that the condition allows.
    pub fn project(&self, u: f64) -> f64 {
        match self.condition {
            Condition::Signorini if u > self.level => self.level,
            Condition::Dirichlet => self.level,
            _ => u,
        }
    }
}

/// A node's share of one side, or of one edge of a mesh. A corner has one for each side that it is on.
struct Face {
    site: usize,
    /// The rules that name it.
    rules: Vec<usize>,
    area: f64,
    /// The last rule that covers it, with that rule's value and damping there.
    winner: Option<(usize, f64, f64)>,
}

/// In order of node, each face that a rule names: its node, its area and those rules.
fn named_faces(rules: &[Rule], grid: &Grid) -> Vec<(usize, f64, Vec<usize>)> {
    // By node, and then by the side's number or the edge's other node.
    let mut faces: BTreeMap<[usize; 2], (f64, Vec<usize>)> = BTreeMap::new();
    for (index, rule) in rules.iter().enumerate() {
        let mut name = |key, area| faces.entry(key).or_insert((area, vec![])).1.push(index);
        for &side in &rule.sides {
            for node in (0..grid.len()).filter(|&node| grid.is_on(node, side)) {
                name([node, 2 * side.axis + usize::from(side.high)], grid.face_area(node, side));
            }
        }
        for edge in rule.curves.iter().flat_map(|&curve| grid.curves()[curve].nodes.windows(2)) {
            let [dx, dy] =
                [0, 1].map(|axis| grid.coordinates()[axis][edge[1]] - grid.coordinates()[axis][edge[0]]);
            name([edge[0], edge[1]], 0.5 * libm::hypot(dx, dy));
            name([edge[1], edge[0]], 0.5 * libm::hypot(dx, dy));
        }
    }
    faces.into_iter().map(|([node, _], (area, rules))| (node, area, rules)).collect()
}

pub(crate) struct Border {
    compartment: usize,
    /// Each rule, with a program for where it applies, its value, and the damping of a flux.
    rules: Vec<(Rule, Program)>,
    /// In order of site.
    faces: Vec<Face>,
    coordinates: Vec<Vec<f64>>,
    compartments: Vec<Vec<f64>>,
    changing: bool,
    /// Whether `sites` are up to date until a parameter changes.
    pub fresh: bool,
    /// Every node of every side that a rule names.
    pub sites: Vec<Site>,
    /// The sides on which a rule can depend on the solution.
    pub tied_sides: Vec<Side>,
}

impl Border {
    #[cold]
    pub fn new(
        graph: &mut Graph,
        compartment: usize,
        rules: &[Rule],
        compartments: usize,
        grid: &Grid,
    ) -> Self {
        let named = |side: &Side| rules.iter().any(|rule| rule.sides.contains(side));
        let sides: Vec<Side> = (0..6).map(|s| Side { axis: s / 2, high: s % 2 == 1 }).filter(named).collect();
        let (mut sites, mut faces) = (Vec::<Site>::new(), vec![]);
        for (node, area, rules) in named_faces(rules, grid) {
            if sites.last().is_none_or(|site| site.node != node) {
                sites.push(Site::shut(node));
            }
            faces.push(Face { site: sites.len() - 1, rules, area, winner: None });
        }
        let (mut compiled, mut tied_sides) = (vec![], vec![]);
        for rule in rules {
            let mut outputs = [rule.only_where, rule.value, Expr::ZERO];
            if rule.condition == Condition::Flux {
                let outward = graph.neg(rule.value);
                let outflow = Outflow::new(graph, outward, Some(compartment), true);
                let fixed = graph.add(outflow.explicit, outflow.at_zero);
                outputs = [rule.only_where, graph.neg(fixed), outflow.damping];
            }
            if rule.condition != Condition::Flux || outputs[2] != Expr::ZERO {
                tied_sides.extend(&rule.sides);
            }
            compiled.push((rule.clone(), Program::new(graph, &outputs, sites.len())));
        }
        let gather = |column: &Vec<f64>| sites.iter().map(|site: &Site| column[site.node]).collect();
        Self {
            compartment,
            rules: compiled,
            faces,
            coordinates: grid.coordinates().iter().map(gather).collect(),
            compartments: vec![vec![0.0; sites.len()]; compartments],
            changing: rules
                .iter()
                .flat_map(|rule| [rule.only_where, rule.value])
                .any(|e| !graph.depends(e).is_steady()),
            fresh: false,
            tied_sides: sides.into_iter().filter(|side| tied_sides.contains(side)).collect(),
            sites,
        }
    }

    pub fn update(&mut self, inputs: &Inputs) -> Result<(), Error> {
        if self.fresh {
            return Ok(());
        }
        self.choose_winners(inputs)?;
        self.sites.iter_mut().for_each(|site| *site = Site::shut(site.node));
        for face in &self.faces {
            let Some((rule, value, damping)) = face.winner else { continue };
            let (site, condition) = (&mut self.sites[face.site], self.rules[rule].0.condition);
            if !(value + damping).is_finite() {
                return Err(Place::Condition(self.compartment, rule).fault_at(Fault::NotFinite, site.node));
            }
            if condition == Condition::Flux {
                site.inflow += face.area * value;
                site.leak += face.area * damping;
            } else {
                site.area += face.area;
            }
            if site.rule < Some(rule) {
                (site.rule, site.condition, site.level) = (Some(rule), condition, value);
            }
        }
        self.fresh = !self.changing;
        Ok(())
    }

    fn choose_winners(&mut self, inputs: &Inputs) -> Result<(), Error> {
        for (gathered, field) in self.compartments.iter_mut().zip(inputs.compartments) {
            gathered.iter_mut().zip(&self.sites).for_each(|(value, site)| *value = field[site.node]);
        }
        let inputs = Inputs { coordinates: &self.coordinates, compartments: &self.compartments, ..*inputs };
        self.faces.iter_mut().for_each(|face| face.winner = None);
        let mut result = Ok(());
        for (index, (_, program)) in self.rules.iter_mut().enumerate() {
            let mut faces = self.faces.iter_mut().filter(|face| face.rules.contains(&index)).peekable();
            program.run(&inputs, |block| {
                while let Some(face) = faces.next_if(|face| block.range().contains(&face.site)) {
                    let [applies, value, damping] =
                        [0, 1, 2].map(|k| block.output(k)[face.site - block.range().start]);
                    if applies.is_nan() {
                        let place = Place::Where(self.compartment, index);
                        result = Err(place.fault_at(Fault::NotFinite, self.sites[face.site].node));
                    } else if applies != 0.0 {
                        face.winner = Some((index, value, damping));
                    }
                }
            });
        }
        result
    }

    /// Whether the rules alone can't make a density negative.
    pub fn keeps_sign(&self) -> bool {
        self.sites.iter().all(|site| site.inflow >= 0.0 && (site.level >= 0.0 || !site.is_constrained()))
    }
}

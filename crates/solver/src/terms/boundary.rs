//! Works out, from the boundary rules, the flux, threshold or value at each node of the border. Diffusion then solves with them.

use super::patankar::Outflow;
use super::{Stage, Term};
use crate::diffusion::Site;
use crate::error::{Error, Fault, Place};
use crate::model::{Condition, Model, Rule};
use crate::space::Grid;
use crate::variables::Samples;
use alloc::{collections::BTreeMap, vec, vec::Vec};
use epifield_formula::{Expr, Graph, Inputs, Program};
use epifield_linalg::Side;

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

/// One compartment's rules.
pub(crate) struct Border {
    compartment: usize,
    /// Each rule, with a program for where it applies, its value, and the damping of a flux.
    rules: Vec<(Rule, Program)>,
    /// In order of site.
    faces: Vec<Face>,
    samples: Samples,
    changing: bool,
    /// Whether `sites` are up to date until a parameter changes.
    fresh: bool,
    /// Every node of every side that a rule names.
    pub sites: Vec<Site>,
    /// The sides on which a rule can depend on the solution.
    pub constrained_sides: Vec<Side>,
}

impl Border {
    #[cold]
    fn new(graph: &mut Graph, compartment: usize, rules: &[Rule], grid: &Grid) -> Self {
        let named = |side: &Side| rules.iter().any(|rule| rule.sides.contains(side));
        let sides: Vec<Side> = (0..6).map(|s| Side { axis: s / 2, high: s % 2 == 1 }).filter(named).collect();
        let (mut sites, mut faces) = (Vec::<Site>::new(), vec![]);
        for (node, area, rules) in named_faces(rules, grid) {
            if sites.last().is_none_or(|site| site.node != node) {
                sites.push(Site::shut(node));
            }
            faces.push(Face { site: sites.len() - 1, rules, area, winner: None });
        }
        let (mut compiled, mut constrained_sides) = (vec![], vec![]);
        for rule in rules {
            let mut outputs = [rule.only_where, rule.value, Expr::ZERO];
            if rule.condition == Condition::Flux {
                let outward = graph.neg(rule.value);
                let outflow = Outflow::new(graph, outward, Some(compartment), true);
                let fixed = graph.add(outflow.explicit, outflow.at_zero);
                outputs = [rule.only_where, graph.neg(fixed), outflow.damping];
            }
            if rule.condition != Condition::Flux || outputs[2] != Expr::ZERO {
                constrained_sides.extend(&rule.sides);
            }
            compiled.push((rule.clone(), Program::new(graph, &outputs, sites.len())));
        }
        let formulas: Vec<Expr> = rules.iter().flat_map(|rule| [rule.only_where, rule.value]).collect();
        Self {
            compartment,
            rules: compiled,
            faces,
            samples: Samples::new(graph, &formulas, grid, sites.len(), gather(&sites)),
            changing: formulas.iter().any(|&formula| !graph.depends(formula).is_steady()),
            fresh: false,
            constrained_sides: sides.into_iter().filter(|side| constrained_sides.contains(side)).collect(),
            sites,
        }
    }

    fn update(&mut self, inputs: &Inputs) -> Result<(), Error> {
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
        let inputs = self.samples.inputs(inputs, gather(&self.sites));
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
}

/// Picks a column's values at the sites.
fn gather(sites: &[Site]) -> impl Fn(&[f64], &mut [f64]) {
    move |column, values| values.iter_mut().zip(sites).for_each(|(value, site)| *value = column[site.node])
}

/// The rules of every compartment.
pub(crate) struct Boundary(pub Vec<Border>);

impl Boundary {
    pub fn new(Model { graph, compartments, .. }: &mut Model, grid: &Grid) -> Self {
        Self(
            compartments
                .iter()
                .enumerate()
                .map(|(c, own)| Border::new(graph, c, &own.boundary, grid))
                .collect(),
        )
    }
}

impl Term for Boundary {
    fn stage(&self) -> Stage {
        Stage::Boundary
    }

    fn update_sites(&mut self, inputs: &Inputs, compartment: usize, sites: &mut [Site]) -> Result<(), Error> {
        let border = &mut self.0[compartment];
        border.update(inputs).map(|()| sites.copy_from_slice(&border.sites))
    }

    fn is_linearised(&self) -> bool {
        true
    }

    fn invalidate(&mut self) {
        self.0.iter_mut().for_each(|border| border.fresh = false);
    }
}

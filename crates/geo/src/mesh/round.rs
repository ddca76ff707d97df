//! Discs and annuli, with their boundary nodes exactly on the circles.

use super::coast::Coast;
use super::fill::fill;
use super::outline::{name_sides, trace};
use super::region::spacing;
use super::{Curve, MAX_NODES, Mesh};
use crate::messages::GeoProblem;
use crate::plane::Point;
use epifield_message::InputError;
use std::f64::consts::{PI, TAU};

/// A polygon of this many sides has its circle's area to within 0.7%.
const FEWEST_SIDES: f64 = 32.0;

/// Meshes a disc with about `nodes` nodes, less a hole if `inner` gives its radius.
/// The caller checks that both radii are positive, and that the hole is the smaller.
pub fn mesh_disc(centre: Point, radius: f64, inner: Option<f64>, nodes: usize) -> Result<Mesh, InputError> {
    let hole = inner.unwrap_or(0.0);
    let even =
        spacing(PI * (radius * radius - hole * hole), TAU * (radius + hole), 1.0, nodes.min(MAX_NODES));
    let step = even.min(radius - hole).min(TAU * radius / FEWEST_SIDES);
    // From the westernmost point, with the land on the left.
    let circle = |radius: f64, turn: f64| {
        let sides = (TAU * radius / step).round().max(6.0);
        let angles = (0..sides as u32).map(|k| TAU * f64::from(k) / sides);
        let point = |angle: f64| {
            [centre[0] - radius * libm::cos(angle), centre[1] - turn * radius * libm::sin(angle)]
        };
        Coast {
            points: angles.clone().map(point).collect(),
            arcs: angles.map(|angle| radius * angle).collect(),
            length: TAU * radius,
        }
    };
    let coasts: Vec<Coast> =
        [circle(radius, 1.0)].into_iter().chain(inner.map(|hole| circle(hole, -1.0))).collect();
    let filled = fill(&coasts, [step, step.min(inner.unwrap_or(step))]);
    let (mut mesh, marks) = filled.ok_or_else(|| InputError::new("", GeoProblem::NotMeshed))?;
    trace(&mut mesh, &marks, &coasts.iter().map(|coast| coast.length).collect::<Vec<_>>());
    for (index, name) in ["outer", "inner"].into_iter().enumerate().take(coasts.len()) {
        mesh.curves.extend(mesh.curves.get(index).cloned().map(|curve| Curve { name: name.into(), ..curve }));
    }
    name_sides(&mut mesh);
    Ok(mesh)
}

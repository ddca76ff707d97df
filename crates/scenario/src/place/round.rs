//! Discs and annuli, with their boundary nodes exactly on the circles.

use super::coast::Coast;
use super::fill::fill;
use super::outline::trace;
use super::plane::Point;
use super::region::spacing;
use super::{MAX_NODES, Triangles, check_extent};
use crate::error::{Error, require};
use std::f64::consts::{PI, TAU};

/// A polygon of this many sides has its circle's area to within 0.7%.
const FEWEST_SIDES: f64 = 32.0;

pub(super) fn mesh(centre: Point, radius: f64, inner: Option<f64>, nodes: usize) -> Result<Triangles, Error> {
    require(radius > 0.0, "domain.radius", || "it must be above 0".into())?;
    check_extent([centre, centre.map(|x| x + radius)]).map_err(|error| error.within("domain.radius"))?;
    let hole = inner.unwrap_or(0.0);
    require(inner.is_none() || (0.001 * radius..=0.999 * radius).contains(&hole), "domain.inner", || {
        "it must be from 0.001 to 0.999 times `radius`".into()
    })?;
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
    let (mut mesh, marks) =
        filled.ok_or_else(|| Error::input("domain", "it could not be meshed; change `nodes`"))?;
    trace(&mut mesh, &marks, &coasts.iter().map(|coast| coast.length).collect::<Vec<_>>());
    for (index, name) in ["outer", "inner"].into_iter().enumerate().take(coasts.len()) {
        mesh.curves.extend(
            mesh.curves
                .get(index)
                .cloned()
                .map(|curve| epifield_solver::Curve { name: name.into(), ..curve }),
        );
    }
    Ok(mesh)
}

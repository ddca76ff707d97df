//! A domain as pictures need it: how to interpolate in it, the plane on show, and its edge in that plane.

use epifield_render::{Geometry, Line, Plane, Triangles};
use epifield_scenario::Run;
use epifield_scenario::format::View;
use epifield_scenario::interactive::{SIDES, plane_points};
use epifield_solver::{Axis, Grid, Side};
use serde::Serialize;

messages! {
    /// A stretch of the domain's edge that a rule's `on` can name.
    #[derive(Serialize)]
    pub struct Curve {
        pub name: String,
        /// In the plane on show.
        pub points: Vec<[f64; 2]>,
        /// Outward, of length 1.
        pub normals: Vec<[f64; 2]>,
        /// The coordinate that a rule's `span` is given in.
        pub along: Vec<f64>,
        pub closed: bool,
        pub nodes: Vec<usize>,
        #[serde(skip)]
        #[cfg_attr(feature = "typescript", ts(skip))]
        pub side: Option<Side>,
    }
}

fn line(axis: &Axis) -> Line {
    Line {
        positions: (0..axis.nodes).map(|index| axis.position(index)).collect(),
        count: axis.nodes - usize::from(axis.periodic),
    }
}

pub(crate) fn geometry(grid: &Grid) -> Geometry {
    match grid.triangles() {
        [_, ..] => Geometry::Mesh(Triangles::new(plane_points(grid), grid.triangles().into())),
        _ => Geometry::Grid(grid.axes().iter().map(line).collect()),
    }
}

/// A mesh's coasts, each whole.
fn outlines(grid: &Grid) -> Vec<Curve> {
    let position = |node: usize| [0, 1].map(|axis| grid.coordinates()[axis][node]);
    let outline = |curve: &epifield_solver::Curve| {
        let (nodes, count) = (curve.nodes[..curve.nodes.len() - 1].to_vec(), curve.nodes.len() - 1);
        // The land is on the left. Looking two nodes each way smooths a ragged coast.
        let normal = |k: usize| {
            let ([x0, y0], [x1, y1]) =
                (position(nodes[(k + 2 * count - 2) % count]), position(nodes[(k + 2) % count]));
            [y1 - y0, x0 - x1].map(|part| part / libm::hypot(x1 - x0, y1 - y0).max(f64::MIN_POSITIVE))
        };
        Curve {
            name: curve.name.clone(),
            points: nodes.iter().map(|&node| position(node)).collect(),
            normals: (0..count).map(normal).collect(),
            along: curve.arc[..count].into(),
            closed: true,
            side: None,
            nodes,
        }
    };
    grid.curves()
        .iter()
        .filter(|curve| curve.name.starts_with("outline-") && curve.period().is_some())
        .map(outline)
        .collect()
}

/// The plane that `view` asks for. An interval's second axis is time.
pub(crate) fn plane(run: &Run, view: &View) -> Plane {
    let (grid, end) = (run.simulation().grid(), run.end());
    let mut bounds = grid.bounds();
    let cut = view.slice.as_ref().filter(|_| bounds.len() == 3);
    let third = cut.map_or(2, |slice| slice.axis as usize);
    let depth = bounds
        .get(third)
        .map_or(0.0, |&[low, high]| cut.map_or(0.5 * (low + high), |slice| slice.at.clamp(low, high)));
    let window = view.window.filter(|_| bounds.len() == 2);
    bounds.push([0.0, end]);
    let axes = [[1, 2], [0, 2], [0, 1]][third];
    let ([left, right], [bottom, top]) = axes.map(|axis| bounds[axis]).into();
    let whole = [left, bottom, right, top];
    let usual = run.atlas().map_or(whole, |atlas| with_margin(atlas.home.unwrap_or(whole)));
    Plane { axes, depth, window: window.unwrap_or(usual) }
}

/// A country's window, with room for its neighbours and the names of its towns, however thin it is.
fn with_margin([left, bottom, right, top]: [f64; 4]) -> [f64; 4] {
    let longest = (right - left).max(top - bottom);
    let [x, y] = [(right - left, 0.8), (top - bottom, 0.55)]
        .map(|(side, least): (f64, f64)| (0.04 * longest).max(0.5 * (least * longest - side)));
    [left - x, bottom - y, right + x, top + y]
}

/// The sides that cross `plane`. A box's are read from the layer of nodes nearest to it.
pub(crate) fn curves(grid: &Grid, plane: &Plane) -> Vec<Curve> {
    if grid.axes().is_empty() {
        return outlines(grid);
    }
    let lines: Vec<Line> = grid.axes().iter().map(line).collect();
    let stride = |axis: usize| lines[..axis].iter().map(|line| line.count).product::<usize>();
    let third = 3 - plane.axes[0] - plane.axes[1];
    let layer = lines.get(third).map_or(0, |line| {
        let half_cell = 0.5 * (line.positions[1] - line.positions[0]);
        line.positions.partition_point(|&position| position < plane.depth - half_cell) % line.count
            * stride(third)
    });
    let mut curves = vec![];
    for (facing, high) in [(0, false), (0, true), (1, false), (1, true)] {
        let (axis, other) = (plane.axes[facing], plane.axes[1 - facing]);
        let Some(across) = grid.axes().get(axis).filter(|across| !across.periodic) else { continue };
        let end = if high { across.nodes - 1 } else { 0 };
        let run = lines.get(other).cloned().unwrap_or(Line { positions: vec![0.0], count: 1 });
        let oriented =
            |normal: f64, tangent: f64| if facing == 0 { [normal, tangent] } else { [tangent, normal] };
        curves.push(Curve {
            name: SIDES[2 * axis + usize::from(high)].into(),
            points: run.positions.iter().map(|&along| oriented(across.position(end), along)).collect(),
            normals: vec![oriented(if high { 1.0 } else { -1.0 }, 0.0); run.positions.len()],
            nodes: (0..run.positions.len())
                .map(|k| layer + end * stride(axis) + k % run.count * stride(other))
                .collect(),
            along: run.positions,
            closed: false,
            side: Some(Side { axis, high }),
        });
    }
    curves
}

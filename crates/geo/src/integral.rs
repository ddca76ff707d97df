//! Integrates a raster over polygons, exactly.
//!
//! By Green's theorem, the integral of f over a polygon is that of F dy round its edge, where F sums f along a row.

use crate::land::Land;
use crate::messages::{GeoNote, GeoProblem};
use crate::nodes::Nodes;
use crate::plane::{Point, Ring, area, between, edges, order, perimeter};
use crate::raster::Raster;
use epifield_message::{InputError, Message, require};

/// A raster's sums along its rows. Its unit of length is a cell, and its origin is the south-west corner.
pub struct RowSums {
    /// By row from the south, `width + 1` sums from the west.
    sums: Vec<f64>,
    width: usize,
    height: usize,
    bounds: [f64; 4],
}

impl RowSums {
    /// Sums the rows.
    pub fn new(raster: &Raster<f32>) -> Self {
        let mut sums = Vec::with_capacity(raster.cells.len() + raster.cells.len() / raster.width);
        for row in raster.cells.chunks(raster.width).rev() {
            sums.push(0.0);
            row.iter().for_each(|&cell| sums.push(sums[sums.len() - 1] + f64::from(cell)));
        }
        Self { sums, width: raster.width, height: raster.cells.len() / raster.width, bounds: raster.bounds }
    }

    /// A point of the raster's own coordinates, in cells.
    pub fn locate(&self, [x, y]: Point) -> Point {
        let [west, south, east, north] = self.bounds;
        [(x - west) / (east - west) * self.width as f64, (y - south) / (north - south) * self.height as f64]
    }

    fn sum_to(&self, row: usize, x: f64) -> f64 {
        let (sums, x) = (&self.sums[row * (self.width + 1)..], x.clamp(0.0, self.width as f64));
        let column = (x as usize).min(self.width - 1);
        sums[column] + (x - column as f64) * (sums[column + 1] - sums[column])
    }

    /// The mean of a row's sum from `origin`, between two values of x.
    fn mean(&self, row: usize, origin: f64, [a, b]: [f64; 2]) -> f64 {
        let (low, high, base) = (a.min(b), a.max(b), self.sum_to(row, origin));
        let sum = |x: f64| self.sum_to(row, x) - base;
        let columns =
            (low.ceil() as usize..=self.width).map(|column| column as f64).take_while(|&x| x < high);
        let add = |(from, total): (f64, f64), to: f64| (to, total + (to - from) * sum(0.5 * (from + to)));
        if low < high { columns.chain([high]).fold((low, 0.0), add).1 / (high - low) } else { sum(low) }
    }

    /// The sum of the cells inside a counter-clockwise ring, each times its share that is inside.
    /// Sums are taken from the ring's first point, so that empty cells give exactly 0.
    pub fn integral(&self, ring: &[Point]) -> f64 {
        let mut total = 0.0;
        for (a, b) in edges(ring).filter(|(a, b)| a[1] != b[1]) {
            let (low, high) = (a[1].min(b[1]), a[1].max(b[1]));
            for row in low as usize..(high.ceil() as usize).min(self.height) {
                let ends = [low.max(row as f64), high.min(row as f64 + 1.0)];
                let xs = ends.map(|y| between(a, b, (y - a[1]) / (b[1] - a[1]))[0]);
                total += (ends[1] - ends[0]).copysign(b[1] - a[1]) * self.mean(row, ring[0][0], xs);
            }
        }
        total
    }
}

/// Calls `visit` with each part of each node's own area: a rectangle on a grid, or a third of each triangle.
fn visit_cells(
    points: &[Point],
    triangles: &[[u32; 3]],
    [low, high]: [Point; 2],
    visit: &mut dyn FnMut(usize, &[Point]),
) {
    for corners in triangles {
        let [a, b, c] = corners.map(|node| points[node as usize]);
        let middle = between(a, between(b, c, 0.5), 2.0 / 3.0);
        for (&node, [own, next, last]) in corners.iter().zip([[a, b, c], [b, c, a], [c, a, b]]) {
            visit(node as usize, &[own, between(own, next, 0.5), middle, between(own, last, 0.5)]);
        }
    }
    if !triangles.is_empty() {
        return;
    }
    let lines = [0, 1].map(|axis| {
        let all: Vec<f64> = points.iter().map(|point| point[axis]).collect();
        let mut lines: Vec<f64> = order(&all).into_iter().map(|k| all[k]).collect();
        lines.dedup();
        lines
    });
    for (node, point) in points.iter().enumerate() {
        let [[west, east], [south, north]] = [0, 1].map(|axis| {
            let k = lines[axis].partition_point(|&line| line < point[axis]);
            let halfway =
                |k: usize, end: f64| lines[axis].get(k).map_or(end, |line| 0.5 * (line + point[axis]));
            [halfway(k.wrapping_sub(1), low[axis]), halfway(k + 1, high[axis])]
        });
        visit(node, &[[west, south], [east, south], [east, north], [west, north]]);
    }
}

impl Nodes<'_> {
    /// Each node's mean of `raster` over its own area. If the cells `are_counts`, it is the density that has their
    /// sum over the land. A grid has no `triangles`, and fills `extent`.
    pub fn average(
        &self,
        raster: &Raster<f32>,
        are_counts: bool,
        (triangles, extent, land): (&[[u32; 3]], [Point; 2], Option<&Land>),
        notes: &mut Vec<Message>,
    ) -> Result<Vec<f64>, InputError> {
        let (sums, [west, _, east, _]) = (RowSums::new(raster), raster.bounds);
        let locate =
            |point: Point| sums.locate(raster.projection.map_or(point, |p| p.to_unwrapped_degrees(point)));
        let points: Vec<Point> = self.points.iter().copied().map(locate).collect();
        // The land may lie a turn of the Earth away from the raster's longitudes, or across its seam.
        let turn = 360.0 / (east - west) * sums.width as f64;
        let shifts = if raster.projection.is_some() { &[0.0, turn, -turn][..] } else { &[0.0] };
        let integral = |ring: &[Point]| -> f64 {
            shifts
                .iter()
                .map(|shift| sums.integral(&ring.iter().map(|&[x, y]| [x + shift, y]).collect::<Ring>()))
                .sum()
        };
        let is_torn = |t: &[u32; 3]| {
            edges(&t.map(|node| points[node as usize])).any(|(a, b)| (a[0] - b[0]).abs() > 0.5 * turn)
        };
        require(raster.projection.is_none() || !triangles.iter().any(is_torn), GeoProblem::RasterAtPole)?;

        let (mut amounts, mut areas) = (vec![0.0; points.len()], vec![0.0; points.len()]);
        visit_cells(&points, triangles, extent.map(locate), &mut |node, ring| {
            amounts[node] += integral(ring);
            areas[node] += area(ring);
        });
        if raster.cells.iter().all(|&cell| cell >= 0.0) {
            // Rounding can leave a trace below 0.
            amounts.iter_mut().for_each(|amount| *amount = amount.max(0.0));
        }
        let is_covered = |&[x, y]: &Point| {
            let within = |at: f64, cells: usize| (-1e-6..=cells as f64 + 1e-6).contains(&at);
            within(y, sums.height) && shifts.iter().any(|shift| within(x + shift, sums.width))
        };
        let beyond: f64 =
            points.iter().zip(self.mass).filter(|(point, _)| !is_covered(point)).map(|(_, mass)| mass).sum();
        let percent = (100.0 * beyond / self.mass.iter().sum::<f64>()).round();
        require(percent < 100.0 || amounts.iter().any(|&amount| amount != 0.0), GeoProblem::RasterElsewhere)?;
        notes.extend((percent > 1.0).then(|| GeoNote::BeyondRaster { percent }.into()));

        let mut scale = 1.0;
        if let Some(land) = land.filter(|_| are_counts) {
            let rings: Vec<Ring> =
                land.rings.iter().map(|ring| ring.iter().copied().map(locate).collect()).collect();
            let measure =
                |measure: &dyn Fn(&[Point]) -> f64| rings.iter().map(|ring| measure(ring)).sum::<f64>();
            let (on_land, on_mesh) = (measure(&integral), amounts.iter().sum::<f64>());
            require(on_mesh > 0.0 || on_land < 1e-9, GeoProblem::RasterOffMesh)?;
            scale = if on_mesh > 0.0 { on_land.max(0.0) / on_mesh } else { 0.0 };
            notes.extend((measure(&perimeter) > 0.2 * measure(&area)).then(|| GeoNote::CoarseRaster.into()));
        }
        let divisors = if are_counts { self.mass } else { &areas };
        let values: Vec<f64> =
            amounts.iter().zip(divisors).map(|(amount, divisor)| scale * amount / divisor).collect();
        require(values.iter().all(|value| value.is_finite()), GeoProblem::ExtremeSize)?;
        Ok(values)
    }
}

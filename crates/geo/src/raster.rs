//! Values in rows and columns over a rectangle, such as an image.

use crate::plane::Point;
use crate::projection::Projection;

/// Cells of any numeric type.
pub struct Raster<T> {
    /// In rows from the north. There is at least one row, and every row is full.
    pub cells: Vec<T>,
    /// The cells in a row.
    pub width: usize,
    /// The west, south, east and north edges.
    pub bounds: [f64; 4],
    /// How the plane was made, if the bounds are in degrees.
    pub projection: Option<Projection>,
}

impl<T: Copy + Into<f64>> Raster<T> {
    /// The value at a point of the plane, interpolated between the middles of the cells.
    pub fn at(&self, point: Point) -> f64 {
        let [west, south, east, north] = self.bounds;
        let [x, y] = self.projection.map_or(point, |projection| {
            let [lon, lat] = projection.to_degrees(point);
            [lon + 360.0 * ((0.5 * (west + east) - lon) / 360.0).round(), lat]
        });
        let neighbours = |share: f64, count: usize| {
            let at = (share * count as f64 - 0.5).clamp(0.0, (count - 1) as f64);
            [(at.floor() as usize, 1.0 - at.fract()), (at.ceil() as usize, at.fract())]
        };
        let columns = neighbours((x - west) / (east - west), self.width);
        let rows = neighbours((north - y) / (north - south), self.cells.len() / self.width);
        let along = |row: usize| {
            columns.map(|(column, weight)| weight * self.cells[row * self.width + column].into())
        };
        rows.iter().map(|&(row, weight)| weight * along(row).iter().sum::<f64>()).sum()
    }
}

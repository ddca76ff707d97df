//! Keeps the cells of a raster that lie in a window, as they are read, and merges them if they are too many.

use super::{Header, MAX_CELLS, Request, projected_window};
use crate::crs::Crs;
use crate::messages::{ReadNote, ReadProblem};
use epifield_geo::Raster;
use epifield_message::{InputError, Message, require};
use std::ops::Range;

/// The most cells that are read from a window.
pub(super) const MAX_READ: u64 = 500_000_000;

pub(super) struct Crop {
    /// The file's width, and its columns and rows that are kept. The columns may run on round the Earth.
    file_width: usize,
    columns: Range<usize>,
    rows: Range<usize>,
    /// How many cells along each side merge into one.
    factor: usize,
    sums: Vec<f64>,
    bounds: [f64; 4],
    least: f64,
    crs: Option<Crs>,
}

impl Crop {
    pub fn new(Header { width, height, bounds, crs }: Header, request: &Request) -> Result<Self, InputError> {
        let [west, south, east, north] = bounds;
        let [dx, dy] = [(east - west) / width as f64, (north - south) / height as f64];
        require([dx, dy].iter().all(|size| size.is_finite() && *size > 0.0), ReadProblem::CellSize)?;
        let fits_degrees = west.abs().max(east.abs()) <= 361.0 && south.abs().max(north.abs()) <= 91.0;
        let crs = if request.in_degrees && !fits_degrees { crs? } else { None };
        require(
            !request.in_degrees || fits_degrees || crs.is_some(),
            ReadProblem::NotDegrees { x: west, y: south },
        )?;
        let mut window = crs.as_ref().map_or(request.window, |crs| projected_window(crs, request.window));
        let is_geographic = request.in_degrees && crs.is_none();
        let wraps = is_geographic && (east - west - 360.0).abs() < 0.01 * dx;
        if is_geographic {
            let turns = if wraps {
                ((west - window[0]) / 360.0).ceil()
            } else {
                ((west + east - window[0] - window[2]) / 720.0).round()
            };
            [0, 2].into_iter().for_each(|edge| window[edge] += 360.0 * turns);
        }
        let span = |from: f64, to: f64, most: usize| {
            (from.floor() as usize).min(most)..(to.ceil() as usize).min(most)
        };
        let mut columns = span(
            (window[0] - west) / dx,
            (window[2] - west) / dx,
            if wraps { width.saturating_mul(2) } else { width },
        );
        let rows = span((north - window[3]) / dy, (north - window[1]) / dy, height);
        // A raster that goes nearly round the Earth may meet the window at both of its ends.
        if columns.len() > width
            || is_geographic && !wraps && (window[0] + 360.0 < east || window[2] - 360.0 > west)
        {
            columns = 0..width;
        }
        require(
            !columns.is_empty() && !rows.is_empty(),
            ReadProblem::Elsewhere { west, south, east, north },
        )?;
        require(
            (columns.len() as u64).saturating_mul(rows.len() as u64) <= MAX_READ,
            ReadProblem::TooManyCells { limit: MAX_READ },
        )?;
        let count = |factor: usize| columns.len().div_ceil(factor) * rows.len().div_ceil(factor);
        let factor = (1..).find(|&factor| count(factor) <= MAX_CELLS).unwrap_or(1);
        let end = |range: &Range<usize>| range.start as f64 + range.len().next_multiple_of(factor) as f64;
        let bounds = [
            west + dx * columns.start as f64,
            north - dy * end(&rows),
            west + dx * end(&columns),
            north - dy * rows.start as f64,
        ];
        Ok(Self {
            file_width: width,
            sums: vec![0.0; count(factor)],
            columns,
            rows,
            factor,
            bounds,
            least: 0.0,
            crs,
        })
    }

    /// Whether any of these cells is kept.
    pub fn wants(&self, columns: Range<usize>, rows: Range<usize>) -> bool {
        let meets = |own: &Range<usize>, other: &Range<usize>, shift: usize| {
            other.start.saturating_add(shift) < own.end && own.start < other.end.saturating_add(shift)
        };
        meets(&self.rows, &rows, 0)
            && [0, self.file_width].iter().any(|&shift| meets(&self.columns, &columns, shift))
    }

    /// Offers a cell that has data. A value near the limit of single precision marks no data too.
    pub fn add(&mut self, column: usize, row: usize, value: f64) {
        let column =
            if column < self.columns.start { column.saturating_add(self.file_width) } else { column };
        if self.columns.contains(&column) && self.rows.contains(&row) && value.abs() < 1e30 {
            let (across, down) =
                ((column - self.columns.start) / self.factor, (row - self.rows.start) / self.factor);
            self.sums[down * self.columns.len().div_ceil(self.factor) + across] += value;
            self.least = self.least.min(value);
        }
    }

    /// The cells, in the file's own coordinates, and the projection that those are in.
    pub fn finish(
        self,
        are_counts: bool,
        notes: &mut Vec<Message>,
    ) -> Result<(Raster<f32>, Option<Crs>), InputError> {
        let Self { factor, least, bounds, .. } = self;
        require(least == 0.0 || !are_counts, ReadProblem::NegativeCell { least })?;
        notes.push(ReadNote::Raster { width: self.columns.len(), height: self.rows.len() }.into());
        notes.extend((least < 0.0).then(|| ReadNote::NegativeCells { least }.into()));
        notes.extend((factor > 1).then(|| ReadNote::Merged { factor }.into()));
        let divisor = if are_counts { 1.0 } else { factor as f64 * factor as f64 };
        let cells = self.sums.iter().map(|sum| (sum / divisor) as f32).collect();
        Ok((Raster { cells, width: self.columns.len().div_ceil(factor), bounds, projection: None }, self.crs))
    }
}

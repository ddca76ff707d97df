//! The parts of the format that carry maps and data. Each big part is a path until it is inlined, and
//! is shared after that, so that copying a scenario is cheap.

use super::{DateOrderName, Either, Named, Value, is_default};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A path relative to the scenario's file, or what that file holds.
pub type Carried<T> = Either<String, Arc<T>>;

/// By column or property, the value that it must have, or a list of them.
pub type Where = Named<Either<Value, Vec<Value>>>;

objects! {
    MeshText {
        text: String,
        ..
    }

    /// A named field, from exactly one of `places`, `table`, `property`, `raster` and `image`.
    #[derive(Default)]
    Data {
        ..
        /// Longitude, latitude and count; or x, y and count.
        places: Option<Either<String, Arc<Vec<[f64; 3]>>>>,
        column: Option<String>,
        /// Keeps the rows that match.
        #[serde(rename = "where")]
        only_where: Named<Either<Value, Vec<Value>>>,
        /// What each row counts for, in place of `column`.
        count: Option<f64>,
        /// Which of a workbook's sheets, or of a zip's tables, to read.
        sheet: Option<String>,
        /// The decimal mark, if the cells don't settle it.
        decimal: Option<String>,
        /// The columns of the coordinates.
        lon: Option<String>,
        lat: Option<String>,
        radius: Option<f64>,
        /// A district's code or name, and its value.
        table: Option<Either<String, Arc<Vec<(String, f64)>>>>,
        /// The table's column of codes or names.
        key: Option<String>,
        /// The features' property that has the same, or `id`.
        #[serde(rename = "match")]
        matching: Option<String>,
        raster: Option<Either<String, Arc<Cells>>>,
        /// Which of a zip's rasters to read.
        layer: Option<String>,
        property: Option<String>,
        /// Whether each value is an amount to spread over its district or its cell, and not a density.
        total: bool,
        image: Option<Either<String, Arc<Image>>>,
        /// The values of black and of white.
        range: Option<[f64; 2]>,
        /// The image's west, south, east and north edges.
        bounds: Option<[f64; 4]>,
    }

    Image {
        width: u32,
        height: u32,
        /// Base64 of one byte a pixel, or of two with the high one first, in rows from the top.
        grey: String,
        ..
    }

    Cells {
        width: u32,
        height: u32,
        /// The west, south, east and north edges.
        bounds: [f64; 4],
        /// Base64 of little-endian 32-bit floats, in rows from the north.
        values: String,
        ..
    }

    Observed {
        /// Time and count.
        counts: Either<String, Arc<Vec<[f64; 2]>>>,
        ..
        label: String,
        /// The compartment to compare it with, `exited`, or `infections`.
        of: Option<String>,
        column: Option<String>,
        /// The column of the dates or times.
        time: Option<String>,
        /// The order of a date's parts, if the cells don't settle it.
        dates: Option<DateOrderName>,
        /// Keeps the rows that match.
        #[serde(rename = "where")]
        only_where: Named<Either<Value, Vec<Value>>>,
        /// What each row counts for, in place of `column`.
        count: Option<f64>,
        /// Which of a workbook's sheets, or of a zip's tables, to read.
        sheet: Option<String>,
        /// The decimal mark, if the cells don't settle it.
        decimal: Option<String>,
        /// A column that splits the rows into series.
        by: Option<String>,
        /// The district that the counts are from.
        district: Option<String>,
        /// Whether the counts are running totals.
        cumulative: bool,
        /// The date of t = 0, such as 2020-03-01.
        start: Option<String>,
    }
}

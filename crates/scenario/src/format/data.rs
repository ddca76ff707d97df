//! The parts of the format that carry maps and data. Each big part is a path until it is inlined, and
//! is shared after that, so that copying a scenario is cheap.

use super::{Either, is_default};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A path relative to the scenario's file, or what that file holds.
pub type Carried<T> = Either<String, Arc<T>>;

objects! {
    MeshText {
        text: String,
        ..
    }

    /// A named field, from exactly one of `places`, `property` and `image`.
    #[derive(Default)]
    Data {
        ..
        /// Longitude, latitude and count; or x, y and count.
        places: Option<Either<String, Arc<Vec<[f64; 3]>>>>,
        column: Option<String>,
        radius: Option<f64>,
        property: Option<String>,
        /// Whether the property is an amount to spread over its district, and not a density.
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
        /// Base64 of one byte a pixel, in rows from the top.
        grey: String,
        ..
    }

    Observed {
        /// Time and count.
        counts: Either<String, Arc<Vec<[f64; 2]>>>,
        ..
        label: String,
        /// The compartment to compare it with, or `exited`.
        of: Option<String>,
        column: Option<String>,
        /// The date of t = 0, such as 2020-03-01.
        start: Option<String>,
    }
}

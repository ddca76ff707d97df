//! Lambert's azimuthal equal-area projection, on the sphere that has the Earth's area.

use crate::feature::Polygon;
use crate::plane::{Point, edges};
use libm::{asin, atan2, sincos};
use serde::Serialize;

const RADIUS: f64 = 6371.0072;

/// Takes longitude and latitude, in degrees, to kilometres east and north of a centre.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Projection {
    /// The longitude and latitude of the origin.
    pub centre: [f64; 2],
}

/// The point on the unit sphere.
fn direction([lon, lat]: Point) -> [f64; 3] {
    let ((sin_lon, cos_lon), (sin_lat, cos_lat)) = (sincos(lon.to_radians()), sincos(lat.to_radians()));
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
}

fn degrees([x, y, z]: [f64; 3]) -> Point {
    [atan2(y, x).to_degrees(), atan2(z, (x * x + y * y).sqrt()).to_degrees()]
}

impl Projection {
    /// Centres the projection on the centroid of these edges. A centre within 6 degrees of a pole moves to
    /// the pole, with longitude 0.
    pub(crate) fn around(edges: impl Iterator<Item = (Point, Point)>) -> Self {
        let mut sum = [0.0; 3];
        for (a, b) in edges.map(|(a, b)| (direction(a), direction(b))) {
            let length = (0..3).map(|k| (a[k] - b[k]) * (a[k] - b[k])).sum::<f64>().sqrt();
            (0..3).for_each(|k| sum[k] += length * (a[k] + b[k]));
        }
        let [lon, lat] = degrees(sum).map(|angle| (100.0 * angle).round() / 100.0);
        Self { centre: if lat.abs() > 84.0 { [0.0, 90.0_f64.copysign(lat)] } else { [lon, lat] } }
    }

    /// The projection about the middle of these polygons, which are in degrees.
    pub fn centred_on<'a>(polygons: impl IntoIterator<Item = &'a Polygon>) -> Self {
        Self::around(polygons.into_iter().flatten().flat_map(|ring| edges(ring)))
    }

    /// Kilometres, from longitude and latitude.
    pub fn to_km(&self, [lon, lat]: [f64; 2]) -> [f64; 2] {
        let ([x, east, z], (sin, cos)) =
            (direction([lon - self.centre[0], lat]), sincos(self.centre[1].to_radians()));
        let scale = RADIUS * (2.0 / (1.0 + cos * x + sin * z).max(1e-12)).sqrt();
        [scale * east, scale * (cos * z - sin * x)]
    }

    /// Longitude, from -180 to 180, and latitude, from kilometres.
    pub fn to_degrees(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [x, y] = [x / RADIUS, y / RADIUS];
        let (square, (sin, cos)) = ((x * x + y * y).min(4.0), sincos(self.centre[1].to_radians()));
        let (up, scale) = (1.0 - 0.5 * square, (1.0 - 0.25 * square).sqrt());
        let lon = atan2(scale * x, cos * up - sin * scale * y).to_degrees() + self.centre[0];
        [
            lon - 360.0 * (lon / 360.0).round(),
            asin((sin * up + cos * scale * y).clamp(-1.0, 1.0)).to_degrees(),
        ]
    }

    /// The same, with longitudes that run on across the date line.
    pub fn to_unwrapped_degrees(&self, point: Point) -> Point {
        let [lon, lat] = self.to_degrees(point);
        [lon + 360.0 * ((self.centre[0] - lon) / 360.0).round(), lat]
    }

    /// How much too long the worst distance is at a projected point, as a share: 1 / cos(angle / 2) - 1.
    pub(crate) fn distortion([x, y]: Point) -> f64 {
        1.0 / (1.0 - (x * x + y * y) / (4.0 * RADIUS * RADIUS)).sqrt() - 1.0
    }

    /// Whether a projected point is so near the far side of the Earth that the map tears.
    pub(crate) fn tears(point: Point) -> bool {
        crate::plane::distance(point, [0.0; 2]) > 1.99 * RADIUS
    }
}

/// Longitude and latitude, from the metres of Web Mercator.
pub(crate) fn from_web_mercator([x, y]: Point) -> Point {
    const EQUATOR: f64 = 6_378_137.0;
    [(x / EQUATOR).to_degrees(), libm::atan(libm::sinh(y / EQUATOR)).to_degrees()]
}

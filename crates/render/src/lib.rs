//! Fields to pixels, without a GPU: a [`Sampler`] reads a field into a [`Raster`], and a [`Ramp`] colours it.
//!
//! This crate is a part of Epifield's page and command line, not an interface for other programs.
#![allow(missing_docs)]

mod geometry;
mod image;
mod ramp;
mod sampler;
mod scale;
mod surface;
mod triangles;

pub use geometry::{Geometry, Line, Plane};
pub use image::{Image, Raster};
pub use ramp::{Ramp, Rgb};
pub use sampler::Sampler;
pub use scale::{Scale, extremes, round_up};
pub use triangles::Triangles;

//! Where a scenario takes place: its nodes with their data, its districts, and what was lost in making them.

use crate::compile;
use crate::data::fields::field;
use crate::error::{COMPLETE, Error, incomplete};
use crate::format::{Document, Either};
use crate::place::nearby::Nearby;
use crate::place::plane::{Point, area};
use crate::place::{Land, Projection};
use crate::run::Run;
use crate::text::printable;
use epifield_solver::Grid;
use serde::Serialize;

/// The names of the columns that a projected region has after those of its `data`.
pub(crate) const DEGREES: [&str; 2] = ["lon", "lat"];

/// What runs with the same `domain` and `data` share.
pub(crate) struct Ground {
    /// After the axes, it has a column for each of `data`, and then [`DEGREES`] if it is projected.
    pub grid: Grid,
    pub land: Option<Land>,
    /// By district, its nodes and its share of each. The shares of a node add up to 1.
    pub shares: Vec<Vec<(usize, f64)>>,
    pub notices: Vec<String>,
}

/// A feature of a region's GeoJSON.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct District {
    /// From its properties.
    pub name: String,
    /// Closed outlines in the domain's coordinates, without the first point repeated.
    pub rings: Vec<Vec<[f64; 2]>>,
}

/// The nodes of a two-dimensional grid.
pub fn plane_points(grid: &Grid) -> Vec<Point> {
    grid.coordinates()[0].iter().zip(&grid.coordinates()[1]).map(|(&x, &y)| [x, y]).collect()
}

impl Ground {
    pub fn new(document: &Document) -> Result<Self, Error> {
        document.check_counts()?;
        let mut notices = vec![];
        let (grid, land) = compile::grid(&document.domain, document.compartments.len(), &mut notices)?;
        if grid.obtuse_edges() > 0 {
            notices
                .push(format!("{} edges of the mesh face obtuse angles. {UNDERSHOOT}", grid.obtuse_edges()));
        }
        let mut ground = Self { grid, land, shares: vec![], notices: vec![] };
        if !COMPLETE {
            return if document.data.0.is_empty() { Ok(ground) } else { Err(incomplete()) };
        }
        ground.shares = ground.divide();
        for (name, data) in &document.data.0 {
            let values = field(&ground, name, data, &mut notices)?;
            ground.grid.add_column(values);
        }
        if let Some(projection) = ground.projection() {
            let degrees: Vec<Point> =
                ground.points().into_iter().map(|point| projection.to_degrees(point)).collect();
            (0..2).for_each(|k| _ = ground.grid.add_column(degrees.iter().map(|point| point[k]).collect()));
        }
        Ok(Self { notices, ..ground })
    }

    pub fn projection(&self) -> Option<Projection> {
        self.land.as_ref()?.projection
    }

    pub fn points(&self) -> Vec<Point> {
        plane_points(&self.grid)
    }

    /// The typical distance between those nodes.
    pub fn spacing(&self) -> f64 {
        (self.grid.mass().iter().sum::<f64>() / self.grid.mass().len() as f64).sqrt()
    }

    /// Gives each node to the districts that it is in, or else to that of the nearest node that is in one.
    /// A district too small to hold a node gets a share of the nearest.
    fn divide(&self) -> Vec<Vec<(usize, f64)>> {
        let (Some(land), mass) = (&self.land, self.grid.mass()) else { return vec![] };
        if land.districts.len() == 1 {
            return vec![(0..mass.len()).map(|node| (node, 1.0)).collect()];
        }
        let points = self.points();
        let (nearby, mut owner) = (Nearby::new(&points), vec![None; points.len()]);
        let mut shares: Vec<Vec<(usize, f64)>> = vec![];
        for (index, district) in land.districts.iter().enumerate() {
            let mut own: Vec<_> =
                nearby.inside(&district.rings).into_iter().map(|node| (node, 1.0)).collect();
            if own.is_empty() {
                let start = district.rings.iter().flatten().next().copied().unwrap_or_default();
                let size: f64 = district.rings.iter().map(|ring| area(ring)).sum();
                own.extend(
                    nearby
                        .nearest(start, f64::INFINITY)
                        .map(|node| (node, (size / mass[node]).clamp(1e-6, 1.0))),
                );
            }
            own.iter().for_each(|&(node, _)| _ = owner[node].get_or_insert(index));
            shares.push(own);
        }
        let (owned, owners): (Vec<Point>, Vec<usize>) =
            points.iter().zip(&owner).filter_map(|(p, o)| Some((*p, (*o)?))).unzip();
        let nearby = Nearby::new(&owned);
        for node in (0..points.len()).filter(|&node| owner[node].is_none()) {
            nearby
                .nearest(points[node], f64::INFINITY)
                .into_iter()
                .for_each(|k| shares[owners[k]].push((node, 1.0)));
        }
        let mut sums = vec![0.0; points.len()];
        shares.iter().flatten().for_each(|&(node, share)| sums[node] += share);
        shares.iter_mut().flatten().for_each(|(node, share)| *share /= sums[*node]);
        shares
    }
}

const UNDERSHOOT: &str = "Where that would make a density negative it is raised to 0, and the rest of the compartment is scaled so that nobody is made or lost.";

impl Run {
    /// What was repaired, left out or approximated in setting the scenario up, in sentences.
    pub fn notices(&self) -> Vec<String> {
        let compartments = self
            .scenario()
            .document
            .compartments
            .iter()
            .filter(|_| !self.ground().grid.triangles().is_empty());
        let directed =
            compartments.filter(|c| matches!(&c.diffusion, Some(Either::Full(list)) if list[0] != list[1]));
        let warn = |name| {
            format!(
                "Diffusion of {name} that differs by axis gives some of a mesh's edges a negative weight. {UNDERSHOOT}"
            )
        };
        self.ground()
            .notices
            .iter()
            .map(|notice| printable(notice))
            .chain(directed.map(|c| warn(&c.name)))
            .collect()
    }

    /// How a region's degrees became kilometres.
    #[doc(hidden)]
    pub fn projection(&self) -> Option<Projection> {
        self.ground().projection()
    }

    /// A region's features.
    #[doc(hidden)]
    pub fn districts(&self) -> Vec<District> {
        let all = self.ground().land.iter().flat_map(|land| &land.districts);
        all.map(|district| District { name: district.name.clone(), rings: district.rings.clone() }).collect()
    }

    /// By district, each compartment's integral now. They add up to [`Self::totals`].
    #[doc(hidden)]
    pub fn district_totals(&self) -> Vec<Vec<f64>> {
        let (fields, mass) = (self.fields(), self.ground().grid.mass());
        let totals = |shares: &Vec<(usize, f64)>| {
            fields
                .iter()
                .map(|u| shares.iter().map(|&(node, share)| share * mass[node] * u[node]).sum())
                .collect()
        };
        self.ground().shares.iter().map(totals).collect()
    }

    /// The area of a region's true outline.
    #[doc(hidden)]
    pub fn outline_area(&self) -> Option<f64> {
        self.ground().land.as_ref().map(Land::area)
    }
}

//! A scenario's domain, once it is built: its nodes with their data, its districts, and what was lost in making them.

use crate::compile;
use crate::country::{Atlas, Countries, Geography, Towns};
use crate::data::fields::field;
use crate::error::Error;
use crate::format::{Compartment, Document, Either, Shape};
use crate::messages::{CountryProblem, SetupNote};
use crate::run::Run;
use epifield_geo::{Land, Nodes, Point, Projection};
use epifield_message::{Message, printable};
use epifield_solver::Grid;
use serde::Serialize;

/// The names of the columns that a projected region has after those of its `data`. Only a country has the last.
pub(crate) const MAP_COLUMNS: [&str; 3] = ["lon", "lat", "population"];

/// What runs with the same `domain` and `data` share.
pub(crate) struct Domain {
    /// After the axes, it has a column for each of `data`, and then [`MAP_COLUMNS`] if it is projected.
    pub grid: Grid,
    pub land: Option<Land>,
    geography: Option<Geography>,
    /// By district, its nodes and its share of each. The shares of a node add up to 1.
    pub shares: Vec<Vec<(usize, f64)>>,
    pub notes: Vec<Message>,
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

/// What it takes to fit an outbreak to a mesh.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Survey {
    area: f64,
    /// The node that is furthest from the boundary, among a sample of them.
    inland: Point,
    /// Whether the map was in degrees.
    projected: bool,
}

/// The nodes of a two-dimensional grid.
pub fn plane_points(grid: &Grid) -> Vec<Point> {
    grid.coordinates()[0].iter().zip(&grid.coordinates()[1]).map(|(&x, &y)| [x, y]).collect()
}

impl Domain {
    pub fn new(document: &Document) -> Result<Self, Error> {
        document.check_counts()?;
        let mut notes = vec![];
        let is_country = document.domain.shape == Shape::Country;
        let countries = is_country.then(|| Countries::new(&document.domain)).transpose()?;
        let geography = countries.as_ref().map(|countries| countries.geography(&mut notes));
        let (grid, land) =
            compile::grid(&document.domain, countries.as_ref(), document.compartments.len(), &mut notes)?;
        if grid.obtuse_edges() > 0 {
            notes.push(SetupNote::ObtuseEdges { count: grid.obtuse_edges() }.into());
        }
        let mut domain = Self { grid, land, geography, shares: vec![], notes: vec![] };
        let mut population = None;
        if let Some((countries, land)) =
            countries.and_then(|countries| Some((countries, domain.land.take()?)))
        {
            population = Some(countries.population(&domain.nodes(), &land)?);
            domain.land = Some(countries.divided(land));
        }
        domain.shares = domain.land.as_ref().map_or(vec![], |land| domain.nodes().divide(land));
        for (name, data) in &document.data.0 {
            let values = field(&domain, name, data, &mut notes)?;
            domain.grid.add_column(values);
        }
        if let Some(projection) = domain.projection() {
            let degrees: Vec<Point> =
                domain.nodes().points.into_iter().map(|point| projection.to_degrees(point)).collect();
            (0..2).for_each(|k| domain.grid.add_position(degrees.iter().map(|point| point[k]).collect()));
        }
        if let Some(population) = population {
            domain.grid.add_column(population);
        }
        Ok(Self { notes, ..domain })
    }

    /// Where a town is, in kilometres. It may be just off the mesh. The error has no path.
    pub fn town(&self, name: &str) -> Result<[f64; 2], Error> {
        let none = || Error::input("", CountryProblem::NoTowns { name: name.into() });
        self.geography.as_ref().ok_or_else(none)?.towns.locate(name)
    }

    pub fn projection(&self) -> Option<Projection> {
        self.land.as_ref()?.projection
    }

    /// The area of a district's nodes.
    pub fn district_area(&self, district: usize) -> f64 {
        self.shares[district].iter().map(|&(node, share)| share * self.grid.mass()[node]).sum()
    }

    /// A field with a value for each district.
    pub fn by_district(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut field = vec![0.0; self.grid.mass().len()];
        for (shares, value) in self.shares.iter().zip(values) {
            shares.iter().for_each(|&(node, share)| field[node] += share * value);
        }
        field
    }

    pub fn nodes(&self) -> Nodes<'_> {
        Nodes { points: plane_points(&self.grid), mass: self.grid.mass() }
    }
}

impl Run {
    /// What was repaired, left out or approximated in setting the scenario up, in sentences.
    pub fn notices(&self) -> Vec<String> {
        self.setup_notes().iter().map(|note| printable(&note.to_string())).collect()
    }

    /// The same, as codes with named arguments.
    pub fn setup_notes(&self) -> Vec<Message> {
        let on_mesh = !self.domain().grid.triangles().is_empty();
        let differs_by_axis = |c: &&Compartment| {
            on_mesh && matches!(&c.diffusion, Some(Either::Full(list)) if list[0] != list[1])
        };
        let anisotropic = self.scenario().document.compartments.iter().filter(differs_by_axis);
        let warnings = anisotropic.map(|c| SetupNote::Anisotropic { name: c.name.clone() }.into());
        self.domain().notes.iter().cloned().chain(warnings).collect()
    }

    /// How a region's degrees became kilometres.
    ///
    /// Not stable.
    pub fn projection(&self) -> Option<Projection> {
        self.domain().projection()
    }

    /// The size and the middle of a mesh.
    ///
    /// Not stable.
    pub fn survey(&self) -> Survey {
        const SAMPLE: usize = 1000;
        let (grid, Nodes { points, mass }) = (&self.domain().grid, self.domain().nodes());
        let boundary = || grid.curves().iter().flat_map(|curve| &curve.nodes).map(|&node| points[node]);
        let clearance = |[x, y]: Point| {
            boundary().map(|[a, b]| (x - a) * (x - a) + (y - b) * (y - b)).fold(f64::INFINITY, f64::min)
        };
        let sample = points.iter().step_by(points.len().div_ceil(SAMPLE)).map(|&p| (clearance(p), p));
        let inland = sample.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(points[0], |(_, point)| point);
        Survey { area: mass.iter().sum(), inland, projected: self.projection().is_some() }
    }

    /// A region's features.
    ///
    /// Not stable.
    pub fn districts(&self) -> Vec<District> {
        let all = self.domain().land.iter().flat_map(|land| &land.districts);
        all.map(|district| District { name: district.name.clone(), rings: district.rings.clone() }).collect()
    }

    /// By district, each compartment's integral now. They add up to [`Self::totals`].
    pub fn district_totals(&self) -> Vec<Vec<f64>> {
        let totals: Vec<Vec<f64>> =
            self.fields().iter().map(|field| self.district_integrals(field)).collect();
        (0..self.domain().shares.len()).map(|d| totals.iter().map(|each| each[d]).collect()).collect()
    }

    /// By district, the integral of a field.
    ///
    /// Not stable.
    pub fn district_integrals(&self, field: &[f64]) -> Vec<f64> {
        let mass = self.domain().grid.mass();
        let integral = |shares: &Vec<(usize, f64)>| {
            shares.iter().map(|&(node, share)| share * mass[node] * field[node]).sum()
        };
        self.domain().shares.iter().map(integral).collect()
    }

    /// A country's towns.
    ///
    /// Not stable.
    pub fn towns(&self) -> Option<&Towns> {
        self.domain().geography.as_ref().map(|geography| &geography.towns)
    }

    /// A country's people a km² at each node.
    ///
    /// Not stable.
    pub fn population(&self) -> Option<&[f64]> {
        self.towns().and(self.domain().grid.coordinates().last()).map(|column| &column[..])
    }

    /// What is drawn with a country.
    ///
    /// Not stable.
    pub fn atlas(&self) -> Option<&Atlas> {
        self.domain().geography.as_ref().map(|geography| &geography.atlas)
    }

    /// The area of a region's true outline.
    ///
    /// Not stable.
    pub fn outline_area(&self) -> Option<f64> {
        self.domain().land.as_ref().map(Land::area)
    }
}

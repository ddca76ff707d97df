//! `domain.shape: "country"`: the land, the people and the towns of one country or several.

mod edition;
mod population;
mod towns;

pub use edition::provide_country_file;
pub use towns::{Town, Towns};

use crate::error::Error;
use crate::format::Domain;
use crate::messages::CountryNote;
use edition::{Country, PARTS, Packed, polygons, unpack};
use epifield_geo::{District, Feature, Land, Nodes, Point, Polygon, Projection, bounds, order};
use epifield_message::Message;
use serde::Serialize;

/// What is drawn with a country, in kilometres.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Atlas {
    /// The countries' English names.
    pub names: Vec<String>,
    /// The outlines of all land nearby, a country at a time.
    pub around: Vec<Vec<[f64; 2]>>,
    /// The lines between provinces, if those are the districts.
    pub borders: Vec<Vec<[f64; 2]>>,
    /// Each country's outlines, if there are several.
    pub frontiers: Vec<Vec<[f64; 2]>>,
    /// If some land is far off, the least x and y and the greatest of the rest.
    pub home: Option<[f64; 4]>,
    /// The share of the people who are placed by a model, since they are in no listed town.
    pub rural: f64,
}

/// The countries that a domain names.
pub(crate) struct Countries {
    all: Vec<Country>,
    projection: Projection,
    by_province: bool,
}

/// What a run keeps of them.
pub(crate) struct Geography {
    pub atlas: Atlas,
    pub towns: Towns,
}

fn feature(name: &str, country: &Country, polygons: Vec<Polygon>) -> Feature {
    let properties = [("name", name), ("country", &country.names[0]), ("code", &country.code)];
    let properties = properties.into_iter().map(|(key, value)| (key.into(), value.into())).collect();
    Feature { properties, polygons, ..Feature::default() }
}

impl Countries {
    pub fn new(domain: &Domain) -> Result<Self, Error> {
        let all = edition::countries(domain.names.as_ref().map_or(&[], |names| names.as_slice()))?;
        // Far islands would tilt the map.
        let projection = Projection::centred_on(&polygons(all.iter().flat_map(|country| &country.land)));
        Ok(Self { all, projection, by_province: domain.districts })
    }

    /// Their land, with each country as a district.
    pub fn outline(&self, notes: &mut Vec<Message>) -> Result<Land, Error> {
        let whole = |c: &Country| feature(&c.names[0], c, polygons(c.land.iter().chain(&c.far)));
        Land::projected(self.all.iter().map(whole).collect(), Some(self.projection), None, notes)
            .map_err(|error| Error::input("domain.names", error))
    }

    /// The same land, divided as the domain asks.
    pub fn divided(&self, land: Land) -> Land {
        let mut districts = vec![];
        for (whole, country) in land.districts.into_iter().zip(&self.all) {
            if !self.by_province || country.provinces.is_empty() {
                districts.push(whole);
                continue;
            }
            for (name, packed) in &country.provinces {
                districts
                    .push(District::of_degrees(feature(name, country, polygons(packed)), self.projection));
            }
        }
        Land { districts, ..land }
    }

    fn point(&self, east: f64, north: f64) -> Point {
        self.projection.to_km([east / PARTS, north / PARTS])
    }

    /// Where each town is that is no part of another, and its people.
    fn counted(&self, country: &Country) -> Vec<(Point, f64)> {
        let own = country.towns.iter().filter(|(.., part)| *part == 0);
        own.map(|&(_, east, north, people, ..)| (self.point(east, north), people)).collect()
    }

    /// People a km² at the nodes. `land` is the [`Self::outline`]; each country's people stay inside it.
    pub fn population(&self, nodes: &Nodes, land: &Land) -> Result<Vec<f64>, Error> {
        let mut field = vec![0.0; nodes.mass.len()];
        for (country, shares) in self.all.iter().zip(nodes.divide(land)) {
            let mass: Vec<f64> = shares.iter().map(|&(node, share)| share * nodes.mass[node]).collect();
            let own =
                Nodes { points: shares.iter().map(|&(node, _)| nodes.points[node]).collect(), mass: &mass };
            let density =
                population::density(&own, nodes.spacing(), &self.counted(country), country.population)
                    .map_err(|error| Error::input("domain.nodes", error))?;
            shares.iter().zip(density).for_each(|(&(node, share), people)| field[node] += share * people);
        }
        Ok(field)
    }

    fn lines<'a>(&self, packed: impl Iterator<Item = &'a Packed>) -> Vec<Vec<Point>> {
        packed
            .map(|line| unpack(line).into_iter().map(|point| self.projection.to_km(point)).collect())
            .collect()
    }

    fn towns(&self) -> Towns {
        let mut towns = vec![];
        for (k, country) in self.all.iter().enumerate() {
            for &(ref spellings, east, north, population, province, part) in &country.towns {
                towns.push(Town {
                    index: 0,
                    name: spellings.split('|').next().unwrap_or_default().into(),
                    district: country
                        .provinces
                        .get(province)
                        .map_or(&country.names[0], |(name, _)| name)
                        .clone(),
                    population,
                    point: self.point(east, north),
                    degrees: [east / PARTS, north / PARTS],
                    part: part > 0,
                    spellings: spellings.clone(),
                    country: k,
                });
            }
        }
        let ranks = order(&towns.iter().map(|town| -town.population).collect::<Vec<_>>());
        Towns {
            all: ranks.into_iter().enumerate().map(|(index, k)| Town { index, ..towns[k].clone() }).collect(),
            countries: self.all.iter().map(|c| c.names.iter().chain([&c.code]).cloned().collect()).collect(),
            keys: Default::default(),
        }
    }

    pub fn geography(&self, notes: &mut Vec<Message>) -> Geography {
        let (all, mut rural) = (&self.all, 0.0);
        for country in all {
            let (name, people) = (&country.names[0], country.population);
            let share = population::rural_share(&self.counted(country), people);
            rural += share * people;
            let percent = (100.0 * share).round();
            notes.push(CountryNote::Population { name: name.clone(), people, percent }.into());
            if !country.far_towns.is_empty() {
                notes.push(CountryNote::Far { name: name.clone(), towns: country.far_towns.clone() }.into());
            }
            if !country.left_out.is_empty() {
                notes.push(
                    CountryNote::LeftOut { name: name.clone(), towns: country.left_out.clone() }.into(),
                );
            }
        }
        notes.push(CountryNote::Credit.into());
        let outlines = self.lines(all.iter().flat_map(|country| &country.land).flatten());
        let [[left, bottom], [right, top]] = bounds(outlines.iter().flatten());
        let atlas = Atlas {
            names: all.iter().map(|country| country.names[0].clone()).collect(),
            around: self.lines(all.iter().flat_map(|country| &country.around)),
            borders: self.lines(all.iter().filter(|_| self.by_province).flat_map(|country| &country.borders)),
            frontiers: if all.len() > 1 { outlines } else { vec![] },
            home: all.iter().any(|country| !country.far.is_empty()).then_some([left, bottom, right, top]),
            rural: rural / all.iter().map(|country| country.population).sum::<f64>(),
        };
        Geography { atlas, towns: self.towns() }
    }
}

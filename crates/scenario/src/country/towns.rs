//! Finds a town by its name.

use crate::error::Error;
use crate::messages::CountryProblem;
use epifield_geo::Point;
use epifield_message::{advice, closest};
use epifield_tables::join_key;
use serde::Serialize;
use std::sync::OnceLock;

/// A town's usual name beats another's old or foreign one, unless that town is this many times larger.
const FAR_LARGER: f64 = 20.0;

/// A town of 1,000 people or more, or a seat of government.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Town {
    /// Its rank in the domain, from 0 for the largest.
    pub index: usize,
    /// As GeoNames gives it.
    pub name: String,
    /// Its province, or else its country.
    pub district: String,
    /// As GeoNames gives it, before any scaling.
    pub population: f64,
    /// In kilometres.
    pub point: [f64; 2],
    /// Its longitude and latitude.
    pub degrees: [f64; 2],
    /// Whether it is taken for a part of a larger town.
    pub part: bool,
    /// All its names, with `|` between them.
    #[serde(skip)]
    #[cfg_attr(feature = "typescript", ts(skip))]
    pub(super) spellings: String,
    #[serde(skip)]
    #[cfg_attr(feature = "typescript", ts(skip))]
    pub(super) country: usize,
}

/// A domain's towns.
pub struct Towns {
    pub(super) all: Vec<Town>,
    /// By country, its names and its code.
    pub(super) countries: Vec<Vec<String>>,
    /// By town, its names as they are compared.
    pub(super) keys: OnceLock<Vec<Vec<String>>>,
}

impl Towns {
    /// The largest first.
    pub fn all(&self) -> &[Town] {
        &self.all
    }

    /// The towns with their keys, in the province or the country after the query's comma; and the key before it.
    fn within(&self, query: &str) -> (Vec<(&Town, &Vec<String>)>, String) {
        let keys_of = |town: &Town| town.spellings.split('|').map(join_key).collect();
        let all = self.all.iter().zip(self.keys.get_or_init(|| self.all.iter().map(keys_of).collect()));
        let whole = join_key(query);
        // A few names have a comma of their own.
        let split = query.rsplit_once(',').filter(|_| all.clone().all(|(_, keys)| keys[0] != whole));
        let Some((name, place)) = split else { return (all.collect(), whole) };
        let (name, place) = (join_key(name), join_key(place));
        let is_there = |town: &Town| {
            let mut places = self.countries[town.country].iter().chain([&town.district]);
            place.is_empty() || places.any(|known| join_key(known) == place)
        };
        (
            all.filter(|(town, keys)| keys.iter().any(|key| key.contains(&name)) && is_there(town)).collect(),
            name,
        )
    }

    /// The town that a scenario means by this name.
    pub fn named(&self, query: &str) -> Option<&Town> {
        let (towns, key) = self.within(query);
        let (largest, _) = towns.iter().find(|(_, keys)| keys.contains(&key))?;
        let usual = towns.iter().find(|(_, keys)| keys[0] == key).map(|(town, _)| town);
        Some(usual.filter(|town| FAR_LARGER * town.population > largest.population).unwrap_or(largest))
    }

    /// Where the largest town of that name is. `Springfield, Illinois` picks one by its province or country.
    pub(crate) fn locate(&self, query: &str) -> Result<Point, Error> {
        if let Some(town) = self.named(query) {
            return Ok(town.point);
        }
        let (bare, name) = (query.rsplit_once(',').map_or(query, |(name, _)| name).trim(), query.into());
        let (namesakes, key) = self.within(bare);
        let full = |(town, _): &(&Town, _)| format!("{}, {}", town.name, town.district);
        let others: Vec<String> =
            namesakes.iter().filter(|(_, keys)| keys.contains(&key)).map(full).collect();
        let known: Vec<&str> = match others.is_empty() {
            true => self.all.iter().map(|town| town.name.as_str()).collect(),
            false => others.iter().map(String::as_str).collect(),
        };
        let cause = match others.is_empty() {
            true if closest(bare, &known).is_none() => CountryProblem::UnknownTown { name },
            true => CountryProblem::MisspeltTown { name, advice: advice(bare, &known) },
            false => CountryProblem::MisspeltTown { name, advice: advice(query, &known) },
        };
        Err(Error::input("", cause))
    }

    /// The shortest name that means this town and no other, if there is one.
    pub fn unique_name(&self, town: &Town) -> Option<String> {
        let names = [town.name.clone(), format!("{}, {}", town.name, town.district)];
        names.into_iter().find(|name| self.named(name).is_some_and(|found| found.index == town.index))
    }

    /// The best `count` matches for the start of a name, or else the town whose name is most like it.
    pub fn search(&self, query: &str, count: usize) -> Vec<&Town> {
        let (towns, key) = self.within(query);
        let tests: [fn(&[String], &str) -> bool; 4] = [
            |keys, key| keys[0] == key,
            |keys, key| keys[0].starts_with(key),
            |keys, key| keys.iter().any(|known| known.starts_with(key)),
            |keys, key| keys[0].contains(key),
        ];
        let matches = tests.iter().flat_map(|test| towns.iter().filter(|(_, keys)| test(keys, &key)));
        let mut found: Vec<&Town> = vec![];
        for town in self.named(query).into_iter().chain(matches.map(|(town, _)| *town)) {
            if found.len() < count && found.iter().all(|other| other.index != town.index) {
                found.push(town);
            }
        }
        if found.is_empty() {
            let names: Vec<&str> = self.all.iter().map(|town| town.name.as_str()).collect();
            found.extend(closest(query, &names).and_then(|name| self.named(name)));
        }
        found
    }
}

//! Joins a table's rows to a map's districts, by code or by name.

use crate::domain::Domain;
use crate::error::{Error, require};
use crate::messages::{Problem, SetupNote};
use epifield_geo::{Land, check_property};
use epifield_message::Message;
use epifield_tables::join_key;
use std::collections::BTreeMap;

/// The first few names, for a message.
fn some(names: impl Iterator<Item = impl Into<String>>) -> Vec<String> {
    const LISTED: usize = 8;
    names
        .take(LISTED + 1)
        .enumerate()
        .map(|(k, name)| if k < LISTED { name.into() } else { "…".into() })
        .collect()
}

/// A map's districts, by their keys. Several may share one, as the islands of a province do.
pub(crate) struct Districts {
    keys: Vec<String>,
    /// By key as written, and by what its spellings have in common.
    by_key: [BTreeMap<String, Vec<usize>>; 2],
}

impl Districts {
    /// The key is a `property`, or else the district's name.
    pub fn new(land: &Land, property: Option<&str>) -> Result<Self, Error> {
        if let Some(key) = property {
            check_property(land.districts.iter().map(|d| &d.feature), key)
                .map_err(|error| Error::input("match", error))?;
        }
        let keys: Vec<String> = land
            .districts
            .iter()
            .map(|d| property.map_or(d.name.clone(), |key| d.feature.text(key)))
            .collect();
        let mut by_key = [BTreeMap::<_, Vec<_>>::new(), BTreeMap::new()];
        for (index, key) in keys.iter().enumerate().filter(|(_, key)| !join_key(key).is_empty()) {
            by_key[0].entry(key.clone()).or_default().push(index);
            by_key[1].entry(join_key(key)).or_default().push(index);
        }
        Ok(Self { keys, by_key })
    }

    pub fn find(&self, key: &str) -> &[usize] {
        self.by_key[0].get(key).or_else(|| self.by_key[1].get(&join_key(key))).map_or(&[], Vec::as_slice)
    }

    /// The rows that match a district. It notes the others.
    pub fn matched(
        &self,
        rows: &[(String, f64)],
        notes: &mut Vec<Message>,
    ) -> Result<Vec<(String, f64)>, Error> {
        let (matched, others): (Vec<_>, Vec<_>) =
            rows.iter().cloned().partition(|(key, _)| !self.find(key).is_empty());
        let keys = some(others.iter().map(|(key, _)| key));
        require(
            !matched.is_empty(),
            "",
            Problem::NothingMatches { keys: keys.clone(), known: some(self.keys.iter()) },
        )?;
        let (count, total) = (others.len(), others.iter().map(|(_, value)| value).sum());
        notes.extend((count > 0).then(|| SetupNote::UnmatchedRows { count, total, keys }.into()));
        Ok(matched)
    }
}

/// The field called `name`, from a value for each key. A total is spread over all the districts with its key.
pub(super) fn field(
    domain: &Domain,
    name: &str,
    (rows, property, is_total): (&[(String, f64)], Option<&str>, bool),
    notes: &mut Vec<Message>,
) -> Result<Vec<f64>, Error> {
    let land = domain.land.as_ref().ok_or_else(|| Error::input("", Problem::NoProperties))?;
    let (districts, mut values) = (Districts::new(land, property)?, vec![None; land.districts.len()]);
    for (key, value) in districts.matched(rows, notes)? {
        let found = districts.find(&key);
        let area: f64 = found.iter().map(|&district| domain.district_area(district)).sum();
        for &district in found {
            let earlier: Option<f64> = values[district];
            require(
                is_total || earlier.is_none_or(|earlier| earlier == value),
                "",
                Problem::RepeatedDistrict { key: key.clone() },
            )?;
            values[district] = Some(if is_total { earlier.unwrap_or(0.0) + value / area } else { value });
        }
    }
    let missing =
        || land.districts.iter().zip(&values).filter(|(_, value)| value.is_none()).map(|(d, _)| &d.name);
    let note = SetupNote::DistrictsWithoutRows {
        name: name.into(),
        count: missing().count(),
        names: some(missing()),
    };
    notes.extend(missing().next().map(|_| note.into()));
    Ok(domain.by_district(values.into_iter().map(Option::unwrap_or_default)))
}

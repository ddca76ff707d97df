//! A scenario's `data`, as values at the nodes.

use super::places::gather;
use super::{carried, join};
use crate::domain::Domain;
use crate::error::{Error, require};
use crate::format::{Cells, Data, Image};
use crate::messages::{Problem, SetupNote};
use base64::prelude::{BASE64_STANDARD, Engine};
use epifield_geo::Raster;
use epifield_message::{Message, advice};

/// Refuses a field without exactly one source, or with a key of another source.
pub(crate) fn check_keys(data: &Data, path: &str) -> Result<(), Error> {
    let sources = [
        ("places", data.places.is_some()),
        ("table", data.table.is_some()),
        ("property", data.property.is_some()),
        ("raster", data.raster.is_some()),
        ("image", data.image.is_some()),
    ];
    let tables = &["places", "table"][..];
    let keys = [
        ("column", data.column.is_some(), tables),
        ("where", !data.only_where.0.is_empty(), tables),
        ("sheet", data.sheet.is_some(), tables),
        ("decimal", data.decimal.is_some(), tables),
        ("radius", data.radius.is_some(), &["places"]),
        ("lon", data.lon.is_some(), &["places"]),
        ("lat", data.lat.is_some(), &["places"]),
        ("count", data.count.is_some(), &["places"]),
        ("key", data.key.is_some(), &["table"]),
        ("match", data.matching.is_some(), &["table"]),
        ("total", data.total, &["property", "table", "raster"]),
        ("layer", data.layer.is_some(), &["raster"]),
        ("range", data.range.is_some(), &["image"]),
        ("bounds", data.bounds.is_some(), &["image"]),
    ];
    let given: Vec<&str> =
        sources.into_iter().filter(|(_, given)| *given).map(|(source, _)| source).collect();
    for (key, _, sources) in keys.into_iter().filter(|(_, is_given, _)| *is_given) {
        let fits = sources.iter().any(|source| given.contains(source));
        require(fits, format!("{path}.{key}"), Problem::KeyOfOtherSource { sources: sources.into() })?;
    }
    require(data.count.is_none() || data.column.is_none(), format!("{path}.count"), Problem::CountAndColumn)?;
    require(data.count.is_none_or(|count| count > 0.0), format!("{path}.count"), Problem::NotPositive)?;
    require(data.radius.is_none_or(|radius| radius > 0.0), format!("{path}.radius"), Problem::NotPositive)?;
    require(given.len() == 1, path, Problem::DataKeys)
}

/// The field called `name`.
pub(crate) fn field(
    domain: &Domain,
    name: &str,
    data: &Data,
    notes: &mut Vec<Message>,
) -> Result<Vec<f64>, Error> {
    let path = format!("data.{name}");
    require(domain.grid.dimensions() == 2, &path, Problem::DataNeedsPlane)?;
    check_keys(data, &path)?;
    let at = |key: &str| format!("{path}.{key}");
    if let Some(places) = &data.places {
        let counts = gather(domain, name, carried(places, &at("places"))?, notes)?;
        domain.nodes().spread(&counts, data.radius).map_err(|error| Error::input(at("radius"), error))
    } else if let Some(rows) = &data.table {
        let table = (&carried(rows, &at("table"))?[..], data.matching.as_deref(), data.total);
        join::field(domain, name, table, notes).map_err(|error| error.within(at("table")))
    } else if let Some(cells) = &data.raster {
        let mut own = vec![];
        let values = average(domain, carried(cells, &at("raster"))?, data.total, &mut own);
        notes.extend(
            own.into_iter().map(|note| Message::from(SetupNote::InField { name: name.into(), note })),
        );
        values.map_err(|error| error.within(at("raster")))
    } else if let Some(image) = &data.image {
        sample(domain, carried(image, &at("image"))?, data).map_err(|error| error.within(&path))
    } else {
        let key = data.property.as_deref().unwrap_or_default();
        property(domain, key, data.total).map_err(|error| error.within(at("property")))
    }
}

fn property(domain: &Domain, key: &str, is_total: bool) -> Result<Vec<f64>, Error> {
    let land = domain.land.as_ref().ok_or_else(|| Error::input("", Problem::NoProperties))?;
    let mut values = vec![];
    for (index, district) in land.districts.iter().enumerate() {
        let value = district.feature.number(key).ok_or_else(|| {
            let known: Vec<&str> = district.feature.keys().collect();
            let (name, key) = (district.name.clone(), String::from(key));
            let cause = match district.feature.get(&key) {
                Some(other) => Problem::PropertyNotANumber { key, name, value: other.to_string() },
                None => Problem::UnknownProperty { name, advice: advice(&key, &known), key },
            };
            Error::input("", cause)
        })?;
        values.push(if is_total { value / domain.district_area(index) } else { value });
    }
    Ok(domain.by_district(values.into_iter()))
}

/// A raster's mean over each node's own area.
fn average(
    domain: &Domain,
    given: &Cells,
    are_counts: bool,
    notes: &mut Vec<Message>,
) -> Result<Vec<f64>, Error> {
    let bytes = BASE64_STANDARD.decode(&given.values).unwrap_or_default();
    let cells: Vec<f32> = bytes.as_chunks().0.iter().map(|&cell| f32::from_le_bytes(cell)).collect();
    let is_full = !cells.is_empty() && cells.len() as u64 == u64::from(given.width) * u64::from(given.height);
    require(is_full && cells.iter().all(|cell| cell.is_finite()), "values", Problem::RasterBytes)?;
    let [west, south, east, north] = given.bounds;
    require(west < east && south < north, "bounds", Problem::ImageBounds)?;
    let raster =
        Raster { cells, width: given.width as usize, bounds: given.bounds, projection: domain.projection() };
    let extent = [0, 1].map(|end| [0, 1].map(|axis| domain.grid.bounds()[axis][end]));
    Ok(domain.nodes().average(
        &raster,
        are_counts,
        (domain.grid.triangles(), extent, domain.land.as_ref()),
        notes,
    )?)
}

/// The image's value at each node, interpolated between the middles of its pixels.
fn sample(domain: &Domain, image: &Image, data: &Data) -> Result<Vec<f64>, Error> {
    let grey = BASE64_STANDARD.decode(&image.grey).unwrap_or_default();
    let pixels = u64::from(image.width) * u64::from(image.height);
    let depth = if grey.len() as u64 == pixels { 1 } else { 2 };
    require(
        !grey.is_empty() && Some(grey.len() as u64) == pixels.checked_mul(depth),
        "image",
        Problem::ImageBytes,
    )?;
    let level = |pixel: &[u8]| pixel.iter().fold(0, |high: u16, &low| high << 8 | u16::from(low));
    let (cells, most) =
        (grey.chunks(depth as usize).map(level).collect(), if depth == 1 { 255.0 } else { 65535.0 });
    let (extent, [black, white]) = (domain.grid.bounds(), data.range.unwrap_or([0.0, 1.0]));
    let [west, south, mut east, north] =
        data.bounds.unwrap_or([extent[0][0], extent[1][0], extent[0][1], extent[1][1]]);
    let projection = domain.projection().filter(|_| data.bounds.is_some());
    if projection.is_some() && east < west {
        east += 360.0;
    }
    require(west < east && south < north, "bounds", Problem::ImageBounds)?;
    let raster =
        Raster { cells, width: image.width as usize, bounds: [west, south, east, north], projection };
    Ok(domain
        .nodes()
        .points
        .into_iter()
        .map(|point| black + (white - black) * raster.at(point) / most)
        .collect())
}

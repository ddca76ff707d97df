//! A scenario's `data`, as values at the nodes.

use super::carried;
use crate::domain::Domain;
use crate::error::{Error, require};
use crate::format::{Data, Image};
use crate::messages::{Problem, SetupNote};
use base64::prelude::{BASE64_STANDARD, Engine};
use epifield_geo::{Nearby, Point, Raster};
use epifield_message::{Message, advice};

/// The field called `name`.
pub(crate) fn field(
    domain: &Domain,
    name: &str,
    data: &Data,
    notes: &mut Vec<Message>,
) -> Result<Vec<f64>, Error> {
    let path = format!("data.{name}");
    require(domain.grid.dimensions() == 2, &path, Problem::DataNeedsPlane)?;
    let keys = [
        ("column", data.column.is_some(), "places", data.places.is_some()),
        ("radius", data.radius.is_some(), "places", data.places.is_some()),
        ("total", data.total, "property", data.property.is_some()),
        ("range", data.range.is_some(), "image", data.image.is_some()),
        ("bounds", data.bounds.is_some(), "image", data.image.is_some()),
    ];
    if let Some((key, _, source, _)) = keys.into_iter().find(|&(_, given, _, fits)| given && !fits) {
        return Err(Error::input(format!("{path}.{key}"), Problem::KeyOfOtherSource { source }));
    }
    match (&data.places, &data.property, &data.image) {
        (Some(places), None, None) => {
            let counts = gather(domain, name, carried(places, &format!("{path}.places"))?, notes)?;
            let path = format!("{path}.radius");
            require(data.radius.is_none_or(|radius| radius > 0.0), &path, Problem::NotPositive)?;
            domain.nodes().spread(&counts, data.radius).map_err(|error| Error::input(path, error))
        }
        (None, Some(key), None) => {
            property(domain, key, data.total).map_err(|error| error.within(format!("{path}.property")))
        }
        (None, None, Some(image)) => sample(domain, carried(image, &format!("{path}.image"))?, data)
            .map_err(|error| error.within(&path)),
        _ => Err(Error::input(path, Problem::DataKeys)),
    }
}

/// Each node's count: that of the places nearest to it. A place just offshore still counts.
fn gather(
    domain: &Domain,
    name: &str,
    places: &[[f64; 3]],
    notes: &mut Vec<Message>,
) -> Result<Vec<f64>, Error> {
    let (at, projection) = (format!("data.{name}.places"), domain.projection());
    for (index, &[east, north, count]) in places.iter().enumerate() {
        if count < 0.0 {
            return Err(Error::input(format!("{at}[{index}]"), Problem::NegativeCount));
        } else if projection.is_some() && (east.abs() > 360.0 || north.abs() > 90.0) {
            return Err(Error::input(format!("{at}[{index}]"), Problem::NotDegrees { east, north }));
        }
    }
    let points: Vec<Point> =
        places.iter().map(|&[x, y, _]| projection.map_or([x, y], |p| p.to_km([x, y]))).collect();
    let nodes = domain.nodes();
    let mut on_land = vec![false; points.len()];
    match &domain.land {
        Some(land) => Nearby::new(&points).inside(&land.rings).into_iter().for_each(|k| on_land[k] = true),
        None if domain.grid.triangles().is_empty() => {
            let bounds = domain.grid.bounds();
            on_land = points
                .iter()
                .map(|p| (0..2).all(|a| (bounds[a][0]..=bounds[a][1]).contains(&p[a])))
                .collect();
        }
        None => {
            let outlines = domain.grid.curves().iter().filter(|curve| curve.name.starts_with("outline-"));
            let rings: Vec<_> =
                outlines.map(|curve| curve.nodes.iter().map(|&node| nodes.points[node]).collect()).collect();
            Nearby::new(&points).inside(&rings).into_iter().for_each(|k| on_land[k] = true);
        }
    }
    let (nearby, mut counts, mut outside) = (Nearby::new(&nodes.points), vec![0.0; nodes.mass.len()], vec![]);
    let offshore = nodes.spacing();
    for ((point, place), on_land) in points.into_iter().zip(places).zip(on_land) {
        match nearby.nearest(point, if on_land { f64::INFINITY } else { offshore }) {
            Some(node) => counts[node] += place[2],
            None => outside.push(place),
        }
    }
    require(outside.len() < places.len(), at, Problem::AllPlacesOutside)?;
    if let Some(&&[x, y, _]) = outside.iter().max_by(|a, b| a[2].total_cmp(&b[2])) {
        let (count, total) = (outside.len(), outside.iter().map(|place| place[2]).sum());
        notes.push(
            SetupNote::PlacesOutside { name: name.into(), count, all: places.len(), total, x, y }.into(),
        );
    }
    Ok(counts)
}

fn property(domain: &Domain, key: &str, is_total: bool) -> Result<Vec<f64>, Error> {
    let land = domain.land.as_ref().ok_or_else(|| Error::input("", Problem::NoProperties))?;
    let mut values = vec![0.0; domain.grid.mass().len()];
    for (district, shares) in land.districts.iter().zip(&domain.shares) {
        let value = district.feature.number(key).ok_or_else(|| {
            let known: Vec<&str> = district.feature.properties.keys().map(String::as_str).collect();
            let (name, key) = (district.name.clone(), String::from(key));
            let cause = match district.feature.properties.get(&key) {
                Some(other) => Problem::PropertyNotANumber { key, name, value: other.to_string() },
                None => Problem::UnknownProperty { name, advice: advice(&key, &known), key },
            };
            Error::input("", cause)
        })?;
        let area: f64 = shares.iter().map(|&(node, share)| share * domain.grid.mass()[node]).sum();
        shares
            .iter()
            .for_each(|&(node, share)| values[node] += share * if is_total { value / area } else { value });
    }
    Ok(values)
}

/// The image's value at each node, interpolated between the middles of its pixels.
fn sample(domain: &Domain, image: &Image, data: &Data) -> Result<Vec<f64>, Error> {
    let grey = BASE64_STANDARD.decode(&image.grey).unwrap_or_default();
    require(
        !grey.is_empty() && grey.len() as u64 == u64::from(image.width) * u64::from(image.height),
        "image",
        Problem::ImageBytes,
    )?;
    let (extent, [black, white]) = (domain.grid.bounds(), data.range.unwrap_or([0.0, 1.0]));
    let [west, south, mut east, north] =
        data.bounds.unwrap_or([extent[0][0], extent[1][0], extent[0][1], extent[1][1]]);
    let projection = domain.projection().filter(|_| data.bounds.is_some());
    if projection.is_some() && east < west {
        east += 360.0;
    }
    require(west < east && south < north, "bounds", Problem::ImageBounds)?;
    let raster =
        Raster { cells: grey, width: image.width as usize, bounds: [west, south, east, north], projection };
    Ok(domain
        .nodes()
        .points
        .into_iter()
        .map(|point| black + (white - black) * raster.at(point) / 255.0)
        .collect())
}

//! A scenario's `data`, as values at the nodes.

use super::carried;
use crate::error::{Error, require, short};
use crate::format::{Data, Image};
use crate::ground::Ground;
use crate::place::nearby::Nearby;
use crate::place::plane::{Point, distance};
use crate::suggest::advice;
use base64::prelude::{BASE64_STANDARD, Engine};

/// The radius over which a place is spread unless another is given, in node spacings.
const RADIUS: f64 = 3.0;
/// The most pairs of nodes that spreading may look at.
const MAX_PAIRS: u64 = 1_000_000_000;

/// The field called `name`.
pub(crate) fn field(
    ground: &Ground,
    name: &str,
    data: &Data,
    notices: &mut Vec<String>,
) -> Result<Vec<f64>, Error> {
    let place = format!("data.{name}");
    require(ground.grid.dimensions() == 2, &place, || "data needs a two-dimensional domain".into())?;
    let keys = [
        ("column", data.column.is_some(), "places", data.places.is_some()),
        ("radius", data.radius.is_some(), "places", data.places.is_some()),
        ("total", data.total, "property", data.property.is_some()),
        ("range", data.range.is_some(), "image", data.image.is_some()),
        ("bounds", data.bounds.is_some(), "image", data.image.is_some()),
    ];
    if let Some((key, _, source, _)) = keys.into_iter().find(|&(_, given, _, fits)| given && !fits) {
        return Err(Error::input(
            format!("{place}.{key}"),
            format!("it goes only with `{source}`; remove it"),
        ));
    }
    match (&data.places, &data.property, &data.image) {
        (Some(places), None, None) => {
            let counts = gather(ground, name, carried(places, &format!("{place}.places"))?, notices)?;
            spread(ground, &counts, data.radius).map_err(|error| error.within(format!("{place}.radius")))
        }
        (None, Some(key), None) => {
            property(ground, key, data.total).map_err(|error| error.within(format!("{place}.property")))
        }
        (None, None, Some(image)) => sample(ground, carried(image, &format!("{place}.image"))?, data)
            .map_err(|error| error.within(&place)),
        _ => Err(Error::input(place, "give exactly one of `places`, `property` and `image`")),
    }
}

/// Each node's count: that of the places nearest to it. A place just offshore still counts.
fn gather(
    ground: &Ground,
    name: &str,
    places: &[[f64; 3]],
    notices: &mut Vec<String>,
) -> Result<Vec<f64>, Error> {
    let (at, projection) = (format!("data.{name}.places"), ground.projection());
    for (index, &[east, north, count]) in places.iter().enumerate() {
        if count < 0.0 {
            return Err(Error::input(format!("{at}[{index}]"), "a count can't be negative"));
        } else if projection.is_some() && (east.abs() > 360.0 || north.abs() > 90.0) {
            return Err(Error::input(
                format!("{at}[{index}]"),
                format!("{east}, {north} can't be a longitude and a latitude"),
            ));
        }
    }
    let points: Vec<Point> =
        places.iter().map(|&[x, y, _]| projection.map_or([x, y], |p| p.to_km([x, y]))).collect();
    let (nodes, mass) = (ground.points(), ground.grid.mass());
    let mut on_land = vec![false; points.len()];
    match &ground.land {
        Some(land) => Nearby::new(&points).inside(&land.rings).into_iter().for_each(|k| on_land[k] = true),
        None if ground.grid.triangles().is_empty() => {
            let bounds = ground.grid.bounds();
            on_land = points
                .iter()
                .map(|p| (0..2).all(|a| (bounds[a][0]..=bounds[a][1]).contains(&p[a])))
                .collect();
        }
        None => {
            let outlines = ground.grid.curves().iter().filter(|curve| curve.name.starts_with("outline-"));
            let rings: Vec<_> =
                outlines.map(|curve| curve.nodes.iter().map(|&node| nodes[node]).collect()).collect();
            Nearby::new(&points).inside(&rings).into_iter().for_each(|k| on_land[k] = true);
        }
    }
    let (nearby, mut counts, mut outside) = (Nearby::new(&nodes), vec![0.0; mass.len()], vec![]);
    let offshore = ground.spacing();
    for ((point, place), on_land) in points.into_iter().zip(places).zip(on_land) {
        match nearby.nearest(point, if on_land { f64::INFINITY } else { offshore }) {
            Some(node) => counts[node] += place[2],
            None => outside.push(place),
        }
    }
    require(outside.len() < places.len(), at, || {
        "none of the places is in the domain; check that the longitude, or x, comes first".into()
    })?;
    if let Some([x, y, _]) = outside.iter().max_by(|a, b| a[2].total_cmp(&b[2])) {
        let (count, total) = (outside.len(), short(outside.iter().map(|place| place[2]).sum()));
        notices.push(format!(
            "Left out of `{name}`, as outside the domain: {count} of {} places, with a count of {total}. The largest is at {x}, {y}.",
            places.len()
        ));
    }
    Ok(counts)
}

/// A density with the same total, from a smooth bump round each count.
fn spread(ground: &Ground, counts: &[f64], radius: Option<f64>) -> Result<Vec<f64>, Error> {
    let (nodes, mass, spacing) = (ground.points(), ground.grid.mass(), ground.spacing());
    let radius = radius.unwrap_or(RADIUS * spacing);
    require(radius > 0.0, "", || "it must be above 0".into())?;
    let (nearby, radius) = (Nearby::new(&nodes), radius.max(1e-6 * spacing));
    let band = |node: usize| nearby.band(nodes[node][1] - radius, (nodes[node][1] + radius).next_up());
    let sources = || (0..nodes.len()).filter(|&node| counts[node] > 0.0);
    require(sources().map(|node| band(node).len() as u64).sum::<u64>() <= MAX_PAIRS, "", || {
        "spreading so many places so far would take too long; use a smaller radius, or fewer nodes".into()
    })?;
    let (mut density, mut bump) = (vec![0.0; nodes.len()], vec![]);
    for source in sources() {
        let near = band(source).iter().filter(|(point, _)| (point[0] - nodes[source][0]).abs() < radius);
        let shares = near.map(|&(point, node)| (node, distance(point, nodes[source]) / radius));
        bump.clear();
        bump.extend(shares.filter(|(_, r)| *r < 1.0).map(|(node, r)| (node, (1.0 - r * r) * (1.0 - r * r))));
        let scale = counts[source] / bump.iter().map(|&(node, height)| mass[node] * height).sum::<f64>();
        bump.iter().for_each(|&(node, height)| density[node] += scale * height);
    }
    Ok(density)
}

fn property(ground: &Ground, key: &str, is_total: bool) -> Result<Vec<f64>, Error> {
    let land = ground.land.as_ref().ok_or_else(|| Error::input("", "only a `region` has properties"))?;
    let mut values = vec![0.0; ground.grid.mass().len()];
    for (district, shares) in land.districts.iter().zip(&ground.shares) {
        let value = district.feature.number(key).ok_or_else(|| {
            let known: Vec<&str> = district.feature.properties.keys().map(String::as_str).collect();
            let cause = match district.feature.properties.get(key) {
                Some(other) => format!(
                    "`{key}` of {} is {:.40}, which is not a number",
                    district.name,
                    other.to_string()
                ),
                None => format!("{} has no property `{key}`; {}", district.name, advice(key, &known)),
            };
            Error::input("", cause)
        })?;
        let area: f64 = shares.iter().map(|&(node, share)| share * ground.grid.mass()[node]).sum();
        shares
            .iter()
            .for_each(|&(node, share)| values[node] += share * if is_total { value / area } else { value });
    }
    Ok(values)
}

/// The image's value at each node, interpolated between the middles of its pixels.
fn sample(ground: &Ground, image: &Image, data: &Data) -> Result<Vec<f64>, Error> {
    let grey = BASE64_STANDARD.decode(&image.grey).unwrap_or_default();
    require(
        !grey.is_empty() && grey.len() as u64 == u64::from(image.width) * u64::from(image.height),
        "image",
        || "`grey` must be base64 of `width` times `height` bytes".into(),
    )?;
    let (extent, [black, white]) = (ground.grid.bounds(), data.range.unwrap_or([0.0, 1.0]));
    let [west, south, mut east, north] =
        data.bounds.unwrap_or([extent[0][0], extent[1][0], extent[0][1], extent[1][1]]);
    let projection = ground.projection().filter(|_| data.bounds.is_some());
    if projection.is_some() && east < west {
        east += 360.0;
    }
    require(west < east && south < north, "bounds", || {
        "give the west, south, east and north edges, in that order".into()
    })?;
    let value = |point: Point| {
        let [x, y] = projection.map_or(point, |projection| {
            let [lon, lat] = projection.to_degrees(point);
            [lon + 360.0 * ((0.5 * (west + east) - lon) / 360.0).round(), lat]
        });
        let pixels = |share: f64, count: u32| {
            let at = (share * f64::from(count) - 0.5).clamp(0.0, f64::from(count - 1));
            [(at.floor() as usize, 1.0 - at.fract()), (at.ceil() as usize, at.fract())]
        };
        let (columns, rows) = (
            pixels((x - west) / (east - west), image.width),
            pixels((north - y) / (north - south), image.height),
        );
        let line = |row: usize| {
            columns.map(|(column, weight)| weight * f64::from(grey[row * image.width as usize + column]))
        };
        black
            + (white - black)
                * rows.iter().map(|&(row, weight)| weight * line(row).iter().sum::<f64>()).sum::<f64>()
                / 255.0
    };
    Ok(ground.points().into_iter().map(value).collect())
}

//! Imports a map or a mesh.

use crate::compile;
use crate::data::filter;
use crate::error::{Error, require};
use crate::format::{Domain, Either, MeshText};
use crate::json::from_json;
use crate::messages::{ImportNote, Problem};
use epifield_geo::Land;
use epifield_geo::formats::{gmsh, to_gmsh};
use epifield_message::Message;
use epifield_readers::{Input, map};
use std::sync::Arc;

fn summary(land: &Land) -> ImportNote {
    let (count, area, pieces) = (land.districts.len(), land.area(), land.pieces());
    let names = land.districts.iter().take(5).map(|district| district.name.clone());
    let names = names.chain((count > 5).then(|| "…".into())).collect();
    match land.projection {
        Some(_) => ImportNote::Map { count, names, area, pieces },
        None => ImportNote::PlanarMap { count, names, area, pieces },
    }
}

/// Gives the domain the features that it keeps, as `geojson`, in place of `map`, `layer` and `where`.
pub(super) fn map(domain: &mut Domain, input: Input, notes: &mut Vec<Message>) -> Result<(), Error> {
    require(domain.map.is_none() || domain.geojson.is_none(), "", Problem::MapAndGeojson)?;
    let request = map::Request {
        filter: &filter(&domain.only_where),
        layer: domain.layer.as_deref(),
        planar: domain.planar,
        parse: &|text| from_json(text).map_err(Error::into_input),
    };
    let geojson = Some(Either::Full(Arc::new(map::read(input, &request, notes)?)));
    *domain = Domain { geojson, map: None, layer: None, only_where: Default::default(), ..domain.clone() };
    // What is repaired is noted when the scenario runs.
    let land = compile::land(domain, &mut vec![]).map_err(|error| Error::input("", error.cause().clone()))?;
    notes.push(summary(&land).into());
    Ok(())
}

pub(super) fn mesh(domain: &mut Domain, bytes: &[u8], notes: &mut Vec<Message>) -> Result<(), Error> {
    let text = to_gmsh(bytes)?;
    let mesh = gmsh::read(&text, &mut vec![])?;
    let mut curves: Vec<String> = mesh.curves.iter().map(|curve| curve.name.clone()).collect();
    curves.retain(|name| name == "outline-1" || !name.starts_with("outline-"));
    curves.dedup();
    notes.push(ImportNote::Mesh { nodes: mesh.points.len(), triangles: mesh.triangles.len(), curves }.into());
    domain.file = Some(Either::Full(Arc::new(MeshText { text })));
    Ok(())
}

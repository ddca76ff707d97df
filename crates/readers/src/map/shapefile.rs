//! ESRI's shapefile: shapes in a `.shp`, and a record for each in a `.dbf`.

use super::dbf::Dbf;
use crate::Input;
use crate::messages::{ReadNote, ReadProblem, damaged};
use epifield_geo::{Point, Polygon, Selection};
use epifield_message::{InputError, Message, require};
use serde_json::{Map, Value};
use shapefile::{PolygonRing, Shape, ShapeReader};

/// A hole need not follow its outer ring. If there are holes, all the rings go into one polygon, whose reader
/// sorts them by what contains what.
fn polygons<P>(rings: &[PolygonRing<P>], position: fn(&P) -> Point) -> Vec<Polygon> {
    let outlines = rings.iter().map(|ring| ring.points().iter().map(position).collect());
    match rings.iter().any(|ring| matches!(ring, PolygonRing::Inner(_))) {
        true => vec![outlines.collect()],
        false => outlines.map(|ring| vec![ring]).collect(),
    }
}

/// The shapes' reader sets memory aside for as many points as a record claims, so the claims are checked first.
fn check_records(bytes: &[u8]) -> Option<()> {
    let length = |bytes: &[u8], at: usize| {
        (u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize).checked_mul(2)
    };
    let mut rest = bytes.get(100..length(bytes, 24)?)?;
    while !rest.is_empty() {
        let record = rest.split_off(..length(rest, 4)?.checked_add(8)?)?;
        let number = |at: usize| Some(u64::from(u32::from_le_bytes(*record.get(at..)?.first_chunk()?)));
        let claimed = match number(8)? {
            0 | 1 | 11 | 21 => 0,
            8 | 18 | 28 => 16 * number(44)?,
            _ => 4 * number(44)? + 16 * number(48)?,
        };
        (claimed <= record.len() as u64).then_some(())?;
    }
    Some(())
}

pub(super) fn read(
    input: Input,
    selection: &mut Selection,
    notes: &mut Vec<Message>,
) -> Result<(), InputError> {
    require(check_records(input.bytes).is_some(), ReadProblem::DamagedShapes)?;
    let mut reader = ShapeReader::new(std::io::Cursor::new(input.bytes)).map_err(damaged("shapefile"))?;
    let mut table =
        input.companion("dbf").map(|bytes| Dbf::new(bytes, input.companion("cpg"))).transpose()?;
    notes.extend(table.is_none().then(|| ReadNote::NoDbf.into()));
    for shape in reader.iter_shapes() {
        let shape = shape.map_err(damaged("shapefile"))?;
        let properties = match &mut table {
            Some(table) => {
                let record =
                    table.records.next().ok_or_else(|| InputError::new("", ReadProblem::OtherDbf))?;
                let Some(properties) = table.properties(record) else { continue };
                properties
            }
            None => Map::new(),
        };
        selection.add(Value::Null, properties, || {
            Ok(match &shape {
                Shape::Polygon(shape) => polygons(shape.rings(), |point| [point.x, point.y]),
                Shape::PolygonM(shape) => polygons(shape.rings(), |point| [point.x, point.y]),
                Shape::PolygonZ(shape) => polygons(shape.rings(), |point| [point.x, point.y]),
                _ => vec![],
            })
        })?;
    }
    require(table.is_none_or(|table| table.records.len() == 0), ReadProblem::OtherDbf)
}

//! KML. A placemark is a feature, and a folder or a document is a layer.

use crate::archive::choose;
use crate::messages::{ReadProblem, damaged};
use epifield_geo::{Feature, Ring, Selection};
use epifield_message::{InputError, require};
use quick_xml::Reader;
use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesStart, Event};

const MAX_DEPTH: usize = 100;

/// An element that has not ended.
struct Open {
    tag: String,
    /// Its `name` attribute or, for a folder, its name.
    name: String,
}

fn attribute(element: &BytesStart, key: &str) -> Option<String> {
    Some(unescape(&element.try_get_attribute(key).ok()??.value).ok()?.into())
}

/// Positions are `lon,lat` or `lon,lat,height`, with spaces between them and sometimes after their commas.
fn ring(text: &str) -> Result<Ring, InputError> {
    let tidy = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let position = |tuple: &str| {
        let mut numbers = tuple.split(',').map(|number| number.parse().ok().filter(|x: &f64| x.is_finite()));
        let point = numbers.next().flatten().zip(numbers.next().flatten());
        point
            .map(Into::into)
            .ok_or_else(|| InputError::new("", ReadProblem::NotAPosition { text: tuple.into() }))
    };
    tidy.split_whitespace().map(position).collect()
}

/// Takes in the text of an element that has ended inside a placemark, below `parents`.
fn fill(feature: &mut Feature, element: &Open, parents: &[Open], text: &str) -> Result<(), InputError> {
    let parent = &parents[parents.len() - 1];
    let key = match (element.tag.as_str(), parent.tag.as_str()) {
        ("SimpleData", _) => &element.name,
        ("value", "Data") => &parent.name,
        // A property of the same name is better than the label, which may have markup in it.
        ("name", "Placemark") => {
            feature.properties.entry("").or_insert(text.into());
            return Ok(());
        }
        ("coordinates", "LinearRing") if parents.iter().any(|open| open.tag == "Polygon") => {
            let ring = ring(text)?;
            feature.polygons.last_mut().into_iter().for_each(|polygon| polygon.push(ring.clone()));
            return Ok(());
        }
        _ => return Ok(()),
    };
    feature.properties.insert(key.clone(), text.into());
    Ok(())
}

pub(super) fn read(text: &str, layer: Option<&str>, selection: &mut Selection) -> Result<(), InputError> {
    let (mut reader, mut open, mut content) = (Reader::from_str(text), Vec::<Open>::new(), String::new());
    let (mut placemark, mut layers) = (None::<Feature>, vec![]);
    loop {
        match reader.read_event().map_err(damaged("KML"))? {
            Event::Start(element) => {
                let tag = String::from(element.local_name().as_ref());
                require(open.len() < MAX_DEPTH && (tag == "kml" || !open.is_empty()), ReadProblem::NoMap)?;
                match (tag.as_str(), &mut placemark) {
                    ("Placemark", _) => {
                        placemark =
                            Some(Feature { id: attribute(&element, "id").into(), ..Feature::default() })
                    }
                    ("Polygon", Some(feature)) => feature.polygons.push(vec![]),
                    _ => {}
                }
                open.push(Open { tag, name: attribute(&element, "name").unwrap_or_default() });
                content.clear();
            }
            Event::Text(text) => content += &text.xml10_content(),
            Event::CData(text) => content += &text.xml10_content(),
            Event::GeneralRef(name) => match name.resolve_char_ref() {
                Ok(Some(character)) => content.push(character),
                _ => content += resolve_xml_entity(&name).unwrap_or_default(),
            },
            Event::End(_) => {
                let Some(element) = open.pop() else { continue };
                if let Some(mut feature) = placemark.take_if(|_| element.tag == "Placemark") {
                    if let Some(label) =
                        feature.properties.remove("").filter(|_| feature.get("name").is_none())
                    {
                        feature.properties.insert("name".into(), label);
                    }
                    if layer.is_none_or(|layer| {
                        open.iter().any(|folder| folder.name.eq_ignore_ascii_case(layer.trim()))
                    }) {
                        selection.add(feature.id, feature.properties, || Ok(feature.polygons))?;
                    }
                } else if let Some(feature) = &mut placemark {
                    fill(feature, &element, &open, content.trim())?;
                } else if let Some(folder) = open.last_mut().filter(|open| {
                    element.tag == "name" && ["Folder", "Document"].contains(&open.tag.as_str())
                }) {
                    folder.name = content.trim().into();
                    layers.push(folder.name.clone());
                }
                content.clear();
            }
            Event::Eof => break,
            _ => {}
        }
    }
    require(open.is_empty(), ReadProblem::CutShort)?;
    layer.map_or(Ok(()), |_| {
        choose(&layers.iter().map(String::as_str).collect::<Vec<_>>(), layer, "layer").map(drop)
    })
}
